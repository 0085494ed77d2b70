/* One preconditioner with three settings:
 *
 *     M^-1 = smoother + P (P^T A P)^-1 P^T,     A = Z^T K Z
 *
 *     SDG_PATCHES    patch blocks      P of core/stream/coarse.c
 *     SDG_POINTS     the diagonal      the same
 *     SDG_FACTOR     none              P = I
 *
 * All are built in one sweep over the kites, from the kernel applied to unit vectors. The
 * saddle-point system's factor is built by the same sweep. */
#include "solve.h"

static bool has_patches(const preconditioner *M)
{
    return SDG_WITH_PATCHES && M->kind == SDG_PATCHES;
}

static bool is_saddle(const preconditioner *M)
{
    return SDG_WITH_SADDLE && M->saddle;
}

/* The unknowns that are factored, on one kite. */
static void list_factored(const void *context, int kite, element *e)
{
    const preconditioner *M = context;

    if (is_saddle(M))
        list_saddle(M->form, kite, e);
    else if (M->kind == SDG_FACTOR)
        list_fine(M->stream, kite, e);
    else
        list_coarse(M->stream, kite, e);
}

/* The factor's condition number grows like the square of the flatness, and would outgrow a float. */
static bool has_extreme_slivers(const kite_mesh *m)
{
    const real most_flatness = 1000;

    for (int slot = 0; slot < m->slots; slot++)
        if (flatness(m, slot) > most_flatness)
            return true;
    return false;
}

/* The kites in a leaf of the factor. Larger leaves have shorter lists, but more zeros. */
enum { COARSE_LEAF = SDG_SMALL ? 64 : 16 };

PRIVATE sdg_status plan_preconditioner(preconditioner *M, const stream_space *z,
                                       const sdg_options *options, bool symmetric, arena *pool)
{
    element_sum sum = {list_factored, M, z->mesh->kites, z->n, 0, 0, symmetric};

    M->form = z->form;
    M->stream = z;
    M->saddle = SDG_WITH_SADDLE && options->method == SDG_SADDLE;
    M->kind = SDG_WITH_PATCHES && options->preconditioner == SDG_AUTOMATIC
                  ? SDG_PATCHES
                  : options->preconditioner;
    M->kind = is_saddle(M) || z->all_coarse ? SDG_FACTOR : M->kind;
    bound_elements(z, &M->most_unknowns, &M->most_terms);
    sum.n = is_saddle(M) ? (int)M->form->length : z->n;
    sum.most_unknowns = M->most_unknowns;
    sum.leaf = M->kind != SDG_FACTOR ? COARSE_LEAF : degree_of(z->form) < 2 ? 4 : 2;
    TRY(factor_plan(&M->coarse, &sum, pool));
    M->coarse.precise = !SINGLE && has_extreme_slivers(z->mesh);
    return has_patches(M) ? plan_smoother(&M->smoother, z, pool) : SDG_OK;
}

/* The matrices of the kite that a refresh has reached. */
typedef struct {
    lanes *columns; /* [2 ROWS][ROWS]: K on each unit vector, for the kites of a batch */
    real *K;        /* [2 ROWS][2 ROWS]: one kite's, on its rows */
    element e;      /* and on its unknowns */
} kite_matrices;

static kite_matrices borrow_matrices(preconditioner *M, arena *scratch)
{
    const int rows = 2 * ROWS(degree_of(M->form));
    kite_matrices w;

    w.columns = BORROW(scratch, rows * rows / 2, lanes);
    w.K = BORROW(scratch, rows * rows, real);
    w.e = element_borrow(scratch, M->coarse.n, M->most_unknowns, M->most_terms, rows);
    factor_borrow(&M->coarse, &w.e, scratch);
    return w;
}

/* Takes M's own room, and returns the bytes of scratch that a refresh needs. */
PRIVATE size_t reserve_preconditioner(preconditioner *M, arena *pool)
{
    arena scratch = pool_over(NULL, 0);

    factor_reserve(&M->coarse, pool);
    M->drag_then = KEEP(pool, M->form->mesh->slots, rough_float);
    if (M->kind == SDG_POINTS)
        M->diagonal = KEEP(pool, M->stream->n, rough_real);
    if (has_patches(M))
        patches_reserve(&M->smoother.patches, pool);
    borrow_matrices(M, &scratch);
    return scratch.peak;
}

