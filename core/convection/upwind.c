/* The convective form, for a velocity w that carries and a velocity u that is carried:
 *
 *     C(w; u, v) = the sum over triangles of c times
 *
 *           (w . grad u, v)                                                          (volume)
 *         + (|w.n| (u - u*), v)              where w enters by the primal edge       (edge)
 *         + (|w.n| (u - uhat).t, v.t)        where w enters by a spoke               (spoke in)
 *         + (|w.n| (uhat - u).t, vhat.t)     where w leaves by a spoke               (spoke out)
 *
 * u* is the twin's u, or what open.c gives on the boundary. u.n is continuous across a spoke, so
 * only the tangential part needs upwinding there, and uhat hands it from one triangle to the next.
 * So the form is local to a kite, like the paper's. It conserves momentum, and C(w; u, u) >= 0. */
#include "convection.h"

/* The analyser cannot tell that every size is at least 1, and so sees unset arrays.
 * NOLINTBEGIN(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

/* A velocity of a batch, as the form sees it. */
typedef struct {
    const lanes *d; /* its rows */
    const lanes *u; /* its factors of phi_j */
    bool data;      /* it has the given values on the boundary, not zeros */
} carried;

/* Which linear or nonlinear term is wanted: C(w; u, .) and, for Newton, C(u; w, .) with the
 * directions of w. */
typedef struct {
    carried w, u;
    bool newton;
    lanes c; /* its mean in each triangle */
} upwind_term;

/* ---- (volume) ------------------------------------------------------------------------------- */

/* f[i][q] += det (a . grad b_i) at the quadrature points. With a = (s_a a_1 + s_b a_2) / det, that
 * is a_1 d b_i / d xi + a_2 d b_i / d eta. */
KERNEL void add_derivative_along(int k, const forms *form, int batch, const lanes *a,
                                 const lanes *b, lanes *f)
{
    const int np = MODES(k), nq = POINTS(k);
    const matrix low_modes = {form->ref.phi, nq, LOW(k), np, 1};
    const lanes *spoke = spokes_in(form->mesh, batch);

    for (int r = 0; r < 2; r++) {
        const lanes *other = spoke + 2 * (1 - r);
        lanes modes[MAX_MODES], a_r[MAX_POINTS], slope[MAX_POINTS];

        for (int j = 0; j < np; j++)
            EACH_LANE (l)
                modes[j].at[l] =
                    parity(r) * (a[j].at[l] * other[1].at[l] - a[np + j].at[l] * other[0].at[l]);
        multiply(a_r, SET, by_rows(form->ref.phi, nq, np), modes);
        for (int i = 0; i < 2; i++) {
            multiply(modes, SET, by_rows(form->ref.derivative[r], LOW(k), np), b + i * np);
            multiply(slope, SET, low_modes, modes);
            for (int q = 0; q < nq; q++)
                add_scaled(f + i * nq + q, a_r + q, slope + q, 1);
        }
    }
}

KERNEL void convect_volume(int k, const forms *form, int batch, const upwind_term *T, lanes *v)
{
    const int np = MODES(k), nq = POINTS(k);
    lanes f[2 * MAX_POINTS];

    clear(f, 2 * nq);
    for (int swap = 0; swap <= T->newton; swap++)
        add_derivative_along(k, form, batch, swap ? T->u.u : T->w.u, swap ? T->w.u : T->u.u, f);
    for (int i = 0; i < 2; i++) {
        for (int q = 0; q < nq; q++) {
            const lanes *c = value_of(&form->model->convection, batch, 0, q);
            EACH_LANE (l)
                f[i * nq + q].at[l] *= form->ref.weight[q] * c->at[l];
        }
        multiply(v + i * np, ADD, transposed(by_rows(form->ref.phi, nq, np)), f + i * nq);
    }
}

/* ---- The sides of a triangle ---------------------------------------------------------------- */

/* The moments on one side, of u and of w: the flux, and one component of the jump. */
typedef struct {
    const lanes *flux[2], *jump[2]; /* [0] of u, [1] of w */
} side_moments;

/* moment[m] = (c |w.n| jump, P_m) over the part of a side where `sign` times the flux of w is
 * positive. `tie` is added to |w.n| all along the side. Newton's term is the change of this with w. */
KERNEL void upwind_moments(int k, const reference *ref, const upwind_term *T, side_moments side,
                           real sign, const lanes *tie, lanes *moment)
{
    const matrix P = by_rows(ref->edge_legendre, EDGE_POINTS(k), EDGE(k));
    lanes w_n[MAX_EDGE_POINTS], value[MAX_EDGE_POINTS], u_n[MAX_EDGE_POINTS], jump[MAX_EDGE_POINTS];

    multiply(w_n, SET, P, side.flux[1]);
    multiply(value, SET, P, side.jump[0]);
    for (int q = 0; q < P.rows; q++)
        EACH_LANE (l)
            value[q].at[l] *= MAX(sign * w_n[q].at[l], 0) + tie->at[l];
    if (T->newton) {
        multiply(u_n, SET, P, side.flux[0]);
        multiply(jump, SET, P, side.jump[1]);
        for (int q = 0; q < P.rows; q++)
            EACH_LANE (l)
                value[q].at[l] +=
                    (sign * w_n[q].at[l] > 0 ? sign : 0) * u_n[q].at[l] * jump[q].at[l];
    }
    for (int q = 0; q < P.rows; q++)
        EACH_LANE (l)
            value[q].at[l] *= ref->edge_weight[q] * T->c.at[l];
    multiply(moment, SET, transposed(P), value);
}

