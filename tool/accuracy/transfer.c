#include "transfer.h"

#include "../mesh/boxtree.h"
#include "../mesh/surgery.h"

#include <stdlib.h>

typedef struct {
    const transfer *all;
    int scalar;
} transferred;

struct transfer {
    solution from;
    double *centre;     /* [2 old cells] */
    int *holder;        /* [new cells]: the old cell that holds the interior point, or -1 */
    transferred *field; /* [1 + scalars] */
};

/* The place of a point in the sub-triangle of an old cell that faces it. It may lie beyond the edge. */
static sdg_place place_in(const transfer *t, int cell, const double point[2])
{
    const polygons *mesh = &t->from.setup->mesh;
    const double *centre = &t->centre[2 * cell];
    int j = mesh->start[cell];

    while (j + 1 < mesh->start[cell + 1] && (plane_turn(centre, corner_xy(mesh, j), point) < 0 ||
                                             plane_turn(centre, corner_xy(mesh, j + 1), point) > 0))
        j++;
    const double *A = corner_xy(mesh, j), *B = corner_xy(mesh, corner_after(mesh, cell, j));
    const double twice = plane_turn(centre, A, B);
    return (sdg_place){j, plane_turn(centre, point, B) / twice,
                       plane_turn(centre, A, point) / twice};
}

static int find_holder(const transfer *t, const boxtree *tree, const double point[2])
{
    double nearest = 2; /* a + b, which is 1 on the cell's outline */
    int holder = -1;
    boxtree_walk walk;

    boxtree_begin(&walk, tree, point, point, 0);
    for (int cell; (cell = boxtree_next(&walk)) >= 0;) {
        const sdg_place place = place_in(t, cell, point);
        if (place.a + place.b < nearest) {
            nearest = place.a + place.b;
            holder = cell;
        }
    }
    return holder;
}

transfer *transfer_open(const solution *from, const polygons *to)
{
    const polygons *old = &from->setup->mesh;
    transfer *t = allocate(1, sizeof *t);
    boxtree tree = {0};

    *t = (transfer){*from, allocate((size_t)old->cells, 2 * sizeof *t->centre),
                    allocate((size_t)to->cells, sizeof *t->holder),
                    allocate((size_t)from->setup->transport.scalars + 1, sizeof *t->field)};
    for (int c = 0; c < old->cells; c++) {
        bounds box = {{HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL}};
        for (int j = old->start[c]; j < old->start[c + 1]; j++)
            for (int d = 0; d < 2; d++) {
                box.low[d] = fmin(box.low[d], corner_xy(old, j)[d]);
                box.high[d] = fmax(box.high[d], corner_xy(old, j)[d]);
            }
        boxtree_add(&tree, c, box.low, box.high);
        polygons_centre(old, c, &t->centre[2 * c]);
    }
    boxtree_build(&tree);
    for (int c = 0; c < to->cells; c++) {
        double point[2];
        polygons_centre(to, c, point);
        t->holder[c] = find_holder(t, &tree, point);
    }
    boxtree_free(&tree);
    return t;
}

void transfer_free(transfer *t)
{
    if (!t)
        return;
    free(t->centre);
    free(t->holder);
    free(t->field);
    free(t);
}

/* Finds the places of the points that have one, and returns how many. Place n is that of point[n].
 * Those of one sub-triangle come together, since the library evaluates them most cheaply so. */
static int find_places(const transfer *t, const sdg_points *at, sdg_place *place, int *point)
{
    sdg_place *waiting = allocate((size_t)at->count, sizeof *waiting);
    int count = 0;

    for (int i = 0; i < at->count; i++) {
        const int holder = t->holder[at->cell[i]];
        waiting[i] = holder < 0 ? (sdg_place){-1, 0, 0}
                                : place_in(t, holder, (double[]){at->x[i], at->y[i]});
    }
    for (int first = 0; first < at->count; first++)
        for (int i = first, j = waiting[first].triangle; j >= 0 && i < at->count; i++)
            if (waiting[i].triangle == j) {
                place[count] = waiting[i];
                point[count++] = i;
                waiting[i].triangle = -1;
            }
    free(waiting);
    return count;
}

static void read_solution(void *context, const sdg_points *at, double *value)
{
    const transferred *field = context;
    const solution *from = &field->all->from;
    const size_t points = (size_t)at->count;
    int *point = allocate(points, sizeof *point);
    sdg_place *place = allocate(points, sizeof *place);
    sdg_values *flow = allocate(points, sizeof *flow);
    double *scalar = allocate(points, sizeof *scalar);
    const int components = field->scalar < 0 ? 2 : 1,
              count = find_places(field->all, at, place, point);

    if (field->scalar < 0) /* a failure leaves zeros, which are still a guess */
        (void)sdg_evaluate(from->solver, SDG_WANT_U, count, place, flow, NULL);
    else
        (void)sdg_transport_evaluate(from->transport, field->scalar, count, place, scalar, NULL);
    for (int i = 0; i < components * at->count; i++)
        value[i] = 0;
    for (int i = 0; i < count; i++)
        for (int k = 0; k < components; k++)
            value[k * at->count + point[i]] = field->scalar < 0 ? flow[i].u[k] : scalar[i];
    free(point);
    free(place);
    free(flow);
    free(scalar);
}

sdg_field transfer_field(transfer *t, int index)
{
    t->field[1 + index] = (transferred){t, index};
    return (sdg_field){.function = read_solution, .context = &t->field[1 + index]};
}
