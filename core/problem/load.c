/* The load: all that is known in the momentum equation, as a functional on (v, vhat). */
#include "problem.h"

static void add_times_rho(const problem_data *data, int batch, const lanes *h, lanes *f)
{
    const int nq = POINTS(data->form->k);

    for (int i = 0; i < 2; i++)
        for (int q = 0; q < nq; q++)
            add_scaled(f + i * nq + q, value_of(&data->form->model->rho, batch, 0, q),
                       h + i * nq + q, 1);
}

/* load = (f + rho h, v) - (p0, v.n) on pressure edges, where h, if not NULL, is the part of the
 * time derivative that earlier steps give. */
PRIVATE sdg_status build_load(const problem_data *data, const real *earlier)
{
    const int k = data->form->k;
    const sampling how = {SDG_ABOUT_FORCE, 2, POINTS(k), true, false};

    clear_vector(data->load, data->form->length);
    for (int batch = 0; batch < data->mesh->batches; batch++) {
        lanes f[2 * MAX_POINTS], h[2 * MAX_POINTS], v[2 * MAX_MODES];
        TRY(sample_batch(data, &data->problem.force, how, batch, f));
        if (earlier) {
            velocity_of(data->form, batch, earlier, v);
            values_at_points(data->form, v, h);
            add_times_rho(data, batch, h, f);
        }
        integrate_points(data->form, batch, f, v);
        add_functional(data->form, batch, v, data->load);
    }
    for (int rim = 0; rim < data->mesh->rims; rim++)
        for (int m = 0; m <= k && kind_of(data->mesh, data->mesh->rim[rim]) == OPEN; m++)
            data->load[u_entry(k, data->mesh->rim[rim], FLUX_E(k) + m)] -=
                given_on(data->form, rim)[m];
    return SDG_OK;
}

/* load = (rho u_0, v) */
PRIVATE sdg_status build_initial_load(const problem_data *data)
{
    const int nq = POINTS(data->form->k);
    const sampling how = {SDG_ABOUT_INITIAL, 2, nq, false, false};

    clear_vector(data->load, data->form->length);
    for (int batch = 0; !is_zero(&data->problem.initial) && batch < data->mesh->batches; batch++) {
        lanes u[2 * MAX_POINTS], f[2 * MAX_POINTS], v[2 * MAX_MODES];
        TRY(sample_batch(data, &data->problem.initial, how, batch, u));
        clear(f, 2 * nq);
        add_times_rho(data, batch, u, f);
        integrate_points(data->form, batch, f, v);
        add_functional(data->form, batch, v, data->load);
    }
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
                    (size_t)data->mesh->rims * 2 * (size_t)EDGE(data->form->k)) &&
           all_zero((const real *)data->given.source,
                    (size_t)data->mesh->slots * (size_t)P_ROWS(data->form->k));
}
