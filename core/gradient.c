/* Making L as good as u.
 *
 * When eps is tiny, uhat hardly shows in the energy norm, so the solve may leave it rough; yet L
 * depends on it. Before L is reported, T_h(L, vhat) = 0 is solved again for uhat alone, to the
 * tolerance measured against L's own size. That system is as well conditioned as a mass matrix. */
#include "internal.h"

typedef struct {
    const sdg_solver *s;
    size_t n;
    real *x, *inverse, *work;
} hat_system;

static hat_system borrow_hat_system(const sdg_solver *s, arena *scratch)
{
    hat_system h = {s, (size_t)s->mesh.slots * (size_t)EDGE(s->k), NULL, NULL, NULL};

    h.x = BORROW(scratch, h.n, real);
    h.inverse = BORROW(scratch, s->mesh.slots, real);
    h.work = BORROW(scratch, MAX(sdg_krylov_work(SDG_MINRES, h.n, 0), h.n + s->length), real);
    return h;
}

PRIVATE void gradient_scratch(const sdg_solver *s, arena *scratch)
{
    borrow_hat_system(s, scratch);
}

static void hat_apply(void *context, const real *x, real *y)
{
    const hat_system *h = context;
    const sdg_solver *s = h->s;
    const int k = s->k;

    clear_vector(y, h->n);
    for (int batch = 0; batch < s->mesh.batches; batch++) {
        const int first = batch * LANES, *next = s->mesh.next + first;
        lanes d[MAX_ROWS], out[MAX_ROWS];

        clear(d, HAT_A(k));
        for (int m = 0; m <= k; m++)
            for (int l = 0; l < LANES; l++) {
                d[HAT_A(k) + m].at[l] = x[entry(first + l, EDGE(k), m)];
                d[HAT_B(k) + m].at[l] = x[entry(next[l], EDGE(k), m)];
            }
        K_batch(s, batch, LINEARISED, d, out, NULL);
        for (int m = 0; m <= k; m++)
            for (int l = 0; l < LANES; l++) {
                y[entry(first + l, EDGE(k), m)] += out[HAT_A(k) + m].at[l];
                y[entry(next[l], EDGE(k), m)] += out[HAT_B(k) + m].at[l];
            }
    }
}

/* Before the projection onto W^h, the diagonal is eps / (det edge_inverse[m]) from each side. */
static void hat_precondition(void *context, const real *r, real *z)
{
    const hat_system *h = context;
    const int k = h->s->k;

    for (int slot = 0; slot < h->s->mesh.slots; slot++)
        for (int m = 0; m <= k; m++) {
            const size_t i = entry(slot, EDGE(k), m);
            z[i] = h->inverse[slot] * h->s->ref.edge_inverse[m] * r[i];
        }
}

static void set_diagonal(const hat_system *h)
{
    const sdg_solver *s = h->s;

    clear_vector(h->inverse, (size_t)s->mesh.slots);
    for (int slot = 0; slot < s->mesh.slots; slot++) {
        const real stiffness = eps_of(s, slot) * inverse_or_zero(triangle_at(s, slot).det);
        h->inverse[slot] += stiffness;
        h->inverse[s->mesh.next[slot]] += stiffness;
    }
    for (int slot = 0; slot < s->mesh.slots; slot++)
        h->inverse[slot] = inverse_or_zero(h->inverse[slot]);
}

static lanes *hats_in(const sdg_solver *s, real *vector, int batch)
{
    return (lanes *)(vector + u_entry(s->k, batch * LANES, HAT_A(s->k)));
}

PRIVATE sdg_status converge_gradient(sdg_solver *s)
{
    const size_t block = (size_t)EDGE(s->k) * LANES;
    arena scratch = beyond_results(s, scratch_of(s));
    hat_system h = borrow_hat_system(s, &scratch);
    const energy sum = residual(s, h.work + h.n);
    sdg_krylov krylov;

    for (int batch = 0; batch < s->mesh.batches; batch++)
        copy((lanes *)(h.work + (size_t)batch * block), hats_in(s, h.work + h.n, batch),
             EDGE(s->k));
    set_diagonal(&h);
    memset(&krylov, 0, sizeof krylov);
    krylov.n = h.n;
    krylov.work = h.work;
    krylov.context = &h;
    krylov.apply = hat_apply;
    krylov.precondition = hat_precondition;
    krylov.relative = MAX(s->options.tolerance, 100 * ROUNDING);
    krylov.absolute = 10 * krylov.relative * SQRT(sum.viscous);
    krylov.limit = 20000;
    if (sdg_minres(&krylov, h.work, h.x) != SDG_OK)
        return report(s->error, SDG_NOT_CONVERGED, SDG_ABOUT_OPTIONS, -1,
                      "the velocity gradient did not converge in %d iterations", krylov.iterations);
    for (int batch = 0; krylov.iterations > 0 && batch < s->mesh.batches; batch++)
        axpy(block, 1, h.x + (size_t)batch * block, (real *)hats_in(s, s->u, batch));
    return SDG_OK;
}
