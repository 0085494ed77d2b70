/* The plan of a sparse Cholesky factor (core/cholesky.c): which unknowns each front has.
 *
 * The kites' order is a binary tree of halves (core/ordering.c). An unknown is eliminated at the
 * smallest part that holds all its kites. A part's front lists those pivots, and then the unknowns
 * that it shares with the outside, all in the order of elimination.
 *
 * Fronts are numbered children first: one of height h has its children at -1 and -2^h. */
#include "internal.h"

typedef struct {
    const sdg_solver *s;
    element_lister list;
    element e;
    int *rank; /* [n]: the order of elimination */
    int *last; /* [n] */
    keyed *sorted;
} planner;

static void list_leaf(const cholesky *f, planner *p, int leaf)
{
    element_clear(&p->e);
    for (int kite = first_kite(f->kites, f->depth, leaf);
         kite < first_kite(f->kites, f->depth, leaf + 1); kite++)
        p->list(p->s, kite, &p->e);
}

/* The smallest part that holds both leaves. */
static int common_front(int first, int last)
{
    int height = 0, before = 0;

    while (first >> height != last >> height)
        height++;
    last |= (1 << height) - 1;
    for (int bits = last; bits > 0; bits /= 2)
        before += bits; /* the fronts that are complete before the last leaf */
    return before + height;
}

/* Counts each front's pivots, and ranks the unknowns by front. Leaves in `last` the unknown of
 * each rank. */
static void rank_unknowns(cholesky *f, planner *p)
{
    memset(f->front, 0, (size_t)f->fronts * sizeof *f->front);
    fill_ints(p->rank, f->n, -1);
    for (int leaf = 0; leaf < 1 << f->depth; leaf++) {
        list_leaf(f, p, leaf);
        for (int i = 0; i < p->e.count; i++) {
            const int unknown = p->e.unknown[i];
            p->rank[unknown] = p->rank[unknown] < 0 ? leaf : p->rank[unknown];
            p->last[unknown] = leaf;
        }
    }
    for (int i = 0; i < f->n; i++)
        if (p->rank[i] >= 0) {
            p->rank[i] = common_front(p->rank[i], p->last[i]);
            f->front[p->rank[i]].pivots++;
        }
    for (int i = 1; i < f->fronts; i++) /* for now, size is the next rank to give */
        f->front[i].size = f->front[i - 1].size + f->front[i - 1].pivots;
    for (int i = 0; i < f->n; i++)
        if (p->rank[i] >= 0) {
            p->rank[i] = f->front[p->rank[i]].size++;
            p->last[p->rank[i]] = i;
        }
}

static int leaf_ranks(const cholesky *f, planner *p, int leaf, int *list)
{
    list_leaf(f, p, leaf);
    for (int i = 0; i < p->e.count; i++) {
        p->sorted[i].item = p->rank[p->e.unknown[i]];
        p->sorted[i].key = (real)p->sorted[i].item;
    }
    sort_keyed(p->sorted, p->e.count);
    for (int i = 0; i < p->e.count; i++)
        list[i] = p->sorted[i].item;
    return p->e.count;
}

static int merged_ranks(const cholesky *f, const front *left, const front *right, int *list)
{
    const int *a = f->list + left->list, *b = f->list + right->list;
    int i = left->pivots, j = right->pivots, count = 0;

    while (i < left->size || j < right->size) {
        const int x = i < left->size ? a[i] : INT_MAX, y = j < right->size ? b[j] : INT_MAX;
        list[count++] = MIN(x, y);
        i += x <= y, j += y <= x;
    }
    return count;
}

/* Each pivot keeps a column, in whole panels from its own down. */
static size_t kept_panels(const front *t)
{
    size_t count = 0;

    for (int first = 0; first < t->pivots; first += LANES)
        count += (size_t)MIN(LANES, t->pivots - first) * (size_t)panels_for(t->size - first);
    return count;
}

/* Lists every front in the pool's free space; returns the length, which may be more than fits. */
static size_t list_fronts(cholesky *f, planner *p, size_t room, size_t leaf_bound)
{
    size_t length = 0, stack = 0;
    front *t = f->front;

    for (int leaf = 0; leaf < 1 << f->depth; leaf++)
        for (int height = 0; (leaf + 1) % (1 << height) == 0; height++, t++) {
            const front *right = height ? t - 1 : t, *left = height ? t - (1 << height) : t;
            const size_t bound = height ? (size_t)left->size + (size_t)right->size : leaf_bound;

            f->longest = MAX(f->longest, length + bound);
            if (f->longest > room)
                return f->longest;
            t->list = length;
            t->size = height ? merged_ranks(f, left, right, f->list + length)
                             : leaf_ranks(f, p, leaf, f->list + length);
            length += (size_t)t->size;
            stack += left_over(t) - (height ? left_over(left) + left_over(right) : 0);
            f->stack = MAX(f->stack, stack);
            f->entries += kept_panels(t);
            f->widest = MAX(f->widest, t->size);
        }
    for (size_t i = 0; i < length; i++)
        f->list[i] = p->last[f->list[i]];
    return length;
}

/* Plans for n unknowns, of which list() names at most `most` for each kite. The smallest parts
 * have up to `leaf` >= 2 kites. Afterwards the caller provides L and work. */
PRIVATE sdg_status cholesky_plan(cholesky *f, const sdg_solver *s, element_lister list, int n,
                                 int most, int leaf, arena *pool)
{
    const size_t top = pool->top;
    const int leaf_bound = MIN(n, most * (leaf + 1));
    planner p = {s, list, element_borrow(pool, n, leaf_bound, 0, 0), NULL, NULL, NULL};

    f->n = n, f->kites = s->mesh.kites;
    while (f->kites >> f->depth > leaf)
        f->depth++;
    f->fronts = (2 << f->depth) - 1;
    f->front = KEEP(pool, f->fronts, front);
    p.rank = BORROW(pool, n, int);
    p.last = BORROW(pool, n, int);
    p.sorted = BORROW(pool, leaf_bound, keyed);
    f->list = KEEP(pool, 0, int); /* the start of the free space */
    if (pool->full)
        return SDG_POOL_FULL;
    fill_ints(p.e.place, n, -1);
    rank_unknowns(f, &p);
    const size_t length = list_fronts(f, &p, pool_room(pool) / sizeof(int), (size_t)leaf_bound);
    KEEP(pool, length, int);
    BORROW(pool, f->longest - length, int); /* the room that listing took */
    pool->top = top;
    return pool->full ? SDG_POOL_FULL : SDG_OK;
}
