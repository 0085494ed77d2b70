/* One kite's share of a matrix, for the preconditioner only.
 *
 * The kite's rows of (u, uhat) are sums of a few unknowns each: d = C x. An element lists those
 * terms, and turns the kernel's small matrix K on the rows into C^T K C on the unknowns. */
#include "internal.h"

PRIVATE element element_borrow(arena *pool, int n, int most_unknowns, int most_terms, int rows)
{
    element e = {0, 0, NULL, NULL, NULL, NULL, NULL};

    e.unknown = BORROW(pool, most_unknowns, int);
    e.place = BORROW(pool, n, int);
    if (most_terms > 0) {
        e.term = BORROW(pool, most_terms, term);
        e.A = BORROW(pool, (size_t)most_unknowns * (size_t)most_unknowns, real);
        e.work = BORROW(pool, most_unknowns * rows, real);
    }
    return e;
}

PRIVATE void element_clear(element *e)
{
    e->count = e->terms = 0;
}

/* The unknown's place, or -1. The table may hold anything for an unknown that is not listed. */
PRIVATE int element_place(const element *e, int unknown)
{
    const int place = e->place[unknown];
    return place >= 0 && place < e->count && e->unknown[place] == unknown ? place : -1;
}

PRIVATE void element_add(element *e, int unknown, int row, real weight)
{
    if (element_place(e, unknown) < 0) {
        e->place[unknown] = e->count;
        e->unknown[e->count++] = unknown;
    }
    if (e->term) {
        const term t = {row, e->place[unknown], weight};
        e->term[e->terms++] = t;
    }
}

/* A = C^T K C, for K[rows][rows]. */
PRIVATE void element_matrix(const element *e, const real *K, int rows)
{
    const int n = e->count;

    clear_vector(e->work, (size_t)n * (size_t)rows);
    clear_vector(e->A, (size_t)n * (size_t)n);
    for (const term *t = e->term; t < e->term + e->terms; t++)
        axpy((size_t)rows, t->weight, K + t->row * rows, e->work + t->place * rows);
    for (const term *t = e->term; t < e->term + e->terms; t++)
        for (int j = 0; j <= t->place; j++)
            e->A[t->place * n + j] += t->weight * e->work[j * rows + t->row];
}

/* ---- C = Z, or C = Z P ---------------------------------------------------------------------- */

typedef struct {
    const sdg_solver *s;
    element *e;
    bool coarse; /* list Z P */
    int first;   /* the triangle's first row in the kite */
} lister;

static inline void add_unknown(const lister *to, size_t unknown, int row, real weight)
{
    if (to->s->stream.role[unknown] & (to->coarse ? COARSE : SMOOTHED | COARSE))
        element_add(to->e, (int)unknown, to->first + row, weight);
}

static inline void add_corner(const lister *to, int slot, int row, real weight)
{
    const stream_space *z = &to->s->stream;

    add_unknown(to, (size_t)z->psi[slot], row, weight);
    if (z->cut)
        for (int i = z->first_cut[slot]; i < z->first_cut[slot + 1]; i++)
            add_unknown(to, (size_t)z->cut[i], row, weight);
}

/* The mean tangential velocity on the spoke between two triangles, as in core/coarse.c. Returns the
 * weight that is left for the centre. */
static real add_mean_tangent(const lister *to, int before, int after, int row)
{
    const triangle p = triangle_at(to->s, before), t = triangle_at(to->s, after);
    const real half_p = 1 / (2 * p.det), half_t = 1 / (2 * t.det);
    const real back = -inner(p.b, p.b) * half_p, forth = inner(t.a, t.a) * half_t;
    const real here = inner(p.a, p.b) * half_p - inner(t.a, t.b) * half_t;

    add_corner(to, before, row, back);
    add_corner(to, after, row, here);
    add_corner(to, to->s->mesh.next[after], row, forth);
    return -(back + here + forth);
}

static void add_centre(const lister *to, int slot, int row, real weight)
{
    const stream_space *z = &to->s->stream;
    const int centre = centre_unknown(to->s, slot);
    int corner = slot;

    if (!to->coarse || z->role[centre] & COARSE)
        add_unknown(to, (size_t)centre, row, weight);
    else if (to->e->term || row == FLUX_A(to->s->k)) /* a plan needs to hear of them only once */
        do {
            add_corner(to, corner, row, weight * z->weight[corner]);
            corner = to->s->mesh.next[corner];
        } while (corner != slot);
}

