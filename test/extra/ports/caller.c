/* A program outside the project, in the part of C that is also C++. Flow in a unit channel under a
 * unit pressure drop has the speed y (1 - y) / 2, which degree 2 holds exactly. */
#include <sdg.h>

#include <stdio.h>
#include <string.h>

static sdg_real reals[SDG_GRID_REALS(2, 2)];
static int ints[SDG_GRID_INTS(2, 2)];
static unsigned char pool[1 << 20];

int main(void)
{
    sdg_problem problem = sdg_default_problem();
    sdg_options options = sdg_default_options();
    sdg_boundary end[2];
    sdg_solver *solver = NULL;
    sdg_values middle;
    sdg_error error;

    memset(end, 0, sizeof end);
    end[SDG_LEFT].condition = end[SDG_RIGHT].condition = SDG_PRESSURE;
    end[SDG_LEFT].data.value[0] = 1;
    problem.mesh = sdg_grid(2, 2, 1, 1, reals, ints);
    problem.boundaries = 2, problem.boundary = end;
    options.degree = 2;
    if (sdg_create(&solver, &problem, &options, pool, sizeof pool, &error) != SDG_OK ||
        sdg_solve(solver, &error) != SDG_OK ||
        sdg_sample(solver, 0.25F, 0.5F, &middle, &error) != SDG_OK) {
        puts(error.message);
        return 1;
    }
    printf("%.4f\n", (double)middle.u[0]);
    return 0;
}
