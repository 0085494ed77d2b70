/* The scheme for a scalar, applied to a batch of kites without a matrix. With w = advection u,
 * find (c, chat) such that for all (q, qhat), summed over the triangles,
 *
 *     (D G(c), G(q))                                                               (diffusion)
 *   + (w . grad c, q) / 2 - (c, w . grad q) / 2 + ((inertia capacity + decay) c, q)    (volume)
 *   + (w.n, chat q - c qhat) / 2 + ((|w.n| / 2 + tau) (c - chat), q - qhat)    on the (spokes)
 *   + (w.n c, q) / 2 + (take c - give, q)                                 on the primal (edge)
 *   + advection (|s| c, q) / 2  =  (load, q).                                       (exchange)
 *
 * The weak gradient is local to a triangle:
 *
 *     (G(c), H) = -(c, div H) + (c, H.n) on the primal edge + (chat, H.n) on the spokes.
 *
 * The terms in w are the upwind scheme, written so that those with no sign are skew. Then q = c
 * shows that it is stable, q = 1 that it conserves c, and c = 1 that a uniform c stays so, even
 * beside a well, where div u is a projected delta function and has both signs.
 *
 * All the integrals are taken on the reference triangle. */
#include "transport.h"

/* The analyser cannot tell that every size is at least 1, and so sees unset arrays.
 * NOLINTBEGIN(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

KERNEL matrix modes_at_points(int k, const reference *ref, int modes)
{
    const matrix phi = {ref->phi, POINTS(k), modes, MODES(k), 1};
    return phi;
}

KERNEL matrix legendre_at_points(int k, const reference *ref)
{
    return by_rows(ref->edge_legendre, EDGE_POINTS(k), EDGE(k));
}

/* ---- The coefficients on a batch ------------------------------------------------------------ */

/* D = diffusivity + advection (across |u| I + (along - across) u u^T / |u|) at point q. E->w must
 * hold Piola's velocity, u = (s_a w_1 + s_b w_2) / det. */
KERNEL void add_dispersion(const tracer *s, int batch, int q, const lanes *spoke,
                           const lanes *by_det, const local_equation *E, lanes D[3])
{
    const lanes *along = value_of(&s->term[DISPERSIVITY], batch, 0, q);
    const lanes *across = value_of(&s->term[DISPERSIVITY], batch, 1, q);

    EACH_LANE (l) {
        const real w1 = E->w[0][q].at[l] * by_det->at[l], w2 = E->w[1][q].at[l] * by_det->at[l];
        const real x = spoke[0].at[l] * w1 + spoke[2].at[l] * w2;
        const real y = spoke[1].at[l] * w1 + spoke[3].at[l] * w2;
        const real scale = E->advection->at[l] * inverse_or_zero(SQRT(x * x + y * y));
        D[0].at[l] += scale * (along->at[l] * x * x + across->at[l] * y * y);
        D[1].at[l] += scale * (along->at[l] - across->at[l]) * x * y;
        D[2].at[l] += scale * (along->at[l] * y * y + across->at[l] * x * x);
    }
}

