/* The geometry of sets of boundary edges: the sides of the mesh's box, and periodic pairs. */
#ifndef TOOL_CASE_SIDES_H
#define TOOL_CASE_SIDES_H

#include "parts.h"

typedef struct {
    int count, *edge;
} edge_set;

/* Whether an edge lies on a side of the box. Sides are numbered as the entries of mesh.box. */
bool sides_has_edge(const polygons *mesh, int side, int edge);

double sides_length(const polygons *mesh, const edge_set *set);

/* The shift that takes one set onto the other. Returns false if there is no plain one. */
bool sides_find_shift(const polygons *mesh, const edge_set *from, const edge_set *to,
                      double shift[2]);

/* The length of the edges of `from` that meet an edge of `to`, once polygons_match has been run. */
double sides_joined_length(const polygons *mesh, const edge_set *from, const edge_set *to,
                           const double shift[2]);

/* Whether fluid can get from one set to the other within the mesh. */
bool sides_are_connected(const polygons *mesh, const edge_set *from, const edge_set *to);

#endif
