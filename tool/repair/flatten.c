/* From points in space to points in the mesh's own plane. */
#include "draft.h"

#include <stdlib.h>

static double dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* v -= (v . unit) unit */
static void reject(double v[3], const double unit[3])
{
    const double along = dot(v, unit);
    for (int k = 0; k < 3; k++)
        v[k] -= along * unit[k];
}

static double normalise(double v[3])
{
    const double length = sqrt(dot(v, v));
    for (int k = 0; k < 3 && length > 0; k++)
        v[k] /= length;
    return length;
}

/* The unit vector towards the corner that is furthest from the first, leaving out the directions
 * axis[0..known). It goes into axis[known]; the distance is returned. */
static double furthest(const draft *d, double axis[3][3], int known, int *corner)
{
    const polygons *mesh = d->mesh;
    const double *first = &d->xyz[3 * mesh->vertex[0]];
    double most = -1;

    for (int j = 0; j < mesh->start[mesh->cells]; j++) {
        const double *p = &d->xyz[3 * mesh->vertex[j]];
        double v[3] = {p[0] - first[0], p[1] - first[1], p[2] - first[2]};
        for (int a = 0; a < known; a++)
            reject(v, axis[a]);
        if (dot(v, v) > most) {
            most = dot(v, v);
            *corner = j;
            for (int k = 0; k < 3; k++)
                axis[known][k] = v[k];
        }
    }
    return normalise(axis[known]);
}

/* For a plane at a slant: x is the part of the x axis in the plane (of the y axis, if that part is
 * small), and y is at a right angle to it, with its largest component positive. */
static bool find_slanted_frame(draft *d, double frame[2][3])
{
    double axis[3][3] = {{0}};
    int corner = 0;
    const double size = furthest(d, axis, 0, &corner), width = furthest(d, axis, 1, &corner);
    const double height = furthest(d, axis, 2, &corner);

    if (width <= 1e-12 * size)
        return true; /* all on one line, which the check of the cells will report */
    if (height > 1e-5 * size)
        return FAIL(d->s.fault, d->s.file, d->source[polygons_cell_of(d->mesh, corner)].line,
                    "the surface is not flat: cell %lld is %.3g out of the plane. sdg solves in a "
                    "plane; to use the mesh as seen from above, set z to 0 (in ParaView, Transform "
                    "with the scale 1, 1, 0)",
                    draft_label(d, polygons_cell_of(d->mesh, corner)), height);
    const int k = hypot(axis[0][0], axis[1][0]) < 0.1;
    for (int i = 0; i < 3; i++) {
        frame[0][i] = axis[0][k] * axis[0][i] + axis[1][k] * axis[1][i];
        frame[1][i] = axis[0][k] * axis[1][i] - axis[1][k] * axis[0][i];
    }
    int largest = 0;
    for (int i = 1; i < 3; i++)
        largest = fabs(frame[1][i]) > fabs(frame[1][largest]) ? i : largest;
    const double sign = frame[1][largest] < 0 ? -1 : 1;
    for (int i = 0; i < 3; i++)
        frame[1][i] *= sign;
    (void)normalise(frame[0]);
    (void)normalise(frame[1]);
    for (int i = 0; i < 6; i++)
        if (fabs(frame[i / 3][i % 3]) < 1e-14)
            frame[i / 3][i % 3] = 0;
    polygons_note(d->mesh,
                  "turned the mesh's slanted plane flat: x is along (%.4g, %.4g, %.4g) and "
                  "y along (%.4g, %.4g, %.4g)",
                  frame[0][0], frame[0][1], frame[0][2], frame[1][0], frame[1][1], frame[1][2]);
    return true;
}

/* The extent of the cells along each axis. */
static void measure(const draft *d, double extent[3])
{
    const polygons *mesh = d->mesh;
    double low[3] = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, high[3] = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

    for (int j = 0; j < mesh->start[mesh->cells]; j++)
        for (int k = 0; k < 3; k++) {
            const double x = d->xyz[3 * mesh->vertex[j] + k];
            low[k] = x < low[k] ? x : low[k];
            high[k] = x > high[k] ? x : high[k];
        }
    for (int k = 0; k < 3; k++)
        extent[k] = high[k] - low[k];
}

bool draft_flatten(draft *d)
{
    polygons *mesh = d->mesh;
    double extent[3], frame[2][3] = {{1, 0, 0}, {0, 1, 0}};

    measure(d, extent);
    const double size = extent[0] + extent[1] + extent[2];
    if (size > 0 && size < 1e-50)
        return FAIL(d->s.fault, d->s.file, 0, "the mesh is %g across; the limit is 1e-50", size);
    int flat = 2;
    while (flat >= 0 && extent[flat] > 1e-5 * fmin(extent[(flat + 1) % 3], extent[(flat + 2) % 3]))
        flat--;
    d->may_be_slice = d->may_be_slice || flat < 0;
    if (flat < 0 && !find_slanted_frame(d, frame))
        return false;
    if (flat == 0 || flat == 1) {
        frame[0][0] = flat, frame[0][1] = 1 - flat;
        frame[1][1] = 0, frame[1][2] = 1;
        polygons_note(mesh, "the mesh lies in the %s-z plane: took %s as x and z as y",
                      flat ? "x" : "y", flat ? "x" : "y");
    }

    d->size = fmax(extent[0], fmax(extent[1], extent[2]));
    d->noise = draft_rounding(d, flat);
    mesh->vertices = d->points;
    mesh->xy = allocate(2 * (size_t)d->points, sizeof *mesh->xy);
    for (int i = 0; i < 2 * d->points; i++)
        mesh->xy[i] = dot(frame[i % 2], &d->xyz[3 * (i / 2)]);
    free(d->xyz);
    d->xyz = NULL;
    return true;
}
