/* The plan of a sparse factor: which unknowns each front has.
 *
 * Halving the list of elements again and again gives a binary tree of parts. An unknown is
 * eliminated at the smallest part that holds all its elements. A part's front lists those pivots,
 * and then the unknowns that it shares with the outside, all in the order of elimination.
 *
 * Fronts are numbered children first: one of height h has its children at -1 and -2^h. */
#include "linear.h"

typedef struct {
    element e;
    int *rank; /* [n]: the order of elimination */
    int *last; /* [n] */
    keyed *sorted;
    size_t length, room; /* of the lists, which grow into the pool's free space */
    size_t need;
} planner;

static bool has_room(planner *p, size_t more)
{
    p->need = MAX(p->need, p->length + more);
    return p->need <= p->room;
}

static int front_of_leaf(int leaf)
{
    int before = 0; /* the fronts that are complete by then */

    for (int bits = leaf; bits > 0; bits /= 2)
        before += bits;
    return before;
}

/* The smallest part that holds both leaves. */
static int common_front(int first, int last)
{
    int height = 0;

    while (first >> height != last >> height)
        height++;
    return front_of_leaf(last | ((1 << height) - 1)) + height;
}

/* Lists each leaf's unknowns, and notes each unknown's first leaf in `rank`, and its last. */
static bool list_leaves(sparse_factor *f, const element_sum *sum, planner *p)
{
    for (int leaf = 0; leaf < 1 << f->depth; leaf++) {
        front *t = &f->front[front_of_leaf(leaf)];

        element_clear(&p->e);
        for (int index = start_of_part(f->elements, f->depth, leaf);
             index < start_of_part(f->elements, f->depth, leaf + 1); index++)
            sum->list(sum->context, index, &p->e);
        if (!has_room(p, (size_t)p->e.count))
            return false;
        t->list = p->length;
        t->size = p->e.count;
        for (int i = 0; i < t->size; i++) {
            const int unknown = p->e.unknown[i];
            f->list[p->length++] = (table_index)unknown;
            p->rank[unknown] = p->rank[unknown] < 0 ? leaf : p->rank[unknown];
            p->last[unknown] = leaf;
        }
    }
    return true;
}

/* Counts each front's pivots, and ranks the unknowns by front. Leaves in `last` the unknown of
 * each rank. */
static void rank_unknowns(const sparse_factor *f, const planner *p, int *next_rank)
{
    for (int i = 0; i < f->n; i++)
        if (p->rank[i] >= 0) {
            p->rank[i] = common_front(p->rank[i], p->last[i]);
            f->front[p->rank[i]].pivots++;
        }
    for (int i = 0; i < f->fronts; i++)
        next_rank[i] = i > 0 ? next_rank[i - 1] + f->front[i - 1].pivots : 0;
    for (int i = 0; i < f->n; i++)
        if (p->rank[i] >= 0) {
            p->rank[i] = next_rank[p->rank[i]]++;
            p->last[p->rank[i]] = i;
        }
}

static void sort_leaf(const planner *p, table_index *list, int count)
{
    for (int i = 0; i < count; i++) {
        p->sorted[i].item = p->rank[list[i]];
        p->sorted[i].key = (real)p->sorted[i].item;
    }
    sort_keyed(p->sorted, count);
    for (int i = 0; i < count; i++)
        list[i] = (table_index)p->sorted[i].item;
}

static int merged_ranks(const sparse_factor *f, const front *left, const front *right,
                        table_index *list)
{
    const table_index *a = f->list + left->list, *b = f->list + right->list;
    int i = left->pivots, j = right->pivots, count = 0;

    while (i < left->size || j < right->size) {
        const int x = i < left->size ? a[i] : INT_MAX, y = j < right->size ? b[j] : INT_MAX;
        list[count++] = (table_index)MIN(x, y);
        i += x <= y;
        j += y <= x;
    }
    return count;
}

