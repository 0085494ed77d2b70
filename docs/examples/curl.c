/* Lesson 11: b_h Z = 0, and what each preconditioner does for MINRES on Z^T K Z. */
#include "lesson.h"

enum { ROOM = 200000, LIMIT = 2000 };

static sdg_real x[ROOM], y[ROOM], work[4 * ROOM];

static sdg_solver *brinkman(sdg_mesh mesh, sdg_real eps, sdg_preconditioner preconditioner)
{
    sdg_problem problem = sdg_default_problem();
    sdg_options options = sdg_default_options();

    problem.mesh = mesh;
    problem.epsilon.value[0] = eps;
    problem.alpha.value[0] = 1;
    options.preconditioner = preconditioner;

    sdg_solver *solver = create(&problem, &options);
    must(sdg_linearise(solver, NULL, NULL, &error));
    return solver;
}

/* Any psi at all gives a velocity that conserves mass. */
static void check_curl(sdg_solver *solver)
{
    const size_t constraints = dimension(solver, SDG_SPACE_P, ROOM);

    fill_at_random(dimension(solver, SDG_SPACE_STREAM, ROOM), x);
    must(sdg_apply(solver, SDG_Z, x, y, &error));
    must(sdg_apply(solver, SDG_SMALL_BH, y, x, &error));
    printf("|b_h Z x| = %.0e\n", sqrt(dot(constraints, x, x)));
    expect(sqrt(dot(constraints, x, x)) < 1e-14, "b_h Z = 0");
}

static void apply(void *solver, const sdg_real *in, sdg_real *out)
{
    must(sdg_apply(solver, SDG_ZTKZ, in, out, &error));
}

static void precondition(void *solver, const sdg_real *in, sdg_real *out)
{
    must(sdg_apply(solver, SDG_M_INVERSE, in, out, &error));
}

/* Prints the iterations to 1e-8 on a random right side, or a dash if LIMIT is not enough. */
static void count(sdg_solver *solver, sdg_map M_inverse)
{
    sdg_krylov krylov = {.n = dimension(solver, SDG_SPACE_STREAM, ROOM),
                         .apply = apply,
                         .precondition = M_inverse,
                         .context = solver,
                         .relative = 1e-8,
                         .limit = LIMIT,
                         .definite = 1,
                         .work = work};

    fill_at_random(krylov.n, y);
    if (sdg_minres(&krylov, y, x) == SDG_OK)
        printf("%9d", krylov.iterations);
    else
        printf("%9s", "-");
    expect(!M_inverse || krylov.iterations < LIMIT, "preconditioned MINRES converges");
}

int main(void)
{
    static const sdg_real eps[] = {1, 1e-8};

    check_curl(brinkman(three_cells(), 1, SDG_PATCHES));
    printf("   eps   n     none   points  patches   factor\n");
    for (int i = 0; i < 2; i++)
        for (int n = 4; n <= 16; n *= 2) {
            printf("%6g %3d", eps[i], n);
            count(brinkman(squares(n), eps[i], SDG_POINTS), NULL);
            count(brinkman(squares(n), eps[i], SDG_POINTS), precondition);
            count(brinkman(squares(n), eps[i], SDG_PATCHES), precondition);
            count(brinkman(squares(n), eps[i], SDG_FACTOR), precondition);
            printf("\n");
        }
}
