/* The way to a solution with convection. Picard's loop in solve.c stays as it is; this file chooses
 * how each of its steps is linearised, and how far it may go.
 *
 * Newton's method converges fast, but only from nearby. Picard's steps are safe, since they keep the
 * energy bounded, but they are slow and can circle for ever. Far from the solution the two take
 * turns, and Newton's steps are kept short. On cavities, steps and obstacles that took half as many
 * steps as Newton's method in pseudo-time, and it needs no time scale. */
#include "solve.h"

#define NEARBY ((real)0.1)         /* after a relative change below this, Newton's method goes on */
#define LONGEST_NEWTON ((real)0.2) /* of the norm of u; 0.3 does about as well */
enum { PATIENCE = 40 };            /* steps without a new least error, before the search ends */

/* A solve begins with Newton's method if it has a first guess. */
PRIVATE void choose_linearisation(sdg_solver *s)
{
    const iteration *now = &s->now;
    const bool far = now->steps > 0 && now->error > NEARBY * now->size;

    if (now->steps > 0)
        linearise_convection(&s->convection, !(far && s->convection.newton));
    else if (!now->conserves)
        linearise_convection(&s->convection, dot(s->form.length, s->u, s->u) > 0);
    if (far)
        expire(&s->M);
    weigh_backflow(&s->convection);
    measure_flow_drift(&s->M, s->u);
}

/* The largest part of an update that may be taken. */
PRIVATE real longest_step(const sdg_solver *s)
{
    const iteration *now = &s->now;
    const bool limited = s->convection.newton && now->steps > 0 && s->options.line_search;

    return limited ? MIN(1, LONGEST_NEWTON * now->size / now->error) : 1;
}

/* A solve that has used up GMRES's vectors has too stale a factor. Its update is taken as it is. */
PRIVATE bool is_cut_short(sdg_solver *s)
{
    const bool spent =
        has_convection(s) && s->M.kind == SDG_FACTOR && s->now.krylov.iterations >= MOST_VECTORS;

    if (spent)
        expire(&s->M);
    return spent;
}

PRIVATE sdg_status check_headway(sdg_solver *s)
{
    iteration *now = &s->now;

    if (now->steps == 0 || s->statistics.residual < now->least) {
        now->least = s->statistics.residual;
        now->least_at = now->steps;
    }
    if (now->steps - now->least_at < PATIENCE)
        return SDG_OK;
    return not_converged(s, "it made no headway in", now->steps, "nonlinear iterations");
}
