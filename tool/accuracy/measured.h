/* Every number that a run reports about its solution. */
#ifndef TOOL_ACCURACY_MEASURED_H
#define TOOL_ACCURACY_MEASURED_H

#include "solution.h"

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

/* A probe that a refined mesh leaves outside has NaN. Free the numbers after a failure too. */
sdg_status measured_take(const solution *m, run_numbers *n, sdg_error *error);
void measured_free(run_numbers *n);

#endif
