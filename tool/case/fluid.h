/* Physical units: [fluid] and the porous medium give the coefficients, through sdg_convert. */
#ifndef TOOL_CASE_FLUID_H
#define TOOL_CASE_FLUID_H

#include "parts.h"

/* Sets the defaults of epsilon, rho, alpha and beta, as otherwise[key][component]. The keys of the
 * porous medium must be in p->material already. */
void fluid_convert(setup_parts *p, formula otherwise[][3]);

#endif
