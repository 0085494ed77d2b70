/* Z and Z P as lists of terms, one kite at a time, for the preconditioner's matrices. */
#include "stream.h"

typedef struct {
    const stream_space *z;
    element *e;
    bool coarse; /* list Z P */
    int first;   /* the triangle's first row in the kite */
} lister;

static inline void add_unknown(const lister *to, size_t unknown, int row, real weight)
{
    if (to->z->role[unknown] & (to->coarse ? COARSE : SMOOTHED | COARSE))
        element_add(to->e, (int)unknown, to->first + row, weight);
}

static inline void add_corner(const lister *to, int slot, int row, real weight)
{
    const stream_space *z = to->z;

    add_unknown(to, (size_t)z->psi[slot], row, weight);
    if (has_cuts(z))
        for (int i = z->first_cut[slot]; i < z->first_cut[slot + 1]; i++)
            add_unknown(to, (size_t)z->cut[i], row, weight);
}

/* Adds the mean tangential velocity on the spoke between two triangles. Each spoke's flux is psi at
 * its corner less psi at the centre; returns the weight that is left for the centre. */
static real add_mean_tangent(const lister *to, int before, int after, int row)
{
    const triangle p = triangle_at(to->z->mesh, before), t = triangle_at(to->z->mesh, after);
    const tangent_weights w_p = half_tangent_weights(p.a[0], p.a[1], p.b[0], p.b[1]);
    const tangent_weights w_t = half_tangent_weights(t.a[0], t.a[1], t.b[0], t.b[1]);
    const real back = w_p.of[1][0], here = w_p.of[1][1] + w_t.of[0][0], forth = w_t.of[0][1];

    add_corner(to, before, row, back);
    add_corner(to, after, row, here);
    add_corner(to, to->z->mesh->next[after], row, forth);
    return -(back + here + forth);
}

static void add_centre(const lister *to, int slot, int row, real weight)
{
    const stream_space *z = to->z;
    const int centre = centre_unknown(to->z, slot);
    int corner = slot;

    if (!to->coarse || z->role[centre] & COARSE)
        add_unknown(to, (size_t)centre, row, weight);
    else if (to->e->term ||
             row == FLUX_A(degree_of(to->z->form))) /* a plan needs to hear of them only once */
        do {
            add_corner(to, corner, row, weight * z->weight[corner]);
            corner = to->z->mesh->next[corner];
        } while (corner != slot);
}

/* The flux through the spoke to a triangle's corner a. */
static void add_spoke_flux(const lister *to, int slot, int row)
{
    add_corner(to, slot, row, 1);
    add_centre(to, slot, row, -1);
}

static void add_triangle(const lister *to, int slot)
{
    const stream_space *z = to->z;
    const int k = degree_of(z->form), next = z->mesh->next[slot];

    add_spoke_flux(to, slot, FLUX_A(k));
    add_spoke_flux(to, next, FLUX_B(k));
    add_corner(to, next, FLUX_E(k), 1);
    add_corner(to, slot, FLUX_E(k), -1);
    for (int i = 0; i < PSI_ROWS(k); i++)
        add_unknown(to, entry(slot, PSI_ROWS(k), i), row_from_own(k, i), 1);
    for (int i = 0; i < PSI_BUBBLE(k); i++)
        add_unknown(to, entry(next, PSI_ROWS(k), i), row_from_next(k, i), 1);
    for (int m = 1; m <= k; m++)
        add_unknown(to, psi_edge_entry(z, slot, m), FLUX_E(k) + m,
                    side_of(slot) ? twin_sign(m) : 1);
    if (to->coarse) {
        const int before = previous_of(z->mesh, slot);
        add_centre(to, slot, HAT_A(k), add_mean_tangent(to, before, slot, HAT_A(k)));
        add_centre(to, slot, HAT_B(k), add_mean_tangent(to, slot, next, HAT_B(k)));
    }
}

static void list_stream(const stream_space *z, int kite, element *e, bool coarse)
{
    for (int side = 0; side < 1 + has_twin(z->mesh, slot_of(kite)); side++) {
        const lister to = {z, e, coarse, side * ROWS(degree_of(z->form))};
        add_triangle(&to, slot_of(kite) + side * KITES);
    }
}

PRIVATE void list_fine(const void *space, int kite, element *e)
{
    list_stream(space, kite, e, false);
}

PRIVATE void list_coarse(const void *space, int kite, element *e)
{
    list_stream(space, kite, e, true);
}

/* Bounds on the size of an element. A triangle has 12 terms in corners and 4 in its centre; a centre
 * may stand for all the corners of its cell, and a corner for several cuts. */
PRIVATE void bound_elements(const stream_space *z, int *most_unknowns, int *most_terms)
{
    const int *start = z->mesh->primal.start;
    int corners = 1, cuts = 0;

    for (int cell = 0; z->role && cell < z->mesh->primal.cells; cell++)
        if (!has_coarse_centre(z, cell))
            corners = MAX(corners, start[cell + 1] - start[cell]);
    for (int slot = 0; has_cuts(z) && slot < z->mesh->slots; slot++)
        cuts = MAX(cuts, z->first_cut[slot + 1] - z->first_cut[slot]);
    *most_terms = 2 * (ROWS(degree_of(z->form)) + (12 + 4 * corners) * (1 + cuts));
    /* In the coarse space, a triangle's three fluxes give way to its cell's corners, or to its centre
     * and four corners. */
    *most_unknowns =
        2 * (ROWS(degree_of(z->form)) + (z->all_coarse ? 0 : MAX(corners, 3) - 1)) + z->cut_count;
}
