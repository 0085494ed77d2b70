/* [exact]: the data for which a given velocity and pressure solve the equations. */
#ifndef TOOL_CASE_EXACT_H
#define TOOL_CASE_EXACT_H

#include "parts.h"

/* Sets the defaults of force, source and initial, as otherwise[key][component]. The coefficients
 * must be in p->material already. */
void exact_derive(setup_parts *p, formula otherwise[][3]);

/* The value of `pressure = exact`. */
formula exact_open_pressure(setup_parts *p, const case_entry *e);

/* Warns if the solution has shear on that boundary, which an open edge cannot hold. */
void exact_check_shear(setup_parts *p, int boundary);

#endif
