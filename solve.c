/* From the inside out: MINRES and GMRES, Picard's loop round them, and the time step round that.
 *
 * Any of these can stop between iterations with SDG_BUSY and go on in a later call, so their state
 * is in structs, not in local variables. */
#include "core/internal.h"

/* ---- What the two Krylov methods share ------------------------------------------------------ */

/* Sets z = M^-1 r, and returns the norm sqrt(r . z) in which both methods minimise the residual.
 * It is NaN if M is not positive. */
static real precondition(const sdg_krylov *krylov, const real *r, real *z)
{
    if (krylov->precondition)
        krylov->precondition(krylov->context, r, z);
    else
        memcpy(z, r, krylov->n * sizeof *z);
    return SQRT(dot(krylov->n, r, z));
}

/* The first residual goes to work[0..n), and M^-1 times it to z. */
static void krylov_start(sdg_krylov *krylov, const real *b, real *z, real *x)
{
    if (b != krylov->work)
        memcpy(krylov->work, b, krylov->n * sizeof *b);
    clear_vector(x, krylov->n);
    krylov->initial = krylov->residual = precondition(krylov, krylov->work, z);
    krylov->iterations = 0;
    krylov->started = 1;
}

static bool krylov_goes_on(const sdg_krylov *krylov, sdg_status *status)
{
    if (!isfinite(krylov->residual))
        *status = SDG_NOT_CONVERGED;
    else if (krylov->residual <= MAX(krylov->absolute, krylov->relative * krylov->initial))
        *status = SDG_OK;
    else
        *status = SDG_BUSY;
    return *status == SDG_BUSY && krylov->iterations < krylov->limit;
}

/* ---- MINRES --------------------------------------------------------------------------------- */

/* MINRES takes the x of least residual in each Krylov space, by one of two recurrences. The first
 * serves any symmetric A, as the saddle route needs. The stream route's A is positive definite,
 * and there the second gives the same x in less memory. */

enum { GAMMA, GAMMA_OLD, COSINE, COSINE_OLD, SINE, SINE_OLD, ETA }; /* in krylov->state */

/* One step of Paige and Saunders's method. Lanczos's recurrence for A in the inner product of M^-1,
 *
 *     v_new = A z / gamma - (delta / gamma) v - (gamma / gamma_old) v_old,     z = M^-1 v,
 *
 * builds a tridiagonal matrix. A rotation (c, s) for each step keeps it triangular, and the
 * directions w carry its inverse, so that x needs no earlier vectors. Old and new vectors trade
 * places at each step. */
static void minres_step(sdg_krylov *krylov, real *x)
{
    const size_t n = krylov->n, now = (size_t)(krylov->iterations % 2) * n, old = n - now;
    real *v = krylov->work + now, *v_old = krylov->work + old, *state = krylov->state;
    real *z = v + 2 * n, *q = v_old + 2 * n, *w = v + 4 * n, *w_old = v_old + 4 * n;
    const real gamma = state[GAMMA], c = state[COSINE], s = state[SINE], by_gamma = 1 / gamma;

    krylov->apply(krylov->context, z, q);

    const real delta = dot(n, z, q) * by_gamma * by_gamma;
    const real of_v = delta * by_gamma, of_v_old = gamma / state[GAMMA_OLD];
    for (size_t i = 0; i < n; i++)
        v_old[i] = by_gamma * q[i] - of_v * v[i] - of_v_old * v_old[i];

    /* The new column (gamma, delta, gamma_new), after the last two rotations and its own. */
    const real gamma_new = precondition(krylov, v_old, q);
    const real r2 = state[SINE_OLD] * gamma, r1 = s * delta + state[COSINE_OLD] * c * gamma;
    const real unrotated = c * delta - state[COSINE_OLD] * s * gamma;
    const real by_r0 = 1 / SQRT(unrotated * unrotated + gamma_new * gamma_new);
    const real step = unrotated * by_r0 * state[ETA];
    for (size_t i = 0; i < n; i++) {
        w_old[i] = (by_gamma * z[i] - r1 * w[i] - r2 * w_old[i]) * by_r0;
        x[i] += step * w_old[i];
    }
    state[GAMMA_OLD] = gamma;
    state[GAMMA] = gamma_new;
    state[COSINE_OLD] = c;
    state[COSINE] = unrotated * by_r0;
    state[SINE_OLD] = s;
    state[SINE] = gamma_new * by_r0;
    state[ETA] *= -state[SINE];
    krylov->residual = ABS(state[ETA]);
}

