/* Boundary and interface conditions in the viscous term. Each says what lambda, the trace of u, is
 * on a primal edge; a part that is left free makes the same part of S n continuous, or zero.
 *
 *                      lambda.n     lambda.t
 *     inner edge       free         free
 *     velocity g       g.n          g.t
 *     slip             0            free
 *     pressure         u.n          free
 *     jump in eps      u.n          free
 *
 * In the last two only the whole normal traction p - n.S n is given, or is continuous; its two
 * terms are not. Asking it of each would pass a Poiseuille test, and leave L and p with order 1/2
 * in general. There the edge's unknown of the pressure is that traction. */
#include "internal.h"

/* Does a batch have any edge but plain inner ones? */
PRIVATE bool has_conditions(const sdg_solver *s, int batch)
{
    const lanes *eps = value_of(&s->model.eps, batch, 0, 0);
    int jumps = 0;

    if (s->model.eps.stride)
        for (int l = 0; l < KITES; l++)
            jumps += eps->at[l] != eps->at[KITES + l];
    return jumps > 0 || s->mesh.first_rim[batch] < s->mesh.first_rim[batch + 1];
}

/* nu = n / |e| on the edges where lambda.n = u.n, and zero on the others. */
static void own_normals(const sdg_solver *s, int batch, lanes nu[2])
{
    const lanes *eps = value_of(&s->model.eps, batch, 0, 0), *spoke = spokes_in(s, batch);
    const unsigned char *kind = s->mesh.kind + batch * KITES;
    lanes own;

    for (int l = 0; l < KITES; l++) {
        const bool jump = kind[l] <= JOINED && eps->at[l] != eps->at[KITES + l];
        own.at[l] = own.at[KITES + l] = jump || kind[l] == OPEN ? 1 : 0;
    }
    EACH_LANE (l) {
        const real x = spoke[2].at[l] - spoke[0].at[l], y = spoke[3].at[l] - spoke[1].at[l];
        const real scale = own.at[l] * inverse_or_zero(x * x + y * y);
        nu[0].at[l] = y * scale;
        nu[1].at[l] = -x * scale;
    }
}

/* lambda.n = u.n, from the flux through the edge; a source has a share in that (core/data.c). */
static void take_own_normal(const sdg_solver *s, int batch, const lanes *d, bool data,
                            lanes *lambda)
{
    const int k = s->k;
    const real with_source = data ? 1 : 0;
    lanes nu[2];

    own_normals(s, batch, nu);
    for (int m = 0; m <= k; m++) {
        const lanes *own = d ? d + FLUX_E(k) + m : s->zero, *share = source_in(s, batch) + m;
        lanes *x = lambda + m, *y = lambda + EDGE(k) + m;
        EACH_LANE (l) {
            const real nx = nu[0].at[l], ny = nu[1].at[l];
            const real flux = own->at[l] + with_source * share->at[l];
            const real now = (x->at[l] * nx + y->at[l] * ny) * inverse_or_zero(nx * nx + ny * ny);
            x->at[l] += (flux - now) * nx;
            y->at[l] += (flux - now) * ny;
        }
    }
}

/* lambda[i][m] arrives with both parts free. Without `data`, g and the source count as zero;
 * without d, so does u. */
PRIVATE void impose_conditions(const sdg_solver *s, int batch, const lanes *d, bool data,
                               lanes *lambda)
{
    const int k = s->k;

    take_own_normal(s, batch, d, data, lambda);
    for (int rim = s->mesh.first_rim[batch]; rim < s->mesh.first_rim[batch + 1]; rim++) {
        const int slot = s->mesh.rim[rim], l = slot % LANES;
        const triangle t = triangle_at(s, slot);
        const real *g = rim_data_of(s, rim);

        for (int m = 0; m <= k; m++) {
            real *x = &lambda[m].at[l], *y = &lambda[EDGE(k) + m].at[l];
            if (kind_of(s, slot) == FIXED_VELOCITY) {
                *x = data ? g[m] : 0;
                *y = data ? g[EDGE(k) + m] : 0;
            } else if (kind_of(s, slot) == SLIPPING) {
                const real along = (*x * t.e[0] + *y * t.e[1]) / inner(t.e, t.e);
                *x = along * t.e[0];
                *y = along * t.e[1];
            }
        }
    }
}

/* The transpose of lambda.n = u.n: flux[m] += the mean of (n.S n) P_m on those edges, from the
 * traction's moments sigma[i][m]. */
PRIVATE void add_normal_traction(const sdg_solver *s, int batch, const lanes *sigma, lanes *flux)
{
    lanes nu[2];

    own_normals(s, batch, nu);
    add_scaled(flux, &nu[0], sigma, EDGE(s->k));
    add_scaled(flux, &nu[1], sigma + EDGE(s->k), EDGE(s->k));
}
