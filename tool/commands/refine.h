/* [solver] accuracy: refining the mesh until the error bars are small enough. */
#ifndef TOOL_REFINE_H
#define TOOL_REFINE_H

#include "ladder.h"

/* Sets the degree and the tolerance of the first trial, before it is built. */
void refine_begin(trial *t);

/* Solves that trial, and replaces it by the best that is found, whose numbers have bars. It fails only
 * if there is no result at all. If the best is not accurate enough, *shortfall says so and why. */
bool refine_to_accuracy(trial **t, fault *shortfall, fault *f);

#endif
