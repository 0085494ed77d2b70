/* What the flow's source s exchanges with a scalar. Fluid that enters brings the injected value,
 * and fluid that leaves takes c. In the skew form of kernel.c that is
 *
 *     advection (|s| c, q) / 2     on the left,     advection (max(s, 0) injected, q)  on the right.
 *
 * A uniform c stays uniform only if s is integrated exactly as core/problem/sources.c does it: at
 * the same quadrature points, and with each well shared among the same triangles. */
#include "transport.h"

static lanes *exchange_in(const sdg_transport *tr, int batch)
{
    return tr->exchange + (size_t)batch * (size_t)(MODES(tr->form->k) * MODES(tr->form->k));
}

static sdg_status sample_flow_source(const sdg_transport *tr, int batch, lanes *value)
{
    const sampling how = {SDG_ABOUT_SOURCE, 1, POINTS(tr->form->k), true, false};
    return sample_batch(&tr->flow->data, &tr->flow->data.problem.source, how, batch, value);
}

/* Finds the triangles that hold well i, unless it has not moved, and the rate that each has. */
static sdg_status sample_share(const sdg_transport *tr, int i, real *share)
{
    const kite_mesh *m = tr->form->mesh;
    const sdg_well *well = &tr->flow->data.problem.well[i];
    well_site *site = &tr->site[i];
    sdg_place place;

    if (site->count == 0 || site->at[0] != well->at[0] || site->at[1] != well->at[1]) {
        copy_vector(site->at, well->at, 2);
        site->count = 0;
        for (int slot = 0; slot < m->slots && site->count < MOST_WELL_SHARES; slot++)
            if (has_triangle(m, slot) && is_inside(m, slot, well->at[0], well->at[1], &place))
                site->slot[site->count++] = slot;
    }
    TRY(sample_point(&tr->flow->data, &well->rate, SDG_ABOUT_WELL, site->slot[0], well->at, share));
    *share *= inverse_or_zero((real)site->count);
    return SDG_OK;
}

static void basis_at_well(const forms *form, const well_site *site, int slot, real *phi)
{
    sdg_place place;

    is_inside(form->mesh, slot, site->at[0], site->at[1], &place);
    triangle_basis(form->k, place.a, place.b, phi);
}

/* ---- The left side -------------------------------------------------------------------------- */

/* The flow may have changed a triangle's mean source a little, to balance the whole. That change,
 * the flow's integral less the one found here, carries c itself whatever its sign, and so has
 * the term -(change c, q) / 2. This function books a part of it. */
static void add_mean_change(const sdg_transport *tr, int slot, real change)
{
    const int np = MODES(tr->form->k);

    for (int j = 0; j < np; j++) /* phi_j^2 has the mean 2 */
        exchange_in(tr, slot / LANES)[j * np + j].at[slot % LANES] -= change;
}

static sdg_status exchange_by_source(const sdg_transport *tr, int batch)
{
    const forms *form = tr->form;
    const int np = MODES(form->k);
    lanes s[MAX_POINTS], f[MAX_POINTS];

    TRY(sample_flow_source(tr, batch, s));
    for (int j = 0; j < np; j++) {
        for (int q = 0; q < POINTS(form->k); q++)
            EACH_LANE (l)
                f[q].at[l] = ABS(s[q].at[l]) * form->ref.phi[q * np + j] / 2;
        add_scalar_moments(form, batch, f, exchange_in(tr, batch) + j * np);
    }

    const lanes integral = weighted_integral(form, batch, NULL, s);
    for (int l = 0; l < LANES; l++)
        add_mean_change(tr, batch * LANES + l, -integral.at[l]);
    return SDG_OK;
}

static sdg_status exchange_by_well(const sdg_transport *tr, int i)
{
    const well_site *site = &tr->site[i];
    const int np = MODES(tr->form->k);
    real share = 0, phi[MAX_MODES];

    TRY(sample_share(tr, i, &share));
    for (const int *slot = site->slot; slot < site->slot + site->count; slot++) {
        basis_at_well(tr->form, site, *slot, phi);
        for (int j = 0; j < np * np; j++)
            exchange_in(tr, *slot / LANES)[j].at[*slot % LANES] +=
                ABS(share) * phi[j / np] * phi[j % np] / 2;
        add_mean_change(tr, *slot, -share);
    }
    return SDG_OK;
}

