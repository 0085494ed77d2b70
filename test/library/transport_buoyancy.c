/* Flows that a scalar drives. */
#include "../support/carried.h"

static void heated_cavities_from_rest(void)
{
    const cavity air = {1, 0.71, 0, 0, 0.71e5}, brinkman = {0, 1e-3, 1, 0, 100};
    const struct {
        cavity terms;
        int cells;
        double grading, nusselt;
    } rows[] = {{air, 6, 1.5, 4.5216},
                {brinkman, 6, 1.5, 2.4241},
                {porous_cavity(1e-2, 1e5, 0.6), 6, 1.5, 3.44001}};

    for (int i = 0; i < COUNT(rows); i++) {
        cargo *c = heated(crowded(rows[i].cells, rows[i].grading), 2, rows[i].terms);
        if (WORKS(c->t, settle_cargo(c))) {
            about(c->t, CHECK_NEAR(-through(c, SDG_LEFT).flux / rows[i].nusselt, 1, 5e-4));
            BELOW(c->t, survey(c).imbalance, 1e-8);
            BELOW(c->t, sdg_transport_statistics(c->transport).nonlinear_iterations, 12);

            const long work = sdg_transport_statistics(c->transport).linear_iterations;
            WORKS(c->t,
                  sdg_transport_solve(c->transport, &c->t->error)); /* nothing is left to do */
            CHECK(sdg_transport_statistics(c->transport).linear_iterations == work);
        }
        unload(c);
    }
}

/* Water in sand, 20 m across, between 293 K and 303 K, with its whole weight in the force. */
static void weight_of_water(void *context, const sdg_points *at, const double *T, double *force)
{
    (void)context;
    for (int i = 0; i < at->count; i++)
        force[i] = 0, force[at->count + i] = -9.81 * 1000 * (1 - 2e-4 * (T[i] - 293));
}

/* The same Darcy cavity in SI units and mirrored, and without dimensions. */
static void units_and_mirrors_change_nothing(void)
{
    const double side = 20, conductivity = 2, heat = 4.2e6, drag = 1e-3 / 1e-10;
    const cavity plain = {0, 0, 1, 0,
                          9.81 * 1000 * 2e-4 * 10 * side * heat / (drag * conductivity)};
    shape large = crowded(4, 1);

    for (int i = 0; i < 2 * large.corners; i++)
        large.xy[i] *= side;

    cargo *c = heated(crowded(4, 1), 1, plain);
    cargo *si = CARRY(POSE(large, .eps = "0", .alpha = number(drag)), .capacity = "2.5e6",
                      .advection = number(heat), .diffusivity = "2", .value = {"293", "303"});
    si->problem.buoyancy = weight_of_water;
    WORKS(c->t, settle_cargo(c));
    WORKS(si->t, settle_cargo(si));
    CHECK_RANGE(through(c, SDG_RIGHT).flux, 2, 4);
    CHECK_NEAR(through(si, SDG_LEFT).flux / (conductivity * 10), through(c, SDG_RIGHT).flux, 1e-6);
    CHECK_NEAR(scalar_at(si, side * 0.7, side * 0.2), 293 + 10 * scalar_at(c, 0.3, 0.2), 1e-6);
    unload(c), unload(si);
}

/* Warm above cold: the force is all gradient, and the pressure holds it. */
static void a_stable_layer_stays_at_rest(void)
{
    for (int steps = 0; steps <= 1; steps++) {
        cargo *c = CARRY(POSE(member(VORONOI, 3), .eps = "0.01", .alpha = "1"), .diffusivity = "1",
                         .initial = steps ? "300+y" : "0", .value = {NULL, NULL, "300", "301"});
        c->problem.buoyancy = lifted, c->buoyancy[1] = 1000, c->t->options.degree = 2;
        WORKS(c->t, steps ? embark(c) : settle_cargo(c));
        for (int i = 0; steps && i < 5; i++)
            WORKS(c->t, sdg_transport_step_towards(c->transport, 1, 1e-3, &c->t->error));
        CHECK_RANGE(sdg_transport_statistics(c->transport).time, steps * 0.1, 1);
        BELOW(c->t, flow(c->t).kinetic_energy, 1e-14);
        CHECK_NEAR(through(c, SDG_BOTTOM).flux, 1, 1e-7);
        CHECK_NEAR(along(c->t, SDG_TOP).mean_pressure - along(c->t, SDG_BOTTOM).mean_pressure,
                   1000 * 300.5, 1e-3);
        unload(c);
    }
}

