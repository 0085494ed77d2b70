/* A problem for the library's tests, posed by formulas:
 *
 *     trial *t = POSE(member(SQUARES, 4), .alpha = "1+x", .left = VELOCITY, .velocity = "1, 0",
 *                     .right = PRESSURE);
 *
 * Pools have the stated size, and start full of NaN. */
#ifndef TEST_TRIAL_H
#define TEST_TRIAL_H

#include "../../tool/formula/formula.h"
#include "check.h"
#include "pool.h"
#include "shapes.h"
#include "ways.h"

#include <stdarg.h>
#include <stddef.h>

enum { TAGS = 8, WANT_UPL = SDG_WANT_U | SDG_WANT_P | SDG_WANT_L };

/* A PERIODIC side is joined to the next: left to right, and bottom to top. */
typedef enum { NOT_GIVEN, WALL, VELOCITY, PRESSURE, SLIP, PERIODIC } side_kind;

/* What is not given comes from `like`, or else is the library's default. */
typedef struct posing {
    const struct posing *like;
    const char *eps, *rho, *alpha, *beta; /* three formulas make alpha a tensor */
    const char *convection, *force, *source, *initial;

    side_kind left, right, bottom, top;
    side_kind hole[TAGS - 4];        /* the edges with tags 4, 5, ... */
    const char *velocity, *pressure; /* on every side of that kind */

    /* An exact solution, by u or by its stream function. It gives the force, the source, the
     * initial velocity and the data on the sides. */
    const char *exact_u, *exact_psi, *exact_p;
} posing;

typedef struct {
    char text[1024]; /* the posing, for the report of a failure */
    shape mesh;
    sdg_problem problem;
    sdg_boundary side[TAGS];
    sdg_exact exact;
    sdg_options options;
    formula_graph *graph;
    formula_program *program[40];
    int programs;
    void *pool;
    sdg_solver *solver;
    sdg_error error;
} trial;

/* ---- Posing --------------------------------------------------------------------------------- */

/* A formula, written as by printf. It lasts until 16 more have been written. */
static inline PRINTF_LIKE(1, 2) const char *text(const char *format, ...)
{
    static char written[16][128];
    static unsigned count;
    char *next = written[count++ % 16];
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(next, sizeof *written, format, arguments);
    va_end(arguments);
    return next;
}

static inline const char *number(double value)
{
    return text("%.17g", value);
}

static inline void describe(trial *t, const char *key, const char *value)
{
    const size_t used = strlen(t->text);

    (void)snprintf(t->text + used, sizeof t->text - used, "%s%s = %s", used ? "; " : "", key,
                   value);
}

/* The first value that the posing, or one that it is like, gives to the member at this offset. */
static inline const char *formula_at(trial *t, const posing *p, size_t offset, const char *key,
                                     const char *otherwise)
{
    for (const char *value; p; p = p->like) {
        memcpy(&value, (const char *)p + offset, sizeof value);
        if (value) {
            describe(t, key, value);
            return value;
        }
    }
    return otherwise;
}

/* The posing with every formula filled in. */
static inline posing completed(trial *t, const posing *given)
{
    posing p = *given;

#define FILL(key, otherwise) p.key = formula_at(t, given, offsetof(posing, key), #key, otherwise)
    FILL(eps, "1"), FILL(rho, "1"), FILL(alpha, "0"), FILL(beta, "0");
    FILL(convection, "0"), FILL(force, "0, 0"), FILL(source, "0"), FILL(initial, "0, 0");
    FILL(velocity, "u1, u2"), FILL(pressure, "0");
    FILL(exact_u, NULL), FILL(exact_psi, NULL), FILL(exact_p, "0");
#undef FILL
    return p;
}

static inline side_kind kind_of_side(const posing *p, int tag)
{
    for (; p; p = p->like) {
        const side_kind outer[4] = {p->left, p->right, p->bottom, p->top};
        const side_kind kind = tag < 4 ? outer[tag] : p->hole[tag - 4];
        if (kind != NOT_GIVEN)
            return kind;
    }
    return WALL;
}

static inline int parse(trial *t, const char *formulas, formula list[4])
{
    fault why;
    int count = 0;

    if (!formula_parse(t->graph, formulas, list, 4, &count, &why)) {
        printf("FAIL %s: %s\n", formulas, why.message);
        exit(1);
    }
    return count;
}

static inline sdg_field compiled(trial *t, const formula *list, int count)
{
    sdg_field field = {{0}, NULL, NULL, 0, 0};
    int depends = 0;

    for (int i = 0; i < count; i++)
        depends |= formula_depends(t->graph, list[i]);
    for (int i = 0; i < count && !depends; i++)
        field.value[i] = formula_value(t->graph, list[i]);
    if (depends) {
        field.function = formula_run;
        field.context = t->program[t->programs++] = formula_compile(t->graph, list, count, false);
        field.steady = !(depends & ON_TIME);
    }
    return field;
}

static inline sdg_field field_of(trial *t, const char *formulas)
{
    formula list[4];
    const int count = parse(t, formulas, list);

    return compiled(t, list, count);
}

