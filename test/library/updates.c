/* What sdg_update, sdg_linearise and sdg_start must refuse, forget or keep. */
#include "../support/trial.h"

static void an_update_cannot_change_the_periodic_pairs(void)
{
    trial *t = POSE(member(SQUARES, 2), .alpha = "1", .left = PERIODIC);
    sdg_boundary sides[TAGS];

    WORKS(t, create(t));
    t->problem.boundary = memcpy(sides, t->side, sizeof sides);
    sides[SDG_LEFT].partner = SDG_TOP;
    CHECK(sdg_update(t->solver, &t->problem, NULL) == SDG_BAD_INPUT);
    sides[SDG_LEFT].partner = SDG_RIGHT, sides[SDG_LEFT].shift[0] = 1,
    sides[SDG_LEFT].shift[1] = 0.5;
    CHECK(sdg_update(t->solver, &t->problem, NULL) == SDG_BAD_INPUT);

    /* The same change, made in the array that the solver already has. */
    t->problem.boundary = t->side, t->side[SDG_LEFT].partner = SDG_TOP;
    CHECK(sdg_update(t->solver, &t->problem, NULL) == SDG_BAD_INPUT);
    t->side[SDG_LEFT].partner = SDG_RIGHT;
    WORKS(t, sdg_update(t->solver, &t->problem, &t->error));
    end(t);
}

static void an_update_cannot_move_a_vertex(void)
{
    trial *t = POSE(member(SQUARES, 2), .alpha = "1");

    WORKS(t, create(t));
    for (int j = 0; j < t->mesh.corners; j++) {
        double *coordinate = t->mesh.xy + 2 * t->mesh.vertex[j] + j % 2;
        const double was = *coordinate;
        *coordinate += 0.01;
        CHECK(sdg_update(t->solver, &t->problem, &t->error) == SDG_BAD_INPUT &&
              t->error.subject == SDG_ABOUT_MESH);
        *coordinate = was;
    }
    WORKS(t, sdg_update(t->solver, &t->problem, &t->error));
    end(t);
}

enum { MOST_SETS = 256 };

/* A coefficient of 1 that keeps a checksum of each set's points. */
static void watch_sets(void *context, const sdg_points *at, double *value)
{
    double *seen = context, sum = 1;

    for (int i = 0; i < at->count; i++)
        sum += (i + 1) * (at->x[i] + PI * at->y[i]), value[i] = 1;
    if (at->set >= 0 && CHECK(at->set < MOST_SETS)) {
        CHECK(seen[at->set] == 0 || fabs(seen[at->set] / sum - 1) < 1e-14);
        seen[at->set] = sum;
    }
}

/* A cellwise function is asked at other points than a pointwise one. */
static void a_set_keeps_its_points_through_an_update(void)
{
    trial *t = POSE(member(VORONOI, 3), .force = "y, 0");
    enum { WATCHED = 3 };
    sdg_field *const watched[WATCHED] = {&t->problem.rho, &t->problem.alpha, &t->problem.beta};
    double seen[WATCHED][MOST_SETS] = {{0}};

    for (int turn = 0; turn < 3; turn++) {
        for (int i = 0; i < WATCHED; i++)
            *watched[i] =
                (sdg_field){.function = watch_sets, .context = seen[i], .cellwise = turn == 1};
        WORKS(t, turn ? sdg_update(t->solver, &t->problem, &t->error) : create(t));
        WORKS(t, sdg_step(t->solver, 1 + turn, &t->error));
    }
    end(t);
}

/* With eps = 0, K is alpha times the mass matrix. */
static void K_has_the_new_drag_though_nothing_drives_the_flow(void)
{
    trial *t = POSE(member(TRIANGLES, 2), .eps = "0", .alpha = "1", .force = "y, 0");

    WORKS(t, solve(t));

    const size_t n = sdg_dimension(t->solver, SDG_SPACE_VELOCITY);
    double *x = allocate(3 * n, sizeof *x), *before = x + n, *after = before + n;
    for (size_t i = 0; i < n; i++)
        x[i] = noise();
    WORKS(t, sdg_apply(t->solver, SDG_K, x, before, &t->error));
    t->problem.alpha = field_of(t, "5"), t->problem.force = field_of(t, "0, 0");
    WORKS(t, sdg_update(t->solver, &t->problem, &t->error));
    WORKS(t, sdg_solve(t->solver, &t->error));
    WORKS(t, sdg_apply(t->solver, SDG_K, x, after, &t->error));
    for (size_t i = 0; i < n; i++)
        if (!CHECK_NEAR(after[i], 5 * before[i], 1e-12 * (1 + fabs(after[i]))))
            break;
    free(x), end(t);
}

/* The results outlast it, or else the message names it as the cause. */
static void linearising_is_not_taken_for_a_failed_step(void)
{
    for (int steps = 0; steps <= 2; steps += 2) {
        trial *t = POSE(member(SQUARES, 2), .beta = "1", .force = "y, x*x");
        sdg_values expected = {0}, v;
        WORKS(t, steps ? march(t, 1, steps) : solve(t));
        WORKS(t, sdg_sample(t->solver, 0.3, 0.6, &expected, &t->error));
        WORKS(t, steps ? march(t, 1, steps) : solve(t));
        WORKS(t, sdg_linearise(t->solver, NULL, NULL, &t->error));
        if (sdg_sample(t->solver, 0.3, 0.6, &v, &t->error) == SDG_OK)
            CHECK_NEAR(v.u[0], expected.u[0], 1e-12), CHECK_NEAR(v.p, expected.p, 1e-7);
        else
            CHECK_SAYS(t->error.message, "sdg_linearise");
        end(t);
    }
}

/* In a periodic channel the initial velocity (x, 0) becomes uniform and keeps its momentum:
 * U = (integral of rho x) / (integral of rho) = 5/9 for rho = 1 + x, and 1/2 for rho = 1.
 * A value at the cells' centres alone is no part of any integral. */
static void the_start_keeps_momentum_though_rho_is_0_at_a_centre(void)
{
    static const char *const rho[] = {"1+x",
                                      "(1+x) * (hypot(abs(x-0.5)-0.25, abs(y-0.5)-0.25) > 1e-9)"};

    for (int i = 0; i < COUNT(rho); i++) {
        trial *t = POSE(member(SQUARES, 2), .rho = rho[i], .initial = "x, 0", .left = PERIODIC,
                        .bottom = SLIP, .top = SLIP);
        if (WORKS(t, create(t)) && WORKS(t, sdg_start(t->solver, &t->error)))
            about(t, CHECK_NEAR(flow(t).mean_velocity[0], 5.0 / 9, 1e-7));
        end(t);
    }
}

int main(void)
{
    RUN(an_update_cannot_change_the_periodic_pairs);
    RUN(an_update_cannot_move_a_vertex);
    RUN(a_set_keeps_its_points_through_an_update);
    RUN(K_has_the_new_drag_though_nothing_drives_the_flow);
    RUN(linearising_is_not_taken_for_a_failed_step);
    RUN(the_start_keeps_momentum_though_rho_is_0_at_a_centre);
    return check_status();
}
