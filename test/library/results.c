/* Reading results: samples, boundary totals, the stream function and the permeability. */
#include "../support/domains.h"

/* Poiseuille's flow with eps = 4: u = y (1 - y), p = 9 - 8 x. */
static trial *channel(family kind)
{
    trial *t =
        POSE(member(kind, 3), .eps = "4", .left = PRESSURE, .right = PRESSURE, .pressure = "9-8*x");

    t->options.degree = 2, t->options.tolerance = 1e-12;
    WORKS(t, solve(t));
    return t;
}

static void samples_anywhere_give_the_exact_flow(void)
{
    for (int kind = SQUARES; kind < FAMILIES; kind++) {
        trial *t = channel((family)kind);
        for (int i = 0; i < 80; i++) { /* vertices, edges and the boundary first */
            const int row = i / 7;
            const double x = i < 49 ? i % 7 / 6.0 : fabs(noise());
            const double y = i < 49 ? row / 6.0 : fabs(noise());
            sdg_values v;
            if (!WORKS(t, sdg_sample(t->solver, x, y, &v, &t->error)))
                continue;
            BELOW(t, hypot(v.x - x, v.y - y), 1e-14);
            BELOW(t, hypot(v.u[0] - y * (1 - y), v.u[1]), 1e-10);
            BELOW(t, fabs(v.L[0]) + fabs(v.L[1] - 2 + 4 * y) + hypot(v.L[2], v.L[3]), 1e-8);
            BELOW(t, fabs(v.p - 9 + 8 * x), 1e-7);
            BELOW(t, fabs(v.psi - y * y / 2 + y * y * y / 3), 1e-11);
        }
        end(t);
    }
}

static void totals_match_the_exact_flow(void)
{
    static const double exact[4][4] = {
        {-1.0 / 6, 9, -9, 0}, {1.0 / 6, 1, 1, 0}, {0, 5, 4, -5}, {0, 5, 4, 5}};
    trial *t = channel(VORONOI);
    sdg_stream_result psi;

    for (int side = 0; side < 4; side++) {
        const sdg_boundary_result r = along(t, side);
        CHECK_NEAR(r.length, 1, 1e-14), CHECK_NEAR(r.flux, exact[side][0], 1e-11);
        CHECK_NEAR(r.mean_pressure, exact[side][1], 1e-9);
        CHECK_NEAR(r.force[0], exact[side][2], 1e-9);
        CHECK_NEAR(r.force[1], exact[side][3], 1e-9);
    }
    CHECK(along(t, -1).length == 0 && along(t, -1).mean_pressure == 0);
    CHECK_NEAR(flow(t).area, 1, 1e-14), CHECK_NEAR(flow(t).mean_velocity[0], 1.0 / 6, 1e-11);
    CHECK_NEAR(flow(t).kinetic_energy, 1.0 / 60, 1e-11);
    WORKS(t, sdg_measure_stream(t->solver, &psi, &t->error));
    CHECK(psi.single_valued), CHECK_NEAR(psi.min, 0, 1e-11), CHECK_NEAR(psi.max, 1.0 / 6, 1e-11);
    t->exact.velocity = field_of(t, "y*(1-y)+3, 4"), t->exact.pressure = field_of(t, "2-8*x");
    t->exact.gradient = field_of(t, "1, 1-2*y, 0, 0");
    CHECK_NEAR(errors(t).u, 5, 1e-9), CHECK_NEAR(errors(t).L, 2, 1e-9);
    CHECK_NEAR(errors(t).p, 7, 1e-9);
    end(t);
}

static void points_are_found_round_holes_and_in_other_pieces(void)
{
    trial *t = POSE(drawn("####./#..#./#.##./#...#/####./", 2), .force = "0, -1", .alpha = "1");
    sdg_place place = {-1, 0, 0};
    sdg_values v;

    WORKS(t, create(t));
    CHECK(sdg_sample(t->solver, 0.1, 0.1, &v, &t->error) == SDG_BAD_INPUT);
    CHECK_SAYS(t->error.message, "no solution yet");
    for (int i = 0; i < 500; i++) {
        const double x = 0.5 + 0.6 * noise(), y = 0.5 + 0.6 * noise();
        const bool fluid = fmin(x, y) > 0 && fmax(x, y) < 1 &&
                           "####./#...#/#.##./#..#./####./"[6 * (int)(5 * y) + (int)(5 * x)] == '#';
        if (CHECK(sdg_locate(t->solver, x, y, &place) == fluid) && fluid &&
            WORKS(t, sdg_evaluate(t->solver, 0, 1, &place, &v, &t->error)))
            BELOW(t, hypot(v.x - x, v.y - y), 1e-14);
    }
    CHECK(!sdg_locate(t->solver, NAN, 0.1, &place));
    WORKS(t, sdg_solve(t->solver, &t->error));
    CHECK(sdg_get_statistics(t->solver).pieces == 2);
    WORKS(t, sdg_sample(t->solver, 0.87, 0.23, &v, &t->error));
    CHECK_NEAR(v.p, 0.3 - 0.23, 1e-12); /* with mean zero in its own piece */
    CHECK(sdg_sample(t->solver, 0.3, 0.3, &v, &t->error) == SDG_BAD_INPUT);
    CHECK_SAYS(t->error.message, "outside");
    end(t);
}

static void psi_is_many_valued_only_if_it_must_be(void)
{
    static const posing problems[] = {
        {.hole = {VELOCITY}, .velocity = "y-0.5, 0.5-x"},
        {.right = PRESSURE, .hole = {VELOCITY}, .velocity = "x-0.5, 0"},
        {.right = PRESSURE, .source = "1"}};

    for (int i = 0; i < COUNT(problems); i++) {
        trial *t = POSE(drawn("###/#4#/###/", 2), .like = &problems[i]);
        sdg_stream_result psi;
        if (WORKS(t, solve(t)) && WORKS(t, sdg_measure_stream(t->solver, &psi, &t->error)))
            CHECK(psi.single_valued == (i == 0));
        end(t);
    }
}

