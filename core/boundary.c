/* Boundary values, and the balance of mass that a piece with no open edge must keep. */
#include "internal.h"

/* The flux's moments on a boundary edge: (g.n, P_m). */
PRIVATE real rim_flux(const sdg_solver *s, int rim, int m)
{
    const int slot = s->mesh.rim[rim];
    const triangle t = triangle_at(s, slot);
    const real *g = rim_data_of(s, rim);

    return kind_of(s, slot) == FIXED_VELOCITY ? g[m] * t.e[1] - g[EDGE(s->k) + m] * t.e[0] : 0;
}

/* The data of a boundary edge, or NULL if they are zero. */
static const sdg_field *data_on(const sdg_solver *s, int slot)
{
    const sdg_boundary *boundary = condition_on(&s->problem, s->mesh.corner[slot]);
    const bool none = !boundary || s->unforced || boundary->condition == SDG_SLIP;
    return none || is_zero(&boundary->data) ? NULL : &boundary->data;
}

/* The two highest moments that the rule can see say how far its integral may be out. */
static void take_moments(const sdg_solver *s, int rim, int components, const real *value)
{
    const int k = s->k, count = EDGE_POINTS(k), slot = s->mesh.rim[rim];
    const triangle t = triangle_at(s, slot);
    mass_balance *balance = &s->mesh.piece[piece_at(s, slot)].balance;
    real *g = rim_data_of(s, rim), tail[2] = {0, 0};

    for (int q = 0; q < count; q++) {
        const real w = s->ref.edge_weight[q], x = value[q],
                   y = components > 1 ? value[count + q] : 0;
        const real *P = s->ref.edge_legendre + q * count;

        axpy((size_t)EDGE(k), w * x, P, g);
        axpy((size_t)EDGE(k), w * y, P, g + EDGE(k));
        axpy(2, w * (x * t.e[1] - y * t.e[0]), P + count - 2, tail);
        balance->scale += w * (ABS(x) + ABS(y)) * SQRT(inner(t.e, t.e));
    }
    balance->doubt += ABS(tail[0]) + ABS(tail[1]);
}

static sdg_status sample_edge(const sdg_solver *s, int rim, const sdg_field *field)
{
    const sdg_mesh *mesh = &s->problem.mesh;
    const int slot = s->mesh.rim[rim], count = EDGE_POINTS(s->k), j = s->mesh.corner[slot];
    const int components = kind_of(s, slot) == OPEN ? 1 : 2;
    const real *a = corner_point(mesh, j);
    const real *b = corner_point(mesh, next_corner(mesh, s->mesh.cell[slot], j));
    real x[MAX_EDGE_POINTS], y[MAX_EDGE_POINTS], value[2 * MAX_EDGE_POINTS] = {0};
    int cell[MAX_EDGE_POINTS];
    const sdg_points at = {count, x, y, cell, s->t, -1, NULL, NULL};

    for (int q = 0; q < count; q++) {
        x[q] = a[0] + s->ref.edge_at[q] * (b[0] - a[0]);
        y[q] = a[1] + s->ref.edge_at[q] * (b[1] - a[1]);
        cell[q] = s->mesh.cell[slot];
    }
    evaluate_field(field, components, &at, value);
    for (int i = 0; i < components * count; i++)
        if (!isfinite(value[i]))
            return blame_boundary(s->error,
                                  bad_value(s, SDG_ABOUT_BOUNDARY, &at, i % count, value[i]),
                                  boundary_of(&s->problem, j));
    take_moments(s, rim, components, value);
    return SDG_OK;
}

PRIVATE sdg_status sample_boundary(const sdg_solver *s)
{
    clear_vector(s->rim_data, (size_t)s->mesh.rims * 2 * (size_t)EDGE(s->k));
    for (int rim = 0; rim < s->mesh.rims; rim++) {
        const sdg_field *field = data_on(s, s->mesh.rim[rim]);
        if (field)
            TRY(sample_edge(s, rim, field));
    }
    return SDG_OK;
}

/* ---- The balance ---------------------------------------------------------------------------- */

