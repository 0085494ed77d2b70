/* Passive scalars: their accuracy, their balance, and the work that they take. */
#include "../support/carried.h"

static const posing sweeping = {.exact_psi = "y - x/2 + sin(2*x+y)/8",
                                .eps = "0",
                                .alpha = "1",
                                .left = VELOCITY,
                                .right = VELOCITY,
                                .bottom = VELOCITY,
                                .top = VELOCITY};
static const posing plug = {
    .eps = "0", .alpha = "1", .left = VELOCITY, .velocity = "1, 0", .right = PRESSURE};
static const posing stirring = {.alpha = "1", .force = "200*sin(3*y+x), 200*cos(4*x*y)"};

static shape strip(int cells)
{
    return from_tool(SQUARES, cells, 1);
}

/* The order of the error between meshes of n and of `fine` cells across. */
static void check_order(family kind, int n, int fine, int k, const posing *flow_posing, lading l,
                        double least)
{
    double e[2];

    for (int level = 0; level < 2; level++) {
        seed = 1;
        cargo *c = carry(POSE(member(kind, level ? fine : n), .like = flow_posing), l);
        c->t->options.degree = k, c->t->options.preconditioner = SDG_FACTOR;
        c->t->options.tolerance = 1e-10;
        e[level] = WORKS(c->t, settle_cargo(c)) ? scalar_error(c) : NAN;
        if (level)
            about(c->t, CHECK_RANGE(log(e[0] / e[1]) / log((double)fine / n), least, k + 2));
        BELOW(c->t, survey(c).imbalance, 1e-9);
        unload(c);
    }
}

static void orders_with_and_without_diffusion(void)
{
    lading l = {.exact = "sin(2*x+1)*cos(3*y)", .value = {"C", "C", "C", "C"}};

    for (family kind = SQUARES; kind <= VORONOI; kind++)
        for (int k = 1; k <= 3; k++) {
            l.diffusivity = "1";
            check_order(kind, 3, k < 3 ? 9 : 6, k, &sweeping, l, k + 0.8);
            l.diffusivity = NULL;
            check_order(kind, 3, k < 3 ? 9 : 6, k, &sweeping, l, k + 0.5);
        }
    l.diffusivity = "1";
    check_order(VORONOI, 4, 12, 0, &sweeping, l, 0.8);
}

static void order_with_every_term_and_condition(void)
{
    const lading l = {.exact = "exp(x)*cos(2*y)",
                      .advection = "2",
                      .diffusivity = "1+x, y/2, 2",
                      .dispersivity = "0.5+y, 0.1",
                      .decay = "1+x*y",
                      .value = {"C", NULL, "C + Fy/(2+x)", "C"},
                      .flux[SDG_RIGHT] = "Fx",
                      .transfer[SDG_BOTTOM] = "2+x"};
    posing with_source = sweeping;

    with_source.exact_psi = NULL, with_source.exact_u = "1 + x*x/2 - x*y, 1 - y/3";
    for (int k = 1; k <= 2; k++) {
        check_order(TRIANGLES, 3, 6, k, &sweeping, l, k + 0.8);
        check_order(HANGING, 4, 8, k, &with_source, l, k + 0.8);
    }
}

/* The flux D dC/dx is continuous at x = 1/2, where D jumps by 1e4. */
static void order_across_a_jump_in_diffusivity(void)
{
    const lading l = {.exact = "cos(2*y)*sin(3*x-1.5)/(1+9999*(x>0.5))",
                      .diffusivity = "1+9999*(x>0.5)",
                      .value = {"C", "C", "C", "C"}};

    for (int k = 1; k <= 3; k++)
        check_order(TRIANGLES, 4, 8, k, &sweeping, l, k + 0.8);
}

