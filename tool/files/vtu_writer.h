/* VTK's XML files: unstructured grids with uncompressed base64 data, and collections of them. */
#ifndef TOOL_FILES_VTU_WRITER_H
#define TOOL_FILES_VTU_WRITER_H

#include "../pictures/flow.h"
#include "ledger.h"

#include <stdio.h>

/* One Lagrange triangle of the solution's degree for each sub-triangle, with points of its own:
 * the file holds the discontinuous polynomials u, p and L exactly. */
bool vtu_write_flow(const solved_flow *flow, const char *path, fault *f);

/* The same for a frame of a series. Before the first step there is no pressure, so none is written. */
bool vtu_write_frame(const solved_flow *flow, const char *path, fault *f);

/* The polygons with their arrays and all their tags, which sdg reads back. */
void vtu_put_mesh(FILE *stream, const polygons *mesh);

/* For the series "flow.vtu": "flow_000012.vtu" at step 12, and "flow.pvd". The caller frees them.
 */
char *vtu_frame_path(const char *series, int step);
char *vtu_index_path(const char *series);

/* Writes the index of a series; `frames` has the columns step and time. */
bool vtu_write_index(const char *series, const ledger *frames, fault *f);

#endif
