/* The streamlines of a sampled flow. */
#ifndef TOOL_OUT_STREAMLINES_H
#define TOOL_OUT_STREAMLINES_H

#include "raster.h"

typedef struct {
    svg_path lines, arrows; /* start from zero */
    int count;
} streamlines;

/* Adds `count` contours of psi, with the same flux between all neighbours. If the raster has no
 * psi, it follows the velocity instead, with about `count` lines across the picture. */
void streamlines_draw(streamlines *s, const raster *r, const svg_view *view, int count);

#endif
