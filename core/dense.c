/* Cholesky's method on the first columns of a dense symmetric matrix.
 *
 * The matrix lies in panels of LANES rows, so its inner loop is the batched product that the
 * kernels use, with rows in place of triangles. */
#include "internal.h"

/* Finishes the first `own` columns of a square tile, and updates the rest, up to `columns`. `top`
 * is the tile on the diagonal, which goes first and keeps 1 / L_cc there. Returns the number of
 * pivots that were lost in rounding; they are put back. An empty row stays out. */
static int eliminate_tile(lanes *tile, const lanes *top, int own, int columns, const real *least)
{
    int lost = 0;

    for (int c = 0; c < own; c++) {
        real scale = top[c].at[c];
        if (tile == top) {
            lost += !(scale >= least[c]);
            scale = least[c] > 0 ? 1 / SQRT(MAX(ABS(scale), least[c])) : 0;
        }

        lanes column = tile[c];
        EACH_LANE (l)
            column.at[l] *= scale;
        tile[c] = column;
        for (int j = c + 1; j < columns; j++) {
            const real factor = top[c].at[j];
            EACH_LANE (l)
                tile[j].at[l] -= factor * column.at[l];
        }
        if (tile == top)
            tile[c].at[c] = scale;
    }
    return lost;
}

/*     | A11      |        | L11                  |
 *     | A21  A22 |   ->   | L21  A22 - L21 L21^T |,     with `pivots` columns in A11. */
PRIVATE int dense_eliminate(lanes *A, int size, int pivots, const real *least)
{
    int lost = 0;
    for (int J = 0; J < panels_for(size); J++) {
        const int first = J * LANES, columns = MIN(LANES, size - first);
        const int own = MIN(columns, pivots - first);
        const lanes *rows_J = A + panel_start(J);
        const matrix L_J = {(const real *)rows_J, columns, MIN(first, pivots), 1, LANES};

        for (int I = J; I < panels_for(size); I++) {
            lanes *rows_I = A + panel_start(I);
            if (L_J.columns > 0)
                multiply(rows_I + first, SUBTRACT, L_J, rows_I);
            lost += eliminate_tile(rows_I + first, rows_J + first, own, columns, least + first);
        }
    }
    return lost;
}

/* tile = -tile L^-1 on the first `own` columns, for the triangle L of a diagonal tile. */
static void divide_tile(lanes *tile, const lanes *L, int own)
{
    for (int c = own - 1; c >= 0; c--) {
        lanes sum = tile[c];
        for (int j = own - 1; j > c; j--)
            EACH_LANE (l)
                sum.at[l] += L[c].at[j] * tile[j].at[l];
        EACH_LANE (l)
            tile[c].at[l] = -L[c].at[c] * sum.at[l];
    }
}

/* Stores the eliminated columns, a panel of pivots at a time, as W = (L11^-1; -L21 L11^-1). A
 * solve is then all products, with no chain of divisions. Returns the end of W. */
PRIVATE short_lanes *dense_keep(const lanes *A, int size, int pivots, short_lanes *W)
{
    for (int first = 0; first < pivots; first += LANES) {
        const int own = MIN(LANES, pivots - first), panels = panels_for(size - first);
        const lanes *top = A + panel_start(first / LANES) + first;

        for (int i = 0; i < panels; i++) {
            lanes tile[LANES];
            copy(tile, A + panel_start(first / LANES + i) + first, own);
            for (int c = 0; i == 0 && c < own; c++)
                EACH_LANE (l)
                    tile[c].at[l] = l == c ? -1 : l < own ? 0 : tile[c].at[l];
            divide_tile(tile, top, own);
            for (int c = 0; c < own; c++)
                EACH_LANE (l)
                    W[c * panels + i].at[l] = (float)tile[c].at[l];
        }
        W += own * panels;
    }
    return W;
}
