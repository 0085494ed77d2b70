/* A flow sampled at the centres of pixels, so that a picture's size does not grow with the mesh. */
#ifndef TOOL_OUT_RASTER_H
#define TOOL_OUT_RASTER_H

#include "flow.h"
#include "svg.h"

typedef struct {
    int nx, ny;
    double dx, dy; /* a pixel's size on the page */
    /* Each [nx ny], by rows from the top, NaN outside the mesh; psi may be NULL. */
    double *u[2];
    double *shown; /* the field that is in colour */
    double *psi;
} raster;

/* Free the raster in either case. */
bool raster_sample(raster *r, const solved_flow *flow, const svg_view *view, picture_field show,
                   bool with_psi, fault *f);
void raster_free(raster *r);

#endif
