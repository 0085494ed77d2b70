/* A solver that has been through any sequence of calls answers as a new one does. */
#include "../support/view.h"

#define SLACK 1e-7 /* as in symmetry.c */

enum { MOST_CALLS = 8 };

typedef struct {
    scenario *scenario;
    staging *g;
    int stop_in;   /* the monitor cancels after this many more iterations; 0 is never */
    double *state; /* an earlier one, or NULL */
} history;

static int count_down(void *context, const sdg_statistics *now)
{
    history *h = context;

    (void)now;
    return h->stop_in > 0 && --h->stop_in == 0;
}

/* ---- What may happen to a solver. Many of these calls fail, and are meant to ---------------- */

static void update(history *h, form least_form)
{
    h->g->view.least_form = least_form;
    stage_data(h->g);
    if (!CHECK(sdg_update(h->g->solver, &h->g->problem, &h->g->error) == SDG_OK))
        printf("    %s\n", h->g->error.message);
}

static void new_coefficients(history *h)
{
    draw_coefficients(h->scenario), update(h, (form)pick(POINTWISE + 1));
}

static void new_drives(history *h)
{
    draw_drives(h->scenario), update(h, (form)pick(POINTWISE + 1));
}

static void solve(history *h)
{
    advance(h->g, 0);
}

static void step(history *h)
{
    advance(h->g, 1 + pick(3));
}

static void solve_with_no_drive(history *h)
{
    for (datum *d = h->scenario->data + FORCE; d < h->scenario->data + DATA; d++)
        *d = zero_datum(d->components);
    new_coefficients(h), solve(h);
    if (pick(2))
        new_drives(h);
}

static void start(history *h)
{
    sdg_status status;

    FINISH(status, sdg_start(h->g->solver, NULL));
}

static void cancel_by_the_monitor(history *h)
{
    h->stop_in = 1 + pick(4);
    advance(h->g, pick(2));
    h->stop_in = 0;
}

static void abandon_unfinished_work(history *h)
{
    const double t = sdg_get_statistics(h->g->solver).time + 0.3;
    const bool steady = pick(2);

    for (int calls = 1 + pick(4); calls > 0; calls--)
        if ((steady ? sdg_solve(h->g->solver, NULL) : sdg_step(h->g->solver, t, NULL)) != SDG_BUSY)
            break;
    sdg_cancel(h->g->solver);
}

/* One datum turns to NaN for one call, and is then put right. */
static void fail_on_bad_data(history *h)
{
    static const int victims[] = {EPS, ALPHA, BETA, FORCE, SOURCE};
    datum *d = &h->scenario->data[ONE_OF(victims)];
    const double good = d->value[0];

    update(h, POINTWISE);
    d->value[0] = NAN;
    CHECK(advance(h->g, pick(2)) == SDG_BAD_INPUT);
    d->value[0] = good;
}

static void step_backwards(history *h)
{
    CHECK(sdg_step(h->g->solver, -1, NULL) == SDG_BAD_INPUT);
}

static void linearise(history *h)
{
    (void)sdg_linearise(h->g->solver, NULL, NULL, NULL);
}

static void find_the_permeability(history *h)
{
    double K[4], fraction;
    sdg_status status;

    FINISH(status, sdg_permeability(h->g->solver, K, &fraction, NULL));
}

static void look(history *h)
{
    sdg_values v;

    (void)sdg_sample(h->g->solver, 0.3, 0.6, &v, NULL);
}

/* The solver's state, or NULL if it has none. The caller frees it. */
static double *state_of(sdg_solver *solver)
{
    double *state = allocate(sdg_state_length(solver), sizeof *state);

    if (sdg_get_state(solver, state, NULL) == SDG_OK)
        return state;
    free(state);
    return NULL;
}

static void save_or_restore(history *h)
{
    if (h->state)
        (void)sdg_set_state(h->g->solver, h->state, sdg_state_length(h->g->solver), NULL);
    else
        h->state = state_of(h->g->solver);
}

#define EVENT(function)                                                                            \
    {                                                                                              \
        function, #function                                                                        \
    }
