/* Release 1.0 promised that enumerators keep their values and that structs grow only at the end.
 * Here every struct is filled in by position, as a program may do, and read back by name.
 * The files in this folder stand for programs that users have written: they are never edited. */
#include "../support/check.h"

#include <sdg.h>

#ifdef __GNUC__
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#endif

#define COUNT_FROM_0(...) count_from_0((const int[]){__VA_ARGS__, -1})

static void count_from_0(const int *value)
{
    for (int i = 0; value[i] >= 0; i++)
        CHECK_NEAR(value[i], i, 0);
}

static void enumerators_keep_their_values(void)
{
    COUNT_FROM_0(SDG_OK, SDG_NOT_CONVERGED, SDG_BAD_INPUT, SDG_POOL_FULL, SDG_BUSY, SDG_CANCELLED);
    COUNT_FROM_0(SDG_ABOUT_NOTHING, SDG_ABOUT_MESH, SDG_ABOUT_OPTIONS, SDG_ABOUT_EPSILON,
                 SDG_ABOUT_RHO, SDG_ABOUT_ALPHA, SDG_ABOUT_BETA, SDG_ABOUT_FORCE, SDG_ABOUT_SOURCE,
                 SDG_ABOUT_INITIAL, SDG_ABOUT_BOUNDARY, SDG_ABOUT_EXACT);
    COUNT_FROM_0(SDG_LEFT, SDG_RIGHT, SDG_BOTTOM, SDG_TOP);
    COUNT_FROM_0(SDG_VELOCITY, SDG_PRESSURE, SDG_SLIP, SDG_PERIODIC);
    COUNT_FROM_0(SDG_BDF2, SDG_EULER, SDG_STEADY);
    COUNT_FROM_0(SDG_STREAM, SDG_SADDLE);
    COUNT_FROM_0(SDG_MINRES, SDG_GMRES);
    COUNT_FROM_0(SDG_PATCHES, SDG_POINTS, SDG_FACTOR);
    COUNT_FROM_0(SDG_PICARD, SDG_NEWTON);
    COUNT_FROM_0(SDG_SPACE_U, SDG_SPACE_UHAT, SDG_SPACE_VELOCITY, SDG_SPACE_W, SDG_SPACE_P,
                 SDG_SPACE_STREAM);
    COUNT_FROM_0(SDG_BH, SDG_BH_STAR, SDG_TH, SDG_TH_STAR, SDG_SMALL_BH, SDG_SMALL_BH_STAR, SDG_Z,
                 SDG_Z_TRANSPOSED, SDG_PROJECT, SDG_K, SDG_ZTKZ, SDG_M_INVERSE);
    CHECK(SDG_WANT_U == 1 && SDG_WANT_P == 2 && SDG_WANT_L == 4 && SDG_WANT_PSI == 8);
    CHECK(strncmp(SDG_VERSION, "1.", 2) == 0 && sizeof(sdg_real) == sizeof(double));
}

/* Things to point at. */
static sdg_real reals[2];
static int ints[3];

static void function(void *context, const sdg_points *at, sdg_real *value)
{
    value[0] = context ? at->t : 0;
}

static int monitor(void *context, const sdg_statistics *now)
{
    return context && now;
}

static void map(void *context, const sdg_real *x, sdg_real *y)
{
    y[0] = context ? x[0] : 0;
}

static void the_problem_keeps_its_members(void)
{
    const sdg_function callback = function;
    const sdg_condition slip = SDG_SLIP;
    const sdg_mesh m = {1, 2, reals, ints, ints + 1, ints + 2};
    const sdg_points at = {1, reals, reals + 1, ints, 2, 3};
    const sdg_field f = {{1, 2, 3, 4}, callback, ints, 5, 6};
    const sdg_boundary b = {slip, 1, {{2}}, {3, 4}};
    const sdg_problem p = {{1}, {{2}}, {{3}}, {{4}}, {{5}}, 6, {{7}}, {{8}}, {{9}}, 10, 11, &b};
    const sdg_medium medium = {1, 2, 3, {4, 5, 6}, 7, 8};
    const sdg_coefficients c = {1, 2, {3, 4, 5}, 6};
    const sdg_exact e = {{{1}}, {{2}}, {{3}}};

    CHECK(m.vertices == 1 && m.cells == 2 && m.xy == reals && m.start == ints);
    CHECK(m.vertex == ints + 1 && m.tag == ints + 2);
    CHECK(at.count == 1 && at.x == reals && at.y == reals + 1 && at.cell == ints);
    CHECK(at.t == 2 && at.set == 3);
    CHECK(f.value[3] == 4 && f.function == function && f.context == ints);
    CHECK(f.cellwise == 5 && f.steady == 6);
    CHECK(b.condition == SDG_SLIP && b.partner == 1 && b.data.value[0] == 2 && b.shift[1] == 4);
    CHECK(p.mesh.vertices == 1 && p.epsilon.value[0] == 2 && p.rho.value[0] == 3);
    CHECK(p.alpha.value[0] == 4 && p.beta.value[0] == 5 && p.tensor == 6);
    CHECK(p.force.value[0] == 7 && p.source.value[0] == 8 && p.initial.value[0] == 9);
    CHECK(p.start_time == 10 && p.boundaries == 11 && p.boundary == &b);
    CHECK(medium.viscosity == 1 && medium.density == 2 && medium.porosity == 3);
    CHECK(medium.permeability[2] == 6 && medium.forchheimer == 7 && medium.particle_diameter == 8);
    CHECK(c.epsilon == 1 && c.rho == 2 && c.alpha[2] == 5 && c.beta == 6);
    CHECK(e.velocity.value[0] == 1 && e.gradient.value[0] == 2 && e.pressure.value[0] == 3);
}

