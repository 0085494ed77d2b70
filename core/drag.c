/* The terms without derivatives, at quadrature points:
 *
 *     N(u) = (inertia rho + alpha) u + beta |u| u
 *                   (linear)            (F)
 *
 * The residual takes N as it is; the linear solve takes it frozen at the last iterate; the line
 * search follows it along an update. The weight of point q is det * ref.weight[q]. */
#include "internal.h"

KERNEL matrix basis_at_points(int k, const reference *ref)
{
    return by_rows(ref->phi, POINTS(k), MODES(k));
}

KERNEL void to_points(int k, const reference *ref, const lanes *u, lanes *value)
{
    multiply(value, SET, basis_at_points(k, ref), u);
    multiply(value + POINTS(k), SET, basis_at_points(k, ref), u + MODES(k));
}

/* value[i][q] from u[i][j]. */
PRIVATE void values_at_points(const sdg_solver *s, const lanes *u, lanes *value)
{
    WITH_DEGREE(s->k, to_points, &s->ref, u, value);
}

KERNEL void from_points(int k, const sdg_solver *s, int batch, lanes *f, lanes *v)
{
    const int nq = POINTS(k);
    const lanes det = determinants(s, batch);

    for (int q = 0; q < nq; q++)
        EACH_LANE (l) {
            f[q].at[l] *= s->ref.weight[q] * det.at[l];
            f[nq + q].at[l] *= s->ref.weight[q] * det.at[l];
        }
    multiply(v, SET, transposed(basis_at_points(k, &s->ref)), f);
    multiply(v + MODES(k), SET, transposed(basis_at_points(k, &s->ref)), f + nq);
}

/* v[i][j] = (f, phi_j e_i) from f[i][q], which is lost. */
PRIVATE void integrate_points(const sdg_solver *s, int batch, lanes *f, lanes *v)
{
    WITH_DEGREE(s->k, from_points, s, batch, f, v);
}

/* The coefficients of N at one quadrature point of a batch. */
typedef struct {
    lanes xx, xy, yy, beta;
} drag_law;

KERNEL void law_at(const sdg_solver *s, int batch, int q, drag_law *law)
{
    const model *m = &s->model;
    const int tensor = m->alpha.components / 3;
    const real inertia = m->inertia, off_diagonal = (real)tensor;
    const lanes *rho = value_of(&m->rho, batch, 0, q), *beta = value_of(&m->beta, batch, 0, q);
    const lanes *xx = value_of(&m->alpha, batch, 0, q), *xy = value_of(&m->alpha, batch, tensor, q);
    const lanes *yy = value_of(&m->alpha, batch, 2 * tensor, q);

    EACH_LANE (l) {
        law->xx.at[l] = inertia * rho->at[l] + xx->at[l];
        law->xy.at[l] = off_diagonal * xy->at[l];
        law->yy.at[l] = inertia * rho->at[l] + yy->at[l];
        law->beta.at[l] = beta->at[l];
    }
}

/* Sets the functional v to (N(u), v), and adds (N(u), u) to the energy. */
PRIVATE void true_drag(const sdg_solver *s, int batch, const lanes *u, lanes *v, energy *sum)
{
    const int nq = POINTS(s->k);
    const lanes det = determinants(s, batch);
    lanes at[2 * MAX_POINTS], whole = {{0}}, forchheimer = {{0}};

    values_at_points(s, u, at);
    for (int q = 0; q < nq; q++) {
        drag_law law;
        law_at(s, batch, q, &law);
        EACH_LANE (l) {
            const real x = at[q].at[l], y = at[nq + q].at[l], w = s->ref.weight[q] * det.at[l];
            const real F = law.beta.at[l] * SQRT(x * x + y * y);
            const real Nx = (law.xx.at[l] + F) * x + law.xy.at[l] * y;
            const real Ny = (law.yy.at[l] + F) * y + law.xy.at[l] * x;
            at[q].at[l] = Nx, at[nq + q].at[l] = Ny;
            whole.at[l] += w * (Nx * x + Ny * y);
            forchheimer.at[l] += w * F * (x * x + y * y);
        }
    }
    integrate_points(s, batch, at, v);
    sum->drag += sum_of_lanes(&whole);
    sum->forchheimer += sum_of_lanes(&forchheimer);
}

/* ---- Frozen --------------------------------------------------------------------------------- */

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
 *     Newton    (linear) + beta (|u| I + u u^T / |u|) */
static void linearise_law(const sdg_solver *s, int batch, const lanes *at, real least, lanes *c)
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
            c[q].at[l] =
                s->ref.weight[q] * det.at[l] * (law.xx.at[l] + law.beta.at[l] * speed.at[l]);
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
    lanes *D = s->frozen;

    for (int batch = 0; batch < s->mesh.batches; batch++) {
        lanes u[2 * MAX_MODES], at[2 * MAX_POINTS], c[3 * MAX_POINTS];
        velocity_of(s, batch, s->u, u);
        values_at_points(s, u, at);
        linearise_law(s, batch, at, least, c);
        for (int i = 0; i < s->components; i++, D += pairs)
            WITH_DEGREE(s->k, weighted_mass, &s->ref, c + i * nq, D);
    }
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
