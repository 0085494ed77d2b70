/* What the fluid brings with it where it enters the domain: through a boundary, or from a well.
 *
 * Where the velocity is given, it brings that velocity. On an open edge nothing is given, and fluid
 * that enters would bring kinetic energy that no force has paid for. The term
 *
 *     (1/2) c |u.n| (u.t v.t + theta u.n v.n)     where u.n < 0
 *
 * takes it out again; with theta = 1 the given pressure is that of a reservoir at rest outside.
 * That suits an eddy which reaches back through an outlet. But a boundary that is an inlet should
 * keep its static pressure, so that a channel between two pressures has Poiseuille's flow. So theta
 * is the ratio of what leaves through the boundary to what enters, and at most 1. It is then raised
 * if the flow would otherwise gain energy from nothing, and run away. */
#include "convection.h"

PRIVATE void reserve_convection(convection *C, const forms *form, const sdg_problem *problem,
                                const real *u, arena *pool)
{
    C->form = form;
    C->problem = problem;
    C->w = u;
    C->backflow = KEEP(pool, form->mesh->rims, real);
    C->before = KEEP(pool, form->mesh->rims, real);
    C->called_for = KEEP(pool, form->mesh->rims, real);
    C->has_well = KEEP(pool, form->mesh->kites, bool);
}

PRIVATE void linearise_convection(convection *C, bool newton)
{
    C->newton = newton;
}

PRIVATE void damp_convection(convection *C, real damping)
{
    C->damping = damping;
}

/* ---- Choosing theta ------------------------------------------------------------------------- */

/* What w carries through a boundary edge. */
typedef struct {
    real in, out; /* the two parts of the flux */
    real power;   /* the integral of c |w.n|^3 / 2 where it enters */
} crossing;

static crossing crossing_at(const convection *C, int slot)
{
    const forms *form = C->form;
    const int k = form->k;
    const lanes c = mean_of(form, &form->model->convection, slot / LANES, 0);
    const triangle t = triangle_at(form->mesh, slot);
    crossing sum = {0, 0, 0};

    for (int q = 0; q < EDGE_POINTS(k); q++) {
        const real weight = form->ref.edge_weight[q];
        real flux = 0;

        for (int m = 0; m <= k; m++)
            flux +=
                form->ref.edge_legendre[q * EDGE(k) + m] * C->w[u_entry(k, slot, FLUX_E(k) + m)];
        sum.out += weight * MAX(flux, 0);
        sum.in += weight * MAX(-flux, 0);
        sum.power +=
            weight * MAX(-flux, 0) * c.at[slot % LANES] * flux / inner(t.e, t.e) * flux / 2;
    }
    return sum;
}

/* Is the rim on this boundary? If so, sets facing = (1, n). */
static bool lies_on(const convection *C, int rim, int boundary, real facing[3])
{
    const kite_mesh *m = C->form->mesh;

    if (boundary_of(C->problem, m->corner[m->rim[rim]]) != boundary)
        return false;
    facing[0] = 1;
    unit_normal(m, m->rim[rim], facing + 1);
    return true;
}

/* One boundary may hold both ends of a channel. So an edge with the normal n counts the flux through
 * an edge with the normal n' by the weight 1 + n.n', and does not see the edges that face it. */
static void compare_fluxes(const convection *C, int boundary)
{
    const kite_mesh *m = C->form->mesh;
    real all_in[3] = {0, 0, 0}, all_out[3] = {0, 0, 0}, facing[3];

    for (int rim = 0; rim < m->rims; rim++)
        if (lies_on(C, rim, boundary, facing)) {
            const crossing edge = crossing_at(C, m->rim[rim]);
            axpy(3, edge.in, facing, all_in);
            axpy(3, edge.out, facing, all_out);
        }
    for (int rim = 0; rim < m->rims; rim++)
        if (lies_on(C, rim, boundary, facing)) {
            const real in = dot(3, facing, all_in), out = MAX(dot(3, facing, all_out), 0);
            C->backflow[rim] = out < in ? out / in : 1;
        }
}

/* -w . K(w), without the time derivative and the data: the rate at which w would gain kinetic
 * energy if nothing drove it. */
