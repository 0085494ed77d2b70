/* From a file's tagged elements to groups of cells, boundary edges and interior lines. */
#include "draft.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Whether two cells have the same corners in the same cyclic order, either way round. */
static bool same_corners(const polygons *mesh, int a, int b)
{
    const int *p = &mesh->vertex[mesh->start[a]], *q = &mesh->vertex[mesh->start[b]];
    const int n = mesh->start[a + 1] - mesh->start[a];
    bool forward = n == mesh->start[b + 1] - mesh->start[b], backward = forward;
    int shift = 0;

    while (forward && shift < n && q[shift] != p[0])
        shift++;
    for (int i = 0; i < n && (forward || backward); i++) {
        forward = forward && p[i] == q[(shift + i) % n];
        backward = backward && p[i] == q[(shift + n - i) % n];
    }
    return forward || backward;
}

/* The first cell with the same corners as c. Gmsh 2.2 writes a cell once for each of its groups,
 * reversed where the group's tag is negative. */
static int first_copy(const polygons *mesh, keymap *seen, int c)
{
    uint64_t key = 0;

    for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
        key += keymap_mix((uint64_t)mesh->vertex[j]);
    const int first = keymap_add(seen, key, c);
    return same_corners(mesh, first, c) ? first : c;
}

/* Gives a cell the data that the file has only for its copy. Returns how many values disagree. */
static int merge_data(polygons *mesh, int cell, int copy)
{
    int clashes = 0;

    for (int a = 0; a < mesh->arrays; a++) {
        double *value = mesh->array[a].value;
        if (isnan(value[cell]))
            value[cell] = value[copy];
        clashes += !isnan(value[copy]) && value[copy] != value[cell];
    }
    return clashes;
}

/* A copy that brings no new tag stays, and is later refused as an overlap. */
void draft_merge_repeated_cells(draft *d)
{
    polygons *mesh = d->mesh;
    const int cells = mesh->cells;

    if (mesh->regions.count < 2)
        return;
    int *first = allocate((size_t)cells, sizeof *first),
        *latest = allocate((size_t)cells, sizeof *latest);
    bool *merged = allocate((size_t)cells, sizeof *merged), any = false;
    keymap seen = {0};
    for (int c = 0; c < cells; c++)
        first[c] = first_copy(mesh, &seen, c);
    keymap_free(&seen);
    for (int g = 0; g < mesh->regions.count; g++)
        for (int m = 0; m < mesh->regions.group[g].count; m++) {
            int *c = &mesh->regions.group[g].member[m];
            const bool new_tag = latest[first[*c]] != g + 1;
            latest[first[*c]] = g + 1;
            if (new_tag && first[*c] != *c) {
                any = merged[*c] = true;
                *c = first[*c];
            }
        }

    recut r = {0};
    int clashes = 0;
    for (int c = 0; any && c < cells; c++)
        if (!merged[c]) {
            d->source[r.cells] = d->source[c];
            recut_copy(&r, mesh, c);
        } else {
            clashes += merge_data(mesh, first[c], c);
        }
    if (clashes)
        polygons_note(
            mesh,
            "kept the first of two values in %d place%s where a cell's copies differ in their data",
            COUNTED(clashes));
    if (any) {
        recut_apply(&r, mesh);
        free(mesh->origin); /* the copies do not count as input cells */
        mesh->origin = NULL;
        polygons_note(mesh, "merged %d cell%s written again for another group",
                      COUNTED(cells - mesh->cells));
    }
    free(merged);
    free(latest);
    free(first);
}

static uint64_t edge_key(int a, int b)
{
    return a < b ? (uint64_t)a << 32 | (uint64_t)b : (uint64_t)b << 32 | (uint64_t)a;
}

/* Until draft_settle_groups, mesh->boundaries holds the interior lines too. */
void draft_attach_curves(draft *d)
{
    polygons *mesh = d->mesh;
    keymap wanted = {0};
    int lost = 0;

    if (d->curves.count == 0)
        return;
    int *edge = allocate((size_t)d->segments, sizeof *edge);
    for (int i = 0; i < d->segments; i++) {
        (void)keymap_add(&wanted, edge_key(d->segment[i].end[0], d->segment[i].end[1]), i);
        edge[i] = -1;
    }
    for (int c = 0; c < mesh->cells; c++)
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            const int i = keymap_get(
                &wanted, edge_key(mesh->vertex[j], mesh->vertex[corner_after(mesh, c, j)]));
            if (i >= 0)
                edge[i] = j;
        }
    mesh->boundaries = d->curves;
    d->curves = (polygon_groups){0};
    for (int g = 0; g < mesh->boundaries.count; g++) {
        polygon_group *group = &mesh->boundaries.group[g];
        int found = 0;
        for (int m = 0; m < group->count; m++) {
            const int *end = d->segment[group->member[m]].end;
            const int j = edge[keymap_get(&wanted, edge_key(end[0], end[1]))];
            if (j >= 0)
                group->member[found++] = j;
            lost += j < 0 && end[0] != end[1];
        }
        group->count = found;
    }
    if (lost)
        polygons_note(mesh, "ignored %d tagged line%s along no cell's edge", COUNTED(lost));
    keymap_free(&wanted);
    free(edge);
}

