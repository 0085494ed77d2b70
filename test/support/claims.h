/* Claims that make test checks on small meshes, and make large on fine ones. */
#ifndef TEST_CLAIMS_H
#define TEST_CLAIMS_H

#include "trial.h"

static const posing paper_steady = {
    .exact_psi = "x^2*(1-x)^2*sin(pi*y)^2", .exact_p = "sin(x)*cos(y)", .alpha = "1", .beta = "1"};
static const posing paper = {.like = &paper_steady,
                             .exact_psi = "x^2*(1-x)^2*sin(pi*y)^2*sin(2*pi*t)",
                             .exact_p = "sin(x)*cos(y)*cos(2*pi*t)"};

/* The velocity error at T = 0.1 is within 1% of an independent, assembled implementation's. */
static inline void check_reference(int k, int n, int steps, double viscous, double darcy)
{
    for (int i = 0; i < 2; i++) {
        trial *t = POSE(member(SQUARES, n), .like = &paper, .eps = number(i ? 1e-8 : 1));
        t->options.degree = k, t->options.preconditioner = SDG_FACTOR;
        if (WORKS(t, march(t, 0.1, steps)))
            about(t, CHECK_NEAR(errors(t).u / (i ? darcy : viscous), 1, 0.01));
        end(t);
    }
}

/* The first three have walls, a moving boundary, and an open edge where du_n/dn is not zero. */
static const posing smooth_flows[] = {{.like = &paper_steady},
                                      {.exact_psi = "sin(x+2*y)+x*y*y",
                                       .exact_p = "exp(x)*cos(2*y)",
                                       .alpha = "1+x*y",
                                       .beta = "y",
                                       .left = VELOCITY,
                                       .right = VELOCITY,
                                       .bottom = VELOCITY,
                                       .top = VELOCITY},
                                      {.exact_psi = "sin(pi*x)*exp(y)/4+y*y",
                                       .exact_p = "exp(x)*cos(2*y)",
                                       .alpha = "1",
                                       .left = VELOCITY,
                                       .right = PRESSURE,
                                       .bottom = VELOCITY,
                                       .top = VELOCITY},
                                      {.exact_u = "exp(x)*cos(pi*y), (1+x*x)*sin(pi*y)",
                                       .exact_p = "sin(x+y)",
                                       .alpha = "3+x, y, 2",
                                       .left = VELOCITY,
                                       .right = VELOCITY,
                                       .bottom = SLIP,
                                       .top = SLIP}};

/* From n to `fine`, errors fall with order k + 1, less `slack`; in L only for eps = 1. */
static inline void check_orders(family kind, int n, int fine, int k, const posing *problem,
                                double slack)
{
    const double span = log((double)fine / n);

    for (int darcy = 0; darcy < 2; darcy++) {
        sdg_errors e[2];
        for (int level = 0; level < 2; level++) {
            seed = 1;
            trial *t =
                POSE(member(kind, level ? fine : n), .like = problem, .eps = darcy ? "1e-8" : "1");
            t->options.degree = k, t->options.preconditioner = SDG_FACTOR;
            t->options.tolerance = 1e-10;
            e[level] = WORKS(t, solve(t)) ? errors(t) : no_errors;
            if (level) {
                about(t, CHECK_RANGE(log(e[0].u / e[1].u) / span, k + 1 - slack, k + 2));
                about(t, CHECK_RANGE(log(e[0].p / e[1].p) / span, k + 1 - slack, k + 2.5));
                about(t, darcy || CHECK_RANGE(log(e[0].L / e[1].L) / span, k + 1 - slack, k + 2));
            }
            end(t);
        }
    }
}

static const posing drives[] = {{.force = "sin(7*y+x*x)+(x>0.3), cos(9*x*y)"},
                                {.top = VELOCITY, .velocity = "1, 0"},
                                {.left = VELOCITY, .right = PRESSURE, .velocity = "y*(1-y), 0"}};

/* Driven by a force, a lid or an inflow, a linear solve with the defaults takes at most `limit`. */
static inline void check_iterations(family kind, int n, double eps, int limit)
{
    for (int i = 0; i < COUNT(drives); i++) {
        seed = 1;
        trial *t = POSE(member(kind, n), .like = &drives[i], .alpha = "1", .eps = number(eps));
        t->options.scheme = SDG_STEADY;
        if (WORKS(t, solve(t)) && !BELOW(t, sdg_get_statistics(t->solver).linear_iterations, limit))
            printf("    on family %d\n", (int)kind);
        end(t);
    }
}

static inline void check_strong_inertia(int n)
{
    for (int i = 0; i < 3 * COUNT(drives); i++) {
        const double eps[3] = {1, 1e-8, 0};
        trial *t = POSE(member(SQUARES, n), .like = &drives[i / 3], .alpha = "1", .beta = "1e6",
                        .eps = number(eps[i % 3]));
        if (WORKS(t, solve(t)))
            BELOW(t, sdg_get_statistics(t->solver).nonlinear_iterations, 30);
        end(t);
    }
}

#endif
