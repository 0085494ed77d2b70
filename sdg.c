/* The method: the paper's forms, applied to a batch of kites without a matrix.
 *
 * The scheme (3.2): find (L, u, uhat, p) in W^h x U^h x Uhat^h x P^h such that
 *
 *     (L, G) = sqrt(eps) B_h^*(u, G) + sqrt(eps) T_h^*(uhat, G)                      for all G,
 *     (rho u_t, v) + sqrt(eps) B_h(L, v) + (N(u), v) + b_h^*(p, v) = (f, v)          for all v,
 *     -b_h(u, q) = (s, q)                                                            for all q,
 *     T_h(L, vhat) = 0                                                               for all vhat,
 *
 * with L = sqrt(eps) grad u and N(u) = alpha u + beta |u| u. The paper has rho = 1 and s = 0.
 * The first equation is local to a kite, so the stress S = sqrt(eps) L is computed when needed and
 * never stored. What remains is an operator K on (u, uhat), and the constraint b_h. A time step
 * writes rho u_t as inertia rho u less a known part; inertia is 1 / dt for backward Euler.
 *
 * A field is held by its moments. P_m are the orthonormal Legendre polynomials of an edge, phi_j
 * the orthonormal polynomials of the reference triangle, and spokes run outwards from c.
 *
 *   U^h      FLUX_A, FLUX_B   (u.n, P_m) on the spokes, n to the right; shared with the next
 *                             triangle, which is what makes u.n continuous there
 *            FLUX_E           (u.n, P_m) on the primal edge, n outwards; not shared with the twin
 *            BUBBLE           curls of bubbles
 *            DIVERGENCE       (div u, phi_j) for 1 <= j < dim P^(k-1)
 *   Uhat^h   HAT_A, HAT_B     (uhat.t, P_m) on the spokes; shared likewise
 *   W^h      [i][r][j]        the factor of phi_j e_i (x) s_r / det, for the spokes s_r = a - c and
 *                             b - c; project() makes G n continuous across the primal edge
 *   P^h      0 .. k           the mean of p P_m on the primal edge, shared with the twin
 *            P_MEAN ..        the mean of p in the triangle, then its factors of phi_j
 *
 * A `lanes` is one number for each triangle of a batch (core/lanes.h). In the kernels, d is a
 * batch's rows of (u, uhat), `out` the same rows of a result, and W a form's values on the test
 * tensors. */
#include "core/internal.h"

/* The analyser cannot tell that every size is at least 1, and so sees unset arrays.
 * NOLINTBEGIN(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

/* ---- The spaces U^h and Uhat^h -------------------------------------------------------------- */

KERNEL void gather_rows(int k, const sdg_solver *s, int batch, const real *x, lanes *d)
{
    const int *next = s->mesh.next + batch * LANES;
    const lanes *own = (const lanes *)x + (size_t)batch * (size_t)STORED(k);

    read_ahead(own, (size_t)STORED(k) * sizeof *own, FAR);
    copy(d + FLUX_A(k), own, STORED(k));
    for (int l = 0; l < LANES; l++) {
        const real *flux = x + u_entry(k, next[l], FLUX_A(k));
        const real *hat = x + u_entry(k, next[l], HAT_A(k));
        for (int m = 0; m <= k; m++) {
            d[FLUX_B(k) + m].at[l] = flux[m * LANES];
            d[HAT_B(k) + m].at[l] = hat[m * LANES];
        }
    }
}

/* The transpose of gathering: y += factor out. */
KERNEL void scatter_rows(int k, const sdg_solver *s, int batch, real factor, const lanes *out,
                         real *y)
{
    const int *next = s->mesh.next + batch * LANES;
    lanes *own = (lanes *)y + (size_t)batch * (size_t)STORED(k);

    read_ahead(own, (size_t)STORED(k) * sizeof *own, FAR);
    for (int i = 0; i < STORED(k); i++)
        EACH_LANE (l)
            own[i].at[l] += factor * out[FLUX_A(k) + i].at[l];
    for (int l = 0; l < LANES; l++) {
        real *flux = y + u_entry(k, next[l], FLUX_A(k)), *hat = y + u_entry(k, next[l], HAT_A(k));
        for (int m = 0; m <= k; m++) {
            flux[m * LANES] += factor * out[FLUX_B(k) + m].at[l];
            hat[m * LANES] += factor * out[HAT_B(k) + m].at[l];
        }
    }
}

