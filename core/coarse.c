/* The coarse space P: one function for each primal vertex, chain and cut.
 *
 * Its psi is linear on each sub-triangle. The value at a cell's centre comes from the corners, by
 * the smallest weights that reproduce linear functions, and uhat is the mean of the tangential
 * velocities on a spoke's two sides. So P holds every uniform flow, at no viscous cost.
 *
 * A sliver couples its unknowns too stiffly for any small patch. All the unknowns of its kite
 * join the coarse space, where they are solved for exactly. */
#include "internal.h"

/* longest edge^2 / (2 area): 2 for a quarter of a square. */
PRIVATE real flatness(const sdg_solver *s, int slot)
{
    const triangle t = triangle_at(s, slot);
    return MAX(inner(t.e, t.e), MAX(inner(t.a, t.a), inner(t.b, t.b))) * inverse_or_zero(t.det);
}

/* Rectangles of 2 : 1 give exactly 4, and take 90 iterations; sheared cells just past that would
 * take 180. A triangular cell's parts are flat by nature: half a square gives exactly 6. */
static bool is_sliver(const sdg_solver *s, int slot)
{
    const int *start = s->problem.mesh.start + s->mesh.cell[slot];
    return flatness(s, slot) > (start[1] - start[0] == 3 ? (real)6.01 : (real)4.01);
}

static void make_coarse(unsigned char *role)
{
    if (*role)
        *role |= COARSE;
}

static void make_triangle_coarse(const sdg_solver *s, int slot)
{
    const int k = s->k;
    unsigned char *role = s->stream.role;

    make_coarse(role + centre_unknown(s, slot));
    for (int row = 0; row < PSI_ROWS(k); row++)
        make_coarse(role + entry(slot, PSI_ROWS(k), row));
    for (int row = 0; row < PSI_BUBBLE(k); row++)
        make_coarse(role + entry(s->mesh.next[slot], PSI_ROWS(k), row));
    for (int m = 1; m <= k; m++)
        make_coarse(role + psi_edge_entry(s, slot, m));
}

/* The least w with sum w_i = 1 and sum w_i a_i = 0, for the spokes a_i with mean m:
 *     w_i = 1 / n - (a_i - m) . C^-1 m,     C = sum (a_i - m) (a_i - m)^T. */
static void weigh_corners(const sdg_solver *s, int cell)
{
    const int *start = s->problem.mesh.start + cell, *slot = s->mesh.slot + start[0];
    const int n = start[1] - start[0];
    real m[2] = {0, 0}, xx = 0, xy = 0, yy = 0;

    for (int i = 0; i < n; i++) {
        const triangle t = triangle_at(s, slot[i]);
        axpy(2, 1 / (real)n, t.a, m);
    }
    for (int i = 0; i < n; i++) {
        const triangle t = triangle_at(s, slot[i]);
        const real x = t.a[0] - m[0], y = t.a[1] - m[1];
        xx += x * x;
        xy += x * y;
        yy += y * y;
    }

    const real pivot = yy - xy / xx * xy, gy = (m[1] - xy / xx * m[0]) / pivot;
    const real g[2] = {(m[0] - xy * gy) / xx, gy};

    for (int i = 0; i < n; i++) {
        const triangle t = triangle_at(s, slot[i]);
        s->stream.weight[slot[i]] = 1 / (real)n - (inner(t.a, g) - inner(m, g));
    }
}

PRIVATE bool interpolates(const sdg_solver *s) /* with SDG_FACTOR every unknown is coarse */
{
    return s->options.preconditioner != SDG_FACTOR;
}

static bool is_mostly_coarse(const stream_space *z)
{
    int fine = 0, coarse = 0;

    for (int i = 0; i < z->n; i++) {
        fine += z->role[i] == SMOOTHED;
        coarse += (z->role[i] & COARSE) != 0;
    }
    return coarse / 4 > fine;
}

PRIVATE void choose_coarse_space(sdg_solver *s)
{
    for (int slot = 0; slot < s->mesh.slots; slot++)
        if (has_triangle(s, slot) && (is_sliver(s, slot) || is_sliver(s, twin_of(slot))))
            make_triangle_coarse(s, slot);
    if (is_mostly_coarse(&s->stream)) /* then a smoother only adds time and memory */
        s->options.preconditioner = SDG_FACTOR;
    for (int i = 0; !interpolates(s) && i < s->stream.n; i++)
        make_coarse(s->stream.role + i);
    for (int cell = 0; cell < s->problem.mesh.cells; cell++)
        if (!has_coarse_centre(s, cell))
            weigh_corners(s, cell);
}

