/* The fields of a case: its tables and pictures, and the mesh's cell arrays, as names in formulas. */
#ifndef TOOL_CASE_FIELDS_H
#define TOOL_CASE_FIELDS_H

#include "setup.h"

/* What a [field] came to. The range is that of the whole table, without entries that hold no data. */
typedef struct {
    const char *name;
    int columns, rows;
    double min, max;
} field_summary;

/* The [field] number `index`, from 0, in the order of the case; NULL after the last. */
const field_summary *fields_summary(const setup_parts *p, int index);

#endif
