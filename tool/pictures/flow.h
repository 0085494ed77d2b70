/* A solved flow, as every writer sees it. */
#ifndef TOOL_OUT_FLOW_H
#define TOOL_OUT_FLOW_H

#include "../files/results.h"

typedef struct {
    sdg_solver *solver;
    const results_domain *domain;
    sdg_transport *transport; /* NULL if there are no scalars */
} solved_flow;

/* The time, steps and iterations of the flow and the scalars together. */
sdg_statistics flow_statistics(const solved_flow *flow);

/* True for SDG_OK. Otherwise records the library's error, with the exit code that it calls for. */
bool flow_succeeded(sdg_status status, const sdg_error *error, fault *f);

bool flow_evaluate(const solved_flow *flow, int want, int count, const sdg_place *place,
                   sdg_values *values, fault *f);

bool flow_evaluate_scalar(const solved_flow *flow, int scalar, int count, const sdg_place *place,
                          double *value, fault *f);

#endif
