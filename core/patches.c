/* The smoother: the sum over patches of the inverse of each patch's block of Z^T K Z.
 *
 *   a cell's patch      its centre; psi and uhat on its spokes; its bubbles
 *   a vertex's patch    psi there and on the primal edges that meet there; psi and uhat on the
 *                       spokes that meet there; the bubbles of the triangles that touch it
 *
 * Patches of about one size are worked LANES at a time. A block is kept in float as W, the inverse
 * of its Cholesky factor: W^T W cannot be indefinite, however it is rounded. */
#include "internal.h"

enum {
    MOST_MEMBERS = 24,   /* spokes in a patch; a cell or a vertex with more gets several patches */
    WINDOW = 32 * LANES, /* patches are sorted by size within runs this long, to stay local */
};
typedef enum { CELL_PATCH, CORNER_A, CORNER_B } patch_role;

static int patch_for(const sdg_solver *s, int slot, patch_role role)
{
    const int owner = role == CORNER_B ? s->mesh.next[slot] : slot;
    return s->M.patches.of[2 * owner + (role != CELL_PATCH)];
}

/* ---- Planning ------------------------------------------------------------------------------- */

typedef struct {
    int count;
    int *hat;    /* [count]: psi at the centre or the vertex */
    int *size;   /* [count] */
    int *number; /* [count]: group * LANES + lane */
} patch_plan;

/* Numbers the patches in the order of the kites. `open` is the patch of each cell or fan. */
static void name_patches(const sdg_solver *s, patch_plan *plan, int *fan, int *open)
{
    const int cells = s->problem.mesh.cells;

    find_fans(s, fan);
    fill_ints(open, cells + s->mesh.slots, -1);
    for (int slot = 0; slot < s->mesh.slots; slot++)
        for (int corner = 0; corner < 2 && has_triangle(s, slot); corner++) {
            int *patch = &open[corner ? cells + disjoint_find(fan, slot) : s->mesh.cell[slot]];
            if (*patch < 0 || plan->size[*patch] == MOST_MEMBERS) {
                *patch = plan->count++;
                plan->hat[*patch] = corner ? s->stream.psi[slot] : centre_unknown(s, slot);
                plan->size[*patch] = 0;
            }
            plan->size[*patch]++;
            s->M.patches.of[2 * slot + corner] = *patch;
        }
}

static int *member_at(const patch_set *p, int number, int i)
{
    return p->unknown + p->offset[2 * (number / LANES)] + i * LANES + number % LANES;
}

/* Counts an unknown into a patch or, once the lists exist, writes it there. */
static void enlist(const sdg_solver *s, const patch_plan *plan, int patch, size_t unknown)
{
    if (!(s->stream.role[unknown] & SMOOTHED))
        return;
    if (s->M.patches.unknown)
        *member_at(&s->M.patches, plan->number[patch], plan->size[patch]) = (int)unknown;
    plan->size[patch]++;
}

static void enlist_all(const sdg_solver *s, const patch_plan *plan)
{
    const int k = s->k;

    fill_ints(plan->size, plan->count, 0);
    for (int patch = 0; patch < plan->count; patch++)
        enlist(s, plan, patch, (size_t)plan->hat[patch]);
    for (int slot = 0; slot < s->mesh.slots; slot++)
        for (int role = CELL_PATCH; role <= CORNER_B && has_triangle(s, slot); role++) {
            const int patch = patch_for(s, slot, (patch_role)role);
            if (role == CORNER_B && patch == patch_for(s, slot, CORNER_A))
                continue; /* a periodic edge from a vertex to itself */
            for (int row = role == CORNER_B ? PSI_BUBBLE(k) : 0; row < PSI_ROWS(k); row++)
                enlist(s, plan, patch, entry(slot, PSI_ROWS(k), row));
            for (int m = 1; m <= k && role != CELL_PATCH && !side_of(slot); m++)
                enlist(s, plan, patch, psi_edge_entry(s, slot, m));
        }
}

