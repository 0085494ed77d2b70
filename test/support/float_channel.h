/* A channel between two pressures, for the tests of the library in float. */
#ifndef TEST_FLOAT_CHANNEL_H
#define TEST_FLOAT_CHANNEL_H

#define SDG_FLOAT

#include "check.h"
#include "pool.h"

typedef struct {
    int along, across; /* square cells, in a channel of width 1 */
    float eps, alpha;
    float ambient; /* the outlet's pressure; the inlet's is 1 more */
    sdg_preconditioner preconditioner;
} channel;

typedef struct {
    double conductance;  /* the flux over the pressure's gradient */
    double mid_pressure; /* above the ambient one */
} outcome;

static inline outcome flow_through(channel c)
{
    const float length = (float)c.along / (float)c.across;
    const sdg_boundary ends[] = {
        [SDG_LEFT] = {.condition = SDG_PRESSURE, .data.value = {c.ambient + 1}},
        [SDG_RIGHT] = {.condition = SDG_PRESSURE, .data.value = {c.ambient}}};
    float *reals = malloc((size_t)SDG_GRID_REALS(c.along, c.across) * sizeof *reals);
    int *ints = malloc((size_t)SDG_GRID_INTS(c.along, c.across) * sizeof *ints);
    sdg_problem problem = sdg_default_problem();
    sdg_options options = sdg_default_options();
    sdg_boundary_result outlet = {.flux = NAN};
    sdg_values middle = {.p = NAN};
    sdg_solver *solver;
    sdg_error error;
    size_t bytes;

    problem.mesh = sdg_grid(c.along, c.across, length, 1, reals, ints);
    problem.boundaries = 2, problem.boundary = ends;
    problem.epsilon.value[0] = c.eps, problem.alpha.value[0] = c.alpha;
    options.scheme = SDG_STEADY, options.preconditioner = c.preconditioner;

    void *pool = new_pool(&problem, &options, &bytes);
    if (!CHECK(sdg_create(&solver, &problem, &options, pool, bytes, &error) == SDG_OK &&
               sdg_solve(solver, &error) == SDG_OK &&
               sdg_measure_boundary(solver, SDG_RIGHT, &outlet, &error) == SDG_OK &&
               sdg_sample(solver, length / 2, 0.5F, &middle, &error) == SDG_OK))
        printf("    %d by %d: %s\n", c.along, c.across, error.message);
    free(pool), free(ints), free(reals);
    return (outcome){outlet.flux * length, (double)middle.p - c.ambient};
}

/* Darcy's flux is 1 / alpha, and Poiseuille's 1 / (12 eps); the pressure in the middle is 1 / 2.
 * A float near 101325 has steps of 1 / 128. The pressure may lose half a step when it is stored,
 * and half a step when it is sampled. */
static inline void check_ambient_pressure(channel c)
{
    const outcome gauge = flow_through(c);

    CHECK_NEAR(gauge.conductance * (12 * c.eps + c.alpha), 1, 0.005);
    CHECK_NEAR(gauge.mid_pressure, 0.5, 1.0 / 128);
    for (int sign = -1; sign <= 1; sign += 2) {
        c.ambient = (float)sign * 101325;

        const outcome absolute = flow_through(c);
        CHECK_NEAR(absolute.conductance / gauge.conductance, 1, 1e-4);
        CHECK_NEAR(absolute.mid_pressure, 0.5, 1.0 / 128);
    }
}

/* Float reaches about 250 cells across, and holds u to 0.5%: see docs/porting.md. */
static inline void check_factor(int along, int across)
{
    const channel c = {.along = along, .across = across, .eps = 1, .preconditioner = SDG_FACTOR};

    CHECK_NEAR(12 * flow_through(c).conductance, 1, 0.005);
}

#endif
