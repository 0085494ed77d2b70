/* The coarse space P: one function for each primal vertex, chain and cut.
 *
 * Its psi is linear on each sub-triangle. The value at a cell's centre comes from the corners, by
 * the smallest weights that reproduce linear functions, and uhat is the mean of the tangential
 * velocities on a spoke's two sides. So P holds every uniform flow, at no viscous cost.
 *
 * A sliver couples its unknowns too stiffly for any small patch. All the unknowns of its kite
 * join the coarse space, where they are solved for exactly. */
#include "stream.h"

/* Rectangles of 2 : 1 have a flatness of exactly 4, and take 90 iterations; sheared cells just past
 * that would take 180. A triangular cell's parts are flat by nature: half a square gives 6. */
static bool is_sliver(const stream_space *z, int slot)
{
    const int *start = z->mesh->primal.start + z->mesh->cell[slot];
    return flatness(z->mesh, slot) > (start[1] - start[0] == 3 ? (real)6.01 : (real)4.01);
}

/* Adds an unknown to the coarse space, unless it is fixed. */
PRIVATE void make_coarse(const stream_space *z, size_t unknown)
{
    if (z->role[unknown])
        z->role[unknown] |= COARSE;
}

PRIVATE void make_triangle_coarse(const stream_space *z, int slot)
{
    const int k = degree_of(z->form);

    make_coarse(z, (size_t)centre_unknown(z, slot));
    for (int row = 0; row < PSI_ROWS(k); row++)
        make_coarse(z, entry(slot, PSI_ROWS(k), row));
    for (int row = 0; row < PSI_BUBBLE(k); row++)
        make_coarse(z, entry(z->mesh->next[slot], PSI_ROWS(k), row));
    for (int m = 1; m <= k; m++)
        make_coarse(z, psi_edge_entry(z, slot, m));
}

/* The least w with sum w_i = 1 and sum w_i a_i = 0, for the spokes a_i with mean m:
 *     w_i = 1 / n - (a_i - m) . C^-1 m,     C = sum (a_i - m) (a_i - m)^T. */
static void weigh_corners(const stream_space *z, int cell)
{
    const int *start = z->mesh->primal.start + cell;
    const table_index *slot = z->mesh->slot + start[0];
    const int n = start[1] - start[0];
    real m[2] = {0, 0}, xx = 0, xy = 0, yy = 0;

    for (int i = 0; i < n; i++) {
        const triangle t = triangle_at(z->mesh, slot[i]);
        axpy(2, 1 / (real)n, t.a, m);
    }
    for (int i = 0; i < n; i++) {
        const triangle t = triangle_at(z->mesh, slot[i]);
        const real x = t.a[0] - m[0], y = t.a[1] - m[1];
        xx += x * x;
        xy += x * y;
        yy += y * y;
    }

    const real pivot = yy - xy / xx * xy, gy = (m[1] - xy / xx * m[0]) / pivot;
    const real g[2] = {(m[0] - xy * gy) / xx, gy};

    for (int i = 0; i < n; i++) {
        const triangle t = triangle_at(z->mesh, slot[i]);
        z->weight[slot[i]] = 1 / (real)n - (inner(t.a, g) - inner(m, g));
    }
}

/* If four fifths of the unknowns are coarse already, a smoother only adds time and memory. */
static bool is_mostly_coarse(const stream_space *z)
{
    int fine = 0, coarse = 0;

    for (int i = 0; i < z->n; i++) {
        fine += z->role[i] == SMOOTHED;
        coarse += (z->role[i] & COARSE) != 0;
    }
    return coarse / 4 > fine;
}

PRIVATE void choose_coarse_space(stream_space *z, bool all_coarse)
{
    for (int slot = 0; slot < z->mesh->slots; slot++)
        if (has_triangle(z->mesh, slot) && (is_sliver(z, slot) || is_sliver(z, twin_of(slot))))
            make_triangle_coarse(z, slot);
    z->all_coarse = all_coarse || is_mostly_coarse(z);
    for (int i = 0; z->all_coarse && i < z->n; i++)
        make_coarse(z, (size_t)i);
    for (int cell = 0; cell < z->mesh->primal.cells; cell++)
        if (!has_coarse_centre(z, cell))
            weigh_corners(z, cell);
}

