/* The load: all that is known in the momentum equation, as a functional on (v, vhat).
 * The functions here add one batch's share to it. */
#include "problem.h"

/* v = (rho f, phi_j e_i) from f[i][q], which is lost. */
static void integrate_with_rho(const forms *form, int batch, lanes *f, lanes *v)
{
    const int nq = POINTS(degree_of(form));

    for (int i = 0; i < 2 * nq; i++) {
        const lanes *rho = value_of(&form->model->rho, batch, 0, i % nq);
        EACH_LANE (l)
            f[i].at[l] *= rho->at[l];
    }
    integrate_points(form, batch, f, v);
}

/* v = (rho h, phi_j e_i) for a vector h. The phi_j are orthonormal, so a rho that is constant in
 * each triangle needs no quadrature. */
static void momentum_of(const forms *form, int batch, const real *h, lanes *v)
{
    const lanes det = determinants(form->mesh, batch),
                *rho = value_of(&form->model->rho, batch, 0, 0);
    lanes at[2 * MAX_POINTS];

    velocity_of(form, batch, h, v);
    if (form->model->rho.points > 1) {
        values_at_points(form, v, at);
        integrate_with_rho(form, batch, at, v);
        return;
    }
    for (int i = 0; i < 2 * MODES(degree_of(form)); i++)
        EACH_LANE (l)
            v[i].at[l] *= rho->at[l] * det.at[l];
}

/* (f + rho h, v) - (p0, v.n) on pressure edges, where h, if not NULL, is the part of the time
 * derivative that earlier steps give. */
PRIVATE sdg_status add_load(const problem_data *data, int batch, const real *earlier)
{
    const kite_mesh *mesh = data->mesh;
    const int k = degree_of(data->form);
    const sampling how = {SDG_ABOUT_FORCE, 2, POINTS(k), true, false};
    lanes f[2 * MAX_POINTS], v[2 * MAX_MODES], force[2 * MAX_MODES];

    if (earlier)
        momentum_of(data->form, batch, earlier, v);
    else
        clear(v, 2 * MODES(k));
    if (!is_zero(&data->problem.force)) {
        TRY(sample_batch(data, &data->problem.force, how, batch, f));
        integrate_points(data->form, batch, f, force);
        add_scaled(v, data->form->ones, force, 2 * MODES(k));
    }
    add_functional(data->form, batch, v, data->load);
    for (int rim = mesh->first_rim[batch]; rim < mesh->first_rim[batch + 1]; rim++)
        for (int m = 0; m <= k && kind_of(mesh, mesh->rim[rim]) == OPEN; m++)
            data->load[u_entry(k, mesh->rim[rim], FLUX_E(k) + m)] -= given_on(data->form, rim)[m];
    return SDG_OK;
}

/* (rho u_0, v) */
PRIVATE sdg_status add_initial_load(const problem_data *data, int batch)
{
    const int nq = POINTS(degree_of(data->form));
    const sampling how = {SDG_ABOUT_INITIAL, 2, nq, false, false};
    lanes u[2 * MAX_POINTS], v[2 * MAX_MODES];

    if (is_zero(&data->problem.initial))
        return SDG_OK;
    TRY(sample_batch(data, &data->problem.initial, how, batch, u));
    integrate_with_rho(data->form, batch, u, v);
    add_functional(data->form, batch, v, data->load);
    return SDG_OK;
}

static bool all_zero(const real *x, size_t n)
{
    while (n > 0 && x[n - 1] == 0)
        n--;
    return n == 0;
}

/* Is there nothing to move the fluid? */
PRIVATE bool is_undriven(const problem_data *data)
{
    return all_zero(data->load, data->form->length) &&
           all_zero(data->given.boundary,
                    (size_t)data->mesh->rims * 2 * (size_t)EDGE(degree_of(data->form))) &&
           (!data->given.has_source ||
            all_zero((const real *)data->given.source,
                     (size_t)data->mesh->slots * (size_t)P_ROWS(degree_of(data->form))));
}
