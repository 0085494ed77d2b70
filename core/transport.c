/* The transport room. Until its sources are in place, every call is refused. */
#include "base/base.h"

sdg_scalar sdg_default_scalar(void)
{
    sdg_scalar scalar;

    memset(&scalar, 0, sizeof scalar);
    scalar.capacity.value[0] = scalar.advection.value[0] = 1;
    return scalar;
}

sdg_status sdg_transport_size(const sdg_solver *solver, const sdg_transport_problem *problem,
                              void *scratch, size_t scratch_bytes, size_t *bytes, sdg_error *error)
{
    (void)solver, (void)problem, (void)scratch, (void)scratch_bytes, (void)bytes, (void)error;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "this build has no scalars");
}

sdg_status sdg_transport_create(sdg_transport **transport, sdg_solver *solver,
                                const sdg_transport_problem *problem, void *pool, size_t pool_bytes,
                                sdg_error *error)
{
    (void)transport, (void)solver, (void)problem, (void)pool, (void)pool_bytes, (void)error;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "this build has no scalars");
}

sdg_status sdg_transport_solve(sdg_transport *transport, sdg_error *error)
{
    (void)transport, (void)error;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "this build has no scalars");
}

sdg_status sdg_transport_start(sdg_transport *transport, sdg_error *error)
{
    (void)transport, (void)error;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "this build has no scalars");
}

sdg_status sdg_transport_step(sdg_transport *transport, sdg_real t, sdg_error *error)
{
    (void)transport, (void)t, (void)error;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "this build has no scalars");
}

sdg_status sdg_transport_step_towards(sdg_transport *transport, sdg_real end, sdg_real accuracy,
                                      sdg_error *error)
{
    (void)transport, (void)end, (void)accuracy, (void)error;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "this build has no scalars");
}

sdg_statistics sdg_transport_statistics(const sdg_transport *transport)
{
    (void)transport;
    return sdg_get_statistics(NULL);
}

sdg_status sdg_transport_evaluate(const sdg_transport *transport, int scalar, int count,
                                  const sdg_place *place, sdg_real *value, sdg_error *error)
{
    (void)transport, (void)scalar, (void)count, (void)place, (void)value, (void)error;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "this build has no scalars");
}

sdg_status sdg_transport_measure(const sdg_transport *transport, int scalar,
                                 sdg_scalar_result *result, sdg_error *error)
{
    (void)transport, (void)scalar, (void)result, (void)error;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "this build has no scalars");
}

sdg_status sdg_transport_measure_boundary(const sdg_transport *transport, int scalar, int index,
                                          sdg_scalar_boundary_result *result, sdg_error *error)
{
    (void)transport, (void)scalar, (void)index, (void)result, (void)error;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "this build has no scalars");
}

sdg_status sdg_transport_measure_error(const sdg_transport *transport, int scalar,
                                       const sdg_field *exact, sdg_real *norm, sdg_error *error)
{
    (void)transport, (void)scalar, (void)exact, (void)norm, (void)error;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "this build has no scalars");
}

size_t sdg_transport_state_length(const sdg_transport *transport)
{
    (void)transport;
    return 0;
}

sdg_status sdg_transport_get_state(const sdg_transport *transport, sdg_real *state,
                                   sdg_error *error)
{
    (void)transport, (void)state, (void)error;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "this build has no scalars");
}

sdg_status sdg_transport_set_state(sdg_transport *transport, const sdg_real *state, size_t length,
                                   sdg_error *error)
{
    (void)transport, (void)state, (void)length, (void)error;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "this build has no scalars");
}
