/* Random problems on the unit square, with every condition and every form of every coefficient.
 * All data are linear within a cell, so that any quadrature integrates them exactly. */
#ifndef TEST_SCENARIO_H
#define TEST_SCENARIO_H

#include "shapes.h"
#include "ways.h"

#define ONE_OF(list) (list)[pick(COUNT(list))]

typedef enum { CONSTANT, CELLWISE, POINTWISE } form;
enum { SCALAR = 1, VECTOR = 2, TENSOR = 3 }; /* their numbers of components */
enum { SIDES = 4, WELLS = 2, SCREENS = 2, SCREEN_EDGES = 3 };

/* (value + slope (x, y) + outward n) (1 + growth t), times `jump` in the marked cells. */
typedef struct {
    form form;
    int components;
    double value[3], slope[3][2], outward, growth, jump;
} datum;

/* The coefficients come first, and then what drives the flow. */
enum {
    EPS,
    RHO,
    ALPHA,
    BETA,
    BEAVERS_JOSEPH,
    SCREEN_ALPHA,
    SCREEN_BETA = SCREEN_ALPHA + SCREENS,
    FORCE = SCREEN_BETA + SCREENS,
    SOURCE,
    INITIAL,
    SIDE,
    WELL = SIDE + SIDES,
    DATA = WELL + WELLS
};

typedef struct {
    shape mesh;
    uint32_t marks; /* cell c is marked if bit c % 32 is set */
    sdg_condition condition[SIDES];
    bool open;        /* some side has a pressure, so the inflows need not balance */
    bool gives_shift; /* of the periodic sides */
    bool tensor;
    int wells, screens;
    double well_at[WELLS][2];
    int screen_edge[SCREENS][SCREEN_EDGES];
    datum data[DATA];
    sdg_options options;
    int steps; /* 0 for a steady problem */
} scenario;

static inline double datum_at(const scenario *s, const datum *d, int component, const double x[2],
                              int cell, double t)
{
    const double *slope = d->slope[component];

    return (d->value[component] + slope[0] * x[0] + slope[1] * x[1]) * (1 + d->growth * t) *
           (s->marks >> cell % 32 & 1 ? d->jump : 1);
}

/* ---- Drawing the data ----------------------------------------------------------------------- */

static inline datum zero_datum(int components)
{
    return (datum){.components = components, .jump = 1};
}

/* Of either sign, and of about this size. */
static inline datum any_datum(int components, double size, double jump)
{
    datum d = zero_datum(components);

    d.form = (form)pick(POINTWISE + 1);
    for (int i = 0; i < components; i++) {
        d.value[i] = size * noise();
        for (int axis = 0; axis < 2 && d.form == POINTWISE; axis++)
            d.slope[i][axis] = size * noise() / 4;
    }
    if (d.form != CONSTANT)
        d.jump = jump, d.growth = pick(2);
    return d;
}

/* A positive number, or a positive definite tensor whose xy has either sign. */
static inline datum positive_datum(int components, double size, double jump)
{
    datum d = any_datum(components, size / 2, jump);

    for (int i = 0; i < components; i += 2)
        d.value[i] += 1.6 * size;
    return d;
}

/* A total, such as a rate, which depends on the time alone. */
static inline datum any_total(void)
{
    datum d = any_datum(SCALAR, 1, 1);

    memset(d.slope, 0, sizeof d.slope);
    return d;
}

static inline void draw_coefficients(scenario *s)
{
    /* The marked cells may be clear fluid or tight rock, and may have no viscosity. */
    static const struct {
        double eps, alpha;
    } jumps[] = {{1, 1}, {1, 0}, {1, 1e3}, {0, 1e2}, {30, 0}, {0.03, 10}};
    static const double eps[] = {1, 0.1, 1e-3, 0}, alpha[] = {1, 1, 30}, beta[] = {0, 1, 10};
    const int material = pick(COUNT(jumps));
    const double viscosity = ONE_OF(eps);
    datum *d = s->data;

    d[EPS] = positive_datum(SCALAR, viscosity, jumps[material].eps);
    d[RHO] = positive_datum(SCALAR, 1, 3);
    d[ALPHA] = positive_datum(s->tensor ? TENSOR : SCALAR, ONE_OF(alpha),
                              viscosity > 0 ? jumps[material].alpha : 10);
    d[BETA] = positive_datum(SCALAR, ONE_OF(beta), 0);
    d[BEAVERS_JOSEPH] = positive_datum(SCALAR, 1, 2);
    for (int i = 0; i < SCREENS; i++) {
        d[SCREEN_ALPHA + i] = positive_datum(SCALAR, 3, 1);
        d[SCREEN_BETA + i] = positive_datum(SCALAR, ONE_OF(beta), 1);
    }
}

