/* The [scalar] sections, and the keys that other sections give for them. */
#ifndef TOOL_CASE_SCALARS_H
#define TOOL_CASE_SCALARS_H

#include "parts.h"

/* Before any formula is read: lists the scalars, and refuses a name that is taken. */
void scalars_name(setup_parts *p);

/* After the flow's problem is complete: fills the setup's transport problem. */
void setup_scalars(setup_parts *p);

/* The entry that gives a scalar's coefficient in a cell, or anywhere if cell < 0; or NULL. */
const case_entry *scalars_entry(const setup_parts *p, int scalar, case_key key, int cell);

#endif
