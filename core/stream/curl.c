/* The velocities that conserve mass, as curls.
 *
 * b_h(u, q) = 0 for all q says that div u = 0 in each triangle and that u.n is continuous across
 * primal edges. So u = curl psi, with psi continuous and of degree k + 1 on the sub-triangles. In
 * the moments of sdg.c the map Z from (psi, uhat) to (u, uhat) needs no geometry:
 *
 *     the flux through an edge            = the difference of psi between its ends
 *     its higher moments, and bubbles     = unknowns of psi as they are
 *     the moments of div u                = 0
 *
 * Then b_h Z = 0, and the Krylov method runs on Z^T K Z, which is positive definite. Differences
 * come first, so that the size of psi itself costs no digits. */
#include "stream.h"

/* Sets the three fluxes of each triangle. Its corner b is its twin's corner a. */
PRIVATE void gather_fluxes(const stream_space *z, int batch, const real *x, lanes *a, lanes *b,
                           lanes *e)
{
    const int first = batch * LANES;
    const table_index *psi = z->psi + first, *cell = z->centre + first;
    const real *centre = x + z->centres;

    read_ahead(cell, LANES * sizeof *cell, NEAR);
    read_ahead(psi, LANES * sizeof *psi, NEAR);
    read_ahead(x + psi[0], 1, NEAR / 4);
    read_ahead(centre + cell[0], 1, NEAR / 4);
    for (int l = 0; l < KITES; l++) {
        const real psi_a = x[psi[l]], psi_b = x[psi[KITES + l]];
        const real near = centre[cell[l]], far = centre[cell[KITES + l]];
        a->at[l] = psi_a - near;
        a->at[KITES + l] = psi_b - far;
        b->at[l] = psi_b - near;
        b->at[KITES + l] = psi_a - far;
        e->at[l] = psi_b - psi_a;
        e->at[KITES + l] = psi_a - psi_b;
    }
    for (int l = 0; has_cuts(z) && l < LANES; l++) {
        const real cut_a = cuts_at(z, first + l, x),
                   cut_b = cuts_at(z, z->mesh->next[first + l], x);
        a->at[l] += cut_a;
        b->at[l] += cut_b;
        e->at[l] += cut_b - cut_a;
    }
}

/* Its transpose, from what each triangle has for its corners a and b. */
PRIVATE void scatter_corners(const stream_space *z, int batch, const lanes *a, const lanes *b,
                             real *y)
{
    const int first = batch * LANES;
    const table_index *psi = z->psi + first, *cell = z->centre + first;
    real *centre = y + z->centres;
    lanes corner, both;

    read_ahead(y + psi[0], 1, NEAR / 4);
    read_ahead(centre + cell[0], 1, NEAR / 4);

    EACH_KITE (l) {
        corner.at[l] = a->at[l] + b->at[KITES + l];
        corner.at[KITES + l] = a->at[KITES + l] + b->at[l];
    }
    EACH_LANE (l)
        both.at[l] = a->at[l] + b->at[l];
    for (int l = 0; l < LANES; l++) {
        y[psi[l]] += corner.at[l];
        centre[cell[l]] -= both.at[l];
    }
    for (int l = 0; has_cuts(z) && l < LANES; l++) {
        add_to_cuts(z, first + l, a->at[l], y);
        add_to_cuts(z, z->mesh->next[first + l], b->at[l], y);
    }
}

/* d = Z x on a batch. */
KERNEL void gather_curl(int k, const stream_space *z, int batch, const real *x, lanes *d)
{
    const lanes *own = (const lanes *)x + (size_t)batch * (size_t)PSI_ROWS(k);
    const real *edge = x + psi_edge_entry(z, batch * LANES, 1);
    const table_index *next = z->mesh->next + batch * LANES;

    read_ahead(own, (size_t)PSI_ROWS(k) * sizeof *own, FAR);
    read_ahead(edge, (size_t)k * KITES * sizeof *edge, NEAR);
    read_ahead(next, LANES * sizeof *next, NEAR);
    gather_fluxes(z, batch, x, &d[FLUX_A(k)], &d[FLUX_B(k)], &d[FLUX_E(k)]);
    for (int i = 0; i < PSI_ROWS(k); i++)
        copy(d + row_from_own(k, i), own + i, 1);
    clear(d + DIVERGENCE(k), LOW(k) - 1);
    for (int m = 1; m <= k; m++)
        EACH_KITE (l) {
            d[FLUX_E(k) + m].at[l] = edge[(m - 1) * KITES + l];
            d[FLUX_E(k) + m].at[KITES + l] = twin_sign(m) * edge[(m - 1) * KITES + l];
        }
    for (int l = 0; l < LANES; l++) {
        const real *spoke_b = x + entry(next[l], PSI_ROWS(k), 0);
        for (int i = 0; i < PSI_BUBBLE(k); i++)
            d[row_from_next(k, i)].at[l] = spoke_b[i * LANES];
    }
}

