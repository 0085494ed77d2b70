/* Making L as good as u.
 *
 * When eps is tiny, uhat hardly shows in the energy norm, so the solve may leave it rough; yet L
 * depends on it. Before L is reported, T_h(L, vhat) = 0 is solved again for uhat alone, to the
 * tolerance measured against L's own size. That system is as well conditioned as a mass matrix. */
#include "solve.h"

enum { MOST_UHAT_ITERATIONS = 20000 }; /* it needs some tens, unless cells are very flat */

typedef struct {
    const forms *form;
    size_t n;
    real *x, *inverse, *work;
} uhat_system;

static uhat_system borrow_uhat_system(const forms *form, arena *scratch)
{
    uhat_system h = {form, (size_t)form->mesh->slots * (size_t)EDGE(degree_of(form)), NULL, NULL,
                     NULL};

    h.x = BORROW(scratch, h.n, real);
    h.inverse = BORROW(scratch, form->mesh->slots, real);
    h.work = BORROW(scratch, MAX(DEFINITE_WORK * h.n, h.n + form->length), real);
    return h;
}

PRIVATE void uhat_scratch(const forms *form, arena *scratch)
{
    borrow_uhat_system(form, scratch);
}

static void uhat_apply(void *context, const real *x, real *y)
{
    const uhat_system *h = context;
    const forms *form = h->form;
    const int k = degree_of(form);

    clear_vector(y, h->n);
    for (int batch = 0; batch < form->mesh->batches; batch++) {
        const int first = batch * LANES;
        const table_index *next = form->mesh->next + first;
        lanes d[MAX_ROWS], out[MAX_ROWS];

        clear(d, HAT_A(k));
        for (int m = 0; m <= k; m++)
            for (int l = 0; l < LANES; l++) {
                d[HAT_A(k) + m].at[l] = x[entry(first + l, EDGE(k), m)];
                d[HAT_B(k) + m].at[l] = x[entry(next[l], EDGE(k), m)];
            }
        K_batch(form, batch, SYMMETRIC, d, out, NULL);
        for (int m = 0; m <= k; m++)
            for (int l = 0; l < LANES; l++) {
                y[entry(first + l, EDGE(k), m)] += out[HAT_A(k) + m].at[l];
                y[entry(next[l], EDGE(k), m)] += out[HAT_B(k) + m].at[l];
            }
    }
}

/* Before the projection onto W^h, the diagonal is eps / (det edge_inverse[m]) from each side. */
static void uhat_precondition(void *context, const real *r, real *z)
{
    const uhat_system *h = context;
    const int k = degree_of(h->form);

    for (int slot = 0; slot < h->form->mesh->slots; slot++)
        for (int m = 0; m <= k; m++) {
            const size_t i = entry(slot, EDGE(k), m);
            z[i] = h->inverse[slot] * h->form->ref.edge_inverse[m] * r[i];
        }
}

static void set_diagonal(const uhat_system *h)
{
    const forms *form = h->form;

    clear_vector(h->inverse, (size_t)form->mesh->slots);
    for (int slot = 0; slot < form->mesh->slots; slot++) {
        const real stiffness =
            eps_of(form, slot) * inverse_or_zero(triangle_at(form->mesh, slot).det);
        h->inverse[slot] += stiffness;
        h->inverse[form->mesh->next[slot]] += stiffness;
    }
    for (int slot = 0; slot < form->mesh->slots; slot++)
        h->inverse[slot] = inverse_or_zero(h->inverse[slot]);
}

static lanes *uhat_in(const forms *form, real *vector, int batch)
{
    return (lanes *)(vector + u_entry(degree_of(form), batch * LANES, HAT_A(degree_of(form))));
}

PRIVATE sdg_status converge_uhat(const sdg_solver *s, arena scratch, sdg_error *error)
{
    const forms *form = &s->form;
    const size_t block = (size_t)EDGE(degree_of(form)) * LANES;

    uhat_system h = borrow_uhat_system(form, &scratch);
    sdg_krylov krylov;

    if (has_convection(s) && s->standing != INITIAL_VALUE) /* u then depends on uhat, at any eps */
        return SDG_OK;
    clear_vector(h.work + h.n, form->length);

    const energy sum = subtract_K(form, BOUNDARY_DATA | SYMMETRIC, s->u, h.work + h.n);

    for (int batch = 0; batch < form->mesh->batches; batch++)
        copy((lanes *)(h.work + (size_t)batch * block), uhat_in(form, h.work + h.n, batch),
             EDGE(degree_of(form)));
    set_diagonal(&h);
    memset(&krylov, 0, sizeof krylov);
    krylov.n = h.n;
    krylov.definite = 1;
    krylov.work = h.work;
    krylov.context = &h;
    krylov.apply = uhat_apply;
    krylov.precondition = uhat_precondition;
    krylov.relative = MAX(s->options.tolerance, 100 * ROUNDING);
    krylov.absolute = 10 * krylov.relative * SQRT(sum.viscous);
    krylov.limit = MOST_UHAT_ITERATIONS;
    if (minres_definite(&krylov, h.work, h.x) != SDG_OK)
        return report(error, SDG_NOT_CONVERGED, SDG_ABOUT_OPTIONS, -1,
                      "the velocity gradient did not converge in %d iterations", krylov.iterations);
    for (int batch = 0; krylov.iterations > 0 && batch < form->mesh->batches; batch++)
        axpy(block, 1, h.x + (size_t)batch * block, (real *)uhat_in(form, s->u, batch));
    return SDG_OK;
}