/* The same iterates for a positive definite A, from two vectors fewer. The residuals r_j of
 * conjugate gradients are orthogonal, so the least residual belongs to the mean of their iterates
 * with the weights 1 / gamma_j^2, where gamma_j = |r_j|. `lead` is the latest iterate less x. */
static void definite_step(sdg_krylov *krylov, real *x)
{
    const size_t n = krylov->n;
    real *r = krylov->work, *q = r + n, *p = q + n, *lead = p + n;
    const real gamma = krylov->state[GAMMA];

    krylov->apply(krylov->context, p, q);

    const real step = gamma / dot(n, p, q) * gamma;
    axpy(n, -step, q, r);

    const real gamma_new = precondition(krylov, r, q), fall = gamma_new / gamma;
    const real ratio = gamma_new / krylov->residual, weight = 1 / (1 + ratio * ratio);
    for (size_t i = 0; i < n; i++) {
        const real ahead = lead[i] + step * p[i];
        x[i] += weight * ahead;
        lead[i] = (1 - weight) * ahead;
        p[i] = q[i] + fall * fall * p[i];
    }
    krylov->state[GAMMA] = gamma_new;
    krylov->residual = gamma_new * SQRT(weight);
}

sdg_status sdg_minres(sdg_krylov *krylov, const sdg_real *b, sdg_real *x)
{
    const size_t n = krylov->n;
    real *state = krylov->state;
    sdg_status status;

    if (!krylov->started) {
        krylov_start(krylov, b, krylov->work + 2 * n, x);
        state[GAMMA] = state[GAMMA_OLD] = state[ETA] = krylov->initial;
        state[COSINE] = state[COSINE_OLD] = 1;
        state[SINE] = state[SINE_OLD] = 0;
    }
    for (; krylov_goes_on(krylov, &status); krylov->iterations++) {
        if (krylov->iterations == 0) {
            clear_vector(krylov->work + n, n);
            clear_vector(krylov->work + 3 * n, krylov->definite ? n : 3 * n);
        }
        (krylov->definite ? definite_step : minres_step)(krylov, x);
    }
    return status;
}

/* ---- GMRES ---------------------------------------------------------------------------------- */

/* Arnoldi's vectors V are orthonormal in the inner product of M^-1, and Z = M^-1 V. Rotations turn
 * the Hessenberg matrix of A Z = V H into R, and the residual's coordinates into g. */
typedef struct {
    real *V, *Z;         /* [m][n] */
    real *R;             /* [m][m], by columns */
    real *c, *s, *g, *y; /* [m] */
    real *taken;         /* [m]: the y that x has so far */
    size_t n, m;
} arnoldi;

static arnoldi arnoldi_in(const sdg_krylov *krylov)
{
    const size_t n = krylov->n, m = (size_t)krylov->restart + 1;
    real *R = krylov->work + 2 * m * n, *c = R + m * m;
    const arnoldi a = {
        krylov->work, krylov->work + m * n, R, c, c + m, c + 2 * m, c + 3 * m, c + 4 * m, n, m};
    return a;
}

static void normalise(const arnoldi *a, size_t j, real norm)
{
    const real scale = inverse_or_zero(norm);

    for (size_t i = j * a->n; i < (j + 1) * a->n; i++) {
        a->V[i] *= scale;
        a->Z[i] *= scale;
    }
}

static void rotate(real c, real s, real pair[2])
{
    const real first = pair[0];

    pair[0] = c * first + s * pair[1];
    pair[1] = c * pair[1] - s * first;
}

