/* Where there is viscosity, the method's own gradient L = sqrt(eps) grad u is an order more accurate
 * than the slope of u. Where eps = 0, the slope is all there is. */
#include "vorticity.h"

#include <math.h>

typedef struct {
    int triangle;
    double epsilon;
    double side[2][2]; /* from the interior point to the ends of the edge */
} triangle_data;

static triangle_data data_of(const solved_flow *flow, int triangle)
{
    const polygons *mesh = flow->domain->mesh;
    const sdg_field *epsilon = flow->domain->epsilon;
    const int cell = polygons_cell_of(mesh, triangle);
    const double t = sdg_get_statistics(flow->solver).time;
    triangle_data d = {.triangle = triangle, .epsilon = epsilon->value[0]};
    double c[2];
    int ends[2];
    polygons_centre(mesh, cell, c);
    polygons_ends(mesh, triangle, ends);
    for (int i = 0; i < 4; i++)
        d.side[i / 2][i % 2] = mesh->xy[2 * ends[i / 2] + i % 2] - c[i % 2];
    if (epsilon->function)
        epsilon->function(epsilon->context, &(sdg_points){1, c, c + 1, &cell, t, -1, NULL, NULL},
                          &d.epsilon);
    return d;
}

static bool from_gradient(const solved_flow *flow, const triangle_data *d, sdg_place at,
                          double *value, fault *f)
{
    sdg_values v;
    if (!flow_evaluate(flow, SDG_WANT_L, 1, &at, &v, f))
        return false;
    *value = (v.L[2] - v.L[1]) / sqrt(d->epsilon);
    return true;
}

/* With the sides A and B along which a and b run:  curl u = (du/da . B - du/db . A) / (A x B). */
static bool from_slope(const solved_flow *flow, const triangle_data *d, sdg_place at, double *value,
                       fault *f)
{
    const double h = 1e-6, *A = d->side[0], *B = d->side[1];
    const sdg_place place[3] = {at, {at.triangle, at.a + h, at.b}, {at.triangle, at.a, at.b + h}};
    sdg_values v[3];
    if (!flow_evaluate(flow, SDG_WANT_U, 3, place, v, f))
        return false;
    double sum = 0;
    for (int i = 0; i < 2; i++)
        sum += (v[1].u[i] - v[0].u[i]) * B[i] - (v[2].u[i] - v[0].u[i]) * A[i];
    *value = sum / (h * (A[0] * B[1] - A[1] * B[0]));
    return true;
}

bool vorticity_at(const solved_flow *flow, int count, const sdg_place *place, double *value,
                  fault *f)
{
    triangle_data d = {.triangle = -1};
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        if (place[i].triangle != d.triangle)
            d = data_of(flow, place[i].triangle);
        ok = (d.epsilon > 0 ? from_gradient : from_slope)(flow, &d, place[i], &value[i], f);
    }
    return ok;
}
