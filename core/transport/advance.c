/* Steady solves and time steps of the flow and the scalars together. The flow's task stays open
 * until the scalars are found too, so that a failure of either takes both back. */
#include "transport.h"

static bool flow_moves(const sdg_transport *tr)
{
    return !tr->problem.steady_flow;
}

/* A call here runs to its end, so the solver's budget is set aside until end_call. */
static sdg_status begin_call(sdg_transport *tr, sdg_error *error)
{
    REQUIRE(tr, error);
    TRY(require_idle(tr->flow, error));
    tr->error = error;
    tr->flow->budget.limit = 0;
    report_to(&tr->flow->data, error);
    return SDG_OK;
}

static sdg_status end_call(const sdg_transport *tr, sdg_status status)
{
    tr->flow->budget.limit = tr->flow->options.budget;
    return status;
}

/* Goes back to the last values that were accepted, if they have been kept. */
static sdg_status take_back(sdg_transport *tr, sdg_status status)
{
    sdg_cancel(tr->flow);
    tr->has_values = tr->has_values && tr->scheme != SDG_STEADY;
    tr->error = NULL;
    for (tracer *s = tr->scalar; tr->has_values && s < tr->scalar + tr->scalars; s++)
        copy_vector(s->c, past_of(&s->past, 0), tr->length);
    if (tr->has_values)
        sample_scalars(tr, tr->statistics.time, 0);
    return status;
}

/* Measures the balance of the values just found, and then limits them. */
static sdg_status review_scalars(const sdg_transport *tr, bool steady)
{
    for (tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++) {
        TRY(measure_gain(tr, s, steady));
        TRY(keep_bounds(tr, s));
    }
    return SDG_OK;
}

/* Accepts values that owe nothing to earlier steps. */
static void accept_values(sdg_transport *tr, bool steady)
{
    for (tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++) {
        open_account(tr, s, steady);
        restart_history(&s->past, s->c, 0);
        s->peak = 0;
    }
    tr->statistics.time = tr->t;
    tr->control.next = 0;
    tr->has_values = true;
}

static sdg_status project_initials(const sdg_transport *tr)
{
    for (const tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++)
        TRY(project_initial(tr, s));
    return SDG_OK;
}

/* ---- A steady state, and the start ---------------------------------------------------------- */

/* A uniform first guess says nothing. A better one is the scalars in the flow that it drives. */
static bool has_guess(const sdg_transport *tr)
{
    bool any = tr->has_values;

    for (int i = 0; i < tr->scalars; i++)
        any = any || tr->scalar[i].given.initial.function;
    return any;
}

static sdg_status find_steady_state(sdg_transport *tr)
{
    sdg_solver *flow = tr->flow;
    const bool own_time = tr->has_values && !flow_moves(tr);
    bool fresh = false;

    TRY(enter(flow, SOLVING, tr->error, &fresh));
    TRY(pose_steady(flow));
    TRY(sample_scalars(tr, own_time ? tr->statistics.time : flow->statistics.time, 0));
    if (!tr->has_values)
        TRY(project_initials(tr));
    if (is_buoyant(tr)) {
        copy_vector(tr->flow_load, flow->data.load, tr->form->length);
        TRY(load_buoyancy(tr, NULL));
    }
    if (!is_buoyant(tr) || !has_guess(tr)) {
        TRY(find_velocity(flow));
        TRY(solve_scalars(tr, false));
    }
    if (is_buoyant(tr))
        TRY(solve_scalars(tr, true));
    TRY(review_scalars(tr, true));
    finish(flow);
    accept_values(tr, true);
    return SDG_OK;
}

sdg_status sdg_transport_solve(sdg_transport *tr, sdg_error *error)
{
    TRY(begin_call(tr, error));

    const sdg_status status = find_steady_state(tr);
    return end_call(tr, status == SDG_OK ? SDG_OK : take_back(tr, status));
}

static sdg_status start_scalars(sdg_transport *tr)
{
    tr->has_values = false;
    tr->statistics.steps = 0;
    TRY(flow_moves(tr) ? sdg_start(tr->flow, tr->error) : sdg_solve(tr->flow, tr->error));
    TRY(sample_scalars(tr, tr->flow->data.problem.start_time, 0));
    TRY(project_initials(tr));
    TRY(review_scalars(tr, false));
    accept_values(tr, false);
    return SDG_OK;
}

