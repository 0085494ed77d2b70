/* Every number that a run reports about its solution. */
#ifndef TOOL_NUMBERS_H
#define TOOL_NUMBERS_H

#include "simulation.h"

typedef struct {
    sdg_boundary_result flow;
    sdg_scalar_boundary_result scalar[MAX_SCALARS];
} boundary_numbers;

typedef struct {
    sdg_values flow; /* u and p are reported */
    double scalar[MAX_SCALARS];
} probe_numbers;

/* The same struct holds either the values or their uncertainties. */
typedef struct {
    sdg_flow_result flow;
    sdg_stream_result stream;
    sdg_scalar_result scalar[MAX_SCALARS];
    boundary_numbers *boundary; /* [problem.boundaries] */
    probe_numbers *probe;       /* [plan.probes] */
} run_numbers;

/* All zero, with room for the case's boundaries and probes. */
run_numbers numbers_new(const setup *s);
void numbers_free(run_numbers *n);

/* Fills numbers that numbers_new made, from the solution as it stands. */
bool numbers_measure(simulation *m, run_numbers *n, fault *f);

#endif
