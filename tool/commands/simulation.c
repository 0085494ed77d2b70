#include "simulation.h"

#include "../accuracy/moments.h"
#include "../base/platform.h"
#include "../case/explain.h"

#include <float.h>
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
    char line[240], step[80] = "";
    if (!m->show_progress || platform_seconds() < m->shown_at + 0.1)
        return;
    m->shown_at = platform_seconds();
    if (m->setup.time_accuracy > 0)
        (void)snprintf(step, sizeof step, "step %d, t = %.4g of %.4g, ", now->steps + 1, now->time,
                       m->setup.end_time);
    else if (m->setup.steps > 0)
        (void)snprintf(step, sizeof step, "step %d/%d, t = %.4g, ", m->step, m->setup.steps,
                       setup_time(&m->setup, m->step));
    (void)snprintf(line, sizeof line, "%s%s%ld iterations, residual %.1e", m->stage, step,
                   now->linear_iterations, now->residual);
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

static sdg_status ask_size(const simulation *m, void *scratch, size_t room, size_t *bytes,
                           sdg_error *error)
{
    const setup *s = &m->setup;
    return m->solver ? sdg_transport_size(m->solver, &s->transport, scratch, room, bytes, error)
                     : sdg_size(&s->problem, &s->options, scratch, room, bytes, error);
}

/* Adds to `needed` the size of the next pool: the solver's, and once that exists, the scalars'. */
static bool add_size(simulation *m, fault *f)
{
    sdg_error error;
    size_t bytes = 0;
    sdg_status status = ask_size(m, NULL, 0, &bytes, &error);
    for (size_t room = 0; status == SDG_POOL_FULL && bytes > room;) {
        room = bytes;
        void *scratch = platform_reserve(room);
        if (!scratch)
            return no_memory(room, f);
        status = ask_size(m, scratch, room, &bytes, &error);
        free(scratch);
    }
    m->needed += bytes;
    return simulation_check(m, status, &error, f);
}

/* Reserves the next pool, within a cap on both if it is not 0, and builds in it what it is for. */
static bool build_next(simulation *m, size_t cap, fault *f)
{
    const setup *s = &m->setup;
    sdg_error error;
    if (!add_size(m, f))
        return false;
    const size_t bytes = (cap > 0 && cap < m->needed ? cap : m->needed) - m->reserved;
    void *pool = *(m->solver ? &m->scalar_pool : &m->pool) = platform_reserve(bytes + 1);
    if (!pool)
        return no_memory(bytes, f);
    m->reserved += bytes;
    const bool more = !m->solver && s->transport.scalars > 0;
    const sdg_status status =
        m->solver
            ? sdg_transport_create(&m->transport, m->solver, &s->transport, pool, bytes, &error)
            : sdg_create(&m->solver, &s->problem, &s->options, pool, bytes, &error);
    if (status != SDG_POOL_FULL || m->reserved == m->needed)
        return simulation_check(m, status, &error, f);
    fault_set(f, EXIT_NO_MEMORY, s->plan.inputs[0], 0,
              "the pool is capped at %.0f bytes, and the case needs %.0f%s: raise solver.pool%s",
              (double)m->reserved, (double)m->needed, more ? " for its flow alone" : "",
              s->options.preconditioner == SDG_POINTS ? ""
                                                      : ", or try solver.preconditioner=points");
    return false;
}

/* Only a solver can tell what its scalars need. */
bool simulation_size(simulation *m, fault *f)
{
    return (m->setup.transport.scalars == 0 || build_next(m, 0, f)) && add_size(m, f);
}

bool simulation_create(simulation *m, fault *f)
{
    const size_t cap = m->setup.pool_cap;
    return build_next(m, cap, f) && (m->setup.transport.scalars == 0 || build_next(m, cap, f));
}

void simulation_free(simulation *m)
{
    free(m->scalar_pool);
    free(m->pool);
    setup_free(&m->setup);
}

