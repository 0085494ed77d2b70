/* Solving for the scalars, and with them for a flow that they drive.
 *
 * Let x = (c, u). The preconditioned residual G(x) is a change to each scalar, by its LU factor,
 * followed by the change to u that the changed scalars call for. It is about the error of x, and
 * zero at the solution. Newton's method solves -G'(x) delta = G(x) by GMRES. For passive scalars
 * G' is the kernel itself; with buoyancy it is a difference quotient, which takes in the force,
 * dispersion and the drag law alike.
 * Far from the solution, damping.c holds it back. */
#include "transport.h"

enum { PASSIVE_VECTORS = 8, BUOYANT_VECTORS = 50 }; /* that GMRES keeps */

static int vectors_kept(bool with_flow)
{
    return with_flow ? BUOYANT_VECTORS : PASSIVE_VECTORS;
}

static void borrow_coupled(const sdg_transport *tr, arena *scratch, coupled_solve *N)
{
    const size_t m = (size_t)vectors_kept(N->with_flow) + 1;

    N->delta = KEEP(scratch, tr->n, real);
    N->work = pool_keep(scratch, tr->n + m + 5, m * sizeof(real));
    if (N->with_flow) {
        N->base = KEEP(scratch, tr->n, real);
        N->G = KEEP(scratch, tr->n, real);
        N->nudge = KEEP(scratch, tr->n, real);
    }
}

PRIVATE size_t coupled_scratch(const sdg_transport *tr)
{
    arena scratch = pool_over(NULL, 0);
    coupled_solve N = {0};

    N.with_flow = is_buoyant(tr);
    borrow_coupled(tr, &scratch, &N);
    return scratch.peak;
}

/* ---- Vectors. GMRES sees each scalar, and u, relative to its own size ------------------------ */

static void scale_vector(real *y, real factor, const real *x, size_t n)
{
    for (size_t i = 0; i < n; i++)
        y[i] = factor * x[i];
}

/* y = factor x, with each part times its size, or else divided by it. */
PRIVATE void rescale_parts(const coupled_solve *N, real *y, real factor, const real *x,
                           bool by_size)
{
    const sdg_transport *tr = N->tr;

    for (int i = 0; i < tr->scalars + N->with_flow; i++) {
        const size_t first = (size_t)i * tr->length;
        const real size = i < tr->scalars ? tr->scalar[i].size : N->flow_size;
        scale_vector(y + first, factor * (by_size ? size : inverse_or_zero(size)), x + first,
                     i < tr->scalars ? tr->length : tr->form->length);
    }
}

PRIVATE void move_unknowns(const coupled_solve *N, const real *change)
{
    axpy(N->scalars, 1, change, N->tr->scalar[0].c);
    axpy(N->n - N->scalars, 1, change + N->scalars, N->tr->flow->u);
}

/* The norm of c less its mean, but enough of c's own norm that rounding stays below the tolerance.
 * So a temperature is found as well in kelvins as in degrees. */
static real spread_of(const sdg_transport *tr, const real *c)
{
    const kite_mesh *m = tr->form->mesh;
    const int rows = C_STORED(tr->form->k);
    real sum = 0, squares = 0;

    for (int j = 0; j < m->triangles; j++) {
        const real value = c[entry(m->slot[j], rows, 0)] - c[0];
        sum += value;
        squares += value * value;
    }

    const real variance = squares - sum * sum / (real)m->triangles;
    const real least = MIN(100 * ROUNDING / tr->flow->options.tolerance, 1);
    return MAX(SQRT(3 * MAX(variance, 0)), least * norm_of(c, tr->length)); /* 3 rows hold means */
}

/* ---- G and its derivative ------------------------------------------------------------------- */

