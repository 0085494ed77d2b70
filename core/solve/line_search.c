/* How far to go along an update. The paper always goes all the way, but where beta is large that
 * converges slowly or not at all. */
#include "solve.h"

/* Among fields that conserve mass, u minimises a convex energy. Its slope along delta is zero where
 *
 *     g(theta) = theta (viscous energy of delta) + (N(u + theta delta) - N(u), delta) = r . delta,
 *
 * and r . delta = delta . K_frozen delta. g is near a power of theta, between the first and the
 * second, so Newton's method runs on the logarithms. */
static real search_line(const forms *form, const real *u, const real *delta)
{
    enum { MOST_TRIALS = 30 };
    const real least_power = (real)0.75; /* guards against a slope that rounding has spoilt */
    const real close = (real)1.4; /* after a smaller factor than this, theta is right to about 1% */
    const energy frozen = energy_of(form, delta);
    real theta = 1;

    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        real g[2];
        drag_along(form, u, delta, theta, g);

        const real value = theta * frozen.viscous + g[0];
        const real power = theta * (frozen.viscous + g[1]) / value;
        const real factor =
            POW((frozen.viscous + frozen.drag) / value, 1 / MAX(power, least_power));
        if (!(factor > 0) || !isfinite(theta * factor))
            break;
        theta *= factor;
        if (factor * close > 1 && factor < close)
            break;
    }
    return theta;
}

/* A shortcut, which saves a tenth of some runs in time. If the error falls fast, and both it and
 * Forchheimer's share of the energy are slight, the search would only find theta = 1. */
static bool is_nearly_linear(const iteration *now)
{
    const real fast = (real)0.1, slight = (real)0.01;
    return now->fall < fast && now->error < slight * now->size && now->share < slight;
}

PRIVATE real step_length(const sdg_solver *s, const real *delta)
{
    const model *m = s->form.model;
    const bool nonlinear_drag = m->nonlinear && (m->beta.present || has_screens(&s->form));
    const real theta = nonlinear_drag && s->options.line_search && !is_nearly_linear(&s->now)
                           ? search_line(&s->form, s->u, delta)
                           : 1;
    const real longest = has_convection(s) ? longest_step(s) : 1;

    return longest < 1 ? MIN(theta, longest) : theta;
}
