#include "review.h"

#include "coupling.h"
#include "regions.h"

#include <math.h>

/* The doubt compares a coarse rule with a fine one, and is often ten times the fine rule's error. */
#define MOST_SOURCE_DOUBT 0.1 /* of the integral of |s| */

#define MOST_OVERSHOOT 0.1 /* of the range of a scalar's data */

/* Measuring the flow costs about as much as a step, so a run does it only a few times. */
enum { FLOW_REVIEWS = 8 };

/* ---- The source ----------------------------------------------------------------------------- */

/* The first `source` that is a formula in x and y or a field finer than the cells; or NULL. */
static const case_entry *varying_source(setup_parts *p)
{
    for (int r = 0; r < p->regions; r++) {
        const case_entry *e = case_find(p->region[r].section, KEY_SOURCE);
        formula f;
        if (value_formulas(p, e, 1, 1, &f) && (formula_depends(p->g, f) & ON_POINT))
            return e;
    }
    return NULL;
}

static void warn_of_source(const review *r, setup_parts *p)
{
    const char *remedy = "refine the mesh there, or give its total as the `rate` of a [well] or a "
                         "[region]";
    const case_entry *source = varying_source(p);
    if (source && r->source_size == 0)
        parts_warn(p, source->origin,
                   "the source is 0 at every point where it was sampled; if it is narrower than a "
                   "cell, %s",
                   remedy);
    else if (source && r->source_doubt > MOST_SOURCE_DOUBT * r->source_size)
        parts_warn(p, source->origin,
                   "the mesh does not resolve the source: the integral of its size came to %.3g, "
                   "and is in doubt by %.0f%%; %s",
                   r->source_size, 100 * r->source_doubt / r->source_size, remedy);
}

/* ---- Inertia -------------------------------------------------------------------------------- */

/* Integrals over the clear fluid. */
typedef struct {
    double speed2, speed3; /* of |u|^2 and of |u|^3 */
    double gradient2;      /* of |grad u|^2 */
    double convection;     /* of |u| |(u . grad) u| */
} clear_flow;

/* The coefficient at a point; for a tensor, the mean of its diagonal. */
static double coefficient_at(const sdg_field *field, bool tensor, const sdg_values *v, double t)
{
    double value[3] = {field->value[0], field->value[1], field->value[2]};
    if (field->function)
        field->function(field->context, &(sdg_points){1, &v->x, &v->y, &v->cell, t, -1, NULL, NULL},
                        value);
    return tensor ? (value[0] + value[2]) / 2 : value[0];
}

static double breadth_of(const polygons *mesh)
{
    return fmin(mesh->box[1] - mesh->box[0], mesh->box[3] - mesh->box[2]);
}

/* Fluid counts as clear where it would coast across the whole domain before the drag stopped it. */
static bool is_clear(const setup *s, double density, const sdg_values *v, double t)
{
    const sdg_problem *problem = &s->problem;
    const double speed = hypot(v->u[0], v->u[1]);
    const double drag = coefficient_at(&problem->alpha, problem->tensor, v, t) +
                        coefficient_at(&problem->beta, false, v, t) * speed;
    return drag * breadth_of(&s->mesh) < density * speed;
}

static void add_point(clear_flow *sum, const sdg_values *v, double epsilon, double weight)
{
    const double *u = v->u, *L = v->L, speed = hypot(u[0], u[1]); /* L = sqrt(eps) grad u */
    sum->speed2 += weight * speed * speed;
    sum->speed3 += weight * speed * speed * speed;
    sum->gradient2 += weight * (L[0] * L[0] + L[1] * L[1] + L[2] * L[2] + L[3] * L[3]) / epsilon;
    sum->convection += weight * speed / sqrt(epsilon) *
                       hypot(L[0] * u[0] + L[1] * u[1], L[2] * u[0] + L[3] * u[1]);
}

/* One point stands for each cell: the middle of one of its sub-triangles. */
static sdg_status measure_clear_flow(const setup *s, sdg_solver *solver, double density,
                                     clear_flow *sum, sdg_error *error)
{
    const double t = sdg_get_statistics(solver).time;
    sdg_status status = SDG_OK;
    for (int c = 0; c < s->mesh.cells && status == SDG_OK; c++) {
        const int corners = s->mesh.start[c + 1] - s->mesh.start[c];
        const sdg_place place = {s->mesh.start[c] + c % corners, 1.0 / 3, 1.0 / 3};
        sdg_values v;
        status = sdg_evaluate(solver, SDG_WANT_U, 1, &place, &v, error);
        if (status != SDG_OK || !is_clear(s, density, &v, t) ||
            coefficient_at(&s->problem.convection, false, &v, t) > 0)
            continue;
        const double epsilon = coefficient_at(&s->problem.epsilon, false, &v, t);
        status = sdg_evaluate(solver, SDG_WANT_U | SDG_WANT_L, 1, &place, &v, error);
        if (status == SDG_OK && epsilon > 0)
            add_point(sum, &v, epsilon, polygons_area(&s->mesh, c));
    }
    return status;
}

/* Decides whether the term rho (u . grad) u would change the flow where the case leaves it out.
 *
 * The Reynolds number takes its speed from the moving fluid, and its length from the shear:
 *     U = (|u|^3, 1) / (|u|^2, 1),     width^2 = 12 (|u|^2, 1) / (|grad u|^2, 1),
 * which is within 10% of a channel's width, whatever the box and the mesh.
 *
 * Inertia matters if that number is above 10 and the term would do a tenth of the work that
 * viscosity does. The term vanishes in a parallel flow, which so passes until it nears turbulence;
 * and a plug flow, with no shear to speak of, always passes. */
