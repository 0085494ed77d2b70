#include "flow.h"

bool flow_succeeded(sdg_status status, const sdg_error *error, fault *f)
{
    if (status == SDG_OK)
        return true;
    const exit_code code = status == SDG_BAD_INPUT   ? EXIT_BAD_INPUT
                           : status == SDG_POOL_FULL ? EXIT_NO_MEMORY
                           : status == SDG_CANCELLED ? EXIT_INTERRUPTED
                                                     : EXIT_NOT_CONVERGED;
    fault_set(f, code, NULL, 0, "%s", error->message);
    return false;
}

bool flow_evaluate(const solved_flow *flow, int want, int count, const sdg_place *place,
                   sdg_values *values, fault *f)
{
    sdg_error error;
    const sdg_status status = sdg_evaluate(flow->solver, want, count, place, values, &error);
    return flow_succeeded(status, &error, f);
}

bool flow_evaluate_scalar(const solved_flow *flow, int scalar, int count, const sdg_place *place,
                          double *value, fault *f)
{
    sdg_error error;
    const sdg_status status =
        sdg_transport_evaluate(flow->transport, scalar, count, place, value, &error);
    return flow_succeeded(status, &error, f);
}

sdg_statistics flow_statistics(const solved_flow *flow)
{
    sdg_statistics now = sdg_get_statistics(flow->solver);
    if (flow->transport) {
        const sdg_statistics both = sdg_transport_statistics(flow->transport);
        now.unknowns += both.unknowns;
        now.steps = both.steps;
        now.time = both.time;
        now.nonlinear_iterations = both.nonlinear_iterations;
        now.linear_iterations = both.linear_iterations;
        now.residual = both.residual;
    }
    return now;
}
