/* A scenario as someone else would describe it to the library: on other axes, in other units or
 * with other numbers. The answer is brought back to the scenario's own terms, to be compared. */
#ifndef TEST_VIEW_H
#define TEST_VIEW_H

#include "check.h"
#include "pool.h"
#include "scenario.h"

/* All zeros is the scenario as it stands. The point x is seen at length (Q x + shift). */
typedef struct {
    bool mirrored; /* Q turns x to -x, and then rotates by the angle */
    double angle, shift[2];
    struct {
        int length, speed, pressure, time;
    } decades; /* each quantity is multiplied by 10 to this power */
    bool renumbered;
    form least_form; /* simpler data are given as functions of this form */
} view;

enum { MOST_CORNERS = 128 };

typedef struct staging staging;

typedef struct {
    const staging *stage;
    const datum *datum;
    double unit;
} seen_datum;

/* All that the library is given. It must not move once it is set up. */
struct staging {
    const scenario *scenario;
    view view;
    double Q[2][2], length, speed, pressure, time;
    int own_cell[MOST_CORNERS];  /* for the library's cell, the scenario's */
    int seen_edge[MOST_CORNERS]; /* for the scenario's edge, the library's */
    double xy[2 * MOST_CORNERS];
    int start[MOST_CORNERS], vertex[MOST_CORNERS], tag[MOST_CORNERS];
    seen_datum data[DATA];
    sdg_boundary boundary[SIDES];
    sdg_well well[WELLS];
    sdg_screen screen[SCREENS];
    int screen_edge[SCREENS][SCREEN_EDGES];
    sdg_problem problem;
    sdg_options options;
    void *pool;
    size_t bytes;
    sdg_solver *solver;
    sdg_error error;
};

/* ---- Changing axes -------------------------------------------------------------------------- */

typedef enum { TO_VIEW, FROM_VIEW } direction;

/* v becomes factor Q v, or factor Q^T v. Its two components are `stride` apart. */
static inline void turn(const staging *g, direction to, double factor, double *v, int stride)
{
    const double x = v[0], y = v[stride];

    v[0] = factor * (g->Q[0][0] * x + (to == TO_VIEW ? g->Q[0][1] : g->Q[1][0]) * y);
    v[stride] = factor * ((to == TO_VIEW ? g->Q[1][0] : g->Q[0][1]) * x + g->Q[1][1] * y);
}

static inline void turn_matrix(const staging *g, direction to, double factor, double A[4])
{
    turn(g, to, 1, A, 1), turn(g, to, 1, A + 2, 1);
    turn(g, to, factor, A, 2), turn(g, to, factor, A + 1, 2);
}

static inline void see_point(const staging *g, const double own[2], double seen[2])
{
    seen[0] = own[0], seen[1] = own[1];
    turn(g, TO_VIEW, g->length, seen, 1);
    seen[0] += g->length * g->view.shift[0], seen[1] += g->length * g->view.shift[1];
}

/* ---- The data, as seen ---------------------------------------------------------------------- */

static inline void see_datum(void *context, const sdg_points *at, double *value)
{
    const seen_datum *seen = context;
    const staging *g = seen->stage;
    const datum *d = seen->datum;

    for (int i = 0; i < at->count; i++) {
        double x[2] = {at->x[i] / g->length - g->view.shift[0],
                       at->y[i] / g->length - g->view.shift[1]};
        double v[3] = {0, 0, 0};
        turn(g, FROM_VIEW, 1, x, 1);
        for (int c = 0; c < d->components; c++)
            v[c] = datum_at(g->scenario, d, c, x, g->own_cell[at->cell[i]], at->t / g->time);
        if (d->components == VECTOR)
            turn(g, TO_VIEW, 1, v, 1);
        if (d->outward != 0)
            v[0] += d->outward * (at->nx ? at->nx[i] : NAN),
                v[1] += d->outward * (at->ny ? at->ny[i] : NAN);
        if (d->components == TENSOR) {
            double A[4] = {v[0], v[1], v[1], v[2]};
            turn_matrix(g, TO_VIEW, 1, A);
            v[0] = A[0], v[1] = A[1], v[2] = A[3];
        }
        for (int c = 0; c < d->components; c++)
            value[c * at->count + i] = seen->unit * v[c];
    }
}

