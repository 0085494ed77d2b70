/* Lesson 2: counts the spaces, then measures which parts of a solution jump across which edges. */
#include "lesson.h"

enum { U_N, U_T, P, N_L_N, T_L_N, PARTS };

/* f = (0, x) is no gradient, so it stirs the fluid. */
static void stir(void *context, const sdg_points *at, sdg_real *f)
{
    (void)context;
    for (int i = 0; i < at->count; i++)
        f[i] = 0, f[at->count + i] = at->x[i];
}

/* place[0] and place[1] are one point, seen from two triangles; place[2] is further along their
 * edge. Raises largest[PARTS] to the jumps there. */
static void measure_jumps(sdg_solver *solver, const sdg_place place[3], sdg_real *largest)
{
    sdg_values v[3];
    sdg_real part[2][PARTS];

    must(sdg_evaluate(solver, SDG_WANT_U | SDG_WANT_P | SDG_WANT_L, 3, place, v, &error));

    const sdg_real dx = v[2].x - v[0].x, dy = v[2].y - v[0].y, length = hypot(dx, dy);
    const sdg_real t[2] = {dx / length, dy / length}, n[2] = {t[1], -t[0]};
    for (int side = 0; side < 2; side++) {
        const sdg_real Ln[2] = {dot(2, v[side].L, n), dot(2, v[side].L + 2, n)};
        part[side][U_N] = dot(2, v[side].u, n), part[side][U_T] = dot(2, v[side].u, t);
        part[side][N_L_N] = dot(2, Ln, n), part[side][T_L_N] = dot(2, Ln, t);
        part[side][P] = v[side].p;
    }
    for (int i = 0; i < PARTS; i++)
        largest[i] = fmax(largest[i], fabs(part[0][i] - part[1][i]));
}

static void show_jumps(sdg_solver *solver, const sdg_mesh *mesh)
{
    static const char *const name[PARTS] = {"u.n", "u.t", "p", "n.Ln", "t.Ln"};
    sdg_real spoke[PARTS] = {0}, edge[PARTS] = {0};

    for (int j = 0; j < mesh->start[mesh->cells]; j++) {
        const sdg_place on_spoke[3] = {{j, 0, 0.3}, {next_corner(mesh, j), 0.3, 0}, {j, 0, 1}};
        const sdg_place on_edge[3] = {{j, 0.3, 0.7}, {twin_of(mesh, j), 0.7, 0.3}, {j, 0, 1}};

        measure_jumps(solver, on_spoke, spoke);
        if (twin_of(mesh, j) >= 0)
            measure_jumps(solver, on_edge, edge);
    }
    printf("jump of   on spokes   on primal edges\n");
    for (int i = 0; i < PARTS; i++) {
        printf("%-7s %11.1e %17.1e\n", name[i], spoke[i], edge[i]);
        expect((spoke[i] < 1e-9) == (i == U_N || i == T_L_N), "only u.n and t.Ln cross a spoke");
        expect((edge[i] < 1e-9) == (i != U_T), "only u.t jumps on a primal edge");
    }
}

int main(void)
{
    sdg_problem problem = sdg_default_problem();
    sdg_options options = sdg_default_options();

    problem.mesh = three_cells();
    problem.force.function = stir;
    options.degree = 1;
    options.tolerance = 1e-12;

    sdg_solver *solver = create(&problem, &options);
    const size_t k = (size_t)options.degree, triangles = 12, edges = 9;
    const size_t U = sdg_dimension(solver, SDG_SPACE_U);
    const size_t Uhat = sdg_dimension(solver, SDG_SPACE_UHAT);
    const size_t pressures = sdg_dimension(solver, SDG_SPACE_P);

    printf("dimensions: U %zu, Uhat %zu, P %zu\n", U, Uhat, pressures);
    expect(U == triangles * (k + 1) * (k + 1) && Uhat == triangles * (k + 1) &&
               pressures == edges * (k + 1) + triangles * k * (k + 1) / 2,
           "the dimensions are the lesson's");
    must(sdg_solve(solver, &error));
    show_jumps(solver, &problem.mesh);
}
