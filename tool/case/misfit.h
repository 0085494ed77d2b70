/* Where a mesh is a poor likeness of its case, so that a finer one would pose another problem: at
 * curved edges, at outlines that cut through cells, and where epsilon varies within a cell. Raising
 * the degree shows none of these errors. */
#ifndef TOOL_CASE_MISFIT_H
#define TOOL_CASE_MISFIT_H

#include "setup.h"

/* Both do nothing unless the request is for a survey. */

/* Before `keep` cuts the mesh: sets the setup's sample, and makes mesh.parent point into it. */
void misfit_begin(setup_parts *p, const case_entry *keep);

/* After all other steps: adds the misfit of regions, boundaries and epsilon. */
void misfit_finish(setup_parts *p);

#endif