static void gmres_step(sdg_krylov *krylov, const arnoldi *a, size_t j)
{
    real *v = a->V + (j + 1) * a->n, *h = a->R + j * a->m;

    krylov->apply(krylov->context, a->Z + j * a->n, v);
    for (size_t i = 0; i <= j; i++) {
        h[i] = dot(a->n, v, a->Z + i * a->n);
        axpy(a->n, -h[i], a->V + i * a->n, v);
    }
    h[j + 1] = precondition(krylov, v, a->Z + (j + 1) * a->n);
    normalise(a, j + 1, h[j + 1]);
    for (size_t i = 0; i < j; i++)
        rotate(a->c[i], a->s[i], h + i);

    const real length = SQRT(h[j] * h[j] + h[j + 1] * h[j + 1]);
    a->c[j] = h[j] / length;
    a->s[j] = h[j + 1] / length;
    h[j] = length;
    a->g[j + 1] = a->taken[j] = 0;
    rotate(a->c[j], a->s[j], a->g + j);
    krylov->residual = ABS(a->g[j + 1]);
}

/* x = x_0 + Z R^-1 g, with `columns` columns so far. */
static void gmres_update(const arnoldi *a, size_t columns, real *x)
{
    memcpy(a->y, a->g, columns * sizeof *a->y);
    for (size_t j = columns; j-- > 0;) {
        a->y[j] /= a->R[j * a->m + j];
        axpy(j, -a->y[j], a->R + j * a->m, a->y);
        axpy(a->n, a->y[j] - a->taken[j], a->Z + j * a->n, x);
        a->taken[j] = a->y[j];
    }
}

/* The residual is V times the last entry of g, rotated back; it becomes the first vector. */
static void gmres_restart(sdg_krylov *krylov, const arnoldi *a)
{
    clear_vector(a->g, a->m - 1);
    for (size_t j = a->m - 1; j-- > 0;)
        rotate(a->c[j], -a->s[j], a->g + j);
    for (size_t i = 0; i < a->n; i++)
        a->V[i] *= a->g[0];
    for (size_t j = 1; j < a->m; j++)
        axpy(a->n, a->g[j], a->V + j * a->n, a->V);
    a->g[0] = precondition(krylov, a->V, a->Z);
    normalise(a, 0, a->g[0]);
}

sdg_status sdg_gmres(sdg_krylov *krylov, const sdg_real *b, sdg_real *x)
{
    if (krylov->restart < 1)
        return SDG_BAD_INPUT;

    const arnoldi a = arnoldi_in(krylov);
    size_t columns = 0;
    sdg_status status;

    if (!krylov->started) {
        krylov_start(krylov, b, a.Z, x);
        a.g[0] = krylov->initial;
        normalise(&a, 0, a.g[0]);
    }
    for (; krylov_goes_on(krylov, &status); krylov->iterations++) {
        const size_t j = (size_t)(krylov->iterations % krylov->restart);
        if (j == 0 && krylov->iterations > 0) {
            gmres_update(&a, columns, x);
            gmres_restart(krylov, &a);
        }
        gmres_step(krylov, &a, j);
        columns = j + 1;
    }
    gmres_update(&a, columns, x);
    return status;
}

/* ---- Picard's iteration ----------------------------------------------------------------------
 *
 * The paper freezes |u| at the last iterate and solves for the next. Written for the update, that
 * is
 *
 *     r = load - K(u),     K_frozen delta = r,     u += theta delta,
 *
 * and the linear solve may be rough, because the next residual is exact. The error is estimated by
 * sqrt(r . M^-1 r), about its energy norm, and compared with the energy norm of u itself. So
 * neither units, nor a large pressure, nor a poor start changes when the loop stops. */

/* Runs the Krylov method up to `limit` iterations. */
static sdg_status run_krylov(sdg_solver *s, int limit)
{
    sdg_krylov *krylov = &s->now.krylov;
    const bool gmres = SDG_WITH_GMRES && s->options.krylov == SDG_GMRES;

    krylov->limit = limit;
    return (gmres ? sdg_gmres : sdg_minres)(krylov, krylov->work, krylov_solution(s));
}

static sdg_status missed(const sdg_solver *s, const char *cause, int count, const char *unit)
{
    if (s->M.coarse.lost > 0) /* the deeper cause */
        return beyond_precision(s);
    return report(s->error, SDG_NOT_CONVERGED, SDG_ABOUT_OPTIONS, -1,
                  "the solver did not converge at t = %g: %s %d %s; the error is about %g, and the "
                  "tolerance %g",
                  &s->t, cause, count, unit, &s->statistics.residual, &s->options.tolerance);
}

