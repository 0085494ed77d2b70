/* Boundary conditions in the viscous term. Each says what lambda, the trace of u, is on the edge:
 *
 *     velocity     lambda = g
 *     slip         lambda.n = 0,       and lambda.t such that t.S n = 0
 *     pressure     lambda.n = u.n,     and lambda.t such that t.S n = 0
 *
 * On a pressure edge, asking for S n = 0 and p = p0 separately would pass a Poiseuille test and
 * cost L and p all but half an order elsewhere. Only their sum, p - n.S n = p0, is natural. */
#include "internal.h"

/* moment[i] = (w_i, P_m) on the primal edge, for w_i with the factors w[i * stride + j] of phi_j.
 */
static void trace_moment(const sdg_solver *s, const lanes *w, int stride, int lane, int m,
                         real moment[2])
{
    for (int i = 0; i < 2; i++) {
        moment[i] = 0;
        for (int d = m; d <= s->k; d++)
            moment[i] += s->ref.edge_trace[d] * w[i * stride + MODES(d - 1) + m].at[lane];
    }
}

/* sigma = (S n, P_m) on the primal edge of one triangle. */
PRIVATE void edge_traction(const sdg_solver *s, const lanes *S, int lane, int m, real sigma[2])
{
    const int np = MODES(s->k);
    real second[2];

    trace_moment(s, S, 2 * np, lane, m, sigma);
    trace_moment(s, S + np, 2 * np, lane, m, second);
    sigma[0] += second[0];
    sigma[1] += second[1];
}

/* lambda arrives as the trace that makes S n = 0. Without `data`, g counts as zero. */
PRIVATE void boundary_trace(const sdg_solver *s, int batch, const lanes *u, bool data,
                            lanes *lambda)
{
    const int k = s->k;

    for (int rim = s->mesh.first_rim[batch]; rim < s->mesh.first_rim[batch + 1]; rim++) {
        const int slot = s->mesh.rim[rim], l = slot % LANES;
        const real *g = rim_data_of(s, rim);
        real n[2];

        unit_normal(s, slot, n);
        for (int m = 0; m <= k; m++) {
            real *x = &lambda[m].at[l], *y = &lambda[EDGE(k) + m].at[l], trace[2] = {0, 0};
            if (kind_of(s, slot) == FIXED_VELOCITY) {
                *x = data ? g[m] : 0;
                *y = data ? g[EDGE(k) + m] : 0;
                continue;
            }
            if (kind_of(s, slot) == OPEN)
                trace_moment(s, u, MODES(k), l, m, trace);
            const real change = inner(trace, n) - (*x * n[0] + *y * n[1]);
            *x += change * n[0];
            *y += change * n[1];
        }
    }
}

/* The transpose of lambda.n = u.n: adds (n.S n, v.n) on pressure edges to the functional v. */
PRIVATE void open_edges(const sdg_solver *s, int batch, const lanes *S, lanes *v)
{
    for (int rim = s->mesh.first_rim[batch]; rim < s->mesh.first_rim[batch + 1]; rim++) {
        const int slot = s->mesh.rim[rim], l = slot % LANES;
        real n[2], sigma[2];

        if (kind_of(s, slot) != OPEN)
            continue;
        unit_normal(s, slot, n);
        for (int m = 0; m <= s->k; m++) {
            edge_traction(s, S, l, m, sigma);
            for (int d = m; d <= s->k; d++)
                for (int i = 0; i < 2; i++)
                    v[i * MODES(s->k) + MODES(d - 1) + m].at[l] +=
                        s->ref.edge_trace[d] * inner(sigma, n) * n[i];
        }
    }
}
