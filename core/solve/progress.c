/* What the solver is in the middle of: entering, pausing and leaving a solve, and what is known
 * after it ends, well or badly. */
#include "solve.h"

PRIVATE sdg_status require_idle(const sdg_solver *s, sdg_error *error)
{
    if (s->task == IDLE)
        return SDG_OK;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1,
                  "a solve is unfinished: repeat the call that returned SDG_BUSY, or cancel it");
}

PRIVATE sdg_status check_step(const sdg_solver *s, real t, sdg_error *error)
{
    if (s->options.scheme == SDG_STEADY)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1,
                      "a solver made with SDG_STEADY cannot take time steps");
    if (!(t > s->statistics.time) || !isfinite(t))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1,
                      "a step must go forward in time, not from %g to %g", &s->statistics.time, &t);
    return s->task == STEPPING && t != s->data.t ? require_idle(s, error) : SDG_OK;
}

/* Begins a task, and sets *fresh; or goes on with it. */
PRIVATE sdg_status enter(sdg_solver *s, task what, sdg_error *error, bool *fresh)
{
    const real noise = s->now.noise;

    if (s->task != what)
        TRY(require_idle(s, error));
    *fresh = s->task == IDLE;
    s->task = what;
    s->error = error;
    s->budget.spent = 0;
    if (!*fresh)
        return SDG_OK;
    memset(&s->now, 0, sizeof s->now);
    s->now.moved = true;
    s->now.noise = noise;
    s->edition++;
    return spend(&s->budget, 2, error); /* for posing the problem */
}

static void clear_multiplier(const sdg_solver *s)
{
    if (uses_saddle(s))
        clear_vector(s->multiplier, s->n - s->form.length);
}

/* Makes K that of the problem's own equation, as last sampled. */
PRIVATE void use_equation(sdg_solver *s)
{
    const bool convects = allows_convection(s) && s->data.model.convection.present;
    use_model(&s->form, &s->data.model, convects ? add_convection : NULL, &s->convection);
}

/* Ends the task, as a success. */
static void leave(sdg_solver *s)
{
    s->standing = s->task == STARTING ? INITIAL_VALUE : SOLUTION;
    if (s->task == STARTING)
        clear_multiplier(s);
    use_equation(s);
    abandon_refresh(&s->M);
    s->task = IDLE;
}

/* Declares what u and the table of its past now hold: the state at time t, after this many steps.
 * If dt > 0 the table has the change over a last step of that length. */
PRIVATE void adopt_velocity(sdg_solver *s, standing what, real t, int steps, real dt)
{
    clear_multiplier(s);
    restart_history(&s->past, s->u, dt);
    if (has_convection(s))
        weigh_backflow(&s->convection);
    s->control.next = dt;
    s->control.peak = 0;
    s->standing = what;
    s->edition++;
    s->statistics.time = t;
    s->statistics.steps = steps;
}

PRIVATE void forget_solution(sdg_solver *s)
{
    clear_vector(s->u, s->form.length);
    adopt_velocity(s, NO_SOLUTION, s->data.problem.start_time, 0, 0);
}

/* Goes back to the last completed step, and to its data, if there is one. */
void sdg_cancel(sdg_solver *s)
{
    if (!s || s->task == IDLE)
        return;

    const bool can_go_back = s->standing != NO_SOLUTION && s->past.table;

    leave(s);
    if (!can_go_back) {
        forget_solution(s);
        return;
    }
    copy_vector(s->u, past_of(&s->past, 0), s->form.length);
    clear_multiplier(s);
    s->standing = VELOCITY_ONLY;
    sample_data(&s->data, s->statistics.time, NULL); /* if this fails, data.complete says so */
}

PRIVATE sdg_status leave_on_failure(sdg_solver *s, sdg_status status)
{
    if (status != SDG_OK && status != SDG_BUSY)
        sdg_cancel(s);
    return status;
}

sdg_statistics sdg_get_statistics(const sdg_solver *s)
{
    sdg_statistics now = {0};

    if (!s)
        return now;
    now = s->statistics;
    now.refreshes = s->M.refreshes;
    now.imbalance = s->data.imbalance;
    now.source = s->data.source;
    now.source_size = s->data.source_size;
    now.source_doubt = s->data.source_doubt;
    return now;
}

/* Ends a task that has found its velocity. */
PRIVATE void finish(sdg_solver *s)
{
    if (s->task == STEPPING) {
        remember_step(&s->past, s->u, s->data.t - s->statistics.time);
        s->statistics.time = s->data.t;
        s->statistics.steps++;
    } else {
        restart_history(&s->past, s->u, 0);
    }
    leave(s);
}