static void the_initial_velocity_loses_its_gradient(void)
{
    trial *t = POSE(member(HEXAGONS, 3), .left = VELOCITY, .right = VELOCITY, .bottom = VELOCITY,
                    .top = VELOCITY, .exact_psi = "x*x-3*x*y", .rho = "3");

    t->options.tolerance = 1e-11;
    t->problem.initial = field_of(t, "-3*x + 2*x*y, 3*y-2*x + x*x");
    WORKS(t, create(t)), WORKS(t, sdg_start(t->solver, &t->error));
    BELOW(t, errors(t).u, 1e-8), BELOW(t, errors(t).L, 1e-6);
    end(t);
}

static void by_cell(void *context, const sdg_points *at, double *value)
{
    *(int *)context += at->count;
    for (int i = 0; i < at->count; i++) {
        CHECK(at->cell[i] == (int)(2 * at->x[i]) + 2 * (int)(2 * at->y[i]));
        value[i] = 1 + 2 * (at->cell[i] % 2);
    }
}

static void cellwise_and_steady_fields_are_asked_for_less(void)
{
    int asked[3] = {0, 0, 0};

    for (int i = 0; i < 3; i++) {
        trial *t = POSE(member(SQUARES, 2), .eps = "0", .rho = "0", .left = PRESSURE,
                        .right = PRESSURE, .pressure = "1-x");
        const sdg_field alpha = {{0}, by_cell, asked + i, i > 0, i > 1};
        t->problem.alpha = alpha;
        WORKS(t, march(t, 1, 3));
        CHECK_NEAR(along(t, SDG_RIGHT).flux, 0.5, 1e-8);
        end(t);
    }
    CHECK(asked[0] > 4 * asked[1] && asked[1] >= 3 * asked[2]);
}

/* A force of zero that keeps a checksum of each set's points. */
static void watch_sets(void *context, const sdg_points *at, double *value)
{
    double *seen = context, sum = 1;

    for (int i = 0; i < at->count; i++)
        sum += (i + 1) * (at->x[i] + PI * at->y[i]), value[i] = value[at->count + i] = 0;
    if (at->set >= 0 && CHECK(at->set < 256)) {
        CHECK(seen[at->set] == 0 || fabs(seen[at->set] / sum - 1) < 1e-14);
        seen[at->set] = sum;
    }
}

static void a_set_always_has_the_same_points(void)
{
    trial *t = POSE(member(VORONOI, 4), .right = PRESSURE);
    double seen[2][256] = {{0}};
    const sdg_field force = {{0}, watch_sets, seen[0], 0, 0},
                    data = {{0}, watch_sets, seen[1], 0, 0};

    t->problem.force = force, t->side[SDG_LEFT].data = data;
    WORKS(t, march(t, 1, 3)), WORKS(t, sdg_solve(t->solver, &t->error));
    CHECK(seen[0][0] > 0 && along(t, SDG_LEFT).force[0] == 0);
    end(t);
}

static void permeabilities_match_closed_forms(void)
{
    static const posing torus = {
        .like = &stirred, .source = "1", .left = PERIODIC, .bottom = PERIODIC};
    static const struct {
        const char *picture;
        posing problem;
        double K[4], fraction;
    } cell[] = {
        {"#/", {.like = &torus, .alpha = "2, 1, 3"}, {0.6, -0.2, -0.2, 0.4}, 1},
        {"##/", {.like = &torus, .eps = "0", .alpha = "1+3*(x>0.5)"}, {0.4, 0, 0, 0.625}, 1},
        {"#/",
         {.like = &torus, .bottom = WALL, .top = VELOCITY, .velocity = "1, 0", .alpha = "0"},
         {1.0 / 12, 0, 0, 0},
         1},
        {"#.#/", {.like = &torus, .alpha = "0", .eps = "2"}, {0, 0, 0, 1.0 / 81}, 2.0 / 3},
        {"#.#/.#./#.#/", {.like = &torus, .alpha = "0"}, {0, 0, 0, 0}, 5.0 / 9}};

    for (int i = 0; i < 2 * COUNT(cell); i++) {
        trial *t = POSE(drawn(cell[i / 2].picture, 2), .like = &cell[i / 2].problem);
        double K[4], fraction;
        t->options.degree = 2, t->options.budget = i % 3;
        t->options.method = i % 2 ? SDG_SADDLE : SDG_STREAM;
        if (WORKS(t, create(t)) && WORKS(t, sdg_permeability(t->solver, K, &fraction, &t->error))) {
            for (int j = 0; j < 4; j++)
                about(t, CHECK_NEAR(K[j], cell[i / 2].K[j], 1e-8));
            CHECK_NEAR(fraction, cell[i / 2].fraction, 1e-14);
            CHECK_NEAR(flow(t).mean_velocity[0] * fraction, K[0], 1e-8);
        }
        end(t);
    }
}

int main(void)
{
    RUN(samples_anywhere_give_the_exact_flow);
    RUN(totals_match_the_exact_flow);
    RUN(points_are_found_round_holes_and_in_other_pieces);
    RUN(psi_is_many_valued_only_if_it_must_be);
    RUN(the_initial_velocity_loses_its_gradient);
    RUN(cellwise_and_steady_fields_are_asked_for_less);
    RUN(a_set_always_has_the_same_points);
    RUN(permeabilities_match_closed_forms);
    return check_status();
}
