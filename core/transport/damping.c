/* The way to a buoyant solution from afar. Each of Newton's updates is made a step of backward
 * Euler in pseudo-time, of length 1 / damping. Short steps follow the true evolution, so they lead
 * to a stable state. The damping falls for as long as the updates are small and nearly linear; it
 * ends at zero, with Newton's method itself. */
#include "transport.h"

/* Updates are measured against the scalars' spread. These values were chosen on heated cavities,
 * clear and porous, and on Henry's salt wedge. */
#define AIMED_CHANGE ((real)0.35)
#define MOST_CHANGE ((real)0.8)       /* a larger update is refused */
#define SMALL_CHANGE ((real)0.1)      /* after a smaller one, the factors may be kept */
#define AIMED_CONTRACTION ((real)0.6) /* the part of its residual that an update may leave */

/* One over the time in which the velocity u carries the quickest scalar across the domain. */
static real turnover_rate(const sdg_transport *tr, const real *u)
{
    const kite_mesh *m = tr->form->mesh;
    const real width = MIN(m->box[1] - m->box[0], m->box[3] - m->box[2]);
    real most = 0;

    for (const tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++) {
        real moved = 0, held = 0;

        for (int batch = 0; batch < m->batches; batch++) {
            const lanes capacity = weighted_integral(tr->form, batch, &s->term[CAPACITY], NULL);
            lanes modes[2 * MAX_MODES], speed;

            velocity_of(tr->form, batch, u, modes);
            EACH_LANE (l) {
                const real x = modes[0].at[l], y = modes[MODES(tr->form->k)].at[l];
                speed.at[l] = tr->form->ref.phi[0] * SQRT(x * x + y * y);
            }

            const lanes advection = weighted_integral(tr->form, batch, &s->term[ADVECTION], NULL);
            moved += dot(LANES, advection.at, speed.at);
            held += sum_of_lanes(&capacity);
        }
        most = MAX(most, moved * inverse_or_zero(held * width));
    }
    return most;
}

/* The first damping of a steady solve suits the flow that the first guess would drive. */
PRIVATE sdg_status choose_first_damping(const coupled_solve *N)
{
    sdg_transport *tr = N->tr;
    real *change = N->delta + N->scalars;

    TRY(load_buoyancy(tr, NULL));
    TRY(linearise_flow(tr, false));
    flow_correction(tr, NULL, change);
    tr->damping = 3 * turnover_rate(tr, change);
    return SDG_OK;
}

/* The norm of x, with chat left out, and u if `scalars_only`. Where the flow through a spoke turns
 * round, chat jumps however short the step. */
static real norm_without_traces(const coupled_solve *N, const real *x, bool scalars_only)
{
    const int k = N->tr->form->k;
    real squares = scalars_only ? 0 : dot(N->n - N->scalars, x + N->scalars, x + N->scalars);

    for (const real *c = x; c < x + N->scalars; c += C_STORED(k) * LANES)
        squares += dot((size_t)MODES(k) * LANES, c, c);
    return SQRT(squares);
}

/* The relative size of the update delta. That of u counts for a fifth. */
static real size_of_update(const coupled_solve *N)
{
    const sdg_transport *tr = N->tr;
    const real du = N->flow_size * norm_of(N->delta + N->scalars, tr->form->length);
    const real u = norm_of(tr->flow->u, tr->form->length) + tr->least_flow;
    const real dc = norm_without_traces(N, N->delta, true);

    return MAX(dc, du * inverse_or_zero(5 * MAX(u, du)));
}

/* The residual of this step in pseudo-time after the update, over that before it. It shows what the
 * update's size cannot: that dispersion, say, is far from linear where the fluid hardly moves. */
static sdg_status measure_contraction(const coupled_solve *N, real *contraction)
{
    rescale_parts(N, N->G, 1, N->G, false);
    TRY(coupled_correction(N, N->delta, N->nudge));
    rescale_parts(N, N->nudge, 1, N->nudge, false);
    *contraction = norm_without_traces(N, N->nudge, false) *
                   inverse_or_zero(norm_without_traces(N, N->G, false));
    return SDG_OK;
}

/* Multiplies the damping by about this factor. If the fluid's inertia held the first update back,
 * the first damping was far too large: the flow that the force drove in that time shows the
 * frequency sqrt(damping rate) of the fluid's own oscillations. */
static void adapt_damping(const coupled_solve *N, real factor)
{
    sdg_transport *tr = N->tr;
    const real rate = turnover_rate(tr, tr->flow->u);

    if (N->steps == 0 && N->refused == 0)
        tr->damping = MIN(tr->damping, SQRT(20 * tr->damping * rate));
    if (factor > 1)
        tr->damping = MAX(tr->damping, rate / 4);
    tr->damping *= MIN(MAX(factor, (real)0.1), 4);
    if (factor < 1 && tr->damping < rate / 10)
        tr->damping = 0;
}

/* Takes Newton's update unless it is too large. If more damping does not make it smaller, a part
 * of it is taken. A time step needs no damping unless it is slow to converge. */
PRIVATE sdg_status take_damped_update(coupled_solve *N)
{
    enum { FREE_UPDATES = 3, MOST_REFUSALS = 3 };
    sdg_transport *tr = N->tr;
    const bool undamped = tr->inertia > 0 && N->steps < FREE_UPDATES;
    const real change = size_of_update(N), negligible = (real)1e-3;
    real contraction = 0;

    N->refused = !undamped && change > MOST_CHANGE ? N->refused + 1 : 0;
    rescale_parts(N, N->delta, N->refused ? AIMED_CHANGE / change : 1, N->delta, true);
    if (N->refused == 0 || N->refused > MOST_REFUSALS)
        move_unknowns(N, N->delta);
    if (!undamped && N->refused == 0 && change > negligible)
        TRY(measure_contraction(N, &contraction));
    if (!undamped)
        adapt_damping(N, MAX(change / AIMED_CHANGE, contraction / AIMED_CONTRACTION));
    if (change > SMALL_CHANGE || 2 * contraction > AIMED_CONTRACTION)
        tr->waste = FACTOR_COST;
    tr->statistics.nonlinear_iterations++;
    return SDG_OK;
}
