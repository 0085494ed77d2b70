/* Warnings that need the solution: a source that the mesh does not resolve, missing inertia, and
 * a scalar that overshoots. */
#ifndef TOOL_CASE_REVIEW_H
#define TOOL_CASE_REVIEW_H

#include "../pictures/flow.h"
#include "setup.h"

/* The worst that a run has shown so far. Start from zero. */
typedef struct {
    bool sampled;
    double source_size, source_doubt;
    double reynolds, speed, width; /* of the fastest clear flow in which inertia would matter */
    double range[MAX_SCALARS][2];  /* the least and the greatest value of each scalar */
    bool takes_zero[MAX_SCALARS];  /* fluid has entered where the scalar has no value */
    bool measured;
    bool resumed; /* so the data of its earlier steps are unknown */
} review;

/* Looks at the solution after a step, or after the steady solve, which is step 0. */
sdg_status review_step(review *r, const setup *s, const solved_flow *flow, int step,
                       sdg_error *error);

/* Adds to the setup's warnings, once the run is over. */
void review_warn(const review *r, const setup *s);

#endif
