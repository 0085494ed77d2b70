/* One preconditioner with three settings:
 *
 *     M^-1 = smoother + P (P^T A P)^-1 P^T,     A = Z^T K Z
 *
 *     SDG_PATCHES    patch blocks      P of core/coarse.c
 *     SDG_POINTS     the diagonal      the same
 *     SDG_FACTOR     none              P = I
 *
 * All are built in one sweep over the kites, from the kernel applied to unit vectors. They may be
 * stale: the Krylov method always sees the true operator. */
#include "internal.h"

enum { SLICES = 32 }; /* a refresh costs about this many iterations, and can pause as often */

static bool has_patches(const sdg_solver *s)
{
    return SDG_WITH_PATCHES && !uses_saddle(s) && s->options.preconditioner == SDG_PATCHES;
}

static bool has_points(const sdg_solver *s)
{
    return !uses_saddle(s) && s->options.preconditioner == SDG_POINTS;
}

static bool is_exact(const sdg_solver *s)
{
    return !has_patches(s) && !has_points(s);
}

static element_lister factored_space(const sdg_solver *s)
{
    return uses_saddle(s) ? list_saddle : is_exact(s) ? list_fine : list_coarse;
}

PRIVATE sdg_status preconditioner_plan(sdg_solver *s, arena *pool)
{
    const int n = uses_saddle(s) ? (int)s->length : s->stream.n;
    const int leaf = !is_exact(s) ? 16 : s->k < 2 ? 4 : 2;

    bound_elements(s);
    TRY(cholesky_plan(&s->M.coarse, s, factored_space(s), n, s->M.most_unknowns, leaf, pool));
    return has_patches(s) ? patches_plan(s, pool) : SDG_OK;
}

PRIVATE workshop borrow_workshop(sdg_solver *s, arena *scratch)
{
    const int rows = 2 * ROWS(s->k);
    workshop w;

    w.columns = BORROW(scratch, rows * rows / 2, lanes);
    w.K = BORROW(scratch, rows * rows, real);
    w.e = element_borrow(scratch, s->M.coarse.n, s->M.most_unknowns, s->M.most_terms, rows);
    cholesky_borrow(&s->M.coarse, &w.e, scratch);
    return w;
}

PRIVATE void preconditioner_reserve(sdg_solver *s, arena *pool, arena *scratch)
{
    preconditioner *M = &s->M;

    M->coarse.L = KEEP(pool, M->coarse.entries, short_lanes);
    M->coarse.work = KEEP(pool, panels_for(M->coarse.widest), lanes);
    M->drag_then = KEEP(pool, s->mesh.slots, float);
    if (has_points(s))
        M->diagonal = KEEP(pool, s->stream.n, real);
    if (has_patches(s)) {
        M->patches.block = KEEP(pool, M->patches.offset[2 * M->patches.groups + 1], short_lanes);
        M->patches.work = KEEP(pool, 2 * M->patches.widest, lanes);
    }
    borrow_workshop(s, scratch);
}

/* ---- Applying ------------------------------------------------------------------------------- */

/* z = P (P^T A P)^-1 P^T r */
PRIVATE void coarse_correction(const sdg_solver *s, const real *r, real *z)
{
    coarse_restrict(s, r, z);
    cholesky_solve(&s->M.coarse, z);
    if (interpolates(s))
        coarse_extend(s, z);
}

/* z = M^-1 r */
PRIVATE void stream_precondition(void *solver, const real *r, real *z)
{
    const sdg_solver *s = solver;

    coarse_correction(s, r, z);
    if (has_patches(s))
        patches_apply(s, r, z);
    if (has_points(s))
        for (int i = 0; i < s->stream.n; i++)
            z[i] += s->M.diagonal[i] * r[i];
}

/* ---- When to build -------------------------------------------------------------------------- */

/* The drag as the slowest eddy feels it, beside its viscosity; a square root fits a float. */
static lanes felt_drag(const sdg_solver *s, int batch)
{
    const real *box = s->mesh.box, eddy = 40 / ((box[1] - box[0]) * (box[3] - box[2]));
    const lanes *eps = value_of(&s->model.eps, batch, 0, 0);
    lanes felt = mean_drag(s, batch);

    EACH_LANE (l)
        felt.at[l] = SQRT(felt.at[l] + eddy * eps->at[l]);
    return felt;
}

/* The largest factor by which the drag has changed since the last refresh. */
PRIVATE void measure_drift(sdg_solver *s)
{
    lanes most = {{0}};

    for (int batch = 0; s->M.valid && batch < s->mesh.batches; batch++) {
        const lanes felt = felt_drag(s, batch);
        const float *then = s->M.drag_then + batch * LANES;
        EACH_LANE (l) {
            const real high = MAX(felt.at[l], (real)then[l]), low = MIN(felt.at[l], (real)then[l]);
            const real ratio = high * inverse_or_zero(MAX(low, high / 1000));
            most.at[l] = MAX(most.at[l], ratio);
        }
    }
    s->M.drift = largest_of_lanes(&most);
    s->M.drift = MAX(s->M.drift * s->M.drift, 1);
}

/* Books the iterations that a fresh preconditioner would have saved. */
PRIVATE void count_waste(sdg_solver *s, int iterations)
{
    if (is_exact(s) && !uses_saddle(s) && s->M.drift > (real)1.01)
        s->M.waste += (real)(iterations - 1);
    else
        s->M.waste += (real)iterations * (1 - 1 / SQRT(s->M.drift)) / 2;
}

/* ---- Building ------------------------------------------------------------------------------- */

