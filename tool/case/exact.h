/* [exact]: the data for which a given velocity, pressure and scalars solve the equations. */
#ifndef TOOL_CASE_EXACT_H
#define TOOL_CASE_EXACT_H

#include "parts.h"

/* Sets the defaults of force, source and initial, as otherwise[key][component]. The coefficients
 * must be in p->material already. */
void exact_derive(setup_parts *p, formula otherwise[][3]);

/* Once the force is in p->material too: completes one that depends on scalars. */
void exact_complete_force(setup_parts *p);

/* A scalar's source, and the value of `T_flux = exact`. Its coefficients must be in *c already. */
formula exact_scalar_source(setup_parts *p, const case_scalar *c);
formula exact_scalar_flux(setup_parts *p, const case_scalar *c, const case_entry *e);

/* The value of `pressure = exact`. */
formula exact_open_pressure(setup_parts *p, const case_entry *e);

/* Warns if the solution has shear on that boundary, which an open edge cannot hold. */
void exact_check_shear(setup_parts *p, int boundary);

#endif
