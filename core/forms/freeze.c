/* The drag as Picard's loop needs it: frozen at the last iterate for the linear solve, and along an
 * update for the line search. */
#include "forms.h"

PRIVATE sdg_status plan_forms(forms *form, const kite_mesh *m, int k, arena *pool, sdg_error *error)
{
    /* The unknowns must be numbered in a table_index, and a saddle-point system's in an int. */
    if (m->slots > MIN(MOST_INDEX / STORED(k), INT_MAX / (STORED(k) + P_ROWS(k)) / 2))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, -1,
                      "%d sub-triangles are too many for degree %d", m->triangles, k);
    form->k = k;
    form->mesh = m;
    form->length = (size_t)m->slots * (size_t)STORED(k);
    EACH_LANE (l)
        form->ones[0].at[l] = form->ones[1].at[l] = 1;
    return build_reference(&form->ref, k, pool);
}

/* Takes the room of the frozen drag. A tensor, or Newton's method, makes it three matrices.
 * Where the coefficients are constant in each triangle, only |u| keeps the matrix from being a
 * multiple of the identity. It only steers, so a small build then keeps just that multiple. */
PRIVATE void reserve_forms(forms *form, const model *m, const given_data *given, bool newton,
                           arena *pool)
{
    form->model = m;
    form->given = given;
    form->components = SDG_WITH_TENSORS && (m->alpha.components == 3 || newton) ? 3 : 1;
    form->lumped = SDG_SMALL && form->components == 1 && !is_pointwise(m);
    form->frozen = pool_keep(pool, (size_t)form->mesh->slots,
                             (size_t)(form->components * frozen_entries(form)) * sizeof(real));
    form->frozen_screen = KEEP(pool, m->screens * EDGE_POINTS(degree_of(form)), real);
}

PRIVATE void use_levels(forms *form, const unsigned char *level)
{
    form->level = level;
}

/* Chooses the equation that K belongs to. */
PRIVATE void use_model(forms *form, const model *m, further_term further, const void *context)
{
    form->model = m;
    form->further = further;
    form->further_context = context;
}

/* D[i][j] = the sum over q of c[q] phi_i phi_j, for j <= i. */
ROUTINE void weighted_mass(int k, const forms *form, const lanes *c, lanes *D)
{
    const int entries = SDG_SMALL ? frozen_entries(form) : PAIRS(MODES(k));
    multiply(D, SET, by_rows(form->ref.products, entries, POINTS(k)), c);
}

/* Where beta |u| u is the only resistance, a frozen |u| of zero would make the matrix singular.
 * Any positive speed will do, since the matrix only steers the iteration. */
static real least_speed(const forms *form, const real *u)
{
    real most = 0;

    if (!form->model->degenerate)
        return 0;
    for (int slot = 0; slot < form->mesh->slots; slot++) {
        const triangle t = triangle_at(form->mesh, slot);
        const real flux = u[u_entry(degree_of(form), slot, FLUX_A(degree_of(form)))];
        most = MAX(most, flux * flux * inverse_or_zero(inner(t.a, t.a)));
    }
    return most > 0 ? 100 * SQRT(ROUNDING * most) : 1;
}

/* Sets c[component][q] to the matrix of N at the velocity at[i][q], times the point's weight:
 *
 *     Picard    (linear part) + F(|u|) I
 *     Newton    the same, plus F'(|u|) u u^T / |u|
 *
 * `most` gathers the largest F. */
static void linearise_law(const forms *form, int batch, const lanes *at, real least, real newton,
                          lanes *c, lanes *most)
{
    const int nq = POINTS(degree_of(form));
    const lanes det = determinants(form->mesh, batch);
    drag_terms N;

    for (int q = 0; q < nq; q++) {
        const lanes *x = &at[q], *y = &at[nq + q];
        lanes speed;

        next_drag_terms(form->model, batch, q, &N);
        EACH_LANE (l) {
            speed.at[l] = SQRT(x->at[l] * x->at[l] + y->at[l] * y->at[l] + least * least);
            const real F = drag_law(N.beta.at[l], speed.at[l]).F;
            c[q].at[l] = form->ref.weight[q] * det.at[l] * (N.xx.at[l] + F);
            most->at[l] = MAX(most->at[l], F);
        }
        if (!has_tensor_drag(form))
            continue;
        EACH_LANE (l) {
            const resistance law = drag_law(N.beta.at[l], speed.at[l]);
            const real w = form->ref.weight[q] * det.at[l];
            const real rank_one = newton * law.slope * inverse_or_zero(speed.at[l]);
            c[q].at[l] += w * rank_one * x->at[l] * x->at[l];
            c[nq + q].at[l] = w * (N.xy.at[l] + rank_one * x->at[l] * y->at[l]);
            c[2 * nq + q].at[l] = w * (N.yy.at[l] + law.F + rank_one * y->at[l] * y->at[l]);
        }
    }
}

