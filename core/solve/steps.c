/* Choosing the time steps. A step is tried, and compared with the extrapolation of the steps before
 * it. The difference measures the step's own error. If that is too large the step is taken back and
 * tried again, shorter; so a sudden change in the data is closed in on. */
#include "solve.h"

#define MOST_GROWTH ((real)2)   /* from step to step; BDF2 is stable up to 1 + sqrt(2) */
#define MOST_CUT ((real)0.1)    /* after a step that was too long */
#define STEP_MARGIN ((real)0.8) /* so that few steps have to be taken back */
enum { FEWEST_STEPS = 16 };     /* from the start to the end that is asked for */

/* By what factor could the step dt, which led to x, be longer? Below 1 it was too long. Of every
 * `rows` rows of x only the first `counted` are looked at. Errors are relative to *peak, the largest
 * norm of x so far; a first step that is far too long gives a flow from rest its scale.
 *
 * A scheme of order p errs by C (dt / tau)^(p + 1) in a step, where the flow changes in a time tau,
 * and the tau / dt errors within that time add up. So a step may err by about accuracy^(1 + 1 / p).
 * A step with no past is judged by its whole change. */
PRIVATE real step_allowance(const history *past, const real *x, int rows, int counted, real dt,
                            const step_goal *goal, real *peak)
{
    static const real constant[] = {10, (real)1 / 2, (real)2 / 9}; /* C, by the order */
    const int order = step_ratio(past, dt) > 0 ? MIN(past->differences, goal->order) : 0;
    const real factor[2] = {stretch(past, dt, MIN(order, 1)), stretch(past, dt, order)};
    real size = 0, miss = 0;

    for (size_t i = 0; i < past->length; i++)
        if ((int)(i / LANES % (size_t)rows) < counted) {
            real difference = x[i] - past_of(past, 0)[i];
            for (int j = 0; j < 2 && j < order; j++)
                difference -= factor[j] * past_of(past, j + 1)[i];
            size += x[i] * x[i];
            miss += difference * difference;
        }
    *peak = MAX(*peak, SQRT(size));

    const real error = constant[order] * SQRT(miss) * inverse_or_zero(*peak);
    const real allowed =
        order > 0 ? POW(goal->accuracy, 1 + 1 / (real)goal->order) / 2 : goal->accuracy;
    const real unresolved =
        30 * goal->tolerance; /* the solver's error, as extrapolation magnifies it */

    return error > 0 ? POW(MAX(allowed, unresolved) / error, 1 / (real)(order + 1))
                     : 2 * MOST_GROWTH;
}

/* The time to try next. The last two steps share what is left, so that neither is a sliver. */
PRIVATE real next_time(const step_control *control, real now, const step_goal *goal)
{
    const real longest = (goal->end - goal->start) / FEWEST_STEPS, left = goal->end - now;
    const real dt = control->next > 0 ? MIN(control->next, longest) : longest;

    return dt >= left ? goal->end : now + MIN(dt, left / 2);
}

/* Decides on a step dt with this allowance, and proposes the next. Where u itself jumps, as it does
 * with a given velocity, no step is short enough. The shortest is then kept, as a new beginning. */
PRIVATE step_verdict judge_step(step_control *control, real dt, real allowance,
                                const step_goal *goal)
{
    const real resolved =
        1000 * ROUNDING * MAX(ABS(goal->start), ABS(goal->end)); /* by the clock */
    const real shortest = MAX((goal->end - goal->start) * goal->accuracy / 10000000, resolved);

    control->next = MAX(shortest, dt * MAX(MOST_CUT, MIN(STEP_MARGIN * allowance, MOST_GROWTH)));
    if (allowance >= 1)
        return STEP_KEPT;
    return dt > 2 * shortest ? STEP_TOO_LONG : STEP_JUMPED;
}

/* A step that does not converge is also tried again, shorter, a few times. */
static step_verdict judge_flow(sdg_solver *s, sdg_status status, real dt, const step_goal *goal)
{
    const int k = s->form.k;
    const real allowance = status != SDG_OK
                               ? 0
                               : step_allowance(&s->past, s->u, STORED(k), HAT_A(k) - FLUX_A(k), dt,
                                                goal, &s->control.peak);
    return judge_step(&s->control, dt, allowance, goal);
}

sdg_status sdg_step_towards(sdg_solver *s, sdg_real end, sdg_real accuracy, sdg_error *error)
{
    enum { MOST_FAILURES = 3 };

    REQUIRE(s, error);
    if (!(accuracy > 0 && accuracy < 1))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1,
                      "the accuracy in time is %g, but must lie between 0 and 1", &accuracy);

    const step_goal goal = {MIN(s->data.problem.start_time, s->statistics.time), end, accuracy,
                            s->options.tolerance, s->options.scheme == SDG_BDF2 ? 2 : 1};

    TRY(check_step(s, s->task == STEPPING ? s->data.t : end, error));
    for (int failures = 0;;) {
        const real now = s->statistics.time;
        const real t = s->task == STEPPING ? s->data.t : next_time(&s->control, now, &goal);
        const sdg_status status = attempt_step(s, t, error);

        if (status != SDG_OK && (status != SDG_NOT_CONVERGED || ++failures > MOST_FAILURES))
            return status;

        const step_verdict verdict = judge_flow(s, status, t - now, &goal);
        if (status == SDG_OK && verdict != STEP_TOO_LONG) {
            /* A step with no past is a beginning already, and the next needs it to go on from. */
            const bool had_past = s->past.differences > 0;
            finish(s);
            if (verdict == STEP_JUMPED && had_past)
                restart_history(&s->past, s->u, 0);
            return SDG_OK;
        }
        sdg_cancel(s);
        TRY(spend(&s->budget, s->budget.limit, error)); /* that was a call's worth of work */
    }
}
