#include "marking.h"

#include "../mesh/surgery.h"

#include <stdlib.h>
#include <string.h>

/* The cells that are split are the fewest that hold this part of the whole (Dörfler's rule). */
#define BULK_OF_ERROR 0.75
#define BULK_OF_MISFIT 0.95

/* A cell of a large mesh that alone holds this part lies at a singularity, and is split twice. */
#define SINGULAR_SHARE 0.05
enum { LARGE_MESH = 200 };

static double sum_of(const double *value, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += value[i];
    return sum;
}

double marking_misfit(const setup *s)
{
    return sum_of(s->misfit, s->sample.cells);
}

/* The energy at some singularities never falls, so there has to be a smallest cell. */
static bool is_too_small(const polygons *mesh, int cell)
{
    const double *box = mesh->box, *corner = corner_xy(mesh, mesh->start[cell]);
    return polygons_width(mesh, cell) < fmax(1e-7 * fmin(box[1] - box[0], box[3] - box[2]),
                                             1e-11 * (fabs(corner[0]) + fabs(corner[1])));
}

double marking_stuck_share(const setup *s, const double *share)
{
    double stuck = 0;
    for (int c = 0; c < s->mesh.cells; c++)
        stuck += is_too_small(&s->sample, s->mesh.parent[c]) ? share[c] : 0;
    return stuck > 0 ? stuck / sum_of(share, s->mesh.cells) : 0;
}

static int descending(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first < second) - (first > second);
}

/* The least weight that is marked. It is a little lower than need be, so that cells which are equal
 * but for the solver's error are treated alike. */
static double threshold(const double *weight, int count, double bulk)
{
    double *sorted = allocate((size_t)count, sizeof *sorted), left = bulk * sum_of(weight, count);
    int i = 0;

    memcpy(sorted, weight, (size_t)count * sizeof *sorted);
    qsort(sorted, (size_t)count, sizeof *sorted, descending);
    while (i + 1 < count && (left -= sorted[i]) > 0)
        i++;
    const double least = 0.98 * sorted[i];
    free(sorted);
    return least;
}

/* A periodic side takes its partner's vertices. A cell that gains two is two levels behind. */
static bool lags_its_partner(const setup *s, int c)
{
    const int *now = &s->mesh.start[c], *was = &s->sample.start[s->mesh.parent[c]];
    return now[1] - now[0] >= was[1] - was[0] + 2;
}

bool marking_split(const setup *s, const double *share, const bool *also, polygons *next, fault *f)
{
    const int cells = s->sample.cells;
    double *weight = allocate((size_t)cells, sizeof *weight);
    bool *marked = allocate((size_t)cells, sizeof *marked), again = false;

    if (!share)
        memcpy(weight, s->misfit, (size_t)cells * sizeof *weight);
    for (int c = 0; c < s->mesh.cells; c++) {
        weight[s->mesh.parent[c]] += share ? share[c] : 0;
        marked[s->mesh.parent[c]] |= (also && also[c]) || lags_its_partner(s, c);
    }
    for (int c = 0; c < cells; c++)
        if (is_too_small(&s->sample, c))
            weight[c] = marked[c] = false;

    const double least = threshold(weight, cells, share ? BULK_OF_ERROR : BULK_OF_MISFIT);
    const double singular = SINGULAR_SHARE * sum_of(weight, cells);
    for (int c = 0; c < cells; c++)
        marked[c] |= weight[c] > least;
    *next = polygons_copy(&s->sample);
    bool ok = polygons_split(next, marked, f);

    marked = reallocate(marked, (size_t)next->cells, sizeof *marked);
    for (int c = 0; ok && share && cells >= LARGE_MESH && c < next->cells; c++) {
        marked[c] = weight[next->parent[c]] > singular;
        again |= marked[c];
    }
    ok = ok && (!again || polygons_split(next, marked, f));
    free(marked);
    free(weight);
    return ok;
}