/* On the reference triangle D becomes N D N^T / det, where N's rows are (by, -bx) and (-ay, ax). */
KERNEL void localise_diffusion(int k, const forms *form, const tracer *s, int batch,
                               local_equation *E)
{
    const coefficient *given = &s->term[DIFFUSIVITY];
    const int tensor = given->components / 3;
    const lanes *spoke = spokes_in(form->mesh, batch);
    lanes by_det = determinants(form->mesh, batch);

    EACH_LANE (l)
        by_det.at[l] = inverse_or_zero(by_det.at[l]);
    E->diffuses = given->present || s->term[DISPERSIVITY].present;
    E->uniform = given->points == 1 && !s->term[DISPERSIVITY].present;
    for (int q = 0; q < (E->uniform ? 1 : POINTS(k)); q++) {
        const real weight = E->uniform ? 1 : form->ref.weight[q];
        lanes D[3] = {*value_of(given, batch, 0, q),
                      tensor ? *value_of(given, batch, 1, q) : form->zero,
                      *value_of(given, batch, 2 * tensor, q)};

        if (s->term[DISPERSIVITY].present)
            add_dispersion(s, batch, q, spoke, &by_det, E, D);
        EACH_LANE (l) {
            const real ax = spoke[0].at[l], ay = spoke[1].at[l], scale = weight * by_det.at[l];
            const real bx = spoke[2].at[l], by = spoke[3].at[l];
            const real xx = scale * D[0].at[l], xy = scale * D[1].at[l], yy = scale * D[2].at[l];
            E->D[0][q].at[l] = by * by * xx - 2 * bx * by * xy + bx * bx * yy;
            E->D[1][q].at[l] = (ax * by + ay * bx) * xy - ay * by * xx - ax * bx * yy;
            E->D[2][q].at[l] = ay * ay * xx - 2 * ax * ay * xy + ax * ax * yy;
        }
    }
}

/* With D = 0, upwinding leaves chat free on a spoke that no fluid crosses. A small tau, which
 * follows the triangle's other fluxes and its mass, settles it. */
KERNEL void localise_flow(int k, const forms *form, int batch, lanes *d, local_equation *E)
{
    const int first[3] = {FLUX_A(k), FLUX_B(k), FLUX_E(k)};
    const real small = (real)1e-3;
    const lanes det = determinants(form->mesh, batch);
    lanes half;

    EACH_LANE (l) {
        half.at[l] = det.at[l] > 0 ? E->advection->at[l] / 2 : 0;
        E->tau.at[l] = 0;
    }
    add_scaled(d + FLUX_E(k), form->ones, source_in(form, batch), EDGE(k)); /* the source's share */
    for (int side = 0; side < 3; side++) {
        multiply(E->outflow[side], side == 1 ? NEGATE : SET, legendre_at_points(k, &form->ref),
                 d + first[side]);
        for (int q = 0; q < EDGE_POINTS(k); q++)
            EACH_LANE (l) {
                E->outflow[side][q].at[l] *= form->ref.edge_weight[q] * half.at[l];
                E->tau.at[l] += small * ABS(E->outflow[side][q].at[l]);
            }
    }
    for (int q = 0; q < POINTS(k); q++)
        EACH_LANE (l) {
            E->w[0][q].at[l] *= form->ref.weight[q] * half.at[l];
            E->w[1][q].at[l] *= form->ref.weight[q] * half.at[l];
            E->tau.at[l] += ROUNDING * E->mass[q].at[l];
        }
}

/* A boundary edge's condition. Besides w.n c, the outward flux is take c - give:
 *
 *     no diffusion     inflow c                    where inflow = max(-w.n, 0)
 *     value g          (inflow + eta) (c - g)      and the diffusive flux, as g replaces c in G
 *     flux f           f
 *     transfer         h (c - outside)
 *
 * eta is the triangle's own conductance. So c = g where diffusion rules, and a layer too thin for
 * the mesh, at an outlet, is let go and does not spoil the cells upstream. */
