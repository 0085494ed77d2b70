/* Sparse Cholesky and LU factors of a sum of elements, by the multifrontal method.
 *
 * Each front of the plan (symbolic.c) is a dense matrix. Eliminating its pivots leaves a matrix on
 * its other unknowns, which waits on a stack to be added to the parent's front. An LU factor does
 * everything twice, for the lower triangle of the matrix and for that of its transpose.
 *
 * The elimination is in full precision and its result is kept in float. The factor's condition
 * number is only the square root of the matrix's, so float is about as good, and a solve then reads
 * half as much memory. For the worst matrices even that root is too large, and a second float keeps
 * what the first has lost. */
#include "linear.h"

/* ---- Factoring ------------------------------------------------------------------------------ */

static int words_of(const sparse_factor *f)
{
    return !SINGLE && f->precise ? 2 : 1;
}

/* Takes the room that a finished factor needs. */
PRIVATE void factor_reserve(sparse_factor *f, arena *pool)
{
    for (int i = 0; i < sides_of(f); i++)
        f->side[i].kept = pool_keep(pool, f->entries, (size_t)words_of(f) * sizeof(short_lanes));
    f->work = KEEP(pool, PARTS * groups_for(f->widest), lanes);
}

/* Takes the room that factoring needs. The table of places is shared with the element. */
PRIVATE void factor_borrow(sparse_factor *f, const element *e, arena *scratch)
{
    f->place = e->place;
    f->diagonal = BORROW(scratch, f->n, half_float);
    f->rows = BORROW(scratch, f->widest, int);
    for (int i = 0; i < sides_of(f); i++) {
        f->side[i].dense = BORROW(scratch, panel_start(groups_for(f->widest)) + 1, lanes);
        f->side[i].bottom = BORROW(scratch, f->stack + LANES, real);
    }
}

static void open_front(sparse_factor *f, int at)
{
    f->at = at;
    for (int i = 0; i < sides_of(f); i++)
        memset(f->side[i].dense, 0, panel_start(groups_for(f->front[at].size)) * sizeof(lanes));
}

static void place_front(const sparse_factor *f)
{
    const front *t = &f->front[f->at];

    for (int i = 0; i < t->size; i++)
        f->place[f->list[t->list + (size_t)i]] = (table_index)i;
}

PRIVATE void factor_begin(sparse_factor *f)
{
    memset(f->diagonal, 0, (size_t)f->n * sizeof *f->diagonal);
    f->leaf = f->lost = 0;
    fill_indices(f->place, f->n, -1);
    for (int i = 0; i < sides_of(f); i++) {
        f->side[i].top = f->side[i].bottom;
        f->side[i].next = f->side[i].kept;
    }
    open_front(f, 0);
}

/* Copies the columns after the pivots, each from the diagonal down, to `to`; returns the end. Whole
 * panels are copied at once, so up to LANES entries beyond the end are overwritten. */
static real *pack_columns(lanes *dense, const front *t, real *to)
{
    for (int column = t->pivots; column < t->size; column++) {
        real *end = to + (t->size - column);

        for (int row = column; row < t->size; row += LANES - row % LANES)
            memcpy(to + (row - column), dense_entry(dense, row, column), sizeof(lanes));
        to = end;
    }
    return to;
}

static void close_front(sparse_factor *f)
{
    const front *t = &f->front[f->at];
    real *least = (real *)f->work;

    for (int i = 0; i < t->pivots; i++) { /* the least pivot that is more than rounding */
        const real root = from_half(f->diagonal[f->list[t->list + (size_t)i]]);
        least[i] = 8 * ROUNDING * root * root;
    }
    f->lost += dense_eliminate(f->side[0].dense, f->side[sides_of(f) - 1].dense, t->size, t->pivots,
                               least);
    for (factor_side *side = f->side; side < f->side + sides_of(f); side++) {
        side->next = dense_keep(side->dense, t->size, t->pivots, words_of(f), side->next);
        side->top = pack_columns(side->dense, t, side->top);
    }
}

/* Takes a child's matrix off the stack. Both lists are in order, so lower stays lower. */
static void add_child(const sparse_factor *f, factor_side *side, const front *child)
{
    const int n = child->size - child->pivots;
    const table_index *list = f->list + child->list + child->pivots;
    const real *from = side->top -= left_over(child);

    for (int i = 0; i < n; i++)
        f->rows[i] = (int)(dense_entry(side->dense, f->place[list[i]], 0) - (real *)side->dense);
    for (int j = 0; j < n; j++) {
        real *column = (real *)(side->dense + f->place[list[j]]);
        for (int i = j; i < n; i++)
            column[f->rows[i]] += *from++;
    }
}

static void add_element(const sparse_factor *f, const element *e)
{
    for (int i = 0; i < e->count; i++) {
        const int row = f->place[e->unknown[i]];
        const real *A = e->A + i * e->count;
        half_float *root = &f->diagonal[e->unknown[i]]; /* a square root fits a float's range */
        const half_float own = to_half(SQRT(ABS(A[i])));

        *root = MAX(*root, own); /* halves that are not negative compare as integers */
        for (int j = 0; j < (sides_of(f) == 1 ? i + 1 : e->count); j++) {
            const int column = f->place[e->unknown[j]];
            lanes *dense = f->side[row < column ? sides_of(f) - 1 : 0].dense;
            *dense_entry(dense, MAX(row, column), MIN(row, column)) += A[j];
        }
    }
}

