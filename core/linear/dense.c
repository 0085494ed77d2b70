/* Elimination of the first columns of a dense matrix.
 *
 * The matrix is held as two lower triangles: its own, and that of its transpose. Each is eliminated
 * as in Cholesky's method, with the other's columns in the updates. For a symmetric matrix the two
 * are one array, and this is Cholesky's method itself.
 *
 * A triangle lies in panels of LANES rows, so the inner loop is the batched product that the
 * kernels use, with rows in place of triangles. */
#include "linear.h"

/* tile[j] -= other_jc tile[c], for the columns j after c. */
KERNEL void update_columns(lanes *tile, const lanes *other, int c, int columns)
{
    const lanes column = tile[c];

    for (int j = c + 1; j < columns; j++) {
        const real factor = other[c].at[j];
        EACH_LANE (l)
            tile[j].at[l] -= factor * column.at[l];
    }
}

KERNEL void scale_column(lanes *column, real scale)
{
    EACH_LANE (l)
        column->at[l] *= scale;
}

/* Finishes the first `own` columns of the two tiles on the diagonal, and updates the rest. A pivot
 * d is split as L_cc U_cc with equal sizes, and the tiles keep 1 / L_cc and 1 / U_cc. Returns the
 * number of pivots below `least`; they are raised to it. An empty row stays out. */
static int eliminate_diagonal(lanes *lower, lanes *upper, int own, int columns, const real *least)
{
    int lost = 0;

    for (int c = 0; c < own; c++) {
        const real d = lower[c].at[c];
        const real scale = least[c] > 0 ? 1 / SQRT(MAX(ABS(d), least[c])) : 0;
        const real signed_scale = d < 0 && upper != lower ? -scale : scale;

        lost += !((upper != lower ? ABS(d) : d) >= least[c]);
        scale_column(lower + c, scale);
        if (upper != lower) {
            scale_column(upper + c, signed_scale);
            update_columns(upper, lower, c, columns);
        }
        update_columns(lower, upper, c, columns);
        upper[c].at[c] = scale;
        lower[c].at[c] = signed_scale;
    }
    return lost;
}

/* The same for a tile below the diagonal, where `other` is the other triangle's finished tile. */
static void eliminate_tile(lanes *tile, const lanes *other, int own, int columns)
{
    for (int c = 0; c < own; c++) {
        scale_column(tile + c, other[c].at[c]);
        update_columns(tile, other, c, columns);
    }
}

/* Brings the tiles of panel J's columns up to date with the pivots before them. */
static void subtract_earlier(lanes *A, const lanes *other, int size, int pivots, int J)
{
    const int first = J * LANES;
    const matrix U_J = {(const real *)(other + panel_start(J)), MIN(LANES, size - first),
                        MIN(first, pivots), 1, LANES};

    for (int I = J; U_J.columns > 0 && I < groups_for(size); I++)
        multiply(A + panel_start(I) + first, SUBTRACT, U_J, A + panel_start(I));
}

/*     | A11  A12 |        | L11 U11            U12 |
 *     | A21  A22 |   ->   | L21      A22 - L21 U12 |,     with `pivots` columns in A11.
 *
 * Returns the number of pivots that were lost in rounding. */
PRIVATE int dense_eliminate(lanes *lower, lanes *upper, int size, int pivots, const real *least)
{
    lanes *const side[2] = {lower, upper};
    const int sides = HAS_LU && upper != lower ? 2 : 1;
    int lost = 0;

    for (int J = 0; J < groups_for(size); J++) {
        const int first = J * LANES, columns = MIN(LANES, size - first);
        const int own = MIN(columns, pivots - first);
        const size_t top = panel_start(J) + (size_t)first;

        for (int i = 0; i < sides; i++)
            subtract_earlier(side[i], side[1 - i], size, pivots, J);
        lost += eliminate_diagonal(lower + top, upper + top, own, columns, least + first);
        for (int i = 0; i < sides; i++)
            for (int I = J + 1; I < groups_for(size); I++)
                eliminate_tile(side[i] + panel_start(I) + first, side[1 - i] + top, own, columns);
    }
    return lost;
}

/* inverse = L^-1 on the first `own` columns, for the triangle L of a diagonal tile. In the tile's
 * rows below L it is -L21 L^-1. */
static void invert_tile(const lanes *L, int own, lanes *inverse)
{
    for (int c = own - 1; c >= 0; c--) {
        lanes sum;
        EACH_LANE (l)
            sum.at[l] = l == c ? -1 : l < own ? 0 : L[c].at[l];
        for (int j = own - 1; j > c; j--)
            EACH_LANE (l)
                sum.at[l] += L[c].at[j] * inverse[j].at[l];
        EACH_LANE (l)
            inverse[c].at[l] = -L[c].at[c] * sum.at[l];
    }
}

/* Rounds a column to float. A second word keeps what the first has lost. */
ROUTINE void keep_column(const lanes *column, int words, short_lanes *W)
{
    EACH_LANE (l)
        W[0].at[l] = (float)column->at[l];
    if (words > 1)
        EACH_LANE (l)
            W[1].at[l] = (float)(column->at[l] - (real)W[0].at[l]);
}

/* Stores the eliminated columns, a panel of pivots at a time, as W = (L11^-1; -L21 L11^-1). A
 * solve is then all products, with no chain of divisions. Returns the end of W. */
PRIVATE short_lanes *dense_keep(const lanes *A, int size, int pivots, int words, short_lanes *W)
{
    for (int first = 0; first < pivots; first += LANES) {
        const int own = MIN(LANES, pivots - first), panels = groups_for(size - first);
        lanes inverse[LANES], tile[LANES];
        const matrix by_inverse = {(const real *)inverse, own, own, LANES, 1};

        invert_tile(A + panel_start(first / LANES) + first, own, inverse);
        for (int i = 0; i < panels; i++) {
            if (i > 0)
                multiply(tile, NEGATE, by_inverse, A + panel_start(first / LANES + i) + first);
            for (int c = 0; c < own; c++)
                keep_column(i > 0 ? tile + c : inverse + c, words, W + (c * panels + i) * words);
        }
        W += own * panels * words;
    }
    return W;
}