/* A middle node that is off the chord by no more than rounding leaves the edge straight. */
void draft_attach_arcs(draft *d)
{
    polygons *mesh = d->mesh;
    keymap bent = {0};

    for (int i = 0; i < d->arcs; i++) {
        const draft_arc *arc = &d->arc[i];
        const double *a = &mesh->xy[2 * arc->end[0]], *b = &mesh->xy[2 * arc->end[1]];
        const double length = plane_distance(a, b),
                     slack = fmin(d->noise, 1e-3 * length) + 1e-9 * length;
        if (fabs(plane_turn(a, b, &mesh->xy[2 * arc->middle])) > slack * length)
            (void)keymap_add(&bent, edge_key(arc->end[0], arc->end[1]), arc->middle);
    }
    if (bent.count > 0)
        mesh->bulge = allocate((size_t)mesh->start[mesh->cells], 2 * sizeof *mesh->bulge);
    for (int c = 0; mesh->bulge && c < mesh->cells; c++)
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            const int a = mesh->vertex[j], b = mesh->vertex[corner_after(mesh, c, j)];
            const int middle = keymap_get(&bent, edge_key(a, b));
            for (int k = 0; middle >= 0 && k < 2; k++)
                mesh->bulge[2 * j + k] =
                    mesh->xy[2 * middle + k] - (mesh->xy[2 * a + k] + mesh->xy[2 * b + k]) / 2;
        }
    keymap_free(&bent);
}

static void name_by_number(polygon_group *group)
{
    char number[16];

    (void)snprintf(number, sizeof number, "%d", group->number);
    free(group->name);
    group->name = copy_text(number, strlen(number));
}

/* Where several groups have one name, each goes by its number, and the name means them all. */
static void share_names(polygon_groups *groups)
{
    const int count = groups->count;
    int *shared =
        allocate((size_t)count, sizeof *shared); /* for the first of a name: their union */
    keymap names = {0};

    for (int g = 0; g < count; g++) {
        const char *name = groups->group[g].name;
        const int first = keymap_add(&names, keymap_hash(name, strlen(name)), g);
        if (first == g || !name[0] || !groups->group[g].numbered)
            continue;
        const int parts[2] = {g, first}, new_parts = shared[first] ? 1 : 2;
        if (!shared[first]) {
            shared[first] = groups->count;
            (void)groups_add(groups, name, strlen(name));
        }
        for (int i = 0; i < new_parts; i++) {
            polygon_group *part = &groups->group[parts[i]];
            for (int m = 0; m < part->count; m++)
                group_add_member(&groups->group[shared[first]], part->member[m]);
            part->name[0] = '\0';
        }
    }
    keymap_free(&names);
    free(shared);
}

static int by_number_then_name(const void *first, const void *second)
{
    const polygon_group *a = first, *b = second;

    if (a->numbered != b->numbered)
        return a->numbered ? -1 : 1;
    return a->number != b->number ? (a->number < b->number ? -1 : 1) : strcmp(a->name, b->name);
}

/* A name may be another group's number. The later group then becomes "NAME (its own number)". */
static void make_names_distinct(polygons *mesh, polygon_groups *groups)
{
    keymap names = {0};

    for (int g = 0; g < groups->count; g++) {
        polygon_group *group = &groups->group[g];
        while (keymap_add(&names, keymap_hash(group->name, strlen(group->name)), g) != g)
            draft_rename(mesh, "tag", &group->name, group->numbered ? group->number : g + 1);
    }
    keymap_free(&names);
}

/* Drops the empty groups, and gives the others distinct names and their order. */
static void tidy(polygons *mesh, polygon_groups *groups)
{
    int kept = 0;

    share_names(groups);
    for (int g = 0; g < groups->count; g++) {
        polygon_group *group = &groups->group[g];
        if (group->count == 0) {
            free(group->name);
            free(group->member);
            continue;
        }
        if (!group->name[0])
            name_by_number(group);
        group_sort(group);
        groups->group[kept++] = *group;
    }
    groups->count = kept;
    if (kept > 0)
        qsort(groups->group, (size_t)kept, sizeof *groups->group, by_number_then_name);
    make_names_distinct(mesh, groups);
}

void draft_settle_groups(draft *d, const int *twin)
{
    polygons *mesh = d->mesh;

    for (int g = 0; g < mesh->boundaries.count; g++) {
        polygon_group *group = &mesh->boundaries.group[g];
        polygon_group *line = groups_add(&mesh->lines, group->name, strlen(group->name));
        int outside = 0;

        line->numbered = group->numbered;
        line->number = group->number;
        for (int m = 0; m < group->count; m++) {
            const int j = group->member[m];
            if (twin[j] < 0)
                group->member[outside++] = j;
            else
                group_add_member(line, j < twin[j] ? j : twin[j]);
        }
        group->count = outside;
    }
    tidy(mesh, &mesh->boundaries);
    tidy(mesh, &mesh->lines);
    tidy(mesh, &mesh->regions);
}