static void add_spoke(const lister *to, int owner, int flux_row, int hat_row)
{
    const int k = to->s->k;

    add_corner(to, owner, flux_row, 1);
    add_centre(to, owner, flux_row, -1);
    for (int m = 0; m <= k; m++)
        add_unknown(to, entry(owner, PSI_ROWS(k), m), hat_row + m, 1);
    for (int m = 1; m <= k; m++)
        add_unknown(to, entry(owner, PSI_ROWS(k), PSI_SPOKE(k) + m - 1), flux_row + m, 1);
}

static void add_triangle(const lister *to, int slot)
{
    const sdg_solver *s = to->s;
    const int k = s->k, next = s->mesh.next[slot], j = s->mesh.corner[slot];
    const int *start = s->problem.mesh.start + s->mesh.cell[slot];

    add_spoke(to, slot, FLUX_A(k), HAT_A(k));
    add_spoke(to, next, FLUX_B(k), HAT_B(k));
    add_corner(to, next, FLUX_E(k), 1);
    add_corner(to, slot, FLUX_E(k), -1);
    for (int m = 1; m <= k; m++)
        add_unknown(to, psi_edge_entry(s, slot, m), FLUX_E(k) + m, side_of(slot) ? -parity(m) : 1);
    for (int i = 0; i < BUBBLES(k); i++)
        add_unknown(to, entry(slot, PSI_ROWS(k), PSI_BUBBLE(k) + i), BUBBLE(k) + i, 1);
    if (to->coarse) {
        const int before = s->mesh.slot[(j > start[0] ? j : start[1]) - 1];
        add_centre(to, slot, HAT_A(k), add_mean_tangent(to, before, slot, HAT_A(k)));
        add_centre(to, slot, HAT_B(k), add_mean_tangent(to, slot, next, HAT_B(k)));
    }
}

static void list_stream(const sdg_solver *s, int kite, element *e, bool coarse)
{
    for (int side = 0; side < 1 + has_twin(s, slot_of(kite)); side++) {
        const lister to = {s, e, coarse, side * ROWS(s->k)};
        add_triangle(&to, slot_of(kite) + side * KITES);
    }
}

PRIVATE void list_fine(const sdg_solver *s, int kite, element *e)
{
    list_stream(s, kite, e, false);
}

PRIVATE void list_coarse(const sdg_solver *s, int kite, element *e)
{
    list_stream(s, kite, e, true);
}

/* ---- C = the gathering of sdg.c ------------------------------------------------------------- */

PRIVATE void list_saddle(const sdg_solver *s, int kite, element *e)
{
    const int k = s->k;

    for (int side = 0; side < 1 + has_twin(s, slot_of(kite)); side++) {
        const int slot = slot_of(kite) + side * KITES, next = s->mesh.next[slot];
        for (int row = 0; row < ROWS(k); row++) {
            const size_t unknown = row < FLUX_A(k)   ? u_entry(k, next, row + EDGE(k))
                                   : row >= HAT_B(k) ? u_entry(k, next, row - EDGE(k))
                                                     : u_entry(k, slot, row);
            element_add(e, (int)unknown, side * ROWS(k) + row, 1);
        }
    }
}

/* Bounds for all of the above. A triangle has 12 terms in corners and 4 in its centre; a centre
 * may stand for all the corners of its cell, and a corner for several cuts. */
PRIVATE void bound_elements(sdg_solver *s)
{
    const stream_space *z = &s->stream;
    const int *start = s->problem.mesh.start;
    int corners = 1, cuts = 0;

    for (int cell = 0; z->role && cell < s->problem.mesh.cells; cell++)
        if (!has_coarse_centre(s, cell))
            corners = MAX(corners, start[cell + 1] - start[cell]);
    for (int slot = 0; z->cut && slot < s->mesh.slots; slot++)
        cuts = MAX(cuts, z->first_cut[slot + 1] - z->first_cut[slot]);
    s->M.most_terms = 2 * (ROWS(s->k) + (12 + 4 * corners) * (1 + cuts));
    s->M.most_unknowns = 2 * (ROWS(s->k) + corners + 2) + z->cut_count;
}
