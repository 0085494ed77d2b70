/* Which condition a boundary edge has, and the joining of periodic pairs: two paired triangles
 * simply form one kite. */
#include "mesh.h"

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

    if (!boundary || boundary->condition == SDG_VELOCITY || boundary->condition == SDG_FLUX)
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

static seam collect_seam(const half_edges *edges, arena *pool, int index)
{
    seam side = {&edges->problem->mesh, edges->cell_of, NULL, 0};

    for (int j = 0; j < edges->count; j++)
        side.count += edges->twin[j] < 0 && boundary_of(edges->problem, j) == index;
    side.edge = BORROW(pool, side.count, keyed);
    for (int j = 0, i = 0; side.edge && j < edges->count; j++)
        if (edges->twin[j] < 0 && boundary_of(edges->problem, j) == index)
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
static sdg_status zip_seams(const half_edges *edges, const seam *here, const seam *there,
                            const real shift[2])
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
            edges->twin[here->edge[i].item] = there->edge[j].item;
            edges->twin[there->edge[j].item] = here->edge[i].item;
            i++;
            j++;
        } else if (ABS(apart) < span - 2 * slack) {
            return report(edges->error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY,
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

static sdg_status join_pair(const half_edges *edges, arena *pool, int index)
{
    const sdg_boundary *boundary = &edges->problem->boundary[index];
    const seam here = collect_seam(edges, pool, index);
    const seam there = collect_seam(edges, pool, boundary->partner);
    real shift[2] = {boundary->shift[0], boundary->shift[1]};

    if (!here.edge || !there.edge)
        return SDG_POOL_FULL;
    if (here.count == 0 || there.count == 0)
        return SDG_OK;
    if (shift[0] == 0 && shift[1] == 0)
        for (int axis = 0; axis < 2; axis++)
            shift[axis] = seam_middle(&there, axis) - seam_middle(&here, axis);
    if (!(inner(shift, shift) > 0) || !isfinite(inner(shift, shift)))
        return report(edges->error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY, -1,
                      "no shift takes a periodic boundary to its partner");
    sort_seam(&here, shift);
    sort_seam(&there, shift);
    return zip_seams(edges, &here, &there, shift);
}

PRIVATE sdg_status join_periodic(const half_edges *edges, arena *pool)
{
    for (int i = 0; i < edges->problem->boundaries; i++) {
        const sdg_boundary *boundary = &edges->problem->boundary[i];
        const size_t top = pool->top;
        sdg_status status = SDG_OK;

        if (boundary->condition != SDG_PERIODIC)
            continue;
        if (boundary->partner < 0 || boundary->partner >= edges->problem->boundaries ||
            boundary->partner == i)
            status = report(edges->error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY, -1,
                            "a periodic boundary's partner must be another boundary, not %d",
                            boundary->partner);
        else
            status = join_pair(edges, pool, i);
        if (status != SDG_OK)
            return blame(edges->error, status, i);
        pool->top = top;
    }
    return SDG_OK;
}

/* Fowler, Noll and Vo's hash. */
static uint32_t add_to_hash(uint32_t hash, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 16777619U;
    return hash;
}

/* A hash of all that the kites were built from: the polygons, each outer edge's kind, and the
 * periodic pairs. The caller owns those arrays, so this is how a change in them is noticed. */
PRIVATE uint32_t fingerprint(const kite_mesh *m, const sdg_problem *problem)
{
    const sdg_mesh *mesh = &m->primal;
    uint32_t hash = add_to_hash(0, mesh->xy, 2 * (size_t)mesh->vertices * sizeof *mesh->xy);

    hash = add_to_hash(hash, mesh->start, (size_t)mesh->cells * sizeof *mesh->start);
    hash = add_to_hash(hash, mesh->vertex, (size_t)m->triangles * sizeof *mesh->vertex);
    for (int j = 0; j < m->triangles; j++) {
        if (kind_of(m, m->slot[j]) == INNER)
            continue;

        const int index = boundary_of(problem, j);
        const bool periodic = index >= 0 && SDG_WITH_PERIODIC && !condition_on(problem, j);
        const int code = periodic ? -1 - index : (int)kind_for(problem, j);

        hash = add_to_hash(hash, &code, sizeof code);
        if (periodic && problem->boundary && problem->boundary[index].condition == SDG_PERIODIC) {
            hash = add_to_hash(hash, &problem->boundary[index].partner, sizeof(int));
            hash = add_to_hash(hash, problem->boundary[index].shift, 2 * sizeof(real));
        }
    }
    return hash;
}
