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