/* The steps alternate between two lengths. Degree 2 holds the solution exactly in space. */
static void orders_in_time(void)
{
    const posing turning = {.like = &sweeping, .exact_psi = "(2+cos(3*t))*(y-x/2)"};

    for (sdg_scheme scheme = SDG_BDF2; scheme <= SDG_EULER; scheme++) {
        double e[2];
        for (int level = 0; level < 2; level++) {
            const int pairs = 32 << level;
            cargo *c = CARRY(POSE(member(SQUARES, 2), .like = &turning), .capacity = "0.3+x",
                             .diffusivity = "0.1*(1+t)", .exact = "(x*x+y)*sin(4*t+1)",
                             .value = {"C", "C", "C", "C"});
            c->t->options.degree = 2, c->t->options.scheme = scheme;
            WORKS(c->t, embark(c));
            for (int i = 0; i < pairs; i++) {
                WORKS(c->t, go_on(c, (i + 0.4) / pairs, 1));
                WORKS(c->t, go_on(c, (i + 1.0) / pairs, 1));
            }
            e[level] = scalar_error(c);
            BELOW(c->t, survey(c).imbalance, 1e-9);
            unload(c);
        }
        CHECK_NEAR(log2(e[0] / e[1]), scheme == SDG_BDF2 ? 2 : 1, 0.15);
    }
}

/* Wells inside a cell, on a corner and on the boundary, beside a source of both signs. */
static void uniform_stays_uniform(void)
{
    const sdg_well wells[] = {{{0.31, 0.62}, {.value = {3}}},
                              {{0.5, 0.5}, {.value = {-2}}},
                              {{1, 0.2}, {.value = {-1.000001}}}};
    const sdg_field injected[] = {{.value = {7}}, {.value = {100}}, {.value = {100}}};

    for (int k = 0; k <= 3; k++)
        for (int open = 0; open < 2; open++) {
            cargo *c = CARRY(POSE(member(open ? HEXAGONS : SQUARES, 4), .like = &stirring,
                                  .source = "(x-0.5)*(1+t)*exp(y)", .top = open ? PRESSURE : WALL),
                             .initial = "7", .injected = "7", .advection = "1+(x>0.5)",
                             .value[SDG_TOP] = open ? "7" : NULL);
            c->t->problem.wells = 3, c->t->problem.well = wells, c->scalar->well = injected;
            c->t->options.degree = k;
            if (WORKS(c->t, voyage(c, 0.3, 3))) {
                about(c->t, CHECK_NEAR(survey(c).min, 7, 1e-11));
                about(c->t, CHECK_NEAR(survey(c).max, 7, 1e-11));
            }
            unload(c);
        }
}

/* With no diffusion to help, all that one well injects must leave by the other. */
static void tracer_between_two_wells(void)
{
    const sdg_well wells[] = {{{0.11, 0.13}, {.value = {2}}}, {{0.83, 0.92}, {.value = {-2}}}};
    const sdg_field injected[] = {{.value = {1}}, {.value = {5}}};

    for (int k = 1; k <= 3; k++) {
        cargo *c =
            CARRY(POSE(member(VORONOI, 4), .eps = "0", .alpha = "1+9*(x>y)"), .capacity = "0.25");
        c->t->problem.wells = 2, c->t->problem.well = wells, c->scalar->well = injected;
        c->t->options.degree = k, c->t->options.scheme = SDG_STEADY, c->problem.steady_flow = 1;
        c->scalar->bounded = k == 2, c->scalar->bounds[1] = 1;
        WORKS(c->t, voyage(c, 0.01, 10));
        CHECK_NEAR(survey(c).total, 2 * 0.01, 1e-6); /* before any has arrived */

        const long flow_work = sdg_get_statistics(c->t->solver).linear_iterations;
        WORKS(c->t, go_on(c, 3, 40));
        CHECK(sdg_get_statistics(c->t->solver).linear_iterations == flow_work);
        CHECK_NEAR(scalar_at(c, 0.83, 0.92), 1, 0.005);
        BELOW(c->t, survey(c).imbalance, 1e-9);
        unload(c);
    }
}

