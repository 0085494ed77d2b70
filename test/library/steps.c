/* Steps of the solver's choosing, and first guesses. */
#include "../support/trial.h"

/* Darcy flow between two pressures: rho u' + u = the pressure on the left, in each layer. */
static const posing layers = {.eps = "0", .alpha = "1", .left = PRESSURE, .right = PRESSURE};

typedef double (*history)(double t);

static double fast_and_slow(double t)
{
    return 1 - (exp(-t) + exp(-1000 * t)) / 2;
}

static double late_start(double t)
{
    return t > 0.7 ? 1 - exp(0.7 - t) : 0;
}

static double now(const trial *t)
{
    return sdg_get_statistics(t->solver).time;
}

/* The greatest error in the flux at any step to t = 3. The steps are equal if accuracy is 0. */
static double greatest_error(trial *t, history flux, double accuracy, int steps)
{
    sdg_status status = create(t);
    double error = 0;

    for (int i = 1; status == SDG_OK && now(t) < 3; i++) {
        do
            status = accuracy > 0 ? sdg_step_towards(t->solver, 3, accuracy, &t->error)
                                  : sdg_step(t->solver, 3.0 * i / steps, &t->error);
        while (status == SDG_BUSY);
        error = fmax(error, fabs(along(t, SDG_RIGHT).flux - flux(now(t))));
    }
    WORKS(t, status);
    CHECK(now(t) == 3);
    return error;
}

static int steps_taken(const trial *t)
{
    return sdg_get_statistics(t->solver).steps;
}

static void two_time_scales_take_a_tenth_of_the_equal_steps(void)
{
    trial *t =
        POSE(member(SQUARES, 2), .like = &layers, .rho = "y < 0.5 ? 1 : 1e-3", .pressure = "1 - x");
    const double chosen = greatest_error(t, fast_and_slow, 1e-2, 0);

    BELOW(t, chosen, 1e-2);
    CHECK(greatest_error(t, fast_and_slow, 0, 10 * steps_taken(t)) > chosen);
    end(t);
}

/* A hundredth of the error takes ten times the steps of BDF2. */
static void the_error_follows_the_accuracy(void)
{
    trial *t =
        POSE(member(SQUARES, 2), .like = &layers, .rho = "y < 0.5 ? 1 : 1e-3", .pressure = "1 - x");

    BELOW(t, greatest_error(t, fast_and_slow, 1e-2, 0), 1e-2);
    const int few = steps_taken(t);
    CHECK_RANGE(greatest_error(t, fast_and_slow, 1e-4, 0), 1e-6, 1e-4);
    BELOW(t, steps_taken(t), 12 * few);
    t->options.scheme = SDG_EULER;
    CHECK_RANGE(greatest_error(t, fast_and_slow, 1e-2, 0), 1e-4, 1e-2);
    end(t);
}

static void a_jump_in_the_data_is_closed_in_on(void)
{
    trial *t = POSE(member(SQUARES, 2), .like = &layers, .pressure = "(t > 0.7) * (1 - x)");

    BELOW(t, greatest_error(t, late_start, 1e-3, 0), 1e-3);
    const int steps = steps_taken(t);
    BELOW(t, steps, 200);
    t->options.budget = 2;
    BELOW(t, greatest_error(t, late_start, 1e-3, 0), 1e-3);
    CHECK(steps_taken(t) == steps);
    end(t);
}

static double sudden_flux(double t)
{
    return t > 0.7 ? 2 : 1;
}

static void a_jump_in_the_velocity_is_passed(void)
{
    trial *t = POSE(member(SQUARES, 2), .like = &layers, .left = VELOCITY,
                    .velocity = "t > 0.7 ? 2 : 1, 0");

    BELOW(t, greatest_error(t, sudden_flux, 1e-3, 0), 1e-12);
    BELOW(t, steps_taken(t), 200);
    CHECK_NEAR(along(t, SDG_LEFT).mean_pressure, 2, 1e-6);
    end(t);
}

static void bad_requests_for_a_step_are_refused(void)
{
    trial *t = POSE(member(SQUARES, 2), .like = &layers, .pressure = "1 - x");

    WORKS(t, create(t));
    CHECK(sdg_step_towards(NULL, 1, 0.1, NULL) == SDG_BAD_INPUT);
    CHECK(sdg_step_towards(t->solver, 0, 0.1, NULL) == SDG_BAD_INPUT);
    CHECK(sdg_step_towards(t->solver, NAN, 0.1, NULL) == SDG_BAD_INPUT);
    CHECK(sdg_step_towards(t->solver, 1, 0, NULL) == SDG_BAD_INPUT);
    CHECK(sdg_step_towards(t->solver, 1, NAN, &t->error) == SDG_BAD_INPUT);
    CHECK_SAYS(t->error.message, "between 0 and 1");
    t->options.scheme = SDG_STEADY;
    WORKS(t, create(t));
    CHECK(sdg_step_towards(t->solver, 1, 0.1, NULL) == SDG_BAD_INPUT);
    end(t);
}

/* ---- First guesses -------------------------------------------------------------------------- */

/* A polynomial of the solver's degree is its own solution, so it leaves nothing to do. */
static void an_exact_guess_takes_no_iteration(void)
{
    for (int k = 1; k <= 4; k++) {
        trial *t = POSE(member(VORONOI, 3), .alpha = "2", .left = VELOCITY, .right = VELOCITY,
                        .bottom = VELOCITY, .top = VELOCITY,
                        .exact_psi = text("(0.3 + x - 2 * y)^%d + x^2", k + 1));
        t->options.degree = k;
        WORKS(t, create(t));
        WORKS(t, sdg_guess(t->solver, &t->exact.velocity, &t->error));
        WORKS(t, sdg_solve(t->solver, &t->error));
        BELOW(t, sdg_get_statistics(t->solver).linear_iterations, 0);
        BELOW(t, errors(t).u, 1e-10);
        end(t);
    }
}

static void a_wrong_guess_does_not_change_the_solution(void)
{
    trial *t = POSE(member(VORONOI, 3), .alpha = "1", .beta = "3", .force = "y, -x * x",
                    .left = PRESSURE, .top = SLIP);
    const sdg_field wrong = field_of(t, "5 * x, exp(3 * y)"),
                    broken = field_of(t, "sqrt(-1 - x), 0");

    t->options.tolerance = 1e-11;
    WORKS(t, solve(t));
    sdg_values *right = snapshot(t, WANT_UPL);
    WORKS(t, sdg_guess(t->solver, &wrong, &t->error));
    WORKS(t, sdg_solve(t->solver, &t->error));
    check_same(t, right, 1e-8);
    CHECK(sdg_guess(t->solver, NULL, NULL) == SDG_BAD_INPUT);
    CHECK(sdg_guess(t->solver, &broken, NULL) == SDG_BAD_INPUT);
    WORKS(t, sdg_solve(t->solver, &t->error));
    check_same(t, right, 1e-8);
    free(right);
    end(t);
}

int main(void)
{
    RUN(two_time_scales_take_a_tenth_of_the_equal_steps);
    RUN(the_error_follows_the_accuracy);
    RUN(a_jump_in_the_data_is_closed_in_on);
    RUN(a_jump_in_the_velocity_is_passed);
    RUN(bad_requests_for_a_step_are_refused);
    RUN(an_exact_guess_takes_no_iteration);
    RUN(a_wrong_guess_does_not_change_the_solution);
    return check_status();
}
