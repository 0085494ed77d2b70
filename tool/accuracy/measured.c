#include "measured.h"

#include <math.h>
#include <stdlib.h>

static sdg_status measure_boundary(const solution *m, int i, boundary_numbers *b, sdg_error *error)
{
    PASS_ON(sdg_measure_boundary(m->solver, i, &b->flow, error));
    for (int j = 0; j < m->setup->transport.scalars; j++)
        PASS_ON(sdg_transport_measure_boundary(m->transport, j, i, &b->scalar[j], error));
    return SDG_OK;
}

static sdg_status measure_probe(const solution *m, const double at[2], probe_numbers *probe,
                                sdg_error *error)
{
    sdg_place place = {-1, 0, 0};

    probe->flow = (sdg_values){.cell = -1, .u = {NAN, NAN}, .p = NAN};
    for (int j = 0; j < MAX_SCALARS; j++)
        probe->scalar[j] = NAN;
    if (!sdg_locate(m->solver, at[0], at[1], &place))
        return SDG_OK;
    for (int j = 0; j < m->setup->transport.scalars; j++)
        PASS_ON(sdg_transport_evaluate(m->transport, j, 1, &place, &probe->scalar[j], error));
    return sdg_evaluate(m->solver, SDG_WANT_U | SDG_WANT_P, 1, &place, &probe->flow, error);
}

sdg_status measured_take(const solution *m, run_numbers *n, sdg_error *error)
{
    const setup *s = m->setup;

    *n = (run_numbers){.boundary = allocate((size_t)s->problem.boundaries, sizeof *n->boundary),
                       .probe = allocate((size_t)s->plan.probes, sizeof *n->probe)};
    PASS_ON(sdg_measure_flow(m->solver, &n->flow, error));
    PASS_ON(sdg_measure_stream(m->solver, &n->stream, error));
    for (int j = 0; j < s->transport.scalars; j++)
        PASS_ON(sdg_transport_measure(m->transport, j, &n->scalar[j], error));
    for (int i = 0; i < s->problem.boundaries; i++)
        PASS_ON(measure_boundary(m, i, &n->boundary[i], error));
    for (int i = 0; i < s->plan.probes; i++)
        PASS_ON(measure_probe(m, s->plan.probe[i].at, &n->probe[i], error));
    return SDG_OK;
}

void measured_free(run_numbers *n)
{
    free(n->boundary);
    free(n->probe);
}
