/* Which condition a boundary edge has, and the joining of periodic pairs: two paired triangles
 * simply form one kite. */
#include "internal.h"

/* The index into problem.boundary that edge j is tagged with, or -1. */
PRIVATE int boundary_of(const sdg_problem *problem, int j)
{
    const int tag = problem->mesh.tag ? problem->mesh.tag[j] : -1;
    return tag >= 0 && tag < problem->boundaries ? tag : -1;
}

/* The condition and data for an edge with no twin. A periodic edge that faces nothing is a wall. */
PRIVATE const sdg_boundary *condition_on(const sdg_problem *problem, int j)
{
    const int index = boundary_of(problem, j);

    for (int i = 0; index >= 0 && i < problem->boundaries; i++)
        if (problem->boundary[i].condition == SDG_PERIODIC &&
            (i == index || problem->boundary[i].partner == index))
            return NULL;
    return index >= 0 ? &problem->boundary[index] : NULL;
}

PRIVATE edge_kind kind_for(const sdg_problem *problem, int j)
{
    const sdg_boundary *boundary = condition_on(problem, j);

    if (!boundary || boundary->condition == SDG_VELOCITY)
        return FIXED_VELOCITY;
    return boundary->condition == SDG_SLIP ? SLIPPING : OPEN;
}

/* The unpaired edges of one boundary. */
typedef struct {
    const sdg_mesh *mesh;
    const int *cell_of;
    keyed *edge;
    int count;
} seam;

/* End 0 or 1 of the seam's edge i. */
static const real *seam_point(const seam *side, int i, int end)
{
    const int j = side->edge[i].item;
    const int corner = end ? next_corner(side->mesh, side->cell_of[j], j) : j;
    return corner_point(side->mesh, corner);
}

static seam collect_seam(const sdg_solver *s, arena *pool, const int *cell_of, const int *twin,
                         int index)
{
    seam side = {&s->problem.mesh, cell_of, NULL, 0};

    for (int j = 0; j < s->mesh.triangles; j++)
        side.count += twin[j] < 0 && boundary_of(&s->problem, j) == index;
    side.edge = BORROW(pool, side.count, keyed);
    for (int j = 0, i = 0; side.edge && j < s->mesh.triangles; j++)
        if (twin[j] < 0 && boundary_of(&s->problem, j) == index)
            side.edge[i++].item = j;
    return side;
}

static real seam_middle(const seam *side, int axis)
{
    real low = seam_point(side, 0, 0)[axis], high = low;

    for (int i = 0; i < 2 * side->count; i++) {
        low = MIN(low, seam_point(side, i / 2, i % 2)[axis]);
        high = MAX(high, seam_point(side, i / 2, i % 2)[axis]);
    }
    return (low + high) / 2;
}

/* Where an edge's end lies across the shift, which is the same on both sides. */
static real across_shift(const seam *side, int i, int end, const real shift[2])
{
    const real *x = seam_point(side, i, end);
    return (shift[0] * x[1] - shift[1] * x[0]) / SQRT(inner(shift, shift));
}

static void sort_seam(const seam *side, const real shift[2])
{
    for (int i = 0; i < side->count; i++)
        side->edge[i].key = across_shift(side, i, 0, shift) + across_shift(side, i, 1, shift);
    sort_keyed(side->edge, side->count);
}

static real distance_after(const real x[2], const real shift[2], const real y[2])
{
    return ABS(x[0] + shift[0] - y[0]) + ABS(x[1] + shift[1] - y[1]);
}

/* Walks along both sorted seams. Two edges coincide, or they pass each other, or the mesh is not
 * periodic. Files round their coordinates, so ends may differ by a small part of an edge. */
static sdg_status zip_seams(const sdg_solver *s, const seam *here, const seam *there,
                            const real shift[2], int *twin)
{
    const real none[2] = {0, 0};

    for (int i = 0, j = 0; i < here->count && j < there->count;) {
        const real *a = seam_point(here, i, 0), *b = seam_point(here, i, 1);
        const real slack = distance_after(a, none, b) / 500;
        const real span = ABS(across_shift(here, i, 0, shift) - across_shift(here, i, 1, shift)) +
                          ABS(across_shift(there, j, 0, shift) - across_shift(there, j, 1, shift));
        const real apart = here->edge[i].key - there->edge[j].key;

        if (distance_after(a, shift, seam_point(there, j, 1)) <= slack &&
            distance_after(b, shift, seam_point(there, j, 0)) <= slack) {
            twin[here->edge[i].item] = there->edge[j].item;
            twin[there->edge[j].item] = here->edge[i].item;
            i++;
            j++;
        } else if (ABS(apart) < span - 2 * slack) {
            return report(s->error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY,
                          here->cell_of[here->edge[i].item],
                          "the periodic edge from (%g, %g) to (%g, %g), shifted by (%g, %g), does "
                          "not match the edge that it faces",
                          &a[0], &a[1], &b[0], &b[1], &shift[0], &shift[1]);
        } else if (apart < 0) {
            i++;
        } else {
            j++;
        }
    }
    return SDG_OK;
}

static sdg_status join_pair(const sdg_solver *s, arena *pool, const int *cell_of, int *twin,
                            int index)
{
    const sdg_boundary *boundary = &s->problem.boundary[index];
    const seam here = collect_seam(s, pool, cell_of, twin, index);
    const seam there = collect_seam(s, pool, cell_of, twin, boundary->partner);
    real shift[2] = {boundary->shift[0], boundary->shift[1]};

    if (!here.edge || !there.edge)
        return SDG_POOL_FULL;
    if (here.count == 0 || there.count == 0)
        return SDG_OK;
    if (shift[0] == 0 && shift[1] == 0)
        for (int axis = 0; axis < 2; axis++)
            shift[axis] = seam_middle(&there, axis) - seam_middle(&here, axis);
    if (!(inner(shift, shift) > 0) || !isfinite(inner(shift, shift)))
        return report(s->error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY, -1,
                      "no shift takes a periodic boundary to its partner");
    sort_seam(&here, shift);
    sort_seam(&there, shift);
    return zip_seams(s, &here, &there, shift, twin);
}

PRIVATE sdg_status join_periodic(const sdg_solver *s, arena *pool, const int *cell_of, int *twin)
{
    for (int i = 0; i < s->problem.boundaries; i++) {
        const sdg_boundary *boundary = &s->problem.boundary[i];
        const size_t top = pool->top;
        sdg_status status = SDG_OK;

        if (boundary->condition != SDG_PERIODIC)
            continue;
        if (boundary->partner < 0 || boundary->partner >= s->problem.boundaries ||
            boundary->partner == i)
            status = report(s->error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY, -1,
                            "a periodic boundary's partner must be another boundary, not %d",
                            boundary->partner);
        else
            status = join_pair(s, pool, cell_of, twin, i);
        if (status != SDG_OK)
            return blame_boundary(s->error, status, i);
        pool->top = top;
    }
    return SDG_OK;
}