/* Turns the spoke fluxes (a, b) into half the tangential moments, in place; or the transpose. */
KERNEL void half_tangents(const kite_mesh *m, int batch, bool transpose, lanes *a, lanes *b)
{
    const lanes *s = spokes_in(m, batch);

    read_ahead(s, 4 * sizeof *s, NEAR);
    EACH_LANE (l) {
        const tangent_weights w =
            half_tangent_weights(s[0].at[l], s[1].at[l], s[2].at[l], s[3].at[l]);
        const real x = a->at[l], y = b->at[l];
        a->at[l] = w.of[0][0] * x + (transpose ? w.of[1][0] : w.of[0][1]) * y;
        b->at[l] = w.of[1][1] * y + (transpose ? w.of[0][1] : w.of[1][0]) * x;
    }
}

/* Adds the mean tangential velocity of the spoke fluxes a and b to row `row` of a vector. */
PRIVATE void add_mean_tangents(const kite_mesh *m, int batch, lanes *a, lanes *b, real *y, int rows,
                               int row)
{
    const table_index *next = m->next + batch * LANES;
    real *own = y + entry(batch * LANES, rows, row);

    read_ahead(own, sizeof *a, (size_t)rows * FAR);
    read_ahead(next, LANES * sizeof *next, NEAR);
    half_tangents(m, batch, false, a, b);
    EACH_LANE (l)
        own[l] += a->at[l];
    for (int l = 0; l < LANES; l++)
        y[entry(next[l], rows, row)] += b->at[l];
}

/* x = P x, where x is zero but for the coarse unknowns. */
PRIVATE void coarse_extend(const stream_space *z, real *x)
{
    real *centre = x + z->centres;

    EACH_SHARING_ITEM (batch, z->mesh->batches, z->form->level)
        for (int slot = batch * LANES; slot < (batch + 1) * LANES; slot++)
            centre[z->centre[slot]] += z->weight[slot] * psi_of_corner(z, slot, x);
    EACH_SHARING_ITEM (batch, z->mesh->batches, z->form->level) {
        lanes a, b, e;
        gather_fluxes(z, batch, x, &a, &b, &e);
        add_mean_tangents(z->mesh, batch, &a, &b, x, PSI_ROWS(degree_of(z->form)), 0);
    }
}

/* Adds to x's centres and corners what P^T brings them from the rest of r. */
static void restrict_to_vertices(const stream_space *z, const real *r, real *x)
{
    const int rows = PSI_ROWS(degree_of(z->form));
    const real *centre = x + z->centres;

    EACH_SHARING_ITEM (batch, z->mesh->batches, z->form->level) {
        const table_index *next = z->mesh->next + batch * LANES;
        const lanes *own = (const lanes *)r + (size_t)batch * (size_t)rows;
        lanes a = *own, b;

        read_ahead(own, sizeof *own, (size_t)rows * FAR);
        read_ahead(next, LANES * sizeof *next, NEAR);
        read_ahead(z->psi + batch * LANES, LANES * sizeof *next, NEAR);
        read_ahead(z->centre + batch * LANES, LANES * sizeof *next, NEAR);
        for (int l = 0; l < LANES; l++)
            b.at[l] = r[entry(next[l], rows, 0)];
        half_tangents(z->mesh, batch, true, &a, &b);
        scatter_corners(z, batch, &a, &b, x);
    }
    EACH_SHARING_ITEM (batch, z->mesh->batches, z->form->level)
        for (int slot = batch * LANES; slot < (batch + 1) * LANES; slot++)
            add_to_corner(z, slot, z->weight[slot] * centre[z->centre[slot]], x);
}

static void keep_coarse(const unsigned char *role, int count, const real *r, real *x)
{
    IN_PARALLEL(count >= SHORT_VECTOR)
    for (int i = 0; i < count; i++) {
        const real value = r[i];
        x[i] = role[i] & COARSE ? value : 0;
    }
}

/* x = P^T r, held at the coarse unknowns. */
PRIVATE void coarse_restrict(const stream_space *z, const real *r, real *x)
{
    const int vertices = z->centres, rest = z->n - vertices;

    keep_coarse(z->role, vertices, r, x);
    memcpy(x + vertices, r + vertices, (size_t)rest * sizeof *x);
    if (!z->all_coarse)
        restrict_to_vertices(z, r, x);
    keep_coarse(z->role + vertices, rest, x + vertices, x + vertices);
}
