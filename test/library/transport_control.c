/* The calls of a transport: checkpoints, failures, cancelling, pools and NULL. */
#include "../support/carried.h"

static const posing channel = {
    .alpha = "1", .left = VELOCITY, .velocity = "(1+t)*y*(1-y), 0", .right = PRESSURE};

enum { PASSIVE, STEADY_FLOW, BUOYANT, COUPLINGS };

/* Heat, and a dye that decays. */
static cargo *two_scalars(int coupling)
{
    cargo *c = CARRY(POSE(member(HEXAGONS, 3), .like = &channel), .diffusivity = "0.05",
                     .initial = "x*y", .value[SDG_LEFT] = "1+t*y");

    c->scalar[1].initial.value[0] = 3, c->scalar[1].decay.value[0] = 2;
    c->problem.scalars = 2, c->problem.steady_flow = coupling == STEADY_FLOW;
    c->problem.buoyancy = coupling == BUOYANT ? lifted : NULL, c->buoyancy[1] = 50;
    c->t->options.tolerance = 1e-11;
    return c;
}

static double *state_of(cargo *c)
{
    double *state = allocate(sdg_transport_state_length(c->transport), sizeof *state);

    WORKS(c->t, sdg_transport_get_state(c->transport, state, &c->t->error));
    return state;
}

static double distance_from(cargo *c, const double *state)
{
    double *now = state_of(c), most = 0;

    for (size_t i = 0; i < sdg_transport_state_length(c->transport); i++)
        most = fabs(now[i] - state[i]) <= most ? most : fabs(now[i] - state[i]);
    free(now);
    return most;
}

/* The run goes on with another preconditioner, which orders the triangles differently. */
static void a_checkpoint_resumes(void)
{
    for (int coupling = 0; coupling < COUPLINGS; coupling++) {
        cargo *c = two_scalars(coupling);

        WORKS(c->t, voyage(c, 0.3, 3));

        const size_t length = sdg_transport_state_length(c->transport);
        const size_t flow_length = sdg_state_length(c->t->solver);
        double *saved = state_of(c), *saved_flow = allocate(flow_length, sizeof *saved_flow);
        WORKS(c->t, sdg_get_state(c->t->solver, saved_flow, NULL));
        WORKS(c->t, go_on(c, 0.5, 3));

        double *straight = state_of(c);
        c->t->options.preconditioner = SDG_FACTOR;
        WORKS(c->t, embark(c));
        CHECK(sdg_transport_set_state(c->transport, saved, length, NULL) == SDG_BAD_INPUT);
        WORKS(c->t, sdg_set_state(c->t->solver, saved_flow, flow_length, NULL));
        CHECK(sdg_transport_set_state(c->transport, saved, length - 1, NULL) == SDG_BAD_INPUT);
        WORKS(c->t, sdg_transport_set_state(c->transport, saved, length, &c->t->error));
        CHECK(distance_from(c, saved) == 0);
        WORKS(c->t, go_on(c, 0.5, 3));
        BELOW(c->t, distance_from(c, straight), 1e-8);
        saved[length / 2] = NAN;
        CHECK(sdg_transport_set_state(c->transport, saved, length, NULL) == SDG_BAD_INPUT);
        free(saved), free(saved_flow), free(straight), unload(c);
    }
}

static void scalars_do_not_disturb_each_other(void)
{
    cargo *c = two_scalars(PASSIVE);
    sdg_scalar_result dye = {NAN, NAN, NAN, NAN};

    WORKS(c->t, voyage(c, 0.1, 4));
    WORKS(c->t, sdg_transport_measure(c->transport, 1, &dye, NULL));

    const double heat = survey(c).total;
    c->problem.scalars = 1;
    WORKS(c->t, voyage(c, 0.1, 4));
    CHECK_NEAR(survey(c).total, heat, 1e-10);
    c->problem.scalar = c->scalar + 1;
    WORKS(c->t, voyage(c, 0.1, 4));
    CHECK_NEAR(survey(c).total, dye.total, 1e-10);
    unload(c);
}

/* A well that pumps out begins to inject, between two steps. */
static void a_steady_flow_follows_an_update(void)
{
    sdg_well well = {{0.4, 0.5}, {.value = {-1}}};
    const sdg_field dye = {.value = {3}};
    cargo *c = CARRY(POSE(member(SQUARES, 5), .alpha = "1", .eps = "0", .right = PRESSURE),
                     .capacity = "1");

    c->t->problem.wells = 1, c->t->problem.well = &well, c->scalar->well = &dye;
    c->problem.steady_flow = 1, c->problem.scheme = SDG_EULER;
    WORKS(c->t, voyage(c, 0.01, 1));
    CHECK(survey(c).total == 0);
    well.rate.value[0] = 2;
    WORKS(c->t, sdg_update(c->t->solver, &c->t->problem, &c->t->error));
    WORKS(c->t, go_on(c, 0.012, 2));
    CHECK_NEAR(along(c->t, SDG_RIGHT).flux, 2, 1e-9);
    CHECK_NEAR(survey(c).total, 2 * 3 * 0.002, 1e-6);
    unload(c);
}

