/* Edges far shorter than their cells are wide, as raw Voronoi meshes have, are shrunk to points:
 * the viscous matrix's condition grows like 1 / length^3. The outline, the tagged lines and the
 * regions' borders, called features here, stay exactly where they are. */
#include "draft.h"

#include <float.h>
#include <stdlib.h>

static const double too_short = 1e-3; /* of 2 area / perimeter, for the cells on both sides */

/* What meets at a vertex. along[] are the far ends of its first two features. */
typedef struct {
    double width;     /* the least of the cells that meet here */
    uint64_t tags[2]; /* of the first two features */
    int features, along[2];
    bool moved;
} junction;

/* Lists the edges that are too short, each from one side. */
static polygon_group find_short_edges(const polygons *mesh, const int *twin)
{
    polygon_group found = {0};

    for (int c = 0; c < mesh->cells; c++) {
        const double bound = too_short * polygons_width(mesh, c);
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            const double length =
                plane_distance(corner_xy(mesh, j), corner_xy(mesh, corner_after(mesh, c, j)));
            if (length < bound && twin[j] < j &&
                (twin[j] < 0 ||
                 length < too_short * polygons_width(mesh, polygons_cell_of(mesh, twin[j]))))
                group_add_member(&found, j);
        }
    }
    return found;
}

/* For each of `count` members, a hash of the groups that it is in; 0 for none. */
static uint64_t *hash_groups(const polygon_groups *groups, int count)
{
    uint64_t *hash = allocate((size_t)count, sizeof *hash);

    for (int g = 0; g < groups->count; g++)
        for (int m = 0; m < groups->group[g].count; m++)
            hash[groups->group[g].member[m]] += keymap_mix((uint64_t)g);
    return hash;
}

static void add_feature(junction *at, int towards, uint64_t tags)
{
    if (at->features < 2) {
        at->along[at->features] = towards;
        at->tags[at->features] = tags;
    }
    at->features++;
}

static junction *survey_junctions(const polygons *mesh, const int *twin)
{
    junction *at = allocate((size_t)mesh->vertices, sizeof *at);
    uint64_t *lines = hash_groups(&mesh->boundaries, mesh->start[mesh->cells]);
    uint64_t *regions = hash_groups(&mesh->regions, mesh->cells);

    for (int c = 0; c < mesh->cells; c++) {
        const double width = polygons_width(mesh, c);
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            const int a = mesh->vertex[j], b = mesh->vertex[corner_after(mesh, c, j)], k = twin[j];
            at[a].width = at[a].width > 0 ? fmin(at[a].width, width) : width;
            if (k > j)
                continue;
            const uint64_t tags = lines[j] + (k < 0 ? 0 : lines[k]);
            if (k < 0 || tags || regions[c] != regions[polygons_cell_of(mesh, k)]) {
                add_feature(&at[a], b, tags);
                add_feature(&at[b], a, tags);
            }
        }
    }
    free(regions);
    free(lines);
    return at;
}

/* A vertex may move if no thin cell is in the way; on a feature, only along a straight stretch on
 * which the tags do not change. */
static bool may_move(const polygons *mesh, const junction *at, int goes, int stays)
{
    const junction *here = &at[goes];
    const double *p = &mesh->xy[2 * goes], *q = &mesh->xy[2 * stays];

    if (here->moved || at[stays].moved || plane_distance(p, q) > 0.05 * here->width)
        return false;
    if (here->features != 2 || here->tags[0] != here->tags[1] ||
        (here->along[0] != stays && here->along[1] != stays))
        return here->features == 0;
    const double *behind = &mesh->xy[2 * here->along[here->along[0] == stays]];
    const double slack = 1e-11 * here->width + 2 * DBL_EPSILON * (fabs(p[0]) + fabs(p[1]));
    return plane_dot(p, behind, q) < 0 &&
           fabs(plane_turn(behind, p, q)) <= slack * plane_distance(behind, q);
}

int draft_shrink(draft *d, const int *twin)
{
    polygons *mesh = d->mesh;
    const polygon_group edges = find_short_edges(mesh, twin);
    int count = 0;

    if (edges.count == 0)
        return 0;
    junction *at = survey_junctions(mesh, twin);
    int *into = sets_create(mesh->vertices);
    for (int e = 0; e < edges.count; e++) {
        int ends[2];
        polygons_ends(mesh, edges.member[e], ends);
        for (int k = 0; k < 2; k++)
            if (may_move(mesh, at, ends[k], ends[!k])) {
                into[ends[k]] = ends[!k];
                at[ends[0]].moved = at[ends[1]].moved = true;
                count++;
            }
    }
    if (count > 0)
        polygons_merge(mesh, into);
    free(into);
    free(at);
    free(edges.member);
    return count;
}
