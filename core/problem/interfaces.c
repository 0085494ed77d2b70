/* The coefficients that live on primal edges: the friction between two media, and screens. */
#include "problem.h"

/* ---- Friction (core/forms/friction.c) ------------------------------------------------------- */

/* t . alpha t for the unit tangent t of an edge, from the means of alpha in a batch. */
static real tangential_drag(const lanes *alpha, int components, int l, const real n[2])
{
    const real t_t[3] = {n[1] * n[1], -2 * n[0] * n[1], n[0] * n[0]};
    real sum = 0;

    for (int c = 0; c < components; c++)
        sum += (components > 1 ? t_t[c] : 1) * alpha[c].at[l];
    return MAX(sum, 0);
}

/* Of two media, the tighter one gets the excess of its friction over the other's,
 *
 *     gamma = sqrt(eps) (sqrt(alpha) - sqrt(alpha_other)),
 *
 * so a uniform medium has none, and keeps the paper's scheme. A side with eps = 0 takes the other
 * side's eps, which gives the condition of Beavers and Joseph. */
static real friction_at(const problem_data *data, const lanes *alpha, int slot)
{
    const int components = data->model.alpha.components, l = slot % LANES;
    const real eps = eps_of(data->form, slot), other = eps_of(data->form, twin_of(slot));
    real n[2];

    if (!has_triangle(data->mesh, slot) || !has_twin(data->mesh, slot) || other == 0)
        return 0;

    const real length = unit_normal(data->mesh, slot, n);
    const real excess = SQRT(tangential_drag(alpha, components, l, n)) -
                        SQRT(tangential_drag(alpha, components, twin_of(l), n));
    return length * SQRT(eps > 0 ? eps : other) * MAX(excess, 0);
}

PRIVATE sdg_status sample_friction(problem_data *data)
{
    const sampling how = {SDG_ABOUT_BEAVERS_JOSEPH, 1, 1, false, false};
    bool much_changed = false;

    data->model.lagging = false;
    for (int batch = 0; batch < data->mesh->batches; batch++) {
        lanes factor, alpha[3], *kept = &data->model.friction[batch];

        TRY(sample_batch(data, &data->problem.beavers_joseph, how, batch, &factor));
        for (int c = 0; c < data->model.alpha.components; c++)
            alpha[c] = mean_of(data->form, &data->model.alpha, batch, c);
        for (int l = 0; l < LANES; l++) {
            const real g = factor.at[l] * friction_at(data, alpha, batch * LANES + l);
            much_changed = much_changed || g > 2 * kept->at[l] || kept->at[l] > 2 * g;
            kept->at[l] = g;
            data->model.lagging |= g > 0 && eps_of(data->form, batch * LANES + l) == 0;
        }
    }
    data->model.edition += much_changed;
    data->checked = data->checked && !much_changed;
    return SDG_OK;
}

/* ---- Screens (core/forms/screens.c) --------------------------------------------------------- */

static int kite_on_edge(const kite_mesh *m, int j)
{
    return kite_of(m->slot[j]);
}

/* The screen_edge on edge j of sdg_mesh, or NULL. */
static screen_edge *screen_on(const problem_data *data, int j)
{
    const model *kept = &data->model;
    const int slot = slot_of(kite_on_edge(data->mesh, j)), batch = slot / LANES;

    if (kept->screens > 0)
        for (int i = kept->first_screen[batch]; i < kept->first_screen[batch + 1]; i++)
            if (kept->screen[i].slot == slot)
                return &kept->screen[i];
    return NULL;
}

