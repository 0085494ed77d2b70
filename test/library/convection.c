/* The term c (u . grad) u: its accuracy, and the balances that it keeps. */
#include "../support/claims.h"

static const posing given_all_round = {
    .convection = "1", .left = VELOCITY, .right = VELOCITY, .bottom = VELOCITY, .top = VELOCITY};

/* ---- Accuracy ------------------------------------------------------------------------------- */

/* The orders from n to 2 n cells across. */
static sdg_errors orders(family kind, int n, int k, const posing *problem)
{
    sdg_errors e[2];

    for (int level = 0; level < 2; level++) {
        seed = 1;
        trial *t = POSE(member(kind, n << level), .like = problem);
        t->options.degree = k, t->options.tolerance = 1e-10;
        e[level] = WORKS(t, solve(t)) ? errors(t) : no_errors;
        end(t);
    }
    return (sdg_errors){log2(e[0].u / e[1].u), log2(e[0].L / e[1].L), log2(e[0].p / e[1].p)};
}

/* The meshes are coarse, so the orders are checked to a quarter. */
static void check_full_order(int n, int k, const posing *problem)
{
    const sdg_errors order = orders(SQUARES, n, k, problem);

    CHECK_RANGE(order.u, k + 0.75, k + 2);
    CHECK_RANGE(order.L, k + 0.75, k + 2);
    CHECK_RANGE(order.p, k + 0.75, k + 2.5);
}

static void smooth_flows_keep_their_order(void)
{
    const posing varying = {.like = &smooth_flows[1], .convection = "3*(1+x*y)"};
    const posing with_source = {.like = &smooth_flows[3], .convection = "2"};
    const posing with_jump = {.like = &smooth_flows[1], .convection = "x < 0.5 ? 1 : 6"};

    for (int k = 1; k <= 2; k++) {
        check_full_order(4, k, &varying);
        check_full_order(4, k, &with_source);
        check_full_order(4, k, &with_jump);
    }
}

static void with_little_or_no_viscosity_the_order_is_k_and_a_half(void)
{
    for (int i = 0; i < 4; i++) {
        const int k = 1 + i / 2;
        const posing smooth = {.like = &given_all_round,
                               .exact_psi = "y + sin(x+2*y)/4",
                               .exact_p = "exp(x)*cos(2*y)",
                               .eps = i % 2 ? "0" : "1e-6",
                               .alpha = i % 2 ? "1" : "0"};

        CHECK_RANGE(orders(TRIANGLES, 4, k, &smooth).u, k + 0.5, k + 2);
    }
}

static void each_scheme_keeps_its_order_in_time(void)
{
    for (int order = 1; order <= 2; order++) {
        double error[2];

        for (int level = 0; level < 2; level++) {
            trial *t = POSE(member(SQUARES, 2), .like = &given_all_round, .eps = "0.1",
                            .exact_psi = "(x*x*y + y^3) * sin(1+3*t) + x*cos(t)");
            t->options.degree = 2, t->options.scheme = order == 1 ? SDG_EULER : SDG_BDF2;
            error[level] = WORKS(t, march(t, 1, 16 << level)) ? errors(t).u : NAN;
            end(t);
        }
        CHECK_NEAR(log2(error[0] / error[1]), order, 0.2);
    }
}

/* ---- Balances ------------------------------------------------------------------------------- */

static void a_gradient_force_leaves_the_velocity_alone(void)
{
    trial *t = POSE(member(VORONOI, 4), .convection = "1", .eps = "1e-2", .top = VELOCITY,
                    .velocity = "1, 0");

    t->options.tolerance = 1e-10;
    WORKS(t, solve(t));

    sdg_values *without = snapshot(t, SDG_WANT_U);
    t->problem.force = field_of(t, "1e3 * (3*x*x*y - 1), 1e3 * (x^3 + y)");
    WORKS(t, solve(t));
    BELOW(t, change(t, without, SDG_WANT_U, 0).u, 1e-8);
    free(without), end(t);
}

