/* The vorticity dv/dx - du/dy of a solved flow. */
#ifndef TOOL_OUT_VORTICITY_H
#define TOOL_OUT_VORTICITY_H

#include "flow.h"

/* value[i] = the vorticity at place[i]. Places in one triangle are cheapest side by side. */
bool vorticity_at(const solved_flow *flow, int count, const sdg_place *place, double *value,
                  fault *f);

#endif