PRIVATE void gather(const sdg_solver *s, int batch, const real *x, lanes *d)
{
    WITH_DEGREE(s->k, gather_rows, s, batch, x, d);
}

PRIVATE void scatter(const sdg_solver *s, int batch, real factor, const lanes *out, real *y)
{
    WITH_DEGREE(s->k, scatter_rows, s, batch, factor, out, y);
}

/* A batch's geometry. Index r = 0 is spoke a, r = 1 spoke b. */
typedef struct {
    lanes spoke[2][2];   /* s_r */
    lanes normal[2][2];  /* the unit normal of s_r, over its length: moments -> values */
    lanes tangent[2][2]; /* the unit tangent, likewise */
    lanes metric[3];     /* s_a.s_a, s_a.s_b, s_b.s_b, over det */
    lanes det, by_det;   /* twice the area, and its inverse */
} shape;

KERNEL void shape_of(const sdg_solver *s, int batch, shape *g)
{
    const lanes *spoke = spokes_in(s, batch);

    read_ahead(spoke, 4 * sizeof *spoke, NEAR);
    EACH_LANE (l) {
        const real ax = spoke[0].at[l], ay = spoke[1].at[l];
        const real bx = spoke[2].at[l], by = spoke[3].at[l];
        g->det.at[l] = ax * by - ay * bx;
        g->by_det.at[l] = inverse_or_zero(g->det.at[l]);
        g->metric[0].at[l] = (ax * ax + ay * ay) * g->by_det.at[l];
        g->metric[1].at[l] = (ax * bx + ay * by) * g->by_det.at[l];
        g->metric[2].at[l] = (bx * bx + by * by) * g->by_det.at[l];
    }
    for (int r = 0; r < 2; r++)
        EACH_LANE (l) {
            const real x = spoke[2 * r].at[l], y = spoke[2 * r + 1].at[l];
            const real scale = inverse_or_zero(x * x + y * y);
            g->spoke[r][0].at[l] = x;
            g->spoke[r][1].at[l] = y;
            g->tangent[r][0].at[l] = x * scale;
            g->tangent[r][1].at[l] = y * scale;
            g->normal[r][0].at[l] = y * scale;
            g->normal[r][1].at[l] = -x * scale;
        }
}

/* u's factors of phi_j, as u[i][j], from its moments. Piola's map keeps fluxes and divergence:
 *     u = (s_a w_1 + s_b w_2) / det,     w on the reference triangle. */
KERNEL void velocity(int k, const reference *ref, const shape *g, const lanes *d, lanes *u)
{
    const int np = MODES(k);

    multiply(u, SET, by_rows(ref->velocity, 2 * np, HAT_A(k)), d);
    for (int j = 0; j < np; j++)
        EACH_LANE (l) {
            const real w1 = u[j].at[l] * g->by_det.at[l], w2 = u[np + j].at[l] * g->by_det.at[l];
            u[j].at[l] = g->spoke[0][0].at[l] * w1 + g->spoke[1][0].at[l] * w2;
            u[np + j].at[l] = g->spoke[0][1].at[l] * w1 + g->spoke[1][1].at[l] * w2;
        }
}

/* Its transpose: adds a functional v, given by its values on phi_j e_i, to out. v is lost. */
KERNEL void velocity_transposed(int k, const reference *ref, const shape *g, lanes *v, lanes *out)
{
    const int np = MODES(k);

    for (int j = 0; j < np; j++)
        EACH_LANE (l) {
            const real v1 = v[j].at[l] * g->by_det.at[l], v2 = v[np + j].at[l] * g->by_det.at[l];
            v[j].at[l] = g->spoke[0][0].at[l] * v1 + g->spoke[0][1].at[l] * v2;
            v[np + j].at[l] = g->spoke[1][0].at[l] * v1 + g->spoke[1][1].at[l] * v2;
        }
    multiply(out, ADD, transposed(by_rows(ref->velocity, 2 * np, HAT_A(k))), v);
}

/* ---- B_h^*, T_h^* and the first equation ---------------------------------------------------- */

/* W[i][r] -= (w direction_i, phi_j) on a spoke, for the w with the given moments. Of the test
 * tensors, only those along the other spoke r have a normal component there, and it is -phi_j. */
