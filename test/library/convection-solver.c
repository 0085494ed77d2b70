/* Convection together with everything else that the solver does. */
#include "../support/domains.h"

static const posing cavity = {
    .convection = "1", .eps = "1e-2", .top = VELOCITY, .velocity = "1, 0"};

/* Steady and in time. The default is a whole factor. */
static void each_way_gives_the_same_flow_in_every_domain(void)
{
    static const way others[] = {{.preconditioner = SDG_POINTS}, {.method = SDG_SADDLE}};

    for (int i = 0; i < 2 * COUNT(domains); i++) {
        trial *t = pose_domain(i / 2, 1);

        t->problem.convection.value[0] = 1, t->options.tolerance = 1e-11;
        WORKS(t, i % 2 ? march(t, 0.1, 2) : solve(t));

        sdg_values *expected = snapshot(t, WANT_UPL);
        for (int j = 0; j < COUNT(others); j++) {
            choose_way(&t->options, others[j]);
            if (WORKS(t, i % 2 ? march(t, 0.1, 2) : solve(t)))
                check_same(t, expected, 1e-6);
        }
        free(expected), end(t);
    }
}

/* Water through a foam and a screen, in SI units. The plug flow has no inertia, though c jumps. */
static void a_plug_flow_loses_the_same_pressure(void)
{
    for (int i = 0; i < 2 * COUNT(each_preconditioner); i++) {
        static const int edge[] = {1, 17};
        const sdg_screen screen = {COUNT(edge), edge, {.value = {300}}, {.value = {2e4}}};
        trial *t = POSE(from_tool(SQUARES, 4, 2), .convection = "x > 0.5 ? 1000 / 0.16 : 1000",
                        .eps = i % 2 ? "1e-3 * (x < 0.5)" : "1e-3", .alpha = "1e5 * (x > 0.5)",
                        .beta = "1e6 * (x > 0.5)", .left = VELOCITY, .velocity = "0.01, 0",
                        .right = PRESSURE, .pressure = "101325", .bottom = SLIP, .top = SLIP);

        t->problem.screens = 1, t->problem.screen = &screen;
        choose_way(&t->options, each_preconditioner[i / 2]);
        WORKS(t, solve(t));
        about(t, CHECK_NEAR(along(t, SDG_LEFT).mean_pressure - 101325, 500 + 50 + 3 + 2, 1e-3));
        end(t);
    }
}

static int cancels_at(void *iteration, const sdg_statistics *now)
{
    return now->linear_iterations == *(const long *)iteration;
}

static void a_budget_or_a_cancelled_call_changes_nothing(void)
{
    trial *t = POSE(member(SQUARES, 4), .like = &cavity);
    long fatal = 5;
    int calls = 1;

    WORKS(t, solve(t));

    sdg_values *expected = snapshot(t, WANT_UPL);
    t->options.budget = 3;
    for (sdg_status status = solve(t); status == SDG_BUSY; calls++)
        status = sdg_solve(t->solver, &t->error);
    CHECK(calls > 10);
    check_same(t, expected, 0);

    t->options.budget = 0, t->options.monitor = cancels_at, t->options.monitor_context = &fatal;
    CHECK(solve(t) == SDG_CANCELLED);
    WORKS(t, sdg_solve(t->solver, &t->error));
    check_same(t, expected, 1e-6);
    free(expected), end(t);
}

static void a_checkpoint_goes_on_as_the_run_would_have(void)
{
    trial *t = POSE(member(SQUARES, 3), .like = &cavity, .left = PRESSURE, .right = PRESSURE);

    t->options.tolerance = 1e-10;
    WORKS(t, march(t, 1, 2));

    const size_t length = sdg_state_length(t->solver);
    double *state = allocate(length, sizeof *state);
    WORKS(t, sdg_get_state(t->solver, state, &t->error));
    WORKS(t, sdg_step(t->solver, 1.5, &t->error));

    sdg_values *expected = snapshot(t, WANT_UPL);
    WORKS(t, create(t));
    WORKS(t, sdg_set_state(t->solver, state, length, &t->error));
    WORKS(t, sdg_step(t->solver, 1.5, &t->error));
    check_same(t, expected, 1e-7);
    free(state), free(expected), end(t);
}

static void an_update_may_change_convection_but_not_bring_it_in(void)
{
    static const double factor[] = {0, 3, 1};
    trial *t = POSE(member(SQUARES, 4), .like = &cavity);
    trial *fresh = POSE(member(SQUARES, 4), .like = &cavity);

    WORKS(t, solve(t));
    for (int i = 0; i < COUNT(factor); i++) {
        t->problem.convection.value[0] = fresh->problem.convection.value[0] = factor[i];
        WORKS(fresh, solve(fresh));
        WORKS(t, sdg_update(t->solver, &t->problem, &t->error));
        WORKS(t, sdg_solve(t->solver, &t->error));

        sdg_values *expected = snapshot(fresh, WANT_UPL);
        check_same(t, expected, 1e-6);
        free(expected);
    }
    fresh->problem.convection.value[0] = 0;
    WORKS(fresh, create(fresh));
    fresh->problem.convection.value[0] = 1;
    CHECK(sdg_update(fresh->solver, &fresh->problem, &fresh->error) == SDG_BAD_INPUT);
    CHECK(fresh->error.subject == SDG_ABOUT_CONVECTION);
    end(t), end(fresh);
}

