#include "sides.h"

#include <math.h>
#include <stdlib.h>

/* The slack is loose enough for coordinates that were saved in single precision. */
bool sides_has_edge(const polygons *mesh, int side, int edge)
{
    int ends[2];
    polygons_ends(mesh, edge, ends);
    const double *A = &mesh->xy[2 * ends[0]], *B = &mesh->xy[2 * ends[1]];
    const int d = side / 2;
    const double slack =
        fmin(1e-6 * (mesh->box[2 * d + 1] - mesh->box[2 * d]), 1e-2 * fabs(A[!d] - B[!d]));
    return fabs(A[d] - mesh->box[side]) <= slack && fabs(B[d] - mesh->box[side]) <= slack;
}

double sides_length(const polygons *mesh, const edge_set *set)
{
    double length = 0;
    for (int i = 0; i < set->count; i++)
        length += parts_edge(mesh, set->edge[i]).length;
    return length;
}

static bool lies_on(const polygons *mesh, const edge_set *set, int side)
{
    for (int i = 0; i < set->count; i++)
        if (!sides_has_edge(mesh, side, set->edge[i]))
            return false;
    return true;
}

/* The least and the greatest of coordinate d. */
static void find_range(const polygons *mesh, const edge_set *set, int d, double range[2])
{
    range[0] = HUGE_VAL;
    range[1] = -HUGE_VAL;
    for (int i = 0; i < set->count; i++) {
        const mesh_edge e = parts_edge(mesh, set->edge[i]);
        range[0] = fmin(range[0], fmin(e.A[d], e.B[d]));
        range[1] = fmax(range[1], fmax(e.A[d], e.B[d]));
    }
}

/* Opposite sides of the box are a box apart, whatever has been cut out of them. Any other two
 * boundaries must have bounding boxes of one shape. */
bool sides_find_shift(const polygons *mesh, const edge_set *from, const edge_set *to,
                      double shift[2])
{
    shift[0] = shift[1] = 0;
    for (int side = 0; side < 4; side++)
        if (lies_on(mesh, from, side) && lies_on(mesh, to, side ^ 1)) {
            shift[side / 2] = mesh->box[side ^ 1] - mesh->box[side];
            return true;
        }
    double mismatch = 0;
    for (int d = 0; d < 2; d++) {
        double here[2], there[2];
        find_range(mesh, from, d, here);
        find_range(mesh, to, d, there);
        shift[d] = there[0] - here[0];
        mismatch += fabs(there[1] - here[1] - shift[d]);
    }
    return mismatch <= 1e-6 * hypot(shift[0], shift[1]);
}

/* An edge, by where its middle lies across the shift: that is the same for two edges that meet. */
typedef struct {
    double across, length;
} placed_edge;

static int compare_places(const void *a, const void *b)
{
    const double first = ((const placed_edge *)a)->across,
                 second = ((const placed_edge *)b)->across;
    return (first > second) - (first < second);
}

/* The caller frees it. */
static placed_edge *in_order(const polygons *mesh, const edge_set *set, const double shift[2])
{
    placed_edge *list = allocate((size_t)set->count, sizeof *list);
    for (int i = 0; i < set->count; i++) {
        const mesh_edge e = parts_edge(mesh, set->edge[i]);
        const double cross = shift[0] * (e.A[1] + e.B[1]) - shift[1] * (e.A[0] + e.B[0]);
        list[i] = (placed_edge){cross / (2 * hypot(shift[0], shift[1])), e.length};
    }
    qsort(list, (size_t)set->count, sizeof *list, compare_places);
    return list;
}

double sides_joined_length(const polygons *mesh, const edge_set *from, const edge_set *to,
                           const double shift[2])
{
    if (shift[0] == 0 && shift[1] == 0)
        return 0;
    placed_edge *here = in_order(mesh, from, shift), *there = in_order(mesh, to, shift);
    double joined = 0;
    for (int i = 0, j = 0; i < from->count && j < to->count;) {
        const double apart = here[i].across - there[j].across;
        const bool meet = fabs(apart) < here[i].length / 100;
        joined += meet ? here[i].length : 0;
        i += meet || apart < 0;
        j += meet || apart > 0;
    }
    free(here);
    free(there);
    return joined;
}

typedef struct {
    bool *reached; /* [cells] */
    int count, *queue;
} flood;

static void reach(flood *f, int cell)
{
    if (!f->reached[cell])
        f->queue[f->count++] = cell;
    f->reached[cell] = true;
}

bool sides_are_connected(const polygons *mesh, const edge_set *from, const edge_set *to)
{
    int *twin = polygons_twins(mesh);
    flood f = {allocate((size_t)mesh->cells, sizeof(bool)), 0,
               allocate((size_t)mesh->cells, sizeof(int))};
    bool connected = false;
    for (int i = 0; i < from->count; i++)
        reach(&f, polygons_cell_of(mesh, from->edge[i]));
    for (int i = 0; i < f.count; i++)
        for (int j = mesh->start[f.queue[i]]; j < mesh->start[f.queue[i] + 1]; j++)
            if (twin[j] >= 0)
                reach(&f, polygons_cell_of(mesh, twin[j]));
    for (int i = 0; i < to->count; i++)
        connected |= f.reached[polygons_cell_of(mesh, to->edge[i])];
    free(twin);
    free(f.reached);
    free(f.queue);
    return connected;
}
