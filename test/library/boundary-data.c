/* Boundary data that are finer than the mesh carry their true flux, and a real mismatch is refused. */
#include "../support/trial.h"

enum { POSITIONS = 12 };

static double anywhere(double low, double high)
{
    return low + (high - low) * (1 + noise()) / 2;
}

static trial *with_inflow(int i, side_kind right, const char *velocity)
{
    trial *t = POSE(member(i % 2 ? SQUARES : VORONOI, 1 + i % 5), .left = VELOCITY, .right = right,
                    .velocity = velocity);

    t->options.degree = i % 4;
    return t;
}

static void check_outflow(trial *t, double flux)
{
    if (WORKS(t, solve(t)))
        about(t, CHECK_NEAR(along(t, SDG_RIGHT).flux / flux, 1, 1e-6));
    end(t);
}

static void a_step_carries_its_flux(void)
{
    for (int i = 0; i < POSITIONS; i++) {
        const double at = i < 2 ? 0.5 : i < 4 ? 1e-3 : anywhere(0, 1);
        check_outflow(with_inflow(i, PRESSURE, text("y < %.17g, 0", at)), at);
    }
}

static void a_slot_carries_its_flux_down_to_a_thousandth_of_the_side(void)
{
    for (int i = 0; i < 10 * POSITIONS; i++) {
        const double width = i % 3 ? 1e-3 : pow(10, anywhere(-3, -1)), at = anywhere(0, 1 - width);
        const char *slot = text("(%.17g < y < %.17g)", at, at + width);

        check_outflow(with_inflow(i, PRESSURE, text("%s, 0", slot)), width);
        check_outflow(with_inflow(i, PRESSURE, text("1e-3 - 2 * %s, 0", slot)), 1e-3 - 2 * width);
    }
}

/* A slot on the left feeds a parabola on the right, which takes out `share` of what enters. */
static trial *slot_and_parabola(int i, double share)
{
    const double at = anywhere(0, 0.99);

    return with_inflow(
        i, VELOCITY,
        text("x < 0.5 ? 100 * (%.17g < y < %.17g) : %.17g*y*(1-y), 0", at, at + 0.01, 6 * share));
}

static void check_refused(trial *t)
{
    about(t, CHECK(solve(t) == SDG_BAD_INPUT) && CHECK_SAYS(t->error.message, "net flux"));
    end(t);
}

static void a_mismatch_of_one_in_ten_thousand_is_refused(void)
{
    for (int i = 0; i < POSITIONS; i++) {
        check_outflow(slot_and_parabola(i, 1), 1);
        check_refused(slot_and_parabola(i, 1 + 1e-4));
        check_refused(slot_and_parabola(i, 1 - 1e-4));
    }
}

/* The source and a well bring in 1 each. */
static trial *sources_and_outflow(int i, double share)
{
    static const char *const source[] = {"1", "4*x*y", "pi^2/4 * sin(pi*x) * sin(pi*y)"};
    static const sdg_well well = {{0.3, 0.7}, {.value = {1}}};
    trial *t = POSE(member(i % 2 ? SQUARES : VORONOI, 4), .source = source[i % 3],
                    .right = VELOCITY, .velocity = text("%.17g * (y < 0.4), 0", 5 * share));

    t->problem.wells = 1, t->problem.well = &well;
    t->options.degree = i % 4;
    return t;
}

static void so_is_such_a_mismatch_with_sources(void)
{
    for (int i = 0; i < POSITIONS; i++) {
        check_outflow(sources_and_outflow(i, 1), 2);
        check_refused(sources_and_outflow(i, 1 + 1e-4));
        check_refused(sources_and_outflow(i, 1 - 1e-4));
    }
}

int main(void)
{
    RUN(a_step_carries_its_flux);
    RUN(a_slot_carries_its_flux_down_to_a_thousandth_of_the_side);
    RUN(a_mismatch_of_one_in_ten_thousand_is_refused);
    RUN(so_is_such_a_mismatch_with_sources);
    return check_status();
}
