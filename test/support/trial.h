/* A problem for the library's tests, posed in one line: "eps=0; alpha=1+x; sides=VPSS; g=1, 0".
 *
 *   eps, rho, alpha, beta, f, s, u0   the fields of sdg_problem; three formulas make alpha a tensor
 *   sides    a letter for each tag: Wall, Velocity g, Pressure p0, Slip, X periodic with the next
 *   u or psi, and p   an exact solution, from which f, s, u0, g and p0 follow
 *
 * A later key replaces an earlier one. Pools have the stated size, and start full of NaN. */
#ifndef TEST_TRIAL_H
#define TEST_TRIAL_H

#include "../../tool/formula/formula.h"
#include "check.h"
#include "shapes.h"

#include <stdarg.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

enum { TAGS = 8, WANT_UPL = SDG_WANT_U | SDG_WANT_P | SDG_WANT_L };

typedef struct {
    char text[1024];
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

static inline const char *value_in(const trial *t, const char *key, const char *otherwise)
{
    const size_t n = strlen(key);

    for (const char *at = t->text; (at = strstr(at, key)) != NULL; at++)
        if ((at == t->text || at[-1] == ' ') && at[n] == '=')
            otherwise = at + n + 1;
    return otherwise;
}

static inline int parse(trial *t, const char *text, formula list[4])
{
    char *copy = copy_text(text, strcspn(text, ";"));
    fault why;
    int count = 0;

    if (!formula_parse(t->graph, copy, list, 4, &count, &why)) {
        printf("FAIL %s: %s\n", copy, why.message);
        exit(1);
    }
    free(copy);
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

static inline sdg_field field_of(trial *t, const char *text)
{
    formula list[4];
    const int count = parse(t, text, list);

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
static inline void name_solution(trial *t)
{
    static const char *const symbol[3][5] = {{"u1", "u1x", "u1y", "u1t", "v1"},
                                             {"u2", "u2x", "u2y", "u2t", "v2"},
                                             {"q", "qx", "qy", "qt", "vq"}};
    static const char *const scalar[3][3] = {
        {"eps", "1", "E"}, {"rho", "1", "R"}, {"beta", "0", "B"}};
    formula_graph *g = t->graph;
    formula w[6], c[6];

    if (parse(t, value_in(t, "psi", value_in(t, "u", "")), w) == 1) {
        w[1] = formula_subtract(g, FORMULA_ZERO, formula_derivative(g, w[0], FORMULA_X));
        w[0] = formula_derivative(g, w[0], FORMULA_Y);
    }
    parse(t, value_in(t, "p", "0"), w + 2);
    for (int i = 0; i < 3; i++) {
        parse(t, value_in(t, scalar[i][0], scalar[i][1]), c + i);
        name(t, scalar[i][2], c[i]);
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
    const bool tensor = parse(t, value_in(t, "alpha", "0"), c) == 3;
    name(t, "A11", c[0]), name(t, "A22", c[tensor ? 2 : 0]);
    name(t, "A12", tensor ? c[1] : FORMULA_ZERO);
}

static inline void manufacture(trial *t)
{
    name_solution(t);
    t->exact.velocity = field_of(t, "u1, u2");
    t->exact.gradient = field_of(t, "u1x, u1y, u2x, u2y");
    t->exact.pressure = field_of(t, "q");
    t->problem.initial = field_of(t, "u1, u2");
    t->problem.force = field_of(t, "R*u1t - v1 + A11*u1 + A12*u2 + B*sqrt(u1^2+u2^2)*u1 + qx,"
                                   "R*u2t - v2 + A12*u1 + A22*u2 + B*sqrt(u1^2+u2^2)*u2 + qy");
    if (value_in(t, "u", NULL))
        t->problem.source = field_of(t, "u1x + u2y");
}

static inline void set_sides(trial *t, bool exact)
{
    const char *letter = value_in(t, "sides", "");

    for (int i = 0; i < TAGS && letter[i] >= 'A'; i++) {
        sdg_boundary *side = &t->side[i];
        const char *p0 = !exact ? value_in(t, "p0", "0") : i < 2 ? "q - E*u1x" : "q - E*u2y";
        side->condition = letter[i] == 'P'   ? SDG_PRESSURE
                          : letter[i] == 'S' ? SDG_SLIP
                          : letter[i] == 'X' ? SDG_PERIODIC
                                             : SDG_VELOCITY;
        side->partner = i + 1;
        if (letter[i] == 'P' || letter[i] == 'V')
            side->data = field_of(t, letter[i] == 'P' ? p0 : value_in(t, "g", "u1, u2"));
    }
    t->problem.boundaries = TAGS, t->problem.boundary = t->side;
}

/* The trial owns the mesh. */
static inline PRINTF_LIKE(2, 3) trial *pose(shape m, const char *format, ...)
{
    trial *t = allocate(1, sizeof *t);
    const sdg_mesh mesh = {m.corners, m.cells, m.xy, m.start, m.vertex, m.tag};
    sdg_problem *p = &t->problem;
    formula alpha[4];
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(t->text, sizeof t->text, format, arguments);
    va_end(arguments);
    t->mesh = m, t->graph = formula_new_graph(), t->options = sdg_default_options();
    *p = sdg_default_problem();
    p->mesh = mesh;
    p->epsilon = field_of(t, value_in(t, "eps", "1"));
    p->rho = field_of(t, value_in(t, "rho", "1"));
    p->tensor = parse(t, value_in(t, "alpha", "0"), alpha) == 3;
    p->alpha = compiled(t, alpha, p->tensor ? 3 : 1);
    p->beta = field_of(t, value_in(t, "beta", "0"));
    p->force = field_of(t, value_in(t, "f", "0, 0"));
    p->source = field_of(t, value_in(t, "s", "0"));
    p->initial = field_of(t, value_in(t, "u0", "0, 0"));

    const bool exact = value_in(t, "psi", value_in(t, "u", NULL)) != NULL;
    if (exact)
        manufacture(t);
    set_sides(t, exact);
    return t;
}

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
    sdg_status status = SDG_POOL_FULL;
    size_t bytes = 0;

    free(t->pool);
    t->pool = NULL, t->solver = NULL, t->error.message[0] = '\0';
    while (status == SDG_POOL_FULL) {
        status = sdg_size(&t->problem, &t->options, t->pool, bytes, &bytes, NULL);
        t->pool = memset(reallocate(t->pool, bytes, 1), 0xff, bytes);
    }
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
    sdg_boundary_result r = {NAN, NAN, NAN, {NAN, NAN}};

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
