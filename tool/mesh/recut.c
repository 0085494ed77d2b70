/* Replacing a mesh's cells or vertices while everything attached to them follows. */
#include "surgery.h"

#include <stdlib.h>
#include <string.h>

void recut_corner(recut *r, int vertex, int old_edge)
{
    r->vertex = grow(r->vertex, (size_t)r->corners, sizeof *r->vertex);
    r->old_edge = grow(r->old_edge, (size_t)r->corners, sizeof *r->old_edge);
    r->vertex[r->corners] = vertex;
    r->old_edge[r->corners++] = old_edge;
}

void recut_close(recut *r, int old_cell)
{
    r->end = grow(r->end, (size_t)r->cells, sizeof *r->end);
    r->old_cell = grow(r->old_cell, (size_t)r->cells, sizeof *r->old_cell);
    r->end[r->cells] = r->corners;
    r->old_cell[r->cells++] = old_cell;
}

void recut_copy(recut *r, const polygons *mesh, int cell)
{
    for (int j = mesh->start[cell]; j < mesh->start[cell + 1]; j++)
        recut_corner(r, mesh->vertex[j], j);
    recut_close(r, cell);
}

void recut_free(recut *r)
{
    free(r->end);
    free(r->old_cell);
    free(r->vertex);
    free(r->old_edge);
}

/* Replaces each member of each group by its parts: the items i that have it as parent[i]. */
static void inherit(polygon_groups *groups, const int *parent, int count, int parents)
{
    if (groups->count == 0)
        return;
    buckets parts = buckets_sort(parent, count, parents);
    for (int g = 0; g < groups->count; g++) {
        polygon_group *group = &groups->group[g];
        const polygon_group old = *group;

        group->count = 0;
        group->member = NULL;
        for (int m = 0; m < old.count; m++)
            for (int i = parts.first[old.member[m]]; i < parts.first[old.member[m] + 1]; i++)
                group_add_member(group, parts.item[i]);
        group_sort(group);
        free(old.member);
    }
    buckets_free(&parts);
}

/* Replaces an array over the old cells by one over the new. NULL stays NULL. */
static void *inherit_values(const recut *r, void *old, size_t size)
{
    char *value = old ? allocate((size_t)r->cells, size) : NULL;

    for (int c = 0; value && c < r->cells; c++)
        memcpy(value + (size_t)c * size, (const char *)old + (size_t)r->old_cell[c] * size, size);
    free(old);
    return value;
}

static void inherit_edge_shapes(const recut *r, polygons *mesh)
{
    if (!mesh->bulge && !mesh->hanging)
        return;
    buckets parts = buckets_sort(r->old_edge, r->corners, mesh->start[mesh->cells]);
    double *bulge = mesh->bulge ? allocate((size_t)r->corners, 2 * sizeof *bulge) : NULL;
    bool *hanging = mesh->hanging ? allocate((size_t)r->corners, sizeof *hanging) : NULL;

    for (int j = 0; j < r->corners; j++) {
        const int old = r->old_edge[j];
        if (old < 0 || r->vertex[j] != mesh->vertex[old])
            continue;
        if (hanging)
            hanging[j] = mesh->hanging[old];
        if (bulge && parts.first[old + 1] - parts.first[old] == 1)
            memcpy(&bulge[2 * j], &mesh->bulge[2 * old], 2 * sizeof *bulge);
    }
    buckets_free(&parts);
    free(mesh->bulge);
    free(mesh->hanging);
    mesh->bulge = bulge;
    mesh->hanging = hanging;
}

void recut_apply(recut *r, polygons *mesh)
{
    inherit_edge_shapes(r, mesh);
    inherit(&mesh->boundaries, r->old_edge, r->corners, mesh->start[mesh->cells]);
    inherit(&mesh->lines, r->old_edge, r->corners, mesh->start[mesh->cells]);
    inherit(&mesh->regions, r->old_cell, r->cells, mesh->cells);
    for (int a = 0; a < mesh->arrays; a++)
        mesh->array[a].value = inherit_values(r, mesh->array[a].value, sizeof(double));
    mesh->level = inherit_values(r, mesh->level, sizeof *mesh->level);
    mesh->parent = inherit_values(r, mesh->parent, sizeof *mesh->parent);
    mesh->start = reallocate(mesh->start, (size_t)r->cells + 1, sizeof *mesh->start);
    for (int c = 0; c < r->cells; c++) {
        r->old_cell[c] = polygons_origin(mesh, r->old_cell[c]);
        mesh->start[c + 1] = r->end[c];
    }
    free(mesh->origin);
    free(mesh->vertex);
    free(r->old_edge);
    free(r->end);
    mesh->origin = r->old_cell;
    mesh->vertex = r->vertex;
    mesh->cells = r->cells;
    *r = (recut){0};
}

static int in_order_round_cells(const void *first, const void *second)
{
    const hanging_node *a = first, *b = second;
    if (a->edge != b->edge)
        return a->edge < b->edge ? -1 : 1;
    if (a->along != b->along)
        return a->along < b->along ? -1 : 1;
    return (a->vertex > b->vertex) - (a->vertex < b->vertex);
}

void polygons_insert(polygons *mesh, hanging_node *node, int count)
{
    recut r = {0};

    if (count == 0)
        return;
    qsort(node, (size_t)count, sizeof *node, in_order_round_cells);
    for (int c = 0, n = 0; c < mesh->cells; c++) {
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            recut_corner(&r, mesh->vertex[j], j);
            for (; n < count && node[n].edge == j; n++)
                recut_corner(&r, node[n].vertex, j);
        }
        recut_close(&r, c);
    }
    recut_apply(&r, mesh);
}

void polygons_merge(polygons *mesh, const int *into)
{
    recut r = {0};

    for (int c = 0; c < mesh->cells; c++) {
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            if (into[mesh->vertex[j]] != into[mesh->vertex[corner_after(mesh, c, j)]])
                recut_corner(&r, into[mesh->vertex[j]], j);
        recut_close(&r, c);
    }
    recut_apply(&r, mesh);
}

int polygons_compact(polygons *mesh)
{
    const int corners = mesh->start[mesh->cells], before = mesh->vertices;
    int *number = allocate((size_t)before, sizeof *number);

    for (int j = 0; j < corners; j++)
        number[mesh->vertex[j]] = 1;
    mesh->vertices = 0;
    for (int v = 0; v < before; v++)
        if (number[v]) {
            memmove(&mesh->xy[2 * mesh->vertices], &mesh->xy[2 * v], 2 * sizeof *mesh->xy);
            number[v] = mesh->vertices++;
        }
    for (int j = 0; j < corners; j++)
        mesh->vertex[j] = number[mesh->vertex[j]];
    free(number);
    return before - mesh->vertices;
}

bool polygons_may_have(int cells, fault *f)
{
    return cells <= POLYGONS_MAX_CELLS ||
           FAIL(f, NULL, 0, "refining would make %d cells; the limit is %d", cells,
                POLYGONS_MAX_CELLS);
}

void polygons_reserve_vertices(polygons *mesh, int more)
{
    mesh->xy = reallocate(mesh->xy, (size_t)mesh->vertices + (size_t)more, 2 * sizeof *mesh->xy);
}

int polygons_add_vertex(polygons *mesh, double x, double y)
{
    mesh->xy[2 * mesh->vertices] = x;
    mesh->xy[2 * mesh->vertices + 1] = y;
    return mesh->vertices++;
}
