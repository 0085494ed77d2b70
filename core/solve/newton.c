/* The way to a solution with convection. Picard's loop in solve.c stays as it is; this file chooses
 * each step's linearisation.
 *
 * Newton's method converges fast, but only from nearby. Picard's steps are safe, since they keep the
 * energy bounded, but are slow and may circle for ever. So a Newton step follows each Picard step,
 * and another follows it only while the error is seen to fall well. */
#include "solve.h"

enum { PATIENCE = 30 }; /* steps without a new least error, after which the search ends */

#include <stdio.h>
#include <stdlib.h>
static double knob(const char *name, double otherwise)
{
    return getenv(name) ? atof(getenv(name)) : otherwise;
}

PRIVATE void choose_linearisation(sdg_solver *s)
{
    const iteration *now = &s->now;
    const real change = now->steps > 0 ? now->error * inverse_or_zero(now->size) : 1;
    const bool was_newton = s->convection.newton;
    bool newton;

    if (now->steps == 0)
        newton = s->task == STEPPING || knob("FIRST", 0);
    else if (was_newton)
        newton = change < knob("NEAR", 0.1) && now->fall < knob("FALL", 1);
    else
        newton = change < knob("START", 1e9);
    if (getenv("TRACE"))
        printf("step %d change %g fall %g its %d refreshes %ld -> %s\n", now->steps, change,
               now->fall, now->iterations, s->M.refreshes, newton ? "newton" : "picard");
    linearise_convection(&s->convection, newton);
    if (now->steps > 0 && change > knob("STALE", 0.1))
        expire(&s->M);
    weigh_backflow(&s->convection);
    measure_flow_drift(&s->M, s->u);
}

PRIVATE sdg_status check_headway(sdg_solver *s)
{
    iteration *now = &s->now;
    const real relative = s->statistics.residual;

    if (now->steps == 0 || relative < now->least) {
        now->least = relative;
        now->least_at = now->steps;
    }
    if (now->steps - now->least_at < PATIENCE)
        return SDG_OK;
    return not_converged(s, "it made no headway in", now->steps, "nonlinear iterations");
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