/* exchange[i][j] = (|s| phi_i, phi_j) / 2, which all the scalars share. */
PRIVATE sdg_status sample_exchange(const sdg_transport *tr)
{
    const sdg_problem *problem = &tr->flow->data.problem;
    const kite_mesh *m = tr->form->mesh;

    if (problem->wells != tr->wells || (!tr->exchange && !is_zero(&problem->source)))
        return report(tr->error, SDG_BAD_INPUT, SDG_ABOUT_SOURCE, -1,
                      "the flow cannot gain a source, or gain or lose wells, after "
                      "sdg_transport_create");
    if (!tr->exchange)
        return SDG_OK;
    for (int batch = 0; batch < m->batches; batch++) {
        clear(exchange_in(tr, batch), MODES(tr->form->k) * MODES(tr->form->k));
        if (!is_zero(&problem->source))
            TRY(exchange_by_source(tr, batch));
    }
    for (int i = 0; i < tr->wells; i++)
        TRY(exchange_by_well(tr, i));
    for (int slot = 0; slot < m->slots; slot++)
        add_mean_change(tr, slot, source_integral(tr->form, slot));
    return SDG_OK;
}

/* ---- The right side ------------------------------------------------------------------------- */

static sdg_status inject_by_source(const sdg_transport *tr, const tracer *s, int batch)
{
    const int k = tr->form->k;
    const scalar_field injected = {&s->given.injected, SDG_ABOUT_INJECTED, 1, -1};
    const lanes *advection = value_of(&s->term[ADVECTION], batch, 0, 0);
    lanes rate[MAX_POINTS], f[MAX_POINTS];

    TRY(sample_flow_source(tr, batch, rate));
    TRY(sample_scalar_field(tr, s, injected, POINTS(k), batch, f));
    for (int q = 0; q < POINTS(k); q++)
        EACH_LANE (l)
            f[q].at[l] *= advection->at[l] * MAX(rate[q].at[l], 0);
    add_scalar_moments(tr->form, batch, f, s->load + batch * MODES(k));
    return SDG_OK;
}

static sdg_status inject_by_well(const sdg_transport *tr, const tracer *s, int i)
{
    const well_site *site = &tr->site[i];
    const int np = MODES(tr->form->k);
    const scalar_field injected = {&s->given.well[i], SDG_ABOUT_INJECTED, 1, i};
    real share = 0, value = 0, phi[MAX_MODES];

    TRY(sample_share(tr, i, &share));
    if (share <= 0)
        return SDG_OK;

    const int *cell = tr->form->mesh->cell + site->slot[0];
    const sdg_points at = {1, site->at, site->at + 1, cell, tr->t, -1, NULL, NULL};
    TRY(ask_scalar_field(tr, s, injected, &at, &value));
    for (const int *slot = site->slot; slot < site->slot + site->count; slot++) {
        const int batch = *slot / LANES, l = *slot % LANES;
        const real rate = value_of(&s->term[ADVECTION], batch, 0, 0)->at[l] * share;

        basis_at_well(tr->form, site, *slot, phi);
        for (int j = 0; j < np; j++)
            s->load[batch * np + j].at[l] += rate * value * phi[j];
    }
    return SDG_OK;
}

PRIVATE sdg_status add_injection(const sdg_transport *tr, tracer *s)
{
    const bool by_source = !is_zero(&tr->flow->data.problem.source) && !is_zero(&s->given.injected);

    for (int batch = 0; by_source && batch < tr->form->mesh->batches; batch++)
        TRY(inject_by_source(tr, s, batch));
    for (int i = 0; s->given.well && i < tr->wells; i++)
        TRY(inject_by_well(tr, s, i));
    return SDG_OK;
}
