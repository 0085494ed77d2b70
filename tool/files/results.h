/* Everything that a run writes. The order of calls:
 *
 *     results_check                     before the solver is built
 *     results_open                      after sdg_create and sdg_transport_create
 *     results_resume or results_start   unsteady only; after the start, which only a flow
 *                                       with no scalars may skip when it resumes
 *     results_step                      after each step, or after the one steady solve
 *     results_finish or results_stop    at the end, or after Ctrl-C or a step that failed
 *     results_free
 *
 * After results_resume, the statistics give the time and the count of steps to go on from. */
#ifndef TOOL_OUT_RESULTS_H
#define TOOL_OUT_RESULTS_H

#include "../pictures/flow.h"

typedef struct {
    const char *name;
    double at[2];
} results_probe;

/* [line NAME]: from, to, points, file. Points outside the mesh get empty values. */
typedef struct {
    const char *file;
    double from[2], to[2];
    int points; /* at least 2 */
} results_line;

/* Every path may be NULL. The plan and all it points to must outlive the results. */
typedef struct {
    results_domain domain;
    bool steady;
    const char *vtu, *picture, *csv, *edge_fluxes, *checkpoint; /* the keys of [output] */
    int every;            /* steps between the frames of a VTU series; 0 = one file, at the end */
    int checkpoint_every; /* steps between checkpoints; 0 = with each frame, and every few seconds
                           */
    picture_style style;
    int probes, lines, input_count;
    const results_probe *probe;
    const results_line *line;
    const char *const *inputs; /* [input_count]: every file that was read */
} results_plan;

typedef struct results results;

/* Each path can be written, and is neither an input nor another output. Ignores plan->domain. */
bool results_check(const results_plan *plan, fault *f);

/* The transport is NULL if there are no scalars. */
results *results_open(const results_plan *plan, sdg_solver *solver, sdg_transport *transport);
bool results_resume(results *r, fault *f);
bool results_start(results *r, fault *f);

/* Every step goes into the history. Frames and checkpoints go by `mark`, which numbers the output
 * time that the step has reached, and is 0 for a step that ends between two of them. */
bool results_step(results *r, int mark, fault *f);

bool results_finish(results *r, fault *f);

/* Saves the history, the series' index and the checkpoint, as of the last completed step. */
bool results_stop(results *r, fault *f);

void results_free(results *r); /* r may be NULL */

#endif
