/* Friction where clear fluid meets a porous medium. This is not in the paper.
 *
 * Inside the medium, the flow along the interface dies out within a Brinkman layer of thickness
 * sqrt(eps / alpha). That layer resists slip with the friction gamma = sqrt(eps alpha). A cell that
 * is thicker than the layer offers far less, and the fluid would slide over it. So K gains the term
 *
 *     gamma (u - lambda, v - mu)     on the primal edge,
 *
 * where u is the porous side's own velocity, and lambda and mu are the traces that the two sides
 * share. The term vanishes on a smooth solution. core/problem/interfaces.c chooses gamma, and the
 * side that has it.
 *
 * With eps = 0 in the medium this is the condition of Beavers and Joseph, and v is left out: Darcy's
 * law has no stress to take the force, which goes to the solid. That is not symmetric. So there u
 * counts as data, which the residual sees and the linear operator does not. */
#include "forms.h"

/* The analyser cannot tell that every size is at least 1, and so sees unset arrays.
 * NOLINTBEGIN(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

/* Removes from a vector its part along nu, where nu is not zero. */
static void drop_normal(const lanes nu[2], lanes *x, lanes *y)
{
    EACH_LANE (l) {
        const real nx = nu[0].at[l], ny = nu[1].at[l];
        const real part = (x->at[l] * nx + y->at[l] * ny) * inverse_or_zero(nx * nx + ny * ny);
        x->at[l] -= part * nx;
        y->at[l] -= part * ny;
    }
}

/* NOLINTEND(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

/* Zeroes the moments[i][m] of the triangles that have eps = 0. */
static void keep_viscous(const forms *form, int batch, lanes *moments)
{
    const lanes *eps = value_of(&form->model->eps, batch, 0, 0);

    for (int i = 0; i < 2 * EDGE(form->k); i++)
        EACH_LANE (l)
            moments[i].at[l] = eps->at[l] > 0 ? moments[i].at[l] : 0;
}

/* lambda arrives as the trace that makes the traction continuous. A force on the edge moves it by
 * the kite's compliance r, so with g = gamma |e| each mode balances at
 *
 *     force = g (u - lambda) / (1 + g r),     lambda += r force.
 *
 * Adds that to force[i][m]. Where lambda.n is u.n by definition, only the tangential part acts. */
PRIVATE void resist_slip(const forms *form, int batch, const lanes *compliance, const lanes *u,
                         bool data, lanes *lambda, lanes *force)
{
    const int k = form->k;
    const lanes *g = form->model->friction + batch;
    lanes slip[2 * MAX_EDGE], nu[2], kite_compliance;

    clear(slip, 2 * EDGE(k));
    for (int i = 0; u && i < 2; i++)
        trace_on_edge(k, &form->ref, u + i * MODES(k), slip + i * EDGE(k));
    if (!data)
        keep_viscous(form, batch, slip);
    axpy(2 * (size_t)EDGE(k) * LANES, -1, (const real *)lambda, (real *)slip);
    own_normals(form, batch, nu);
    for (int m = 0; m <= k; m++)
        drop_normal(nu, slip + m, slip + EDGE(k) + m);
    EACH_KITE (l)
        kite_compliance.at[l] = kite_compliance.at[KITES + l] = compliance->at[l];
    for (int i = 0; i < 2 * EDGE(k); i++) {
        const real by_mode = form->ref.edge_inverse[i % EDGE(k)], sign = parity(i % EDGE(k));
        lanes move;

        EACH_LANE (l) {
            const real r = by_mode * kite_compliance.at[l];
            const real pull = g->at[l] / (1 + g->at[l] * r) * slip[i].at[l];
            force[i].at[l] += pull;
            move.at[l] = r * pull;
        }
        EACH_KITE (l) {
            lambda[i].at[l] += move.at[l] + sign * move.at[KITES + l];
            lambda[i].at[KITES + l] += move.at[KITES + l] + sign * move.at[l];
        }
    }
}

/* Adds force^2 / g to the energy, and the force on the porous side to the functional v. */
PRIVATE void add_friction(const forms *form, int batch, lanes *force, lanes *v, energy *sum)
{
    const int k = form->k;
    const lanes *g = form->model->friction + batch;
    lanes work = {{0}};

    for (int i = 0; sum && i < 2 * EDGE(k); i++)
        EACH_LANE (l)
            work.at[l] += force[i].at[l] * inverse_or_zero(g->at[l]) * force[i].at[l];
    if (sum)
        sum->viscous += sum_of_lanes(&work);
    keep_viscous(form, batch, force);
    for (int i = 0; i < 2; i++)
        add_from_edge(k, &form->ref, force + i * EDGE(k), v + i * MODES(k));
}
