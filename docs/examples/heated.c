/* A porous square between a hot wall and a cold one, at a Darcy-Rayleigh number of 100. */
#include <sdg.h>
#include <stdio.h>

static void buoyancy(void *context, const sdg_points *at, const sdg_real *T, sdg_real *force)
{
    (void)context;
    for (int i = 0; i < at->count; i++) {
        force[i] = 0;
        force[at->count + i] = 100 * T[i];
    }
}

static sdg_status heat_through(sdg_solver *solver, sdg_real *heat, sdg_error *error)
{
    static sdg_real pool[1 << 20];
    static const sdg_scalar_boundary walls[] = {
        [SDG_LEFT] = {.condition = SDG_GIVEN_VALUE, .data.value = {1}},
        [SDG_RIGHT] = {.condition = SDG_GIVEN_VALUE}};
    sdg_scalar T = sdg_default_scalar();
    const sdg_transport_problem problem = {.scalars = 1, .scalar = &T, .buoyancy = buoyancy};
    sdg_transport *transport;
    sdg_scalar_boundary_result cold = {0, 0};

    T.diffusivity.value[0] = 1;
    T.boundary = walls;

    sdg_status status =
        sdg_transport_create(&transport, solver, &problem, pool, sizeof pool, error);
    if (status == SDG_OK)
        status = sdg_transport_solve(transport, error);
    if (status == SDG_OK)
        status = sdg_transport_measure_boundary(transport, 0, SDG_RIGHT, &cold, error);
    *heat = cold.flux;
    return status;
}

int main(void)
{
    static sdg_real pool[1 << 19], xy[SDG_GRID_REALS(8, 8)];
    static int corners[SDG_GRID_INTS(8, 8)];
    const sdg_boundary sides[2] = {{.condition = SDG_VELOCITY}, {.condition = SDG_VELOCITY}};
    sdg_options options = sdg_default_options();
    sdg_problem problem = sdg_default_problem();
    sdg_solver *solver;
    sdg_real nusselt;
    sdg_error error;

    problem.mesh = sdg_grid(8, 8, 1, 1, xy, corners);
    problem.epsilon.value[0] = 1e-3, problem.alpha.value[0] = 1;
    problem.boundary = sides, problem.boundaries = 2;
    options.degree = 2;
    if (sdg_create(&solver, &problem, &options, pool, sizeof pool, &error) ||
        heat_through(solver, &nusselt, &error)) {
        (void)fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    printf("Nu = %.2f\n", nusselt); /* 2.4241 on a fine mesh */
}