static void the_options_keep_their_members(void)
{
    const sdg_scheme scheme = SDG_STEADY;
    const sdg_method method = SDG_SADDLE;
    const sdg_krylov_method krylov = SDG_MINRES;
    const sdg_preconditioner preconditioner = SDG_FACTOR;
    const sdg_nonlinear nonlinear = SDG_NEWTON;
    const sdg_monitor callback = monitor;
    const sdg_map A = map;
    const sdg_options o = {3, scheme, method, krylov, preconditioner, nonlinear, 4, 5, 6,
                           7, 8,      9,      10,     callback,       ints};
    const sdg_krylov k = {1, A, NULL, ints, 2, 3, 4, 5, 6, reals, 7, 8, 9};

    CHECK(o.degree == 3 && o.scheme == scheme && o.method == method && o.krylov == krylov);
    CHECK(o.preconditioner == preconditioner && o.nonlinear == nonlinear && o.tolerance == 4);
    CHECK(o.max_linear == 5 && o.max_nonlinear == 6 && o.restart == 7 && o.extrapolation == 8);
    CHECK(o.line_search == 9 && o.budget == 10);
    CHECK(o.monitor == monitor && o.monitor_context == ints);
    CHECK(k.n == 1 && k.apply == map && k.precondition == NULL && k.context == ints);
    CHECK(k.absolute == 2 && k.relative == 3 && k.limit == 4 && k.restart == 5 && k.definite == 6);
    CHECK(k.work == reals && k.iterations == 7 && k.initial == 8 && k.residual == 9);
}

static void the_results_keep_their_members(void)
{
    const sdg_subject subject = SDG_ABOUT_BETA;
    const sdg_error error = {"why", subject, 1, 2};
    const sdg_statistics s = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
    const sdg_place place = {1, 2, 3};
    const sdg_values v = {1, 2, 3, {4, 5}, 6, {7, 8, 9, 10}, 11};
    const sdg_boundary_result b = {1, 2, 3, {4, 5}};
    const sdg_flow_result f = {1, {2, 3}, 4, 5};
    const sdg_stream_result psi = {1, 2, 3};
    const sdg_errors e = {1, 2, 3};

    CHECK(strcmp(error.message, "why") == 0 && sizeof error.message >= 240);
    CHECK(error.subject == subject && error.cell == 1 && error.boundary == 2);
    CHECK(s.cells == 1 && s.triangles == 2 && s.unknowns == 3 && s.pieces == 4);
    CHECK(s.pool_bytes == 5 && s.steps == 6 && s.time == 7 && s.nonlinear_iterations == 8);
    CHECK(s.linear_iterations == 9 && s.refreshes == 10 && s.residual == 11 && s.imbalance == 12);
    CHECK(place.triangle == 1 && place.a == 2 && place.b == 3);
    CHECK(v.x == 1 && v.y == 2 && v.cell == 3 && v.u[1] == 5 && v.p == 6);
    CHECK(v.L[3] == 10 && v.psi == 11);
    CHECK(b.length == 1 && b.flux == 2 && b.mean_pressure == 3 && b.force[1] == 5);
    CHECK(f.area == 1 && f.mean_velocity[1] == 3 && f.kinetic_energy == 4 && f.max_divergence == 5);
    CHECK(psi.single_valued == 1 && psi.min == 2 && psi.max == 3);
    CHECK(e.u == 1 && e.L == 2 && e.p == 3);
}

int main(void)
{
    RUN(enumerators_keep_their_values);
    RUN(the_problem_keeps_its_members);
    RUN(the_options_keep_their_members);
    RUN(the_results_keep_their_members);
    return check_status();
}