static mass_balance *balance_at(const sdg_solver *s, int slot)
{
    return &s->mesh.piece[piece_at(s, slot)].balance;
}

/* A formula that vanishes on the boundary leaves only rounding there, which need not balance. Its
 * size just inside is the scale to judge that by. */
static void add_inner_scale(const sdg_solver *s)
{
    for (int rim = 0; rim < s->mesh.rims; rim++) {
        const int slot = s->mesh.rim[rim], cell = s->mesh.cell[slot];
        const sdg_field *field = data_on(s, slot);
        const sdg_points at = {
            1,   &s->mesh.centre[2 * cell], &s->mesh.centre[2 * cell + 1], &cell, s->t, -1, NULL,
            NULL};
        const triangle t = triangle_at(s, slot);
        real g[2] = {0, 0};

        if (field && kind_of(s, slot) == FIXED_VELOCITY)
            evaluate_field(field, 2, &at, g);
        if (isfinite(g[0]) && isfinite(g[1]))
            balance_at(s, slot)->scale += (ABS(g[0]) + ABS(g[1])) * SQRT(inner(t.e, t.e));
    }
}

/* The first closed piece whose net flux is more than quadrature can explain, or NULL. */
static const piece *unbalanced_piece(const sdg_solver *s)
{
    for (const piece *p = s->mesh.piece; p < s->mesh.piece + s->mesh.pieces; p++) {
        const mass_balance *b = &p->balance;
        const real allowed =
            MIN(b->doubt, b->scale / 20) + ((real)1e-6 + 100 * ROUNDING) * b->scale;
        if (p->root >= 0 && ABS(b->net) > allowed)
            return p;
    }
    return NULL;
}

/* The part of its size by which each flux and source in the slot's piece must change. */
static real correction_at(const sdg_solver *s, int slot)
{
    const piece *p = &s->mesh.piece[piece_at(s, slot)];
    return p->root >= 0 ? p->balance.net * inverse_or_zero(p->balance.gross) : 0;
}

static void absorb_imbalance(sdg_solver *s, int sources)
{
    for (int rim = 0; rim < s->mesh.rims; rim++) {
        const triangle t = triangle_at(s, s->mesh.rim[rim]);
        const real flux = ABS(rim_flux(s, rim, 0)) * correction_at(s, s->mesh.rim[rim]);
        real *g = rim_data_of(s, rim);
        g[0] += flux * t.e[1] / inner(t.e, t.e);
        g[EDGE(s->k)] -= flux * t.e[0] / inner(t.e, t.e);
    }
    for (int slot = 0; slot < sources; slot++)
        *source_at(s, slot, P_MEAN(s->k)) -= ABS(source_integral(s, slot)) * correction_at(s, slot);
    s->statistics.imbalance = 0;
    for (int p = 0; p < s->mesh.pieces; p++)
        if (s->mesh.piece[p].root >= 0)
            s->statistics.imbalance += ABS(s->mesh.piece[p].balance.net);
}

PRIVATE sdg_status balance_mass(sdg_solver *s)
{
    const int sources = s->has_source ? s->mesh.slots : 0;

    for (int i = 0; i < s->mesh.rims + sources; i++) {
        const int slot = i < sources ? i : s->mesh.rim[i - sources];
        const real inflow = i < sources ? source_integral(s, slot) : -rim_flux(s, i - sources, 0);
        balance_at(s, slot)->net += inflow;
        balance_at(s, slot)->gross += ABS(inflow);
    }
    if (unbalanced_piece(s))
        add_inner_scale(s);

    const piece *p = unbalanced_piece(s);
    if (p) {
        const real in = (p->balance.gross + p->balance.net) / 2, out = in - p->balance.net;
        return report(s->error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY,
                      s->mesh.pieces > 1 ? p->root : -1,
                      "the net flux cannot leave: velocities and sources bring in %g and take out "
                      "%g at t = %g, an imbalance of %g, and this %s has no pressure boundary",
                      &in, &out, &s->t, &p->balance.net,
                      s->mesh.pieces > 1 ? "piece of the domain" : "domain");
    }
    absorb_imbalance(s, sources);
    return SDG_OK;
}
