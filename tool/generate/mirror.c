/* A mesh joined to its mirror images. Opposite sides of the result match, whatever the mesh. */
#include "../base/text.h"
#include "../mesh/surgery.h"
#include "generate.h"

#include <stdlib.h>

/* Whether an edge lies on the line x[d] = at. This allows for coordinates in single precision. */
static bool lies_on(const polygons *mesh, int edge, int d, double at)
{
    int ends[2];
    polygons_ends(mesh, edge, ends);
    const double *A = &mesh->xy[2 * ends[0]], *B = &mesh->xy[2 * ends[1]];
    const double slack =
        fmin(1e-6 * (mesh->box[2 * d + 1] - mesh->box[2 * d]), 1e-2 * fabs(A[!d] - B[!d]));
    return fabs(A[d] - at) <= slack && fabs(B[d] - at) <= slack;
}

static int count_on(const polygons *mesh, const int *edge, int count, int d, double at)
{
    int found = 0;
    for (int i = 0; i < count; i++)
        found += lies_on(mesh, edge[i], d, at);
    return found;
}

/* Adds the image of every vertex, and returns their numbers. The ends of the edges on the mirror
 * are their own images. */
static int *reflect_vertices(polygons *mesh, int d, double mirror)
{
    const int vertices = mesh->vertices;
    int *image = allocate((size_t)vertices, sizeof *image);

    for (int v = 0; v < vertices; v++)
        image[v] = vertices + v;
    for (int i = 0; i < mesh->boundary_edges; i++) {
        int ends[2];
        polygons_ends(mesh, mesh->boundary_edge[i], ends);
        if (lies_on(mesh, mesh->boundary_edge[i], d, mirror))
            for (int k = 0; k < 2; k++) {
                image[ends[k]] = ends[k];
                mesh->xy[2 * ends[k] + d] = mirror;
            }
    }
    mesh->vertices *= 2;
    mesh->xy = reallocate(mesh->xy, (size_t)mesh->vertices, 2 * sizeof *mesh->xy);
    for (int v = 0; v < vertices; v++) {
        mesh->xy[2 * (vertices + v) + d] = 2 * mirror - mesh->xy[2 * v + d];
        mesh->xy[2 * (vertices + v) + !d] = mesh->xy[2 * v + !d];
    }
    return image;
}

/* Each cell is followed by its image, whose corners go in reverse to stay counter-clockwise. */
static void reflect_cells(polygons *mesh, const int *image)
{
    recut r = {0};

    for (int c = 0; c < mesh->cells; c++) {
        recut_copy(&r, mesh, c);
        for (int j = mesh->start[c + 1] - 1; j >= mesh->start[c]; j--)
            recut_corner(&r, image[mesh->vertex[corner_after(mesh, c, j)]], j);
        recut_close(&r, c);
    }
    recut_apply(&r, mesh);
    (void)polygons_compact(mesh);
}

/* A tag loses its edges on the mirror, which are now inside. The far side of the box is the image
 * of the near one, but it takes the tags of the side that it replaces: an outlet stays an outlet. */
static void retag(const polygons *mesh, polygon_group *tag, bool takes_far_side, int d,
                  const int *twin)
{
    const double far = mesh->box[2 * d + 1];
    const polygon_group old = *tag;

    tag->count = 0;
    tag->member = NULL;
    for (int m = 0; m < old.count; m++)
        if (twin[old.member[m]] < 0 && !lies_on(mesh, old.member[m], d, far))
            group_add_member(tag, old.member[m]);
    for (int i = 0; takes_far_side && i < mesh->boundary_edges; i++)
        if (lies_on(mesh, mesh->boundary_edge[i], d, far))
            group_add_member(tag, mesh->boundary_edge[i]);
    group_sort(tag);
    free(old.member);
}

static void reflect(polygons *mesh, int d)
{
    const double mirror = mesh->box[2 * d + 1];
    const int seam = count_on(mesh, mesh->boundary_edge, mesh->boundary_edges, d, mirror);
    polygon_group *tag = mesh->boundaries.group;
    bool *whole_side = allocate((size_t)mesh->boundaries.count, sizeof *whole_side);

    for (int g = 0; g < mesh->boundaries.count; g++)
        whole_side[g] = seam > 0 ? count_on(mesh, tag[g].member, tag[g].count, d, mirror) == seam
                                 : token_is(token_of(tag[g].name), d ? "top" : "right");
    int *image = reflect_vertices(mesh, d, mirror);
    reflect_cells(mesh, image);
    mesh->box[2 * d + 1] = 2 * mirror - mesh->box[2 * d];

    int *twin = polygons_twins(mesh);
    polygons_find_boundary(mesh, twin);
    for (int g = 0; g < mesh->boundaries.count; g++)
        retag(mesh, &tag[g], whole_side[g], d, twin);
    free(twin);
    free(image);
    free(whole_side);
}

bool polygons_mirror(polygons *mesh, fault *f)
{
    if (mesh->cells > POLYGONS_MAX_CELLS / 4 || mesh->vertices > POLYGONS_MAX_VERTICES / 4 ||
        mesh->start[mesh->cells] > POLYGONS_MAX_CORNERS / 4)
        return FAIL(f, NULL, 0, "four copies of these %d cells are more than a mesh may hold",
                    mesh->cells);
    reflect(mesh, 0);
    reflect(mesh, 1);
    return true;
}