/* jump[m] = the moments of (u - uhat).t on spoke r, over the spoke's length. */
KERNEL void spoke_jump(int k, const reference *ref, const lanes *s, int r, const carried *x,
                       lanes *jump)
{
    const int np = MODES(k);
    const lanes *uhat = x->d + (r ? HAT_B(k) : HAT_A(k));
    lanes along[MAX_MODES];

    clear(along, np);
    add_scaled(along, &s[0], x->u, np);
    add_scaled(along, &s[1], x->u + np, np);
    multiply(jump, SET, by_rows(ref->spoke_trace[r], EDGE(k), np), along);
    for (int m = 0; m <= k; m++)
        EACH_LANE (l)
            jump[m].at[l] = (jump[m].at[l] - uhat[m].at[l]) *
                            inverse_or_zero(s[0].at[l] * s[0].at[l] + s[1].at[l] * s[1].at[l]);
}

/* (spoke in) and (spoke out). Where eps = 0 and w runs along the spoke, nothing else would fix uhat.
 * So both terms act everywhere with a small part of |w|; they still vanish on a smooth solution. */
KERNEL void convect_spoke(int k, const forms *form, int batch, int r, const upwind_term *T,
                          lanes *v, lanes *out)
{
    const real small_part = (real)1e-4, outward = parity(r);
    const int np = MODES(k), flux = r ? FLUX_B(k) : FLUX_A(k);
    const lanes *s = spokes_in(form->mesh, batch) + 2 * r, *w = T->w.u;
    lanes jump[2][MAX_EDGE], tie, moment[MAX_EDGE], along[MAX_MODES];
    const side_moments side = {{T->u.d + flux, T->w.d + flux}, {jump[0], jump[1]}};

    for (int of_w = 0; of_w <= T->newton; of_w++)
        spoke_jump(k, &form->ref, s, r, of_w ? &T->w : &T->u, jump[of_w]);
    EACH_LANE (l)
        tie.at[l] = small_part * ABS(w[0].at[l] * s[0].at[l] + w[np].at[l] * s[1].at[l]);
    for (int leaves = 0; leaves < 2; leaves++) {
        upwind_moments(k, &form->ref, T, side, leaves ? outward : -outward, &tie, moment);
        if (leaves) {
            axpy((size_t)EDGE(k) * LANES, -1, moment->at, out[r ? HAT_B(k) : HAT_A(k)].at);
        } else {
            multiply(along, SET, transposed(by_rows(form->ref.spoke_trace[r], EDGE(k), np)),
                     moment);
            add_scaled(v, &s[0], along, np);
            add_scaled(v + np, &s[1], along, np);
        }
    }
}

/* jump[i][m] = the moments of u - u* on the primal edge. A twin that is not there has u = 0. */
KERNEL void edge_jump(int k, const convection *C, int batch, const carried *x, lanes *jump)
{
    for (int i = 0; i < 2; i++) {
        trace_on_edge(k, &C->form->ref, x->u + i * MODES(k), jump + i * EDGE(k));
        for (int m = 0; m <= k; m++) {
            lanes *own = &jump[i * EDGE(k) + m];
            EACH_KITE (l) {
                own->at[l] -= parity(m) * own->at[KITES + l];
                own->at[KITES + l] = -parity(m) * own->at[l];
            }
        }
    }
    boundary_jumps(C, batch, x->data, jump);
}

/* force[i][m] = the moments of the term (edge), or with `sign` = 1 of its like where w leaves. */
KERNEL void edge_force(int k, const convection *C, int batch, const upwind_term *T, real sign,
                       lanes *force)
{
    lanes jump[2][2 * MAX_EDGE];

    for (int of_w = 0; of_w <= T->newton; of_w++)
        edge_jump(k, C, batch, of_w ? &T->w : &T->u, jump[of_w]);
    for (int i = 0; i < 2; i++) {
        const side_moments side = {{T->u.d + FLUX_E(k), T->w.d + FLUX_E(k)},
                                   {jump[0] + i * EDGE(k), jump[1] + i * EDGE(k)}};
        upwind_moments(k, &C->form->ref, T, side, sign, &C->form->zero, force + i * EDGE(k));
    }
}

/* ---- The whole term ------------------------------------------------------------------------- */

KERNEL void convect(int k, const convection *C, int batch, const upwind_term *T, lanes *v,
                    lanes *out)
{
    lanes force[2 * MAX_EDGE];

    convect_volume(k, C->form, batch, T, v);
    for (int r = 0; r < 2; r++)
        convect_spoke(k, C->form, batch, r, T, v, out);
    edge_force(k, C, batch, T, -1, force);
    for (int i = 0; i < 2; i++)
        add_from_edge(k, &C->form->ref, force + i * EDGE(k), v + i * MODES(k));
}