/* Makes u conserve mass, if it may not; and brings the frozen drag and M up to date with it. */
static sdg_status linearise(sdg_solver *s)
{
    iteration *now = &s->now;

    for (;;) {
        if (now->moved) {
            TRY(spend(s, 1));
            freeze_drag(s);
            measure_drift(s);
            now->moved = false;
        }
        TRY(refresh_if_stale(s));
        TRY(spend(s, 2));
        if (now->lifted)
            return SDG_OK;
        now->moved = meet_constraints(s) && s->model.beta.present;
        now->lifted = true;
        now->peak = 0;
    }
}

/* Forms the residual of u, and returns the estimate of its error. */
static real estimate_error(sdg_solver *s)
{
    iteration *now = &s->now;
    const energy sum = pose_linear_problem(s);

    now->size = SQRT(sum.viscous + sum.drag);
    now->peak = MAX(now->peak, now->size);
    now->share = sum.forchheimer * inverse_or_zero(sum.viscous + sum.drag);
    run_krylov(s, 0);
    const real error = now->krylov.initial / s->M.trust;
    s->statistics.residual = error * inverse_or_zero(MAX(now->size, error));
    return error;
}

/* An error that stops falling may be at the floor that rounding sets, as when a force is all
 * gradient and u is zero. The floor is a random quantity, hence the margins. */
static bool is_at_floor(sdg_solver *s)
{
    iteration *now = &s->now;
    const bool stalled = now->fall > (real)0.5;

    if (!stalled && now->error > 2 * now->noise)
        return false;
    now->noise = rounding_noise(s) / s->M.trust;
    if (now->error <= (stalled ? 30 : 2) * now->noise)
        return true;
    now->noise = 0;
    estimate_error(s); /* the measurement took the Krylov method's room */
    return false;
}

/* Sets *done if u is good enough. At the floor it is, if the terms of the equation balance to
 * within the tolerance: their size is noise / ROUNDING. */
static sdg_status judge(sdg_solver *s, bool *done)
{
    iteration *now = &s->now;
    const real error = estimate_error(s), tolerance = s->options.tolerance;

    if (!isfinite(error) || !isfinite(now->size))
        return missed(s, "the numbers overflowed after", now->steps, "updates");
    TRY(check_fineness(s));
    now->fall = error * inverse_or_zero(now->error);
    now->error = error;
    *done = error <= MAX(tolerance * now->size, UNDERFLOW_ROOT);
    if (!*done && is_at_floor(s)) {
        if (error * ROUNDING > tolerance * now->noise)
            return missed(s, "rounding stopped it after", now->iterations, "linear iterations");
        *done = true;
    }
    if (!*done && now->steps >= s->options.max_nonlinear)
        return missed(s, "it reached the limit of", now->steps, "nonlinear iterations");
    return SDG_OK;
}

/* Solving for the update more exactly than the frozen drag is right would be wasted. Picard's
 * error falls by about the Forchheimer term's share of the energy, and Newton's by its square,
 * unless it is seen to do worse. Nor need a solve go far past the tolerance, or the floor.
 * The saddle route solves all the way: a rough update there need not even descend. */
static void set_inner_tolerance(sdg_solver *s)
{
    iteration *now = &s->now;
    const real size = MAX(now->size, now->error);
    const real enough = MAX((real)0.7 * s->options.tolerance * size, now->noise / 2);
    real rate = now->share * (s->options.nonlinear == SDG_NEWTON ? now->error / size : 1) / 2;

    rate = now->error < now->size / 2 ? MAX(rate, now->fall / 4) : 1;
    rate = s->model.beta.present ? MIN(rate, (real)0.1) : 0;
    now->krylov.relative = MAX(uses_saddle(s) ? (real)1e-9 : rate, 10 * ROUNDING);
    now->krylov.absolute = uses_saddle(s) ? 0 : s->M.trust * MIN(enough, now->error / 2);
}

