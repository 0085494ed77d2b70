/* Duplicated vertices and unlisted hanging nodes. Both leave edges without a twin, so only the
 * apparent boundary is searched. */
#include "../mesh/boxtree.h"
#include "draft.h"

#include <float.h>
#include <stdlib.h>

/* Two things are in the same place if the file's rounding could explain their distance, or if it is
 * negligible beside both the cells there and the whole mesh. A hundredth of the cells is always a
 * real gap, which protects thin layers. */
static double tolerance_at(const draft *d, double cell_size)
{
    const double negligible = fmin(1e-4 * cell_size, 1e-5 * d->size);
    return fmin(fmax(d->noise, negligible), 0.01 * cell_size);
}

rim_edge *draft_rim(const draft *d)
{
    const polygons *mesh = d->mesh;
    rim_edge *rim = allocate((size_t)mesh->boundary_edges, sizeof *rim);
    double thickness = 0;

    for (int e = 0, c = -1; e < mesh->boundary_edges; e++) {
        const int j = mesh->boundary_edge[e];
        if (j >= mesh->start[c + 1]) {
            while (j >= mesh->start[c + 1])
                c++;
            thickness = polygons_width(mesh, c);
        }
        const int next = corner_after(mesh, c, j);
        const double length = plane_distance(corner_xy(mesh, j), corner_xy(mesh, next));
        rim[e] = (rim_edge){j,
                            c,
                            {mesh->vertex[j], mesh->vertex[next]},
                            length,
                            tolerance_at(d, fmin(length, thickness))};
    }
    return rim;
}

/* The vertices of the rim, each with the least tolerance of its edges; other vertices have 0. */
static boxtree rim_vertices(const polygons *mesh, const rim_edge *rim, double **tolerance)
{
    double *least = *tolerance = allocate((size_t)mesh->vertices, sizeof *least);
    boxtree tree = {0};

    for (int e = 0; e < mesh->boundary_edges; e++)
        for (int k = 0; k < 2; k++) {
            const int v = rim[e].end[k];
            if (least[v] == 0)
                boxtree_add(&tree, v, &mesh->xy[2 * v], &mesh->xy[2 * v]);
            if (least[v] == 0 || rim[e].tolerance < least[v])
                least[v] = rim[e].tolerance;
        }
    boxtree_build(&tree);
    return tree;
}

/* Replaces each vertex by the first of its set in `into`, which is freed. Returns `count`. */
static int merge(draft *d, int *into, int count)
{
    if (count > 0) {
        for (int v = 0; v < d->mesh->vertices; v++)
            into[v] = sets_find(into, v);
        for (int i = 0; i < d->segments; i++)
            for (int k = 0; k < 2; k++)
                d->segment[i].end[k] = into[d->segment[i].end[k]];
        for (int i = 0; i < d->arcs; i++)
            for (int k = 0; k < 2; k++)
                d->arc[i].end[k] = into[d->arc[i].end[k]];
        polygons_merge(d->mesh, into);
    }
    free(into);
    return count;
}

/* A slice that should pass through a node misses it by as much as rounding has moved the node. That
 * leaves triangles with edges up to this long, which are far smaller than the rest. */
static double near_miss(const draft *d)
{
    double sum = 0;

    for (int c = 0; d->may_be_slice && c < d->mesh->cells; c++)
        sum += polygons_perimeter(d->mesh, c);
    return fmin(2 * d->noise, 1e-3 * sum / d->mesh->cells);
}

/* An edge has no length where a triangle is stored as a quadrilateral, an outline repeats its first
 * point, a Voronoi vertex was found twice, or a slice passes through a node. */
int draft_weld_within_cells(draft *d)
{
    const polygons *mesh = d->mesh;
    int *into = sets_create(mesh->vertices), count = 0;
    const double missed = near_miss(d);

    for (int c = 0; c < mesh->cells; c++) {
        const bool triangle = mesh->start[c + 1] - mesh->start[c] == 3;
        const double tiny = 1e-11 * polygons_perimeter(mesh, c) + (triangle ? missed : 0);
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            const int v = mesh->vertex[j], w = mesh->vertex[corner_after(mesh, c, j)];
            const double *a = &mesh->xy[2 * v];
            if (plane_distance(a, &mesh->xy[2 * w]) <=
                tiny + 4 * DBL_EPSILON * (fabs(a[0]) + fabs(a[1]))) {
                (void)sets_join(into, v, w);
                count++;
            }
        }
    }
    return merge(d, into, count);
}

/* A vertex that has been merged does not search, so n copies of one point cost n, not n^2. */
int draft_weld(draft *d)
{
    const polygons *mesh = d->mesh;
    rim_edge *rim = draft_rim(d);
    double *tolerance;
    boxtree tree = rim_vertices(mesh, rim, &tolerance);
    int *into = sets_create(mesh->vertices), count = 0;
    boxtree_walk walk;

    free(rim);
    for (int v = 0; v < mesh->vertices; v++) {
        const double *p = &mesh->xy[2 * v];
        if (tolerance[v] == 0 || into[v] != v)
            continue;
        boxtree_begin(&walk, &tree, p, p, tolerance[v]);
        for (int w; (w = boxtree_next(&walk)) >= 0;)
            if (w > v && into[w] == w && fabs(mesh->xy[2 * w] - p[0]) <= tolerance[w] &&
                fabs(mesh->xy[2 * w + 1] - p[1]) <= tolerance[w]) {
                into[w] = v;
                count++;
            }
    }
    boxtree_free(&tree);
    free(tolerance);
    return merge(d, into, count);
}

int draft_hang(draft *d)
{
    polygons *mesh = d->mesh;
    rim_edge *rim = draft_rim(d);
    double *tolerance;
    boxtree tree = rim_vertices(mesh, rim, &tolerance);
    bool *hung = allocate((size_t)mesh->vertices, sizeof *hung); /* on one edge at most */
    hanging_node *node = NULL;
    int count = 0;
    boxtree_walk walk;

    for (const rim_edge *e = rim; e < rim + mesh->boundary_edges; e++) {
        const double *a = &mesh->xy[2 * e->end[0]], *b = &mesh->xy[2 * e->end[1]];
        boxtree_begin(&walk, &tree, a, b, e->tolerance);
        for (int v; (v = boxtree_next(&walk)) >= 0;) {
            const double *p = &mesh->xy[2 * v], near = fmin(e->tolerance, tolerance[v]);
            const double along = plane_dot(a, b, p) / e->length;
            if (v != e->end[0] && v != e->end[1] && !hung[v] && along > 0 && along < e->length &&
                fabs(plane_turn(a, b, p)) <= 1.5 * near * e->length) {
                node = grow(node, (size_t)count, sizeof *node);
                node[count++] = (hanging_node){e->edge, v, along};
                hung[v] = true;
            }
        }
    }
    polygons_insert(mesh, node, count);
    boxtree_free(&tree);
    free(node);
    free(hung);
    free(tolerance);
    free(rim);
    return count;
}
