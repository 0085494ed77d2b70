#include "exact.h"

#include "../formula/substitute.h"

#include <math.h>
#include <stdlib.h>

static formula derivative(setup_parts *p, formula f, formula variable)
{
    const formula df = formula_derivative(p->g, f, variable);
    if (df >= 0)
        return df;
    parts_fail(p, case_first(p->file, SECTION_EXACT)->origin,
               "[exact] needs derivatives, and tgamma and lgamma have none here");
    return FORMULA_ZERO;
}

/* f_i = rho du_i/dt + c u . grad u_i - div(eps grad u_i) + (alpha u)_i + beta |u| u_i + dp/dx_i
 *           (T)             (C)                (V)             (D)           (F)          (P)   */
static formula force(setup_parts *p, int i, const formula gradient[2])
{
    formula_graph *g = p->g;
    const material_key *m = p->material;
    const formula *u = p->exact_u, *alpha = m[KEY_ALPHA].value;
    const formula drag = formula_multiply(g, m[KEY_BETA].value[0], formula_norm(g, u[0], u[1]));
    const formula rate = p->s->steps ? derivative(p, u[i], FORMULA_T) : FORMULA_ZERO;

    formula f = formula_multiply(g, m[KEY_RHO].value[0], rate); /* (T) */
    for (int j = 0; j < 2; j++) {
        const formula flux = formula_multiply(g, m[KEY_EPSILON].value[0], gradient[j]);
        const formula carried = formula_multiply(g, m[KEY_CONVECTION].value[0], u[j]);
        f = formula_add(g, f, formula_multiply(g, carried, gradient[j])); /* (C) */
        f = formula_subtract(g, f, derivative(p, flux, FORMULA_X + j));   /* (V) */
        f = formula_add(g, f, formula_multiply(g, alpha[i + j], u[j]));   /* (D) */
    }
    f = formula_add(g, f, formula_multiply(g, drag, u[i]));             /* (F) */
    return formula_add(g, f, derivative(p, p->exact_p, FORMULA_X + i)); /* (P) */
}

void exact_derive(setup_parts *p, formula otherwise[][3])
{
    const case_section *exact = case_first(p->file, SECTION_EXACT);
    const bool force_given = case_find(p->region[0].section, KEY_FORCE) != NULL;
    setup *s = p->s;
    value_formulas(p, case_find(exact, KEY_VELOCITY), 2, 2, p->exact_u);
    value_formulas(p, case_find(exact, KEY_PRESSURE), 1, 1, &p->exact_p);
    bool any_scalar = false;
    for (int j = 0; j < p->scalars; j++)
        any_scalar |=
            value_formulas(p, case_find_for(exact, KEY_VALUE, j), 1, 1, &p->scalar[j].exact);
    s->has_exact = exact != NULL;
    s->has_exact_velocity =
        exact && (!any_scalar || case_find(exact, KEY_VELOCITY) || case_find(exact, KEY_PRESSURE));
    if (!s->has_exact_velocity || p->failed)
        return;

    formula gradient[4];
    for (int k = 0; k < 4; k++)
        gradient[k] = derivative(p, p->exact_u[k / 2], FORMULA_X + k % 2);
    for (int i = 0; i < 2; i++) {
        otherwise[KEY_INITIAL][i] = p->exact_u[i];
        if (!force_given)
            otherwise[KEY_FORCE][i] = force(p, i, &gradient[2 * i]);
    }
    /* A divergence that is only rounding error is no source: the solver then has less to do. */
    const formula divergence = formula_add(p->g, gradient[0], gradient[3]);
    if (!case_find(p->region[0].section, KEY_SOURCE) && divergence != FORMULA_ZERO &&
        !parts_cancel(p, gradient[0], gradient[3]))
        otherwise[KEY_SOURCE][0] = divergence;

    s->has_exact_pressure = !force_given || case_find(exact, KEY_PRESSURE);
    s->exact.velocity = parts_field(p, p->exact_u, 2, false);
    s->exact.gradient = parts_field(p, gradient, 4, false);
    s->exact.pressure = parts_field(p, &p->exact_p, 1, false);
}

/* A force b(c) that depends on scalars gains the remainder f - b(exact c), where f is the force that
 * the exact velocity and pressure call for. */
void exact_complete_force(setup_parts *p)
{
    formula *b = p->material[KEY_FORCE].value, scalar[MAX_SCALARS], exact[MAX_SCALARS], given[2];
    int depends = 0, left = 0;
    for (int j = 0; j < p->scalars; j++) {
        scalar[j] = value_scalar(p, j);
        exact[j] = p->scalar[j].exact >= 0 ? p->scalar[j].exact : scalar[j];
    }
    for (int i = 0; i < 2; i++) {
        given[i] = formula_replace(p->g, b[i], p->scalars, scalar, exact);
        depends |= formula_depends(p->g, b[i]);
        left |= formula_depends(p->g, given[i]);
    }
    if (!p->s->has_exact_velocity || !(depends & ON_SCALAR) || (left & ON_SCALAR))
        return;
    for (int i = 0; i < 2; i++) {
        const formula gradient[2] = {derivative(p, p->exact_u[i], FORMULA_X),
                                     derivative(p, p->exact_u[i], FORMULA_Y)};
        b[i] = formula_add(p->g, b[i], formula_subtract(p->g, force(p, i, gradient), given[i]));
    }
    p->s->has_exact_pressure = true;
}

/* ---- Scalars -------------------------------------------------------------------------------- */

static formula dot(formula_graph *g, const formula a[2], const formula b[2])
{
    return formula_add(g, formula_multiply(g, a[0], b[0]), formula_multiply(g, a[1], b[1]));
}