/* z = G(x). lag is how far the scalars have moved in this step of pseudo-time, or NULL. */
PRIVATE sdg_status coupled_correction(const coupled_solve *N, const real *lag, real *z)
{
    const sdg_transport *tr = N->tr;

    for (int i = 0; i < tr->scalars; i++) {
        const size_t first = (size_t)i * tr->length;
        scalar_correction(tr, &tr->scalar[i], tr->scalar[i].c, true, lag ? lag + first : NULL,
                          z + first);
    }
    if (!N->with_flow || !isfinite(dot(N->scalars, z, z)))
        return SDG_OK;
    TRY(load_buoyancy(tr, z));
    flow_correction(tr, lag ? lag + N->scalars : NULL, z + N->scalars);
    return SDG_OK;
}

static void apply_passive(void *context, const real *x, real *y)
{
    const coupled_solve *N = context;
    const sdg_transport *tr = N->tr;

    for (size_t i = 0; i < (size_t)tr->scalars; i++)
        scalar_correction(tr, &tr->scalar[i], x + i * tr->length, false, NULL, y + i * tr->length);
    scale_vector(y, -1, y, N->n);
}

/* y = (G(x) - G(x + h v)) / h, for a v of norm 1. */
static void apply_buoyant(void *context, const real *v, real *y)
{
    coupled_solve *N = context;
    const real h = POW(ROUNDING, (real)0.4);

    rescale_parts(N, N->nudge, h, v, true);
    move_unknowns(N, N->nudge);
    N->status = coupled_correction(N, N->nudge, y);
    copy_vector(N->tr->scalar[0].c, N->base, N->scalars);
    copy_vector(N->tr->flow->u, N->base + N->scalars, N->n - N->scalars);
    axpy(N->n, -1, N->G, y);
    rescale_parts(N, y, -1 / h, y, false);
}

/* ---- One update ----------------------------------------------------------------------------- */

static sdg_status scalars_not_converged(const coupled_solve *N, const char *cause, int count,
                                        const char *unit)
{
    const sdg_transport *tr = N->tr;

    return report(tr->error, SDG_NOT_CONVERGED, SDG_ABOUT_OPTIONS, -1,
                  "%s%s did not converge at t = %g: it %s %d %s, and the error is about %g%s",
                  N->with_flow ? "the flow with " : "",
                  tr->scalars > 1 ? "the scalars" : name_of_scalar(tr->scalar), &tr->t, cause,
                  count, unit, &N->error,
                  tr->inertia > 0 ? "" : ". If there is no steady state, take time steps");
}

/* Sets delta = G(x), the sizes that it is measured by, and the error. */
static sdg_status estimate_correction(coupled_solve *N)
{
    sdg_transport *tr = N->tr;
    const real *u = tr->flow->u, before = N->error;

    if (N->with_flow)
        TRY(linearise_flow(tr, tr->waste >= FACTOR_COST));
    TRY(update_factors(tr));
    if (N->with_flow && N->steps == 0)
        TRY(measure_least_flow(tr, N->delta));
    TRY(coupled_correction(N, NULL, N->delta));
    for (tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++) {
        const real spread = spread_of(tr, s->c);
        const real change = norm_of(N->delta + (size_t)s->index * tr->length, tr->length);
        s->spread = N->steps > 0 ? MAX(s->spread, spread) : spread;
        s->size = MAX(MAX(s->spread, change), UNDERFLOW_ROOT);
    }
    if (N->with_flow) {
        const real speed = norm_of(u, tr->form->length) + tr->least_flow;
        N->flow_size = norm_of(N->delta + N->scalars, tr->form->length);
        N->flow_size = MAX(MAX(N->flow_size, speed), UNDERFLOW_ROOT);
    }
    rescale_parts(N, N->work, 1, N->delta, false);
    tr->statistics.residual = N->error = norm_of(N->work, N->n);
    N->fall = N->error * inverse_or_zero(before);
    return isfinite(N->error) ? SDG_OK
                              : scalars_not_converged(N, "overflowed after", N->steps, "updates");
}

