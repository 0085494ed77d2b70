/* Which cells each [region] has, and which section gives a material's key in a cell. */
#ifndef TOOL_CASE_REGIONS_H
#define TOOL_CASE_REGIONS_H

#include "parts.h"

/* Fills p->region, and the setup's list of regions. */
void regions_read(setup_parts *p);

/* The entry by which a section sets a key, itself or through a rival key; or NULL. */
const case_entry *regions_setting(const case_section *s, case_key key);

/* Fills p->material[key].region: the last region that has both the cell and the key wins. */
void regions_assign(setup_parts *p, case_key key);

/* The entry that gives a key in a cell, or the first that gives it anywhere if cell < 0; or NULL. */
const case_entry *regions_entry(const setup_parts *p, case_key key, int cell);

#endif
