/* Driving a solver: budgets, cancelling, updates and saved states. */
#include "../support/domains.h"

static const posing pulsing = {.like = &stirred,
                               .eps = "0.1",
                               .left = VELOCITY,
                               .right = PRESSURE,
                               .bottom = SLIP,
                               .velocity = "y*(1+sin(9*t)), t",
                               .source = "t*x"};

static trial *pulsed(way w)
{
    trial *t = POSE(drawn("###/#.#/###/", 1), .like = &pulsing);

    choose_way(&t->options, w);
    t->options.tolerance = 1e-11;
    return t;
}

static sdg_status go_on(trial *t, int from, int to)
{
    sdg_status status = SDG_OK;

    for (int i = from + 1; i <= to && status == SDG_OK; i++)
        status = sdg_step(t->solver, 0.01 * i * (i + 3), &t->error);
    return status;
}

/* Four uneven steps, with nothing in their way. */
static sdg_values *undisturbed(trial *t)
{
    WORKS(t, create(t)), WORKS(t, go_on(t, 0, 4));
    return snapshot(t, WANT_UPL);
}

typedef struct {
    long calls, stop_at;
} watch;

static int count_and_stop(void *context, const sdg_statistics *now)
{
    watch *w = context;

    CHECK(now->linear_iterations == ++w->calls && now->residual >= 0);
    return w->calls == w->stop_at;
}

/* Two solvers take turns, one of them in small pieces, and neither is any the wiser. */
static void a_budget_bounds_each_call_and_changes_nothing(void)
{
    for (int w = 0; w < COUNT(every_way); w++) {
        trial *t = pulsed(every_way[w]), *other = pulsed(every_way[w]);
        watch seen = {0, 0};
        t->options.budget = 1 + w * w % 7;
        t->options.monitor = count_and_stop, t->options.monitor_context = &seen;
        WORKS(t, create(t)), WORKS(other, create(other));
        for (int i = 0; i < 4; i++) {
            sdg_status status = SDG_BUSY;
            for (int call = 0; status == SDG_BUSY && call < 100000; call++) {
                const long before = seen.calls;
                status = i < 3 ? go_on(t, i, i + 1) : sdg_solve(t->solver, &t->error);
                BELOW(t, seen.calls - before, t->options.budget);
                if (call == 1)
                    WORKS(other, i < 3 ? go_on(other, i, i + 1) : sdg_solve(other->solver, NULL));
            }
            WORKS(t, status);

            sdg_values *expected = snapshot(other, WANT_UPL);
            check_same(t, expected, 0);
            free(expected);
        }
        end(t), end(other);
    }
}

static void a_cancelled_step_can_be_taken_again(void)
{
    for (int w = 0; w < COUNT(each_choice); w++) {
        trial *t = pulsed(each_choice[w]);
        sdg_values *expected = undisturbed(t), v;
        watch seen = {0, 0};
        t->options.monitor = count_and_stop, t->options.monitor_context = &seen;
        WORKS(t, create(t));
        for (int i = 0; i < 4; i++) {
            sdg_values *was = i ? snapshot(t, SDG_WANT_U) : NULL;
            seen.stop_at = seen.calls + 1 + i % 2;
            CHECK(sdg_step(t->solver, 7, NULL) == SDG_CANCELLED);
            CHECK(sdg_get_statistics(t->solver).steps == i);
            if (was)
                BELOW(t, change(t, was, SDG_WANT_U, 0).u, 1e-9);
            WORKS(t, go_on(t, i, i + 1));
            free(was);
        }
        check_same(t, expected, 1e-7);
        for (int calls = 1; calls < 60; calls += 1 + calls / 3) {
            t->options.monitor = NULL, t->options.budget = 1;
            WORKS(t, create(t));
            for (int i = 0; i < 4; i++) {
                for (int call = 0; call < calls && i % 2 == 0; call++)
                    if (sdg_step(t->solver, 7, NULL) != SDG_BUSY)
                        calls = 60, i = 4;
                CHECK(i % 2 || calls == 60 || sdg_sample(t->solver, 0, 0, &v, NULL) != SDG_OK);
                sdg_cancel(t->solver);
                while (go_on(t, i, i + 1) == SDG_BUSY)
                    continue;
            }
            if (calls < 60)
                check_same(t, expected, 1e-7);
        }
        free(expected), end(t);
    }
}

static void a_failed_step_leaves_the_last_one(void)
{
    trial *t =
        POSE(member(HANGING, 2), .like = &pulsing, .alpha = "1-t", .force = "sqrt(0.5-t), x");
    sdg_values *expected = undisturbed(t);

    WORKS(t, create(t)), WORKS(t, go_on(t, 0, 2));
    CHECK(sdg_step(t->solver, 2, NULL) == SDG_BAD_INPUT);
    CHECK(sdg_step(t->solver, 0.7, NULL) == SDG_BAD_INPUT);
    CHECK(sdg_get_statistics(t->solver).steps == 2);
    WORKS(t, go_on(t, 2, 4)), check_same(t, expected, 1e-6);
    WORKS(t, sdg_start(t->solver, &t->error));
    CHECK(sdg_get_statistics(t->solver).steps == 0 && sdg_get_statistics(t->solver).time == 0);
    WORKS(t, go_on(t, 0, 4)), check_same(t, expected, 1e-6);
    free(expected), end(t);
}

static void a_saved_state_resumes_under_any_options(void)
{
    for (int w = 0; w < COUNT(every_way); w++) {
        trial *t = pulsed(every_way[w]);
        sdg_values *expected = undisturbed(t);
        const size_t n = sdg_state_length(t->solver);
        double *state = allocate(n, sizeof *state);
        WORKS(t, create(t)), WORKS(t, w % 3 ? go_on(t, 0, w % 3) : sdg_start(t->solver, NULL));
        WORKS(t, sdg_get_state(t->solver, state, &t->error));

        sdg_values *saved = snapshot(t, WANT_UPL);
        choose_way(&t->options, every_way[(5 * w + 3) % COUNT(every_way)]),
            t->options.extrapolation = 1 + w % 8;
        WORKS(t, create(t));
        CHECK(sdg_set_state(t->solver, state, n - 1, NULL) == SDG_BAD_INPUT);
        WORKS(t, sdg_set_state(t->solver, state, n, &t->error));
        check_same(t, saved, 1e-8);
        state[n / 2] = NAN;
        CHECK(sdg_set_state(t->solver, state, n, NULL) == SDG_BAD_INPUT);
        WORKS(t, go_on(t, w % 3, 4)), check_same(t, expected, 1e-7);
        CHECK(sdg_get_statistics(t->solver).steps == 4);
        free(state), free(saved), free(expected), end(t);
    }
}

/* Each problem in turn, on one solver, gives what a new solver gives. */
static void an_update_is_as_good_as_a_new_solver(void)
{
    static const posing inflow = {.like = &pulsing, .velocity = "y, 0"};
    static const posing problems[] = {
        {.like = &inflow, .eps = "1+x", .alpha = "1+y", .beta = "x", .rho = "1+x"},
        {.like = &inflow, .eps = "0", .alpha = "1e8", .beta = "0"},
        {.like = &inflow, .eps = "1", .alpha = "0", .beta = "0"},
        {.like = &inflow, .beta = "1e4", .velocity = "3, 0", .source = "0"},
        {.like = &inflow, .eps = "x<1/3", .pressure = "50"},
        {.like = &inflow, .force = "0, 0", .velocity = "0, 0", .pressure = "0", .source = "0"},
        {.like = &inflow, .eps = "0", .alpha = "0"},
        {.like = &inflow, .eps = "1e-6", .alpha = "1e6*(y>2/3)"}};

    for (int w = 0; w < COUNT(each_choice); w++) {
        trial *fresh[COUNT(problems)], *t = pulsed(each_choice[w]);
        for (int i = 0; i < COUNT(problems); i++) {
            fresh[i] = POSE(drawn("###/#.#/###/", 1), .like = &problems[i]);
            fresh[i]->options.tolerance = 1e-11, fresh[i]->problem.mesh = t->problem.mesh;
            t->problem = fresh[i]->problem;
            WORKS(t, i ? sdg_update(t->solver, &t->problem, &t->error) : create(t));
            if (WORKS(fresh[i], solve(fresh[i])) && WORKS(t, sdg_solve(t->solver, &t->error))) {
                sdg_values *expected = snapshot(fresh[i], WANT_UPL);
                if (!check_same(t, expected, 1e-6))
                    about(fresh[i], 0);
                free(expected);
            }
        }
        for (int i = 0; i < COUNT(problems); i++)
            end(fresh[i]);
        end(t);
    }
}

static void an_update_between_steps_is_a_switch_in_time(void)
{
    trial *t = POSE(member(VORONOI, 3), .like = &pulsing, .eps = "1+(t>0.15)",
                    .alpha = "1+99*(t>0.15)", .rho = "1+(t>0.15)");
    sdg_values *expected = undisturbed(t);
    sdg_problem *p = &t->problem;

    p->epsilon = p->alpha = p->rho = field_of(t, "1");
    WORKS(t, create(t)), WORKS(t, go_on(t, 0, 2));
    p->alpha = field_of(t, "x");
    CHECK(sdg_update(t->solver, p, &t->error) == SDG_BAD_INPUT);
    CHECK(t->error.subject == SDG_ABOUT_ALPHA);
    p->epsilon = p->rho = field_of(t, "2"), p->alpha = field_of(t, "100");
    t->side[SDG_TOP].condition = SDG_SLIP;
    CHECK(sdg_update(t->solver, p, NULL) == SDG_BAD_INPUT);
    t->side[SDG_TOP].condition = SDG_VELOCITY;
    WORKS(t, sdg_update(t->solver, p, &t->error));
    WORKS(t, go_on(t, 2, 4)), check_same(t, expected, 1e-6);
    free(expected), end(t);
}

int main(void)
{
    RUN(a_budget_bounds_each_call_and_changes_nothing);
    RUN(a_cancelled_step_can_be_taken_again);
    RUN(a_failed_step_leaves_the_last_one);
    RUN(a_saved_state_resumes_under_any_options);
    RUN(an_update_is_as_good_as_a_new_solver);
    RUN(an_update_between_steps_is_a_switch_in_time);
    return check_status();
}