/* ---- Applying ------------------------------------------------------------------------------- */

/* z = P (P^T A P)^-1 P^T r */
PRIVATE void coarse_correction(const preconditioner *M, const real *r, real *z)
{
    coarse_restrict(M->stream, r, z);
    factor_solve(&M->coarse, z);
    if (M->kind != SDG_FACTOR)
        coarse_extend(M->stream, z);
}

/* z = M^-1 r */
PRIVATE void apply_preconditioner(const preconditioner *M, const real *r, real *z)
{
    /* Patches overlap, and so count for a little less than the coarse space. Iterations change by
     * under 5% between weights of 0.5 and 1. */
    const real patch_weight = (real)0.7;

    if (is_saddle(M))
        saddle_precondition(M->form, &M->coarse, r, z);
    else
        coarse_correction(M, r, z);
    if (has_patches(M))
        patches_apply(&M->smoother.patches, patch_weight, r, z);
    if (M->kind == SDG_POINTS)
        for (int i = 0; i < M->stream->n; i++)
            z[i] += from_rough(M->diagonal[i]) * r[i];
}

/* ---- Building ------------------------------------------------------------------------------- */

/* A curl has no divergence, so the stream function needs no columns for those rows. */
static bool is_probed(const preconditioner *M, int row)
{
    return is_saddle(M) || row < DIVERGENCE(degree_of(M->form)) || row >= HAT_A(degree_of(M->form));
}

static void probe_kernel(const preconditioner *M, int batch, lanes *columns)
{
    const int rows = ROWS(degree_of(M->form));
    lanes d[MAX_ROWS];

    clear(d, rows);
    for (int column = 0; column < 2 * rows; column++) {
        real *unit = d[column % rows].at + column / rows * KITES;
        if (!is_probed(M, column % rows))
            continue;
        EACH_KITE (l)
            unit[l] = 1;
        K_batch(M->form, batch, LINEARISED, d, columns + column * rows, NULL);
        if (is_saddle(M))
            saddle_augment(M->form, batch, d, columns + column * rows);
        EACH_KITE (l)
            unit[l] = 0;
    }
}

/* w->K = the kernel's matrix on a kite's rows. Kites must come in order. */
static void probe_kite(const preconditioner *M, const kite_matrices *w, int kite)
{
    const int rows = ROWS(degree_of(M->form));

    if (kite % KITES == 0)
        probe_kernel(M, kite / KITES, w->columns);
    for (int column = 0; column < 2 * rows; column++)
        for (int row = 0; row < rows && is_probed(M, column % rows); row++) {
            const real *pair = w->columns[column * rows + row].at + kite % KITES;
            w->K[2 * column * rows + row] = pair[0];
            w->K[(2 * column + 1) * rows + row] = pair[KITES];
        }
}

/* w->e = that matrix on the unknowns that `list` names. */
static void kite_element(const preconditioner *M, kite_matrices *w, element_lister list,
                         const void *context, int kite)
{
    element_clear(&w->e);
    list(context, kite, &w->e);
    element_matrix(&w->e, w->K, 2 * ROWS(degree_of(M->form)), sides_of(&M->coarse) == 1);
}

static void add_kite(preconditioner *M, kite_matrices *w, int kite)
{
    const element *e = &w->e;

    probe_kite(M, w, kite);
    if (M->kind != SDG_FACTOR)
        kite_element(M, w, list_fine, M->stream, kite);
    if (has_patches(M))
        add_to_smoother(&M->smoother, M->form->mesh, kite, e);
    for (int i = 0; M->kind == SDG_POINTS && i < e->count; i++) {
        rough_real *sum = &M->diagonal[e->unknown[i]];
        *sum = to_rough(from_rough(*sum) + e->A[i * e->count + i]);
    }
    kite_element(M, w, list_factored, M, kite);
    for (int i = 0; i < e->count; i++)
        e->A[i * e->count + i] *= 1 + M->shift;
    factor_add(&M->coarse, kite, e);
}