/* Half the tangential moments (T_a, T_b) of the uniform flow with spoke fluxes (F_a, F_b):
 *     u = (s_a F_b - s_b F_a) / det,     T_r = u . s_r.
 * With `transpose`, the transposed map. Both work in place. */
static void half_tangents(const sdg_solver *s, int batch, bool transpose, lanes *a, lanes *b)
{
    const lanes *spoke = spokes_in(s, batch);

    read_ahead(spoke, 4 * sizeof *spoke, NEAR);

    EACH_LANE (l) {
        const real ax = spoke[0].at[l], ay = spoke[1].at[l], bx = spoke[2].at[l],
                   by = spoke[3].at[l];
        const real half = inverse_or_zero(2 * (ax * by - ay * bx)), x = a->at[l], y = b->at[l];
        const real aa = ax * ax + ay * ay, ab = ax * bx + ay * by, bb = bx * bx + by * by;
        a->at[l] = half * ((transpose ? -bb : aa) * y - ab * x);
        b->at[l] = half * (ab * y + (transpose ? aa : -bb) * x);
    }
}

/* Adds the mean tangential velocity of the spoke fluxes a and b to row `row` of a vector. */
PRIVATE void add_mean_tangents(const sdg_solver *s, int batch, lanes *a, lanes *b, real *y,
                               int rows, int row)
{
    const int *next = s->mesh.next + batch * LANES;
    real *own = y + entry(batch * LANES, rows, row);

    read_ahead(own, sizeof *a, (size_t)rows * FAR);
    read_ahead(next, LANES * sizeof *next, NEAR);
    half_tangents(s, batch, false, a, b);
    EACH_LANE (l)
        own[l] += a->at[l];
    for (int l = 0; l < LANES; l++)
        y[entry(next[l], rows, row)] += b->at[l];
}

/* z = P z, where z is zero but for the coarse unknowns. */
PRIVATE void coarse_extend(const sdg_solver *s, real *z)
{
    real *centre = z + s->stream.centres;

    for (int slot = 0; slot < s->mesh.slots; slot++)
        centre[s->stream.centre[slot]] +=
            s->stream.weight[slot] * psi_of_corner(&s->stream, slot, z);
    for (int batch = 0; batch < s->mesh.batches; batch++) {
        lanes a, b, e;
        gather_fluxes(s, batch, z, &a, &b, &e);
        add_mean_tangents(s, batch, &a, &b, z, PSI_ROWS(s->k), 0);
    }
}

/* Adds to z's centres and corners what P^T brings them from the rest of r. */
static void restrict_hats(const sdg_solver *s, const real *r, real *z)
{
    const int rows = PSI_ROWS(s->k);
    const real *centre = z + s->stream.centres;

    for (int batch = 0; batch < s->mesh.batches; batch++) {
        const int *next = s->mesh.next + batch * LANES;
        const lanes *own = (const lanes *)r + (size_t)batch * (size_t)rows;
        lanes a = *own, b;

        read_ahead(own, sizeof *own, (size_t)rows * FAR);
        read_ahead(next, LANES * sizeof *next, NEAR);
        read_ahead(s->stream.psi + batch * LANES, LANES * sizeof *next, NEAR);
        read_ahead(s->stream.centre + batch * LANES, LANES * sizeof *next, NEAR);
        for (int l = 0; l < LANES; l++)
            b.at[l] = r[entry(next[l], rows, 0)];
        half_tangents(s, batch, true, &a, &b);
        scatter_corners(s, batch, &a, &b, z);
    }
    for (int slot = 0; slot < s->mesh.slots; slot++)
        add_to_corner(&s->stream, slot, s->stream.weight[slot] * centre[s->stream.centre[slot]], z);
}

static void keep_coarse(const unsigned char *role, int count, const real *r, real *z)
{
    for (int i = 0; i < count; i++) {
        const real value = r[i];
        z[i] = role[i] & COARSE ? value : 0;
    }
}

/* z = P^T r, held at the coarse unknowns. */
PRIVATE void coarse_restrict(const sdg_solver *s, const real *r, real *z)
{
    const int hats = s->stream.centres, rest = s->stream.n - hats;

    keep_coarse(s->stream.role, hats, r, z);
    memcpy(z + hats, r + hats, (size_t)rest * sizeof *z);
    if (interpolates(s))
        restrict_hats(s, r, z);
    keep_coarse(s->stream.role + hats, rest, z + hats, z + hats);
}