/* ---- Solving -------------------------------------------------------------------------------- */

static solved_flow flow_of(const simulation *m)
{
    return (solved_flow){m->solver, &m->setup.plan.domain, m->transport};
}

solution simulation_solution(const simulation *m)
{
    return (solution){&m->setup, m->solver, m->transport, 0};
}

sdg_statistics simulation_statistics(const simulation *m)
{
    const solved_flow flow = flow_of(m);
    return flow_statistics(&flow);
}

/* Sets m->step to the last step at or before the checkpoint's time, which need not be one of this
 * run's: the case's end and steps may have changed since. */
static bool resume_steps(simulation *m, results *r, fault *f)
{
    const setup *s = &m->setup;
    if (!results_resume(r, f))
        return false;
    const double time = simulation_statistics(m).time, start = s->problem.start_time;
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
    const sdg_statistics now = simulation_statistics(m);
    char step[64];
    fault saving;
    if (s->time_accuracy > 0)
        (void)snprintf(step, sizeof step, "%d", now.steps);
    else
        (void)snprintf(step, sizeof step, "%d of %d", m->step - 1, s->steps);
    if (r && !results_stop(r, &saving))
        fault_set(f, f->code == EXIT_INTERRUPTED ? saving.code : f->code, NULL, 0, "%s; and %s",
                  f->message, saving.message);
    else
        fault_set(f, f->code, NULL, 0, "%s; stopped after step %s, at t = %g%s", f->message, step,
                  now.time, saved ? "; --resume goes on from the checkpoint" : "");
    return false;
}

/* Writes the results of the step or the steady solve that has just ended, and reviews it. Where the
 * solver chooses its steps, only some of them reach one of the case's output times. */
static bool record_step(simulation *m, results *r, bool reached, fault *f)
{
    const solved_flow flow = flow_of(m);
    const int mark = m->setup.time_accuracy > 0 ? m->step : simulation_statistics(m).steps;
    sdg_error error;
    if (r && !results_step(r, reached ? mark : 0, f))
        return false;
    const sdg_status status =
        reached ? review_step(&m->review, &m->setup, &flow, m->step, &error) : SDG_OK;
    return status == SDG_OK || simulation_check(m, status, &error, f);
}

/* One step: to time t, or of the solver's choosing towards it. */
static sdg_status advance(simulation *m, double t, sdg_error *error)
{
    const double accuracy = m->setup.time_accuracy;
    if (platform_interrupted())
        return SDG_CANCELLED;
    if (accuracy > 0)
        return m->transport ? sdg_transport_step_towards(m->transport, t, accuracy, error)
                            : sdg_step_towards(m->solver, t, accuracy, error);
    return m->transport ? sdg_transport_step(m->transport, t, error)
                        : sdg_step(m->solver, t, error);
}

static int next_multiple(int step, int stride, int last)
{
    return stride > 0 && stride - step % stride < last - step ? step + stride - step % stride
                                                              : last;
}

/* The next of the case's steps at which something is written. */
static int next_output(const setup *s, int step)
{
    const int frame = next_multiple(step, s->steps_are_wanted ? 1 : s->plan.every, s->steps);
    return next_multiple(step, s->plan.checkpoint_every, frame);
}

/* The first sudden change after `now`, or else t. One that the clock cannot tell from either of them
 * is passed over. *passed counts those that lie behind. */
static double next_stop(const moments *sudden, int *passed, double now, double t)
{
    const double blur = 1e4 * DBL_EPSILON * fmax(fabs(now), fabs(t));
    while (*passed < sudden->count && sudden->time[*passed] <= now + blur)
        ++*passed;
    return *passed < sudden->count && sudden->time[*passed] < t - blur ? sudden->time[*passed] : t;
}

