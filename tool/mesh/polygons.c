/* Questions about a mesh: the measures of its cells, and which edges face each other. */
#include "keymap.h"
#include "surgery.h"

#include <stdlib.h>

sdg_mesh polygons_view(const polygons *mesh)
{
    return (sdg_mesh){mesh->vertices, mesh->cells, mesh->xy, mesh->start, mesh->vertex, NULL};
}

int polygons_origin(const polygons *mesh, int cell)
{
    return mesh->origin ? mesh->origin[cell] : cell;
}

int polygons_level(const polygons *mesh, int cell)
{
    return mesh->level ? mesh->level[cell] : 0;
}

int polygons_cell_of(const polygons *mesh, int edge)
{
    int low = 0, high = mesh->cells;

    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        if (mesh->start[middle] <= edge)
            low = middle;
        else
            high = middle;
    }
    return low;
}

void polygons_ends(const polygons *mesh, int edge, int ends[2])
{
    ends[0] = mesh->vertex[edge];
    ends[1] = mesh->vertex[corner_after(mesh, polygons_cell_of(mesh, edge), edge)];
}

double polygons_area(const polygons *mesh, int cell)
{
    const int first = mesh->start[cell];
    double sum = 0;

    for (int j = first + 1; j + 1 < mesh->start[cell + 1]; j++)
        sum += plane_turn(corner_xy(mesh, first), corner_xy(mesh, j), corner_xy(mesh, j + 1));
    return sum / 2;
}

double polygons_perimeter(const polygons *mesh, int cell)
{
    double sum = 0;

    for (int j = mesh->start[cell]; j < mesh->start[cell + 1]; j++)
        sum += plane_distance(corner_xy(mesh, j), corner_xy(mesh, corner_after(mesh, cell, j)));
    return sum;
}

void polygons_centre(const polygons *mesh, int cell, double point[2])
{
    const int first = mesh->start[cell];
    (void)sdg_interior_point(mesh->xy, &mesh->vertex[first], mesh->start[cell + 1] - first, point);
}

double polygons_width(const polygons *mesh, int cell)
{
    return 2 * polygons_area(mesh, cell) / polygons_perimeter(mesh, cell);
}

/* A hanging node that is out of line by the rounding of six digits does not count. */
bool polygons_is_convex(const polygons *mesh, int cell)
{
    for (int j = mesh->start[cell]; j < mesh->start[cell + 1]; j++) {
        const int next = corner_after(mesh, cell, j);
        const double *a = corner_xy(mesh, j), *b = corner_xy(mesh, next);
        const double *c = corner_xy(mesh, corner_after(mesh, cell, next));
        const double turn = plane_turn(a, b, c);
        if (turn < 0 && turn < -1e-6 * plane_distance(a, b) * plane_distance(b, c))
            return false;
    }
    return true;
}

double polygons_stretch(const polygons *mesh, int cell)
{
    double centre[2], most = 0;

    polygons_centre(mesh, cell, centre);
    for (int j = mesh->start[cell]; j < mesh->start[cell + 1]; j++) {
        const double *a = corner_xy(mesh, j), *b = corner_xy(mesh, corner_after(mesh, cell, j));
        const double longest =
            fmax(plane_distance(a, b), fmax(plane_distance(a, centre), plane_distance(b, centre)));
        most = fmax(most, longest * longest / plane_turn(a, b, centre));
    }
    return most;
}

int polygons_fingerprint(const polygons *mesh, const double *value)
{
    uint64_t hash = 0;

    for (int c = 0; c < mesh->cells; c++) {
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            hash = keymap_mix(hash + (uint64_t)mesh->vertex[j]);
        hash =
            keymap_mix(hash + (value && fabs(value[c]) < 1e18 ? (uint64_t)(int64_t)value[c] : 0));
    }
    return (int)(hash >> 33);
}