static sdg_status solve_for_update(sdg_solver *s)
{
    iteration *now = &s->now;
    sdg_status status = SDG_BUSY;

    while (status == SDG_BUSY) {
        if (now->iterations >= s->options.max_linear)
            return missed(s, "it reached the limit of", now->iterations, "linear iterations");
        TRY(spend(s, 1));
        status = run_krylov(s, now->krylov.iterations + 1);
        now->iterations++;
        s->statistics.linear_iterations++;
        s->statistics.residual = now->krylov.residual / (s->M.trust * MAX(now->size, now->error));
        if (s->options.monitor && s->options.monitor(s->options.monitor_context, &s->statistics))
            return report(s->error, SDG_CANCELLED, SDG_ABOUT_NOTHING, -1,
                          "the solve was cancelled");
    }
    count_waste(s, now->krylov.iterations);
    return status == SDG_OK
               ? status
               : missed(s, "it broke down after", now->iterations, "linear iterations");
}

/* Among fields that conserve mass, u minimises a convex energy. Its slope along delta is zero where
 *
 *     g(theta) = theta (viscous energy of delta) + (N(u + theta delta) - N(u), delta) = r . delta,
 *
 * and r . delta = delta . K_frozen delta. g is near a power of theta, between the first and the
 * second, so Newton's method runs on the logarithms. */
static real line_search(const sdg_solver *s, const real *delta)
{
    const energy frozen = energy_of(s, delta);
    real theta = 1;

    for (int trial = 0; trial < 30; trial++) {
        real g[2];
        drag_along(s, delta, theta, g);

        const real value = theta * frozen.viscous + g[0],
                   power = theta * (frozen.viscous + g[1]) / value;
        const real factor = POW((frozen.viscous + frozen.drag) / value, 1 / MAX(power, (real)0.75));
        if (!(factor > 0) || !isfinite(theta * factor))
            break;
        theta *= factor;
        if (factor > (real)0.7 && factor < (real)1.4)
            break;
    }
    return theta;
}

/* While the error is small and falls fast, the drag hardly changes and theta is all but 1. */
static void update(sdg_solver *s)
{
    iteration *now = &s->now;
    const real *delta = velocity_update(s);
    const bool nonlinear = s->model.beta.present, fast = now->fall < (real)0.1;
    const bool mild = fast && now->error < now->size / 100 && now->share < (real)0.01;

    axpy(s->length, nonlinear && s->options.line_search && !mild ? line_search(s, delta) : 1, delta,
         s->u);
    now->moved = nonlinear && !(fast && now->error < now->size / 10000);
    now->krylov.started = 0;
    now->steps++;
    s->statistics.nonlinear_iterations++;
}

/* After a short way, in a time step, another residual would only repeat what the Krylov method
 * knows: the error is its residual, plus what freezing |u| left out, which is at most the last
 * error times beta |u| / (inertia rho). */
static bool is_surely_done(const sdg_solver *s)
{
    const iteration *now = &s->now;
    const real allowed = s->options.tolerance * now->size;
    const real inertia = s->model.inertia * s->model.rho.least;

    return !uses_saddle(s) && now->error < 1000 * allowed &&
           allowed > 100000 * ROUNDING * now->size &&
           2 * now->error * s->most_forchheimer <
               inertia * (allowed - now->krylov.residual / s->M.trust);
}

/* A first guess that is good enough still gets the step of steepest descent that measuring it has
 * all but paid for. Or its error would pass to the next guesses, magnified. */
static void polish_guess(sdg_solver *s)
{
    const sdg_krylov *krylov = &s->now.krylov;
    real *q = krylov->work + s->n, *z = q + s->n; /* as sdg_minres left it */

    if (s->activity != STEPPING || !krylov->definite ||
        s->now.error > s->options.tolerance * s->now.size)
        return;
    krylov->apply(s, z, q);
    axpy(s->n, krylov->initial * inverse_or_zero(dot(s->n, z, q)) * krylov->initial, z,
         krylov_solution(s));
    axpy(s->length, 1, velocity_update(s), s->u);
}