/* y += Z^T out on a batch. */
KERNEL void scatter_curl(int k, const stream_space *z, int batch, const lanes *out, real *y)
{
    lanes *own = (lanes *)y + (size_t)batch * (size_t)PSI_ROWS(k), a, b;
    real *edge = y + psi_edge_entry(z, batch * LANES, 1);
    const table_index *next = z->mesh->next + batch * LANES;

    read_ahead(own, (size_t)PSI_ROWS(k) * sizeof *own, FAR);
    read_ahead(edge, (size_t)k * KITES * sizeof *edge, NEAR);
    EACH_LANE (l) {
        a.at[l] = out[FLUX_A(k)].at[l] - out[FLUX_E(k)].at[l];
        b.at[l] = out[FLUX_B(k)].at[l] + out[FLUX_E(k)].at[l];
    }
    for (int i = 0; i < PSI_ROWS(k); i++)
        EACH_LANE (l)
            own[i].at[l] += out[row_from_own(k, i)].at[l];
    for (int m = 1; m <= k; m++)
        EACH_KITE (l)
            edge[(m - 1) * KITES + l] +=
                out[FLUX_E(k) + m].at[l] + twin_sign(m) * out[FLUX_E(k) + m].at[KITES + l];
    for (int l = 0; l < LANES; l++) {
        real *spoke_b = y + entry(next[l], PSI_ROWS(k), 0);
        for (int i = 0; i < PSI_BUBBLE(k); i++)
            spoke_b[i * LANES] += out[row_from_next(k, i)].at[l];
    }
    scatter_corners(z, batch, &a, &b, y);
}

/* u = Z x */
PRIVATE void stream_Z(const stream_space *z, const real *x, real *u)
{
    const int k = degree_of(z->form);

    EACH_ITEM (batch, z->mesh->batches) {
        lanes d[MAX_ROWS];
        WITH_DEGREE(k, gather_curl, z, batch, x, d);
        copy((lanes *)u + (size_t)batch * (size_t)STORED(k), d + FLUX_A(k), STORED(k));
    }
    for (int rim = 0; rim < z->mesh->rims; rim++) /* the twin that is not there */
        for (int row = FLUX_A(k); row < BUBBLE(k); row++)
            u[u_entry(k, twin_of(z->mesh->rim[rim]), row)] = 0;
}

/* y = Z^T r */
PRIVATE void stream_Zt(const stream_space *z, const real *r, real *y)
{
    const int k = degree_of(z->form);

    clear_vector(y, (size_t)z->n);
    EACH_SHARING_ITEM (batch, z->mesh->batches, z->form->level) {
        lanes out[MAX_ROWS];
        clear(out + FLUX_B(k), EDGE(k));
        clear(out + HAT_B(k), EDGE(k));
        copy(out + FLUX_A(k), (const lanes *)r + (size_t)batch * (size_t)STORED(k), STORED(k));
        WITH_DEGREE(k, scatter_curl, z, batch, out, y);
    }
}

/* Most triangles have their spoke b in memory that the sweep has lately passed or asked for. Asks
 * for the others', which lie across a cut of the ordering. */
KERNEL void read_distant_spokes(int k, const stream_space *z, int batch, const real *x,
                                const real *y)
{
    for (int l = 0; SPECIALISE && batch < z->mesh->batches && l < LANES; l++) {
        const int next = z->mesh->next[batch * LANES + l], distance = next - batch * LANES;
        const int reach = FAR / (PSI_ROWS(k) * (int)sizeof *x); /* of read_ahead, in slots */

        if (distance > reach || distance < -8 * reach)
            for (int row = 0; row < PSI_BUBBLE(k); row++) {
                PREFETCH(x + entry(next, PSI_ROWS(k), row));
                PREFETCH(y + entry(next, PSI_ROWS(k), row));
            }
    }
}

/* y = Z^T K Z x, with the drag frozen: the operator that the Krylov method sees. */
PRIVATE void stream_apply(const stream_space *z, const real *x, real *y)
{
    clear_vector(y, (size_t)z->n);
    EACH_SHARING_ITEM (batch, z->mesh->batches, z->form->level) {
        lanes d[MAX_ROWS], out[MAX_ROWS];
        WITH_DEGREE(z->form->k, gather_curl, z, batch, x, d);
        WITH_DEGREE(z->form->k, read_distant_spokes, z, batch + 1, x, y);
        K_batch(z->form, batch, LINEARISED, d, out, NULL);
        WITH_DEGREE(z->form->k, scatter_curl, z, batch, out, y);
    }
}