static inline datum side_datum(const scenario *s, int side)
{
    const int normal_axis = side / 2;

    if (s->condition[side] == SDG_FLUX)
        return any_total();
    if (s->condition[side] == SDG_PRESSURE)
        return any_datum(SCALAR, 3, 1);
    if (s->condition[side] != SDG_VELOCITY || pick(3) == 0)
        return zero_datum(VECTOR);

    datum d = any_datum(VECTOR, 1, 1);
    if (!s->open) /* a wall that slides along itself */
        d.value[normal_axis] = d.slope[normal_axis][0] = d.slope[normal_axis][1] = 0;
    else if (d.form == POINTWISE)
        d.outward = noise();
    return d;
}

static inline void draw_drives(scenario *s)
{
    datum *d = s->data;

    d[FORCE] = any_datum(VECTOR, 5, -2);
    d[SOURCE] = s->open && pick(2) ? any_datum(SCALAR, 1, -1) : zero_datum(SCALAR);
    d[INITIAL] = any_datum(VECTOR, 1, 2);
    for (int side = 0; side < SIDES; side++)
        d[SIDE + side] = side_datum(s, side);
    d[WELL] = any_total(), d[WELL + 1] = any_total();
    if (!s->open)
        d[WELL + 1] = d[WELL], d[WELL + 1].value[0] *= -1;
}

/* ---- Drawing the domain --------------------------------------------------------------------- */

static inline void draw_conditions(scenario *s, bool may_be_periodic)
{
    static const sdg_condition conditions[] = {SDG_VELOCITY, SDG_VELOCITY, SDG_PRESSURE,
                                               SDG_PRESSURE, SDG_SLIP,     SDG_FLUX};

    for (int side = 0; side < SIDES; side++)
        s->condition[side] = ONE_OF(conditions);
    for (int side = SDG_LEFT; side <= SDG_BOTTOM && may_be_periodic; side += 2)
        if (pick(3) == 0)
            s->condition[side] = SDG_PERIODIC, s->condition[side + 1] = SDG_VELOCITY;
    for (int side = 0; side < SIDES; side++)
        s->open = s->open || s->condition[side] == SDG_PRESSURE;
    for (int side = 0; side < SIDES; side++)
        if (s->condition[side] == SDG_FLUX && !s->open)
            s->condition[side] = SDG_SLIP;
    s->gives_shift = pick(2);
}

/* On a corner, on the middle of an edge, or anywhere. */
static inline void draw_point(const shape *m, double at[2])
{
    enum { CORNER, EDGE, ANYWHERE };
    const int where = pick(ANYWHERE + 1), cell = pick(m->cells), j = m->start[cell] + pick(3);
    const double *a = m->xy + 2 * m->vertex[j], *b = m->xy + 2 * m->vertex[next_corner(m, cell, j)];

    for (int i = 0; i < 2; i++)
        at[i] = where == CORNER ? a[i] : where == EDGE ? (a[i] + b[i]) / 2 : fabs(noise());
}

/* An inner, periodic or pressure edge. */
static inline int draw_screen_edge(const scenario *s)
{
    for (;;) {
        const int j = pick(s->mesh.corners), side = s->mesh.tag[j];
        if (side < 0 || s->condition[side] == SDG_PRESSURE ||
            s->condition[side - side % 2] == SDG_PERIODIC)
            return j;
    }
}

/* The same number gives the same scenario. The caller frees its mesh. */
static inline scenario draw_scenario(int number)
{
    static const family families[] = {SQUARES, TRIANGLES, VORONOI};
    static const int degrees[] = {0, 1, 1, 2};
    scenario s = {.options = sdg_default_options()};

    seed = (uint32_t)number * 2654435761U;

    const family kind = ONE_OF(families);
    const int nx = 2 + pick(3), ny = 1 + pick(3);
    s.mesh = from_tool(kind, nx, ny);
    if (kind != VORONOI && pick(2))
        s.mesh = shaken(s.mesh, 0.05);
    s.marks = (uint32_t)pick(1 << 30), s.tensor = pick(2);
    draw_conditions(&s, kind != VORONOI);
    s.wells = pick(3) ? 0 : WELLS, s.screens = pick(3) ? 0 : 1 + pick(SCREENS);
    for (int i = 0; i < WELLS; i++)
        draw_point(&s.mesh, s.well_at[i]);
    for (int i = 0; i < SCREENS * SCREEN_EDGES; i++)
        s.screen_edge[i / SCREEN_EDGES][i % SCREEN_EDGES] = draw_screen_edge(&s);
    draw_coefficients(&s), draw_drives(&s);

    choose_way(&s.options, ONE_OF(each_preconditioner));
    s.options.nonlinear = pick(2) ? SDG_NEWTON : SDG_PICARD;
    s.options.scheme = pick(2) ? SDG_EULER : SDG_BDF2;
    s.options.degree = ONE_OF(degrees), s.options.tolerance = 1e-11;
    s.steps = pick(3) ? 0 : 2;
    return s;
}

#endif
