/* What the fluid brings with it where it enters the domain.
 *
 * Where the velocity is given, it brings that velocity. On an open edge nothing is given, and fluid
 * that enters would bring kinetic energy that no force has paid for. The term
 *
 *     (1/2) c |u.n| (u.t v.t + theta u.n v.n)     where u.n < 0
 *
 * takes it out again; with theta = 1 the given pressure is that of a reservoir at rest outside.
 * That suits an eddy which reaches back through an outlet. But a boundary that is an inlet should
 * keep its static pressure, so that a channel between two pressures has Poiseuille's flow. So theta
 * is the ratio of what leaves through the boundary to what enters, and at most 1. */
#include "convection.h"

PRIVATE void reserve_convection(convection *C, const forms *form, const sdg_problem *problem,
                                const real *u, arena *pool)
{
    C->form = form;
    C->problem = problem;
    C->w = u;
    C->backflow = KEEP(pool, form->mesh->rims, real);
}

PRIVATE void linearise_convection(convection *C, bool newton)
{
    C->newton = newton;
}

static bool lies_on(const convection *C, int rim, int boundary)
{
    const kite_mesh *m = C->form->mesh;
    return boundary_of(C->problem, m->corner[m->rim[rim]]) == boundary;
}

/* Sets theta for the present velocity. */
PRIVATE void weigh_backflow(const convection *C)
{
    const kite_mesh *m = C->form->mesh;
    const int k = C->form->k;

    for (int b = 0; b < C->problem->boundaries; b++) {
        real in = 0, out = 0;

        if (C->problem->boundary[b].condition != SDG_PRESSURE)
            continue;
        for (int rim = 0; rim < m->rims; rim++) {
            const real flux = lies_on(C, rim, b) ? C->w[u_entry(k, m->rim[rim], FLUX_E(k))] : 0;
            *(flux < 0 ? &in : &out) += ABS(flux);
        }
        for (int rim = 0; rim < m->rims; rim++)
            if (lies_on(C, rim, b))
                C->backflow[rim] = out < in ? out / in : 1;
    }
}

/* On a batch's boundary edges jump[i][m] arrives as the moments of u, and becomes those of u - u*,
 * where u* is what enters. Without `data`, a given velocity counts as zero. */
PRIVATE void boundary_jumps(const convection *C, int batch, bool data, lanes *jump)
{
    const kite_mesh *mesh = C->form->mesh;
    const int k = C->form->k;

    for (int rim = mesh->first_rim[batch]; rim < mesh->first_rim[batch + 1]; rim++) {
        const int slot = mesh->rim[rim];
        const real *g = given_on(C->form, rim);
        real n[2];

        unit_normal(mesh, slot, n);
        for (int m = 0; m <= k; m++) {
            real *x = &jump[m].at[slot % LANES], *y = &jump[EDGE(k) + m].at[slot % LANES];

            if (kind_of(mesh, slot) == OPEN) {
                const real spared = (1 - C->backflow[rim]) * (*x * n[0] + *y * n[1]);
                *x = (*x - spared * n[0]) / 2;
                *y = (*y - spared * n[1]) / 2;
            } else if (data) {
                *x -= g[m];
                *y -= g[EDGE(k) + m];
            }
        }
    }
}