/* D grad c = diffusivity grad c + advection (across |u| grad c + (along - across) u (u . grad c) / |u|) */
static void diffusion(setup_parts *p, const case_scalar *c, formula gradient[2], formula flux[2])
{
    formula_graph *g = p->g;
    const formula *u = p->exact_u, speed = formula_norm(g, u[0], u[1]);
    for (int i = 0; i < 2; i++)
        gradient[i] = derivative(p, c->exact, FORMULA_X + i);
    const formula slope =
        formula_choose(g, speed, formula_divide(g, dot(g, u, gradient), speed), FORMULA_ZERO);
    const formula weight[2] = {
        formula_multiply(g, c->dispersivity[1], speed),
        formula_multiply(g, formula_subtract(g, c->dispersivity[0], c->dispersivity[1]), slope)};
    for (int i = 0; i < 2; i++) {
        const formula dispersed = dot(g, weight, (formula[]){gradient[i], u[i]});
        flux[i] = formula_add(g, dot(g, &c->diffusivity[i], gradient),
                              formula_multiply(g, c->advection, dispersed));
    }
}

/* capacity c_t + advection u . grad c - div(D grad c) + decay c */
formula exact_scalar_source(setup_parts *p, const case_scalar *c)
{
    formula_graph *g = p->g;
    formula gradient[2], flux[2];
    diffusion(p, c, gradient, flux);
    const formula rate = p->s->steps ? derivative(p, c->exact, FORMULA_T) : FORMULA_ZERO;
    formula f = formula_multiply(g, c->capacity, rate);
    f = formula_add(g, f, formula_multiply(g, c->advection, dot(g, p->exact_u, gradient)));
    for (int i = 0; i < 2; i++)
        f = formula_subtract(g, f, derivative(p, flux[i], FORMULA_X + i));
    return formula_add(g, f, formula_multiply(g, c->decay, c->exact));
}

/* -n . D grad c */
formula exact_scalar_flux(setup_parts *p, const case_scalar *c, const case_entry *e)
{
    formula gradient[2], flux[2];
    if (c->exact < 0) {
        parts_fail(p, e->origin, "%s = exact needs %s in an [exact] section", e->name,
                   c->section->name);
        return FORMULA_ZERO;
    }
    diffusion(p, c, gradient, flux);
    const formula n[2] = {formula_normal(p->g, 0), formula_normal(p->g, 1)};
    return formula_subtract(p->g, FORMULA_ZERO, dot(p->g, n, flux));
}

/* ---- Open boundaries ------------------------------------------------------------------------ */

/* On an edge: eps n . (grad u) n, or with `shear` eps t . (grad u) n. */
static formula stress(setup_parts *p, bool shear)
{
    formula_graph *g = p->g;
    const formula n[2] = {formula_normal(g, 0), formula_normal(g, 1)};
    const formula t[2] = {formula_subtract(g, FORMULA_ZERO, n[1]), n[0]};
    formula sum = FORMULA_ZERO;
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++) {
            const formula weight = formula_multiply(g, shear ? t[i] : n[i], n[j]);
            const formula slope = derivative(p, p->exact_u[i], FORMULA_X + j);
            sum = formula_add(g, sum, formula_multiply(g, weight, slope));
        }
    return formula_multiply(g, p->material[KEY_EPSILON].value[0], sum);
}

/* p - eps du_n/dn */
formula exact_open_pressure(setup_parts *p, const case_entry *e)
{
    if (!p->s->has_exact_velocity)
        parts_fail(p, e->origin, "pressure = exact needs an [exact] section%s",
                   p->s->has_exact ? " that gives the flow" : "");
    return formula_subtract(p->g, p->exact_p, stress(p, false));
}

/* With convection, an open edge also brakes the fluid that enters along it: c |u . n| u . t / 2. */
static formula braking(setup_parts *p)
{
    formula_graph *g = p->g;
    const formula n[2] = {formula_normal(g, 0), formula_normal(g, 1)};
    const formula t[2] = {formula_subtract(g, FORMULA_ZERO, n[1]), n[0]};
    const formula out = dot(g, p->exact_u, n);
    const formula twice_in = formula_subtract(g, formula_norm(g, out, FORMULA_ZERO), out);
    const formula quarter =
        formula_divide(g, p->material[KEY_CONVECTION].value[0], formula_number(g, 4));
    return formula_multiply(g, formula_multiply(g, quarter, twice_in), dot(g, p->exact_u, t));
}

void exact_check_shear(setup_parts *p, int boundary)
{
    const polygons *mesh = &p->s->mesh;
    const case_entry *e = case_find(p->boundary[boundary].section, KEY_PRESSURE);
    double *shear =
        parts_sample(p, formula_add(p->g, stress(p, true), braking(p)), AT_BOUNDARY_EDGES);
    double *pressure = parts_sample(p, exact_open_pressure(p, e), AT_BOUNDARY_EDGES);
    double largest = 0, scale = 0;
    for (int i = 0; i < mesh->boundary_edges; i++) {
        scale = fmax(scale, fabs(shear[i]) + fabs(pressure[i]));
        if (p->s->problem.mesh.tag[mesh->boundary_edge[i]] == boundary)
            largest = fmax(largest, fabs(shear[i]));
    }
    if (largest > 1e-6 * scale)
        parts_warn(p, e->origin,
                   "an open edge has no shear, but [exact] has up to %.3g there: the errors will "
                   "not go to zero",
                   largest);
    free(shear);
    free(pressure);
}
