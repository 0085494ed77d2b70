/* A program written against release 1.0, which calls every function and checks closed forms.
 * The files in this folder stand for programs that users have written: they are never edited. */
#include "../support/check.h"

#include <sdg.h>

#define OK(call) CHECK((call) == SDG_OK)

enum { ROOM = 2000 };

static sdg_real reals[SDG_GRID_REALS(2, 2)], x[ROOM], y[ROOM];
static int ints[SDG_GRID_INTS(2, 2)];
static sdg_real pool[1 << 18];
static sdg_boundary side[4];
static sdg_problem problem;
static sdg_options options;
static sdg_solver *solver;
static sdg_error error;

static sdg_status create(void)
{
    size_t bytes = 0;
    const sdg_status status = sdg_size(&problem, &options, pool, sizeof pool, &bytes, &error);

    CHECK(bytes <= sizeof pool);
    return status != SDG_OK ? status : sdg_create(&solver, &problem, &options, pool, bytes, &error);
}

/* Poiseuille's flow in the unit square: u = y (1 - y) and p = 2 (1 - x). */
static void pose_channel(void)
{
    memset(side, 0, sizeof side);
    side[SDG_LEFT].condition = side[SDG_RIGHT].condition = SDG_PRESSURE;
    side[SDG_LEFT].data.value[0] = 2;
    problem = sdg_default_problem(), options = sdg_default_options();
    problem.mesh = sdg_grid(2, 2, 1, 1, reals, ints);
    problem.boundaries = 4, problem.boundary = side;
    options.degree = 2, options.tolerance = 1e-11;
}

static sdg_real outflow(void)
{
    sdg_boundary_result outlet = {0};

    OK(sdg_measure_boundary(solver, SDG_RIGHT, &outlet, &error));
    return outlet.flux;
}

static void the_defaults_stay(void)
{
    const sdg_problem p = sdg_default_problem();
    const sdg_options o = sdg_default_options();

    CHECK(p.epsilon.value[0] == 1 && p.rho.value[0] == 1 && p.alpha.value[0] == 0);
    CHECK(p.beta.value[0] == 0 && !p.tensor && p.start_time == 0 && p.boundaries == 0);
    CHECK(o.degree == 1 && o.scheme == SDG_BDF2 && o.method == SDG_STREAM);
    CHECK(o.krylov == SDG_MINRES && o.preconditioner == SDG_PATCHES && o.nonlinear == SDG_PICARD);
    CHECK_NEAR(o.tolerance, 1e-8, 1e-20);
    CHECK(o.max_linear == 20000 && o.max_nonlinear == 200 && o.restart == 30);
    CHECK(o.extrapolation == 5 && o.line_search == 1 && o.budget == 0 && !o.monitor);
}

static void parabola(void *context, const sdg_points *at, sdg_real *value)
{
    for (int i = 0; i < at->count; i++) {
        value[i] = *(sdg_real *)context * at->y[i] * (1 - at->y[i]);
        value[at->count + i] = 0;
    }
}

static void a_channel_is_sampled(void)
{
    sdg_place place = {-1, 0, 0};
    sdg_values v = {0};
    sdg_real centre[2];

    pose_channel();
    CHECK_NEAR(sdg_interior_point(reals, problem.mesh.vertex, 4, centre), 1, 1e-12);
    CHECK_NEAR(centre[0], 0.25, 1e-12);
    OK(create()), OK(sdg_solve(solver, &error));
    OK(sdg_sample(solver, 0.1, 0.75, &v, &error));
    CHECK_NEAR(v.u[0], 0.1875, 1e-9), CHECK_NEAR(v.p, 1.8, 1e-8), CHECK_NEAR(v.L[1], -0.5, 1e-8);
    CHECK_NEAR(v.psi, 0.140625, 1e-9), CHECK(v.cell == 2);
    CHECK(!sdg_locate(solver, 2, 2, &place) && sdg_locate(solver, 0.9, 0.25, &place));
    OK(sdg_evaluate(solver, SDG_WANT_U | SDG_WANT_P | SDG_WANT_L | SDG_WANT_PSI, 1, &place, &v,
                    &error));
    CHECK_NEAR(v.x, 0.9, 1e-12), CHECK_NEAR(v.y, 0.25, 1e-12), CHECK_NEAR(v.p, 0.2, 1e-8);
    for (int j = 0; j < 16; j++)
        if (problem.mesh.tag[j] == SDG_RIGHT)
            CHECK_NEAR(sdg_edge_flux(solver, j), 1.0 / 12, 1e-9);
}

