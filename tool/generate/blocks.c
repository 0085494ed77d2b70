/* A picture's mesh with far fewer cells: squares of pixels merge wherever they can. Neighbours stay
 * within a factor of two in size, and the pixels at a re-entrant corner stay single, since the flow
 * is singular there. The picture is taken to repeat, as that of a periodic cell does. */
#include "../mesh/surgery.h"
#include "generate.h"

#include <stdlib.h>

enum { FEWEST_ACROSS = 8 }; /* blocks, along the picture's shorter side */

typedef struct {
    int columns, rows;
    int *size; /* [pixels]: the side of the block that holds each pixel; 0 for a black one */
} tiling;

static int size_at(const tiling *t, int i, int j)
{
    return t->size[(j + t->rows) % t->rows * t->columns + (i + t->columns) % t->columns];
}

/* Of the four pixels round the lower left corner of pixel (i, j), just one is black. */
static bool is_reentrant(const tiling *t, int i, int j)
{
    return !size_at(t, i, j) + !size_at(t, i - 1, j) + !size_at(t, i, j - 1) +
               !size_at(t, i - 1, j - 1) ==
           1;
}

/* Step n of 4 size round the block at (i, j), counter-clockwise from its lower left corner. */
typedef struct {
    int corner[2];             /* where the step begins */
    int inside[2], outside[2]; /* the pixels on its left and on its right */
    int side;                  /* which edge of the inside pixel it is */
} outline_step;

static outline_step step_round(int i, int j, int size, int n)
{
    static const int first[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    static const int forward[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    outline_step s = {.side = n / size};

    for (int d = 0; d < 2; d++) {
        s.corner[d] = (d ? j : i) + first[s.side][d] * size + forward[s.side][d] * (n % size);
        s.inside[d] = s.corner[d] - first[s.side][d];
        s.outside[d] = s.inside[d] + forward[(s.side + 3) % 4][d];
    }
    return s;
}

static bool can_merge(const tiling *t, int i, int j, int size)
{
    const int half = size / 2;

    for (int part = 0; part < 4; part++)
        if (size_at(t, i + part % 2 * half, j + part / 2 * half) != half)
            return false;
    for (int n = 0; n < 4 * size; n++) {
        const outline_step s = step_round(i, j, size, n);
        const int beside = size_at(t, s.outside[0], s.outside[1]);
        if ((beside > 0 && beside < half) || is_reentrant(t, s.corner[0], s.corner[1]))
            return false;
    }
    return true;
}

static void merge_blocks(tiling *t, int size)
{
    for (int j = 0; j + size <= t->rows; j += size)
        for (int i = 0; i + size <= t->columns; i += size)
            for (int n = can_merge(t, i, j, size) ? size * size : 0; n-- > 0;)
                t->size[(j + n / size) * t->columns + i + n % size] = size;
}

/* A block's corners are its own four, and those of its neighbours that lie on its sides. */
static void trace_block(const tiling *t, int i, int j, recut *r)
{
    const int size = size_at(t, i, j);

    for (int n = 0; n < 4 * size; n++) {
        const outline_step s = step_round(i, j, size, n);
        const int beside = size_at(t, s.outside[0], s.outside[1]);
        if (n % (beside > 0 && beside < size ? beside : size) == 0)
            recut_corner(r, s.corner[1] * (t->columns + 1) + s.corner[0],
                         4 * (s.inside[1] * t->columns + s.inside[0]) + s.side);
    }
    recut_close(r, j * t->columns + i);
}

void polygons_keep_blocks(polygons *grid, int columns, const bool *keep)
{
    tiling t = {columns, grid->cells / columns, allocate((size_t)grid->cells, sizeof(int))};
    int largest = 1;
    recut r = {0};

    grid->level = allocate((size_t)grid->cells, sizeof *grid->level);
    for (int c = 0; c < grid->cells; c++)
        t.size[c] = keep[c];
    while (2 * largest * FEWEST_ACROSS <= (t.columns < t.rows ? t.columns : t.rows))
        merge_blocks(&t, largest *= 2);
    for (int c = 0; c < grid->cells; c++) {
        const int i = c % columns, j = c / columns, size = t.size[c];
        if (size == 0 || i % size != 0 || j % size != 0)
            continue;
        while (size << grid->level[c] < largest)
            grid->level[c]++;
        trace_block(&t, i, j, &r);
    }
    free(t.size);
    recut_apply(&r, grid);
    (void)polygons_compact(grid);
    polygons_update_boundary(grid);
}