static bool straddles(const double *a, const double *b, const double *c, const double *d,
                      double margin)
{
    const double p = plane_turn(a, b, c), q = plane_turn(a, b, d);
    return (p > 0) != (q > 0) && fmin(fabs(p), fabs(q)) > margin * plane_distance(a, b);
}

bool plane_crossing(const double *a, const double *b, const double *c, const double *d,
                    double margin)
{
    return straddles(a, b, c, d, margin) && straddles(c, d, a, b, margin);
}

buckets buckets_sort(const int *key, int count, int keys)
{
    int *first = allocate((size_t)keys + 2, sizeof *first);

    for (int i = 0; i < count; i++)
        if (key[i] >= 0)
            first[key[i] + 2]++;
    for (int k = 0; k < keys; k++)
        first[k + 2] += first[k + 1];
    int *item = allocate((size_t)first[keys + 1], sizeof *item);
    for (int i = 0; i < count; i++)
        if (key[i] >= 0)
            item[first[key[i] + 1]++] = i;
    return (buckets){first, item};
}

void buckets_free(buckets *b)
{
    free(b->first);
    free(b->item);
}

int *sets_create(int count)
{
    int *parent = allocate((size_t)count, sizeof *parent);

    for (int i = 0; i < count; i++)
        parent[i] = i;
    return parent;
}

int sets_find(int *parent, int item)
{
    while (parent[item] != item) {
        parent[item] = parent[parent[item]];
        item = parent[item];
    }
    return item;
}

bool sets_join(int *parent, int a, int b)
{
    a = sets_find(parent, a);
    b = sets_find(parent, b);
    parent[a < b ? b : a] = a < b ? a : b;
    return a != b;
}

/* Edges are sorted by their lower vertex; among those of one vertex, latest[] finds an earlier
 * edge with the same higher vertex. So the time is linear, however many cells meet at a point. */
int *polygons_pair(const polygons *mesh, int clash[3])
{
    const int corners = mesh->start[mesh->cells];
    int *twin = allocate((size_t)corners, sizeof *twin);
    int *high = allocate((size_t)corners, sizeof *high);
    int *latest = allocate((size_t)mesh->vertices, sizeof *latest); /* 1 + a place in by_low */

    for (int c = 0; c < mesh->cells; c++)
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            const int a = mesh->vertex[j], b = mesh->vertex[corner_after(mesh, c, j)];
            twin[j] = a < b ? a : b;
            high[j] = a < b ? b : a;
        }
    buckets by_low = buckets_sort(twin, corners, mesh->vertices);
    clash[0] = clash[1] = clash[2] = -1;
    for (int v = 0; v < mesh->vertices; v++)
        for (int i = by_low.first[v]; i < by_low.first[v + 1]; i++) {
            const int j = by_low.item[i], seen = latest[high[j]];
            twin[j] = -1;
            if (seen <= by_low.first[v]) {
                latest[high[j]] = i + 1;
                continue;
            }
            const int k = by_low.item[seen - 1];
            if (twin[k] < 0 && mesh->vertex[k] != mesh->vertex[j])
                twin[j] = k, twin[k] = j;
            else if (clash[0] < 0)
                clash[0] = j, clash[1] = k;
        }
    if (clash[0] >= 0)
        clash[2] = twin[clash[1]];
    buckets_free(&by_low);
    free(latest);
    free(high);
    return twin;
}

int *polygons_twins(const polygons *mesh)
{
    int clash[3];
    return polygons_pair(mesh, clash);
}

void polygons_find_boundary(polygons *mesh, const int *twin)
{
    polygon_group open = {0};

    for (int j = 0; j < mesh->start[mesh->cells]; j++)
        if (twin[j] < 0)
            group_add_member(&open, j);
    free(mesh->boundary_edge);
    mesh->boundary_edge = open.member;
    mesh->boundary_edges = open.count;
}

void polygons_update_boundary(polygons *mesh)
{
    int *twin = polygons_twins(mesh);
    polygons_find_boundary(mesh, twin);
    free(twin);
}