sdg_status sdg_transport_start(sdg_transport *tr, sdg_error *error)
{
    TRY(begin_call(tr, error));
    return end_call(tr, start_scalars(tr));
}

/* ---- Time steps ----------------------------------------------------------------------------- */

/* Refuses a step to time t that cannot be taken, and starts if nothing has. */
static sdg_status prepare_step(sdg_transport *tr, real t)
{
    const real *now = &tr->statistics.time;

    if (tr->scheme == SDG_STEADY)
        return report(tr->error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1,
                      "scalars whose scheme is SDG_STEADY cannot take time steps");
    if (!tr->has_values)
        TRY(start_scalars(tr));
    if (!(t > *now) || !isfinite(t))
        return report(tr->error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1,
                      "a step must go forward in time, not from %g to %g", now, &t);
    if (!flow_moves(tr) && (tr->flow->standing == NO_SOLUTION || !tr->flow->data.sampled))
        return sdg_solve(tr->flow, tr->error); /* as after sdg_update */
    if (!flow_moves(tr))
        return SDG_OK;
    if (tr->flow->standing == NO_SOLUTION || tr->flow->statistics.time != *now)
        return report(tr->error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1,
                      "the scalars are at t = %g, and the flow is not: move both with the calls of "
                      "the transport",
                      now);
    return SDG_OK;
}

/* As in solve.c: the ratio of this step to the last for BDF2, and 0 for backward Euler. */
static real scheme_ratio(const sdg_transport *tr, real dt)
{
    return tr->scheme == SDG_BDF2 ? step_ratio(&tr->scalar[0].past, dt) : 0;
}

/* c_t = inertia (c - c^n) - omega^2 (c^n - c^(n-1)) / ((1 + omega) dt) */
static sdg_status pose_scalar_step(sdg_transport *tr, real t)
{
    const real dt = t - tr->statistics.time, omega = scheme_ratio(tr, dt);
    const real inertia = (1 + 2 * omega) / ((1 + omega) * dt);
    real *known = (real *)(void *)tr->scratch;

    TRY(sample_scalars(tr, t, inertia));
    for (const tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++) {
        copy_vector(known, past_of(&s->past, 0), tr->length);
        if (omega > 0)
            axpy(tr->length, omega * omega / (1 + 2 * omega), past_of(&s->past, 1), known);
        for (int batch = 0; batch < tr->form->mesh->batches; batch++)
            add_capacity(tr->form, s, batch, inertia, known, s->load + batch * MODES(tr->form->k));
        first_guess(&s->past, step_ratio(&s->past, dt), s->c);
    }
    return SDG_OK;
}

/* Finds the flow and the scalars at time t, but does not yet make them the last step. */
static sdg_status try_step(sdg_transport *tr, real t)
{
    sdg_solver *flow = tr->flow;
    bool fresh = false;

    if (flow_moves(tr)) {
        TRY(enter(flow, STEPPING, tr->error, &fresh));
        TRY(pose_step(flow, t));
    }
    TRY(pose_scalar_step(tr, t));
    if (is_buoyant(tr)) {
        copy_vector(tr->flow_load, flow->data.load, tr->form->length);
        TRY(load_buoyancy(tr, NULL));
    } else if (flow_moves(tr)) {
        TRY(find_velocity(flow));
    }
    TRY(solve_scalars(tr, is_buoyant(tr)));
    return review_scalars(tr, false);
}

static void accept_step(sdg_transport *tr)
{
    const real dt = tr->t - tr->statistics.time, omega = scheme_ratio(tr, dt);

    if (flow_moves(tr))
        finish(tr->flow);
    for (tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++) {
        book_step(tr, s, dt, omega);
        remember_step(&s->past, s->c, dt);
    }
    tr->statistics.time = tr->t;
    tr->statistics.steps++;
}

static sdg_status step_scalars(sdg_transport *tr, real t)
{
    TRY(prepare_step(tr, t));

    const sdg_status status = try_step(tr, t);
    if (status != SDG_OK)
        return take_back(tr, status);
    accept_step(tr);
    return SDG_OK;
}

sdg_status sdg_transport_step(sdg_transport *tr, sdg_real t, sdg_error *error)
{
    TRY(begin_call(tr, error));
    return end_call(tr, step_scalars(tr, t));
}

/* ---- Steps of its own choosing: see core/solve/steps.c --------------------------------------- */

/* A scalar's error counts against the range that it has had, where that is less than its size. */
static real scalar_allowance(const sdg_transport *tr, tracer *s, real dt, step_goal goal)
{
    const kite_mesh *m = tr->form->mesh;
    const int rows = C_STORED(tr->form->k);

    if (s->peak == 0)
        s->seen[0] = s->seen[1] = past_of(&s->past, 0)[0];
    for (int j = 0; j < m->triangles; j++) {
        s->seen[0] = MIN(s->seen[0], s->c[entry(m->slot[j], rows, 0)]);
        s->seen[1] = MAX(s->seen[1], s->c[entry(m->slot[j], rows, 0)]);
    }

    const real range = (s->seen[1] - s->seen[0]) * inverse_or_zero(MAX(-s->seen[0], s->seen[1]));
    const real part = MIN(MAX(range, MIN(100 * ROUNDING / goal.tolerance, 1)), 1);

    goal.accuracy *= POW(part, (real)goal.order / (real)(goal.order + 1));
    goal.tolerance *= part;
    return step_allowance(&s->past, s->c, rows, MODES(tr->form->k), dt, &goal, &s->peak);
}

static real least_allowance(sdg_transport *tr, real dt, const step_goal *goal)
{
    const int k = tr->form->k;
    real least = (real)FLT_MAX;

    tr->control.peak = MAX(tr->control.peak, tr->least_flow);
    if (flow_moves(tr))
        least = step_allowance(&tr->flow->past, tr->flow->u, STORED(k), HAT_A(k) - FLUX_A(k), dt,
                               goal, &tr->control.peak);
    for (tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++) {
        const real allowance = scalar_allowance(tr, s, dt, *goal);
        least = MIN(least, allowance);
    }
    return least;
}

/* After a jump, the next step owes nothing to the ones before. That is not done twice running: a
 * scalar that only changes fast, as beside a wall that is suddenly hot, needs a past to go on. */
static void forget_earlier_steps(const sdg_transport *tr)
{
    if (flow_moves(tr))
        restart_history(&tr->flow->past, tr->flow->u, 0);
    for (tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++)
        restart_history(&s->past, s->c, 0);
}

static sdg_status choose_scalar_step(sdg_transport *tr, real end, real accuracy)
{
    enum { MOST_RETRIES = 4 }; /* of a step that does not converge */
    sdg_error *error = tr->error;

    if (!(accuracy > 0 && accuracy < 1))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1,
                      "the accuracy in time is %g, but must lie between 0 and 1", &accuracy);
    TRY(prepare_step(tr, end));

    const real now = tr->statistics.time;
    const step_goal goal = {MIN(tr->flow->data.problem.start_time, now), end, accuracy,
                            tr->flow->options.tolerance, tr->scheme == SDG_BDF2 ? 2 : 1};

    for (int failures = 0;; tr->error = error) {
        const real t = next_time(&tr->control, now, &goal);
        const sdg_status status = try_step(tr, t);

        if (status != SDG_OK && (status != SDG_NOT_CONVERGED || ++failures > MOST_RETRIES))
            return take_back(tr, status);

        const real allowance = status == SDG_OK ? least_allowance(tr, t - now, &goal) : 0;
        const step_verdict verdict = judge_step(&tr->control, t - now, allowance, &goal);
        if (status == SDG_OK && verdict != STEP_TOO_LONG) {
            const bool had_past = tr->scalar[0].past.differences > 0;
            accept_step(tr);
            if (verdict == STEP_JUMPED && had_past)
                forget_earlier_steps(tr);
            return SDG_OK;
        }
        take_back(tr, status);
    }
}

sdg_status sdg_transport_step_towards(sdg_transport *tr, sdg_real end, sdg_real accuracy,
                                      sdg_error *error)
{
    TRY(begin_call(tr, error));
    return end_call(tr, choose_scalar_step(tr, end, accuracy));
}
