/* What the solver is in the middle of: entering, pausing and leaving a solve, and what is known
 * after it ends, well or badly. */
#include "internal.h"

/* Books work against the budget of one call. The first piece of work is never refused. */
PRIVATE sdg_status spend(sdg_solver *s, int work)
{
    if (s->options.budget > 0 && s->work > 0 && s->work + work > s->options.budget)
        return report(s->error, SDG_BUSY, SDG_ABOUT_NOTHING, -1, "the call's budget is spent");
    s->work += s->options.budget > 0 ? work : 0;
    return SDG_OK;
}

PRIVATE sdg_status require_idle(const sdg_solver *s, sdg_error *error)
{
    if (s->activity == IDLE)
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
    return s->activity == STEPPING && t != s->t ? require_idle(s, error) : SDG_OK;
}

/* Begins an activity, or goes on with it. From here on the scratch holds no results. */
PRIVATE sdg_status enter(sdg_solver *s, activity what, sdg_error *error, bool *fresh)
{
    const real noise = s->now.noise;

    if (s->activity != what)
        TRY(require_idle(s, error));
    *fresh = s->activity == IDLE;
    s->activity = what;
    s->error = error;
    s->work = 0;
    if (*fresh) {
        memset(&s->now, 0, sizeof s->now);
        s->now.moved = true;
        s->now.noise = noise;
        s->pressure = UNKNOWN;
        TRY(spend(s, 2)); /* posing the problem */
    }
    return SDG_OK;
}

/* ---- The initial projection, which borrows the solver for a model of its own ---------------- */

PRIVATE void set_model_aside(sdg_solver *s)
{
    const coefficient zero = {s->zero, 1, 1, 0, 0, 0, false};
    const coefficient one = {s->ones, 1, 1, 0, 0, 1, true};
    const model mass = {zero, s->model.rho.least > 0 ? s->model.rho : one, zero, zero, 1, false};

    s->resting = s->model;
    s->model = mass;
    s->aside = true;
    s->M.valid = false;
}

static void clear_multiplier(const sdg_solver *s)
{
    if (uses_saddle(s))
        clear_vector(s->multiplier, s->n - s->length);
}

static void become_idle(sdg_solver *s)
{
    if (s->aside) {
        s->model = s->resting;
        s->aside = s->M.valid = false;
        clear_multiplier(s);
    }
    s->activity = IDLE;
    s->M.progress = 0;
    s->gradient = s->psi = COMPUTABLE;
}

/* ---- Leaving -------------------------------------------------------------------------------- */

PRIVATE void forget_solution(sdg_solver *s)
{
    clear_vector(s->u, s->length);
    clear_multiplier(s);
    restart_history(s);
    s->velocity = s->pressure = UNKNOWN;
    s->statistics.time = s->problem.start_time;
    s->statistics.steps = 0;
}

/* After success. The projection has no pressure, and reports it as zero. */
PRIVATE void leave(sdg_solver *s)
{
    s->velocity = KNOWN;
    s->pressure = s->activity == STARTING ? KNOWN : COMPUTABLE;
    if (s->activity == STARTING)
        clear_vector(pressure_rows(s), (size_t)s->mesh.slots * (size_t)P_ROWS(s->k));
    become_idle(s);
}

/* Goes back to the last completed step, and to its data, if there is one. */
void sdg_cancel(sdg_solver *s)
{
    if (s->activity == IDLE)
        return;
    become_idle(s);
    if (s->velocity != KNOWN || !s->past) {
        forget_solution(s);
        return;
    }
    memcpy(s->u, s->past, s->length * sizeof *s->u);
    clear_multiplier(s);
    s->t = s->statistics.time;
    s->error = NULL;
    if (sample_data(s) != SDG_OK)
        s->gradient = UNKNOWN;
}

PRIVATE sdg_status leave_on_failure(sdg_solver *s, sdg_status status)
{
    if (status != SDG_OK && status != SDG_BUSY)
        sdg_cancel(s);
    return status;
}