static void a_channel_is_measured(void)
{
    sdg_real speed = 1;
    sdg_boundary_result wall = {0};
    sdg_flow_result flow = {0};
    sdg_stream_result psi = {0};
    sdg_exact exact = {0};
    sdg_errors e = {0};

    pose_channel();
    OK(create()), OK(sdg_solve(solver, &error));
    OK(sdg_measure_boundary(solver, SDG_TOP, &wall, &error));
    CHECK_NEAR(wall.length, 1, 1e-12), CHECK_NEAR(wall.mean_pressure, 1, 1e-8);
    CHECK_NEAR(wall.force[0], 1, 1e-8), CHECK_NEAR(wall.force[1], 1, 1e-8);
    OK(sdg_measure_flow(solver, &flow, &error));
    CHECK_NEAR(flow.area, 1, 1e-12), CHECK_NEAR(flow.mean_velocity[0], 1.0 / 6, 1e-9);
    CHECK_NEAR(flow.kinetic_energy, 1.0 / 60, 1e-9), CHECK_NEAR(flow.max_divergence, 0, 1e-11);
    OK(sdg_measure_stream(solver, &psi, &error));
    CHECK(psi.single_valued), CHECK_NEAR(psi.min, 0, 1e-9), CHECK_NEAR(psi.max, 1.0 / 6, 1e-9);

    /* Against L = 0 and p = 0, the errors are the norms of 1 - 2 y and 2 (1 - x). */
    exact.velocity.function = parabola, exact.velocity.context = &speed;
    OK(sdg_measure_errors(solver, &exact, &e, &error));
    CHECK_NEAR(e.u, 0, 1e-9), CHECK_NEAR(e.L, sqrt(1.0 / 3), 1e-8);
    CHECK_NEAR(e.p, sqrt(4.0 / 3), 1e-8);

    const sdg_statistics s = sdg_get_statistics(solver);
    CHECK(s.cells == 4 && s.triangles == 16 && s.pieces == 1 && s.steps == 0 && s.unknowns > 0);
}

/* Between slip walls, alpha U + beta U^2 = 2 gives U = 1/2 for alpha = 3 and beta = 2. */
static void every_option_solves_a_plug_flow(void)
{
    for (int i = 0; i < 4; i++) {
        pose_channel();
        side[SDG_BOTTOM].condition = side[SDG_TOP].condition = SDG_SLIP;
        problem.alpha.value[0] = 3, problem.beta.value[0] = 2;
        options.scheme = SDG_STEADY, options.method = i == 3 ? SDG_SADDLE : SDG_STREAM;
        options.preconditioner = i == 1 ? SDG_POINTS : i == 2 ? SDG_FACTOR : SDG_PATCHES;
        options.krylov = i == 2 ? SDG_GMRES : SDG_MINRES;
        options.nonlinear = i == 1 ? SDG_NEWTON : SDG_PICARD, options.line_search = i != 2;
        OK(create()), OK(sdg_solve(solver, &error));
        CHECK_NEAR(outflow(), 0.5, 1e-8);
        problem.force.value[0] = 3; /* now 3 U + 2 U^2 = 5 */
        OK(sdg_update(solver, &problem, &error)), OK(sdg_solve(solver, &error));
        CHECK_NEAR(outflow(), 1, 1e-8);
    }
}

/* A periodic cell with the drag [[2, 1], [1, 3]] has its inverse as the permeability. */
static void a_periodic_cell_has_a_permeability(void)
{
    const sdg_medium rock = {5, 1, 0.5, {3, -1, 2}, 0, 0};
    sdg_coefficients c = {0};
    sdg_real K[4] = {0}, fraction = 0;

    pose_channel();
    OK(sdg_convert(&rock, &c, &error));
    CHECK(c.epsilon == 10 && c.rho == 2 && c.beta == 0);
    problem.tensor = 1, memcpy(problem.alpha.value, c.alpha, sizeof c.alpha);
    side[SDG_LEFT].condition = side[SDG_BOTTOM].condition = SDG_PERIODIC;
    side[SDG_LEFT].partner = SDG_RIGHT, side[SDG_BOTTOM].partner = SDG_TOP;
    side[SDG_BOTTOM].shift[1] = 1;
    OK(create()), OK(sdg_permeability(solver, K, &fraction, &error));
    CHECK_NEAR(5 * K[0], 3, 1e-8), CHECK_NEAR(5 * K[1], -1, 1e-8), CHECK_NEAR(5 * K[3], 2, 1e-8);
    CHECK_NEAR(fraction, 1, 1e-12);
}

