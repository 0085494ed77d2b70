/* The balance of a scalar. The scheme, tested with q = 1, says that the total grows at the rate
 *
 *     source + what is injected - what is pumped out - decay - the flux through the boundary.
 *
 * Each of these is measured on its own, so the imbalance is a true check of the solve. */
#include "transport.h"

/* The integral of c times a coefficient: CAPACITY or DECAY. */
PRIVATE amount scalar_amount(const sdg_transport *tr, const tracer *s, int weight)
{
    amount sum = {0, 0};

    for (int batch = 0; s->term[weight].present && batch < tr->form->mesh->batches; batch++) {
        lanes c[MAX_POINTS];
        scalar_at_points(tr->form, batch, s->c, c);

        const lanes integral = weighted_integral(tr->form, batch, &s->term[weight], c);
        for (int l = 0; l < LANES; l++)
            add_amount(&sum, integral.at[l]);
    }
    return sum;
}

/* What is pumped out: advection (max(-s, 0), c) = advection ((|s|, c) - (s, c)) / 2. */
static void subtract_extraction(const sdg_transport *tr, tracer *s, int batch)
{
    const int k = tr->form->k, np = MODES(k);
    const lanes *exchange = tr->exchange + (size_t)batch * (size_t)(np * np);
    const lanes *rows = (const lanes *)(s->c + entry(batch * LANES, C_STORED(k), 0));
    const lanes *advection = value_of(&s->term[ADVECTION], batch, 0, 0);
    lanes c[MAX_MODES], half_gross = {{0}}, net = {{0}};

    scalar_modes(tr->form, batch, s->c, c);
    for (int j = 0; j < np; j++) {
        add_scaled(&half_gross, exchange + j, c + j, 1);
        add_scaled(&net, source_in(tr->form, batch) + j + (k == 0), rows + j, 1);
    }
    for (int l = 0; l < LANES; l++)
        add_amount(&s->gain,
                   advection->at[l] * (net.at[l] / 2 - half_gross.at[l] / tr->form->ref.phi[0]));
}

static bool touches_boundary(const kite_mesh *m, int batch)
{
    bool touches = false;

    for (int l = 0; l < KITES; l++)
        touches = touches || m->kind[batch * KITES + l] != INNER;
    return touches;
}

/* Across a periodic edge, the diffusive flux is what one triangle's equation leaves over. Returns
 * the size of the boundary's terms, which cancel in the flux. */
static real subtract_fluxes(const sdg_transport *tr, tracer *s, int batch)
{
    const kite_mesh *m = tr->form->mesh;
    local_equation E;
    lanes d[MAX_C_ROWS], out[MAX_C_ROWS], flux;
    real terms = 0;

    localise(tr, s, tr->inertia, batch, &E);
    gather_scalar(tr->form, batch, s->c, d);
    scalar_batch(tr->form, &E, true, d, out, &flux);
    for (int l = 0, slot = batch * LANES; l < LANES; l++, slot++) {
        if (!has_triangle(m, slot) || kind_of(m, slot) == INNER)
            continue;

        const real through = flux.at[l] - (kind_of(m, slot) == JOINED ? out[0].at[l] : 0);
        s->new_flux[flux_index(tr, slot)] += through;
        add_amount(&s->gain, -through);
        for (int q = 0; q < EDGE_POINTS(tr->form->k) && !has_twin(m, slot); q++) {
            const real slope = E.take[q].at[l] + 2 * E.outflow[2][q].at[l];
            s->outlet[flux_index(tr, slot)] += slope > E.tau.at[l] ? slope : 0; /* not rounding's */
            terms += ABS(E.give[q].at[l]);
        }
    }
    return terms;
}

/* Sets s->gain and s->new_flux for the solution just found. No equation sees a cell that neither
 * fluid nor diffusion reaches, so a source there shows only in a steady state's balance. */
PRIVATE sdg_status measure_gain(const sdg_transport *tr, tracer *s, bool steady)
{
    const amount decay = scalar_amount(tr, s, DECAY);
    real terms = 0;

    s->gain.net = s->supply.net - decay.net;
    s->gain.gross = s->supply.gross + decay.gross;
    clear_vector(s->new_flux, flux_count(tr));
    clear_vector(s->outlet, flux_count(tr));
    for (int batch = 0; batch < tr->form->mesh->batches; batch++) {
        if (tr->exchange)
            subtract_extraction(tr, s, batch);
        if (touches_boundary(tr->form->mesh, batch))
            terms += subtract_fluxes(tr, s, batch);
    }
    if (steady && s->gain.gross < 1000 * ROUNDING * terms) /* nothing moves but rounding errors */
        s->gain.net = 0;

    const real most = MAX((real)0.01, 100 * tr->flow->options.tolerance);
    if (!steady || s->given.advection.function || ABS(s->gain.net) <= most * s->gain.gross)
        return SDG_OK;
    report(tr->error, SDG_NOT_CONVERGED, SDG_ABOUT_SCALAR, -1,
           "%s has no steady state: its total grows at the rate %g where neither flow nor "
           "diffusion carries it off",
           name_of_scalar(s), &s->gain.net);
    return scalar_failure(s, tr->error, SDG_NOT_CONVERGED);
}

/* As a domain fills up, a step can overshoot the total that the bounds allow. Unlimited, that
 * excess would leave in the next steps. This books it as leaving now, through the boundaries that
 * it can cross, or else by wells or decay. Returns false if it has no way out. */
PRIVATE bool let_out(const sdg_transport *tr, tracer *s, real excess)
{
    const real rate = excess * tr->inertia;
    real outlets = 0;

    for (size_t i = 0; i < flux_count(tr); i++)
        outlets += s->outlet[i];
    if (rate == 0 || !(outlets > 0 || tr->exchange || s->term[DECAY].present))
        return false;
    axpy(flux_count(tr), rate * inverse_or_zero(outlets), s->outlet, s->new_flux);
    add_amount(&s->gain, -rate);
    return true;
}

/* Begins the account at an initial value or a steady state. */
PRIVATE void open_account(const sdg_transport *tr, tracer *s, bool steady)
{
    const amount total = scalar_amount(tr, s, CAPACITY);
    const ledger opened = {total.net, 0, total.gross,
                           steady ? ABS(s->gain.net) * inverse_or_zero(s->gain.gross) : 0};

    s->account = opened;
    copy_vector(s->flux, s->new_flux, flux_count(tr));
}

/* The expected total obeys the time scheme too (solve.c), with omega = 0 for backward Euler:
 *
 *     (1 + 2 omega) change - omega^2 (last change) = (1 + omega) dt gain. */
PRIVATE void book_step(const sdg_transport *tr, tracer *s, real dt, real omega)
{
    const amount total = scalar_amount(tr, s, CAPACITY);
    ledger *a = &s->account;

    a->change = ((1 + omega) * dt * s->gain.net + omega * omega * a->change) / (1 + 2 * omega);
    a->expected += a->change;
    a->turnover += dt * s->gain.gross;
    a->imbalance = ABS(total.net - a->expected) * inverse_or_zero(MAX(a->turnover, total.gross));
    copy_vector(s->flux, s->new_flux, flux_count(tr));
}
