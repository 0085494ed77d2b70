/* Reading the scalars: their values at points, and integrals. */
#include "transport.h"

sdg_statistics sdg_transport_statistics(const sdg_transport *tr)
{
    sdg_statistics now = sdg_get_statistics(tr ? tr->flow : NULL);

    if (!tr)
        return now;
    now.unknowns = tr->statistics.unknowns;
    now.pool_bytes = tr->statistics.pool_bytes;
    now.steps = tr->statistics.steps;
    now.time = tr->statistics.time;
    now.residual = tr->statistics.residual;
    now.nonlinear_iterations += tr->statistics.nonlinear_iterations;
    now.linear_iterations += tr->statistics.linear_iterations;
    now.refreshes += tr->statistics.refreshes;
    return now;
}

PRIVATE sdg_status check_readable(const sdg_transport *tr, int scalar, sdg_error *error)
{
    if (scalar < 0 || scalar >= tr->scalars)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "there is no scalar %d", scalar);
    if (!tr->has_values)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1,
                      "the scalars have no values yet");
    return require_idle(tr->flow, error);
}

/* The limiter looks at a lattice. What is left between its points, and of rounding, is cut off. */
static real within_bounds(const tracer *s, real value)
{
    return s->given.bounded ? MIN(MAX(value, s->given.bounds[0]), s->given.bounds[1]) : value;
}

sdg_status sdg_transport_evaluate(const sdg_transport *tr, int scalar, int count,
                                  const sdg_place *place, sdg_real *value, sdg_error *error)
{
    lanes c[MAX_MODES];

    REQUIRE(tr && (count < 1 || (place && value)), error);
    TRY(check_readable(tr, scalar, error));

    const kite_mesh *m = tr->form->mesh;
    for (int i = 0, batch = -1; i < count; i++) {
        real phi[MAX_MODES], sum = 0;

        if (place[i].triangle < 0 || place[i].triangle >= m->triangles)
            return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, -1, "there is no triangle %d",
                          place[i].triangle);

        const int slot = m->slot[place[i].triangle];
        if (i == 0 || batch != slot / LANES)
            scalar_modes(tr->form, batch = slot / LANES, tr->scalar[scalar].c, c);
        triangle_basis(tr->form->k, place[i].a, place[i].b, phi);
        for (int j = 0; j < MODES(tr->form->k); j++)
            sum += phi[j] * c[j].at[slot % LANES];
        value[i] = within_bounds(&tr->scalar[scalar], sum);
    }
    return SDG_OK;
}

sdg_status sdg_transport_measure(const sdg_transport *tr, int scalar, sdg_scalar_result *result,
                                 sdg_error *error)
{
    REQUIRE(tr && result, error);
    TRY(check_readable(tr, scalar, error));

    const tracer *s = &tr->scalar[scalar];
    const kite_mesh *m = tr->form->mesh;
    real least = s->c[0], most = s->c[0]; /* a mean on an edge */

    for (int batch = 0; batch < m->batches; batch++) {
        lanes range[2];
        scalar_extremes(tr, batch, s->c, range);
        for (int l = 0; l < LANES; l++)
            if (has_triangle(m, batch * LANES + l)) {
                least = MIN(least, range[0].at[l]);
                most = MAX(most, range[1].at[l]);
            }
    }
    result->min = within_bounds(s, least);
    result->max = within_bounds(s, most);
    result->total = scalar_amount(tr, s, CAPACITY).net;
    result->imbalance = s->account.imbalance;
    return SDG_OK;
}

/* Adds an edge to the integrals of 1 and of c, by_flow with the weight |u.n|. */
static void add_edge_means(const sdg_transport *tr, const tracer *s, int slot, real by_length[2],
                           real by_flow[2])
{
    const int k = tr->form->k;
    const reference *ref = &tr->form->ref;
    real normal[2];
    const real length = unit_normal(tr->form->mesh, slot, normal);

    for (int q = 0; q < EDGE_POINTS(k); q++) {
        real c = 0, flux = 0;
        for (int m = 0; m <= k; m++) {
            const real P = ref->edge_legendre[q * EDGE(k) + m];
            c += P * s->c[entry(slot, C_STORED(k), m)];
            flux +=
                P * (tr->flow->u[u_entry(k, slot, FLUX_E(k) + m)] + source_at(tr->form, slot, m));
        }

        const real value[2] = {1, c};
        axpy(2, ref->edge_weight[q] * length, value, by_length);
        axpy(2, ref->edge_weight[q] * ABS(flux), value, by_flow);
    }
}

sdg_status sdg_transport_measure_boundary(const sdg_transport *tr, int scalar, int index,
                                          sdg_scalar_boundary_result *result, sdg_error *error)
{
    real by_length[2] = {0, 0}, by_flow[2] = {0, 0};

    REQUIRE(tr && result, error);
    TRY(check_readable(tr, scalar, error));
    if (index < -1 || index >= tr->flow->data.problem.boundaries)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY, -1, "there is no boundary %d",
                      index);

    const tracer *s = &tr->scalar[scalar];
    const kite_mesh *m = tr->form->mesh;
    for (int slot = 0; slot < m->slots; slot++)
        if (kind_of(m, slot) != INNER && has_triangle(m, slot) && flux_index(tr, slot) == 1 + index)
            add_edge_means(tr, s, slot, by_length, by_flow);

    const real speed = norm_of(tr->flow->u, tr->form->length) + tr->least_flow;
    const real *sum = by_flow[0] > 100 * ROUNDING * speed ? by_flow : by_length;
    result->flux = s->flux[1 + index];
    result->mean = sum[0] > 0 ? within_bounds(s, sum[1] / sum[0]) : 0;
    return SDG_OK;
}

sdg_status sdg_transport_measure_error(const sdg_transport *tr, int scalar, const sdg_field *exact,
                                       sdg_real *norm, sdg_error *error)
{
    const scalar_field f = {exact, SDG_ABOUT_SCALAR_EXACT, 1, -1};
    real sum = 0;

    REQUIRE(tr && exact && norm, error);
    TRY(check_readable(tr, scalar, error));

    sdg_transport reporting = *tr; /* the same, but for where its failures go */
    reporting.error = error;
    for (int batch = 0; batch < tr->form->mesh->batches; batch++) {
        lanes c[MAX_POINTS], value[MAX_POINTS];

        TRY(sample_scalar_field(&reporting, &tr->scalar[scalar], f, POINTS(tr->form->k), batch,
                                value));
        scalar_at_points(tr->form, batch, tr->scalar[scalar].c, c);
        for (int q = 0; q < POINTS(tr->form->k); q++)
            EACH_LANE (l)
                c[q].at[l] = (c[q].at[l] - value[q].at[l]) * (c[q].at[l] - value[q].at[l]);

        const lanes squares = weighted_integral(tr->form, batch, NULL, c);
        sum += sum_of_lanes(&squares);
    }
    *norm = SQRT(sum);
    return SDG_OK;
}