/* Between slip walls, rho U' = 2: from U = 3 at t = 1, with rho = 4, U = 3 + (t - 1) / 2. */
static void steps_go_on_from_a_saved_state(void)
{
    pose_channel();
    side[SDG_BOTTOM].condition = side[SDG_TOP].condition = SDG_SLIP;
    problem.rho.value[0] = 4, problem.initial.value[0] = 3, problem.start_time = 1;
    options.scheme = SDG_EULER;
    OK(create()), OK(sdg_start(solver, &error));
    CHECK_NEAR(outflow(), 3, 1e-8);
    OK(sdg_step(solver, 2, &error));

    const size_t length = sdg_state_length(solver);
    if (!CHECK(length <= ROOM))
        return;
    OK(sdg_get_state(solver, x, &error));
    options.scheme = SDG_BDF2;
    OK(create()), OK(sdg_set_state(solver, x, length, &error)), OK(sdg_step(solver, 5, &error));
    CHECK_NEAR(outflow(), 5, 1e-8);
    CHECK(sdg_get_statistics(solver).steps == 2 && sdg_get_statistics(solver).time == 5);
}

static int stop(void *context, const sdg_statistics *now)
{
    return now->linear_iterations >= *(int *)context;
}

static void each_failure_has_its_status(void)
{
    int patience = 1;

    pose_channel(), options.budget = 1;
    OK(create()), CHECK(sdg_solve(solver, &error) == SDG_BUSY), sdg_cancel(solver);
    pose_channel(), options.monitor = stop, options.monitor_context = &patience;
    OK(create()), CHECK(sdg_solve(solver, &error) == SDG_CANCELLED);
    pose_channel(), options.max_linear = 1;
    OK(create()), CHECK(sdg_solve(solver, &error) == SDG_NOT_CONVERGED);
    CHECK(sdg_create(&solver, &problem, &options, pool, 100, &error) == SDG_POOL_FULL);
    pose_channel(), problem.source.value[0] = NAN;
    CHECK(create() == SDG_BAD_INPUT || sdg_solve(solver, &error) == SDG_BAD_INPUT);
    CHECK(error.subject == SDG_ABOUT_SOURCE && error.boundary == -1 && error.message[0]);
}

static sdg_real dot(const sdg_real *a, const sdg_real *b, size_t n)
{
    sdg_real sum = 0;

    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

/* In the channel the work of the pressure, 2 / 6, is the viscous energy. */
static void the_operators_can_be_applied(void)
{
    static sdg_real f[ROOM], g[ROOM];

    pose_channel();
    OK(create()), OK(sdg_solve(solver, &error)), OK(sdg_linearise(solver, f, g, &error));

    const size_t n = sdg_dimension(solver, SDG_SPACE_VELOCITY);
    CHECK(n == sdg_dimension(solver, SDG_SPACE_U) + sdg_dimension(solver, SDG_SPACE_UHAT));
    OK(sdg_get_velocity(solver, x, &error)), OK(sdg_apply(solver, SDG_K, x, y, &error));
    CHECK_NEAR(dot(x, y, n), 1.0 / 3, 1e-9), CHECK_NEAR(dot(x, f, n), 1.0 / 3, 1e-9);
    for (int op = SDG_BH; op <= SDG_M_INVERSE; op++) {
        sdg_space from, to;
        sdg_spaces_of((sdg_operator)op, &from, &to);
        if (CHECK(sdg_dimension(solver, from) <= ROOM && sdg_dimension(solver, to) <= ROOM))
            OK(sdg_apply(solver, (sdg_operator)op, x, y, &error));
    }
    for (size_t i = 0; i < n; i++)
        x[i] *= 3;
    OK(sdg_set_velocity(solver, x, &error));
    CHECK_NEAR(outflow(), 0.5, 1e-8);
}

static void times_1_2_3(void *context, const sdg_real *in, sdg_real *out)
{
    (void)context;
    for (int i = 0; i < 3; i++)
        out[i] = (i + 1) * in[i];
}

static void the_krylov_methods_solve_on_their_own(void)
{
    const sdg_real b[3] = {6, 6, 6};

    for (int gmres = 0; gmres < 2; gmres++) {
        sdg_krylov k = {0};
        k.n = 3, k.apply = times_1_2_3, k.relative = 1e-12, k.limit = 9, k.restart = 3, k.work = y;
        CHECK(sdg_krylov_work(gmres ? SDG_GMRES : SDG_MINRES, 3, 3) <= ROOM);
        OK(gmres ? sdg_gmres(&k, b, x) : sdg_minres(&k, b, x));
        CHECK_NEAR(x[2], 2, 1e-11), CHECK_NEAR(k.initial, sqrt(108), 1e-12);
        CHECK(k.iterations == 3 && k.residual <= 1e-12 * k.initial);
    }
}

int main(void)
{
    RUN(the_defaults_stay);
    RUN(a_channel_is_sampled);
    RUN(a_channel_is_measured);
    RUN(every_option_solves_a_plug_flow);
    RUN(a_periodic_cell_has_a_permeability);
    RUN(steps_go_on_from_a_saved_state);
    RUN(each_failure_has_its_status);
    RUN(the_operators_can_be_applied);
    RUN(the_krylov_methods_solve_on_their_own);
    return check_status();
}