static int count_down(void *left, const sdg_statistics *now)
{
    (void)now;
    return --*(int *)left == 0;
}

/* A step is cancelled at each of its iterations in turn. A budget makes no difference. */
static void a_cancelled_step_is_taken_back(void)
{
    for (int coupling = 0; coupling < COUPLINGS; coupling++) {
        cargo *c = two_scalars(coupling);
        int left = -1, tries = 0;

        c->t->options.monitor = count_down, c->t->options.monitor_context = &left;
        c->t->options.preconditioner = SDG_FACTOR, c->t->options.budget = 1;
        WORKS(c->t, voyage(c, 0.2, 2));

        double *straight = state_of(c);
        WORKS(c->t, voyage(c, 0.1, 1));

        double *before = state_of(c);
        while (left = ++tries, go_on(c, 0.2, 1) == SDG_CANCELLED) {
            CHECK(distance_from(c, before) == 0);
            CHECK(sdg_get_statistics(c->t->solver).time == (coupling == STEADY_FLOW ? 0 : 0.1));
        }
        CHECK(tries > 1);
        BELOW(c->t, distance_from(c, straight), 1e-8);
        free(straight), free(before), unload(c);
    }
}

static void bad_data_are_named(void)
{
    const struct {
        lading given;
        sdg_subject subject;
        const char *words;
    } rows[] = {{{.capacity = "0.2-t"}, SDG_ABOUT_CAPACITY, "the capacity of T is -0.1"},
                {{.advection = "sqrt(0.2-t)"}, SDG_ABOUT_ADVECTION, "NaN"},
                {{.diffusivity = "1, -5*t, 1"}, SDG_ABOUT_DIFFUSIVITY, "xy^2 must not exceed"},
                {{.dispersivity = "1, 0.2-t"}, SDG_ABOUT_DISPERSIVITY, "must not be negative"},
                {{.source = "log(0.2-t)"}, SDG_ABOUT_SCALAR_SOURCE, "the source of T"},
                {{.value[SDG_TOP] = "1", .transfer[SDG_TOP] = "0.2-t"},
                 SDG_ABOUT_SCALAR_BOUNDARY,
                 "transfer"},
                {{.source = "100*(t>0.2)"}, SDG_ABOUT_BOUNDS, "above its bound 2"}};

    for (int i = 0; i < COUNT(rows); i++) {
        cargo *c = carry(POSE(member(SQUARES, 2), .like = &channel), rows[i].given);

        c->scalar->initial.value[0] = 1, c->scalar->bounded = 1, c->scalar->bounds[1] = 2;
        WORKS(c->t, voyage(c, 0.1, 1));

        const double total = survey(c).total;
        CHECK(go_on(c, 0.3, 1) == SDG_BAD_INPUT);
        CHECK_SAYS(c->t->error.message, rows[i].words);
        CHECK(c->t->error.subject == rows[i].subject && c->t->error.item == 0);
        CHECK(c->t->error.boundary == (rows[i].given.transfer[SDG_TOP] ? SDG_TOP : -1));
        CHECK(survey(c).total == total);
        WORKS(c->t, go_on(c, 0.15, 1));
        unload(c);
    }
}

static void no_steady_state_is_an_error(void)
{
    cargo *c = CARRY(POSE(member(VORONOI, 3), .force = "y, 0"), .diffusivity = "1", .source = "1");

    CHECK(settle_cargo(c) == SDG_BAD_INPUT);
    CHECK_SAYS(c->t->error.message, "nothing sets the level of T");
    unload(c);
    c = CARRY(POSE(member(SQUARES, 4), .alpha = "1"), .diffusivity = "x<0.5", .source = "1",
              .value[SDG_LEFT] = "0");
    CHECK(settle_cargo(c) == SDG_NOT_CONVERGED);
    CHECK_SAYS(c->t->error.message, "no steady state");
    CHECK(sdg_transport_measure(c->transport, 0, &(sdg_scalar_result){0}, NULL) == SDG_BAD_INPUT);
    unload(c);
}