static inline void name(trial *t, const char *symbol, formula f)
{
    fault why;

    if (!formula_define(t->graph, symbol, f, &why))
        abort();
}

/* Names the exact solution u1, u2, q; its derivatives u1x, ..., qy; the viscous terms v1, v2; and
 * the coefficients. */
static inline void name_solution(trial *t, const posing *p)
{
    static const char *const symbol[3][5] = {{"u1", "u1x", "u1y", "u1t", "v1"},
                                             {"u2", "u2x", "u2y", "u2t", "v2"},
                                             {"q", "qx", "qy", "qt", "vq"}};
    const char *const scalar[4][2] = {
        {"E", p->eps}, {"R", p->rho}, {"B", p->beta}, {"CONV", p->convection}};
    formula_graph *g = t->graph;
    formula w[6], c[6];

    if (parse(t, p->exact_psi ? p->exact_psi : p->exact_u, w) == 1) {
        w[1] = formula_subtract(g, FORMULA_ZERO, formula_derivative(g, w[0], FORMULA_X));
        w[0] = formula_derivative(g, w[0], FORMULA_Y);
    }
    parse(t, p->exact_p, w + 2);
    for (int i = 0; i < COUNT(scalar); i++) {
        parse(t, scalar[i][1], c + i);
        name(t, scalar[i][0], c[i]);
    }
    for (int i = 0; i < 3; i++) {
        formula d[3], laplacian = FORMULA_ZERO;
        name(t, symbol[i][0], w[i]);
        for (int v = 0; v < 3; v++)
            name(t, symbol[i][1 + v], d[v] = formula_derivative(g, w[i], FORMULA_X + v));
        for (int v = 0; v < 2; v++)
            laplacian = formula_add(g, laplacian, formula_derivative(g, d[v], FORMULA_X + v));
        name(t, symbol[i][4], formula_multiply(g, c[0], laplacian));
    }
    const bool tensor = parse(t, p->alpha, c) == 3;
    name(t, "A11", c[0]), name(t, "A22", c[tensor ? 2 : 0]);
    name(t, "A12", tensor ? c[1] : FORMULA_ZERO);
}

static inline void manufacture(trial *t, const posing *p)
{
    name_solution(t, p);
    t->exact.velocity = field_of(t, "u1, u2");
    t->exact.gradient = field_of(t, "u1x, u1y, u2x, u2y");
    t->exact.pressure = field_of(t, "q");
    t->problem.initial = field_of(t, "u1, u2");
    t->problem.force = field_of(
        t, "R*u1t + CONV*(u1*u1x + u2*u1y) - v1 + A11*u1 + A12*u2 + B*sqrt(u1^2+u2^2)*u1 + qx,"
           "R*u2t + CONV*(u1*u2x + u2*u2y) - v2 + A12*u1 + A22*u2 + B*sqrt(u1^2+u2^2)*u2 + qy");
    if (p->exact_u)
        t->problem.source = field_of(t, "u1x + u2y");
}

static inline void set_sides(trial *t, const posing *p, bool exact)
{
    static const struct {
        const char *name;
        sdg_condition condition;
    } kinds[] = {[WALL] = {"wall", SDG_VELOCITY},
                 [VELOCITY] = {"velocity", SDG_VELOCITY},
                 [PRESSURE] = {"pressure", SDG_PRESSURE},
                 [SLIP] = {"slip", SDG_SLIP},
                 [PERIODIC] = {"periodic", SDG_PERIODIC}};

    for (int tag = 0; tag < TAGS; tag++) {
        const side_kind kind = kind_of_side(p, tag);
        const char *traction = tag <= SDG_RIGHT ? "q - E*u1x" : "q - E*u2y";
        sdg_boundary *side = &t->side[tag];
        side->condition = kinds[kind].condition, side->partner = tag + 1;
        if (kind == VELOCITY)
            side->data = field_of(t, p->velocity);
        if (kind == PRESSURE)
            side->data = field_of(t, exact ? traction : p->pressure);
        if (kind != WALL)
            describe(t, text("side %d", tag), kinds[kind].name);
    }
    t->problem.boundaries = TAGS, t->problem.boundary = t->side;
}

/* The trial owns the mesh. */
static inline trial *pose(shape m, posing given)
{
    trial *t = allocate(1, sizeof *t);
    const posing own = completed(t, &given);
    const bool exact = own.exact_psi || own.exact_u;
    sdg_problem *p = &t->problem;
    formula alpha[4];

    t->mesh = m, t->graph = formula_new_graph(), t->options = sdg_default_options();
    *p = sdg_default_problem();
    p->mesh = mesh_of(&m);
    p->epsilon = field_of(t, own.eps);
    p->rho = field_of(t, own.rho);
    p->tensor = parse(t, own.alpha, alpha) == 3;
    p->alpha = compiled(t, alpha, p->tensor ? 3 : 1);
    p->beta = field_of(t, own.beta);
    p->convection = field_of(t, own.convection);
    p->force = field_of(t, own.force);
    p->source = field_of(t, own.source);
    p->initial = field_of(t, own.initial);
    if (exact)
        manufacture(t, &own);
    set_sides(t, &own, exact);
    return t;
}