static cargo *heated_from_below(double rayleigh, const char *initial)
{
    cargo *c = CARRY(POSE(member(SQUARES, 4), .eps = "0", .alpha = "1", .rho = "0"),
                     .diffusivity = "1", .initial = initial, .value = {NULL, NULL, "1", "0"});

    c->problem.buoyancy = lifted, c->buoyancy[1] = rayleigh;
    c->t->options.degree = 2, c->t->options.preconditioner = SDG_FACTOR;
    return c;
}

/* The mode cos(pi x) sin(pi y) grows at the rate Ra / 2 - 2 pi^2. */
static void growth_in_a_layer_heated_from_below(void)
{
    for (int rayleigh = 20; rayleigh <= 60; rayleigh += 40) {
        cargo *c = heated_from_below(rayleigh, "1 - y + 1e-4*cos(pi*x)*sin(pi*y)");

        WORKS(c->t, voyage(c, 0.02, 5));
        const double first = scalar_at(c, 0.1, 0.5) - 0.5;
        WORKS(c->t, go_on(c, 0.08, 15));
        CHECK_NEAR(log((scalar_at(c, 0.1, 0.5) - 0.5) / first) / 0.06 /
                       (rayleigh / 2.0 - 2 * PI * PI),
                   1, 0.005);
        unload(c);
    }
}

/* A first guess picks the sense of the roll. At Ra = 100 it carries Nu = 2.65 (Caltagirone). */
static void a_guess_chooses_the_roll(void)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        cargo *c = heated_from_below(100, text("1 - y + %d*0.2*cos(pi*x)*sin(pi*y)", sign));

        WORKS(c->t, settle_cargo(c));
        CHECK_NEAR(through(c, SDG_TOP).flux, 2.65, 0.02);
        CHECK(sign * (scalar_at(c, 0.05, 0.5) - 0.5) > 0.1);
        unload(c);
    }
}

/* The differences between runs of 16, 32 and 64 steps fall by a factor of 4. */
static void coupling_keeps_second_order(void)
{
    double T[3], energy[3];

    for (int level = 0; level < 3; level++) {
        cargo *c = CARRY(POSE(member(SQUARES, 2), .eps = "0.1", .beta = "1"), .diffusivity = "0.1",
                         .value = {"sin(2*t)^3", "0"});
        c->t->problem.convection.value[0] = 1;
        c->problem.buoyancy = lifted, c->buoyancy[1] = 30;
        WORKS(c->t, voyage(c, 1, 16 << level));
        T[level] = scalar_at(c, 0.3, 0.8), energy[level] = flow(c->t).kinetic_energy;
        BELOW(c->t, survey(c).imbalance, 1e-8);
        unload(c);
    }
    CHECK_RANGE(log2((T[0] - T[1]) / (T[1] - T[2])), 1.8, 2.4);
    CHECK_RANGE(log2((energy[0] - energy[1]) / (energy[1] - energy[2])), 1.8, 2.4);
}

/* Steps far longer than the flow's own time end in the steady state. */
static void long_steps_reach_the_steady_state(void)
{
    const cavity air = {1, 0.71, 0, 0, 0.71e5};
    cargo *c = heated(crowded(4, 1.5), 1, air);

    WORKS(c->t, settle_cargo(c));
    const double steady = through(c, SDG_RIGHT).flux;
    c->t->options.scheme = SDG_EULER;
    WORKS(c->t, voyage(c, 50, 5));
    CHECK_NEAR(through(c, SDG_RIGHT).flux, steady, 1e-6);
    unload(c);
}

int main(void)
{
    RUN(heated_cavities_from_rest);
    RUN(units_and_mirrors_change_nothing);
    RUN(a_stable_layer_stays_at_rest);
    RUN(growth_in_a_layer_heated_from_below);
    RUN(a_guess_chooses_the_roll);
    RUN(coupling_keeps_second_order);
    RUN(long_steps_reach_the_steady_state);
    return check_status();
}
