#include "paper_flow.h"

#include <math.h>

#ifdef SDG_FLOAT
#define SQRT sqrtf
#else
#define SQRT sqrt
#endif

typedef sdg_real real;
static const real pi = (real)3.14159265358979323846;

/* Taylor's series, for -pi / 2 <= x <= 3 pi / 2. libm's sine, which takes any x, is 4 kB of code.
 */
static real sine(real x)
{
    const real y = x > pi / 2 ? pi - x : x;
    real sum = 1;

    for (int n = sizeof(real) < sizeof(double) ? 12 : 22; n > 0; n -= 2)
        sum = 1 - sum * y * y / (real)(n * (n + 1));
    return y * sum;
}

static real cosine(real x)
{
    return sine(pi / 2 - x);
}

/* psi = a(x) b(y) g(t), each with its derivatives; p has the factor h(t). */
typedef struct {
    real a[4], b[4], g[2], h;
} factors;

static factors factors_in_time(const paper_flow *flow, real t)
{
    factors f = {{0}, {0}, {1, 0}, 1};

    if (!flow->steady)
        f.h = cosine(2 * pi * t), f.g[0] = sine(2 * pi * t), f.g[1] = 2 * pi * f.h;
    return f;
}

static void move_to(factors *f, real x, real y)
{
    const real w = x * (1 - x), s = sine(pi * y), c = cosine(pi * y);

    f->a[0] = w * w, f->a[1] = 2 * w * (1 - 2 * x), f->a[2] = 2 - 12 * w, f->a[3] = 24 * x - 12;
    f->b[0] = s * s, f->b[1] = 2 * pi * s * c, f->b[2] = 2 * pi * pi * (c * c - s * s);
    f->b[3] = -4 * pi * pi * f->b[1];
}

/* Component c of u / g(t), differentiated i times by x and j times by y. */
static real shape(const factors *f, int c, int i, int j)
{
    return c == 0 ? f->a[i] * f->b[j + 1] : -f->a[i + 1] * f->b[j];
}

static void velocity(void *flow, const sdg_points *at, real *value)
{
    factors f = factors_in_time(flow, at->t);

    for (int i = 0; i < at->count; i++) {
        move_to(&f, at->x[i], at->y[i]);
        for (int c = 0; c < 2; c++)
            value[c * at->count + i] = f.g[0] * shape(&f, c, 0, 0);
    }
}

static void gradient(void *flow, const sdg_points *at, real *value)
{
    factors f = factors_in_time(flow, at->t);

    for (int i = 0; i < at->count; i++) {
        move_to(&f, at->x[i], at->y[i]);
        for (int c = 0; c < 4; c++)
            value[c * at->count + i] = f.g[0] * shape(&f, c / 2, 1 - c % 2, c % 2);
    }
}

static void pressure(void *flow, const sdg_points *at, real *value)
{
    const real h = factors_in_time(flow, at->t).h;

    for (int i = 0; i < at->count; i++)
        value[i] = (sine(at->x[i]) * cosine(at->y[i]) + sine(1) * (cosine(1) - 1)) * h;
}

/* f = u_t - eps laplacian(u) + alpha u + beta |u| u + grad p */
static void force(void *context, const sdg_points *at, real *value)
{
    const paper_flow *flow = context;
    factors f = factors_in_time(flow, at->t);

    for (int i = 0; i < at->count; i++) {
        const real x = at->x[i], y = at->y[i];
        move_to(&f, x, y);

        const real u[2] = {f.g[0] * shape(&f, 0, 0, 0), f.g[0] * shape(&f, 1, 0, 0)};
        const real drag = flow->alpha + flow->beta * SQRT(u[0] * u[0] + u[1] * u[1]);
        const real grad_p[2] = {cosine(x) * cosine(y) * f.h, -sine(x) * sine(y) * f.h};
        for (int c = 0; c < 2; c++) {
            const real laplacian = f.g[0] * (shape(&f, c, 2, 0) + shape(&f, c, 0, 2));
            value[c * at->count + i] =
                f.g[1] * shape(&f, c, 0, 0) - flow->epsilon * laplacian + drag * u[c] + grad_p[c];
        }
    }
}

static sdg_field field_of(sdg_function function, paper_flow *flow)
{
    const sdg_field field = {{0}, function, flow, 0, 0};
    return field;
}

sdg_problem paper_problem(paper_flow *flow, sdg_mesh mesh)
{
    sdg_problem problem = sdg_default_problem();

    problem.mesh = mesh;
    problem.epsilon.value[0] = flow->epsilon;
    problem.alpha.value[0] = flow->alpha;
    problem.beta.value[0] = flow->beta;
    problem.force = field_of(force, flow);
    return problem;
}

sdg_exact paper_solution(paper_flow *flow)
{
    const sdg_exact exact = {field_of(velocity, flow), field_of(gradient, flow),
                             field_of(pressure, flow)};
    return exact;
}
