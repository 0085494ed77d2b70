/* The paper's test problem on the unit square, for 0 <= t <= 0.5, in the precision of sdg_real:
 *
 *     psi = x^2 (1 - x)^2 sin^2(pi y) sin(2 pi t),     u = (dpsi/dy, -dpsi/dx),
 *     p = (sin x cos y + sin 1 (cos 1 - 1)) cos(2 pi t).
 *
 * The steady variant drops the two factors in t. */
#ifndef PAPER_FLOW_H
#define PAPER_FLOW_H

#include "../../../sdg.h"

typedef struct {
    sdg_real epsilon, alpha, beta;
    int steady;
} paper_flow;

/* *flow must outlive both results. */
sdg_problem paper_problem(paper_flow *flow, sdg_mesh mesh);
sdg_exact paper_solution(paper_flow *flow);

#endif
