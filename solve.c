/* From the inside out: MINRES and GMRES, Picard's loop round them, and the time step round that.
 *
 * Any of these can stop between iterations with SDG_BUSY and go on in a later call, so their state
 * is in structs, not in local variables. */
#include "core/solve/solve.h"

/* ---- What the two Krylov methods share ------------------------------------------------------ */

static bool is_usable(const sdg_krylov *krylov, const real *b, const real *x)
{
    return krylov && krylov->apply && krylov->work && x && (b || krylov->started);
}

/* Sets z = M^-1 r, and returns the norm sqrt(r . z) in which both methods minimise the residual.
 * It is NaN if M is not positive. */
static real precondition(const sdg_krylov *krylov, const real *r, real *z)
{
    if (krylov->precondition)
        krylov->precondition(krylov->context, r, z);
    else if (z != r)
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
 * serves any symmetric A, as the saddle-point system needs. The stream function's A is positive
 * definite, and there the second gives the same x in less memory. */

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
 * with the weights 1 / gamma_j^2, where gamma_j = |r_j|. `lead` is the latest iterate less x.
 * A small build saves that vector too, and takes the latest iterate itself. */
static void definite_step(sdg_krylov *krylov, real *x)
{
    const size_t n = krylov->n;
    /* NOLINTNEXTLINE(clang-analyzer-deadcode.DeadStores): a small build has no lead */
    real *r = krylov->work, *q = r + n, *p = q + n, *lead = p + n;
    const real gamma = krylov->state[GAMMA];

    krylov->apply(krylov->context, p, q);

    const real step = gamma / dot(n, p, q) * gamma;
    axpy(n, -step, q, r);

    const real gamma_new = precondition(krylov, r, q), fall = gamma_new / gamma;
    /* NOLINTNEXTLINE(clang-analyzer-deadcode.DeadStores): a small build has no weights */
    const real ratio = gamma_new / krylov->residual,
               weight = SDG_SMALL ? 1 : 1 / (1 + ratio * ratio);
    IN_PARALLEL(n >= SHORT_VECTOR)
    for (size_t i = 0; i < n; i++) {
        const real ahead = SDG_SMALL ? step * p[i] : lead[i] + step * p[i];
        x[i] += weight * ahead;
        if (!SDG_SMALL)
            lead[i] = (1 - weight) * ahead;
        p[i] = q[i] + fall * fall * p[i];
    }
    krylov->state[GAMMA] = gamma_new;
    krylov->residual = gamma_new * SQRT(weight);
}

static sdg_status minres(sdg_krylov *krylov, void (*step)(sdg_krylov *, real *), const real *b,
                         real *x)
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
            clear_vector(krylov->work + 3 * n, krylov->definite ? (DEFINITE_WORK - 3) * n : 3 * n);
        }
        step(krylov, x);
    }
    return status;
}

PRIVATE sdg_status minres_definite(sdg_krylov *krylov, const real *b, real *x)
{
    return minres(krylov, definite_step, b, x);
}

sdg_status sdg_minres(sdg_krylov *krylov, const sdg_real *b, sdg_real *x)
{
    if (!is_usable(krylov, b, x))
        return SDG_BAD_INPUT;
    return minres(krylov, krylov->definite ? definite_step : minres_step, b, x);
}

/* ---- GMRES ---------------------------------------------------------------------------------- */

/* Arnoldi's vectors V are orthonormal in the inner product of M^-1, and Z = M^-1 V; without a
 * preconditioner the two are one array. Rotations turn the Hessenberg matrix of A Z = V H into R,
 * and the residual's coordinates into g. */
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
    real *Z = krylov->work + (krylov->precondition ? m * n : 0), *R = Z + m * n, *c = R + m * m;
    const arnoldi a = {krylov->work, Z, R, c, c + m, c + 2 * m, c + 3 * m, c + 4 * m, n, m};
    return a;
}