/* Every edge must exist and, once there is a plan, be in it. */
static sdg_status check_screen(const problem_data *data, const sdg_screen *screen, bool planned,
                               sdg_error *error)
{
    if (screen->edges < 0 || (screen->edges > 0 && !screen->edge))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_SCREEN, -1,
                      "a screen has %d edges, but no array of them", screen->edges);
    for (int i = 0; i < screen->edges; i++) {
        const int j = screen->edge[i];
        if (j < 0 || j >= data->mesh->triangles)
            return report(error, SDG_BAD_INPUT, SDG_ABOUT_SCREEN, -1,
                          "a screen names edge %d, but the edges are 0 to %d", j,
                          data->mesh->triangles - 1);
        if (planned && !screen_on(data, j))
            return report(error, SDG_BAD_INPUT, SDG_ABOUT_SCREEN, -1,
                          "edge %d had no screen at sdg_create, and has no room for one", j);
    }
    return SDG_OK;
}

PRIVATE sdg_status check_screens(const problem_data *data, const sdg_problem *problem,
                                 sdg_error *error)
{
    for (int i = 0; i < problem->screens; i++)
        TRY(blame(error, check_screen(data, &problem->screen[i], true, error), i));
    return SDG_OK;
}

/* Lists the kites that carry a screen, in their order. */
PRIVATE sdg_status plan_screens(problem_data *data, arena *pool, sdg_error *error)
{
    const kite_mesh *m = data->mesh;
    const size_t top = pool->top;
    model *kept = &data->model;
    unsigned char *carries = BORROW(pool, m->kites, unsigned char);

    if (pool->full)
        return SDG_POOL_FULL;
    memset(carries, 0, (size_t)m->kites);
    for (int i = 0; i < data->problem.screens; i++) {
        const sdg_screen *screen = &data->problem.screen[i];
        TRY(blame(error, check_screen(data, screen, false, error), i));
        for (int e = 0; e < screen->edges; e++)
            carries[kite_on_edge(m, screen->edge[e])] = 1;
    }
    for (int kite = 0; kite < m->kites; kite++)
        kept->screens += carries[kite];
    kept->screen = KEEP(pool, kept->screens, screen_edge);
    kept->first_screen = KEEP(pool, m->batches + 1, int);
    if (pool->full)
        return SDG_POOL_FULL;
    for (int kite = 0, count = 0; kite < m->kites; kite++) {
        if (kite % KITES == 0)
            kept->first_screen[kite / KITES] = count;
        if (carries[kite])
            kept->screen[count++].slot = slot_of(kite);
    }
    kept->first_screen[m->batches] = kept->screens;
    pool->top = top;
    return SDG_OK;
}

static sdg_status sample_screen(problem_data *data, int index)
{
    const sdg_screen *screen = &data->problem.screen[index];

    for (int e = 0; e < screen->edges; e++) {
        const int slot = data->mesh->slot[screen->edge[e]];
        screen_edge *edge = screen_on(data, screen->edge[e]);
        real x[2], alpha = 0, beta = 0;

        if (edge->latest == index) /* it was named from its other side */
            continue;
        edge_point(data->mesh, slot, (real)0.5, x, x + 1);
        TRY(sample_point(data, &screen->alpha, SDG_ABOUT_SCREEN, slot, x, &alpha));
        if (!data->unit_force)
            TRY(sample_point(data, &screen->beta, SDG_ABOUT_SCREEN, slot, x, &beta));
        edge->latest = index;
        edge->alpha += alpha;
        edge->beta += beta;
        data->model.nonlinear = data->model.nonlinear || beta > 0;
    }
    return SDG_OK;
}

PRIVATE sdg_status sample_screens(problem_data *data)
{
    for (int i = 0; i < data->model.screens; i++) {
        data->model.screen[i].alpha = data->model.screen[i].beta = 0;
        data->model.screen[i].latest = -1;
    }
    for (int i = 0; i < data->problem.screens; i++) {
        const sdg_screen *screen = &data->problem.screen[i];
        data->checked =
            data->checked && is_current(data, &screen->alpha) && is_current(data, &screen->beta);
        TRY(blame(data->error, sample_screen(data, i), i));
    }
    data->checked = data->checked && data->sampled;
    return SDG_OK;
}