/* At the solution f - K u is a gradient, which Z^T removes. */
static void the_solution_solves_its_own_linearisation(void)
{
    trial *t = POSE(member(SQUARES, 3), .like = &cavity, .beta = "1", .left = VELOCITY,
                    .right = PRESSURE, .velocity = "y, 0");

    t->options.tolerance = 1e-11;
    WORKS(t, solve(t));

    const size_t n = sdg_dimension(t->solver, SDG_SPACE_VELOCITY);
    double *f = allocate(3 * n, sizeof *f), *u = f + n, *Ku = u + n, worst = 0;
    WORKS(t, sdg_linearise(t->solver, f, NULL, &t->error));
    WORKS(t, sdg_get_velocity(t->solver, u, &t->error));
    WORKS(t, sdg_apply(t->solver, SDG_K, u, Ku, &t->error));
    for (size_t i = 0; i < n; i++)
        f[i] -= Ku[i];
    WORKS(t, sdg_apply(t->solver, SDG_Z_TRANSPOSED, f, u, &t->error));
    for (size_t i = 0; i < sdg_dimension(t->solver, SDG_SPACE_STREAM); i++)
        worst = fmax(worst, fabs(u[i]));
    BELOW(t, worst, 1e-9);
    free(f), end(t);
}

static void a_permeability_ignores_convection(void)
{
    double K[2][4] = {{0}}, fraction = 0;

    for (int i = 0; i < 2; i++) {
        trial *t = POSE(drawn("###/#.#/###/", 1), .convection = i ? "1e4" : "0", .left = PERIODIC,
                        .bottom = PERIODIC);
        WORKS(t, create(t));
        WORKS(t, sdg_permeability(t->solver, K[i], &fraction, &t->error));
        end(t);
    }
    CHECK_NEAR(K[1][0] / K[0][0], 1, 1e-8);
}

static void wells_deliver_their_rates(void)
{
    static const sdg_well wells[] = {{{0.3, 0.4}, {.value = {1}}},
                                     {{0.75, 0.5}, {.value = {-0.5}}}};

    for (int i = 0; i < 6; i++) {
        trial *t = POSE(member(SQUARES, 8), .convection = "1", .eps = i % 2 ? "0" : "0.05",
                        .alpha = i % 2 ? "1000" : "0", .right = PRESSURE);
        t->problem.wells = COUNT(wells), t->problem.well = wells, t->options.degree = i / 2;
        WORKS(t, solve(t));
        about(t, CHECK_NEAR(along(t, SDG_RIGHT).flux, 0.5, 1e-12));
        end(t);
    }
}

/* Behind a block that fills 60% of a duct, at Re = 200, the eddy grows until it passes the outlet. */
static void a_steady_state_that_time_reaches_is_found(void)
{
    shape m = drawn("########/########/##.#####/##.#####/##.#####/", 2);

    for (double *p = m.xy; p < m.xy + 2 * m.corners; p += 2)
        p[0] *= 4;

    trial *t = POSE(m, .convection = "1", .eps = "1/200", .left = VELOCITY, .velocity = "1, 0",
                    .right = PRESSURE);
    WORKS(t, solve(t));

    sdg_values *steady = snapshot(t, WANT_UPL);
    WORKS(t, sdg_step(t->solver, 1, &t->error));
    check_same(t, steady, 1e-6);
    free(steady), end(t);
}

/* A diffuser with slip walls regains more pressure than it loses, so a flow that is pushed through
 * it speeds up for ever. */
static void a_flow_with_no_steady_state_fails_promptly(void)
{
    shape m = member(SQUARES, 3);

    for (double *p = m.xy; p < m.xy + 2 * m.corners; p += 2)
        p[1] *= (1 + p[0]) / 2;

    trial *t = POSE(m, .convection = "1", .eps = "0", .alpha = "1e-2", .left = PRESSURE,
                    .right = PRESSURE, .pressure = "1 - x");
    about(t, CHECK(solve(t) == SDG_NOT_CONVERGED));
    CHECK_SAYS(t->error.message, "no steady state");
    CHECK(t->error.subject == SDG_ABOUT_CONVECTION);
    BELOW(t, sdg_get_statistics(t->solver).nonlinear_iterations, 150);
    end(t);
}

int main(void)
{
    RUN(each_way_gives_the_same_flow_in_every_domain);
    RUN(a_plug_flow_loses_the_same_pressure);
    RUN(a_budget_or_a_cancelled_call_changes_nothing);
    RUN(a_checkpoint_goes_on_as_the_run_would_have);
    RUN(an_update_may_change_convection_but_not_bring_it_in);
    RUN(the_solution_solves_its_own_linearisation);
    RUN(a_permeability_ignores_convection);
    RUN(wells_deliver_their_rates);
    RUN(a_steady_state_that_time_reaches_is_found);
    RUN(a_flow_with_no_steady_state_fails_promptly);
    return check_status();
}