#define POSE(mesh, ...) pose(mesh, (posing){__VA_ARGS__})

static inline void end(trial *t)
{
    for (int i = 0; i < t->programs; i++)
        formula_free_program(t->program[i]);
    formula_free_graph(t->graph);
    free_shape(t->mesh), free(t->pool), free(t);
}

/* ---- Solving -------------------------------------------------------------------------------- */

/* Names the trial under a check that failed. */
static inline int about(const trial *t, int holds)
{
    const sdg_options *o = &t->options;

    if (!holds)
        printf("    in \"%s\": %d cells, k %d, method %d, krylov %d, preconditioner %d, "
               "nonlinear %d. %s\n",
               t->text, t->mesh.cells, o->degree, (int)o->method, (int)o->krylov,
               (int)o->preconditioner, (int)o->nonlinear, t->error.message);
    return holds;
}

#define WORKS(t, call) about(t, CHECK((call) == SDG_OK))
#define BELOW(t, value, limit) about(t, CHECK_RANGE((double)(value), 0, limit))

/* A new solver, in place of any earlier one. */
static inline sdg_status create(trial *t)
{
    size_t bytes;

    free(t->pool);
    t->pool = new_pool(&t->problem, &t->options, &bytes);
    t->solver = NULL, t->error.message[0] = '\0';
    return sdg_create(&t->solver, &t->problem, &t->options, t->pool, bytes, &t->error);
}

static inline sdg_status solve(trial *t)
{
    const sdg_status status = create(t);

    return status == SDG_OK ? sdg_solve(t->solver, &t->error) : status;
}

/* A new solver, and equal steps from 0 to `until`. */
static inline sdg_status march(trial *t, double until, int steps)
{
    sdg_status status = create(t);

    for (int i = 1; i <= steps && status == SDG_OK; i++)
        status = sdg_step(t->solver, until * i / steps, &t->error);
    return status;
}

/* ---- Looking: after a failure these give NaN, which fails every check ----------------------- */

static const sdg_errors no_errors = {NAN, NAN, NAN};

static inline sdg_errors errors(trial *t)
{
    sdg_errors e = no_errors;

    WORKS(t, t->solver ? sdg_measure_errors(t->solver, &t->exact, &e, &t->error) : SDG_BAD_INPUT);
    return e;
}

static inline sdg_boundary_result along(trial *t, int index)
{
    sdg_boundary_result r = {NAN, NAN, NAN, {NAN, NAN}, NAN};

    WORKS(t, sdg_measure_boundary(t->solver, index, &r, &t->error));
    return r;
}

static inline sdg_flow_result flow(trial *t)
{
    sdg_flow_result r = {NAN, {NAN, NAN}, NAN, NAN};

    WORKS(t, sdg_measure_flow(t->solver, &r, &t->error));
    return r;
}

/* The fields at one point of every sub-triangle. The caller frees them. */
static inline sdg_values *snapshot(trial *t, int want)
{
    const int n = t->mesh.corners;
    sdg_place *place = allocate((size_t)n, sizeof *place);
    sdg_values *values = allocate((size_t)n, sizeof *values);

    for (int j = 0; j < n; j++)
        place[j].triangle = j, place[j].a = 0.2, place[j].b = 0.45;
    if (!t->solver || !WORKS(t, sdg_evaluate(t->solver, want, n, place, values, &t->error)))
        memset(values, 0xff, (size_t)n * sizeof *values);
    free(place);
    return values;
}

/* The root mean square of each field's change since a snapshot, over its size then plus `floor`. */
static inline sdg_errors change(trial *t, const sdg_values *was, int want, double floor)
{
    sdg_values *now = snapshot(t, want);
    double d[3] = {0, 0, 0}, size[3] = {0, 0, 0};

    for (int j = 0; j < t->mesh.corners; j++)
        for (int i = 0; i < 7; i++) {
            const int part = i < 2 ? 0 : i < 6 ? 1 : 2;
            const double a = part == 0 ? was[j].u[i] : part == 1 ? was[j].L[i - 2] : was[j].p;
            const double b = part == 0 ? now[j].u[i] : part == 1 ? now[j].L[i - 2] : now[j].p;
            d[part] += (a - b) * (a - b), size[part] += a * a + floor * floor + 1e-300;
        }
    free(now);

    const sdg_errors e = {sqrt(d[0] / size[0]), sqrt(d[1] / size[1]), sqrt(d[2] / size[2])};
    return e;
}

static inline int check_same(trial *t, const sdg_values *was, double slack)
{
    const sdg_errors e = change(t, was, WANT_UPL, 1e-3);

    return about(t, CHECK_RANGE(e.u, 0, slack) & CHECK_RANGE(e.L, 0, slack) &
                        CHECK_RANGE(e.p, 0, slack));
}

#endif
