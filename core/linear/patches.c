/* The sum, over overlapping patches of unknowns, of the inverse of each patch's block.
 *
 * Patches of about one size are worked LANES at a time. A block is kept in float as W, the inverse
 * of its Cholesky factor: W^T W cannot be indefinite, however it is rounded. */
#include "linear.h"

enum { WINDOW = 32 * LANES }; /* patches are sorted by size within runs this long, to stay local */

/* ---- Planning ------------------------------------------------------------------------------- */

static int *member_at(const patch_set *p, int number, int i)
{
    return p->unknown + p->offset[2 * (number / LANES)] + i * LANES + number % LANES;
}

/* Counts an unknown into a patch or, once the lists exist, writes it there. */
PRIVATE void patches_enlist(const patch_set *p, int patch, int unknown)
{
    if (p->unknown)
        *member_at(p, p->number[patch], p->filled[patch]) = unknown;
    p->filled[patch]++;
}

static void group_patches(patch_set *p, int patches, keyed *window)
{
    fill_ints(p->size, p->groups, 0);
    for (int first = 0; first < patches; first += WINDOW) {
        const int count = MIN(WINDOW, patches - first);
        for (int i = 0; i < count; i++) {
            window[i].key = (real)p->filled[first + i] + (real)i / WINDOW;
            window[i].item = first + i;
        }
        sort_keyed(window, count);
        for (int i = 0; i < count; i++) {
            p->number[window[i].item] = first + i;
            p->size[(first + i) / LANES] = p->filled[window[i].item];
        }
    }
    p->offset[0] = p->offset[1] = 0;
    for (int g = 0; g < p->groups; g++) {
        p->offset[2 * g + 2] = p->offset[2 * g] + (size_t)p->size[g] * LANES;
        p->offset[2 * g + 3] = p->offset[2 * g + 1] + (size_t)PAIRS(p->size[g]);
        p->widest = MAX(p->widest, p->size[g]);
    }
}

static void share_groups(patch_set *p, arena *pool)
{
    const sharing S = begin_sharing(p->groups, p->spare, pool);

    p->level = S.level;
    for (int group = 0; !pool->full && group < p->groups; group++)
        for (size_t i = p->offset[2 * group]; i < p->offset[2 * group + 2]; i++)
            if (p->unknown[i] != p->spare)
                note_write(&S, group, p->unknown[i]);
}

/* Plans a zeroed set of `count` patches, and sets number[count] to their names in patches_add.
 * `spare` is the last unknown, which no element has; it pads the smaller patches of a group. */
PRIVATE sdg_status patches_plan(patch_set *p, int count, patch_lister list, const void *context,
                                int spare, int *number, arena *pool)
{
    const size_t top = pool->top;
    keyed *window = BORROW(pool, MIN(count, WINDOW), keyed);

    p->number = number;
    p->spare = spare;
    p->filled = BORROW(pool, count, int);
    p->groups = groups_for(count);
    p->size = KEEP(pool, p->groups, int);
    p->offset = KEEP(pool, 2 * p->groups + 2, size_t);
    if (pool->full)
        return SDG_POOL_FULL;
    fill_ints(p->filled, count, 0);
    list(context, p);
    group_patches(p, count, window);
    p->unknown = KEEP(pool, p->offset[2 * p->groups], int);
    if (pool->full)
        return SDG_POOL_FULL;
    for (size_t i = 0; i < p->offset[2 * p->groups]; i++)
        p->unknown[i] = spare;
    fill_ints(p->filled, count, 0);
    list(context, p);
    if (SDG_THREADS)
        share_groups(p, pool);
    pool->top = top;
    return pool->full ? SDG_POOL_FULL : SDG_OK;
}

PRIVATE void patches_reserve(patch_set *p, arena *pool)
{
    p->block = KEEP(pool, p->offset[2 * p->groups + 1], short_lanes);
    p->work = KEEP(pool, PARTS * 2 * p->widest, lanes);
}

/* ---- Building and applying ------------------------------------------------------------------ */

/* The blocks are divided by `size`, that of the matrix's largest entries, so that no choice of
 * units takes them out of float's range. */
PRIVATE void patches_begin(patch_set *p, real size)
{
    p->scale = inverse_or_zero(size);
    clear_bytes(p->block, p->offset[2 * p->groups + 1] * sizeof *p->block);
}

/* Adds an element's entries to the block of one patch. */
PRIVATE void patches_add(const patch_set *p, int number, const element *e)
{
    short_lanes *block = p->block + p->offset[2 * (number / LANES) + 1];
    const int *member = member_at(p, number, 0);
    int *row = e->found, *place = e->found + e->count, count = 0;

    for (int i = 0; i < p->size[number / LANES] && count < e->count; i++) {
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
static void invert_group(const patch_set *p, int group, lanes *work)
{
    short_lanes *W = p->block + p->offset[2 * group + 1];
    lanes *a = work, *y = work + p->widest;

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

PRIVATE void patches_invert(const patch_set *p)
{
    EACH_ITEM (group, p->groups)
        invert_group(p, group, p->work + part * 2 * p->widest);
}

KERNEL void prefetch_group(const patch_set *p, int group, const real *r, const real *z)
{
    for (size_t i = p->offset[2 * group]; i < p->offset[2 * group + 2]; i++) {
        PREFETCH(r + p->unknown[i]);
        PREFETCH(z + p->unknown[i]);
    }
}

/* z += weight times the sum of the patches' solutions for r. */
PRIVATE void patches_apply(const patch_set *p, real weight, const real *r, real *z)
{
    const real scale = weight * p->scale;

    EACH_SHARING_ITEM (group, p->groups, p->level) {
        lanes *x = p->work + part * 2 * p->widest, *y = x + p->widest;
        const int n = p->size[group], *unknown = p->unknown + p->offset[2 * group];
        read_ahead(unknown, (size_t)n * LANES * sizeof *unknown, NEAR);
        if (SPECIALISE && group + 1 < p->groups)
            prefetch_group(p, group + 1, r, z);
        for (int i = 0; i < n; i++)
            for (int l = 0; l < LANES; l++)
                x[i].at[l] = scale * r[unknown[i * LANES + l]];
        apply_inverse(p->block + p->offset[2 * group + 1], n, x, y);
        for (int i = 0; i < n; i++)
            for (int l = 0; l < LANES; l++)
                if (!SDG_THREADS || unknown[i * LANES + l] != p->spare)
                    z[unknown[i * LANES + l]] += y[i].at[l];
    }
}
