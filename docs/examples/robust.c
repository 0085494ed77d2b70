/* Lesson 7: a gradient added to the force goes into the pressure, and leaves u alone. */
#include "lesson.h"

/* f = (0, x) + lambda grad(x^3 y^2) */
static void force(void *context, const sdg_points *at, sdg_real *f)
{
    const sdg_real lambda = *(const sdg_real *)context;

    for (int i = 0; i < at->count; i++) {
        const sdg_real x = at->x[i], y = at->y[i];
        f[i] = lambda * 3 * x * x * y * y;
        f[at->count + i] = x + lambda * 2 * x * x * x * y;
    }
}

static sdg_values flow_at_a_point(sdg_real lambda)
{
    const sdg_options options = sdg_default_options();
    sdg_problem problem = sdg_default_problem();
    sdg_values v;

    problem.mesh = three_cells();
    problem.force.function = force, problem.force.context = &lambda;

    sdg_solver *solver = create(&problem, &options);
    must(sdg_solve(solver, &error));
    must(sdg_sample(solver, 0.4, 0.5, &v, &error));
    printf("lambda %-7g u = (%.6f, %.6f)   p = %.4g\n", lambda, v.u[0], v.u[1], v.p);
    return v;
}

int main(void)
{
    const sdg_values plain = flow_at_a_point(0);

    for (int power = 0; power <= 6; power += 3) {
        const sdg_values v = flow_at_a_point(pow(10, power));
        expect(hypot(v.u[0] - plain.u[0], v.u[1] - plain.u[1]) < 1e-6 * hypot(v.u[0], v.u[1]),
               "u is unchanged");
    }
}
