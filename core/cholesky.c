/* Sparse Cholesky factors of a sum of kite matrices, by the multifrontal method.
 *
 * Each front of the plan (core/symbolic.c) is a dense matrix. Eliminating its pivots leaves a
 * matrix on its other unknowns, which waits on a stack to be added to the parent's front. Kites
 * arrive in order, one at a time, so the sparse matrix itself never exists.
 *
 * The elimination is in full precision and its result is kept in float. The factor's condition is
 * only the square root of the matrix's, so that is about as good, and a solve reads half as much.
 */
#include "internal.h"

/* ---- Factoring ------------------------------------------------------------------------------ */

/* Shares the table of places with the element that will bring the kites. */
PRIVATE void cholesky_borrow(cholesky *f, const element *e, arena *scratch)
{
    f->place = e->place;
    f->diagonal = BORROW(scratch, f->n, float);
    f->rows = BORROW(scratch, f->widest, int);
    f->dense = BORROW(scratch, panel_start(panels_for(f->widest)), lanes);
    f->bottom = BORROW(scratch, f->stack, real);
}

static void open_front(cholesky *f, int at)
{
    f->at = at;
    memset(f->dense, 0, panel_start(panels_for(f->front[at].size)) * sizeof *f->dense);
}

static void place_front(const cholesky *f)
{
    const front *t = &f->front[f->at];

    for (int i = 0; i < t->size; i++)
        f->place[f->list[t->list + (size_t)i]] = i;
}

PRIVATE void cholesky_begin(cholesky *f)
{
    memset(f->diagonal, 0, (size_t)f->n * sizeof *f->diagonal);
    f->leaf = f->lost = 0;
    f->top = f->bottom;
    f->next_L = f->L;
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
        to += count;
        row += count;
    }
    return to;
}

static void close_front(cholesky *f)
{
    const front *t = &f->front[f->at];
    real *least = (real *)f->work;

    for (int i = 0; i < t->pivots; i++) { /* the least pivot that is more than rounding */
        const real root = (real)f->diagonal[f->list[t->list + (size_t)i]];
        least[i] = 8 * ROUNDING * root * root;
    }
    f->lost += dense_eliminate(f->dense, t->size, t->pivots, least);
    f->next_L = dense_keep(f->dense, t->size, t->pivots, f->next_L);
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
    place_front(f);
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
        place_front(f);
        add_child(f, &f->front[f->at - 1]);
        add_child(f, &f->front[f->at - (1 << height)]);
        close_front(f);
    }
    if (f->at + 1 < f->fronts)
        open_front(f, f->at + 1);
}

/* ---- Solving -------------------------------------------------------------------------------- */

static void load_front(const cholesky *f, const front *t, const real *x)
{
    const int *list = f->list + t->list;
    real *y = (real *)f->work;

    clear(f->work + panels_for(t->size) - 1, 1);
    for (int i = 0; i < t->size; i++)
        y[i] = x[list[i]];
}

static void store_front(const cholesky *f, const front *t, int count, real *x)
{
    const int *list = f->list + t->list;
    const real *y = (const real *)f->work;

    for (int i = 0; i < count; i++)
        x[list[i]] = y[i];
}

/* Forward, a panel of pivots y1 at a time, with the columns W of dense_keep:
 *     (y1, y2) = (W1 y1, y2 + W2 y1).
 * Returns the end of the front's columns. */
static const short_lanes *sweep_down(const front *t, const short_lanes *W, lanes *y)
{
    for (int first = 0; first < t->pivots; first += LANES, y++) {
        const int own = MIN(LANES, t->pivots - first), panels = panels_for(t->size - first);
        const lanes given = *y;

        EACH_LANE (l)
            y->at[l] = l < own ? 0 : given.at[l];
        for (int c = 0; c < own; c++)
            for (int i = 0; i < panels; i++, W++) {
                read_ahead(W, 1, NEAR);
                EACH_LANE (l)
                    y[i].at[l] += (real)W->at[l] * given.at[c];
            }
    }
    return W;
}

/* Backward, its transpose: y1 = W1^T y1 + W2^T y2. Returns the start of the front's columns. */
static const short_lanes *sweep_up(const front *t, const short_lanes *W, lanes *y)
{
    for (int panel = panels_for(t->pivots) - 1; panel >= 0; panel--) {
        const int own = MIN(LANES, t->pivots - panel * LANES);
        lanes found = y[panel];

        for (int c = own - 1; c >= 0; c--) {
            lanes sum = {{0}};
            for (int i = panels_for(t->size) - 1; i >= panel; i--) {
                read_ahead(--W, 1, (size_t)-NEAR);
                EACH_LANE (l)
                    sum.at[l] += (real)W->at[l] * y[i].at[l];
            }
            found.at[c] = sum_of_lanes(&sum);
        }
        y[panel] = found;
    }
    return W;
}

/* x = (L L^T)^-1 x at the unknowns that were listed; the rest of x is left alone. */
PRIVATE void cholesky_solve(const cholesky *f, real *x)
{
    const short_lanes *W = f->L;

    for (const front *t = f->front; t < f->front + f->fronts; t++)
        if (t->pivots > 0) {
            load_front(f, t, x);
            W = sweep_down(t, W, f->work);
            store_front(f, t, t->size, x);
        }
    for (const front *t = f->front + f->fronts; t > f->front;)
        if ((--t)->pivots > 0) {
            load_front(f, t, x);
            W = sweep_up(t, W, f->work);
            store_front(f, t, t->pivots, x);
        }
}
