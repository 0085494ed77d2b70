/* The fields of a case: its tables and pictures, and the mesh's cell arrays, as names in formulas. */
#ifndef TOOL_CASE_FIELDS_H
#define TOOL_CASE_FIELDS_H

#include "../tables/table.h"
#include "setup.h"

/* What a [field] came to. The range is that of the whole table, without entries that hold no data. */
typedef struct {
    const char *name;
    int columns, rows;
    double min, max;
} field_summary;

/* The [field] number `index`, from 0, in the order of the case; NULL after the last. */
const field_summary *fields_summary(const setup_parts *p, int index);

/* ---- For the steps that build a setup, in their order ---------------------------------------- */

/* Reads the table that an entry names, and passes its note on as a warning. Free it either way. */
bool fields_read_table(setup_parts *p, const case_entry *file, table_request wanted, table *t);

/* Gives each [field], and each of the mesh's arrays, its name in formulas. */
void fields_define(setup_parts *p);

/* The cells in which `keep` is true and the fields that it uses have data; NULL without it or after
 * a fault. The fields go on as if the other cells were gone: the caller cuts them, and frees this. */
bool *fields_select(setup_parts *p, const case_entry *keep);

/* Reports the cells that are left without data. */
void fields_check(setup_parts *p);

/* Carries the fields over to the images that polygons_mirror has added. */
void fields_mirror(setup_parts *p);

/* If the mesh is mirrored and the entry describes the medium, makes its formulas hold in the images
 * too. Those that describe the flow, such as a force or a boundary's data, stay as they are. */
void fields_mirror_formulas(setup_parts *p, const case_entry *e, formula *item, int count);

#endif
