/* The terms without derivatives, which are integrated by quadrature. forms.h has the drag law N.
 * The weight of point q is det * ref.weight[q]. */
#include "forms.h"

/* The analyser cannot tell that every size is at least 1, and so sees unset arrays.
 * NOLINTBEGIN(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

PRIMITIVE matrix basis_at_points(int k, const reference *ref)
{
    return by_rows(ref->phi, POINTS(k), MODES(k));
}

KERNEL void to_points(int k, const reference *ref, const lanes *u, lanes *value)
{
    for (int i = 0; i < 2; i++)
        multiply(value + i * POINTS(k), SET, basis_at_points(k, ref), u + i * MODES(k));
}

/* value[i][q] from u[i][j]. */
PRIVATE void values_at_points(const forms *form, const lanes *u, lanes *value)
{
    WITH_DEGREE(form->k, to_points, &form->ref, u, value);
}

ROUTINE void from_points(int k, const forms *form, int batch, lanes *f, lanes *v)
{
    const int nq = POINTS(k);
    const lanes det = determinants(form->mesh, batch);

    for (int q = 0; q < nq; q++)
        EACH_LANE (l) {
            f[q].at[l] *= form->ref.weight[q] * det.at[l];
            f[nq + q].at[l] *= form->ref.weight[q] * det.at[l];
        }
    for (int i = 0; i < 2; i++)
        multiply(v + i * MODES(k), SET, transposed(basis_at_points(k, &form->ref)), f + i * nq);
}

/* v[i][j] = (f, phi_j e_i) from f[i][q], which is lost. */
PRIVATE void integrate_points(const forms *form, int batch, lanes *f, lanes *v)
{
    WITH_DEGREE(form->k, from_points, form, batch, f, v);
}

/* Sets the functional v to (N(u), v), and adds (N(u), u) to the energy. */
PRIVATE void true_drag(const forms *form, int batch, const lanes *u, lanes *v, energy *sum)
{
    const int nq = POINTS(degree_of(form));
    const lanes det = determinants(form->mesh, batch);
    lanes at[2 * MAX_POINTS], whole = {{0}}, forchheimer = {{0}}, most = {{0}};
    drag_terms N;

    values_at_points(form, u, at);
    for (int q = 0; q < nq; q++) {
        next_drag_terms(form->model, batch, q, &N);
        EACH_LANE (l) {
            const real x = at[q].at[l], y = at[nq + q].at[l], w = form->ref.weight[q] * det.at[l];
            const real F = drag_law(N.beta.at[l], SQRT(x * x + y * y)).F;
            const real Nx = (N.xx.at[l] + F) * x + N.xy.at[l] * y;
            const real Ny = (N.yy.at[l] + F) * y + N.xy.at[l] * x;
            at[q].at[l] = Nx;
            at[nq + q].at[l] = Ny;
            whole.at[l] += w * (Nx * x + Ny * y);
            forchheimer.at[l] += w * F * (x * x + y * y);
            most.at[l] = MAX(most.at[l], F);
        }
    }
    integrate_points(form, batch, at, v);
    sum->drag += sum_of_lanes(&whole);
    sum->forchheimer += sum_of_lanes(&forchheimer);
    sum->most_forchheimer = MAX(sum->most_forchheimer, largest_of_lanes(&most));
}

/* NOLINTEND(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */
