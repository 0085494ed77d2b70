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
 * In the last two cases the condition is on the whole normal traction p - n.S n, and the edge's
 * unknown of the pressure stands for that traction. Imposing the condition on p and on n.S n
 * separately would pass a Poiseuille test, but in general leave L and p with order 1/2. */
#include "forms.h"

/* The moment (g.n, P_m) of the velocity g that is given on a boundary edge. */
PRIVATE real given_flux(const forms *form, int rim, int m)
{
    const int slot = form->mesh->rim[rim];
    const triangle t = triangle_at(form->mesh, slot);
    const real *g = given_on(form, rim);

    return kind_of(form->mesh, slot) == FIXED_VELOCITY
               ? g[m] * t.e[1] - g[EDGE(degree_of(form)) + m] * t.e[0]
               : 0;
}

/* Does a batch have any edge but plain inner ones? */
PRIVATE bool has_conditions(const forms *form, int batch)
{
    const lanes *eps = value_of(&form->model->eps, batch, 0, 0);
    int jumps = 0;

    if (form->model->eps.stride)
        for (int l = 0; l < KITES; l++)
            jumps += eps->at[l] != eps->at[KITES + l];
    return jumps > 0 || form->mesh->first_rim[batch] < form->mesh->first_rim[batch + 1];
}

/* nu = n / |e| on the edges where lambda.n = u.n, and zero on the others. */
PRIVATE void own_normals(const forms *form, int batch, lanes nu[2])
{
    const lanes *eps = value_of(&form->model->eps, batch, 0, 0),
                *spoke = spokes_in(form->mesh, batch);
    const unsigned char *kind = form->mesh->kind + batch * KITES;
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

/* lambda.n = u.n, from the flux through the edge; a source has a share in that (core/problem/sources.c). */
static void take_own_normal(const forms *form, int batch, const lanes *d, bool data, lanes *lambda)
{
    const int k = degree_of(form);
    const real with_source = data ? 1 : 0;
    lanes nu[2];

    own_normals(form, batch, nu);
    for (int m = 0; m <= k; m++) {
        const lanes *own = d ? d + FLUX_E(k) + m : &form->zero, *share = source_in(form, batch) + m;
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
PRIVATE void impose_conditions(const forms *form, int batch, const lanes *d, bool data,
                               lanes *lambda)
{
    const int k = degree_of(form);

    take_own_normal(form, batch, d, data, lambda);
    for (int rim = form->mesh->first_rim[batch]; rim < form->mesh->first_rim[batch + 1]; rim++) {
        const int slot = form->mesh->rim[rim], l = slot % LANES;
        const triangle t = triangle_at(form->mesh, slot);
        const real *g = given_on(form, rim);

        for (int m = 0; m <= k; m++) {
            real *x = &lambda[m].at[l], *y = &lambda[EDGE(k) + m].at[l];
            if (kind_of(form->mesh, slot) == FIXED_VELOCITY) {
                *x = data ? g[m] : 0;
                *y = data ? g[EDGE(k) + m] : 0;
            } else if (kind_of(form->mesh, slot) == SLIPPING) {
                const real along = (*x * t.e[0] + *y * t.e[1]) / inner(t.e, t.e);
                *x = along * t.e[0];
                *y = along * t.e[1];
            }
        }
    }
}

/* The transpose of lambda.n = u.n: flux[m] += the mean of (n.S n) P_m on those edges, from the
 * traction's moments sigma[i][m]. */
PRIVATE void add_normal_traction(const forms *form, int batch, const lanes *sigma, lanes *flux)
{
    lanes nu[2];

    own_normals(form, batch, nu);
    add_scaled(flux, &nu[0], sigma, EDGE(degree_of(form)));
    add_scaled(flux, &nu[1], sigma + EDGE(degree_of(form)), EDGE(degree_of(form)));
}
