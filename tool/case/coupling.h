/* How the flow and the scalars are solved together: with buoyancy, in step, or the flow only once. */
#ifndef TOOL_CASE_COUPLING_H
#define TOOL_CASE_COUPLING_H

#include "parts.h"

/* Whether the force depends on a scalar. */
bool coupling_is_buoyant(const setup_parts *p);

/* Whether boundary k is either side of a periodic pair. */
bool coupling_is_periodic(const sdg_problem *problem, int k);

/* Whether the data say that no fluid ever crosses this boundary, or moves at all. */
bool coupling_is_closed(const sdg_boundary *b);
bool coupling_is_at_rest(const setup_parts *p);

/* Sets the transport's buoyancy and steady_flow, and the solver's options that go with them. */
void coupling_choose(setup_parts *p);

#endif