static void calls_out_of_order_are_refused(void)
{
    cargo *c = two_scalars(PASSIVE);

    WORKS(c->t, voyage(c, 0.1, 1));
    CHECK(sdg_transport_step(c->transport, 0.1, NULL) == SDG_BAD_INPUT);
    CHECK(sdg_transport_step_towards(c->transport, 1, 0, NULL) == SDG_BAD_INPUT);
    WORKS(c->t, sdg_step(c->t->solver, 0.2, NULL));
    CHECK(go_on(c, 0.3, 1) == SDG_BAD_INPUT);
    CHECK_SAYS(c->t->error.message, "the flow is not");
    c->t->options.scheme = SDG_STEADY;
    CHECK(voyage(c, 0.1, 1) == SDG_BAD_INPUT);
    c->problem.buoyancy = lifted, c->problem.steady_flow = 1;
    CHECK(embark(c) == SDG_BAD_INPUT);
    c->problem.buoyancy = NULL, c->scalar[1].bounded = 1;
    CHECK(embark(c) == SDG_BAD_INPUT && c->t->error.item == 1);
    unload(c);
}

static void every_smaller_pool_is_refused(void)
{
    cargo *c = two_scalars(BUOYANT);

    WORKS(c->t, embark(c));

    const size_t stated = sdg_transport_statistics(c->transport).pool_bytes;
    for (size_t bytes = 0; bytes + 128 < stated; bytes += 61 + bytes / 50) {
        void *pool = allocate(bytes + 1, 1);
        sdg_transport *made = c->transport;

        CHECK(sdg_transport_create(&made, c->t->solver, &c->problem, pool, bytes, NULL) ==
                  SDG_POOL_FULL &&
              !made);
        free(pool);
    }
    unload(c);
}

static void null_is_refused(void)
{
    cargo *c = two_scalars(PASSIVE);
    sdg_transport *made;
    sdg_scalar_result whole;
    sdg_scalar_boundary_result side;
    const sdg_place place = {0, 0, 0}, nowhere = {-1, 0, 0};
    size_t bytes;
    double x;

    WORKS(c->t, voyage(c, 0.1, 1));

    sdg_transport *tr = c->transport;
    const sdg_status refused[] = {
        sdg_transport_size(NULL, &c->problem, NULL, 0, &bytes, NULL),
        sdg_transport_size(c->t->solver, NULL, NULL, 0, &bytes, NULL),
        sdg_transport_size(c->t->solver, &c->problem, NULL, 0, NULL, NULL),
        sdg_transport_size(c->t->solver, &(sdg_transport_problem){.scalars = 1}, NULL, 0, &bytes,
                           NULL),
        sdg_transport_create(NULL, c->t->solver, &c->problem, NULL, 0, NULL),
        sdg_transport_create(&made, NULL, &c->problem, NULL, 0, NULL),
        sdg_transport_solve(NULL, NULL),
        sdg_transport_start(NULL, NULL),
        sdg_transport_step(NULL, 1, NULL),
        sdg_transport_step_towards(NULL, 1, 0.1, NULL),
        sdg_transport_evaluate(NULL, 0, 1, &place, &x, NULL),
        sdg_transport_evaluate(tr, 0, 1, NULL, &x, NULL),
        sdg_transport_evaluate(tr, 0, 1, &nowhere, &x, NULL),
        sdg_transport_evaluate(tr, 2, 1, &place, &x, NULL),
        sdg_transport_measure(NULL, 0, &whole, NULL),
        sdg_transport_measure(tr, 0, NULL, NULL),
        sdg_transport_measure_boundary(tr, 0, 0, NULL, NULL),
        sdg_transport_measure_boundary(tr, 0, TAGS, &side, NULL),
        sdg_transport_measure_error(tr, 0, NULL, &x, NULL),
        sdg_transport_get_state(tr, NULL, NULL),
        sdg_transport_set_state(NULL, &x, 1, NULL)};

    for (int i = 0; i < COUNT(refused); i++)
        CHECK(refused[i] == SDG_BAD_INPUT);
    CHECK(sdg_transport_state_length(NULL) == 0 && sdg_transport_statistics(NULL).steps == 0);
    unload(c);
}

int main(void)
{
    RUN(a_checkpoint_resumes);
    RUN(scalars_do_not_disturb_each_other);
    RUN(a_steady_flow_follows_an_update);
    RUN(a_cancelled_step_is_taken_back);
    RUN(bad_data_are_named);
    RUN(no_steady_state_is_an_error);
    RUN(calls_out_of_order_are_refused);
    RUN(every_smaller_pool_is_refused);
    RUN(null_is_refused);
    return check_status();
}
