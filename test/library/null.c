/* NULL in place of any pointer gives SDG_BAD_INPUT or a result of zero, and never a crash. */
#include "../support/trial.h"

#define REFUSED(call) CHECK((call) == SDG_BAD_INPUT)

enum { ROOM = 1000 };
static double in[ROOM], out[ROOM];

/* The flow in a periodic channel, whose flux is 1/12. */
static trial *channel(void)
{
    trial *t = POSE(member(SQUARES, 2), .force = "1, 0", .left = PERIODIC);

    t->options.degree = 2;
    WORKS(t, solve(t));
    return t;
}

static void null_options_are_the_defaults(void)
{
    trial *t = POSE(member(SQUARES, 2), .force = "y, 0");
    size_t bytes = 0;

    WORKS(t, solve(t));

    sdg_values *expected = snapshot(t, WANT_UPL);
    const size_t stated = sdg_get_statistics(t->solver).pool_bytes;
    WORKS(t, sdg_size(&t->problem, NULL, t->pool, stated, &bytes, &t->error));
    CHECK(bytes == stated);
    if (WORKS(t, sdg_create(&t->solver, &t->problem, NULL, t->pool, stated, &t->error)) &&
        WORKS(t, sdg_solve(t->solver, &t->error)))
        check_same(t, expected, 0);
    free(expected), end(t);
}

static void a_null_fraction_is_not_written(void)
{
    trial *t = channel();
    double K[4] = {0};

    WORKS(t, sdg_permeability(t->solver, K, NULL, &t->error));
    CHECK_NEAR(K[0], 1.0 / 12, 1e-8);
    end(t);
}

static void the_solver_of_a_failed_creation_is_refused(void)
{
    trial *t = channel();
    const sdg_exact exact = {0};
    sdg_place place = {0};
    sdg_values v;

    t->options.degree = -1;
    REFUSED(create(t));

    sdg_solver *none = t->solver;
    CHECK(none == NULL);
    t->error.message[0] = '\0';
    REFUSED(sdg_solve(none, &t->error)), CHECK_SAYS(t->error.message, "NULL");
    REFUSED(sdg_start(none, NULL));
    REFUSED(sdg_step(none, 1, NULL));
    sdg_cancel(none);
    REFUSED(sdg_update(none, &t->problem, NULL));
    REFUSED(sdg_permeability(none, out, in, NULL));
    CHECK(sdg_get_statistics(none).cells == 0 && sdg_get_statistics(none).pool_bytes == 0);
    CHECK(sdg_locate(none, 0.5, 0.5, &place) == 0);
    REFUSED(sdg_evaluate(none, 0, 1, &place, &v, NULL));
    REFUSED(sdg_sample(none, 0.5, 0.5, &v, NULL));
    CHECK(sdg_edge_flux(none, 0) == 0);
    REFUSED(sdg_measure_boundary(none, 0, &(sdg_boundary_result){0}, NULL));
    REFUSED(sdg_measure_flow(none, &(sdg_flow_result){0}, NULL));
    REFUSED(sdg_measure_stream(none, &(sdg_stream_result){0}, NULL));
    REFUSED(sdg_measure_errors(none, &exact, &(sdg_errors){0}, NULL));
    CHECK(sdg_state_length(none) == 0);
    REFUSED(sdg_get_state(none, out, NULL));
    REFUSED(sdg_set_state(none, in, ROOM, NULL));
    CHECK(sdg_dimension(none, SDG_SPACE_U) == 0);
    REFUSED(sdg_apply(none, SDG_K, in, out, NULL));
    REFUSED(sdg_linearise(none, in, out, NULL));
    REFUSED(sdg_get_velocity(none, out, NULL));
    REFUSED(sdg_set_velocity(none, in, NULL));
    end(t);
}

static void other_null_arguments_are_refused_and_do_no_harm(void)
{
    trial *t = channel();
    sdg_solver *s = t->solver;
    const sdg_exact exact = {0};
    const sdg_place place = {0};
    sdg_values v;

    REFUSED(sdg_update(s, NULL, NULL));
    REFUSED(sdg_permeability(s, NULL, in, NULL));
    CHECK(sdg_locate(s, 0.5, 0.5, NULL) == 0);
    REFUSED(sdg_evaluate(s, SDG_WANT_U, 1, NULL, &v, NULL));
    REFUSED(sdg_evaluate(s, SDG_WANT_U, 1, &place, NULL, NULL));
    REFUSED(sdg_sample(s, 0.5, 0.5, NULL, NULL));
    REFUSED(sdg_measure_boundary(s, 0, NULL, NULL));
    REFUSED(sdg_measure_flow(s, NULL, NULL));
    REFUSED(sdg_measure_stream(s, NULL, NULL));
    REFUSED(sdg_measure_errors(s, NULL, &(sdg_errors){0}, NULL));
    REFUSED(sdg_measure_errors(s, &exact, NULL, NULL));
    REFUSED(sdg_get_state(s, NULL, NULL));
    REFUSED(sdg_set_state(s, NULL, sdg_state_length(s), NULL));
    REFUSED(sdg_apply(s, SDG_K, NULL, out, NULL));
    REFUSED(sdg_apply(s, SDG_K, in, NULL, NULL));
    REFUSED(sdg_get_velocity(s, NULL, NULL));
    REFUSED(sdg_set_velocity(s, NULL, NULL));
    CHECK_NEAR(along(t, SDG_RIGHT).flux, 1.0 / 12, 1e-8);
    end(t);
}