static void group_patches(patch_set *p, const patch_plan *plan, keyed *window)
{
    fill_ints(p->size, p->groups, 0);
    for (int first = 0; first < plan->count; first += WINDOW) {
        const int count = MIN(WINDOW, plan->count - first);
        for (int i = 0; i < count; i++) {
            window[i].key = (real)plan->size[first + i] + (real)i / WINDOW;
            window[i].item = first + i;
        }
        sort_keyed(window, count);
        for (int i = 0; i < count; i++) {
            plan->number[window[i].item] = first + i;
            p->size[(first + i) / LANES] = plan->size[window[i].item];
        }
    }
    p->offset[0] = p->offset[1] = 0;
    for (int g = 0; g < p->groups; g++) {
        p->offset[2 * g + 2] = p->offset[2 * g] + (size_t)p->size[g] * LANES;
        p->offset[2 * g + 3] = p->offset[2 * g + 1] + (size_t)PAIRS(p->size[g]);
        p->widest = MAX(p->widest, p->size[g]);
    }
}

PRIVATE sdg_status patches_plan(sdg_solver *s, arena *pool)
{
    patch_set *p = &s->M.patches;
    const size_t top = pool->top;
    const int most = s->problem.mesh.cells + s->mesh.slots + s->mesh.slots / MOST_MEMBERS;
    int *fan = BORROW(pool, s->mesh.slots, int), *open = BORROW(pool, most, int);
    keyed *window = BORROW(pool, MIN(most, WINDOW), keyed);
    patch_plan plan = {0, NULL, NULL, open};

    plan.hat = BORROW(pool, most, int);
    plan.size = BORROW(pool, most, int);
    p->of = KEEP(pool, 2 * s->mesh.slots, int);
    if (pool->full)
        return SDG_POOL_FULL;
    name_patches(s, &plan, fan, open);
    enlist_all(s, &plan);
    p->groups = panels_for(plan.count);
    p->size = KEEP(pool, p->groups, int);
    p->offset = KEEP(pool, 2 * p->groups + 2, size_t);
    if (pool->full)
        return SDG_POOL_FULL;
    group_patches(p, &plan, window);
    p->unknown = KEEP(pool, p->offset[2 * p->groups], int);
    if (pool->full)
        return SDG_POOL_FULL;
    for (size_t i = 0; i < p->offset[2 * p->groups]; i++)
        p->unknown[i] = s->stream.n - 1; /* a spare, to pad the smaller patches */
    enlist_all(s, &plan);
    for (int i = 0; i < 2 * s->mesh.slots; i++)
        p->of[i] = has_triangle(s, i / 2) ? plan.number[p->of[i]] : -1;
    pool->top = top;
    return SDG_OK;
}

/* ---- Building ------------------------------------------------------------------------------- */

/* The blocks are scaled to about 1, so that no choice of units takes them out of float's range. */
PRIVATE void patches_begin(sdg_solver *s)
{
    patch_set *p = &s->M.patches;
    real most = 0;

    for (int batch = 0; batch < s->mesh.batches; batch++) {
        const lanes R = resistances(s, batch);
        most = MAX(most, sum_of_lanes(&R));
    }
    p->scale = inverse_or_zero(most);
    memset(p->block, 0, p->offset[2 * p->groups + 1] * sizeof *p->block);
}

static void add_to_patch(const patch_set *p, int number, const element *e)
{
    short_lanes *block = p->block + p->offset[2 * (number / LANES) + 1];
    const int *member = member_at(p, number, 0);
    int row[2 * MAX_ROWS], place[2 * MAX_ROWS], count = 0;

    for (int i = 0; i < p->size[number / LANES]; i++) {
        row[count] = i;
        place[count] = element_place(e, member[i * LANES]);
        count += place[count] >= 0;
    }
    for (int i = 0; i < count; i++)
        for (int j = 0; j <= i; j++) {
            const real a = e->A[MAX(place[i], place[j]) * e->count + MIN(place[i], place[j])];
            block[PAIRS(row[i]) + row[j]].at[number % LANES] += (float)(p->scale * a);
        }
}