static sdg_status review_inertia(review *r, const setup *s, sdg_solver *solver, sdg_error *error)
{
    const double creeping = 10, laminar = 1000, least_work = 0.1, plug = 100;
    setup_parts *p = s->parts;
    const case_entry *given = case_find(case_first(p->file, SECTION_FLUID), KEY_DENSITY);
    const double density = value_number(p, given, 0), breadth = breadth_of(&s->mesh);
    clear_flow sum = {0, 0, 0, 0};
    const sdg_status status =
        density > 0 ? measure_clear_flow(s, solver, density, &sum, error) : SDG_OK;
    if (status != SDG_OK || sum.gradient2 == 0)
        return status;

    const double shear_width = sqrt(12 * sum.speed2 / sum.gradient2);
    const double speed = sum.speed3 / sum.speed2, width = fmin(shear_width, breadth);
    const double reynolds = density * speed * width / s->viscosity;
    const double work = density * sum.convection / (s->viscosity * sum.gradient2);
    if (shear_width < plug * breadth && reynolds > (work > least_work ? creeping : laminar) &&
        reynolds > r->reynolds) {
        r->reynolds = reynolds;
        r->speed = speed;
        r->width = width;
    }
    return SDG_OK;
}

/* ---- Scalars -------------------------------------------------------------------------------- */

/* Whether fluid enters, by more than rounding, where this scalar has no condition. */
static bool enters_unmarked(const setup *s, const sdg_solver *solver, const sdg_scalar *scalar)
{
    double unmarked = 0, all = 0;
    for (int i = 0; i < s->mesh.boundary_edges; i++) {
        const int edge = s->mesh.boundary_edge[i], k = s->problem.mesh.tag[edge];
        const double flux = sdg_edge_flux(solver, edge);
        all += fabs(flux);
        if (flux < 0 && scalar->boundary[k].condition == SDG_NO_DIFFUSION &&
            !coupling_is_periodic(&s->problem, k))
            unmarked -= flux;
    }
    return unmarked > 1e-9 * all;
}

static sdg_status review_scalars(review *r, const setup *s, const solved_flow *flow,
                                 sdg_error *error)
{
    for (int j = 0; j < s->transport.scalars; j++) {
        sdg_scalar_result now;
        const sdg_status status = sdg_transport_measure(flow->transport, j, &now, error);
        if (status != SDG_OK)
            return status;
        r->range[j][0] = r->measured ? fmin(r->range[j][0], now.min) : now.min;
        r->range[j][1] = r->measured ? fmax(r->range[j][1], now.max) : now.max;
        r->takes_zero[j] |= enters_unmarked(s, flow->solver, &s->transport.scalar[j]);
    }
    r->measured = true;
    return SDG_OK;
}

/* The true scalar stays within the range of its data, but for what a source or a flux brings. */
static void warn_of_range(const review *r, setup_parts *p, int j)
{
    const case_scalar *c = &p->scalar[j];
    const double *seen = r->range[j];
    const double least = r->takes_zero[j] ? fmin(c->data[0], 0) : c->data[0];
    const double most = r->takes_zero[j] ? fmax(c->data[1], 0) : c->data[1];
    const double low = c->unlimited[0] ? -HUGE_VAL : least,
                 high = c->unlimited[1] ? HUGE_VAL : most;
    const double span = (c->unlimited[1] ? seen[1] : most) - (c->unlimited[0] ? seen[0] : least);
    if (!p->s->transport.scalar[j].bounded && least <= most && span > 0 &&
        fmax(low - seen[0], seen[1] - high) > MOST_OVERSHOOT * span)
        parts_warn(p, c->section->origin,
                   "%s ranged from %.4g to %.4g, though its data lie between %.4g and %.4g: the "
                   "mesh or the time step does not resolve a front; refine them, or give "
                   "`bounds = %.4g, %.4g`",
                   c->section->name, seen[0], seen[1], low, high, low, high);
}

/* ---- All ------------------------------------------------------------------------------------ */

sdg_status review_step(review *r, const setup *s, const solved_flow *flow, int step,
                       sdg_error *error)
{
    const sdg_statistics now = sdg_get_statistics(flow->solver);
    r->resumed |= !r->sampled && step > 1;
    r->sampled = true;
    r->source_size = fmax(r->source_size, now.source_size);
    r->source_doubt = fmax(r->source_doubt, now.source_doubt);
    const bool due = (s->steps - step) % (s->steps / FLOW_REVIEWS + 1) == 0;
    const sdg_status status = due ? review_inertia(r, s, flow->solver, error) : SDG_OK;
    return due && status == SDG_OK ? review_scalars(r, s, flow, error) : status;
}

void review_warn(const review *r, const setup *s)
{
    setup_parts *p = s->parts;
    if (r->sampled)
        warn_of_source(r, p);
    for (int j = 0; r->measured && !r->resumed && j < s->transport.scalars; j++)
        warn_of_range(r, p, j);
    if (r->reynolds > 0)
        parts_warn(p, case_first(p->file, SECTION_FLUID)->origin,
                   "the clear fluid has a Reynolds number of about %.0f (a speed of %.2g across "
                   "%.2g), so inertia matters, but this is creeping flow: it needs "
                   "`convection = yes` in [model]",
                   r->reynolds, r->speed, r->width);
}
