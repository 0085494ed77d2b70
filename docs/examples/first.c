/* Flow through a porous channel between two walls, driven by a drop in pressure. */
#include <sdg.h>
#include <stdio.h>

int main(void)
{
    static SDG_POOL(4 << 20) pool;
    static sdg_real xy[SDG_GRID_REALS(16, 16)];
    static int corners[SDG_GRID_INTS(16, 16)];
    const sdg_boundary ends[] = {[SDG_LEFT] = {.condition = SDG_PRESSURE, .data.value = {100}},
                                 [SDG_RIGHT] = {.condition = SDG_PRESSURE}};
    const sdg_options options = sdg_default_options();
    sdg_problem problem = sdg_default_problem();
    sdg_solver *solver;
    sdg_boundary_result outlet;
    sdg_error error;

    problem.mesh = sdg_grid(16, 16, 1, 1, xy, corners);
    problem.alpha.value[0] = 100;
    problem.boundary = ends, problem.boundaries = 2;
    if (sdg_create(&solver, &problem, &options, &pool, sizeof pool, &error) ||
        sdg_solve(solver, &error) || sdg_measure_boundary(solver, SDG_RIGHT, &outlet, &error)) {
        (void)fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    printf("flux %.3f\n", outlet.flux); /* 1 - tanh(5) / 5 = 0.800 */
}
