/* Darcy flow along two layers, started from rest by a unit drop in pressure. In each layer
 * U' + alpha U = 1, and so U = (1 - exp(-alpha t)) / alpha. */
#include "lesson.h"

/* A region is a function of the cell's number. */
static void by_cell(void *context, const sdg_points *at, sdg_real *value)
{
    const sdg_real *table = context;

    for (int i = 0; i < at->count; i++)
        value[i] = table[at->cell[i]];
}

static sdg_problem two_layers(void)
{
    static const sdg_real xy[] = {0, 0, 1, 0, 0, 1, 1, 1, 0, 2, 1, 2};
    static const int start[] = {0, 4, 8}, vertex[] = {0, 1, 3, 2, 2, 3, 5, 4};
    static const int tag[] = {-1, 1, -1, 0, -1, 1, -1, 0}; /* 0 on the left, 1 on the right */
    static const sdg_boundary ends[] = {{.condition = SDG_PRESSURE, .data.value = {1}},
                                        {.condition = SDG_PRESSURE}};
    static sdg_real alpha[] = {1, 4};
    sdg_problem problem = sdg_default_problem();

    problem.mesh = (sdg_mesh){
        .vertices = 6, .cells = 2, .xy = xy, .start = start, .vertex = vertex, .tag = tag};
    problem.boundary = ends, problem.boundaries = 2;
    problem.epsilon.value[0] = 0;
    problem.alpha = (sdg_field){.function = by_cell, .context = alpha, .cellwise = 1, .steady = 1};
    return problem;
}

static void march(sdg_solver *solver)
{
    for (int n = 1; n <= 200; n++) {
        const sdg_real t = n / 200.0;
        sdg_values lower, upper;

        must(sdg_step(solver, t, &error));
        if (n % 50 != 0)
            continue;
        must(sdg_sample(solver, 0.5, 0.5, &lower, &error));
        must(sdg_sample(solver, 0.5, 1.5, &upper, &error));
        printf("t = %.2f: U = %.4f and %.4f\n", t, lower.u[0], upper.u[0]);
        expect(fabs(lower.u[0] - (1 - exp(-t))) < 1e-4 &&
                   fabs(upper.u[0] - (1 - exp(-4 * t)) / 4) < 1e-4,
               "both layers follow the closed form");
    }
}

int main(void)
{
    const sdg_problem problem = two_layers();
    const sdg_options options = sdg_default_options();

    march(create(&problem, &options));
}
