/* The paper's own system in (u, uhat, p):
 *
 *     | K    b_h^* | | du |   | r |
 *     | b_h  0     | | dp | = | 0 |
 *
 * It shares no topology with the stream route, and so checks it. Its preconditioner is block
 * diagonal, diag(K + b_h^* D b_h, D^-1), with D diagonal and large enough for D^-1 to match the
 * Schur complement, and the first block factored. That is simple and sure, but neither fast nor
 * small. A vector is (u, uhat), then the rows of p. */
#include "internal.h"

static size_t p_offset(const sdg_solver *s, int batch)
{
    return (size_t)batch * (size_t)P_ROWS(s->k) * LANES;
}

/* q = D q. The Schur complement's least eigenvalue falls like 1 / cells in the Darcy limit. */
static void weigh_constraints(const sdg_solver *s, int batch, lanes *q)
{
    const real large = 10 * (real)s->problem.mesh.cells;
    const lanes R = resistances(s, batch);

    for (int row = 0; row < P_ROWS(s->k); row++)
        for (int l = 0; l < LANES; l++)
            q[row].at[l] *= large * (R.at[l] + (row < P_MEAN(s->k) ? R.at[twin_of(l)] : 0));
}

/* out += b_h^* D b_h d */
PRIVATE void saddle_augment(const sdg_solver *s, int batch, const lanes *d, lanes *out)
{
    lanes q[P_ROWS(SDG_MAX_DEGREE)];

    bh(s, batch, d, q);
    weigh_constraints(s, batch, q);
    bh_star(s, batch, q, out);
}

PRIVATE void saddle_apply(void *solver, const real *x, real *y)
{
    const sdg_solver *s = solver;

    clear_vector(y, s->length);
    for (int batch = 0; batch < s->mesh.batches; batch++) {
        lanes d[MAX_ROWS], out[MAX_ROWS];
        gather(s, batch, x, d);
        K_batch(s, batch, LINEARISED, d, out, NULL);
        bh_star(s, batch, (const lanes *)(x + s->length + p_offset(s, batch)), out);
        bh(s, batch, d, (lanes *)(y + s->length + p_offset(s, batch)));
        scatter(s, batch, 1, out, y);
    }
}

PRIVATE void saddle_precondition(void *solver, const real *r, real *z)
{
    const sdg_solver *s = solver;

    memcpy(z, r, s->n * sizeof *z);
    cholesky_solve(&s->M.coarse, z);
    for (int batch = 0; batch < s->mesh.batches; batch++)
        weigh_constraints(s, batch, (lanes *)(z + s->length + p_offset(s, batch)));
}
