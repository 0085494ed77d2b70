/* Lesson 10: Poiseuille flow, from the paper's saddle-point system and plain MINRES. */
#include "lesson.h"

enum { ROOM = 20000 };

/* y = (K u + b_h^* p, b_h u) for x = (u, uhat, p). */
static void apply(void *solver, const sdg_real *x, sdg_real *y)
{
    static sdg_real gradient[ROOM];
    const size_t u_end = sdg_dimension(solver, SDG_SPACE_U);
    const size_t p_start = sdg_dimension(solver, SDG_SPACE_VELOCITY);

    must(sdg_apply(solver, SDG_K, x, y, &error));
    must(sdg_apply(solver, SDG_SMALL_BH_STAR, x + p_start, gradient, &error));
    for (size_t i = 0; i < u_end; i++)
        y[i] += gradient[i];
    must(sdg_apply(solver, SDG_SMALL_BH, x, y + p_start, &error));
}

static void solve(int n)
{
    static sdg_real b[ROOM], x[ROOM], work[6 * ROOM];
    const sdg_boundary ends[] = {[SDG_LEFT] = {.condition = SDG_PRESSURE, .data.value = {2}},
                                 [SDG_RIGHT] = {.condition = SDG_PRESSURE}};
    sdg_problem problem = sdg_default_problem();
    sdg_options options = sdg_default_options();
    sdg_boundary_result outlet;

    problem.mesh = squares(n);
    problem.boundary = ends, problem.boundaries = 2;
    options.degree = 2;

    sdg_solver *solver = create(&problem, &options);
    const size_t p_start = dimension(solver, SDG_SPACE_VELOCITY, ROOM);
    sdg_krylov krylov = {.n = p_start + dimension(solver, SDG_SPACE_P, ROOM - p_start),
                         .apply = apply,
                         .context = solver,
                         .relative = 1e-8,
                         .limit = 100000,
                         .work = work};

    must(sdg_linearise(solver, b, b + p_start, &error)); /* b = (f, g) */
    expect(sdg_minres(&krylov, b, x) == SDG_OK, "MINRES converges");
    must(sdg_set_velocity(solver, x, &error));
    must(sdg_measure_boundary(solver, SDG_RIGHT, &outlet, &error));
    printf("%d x %d: %4zu unknowns, %4d iterations, flux %.6f\n", n, n, krylov.n, krylov.iterations,
           outlet.flux);
    expect(fabs(outlet.flux - 1.0 / 6) < 1e-6, "the flux is that of u = (y (1 - y), 0)");
}

int main(void)
{
    for (int n = 1; n <= 3; n++)
        solve(n);
}
