/* The command's mesh: polygons ready for the library, with the names and data that came with them.
 * As in sdg_mesh, "edge j" runs from corner j to the next corner of the same cell. */
#ifndef TOOL_MESH_POLYGONS_H
#define TOOL_MESH_POLYGONS_H

#include "../../sdg.h"
#include "../base/fault.h"

#include <stdint.h>

#define POLYGONS_MAX_CELLS 50000000
#define POLYGONS_MAX_VERTICES 100000000
#define POLYGONS_MAX_CORNERS 400000000 /* of all cells together */
#define POLYGONS_MAX_SIDES 2000        /* of one cell */
#define POLYGONS_MAX_GROUPS 100000
#define POLYGONS_MAX_ARRAYS 256

/* Edges or cells that share a tag. One edge or cell may be in several groups. */
typedef struct {
    char *name;    /* never NULL: the number in decimal, where the file gives no name */
    bool numbered; /* false for a group that has only a name */
    int number;
    int count;
    int *member; /* [count], ascending */
} polygon_group;

typedef struct {
    int count;
    polygon_group *group;
} polygon_groups;

/* A file's array NAME of several components becomes NAME_1, NAME_2, ... */
typedef struct {
    char *name;    /* as in the file, so not always a valid name in a formula */
    double *value; /* [cells]; NaN where the file gives none */
} polygon_array;

typedef struct {
    int vertices, cells;
    double *xy;          /* [2 vertices] */
    int *start, *vertex; /* as in sdg_mesh: counter-clockwise, star-shaped, conforming */
    double box[4];       /* x0, x1, y0, y1 */

    int input_cells; /* in the file or as generated, before any splitting, refining or cutting */
    int boundary_edges;
    int *origin;        /* [cells], ascending, or NULL; read it with polygons_origin */
    int *boundary_edge; /* [boundary_edges], ascending: the edges with no cell on the other side */

    polygon_groups boundaries; /* of boundary edges */
    polygon_groups lines;      /* of tagged interior edges, each listed from one of its sides */
    polygon_groups regions;    /* of cells */

    /* A second-order edge from a to b is the parabola through (a + b) / 2 + bulge. The solver sees
     * its chord, and polygons_split puts new vertices on the curve. */
    double *bulge; /* [2 corners], or NULL if every edge is straight */

    /* These are NULL until the first polygons_split. */
    int *level;    /* [cells]; read it with polygons_level */
    int *parent;   /* [cells], ascending: the cell that held this one before the latest split */
    bool *hanging; /* [corners]: the corner is there only because a neighbour was split */

    int arrays, repairs;
    polygon_array *array;
    char *unread;       /* the names of the file's arrays that are not numbers on cells, or NULL */
    char **repair;      /* what was changed on reading, one sentence each */
    const char *format; /* "Gmsh 4.1", "grid", ... */
    char *sibling;      /* the path of a second file that was read (Triangle's .node), or NULL */
} polygons;

/* ---- Making a mesh. After a failure it is empty, and freeing it is harmless. ---------------- */

/* With `slits`, coincident vertices and edges stay apart, as walls with no thickness. */
bool polygons_read(polygons *mesh, const char *path, bool slits, fault *f);
bool polygons_parse(polygons *mesh, const char *path, const char *bytes, size_t size, bool slits,
                    fault *f);

/* These fill box = x0, x1, y0, y1, and have the boundaries left, right, bottom and top. Grid
 * cells go row by row from the bottom; triangles halve each along its rising diagonal. */
bool polygons_grid(polygons *mesh, int nx, int ny, const double box[4], fault *f);
bool polygons_triangles(polygons *mesh, int nx, int ny, const double box[4], fault *f);
bool polygons_voronoi(polygons *mesh, int cells, uint32_t seed, const double box[4], fault *f);

polygons polygons_copy(const polygons *mesh); /* shares no memory with the original */
void polygons_free(polygons *mesh);

/* ---- Changing it. Groups, arrays and origins follow. Faults name no file. ------------------- */

/* Halves every edge. A triangle becomes four, any other cell one quadrilateral for each corner.
 * Curved edges become straight: to follow them, mark every cell for polygons_split. */
bool polygons_refine(polygons *mesh, fault *f);

/* Refines the cells with marked[c], and as many others as keep neighbours within one level. A cell
 * that is not refined gains hanging nodes. These do not count as corners when its turn comes: a
 * triangle becomes four triangles, and any other cell one quadrilateral for each true corner.
 * New vertices follow curved edges; where that would leave a cell that is not star-shaped, its
 * edges become straight, and a sentence is added to `repair`. Old vertices keep their numbers, and
 * mesh->parent says where each cell came from. After a failure the cells are as they were. */
bool polygons_split(polygons *mesh, const bool *marked, fault *f);

void polygons_scale(polygons *mesh, double factor); /* factor > 0 */

/* Drops the cells with keep[c] false. Edges laid bare are in no group. The box stays as it was,
 * so that fields, sides and porosity still refer to the whole. A group may be left empty. */
bool polygons_keep(polygons *mesh, const bool *keep, fault *f);

/* Makes two sets of boundary edges match one to one when the first is moved by `shift`, by giving
 * each the other's vertices as hanging nodes. Returns the number of nodes added; if that is not
 * zero, edge numbers have changed (cell numbers have not), so select the edges again. */
int polygons_match(polygons *mesh, const int *first, int first_count, const int *second,
                   int second_count, const double shift[2]);

/* ---- Looking at it -------------------------------------------------------------------------- */

sdg_mesh polygons_view(const polygons *mesh);        /* with tag = NULL */
int polygons_origin(const polygons *mesh, int cell); /* its place among the input cells, from 0 */
int polygons_level(const polygons *mesh, int cell);  /* how often polygons_split has cut it */
int polygons_cell_of(const polygons *mesh, int edge);
void polygons_ends(const polygons *mesh, int edge, int ends[2]); /* its two vertices */
double polygons_area(const polygons *mesh, int cell);
void polygons_centre(const polygons *mesh, int cell, double point[2]); /* the solver's own */

/* For each edge, the same edge in the cell on its other side, or -1. The caller frees it. */
int *polygons_twins(const polygons *mesh);

/* A number that changes with the cells' lists of vertices, and with value[cells] if that is given. */
int polygons_fingerprint(const polygons *mesh, const double *value);

/* The group of this name, else of this name in another letter case, else of this number; or NULL */
const polygon_group *polygons_find(const polygon_groups *groups, const char *tag);

/* Writes `inlet (1), "far wall" (2), 7`, or `none`, cut short with "..." if need be. */
void polygons_list(const polygon_groups *groups, char *text, size_t size);

#endif
