#include "numbers.h"

#include <stdlib.h>

run_numbers numbers_new(const setup *s)
{
    return (run_numbers){.boundary =
                             allocate((size_t)s->problem.boundaries, sizeof(boundary_numbers)),
                         .probe = allocate((size_t)s->plan.probes, sizeof(probe_numbers))};
}

void numbers_free(run_numbers *n)
{
    free(n->boundary);
    free(n->probe);
}

static sdg_status measure_flow(const simulation *m, run_numbers *n, sdg_error *error)
{
    const setup *s = &m->setup;
    sdg_status status = sdg_measure_flow(m->solver, &n->flow, error);
    if (status == SDG_OK)
        status = sdg_measure_stream(m->solver, &n->stream, error);
    for (int i = 0; status == SDG_OK && i < s->problem.boundaries; i++)
        status = sdg_measure_boundary(m->solver, i, &n->boundary[i].flow, error);
    for (int i = 0; status == SDG_OK && i < s->plan.probes; i++)
        status = sdg_sample(m->solver, s->plan.probe[i].at[0], s->plan.probe[i].at[1],
                            &n->probe[i].flow, error);
    return status;
}

static sdg_status measure_scalar(const simulation *m, int j, run_numbers *n, sdg_error *error)
{
    const setup *s = &m->setup;
    sdg_status status = sdg_transport_measure(m->transport, j, &n->scalar[j], error);
    for (int i = 0; status == SDG_OK && i < s->problem.boundaries; i++)
        status =
            sdg_transport_measure_boundary(m->transport, j, i, &n->boundary[i].scalar[j], error);
    for (int i = 0; status == SDG_OK && i < s->plan.probes; i++) {
        sdg_place place = {-1, 0, 0};
        if (sdg_locate(m->solver, s->plan.probe[i].at[0], s->plan.probe[i].at[1], &place))
            status =
                sdg_transport_evaluate(m->transport, j, 1, &place, &n->probe[i].scalar[j], error);
    }
    return status;
}

bool numbers_measure(simulation *m, run_numbers *n, fault *f)
{
    sdg_error error;
    sdg_status status = measure_flow(m, n, &error);
    for (int j = 0; status == SDG_OK && j < m->setup.transport.scalars; j++)
        status = measure_scalar(m, j, n, &error);
    return simulation_check(m, status, &error, f);
}