static void localise_condition(const sdg_transport *tr, const tracer *s, int rim, local_equation *E)
{
    const reference *ref = &tr->form->ref;
    const int k = tr->form->k, slot = tr->form->mesh->rim[rim], l = slot % LANES;
    const sdg_scalar_boundary *on = scalar_condition(tr, s, slot);
    const sdg_scalar_condition kind = on ? on->condition : SDG_NO_DIFFUSION;
    const real *data = s->on_edge + (size_t)rim * 2 * (size_t)EDGE_POINTS(k);
    real eta = 0, normal[2];
    const real length = unit_normal(tr->form->mesh, slot, normal);

    for (int q = 0; kind == SDG_GIVEN_VALUE && q < (E->uniform ? 1 : POINTS(k)); q++)
        eta += (real)((E->uniform ? 1 : 2) * (k + 1) * (k + 2)) *
               (E->D[0][q].at[l] + 2 * E->D[1][q].at[l] + E->D[2][q].at[l]);
    E->fixed.at[l] = kind == SDG_GIVEN_VALUE ? 1 : 0;
    for (int q = 0; q < EDGE_POINTS(k); q++) {
        const real weight = ref->edge_weight[q], inflow = MAX(-2 * E->outflow[2][q].at[l], 0);
        const real take = kind == SDG_TRANSFER     ? weight * length * data[EDGE_POINTS(k) + q]
                          : kind == SDG_GIVEN_FLUX ? 0
                                                   : inflow + weight * eta;
        E->take[q].at[l] = take;
        E->give[q].at[l] = (kind == SDG_GIVEN_FLUX ? -weight * length : take) * data[q];
        for (int m = 0; kind == SDG_GIVEN_VALUE && m <= k; m++)
            E->value[m].at[l] += weight * ref->edge_legendre[q * EDGE(k) + m] * data[q];
    }
}

KERNEL void localise_rows(int k, const sdg_transport *tr, const tracer *s, real inertia, int batch,
                          local_equation *E)
{
    const forms *form = tr->form;
    const int np = MODES(k);
    const lanes det = determinants(form->mesh, batch);
    lanes d[MAX_ROWS], w[2 * MAX_MODES];

    gather(form, batch, tr->flow->u, d);
    multiply(w, SET, by_rows(form->ref.velocity, 2 * np, HAT_A(k)), d);
    for (int r = 0; r < 2; r++)
        multiply(E->w[r], SET, modes_at_points(k, &form->ref, np), w + r * np);
    for (int q = 0; q < POINTS(k); q++) {
        const lanes *capacity = value_of(&s->term[CAPACITY], batch, 0, q);
        const lanes *decay = value_of(&s->term[DECAY], batch, 0, q);
        EACH_LANE (l)
            E->mass[q].at[l] =
                form->ref.weight[q] * det.at[l] * (inertia * capacity->at[l] + decay->at[l]);
    }
    localise_diffusion(k, form, s, batch, E);
    localise_flow(k, form, batch, d, E);
}

/* Sets E to the equation on a batch, for the solver's present velocity. */
PRIVATE void localise(const sdg_transport *tr, const tracer *s, real inertia, int batch,
                      local_equation *E)
{
    const int k = tr->form->k, *first_rim = tr->form->mesh->first_rim + batch;
    const size_t np = (size_t)MODES(k);

    E->advection = value_of(&s->term[ADVECTION], batch, 0, 0);
    E->exchange = tr->exchange ? tr->exchange + (size_t)batch * np * np : NULL;
    E->load = s->load + (size_t)batch * np;
    WITH_DEGREE(k, localise_rows, tr, s, inertia, batch, E);
    clear(E->take, EDGE_POINTS(k));
    clear(E->give, EDGE_POINTS(k));
    clear(E->value, EDGE(k));
    clear(&E->fixed, 1);
    for (int rim = first_rim[0]; rim < first_rim[1]; rim++)
        localise_condition(tr, s, rim, E);
}

/* ---- The terms. Each adds to v, a functional's values on the phi_j, or to the rows `out` ----- */

/* G = D G, for its two components at each of `count` points or modes. */
KERNEL void times_diffusivity(const local_equation *E, int count, lanes *G)
{
    for (int i = 0; i < count; i++) {
        const int q = E->uniform ? 0 : i;
        EACH_LANE (l) {
            const real x = G[i].at[l], y = G[count + i].at[l];
            G[i].at[l] = E->D[0][q].at[l] * x + E->D[1][q].at[l] * y;
            G[count + i].at[l] = E->D[1][q].at[l] * x + E->D[2][q].at[l] * y;
        }
    }
}

/* G[r][j], from the rows d, which are lost. A constant is taken out first: it has no gradient, and
 * would only bring rounding errors. */
