/* Sparse Cholesky factors of a sum of kite matrices, by the multifrontal method.
 *
 * The kites' order is a binary tree of halves (core/ordering.c). An unknown is eliminated at the
 * smallest part that holds all its kites. Each part has a dense "front": its pivots, and the
 * unknowns that it shares with the outside. Eliminating the pivots leaves a matrix on the rest,
 * which waits on a stack to be added to the parent's front. Kites arrive in order, one at a time,
 * so the sparse matrix itself never exists.
 *
 * Fronts are numbered children first: one of height h has its children at -1 and -2^h. */
#include "internal.h"

/* ---- Planning ------------------------------------------------------------------------------- */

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

static size_t triangle_count(int n)
{
    return (size_t)n * (size_t)(n + 1) / 2;
}

static size_t left_over(const front *t)
{
    return triangle_count(t->size - t->pivots);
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
            f->entries += triangle_count(t->size) - left_over(t);
            f->widest = MAX(f->widest, t->size);
        }
    for (size_t i = 0; i < length; i++)
        f->list[i] = p->last[f->list[i]];
    return f->longest;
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
    KEEP(pool, list_fronts(f, &p, pool_room(pool) / sizeof(int), (size_t)leaf_bound), int);
    pool->top = top;
    return pool->full ? SDG_POOL_FULL : SDG_OK;
}

/* ---- Factoring ------------------------------------------------------------------------------ */

PRIVATE void cholesky_borrow(cholesky *f, arena *scratch)
{
    f->place = BORROW(scratch, f->n, int);
    f->diagonal = BORROW(scratch, f->n, float);
    f->rows = BORROW(scratch, f->widest, int);
    f->dense = BORROW(scratch, panel_start(panels_for(f->widest)), lanes);
    f->bottom = BORROW(scratch, f->stack, real);
}

static void open_front(cholesky *f, int at)
{
    const front *t = &f->front[at];

    f->at = at;
    memset(f->dense, 0, panel_start(panels_for(t->size)) * sizeof *f->dense);
    for (int i = 0; i < t->size; i++)
        f->place[f->list[t->list + (size_t)i]] = i;
}

PRIVATE void cholesky_begin(cholesky *f)
{
    memset(f->diagonal, 0, (size_t)f->n * sizeof *f->diagonal);
    f->leaf = 0, f->top = f->bottom, f->next_L = f->L;
    open_front(f, 0);
}

/* Copies a column, from the diagonal down, to `to`; returns the end. */
static real *pack_column(lanes *dense, int size, int column, real *to)
{
    for (int row = column; row < size;) {
        const int count = MIN(size, (row / LANES + 1) * LANES) - row;
        const real *from = dense_entry(dense, row, column);
        for (int i = 0; i < count; i++)
            to[i] = from[i];
        to += count, row += count;
    }
    return to;
}

static void close_front(cholesky *f)
{
    const front *t = &f->front[f->at];

    for (int i = 0; i < t->pivots; i++) { /* the least pivot that is more than rounding */
        const real root = (real)f->diagonal[f->list[t->list + (size_t)i]];
        f->work[i] = ROUNDING * root * root;
    }
    dense_eliminate(f->dense, t->size, t->pivots, f->work);
    for (int c = 0; c < t->pivots; c++)
        f->next_L = pack_column(f->dense, t->size, c, f->next_L);
    for (int c = t->pivots; c < t->size; c++)
        f->top = pack_column(f->dense, t->size, c, f->top);
}

/* Takes a child's matrix off the stack. Both lists are in order, so lower stays lower. */
static void add_child(cholesky *f, const front *child)
{
    const int n = child->size - child->pivots, *list = f->list + child->list + child->pivots;
    const real *from = f->top -= left_over(child);

    for (int i = 0; i < n; i++)
        f->rows[i] = (int)(dense_entry(f->dense, f->place[list[i]], 0) - (real *)f->dense);
    for (int j = 0; j < n; j++) {
        real *column = (real *)(f->dense + f->place[list[j]]);
        for (int i = j; i < n; i++)
            column[f->rows[i]] += *from++;
    }
}

/* Adds the lower triangle of the next kite's matrix, and eliminates all that it completes. */
PRIVATE void cholesky_add(cholesky *f, int kite, const element *e)
{
    for (int i = 0; i < e->count; i++) {
        const int row = f->place[e->unknown[i]];
        const real *A = e->A + i * e->count;
        float *root = &f->diagonal[e->unknown[i]]; /* a square root fits a float's range */

        *root = MAX(*root, (float)SQRT(ABS(A[i])));
        for (int j = 0; j <= i; j++) {
            const int column = f->place[e->unknown[j]];
            *dense_entry(f->dense, MAX(row, column), MIN(row, column)) += A[j];
        }
    }
    if (kite + 1 < first_kite(f->kites, f->depth, f->leaf + 1))
        return;
    close_front(f);
    f->leaf++;
    for (int height = 1; f->leaf % (1 << height) == 0; height++) {
        open_front(f, f->at + 1);
        add_child(f, &f->front[f->at - 1]);
        add_child(f, &f->front[f->at - (1 << height)]);
        close_front(f);
    }
    if (f->at + 1 < f->fronts)
        open_front(f, f->at + 1);
}

/* ---- Solving -------------------------------------------------------------------------------- */

/* x = (L L^T)^-1 x at the unknowns that were listed; the rest of x is left alone. */
PRIVATE void cholesky_solve(const cholesky *f, real *x)
{
    const real *L = f->L;
    real *y = f->work;

    for (const front *t = f->front; t < f->front + f->fronts; t++) {
        const int *list = f->list + t->list, n = t->pivots ? t->size : 0;
        for (int i = 0; i < n; i++)
            y[i] = x[list[i]];
        for (int c = 0; c < t->pivots; L += n - c, c++) {
            y[c] *= L[0];
            axpy((size_t)(n - c - 1), -y[c], L + 1, y + c + 1);
        }
        for (int i = 0; i < n; i++)
            x[list[i]] = y[i];
    }
    for (const front *t = f->front + f->fronts; t-- > f->front;) {
        const int *list = f->list + t->list, n = t->pivots ? t->size : 0;
        for (int i = 0; i < n; i++)
            y[i] = x[list[i]];
        for (int c = t->pivots - 1; c >= 0; c--) {
            L -= n - c;
            x[list[c]] = y[c] = L[0] * (y[c] - dot((size_t)(n - c - 1), L + 1, y + c + 1));
        }
    }
}