/* Each pivot keeps a column, in whole panels from its own down. */
static size_t kept_panels(const front *t)
{
    size_t count = 0;

    for (int first = 0; first < t->pivots; first += LANES)
        count += (size_t)MIN(LANES, t->pivots - first) * (size_t)groups_for(t->size - first);
    return count;
}

/* A parent has what its children leave over. Lists hold ranks until the end. */
static void list_fronts(sparse_factor *f, planner *p)
{
    size_t stack = 0;
    front *t = f->front;

    for (int leaf = 0; leaf < 1 << f->depth; leaf++)
        for (int height = 0; (leaf + 1) % (1 << height) == 0; height++, t++) {
            if (height == 0) {
                sort_leaf(p, f->list + t->list, t->size);
            } else {
                const front *right = t - 1, *left = t - (1 << height);
                if (!has_room(p, (size_t)left->size + (size_t)right->size))
                    return;
                t->list = p->length;
                t->size = merged_ranks(f, left, right, f->list + t->list);
                p->length += (size_t)t->size;
                stack -= left_over(left) + left_over(right);
            }
            stack += left_over(t);
            f->stack = MAX(f->stack, stack);
            f->entries += kept_panels(t);
            f->widest = MAX(f->widest, t->size);
        }
    for (size_t i = 0; i < p->length; i++)
        f->list[i] = (table_index)p->last[f->list[i]];
}

/* A front adds to all the unknowns that it lists, and must also wait for its children. */
static void share_fronts(sparse_factor *f, arena *pool)
{
    const sharing S = begin_sharing(f->fronts, f->n, pool);
    size_t entries = 0;

    f->level = S.level;
    f->first_kept = KEEP(pool, f->fronts, size_t);
    for (int leaf = 0, at = 0; !pool->full && leaf < 1 << f->depth; leaf++)
        for (int height = 0; (leaf + 1) % (1 << height) == 0; height++, at++) {
            const front *t = &f->front[at];

            if (height > 0)
                S.level[at] = MAX(S.level[at - 1], S.level[at - (1 << height)]);
            for (int i = 0; i < t->size; i++)
                note_write(&S, at, f->list[t->list + (size_t)i]);
            f->first_kept[at] = entries;
            entries += kept_panels(t);
        }
}

/* Plans a zeroed factor. */
PRIVATE sdg_status factor_plan(sparse_factor *f, const element_sum *sum, arena *pool)
{
    const size_t top = pool->top;
    const int n = sum->n, leaf_bound = MIN(n, sum->most_unknowns * (sum->leaf + 1));
    planner p = {element_borrow(pool, n, leaf_bound, 0, 0), NULL, NULL, NULL, 0, 0, 0};

    f->n = n;
    f->elements = sum->elements;
    f->sides = sum->symmetric ? 1 : 2;
    while (f->elements >> f->depth > sum->leaf)
        f->depth++;
    f->fronts = (2 << f->depth) - 1;
    f->front = KEEP(pool, f->fronts, front);
    p.rank = BORROW(pool, n, int);
    p.last = BORROW(pool, n, int);
    p.sorted = BORROW(pool, leaf_bound, keyed);
    int *next_rank = BORROW(pool, f->fronts, int);
    f->list = KEEP(pool, 0, table_index); /* the start of the free space */
    if (pool->full)
        return SDG_POOL_FULL;
    p.room = pool_room(pool) / sizeof *f->list;
    memset(f->front, 0, (size_t)f->fronts * sizeof *f->front);
    fill_indices(p.e.place, n, -1);
    fill_ints(p.rank, n, -1);
    if (list_leaves(f, sum, &p)) {
        rank_unknowns(f, &p, next_rank);
        list_fronts(f, &p);
    }
    KEEP(pool, p.length, table_index);
    BORROW(pool, p.need - p.length,
           table_index); /* the room that listing took, or would have taken */
    pool->top = top;
    if (SDG_THREADS)
        share_fronts(f, pool);
    pool->top = top;
    return pool->full ? SDG_POOL_FULL : SDG_OK;
}