static real unforced_gain(const convection *C)
{
    forms steady = *C->form;
    model no_inertia = *steady.model;
    energy unused = {0};
    real loss = 0;

    no_inertia.inertia = 0;
    use_model(&steady, &no_inertia, add_convection, C);
    for (int batch = 0; batch < steady.mesh->batches; batch++) {
        lanes d[MAX_ROWS], out[MAX_ROWS];
        gather(&steady, batch, C->w, d);
        K_batch(&steady, batch, NOT_FROZEN, d, out, &unused);
        loss += dot((size_t)ROWS(steady.k) * LANES, (const real *)d, (const real *)out);
    }
    return -loss;
}

/* Raises theta until the inlets bring no more energy than the flow loses. A steady flow on which the
 * pressures and forces do work loses more than that, and is left alone. So is the share of the
 * inflow that given velocities and sinks draw in, since it cannot run away. */
static void withhold_gain(const convection *C)
{
    const kite_mesh *m = C->form->mesh;
    crossing open = {0, 0, 0};

    for (int rim = 0; rim < m->rims; rim++)
        if (kind_of(m, m->rim[rim]) == OPEN) {
            const crossing edge = crossing_at(C, m->rim[rim]);
            open.in += edge.in;
            open.out += edge.out;
            open.power += (1 - C->backflow[rim]) * edge.power;
        }
    if (!(open.power > 0))
        return;

    const real excess = MAX(unforced_gain(C), 0) / open.power;
    const real withheld = MIN(excess, 1) * MIN(open.out / open.in, 1);
    for (int rim = 0; rim < m->rims; rim++)
        if (kind_of(m, m->rim[rim]) == OPEN)
            C->backflow[rim] += withheld * (1 - C->backflow[rim]);
}

static void choose_theta(const convection *C)
{
    for (int b = 0; b < C->problem->boundaries; b++)
        if (C->problem->boundary[b].condition == SDG_PRESSURE)
            compare_fluxes(C, b);
    withhold_gain(C);
}

/* Moves theta towards its value for the present w, in the course of a solve. No linearisation sees
 * how theta depends on w, so the two could swing for ever. Aitken's relaxation damps that. */
PRIVATE void reweigh_backflow(convection *C)
{
    const size_t rims = (size_t)C->form->mesh->rims;
    const real least = (real)0.1;
    real along = 0, square = 0;

    copy_vector(C->before, C->backflow, rims);
    choose_theta(C);
    for (size_t rim = 0; rim < rims; rim++) {
        const real change = C->backflow[rim] - C->before[rim], turn = C->called_for[rim] - change;
        along += C->called_for[rim] * turn;
        square += turn * turn;
        C->called_for[rim] = change;
    }
    C->relaxation = along > 0 ? MAX(least, MIN(C->relaxation * along / square, 1)) : 1;
    axpy(rims, C->relaxation - 1, C->called_for, C->backflow);
}

/* ---- Wells ---------------------------------------------------------------------------------- */

static void find_wells(const convection *C)
{
    const kite_mesh *m = C->form->mesh;
    sdg_place place;

    memset(C->has_well, 0, (size_t)m->kites * sizeof *C->has_well);
    for (int slot = 0; C->problem->wells > 0 && slot < m->slots; slot++) {
        const bool fed = has_triangle(m, slot) && source_integral(C->form, slot) != 0;

        for (int i = 0; fed && i < C->problem->wells; i++)
            if (is_inside(m, slot, C->problem->well[i].at[0], C->problem->well[i].at[1], &place))
                C->has_well[kite_of(slot)] = true;
    }
}

/* c in the triangles of a batch's kites that hold a well, and 0 in the others. */
static lanes c_at_wells(const convection *C, int batch)
{
    lanes c = mean_of(C->form, &C->form->model->convection, batch, 0);

    for (int l = 0; l < LANES; l++) {
        const int kite = kite_of(batch * LANES + l);
        c.at[l] = kite < C->form->mesh->kites && C->has_well[kite] ? c.at[l] : 0;
    }
    return c;
}

/* The moments of c max(s, 0) f, for the s and f with these moments in the basis B of a rule. */
static void times_injection(matrix B, const real *weight, const lanes *c, const lanes *s, lanes *f)
{
    lanes s_at[MAX_POINTS], f_at[MAX_POINTS];

    multiply(s_at, SET, B, s);
    multiply(f_at, SET, B, f);
    for (int q = 0; q < B.rows; q++)
        EACH_LANE (l)
            f_at[q].at[l] *= weight[q] * c->at[l] * MAX(s_at[q].at[l], 0);
    multiply(f, SET, transposed(B), f_at);
}