static const struct {
    void (*happen)(history *);
    const char *name;
} events[] = {
    EVENT(new_coefficients),
    EVENT(new_drives),
    EVENT(solve),
    EVENT(step),
    EVENT(step),
    EVENT(solve_with_no_drive),
    EVENT(start),
    EVENT(cancel_by_the_monitor),
    EVENT(abandon_unfinished_work),
    EVENT(fail_on_bad_data),
    EVENT(step_backwards),
    EVENT(linearise),
    EVENT(find_the_permeability),
    EVENT(look),
    EVENT(save_or_restore),
    EVENT(save_or_restore),
};

/* ---- What it is then asked, beside a new solver --------------------------------------------- */

static bool check_both(staging *used, staging *fresh, int steps)
{
    const answer got = answer_of(used, advance(used, steps));
    const answer expected = answer_of(fresh, advance(fresh, steps));

    check_agree(&expected, &got, SLACK);
    return expected.status == SDG_OK;
}

/* K is frozen at the last iterate but one, which need not be the same for both; so beta = 0. */
static void check_same_operator(staging *used, staging *fresh)
{
    const datum *d = used->scenario->data;
    const size_t n = sdg_dimension(used->solver, SDG_SPACE_VELOCITY);

    if (d[BETA].value[0] > 0 || used->scenario->screens > 0)
        return;

    double *x = allocate(3 * n, sizeof *x), *got = x + n, *expected = got + n;
    for (size_t i = 0; i < n; i++)
        x[i] = noise();
    CHECK(sdg_apply(used->solver, SDG_K, x, got, NULL) == SDG_OK);
    CHECK(sdg_apply(fresh->solver, SDG_K, x, expected, NULL) == SDG_OK);
    CHECK_RANGE(difference(expected, got, n), 0, 1e-12);
    free(x);
}

static bool the_steady_flow(staging *used, staging *fresh)
{
    fresh->problem.start_time = sdg_get_statistics(used->solver).time;
    if (!CHECK(create_solver(fresh) == SDG_OK) || !check_both(used, fresh, 0))
        return false;
    check_same_operator(used, fresh);
    return true;
}

static bool steps_from_the_start(staging *used, staging *fresh)
{
    sdg_status status;

    FINISH(status, sdg_start(used->solver, NULL));
    return CHECK(status == SDG_OK) && CHECK(create_solver(fresh) == SDG_OK) &&
           check_both(used, fresh, 2);
}

static bool steps_from_its_state(staging *used, staging *fresh)
{
    double *state = state_of(used->solver);

    if (!state)
        return steps_from_the_start(used, fresh);

    const size_t length = sdg_state_length(used->solver);
    const bool solved = CHECK(create_solver(fresh) == SDG_OK) &&
                        CHECK(sdg_set_state(fresh->solver, state, length, NULL) == SDG_OK) &&
                        check_both(used, fresh, 2);
    free(state);
    return solved;
}

static bool (*question)(staging *used, staging *fresh);

/* The solver is made with pointwise data, so that it has room for any other form. */
static bool after_random_calls(scenario *s)
{
    const int failures = checks_failed, calls = 1 + pick(MOST_CALLS);
    history h = {.scenario = s, .g = stage(s, (view){.least_form = POINTWISE})};
    int past[MOST_CALLS];

    h.g->options.budget = pick(2) ? 0 : 1 + pick(9);
    h.g->options.monitor = count_down, h.g->options.monitor_context = &h;
    if (!CHECK(create_solver(h.g) == SDG_OK)) {
        strike(h.g);
        return false;
    }
    for (int i = 0; i < calls; i++)
        events[past[i] = pick(COUNT(events))].happen(&h);

    staging *fresh = stage(s, (view){0});
    const bool solved = question(h.g, fresh);
    for (int i = 0; i < calls && checks_failed > failures; i++)
        printf("    after %s\n", events[past[i]].name);
    strike(fresh), strike(h.g), free(h.state);
    return solved;
}

static void a_used_solver_finds_the_same_steady_flow(void)
{
    question = the_steady_flow, check_scenarios(after_random_calls);
}

static void a_used_solver_starts_afresh(void)
{
    question = steps_from_the_start, check_scenarios(after_random_calls);
}

static void a_used_solver_goes_on_from_its_state_alone(void)
{
    question = steps_from_its_state, check_scenarios(after_random_calls);
}

int main(int argc, char **argv)
{
    choose_scenarios(argc, argv);
    RUN(a_used_solver_finds_the_same_steady_flow);
    RUN(a_used_solver_starts_afresh);
    RUN(a_used_solver_goes_on_from_its_state_alone);
    return check_status();
}