KERNEL void from_spoke(int k, const reference *ref, int spoke, const lanes *moments,
                       const lanes *direction, lanes *W)
{
    const int np = MODES(k), r = 1 - spoke;
    lanes w[MAX_MODES];

    multiply(w, SET, transposed(by_rows(ref->spoke_trace[spoke], EDGE(k), np)), moments);
    for (int j = 0; j < np; j++)
        EACH_LANE (l) {
            W[r * np + j].at[l] -= direction[0].at[l] * w[j].at[l];
            W[(2 + r) * np + j].at[l] -= direction[1].at[l] * w[j].at[l];
        }
}

/* B_h^*(u, G) = -(u, div_h G) + sum over spokes of (u.n, n.[G n])
 *                   (volume)                          (normal)
 * Sets W to its values on the test tensors G. */
KERNEL void Bh_star(int k, const reference *ref, const shape *g, const lanes *d, const lanes *u,
                    lanes *W)
{
    const int np = MODES(k);

    for (int r = 0; r < 2; r++) { /* (volume) */
        const matrix D = transposed(by_rows(ref->derivative[r], LOW(k), np));
        multiply(W + r * np, NEGATE, D, u);
        multiply(W + (2 + r) * np, NEGATE, D, u + np);
    }
    from_spoke(k, ref, 0, d + FLUX_A(k), g->normal[0], W); /* (normal) */
    from_spoke(k, ref, 1, d + FLUX_B(k), g->normal[1], W);
}

/* T_h^*(uhat, G) = sum over spokes of (uhat, [G n]), added to W. */
KERNEL void Th_star(int k, const reference *ref, const shape *g, const lanes *d, lanes *W)
{
    from_spoke(k, ref, 0, d + HAT_A(k), g->tangent[0], W);
    from_spoke(k, ref, 1, d + HAT_B(k), g->tangent[1], W);
}

/* sigma[i][m] = (e_i . S n, P_m) on the primal edge, for S[i][r] = weight[r] W[i][r]. There phi_j
 * is a multiple of one P_m, and both spokes' tensors have the same normal component. */
KERNEL void traction(int k, const reference *ref, const lanes *weight, const lanes *W, lanes *sigma)
{
    const int np = MODES(k);

    clear(sigma, 2 * EDGE(k));
    for (int i = 0; i < 2; i++)
        for (int degree = 0, j = 0; degree <= k; degree++)
            for (int m = 0; m <= degree; m++, j++) {
                const lanes *Wa = &W[2 * i * np + j], *Wb = Wa + np;
                EACH_LANE (l)
                    sigma[i * EDGE(k) + m].at[l] +=
                        ref->edge_trace[degree] *
                        (weight[0].at[l] * Wa->at[l] + weight[1].at[l] * Wb->at[l]);
            }
}

/* S = eps (mass)^-1 W, triangle by triangle. The mass matrix is the metric, of determinant 1. */
KERNEL void inverse_mass(int k, const shape *g, const lanes *eps, lanes *W)
{
    const int np = MODES(k);

    for (int i = 0; i < 2; i++)
        for (int j = 0; j < np; j++) {
            lanes *Wa = &W[2 * i * np + j], *Wb = Wa + np;
            EACH_LANE (l) {
                const real a = eps->at[l] * Wa->at[l], b = eps->at[l] * Wb->at[l];
                Wa->at[l] = g->metric[2].at[l] * a - g->metric[1].at[l] * b;
                Wb->at[l] = g->metric[0].at[l] * b - g->metric[1].at[l] * a;
            }
        }
}

/* response[r] = eps (mass)^-1 (1, 1) is what a unit of trace on the primal edge adds to S, and what
 * W adds to the traction there. response[2] is one over the kite's traction for that unit. They are
 * formed from the edge e itself, which keeps their digits where e is short. */
KERNEL void edge_response(const shape *g, const lanes *eps, lanes response[3])
{
    EACH_LANE (l) {
        const real ax = g->spoke[0][0].at[l], ay = g->spoke[0][1].at[l];
        const real bx = g->spoke[1][0].at[l], by = g->spoke[1][1].at[l];
        const real ex = bx - ax, ey = by - ay, scale = eps->at[l] * g->by_det.at[l];
        response[0].at[l] = scale * (bx * ex + by * ey);
        response[1].at[l] = -scale * (ax * ex + ay * ey);
        response[2].at[l] = scale * (ex * ex + ey * ey);
    }
    EACH_KITE (l)
        response[2].at[l] = inverse_or_zero(response[2].at[l] + response[2].at[KITES + l]);
}

