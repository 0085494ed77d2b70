/* A field given as a table of numbers or as a picture, constant in each entry. */
#ifndef TOOL_TABLE_H
#define TOOL_TABLE_H

#include "../base/fault.h"

#define TABLE_MAX_VALUES 100000000

typedef struct {
    int columns, rows;
    double *value; /* [rows][columns], from the lowest y; NaN where the file gives no data */

    /* NULL unless this is a picture, whose values run from 0 for black to 1 for white. Then it is
     * the whole number that each pixel is stored as: a grey level, an index or a packed colour. */
    double *label;

    bool placed;    /* the file says where the table lies, */
    double box[4];  /* which is x0, x1, y0, y1 */
    char note[256]; /* a choice made in reading that the user should hear of, or "" */
} table;

/* What a case says about the table that it wants. */
typedef struct {
    const char *name;  /* picks one of several Eclipse keywords */
    int columns, rows; /* 0 if no size is given; at most TABLE_MAX_VALUES entries */
} table_request;

/* The format is told by content. After a failure the table is empty. */
bool table_read(table *t, const char *path, table_request wanted, fault *f);
bool table_parse(table *t, const char *path, const char *bytes, size_t size, table_request wanted,
                 fault *f);

/* The entry at (x, y) when the table is spread over box = x0, x1, y0, y1; outside, the nearest. */
double table_at(const table *t, const double box[4], double x, double y);

/* The least and the greatest value, of the entries that hold data. */
void table_range(const table *t, double range[2]);

void table_free(table *t);

#endif