static void a_problem_with_a_null_part_is_refused(void)
{
    enum { XY, START, VERTEX, BOUNDARY, WELL, SCREEN, SCREEN_EDGE, PARTS };
    const sdg_screen no_edges = {.edges = 1};
    trial *t = channel();
    const size_t room = sdg_get_statistics(t->solver).pool_bytes;
    size_t bytes;

    for (int part = 0; part < PARTS; part++) {
        sdg_problem p = t->problem;
        p.mesh.xy = part == XY ? NULL : p.mesh.xy;
        p.mesh.start = part == START ? NULL : p.mesh.start;
        p.mesh.vertex = part == VERTEX ? NULL : p.mesh.vertex;
        p.boundary = part == BOUNDARY ? NULL : p.boundary;
        p.wells = part == WELL, p.screens = part == SCREEN || part == SCREEN_EDGE;
        p.screen = part == SCREEN_EDGE ? &no_edges : NULL;
        REFUSED(sdg_size(&p, &t->options, t->pool, room, &bytes, NULL));
        REFUSED(sdg_create(&t->solver, &p, &t->options, t->pool, room, NULL));
    }
    REFUSED(sdg_size(NULL, &t->options, t->pool, room, &bytes, NULL));
    REFUSED(sdg_size(&t->problem, &t->options, t->pool, room, NULL, NULL));
    REFUSED(sdg_create(NULL, &t->problem, &t->options, t->pool, room, NULL));
    REFUSED(sdg_create(&t->solver, NULL, &t->options, t->pool, room, NULL));
    end(t);
}

static void calls_without_a_solver_take_null_too(void)
{
    const sdg_medium water = {.viscosity = 1e-3, .density = 1000, .porosity = 1};
    const double xy[] = {0, 0, 1, 0, 0, 1};
    const int vertex[] = {0, 1, 2};
    int ints[SDG_GRID_INTS(1, 1)];
    sdg_space space = SDG_SPACE_P;

    CHECK(sdg_grid(1, 1, 1, 1, NULL, ints).cells == 0);
    CHECK(sdg_grid(1, 1, 1, 1, out, NULL).cells == 0);
    CHECK(sdg_interior_point(NULL, vertex, 3, out) == 0);
    CHECK(sdg_interior_point(xy, NULL, 3, out) == 0);
    CHECK(sdg_interior_point(xy, vertex, 3, NULL) >= 0);
    REFUSED(sdg_convert(NULL, &(sdg_coefficients){0}, NULL));
    REFUSED(sdg_convert(&water, NULL, NULL));
    sdg_spaces_of(SDG_BH, NULL, &space), sdg_spaces_of(SDG_BH, &space, NULL);
}

static void identity(void *context, const double *x, double *y)
{
    (void)context;
    y[0] = x[0];
}

static void the_krylov_methods_refuse_null(void)
{
    sdg_status (*const method[])(sdg_krylov *, const double *, double *) = {sdg_minres, sdg_gmres};
    const double b = 1;

    for (int i = 0; i < COUNT(method); i++) {
        const sdg_krylov good = {.n = 1, .apply = identity, .limit = 5, .restart = 2, .work = out};
        sdg_krylov k = good;
        double x;
        REFUSED(method[i](NULL, &b, &x));
        REFUSED(method[i](&k, NULL, &x));
        k = good, REFUSED(method[i](&k, &b, NULL));
        k = good, k.apply = NULL, REFUSED(method[i](&k, &b, &x));
        k = good, k.work = NULL, REFUSED(method[i](&k, &b, &x));
    }
}

int main(void)
{
    RUN(null_options_are_the_defaults);
    RUN(a_null_fraction_is_not_written);
    RUN(the_solver_of_a_failed_creation_is_refused);
    RUN(other_null_arguments_are_refused_and_do_no_harm);
    RUN(a_problem_with_a_null_part_is_refused);
    RUN(calls_without_a_solver_take_null_too);
    RUN(the_krylov_methods_refuse_null);
    return check_status();
}
