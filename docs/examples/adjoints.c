/* Lesson 8: the adjoint pairs (3.3), on random vectors. */
#include "lesson.h"

enum { ROOM = 2000 };

/* A form's value is a dot product: y . (A x) by one kernel, and x . (A^* y) by the other. */
static void compare(sdg_solver *solver, const char *name, sdg_operator A, sdg_operator A_star)
{
    static sdg_real x[ROOM], y[ROOM], Ax[ROOM], A_star_y[ROOM];
    sdg_space from, to;

    sdg_spaces_of(A, &from, &to);

    const size_t n = dimension(solver, from, ROOM), m = dimension(solver, to, ROOM);
    fill_at_random(n, x);
    fill_at_random(m, y);
    must(sdg_apply(solver, A, x, Ax, &error));
    must(sdg_apply(solver, A_star, y, A_star_y, &error));

    const sdg_real form = dot(m, y, Ax), adjoint = dot(n, x, A_star_y);
    printf("%s = %14.9f    %s^* = %14.9f\n", name, form, name, adjoint);
    expect(fabs(form - adjoint) < 1e-13 * sqrt(dot(m, y, y) * dot(m, Ax, Ax)), "the two agree");
}

int main(void)
{
    sdg_problem problem = sdg_default_problem();
    sdg_options options = sdg_default_options();

    problem.mesh = three_cells();
    options.degree = 2;

    sdg_solver *solver = create(&problem, &options);
    compare(solver, "B_h", SDG_BH, SDG_BH_STAR);
    compare(solver, "T_h", SDG_TH, SDG_TH_STAR);
    compare(solver, "b_h", SDG_SMALL_BH, SDG_SMALL_BH_STAR);
}
