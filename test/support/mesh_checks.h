/* Measures that the tests of meshes share. */
#ifndef TEST_MESH_CHECKS_H
#define TEST_MESH_CHECKS_H

#include "check.h"
#include "soundness.h"

static inline double edge_length(const polygons *mesh, int edge)
{
    int ends[2];
    polygons_ends(mesh, edge, ends);
    return plane_distance(&mesh->xy[2 * ends[0]], &mesh->xy[2 * ends[1]]);
}

/* A region's area, or the length of a boundary or line; -1 if there is no such group. */
static inline double extent_of(const polygons *mesh, const polygon_groups *groups, const char *tag)
{
    const polygon_group *group = polygons_find(groups, tag);
    double sum = 0;

    for (int m = 0; group && m < group->count; m++)
        sum += (groups == &mesh->regions ? polygons_area : edge_length)(mesh, group->member[m]);
    return group ? sum : -1;
}

/* A seam left open, or a wall closed, shows in the length of the outline. */
static inline bool has_shape(const polygons *mesh, double area, double outline, double slack)
{
    double sum = 0, length = 0;

    if (!CHECK(mesh->cells > 0 && mesh_is_sound(mesh)))
        return false;
    for (int c = 0; c < mesh->cells; c++)
        sum += polygons_area(mesh, c);
    for (int e = 0; e < mesh->boundary_edges; e++)
        length += edge_length(mesh, mesh->boundary_edge[e]);
    return CHECK_NEAR(sum, area, slack * area) && CHECK_NEAR(length, outline, slack * outline);
}

static inline polygons mesh_from_text(const char *text, bool slits)
{
    polygons mesh;
    fault f;

    if (!CHECK(polygons_parse(&mesh, "m", text, strlen(text), slits, &f)))
        printf("    %s\n", f.message);
    return mesh;
}

static inline polygons mesh_from_file(const char *name)
{
    char path[100];
    polygons mesh;
    fault f;

    (void)snprintf(path, sizeof path, "test/data/meshes/%s", name);
    if (!CHECK(polygons_read(&mesh, path, false, &f)))
        printf("    %s\n", f.message);
    return mesh;
}

static inline bool was_repaired(const polygons *mesh, const char *words)
{
    for (int r = 0; r < mesh->repairs; r++)
        if (strstr(mesh->repair[r], words))
            return true;
    return false;
}

/* Each text is refused with a message that holds the words beside it. */
static inline void check_refusals(const char *const (*bad)[2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        polygons mesh;
        fault f = {EXIT_DONE, ""};
        CHECK(!polygons_parse(&mesh, "m", bad[i][0], strlen(bad[i][0]), false, &f));
        CHECK_SAYS(f.message, bad[i][1]);
        polygons_free(&mesh);
    }
}

#endif
