/* The permeability of a periodic cell, in the case's units and over the box before `keep`. */
#ifndef TOOL_ACCURACY_PERMEABILITY_H
#define TOOL_ACCURACY_PERMEABILITY_H

#include "numbers.h"

/* Takes from the problem all that plays no part. Call it before the solver is made. */
void permeability_pose(setup *s);

/* Solves for a force along y and then along x, and adds the numbers. With `flow`, it also takes the
 * snapshots of those two flows. */
sdg_status permeability_solve(const solution *s, snapshot *flow, numbers *list, sdg_error *error);

/* Whether the flow is Stokes flow between walls, whose singularities are known. */
bool permeability_is_stokes(const setup *s);

/* The part of the sum of share[cells] that lies in the cells at re-entrant corners. */
double permeability_corner_share(const polygons *mesh, const double *share);

#endif
