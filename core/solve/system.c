/* The linear system that leads from a residual r to an update of u. There are two methods, and
 * Picard's loop sees no difference between them.
 *
 *     SDG_STREAM     Z^T K Z y = Z^T r;               the update is Z y
 *     SDG_SADDLE     saddle.c, with r - b_h^*(p);     it is y's velocity, lifted to conserve mass
 *
 * With convection the system is not symmetric, and nor is M. GMRES then runs on M^-1 times it.
 *
 * The scratch holds y, then the Krylov vectors. The first of those is the right side; between
 * solves, their room holds whole vectors of (u, uhat). */
#include "solve.h"

size_t sdg_krylov_work(sdg_krylov_method method, size_t n, int restart)
{
    const size_t m = (size_t)restart + 1;

    if (method == SDG_MINRES)
        return 6 * n;
    return n > SIZE_MAX / 4 / m ? SIZE_MAX / 2 : 2 * m * n + m * (m + 5);
}

PRIVATE real *krylov_solution(const sdg_solver *s)
{
    return (real *)(void *)s->scratch;
}

static real *right_side(const sdg_solver *s)
{
    return krylov_solution(s) + s->n;
}

static int restart_of(const sdg_solver *s)
{
    return allows_convection(s) ? MIN(s->options.restart, MOST_VECTORS) : s->options.restart;
}

/* With convection: the length of GMRES's vectors and small matrices. One more vector follows. */
static size_t plain_gmres_work(const sdg_solver *s)
{
    const size_t m = (size_t)restart_of(s) + 1;
    return m * s->n + LANES * (size_t)groups_for((int)(m * (m + 5)));
}

static bool is_definite(const sdg_solver *s) /* MINRES can take its shorter form */
{
    return (!SDG_WITH_GMRES || s->options.krylov == SDG_MINRES) && !uses_saddle(s) &&
           !allows_convection(s);
}

/* Two vectors that can each hold (u, uhat) or y. The first lies on the right side, as does the room
 * that a lifting borrows. */
typedef struct {
    real *r, *change;
    arena lifting;
} spare_room;

static size_t spare_length(const sdg_solver *s)
{
    arena lifting = pool_over(NULL, 0);

    lifting_scratch(&s->stream, &lifting);
    return MAX(MAX(s->form.length, s->n), LANES * (pool_need(&lifting) / sizeof(lanes) + 1));
}

static spare_room spare_in(const sdg_solver *s)
{
    real *r = right_side(s);
    const spare_room spare = {r, r + spare_length(s), pool_over(r, spare_length(s) * sizeof *r)};
    return spare;
}

PRIVATE size_t solve_scratch(const sdg_solver *s)
{
    arena krylov = pool_over(NULL, 0), spare = krylov;

    KEEP(&spare, s->n + 2 * spare_length(s), real);
    KEEP(&krylov, s->n, real);
    if (allows_convection(s))
        KEEP(&krylov, plain_gmres_work(s) + s->n, real);
    else if (is_definite(s))
        KEEP(&krylov, DEFINITE_WORK * s->n, real);
    else
        KEEP(&krylov, sdg_krylov_work(s->options.krylov, s->n, s->options.restart), real);
    return MAX(krylov.peak, spare.peak);
}

/* b = the system's right side for the residual r. */
PRIVATE void reduce(const sdg_solver *s, const real *r, real *b)
{
    if (uses_saddle(s)) {
        memcpy(b, r, s->form.length * sizeof *b);
        clear_vector(b + s->form.length, s->n - s->form.length);
    } else {
        stream_Zt(&s->stream, r, b);
    }
}

PRIVATE void apply_system(const sdg_solver *s, const real *x, real *y)
{
    if (uses_saddle(s))
        saddle_apply(&s->form, x, y);
    else
        stream_apply(&s->stream, x, y);
}

/* GMRES without a preconditioner of its own measures vectors by their plain length. So that units
 * play no part in that, the saddle-point system's unknown is then D^-1 p, which is a flux like the rest. */
static bool has_scaled_pressure(const sdg_solver *s)
{
    return uses_saddle(s) && allows_convection(s);
}

/* The Krylov method's operator. */
static void apply_for_krylov(void *solver, const real *x, real *y)
{
    const sdg_solver *s = solver;
    real *product = allows_convection(s) ? right_side(s) + plain_gmres_work(s) : y;

    if (has_scaled_pressure(s)) {
        copy_vector(product, x, s->n);
        saddle_weigh(&s->form, product + s->form.length);
        apply_system(s, product, y);
        factor_solve(&s->M.coarse, y);
        return;
    }
    apply_system(s, x, product);
    if (allows_convection(s))
        apply_preconditioner(&s->M, product, y);
}

static void precondition_system(void *solver, const real *r, real *z)
{
    apply_preconditioner(&((const sdg_solver *)solver)->M, r, z);
}

/* Runs the Krylov method up to `limit` iterations. */
PRIVATE sdg_status run_krylov(sdg_solver *s, int limit)
{
    sdg_krylov *krylov = &s->now.krylov;

    krylov->limit = limit;
    if (SDG_WITH_GMRES && (s->options.krylov == SDG_GMRES || allows_convection(s)))
        return sdg_gmres(krylov, krylov->work, krylov_solution(s));
    return (uses_saddle(s) ? sdg_minres : minres_definite)(krylov, krylov->work,
                                                           krylov_solution(s));
}

/* b = the right side for the residual of u; returns the energies of u. */
PRIVATE energy system_residual(const sdg_solver *s, real *b)
{
    real *r = spare_in(s).change;
    const energy sum = residual(&s->form, s->data.load, s->u, r);

    if (uses_saddle(s))
        add_gradient(&s->form, -1, s->multiplier, r);
    reduce(s, r, b);
    return sum;
}