/* In c (u . grad) u, fluid from a source takes the velocity that it finds there. From a point that
 * would be a jet with no bound on its energy. So a well's fluid enters at rest, by the term
 * (c max(s, 0) u, v). Part of s is div w, and part is the jump of w.n across the primal edge. */
PRIVATE void add_wells(const convection *C, int batch, const lanes *w_rows, const lanes *u,
                       lanes *v)
{
    const reference *ref = &C->form->ref;
    const int k = C->form->k, np = MODES(k);
    const lanes c = c_at_wells(C, batch);
    lanes w[2 * MAX_MODES], inside[MAX_MODES], on_edge[MAX_EDGE], f[MAX_MODES];

    if (sum_of_lanes(&c) == 0)
        return;
    multiply(w, SET, by_rows(ref->velocity, 2 * np, HAT_A(k)), w_rows); /* before Piola's map */
    clear(inside, np);
    for (int r = 0; r < 2; r++)
        multiply(inside, ADD, by_rows(ref->derivative[r], LOW(k), np), w + r * np);
    EACH_LANE (l) /* the mean comes from the fluxes, since for k = 0 w itself does not show it */
        inside[0].at[l] = ref->phi[0] * (w_rows[FLUX_A(k)].at[l] + w_rows[FLUX_E(k)].at[l] -
                                         w_rows[FLUX_B(k)].at[l]);
    for (int m = 0; m <= k; m++) { /* each side takes half of the jump */
        const lanes *flux = w_rows + FLUX_E(k) + m;
        for (int l = 0; l < KITES; l++) {
            const bool is_inner = kind_of(C->form->mesh, batch * LANES + l) <= JOINED;
            on_edge[m].at[l] = is_inner ? -(flux->at[l] + parity(m) * flux->at[KITES + l]) / 2 : 0;
            on_edge[m].at[KITES + l] = parity(m) * on_edge[m].at[l];
        }
    }
    for (int i = 0; i < 2; i++) {
        copy(f, u + i * np, np);
        times_injection(by_rows(ref->phi, POINTS(k), np), ref->weight, &c, inside, f);
        axpy((size_t)np * LANES, 1, (const real *)f, (real *)(v + i * np));
        trace_on_edge(k, ref, u + i * np, f);
        times_injection(by_rows(ref->edge_legendre, EDGE_POINTS(k), EDGE(k)), ref->edge_weight, &c,
                        on_edge, f);
        add_from_edge(k, ref, f, v + i * np);
    }
}

/* ---- What the form reads -------------------------------------------------------------------- */

/* Finds the wells, and sets theta for the present velocity. */
PRIVATE void weigh_backflow(convection *C)
{
    find_wells(C);
    choose_theta(C);
    clear_vector(C->called_for, (size_t)C->form->mesh->rims);
}

/* On a batch's boundary edges jump[i][m] arrives as the moments of u, and becomes those of u - u*,
 * where u* is what enters. Without `data`, a given velocity counts as zero. */
PRIVATE void boundary_jumps(const convection *C, int batch, bool data, lanes *jump)
{
    const kite_mesh *mesh = C->form->mesh;
    const int k = C->form->k;

    for (int rim = mesh->first_rim[batch]; rim < mesh->first_rim[batch + 1]; rim++) {
        const int slot = mesh->rim[rim];
        const real *g = given_on(C->form, rim);
        real n[2];

        unit_normal(mesh, slot, n);
        for (int m = 0; m <= k; m++) {
            real *x = &jump[m].at[slot % LANES], *y = &jump[EDGE(k) + m].at[slot % LANES];

            if (kind_of(mesh, slot) == OPEN) {
                const real spared = (1 - C->backflow[rim]) * (*x * n[0] + *y * n[1]);
                *x = (*x - spared * n[0]) / 2;
                *y = (*y - spared * n[1]) / 2;
            } else if (data) {
                *x -= g[m];
                *y -= g[EDGE(k) + m];
            }
        }
    }
}