/* Books one use of the factors, and lets the monitor see it. */
static sdg_status count_scalar_iteration(coupled_solve *N)
{
    sdg_transport *tr = N->tr;
    const sdg_options *options = &tr->flow->options;

    tr->statistics.linear_iterations++;
    if (++N->iterations > options->max_linear)
        return scalars_not_converged(N, "reached the limit of", options->max_linear,
                                     "linear iterations");

    const sdg_statistics now = sdg_transport_statistics(tr);
    if (options->monitor && options->monitor(options->monitor_context, &now))
        return report(tr->error, SDG_CANCELLED, SDG_ABOUT_NOTHING, -1, "the solve was cancelled");
    return SDG_OK;
}

/* Turns delta from G(x) into Newton's update, relative to the sizes. A solve that uses up GMRES's
 * vectors has too stale a factor; its update is taken as it is. */
static sdg_status find_update(coupled_solve *N)
{
    sdg_transport *tr = N->tr;
    sdg_krylov krylov = {0};
    sdg_status status = SDG_BUSY;

    krylov.n = N->n;
    krylov.apply = N->with_flow ? apply_buoyant : apply_passive;
    krylov.context = N;
    krylov.relative = N->with_flow ? MAX(MIN(N->error, (real)0.03), (real)1e-4) : 100 * ROUNDING;
    krylov.absolute = MIN(tr->flow->options.tolerance, N->error) / 4;
    krylov.restart = vectors_kept(N->with_flow);
    krylov.work = N->work;
    if (N->with_flow) {
        copy_vector(N->G, N->delta, N->n);
        copy_vector(N->base, tr->scalar[0].c, N->scalars);
        copy_vector(N->base + N->scalars, tr->flow->u, N->n - N->scalars);
    }
    while (status == SDG_BUSY && krylov.limit++ < krylov.restart) {
        status = sdg_gmres(&krylov, krylov.work, N->delta);
        TRY(N->status);
        TRY(count_scalar_iteration(N));
    }
    /* With buoyancy most iterations are the coupling's, and no factor would save them. */
    tr->waste +=
        status == SDG_BUSY ? FACTOR_COST : (real)krylov.iterations / (N->with_flow ? 16 : 1);
    if (status == SDG_NOT_CONVERGED)
        return scalars_not_converged(N, "broke down after", N->iterations, "linear iterations");
    return SDG_OK;
}

/* An error that has stopped falling, and is small, is rounding's. */
static bool is_good_enough(const coupled_solve *N)
{
    const bool at_floor = N->steps > 2 && 2 * N->fall > 1 && N->error < 8 * SQRT(ROUNDING);
    return N->error <= N->tr->flow->options.tolerance || at_floor;
}

/* Solves the equations that have been posed, from the present values. */
PRIVATE sdg_status solve_scalars(sdg_transport *tr, bool with_flow)
{
    arena scratch = transport_scratch(tr);
    coupled_solve N = {0};

    N.tr = tr;
    N.with_flow = with_flow;
    N.scalars = (size_t)tr->scalars * tr->length;
    N.n = with_flow ? tr->n : N.scalars;
    borrow_coupled(tr, &scratch, &N);
    tr->damping = 0;
    if (with_flow && tr->inertia == 0)
        TRY(choose_first_damping(&N));
    for (;; N.steps++) {
        TRY(estimate_correction(&N));
        if (is_good_enough(&N) && tr->damping > 0) {
            tr->damping = 0;
            continue;
        }
        if (is_good_enough(&N))
            break;
        if (N.steps >= tr->flow->options.max_nonlinear)
            return scalars_not_converged(&N, "reached the limit of", N.steps, "updates");
        if (!with_flow && N.fall < (real)0.01) { /* the factors are good enough alone */
            tr->waste += N.steps > 0 ? 1 : 0;
            TRY(count_scalar_iteration(&N));
            move_unknowns(&N, N.delta);
            continue;
        }
        TRY(find_update(&N));
        if (with_flow) {
            TRY(take_damped_update(&N));
        } else {
            rescale_parts(&N, N.delta, 1, N.delta, true);
            move_unknowns(&N, N.delta);
        }
    }
    move_unknowns(&N, N.delta);
    return SDG_OK;
}
