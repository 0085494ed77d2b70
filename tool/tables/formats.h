/* The readers of the formats, for table.c. Each starts from an empty table, which the caller frees
 * after a fault. A file that has no shape gives rows = 0, and all its entries as `columns`. */
#ifndef TOOL_TABLES_FORMATS_H
#define TOOL_TABLES_FORMATS_H

#include "../base/text.h"
#include "table.h"

int netpbm_kind(scanner s); /* the n of a leading "Pn" that a number follows, or 0 */
bool netpbm_read(table *t, scanner *s);

bool png_read(table *t, scanner *s);
bool numpy_read(table *t, scanner *s);

bool is_esri(scanner s);
bool esri_read(table *t, scanner *s);

bool is_eclipse(scanner s);
bool eclipse_read(table *t, scanner *s, table_request wanted);

/* Rows of numbers, as programs and spreadsheets write them. */
bool sheet_read(table *t, scanner *s, table_request wanted);

/* Turns a table with a row for each point into the grid that the points lie on. `column` says which
 * of its columns hold x, y and the value. */
bool points_to_grid(table *t, const int column[3], scanner *s);

/* Whether the first two of three columns list every point of some grid once. */
bool looks_like_points(const table *t);

/* Sets the shape and reserves the values, unless there are none or too many. Each entry takes at
 * least `bytes` bytes of what is left of the file. */
bool table_reserve(table *t, scanner *s, long long columns, long long rows, size_t bytes);

#endif