static inline sdg_field seen_field(staging *g, int which, double unit)
{
    const datum *d = &g->scenario->data[which];
    const form shown = d->form > g->view.least_form ? d->form : g->view.least_form;
    const sdg_points anywhere = {.count = 1, .x = g->xy, .y = g->xy + 1, .cell = g->start};
    sdg_field field = {.cellwise = shown == CELLWISE,
                       .steady = d->growth == 0 && g->view.least_form != POINTWISE};

    g->data[which] = (seen_datum){g, d, unit};
    if (shown == CONSTANT)
        see_datum(&g->data[which], &anywhere, field.value);
    else
        field.function = see_datum, field.context = &g->data[which];
    return field;
}

static inline int seen_side(const staging *g, int side)
{
    return g->view.renumbered && side >= 0 ? (side + 1) % SIDES : side;
}

static inline void stage_sides(staging *g)
{
    for (int side = 0; side < SIDES; side++) {
        const sdg_condition condition = g->scenario->condition[side];
        const double unit = condition == SDG_PRESSURE ? g->pressure
                            : condition == SDG_FLUX   ? g->speed * g->length
                                                      : g->speed;
        sdg_boundary *b = &g->boundary[seen_side(g, side)];
        *b = (sdg_boundary){.condition = condition, .data = seen_field(g, SIDE + side, unit)};
        if (condition == SDG_PERIODIC) {
            b->partner = seen_side(g, side + 1), b->shift[side / 2] = g->scenario->gives_shift;
            turn(g, TO_VIEW, g->length, b->shift, 1);
        }
    }
    g->problem.boundaries = SIDES, g->problem.boundary = g->boundary;
}

/* Fills in g->problem from the scenario's present data. */
static inline void stage_data(staging *g)
{
    const scenario *s = g->scenario;
    const double l = g->length, U = g->speed, P = g->pressure;
    sdg_problem *p = &g->problem;

    p->epsilon = seen_field(g, EPS, P * l / U);
    p->rho = seen_field(g, RHO, P * g->time / (l * U));
    p->alpha = seen_field(g, ALPHA, P / (l * U)), p->tensor = s->tensor;
    p->beta = seen_field(g, BETA, P / (l * U * U));
    p->beavers_joseph = seen_field(g, BEAVERS_JOSEPH, 1);
    p->force = seen_field(g, FORCE, P / l);
    p->source = seen_field(g, SOURCE, U / l);
    p->initial = seen_field(g, INITIAL, U);
    stage_sides(g);
    for (int i = 0; i < WELLS; i++) {
        see_point(g, s->well_at[i], g->well[i].at);
        g->well[i].rate = seen_field(g, WELL + i, U * l);
    }
    for (int i = 0; i < SCREENS; i++) {
        for (int e = 0; e < SCREEN_EDGES; e++)
            g->screen_edge[i][e] = g->seen_edge[s->screen_edge[i][e]];
        g->screen[i] = (sdg_screen){.edges = SCREEN_EDGES,
                                    .edge = g->screen_edge[i],
                                    .alpha = seen_field(g, SCREEN_ALPHA + i, P / U),
                                    .beta = seen_field(g, SCREEN_BETA + i, P / (U * U))};
    }
    p->wells = s->wells, p->well = g->well, p->screens = s->screens, p->screen = g->screen;
}

/* ---- The mesh, as seen ---------------------------------------------------------------------- */

static inline void number_from_0(int *list, int count, bool shuffled)
{
    for (int i = 0; i < count; i++) {
        const int other = shuffled ? pick(i + 1) : i;
        list[i] = list[other], list[other] = i;
    }
}

