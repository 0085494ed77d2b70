/* [exact]: the data for which a given velocity and pressure solve the equations. */
#include "parts.h"

static formula derivative(setup_parts *p, formula f, formula variable)
{
    const formula df = formula_derivative(p->g, f, variable);
    if (df >= 0)
        return df;
    parts_fail(p, case_first(p->file, SECTION_EXACT)->origin,
               "[exact] needs derivatives, and tgamma and lgamma have none here");
    return FORMULA_ZERO;
}

/* f_i = rho du_i/dt - div(eps grad u_i) + (alpha u)_i + beta |u| u_i + dp/dx_i
 *           (T)              (V)              (D)           (F)          (P)     */
static formula force(setup_parts *p, int i, const formula gradient[2])
{
    formula_graph *g = p->g;
    const material_key *m = p->material;
    const formula *u = p->exact_u, *alpha = m[KEY_ALPHA].value;
    const formula drag = formula_multiply(g, m[KEY_BETA].value[0], formula_norm(g, u[0], u[1]));
    const formula rate = p->s->steps ? derivative(p, u[i], FORMULA_T) : FORMULA_ZERO;

    formula f = formula_multiply(g, m[KEY_RHO].value[0], rate); /* (T) */
    for (int j = 0; j < 2; j++) {
        const formula stress = formula_multiply(g, m[KEY_EPSILON].value[0], gradient[j]);
        f = formula_subtract(g, f, derivative(p, stress, FORMULA_X + j)); /* (V) */
        f = formula_add(g, f, formula_multiply(g, alpha[i + j], u[j]));   /* (D) */
    }
    f = formula_add(g, f, formula_multiply(g, drag, u[i]));             /* (F) */
    return formula_add(g, f, derivative(p, p->exact_p, FORMULA_X + i)); /* (P) */
}

void exact_derive(setup_parts *p, formula otherwise[][3])
{
    const case_section *exact = case_first(p->file, SECTION_EXACT);
    const bool force_given = case_find(p->layer[0], KEY_FORCE) != NULL;
    setup *s = p->s;
    value_formulas(p, case_find(exact, KEY_VELOCITY), 2, 2, p->exact_u);
    value_formulas(p, case_find(exact, KEY_PRESSURE), 1, 1, &p->exact_p);
    if (!exact || p->failed)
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
    if (!case_find(p->layer[0], KEY_SOURCE) && divergence != FORMULA_ZERO &&
        !parts_cancel(p, gradient[0], gradient[3]))
        otherwise[KEY_SOURCE][0] = divergence;

    s->has_exact = true;
    s->has_exact_pressure = !force_given || case_find(exact, KEY_PRESSURE);
    s->exact.velocity = parts_field(p, p->exact_u, 2, false);
    s->exact.gradient = parts_field(p, gradient, 4, false);
    s->exact.pressure = parts_field(p, &p->exact_p, 1, false);
}
