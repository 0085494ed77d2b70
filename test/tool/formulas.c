/* Formulas: their grammar, derivatives and array evaluation, against C's own arithmetic. */
#include "../../tool/formula/graph.h"
#include "../support/check.h"

#include <float.h>
#include <stdlib.h>

#define PI 3.14159265358979323846

enum { POINTS = 300 }; /* more than two blocks */

static formula_graph *g;
static fault why;

static formula parse(const char *text)
{
    formula f = FORMULA_ZERO;
    int count;
    if (!CHECK(formula_parse(g, text, &f, 1, &count, &why) && count == 1))
        printf("    %.60s: %s\n", text, why.message);
    return f;
}

static const char *refusal(const char *text)
{
    formula f;
    int count;
    return formula_parse(g, text, &f, 1, &count, &why) ? "accepted" : why.message;
}

static double at(formula f, double x, double y, double t)
{
    const int cell = 0;
    double value;
    formula_program *p = formula_compile(g, &f, 1, false);
    formula_run(p, &(sdg_points){1, &x, &y, &cell, t, -1, NULL, NULL}, &value);
    formula_free_program(p);
    return value;
}

static void operators_bind_as_in_mathematics(void)
{
    static const struct {
        const char *text;
        double value; /* at x = 3, y = 2, t = 0.5 */
    } cases[] = {{"-x^2", -9},
                 {"2^x^y", 512},
                 {"y**-x", 0.125},
                 {"x - y - 1", 0},
                 {"12 / x / y", 2},
                 {"1 + x * y", 7},
                 {"x - -y", 5},
                 {"1.5D1 + .5", 15.5},
                 {"x > y ? t : 7", 0.5},
                 {"x<y?1:y<t?2:4", 4},
                 {"1 < x < 2", 0},
                 {"2 < x <= 3", 1},
                 {"x < y == y < t", 1},
                 {"x && y", 1},
                 {"!x || y != 2", 0},
                 {"0 && x || y", 1},
                 {"x >= 3", 1},
                 {"MAX(X, y) * Pi", 3 * PI},
                 {"x^0", 1},
                 {"(-y)^3", -8},
                 {"(x + 1)^0.5", 2},
                 {"y^70 / y^68", 4},
                 {"2*x + 3*x - x", 12},
                 {"x < 0 && sqrt(-x) > 1", 0}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (!CHECK_NEAR(at(parse(cases[i].text), 3, 2, 0.5), cases[i].value, 1e-14))
            printf("    %s\n", cases[i].text);
}

static void nan_is_never_hidden(void)
{
    const char *const text[] = {"sqrt(x) > 1",           "log(x) < 1 ? 2 : 3", "max(sqrt(x), 0)",
                                "min(0, sqrt(x))",       "sin(sqrt(x))",       "exp(sqrt(x))",
                                "sqrt(x) == 0 || 1 < y", "sqrt(-1) ? x : y"};
    for (size_t i = 0; i < sizeof text / sizeof *text; i++)
        CHECK(isnan(at(parse(text[i]), -1, 0, 0)));
}

static void mistakes_are_named(void)
{
    CHECK(formula_define(g, "speed", parse("2"), &why));
    CHECK(!formula_define(g, "speed", FORMULA_ONE, &why) && !formula_define(g, "t", 0, &why));
    CHECK(!formula_define(g, "2a", FORMULA_ONE, &why));
    CHECK(parse("SPEED") == parse("2"));
    CHECK_SAYS(refusal("2 * sped"), "did you mean speed");
    CHECK_SAYS(refusal("T"), "unknown name 'T'");
    CHECK_SAYS(refusal("sinn(x)"), "the nearest is sin");
    CHECK_SAYS(refusal("2x"), "expected an operator");
    CHECK_SAYS(refusal("x = 1"), "'=='");
    CHECK_SAYS(refusal("(x + 1"), "expected ')' at the end");
    CHECK_SAYS(refusal("x ? 1"), "expected ':'");
    CHECK_SAYS(refusal("max(x, 1,5)"), "two arguments, not 3");
    CHECK_SAYS(refusal("1e999"), "too large");
    CHECK_SAYS(refusal(""), "expected a number");
}

static void limits_are_met_and_kept(void)
{
    char *text = allocate(FORMULA_MAX_LENGTH + 2, 1);
    for (int i = 0; i < FORMULA_MAX_LENGTH - 1; i++)
        text[i] = "x+y+"[i % 4];
    CHECK_NEAR(at(formula_derivative(g, parse(text), FORMULA_X), 0, 0, 0), 16384, 0);
    memset(text, '1', FORMULA_MAX_LENGTH + 1);
    CHECK_SAYS(refusal(text), "longer than 65536");
    text[FORMULA_MAX_LENGTH] = '\0';
    for (const char *c = "(-!"; *c; c++)
        CHECK_SAYS(refusal(memset(text, *c, FORMULA_MAX_LENGTH)), "nested more than 200");
    memset(text, 0, FORMULA_MAX_LENGTH);
    memset(text, '(', FORMULA_MAX_NESTING);
    text[FORMULA_MAX_NESTING] = 'y';
    memset(text + FORMULA_MAX_NESTING + 1, ')', FORMULA_MAX_NESTING);
    CHECK(parse(text) == FORMULA_Y);
    free(text);
}

static void equal_expressions_are_one_node(void)
{
    CHECK(parse("sin(2*pi*y) * x") == parse("x * sin(y*pi*2)"));
    CHECK(parse("x^2") == parse("x*x"));
    CHECK(parse("x*y - y*x") == FORMULA_ZERO);
    CHECK(formula_depends(g, parse("cos(1) + 2^3")) == 0);
    CHECK(formula_depends(g, parse("t * y")) == (ON_TIME | ON_POINT));
}

static void check_slopes(const char *text)
{
    const double h = 1e-5, x = 0.4, y = 0.7, t = 0.2;
    const formula f = parse(text);
    for (int v = 0; v < 3; v++) {
        const double dx = h * (v == 0), dy = h * (v == 1), dt = h * (v == 2);
        const double slope =
            (at(f, x + dx, y + dy, t + dt) - at(f, x - dx, y - dy, t - dt)) / 2 / h;
        if (!CHECK_NEAR(at(formula_derivative(g, f, FORMULA_X + v), x, y, t), slope, 1e-7))
            printf("    %s\n", text);
    }
}

static void derivatives_match_differences(void)
{
    char text[80];
    for (const formula_function *f = formula_functions; f->name; f++) {
        (void)snprintf(text, sizeof text, "%s(%s x*y + t%s)", f->name,
                       strcmp(f->name, "acosh") == 0 ? "1 +" : "", f->unary ? "" : ", y^2 - x*t");
        if (f->slope[0])
            check_slopes(text);
        else
            CHECK(formula_derivative(g, parse(text), FORMULA_X) < 0);
    }
    check_slopes("x / (y + t) - y^-2 + x^2.5");
    check_slopes("x < y ? x * t^3 : y");
    check_slopes("tgamma(1.5) * min(y, x) * abs(t - 1)");
    CHECK_NEAR(at(formula_derivative(g, parse("x^2.5"), FORMULA_X), 0, 0, 0), 0, 0);
}

static void sine_cosine_and_exponential_are_exact_to_rounding(void)
{
    const formula f[] = {parse("sin(x)"), parse("cos(x)"), parse("exp(y)")};
    formula_program *p = formula_compile(g, f, 3, false);
    double x[POINTS], y[POINTS], value[3 * POINTS];
    const int cell[POINTS] = {0};
    for (int scale = -8; scale <= 10; scale++) {
        for (int i = 0; i < POINTS; i++) {
            x[i] = scale == 10 ? PI / 2 * (i - 100) : pow(10, scale) * sin(i + 1);
            y[i] = fmod(x[i], 709);
        }
        formula_run(p, &(sdg_points){POINTS, x, y, cell, 0, -1, NULL, NULL}, value);
        for (int i = 0; i < POINTS; i++) {
            CHECK_NEAR(value[i], sin(x[i]), 2 * DBL_EPSILON * fabs(sin(x[i])));
            CHECK_NEAR(value[POINTS + i], cos(x[i]), 2 * DBL_EPSILON * fabs(cos(x[i])));
            CHECK_NEAR(value[2 * POINTS + i], exp(y[i]), 2 * DBL_EPSILON * exp(y[i]));
        }
    }
    formula_free_program(p);
}

static void a_condition_gives_the_distance_from_where_it_holds(void)
{
    static const struct {
        const char *condition;
        double distance; /* of the point (3, 4) */
    } cases[] = {{"x == 1", 2},
                 {"2 * x == 10", 2},
                 {"hypot(x, y) < 7", -2},
                 {"abs(y - 1) <= 0.5", 2.5},
                 {"x == 3 && y < 1", 3},
                 {"(x == 3) * (y < 1)", 3},
                 {"x == 1 || y == 4.5", 0.5},
                 {"!(x < 5)", 2},
                 {"3 * x + 4 * y > 35", 2}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        if (!CHECK_NEAR(at(formula_distance(g, parse(cases[i].condition)), 3, 4, 0),
                        cases[i].distance, 1e-14))
            printf("    %s\n", cases[i].condition);
}

static void the_normal_reaches_every_block_of_points(void)
{
    double nx[POINTS], ny[POINTS], value[POINTS];
    const int cell[POINTS] = {0};
    CHECK_SAYS(refusal("nx"), "unknown name 'nx'");
    formula_name_normal(g, 0, true);
    formula_name_normal(g, 1, true);
    const formula f = parse("nx - 2 * ny");
    formula_program *p = formula_compile(g, &f, 1, false);
    for (int i = 0; i < POINTS; i++) {
        nx[i] = cos(i);
        ny[i] = sin(i);
    }
    formula_run(p, &(sdg_points){POINTS, ny, nx, cell, 0, -1, nx, ny}, value);
    for (int i = 0; i < POINTS; i++)
        CHECK_NEAR(value[i], cos(i) - 2 * sin(i), 1e-15);
    formula_free_program(p);
}

static void read_counted(void *calls, const sdg_points *points, double *value)
{
    *(int *)calls += points->count;
    for (int i = 0; i < points->count; i++)
        value[i] = points->cell[i];
}

static void what_ignores_time_is_computed_once(void)
{
    int calls = 0, cell[POINTS];
    double x[2][POINTS], value[3 * POINTS];
    CHECK(formula_define(g, "k", formula_input(g, read_counted, &calls, ON_CELL), &why));
    const formula f[] = {parse("sin(t) * x * k + 2 * (cos(x) * sin(t) - y * t) / (1 + t)^0 + t"),
                         parse("abs(cos(t) * sin(x)) + exp(x - t) + (x - t) * (y + t)"), FORMULA_Y};
    formula_program *p = formula_compile(g, f, 3, true), *first = formula_compile(g, f, 1, true);
    CHECK(formula_remembered(first) == 2);
    for (int i = 0; i < POINTS; i++) {
        x[0][i] = cos(i);
        x[1][i] = sin(i);
        cell[i] = i % 7;
    }
    for (int call = 0; call < 9; call++) {
        const int set = call % 3 - 1, step = call / 3;
        const double t = 1.3 * step, *X = x[set == 0], *Y = x[set != 0];
        formula_run(p, &(sdg_points){POINTS, X, Y, cell, t, set, NULL, NULL}, value);
        for (int i = 0; i < POINTS; i++) {
            CHECK_NEAR(value[i], sin(t) * X[i] * cell[i] + 2 * (cos(X[i]) * sin(t) - Y[i] * t) + t,
                       1e-13);
            CHECK_NEAR(value[POINTS + i],
                       fabs(cos(t) * sin(X[i])) + exp(X[i] - t) + (X[i] - t) * (Y[i] + t), 1e-13);
            CHECK(value[2 * POINTS + i] == Y[i]);
        }
    }
    CHECK(calls == (3 + 2) * POINTS); /* set -1 three times, and sets 0 and 1 once each */
    formula_free_program(first);
    formula_free_program(p);
}

int main(void)
{
    g = formula_new_graph();
    RUN(operators_bind_as_in_mathematics);
    RUN(nan_is_never_hidden);
    RUN(mistakes_are_named);
    RUN(equal_expressions_are_one_node);
    RUN(derivatives_match_differences);
    RUN(sine_cosine_and_exponential_are_exact_to_rounding);
    RUN(a_condition_gives_the_distance_from_where_it_holds);
    RUN(the_normal_reaches_every_block_of_points);
    RUN(what_ignores_time_is_computed_once);
    RUN(limits_are_met_and_kept);
    formula_free_graph(g);
    return check_status();
}