static sdg_status picard(sdg_solver *s)
{
    iteration *now = &s->now;

    if (!now->lifted && is_undriven(s)) { /* an error relative to u = 0 could never be met */
        clear_vector(s->u, s->length);
        return SDG_OK;
    }
    for (;;) {
        if (!now->krylov.started) {
            bool done = false;
            TRY(linearise(s));
            TRY(judge(s, &done));
            if (now->size < now->peak / 1000) { /* a far larger u has left its rounding behind */
                now->lifted = false;
                now->krylov.started = 0;
                now->error = 0;
                continue;
            }
            if (done && now->steps == 0)
                polish_guess(s);
            if (done)
                return SDG_OK;
            set_inner_tolerance(s);
        }
        TRY(solve_for_update(s));
        update(s);
        if (is_surely_done(s))
            return SDG_OK;
    }
}

/* ---- Steady problems and time steps --------------------------------------------------------- */

/* Samples the data at time t, for an equation with (inertia rho u, v) on its left. */
static sdg_status pose(sdg_solver *s, real t, real inertia)
{
    s->checked = s->checked && (inertia > 0) == (s->model.inertia > 0);
    s->t = t;
    s->model.inertia = inertia;
    TRY(sample_data(s));
    return check_unique(s);
}

PRIVATE sdg_status pose_steady(sdg_solver *s)
{
    TRY(pose(s, s->statistics.time, 0));
    return build_load(s, NULL);
}

/* The initial velocity is the u nearest to u_0 that conserves mass: the same problem with
 * (rho u, v) = (rho u_0, v) for its momentum equation. */
static sdg_status pose_projection(sdg_solver *s)
{
    forget_solution(s);
    s->t = s->statistics.time;
    TRY(sample_data(s));
    set_model_aside(s);
    return build_initial_load(s);
}

/* Finds a velocity that owes nothing to earlier steps. */
static sdg_status settle(sdg_solver *s, activity what, sdg_error *error)
{
    bool fresh = false;

    TRY(enter(s, what, error, &fresh));
    if (fresh)
        TRY(leave_on_failure(s, what == STARTING ? pose_projection(s) : pose_steady(s)));
    TRY(leave_on_failure(s, picard(s)));
    restart_history(s);
    leave(s);
    return SDG_OK;
}

sdg_status sdg_solve(sdg_solver *s, sdg_error *error)
{
    return settle(s, SOLVING, error);
}

sdg_status sdg_start(sdg_solver *s, sdg_error *error)
{
    return settle(s, STARTING, error);
}

/* With the last change D = u^n - u^(n-1), and this step omega times as long as the last,
 *
 *     backward Euler     u_t = (u - u^n) / dt                                              (4.5)
 *     BDF2               u_t = ((1 + 2 omega) (u - u^n) - omega^2 D) / ((1 + omega) dt)
 *
 * Equal steps give the paper's (3 u - 4 u^n + u^(n-1)) / (2 dt), and omega = 0 gives Euler. */
static sdg_status pose_step(sdg_solver *s, real t)
{
    const real dt = t - s->statistics.time, ratio = s->differences > 0 ? dt / s->dt : 0;
    const real omega = s->options.scheme == SDG_BDF2 ? ratio : 0;
    const real inertia = (1 + 2 * omega) / ((1 + omega) * dt);
    real *history = krylov_solution(s);

    TRY(pose(s, t, inertia));
    clear_vector(history, s->length);
    axpy(s->length, inertia, past_of(s, 0), history);
    if (omega > 0)
        axpy(s->length, omega * omega / ((1 + omega) * dt), past_of(s, 1), history);
    first_guess(s, ratio);
    return build_load(s, history);
}

sdg_status sdg_step(sdg_solver *s, sdg_real t, sdg_error *error)
{
    bool fresh = false;

    TRY(check_step(s, t, error));
    if (s->velocity != KNOWN && (s->activity == IDLE || s->activity == STARTING)) {
        TRY(sdg_start(s, error));
        TRY(s->options.budget > 0 ? spend(s, s->options.budget) : SDG_OK);
    }
    TRY(enter(s, STEPPING, error, &fresh));
    if (fresh)
        TRY(leave_on_failure(s, pose_step(s, t)));
    TRY(leave_on_failure(s, picard(s)));
    remember_step(s, t - s->statistics.time);
    s->statistics.time = t;
    s->statistics.steps++;
    leave(s);
    return SDG_OK;
}
