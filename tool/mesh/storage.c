/* The memory that a mesh owns: copying it, freeing it, and adding to its notes. */
#include "surgery.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* NULL stays NULL. */
static void *copy_of(const void *block, int count, size_t size)
{
    return block ? memcpy(allocate((size_t)count, size), block, (size_t)count * size) : NULL;
}

/* The same, with the spare room that grow() relies on. */
static void *growing_copy_of(const void *block, int count, size_t size)
{
    size_t room = 1;

    while (room < (size_t)count)
        room *= 2;
    return block ? memcpy(allocate(room, size), block, (size_t)count * size) : NULL;
}

static char *copy_of_name(const char *text)
{
    return text ? copy_text(text, strlen(text)) : NULL;
}

static polygon_groups copy_of_groups(polygon_groups groups)
{
    groups.group = growing_copy_of(groups.group, groups.count, sizeof *groups.group);
    for (int g = 0; groups.group && g < groups.count; g++) {
        polygon_group *group = &groups.group[g];
        group->name = copy_of_name(group->name);
        group->member = growing_copy_of(group->member, group->count, sizeof *group->member);
    }
    return groups;
}

polygons polygons_copy(const polygons *mesh)
{
    const int cells = mesh->cells, corners = mesh->start ? mesh->start[cells] : 0;
    polygons copy = *mesh;

    copy.xy = copy_of(mesh->xy, mesh->vertices, 2 * sizeof *mesh->xy);
    copy.start = copy_of(mesh->start, cells + 1, sizeof *mesh->start);
    copy.vertex = copy_of(mesh->vertex, corners, sizeof *mesh->vertex);
    copy.origin = copy_of(mesh->origin, cells, sizeof *mesh->origin);
    copy.boundary_edge = copy_of(mesh->boundary_edge, mesh->boundary_edges, sizeof(int));
    copy.boundaries = copy_of_groups(mesh->boundaries);
    copy.lines = copy_of_groups(mesh->lines);
    copy.regions = copy_of_groups(mesh->regions);
    copy.bulge = copy_of(mesh->bulge, corners, 2 * sizeof *mesh->bulge);
    copy.level = copy_of(mesh->level, cells, sizeof *mesh->level);
    copy.parent = copy_of(mesh->parent, cells, sizeof *mesh->parent);
    copy.hanging = copy_of(mesh->hanging, corners, sizeof *mesh->hanging);
    copy.array = growing_copy_of(mesh->array, mesh->arrays, sizeof *mesh->array);
    for (int a = 0; copy.array && a < mesh->arrays; a++)
        copy.array[a] = (polygon_array){copy_of_name(mesh->array[a].name),
                                        copy_of(mesh->array[a].value, cells, sizeof(double))};
    copy.repair = growing_copy_of(mesh->repair, mesh->repairs, sizeof *mesh->repair);
    for (int r = 0; copy.repair && r < mesh->repairs; r++)
        copy.repair[r] = copy_of_name(mesh->repair[r]);
    copy.unread = copy_of_name(mesh->unread);
    copy.sibling = copy_of_name(mesh->sibling);
    return copy;
}

void polygons_free(polygons *mesh)
{
    groups_free(&mesh->boundaries);
    groups_free(&mesh->lines);
    groups_free(&mesh->regions);
    for (int i = 0; i < mesh->arrays; i++) {
        free(mesh->array[i].name);
        free(mesh->array[i].value);
    }
    for (int i = 0; i < mesh->repairs; i++)
        free(mesh->repair[i]);
    free(mesh->xy);
    free(mesh->start);
    free(mesh->vertex);
    free(mesh->origin);
    free(mesh->boundary_edge);
    free(mesh->bulge);
    free(mesh->level);
    free(mesh->parent);
    free(mesh->hanging);
    free(mesh->unread);
    free(mesh->array);
    free(mesh->repair);
    free(mesh->sibling);
    *mesh = (polygons){0};
}

void polygons_note(polygons *mesh, const char *format, ...)
{
    char text[400];
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    mesh->repair = grow(mesh->repair, (size_t)mesh->repairs, sizeof *mesh->repair);
    mesh->repair[mesh->repairs++] = copy_text(text, strlen(text));
}