PRIVATE void patches_add(const sdg_solver *s, int kite, const element *e)
{
    int patch[6], count = 0;

    for (int i = 0; i < (has_twin(s, slot_of(kite)) ? 6 : 3); i++) {
        int seen = 0;
        patch[count] = patch_for(s, slot_of(kite) + i / 3 * KITES, (patch_role)(i % 3));
        while (patch[seen] != patch[count])
            seen++;
        if (seen == count)
            add_to_patch(&s->M.patches, patch[count++], e);
    }
}

/* y = W^T W x on the first n rows; returns |W x|^2. */
KERNEL lanes apply_inverse(const short_lanes *restrict W, int n, const lanes *restrict x,
                           lanes *restrict y)
{
    lanes norm = {{0}};

    for (int i = 0; i < n; W += ++i) {
        lanes t = {{0}};
        read_ahead(W, (size_t)(i + 1) * sizeof *W, NEAR);
        for (int j = 0; j <= i; j++)
            EACH_LANE (l)
                t.at[l] += (real)W[j].at[l] * x[j].at[l];
        EACH_LANE (l) {
            y[i].at[l] = 0;
            norm.at[l] += t.at[l] * t.at[l];
        }
        for (int j = 0; j <= i; j++)
            EACH_LANE (l)
                y[j].at[l] += (real)W[j].at[l] * t.at[l];
    }
    return norm;
}

/* Turns a group's blocks into W, row by row in place. With a the next row and a_ii its end,
 *     d = a_ii - |W a|^2,     the next row of W = (-W^T W a, 1) / sqrt(d). */
PRIVATE void patches_invert(const patch_set *p, int group)
{
    short_lanes *W = p->block + p->offset[2 * group + 1];
    lanes *a = p->work, *y = p->work + p->widest;

    for (int i = 0; i < p->size[group]; i++) {
        short_lanes *row = W + PAIRS(i);
        for (int j = 0; j <= i; j++)
            EACH_LANE (l)
                a[j].at[l] = (real)row[j].at[l];

        lanes scale = apply_inverse(W, i, a, y);
        EACH_LANE (l) {
            const real d = ABS(a[i].at[l] - scale.at[l]) + 16 * (real)FLT_EPSILON * a[i].at[l];
            scale.at[l] = inverse_or_zero(SQRT(d));
            y[i].at[l] = -1;
        }
        for (int j = 0; j <= i; j++)
            EACH_LANE (l)
                row[j].at[l] = (float)(-scale.at[l] * y[j].at[l]);
    }
}

/* The groups pass through each part of a vector at an even pace, give or take a window. */
static void read_ahead_in(const sdg_solver *s, int group, const real *x)
{
    const int part[] = {0, s->stream.edges, s->stream.centres, s->stream.corners, s->stream.n};

    for (int i = 0; i < 4; i++) {
        const float pace = (float)(part[i + 1] - part[i]) / (float)s->M.patches.groups;
        const size_t bytes = (size_t)(pace + 1) * sizeof *x;
        read_ahead(x + part[i] + (int)(pace * (float)group), bytes, bytes * (WINDOW / LANES + 8));
    }
}

/* z += the sum of the patches' solutions for r. They overlap, and so count for a little less than
 * the coarse space; iterations change by under 5% between weights of 0.5 and 1. */
PRIVATE void patches_apply(const sdg_solver *s, const real *r, real *z)
{
    const patch_set *p = &s->M.patches;
    const real weight = (real)0.7 * p->scale;
    lanes *x = p->work, *y = p->work + p->widest;

    for (int group = 0; group < p->groups; group++) {
        const int n = p->size[group], *unknown = p->unknown + p->offset[2 * group];
        read_ahead(unknown, (size_t)n * LANES * sizeof *unknown, NEAR);
        read_ahead_in(s, group, r);
        read_ahead_in(s, group, z);
        for (int i = 0; i < n; i++)
            for (int l = 0; l < LANES; l++)
                x[i].at[l] = weight * r[unknown[i * LANES + l]];
        apply_inverse(p->block + p->offset[2 * group + 1], n, x, y);
        for (int i = 0; i < n; i++)
            for (int l = 0; l < LANES; l++)
                z[unknown[i * LANES + l]] += y[i].at[l];
    }
}
