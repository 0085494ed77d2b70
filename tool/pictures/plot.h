/* The log-log plot of a convergence study, as SVG. */
#ifndef TOOL_OUT_PLOT_H
#define TOOL_OUT_PLOT_H

#include "../base/fault.h"

typedef struct {
    const char *name;    /* "u" */
    const double *error; /* [levels]; values that are not positive and finite are left out */
} plot_curve;

typedef struct {
    const char *title, *x_label; /* "Errors at degree 2", "mesh size h" */
    int levels, curves;
    const double *x; /* [levels]: h, or the time step */
    const plot_curve *curve;
    int order; /* of a dashed guide line; 0 for none */
} plot;

bool plot_write(const plot *p, const char *path, fault *f);

#endif
