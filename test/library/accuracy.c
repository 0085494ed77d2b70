/* Errors against exact solutions: their orders, and when they vanish. */
#include "../support/claims.h"

static void polynomials_of_degree_k_are_exact(void)
{
    for (int k = 0; k <= 6; k++)
        for (int i = 0; i < 3; i++) {
            trial *t = POSE(member((family)((k + i) % RAW_VORONOI), 2),
                            .exact_u = text("((1+x-2*y)/2)^%d, ((1+x+y)/3)^%d", k, k),
                            .exact_p = text("(0.1+x-y)^%d", k), .left = VELOCITY, .right = VELOCITY,
                            .bottom = VELOCITY, .top = VELOCITY, .alpha = "2+x, y, 3", .beta = "1",
                            .eps = number(i < 2 ? pow(1e-8, i) : 0));
            t->options.degree = k, t->options.tolerance = 1e-14;
            if (WORKS(t, solve(t))) {
                const sdg_errors e = errors(t);
                BELOW(t, e.u, 1e-12), BELOW(t, e.L, 1e-11);
                BELOW(t, e.p, 1e-11 * (k + 1) * (k + 1)); /* rounding grows with the degree */
            }
            end(t);
        }
}

static void order_k_plus_1_in_space(void)
{
    for (int kind = SQUARES; kind <= HANGING; kind++)
        for (int k = 1; k <= 3; k++)
            for (int i = 0; i < COUNT(smooth_flows); i++)
                if (k == 1 || i == (kind + k) % COUNT(smooth_flows)) /* make large has the rest */
                    check_orders((family)kind, kind == VORONOI ? 6 : 4, kind == VORONOI ? 12 : 8, k,
                                 &smooth_flows[i], 0.35);
}

static void order_k_plus_1_across_periodic_edges(void)
{
    const posing torus = {.exact_psi = "sin(2*pi*(x+y))+y",
                          .exact_p = "cos(2*pi*x)",
                          .alpha = "1",
                          .left = PERIODIC,
                          .bottom = PERIODIC};

    check_orders(TRIANGLES, 6, 12, 2, &torus, 0.2);
}

static void degree_0_matches_the_reference(void)
{
    check_reference(0, 32, 16, 3.790e-3, 3.505e-3);
}

/* The solution is linear in space, so all the error is that of the steps. */
static sdg_errors error_in_time(sdg_scheme scheme, int steps, double unevenness)
{
    trial *t =
        POSE(member(HANGING, 2), .exact_u = "(1+y)*cos(3*t), x*exp(t)", .exact_p = "x*sin(t)",
             .left = VELOCITY, .right = VELOCITY, .bottom = VELOCITY, .top = VELOCITY,
             .eps = "0.01*(1+t)", .rho = "2+x", .alpha = "1+t", .beta = "t");
    t->problem.start_time = 1, t->options.scheme = scheme;

    sdg_status status = create(t);
    for (int i = 1; i <= steps && status == SDG_OK; i++)
        status = sdg_step(t->solver, 1 + (i + i % 2 * unevenness) / steps, &t->error);

    const sdg_errors e = WORKS(t, status) ? errors(t) : no_errors;
    end(t);
    return e;
}

static void orders_1_and_2_in_time(void)
{
    for (int i = 0; i < 4; i++) {
        const sdg_scheme scheme = i % 2 ? SDG_BDF2 : SDG_EULER;
        const sdg_errors coarse = error_in_time(scheme, 32, i < 2 ? 0 : 0.4);
        const sdg_errors fine = error_in_time(scheme, 64, i < 2 ? 0 : 0.4);
        CHECK_NEAR(log2(coarse.u / fine.u), 1 + i % 2, 0.1);
        CHECK_NEAR(log2(coarse.L / fine.L), 1 + i % 2, 0.1);
        CHECK_RANGE(log2(coarse.p / fine.p), 0.9 + i % 2, 1.5 + i % 2);
    }
}

/* The paper's force is at most 25 for eps = 1, and 0.5 in the Darcy limit. */
static void a_huge_gradient_leaves_the_velocity_alone(void)
{
    for (int i = 0; i < 12; i++) {
        double e[2];
        for (int huge = 0; huge < 2; huge++) {
            seed = 1;
            trial *t = POSE(member((family)(i % 4), 5), .like = &paper_steady,
                            .eps = number(i % 3 == 1 ? 1e-8 : 1),
                            .exact_p = text("%g*sin(x)*cos(y)", huge ? 25e6 : 1));
            t->options.degree = 1 + i / 4;
            e[huge] = WORKS(t, solve(t)) ? errors(t).u : NAN;
            end(t);
        }
        CHECK_NEAR(e[1] / e[0], 1, 0.01);
    }
}

