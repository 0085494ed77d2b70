/* A mesh as its file has it. A reader fills in the draft; draft_finish checks and repairs it. */
#ifndef TOOL_REPAIR_DRAFT_H
#define TOOL_REPAIR_DRAFT_H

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
    int end[2], middle;
} draft_arc; /* the three nodes of a second-order edge */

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
    int arcs;
    draft_arc *arc;
    polygon_groups curves; /* of segments */
    keymap groups[3];      /* by dimension: from a number, or a name's hash, to a group */
    keymap arrays;         /* from the hash of a name and a component to a cell array */

    int nodes, *node; /* of the element being read */
    bool straight;    /* its further nodes are not points on its edges, in order */
    int curved;       /* cells that have more nodes than corners */
    bool arrays_dropped;
    bool may_be_slice; /* it is VTK polydata, or lies in a slanted plane */
    double size;       /* the mesh's largest extent along an axis */
    double noise;      /* how far the file's rounding may have moved a point */
} draft;

/* ---- The steps from draft to mesh ----------------------------------------------------------- */

bool draft_finish(draft *d); /* of a draft that has cells */
void draft_free(draft *d);

/* Refuses the mesh: "cell 7, near (x, y), " and then the cause. Returns false. */
bool draft_refuse_cell(draft *d, int cell, const char *format, ...) PRINTF_LIKE(3, 4);
long long draft_label(const draft *d, int cell); /* the cell's number in the file */

/* Turns the name of a tag or an array into "NAME (number)", and reports it. */
void draft_rename(polygons *mesh, const char *kind, char **name, int number);

/* The steps of draft_finish, in their order. */
void draft_merge_repeated_cells(draft *d);
bool draft_flatten(draft *d);          /* sets mesh->xy, size and noise */
int draft_weld_within_cells(draft *d); /* returns the number of edges that had no length */
int draft_weld(draft *d);              /* returns the number of vertices merged into others */
void draft_attach_curves(draft *d);    /* finds the cells' edges that the tagged segments are */
int draft_hang(draft *d);              /* returns the number of hanging nodes inserted */
bool draft_check_overlap(draft *d);
int draft_shrink(draft *d, const int *twin); /* moves a vertex at most once; counts the edges */
bool draft_split(draft *d);                  /* cuts cells until they are star-shaped */
void draft_settle_groups(draft *d, const int *twin);
void draft_attach_arcs(draft *d); /* sets mesh->bulge */

/* How far writing the coordinates to the file may have moved a point. The axis `flat` is left out. */
double draft_rounding(const draft *d, int flat);

/* A boundary edge, and how near to it something must be to count as on it. */
typedef struct {
    int edge, cell, end[2];
    double length, tolerance;
} rim_edge;

rim_edge *draft_rim(const draft *d); /* [boundary_edges]; the caller frees it */

#endif
