/* A mesh on its own, for `sdg mesh -o`. */
#ifndef TOOL_FILES_EXPORT_H
#define TOOL_FILES_EXPORT_H

#include "../mesh/polygons.h"

/* Writes .vtu, .off, .svg or .h, by the path's extension; any other is a fault.
 * Call out_check first. */
bool export_mesh(const polygons *mesh, const char *path, fault *f);

#endif
