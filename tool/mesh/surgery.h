/* What the code that makes and changes polygons shares. */
#ifndef TOOL_MESH_SURGERY_H
#define TOOL_MESH_SURGERY_H

#include "polygons.h"

#include <math.h>

static inline const double *corner_xy(const polygons *mesh, int corner)
{
    return &mesh->xy[2 * mesh->vertex[corner]];
}

static inline int corner_after(const polygons *mesh, int cell, int corner)
{
    return corner + 1 < mesh->start[cell + 1] ? corner + 1 : mesh->start[cell];
}

/* Twice the signed area of the triangle abc: positive when c is to the left of a -> b. */
static inline double plane_turn(const double *a, const double *b, const double *c)
{
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

static inline double plane_dot(const double *a, const double *b, const double *c) /* ab . ac */
{
    return (b[0] - a[0]) * (c[0] - a[0]) + (b[1] - a[1]) * (c[1] - a[1]);
}

static inline double plane_distance(const double *a, const double *b)
{
    return sqrt(plane_dot(a, b, b));
}

/* The angle through which the path a -> b -> c turns to the left at b, from -pi to pi. */
static inline double plane_angle(const double *a, const double *b, const double *c)
{
    return atan2(plane_turn(a, b, c), -plane_dot(b, a, c));
}

/* Whether ab and cd cross, with every end more than `margin` from the other's line. */
bool plane_crossing(const double *a, const double *b, const double *c, const double *d,
                    double margin);

/* New cells on a mesh's vertices, each with the old cell, and each edge with the old edge, that it
 * is a part of. Start from zero; give a cell's corners, then close it. */
typedef struct {
    int cells, corners;
    int *end, *old_cell;    /* [cells] */
    int *vertex, *old_edge; /* [corners]; old_edge is -1 for a new edge */
} recut;

void recut_corner(recut *r, int vertex, int old_edge);
void recut_close(recut *r, int old_cell);
void recut_copy(recut *r, const polygons *mesh, int cell);
void recut_free(recut *r);

/* Replaces the mesh's cells, carries over all that is attached to them, and frees r. An edge keeps
 * its curve only if it is the whole of the old edge. */
void recut_apply(recut *r, polygons *mesh);

typedef struct {
    int edge, vertex;
    double along; /* orders the nodes of one edge */
} hanging_node;

void polygons_insert(polygons *mesh, hanging_node *node, int count);

double polygons_perimeter(const polygons *mesh, int cell);
double polygons_width(const polygons *mesh, int cell); /* 2 area / perimeter */
bool polygons_is_convex(const polygons *mesh, int cell);

/* The largest (longest side)^2 / (2 area) of the cell's sub-triangles: 2 in a square. */
double polygons_stretch(const polygons *mesh, int cell);

#define POLYGONS_SLIVER 1000 /* a stretch that users are warned of */

bool polygons_may_have(int cells, fault *f); /* whether a refinement stays within the limit */
void polygons_reserve_vertices(polygons *mesh, int more);
int polygons_add_vertex(polygons *mesh, double x, double y); /* into reserved room */

/* Drops the vertices that no cell uses, and returns how many there were. */
int polygons_compact(polygons *mesh);

/* Replaces each vertex v by into[v], and drops the edges that this leaves without length. */
void polygons_merge(polygons *mesh, const int *into);

/* polygons_twins for cells that may not fit together. If an edge is run along twice in one
 * direction, clash[0] and clash[1] are those edges and clash[2] a third there or -1. */
int *polygons_pair(const polygons *mesh, int clash[3]);

void polygons_find_boundary(polygons *mesh, const int *twin); /* sets boundary_edge */
void polygons_update_boundary(polygons *mesh); /* the same, and finds the twins itself */
void polygons_note(polygons *mesh, const char *format, ...) PRINTF_LIKE(2, 3); /* a repair */

#define COUNTED(n) (n), (n) == 1 ? "" : "s" /* for "%d cell%s" */

/* Sets the box, boundary_edge and the four sides of a generated mesh that fills the box exactly. */
void polygons_frame(polygons *mesh, const char *format, const double box[4]);
bool polygons_can_generate(double nx, double ny, const double box[4], fault *f);

polygon_group *groups_add(polygon_groups *groups, const char *name, size_t length);
void group_add_member(polygon_group *group, int member); /* until the first group_sort */
void group_sort(polygon_group *group);                   /* also drops repeats */
void groups_free(polygon_groups *groups);

/* Groups the items 0..count by key[item], leaving out keys < 0: those with key k are
 * item[first[k]..first[k + 1]), ascending. */
typedef struct {
    int *first, *item;
} buckets;

buckets buckets_sort(const int *key, int count, int keys);
void buckets_free(buckets *b);

/* Disjoint sets of 0..count, each item alone at first. The caller frees the array. */
int *sets_create(int count);
int sets_find(int *parent, int item);
bool sets_join(int *parent, int a, int b); /* false if they were in one set already */

#endif
