#include "simulation.h"

#include "../base/platform.h"
#include "../case/explain.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* ---- Progress ------------------------------------------------------------------------------- */

static void show_line(simulation *m, const char *line)
{
    (void)fprintf(stderr, "\r%-*s\r", m->shown_width, line);
    (void)fflush(stderr);
    m->shown_width = (int)strlen(line);
}

static void show_progress(simulation *m, const sdg_statistics *now)
{
    char line[160] = "";
    if (!m->show_progress || platform_seconds() < m->shown_at + 0.1)
        return;
    m->shown_at = platform_seconds();
    if (m->setup.steps > 0)
        (void)snprintf(line, 80, "step %d/%d, t = %.4g, ", m->step, m->setup.steps,
                       setup_time(&m->setup, m->step));
    (void)snprintf(line + strlen(line), 80, "%ld iterations, residual %.1e", now->linear_iterations,
                   now->residual);
    show_line(m, line);
}

static int monitor(void *context, const sdg_statistics *now)
{
    show_progress(context, now);
    return platform_interrupted();
}

bool simulation_check(simulation *m, sdg_status status, const sdg_error *error, fault *f)
{
    if (m->shown_width > 0)
        show_line(m, "");
    if (status == SDG_CANCELLED) {
        fault_set(f, EXIT_INTERRUPTED, NULL, 0, "interrupted");
        return false;
    }
    return status == SDG_OK || setup_explain(&m->setup, status, error, f);
}

/* ---- Building ------------------------------------------------------------------------------- */

bool simulation_prepare(simulation *m, const case_file *c, setup_request request, fault *f)
{
    *m = (simulation){.show_progress = !request.quiet && platform_is_terminal(stderr),
                      .shown_at = platform_seconds()};
    const bool ok = setup_build(&m->setup, c, request, f);
    m->setup.options.monitor = monitor;
    m->setup.options.monitor_context = m;
    return ok;
}

static bool no_memory(size_t bytes, fault *f)
{
    fault_set(f, EXIT_NO_MEMORY, NULL, 0, "the system will not give a pool of %.0f bytes",
              (double)bytes);
    return false;
}

bool simulation_size(simulation *m, fault *f)
{
    const setup *s = &m->setup;
    sdg_error error;
    sdg_status status = sdg_size(&s->problem, &s->options, NULL, 0, &m->needed, &error);
    for (size_t bytes = 0; status == SDG_POOL_FULL && m->needed > bytes;) {
        bytes = m->needed;
        void *scratch = platform_reserve(bytes);
        if (!scratch)
            return no_memory(bytes, f);
        status = sdg_size(&s->problem, &s->options, scratch, bytes, &m->needed, &error);
        free(scratch);
    }
    return simulation_check(m, status, &error, f);
}

bool simulation_create(simulation *m, fault *f)
{
    const setup *s = &m->setup;
    sdg_error error;
    if (!simulation_size(m, f))
        return false;
    m->reserved = s->pool_cap > 0 && s->pool_cap < m->needed ? s->pool_cap : m->needed;
    m->pool = m->reserved > 0 ? platform_reserve(m->reserved) : NULL;
    if (!m->pool)
        return no_memory(m->reserved, f);
    const sdg_status status =
        sdg_create(&m->solver, &s->problem, &s->options, m->pool, m->reserved, &error);
    if (status != SDG_POOL_FULL || m->reserved == m->needed)
        return simulation_check(m, status, &error, f);
    fault_set(f, EXIT_NO_MEMORY, s->plan.inputs[0], 0,
              "the pool is capped at %.0f bytes, and the case needs %.0f: raise solver.pool%s",
              (double)m->reserved, (double)m->needed,
              s->options.preconditioner == SDG_POINTS ? ""
                                                      : ", or try solver.preconditioner=points");
    return false;
}

void simulation_free(simulation *m)
{
    free(m->pool);
    setup_free(&m->setup);
}

/* ---- Solving -------------------------------------------------------------------------------- */

/* Sets m->step to the last step at or before the checkpoint's time, which need not be one of this
 * run's: the case's end and steps may have changed since. */
