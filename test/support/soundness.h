/* What must hold of any mesh or table that was accepted, whatever it was made from. */
#ifndef TEST_SOUNDNESS_H
#define TEST_SOUNDNESS_H

#include "../../tool/mesh/surgery.h"
#include "../../tool/tables/table.h"

#include <stdlib.h>

/* With `twin`, the members are edges that must all be on the boundary, or all off it. */
static inline bool groups_are_sound(const polygon_groups *groups, int limit, const int *twin,
                                    bool outside)
{
    for (const polygon_group *g = groups->group; groups->count && g < groups->group + groups->count;
         g++)
        for (int m = 0; m < g->count; m++)
            if (g->member[m] <= (m ? g->member[m - 1] : -1) || g->member[m] >= limit ||
                !g->name[0] || (twin && (twin[g->member[m]] < 0) != outside))
                return false;
    return true;
}

static inline bool mesh_is_sound(const polygons *mesh)
{
    const int corners = mesh->start[mesh->cells];
    int clash[3], open = 0, *twin = polygons_pair(mesh, clash);
    bool sound = mesh->cells > 0 && clash[0] < 0 &&
                 groups_are_sound(&mesh->boundaries, corners, twin, true) &&
                 groups_are_sound(&mesh->lines, corners, twin, false) &&
                 groups_are_sound(&mesh->regions, mesh->cells, NULL, false);

    for (int c = 0; c < mesh->cells; c++) {
        double point[2];
        const int first = mesh->start[c], origin = polygons_origin(mesh, c);
        sound = sound && origin >= (c ? polygons_origin(mesh, c - 1) : 0) &&
                origin < mesh->input_cells &&
                sdg_interior_point(mesh->xy, &mesh->vertex[first], mesh->start[c + 1] - first,
                                   point) > 0;
    }
    for (int j = 0; j < corners; j++)
        if (twin[j] < 0)
            sound = sound && open < mesh->boundary_edges && mesh->boundary_edge[open++] == j;
    free(twin);
    return sound && open == mesh->boundary_edges;
}

/* The input gives a sound result, or a fault that says something. */
static inline bool mesh_input_is_handled(const char *path, const char *bytes, size_t size,
                                         bool slits)
{
    polygons mesh;
    fault f = {EXIT_DONE, ""};
    const bool handled = polygons_parse(&mesh, path, bytes, size, slits, &f)
                             ? mesh_is_sound(&mesh)
                             : f.code == EXIT_BAD_INPUT && f.message[0] && mesh.cells == 0;
    polygons_free(&mesh);
    return handled;
}

static inline bool table_is_handled(const char *bytes, size_t size, table_request wanted)
{
    table t;
    fault f = {EXIT_DONE, ""};

    if (!table_parse(&t, "field", bytes, size, wanted, &f))
        return f.code == EXIT_BAD_INPUT && f.message[0] && !t.value;
    bool sound = t.rows > 0 && t.columns > 0 &&
                 (!wanted.rows || (t.rows == wanted.rows && t.columns == wanted.columns)) &&
                 (!t.placed || (t.box[0] < t.box[1] && t.box[2] < t.box[3]));
    /* Only grids that have a place, and NumPy's arrays, can mark an entry as having no data. */
    const bool may_have_gaps = t.placed || bytes[0] == '\x93';
    for (int i = 0; i < t.rows * t.columns; i++)
        sound = sound && (isfinite(t.value[i]) || (may_have_gaps && isnan(t.value[i])));
    table_free(&t);
    return sound;
}

static inline bool table_input_is_handled(const char *bytes, size_t size)
{
    return table_is_handled(bytes, size, (table_request){"k", 0, 0}) &&
           table_is_handled(bytes, size, (table_request){"permx", 3, 2});
}

#endif
