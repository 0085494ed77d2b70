/* The next mesh. These work on a surveyed setup's sample: its mesh before `keep` and `mirror`. */
#ifndef TOOL_ACCURACY_MARKING_H
#define TOOL_ACCURACY_MARKING_H

#include "solution.h"

double marking_misfit(const setup *s); /* the sum over the sample */

/* The part of the sum of share[mesh.cells] that lies in cells too small to be split. */
double marking_stuck_share(const setup *s, const double *share);

/* Makes *next a copy of the sample in which cells are split. They are those that hold most of
 * share[mesh.cells] or, where that is NULL, most of the misfit; and those with also[mesh.cells],
 * which may be NULL. The caller frees *next, after a failure too. */
bool marking_split(const setup *s, const double *share, const bool *also, polygons *next, fault *f);

#endif