/* A mirror image lists each cell's edges backwards, so that they stay counter-clockwise. */
static inline void stage_mesh(staging *g)
{
    const shape *m = &g->scenario->mesh;
    const bool mirrored = g->view.mirrored;
    int seen_vertex[MOST_CORNERS] = {0}, to = 0;

    if (m->corners > MOST_CORNERS)
        abort();
    number_from_0(seen_vertex, m->corners, g->view.renumbered);
    number_from_0(g->own_cell, m->cells, g->view.renumbered);
    for (int v = 0; v < m->corners; v++)
        see_point(g, m->xy + 2 * v, g->xy + 2 * seen_vertex[v]);
    for (int c = 0; c < m->cells; c++) {
        const int own = g->own_cell[c], n = m->start[own + 1] - m->start[own];
        const int first = g->view.renumbered ? pick(n) : 0;
        for (int e = 0; e < n; e++, to++) {
            const int j = m->start[own] + (first + (mirrored ? n - e : e)) % n;
            g->vertex[to] = seen_vertex[m->vertex[mirrored ? next_corner(m, own, j) : j]];
            g->tag[to] = seen_side(g, m->tag[j]), g->seen_edge[j] = to;
        }
        g->start[c + 1] = to;
    }
    g->problem.mesh = (sdg_mesh){m->corners, m->cells, g->xy, g->start, g->vertex, g->tag};
}

/* ---- Solving -------------------------------------------------------------------------------- */

/* The problem and a pool, but no solver yet. */
static inline staging *stage(const scenario *s, view v)
{
    staging *g = allocate(1, sizeof *g);
    const double flip = v.mirrored ? -1 : 1;

    g->scenario = s, g->view = v, g->problem = sdg_default_problem(), g->options = s->options;
    g->Q[0][0] = flip * cos(v.angle), g->Q[0][1] = -sin(v.angle);
    g->Q[1][0] = flip * sin(v.angle), g->Q[1][1] = cos(v.angle);
    g->length = pow(10, v.decades.length), g->speed = pow(10, v.decades.speed);
    g->pressure = pow(10, v.decades.pressure), g->time = pow(10, v.decades.time);
    stage_mesh(g), stage_data(g);
    g->pool = new_pool(&g->problem, &g->options, &g->bytes);
    return g;
}

static inline void strike(staging *g)
{
    free(g->pool), free(g);
}

static inline sdg_status create_solver(staging *g)
{
    return sdg_create(&g->solver, &g->problem, &g->options, g->pool, g->bytes, &g->error);
}

/* Repeats a call for as long as it has spent its budget. */
#define FINISH(status, call) while (((status) = (call)) == SDG_BUSY)

/* Uneven steps from the solver's present time; or with none, the steady flow. */
static inline sdg_status advance(staging *g, int steps)
{
    sdg_status status = SDG_OK;

    if (steps == 0)
        FINISH(status, sdg_solve(g->solver, &g->error));
    for (int i = 1; i <= steps && status == SDG_OK; i++) {
        const double t = sdg_get_statistics(g->solver).time + 0.05 * (1 + i) * g->time;
        FINISH(status, sdg_step(g->solver, t, &g->error));
    }
    return status;
}

/* ---- The answer, in the scenario's own terms ------------------------------------------------ */

enum { PART_U, PART_P, PART_L, PART_FLUX, PART_FORCE, PARTS };

typedef struct {
    sdg_status status;
    sdg_error error;
    int count[PARTS];
    double value[PARTS][4 * MOST_CORNERS];
} answer;

static inline void record(answer *a, int part, const double *values, int count)
{
    for (int i = 0; i < count; i++)
        a->value[part][a->count[part]++] = values[i];
}

static inline void record_triangle(answer *a, staging *g, int j)
{
    const bool mirrored = g->view.mirrored;
    const sdg_place place = {g->seen_edge[j], mirrored ? 0.45 : 0.2, mirrored ? 0.2 : 0.45};
    const double flux = sdg_edge_flux(g->solver, place.triangle) / (g->speed * g->length);
    sdg_values v = {0};

    CHECK(sdg_evaluate(g->solver, SDG_WANT_U | SDG_WANT_P | SDG_WANT_L, 1, &place, &v, NULL) ==
          SDG_OK);
    v.p /= g->pressure;
    turn(g, FROM_VIEW, 1 / g->speed, v.u, 1);
    turn_matrix(g, FROM_VIEW, sqrt(g->length / (g->pressure * g->speed)), v.L);
    record(a, PART_U, v.u, 2), record(a, PART_P, &v.p, 1), record(a, PART_L, v.L, 4);
    record(a, PART_FLUX, &flux, 1);
}