KERNEL void weak_gradient(int k, const reference *ref, lanes *d, lanes *G)
{
    const int np = MODES(k), constant_rows[4] = {0, C_HAT_A(k), C_HAT_B(k), P_MEAN(k)};
    const lanes level = d[0];
    lanes c[MAX_MODES];

    for (int i = 0; i < 3 + (k > 0); i++)
        EACH_LANE (l)
            d[constant_rows[i]].at[l] -= level.at[l];
    multiply(c, SET, by_rows(ref->pressure, np, np), d);
    for (int r = 0; r < 2; r++) {
        multiply(G + r * np, NEGATE, transposed(by_rows(ref->derivative[r], LOW(k), np)), c);
        multiply(G + r * np, SUBTRACT, transposed(by_rows(ref->spoke_trace[1 - r], EDGE(k), np)),
                 d + (r ? C_HAT_A(k) : C_HAT_B(k)));
        add_from_edge(k, ref, d, G + r * np);
    }
}

/* (diffusion). Where c is given, what the edge's rows would get is the flux through the edge. */
KERNEL void diffusion_term(int k, const reference *ref, const local_equation *E, bool data,
                           const lanes *d, lanes *v, lanes *out, lanes *flux)
{
    const int np = MODES(k), nq = POINTS(k);
    const real with_data = data ? 1 : 0;
    lanes rows[MAX_C_ROWS], G[2 * MAX_MODES], at[2 * MAX_POINTS];

    copy(rows, d, C_ROWS(k));
    for (int m = 0; m <= k; m++)
        EACH_LANE (l)
            rows[m].at[l] = (1 - E->fixed.at[l]) * d[m].at[l] + with_data * E->value[m].at[l];
    weak_gradient(k, ref, rows, G);
    if (E->uniform) {
        times_diffusivity(E, np, G);
    } else {
        for (int r = 0; r < 2; r++)
            multiply(at + r * nq, SET, modes_at_points(k, ref, np), G + r * np);
        times_diffusivity(E, nq, at);
        for (int r = 0; r < 2; r++)
            multiply(G + r * np, SET, transposed(modes_at_points(k, ref, np)), at + r * nq);
    }
    for (int r = 0; r < 2; r++) {
        multiply(v, SUBTRACT, by_rows(ref->derivative[r], LOW(k), np), G + r * np);
        multiply(out + (r ? C_HAT_A(k) : C_HAT_B(k)), SUBTRACT,
                 by_rows(ref->spoke_trace[1 - r], EDGE(k), np), G + r * np);
        trace_on_edge(k, ref, G + r * np, rows);
        for (int m = 0; m <= k; m++)
            EACH_LANE (l)
                out[m].at[l] += (1 - E->fixed.at[l]) * rows[m].at[l];
        EACH_LANE (l)
            flux->at[l] -= E->fixed.at[l] * rows[0].at[l];
    }
}

/* (volume) */
KERNEL void volume_term(int k, const reference *ref, const local_equation *E, const lanes *c,
                        lanes *v)
{
    const int np = MODES(k), nq = POINTS(k);
    lanes value[MAX_POINTS], sum[MAX_POINTS], part[MAX_POINTS], low[MAX_MODES];

    multiply(value, SET, modes_at_points(k, ref, np), c);
    for (int q = 0; q < nq; q++)
        EACH_LANE (l)
            sum[q].at[l] = E->mass[q].at[l] * value[q].at[l];
    for (int r = 0; r < 2; r++) {
        const matrix derivative = by_rows(ref->derivative[r], LOW(k), np);
        multiply(low, SET, derivative, c);
        multiply(part, SET, modes_at_points(k, ref, LOW(k)), low);
        for (int q = 0; q < nq; q++)
            EACH_LANE (l) {
                sum[q].at[l] += E->w[r][q].at[l] * part[q].at[l];
                part[q].at[l] = E->w[r][q].at[l] * value[q].at[l];
            }
        multiply(low, SET, transposed(modes_at_points(k, ref, LOW(k))), part);
        multiply(v, SUBTRACT, transposed(derivative), low);
    }
    multiply(v, ADD, transposed(modes_at_points(k, ref, np)), sum);
}

