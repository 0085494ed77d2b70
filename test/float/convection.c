/* Convection in single precision. */
#define SDG_FLOAT
#include "../../sdg.h"
#include "../support/check.h"

enum { N = 12 };

static sdg_real reals[SDG_GRID_REALS(N, N)];
static int ints[SDG_GRID_INTS(N, N)];
static unsigned char pool[12 << 20];

/* The steady flow in a square of this side, or NULL. */
static sdg_solver *solved(float side, float eps, float c, const sdg_boundary sides[4])
{
    sdg_problem problem = sdg_default_problem();
    sdg_options options = sdg_default_options();
    sdg_solver *solver = NULL;

    problem.mesh = sdg_grid(N, N, side, side, reals, ints);
    problem.epsilon.value[0] = eps, problem.convection.value[0] = c;
    problem.boundaries = 4, problem.boundary = sides;
    options.degree = 2;
    CHECK(sdg_create(&solver, &problem, &options, pool, sizeof pool, NULL) == SDG_OK);
    return CHECK(sdg_solve(solver, NULL) == SDG_OK) ? solver : NULL;
}

static void the_cavity_at_re_100_has_its_eddy(void)
{
    const sdg_boundary sides[4] = {[SDG_TOP] = {.data = {.value = {1, 0}}}};
    sdg_stream_result psi = {0};

    CHECK(sdg_measure_stream(solved(1, 0.01F, 1, sides), &psi, NULL) == SDG_OK);
    CHECK_NEAR(psi.min / -0.103520, 1, 1e-3);
}

/* Water in a channel 1 cm wide, at Re = 100. */
static void two_pressures_drive_poiseuilles_flow_in_si_units(void)
{
    const sdg_boundary sides[4] = {{.condition = SDG_PRESSURE, .data = {.value = {0.012F}}},
                                   {.condition = SDG_PRESSURE}};
    sdg_flow_result flow = {0};

    CHECK(sdg_measure_flow(solved(0.01F, 1e-3F, 1000, sides), &flow, NULL) == SDG_OK);
    CHECK_NEAR(flow.mean_velocity[0] / 0.01, 1, 1e-3);
}

int main(void)
{
    RUN(the_cavity_at_re_100_has_its_eddy);
    RUN(two_pressures_drive_poiseuilles_flow_in_si_units);
    return check_status();
}
