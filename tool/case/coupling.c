#include "coupling.h"

#include "regions.h"

#include <math.h>
#include <stdlib.h>

/* A flow that settles within this share of the run has moved the scalars by as little meanwhile. */
#define BRIEF 1e-4

/* ---- What the data say ---------------------------------------------------------------------- */

bool coupling_is_buoyant(const setup_parts *p)
{
    const formula *force = p->material[KEY_FORCE].value;
    return (formula_depends(p->g, force[0]) | formula_depends(p->g, force[1])) & ON_SCALAR;
}

bool coupling_is_periodic(const sdg_problem *problem, int k)
{
    for (int i = 0; i < problem->boundaries; i++)
        if (problem->boundary[i].condition == SDG_PERIODIC &&
            (i == k || problem->boundary[i].partner == k))
            return true;
    return false;
}

static bool is_zero(const sdg_field *f)
{
    return !f->function && f->value[0] == 0 && f->value[1] == 0;
}

bool coupling_is_closed(const sdg_boundary *b)
{
    return b->condition != SDG_PRESSURE && b->condition != SDG_PERIODIC && is_zero(&b->data);
}

bool coupling_is_at_rest(const setup_parts *p)
{
    const sdg_problem *q = &p->s->problem;
    bool rest = !coupling_is_buoyant(p) && is_zero(&q->force) && is_zero(&q->source) &&
                is_zero(&q->initial) && q->wells == 0;
    for (int k = 0; k < q->boundaries; k++)
        rest &= is_zero(&q->boundary[k].data);
    return rest;
}

/* ---- A flow that does not change ------------------------------------------------------------ */

static bool varies(const sdg_field *f)
{
    return f->function && !f->steady;
}

static bool data_vary(const sdg_problem *q)
{
    bool any = varies(&q->epsilon) || varies(&q->rho) || varies(&q->alpha) || varies(&q->beta) ||
               varies(&q->beavers_joseph) || varies(&q->convection) || varies(&q->force) ||
               varies(&q->source);
    for (int k = 0; k < q->boundaries; k++)
        any |= varies(&q->boundary[k].data);
    for (int k = 0; k < q->wells; k++)
        any |= varies(&q->well[k].rate);
    for (int k = 0; k < q->screens; k++)
        any |= varies(&q->screen[k].alpha) || varies(&q->screen[k].beta);
    return any;
}

static bool has_wall(const setup_parts *p)
{
    const sdg_problem *q = &p->s->problem;
    for (int k = 0; k < q->boundaries; k++)
        if (q->boundary[k].condition == SDG_VELOCITY && p->boundary[k].edges > 0 &&
            !coupling_is_periodic(q, k))
            return true;
    return false;
}

/* The longest time in which a cell forgets the initial velocity: rho / (alpha + eps / d^2), with
 * alpha's least eigenvalue and the mesh's diagonal d. Viscosity counts only if a wall holds the
 * fluid, and there is no convection to keep it stirring. */
static double settling_time(const setup_parts *p)
{
    enum { RHO, EPSILON, XX, XY, YY, SAMPLES };
    const material_key *m = p->material;
    const formula *alpha = m[KEY_ALPHA].value;
    const bool viscous = has_wall(p) && m[KEY_CONVECTION].value[0] == FORMULA_ZERO;
    const formula wanted[SAMPLES] = {m[KEY_RHO].value[0],
                                     viscous ? m[KEY_EPSILON].value[0] : FORMULA_ZERO, alpha[0],
                                     alpha[1], alpha[2]};
    const double *box = p->s->mesh.box, d = hypot(box[1] - box[0], box[3] - box[2]);
    double *v[SAMPLES], longest = 0;
    for (int i = 0; i < SAMPLES; i++)
        v[i] = parts_sample(p, wanted[i], AT_CELLS);
    for (int c = 0; c < p->s->mesh.cells; c++) {
        const double least = (v[XX][c] + v[YY][c]) / 2 - hypot((v[XX][c] - v[YY][c]) / 2, v[XY][c]);
        const double rate = least + v[EPSILON][c] / (d * d);
        if (v[RHO][c] != 0)
            longest = fmax(longest, rate > 0 ? v[RHO][c] / rate : HUGE_VAL);
    }
    for (int i = 0; i < SAMPLES; i++)
        free(v[i]);
    return longest;
}

static bool flow_is_steady(setup_parts *p)
{
    const setup *s = p->s;
    const case_entry *e = case_find(case_first(p->file, SECTION_TIME), KEY_FLOW);
    const bool changes = coupling_is_buoyant(p) || data_vary(&s->problem);
    if (!e)
        return !changes && settling_time(p) <= BRIEF * (s->end_time - s->problem.start_time);
    const bool steady = value_choice(p, e, "unsteady, steady", 0);
    if (steady && changes)
        parts_fail(p, e->origin, "the flow cannot be steady, since %s",
                   coupling_is_buoyant(p) ? "a scalar stands in its force"
                                          : "its data depend on t");
    return steady;
}

/* ---- Buoyancy ------------------------------------------------------------------------------- */

static void run_buoyancy(void *context, const sdg_points *at, const double *c, double *force)
{
    setup_parts *p = context;
    for (int j = 0; j < p->scalars; j++) {
        p->scalar[j].x = at->x;
        p->scalar[j].value = c + (size_t)j * (size_t)at->count;
    }
    p->buoyancy.function(p->buoyancy.context, at, force);
}

/* Newton's method on the flow and the scalars together wants the flow's own block solved exactly. */
static void choose_buoyancy(setup_parts *p)
{
    const case_section *solver = case_first(p->file, SECTION_SOLVER);
    setup *s = p->s;
    p->buoyancy = parts_field(p, p->material[KEY_FORCE].value, 2, true);
    s->transport.buoyancy = run_buoyancy;
    s->transport.context = p;
    if (s->options.method == SDG_SADDLE)
        parts_fail(p, case_find(solver, KEY_METHOD)->origin,
                   "a scalar in the force needs method = stream");
    if (!case_find(solver, KEY_PRECONDITIONER) || s->options.preconditioner == SDG_AUTOMATIC)
        s->options.preconditioner = SDG_FACTOR;
    if (!case_find(solver, KEY_NONLINEAR))
        s->options.nonlinear = SDG_NEWTON;
}

void coupling_choose(setup_parts *p)
{
    setup *s = p->s;
    if (coupling_is_buoyant(p))
        choose_buoyancy(p);
    s->transport.steady_flow = s->plan.domain.steady_flow = s->steps > 0 && flow_is_steady(p);
    if (s->transport.steady_flow)
        s->options.scheme = SDG_STEADY;
}