/* Adds to S the trace lambda that cancels the jump of its traction sigma: one division for each
 * mode. On the boundary, and where eps jumps, core/conditions.c has a say in lambda. */
KERNEL void close_jump(int k, const sdg_solver *s, int batch, const lanes response[3],
                       const lanes *d, bool data, lanes *sigma, lanes *S)
{
    const int np = MODES(k);
    lanes *lambda = sigma;

    for (int i = 0; i < 2; i++)
        for (int m = 0; m <= k; m++) {
            lanes *x = &lambda[i * EDGE(k) + m];
            const real scale = -s->ref.edge_inverse[m], sign = parity(m);
            EACH_KITE (l) {
                x->at[l] = scale * response[2].at[l] * (x->at[l] + sign * x->at[KITES + l]);
                x->at[KITES + l] = sign * x->at[l];
            }
        }
    if (has_conditions(s, batch))
        impose_conditions(s, batch, d, data, lambda);
    for (int i = 0; i < 2; i++)
        for (int degree = 0, j = 0; degree <= k; degree++)
            for (int m = 0; m <= degree; m++, j++)
                EACH_LANE (l) {
                    const real moment = s->ref.edge_trace[degree] * lambda[i * EDGE(k) + m].at[l];
                    S[2 * i * np + j].at[l] += response[0].at[l] * moment;
                    S[(2 * i + 1) * np + j].at[l] += response[1].at[l] * moment;
                }
}

/* S is a small difference of large terms, and their rounding leaves a jump that acts as a force.
 * Beside a soft region, or on a fine mesh, that force counts; so close the jump once more. */
static void close_jump_again(const sdg_solver *s, int batch, const lanes response[3], lanes *S)
{
    lanes sigma[2 * MAX_EDGE];

    traction(s->k, &s->ref, s->ones, S, sigma);
    close_jump(s->k, s, batch, response, NULL, false, sigma, S);
}

/* Turns W, the right side of the first equation, into the stress S = sqrt(eps) L.
 *
 * Test tensors in W^h have G n continuous across the primal edge. Without that constraint the
 * equation would have a term (lambda, G n) there, with lambda the trace of u. So solve triangle by
 * triangle, and add the lambda that restores continuity. */
KERNEL void project(int k, const sdg_solver *s, int batch, const shape *g, const lanes *d,
                    bool data, lanes *W)
{
    const lanes *eps = value_of(&s->model.eps, batch, 0, 0);
    lanes sigma[2 * MAX_EDGE], response[3];

    edge_response(g, eps, response);
    traction(k, &s->ref, response, W, sigma);
    inverse_mass(k, g, eps, W);
    close_jump(k, s, batch, response, d, data, sigma, W);
    if (data || s->model.eps.stride)
        close_jump_again(s, batch, response, W);
}

/* ---- B_h and T_h: the same terms, transposed ------------------------------------------------ */

/* moments += (direction . S n, P_m) on a spoke, where S n is minus the factor along the other. */
KERNEL void to_spoke(int k, const reference *ref, int spoke, const lanes *S, const lanes *direction,
                     lanes *moments)
{
    const int np = MODES(k), r = 1 - spoke;
    lanes w[MAX_MODES];

    clear(w, 1); /* np >= 1, which compilers cannot see */
    for (int j = 0; j < np; j++)
        EACH_LANE (l)
            w[j].at[l] = direction[0].at[l] * S[r * np + j].at[l] +
                         direction[1].at[l] * S[(2 + r) * np + j].at[l];
    multiply(moments, SUBTRACT, by_rows(ref->spoke_trace[spoke], EDGE(k), np), w);
}

/* B_h(S, v) = (S, grad_h v) - sum over F_u of ([v], S n) - sum over spokes of [(v.t, t.S n)]
 *           = -(div_h S, v) + sum over spokes of (n.[S n], v.n)              for S in W^h, as in
 * (3.3) (volume)                           (normal) Adds the first to the functional v and the
 * second to out. */