static bool resume_steps(simulation *m, results *r, fault *f)
{
    const setup *s = &m->setup;
    if (!results_resume(r, f))
        return false;
    const double time = sdg_get_statistics(m->solver).time, start = s->problem.start_time;
    const double steps = (time - start) / (s->end_time - start) * s->steps, slack = 1e-6;
    if (!(steps >= -slack && steps <= s->steps + slack))
        return FAIL(f, s->plan.checkpoint, 0, "its time, %g, is outside the case's %g to %g", time,
                    start, s->end_time);
    m->step = (int)(steps + slack);
    return true;
}

/* Saves what there is, and adds to the fault where the run got to. */
static bool stop_early(const simulation *m, results *r, fault *f)
{
    const setup *s = &m->setup;
    const bool saved = r && s->plan.checkpoint;
    fault saving;
    if (r && !results_stop(r, &saving))
        fault_set(f, f->code == EXIT_INTERRUPTED ? saving.code : f->code, NULL, 0, "%s; and %s",
                  f->message, saving.message);
    else
        fault_set(f, f->code, NULL, 0, "%s; stopped after step %d of %d, at t = %g%s", f->message,
                  m->step - 1, s->steps, sdg_get_statistics(m->solver).time,
                  saved ? "; --resume goes on from the checkpoint" : "");
    return false;
}

/* Writes the results of the step or the steady solve that has just ended, and reviews it. */
static bool record_step(simulation *m, results *r, fault *f)
{
    sdg_error error;
    if (r && !results_step(r, f))
        return false;
    const sdg_status status = review_step(&m->review, &m->setup, m->solver, m->step, &error);
    return status == SDG_OK || simulation_check(m, status, &error, f);
}

static bool take_steps(simulation *m, results *r, fault *f)
{
    sdg_error error;
    while (m->step < m->setup.steps) {
        m->step++;
        const sdg_status status = platform_interrupted()
                                      ? SDG_CANCELLED
                                      : sdg_step(m->solver, setup_time(&m->setup, m->step), &error);
        if (status != SDG_OK && !simulation_check(m, status, &error, f))
            return stop_early(m, r, f);
        if (!record_step(m, r, f))
            return false;
        const sdg_statistics now = sdg_get_statistics(m->solver);
        show_progress(m, &now);
    }
    return simulation_check(m, SDG_OK, &error, f);
}

static bool start_steps(simulation *m, results *r, fault *f)
{
    sdg_error error;
    return simulation_check(m, sdg_start(m->solver, &error), &error, f) &&
           (!r || results_start(r, f));
}

bool simulation_solve(simulation *m, results *r, bool resume, fault *f)
{
    sdg_error error;
    const bool ok =
        m->setup.steps == 0
            ? simulation_check(m, sdg_solve(m->solver, &error), &error, f) && record_step(m, r, f)
            : (resume ? resume_steps : start_steps)(m, r, f) && take_steps(m, r, f);
    if (ok)
        review_warn(&m->review, &m->setup);
    return ok;
}

bool simulation_errors(simulation *m, sdg_errors *errors, fault *f)
{
    sdg_error error;
    const sdg_status status = sdg_measure_errors(m->solver, &m->setup.exact, errors, &error);
    if (!m->setup.has_exact_pressure)
        errors->p = NAN;
    return simulation_check(m, status, &error, f);
}

bool simulation_measure(const case_file *c, setup_request request, simulation_outcome *outcome,
                        fault *f)
{
    simulation m;
    const bool ok = simulation_prepare(&m, c, request, f) && simulation_create(&m, f) &&
                    simulation_solve(&m, NULL, false, f) &&
                    simulation_errors(&m, &outcome->errors, f);
    if (ok) {
        outcome->statistics = sdg_get_statistics(m.solver);
        outcome->degree = m.setup.options.degree;
        outcome->scheme = m.setup.options.scheme;
        outcome->dt = setup_time(&m.setup, m.setup.steps > 0) - m.setup.problem.start_time;
        outcome->steps = m.setup.steps;
        outcome->h = sqrt(setup_area(&m.setup) / m.setup.mesh.cells);
    }
    simulation_free(&m);
    return ok;
}
