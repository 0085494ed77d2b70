/* Faults that show only once there is a solver, in the terms of the case. */
#ifndef TOOL_CASE_EXPLAIN_H
#define TOOL_CASE_EXPLAIN_H

#include "setup.h"

/* Refuses a probe that is outside the mesh, and a line that lies wholly outside it. */
bool setup_check_probes(const setup *s, const sdg_solver *solver, fault *f);

/* Turns a failure of the library into one that names the case's line, the input cell, and the key
 * that would help. Returns false. */
bool setup_explain(const setup *s, sdg_status status, const sdg_error *error, fault *f);

#endif