KERNEL void Bh(int k, const reference *ref, const shape *g, const lanes *S, lanes *v, lanes *out)
{
    const int np = MODES(k);

    for (int r = 0; r < 2; r++) { /* (volume) */
        const matrix D = by_rows(ref->derivative[r], LOW(k), np);
        multiply(v, SUBTRACT, D, S + r * np);
        multiply(v + np, SUBTRACT, D, S + (2 + r) * np);
    }
    to_spoke(k, ref, 0, S, g->normal[0], out + FLUX_A(k)); /* (normal) */
    to_spoke(k, ref, 1, S, g->normal[1], out + FLUX_B(k));
}

/* T_h(S, vhat) = sum over spokes of ([S n], vhat), added to out. */
KERNEL void Th(int k, const reference *ref, const shape *g, const lanes *S, lanes *out)
{
    to_spoke(k, ref, 0, S, g->tangent[0], out + HAT_A(k));
    to_spoke(k, ref, 1, S, g->tangent[1], out + HAT_B(k));
}

/* ---- b_h and b_h^* -------------------------------------------------------------------------- */

/* q is continuous across the primal edge, so the two sides' rows of it become one, kept in the
 * kite's first triangle. An open edge has none. */
PRIVATE void join_edge_rows(const sdg_solver *s, int batch, lanes *q)
{
    const unsigned char *kind = s->mesh.kind + batch * KITES;

    for (int m = 0; m <= s->k; m++)
        for (int l = 0; l < KITES; l++) {
            q[m].at[l] = kind[l] == OPEN ? 0 : q[m].at[l] + parity(m) * q[m].at[KITES + l];
            q[m].at[KITES + l] = 0;
        }
}

/* b_h(u, q) = (u, grad_h q) - sum over spokes of (u.n, [q])
 *           = -(div_h u, q) + sum over F_u of ([u.n], q)                     for u in U^h, as in
 * (3.3) (volume)                       (jump) Every term is a moment of u times a moment of q, so
 * no geometry is left. Sets q to the values on the rows of p. */
PRIVATE void bh(const sdg_solver *s, int batch, const lanes *d, lanes *q)
{
    const int k = s->k;

    EACH_LANE (l) /* (volume) */
        q[P_MEAN(k)].at[l] = d[FLUX_B(k)].at[l] - d[FLUX_A(k)].at[l] - d[FLUX_E(k)].at[l];
    for (int j = 1; j < LOW(k); j++)
        EACH_LANE (l)
            q[P_MEAN(k) + j].at[l] = -d[DIVERGENCE(k) + j - 1].at[l];
    copy(q, d + FLUX_E(k), EDGE(k)); /* (jump) */
    join_edge_rows(s, batch, q);
}

/* b_h^*(q, v) = -(q, div_h v) + sum over F_u of (q, [v.n]), added to out.
 *                   (volume)                       (jump) */
PRIVATE void bh_star(const sdg_solver *s, int batch, const lanes *q, lanes *out)
{
    const int k = s->k;
    const unsigned char *kind = s->mesh.kind + batch * KITES;

    EACH_LANE (l) { /* (volume) */
        out[FLUX_B(k)].at[l] += q[P_MEAN(k)].at[l];
        out[FLUX_A(k)].at[l] -= q[P_MEAN(k)].at[l];
        out[FLUX_E(k)].at[l] -= q[P_MEAN(k)].at[l];
    }
    for (int j = 1; j < LOW(k); j++)
        EACH_LANE (l)
            out[DIVERGENCE(k) + j - 1].at[l] -= q[P_MEAN(k) + j].at[l];
    for (int m = 0; m <= k; m++) /* (jump) */
        for (int l = 0; l < KITES; l++) {
            const real trace = kind[l] == OPEN ? 0 : q[m].at[l];
            out[FLUX_E(k) + m].at[l] += trace;
            if (kind[l] <= JOINED)
                out[FLUX_E(k) + m].at[KITES + l] += parity(m) * trace;
        }
}

/* y += factor b_h^*(p), for whole vectors. */
PRIVATE void add_gradient(const sdg_solver *s, real factor, const real *p, real *y)
{
    for (int batch = 0; batch < s->mesh.batches; batch++) {
        lanes out[MAX_ROWS];
        clear(out, ROWS(s->k));
        bh_star(s, batch, (const lanes *)(p + entry(batch * LANES, P_ROWS(s->k), 0)), out);
        scatter(s, batch, factor, out, y);
    }
}

/* ---- K: all but the pressure ---------------------------------------------------------------- */

/* v_i = D u_i for the drag that core/drag.c has frozen: a symmetric matrix for each triangle, with
 * its lower rows end to end. */