static void water_at_rest_stays_at_rest(void)
{
    static const posing tanks[] = {{.top = WALL}, {.right = SLIP, .top = PRESSURE}};
    static const posing drags[] = {{.eps = "0", .beta = "0"},
                                   {.eps = "1", .beta = "0"},
                                   {.eps = "0", .beta = "1"},
                                   {.eps = "1", .beta = "1"}};

    for (int method = SDG_STREAM; method <= SDG_SADDLE; method++)
        for (const posing *tank = tanks; tank < tanks + COUNT(tanks); tank++)
            for (const posing *drag = drags; drag < drags + COUNT(drags); drag++) {
                trial *t = POSE(member(VORONOI, 4), .like = tank, .eps = drag->eps, .alpha = "1",
                                .beta = drag->beta, .exact_psi = "0", .exact_p = "9810*(1-y)");
                t->options.method = (sdg_method)method;
                for (int steps = 0; steps <= 3; steps += 3)
                    if (WORKS(t, steps ? march(t, 1, steps) : solve(t)))
                        BELOW(t, errors(t).u, 1e-9), BELOW(t, errors(t).p, 1e-7);
                end(t);
            }
}

/* The speed falls far below the square root of the smallest number. */
static void a_flow_may_decay_to_nothing(void)
{
    trial *t = POSE(member(SQUARES, 2), .initial = "y, 0", .beta = "1");

    if (WORKS(t, march(t, 400, 400)))
        BELOW(t, flow(t).kinetic_energy, 1e-200);
    end(t);
}

/* Plug flow between slip walls: the drop in pressure is beta U^2. */
static void forchheimer_drag_alone_decides_the_flow(void)
{
    for (int i = 0; i < 8; i++) {
        trial *t = POSE(member(VORONOI, 4), .eps = i < 4 ? "0" : "1", .beta = "4", .left = PRESSURE,
                        .right = PRESSURE, .bottom = SLIP, .top = SLIP, .pressure = "36*(1-x)");
        t->options.nonlinear = i % 2 ? SDG_NEWTON : SDG_PICARD;
        t->options.method = i / 2 % 2 ? SDG_SADDLE : SDG_STREAM;
        if (WORKS(t, solve(t)))
            about(t, CHECK_NEAR(along(t, SDG_RIGHT).flux, 3, 1e-7));
        end(t);
    }
}

/* Lengths are multiplied by l, velocities by U and pressures by P. */
static trial *in_units(double l, double U, double P)
{
    const shape m = member(HEXAGONS, 5);

    for (int i = 0; i < 2 * m.corners; i++)
        m.xy[i] *= l;
    return POSE(m, .eps = number(0.1 * P * l / U), .rho = number(P / U / U),
                .alpha = number(2 * P / l / U), .beta = number(5 * P / l / U / U), .left = VELOCITY,
                .right = PRESSURE, .top = SLIP, .velocity = text("%g*y, 0", U / l),
                .pressure = number(P), .force = text("%g*y, 0", P / l / l));
}

static void units_change_neither_the_answer_nor_the_work(void)
{
    static const double unit[][3] = {{1, 1, 1}, {1e-6, 1e-9, 1e5}, {1e3, 1e2, 1e-7}};

    for (int run = 0; run < 4; run++) {
        const bool unsteady = run % 2;
        double drop = 0, work = 0;
        for (int i = 0; i < COUNT(unit); i++) {
            trial *t = in_units(unit[i][0], unit[i][1], unit[i][2]);
            t->options.method = run < 2 ? SDG_STREAM : SDG_SADDLE;
            if (WORKS(t, unsteady ? march(t, unit[i][0] / unit[i][1], 3) : solve(t))) {
                const double p = along(t, SDG_LEFT).mean_pressure / unit[i][2];
                const double count = (double)sdg_get_statistics(t->solver).linear_iterations;
                drop = i ? drop : p, work = i ? work : count;
                about(t, CHECK_NEAR(p / drop, 1, 1e-7) & CHECK_NEAR(count / work, 1, 0.03));
            }
            end(t);
        }
    }
}

static void iterations_are_bounded_on_every_family(void)
{
    for (int power = 0; power <= 10; power += 2)
        check_iterations(SQUARES, 16, power < 10 ? pow(10, -power) : 0, 80);
    for (int kind = TRIANGLES; kind < FAMILIES; kind++)
        for (int darcy = 0; darcy < 2; darcy++)
            check_iterations((family)kind, 12, darcy ? 1e-8 : 1, 150);
}

static void strong_inertia_takes_30_picard_steps_at_most(void)
{
    check_strong_inertia(8);
}

int main(void)
{
    RUN(polynomials_of_degree_k_are_exact);
    RUN(order_k_plus_1_in_space);
    RUN(order_k_plus_1_across_periodic_edges);
    RUN(degree_0_matches_the_reference);
    RUN(orders_1_and_2_in_time);
    RUN(a_huge_gradient_leaves_the_velocity_alone);
    RUN(water_at_rest_stays_at_rest);
    RUN(a_flow_may_decay_to_nothing);
    RUN(forchheimer_drag_alone_decides_the_flow);
    RUN(units_change_neither_the_answer_nor_the_work);
    RUN(iterations_are_bounded_on_every_family);
    RUN(strong_inertia_takes_30_picard_steps_at_most);
    return check_status();
}