/* Adds the next element's matrix, and eliminates all the unknowns that it completes. */
PRIVATE void factor_add(sparse_factor *f, int index, const element *e)
{
    place_front(f);
    add_element(f, e);
    if (index + 1 < start_of_part(f->elements, f->depth, f->leaf + 1))
        return;
    close_front(f);
    f->leaf++;
    for (int height = 1; f->leaf % (1 << height) == 0; height++) {
        open_front(f, f->at + 1);
        place_front(f);
        for (int i = 0; i < sides_of(f); i++) {
            add_child(f, &f->side[i], &f->front[f->at - 1]);
            add_child(f, &f->side[i], &f->front[f->at - (1 << height)]);
        }
        close_front(f);
    }
    if (f->at + 1 < f->fronts)
        open_front(f, f->at + 1);
}

/* ---- Solving -------------------------------------------------------------------------------- */

static void load_front(const sparse_factor *f, const front *t, const real *x, lanes *work)
{
    const table_index *list = f->list + t->list;
    real *y = (real *)work;

    clear(work + groups_for(t->size) - 1, 1);
    for (int i = 0; i < t->size; i++)
        y[i] = x[list[i]];
}

static void store_front(const sparse_factor *f, const front *t, int count, const lanes *work,
                        real *x)
{
    const table_index *list = f->list + t->list;
    const real *y = (const real *)work;

    for (int i = 0; i < count; i++)
        x[list[i]] = y[i];
}

PRIMITIVE real kept_entry(const short_lanes *W, int words, int l)
{
    return words > 1 ? (real)W[0].at[l] + (real)W[1].at[l] : (real)W[0].at[l];
}

/* Forward, a panel of pivots y1 at a time, with the columns W of dense_keep:
 *     (y1, y2) = (W1 y1, y2 + W2 y1).
 * Returns the end of the front's columns. */
ROUTINE const short_lanes *sweep_down(const front *t, int words, const short_lanes *W, lanes *y)
{
    for (int first = 0; first < t->pivots; first += LANES, y++) {
        const int own = MIN(LANES, t->pivots - first), panels = groups_for(t->size - first);
        const lanes given = *y;

        EACH_LANE (l)
            y->at[l] = l < own ? 0 : given.at[l];
        for (int c = 0; c < own; c++)
            for (int i = 0; i < panels; i++, W += words) {
                read_ahead(W, 1, NEAR);
                EACH_LANE (l)
                    y[i].at[l] += kept_entry(W, words, l) * given.at[c];
            }
    }
    return W;
}

/* Backward, with the columns of the other triangle: y1 = W1^T y1 + W2^T y2. Returns the start of the front's columns. */
ROUTINE const short_lanes *sweep_up(const front *t, int words, const short_lanes *W, lanes *y)
{
    for (int panel = groups_for(t->pivots) - 1; panel >= 0; panel--) {
        const int own = MIN(LANES, t->pivots - panel * LANES);
        lanes found = y[panel];

        for (int c = own - 1; c >= 0; c--) {
            lanes sum = {{0}};
            for (int i = groups_for(t->size) - 1; i >= panel; i--) {
                W -= words;
                read_ahead(W, 1, (size_t)-NEAR);
                EACH_LANE (l)
                    sum.at[l] += kept_entry(W, words, l) * y[i].at[l];
            }
            found.at[c] = sum_of_lanes(&sum);
        }
        y[panel] = found;
    }
    return W;
}

/* One front's step of the forward or the backward sweep. Its columns begin at W, or end there if
 * the sweep is backward; returns their other end. */
KERNEL const short_lanes *sweep_front(const sparse_factor *f, int at, int words, bool backward,
                                      const short_lanes *W, lanes *work, real *x)
{
    const front *t = &f->front[at];

    if (t->pivots == 0)
        return W;
    load_front(f, t, x, work);
    W = backward ? sweep_up(t, words, W, work) : sweep_down(t, words, W, work);
    store_front(f, t, backward ? t->pivots : t->size, work, x);
    return W;
}

/* The fronts of one part that belong to this level: all of them, without threads. */
KERNEL void sweep_part(const sparse_factor *f, int words, bool backward, int level, int part,
                       real *x)
{
    const int first = start_of_part(f->fronts, LEVELS - level, part);
    const int end = start_of_part(f->fronts, LEVELS - level, part + 1);
    const short_lanes *kept = f->side[backward ? f->sides - 1 : 0].kept;
    const short_lanes *W = kept + (backward ? f->entries * (size_t)words : 0);

    for (int i = first; i < end; i++) {
        const int at = backward ? first + end - 1 - i : i;

        if (SDG_THREADS && f->level[at] != level)
            continue;
        if (SDG_THREADS && at + backward < f->fronts)
            W = kept + f->first_kept[at + backward] * (size_t)words;
        W = sweep_front(f, at, words, backward, W, f->work + part * groups_for(f->widest), x);
    }
}

/* x = A^-1 x at the unknowns that were listed; the rest of x is left alone. */
PRIVATE void factor_solve(const sparse_factor *f, real *x)
{
    for (int pass = 0; pass < 2 * (LEVELS + 1); pass++) {
        const bool backward = pass > LEVELS;
        const int level = backward ? 2 * LEVELS + 1 - pass : pass;

        IN_PARALLEL(f->entries >= SHORT_VECTOR / LANES)
        for (int part = 0; part < PARTS >> level; part++)
            if (words_of(f) > 1)
                sweep_part(f, 2, backward, level, part, x);
            else
                sweep_part(f, 1, backward, level, part, x);
    }
}