static void mass_is_conserved_whatever_the_tolerance(void)
{
    for (int i = 0; i < COUNT(each_preconditioner); i++) {
        trial *t = POSE(member(VORONOI, 4), .convection = "1", .eps = "0.05", .source = "x",
                        .left = VELOCITY, .velocity = "6*y*(1-y), 0", .top = PRESSURE);
        choose_way(&t->options, each_preconditioner[i]);
        t->options.tolerance = 1e-2;
        WORKS(t, solve(t));
        BELOW(t, flow(t).max_divergence, 1e-12);
        about(t, CHECK_NEAR(along(t, SDG_TOP).flux, 1.5, 1e-13));
        end(t);
    }
}

/* In a periodic array, the obstacle bears the force on the fluid, less what accelerates it. */
static void forces_balance_momentum(void)
{
    const double area = 8.0 / 9, dt = 0.1, force[2] = {1, 0.3};

    for (int k = 0; k <= 2; k++) {
        trial *t = POSE(drawn("###/#4#/###/", 1), .convection = "1", .eps = "0.02",
                        .force = "1, 0.3", .initial = "1, x", .left = PERIODIC, .bottom = PERIODIC);
        t->options.degree = k, t->options.scheme = SDG_EULER, t->options.tolerance = 1e-11;
        WORKS(t, march(t, dt, 1));

        const sdg_flow_result before = flow(t);
        WORKS(t, sdg_step(t->solver, 2 * dt, &t->error));
        for (int i = 0; i < 2; i++) {
            const double gain = (flow(t).mean_velocity[i] - before.mean_velocity[i]) / dt;
            about(t, CHECK_NEAR(along(t, 4).force[i], area * (force[i] - gain), 1e-9));
        }
        WORKS(t, solve(t));
        for (int i = 0; i < 2; i++)
            about(t, CHECK_NEAR(along(t, 4).force[i], area * force[i], 1e-9));
        end(t);
    }
}

/* A uniform stream enters on the left, and another leaves through half of the top. The forces on
 * all sides together turn the momentum that it brings. */
static void forces_balance_the_momentum_that_flows_through(void)
{
    trial *t = POSE(member(SQUARES, 4), .convection = "1", .eps = "0.05", .left = VELOCITY,
                    .top = VELOCITY, .velocity = "x < 1e-9, (y > 1 - 1e-9) * 2 * (x > 0.5)");
    double sum[2] = {0, 0};

    t->options.degree = 2, t->options.tolerance = 1e-11;
    WORKS(t, solve(t));
    for (int side = 0; side < 4; side++)
        for (int i = 0; i < 2; i++)
            sum[i] += along(t, side).force[i];
    about(t, CHECK_NEAR(sum[0], 1, 1e-8) & CHECK_NEAR(sum[1], -2, 1e-8));
    end(t);
}

/* ---- Energy, and open edges ----------------------------------------------------------------- */

static void check_energy_falls(trial *t, double dt)
{
    t->options.scheme = SDG_EULER;
    if (WORKS(t, create(t)) && WORKS(t, sdg_start(t->solver, &t->error))) {
        double energy = flow(t).kinetic_energy;

        for (int i = 1; i <= 6 && WORKS(t, sdg_step(t->solver, i * dt, &t->error)); i++) {
            if (!BELOW(t, flow(t).kinetic_energy / energy, 1 + 1e-7))
                break;
            energy = flow(t).kinetic_energy;
        }
    }
    end(t);
}

static void an_unforced_flow_never_gains_energy(void)
{
    static const posing swirl = {.convection = "1", .initial = "1 + sin(7*y), cos(9*x*y)"};
    static const posing sides[] = {
        {.like = &swirl},
        {.like = &swirl, .left = PERIODIC, .bottom = SLIP, .top = SLIP},
        {.like = &swirl, .right = PRESSURE},
        {.like = &swirl, .left = PRESSURE, .right = PRESSURE},
        {.like = &swirl, .left = PRESSURE, .right = PRESSURE, .bottom = PRESSURE, .top = PRESSURE}};

    for (int i = 0; i < 3 * COUNT(sides); i++) {
        trial *t = POSE(member(i % 2 ? SQUARES : TRIANGLES, 3), .like = &sides[i / 3],
                        .eps = i % 3 ? "1e-6" : "0");
        t->options.degree = i % 3;
        check_energy_falls(t, i % 2 ? 0.02 : 0.5);
    }
}

