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
 *                             b - c; solve_stress() makes G n continuous across the primal edge
 *   P^h      0 .. k           the mean of p P_m on the primal edge, shared with the twin
 *            P_MEAN ..        the mean of p in the triangle, then its factors of phi_j
 *
 * A `lanes` is one number for each triangle of a batch (core/base/lanes.h). In the kernels, d is a
 * batch's rows of (u, uhat), `out` the same rows of a result, and W a form's values on the test
 * tensors. */
#include "core/forms/forms.h"

/* The analyser cannot tell that every size is at least 1, and so sees unset arrays.
 * NOLINTBEGIN(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

/* ---- The spaces U^h and Uhat^h -------------------------------------------------------------- */

ROUTINE void gather_rows(int k, const forms *form, int batch, const real *x, lanes *d)
{
    const table_index *next = form->mesh->next + batch * LANES;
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
ROUTINE void scatter_rows(int k, const forms *form, int batch, real factor, const lanes *out,
                          real *y)
{
    const table_index *next = form->mesh->next + batch * LANES;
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

PRIVATE void gather(const forms *form, int batch, const real *x, lanes *d)
{
    WITH_DEGREE(form->k, gather_rows, form, batch, x, d);
}

PRIVATE void scatter(const forms *form, int batch, real factor, const lanes *out, real *y)
{
    WITH_DEGREE(form->k, scatter_rows, form, batch, factor, out, y);
}

/* A batch's geometry. Index r = 0 is spoke a, r = 1 spoke b. */
typedef struct {
    lanes spoke[2][2];   /* s_r */
    lanes normal[2][2];  /* the unit normal of s_r, over its length: moments -> values */
    lanes tangent[2][2]; /* the unit tangent, likewise */
    lanes metric[3];     /* s_a.s_a, s_a.s_b, s_b.s_b, over det */
    lanes det, by_det;   /* twice the area, and its inverse */
} shape;

ROUTINE void shape_of(const forms *form, int batch, shape *restrict g)
{
    const lanes *spoke = spokes_in(form->mesh, batch);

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
KERNEL void velocity(int k, const reference *ref, const shape *g, const lanes *d, lanes *restrict u)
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
KERNEL void velocity_transposed(int k, const reference *ref, const shape *g, lanes *restrict v,
                                lanes *restrict out)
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
                       const lanes *direction, lanes *restrict W)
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
                    lanes *restrict W)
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
ROUTINE void Th_star(int k, const reference *ref, const shape *g, const lanes *d, lanes *W)
{
    from_spoke(k, ref, 0, d + HAT_A(k), g->tangent[0], W);
    from_spoke(k, ref, 1, d + HAT_B(k), g->tangent[1], W);
}

/* sigma[i][m] = (e_i . S n, P_m) on the primal edge, for S[i][r] = weight[r] W[i][r]. There phi_j
 * is a multiple of one P_m, and both spokes' tensors have the same normal component. */
KERNEL void traction(int k, const reference *ref, const lanes *weight, const lanes *W,
                     lanes *restrict sigma)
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
KERNEL void inverse_mass(int k, const shape *g, const lanes *eps, lanes *restrict W)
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
ROUTINE void edge_response(const shape *g, const lanes *eps, lanes response[3])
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

/* Turns the traction sigma into the trace lambda that cancels its jump: one division a mode. */
KERNEL void continuous_trace(int k, const reference *ref, const lanes response[3],
                             lanes *restrict sigma)
{
    for (int i = 0; i < 2; i++)
        for (int m = 0; m <= k; m++) {
            lanes *x = &sigma[i * EDGE(k) + m];
            const real scale = -ref->edge_inverse[m], sign = parity(m);
            EACH_KITE (l) {
                x->at[l] = scale * response[2].at[l] * (x->at[l] + sign * x->at[KITES + l]);
                x->at[KITES + l] = sign * x->at[l];
            }
        }
}

/* S += what the trace lambda on the primal edge adds to it. */
KERNEL void add_trace(int k, const reference *ref, const lanes response[3], const lanes *lambda,
                      lanes *restrict S)
{
    const int np = MODES(k);

    for (int i = 0; i < 2; i++)
        for (int degree = 0, j = 0; degree <= k; degree++)
            for (int m = 0; m <= degree; m++, j++)
                EACH_LANE (l) {
                    const real moment = ref->edge_trace[degree] * lambda[i * EDGE(k) + m].at[l];
                    S[2 * i * np + j].at[l] += response[0].at[l] * moment;
                    S[(2 * i + 1) * np + j].at[l] += response[1].at[l] * moment;
                }
}

/* What a batch brings to the first equation, besides W. */
typedef struct {
    const lanes *d, *u; /* its rows and its velocity; NULL counts as zero */
    bool data;          /* the boundary data count */
    lanes *friction;    /* NULL, or [2][EDGE]: gathers the friction between two media */
} stress_input;

/* Adds to S the trace lambda that cancels the jump of its traction sigma. On the boundary and
 * between two media, core/forms has a say in lambda. sigma is lost. */
ROUTINE void close_jump(int k, const forms *form, int batch, const lanes response[3],
                        const stress_input *in, lanes *sigma, lanes *S)
{
    lanes *lambda = sigma;

    continuous_trace(k, &form->ref, response, lambda);
    if (SDG_WITH_INTERFACES && in->friction)
        resist_slip(form, batch, &response[2], in->u, in->data, lambda, in->friction);
    if (has_conditions(form, batch))
        impose_conditions(form, batch, in->d, in->data, lambda);
    add_trace(k, &form->ref, response, lambda, S);
}

/* S is a small difference of large terms, and their rounding leaves a jump that acts as a force.
 * Beside a soft region, or on a fine mesh, that force matters, so the jump is closed once more. */
static void close_jump_again(const forms *form, int batch, const lanes response[3], lanes *friction,
                             lanes *S)
{
    const stress_input nothing = {NULL, NULL, false, friction};
    lanes sigma[2 * MAX_EDGE];

    traction(degree_of(form), &form->ref, form->ones, S, sigma);
    if (SDG_WITH_INTERFACES && friction) /* this much of the jump is meant */
        axpy(2 * (size_t)EDGE(degree_of(form)) * LANES, -1, (const real *)friction, (real *)sigma);
    close_jump(degree_of(form), form, batch, response, &nothing, sigma, S);
}

/* Turns W, the right side of the first equation, into the stress S = sqrt(eps) L.
 *
 * Test tensors in W^h have G n continuous across the primal edge. Without that constraint the
 * equation would have a term (lambda, G n) there, with lambda the trace of u. So solve triangle by
 * triangle, and add the lambda that restores continuity. */
ROUTINE void solve_stress(int k, const forms *form, int batch, const shape *g,
                          const stress_input *in, lanes *W)
{
    const lanes *eps = value_of(&form->model->eps, batch, 0, 0);
    lanes sigma[2 * MAX_EDGE], response[3];

    edge_response(g, eps, response);
    traction(k, &form->ref, response, W, sigma);
    inverse_mass(k, g, eps, W);
    if (in->friction)
        clear(in->friction, 2 * EDGE(k));
    close_jump(k, form, batch, response, in, sigma, W);
    if (in->data || form->model->eps.stride)
        close_jump_again(form, batch, response, in->friction, W);
}

/* ---- B_h and T_h: the same terms, transposed ------------------------------------------------ */

/* moments += (direction . S n, P_m) on a spoke, where S n is minus the factor along the other. */
KERNEL void to_spoke(int k, const reference *ref, int spoke, const lanes *S, const lanes *direction,
                     lanes *restrict moments)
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
 *
 * For S in W^h, integration by parts turns this into the adjoint of B_h^*, as in (3.3):
 *
 * B_h(S, v) = -(div_h S, v) + sum over spokes of (n.[S n], v.n)
 *                (volume)                          (normal)
 *
 * Adds the first term to the functional v, and the second to out. */
KERNEL void Bh(int k, const reference *ref, const shape *g, const lanes *S, lanes *restrict v,
               lanes *restrict out)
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
ROUTINE void Th(int k, const reference *ref, const shape *g, const lanes *S, lanes *out)
{
    to_spoke(k, ref, 0, S, g->tangent[0], out + HAT_A(k));
    to_spoke(k, ref, 1, S, g->tangent[1], out + HAT_B(k));
}

/* ---- b_h and b_h^* -------------------------------------------------------------------------- */

/* q is continuous across the primal edge, so the two sides' rows of it become one, kept in the
 * kite's first triangle. An open edge has none. */
PRIVATE void join_edge_rows(const forms *form, int batch, lanes *q)
{
    const unsigned char *kind = form->mesh->kind + batch * KITES;

    for (int m = 0; m <= degree_of(form); m++)
        for (int l = 0; l < KITES; l++) {
            q[m].at[l] = kind[l] == OPEN ? 0 : q[m].at[l] + parity(m) * q[m].at[KITES + l];
            q[m].at[KITES + l] = 0;
        }
}

/* b_h(u, q) = (u, grad_h q) - sum over spokes of (u.n, [q])
 *
 * For u in U^h, integration by parts turns this into the adjoint of b_h^*, as in (3.3):
 *
 * b_h(u, q) = -(div_h u, q) + sum over F_u of ([u.n], q)
 *                (volume)                       (jump)
 *
 * Every term is a moment of u times a moment of q, so no geometry is left. Sets q to the form's
 * values on the rows of p. */
PRIVATE void bh(const forms *form, int batch, const lanes *d, lanes *q)
{
    const int k = degree_of(form);

    EACH_LANE (l) /* (volume) */
        q[P_MEAN(k)].at[l] = d[FLUX_B(k)].at[l] - d[FLUX_A(k)].at[l] - d[FLUX_E(k)].at[l];
    for (int j = 1; j < LOW(k); j++)
        EACH_LANE (l)
            q[P_MEAN(k) + j].at[l] = -d[DIVERGENCE(k) + j - 1].at[l];
    copy(q, d + FLUX_E(k), EDGE(k)); /* (jump) */
    join_edge_rows(form, batch, q);
}

/* b_h^*(q, v) = -(q, div_h v) + sum over F_u of (q, [v.n]), added to out.
 *                   (volume)                       (jump) */
PRIVATE void bh_star(const forms *form, int batch, const lanes *q, lanes *out)
{
    const int k = degree_of(form);
    const unsigned char *kind = form->mesh->kind + batch * KITES;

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
PRIVATE void add_gradient(const forms *form, real factor, const real *p, real *y)
{
    for (int batch = 0; batch < form->mesh->batches; batch++) {
        lanes out[MAX_ROWS];
        clear(out, ROWS(degree_of(form)));
        bh_star(form, batch, (const lanes *)(p + entry(batch * LANES, P_ROWS(degree_of(form)), 0)),
                out);
        scatter(form, batch, factor, out, y);
    }
}

/* ---- K: all but the pressure ---------------------------------------------------------------- */

/* v_i = D u_i for the drag that core/forms/freeze.c has frozen: a symmetric matrix for each triangle, with
 * its lower rows end to end. */
ROUTINE void frozen_drag(int k, const lanes *D, const lanes *u, lanes *v)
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

/* The same for a multiple of the identity. */
ROUTINE void lumped_drag(int k, const lanes *D, const lanes *restrict u, lanes *restrict v)
{
    for (int i = 0; i < 2 * MODES(k); i++)
        EACH_LANE (l)
            v[i].at[l] = D->at[l] * u[i].at[l];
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
static real viscous_energy(const forms *form, int batch, const shape *g, const lanes *S)
{
    const int np = MODES(degree_of(form));
    const lanes *eps = value_of(&form->model->eps, batch, 0, 0);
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
 *                              (viscous)                    (drag)
 *
 * Friction, screens and the further term are not in the paper, and are absent unless asked for. */
ROUTINE void K_rows(int k, const forms *form, int batch, int parts, const lanes *d, lanes *out,
                    energy *sum)
{
    shape g;
    lanes u[2 * MAX_MODES], v[2 * MAX_MODES], S[4 * MAX_MODES], friction[2 * MAX_EDGE];

    shape_of(form, batch, &g);
    velocity(k, &form->ref, &g, d, u);
    clear(out, ROWS(k));
    if (parts & NOT_FROZEN) /* (drag) */
        true_drag(form, batch, u, v, sum);
    else if (has_tensor_drag(form))
        frozen_tensor(k, frozen_in(form, batch), u, v);
    else if (SDG_SMALL && form->lumped)
        lumped_drag(k, frozen_in(form, batch), u, v);
    else
        frozen_drag(k, frozen_in(form, batch), u, v);
    if (form->model->eps.present) { /* (viscous) */
        const stress_input in = {d, u, parts & BOUNDARY_DATA,
                                 has_friction(form, batch) ? friction : NULL};
        Bh_star(k, &form->ref, &g, d, u, S);
        Th_star(k, &form->ref, &g, d, S);
        solve_stress(k, form, batch, &g, &in, S);
        Bh(k, &form->ref, &g, S, v, out);
        Th(k, &form->ref, &g, S, out);
        if (has_conditions(form, batch)) {
            lanes sigma[2 * MAX_EDGE];
            traction(k, &form->ref, form->ones, S, sigma);
            add_normal_traction(form, batch, sigma, out + FLUX_E(k));
        }
        if (in.friction)
            add_friction(form, batch, friction, v, sum);
        if (sum)
            sum->viscous += viscous_energy(form, batch, &g, S);
    }
    if (has_screens(form))
        add_screens(form, batch, parts, d + FLUX_E(k), out + FLUX_E(k), sum);
    if (SDG_WITH_CONVECTION && form->further && !(parts & SYMMETRIC))
        form->further(form->further_context, batch, parts, d, u, v, out);
    velocity_transposed(k, &form->ref, &g, v, out);
}

/* Sets out to K d. If sum is not NULL, adds the energies of d to it. */
PRIVATE void K_batch(const forms *form, int batch, int parts, const lanes *d, lanes *out,
                     energy *sum)
{
    WITH_DEGREE(form->k, K_rows, form, batch, parts, d, out, sum);
}

static energy total_energy(const energy sum[PARTS])
{
    energy total = sum[0];

    for (int part = 1; part < PARTS; part++) {
        total.viscous += sum[part].viscous;
        total.drag += sum[part].drag;
        total.forchheimer += sum[part].forchheimer;
        total.most_forchheimer = MAX(total.most_forchheimer, sum[part].most_forchheimer);
    }
    return total;
}

/* r -= K x, for whole vectors: gather, kernel, scatter. */
PRIVATE energy subtract_K(const forms *form, int parts, const real *x, real *r)
{
    energy sum[PARTS] = {{0, 0, 0, 0}};

    EACH_SHARING_ITEM (batch, form->mesh->batches, form->level) {
        lanes d[MAX_ROWS], out[MAX_ROWS];
        gather(form, batch, x, d);
        K_batch(form, batch, parts, d, out, &sum[part]);
        scatter(form, batch, -1, out, r);
    }
    return total_energy(sum);
}

/* x . K x for the frozen drag, in its two parts. */
PRIVATE energy energy_of(const forms *form, const real *x)
{
    energy sum[PARTS] = {{0, 0, 0, 0}};

    EACH_ITEM (batch, form->mesh->batches) {
        lanes d[MAX_ROWS], out[MAX_ROWS];
        energy own = {0, 0, 0, 0};
        gather(form, batch, x, d);
        K_batch(form, batch, SYMMETRIC, d, out, &own);
        sum[part].viscous += own.viscous;
        sum[part].drag +=
            dot((size_t)ROWS(degree_of(form)) * LANES, (const real *)d, (const real *)out) -
            own.viscous;
    }
    return total_energy(sum);
}

/* r = load - K(u), where the load is (f, v) and all else that is known (core/problem/load.c). At the
 * solution, what is left is b_h^*(p, v). */
PRIVATE energy residual(const forms *form, const real *load, const real *u, real *r)
{
    copy_vector(r, load, form->length);
    return subtract_K(form, BOUNDARY_DATA | NOT_FROZEN, u, r);
}

/* ---- The same kernels one at a time, for results and for sdg_apply -------------------------- */

ROUTINE void velocity_rows(int k, const forms *form, int batch, const real *x, lanes *u)
{
    shape g;
    lanes d[MAX_ROWS];

    gather_rows(k, form, batch, x, d);
    shape_of(form, batch, &g);
    velocity(k, &form->ref, &g, d, u);
}

/* u[i][j] of the vector x. */
PRIVATE void velocity_of(const forms *form, int batch, const real *x, lanes *u)
{
    WITH_DEGREE(form->k, velocity_rows, form, batch, x, u);
}

/* y += the functional v, given by its values on phi_j e_i. v is lost. */
PRIVATE void add_functional(const forms *form, int batch, lanes *v, real *y)
{
    shape g;
    lanes out[MAX_ROWS];

    shape_of(form, batch, &g);
    clear(out, ROWS(degree_of(form)));
    WITH_DEGREE(form->k, velocity_transposed, &form->ref, &g, v, out);
    scatter(form, batch, 1, out, y);
}

/* Runs some of the viscous stages of K_rows. Each acts on S, or adds to out. */
PRIVATE void apply_stages(const forms *form, int batch, int stages, const lanes *d, lanes *S,
                          lanes *out)
{
    const int k = degree_of(form);
    shape g;
    lanes u[2 * MAX_MODES];
    const stress_input in = {d, u, false, NULL};

    shape_of(form, batch, &g);
    velocity(k, &form->ref, &g, d, u);
    if (stages & STAGE_B_STAR)
        Bh_star(k, &form->ref, &g, d, u, S);
    if (stages & STAGE_T_STAR)
        Th_star(k, &form->ref, &g, d, S);
    if (stages & STAGE_STRESS)
        solve_stress(k, form, batch, &g, &in, S);
    if (stages & STAGE_B) {
        clear(u, 2 * MODES(k));
        Bh(k, &form->ref, &g, S, u, out);
        velocity_transposed(k, &form->ref, &g, u, out);
    }
    if (stages & STAGE_T)
        Th(k, &form->ref, &g, S, out);
}

/* S = sqrt(eps) L for the solution x, and the moments sigma of the traction that crosses each primal
 * edge: S n, less the friction that acts within the Brinkman layer. */
PRIVATE void stress_of(const forms *form, int batch, const real *x, lanes *S, lanes *sigma)
{
    const int k = degree_of(form);
    shape g;
    lanes d[MAX_ROWS], u[2 * MAX_MODES], friction[2 * MAX_EDGE];
    const stress_input in = {d, u, true, has_friction(form, batch) ? friction : NULL};

    gather(form, batch, x, d);
    shape_of(form, batch, &g);
    velocity(k, &form->ref, &g, d, u);
    Bh_star(k, &form->ref, &g, d, u, S);
    Th_star(k, &form->ref, &g, d, S);
    solve_stress(k, form, batch, &g, &in, S);
    traction(k, &form->ref, form->ones, S, sigma);
    if (in.friction)
        axpy(2 * (size_t)EDGE(k) * LANES, -1, (const real *)friction, (real *)sigma);
}

/* NOLINTEND(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */
