/* What VTK's legacy and XML files share: pieces made of arrays, and the cell types. */
#ifndef TOOL_MESH_VTK_H
#define TOOL_MESH_VTK_H

#include "../repair/draft.h"

typedef struct {
    char *name; /* for cell data */
    int count, components;
    double *value;
} vtk_array;

/* An unstructured grid's one list of cells, and polydata's four in the order of their data. */
enum { VTK_CELLS, VTK_VERTICES, VTK_LINES, VTK_POLYGONS, VTK_STRIPS, VTK_LISTS };

typedef struct {
    vtk_array points, types;
    vtk_array ends[VTK_LISTS], connectivity[VTK_LISTS]; /* where each cell's nodes end; the nodes */
    int arrays;
    vtk_array *array;
    long long elements; /* set by vtk_build */
} vtk_piece;

void vtk_push(vtk_array *array, double value);
vtk_array *vtk_add_array(vtk_piece *piece, token name, int components);
bool vtk_number_type(token name, number_type *type); /* by its legacy or its XML name */

void vtk_build(draft *d, vtk_piece *piece, int pieces); /* also frees their arrays */

#endif
