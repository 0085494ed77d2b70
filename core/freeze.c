/* The drag of core/drag.c as Picard's loop needs it: frozen at the last iterate for the linear
 * solve, and along an update for the line search. */
#include "internal.h"

/* D[i][j] = the sum over q of c[q] phi_i phi_j, for j <= i. */
KERNEL void weighted_mass(int k, const reference *ref, const lanes *c, lanes *D)
{
    multiply(D, SET, by_rows(ref->products, PAIRS(MODES(k)), POINTS(k)), c);
}

/* Where beta |u| u is the only resistance, a frozen |u| of zero would make the matrix singular.
 * Any positive speed will do, since the matrix only steers the iteration. */
static real least_speed(const sdg_solver *s)
{
    real most = 0;

    if (!s->model.degenerate)
        return 0;
    for (int slot = 0; slot < s->mesh.slots; slot++) {
        const triangle t = triangle_at(s, slot);
        const real flux = s->u[u_entry(s->k, slot, FLUX_A(s->k))];
        most = MAX(most, flux * flux * inverse_or_zero(inner(t.a, t.a)));
    }
    return most > 0 ? 100 * SQRT(ROUNDING * most) : 1;
}

/* The matrix of N at the velocity at[i][q], times the weight of each point:
 *     Picard    (linear) + beta |u| I
 *     Newton    (linear) + beta (|u| I + u u^T / |u|)
 * `most` gathers the largest beta |u|. */
static void linearise_law(const sdg_solver *s, int batch, const lanes *at, real least, lanes *c,
                          lanes *most)
{
    const int nq = POINTS(s->k);
    const lanes det = determinants(s, batch);

    for (int q = 0; q < nq; q++) {
        const lanes *x = &at[q], *y = &at[nq + q];
        drag_law law;
        lanes speed;

        law_at(s, batch, q, &law);
        EACH_LANE (l) {
            speed.at[l] = SQRT(x->at[l] * x->at[l] + y->at[l] * y->at[l] + least * least);
            const real F = law.beta.at[l] * speed.at[l];
            c[q].at[l] = s->ref.weight[q] * det.at[l] * (law.xx.at[l] + F);
            most->at[l] = MAX(most->at[l], F);
        }
        if (s->components == 1)
            continue;

        const real newton = s->options.nonlinear == SDG_NEWTON ? 1 : 0;
        EACH_LANE (l) {
            const real w = s->ref.weight[q] * det.at[l], F = law.beta.at[l] * speed.at[l];
            const real rank_one = newton * law.beta.at[l] * inverse_or_zero(speed.at[l]);
            c[q].at[l] += w * rank_one * x->at[l] * x->at[l];
            c[nq + q].at[l] = w * (law.xy.at[l] + rank_one * x->at[l] * y->at[l]);
            c[2 * nq + q].at[l] = w * (law.yy.at[l] + F + rank_one * y->at[l] * y->at[l]);
        }
    }
}

/* Freezes N at the present u, as small mass matrices: applying them needs no quadrature. */
PRIVATE void freeze_drag(sdg_solver *s)
{
    const int nq = POINTS(s->k), pairs = PAIRS(MODES(s->k));
    const real least = least_speed(s);
    lanes *D = s->frozen, most = {{0}};

    for (int batch = 0; batch < s->mesh.batches; batch++) {
        lanes u[2 * MAX_MODES], at[2 * MAX_POINTS], c[3 * MAX_POINTS];
        velocity_of(s, batch, s->u, u);
        values_at_points(s, u, at);
        linearise_law(s, batch, at, least, c, &most);
        for (int i = 0; i < s->components; i++, D += pairs)
            WITH_DEGREE(s->k, weighted_mass, &s->ref, c + i * nq, D);
    }
    s->most_forchheimer = largest_of_lanes(&most);
}

/* The mean of the frozen drag in each triangle of a batch. */
PRIVATE lanes mean_drag(const sdg_solver *s, int batch)
{
    const int pairs = PAIRS(MODES(s->k));
    const lanes *xx = frozen_in(s, batch);
    const lanes *yy = xx + (s->components - 1) * pairs;
    lanes mean = determinants(s, batch);

    EACH_LANE (l)
        mean.at[l] = (xx->at[l] + yy->at[l]) / 2 * inverse_or_zero(mean.at[l]);
    return mean;
}

/* About the energy of a unit flux through each triangle's primal edge e: (drag + 10 eps / h^2)
 * times height / |e|, with h the smaller of the two. A scale only, for weights and estimates. */
PRIVATE lanes resistances(const sdg_solver *s, int batch)
{
    const lanes *spoke = spokes_in(s, batch), det = determinants(s, batch);
    const lanes *eps = value_of(&s->model.eps, batch, 0, 0);
    lanes R = mean_drag(s, batch);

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
PRIVATE void drag_along(const sdg_solver *s, const real *delta, real theta, real g[2])
{
    const int nq = POINTS(s->k);
    lanes value = {{0}}, slope = {{0}};

    for (int batch = 0; batch < s->mesh.batches; batch++) {
        const lanes det = determinants(s, batch);
        lanes modes[2 * MAX_MODES], u[2 * MAX_POINTS], d[2 * MAX_POINTS];

        velocity_of(s, batch, s->u, modes);
        values_at_points(s, modes, u);
        velocity_of(s, batch, delta, modes);
        values_at_points(s, modes, d);
        for (int q = 0; q < nq; q++) {
            drag_law law;
            law_at(s, batch, q, &law);
            EACH_LANE (l) {
                const real x = d[q].at[l], y = d[nq + q].at[l], w = s->ref.weight[q] * det.at[l];
                const real ux = u[q].at[l], uy = u[nq + q].at[l];
                const real vx = ux + theta * x, vy = uy + theta * y, v_d = vx * x + vy * y;
                const real before = SQRT(ux * ux + uy * uy), after = SQRT(vx * vx + vy * vy);
                const real linear =
                    law.xx.at[l] * x * x + 2 * law.xy.at[l] * x * y + law.yy.at[l] * y * y;
                const real F = after * v_d - before * (ux * x + uy * y);
                const real dF = after * (x * x + y * y) + v_d * v_d * inverse_or_zero(after);
                value.at[l] += w * (theta * linear + law.beta.at[l] * F);
                slope.at[l] += w * (linear + law.beta.at[l] * dF);
            }
        }
    }
    g[0] = sum_of_lanes(&value);
    g[1] = sum_of_lanes(&slope);
}