static void ogata_and_banks(void)
{
    const double v = 1 / 0.4, D = 0.01 / 0.4, until = 0.15, s = 2 * sqrt(D * until);

    for (int chosen = 0; chosen < 2; chosen++) {
        /* Half of the spreading is dispersion. */
        cargo *c = CARRY(POSE(strip(30), .like = &plug), .capacity = "0.4", .diffusivity = "0.005",
                         .dispersivity = "0.005, 0.3", .value[SDG_LEFT] = "1");
        c->t->options.degree = 2, c->problem.steady_flow = 1;
        WORKS(c->t, chosen ? embark(c) : voyage(c, until, 200));
        while (chosen && sdg_transport_statistics(c->transport).time < until)
            if (!WORKS(c->t, sdg_transport_step_towards(c->transport, until, 8e-4, &c->t->error)))
                break;
        CHECK(sdg_transport_statistics(c->transport).time == until);
        BELOW(c->t, sdg_transport_statistics(c->transport).steps, 500);
        for (int i = 1; i < 40; i++) {
            const double x = i / 50.0;
            const double exact =
                (erfc((x - v * until) / s) + exp(v * x / D) * erfc((x + v * until) / s)) / 2;
            CHECK_NEAR(scalar_at(c, x, 0.3), exact, 1e-3);
        }
        BELOW(c->t, survey(c).imbalance, c->t->options.tolerance);
        unload(c);
    }
}

/* Heat crosses a wall of conductance 2 and a film of 3 in series. */
static void fluxes_and_means_of_a_wall(void)
{
    cargo *c = CARRY(POSE(member(VORONOI, 3), .alpha = "1"), .diffusivity = "2",
                     .value = {"310", "300"}, .transfer[SDG_RIGHT] = "3");

    WORKS(c->t, settle_cargo(c));
    CHECK_NEAR(through(c, SDG_LEFT).flux, -12, 1e-8);
    CHECK_NEAR(through(c, SDG_RIGHT).flux, 12, 1e-8);
    CHECK_NEAR(through(c, SDG_RIGHT).mean, 304, 1e-8);
    CHECK_NEAR(through(c, SDG_TOP).flux, 0, 1e-8);
    CHECK_NEAR(through(c, SDG_TOP).mean, 307, 1e-8);
    CHECK_NEAR(survey(c).total, 307, 1e-8);
    CHECK_NEAR(survey(c).min, 304, 1e-8);
    CHECK_NEAR(survey(c).max, 310, 1e-8);
    unload(c);
}

/* In the flow u = 2 y, the inlet's c = y has the mean 2 / 3. A value at the outlet cannot reach
 * upstream without diffusion, and an inlet with no condition lets in clean fluid. */
static void what_the_flow_carries_in_and_out(void)
{
    for (int clean = 0; clean < 2; clean++) {
        cargo *c = CARRY(POSE(member(SQUARES, 3), .like = &sweeping, .exact_psi = "y*y"),
                         .value = {clean ? NULL : "y", "50"}, .source = clean ? "2*y" : NULL);
        WORKS(c->t, settle_cargo(c));
        CHECK_NEAR(through(c, SDG_RIGHT).mean, clean ? 1 : 2.0 / 3, 1e-7);
        CHECK_NEAR(through(c, SDG_RIGHT).flux, clean ? 1 : 2.0 / 3, 1e-7);
        CHECK_NEAR(through(c, SDG_LEFT).flux, clean ? 0 : -2.0 / 3, 1e-7);
        unload(c);
    }
}

static void periodic_pairs(void)
{
    cargo *c = CARRY(POSE(member(SQUARES, 5), .left = PERIODIC, .bottom = PERIODIC, .alpha = "1",
                          .exact_psi = "y-2*x"),
                     .diffusivity = "0.1", .decay = "1", .exact = "2+sin(2*pi*x)+cos(2*pi*y)");

    c->t->options.degree = 3;
    WORKS(c->t, settle_cargo(c));
    BELOW(c->t, scalar_error(c), 1e-3);
    CHECK_NEAR(through(c, SDG_RIGHT).flux, 2 - 0.1 * 2 * PI, 1e-4);
    CHECK_NEAR(through(c, SDG_LEFT).flux + through(c, SDG_RIGHT).flux, 0, 1e-9);
    CHECK_NEAR(through(c, SDG_TOP).flux, 2 * 3, 1e-4);
    unload(c);
}

