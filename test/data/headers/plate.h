/* A mesh for sdg.h, written by `sdg mesh`. Use it as
 *
 *     problem.mesh = (sdg_mesh)PLATE_INITIALISER;
 */
#ifndef PLATE_WRITTEN_BY_SDG
#define PLATE_WRITTEN_BY_SDG

#include "sdg.h"

#define PLATE_VERTICES 6
#define PLATE_CELLS 3
#define PLATE_CORNERS 10

/* The indices into problem.boundary, and their count. */
enum {
    PLATE_BOUNDARY_INLET,
    PLATE_BOUNDARY_SIDE_WALLS,
    PLATE_BOUNDARY_3,
    PLATE_BOUNDARIES
};

enum {
    PLATE_REGION_CLEAR,
    PLATE_REGION_PACKED_BED,
    PLATE_REGION_7,
    PLATE_REGIONS
};

enum {
    PLATE_LINE_SEAM,
    PLATE_LINES
};

static const sdg_real plate_xy[12] = {
    (sdg_real)0, (sdg_real)0,
    (sdg_real)1, (sdg_real)0,
    (sdg_real)2, (sdg_real)0,
    (sdg_real)0, (sdg_real)1,
    (sdg_real)1, (sdg_real)1,
    (sdg_real)2, (sdg_real)1,
};

static const int plate_start[4] = {
    0, 3, 6, 10,
};

static const int plate_vertex[10] = {
    1, 2, 4, 4, 2, 5, 0, 1, 4, 3,
};

/* The boundary of each edge. With -1, a boundary edge is a no-slip wall. */
static const int plate_tag[10] = {
    2, -1, -1, -1, -1, 1, 2, -1, 1, 0,
};

/* The region of each cell, or -1. */
static const int plate_region[3] = {
    1, 1, 0,
};

/* The interior line of each edge, given on one of its sides, or -1. */
static const int plate_line[10] = {
    -1, -1, 0, -1, -1, -1, -1, -1, -1, -1,
};

#define PLATE_INITIALISER \
    {PLATE_VERTICES, PLATE_CELLS, plate_xy, plate_start, plate_vertex, plate_tag}

#endif
