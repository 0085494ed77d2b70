/* A solved flow, as every writer sees it. */
#ifndef TOOL_OUT_FLOW_H
#define TOOL_OUT_FLOW_H

#include "../files/results.h"

typedef struct {
    sdg_solver *solver;
    const results_domain *domain;
} solved_flow;

/* True for SDG_OK. Otherwise records the library's error, with the exit code that it calls for. */
bool flow_succeeded(sdg_status status, const sdg_error *error, fault *f);

bool flow_evaluate(const solved_flow *flow, int want, int count, const sdg_place *place,
                   sdg_values *values, fault *f);

#endif