KERNEL void frozen_drag(int k, const lanes *D, const lanes *u, lanes *v)
{
    const int np = MODES(k);

    for (int i = 0; i < np; D += ++i) {
        lanes x, y;
        read_ahead(D, (size_t)(i + 1) * sizeof *D, 2 * NEAR);
        EACH_LANE (l) {
            x.at[l] = D[i].at[l] * u[i].at[l];
            y.at[l] = D[i].at[l] * u[np + i].at[l];
        }
        for (int j = 0; j < i; j++)
            EACH_LANE (l) {
                x.at[l] += D[j].at[l] * u[j].at[l];
                y.at[l] += D[j].at[l] * u[np + j].at[l];
                v[j].at[l] += D[j].at[l] * u[i].at[l];
                v[np + j].at[l] += D[j].at[l] * u[np + i].at[l];
            }
        copy(v + i, &x, 1);
        copy(v + np + i, &y, 1);
    }
}

/* The same for a tensor, whose three matrices are xx, xy and yy. */
static void frozen_tensor(int k, const lanes *D, const lanes *u, lanes *v)
{
    const int np = MODES(k);
    const lanes *xy = D + PAIRS(np), *yy = xy + PAIRS(np);

    clear(v, 2 * np);
    for (int i = 0; i < np; i++)
        for (int j = 0; j < np; j++) {
            const int ij = PAIRS(MAX(i, j)) + MIN(i, j);
            EACH_LANE (l) {
                v[i].at[l] += D[ij].at[l] * u[j].at[l] + xy[ij].at[l] * u[np + j].at[l];
                v[np + i].at[l] += xy[ij].at[l] * u[j].at[l] + yy[ij].at[l] * u[np + j].at[l];
            }
        }
}

/* (L, L) = (S, S) / eps */
static real viscous_energy(const sdg_solver *s, int batch, const shape *g, const lanes *S)
{
    const int np = MODES(s->k);
    const lanes *eps = value_of(&s->model.eps, batch, 0, 0);
    lanes sum, by_eps;

    EACH_LANE (l) {
        sum.at[l] = 0;
        by_eps.at[l] = inverse_or_zero(eps->at[l]);
    }
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < np; j++)
            EACH_LANE (l) {
                const real a = S[2 * i * np + j].at[l], b = S[(2 * i + 1) * np + j].at[l];
                sum.at[l] += by_eps.at[l] * a * (g->metric[0].at[l] * a + g->metric[1].at[l] * b) +
                             by_eps.at[l] * b * (g->metric[1].at[l] * a + g->metric[2].at[l] * b);
            }
    return sum_of_lanes(&sum);
}

/* K(u, uhat; v, vhat) = B_h(S, v) + T_h(S, vhat) + (inertia rho u + N(u), v)
 *                              (viscous)                    (drag) */
KERNEL void K_rows(int k, const sdg_solver *s, int batch, int parts, const lanes *d, lanes *out,
                   energy *sum)
{
    shape g;
    lanes u[2 * MAX_MODES], v[2 * MAX_MODES], S[4 * MAX_MODES];

    shape_of(s, batch, &g);
    velocity(k, &s->ref, &g, d, u);
    clear(out, ROWS(k));
    if (parts & TRUE_DRAG) /* (drag) */
        true_drag(s, batch, u, v, sum);
    else if (s->components == 3)
        frozen_tensor(k, frozen_in(s, batch), u, v);
    else
        frozen_drag(k, frozen_in(s, batch), u, v);
    if (s->model.eps.present) { /* (viscous) */
        Bh_star(k, &s->ref, &g, d, u, S);
        Th_star(k, &s->ref, &g, d, S);
        project(k, s, batch, &g, d, parts & BOUNDARY_DATA, S);
        Bh(k, &s->ref, &g, S, v, out);
        Th(k, &s->ref, &g, S, out);
        if (has_conditions(s, batch)) {
            lanes sigma[2 * MAX_EDGE];
            traction(k, &s->ref, s->ones, S, sigma);
            add_normal_traction(s, batch, sigma, out + FLUX_E(k));
        }
        if (sum)
            sum->viscous += viscous_energy(s, batch, &g, S);
    }
    velocity_transposed(k, &s->ref, &g, v, out);
}