static inline void record_side(answer *a, staging *g, int side)
{
    const double *shift = g->view.shift, force_unit = g->pressure * g->length;
    sdg_boundary_result r = {0};

    CHECK(sdg_measure_boundary(g->solver, seen_side(g, side), &r, NULL) == SDG_OK);
    r.flux /= g->speed * g->length, r.mean_pressure /= g->pressure;
    r.torque = r.torque / g->length - (shift[0] * r.force[1] - shift[1] * r.force[0]);
    r.torque /= g->view.mirrored ? -force_unit : force_unit;
    turn(g, FROM_VIEW, 1 / force_unit, r.force, 1);
    record(a, PART_FLUX, &r.flux, 1), record(a, PART_P, &r.mean_pressure, 1);
    record(a, PART_FORCE, r.force, 2), record(a, PART_FORCE, &r.torque, 1);
}

/* The answer to a call that ended with this status. */
static inline answer answer_of(staging *g, sdg_status status)
{
    answer a = {.status = status, .error = g->error};

    for (int j = 0; j < g->scenario->mesh.corners && status == SDG_OK; j++)
        record_triangle(&a, g, j);
    for (int side = 0; side < SIDES && status == SDG_OK; side++)
        record_side(&a, g, side);
    return a;
}

/* The largest difference, over the largest value plus a floor; NaN if there is one. The data are
 * of size 1, and the floor is for the fields that they leave at zero. */
static inline double difference(const double *a, const double *b, size_t count)
{
    double worst = 0, size = 0;

    for (size_t i = 0; i < count; i++) {
        if (isnan(a[i] - b[i]))
            return NAN;
        worst = fmax(worst, fabs(a[i] - b[i])), size = fmax(size, fabs(a[i]));
    }
    return worst / (size + 0.01);
}

/* Both calls succeeded with the same answer, or both found that there is no unique one. */
static inline int check_agree(const answer *a, const answer *b, double slack)
{
    static const char *const part_name[] = {"u", "p", "L", "the fluxes", "the forces"};

    for (const answer *each = a; each; each = each == a ? b : NULL)
        if (each->status != SDG_OK && !CHECK_SAYS(each->error.message, "unique"))
            return 0;
    if (!CHECK(a->status == b->status))
        return 0;
    for (int i = 0; i < PARTS; i++)
        if (!CHECK_RANGE(difference(a->value[i], b->value[i], (size_t)a->count[i]), 0, slack)) {
            printf("    in %s\n", part_name[i]);
            return 0;
        }
    return 1;
}

/* ---- The scenarios of a run: `PROGRAM FIRST COUNT` picks others ----------------------------- */

static int first_scenario = 0, scenarios = 60;

static inline void choose_scenarios(int argc, char **argv)
{
    if (argc == 3) {
        first_scenario = (int)strtol(argv[1], NULL, 10);
        scenarios = (int)strtol(argv[2], NULL, 10);
    }
}

/* The property says whether the scenario had a unique answer, as nearly all must. */
static inline void check_scenarios(bool (*property)(scenario *))
{
    int solved = 0;

    for (int i = first_scenario; i < first_scenario + scenarios; i++) {
        const int failures = checks_failed;
        scenario s = draw_scenario(i);
        solved += property(&s);
        if (checks_failed > failures)
            printf("    in scenario %d: %d cells, k %d, %d steps, %d wells, %d screens\n", i,
                   s.mesh.cells, s.options.degree, s.steps, s.wells, s.screens);
        free_shape(s.mesh);
    }
    CHECK_RANGE(solved, 0.9 * scenarios, scenarios);
}

#endif