/* About the size of A's largest entries. */
static real largest_resistance(const forms *form)
{
    real most = 0;

    for (int batch = 0; batch < form->mesh->batches; batch++) {
        const lanes R = resistances(form, batch);
        most = MAX(most, sum_of_lanes(&R));
    }
    return most;
}

static void begin_refresh(preconditioner *M)
{
    M->built_for = NULL;
    factor_begin(&M->coarse);
    if (has_patches(M))
        patches_begin(&M->smoother.patches, largest_resistance(M->form));
    if (M->kind == SDG_POINTS)
        memset(M->diagonal, 0, (size_t)M->stream->n * sizeof *M->diagonal);
}

static void add_batch(preconditioner *M, kite_matrices *w, int batch)
{
    record_drag(M, batch);
    for (int kite = batch * KITES; kite < MIN((batch + 1) * KITES, M->form->mesh->kites); kite++)
        add_kite(M, w, kite);
}

static void end_refresh(preconditioner *M)
{
    if (has_patches(M))
        patches_invert(&M->smoother.patches);
    for (int i = 0; M->kind == SDG_POINTS && i < M->stream->n; i++)
        M->diagonal[i] = M->stream->role[i] & SMOOTHED
                             ? to_rough(inverse_or_zero(from_rough(M->diagonal[i])))
                             : 0;

    M->drift = 1;
    M->waste = 0;
    M->refreshes++;
}

/* A raised diagonal makes the slowest eddies look stiff, and so their error small. Drive those
 * eddies, and compare their true energy with what M takes it for. */
static real measure_trust(const preconditioner *M, arena scratch)
{
    const stream_space *z = M->stream;
    real *r = KEEP(&scratch, 2 * z->n, real), *x = r + z->n;

    clear_vector(r, (size_t)z->n);
    for (int i = z->corners; i < z->cuts + z->cut_count; i++)
        r[i] = 1;
    coarse_correction(M, r, x);

    const real believed = dot((size_t)z->n, r, x);
    stream_apply(M->stream, x, r);
    return believed > 0 ? SQRT(MIN(ABS(dot((size_t)z->n, r, x)) / believed, 1)) : 1;
}

static sdg_status sweep(preconditioner *M, arena scratch, work_budget *budget, sdg_error *error)
{
    kite_matrices w = borrow_matrices(M, &scratch);

    for (; M->progress < REFRESH_COST; M->progress++) {
        TRY(spend(budget, 1, error));
        if (M->progress == 0)
            begin_refresh(M);
        for (int batch = start_of_part(M->form->mesh->batches, REFRESH_HALVINGS, M->progress);
             batch < start_of_part(M->form->mesh->batches, REFRESH_HALVINGS, M->progress + 1);
             batch++)
            add_batch(M, &w, batch);
    }
    M->progress = 0;
    return SDG_OK;
}

/* Builds M for the frozen drag, or goes on building it.
 *
 * Where something stiff floats in something soft, at a contrast of 1e12 say, pivots can be lost in
 * rounding and leave a useless factor. It is then built again with its diagonal a little raised.
 * A small build does not try, and a solve that then fails blames the precision. */
PRIVATE sdg_status refresh(preconditioner *M, arena scratch, work_budget *budget, sdg_error *error)
{
    const real first_shift = 16 * ROUNDING, last_shift = 1000 * ROUNDING;
    const real least_trust = (real)1e-5; /* below this the estimate of the error is worthless */

    if (M->progress == 0)
        TRY(check_thinness(M->form, error));
    TRY(sweep(M, scratch, budget, error));
    while (!SDG_SMALL && M->coarse.lost > 0 && M->shift < last_shift) {
        M->shift = M->shift > 0 ? 8 * M->shift : first_shift;
        TRY(sweep(M, scratch, budget, error));
    }
    end_refresh(M);
    M->trust = !SDG_SMALL && M->shift > 0 && !is_saddle(M) ? measure_trust(M, scratch) : 1;
    M->shift = 0;
    if (!(M->trust > least_trust))
        return beyond_precision(error);
    M->built_for = M->form->model;
    M->edition = M->built_for->edition;
    return SDG_OK;
}

PRIVATE void abandon_refresh(preconditioner *M)
{
    M->progress = 0;
    M->shift = 0;
}