/* Sets out to K d. If sum is not NULL, adds the energies of d to it. */
PRIVATE void K_batch(const sdg_solver *s, int batch, int parts, const lanes *d, lanes *out,
                     energy *sum)
{
    WITH_DEGREE(s->k, K_rows, s, batch, parts, d, out, sum);
}

/* r -= K x, for whole vectors: gather, kernel, scatter. */
PRIVATE energy subtract_K(const sdg_solver *s, int parts, const real *x, real *r)
{
    energy sum = {0, 0, 0};

    for (int batch = 0; batch < s->mesh.batches; batch++) {
        lanes d[MAX_ROWS], out[MAX_ROWS];
        gather(s, batch, x, d);
        K_batch(s, batch, parts, d, out, &sum);
        scatter(s, batch, -1, out, r);
    }
    return sum;
}

/* x . K_frozen x, in its two parts. */
PRIVATE energy energy_of(const sdg_solver *s, const real *x)
{
    energy sum = {0, 0, 0};
    real whole = 0;

    for (int batch = 0; batch < s->mesh.batches; batch++) {
        lanes d[MAX_ROWS], out[MAX_ROWS];
        gather(s, batch, x, d);
        K_batch(s, batch, LINEARISED, d, out, &sum);
        whole += dot((size_t)ROWS(s->k) * LANES, (const real *)d, (const real *)out);
    }
    sum.drag = whole - sum.viscous;
    return sum;
}

/* r = load - K(u), where the load is (f, v) and all else that is known (core/data.c). At the
 * solution, what is left is b_h^*(p, v). */
PRIVATE energy residual(const sdg_solver *s, real *r)
{
    memcpy(r, s->load, s->length * sizeof *r);
    return subtract_K(s, BOUNDARY_DATA | TRUE_DRAG, s->u, r);
}

/* ---- The same kernels one at a time, for results and for sdg_apply -------------------------- */

KERNEL void velocity_rows(int k, const sdg_solver *s, int batch, const real *x, lanes *u)
{
    shape g;
    lanes d[MAX_ROWS];

    gather_rows(k, s, batch, x, d);
    shape_of(s, batch, &g);
    velocity(k, &s->ref, &g, d, u);
}

/* u[i][j] of the vector x. */
PRIVATE void velocity_of(const sdg_solver *s, int batch, const real *x, lanes *u)
{
    WITH_DEGREE(s->k, velocity_rows, s, batch, x, u);
}

/* y += the functional v, given by its values on phi_j e_i. v is lost. */
PRIVATE void add_functional(const sdg_solver *s, int batch, lanes *v, real *y)
{
    shape g;
    lanes out[MAX_ROWS];

    shape_of(s, batch, &g);
    clear(out, ROWS(s->k));
    WITH_DEGREE(s->k, velocity_transposed, &s->ref, &g, v, out);
    scatter(s, batch, 1, out, y);
}

/* Some of the viscous stages of K_rows, which is what the solver runs: they act on S, or add to
 * out. */
PRIVATE void apply_stages(const sdg_solver *s, int batch, int stages, const lanes *d, lanes *S,
                          lanes *out)
{
    const int k = s->k;
    shape g;
    lanes u[2 * MAX_MODES];

    shape_of(s, batch, &g);
    velocity(k, &s->ref, &g, d, u);
    if (stages & STAGE_B_STAR)
        Bh_star(k, &s->ref, &g, d, u, S);
    if (stages & STAGE_T_STAR)
        Th_star(k, &s->ref, &g, d, S);
    if (stages & STAGE_PROJECT)
        project(k, s, batch, &g, d, stages & STAGE_DATA, S);
    if (stages & STAGE_B) {
        clear(u, 2 * MODES(k));
        Bh(k, &s->ref, &g, S, u, out);
        velocity_transposed(k, &s->ref, &g, u, out);
    }
    if (stages & STAGE_T)
        Th(k, &s->ref, &g, S, out);
}

/* S = sqrt(eps) L for the solution, and the moments sigma of S n on the primal edges. */
PRIVATE void stress_of(const sdg_solver *s, int batch, lanes *S, lanes *sigma)
{
    lanes d[MAX_ROWS];

    gather(s, batch, s->u, d);
    apply_stages(s, batch, STAGE_B_STAR | STAGE_T_STAR | STAGE_PROJECT | STAGE_DATA, d, S, NULL);
    traction(s->k, &s->ref, s->ones, S, sigma);
}

/* NOLINTEND(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */
