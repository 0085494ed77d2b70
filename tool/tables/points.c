/* Lists of x, y and a value, in any order. The points are the centres of an even grid's entries. */
#include "formats.h"

#include <math.h>
#include <stdlib.h>

enum { SPARSEST = 16 }; /* entries of the grid for each point; fewer points are scattered ones */

typedef struct {
    int count;
    double first, step;
} axis;

static int ascending(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* As many even stations as the column has different values. */
static axis axis_of(const table *list, int column)
{
    double *sorted = allocate((size_t)list->rows, sizeof *sorted);

    for (int n = 0; n < list->rows; n++)
        sorted[n] = list->value[n * list->columns + column];
    qsort(sorted, (size_t)list->rows, sizeof *sorted, ascending);
    const double extent = sorted[list->rows - 1] - sorted[0];
    axis a = {1, sorted[0], 1e100}; /* a single station reaches everywhere */
    for (int n = 1; n < list->rows; n++)
        a.count += sorted[n] - sorted[n - 1] > 1e-3 * extent / list->rows;
    if (a.count > 1)
        a.step = extent / (a.count - 1);
    free(sorted);
    return a;
}

/* -1 if x is further from a station than rounding to a few digits would explain. */
static int station_of(axis a, double x)
{
    const double at = (x - a.first) / a.step, nearest = round(at);
    return fabs(at - nearest) <= 0.05 && nearest < a.count ? (int)nearest : -1;
}

static bool fill_grid(table *grid, const table *list, const int column[3], scanner *s)
{
    const axis along[2] = {axis_of(list, column[0]), axis_of(list, column[1])};

    if ((double)along[0].count * along[1].count > (double)SPARSEST * list->rows)
        return scan_fail(s, "these %d points are scattered; interpolate them to an even grid",
                         list->rows);
    if (!table_reserve(grid, s, along[0].count, along[1].count, 0))
        return false;
    for (int i = 0; i < grid->columns * grid->rows; i++)
        grid->value[i] = NAN;
    for (int n = 0; n < list->rows; n++) {
        const double *row = &list->value[n * list->columns], x = row[column[0]], y = row[column[1]];
        const int i = station_of(along[0], x), j = station_of(along[1], y);
        if (i < 0 || j < 0)
            return scan_fail(s,
                             "point %d, (%.9g, %.9g), is off the even grid of %d by %d that the "
                             "list spans; interpolate the values to an even grid",
                             n + 1, x, y, grid->columns, grid->rows);
        if (!isnan(grid->value[j * grid->columns + i]))
            return scan_fail(s, "point %d, (%.9g, %.9g), is in the list twice", n + 1, x, y);
        grid->value[j * grid->columns + i] = row[column[2]];
    }
    grid->placed = true;
    for (int d = 0; d < 2; d++) {
        grid->box[2 * d] = along[d].first - along[d].step / 2;
        grid->box[2 * d + 1] = grid->box[2 * d] + along[d].count * along[d].step;
        if (!(grid->box[2 * d] < grid->box[2 * d + 1] && isfinite(grid->box[2 * d + 1])))
            return scan_fail(s, "the points are too far from the origin");
    }
    return true;
}

bool points_to_grid(table *t, const int column[3], scanner *s)
{
    table list = *t;

    *t = (table){0};
    const bool filled = fill_grid(t, &list, column, s);
    table_free(&list);
    return filled;
}

bool looks_like_points(const table *t)
{
    fault unused;
    scanner s = scan_start(NULL, "", 0, &unused);
    table grid = {0};
    const bool points = t->columns == 3 && fill_grid(&grid, t, (const int[]){0, 1, 2}, &s) &&
                        grid.columns > 1 && grid.rows > 1 && grid.columns * grid.rows == t->rows;
    table_free(&grid);
    return points;
}