static void probe_kernel(const sdg_solver *s, int batch, lanes *columns)
{
    const int rows = ROWS(s->k);
    lanes d[MAX_ROWS];

    clear(d, rows);
    for (int column = 0; column < 2 * rows; column++) {
        real *unit = d[column % rows].at + column / rows * KITES;
        EACH_KITE (l)
            unit[l] = 1;
        K_batch(s, batch, LINEARISED, d, columns + column * rows, NULL);
        if (uses_saddle(s))
            saddle_augment(s, batch, d, columns + column * rows);
        EACH_KITE (l)
            unit[l] = 0;
    }
}

/* w->K = the kernel's matrix on a kite's rows. Kites must come in order. */
PRIVATE void probe_kite(const sdg_solver *s, const workshop *w, int kite)
{
    const int rows = ROWS(s->k);

    if (kite % KITES == 0)
        probe_kernel(s, kite / KITES, w->columns);
    for (int column = 0; column < 2 * rows; column++)
        for (int row = 0; row < rows; row++) {
            const real *pair = w->columns[column * rows + row].at + kite % KITES;
            w->K[2 * column * rows + row] = pair[0];
            w->K[(2 * column + 1) * rows + row] = pair[KITES];
        }
}

/* w->e = that matrix on the unknowns that `list` names. */
PRIVATE void kite_element(const sdg_solver *s, workshop *w, element_lister list, int kite)
{
    element_clear(&w->e);
    list(s, kite, &w->e);
    element_matrix(&w->e, w->K, 2 * ROWS(s->k));
}

static void add_kite(sdg_solver *s, workshop *w, int kite)
{
    const element *e = &w->e;

    probe_kite(s, w, kite);
    if (!is_exact(s))
        kite_element(s, w, list_fine, kite);
    if (has_patches(s))
        patches_add(s, kite, e);
    for (int i = 0; has_points(s) && i < e->count; i++)
        s->M.diagonal[e->unknown[i]] += e->A[i * e->count + i];
    kite_element(s, w, factored_space(s), kite);
    for (int i = 0; i < e->count; i++)
        e->A[i * e->count + i] *= 1 + s->M.shift;
    cholesky_add(&s->M.coarse, kite, e);
}

static void begin_refresh(sdg_solver *s, const workshop *w)
{
    s->M.valid = false;
    fill_ints(w->e.place, s->M.coarse.n, -1);
    cholesky_begin(&s->M.coarse);
    if (has_patches(s))
        patches_begin(s);
    if (has_points(s))
        clear_vector(s->M.diagonal, (size_t)s->stream.n);
}

static void add_batch(sdg_solver *s, workshop *w, int batch)
{
    const lanes felt = felt_drag(s, batch);

    EACH_LANE (l)
        s->M.drag_then[batch * LANES + l] = (float)felt.at[l];
    for (int kite = batch * KITES; kite < MIN((batch + 1) * KITES, s->mesh.kites); kite++)
        add_kite(s, w, kite);
}

static void end_refresh(sdg_solver *s)
{
    preconditioner *M = &s->M;

    for (int group = 0; has_patches(s) && group < M->patches.groups; group++)
        patches_invert(&M->patches, group);
    for (int i = 0; has_points(s) && i < s->stream.n; i++)
        M->diagonal[i] = s->stream.role[i] & SMOOTHED ? inverse_or_zero(M->diagonal[i]) : 0;

    M->drift = 1;
    M->waste = 0;
    s->statistics.refreshes++;
}

/* A raised diagonal makes the slowest eddies look stiff, and so their error small. Drive those
 * eddies, and compare their true energy with what M takes it for. */
static real measure_trust(sdg_solver *s)
{
    const stream_space *z = &s->stream;
    real *r = (real *)(void *)s->scratch, *x = r + z->n;

    clear_vector(r, (size_t)z->n);
    for (int i = z->corners; i < z->cuts + z->cut_count; i++)
        r[i] = 1;
    coarse_correction(s, r, x);

    const real believed = dot((size_t)z->n, r, x);
    stream_apply(s, x, r);
    return believed > 0 ? SQRT(MIN(ABS(dot((size_t)z->n, r, x)) / believed, 1)) : 1;
}

static sdg_status sweep(sdg_solver *s)
{
    preconditioner *M = &s->M;
    arena scratch = scratch_of(s);
    workshop w = borrow_workshop(s, &scratch);

    for (; M->progress < SLICES; M->progress++) {
        TRY(spend(s, 1));
        if (M->progress == 0)
            begin_refresh(s, &w);
        for (int batch = (int)((int64_t)s->mesh.batches * M->progress / SLICES);
             batch < (int64_t)s->mesh.batches * (M->progress + 1) / SLICES; batch++)
            add_batch(s, &w, batch);
    }
    M->progress = 0;
    return SDG_OK;
}

/* A stale M costs iterations, and a very stale one would misjudge the error.
 *
 * Where something stiff floats in something soft, at a contrast of 1e12 say, pivots can drown in
 * rounding and leave a useless factor. It is then built again with its diagonal a little raised;
 * float has no digits to spare for that. */
PRIVATE sdg_status refresh_if_stale(sdg_solver *s)
{
    preconditioner *M = &s->M;

    if (M->valid && M->drift < 4 && M->waste < SLICES)
        return SDG_OK;
    if (M->progress == 0)
        TRY(check_thinness(s));
    TRY(sweep(s));
    while (!SINGLE && M->coarse.lost > 0 && M->shift < 1000 * ROUNDING) {
        M->shift = M->shift > 0 ? 8 * M->shift : 16 * ROUNDING;
        TRY(sweep(s));
    }
    end_refresh(s);
    M->trust = !SINGLE && M->shift > 0 && !uses_saddle(s) ? measure_trust(s) : 1;
    M->valid = M->trust > (real)1e-5;
    M->shift = 0;
    return M->valid ? SDG_OK : beyond_precision(s);
}
