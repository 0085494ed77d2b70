/* Screens: sheets with no thickness on primal edges. This is not in the paper.
 *
 * Across a screen the pressure drops by N(u_n) = (alpha + F(|u_n|)) u_n, with the same drag law as
 * in the cells. So K gains the term (N(u_n), v_n) on the edge. It is given to the kite's first
 * triangle, and the edge's unknown of the pressure is then the pressure beyond the screen. */
#include "forms.h"

static real length_of(const forms *form, const screen_edge *screen)
{
    real n[2];
    return unit_normal(form->mesh, screen->slot, n);
}

/* Sets u_n at the edge's quadrature points from its moments, which lie LANES apart. With `data`,
 * the source's share of the flux is included. */
static void normal_speeds(const forms *form, const screen_edge *screen, const real *moment,
                          bool data, real *u_n)
{
    const int k = form->k;
    const real by_length = 1 / length_of(form, screen);

    for (int q = 0; q < EDGE_POINTS(k); q++) {
        u_n[q] = 0;
        for (int m = 0; m <= k; m++) {
            const real flux = moment[m * LANES] + (data ? source_at(form, screen->slot, m) : 0);
            u_n[q] += by_length * flux * form->ref.edge_legendre[q * EDGE(k) + m];
        }
    }
}

static const real *moments_in(const forms *form, const screen_edge *screen, const real *x)
{
    return x + u_entry(form->k, screen->slot, FLUX_E(form->k));
}

/* drop[m] += the mean of N(u_n) P_m, from a batch's moments flux[m] of u.n. */
PRIVATE void add_screens(const forms *form, int batch, int parts, const lanes *flux, lanes *drop,
                         energy *sum)
{
    const int k = form->k, *first = form->model->first_screen + batch;

    for (int i = first[0]; i < first[1]; i++) {
        const screen_edge *screen = &form->model->screen[i];
        const real *frozen = form->frozen_screen + i * EDGE_POINTS(k);
        const int l = screen->slot % LANES;
        real u_n[MAX_EDGE_POINTS];

        normal_speeds(form, screen, &flux->at[l], parts & BOUNDARY_DATA, u_n);
        for (int q = 0; q < EDGE_POINTS(k); q++) {
            const real F = drag_law(screen->beta, ABS(u_n[q])).F, w = form->ref.edge_weight[q];
            const real N = (parts & NOT_FROZEN ? screen->alpha + F : frozen[q]) * u_n[q];

            for (int m = 0; m <= k; m++)
                drop[m].at[l] += w * N * form->ref.edge_legendre[q * EDGE(k) + m];
            if (sum && parts & NOT_FROZEN) {
                sum->drag += w * length_of(form, screen) * N * u_n[q];
                sum->forchheimer += w * length_of(form, screen) * F * u_n[q] * u_n[q];
            }
        }
    }
}

/* Freezes N(u_n) / u_n or, for Newton's method, N'(u_n). No speed counts as less than `least`. */
PRIVATE void freeze_screens(const forms *form, const real *u, real least, bool newton)
{
    for (int i = 0; i < form->model->screens; i++) {
        const screen_edge *screen = &form->model->screen[i];
        real *frozen = form->frozen_screen + i * EDGE_POINTS(form->k);

        normal_speeds(form, screen, moments_in(form, screen, u), true, frozen);
        for (int q = 0; q < EDGE_POINTS(form->k); q++) {
            const real speed = MAX(ABS(frozen[q]), least);
            const resistance law = drag_law(screen->beta, speed);
            frozen[q] = screen->alpha + law.F + (newton ? law.slope * speed : 0);
        }
    }
}

/* Adds the drag that would resist as much as each frozen screen, if it filled the triangle. */
PRIVATE void add_screens_as_drag(const forms *form, int batch, lanes *drag)
{
    const int count = EDGE_POINTS(form->k), *first = form->model->first_screen + batch;

    for (int i = first[0]; i < first[1]; i++) {
        const screen_edge *screen = &form->model->screen[i];
        const real mean =
            dot((size_t)count, form->ref.edge_weight, form->frozen_screen + i * count);

        drag->at[screen->slot % LANES] +=
            mean * length_of(form, screen) / triangle_at(form->mesh, screen->slot).det;
    }
}

/* Adds the screens' share to the g of drag_along. */
PRIVATE void screens_along(const forms *form, const real *u, const real *delta, real theta,
                           real g[2])
{
    for (int i = 0; i < form->model->screens; i++) {
        const screen_edge *screen = &form->model->screen[i];
        real u_n[MAX_EDGE_POINTS] = {0}, d[MAX_EDGE_POINTS] = {0};

        normal_speeds(form, screen, moments_in(form, screen, u), true, u_n);
        normal_speeds(form, screen, moments_in(form, screen, delta), false, d);
        for (int q = 0; q < EDGE_POINTS(form->k); q++) {
            const real w = form->ref.edge_weight[q] * length_of(form, screen) * d[q];
            const real v = u_n[q] + theta * d[q];
            const resistance before = drag_law(screen->beta, ABS(u_n[q]));
            const resistance after = drag_law(screen->beta, ABS(v));

            g[0] += w * (theta * screen->alpha * d[q] + (after.F * v - before.F * u_n[q]));
            g[1] += w * (screen->alpha + after.F + after.slope * ABS(v)) * d[q];
        }
    }
}
