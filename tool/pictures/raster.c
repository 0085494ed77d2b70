#include "raster.h"

#include "vorticity.h"

#include <math.h>
#include <stdlib.h>

#define MOST_PIXELS 750000.0 /* at 4/3 of a byte each in the file, at worst */

enum { BATCH = 256 };

/* Pixels that wait for their values. */
typedef struct {
    raster *raster;
    const solved_flow *flow;
    picture_field show;
    int count;
    int pixel[BATCH];
    sdg_place place[BATCH];
    sdg_values values[BATCH];
} sampler;

static bool empty_batch(sampler *s, fault *f)
{
    const raster *r = s->raster;
    const int want =
        SDG_WANT_U | (s->show == SHOW_PRESSURE ? SDG_WANT_P : 0) | (r->psi ? SDG_WANT_PSI : 0);
    double other[BATCH] = {0};
    if (!flow_evaluate(s->flow, want, s->count, s->place, s->values, f) ||
        (s->show == SHOW_VORTICITY && !vorticity_at(s->flow, s->count, s->place, other, f)) ||
        (s->show >= SHOW_SCALAR &&
         !flow_evaluate_scalar(s->flow, s->show - SHOW_SCALAR, s->count, s->place, other, f)))
        return false;
    for (int n = 0; n < s->count; n++) {
        const sdg_values *v = &s->values[n];
        const int at = s->pixel[n];
        r->u[0][at] = v->u[0];
        r->u[1][at] = v->u[1];
        r->shown[at] = s->show == SHOW_SPEED      ? hypot(v->u[0], v->u[1])
                       : s->show == SHOW_PRESSURE ? v->p
                                                  : other[n];
        if (r->psi)
            r->psi[at] = v->psi;
    }
    s->count = 0;
    return true;
}

/* Samples the pixels in a sub-triangle, given in coordinates that are whole at their centres. */
static bool sample_triangle(sampler *s, int triangle, const double c[2], const double A[2],
                            const double B[2], fault *f)
{
    const double slack = 1e-9;
    const double ax = A[0] - c[0], ay = A[1] - c[1], bx = B[0] - c[0], by = B[1] - c[1];
    const double area = ax * by - ay * bx, last[2] = {s->raster->nx - 1, s->raster->ny - 1};
    int low[2], high[2];
    for (int d = 0; d < 2; d++) {
        low[d] = (int)fmax(ceil(fmin(c[d], fmin(A[d], B[d])) - slack), 0);
        high[d] = (int)fmin(floor(fmax(c[d], fmax(A[d], B[d])) + slack), last[d]);
    }
    for (int j = low[1]; j <= high[1]; j++)
        for (int i = low[0]; i <= high[0]; i++) {
            const double x = i - c[0], y = j - c[1];
            const double a = (x * by - y * bx) / area, b = (ax * y - ay * x) / area;
            if (!(a >= -slack && b >= -slack && a + b <= 1 + slack))
                continue;
            s->pixel[s->count] = j * s->raster->nx + i;
            s->place[s->count++] = (sdg_place){triangle, a, b};
            if (s->count == BATCH && !empty_batch(s, f))
                return false;
        }
    return true;
}

static void to_pixels(const raster *r, const svg_view *view, const double xy[2], double at[2])
{
    svg_place(view, xy, at);
    at[0] = at[0] / r->dx - 0.5;
    at[1] = at[1] / r->dy - 0.5;
}

static bool sample_cell(sampler *s, const svg_view *view, int cell, fault *f)
{
    const polygons *mesh = view->mesh;
    const int first = mesh->start[cell], end = mesh->start[cell + 1];
    double centre[2], c[2], A[2], B[2];
    polygons_centre(mesh, cell, centre);
    to_pixels(s->raster, view, centre, c);
    for (int j = first; j < end; j++) {
        to_pixels(s->raster, view, &mesh->xy[2 * mesh->vertex[j]], A);
        to_pixels(s->raster, view, &mesh->xy[2 * mesh->vertex[j + 1 < end ? j + 1 : first]], B);
        if (!sample_triangle(s, j, c, A, B, f))
            return false;
    }
    return true;
}

static double *new_layer(const raster *r)
{
    double *layer = allocate((size_t)r->nx * (size_t)r->ny, sizeof *layer);
    for (int i = 0; i < r->nx * r->ny; i++)
        layer[i] = NAN;
    return layer;
}

bool raster_sample(raster *r, const solved_flow *flow, const svg_view *view, picture_field show,
                   bool with_psi, fault *f)
{
    const double density = fmin(1.5, sqrt(MOST_PIXELS / (view->width * view->height)));
    r->nx = (int)(density * view->width);
    r->ny = (int)(density * view->height);
    r->dx = view->width / r->nx;
    r->dy = view->height / r->ny;
    r->u[0] = new_layer(r);
    r->u[1] = new_layer(r);
    r->shown = new_layer(r);
    r->psi = with_psi ? new_layer(r) : NULL;

    sampler s = {.raster = r, .flow = flow, .show = show};
    for (int cell = 0; cell < view->mesh->cells; cell++)
        if (!sample_cell(&s, view, cell, f))
            return false;
    return empty_batch(&s, f);
}

void raster_free(raster *r)
{
    free(r->u[0]);
    free(r->u[1]);
    free(r->shown);
    free(r->psi);
}
