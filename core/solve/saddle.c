/* The paper's own system in (u, uhat, p):
 *
 *     | K    b_h^* | | du |   | r |
 *     | b_h  0     | | dp | = | 0 |
 *
 * It shares no topology with the stream function's method, and so checks it. Its preconditioner is block
 * diagonal, diag(K + b_h^* D b_h, D^-1), with D diagonal and large enough for D^-1 to match the
 * Schur complement, and the first block factored. That is simple and sure, but neither fast nor
 * small. A vector is (u, uhat), then the rows of p. */
#include "solve.h"

static size_t p_offset(const forms *form, int batch)
{
    return (size_t)batch * (size_t)P_ROWS(form->k) * LANES;
}

/* q = D q. The Schur complement's least eigenvalue falls like 1 / cells in the Darcy limit. */
static void weigh_constraints(const forms *form, int batch, lanes *q)
{
    const real large = 10 * (real)form->mesh->primal.cells;
    lanes R = resistances(form, batch);

    if (SDG_WITH_CONVECTION && form->further)
        add_convective_resistance(form->further_context, batch, &R);
    for (int row = 0; row < P_ROWS(form->k); row++)
        for (int l = 0; l < LANES; l++)
            q[row].at[l] *= large * (R.at[l] + (row < P_MEAN(form->k) ? R.at[twin_of(l)] : 0));
}

/* out += b_h^* D b_h d */
PRIVATE void saddle_augment(const forms *form, int batch, const lanes *d, lanes *out)
{
    lanes q[MAX_P_ROWS];

    bh(form, batch, d, q);
    weigh_constraints(form, batch, q);
    bh_star(form, batch, q, out);
}

PRIVATE void saddle_apply(const forms *form, const real *x, real *y)
{

    clear_vector(y, form->length);
    for (int batch = 0; batch < form->mesh->batches; batch++) {
        lanes d[MAX_ROWS], out[MAX_ROWS];
        gather(form, batch, x, d);
        K_batch(form, batch, LINEARISED, d, out, NULL);
        bh_star(form, batch, (const lanes *)(x + form->length + p_offset(form, batch)), out);
        bh(form, batch, d, (lanes *)(y + form->length + p_offset(form, batch)));
        scatter(form, batch, 1, out, y);
    }
}

/* p = D p, for all the rows of p. */
PRIVATE void saddle_weigh(const forms *form, real *p)
{
    for (int batch = 0; batch < form->mesh->batches; batch++)
        weigh_constraints(form, batch, (lanes *)(p + p_offset(form, batch)));
}

PRIVATE void saddle_precondition(const forms *form, const sparse_factor *f, const real *r, real *z)
{
    copy_vector(z, r, form->length + p_offset(form, form->mesh->batches));
    factor_solve(f, z);
    saddle_weigh(form, z + form->length);
}

/* A kite's rows as unknowns, for the factor: the gathering of sdg.c. */
PRIVATE void list_saddle(const void *context, int kite, element *e)
{
    const forms *form = context;
    const int k = form->k;

    for (int side = 0; side < 1 + has_twin(form->mesh, slot_of(kite)); side++) {
        const int slot = slot_of(kite) + side * KITES, next = form->mesh->next[slot];
        for (int row = 0; row < ROWS(k); row++) {
            const size_t unknown = row < FLUX_A(k)   ? u_entry(k, next, row + EDGE(k))
                                   : row >= HAT_B(k) ? u_entry(k, next, row - EDGE(k))
                                                     : u_entry(k, slot, row);
            element_add(e, (int)unknown, side * ROWS(k) + row, 1);
        }
    }
}