static void normalise(const arnoldi *a, size_t j, real norm)
{
    const real scale = inverse_or_zero(norm);

    for (size_t i = j * a->n; i < (j + 1) * a->n; i++) {
        const real z = scale * a->Z[i];
        a->V[i] *= scale;
        a->Z[i] = z;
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
    if (!is_usable(krylov, b, x) || krylov->restart < 1)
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

/* ---- Picard's iteration ------------------------------------------------------------------------
 *
 * The paper freezes |u| at the last iterate and solves for the next. Written for the update, that is
 *
 *     r = load - K(u),     K_frozen delta = r,     u += theta delta.
 *
 * The linear solve may be rough, because the next residual is exact. core/solve/stopping.c decides
 * how rough, and when u is good enough. */

/* Brings the frozen drag and the preconditioner up to date with u. */
static sdg_status linearise(sdg_solver *s, work_budget *budget)
{
    const bool newton =
        SDG_WITH_TENSORS && (s->options.nonlinear == SDG_NEWTON || has_convection(s));
    const bool may_lag = s->task == STEPPING && s->options.line_search && !newton;

    if (s->now.moved && !(may_lag && frozen_drag_serves(&s->form))) {
        TRY(spend(budget, 2, s->error));
        freeze_drag(&s->form, s->u, newton);
        measure_drift(&s->M);
        if (has_convection(s))
            choose_linearisation(s);
    }
    s->now.moved = false;
    return is_stale(&s->M) ? refresh(&s->M, scratch_of(s), budget, s->error) : SDG_OK;
}

/* Linearises at a u that conserves mass. Every update then keeps it so. */
PRIVATE sdg_status freeze(sdg_solver *s)
{
    iteration *now = &s->now;

    if (!now->conserves) {
        TRY(linearise(s, &s->budget));
        TRY(spend(&s->budget, 2, s->error));
        now->moved = meet_constraints(s) && s->form.model->nonlinear;
        now->conserves = true;
        now->peak = 0;
    }
    TRY(linearise(s, &s->budget));
    return spend(&s->budget, 2, s->error); /* for the residual that follows */
}

static sdg_status solve_for_update(sdg_solver *s)
{
    iteration *now = &s->now;
    sdg_status status = SDG_BUSY;

    if (now->solved)
        return SDG_OK;
    while (status == SDG_BUSY && !is_cut_short(s)) {
        if (now->iterations >= s->options.max_linear)
            return not_converged(s, "it reached the limit of", now->iterations,
                                 "linear iterations");
        TRY(spend(&s->budget, 1, s->error));
        status = run_krylov(s, now->krylov.iterations + 1);
        TRY(count_iteration(s));
    }
    count_waste(&s->M, now->krylov.iterations);
    if (status == SDG_NOT_CONVERGED)
        return not_converged(s, "it broke down after", now->iterations, "linear iterations");
    now->solved = true;
    return SDG_OK;
}

static sdg_status update(sdg_solver *s)
{
    TRY(spend(&s->budget, 2, s->error)); /* for the line search */

    const real *delta = velocity_update(s, krylov_solution(s));

    axpy(s->form.length, step_length(s, delta), delta, s->u);
    s->now.moved = s->form.model->nonlinear;
    s->now.krylov.started = 0;
    s->now.solved = false;
    s->now.steps++;
    s->statistics.nonlinear_iterations++;
    return SDG_OK;
}

/* Forms the residual at u, and sets *done if it is small enough. */
static sdg_status examine(sdg_solver *s, bool *done)
{
    if (!s->now.formed) {
        TRY(freeze(s));
        form_residual(s);
        s->now.formed = true;
    }
    TRY(spend(&s->budget, 1, s->error));
    s->now.formed = false;
    return test_convergence(s, done);
}

/* A call that ran out of budget in the middle of a linear solve comes back to it directly. */
static sdg_status picard(sdg_solver *s)
{
    for (bool done = false; !done; done = is_surely_done(s)) {
        while (!s->now.krylov.started) {
            TRY(examine(s, &done));
            if (done)
                return SDG_OK;
        }
        TRY(solve_for_update(s));
        TRY(update(s));
    }
    return SDG_OK;
}

/* Builds the load, or goes on building it. The caller's fields can be slow, so it comes in parts. */
static sdg_status build_load(sdg_solver *s)
{
    enum { HALVINGS = 3 };
    const int batches = s->mesh.batches;
    const real *earlier = s->task == STEPPING ? krylov_solution(s) : NULL;
    iteration *now = &s->now;

    if (!now->loading) {
        clear_vector(s->data.load, s->form.length);
        now->loaded = 0;
    }
    report_to(&s->data, s->error);
    for (now->loading = true; now->loaded < 1 << HALVINGS; now->loaded++) {
        if (s->task != IDLE)
            TRY(spend(&s->budget, 1, s->error));
        for (int batch = start_of_part(batches, HALVINGS, now->loaded);
             batch < start_of_part(batches, HALVINGS, now->loaded + 1); batch++)
            TRY(s->task == STARTING ? add_initial_load(&s->data, batch)
                                    : add_load(&s->data, batch, earlier));
    }
    now->loading = false;
    return SDG_OK;
}

/* If nothing drives the flow then u = 0, and an error relative to that could never be met. */
PRIVATE sdg_status find_velocity(sdg_solver *s)
{
    if (s->now.loading)
        TRY(build_load(s));
    if (s->now.conserves || !is_undriven(&s->data))
        return picard(s);
    clear_vector(s->u, s->form.length);
    return s->task == STARTING ? SDG_OK : linearise(s, &s->budget);
}

/* ---- Steady problems and time steps --------------------------------------------------------- */

/* Samples the data at time t, for an equation with (inertia rho u, v) on its left. */
static sdg_status pose(sdg_solver *s, real t, real inertia)
{
    set_inertia(&s->data, inertia);
    TRY(sample_data(&s->data, t, s->error));
    use_equation(s);
    return check_uniqueness(&s->data, scratch_of(s));
}

PRIVATE sdg_status pose_steady(sdg_solver *s)
{
    s->now.loading = false;
    TRY(pose(s, s->statistics.time, 0));
    return build_load(s);
}

/* The initial velocity is the u nearest to u_0 that conserves mass: the same problem with
 * (rho u, v) = (rho u_0, v) for its momentum equation. */
static sdg_status pose_projection(sdg_solver *s)
{
    forget_solution(s);
    TRY(sample_data(&s->data, s->statistics.time, s->error));
    use_model(&s->form, mass_model(&s->data), NULL, NULL);
    return build_load(s);
}

/* Finds a velocity that owes nothing to earlier steps. */
static sdg_status settle(sdg_solver *s, task what, sdg_error *error)
{
    bool fresh = false;

    REQUIRE(s, error);
    TRY(enter(s, what, error, &fresh));
    if (fresh)
        TRY(leave_on_failure(s, what == STARTING ? pose_projection(s) : pose_steady(s)));
    TRY(leave_on_failure(s, find_velocity(s)));
    finish(s);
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

/* Freezes the steady problem at the present u, for a caller who solves it by other means. */
PRIVATE sdg_status linearise_steady(sdg_solver *s, sdg_error *error)
{
    const bool same_equation =
        s->standing == SOLUTION && s->data.model.inertia == 0 && s->data.sampled;
    work_budget unlimited = {0, 0};

    s->error = error;
    s->edition++;
    s->standing = s->standing == NO_SOLUTION ? NO_SOLUTION : RELINEARISED;
    TRY(pose_steady(s));
    s->standing = same_equation ? SOLUTION : s->standing;
    s->now.steps = 0;
    s->now.moved = true;
    expire(&s->M);
    return linearise(s, &unlimited);
}

/* With the last change D = u^n - u^(n-1), and this step omega times as long as the last,
 *
 *     backward Euler     u_t = (u - u^n) / dt                                              (4.5)
 *     BDF2               u_t = ((1 + 2 omega) (u - u^n) - omega^2 D) / ((1 + omega) dt)
 *
 * Equal steps give the paper's (3 u - 4 u^n + u^(n-1)) / (2 dt), and omega = 0 gives Euler. */
PRIVATE sdg_status pose_step(sdg_solver *s, real t)
{
    const real dt = t - s->statistics.time, ratio = step_ratio(&s->past, dt);
    const real omega = s->options.scheme == SDG_BDF2 ? ratio : 0;
    const real inertia = (1 + 2 * omega) / ((1 + omega) * dt);
    real *known = krylov_solution(s);

    TRY(pose(s, t, inertia));
    clear_vector(known, s->form.length);
    axpy(s->form.length, inertia, past_of(&s->past, 0), known);
    if (omega > 0)
        axpy(s->form.length, omega * omega / ((1 + omega) * dt), past_of(&s->past, 1), known);
    first_guess(&s->past, ratio, s->u);
    return build_load(s);
}

/* Finds the velocity at time t, but does not yet make it the last step. */
PRIVATE sdg_status attempt_step(sdg_solver *s, real t, sdg_error *error)
{
    const bool starts = s->standing == NO_SOLUTION && (s->task == IDLE || s->task == STARTING);
    bool fresh = false;

    TRY(check_step(s, t, error));
    if (starts)
        TRY(sdg_start(s, error));
    TRY(enter(s, STEPPING, error, &fresh));
    if (starts)
        s->budget.spent = s->budget.limit; /* that was a call's worth of work */
    if (fresh)
        TRY(leave_on_failure(s, pose_step(s, t)));
    return leave_on_failure(s, find_velocity(s));
}

sdg_status sdg_step(sdg_solver *s, sdg_real t, sdg_error *error)
{
    REQUIRE(s, error);
    TRY(attempt_step(s, t, error));
    finish(s);
    return SDG_OK;
}
