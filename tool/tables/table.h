/* A field given as a table of numbers or as a PBM or PGM picture, constant in each entry. */
#ifndef TOOL_TABLE_H
#define TOOL_TABLE_H

#include "../base/fault.h"

#define TABLE_MAX_VALUES 100000000

typedef struct {
    int columns, rows;
    double *value; /* [rows][columns], from the lowest y; in a picture 0 is black and 1 white */
    bool picture;
} table;

/* The kind is told by content. After a failure the table is empty. */
bool table_read(table *t, const char *path, fault *f);
bool table_parse(table *t, const char *path, const char *bytes, size_t size, fault *f);

/* The entry at (x, y) when the table is spread over box = x0, x1, y0, y1; outside, the nearest. */
double table_at(const table *t, const double box[4], double x, double y);

void table_free(table *t);

#endif
