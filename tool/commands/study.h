/* What the two kinds of `sdg study` share: study.c has an exact solution, and sequence.c has none. */
#ifndef TOOL_STUDY_H
#define TOOL_STUDY_H

#include "commands.h"
#include "summary.h"

setup_request study_request(const invocation *call, int level);

/* The order of a smooth solution's error. */
int study_order(const invocation *call, const simulation_outcome *o);

/* The members that say what a level is, and what it took. */
void study_json_level(json *j, const simulation_outcome *o);

bool study_limits(const invocation *call, const setup *coarsest, fault *f);

#endif
