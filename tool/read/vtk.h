/* What VTK's legacy and XML files share: pieces made of arrays, and the cell types. */
#ifndef TOOL_READ_VTK_H
#define TOOL_READ_VTK_H

#include "reading.h"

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

/* How an XML file stores binary data, and how much more of it there can be. */
typedef struct {
    number_type header;
    bool compressed;
    double stored_left; /* bytes that arrays may still claim; appended ones could overlap */
    double inflated_left;
} vtk_encoding;

/* Adds the values at the start of `data`, which is raw or base64, to `out`. Compressed data may not
 * make that longer than `most` values. */
void vtk_read_binary(draft *d, vtk_encoding *how, token data, bool raw, number_type type,
                     double most, vtk_array *out);

/* Fills in the draft, and frees the arrays of the pieces and of `field`, which holds the arrays
 * that belong to the whole file. */
void vtk_build(draft *d, vtk_piece *piece, int pieces, vtk_piece *field);

#endif
