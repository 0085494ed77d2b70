/* A scalar's vectors: from their rows to polynomials and values at points, and back. */
#include "transport.h"

/* d = a batch's rows of x. Those of spoke b are the next triangle's rows of spoke a. */
PRIVATE void gather_scalar(const forms *form, int batch, const real *x, lanes *d)
{
    const int k = form->k, *next = form->mesh->next + batch * LANES;

    copy(d, (const lanes *)(x + entry(batch * LANES, C_STORED(k), 0)), C_STORED(k));
    for (int l = 0; l < LANES; l++) {
        const real *hat = x + entry(next[l], C_STORED(k), C_HAT_A(k));
        for (int m = 0; m <= k; m++)
            d[C_HAT_B(k) + m].at[l] = hat[m * LANES];
    }
}

/* The transpose of gathering: y += factor out. */
PRIVATE void scatter_scalar(const forms *form, int batch, real factor, const lanes *out, real *y)
{
    const int k = form->k, *next = form->mesh->next + batch * LANES;

    axpy((size_t)C_STORED(k) * LANES, factor, (const real *)out,
         y + entry(batch * LANES, C_STORED(k), 0));
    for (int l = 0; l < LANES; l++) {
        real *hat = y + entry(next[l], C_STORED(k), C_HAT_A(k));
        for (int m = 0; m <= k; m++)
            hat[m * LANES] += factor * out[C_HAT_B(k) + m].at[l];
    }
}

/* ---- The unknowns: a primal edge's are those of the kite's first triangle ------------------- */

/* Adds the second triangle's share of a residual to the first's. */
PRIVATE void join_scalar_edges(const forms *form, real *r)
{
    for (int batch = 0; batch < form->mesh->batches; batch++) {
        lanes *row = (lanes *)(r + entry(batch * LANES, C_STORED(form->k), 0));
        for (int m = 0; m <= form->k; m++)
            EACH_KITE (l) {
                row[m].at[l] += parity(m) * row[m].at[KITES + l];
                row[m].at[KITES + l] = 0;
            }
    }
}

/* Gives the second triangle, where there is one, the first's values. */
PRIVATE void copy_scalar_edges(const forms *form, real *x)
{
    for (int batch = 0; batch < form->mesh->batches; batch++) {
        const unsigned char *kind = form->mesh->kind + batch * KITES;
        lanes *row = (lanes *)(x + entry(batch * LANES, C_STORED(form->k), 0));
        for (int m = 0; m <= form->k; m++)
            for (int l = 0; l < KITES; l++)
                row[m].at[KITES + l] = kind[l] <= JOINED ? parity(m) * row[m].at[l] : 0;
    }
}

/* A kite's unknowns, for the factor. The context is the forms. */
PRIVATE void list_scalar(const void *context, int kite, element *e)
{
    const forms *form = context;
    const int k = form->k, first = slot_of(kite);

    for (int side = 0; side < 1 + has_twin(form->mesh, first); side++)
        for (int row = 0; row < C_ROWS(k); row++) {
            const int own = first + side * KITES;
            const int slot = row <= k ? first : row < C_HAT_B(k) ? own : form->mesh->next[own];
            const size_t unknown = entry(slot, C_STORED(k), row < C_HAT_B(k) ? row : row - EDGE(k));
            element_add(e, (int)unknown, side * C_ROWS(k) + row,
                        side && row <= k ? parity(row) : 1);
        }
}

/* ---- Polynomials and quadrature ------------------------------------------------------------- */

/* c[j] = the factors of phi_j in a batch of x. */
PRIVATE void scalar_modes(const forms *form, int batch, const real *x, lanes *c)
{
    const int np = MODES(form->k);

    multiply(c, SET, by_rows(form->ref.pressure, np, np),
             (const lanes *)(x + entry(batch * LANES, C_STORED(form->k), 0)));
}

PRIVATE void scalar_at_points(const forms *form, int batch, const real *x, lanes *value)
{
    lanes c[MAX_MODES];

    scalar_modes(form, batch, x, c);
    multiply(value, SET, by_rows(form->ref.phi, POINTS(form->k), MODES(form->k)), c);
}

/* v[j] += (f, phi_j), from f at the quadrature points, which is left times their weights. */
PRIVATE void add_scalar_moments(const forms *form, int batch, lanes *f, lanes *v)
{
    const lanes det = determinants(form->mesh, batch);

    for (int q = 0; q < POINTS(form->k); q++)
        EACH_LANE (l)
            f[q].at[l] *= form->ref.weight[q] * det.at[l];
    multiply(v, ADD, transposed(by_rows(form->ref.phi, POINTS(form->k), MODES(form->k))), f);
}

/* The integral of w f over each triangle. NULL stands for 1, in either place. */
PRIVATE lanes weighted_integral(const forms *form, int batch, const coefficient *w, const lanes *f)
{
    const lanes det = determinants(form->mesh, batch);
    lanes sum = {{0}};

    for (int q = 0; q < POINTS(form->k); q++) {
        const lanes *factor = w ? value_of(w, batch, 0, q) : form->ones;
        const lanes *value = f ? f + q : form->ones;
        EACH_LANE (l)
            sum.at[l] += form->ref.weight[q] * det.at[l] * factor->at[l] * value->at[l];
    }
    return sum;
}
