/* Lesson 12: with eps = 0 the fluid slips along walls, and a channel has U + beta U^2 = 1. */
#include "lesson.h"

/* Solves from rest, and prints the number of nonlinear steps. */
static void count(sdg_real beta, sdg_real U, sdg_nonlinear nonlinear, int line_search)
{
    const sdg_boundary ends[] = {[SDG_LEFT] = {.condition = SDG_PRESSURE, .data.value = {1}},
                                 [SDG_RIGHT] = {.condition = SDG_PRESSURE}};
    sdg_problem problem = sdg_default_problem();
    sdg_options options = sdg_default_options();
    sdg_boundary_result outlet;

    problem.mesh = squares(2);
    problem.boundary = ends, problem.boundaries = 2;
    problem.epsilon.value[0] = 0;
    problem.alpha.value[0] = 1;
    problem.beta.value[0] = beta;
    options.nonlinear = nonlinear;
    options.line_search = line_search;
    options.preconditioner = SDG_FACTOR;
    options.max_nonlinear = 5000;

    sdg_solver *solver = create(&problem, &options);
    must(sdg_solve(solver, &error));
    must(sdg_measure_boundary(solver, SDG_RIGHT, &outlet, &error));
    expect(fabs(outlet.flux - U) < 1e-6 * U, "the flux is the root of the quadratic");
    printf("%10ld", sdg_get_statistics(solver).nonlinear_iterations);
}

int main(void)
{
    printf("  beta       U    rate    Picard  searched    Newton\n");
    for (int power = 0; power <= 4; power++) {
        const sdg_real beta = pow(10, power), U = 2 / (1 + sqrt(1 + 4 * beta));

        printf("%6g %7.4f %7.4f", beta, U, beta * U / (1 + beta * U));
        count(beta, U, SDG_PICARD, 0);
        count(beta, U, SDG_PICARD, 1);
        count(beta, U, SDG_NEWTON, 0);
        printf("\n");
    }
}