/* Freezes N at the velocity u, as small mass matrices: applying them needs no quadrature. */
PRIVATE void freeze_drag(forms *form, const real *u, bool newton)
{
    const int nq = POINTS(degree_of(form)), entries = frozen_entries(form);
    const real least = least_speed(form, u);
    lanes most[PARTS] = {{{0}}};

    EACH_ITEM (batch, form->mesh->batches) {
        lanes *D = form->frozen + (size_t)batch * (size_t)(form->components * entries);
        lanes modes[2 * MAX_MODES], at[2 * MAX_POINTS], c[MAX_COMPONENTS * MAX_POINTS];
        velocity_of(form, batch, u, modes);
        values_at_points(form, modes, at);
        linearise_law(form, batch, at, least, newton ? 1 : 0, c, &most[part]);
        for (int i = 0; i < form->components; i++, D += entries)
            WITH_DEGREE(form->k, weighted_mass, form, c + i * nq, D);
    }
    for (int part = 1; part < PARTS; part++)
        EACH_LANE (l)
            most[0].at[l] = MAX(most[0].at[l], most[part].at[l]);
    form->frozen_at.model = form->model;
    form->frozen_at.revision = form->model->revision;
    form->frozen_at.inertia = form->model->inertia;
    form->frozen_at.forchheimer = form->most_forchheimer = largest_of_lanes(most);
    form->seen_forchheimer = -1;
    if (has_screens(form))
        freeze_screens(form, u, least, newton);
}

/* Takes note of the largest beta |u| that a residual has met. A change of inertia since the freezing
 * misleads the iteration in the same way. */
PRIVATE void note_forchheimer(forms *form, real most)
{
    const model *m = form->model;

    form->seen_forchheimer = most;
    form->most_forchheimer = MAX(most, form->frozen_at.forchheimer) +
                             ABS(m->inertia - form->frozen_at.inertia) * m->rho.least;
}

/* Would the drag, frozen anew, steer hardly any better? That is so in short and equal time steps,
 * where inertia far outweighs beta |u|. Each such answer needs a new residual behind it. */
PRIVATE bool frozen_drag_serves(forms *form)
{
    const model *m = form->model;
    const real now = form->seen_forchheimer, then = form->frozen_at.forchheimer;

    form->seen_forchheimer = -1;
    return form->frozen_at.model == m && form->frozen_at.revision == m->revision &&
           !has_screens(form) && 4 * ABS(now - then) <= now &&
           30 * now < m->inertia * m->rho.least &&
           ABS(m->inertia - form->frozen_at.inertia) <= 1000 * ROUNDING * m->inertia;
}

/* The mean of the frozen drag in each triangle of a batch. */
PRIVATE lanes mean_drag(const forms *form, int batch)
{
    const lanes *xx = frozen_in(form, batch);
    const lanes *yy = xx + (form->components - 1) * frozen_entries(form);
    lanes mean = determinants(form->mesh, batch);

    EACH_LANE (l)
        mean.at[l] = (xx->at[l] + yy->at[l]) / 2 * inverse_or_zero(mean.at[l]);
    if (has_screens(form))
        add_screens_as_drag(form, batch, &mean);
    return mean;
}

/* About the energy of a unit flux through each triangle's primal edge e: (drag + 10 eps / h^2)
 * times height / |e|, with h the smaller of the two. A scale only, for weights and estimates. */
PRIVATE lanes resistances(const forms *form, int batch)
{
    const lanes *spoke = spokes_in(form->mesh, batch), det = determinants(form->mesh, batch);
    const lanes *eps = value_of(&form->model->eps, batch, 0, 0);
    lanes R = mean_drag(form, batch);

    EACH_LANE (l) {
        const real x = spoke[2].at[l] - spoke[0].at[l], y = spoke[3].at[l] - spoke[1].at[l];
        const real aspect = det.at[l] * inverse_or_zero(x * x + y * y);
        const real viscous = 10 * eps->at[l] * inverse_or_zero(det.at[l]);
        R.at[l] = R.at[l] * aspect + viscous * MAX(aspect * aspect, 1);
    }
    return R;
}

/* ---- Along an update ------------------------------------------------------------------------ */

/* g[0] = (N(u + theta delta) - N(u), delta), and g[1] its derivative by theta. */
PRIVATE void drag_along(const forms *form, const real *u, const real *delta, real theta, real g[2])
{
    const int nq = POINTS(degree_of(form));
    lanes value[PARTS] = {{{0}}}, slope[PARTS] = {{{0}}};

    EACH_ITEM (batch, form->mesh->batches) {
        const lanes det = determinants(form->mesh, batch);
        lanes modes[2 * MAX_MODES], at[2 * MAX_POINTS], d[2 * MAX_POINTS];
        drag_terms N;

        velocity_of(form, batch, u, modes);
        values_at_points(form, modes, at);
        velocity_of(form, batch, delta, modes);
        values_at_points(form, modes, d);
        for (int q = 0; q < nq; q++) {
            next_drag_terms(form->model, batch, q, &N);
            EACH_LANE (l) {
                const real x = d[q].at[l], y = d[nq + q].at[l], w = form->ref.weight[q] * det.at[l];
                const real ux = at[q].at[l], uy = at[nq + q].at[l];
                const real vx = ux + theta * x, vy = uy + theta * y, v_d = vx * x + vy * y;
                const real speed = SQRT(vx * vx + vy * vy);
                const resistance before = drag_law(N.beta.at[l], SQRT(ux * ux + uy * uy));
                const resistance after = drag_law(N.beta.at[l], speed);
                const real linear =
                    N.xx.at[l] * x * x + 2 * N.xy.at[l] * x * y + N.yy.at[l] * y * y;
                value[part].at[l] +=
                    w * (theta * linear + (after.F * v_d - before.F * (ux * x + uy * y)));
                slope[part].at[l] += w * (linear + after.F * (x * x + y * y) +
                                          after.slope * v_d * v_d * inverse_or_zero(speed));
            }
        }
    }
    g[0] = g[1] = 0;
    for (int part = 0; part < PARTS; part++) {
        g[0] += sum_of_lanes(&value[part]);
        g[1] += sum_of_lanes(&slope[part]);
    }
    if (has_screens(form))
        screens_along(form, u, delta, theta, g);
}
