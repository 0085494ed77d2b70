/* The way to a solution with convection. Picard's loop in solve.c stays as it is; this file chooses
 * how each of its steps is linearised, and how far it may go.
 *
 * Newton's method converges fast, but only from nearby. Picard's steps are safer, but they are slow
 * and can circle for ever. Far from the solution the two take turns, and the steps are kept short.
 * On cavities, steps and obstacles that takes half as many steps as Newton's method in pseudo-time.
 *
 * But where a long eddy must grow or shift, the turns can stall. Pseudo-time then takes over: each of
 * Newton's steps is damped like a step in time, so it follows the flow towards a stable state. */
#include "solve.h"

#define NEARBY ((real)0.1)         /* after a relative change below this, Newton's method goes on */
#define LONGEST_NEWTON ((real)0.2) /* of the norm of u; 0.3 does about as well */
#define LONGEST_PICARD ((real)1)
#define PSEUDO_STEP ((real)0.05) /* the relative change that a step in pseudo-time aims at */
#define HEADWAY ((real)0.9)      /* a new least error must be lower by this factor */
enum {
    STALL = 10,
    PATIENCE = 80
}; /* steps without one: before pseudo-time, and before giving up */

/* Damping makes the error look smaller than it is, so it ends well before the tolerance is met. */
static void adjust_damping(sdg_solver *s)
{
    const real most = 3, change = s->now.error / s->now.size;
    const real factor = MAX(1 / most, MIN(change / PSEUDO_STEP, most));
    const bool nearly_done = change * change < s->options.tolerance;

    damp_convection(&s->convection, nearly_done ? 0 : factor * s->convection.damping);
}

/* A solve begins with Newton's method if it has a first guess. */
PRIVATE void choose_linearisation(sdg_solver *s)
{
    const iteration *now = &s->now;
    convection *C = &s->convection;

    if (now->steps == 0) {
        if (!now->conserves)
            linearise_convection(C, dot(s->form.length, s->u, s->u) > 0);
        damp_convection(C, 0);
        weigh_backflow(C);
    } else {
        const bool far = now->error > NEARBY * now->size, damped = C->damping > 0;

        linearise_convection(C, damped || !(far && C->newton));
        if (damped)
            adjust_damping(s);
        if (damped || far)
            expire(&s->M);
        reweigh_backflow(C);
    }
    measure_flow_drift(&s->M, s->u);
}

/* The largest part of an update that may be taken. */
PRIVATE real longest_step(const sdg_solver *s)
{
    const iteration *now = &s->now;
    const real longest = s->convection.newton ? LONGEST_NEWTON : LONGEST_PICARD;

    return now->steps > 0 && s->options.line_search ? MIN(1, longest * now->size / now->error) : 1;
}

/* A solve that has used up GMRES's vectors has too stale a factor. Its update is taken as it is.
 * Without a whole factor GMRES restarts, and can then stagnate; another linearisation may not. */
PRIVATE bool is_cut_short(sdg_solver *s)
{
    const int most = s->M.kind == SDG_FACTOR ? MOST_VECTORS : 10 * MOST_VECTORS;
    const bool spent = has_convection(s) && s->now.krylov.iterations >= most;

    if (spent)
        expire(&s->M);
    return spent;
}

PRIVATE sdg_status check_headway(sdg_solver *s)
{
    iteration *now = &s->now;

    if (now->steps == 0 || s->statistics.residual < HEADWAY * now->least) {
        now->least = s->statistics.residual;
        now->least_at = now->steps;
    }
    if (now->steps - now->least_at > STALL && s->convection.damping == 0)
        damp_convection(&s->convection, sweeping_rate(&s->convection));
    if (now->steps - now->least_at < PATIENCE)
        return SDG_OK;
    return not_converged(s, "it made no headway in", now->steps, "nonlinear iterations");
}
