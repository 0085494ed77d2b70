/* The terms without derivatives, at quadrature points. Here N is the paper's (2.6) together with
 * the new step's share of the time derivative, which has the same form as Darcy's term:
 *
 *     N(u) = (inertia rho + alpha) u + beta |u| u
 *                   (linear)            (F)
 *
 * The weight of point q is det * ref.weight[q]. */
#include "internal.h"

/* The analyser cannot tell that every size is at least 1, and so sees unset arrays.
 * NOLINTBEGIN(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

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
            at[q].at[l] = Nx;
            at[nq + q].at[l] = Ny;
            whole.at[l] += w * (Nx * x + Ny * y);
            forchheimer.at[l] += w * F * (x * x + y * y);
        }
    }
    integrate_points(s, batch, at, v);
    sum->drag += sum_of_lanes(&whole);
    sum->forchheimer += sum_of_lanes(&forchheimer);
}

/* NOLINTEND(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */
