/* A field at fixed points of each sub-triangle, scaled so that the sum of its squares is its energy.
 * Two snapshots on one mesh can be compared when their solvers are gone. */
#ifndef TOOL_ACCURACY_SNAPSHOT_H
#define TOOL_ACCURACY_SNAPSHOT_H

#include "solution.h"

typedef struct {
    int width;     /* values for each sub-triangle */
    float *value;  /* [triangles][width] */
    double energy; /* what differences are relative to */

    /* Typical sizes, for numbers that are themselves near zero. */
    double size;   /* the speed, or the scalar's deviation from its mean */
    double flux;   /* across the domain */
    double stress; /* that drives the flow */
    double amount; /* the kinetic energy, or the scalar's total */

    /* Brinkman layers at walls that are too thin for any degree to see. */
    double *unseen;  /* [cells]: the energy that they would dissipate; NULL for a scalar */
    double thinness; /* the largest ratio of a cell's friction to that which the method gives it */
} snapshot;

/* Free a snapshot after a failure too. */
sdg_status snapshot_flow(const solution *s, bool with_sizes, snapshot *out, sdg_error *error);
sdg_status snapshot_scalar(const solution *s, int scalar, snapshot *out, sdg_error *error);
void snapshot_free(snapshot *s);

/* Adds to share[cells] the energy of a - b in each cell, relative to that of b. Returns the sum. */
double snapshot_compare(const polygons *mesh, const snapshot *a, const snapshot *b, double *share);

#endif
