/* The paper's forms, on random meshes and vectors. */
#include "../support/domains.h"

enum { ROOM = 6000 };

typedef struct {
    size_t n;
    double at[ROOM];
} vector;

static vector x, y, Ax, By;

static void fill(trial *t, sdg_space space, vector *v)
{
    v->n = sdg_dimension(t->solver, space);
    if (v->n > ROOM)
        abort();
    for (size_t i = 0; i < v->n; i++)
        v->at[i] = noise();
}

static void apply(trial *t, sdg_operator op, const double *in, vector *out)
{
    sdg_space from, to;

    sdg_spaces_of(op, &from, &to);
    fill(t, to, out);
    WORKS(t, sdg_apply(t->solver, op, in, out->at, &t->error));
}

static double dot(const vector *a, const vector *b)
{
    double sum = 0;

    for (size_t i = 0; i < a->n; i++)
        sum += a->at[i] * b->at[i];
    return sum;
}

static void check_adjoint(trial *t, sdg_operator A, sdg_operator B)
{
    sdg_space from, to;

    sdg_spaces_of(A, &from, &to);
    fill(t, from, &x), fill(t, to, &y);
    apply(t, A, x.at, &Ax), apply(t, B, y.at, &By);
    BELOW(t, fabs(dot(&y, &Ax) - dot(&x, &By)) / sqrt(dot(&Ax, &Ax) * dot(&y, &y)), 1e-13);
    about(t, A != B || CHECK(dot(&x, &Ax) > 0));
}

static void forms_are_adjoint_and_curls_conserve_mass(void)
{
    for (int i = 0; i < COUNT(domains) + FAMILIES; i++) {
        trial *t = i < FAMILIES ? POSE(member((family)i, 2), .like = &stirred, .left = PRESSURE,
                                       .right = VELOCITY, .bottom = SLIP, .velocity = "1, y")
                                : pose_domain(i - FAMILIES, 1);
        t->options.degree = i < FAMILIES ? (i + 3) % 7 : i % 3;
        t->options.preconditioner = (sdg_preconditioner)pick(3);
        if (WORKS(t, create(t)) && WORKS(t, sdg_linearise(t->solver, NULL, NULL, &t->error))) {
            check_adjoint(t, SDG_BH, SDG_BH_STAR);
            check_adjoint(t, SDG_TH, SDG_TH_STAR);
            check_adjoint(t, SDG_SMALL_BH, SDG_SMALL_BH_STAR);
            const bool viscous = t->problem.epsilon.function || t->problem.epsilon.value[0] > 0;
            for (int op = viscous ? SDG_PROJECT : SDG_K; op <= SDG_M_INVERSE; op++)
                check_adjoint(t, (sdg_operator)op, (sdg_operator)op);
            check_adjoint(t, SDG_Z, SDG_Z_TRANSPOSED);
            apply(t, SDG_SMALL_BH, Ax.at, &y);
            BELOW(t, sqrt(dot(&y, &y) / dot(&Ax, &Ax)), 1e-14);
        }
        end(t);
    }
}

/* b_h is onto but for the constants of a closed piece, so Z must have this many columns. */
static void the_curls_are_all_that_conserve_mass(void)
{
    static const posing sides[] = {{.left = WALL},
                                   {.left = PRESSURE, .hole = {PRESSURE}},
                                   {.left = PERIODIC, .bottom = PERIODIC},
                                   {.left = PERIODIC, .bottom = PRESSURE, .top = PRESSURE}};

    for (int i = 0; i < 12; i++) {
        trial *t = POSE(drawn("#####/#4#.#/#####/", 1), .like = &sides[i % 4], .alpha = "1");
        t->options.degree = i / 4;
        if (WORKS(t, create(t)))
            about(t, CHECK(sdg_dimension(t->solver, SDG_SPACE_STREAM) ==
                           sdg_dimension(t->solver, SDG_SPACE_VELOCITY) -
                               sdg_dimension(t->solver, SDG_SPACE_P) + (i % 2 == 0)));
        end(t);
    }
}

/* ---- The definitions, by a quadrature of our own on the fields that sdg_evaluate gives ------ */

static const double node[4] = {0.06943184420297371, 0.33000947820757187, 0.66999052179242813,
                               0.93056815579702629};
static const double weight[4] = {0.17392742256872693, 0.32607257743127307, 0.32607257743127307,
                                 0.17392742256872693};

static sdg_values at(trial *t, int want, int triangle, double a, double b)
{
    const sdg_place place = {triangle, a, b};
    sdg_values v = {0};

    WORKS(t, sdg_evaluate(t->solver, want, 1, &place, &v, &t->error));
    return v;
}

/* Point q of 16 in triangle j, and its weight. The rule is exact up to degree 6. */
static sdg_values gauss_point(trial *t, int want, int j, int q, double *w)
{
    const sdg_values c = at(t, 0, j, 0, 0), A = at(t, 0, j, 1, 0), B = at(t, 0, j, 0, 1);
    const double r = node[q / 4], s = node[q % 4];

    *w =
        ((A.x - c.x) * (B.y - c.y) - (A.y - c.y) * (B.x - c.x)) * r * weight[q / 4] * weight[q % 4];
    return at(t, want, j, r * (1 - s), r * s);
}

typedef struct {
    double uu, LL, fu; /* for f = (y, -3 x) */
} integrals;

static integrals integrate(trial *t, int want)
{
    integrals sum = {0, 0, 0};

    for (int j = 0; j < t->mesh.corners; j++)
        for (int q = 0; q < 16; q++) {
            double w;
            const sdg_values v = gauss_point(t, want, j, q, &w);
            sum.uu += w * (v.u[0] * v.u[0] + v.u[1] * v.u[1]);
            sum.fu += w * (v.y * v.u[0] - 3 * v.x * v.u[1]);
            for (int i = 0; i < 4; i++)
                sum.LL += w * v.L[i] * v.L[i];
        }
    return sum;
}

/* In U^h, u.n does not jump across a spoke. */
static void check_spokes(trial *t)
{
    for (int j = 0; j < t->mesh.corners; j++) {
        const sdg_values c = at(t, 0, j, 0, 0), here = at(t, SDG_WANT_U, j, 0, node[j % 4]);
        const sdg_values next = at(t, SDG_WANT_U, next_corner(&t->mesh, c.cell, j), node[j % 4], 0);
        CHECK_NEAR((here.u[0] - next.u[0]) * (here.y - c.y),
                   (here.u[1] - next.u[1]) * (here.x - c.x), 1e-11);
    }
}

/* For any v, even one that does not conserve mass, v . K v = (L, L) + alpha (v, v). */
static void K_is_the_energy(void)
{
    for (int k = 0; k <= 3; k++) {
        trial *t = POSE(member((family)(VORONOI + k), 2), .eps = "0.3+x", .alpha = "7",
                        .right = PRESSURE, .bottom = SLIP);
        t->options.degree = k, t->options.tolerance = 1e-12;
        if (WORKS(t, create(t))) {
            fill(t, SDG_SPACE_VELOCITY, &x);
            WORKS(t, sdg_set_velocity(t->solver, x.at, &t->error));
            const integrals sum = integrate(t, SDG_WANT_U | SDG_WANT_L);
            WORKS(t, sdg_get_velocity(t->solver, x.at, &t->error));
            apply(t, SDG_K, x.at, &Ax);
            about(t, CHECK_NEAR(dot(&x, &Ax) / (sum.LL + 7 * sum.uu), 1, 1e-11));
            check_spokes(t);
        }
        end(t);
    }
}

/* The first equation, (L, G) = B_h^*(u, G) + T_h^*(uhat, G) for eps = 1 and G = [[q, 0], [0, 0]]
 * with q = x^k, which has no jumps, is (L_11, q) = -(u_1, dq/dx) for any u between walls. */
static void L_is_the_weak_gradient(void)
{
    for (int k = 1; k <= 3; k++) {
        trial *t = POSE(member((family)(TRIANGLES + k), 2), .eps = "1");
        double sum = 0, size = 0;
        t->options.degree = k;
        WORKS(t, create(t));
        fill(t, SDG_SPACE_VELOCITY, &x);
        WORKS(t, sdg_set_velocity(t->solver, x.at, &t->error));
        for (int j = 0; j < t->mesh.corners; j++)
            for (int q = 0; q < 16; q++) {
                double w;
                const sdg_values v = gauss_point(t, SDG_WANT_U | SDG_WANT_L, j, q, &w);
                const double term = w * k * pow(v.x, k - 1) * v.u[0];
                sum += w * v.L[0] * pow(v.x, k) + term, size += fabs(term);
            }
        BELOW(t, fabs(sum) / size, 1e-12);
        end(t);
    }
}

/* Testing a step of backward Euler with u^n gives
 *     |u^n|^2 / 2 - |u^(n-1)|^2 / 2 + dt (|L|^2 + alpha |u^n|^2) <= dt (f, u^n),
 * and the gap is |u^n - u^(n-1)|^2 / 2 + dt beta |u^n|_3^3: for beta = 0 at least
 * (|u^n| - |u^(n-1)|)^2 / 2, and nothing once the flow has settled. */
static void the_energy_inequality_holds_for_any_step(void)
{
    static const double dt[] = {1e-3, 0.1, 0.02, 5, 1e4, 1e4, 1};

    for (int i = 0; i < 4; i++) {
        trial *t =
            POSE(member((family)(VORONOI + i), 2), .eps = number(i % 2 ? 1e-6 : 0.1), .alpha = "2",
                 .beta = i < 2 ? "0" : "50", .force = "y, -3*x", .initial = "y, x*y");
        double time = 0, gap = 1;
        t->options.scheme = SDG_EULER, t->options.degree = 1 + i % 2, t->options.tolerance = 1e-12;
        WORKS(t, create(t)), WORKS(t, sdg_start(t->solver, &t->error));
        integrals old = integrate(t, SDG_WANT_U);
        for (int n = 0; n < COUNT(dt); n++) {
            WORKS(t, sdg_step(t->solver, time += dt[n], &t->error));
            const integrals now = integrate(t, SDG_WANT_U | SDG_WANT_L);
            gap = dt[n] * (now.fu - now.LL - 2 * now.uu) - (now.uu - old.uu) / 2;
            CHECK(gap >= pow(sqrt(now.uu) - sqrt(old.uu), 2) / 2 - 1e-11 * dt[n]);
            CHECK_NEAR(flow(t).kinetic_energy, now.uu / 2, 1e-13);
            old = now;
        }
        CHECK(i < 2 ? fabs(gap) < 1e-11 : gap > 1e-4 * old.fu);
        end(t);
    }
}

/* The solution satisfies the system that sdg_linearise states: b_h u = g and Z^T (K u - f) = 0. */
static void the_linearised_system_is_the_one_solved(void)
{
    static vector f, g;

    for (int i = 0; i < 2; i++) {
        trial *t = POSE(member(VORONOI, 3), .like = &stirred, .left = VELOCITY, .right = PRESSURE,
                        .bottom = SLIP, .velocity = "1, y", .source = "x*y");
        t->options.nonlinear = i ? SDG_NEWTON : SDG_PICARD, t->options.tolerance = 1e-12;
        WORKS(t, solve(t)), WORKS(t, sdg_linearise(t->solver, f.at, g.at, &t->error));
        WORKS(t, sdg_get_velocity(t->solver, x.at, &t->error));
        apply(t, SDG_SMALL_BH, x.at, &y), apply(t, SDG_K, x.at, &Ax);
        for (size_t j = 0; j < y.n; j++)
            CHECK_NEAR(y.at[j], g.at[j], 1e-14);
        for (size_t j = 0; j < Ax.n; j++)
            Ax.at[j] -= f.at[j];
        apply(t, SDG_Z_TRANSPOSED, Ax.at, &y);
        BELOW(t, sqrt(dot(&y, &y) / dot(&Ax, &Ax)), 1e-9);
        end(t);
    }
}

int main(void)
{
    RUN(forms_are_adjoint_and_curls_conserve_mass);
    RUN(the_curls_are_all_that_conserve_mass);
    RUN(K_is_the_energy);
    RUN(L_is_the_weak_gradient);
    RUN(the_energy_inequality_holds_for_any_step);
    RUN(the_linearised_system_is_the_one_solved);
    return check_status();
}