/* The fluid enters faster than it leaves, so a static pressure at the inlet would drive it on. */
static void nor_does_the_flow_through_an_open_diffuser(void)
{
    for (int i = 0; i < 2; i++) {
        shape m = member(SQUARES, 3);

        for (double *p = m.xy; p < m.xy + 2 * m.corners; p += 2)
            p[1] *= (1 + p[0]) / 2;
        check_energy_falls(POSE(m, .convection = "1", .eps = "1e-4", .initial = "1, 0",
                                .left = PRESSURE, .right = PRESSURE, .bottom = SLIP, .top = SLIP),
                           i ? 0.02 : 0.5);
    }
}

static void two_pressures_still_drive_poiseuilles_flow(void)
{
    for (int i = 0; i < 4; i++) {
        const bool one_boundary = i % 2;
        const double sign = i / 2 ? -1 : 1;
        trial *t = POSE(member(TRIANGLES, 3), .convection = "1", .eps = "0.01", .left = PRESSURE,
                        .right = PRESSURE, .pressure = text("%g * (1 - x)", 0.12 * sign));

        for (int j = 0; one_boundary && j < t->mesh.corners; j++)
            t->mesh.tag[j] = t->mesh.tag[j] == SDG_LEFT ? SDG_RIGHT : t->mesh.tag[j];
        t->options.degree = 2;
        WORKS(t, solve(t));
        about(t, CHECK_NEAR(flow(t).mean_velocity[0], sign, 1e-6));
        end(t);
    }
}

/* Darcy flow from a ring of radius a to one of radius b. By Bernoulli, the fluid regains
 * c (1 / a^2 - 1 / b^2) q^2 / 2 of the pressure alpha q ln(b / a) that it loses. */
static void an_inlet_keeps_its_static_pressure(void)
{
    shape m = from_tool(SQUARES, 8, 4);

    for (double *p = m.xy; p < m.xy + 2 * m.corners; p += 2) {
        const double r = 1 + p[0], angle = p[1] / 10;
        p[0] = r * cos(angle), p[1] = r * sin(angle);
    }

    trial *t = POSE(m, .convection = "1", .eps = "0", .alpha = "2", .left = PRESSURE,
                    .right = PRESSURE, .pressure = "(x < 1.5) * (2*log(2) - 3/8)");
    t->options.degree = 2;
    WORKS(t, solve(t));
    about(t, CHECK_NEAR(along(t, SDG_RIGHT).flux / 0.1, 1, 2e-3));
    end(t);
}

/* The eddy behind a step is longer than the domain. */
static void an_eddy_may_reach_through_the_outlet(void)
{
    trial *t = POSE(member(SQUARES, 6), .convection = "1", .eps = "1e-3", .left = VELOCITY,
                    .right = PRESSURE, .velocity = "(y > 0.5) * 24 * (y - 0.5) * (1 - y), 0");
    sdg_values at_outlet = {0};

    WORKS(t, solve(t));
    WORKS(t, sdg_sample(t->solver, 1, 0.2, &at_outlet, &t->error));
    about(t, CHECK_RANGE(at_outlet.u[0], -0.5, -0.01));
    WORKS(t, march(t, 10, 10));
    BELOW(t, flow(t).kinetic_energy, 0.4); /* the jet alone has 0.3 */
    end(t);
}

int main(void)
{
    RUN(smooth_flows_keep_their_order);
    RUN(with_little_or_no_viscosity_the_order_is_k_and_a_half);
    RUN(each_scheme_keeps_its_order_in_time);
    RUN(a_gradient_force_leaves_the_velocity_alone);
    RUN(mass_is_conserved_whatever_the_tolerance);
    RUN(forces_balance_momentum);
    RUN(forces_balance_the_momentum_that_flows_through);
    RUN(an_unforced_flow_never_gains_energy);
    RUN(nor_does_the_flow_through_an_open_diffuser);
    RUN(two_pressures_still_drive_poiseuilles_flow);
    RUN(an_inlet_keeps_its_static_pressure);
    RUN(an_eddy_may_reach_through_the_outlet);
    return check_status();
}
