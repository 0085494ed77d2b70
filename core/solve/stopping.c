/* When to stop: Picard's loop, and the Krylov method inside it.
 *
 * The error of u is estimated by sqrt(r . M^-1 r), which is about its energy norm, and is compared
 * with the energy norm of u itself. So neither the units, nor a large pressure, nor a poor start
 * changes when the loop stops. */
#include "solve.h"

PRIVATE sdg_status not_converged(const sdg_solver *s, const char *cause, int count,
                                 const char *unit)
{
    if (s->M.coarse.lost > 0) /* the deeper cause */
        return beyond_precision(s->error);
    if (has_convection(s) && s->task == SOLVING &&
        s->statistics.residual > SQRT(s->options.tolerance))
        return report(s->error, SDG_NOT_CONVERGED, SDG_ABOUT_CONVECTION, -1,
                      "the solver found no steady state: %s %d %s, and the error is about %g. The "
                      "flow may have none, and can be followed in time",
                      cause, count, unit, &s->statistics.residual);
    return report(s->error, SDG_NOT_CONVERGED, SDG_ABOUT_OPTIONS, -1,
                  "the solver did not converge at t = %g: %s %d %s; the error is about %g, and the "
                  "tolerance %g",
                  &s->data.t, cause, count, unit, &s->statistics.residual, &s->options.tolerance);
}

/* Returns the estimate of the error of u, from the residual that was just formed. */
static real estimate_error(sdg_solver *s)
{
    iteration *now = &s->now;
    const real error = pose_linear_system(s);
    const energy sum = now->energy;

    now->size = SQRT(sum.viscous + sum.drag);
    now->peak = MAX(now->peak, now->size);
    now->share = sum.forchheimer * inverse_or_zero(sum.viscous + sum.drag);

    s->statistics.residual = error * inverse_or_zero(MAX(now->size, error));
    return error;
}

/* An error that stops falling may be at the floor that rounding sets, as when a force is all
 * gradient and u is zero. The floor is a random quantity, so the comparison has a margin, which is
 * wider if the error has in fact stalled. */
static bool is_at_floor(sdg_solver *s)
{
    const real narrow_margin = 2, wide_margin = 30;
    iteration *now = &s->now;
    const bool stalled = 2 * now->fall > 1;

    if (!stalled && now->error > narrow_margin * now->noise)
        return false;
    now->noise = rounding_noise(s);
    if (now->error <= (stalled ? wide_margin : narrow_margin) * now->noise)
        return true;
    now->noise = 0;
    form_residual(s); /* the measurement took the Krylov method's room */
    estimate_error(s);
    return false;
}

/* Solving for the update more exactly than the frozen drag is right would be wasted. Picard's
 * error falls by about half the Forchheimer term's share of the energy, and Newton's by its square,
 * unless it is seen to do worse. Nor need a solve go far past the tolerance, or the floor.
 * The saddle-point system is solved all the way: a rough update there need not even descend. */
static void set_inner_tolerance(sdg_solver *s)
{
    const real roughest = (real)0.1, all_the_way = (real)1e-9;
    const real margin = (real)0.7; /* the next estimate differs a little from the Krylov method's */
    iteration *now = &s->now;
    const real size = MAX(now->size, now->error);
    const real enough = MAX(margin * s->options.tolerance * size, now->noise / 2);
    real rate = now->share *
                (SDG_WITH_TENSORS && s->options.nonlinear == SDG_NEWTON ? now->error / size : 1) /
                2;

    rate = now->error < now->size / 2 ? MAX(rate, now->fall / 4) : 1;
    if (has_convection(s))
        rate = now->error / size / 4;
    rate = s->form.model->nonlinear ? MIN(rate, roughest) : 0;
    now->krylov.relative = MAX(uses_saddle(s) ? all_the_way : rate, 10 * ROUNDING);
    now->krylov.absolute =
        uses_saddle(s) ? 0 : MIN(enough / now->error, (real)0.5) * now->krylov.initial;
}

/* Sets *done if u is good enough; if not, leaves the Krylov method ready to find an update. At the
 * floor u is good enough if the terms of the equation balance to within the tolerance; their size
 * is noise / ROUNDING. */
PRIVATE sdg_status test_convergence(sdg_solver *s, bool *done)
{
    const real far_larger = 1000;
    iteration *now = &s->now;
    const real error = estimate_error(s), tolerance = s->options.tolerance;

    if (!isfinite(error) || !isfinite(now->size))
        return not_converged(s, "the numbers overflowed after", now->steps, "updates");
    TRY(check_fineness(&s->form, s->u, now->size, s->error));
    now->fall = error * inverse_or_zero(now->error);
    now->error = error;
    *done = error <= MAX(tolerance * now->size, UNDERFLOW_ROOT);
    if (!*done && is_at_floor(s)) {
        if (error * ROUNDING > tolerance * now->noise)
            return not_converged(s, "rounding stopped it after", now->iterations,
                                 "linear iterations");
        *done = true;
    }
    if (!*done && now->steps >= s->options.max_nonlinear)
        return not_converged(s, "it reached the limit of", now->steps, "nonlinear iterations");
    if (!*done && has_convection(s))
        TRY(check_headway(s));
    if (now->peak > far_larger * now->size) {
        /* An earlier, far larger u has left its rounding errors in the balance of mass. */
        *done = now->conserves = false;
        now->krylov.started = 0;
        now->error = 0;
    } else if (!*done) {
        set_inner_tolerance(s);
    }
    return SDG_OK;
}

/* Books one Krylov iteration, and lets the monitor see it. */
PRIVATE sdg_status count_iteration(sdg_solver *s)
{
    iteration *now = &s->now;

    now->iterations++;
    s->statistics.linear_iterations++;
    s->statistics.residual = now->krylov.residual * inverse_or_zero(now->krylov.initial) *
                             now->error / MAX(now->size, now->error);
    if (!s->options.monitor)
        return SDG_OK;

    const sdg_statistics statistics = sdg_get_statistics(s);
    if (s->options.monitor(s->options.monitor_context, &statistics))
        return report(s->error, SDG_CANCELLED, SDG_ABOUT_NOTHING, -1, "the solve was cancelled");
    return SDG_OK;
}

/* A shortcut, which saves a tenth to a quarter of a run in time: it spares the residual that would
 * confirm a small update. The new error is the Krylov method's residual, plus what freezing |u| left
 * out. That is at most the old error times 2 F(|u|) / (inertia rho). The argument needs an update
 * that was small, and a tolerance that is well above rounding, which float has not. */
PRIVATE bool is_surely_done(const sdg_solver *s)
{
    if (SINGLE)
        return false;

    const iteration *now = &s->now;
    const real small_update = 1000, above_rounding = 100000;
    const real allowed = s->options.tolerance * now->size;
    const real inertia = s->form.model->inertia * s->form.model->rho.least;

    return !uses_saddle(s) && !has_screens(&s->form) && !s->form.model->lagging &&
           !allows_convection(s) && now->error < small_update * allowed &&
           allowed > above_rounding * ROUNDING * now->size &&
           2 * now->error * s->form.most_forchheimer <
               inertia * (allowed - now->krylov.residual / s->M.trust);
}
