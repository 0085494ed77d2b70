/* Meshes made from a picture or from another mesh, beside the generators of polygons.h. */
#ifndef TOOL_GENERATE_H
#define TOOL_GENERATE_H

#include "../mesh/polygons.h"
#include "../tables/table.h"

/* Moves the vertices of a fresh nx by ny grid, or of its triangles, so that its middle columns and
 * rows are `grading` times as wide as those at the sides. */
bool polygons_grade(polygons *mesh, int nx, int ny, double grading, fault *f);

/* One square of side `pixel` for each pixel that is brighter than `threshold`. The box is that of
 * the whole picture, with its lower left corner at the origin. A cell's origin is its pixel. */
bool polygons_picture(polygons *mesh, const table *picture, double threshold, double pixel,
                      fault *f);

/* The same domain in blocks of pixels, as a start for polygons_split. A cell's origin is its lower
 * left pixel. */
bool polygons_picture_in_blocks(polygons *mesh, const table *picture, double threshold,
                                double pixel, fault *f);

/* As polygons_keep, for a fresh grid of which some cell is kept; but the cells merge into blocks. */
void polygons_keep_blocks(polygons *grid, int columns, const bool *keep);

/* Joins the mesh to its image in the right side of its box, and then both to their image in the
 * top. Cell c becomes the cells 4 c to 4 c + 3: itself, and its images in y, in x, and in both. */
bool polygons_mirror(polygons *mesh, fault *f);

#endif