/* The basis is orthonormal, so the mass matrix is det. */
static void add_damping(const convection *C, int batch, const lanes *c, const lanes *u, lanes *v)
{
    lanes factor = determinants(C->form->mesh, batch);

    EACH_LANE (l)
        factor.at[l] *= C->damping * c->at[l];
    add_scaled(v, &factor, u, 2 * MODES(C->form->k));
}

/* The further_term of core/forms: C(u; u, .) if it is not frozen, else its linearisation at w. */
PRIVATE void add_convection(const void *context, int batch, int parts, const lanes *d,
                            const lanes *u, lanes *v, lanes *out)
{
    const convection *C = context;
    const forms *form = C->form;
    lanes w_rows[MAX_ROWS], w[2 * MAX_MODES];
    upwind_term T = {{d, u, true}, {d, u, parts & BOUNDARY_DATA}, false, {{0}}};

    if (!(parts & NOT_FROZEN)) {
        gather(form, batch, C->w, w_rows);
        velocity_of(form, batch, C->w, w);
        T.w.d = w_rows;
        T.w.u = w;
        T.newton = C->newton;
    }
    T.c = mean_of(form, &form->model->convection, batch, 0);
    WITH_DEGREE(form->k, convect, C, batch, &T, v, out);
    if (!(parts & NOT_FROZEN) && C->damping > 0)
        add_damping(C, batch, &T.c, u, v);
    if (SDG_WITH_WELLS && C->problem->wells > 0)
        add_wells(C, batch, T.w.d, u, v);
}

/* The root mean square of w, over the square root of the domain's area. */
PRIVATE real sweeping_rate(const convection *C)
{
    const forms *form = C->form;
    real area = 0, square = 0;

    for (int batch = 0; batch < form->mesh->batches; batch++) {
        const lanes det = determinants(form->mesh, batch);
        lanes w[2 * MAX_MODES];

        velocity_of(form, batch, C->w, w);
        area += sum_of_lanes(&det) / 2;
        for (int j = 0; j < 2 * MODES(form->k); j++)
            for (int l = 0; l < LANES; l++)
                square += det.at[l] * w[j].at[l] * w[j].at[l];
    }
    return SQRT(square) / area;
}

/* Adds to the `resistances` of core/forms those of a drag c |w| / h. A scale only, as they are. */
PRIVATE void add_convective_resistance(const convection *C, int batch, lanes *R)
{
    const forms *form = C->form;
    const lanes c = mean_of(form, &form->model->convection, batch, 0);

    for (int l = 0, slot = batch * LANES; l < LANES; l++, slot++) {
        const triangle t = triangle_at(form->mesh, slot);
        const real flux = ABS(C->w[u_entry(form->k, slot, FLUX_A(form->k))]) +
                          ABS(C->w[u_entry(form->k, slot, FLUX_E(form->k))]);
        R->at[l] += c.at[l] * flux * inverse_or_zero(inner(t.e, t.e));
    }
}

/* On an open edge the term (edge) is a force from outside. Adds its normal part to the moments p of
 * the pressure, or takes its tangential part from the moments sigma of the viscous traction.
 *
 * Where fluid leaves with a given velocity, it changes from u to that velocity within a layer that
 * may be far thinner than a cell. The momentum that it loses there is a traction too. */
PRIVATE void add_backflow(const convection *C, int batch, lanes *p, lanes *sigma)
{
    const forms *form = C->form;
    const kite_mesh *mesh = form->mesh;
    const int k = form->k;
    lanes d[MAX_ROWS], u[2 * MAX_MODES], entering[2 * MAX_EDGE], leaving[2 * MAX_EDGE];
    upwind_term T = {{d, u, true}, {d, u, true}, false, {{0}}};

    gather(form, batch, C->w, d);
    velocity_of(form, batch, C->w, u);
    T.c = mean_of(form, &form->model->convection, batch, 0);
    edge_force(k, C, batch, &T, -1, entering);
    edge_force(k, C, batch, &T, 1, leaving);
    for (int rim = mesh->first_rim[batch]; rim < mesh->first_rim[batch + 1]; rim++) {
        const int slot = mesh->rim[rim], l = slot % LANES;
        real n[2];
        const real length = unit_normal(mesh, slot, n);
        const lanes *force = kind_of(mesh, slot) == OPEN ? entering : leaving;

        for (int m = 0; m <= k && kind_of(mesh, slot) != SLIPPING; m++) {
            const real F[2] = {force[m].at[l], force[EDGE(k) + m].at[l]};
            if (p && kind_of(mesh, slot) == OPEN)
                p[m].at[l] += inner(F, n) / length;
            for (int i = 0; sigma && i < 2; i++)
                sigma[i * EDGE(k) + m].at[l] -= F[i] - inner(F, n) * n[i];
        }
    }
}

/* NOLINTEND(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */
