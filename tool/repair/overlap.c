/* Whether cells overlap. With every cell counter-clockwise, twin edges cancel, and the number of
 * cells that cover a point is the winding number of the boundary about it. So it is enough to look
 * at the boundary: it must not cross itself, and a ray that leaves the mesh through one edge must
 * come back in before it can leave again. */
#include "../mesh/boxtree.h"
#include "draft.h"

#include <stdlib.h>

typedef struct {
    draft *d;
    const rim_edge *rim;
    boxtree tree;
    double diameter;
    int facing;        /* edges that have another just outside them */
    double example[2]; /* a point on one of those */
} survey;

static const double *end_xy(const survey *s, const rim_edge *e, int k)
{
    return &s->d->mesh->xy[2 * e->end[k]];
}

static const rim_edge *crossed_by(const survey *s, const rim_edge *e)
{
    const double *a = end_xy(s, e, 0), *b = end_xy(s, e, 1);
    boxtree_walk walk;

    boxtree_begin(&walk, &s->tree, a, b, 0);
    for (int i; (i = boxtree_next(&walk)) >= 0;) {
        const rim_edge *other = &s->rim[i];
        if (plane_crossing(a, b, end_xy(s, other, 0), end_xy(s, other, 1),
                           fmin(e->tolerance, other->tolerance)))
            return other;
    }
    return NULL;
}

/* A cell other than `except` that holds the point, or -1. */
static int cell_around(const polygons *mesh, const double p[2], int except)
{
    for (int c = 0; c < mesh->cells; c++) {
        bool inside = false;
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            const double *a = corner_xy(mesh, j), *b = corner_xy(mesh, corner_after(mesh, c, j));
            inside ^= (a[1] > p[1]) != (b[1] > p[1]) && (plane_turn(a, b, p) > 0) == (b[1] > a[1]);
        }
        if (inside && c != except)
            return c;
    }
    return -1;
}

/* Follows the outward normal from a point of the edge, off its middle where vertices seldom line
 * up. Where the ray comes in and leaves at one place, as on a slit, coming in counts as first.
 * Returns a cell that covers the edge, or -1. */
static int look_outward(survey *s, const rim_edge *e)
{
    const double *a = end_xy(s, e, 0), *b = end_xy(s, e, 1);
    const double n[2] = {(b[1] - a[1]) / e->length, (a[0] - b[0]) / e->length};
    const double from[2] = {a[0] + 0.4142 * (b[0] - a[0]) - e->tolerance * n[0],
                            a[1] + 0.4142 * (b[1] - a[1]) - e->tolerance * n[1]};
    const double to[2] = {from[0] + s->diameter * n[0], from[1] + s->diameter * n[1]};
    const rim_edge *hit = NULL;
    double nearest = s->diameter;
    bool leaves = false;
    boxtree_walk walk;

    boxtree_begin(&walk, &s->tree, from, to, e->tolerance);
    for (int i; (i = boxtree_next(&walk)) >= 0;) {
        const rim_edge *other = &s->rim[i];
        const double *p = end_xy(s, other, 0), *q = end_xy(s, other, 1);
        const double left_p = plane_turn(from, to, p), left_q = plane_turn(from, to, q);
        if (other == e || (left_p > 0) == (left_q > 0))
            continue;
        const double along = (plane_dot(from, to, p) * left_q - plane_dot(from, to, q) * left_p) /
                             ((left_q - left_p) * s->diameter);
        const double distance = along + (left_q > 0 ? fmin(e->tolerance, other->tolerance) : 0);
        if (along >= 0 && distance < nearest) {
            hit = other, nearest = distance, leaves = left_q > 0;
            walk.reach = nearest / s->diameter;
        }
    }
    if (hit && !leaves && hit->cell != e->cell &&
        nearest < 0.02 * fmin(e->length, hit->length) + 2 * e->tolerance && s->facing++ == 0)
        s->example[0] = a[0] / 2 + b[0] / 2, s->example[1] = a[1] / 2 + b[1] / 2;
    return leaves ? cell_around(s->d->mesh, from, e->cell) : -1;
}

bool draft_check_overlap(draft *d)
{
    polygons *mesh = d->mesh;
    rim_edge *rim = draft_rim(d);
    survey s = {.d = d, .rim = rim};
    int cell = -1, other = -1;

    for (int e = 0; e < mesh->boundary_edges; e++)
        boxtree_add(&s.tree, e, end_xy(&s, &rim[e], 0), end_xy(&s, &rim[e], 1));
    boxtree_build(&s.tree);
    s.diameter = 2 * plane_distance(s.tree.node[1].low, s.tree.node[1].high);
    for (int e = 0; e < mesh->boundary_edges && other < 0; e++) {
        const rim_edge *crossing = crossed_by(&s, &rim[e]);
        cell = rim[e].cell;
        other = crossing ? crossing->cell : look_outward(&s, &rim[e]);
    }
    boxtree_free(&s.tree);
    free(rim);
    if (other >= 0)
        return draft_refuse_cell(d, cell, "overlaps cell %lld", draft_label(d, other));
    if (s.facing)
        polygons_note(mesh,
                      "left %d edge%s as walls of a slit or a very narrow gap, the first near "
                      "(%.7g, %.7g)%s",
                      COUNTED(s.facing), s.example[0], s.example[1],
                      d->slits ? ""
                               : "; the gap is too wide to be rounding, so check that it is meant");
    return true;
}