/* (spokes), for one of the two. Its rows of d and of out are hat and out_hat. */
KERNEL void spoke_term(int k, const reference *ref, const local_equation *E, int spoke,
                       const lanes *c, const lanes *hat, lanes *v, lanes *out_hat)
{
    const matrix trace = by_rows(ref->spoke_trace[spoke], EDGE(k), MODES(k));
    const matrix P = legendre_at_points(k, ref);
    lanes moment[MAX_EDGE], inside[MAX_EDGE_POINTS], on[MAX_EDGE_POINTS];

    multiply(moment, SET, trace, c);
    multiply(inside, SET, P, moment);
    multiply(on, SET, P, hat);
    for (int q = 0; q < EDGE_POINTS(k); q++)
        EACH_LANE (l) {
            const real w = E->outflow[spoke][q].at[l], own = inside[q].at[l], trace_c = on[q].at[l];
            const real upwind = (ABS(w) + ref->edge_weight[q] * E->tau.at[l]) * (own - trace_c);
            inside[q].at[l] = upwind + w * trace_c;
            on[q].at[l] = upwind + w * (own - trace_c); /* w chat cancels between the two sides */
        }
    multiply(out_hat, SUBTRACT, transposed(P), on);
    multiply(moment, SET, transposed(P), inside);
    multiply(v, ADD, transposed(trace), moment);
}

/* (edge) */
KERNEL void edge_term(int k, const reference *ref, const local_equation *E, bool data,
                      const lanes *d, lanes *out, lanes *flux)
{
    const real with_data = data ? 1 : 0;
    lanes on[MAX_EDGE_POINTS];

    multiply(on, SET, legendre_at_points(k, ref), d);
    for (int q = 0; q < EDGE_POINTS(k); q++)
        EACH_LANE (l) {
            const real advected = E->outflow[2][q].at[l] * on[q].at[l];
            on[q].at[l] =
                advected + (E->take[q].at[l] * on[q].at[l] - with_data * E->give[q].at[l]);
            flux->at[l] += advected + on[q].at[l];
        }
    multiply(out, ADD, transposed(legendre_at_points(k, ref)), on);
}

KERNEL void scalar_rows(int k, const reference *ref, const local_equation *E, bool data,
                        const lanes *d, lanes *out, lanes *flux)
{
    const int np = MODES(k);
    lanes c[MAX_MODES], v[MAX_MODES], exchanged[MAX_MODES];

    multiply(c, SET, by_rows(ref->pressure, np, np), d);
    clear(v, np);
    clear(out, C_ROWS(k));
    clear(flux, 1);
    if (E->diffuses)
        diffusion_term(k, ref, E, data, d, v, out, flux);
    volume_term(k, ref, E, c, v);
    spoke_term(k, ref, E, 0, c, d + C_HAT_A(k), v, out + C_HAT_A(k));
    spoke_term(k, ref, E, 1, c, d + C_HAT_B(k), v, out + C_HAT_B(k));
    edge_term(k, ref, E, data, d, out, flux);
    if (E->exchange) { /* (exchange) */
        clear(exchanged, np);
        for (int j = 0; j < np; j++)
            add_scaled(exchanged, c + j, E->exchange + j * np, np);
        add_scaled(v, E->advection, exchanged, np);
    }
    if (data)
        axpy((size_t)np * LANES, -1, (const real *)E->load, (real *)v);
    multiply(out, ADD, transposed(by_rows(ref->pressure, np, np)), v);
}

/* out = the left side for the rows d; with `data`, less the right side. *flux is what leaves
 * through the primal edge, if that is on the boundary, and its advective part if not. */
PRIVATE void scalar_batch(const forms *form, const local_equation *E, bool data, const lanes *d,
                          lanes *out, lanes *flux)
{
    WITH_DEGREE(form->k, scalar_rows, &form->ref, E, data, d, out, flux);
}

/* NOLINTEND(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */
