/* Which cells each [region] has, and which section gives a material's key in a cell. */
#ifndef TOOL_CASE_REGIONS_H
#define TOOL_CASE_REGIONS_H

#include "parts.h"

/* Fills p->region, and the setup's list of regions. */
void regions_read(setup_parts *p);

/* The entry by which a section sets a key, itself or through a rival key; or NULL. */
const case_entry *regions_setting(const case_section *s, case_key key);

/* Gives region r its cells in (*region)[cells], which stays NULL as long as r is 0. */
void regions_claim(setup_parts *p, int r, int **region);

/* Joins each of `count` components value[r][i], which is -1 where region r gives none, into one
 * formula for the whole mesh. Three components that are not a multiple of I make a tensor. */
void regions_join(setup_parts *p, const int *region, formula (*value)[3], int count,
                  formula *joined);
bool regions_is_tensor(const formula joined[3]);

/* Fills p->material[key].region: the last region that has both the cell and the key wins. */
void regions_assign(setup_parts *p, case_key key);

/* The entry that gives a key in a cell, or the first that gives it anywhere if cell < 0; or NULL. */
const case_entry *regions_entry(const setup_parts *p, case_key key, int cell);

#endif
