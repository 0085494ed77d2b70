/* The changes that a case can ask for: refine, scale, keep, and matching periodic sides. */
#include "boxtree.h"
#include "surgery.h"

#include <stdlib.h>

/* middle[j] is the vertex in the middle of edge j. */
static void refine_cell(polygons *mesh, int c, const int *middle, recut *r)
{
    const int first = mesh->start[c], end = mesh->start[c + 1];
    int centre = -1;

    if (end - first > 3) {
        double point[2];
        polygons_centre(mesh, c, point);
        centre = polygons_add_vertex(mesh, point[0], point[1]);
    }
    for (int j = first, before = end - 1; j < end; before = j++) {
        recut_corner(r, mesh->vertex[j], j);
        recut_corner(r, middle[j], -1);
        if (centre >= 0)
            recut_corner(r, centre, -1);
        recut_corner(r, middle[before], before);
        recut_close(r, c);
    }
    if (centre < 0) {
        for (int j = first; j < end; j++)
            recut_corner(r, middle[j], -1);
        recut_close(r, c);
    }
}

bool polygons_refine(polygons *mesh, fault *f)
{
    const int corners = mesh->start[mesh->cells];
    int cells = corners;
    recut r = {0};

    for (int c = 0; c < mesh->cells; c++)
        cells += mesh->start[c + 1] - mesh->start[c] == 3;
    if (!polygons_may_have(cells, f))
        return false;

    int *middle = polygons_twins(mesh); /* each twin is overwritten once it has been read */
    polygons_reserve_vertices(mesh, (corners + mesh->boundary_edges) / 2 + mesh->cells);
    for (int c = 0; c < mesh->cells; c++) {
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            const double *a = corner_xy(mesh, j), *b = corner_xy(mesh, corner_after(mesh, c, j));
            middle[j] = middle[j] >= 0 && middle[j] < j
                            ? middle[middle[j]]
                            : polygons_add_vertex(mesh, (a[0] + b[0]) / 2, (a[1] + b[1]) / 2);
        }
        refine_cell(mesh, c, middle, &r);
    }
    free(middle);
    free(mesh->bulge);
    free(mesh->hanging);
    mesh->bulge = NULL;
    mesh->hanging = NULL;
    recut_apply(&r, mesh);
    polygons_update_boundary(mesh);
    return true;
}

void polygons_scale(polygons *mesh, double factor)
{
    for (int i = 0; i < 2 * mesh->vertices; i++)
        mesh->xy[i] *= factor;
    for (int i = 0; i < 4; i++)
        mesh->box[i] *= factor;
    for (int i = 0; mesh->bulge && i < 2 * mesh->start[mesh->cells]; i++)
        mesh->bulge[i] *= factor;
}

bool polygons_keep(polygons *mesh, const bool *keep, fault *f)
{
    recut r = {0};

    for (int c = 0; c < mesh->cells; c++)
        if (keep[c])
            recut_copy(&r, mesh, c);
    if (r.cells == 0)
        return FAIL(f, NULL, 0, "keep is false in every cell, so no mesh is left");
    recut_apply(&r, mesh);
    (void)polygons_compact(mesh);

    int *twin = polygons_twins(mesh);
    polygons_find_boundary(mesh, twin);
    for (int g = 0; g < mesh->lines.count; g++) {
        polygon_group *line = &mesh->lines.group[g];
        int inside = 0;
        for (int m = 0; m < line->count; m++)
            if (twin[line->member[m]] >= 0)
                line->member[inside++] = line->member[m];
        line->count = inside;
    }
    free(twin);
    return true;
}

/* Vertices of periodic sides are the same when this fraction of their edges apart. */
static const double same_place = 1e-3;

typedef struct {
    polygons *mesh;
    double *shortest; /* [vertices]: the shortest periodic edge at each, or 0 */
    hanging_node *node;
    int nodes;
} matching;

/* Puts the side's vertices in a tree, and measures their edges. */
static boxtree survey_side(matching *m, const int *edge, int count)
{
    boxtree tree = {0};

    for (int e = 0; e < count; e++) {
        int ends[2];
        polygons_ends(m->mesh, edge[e], ends);
        const double length = plane_distance(&m->mesh->xy[2 * ends[0]], &m->mesh->xy[2 * ends[1]]);
        for (int k = 0; k < 2; k++) {
            const double *p = &m->mesh->xy[2 * ends[k]];
            double *shortest = &m->shortest[ends[k]];
            *shortest = *shortest > 0 ? fmin(*shortest, length) : length;
            boxtree_add(&tree, ends[k], p, p);
        }
    }
    boxtree_build(&tree);
    return tree;
}

static bool already_hung(const matching *m, int edge, int v)
{
    for (int n = m->nodes - 1; n >= 0 && m->node[n].edge == edge; n--)
        if (m->node[n].vertex == v)
            return true;
    return false;
}

/* Finds the vertices that face an edge across (dx, dy). One that faces an end is moved to face it
 * exactly; the others are recorded, for now as the vertex that they will copy. */
static void face_edge(matching *m, int edge, const boxtree *facing, double dx, double dy)
{
    double *xy = m->mesh->xy;
    int ends[2];
    boxtree_walk walk;

    polygons_ends(m->mesh, edge, ends);
    const double at[2][2] = {{xy[2 * ends[0]] + dx, xy[2 * ends[0] + 1] + dy},
                             {xy[2 * ends[1]] + dx, xy[2 * ends[1] + 1] + dy}};
    const double length = plane_distance(at[0], at[1]);
    boxtree_begin(&walk, facing, at[0], at[1], same_place * length);
    for (int v; (v = boxtree_next(&walk)) >= 0;) {
        const double along = plane_dot(at[0], at[1], &xy[2 * v]) / (length * length);
        const int k = along > 0.5;
        const double apart = plane_distance(at[k], &xy[2 * v]);
        if (apart <= same_place * fmin(m->shortest[v], m->shortest[ends[k]])) {
            if (apart > 1e-12 * length)
                xy[2 * v] = at[k][0], xy[2 * v + 1] = at[k][1];
        } else if (along > 0 && along < 1 && !already_hung(m, edge, v)) {
            m->node = grow(m->node, (size_t)m->nodes, sizeof *m->node);
            m->node[m->nodes++] = (hanging_node){edge, v, along};
        }
    }
}

int polygons_match(polygons *mesh, const int *first, int first_count, const int *second,
                   int second_count, const double shift[2])
{
    matching m = {.mesh = mesh, .shortest = allocate((size_t)mesh->vertices, sizeof(double))};
    boxtree here = survey_side(&m, first, first_count);
    boxtree there = survey_side(&m, second, second_count);

    for (int e = 0; e < first_count; e++)
        face_edge(&m, first[e], &there, shift[0], shift[1]);
    const int on_first = m.nodes;
    for (int e = 0; e < second_count; e++)
        face_edge(&m, second[e], &here, -shift[0], -shift[1]);

    if (m.nodes > 0) {
        polygons_reserve_vertices(mesh, m.nodes);
        for (int n = 0; n < m.nodes; n++) {
            const double *p = &mesh->xy[2 * m.node[n].vertex], sign = n < on_first ? -1 : 1;
            m.node[n].vertex =
                polygons_add_vertex(mesh, p[0] + sign * shift[0], p[1] + sign * shift[1]);
        }
        polygons_insert(mesh, m.node, m.nodes);
        polygons_update_boundary(mesh);
    }
    boxtree_free(&here);
    boxtree_free(&there);
    free(m.shortest);
    free(m.node);
    return m.nodes;
}
