/* The balance of mass. In a piece of the domain with no open edge, what the velocities and sources
 * bring in must equal what they take out. A mismatch that the quadrature can explain is shared
 * among them, in proportion to their sizes. Any other is the caller's mistake, and is refused. */
#include "problem.h"

/* The first closed piece whose net flux is more than the quadrature can explain, or -1. */
static int unbalanced_piece(const problem_data *data)
{
    const real digits = (real)1e-6 + 100 * ROUNDING; /* to which people type their data */
    const real margin = 3;                           /* source_error is only an estimate */
    const real most = (real)0.05;                    /* however rough the data are */

    for (int p = 0; p < data->mesh->pieces; p++) {
        const piece_data *b = &data->piece[p];
        const real doubt = b->doubt + margin * b->source_error;
        if (data->mesh->piece[p].root >= 0 &&
            ABS(b->net) > MIN(doubt, most * b->scale) + digits * b->scale)
            return p;
    }
    return -1;
}

static void add_inner_scale(const problem_data *data)
{
    for (int rim = 0; rim < data->mesh->rims; rim++) {
        const int slot = data->mesh->rim[rim];
        real n[2];

        if (kind_of(data->mesh, slot) == FIXED_VELOCITY)
            piece_data_at(data, slot)->scale +=
                size_inside(data, slot) * unit_normal(data->mesh, slot, n);
    }
}

static sdg_status refuse_imbalance(const problem_data *data, int p)
{
    const piece_data *b = &data->piece[p];
    const real in = (b->gross + b->net) / 2, out = in - b->net;
    const bool several = data->mesh->pieces > 1;

    return report(data->error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY,
                  several ? data->mesh->piece[p].root : -1,
                  "the net flux cannot leave: velocities and sources bring in %g and take out "
                  "%g at t = %g, an imbalance of %g, and this %s has no pressure boundary",
                  &in, &out, &data->t, &b->net, several ? "piece of the domain" : "domain");
}

/* The part of its size by which each flux and source in the slot's piece must change. */
static real correction_at(const problem_data *data, int slot)
{
    const piece_data *b = piece_data_at(data, slot);
    const bool closed = data->mesh->piece[piece_at(data->mesh, slot)].root >= 0;

    return closed ? b->net * inverse_or_zero(b->gross) : 0;
}

static void absorb_imbalance(problem_data *data, int sources)
{
    const forms *form = data->form;
    const kite_mesh *m = data->mesh;

    for (int rim = 0; rim < m->rims; rim++)
        add_normal_flux(data, rim,
                        ABS(given_flux(form, rim, 0)) * correction_at(data, m->rim[rim]));
    data->source = data->imbalance = 0;
    for (int slot = 0; slot < sources; slot++) {
        real *mean = (real *)data->given.source +
                     entry(slot, P_ROWS(degree_of(form)), P_MEAN(degree_of(form)));
        *mean -= ABS(source_integral(form, slot)) * correction_at(data, slot);
        data->source += source_integral(form, slot);
    }
    for (int p = 0; p < m->pieces; p++)
        data->imbalance += m->piece[p].root >= 0 ? ABS(data->piece[p].net) : 0;
}

static void add_inflow(const problem_data *data, int slot, real inflow)
{
    piece_data_at(data, slot)->net += inflow;
    piece_data_at(data, slot)->gross += ABS(inflow);
}

PRIVATE sdg_status balance_mass(problem_data *data)
{
    const int sources = SDG_WITH_SOURCES && data->given.has_source ? data->mesh->slots : 0;

    for (int slot = 0; slot < sources; slot++)
        add_inflow(data, slot, source_integral(data->form, slot));
    for (int rim = 0; rim < data->mesh->rims; rim++)
        add_inflow(data, data->mesh->rim[rim], -given_flux(data->form, rim, 0));
    if (unbalanced_piece(data) >= 0) { /* look closer */
        add_inner_scale(data);
        if (SDG_WITH_SOURCES)
            TRY(measure_source_error(data));
    }
    if (unbalanced_piece(data) >= 0)
        return refuse_imbalance(data, unbalanced_piece(data));
    absorb_imbalance(data, sources);
    return SDG_OK;
}