/* A disc of dye is stirred in a closed box. */
static void bounds_hold_and_keep_the_total(void)
{
    for (int k = 1; k <= 3; k++)
        for (int bounds = 0; bounds < 3; bounds++) {
            cargo *c = CARRY(POSE(member(k == 2 ? VORONOI : SQUARES, 5), .like = &stirring),
                             .capacity = "1+(y>0.4)", .initial = "(x-0.4)^2+(y-0.6)^2 < 0.09");
            c->t->options.degree = k, c->problem.steady_flow = 1;
            c->scalar->bounded = bounds, c->scalar->bounds[1] = bounds == 1 ? 1 : INFINITY;
            WORKS(c->t, embark(c));
            WORKS(c->t, sdg_transport_start(c->transport, &c->t->error));

            const double total = survey(c).total;
            WORKS(c->t, go_on(c, 0.2, 8));
            CHECK_NEAR(survey(c).total / total, 1, 1e-11);
            about(c->t, CHECK_RANGE(survey(c).min, bounds ? 0 : -1, bounds ? 0.01 : -0.02));
            about(c->t, CHECK_RANGE(survey(c).max, 0.8, bounds == 1 ? 1 : 2));

            double beyond = NAN; /* the polynomials themselves fit, not just their clipped values */
            const sdg_field half = {.value = {0.5}};
            sdg_transport_measure_error(c->transport, 0, &half, &beyond, NULL);
            BELOW(c->t, bounds == 1 ? beyond : 0, 0.5);
            unload(c);
        }
}

/* BDF2 overshoots as a column fills or empties. What came in and went out must still add up. */
static void a_bounded_column_fills_and_empties(void)
{
    for (int steps = 6; steps <= 96; steps *= 4) {
        cargo *c = CARRY(POSE(strip(8), .like = &plug), .value[SDG_LEFT] = "t<2.001");
        double total = 0, change = 0;

        c->t->options.degree = 2, c->problem.steady_flow = 1;
        c->scalar->bounded = 1, c->scalar->bounds[1] = 1;
        WORKS(c->t, embark(c));
        for (int i = 1; i <= 2 * steps && WORKS(c->t, go_on(c, 2.0 * i / steps, 1)); i++) {
            const double gain = -through(c, SDG_LEFT).flux - through(c, SDG_RIGHT).flux;
            change = i == 1 ? gain * 2 / steps : (2 * gain * 2 / steps + change) / 3;
            total += change;
            CHECK_NEAR(survey(c).total, total, 1e-9);
            if (i % steps == 0)
                CHECK_NEAR(total, i == steps, 0.02);
        }
        BELOW(c->t, survey(c).imbalance, 1e-9);
        unload(c);
    }
}

static void iterations_are_level(void)
{
    for (int power = -3; power <= 6; power += 3)
        for (int n = 4; n <= 16; n *= 4) {
            cargo *c = CARRY(POSE(member(TRIANGLES, n), .like = &sweeping),
                             .diffusivity = number(pow(10, -power) / n), .source = "1",
                             .value = {"y>0.4", "0", "0", "0"});
            c->t->options.degree = n < 16 ? 3 : 1, c->t->options.preconditioner = SDG_FACTOR;
            WORKS(c->t, settle_cargo(c));
            BELOW(c->t,
                  sdg_transport_statistics(c->transport).linear_iterations -
                      sdg_get_statistics(c->t->solver).linear_iterations,
                  2);
            BELOW(c->t, survey(c).imbalance, 1e-10);
            unload(c);
        }
}

int main(void)
{
    RUN(orders_with_and_without_diffusion);
    RUN(order_with_every_term_and_condition);
    RUN(order_across_a_jump_in_diffusivity);
    RUN(orders_in_time);
    RUN(uniform_stays_uniform);
    RUN(tracer_between_two_wells);
    RUN(ogata_and_banks);
    RUN(fluxes_and_means_of_a_wall);
    RUN(what_the_flow_carries_in_and_out);
    RUN(periodic_pairs);
    RUN(bounds_hold_and_keep_the_total);
    RUN(a_bounded_column_fills_and_empties);
    RUN(iterations_are_level);
    return check_status();
}