static bool step_through(simulation *m, results *r, const moments *sudden, fault *f)
{
    sdg_statistics now = simulation_statistics(m);
    sdg_error error;
    int passed = 0;
    for (bool reached = true; !reached || m->step < m->setup.steps;) {
        m->step = reached ? next_output(&m->setup, m->step) : m->step;
        const double t = setup_time(&m->setup, m->step);
        const sdg_status status = advance(m, next_stop(sudden, &passed, now.time, t), &error);
        if (status != SDG_OK && !simulation_check(m, status, &error, f))
            return stop_early(m, r, f);
        now = simulation_statistics(m);
        reached = now.time >= t;
        if (!record_step(m, r, reached, f))
            return false;
        show_progress(m, &now);
    }
    return simulation_check(m, SDG_OK, &error, f);
}

static bool take_steps(simulation *m, results *r, fault *f)
{
    const moments sudden = m->setup.time_accuracy > 0 ? moments_find(&m->setup) : (moments){0};
    const bool ok = step_through(m, r, &sudden, f);
    free(sudden.time);
    return ok;
}

/* Scalars that a checkpoint lacks begin from their initial values, so they start in any case. */
static bool start_steps(simulation *m, results *r, bool resume, fault *f)
{
    sdg_error error = {.cell = -1};
    const sdg_status status = m->transport ? sdg_transport_start(m->transport, &error)
                              : resume     ? SDG_OK
                                           : sdg_start(m->solver, &error);
    return simulation_check(m, status, &error, f) &&
           (resume ? resume_steps(m, r, f) : !r || results_start(r, f));
}

static bool solve_steady(simulation *m, results *r, fault *f)
{
    sdg_error error;
    const sdg_status status =
        m->transport ? sdg_transport_solve(m->transport, &error) : sdg_solve(m->solver, &error);
    return simulation_check(m, status, &error, f) && record_step(m, r, true, f);
}

bool simulation_solve(simulation *m, results *r, bool resume, fault *f)
{
    const bool ok = m->setup.steps == 0 ? solve_steady(m, r, f)
                                        : start_steps(m, r, resume, f) && take_steps(m, r, f);
    if (ok)
        review_warn(&m->review, &m->setup);
    return ok;
}

bool simulation_errors(simulation *m, sdg_errors *errors, double scalar[MAX_SCALARS], fault *f)
{
    const setup *s = &m->setup;
    sdg_error error = {.cell = -1};
    *errors = (sdg_errors){NAN, NAN, NAN};
    sdg_status status =
        s->has_exact_velocity ? sdg_measure_errors(m->solver, &s->exact, errors, &error) : SDG_OK;
    if (!s->has_exact_pressure)
        errors->p = NAN;
    for (int j = 0; status == SDG_OK && j < s->transport.scalars; j++) {
        scalar[j] = NAN;
        if (s->has_exact_scalar[j])
            status = sdg_transport_measure_error(m->transport, j, &s->exact_scalar[j], &scalar[j],
                                                 &error);
    }
    return simulation_check(m, status, &error, f);
}

void simulation_describe(const simulation *m, simulation_outcome *outcome)
{
    const setup *s = &m->setup;
    outcome->statistics = simulation_statistics(m);
    outcome->degree = s->options.degree;
    outcome->scheme = s->transport.scheme;
    outcome->steps = s->time_accuracy > 0 ? outcome->statistics.steps : s->steps;
    outcome->dt = s->steps > 0 ? (s->end_time - s->problem.start_time) / outcome->steps : 0;
    outcome->h = sqrt(setup_area(s) / s->mesh.cells);
}

bool simulation_measure(const case_file *c, setup_request request, simulation_outcome *outcome,
                        fault *f)
{
    simulation m;
    const bool ok = simulation_prepare(&m, c, request, f) && simulation_create(&m, f) &&
                    simulation_solve(&m, NULL, false, f) &&
                    simulation_errors(&m, &outcome->errors, outcome->scalar_error, f);
    if (ok)
        simulation_describe(&m, outcome);
    simulation_free(&m);
    return ok;
}
