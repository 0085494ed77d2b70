/* A mesh as its file has it. A reader fills in the draft; draft_finish checks and repairs it.
 * Faults stick, as in the scanner: after the first, the calls below do nothing. */
#ifndef TOOL_MESH_DRAFT_H
#define TOOL_MESH_DRAFT_H

#include "../base/text.h"
#include "../mesh/keymap.h"
#include "../mesh/surgery.h"

enum { CURVES = 1, SURFACES = 2 }; /* the dimensions of elements and of their groups */

typedef struct {
    long long label; /* the file's own number for an element */
    long line;
} draft_source;

typedef struct {
    int end[2];
} draft_segment;

typedef struct {
    scanner s;
    bool binary, big_endian; /* how draft_value reads */
    bool slits;

    polygons *mesh; /* holds the cells, regions and arrays so far */
    int points;
    double *xyz;
    draft_source *source; /* [input cells] */
    int segments;
    draft_segment *segment;
    polygon_groups curves; /* of segments */
    keymap groups[3];      /* by dimension: from a number, or a name's hash, to a group */

    int nodes, *node; /* of the element being read */
    int curved;       /* cells that have more nodes than corners */
    bool arrays_dropped;
    double noise; /* how far the file's rounding may have moved a point */
} draft;

/* ---- For readers ---------------------------------------------------------------------------- */

typedef struct {
    char kind; /* 'i' signed, 'u' unsigned, 'f' floating */
    int bytes;
} number_type;

double draft_decode(const unsigned char *bytes, number_type type, bool big_endian);
double draft_value(draft *d, number_type type, const char *what); /* may be NaN or infinite */
long long draft_whole(draft *d, double value, const char *what);
int draft_count(draft *d, const char *things, int limit, size_t bytes); /* a claim, in text */
bool draft_skip_to(scanner *s, const char *text); /* to just after it; false if it never comes */
bool draft_has_extension(const char *path, const char *extension);

void draft_point(draft *d, const double xyz[3]);
void draft_text_point(draft *d, int dimensions);

/* An element is its nodes, which the file counts from `base`, and then draft_element with the
 * number of them that are corners: 1 for a point, 2 for a line. That returns the index of the new
 * segment or cell, or -1. */
void draft_node(draft *d, long long number, long long base);
void draft_text_nodes(draft *d, int count, long long base);
int draft_element(draft *d, int corners, long long label);

/* A group, made on first use; NULL after a fault. The pointer lasts until the next of these. */
polygon_group *draft_group(draft *d, int dimension, long long number);
polygon_group *draft_named_group(draft *d, int dimension, token name);
void draft_tag(draft *d, int dimension, long long number, int element);
char *draft_name(token name); /* as clean UTF-8 */

/* The values of a cell array for all cells so far, NaN at first; NULL past the limit. */
double *draft_array(draft *d, token name, int component, int components);

bool draft_refuse_3d(draft *d, const char *cells);

void read_gmsh(draft *d);
void read_vtk(draft *d);
void read_vtu(draft *d);
void read_off(draft *d);
void read_obj(draft *d);
void read_fvca(draft *d);
void read_freefem(draft *d);
void read_medit(draft *d);
void read_triangle(draft *d);

/* ---- The steps from draft to mesh ----------------------------------------------------------- */

bool draft_finish(draft *d);
void draft_free(draft *d);

/* Refuses the mesh: "cell 7, near (x, y), " and then the cause. Returns false. */
bool draft_refuse_cell(draft *d, int cell, const char *format, ...) PRINTF_LIKE(3, 4);
long long draft_label(const draft *d, int cell);

void draft_merge_repeated_cells(draft *d);
bool draft_flatten(draft *d);
int draft_weld_within_cells(draft *d); /* these three return the number of vertices concerned */
int draft_weld(draft *d);
int draft_hang(draft *d);
void draft_attach_curves(draft *d);
bool draft_check_overlap(draft *d);
int draft_shrink(draft *d, const int *twin); /* moves a vertex at most once; counts the edges */
bool draft_split(draft *d);
void draft_settle_groups(draft *d, const int *twin);

/* A boundary edge, and how near to it something must be to count as on it. */
typedef struct {
    int edge, cell, end[2];
    double length, tolerance;
} rim_edge;

rim_edge *draft_rim(const draft *d); /* [boundary_edges]; the caller frees it */

#endif