/* The energy norm of the update that the right side b calls for, as far as M knows it. Leaves
 * M^-1 b as the Krylov method's solution. */
static real size_of_correction(const sdg_solver *s, const real *b)
{
    real *y = krylov_solution(s), *delta = spare_in(s).change;

    apply_preconditioner(&s->M, b, y);
    if (!allows_convection(s))
        return SQRT(ABS(dot(s->n, b, y)));
    if (!uses_saddle(s))
        stream_Z(&s->stream, y, delta);

    const energy sum = energy_of(&s->form, uses_saddle(s) ? y : delta);
    return SQRT(ABS(sum.viscous + sum.drag));
}

PRIVATE void form_residual(sdg_solver *s)
{
    s->now.energy = system_residual(s, right_side(s));
    note_forchheimer(&s->form, s->now.energy.most_forchheimer);
}

/* Starts the Krylov method on the residual that was just formed. Returns an estimate of the energy
 * norm of u's error. */
PRIVATE real pose_linear_system(sdg_solver *s)
{
    sdg_krylov *krylov = &s->now.krylov;
    real error = 0;

    memset(krylov, 0, sizeof *krylov);
    krylov->n = s->n;
    krylov->apply = apply_for_krylov;
    krylov->precondition = allows_convection(s) ? NULL : precondition_system;
    krylov->context = s;
    krylov->restart = restart_of(s);
    krylov->definite = is_definite(s);
    krylov->work = right_side(s);
    if (allows_convection(s)) {
        error = size_of_correction(s, right_side(s));
        copy_vector(right_side(s), krylov_solution(s), s->n);
    }
    run_krylov(s, 0);
    return (allows_convection(s) ? error : krylov->initial) / s->M.trust;
}

/* The update of u that a solution y of the system stands for. It conserves mass exactly. */
PRIVATE const real *velocity_update(const sdg_solver *s, const real *y)
{
    const spare_room spare = spare_in(s);

    if (uses_saddle(s)) {
        lifting(&s->stream, y, false, spare.change, spare.lifting);
        axpy(s->form.length, 1, y, spare.change);
        copy_vector(spare.r, y + s->form.length, s->n - s->form.length);
        if (has_scaled_pressure(s))
            saddle_weigh(&s->form, spare.r);
        axpy(s->n - s->form.length, 1, spare.r, s->multiplier);
    } else {
        stream_Z(&s->stream, y, spare.change);
    }
    return spare.change;
}

/* Adds to a lifting the coarse flow that best spreads it out. If u was far from the truth, so is
 * the drag frozen there, and the load is left for a step with a line search. */
static void smooth_lifting(const sdg_solver *s, const spare_room *spare, bool far)
{
    if (far && s->form.model->nonlinear) {
        clear_vector(spare->r, s->form.length);
        subtract_K(&s->form, LINEARISED | BOUNDARY_DATA, s->u, spare->r);
    } else {
        residual(&s->form, s->data.load, s->u, spare->r);
    }
    subtract_K(&s->form, LINEARISED, spare->change, spare->r);
    stream_Zt(&s->stream, spare->r, krylov_solution(s));
    copy_vector(right_side(s), krylov_solution(s), s->n);
    coarse_correction(&s->M, right_side(s), krylov_solution(s));
    stream_Z(&s->stream, krylov_solution(s), spare->r);
    axpy(s->form.length, 1, spare->r, spare->change);
}

/* Makes u conserve mass with the present data; returns true if that took more than rounding. Such
 * a lifting, all along a tree, is far too rough a start as it is. */
PRIVATE bool meet_constraints(const sdg_solver *s)
{
    const spare_room spare = spare_in(s);
    real *lift = spare.change;

    lifting(&s->stream, s->u, true, lift, spare.lifting);

    const real change = SQRT(dot(s->form.length, lift, lift)),
               size = SQRT(dot(s->form.length, s->u, s->u));
    const bool rough = change > 1000 * ROUNDING * size;

    if (rough && !uses_saddle(s)) {
        smooth_lifting(s, &spare, change > size);
        axpy(s->form.length, 1, lift, s->u);
        lifting(&s->stream, s->u, true, lift, spare.lifting); /* what that sum lost to rounding */
    }
    axpy(s->form.length, 1, lift, s->u);
    return rough;
}

/* How large the error estimate would be for a residual of rounding alone. The last places of u, of
 * the load and of the sums of Z^T are perturbed at random, and the effect measured as a residual. */
PRIVATE real rounding_noise(sdg_solver *s)
{
    const stream_space *z = &s->stream;
    const spare_room spare = spare_in(s);
    real *r = spare.r, *b = right_side(s), *sums = krylov_solution(s);
    uint32_t seed = 1;

    residual(&s->form, s->data.load, s->u, r);
    clear_vector(sums, s->n);
    for (int slot = 0; !uses_saddle(s) && slot < s->mesh.slots; slot++) {
        const real last_place =
            ROUNDING * r[u_entry(degree_of(&s->form), slot, FLUX_E(degree_of(&s->form)))];
        add_to_corner(z, slot, random_real(&seed) * last_place, sums);
        sums[centre_unknown(&s->stream, slot)] += random_real(&seed) * last_place;
    }
    for (size_t i = 0; i < s->form.length; i++) {
        r[i] = ROUNDING * random_real(&seed) * (ABS(s->data.load[i]) + ABS(r[i]));
        spare.change[i] = 4 * ROUNDING * random_real(&seed) * s->u[i];
    }
    subtract_K(&s->form, LINEARISED, spare.change, r);
    reduce(s, r, spare.change);
    copy_vector(b, spare.change, s->n);
    axpy(s->n, 1, sums, b);
    return size_of_correction(s, b) / s->M.trust;
}
