/* The flow's side of a problem in which the scalars drive it. */
#include "transport.h"

static void answer_with_buoyancy(void *context, const sdg_points *at, real *force)
{
    const sdg_transport *tr = *(const sdg_transport **)context;
    tr->problem.buoyancy(tr->problem.context, at, (const real *)tr->at_points, force);
}

/* Makes the flow's load that of the problem, plus (f(c + change), v). change may be NULL. */
PRIVATE sdg_status load_buoyancy(const sdg_transport *tr, const real *change)
{
    const problem_data *data = &tr->flow->data;
    const int nq = POINTS(tr->form->k);
    const sdg_field force = {{0}, answer_with_buoyancy, &tr, 0, 0};
    const sampling how = {SDG_ABOUT_FORCE, 2, nq, true, false};

    copy_vector(data->load, tr->flow_load, tr->form->length);
    for (int batch = 0; batch < data->mesh->batches; batch++) {
        lanes f[2 * MAX_POINTS], v[2 * MAX_MODES];

        for (int i = 0; i < tr->scalars; i++) {
            lanes *c = tr->at_points + i * nq;
            scalar_at_points(tr->form, batch, tr->scalar[i].c, c);
            if (change) {
                scalar_at_points(tr->form, batch, change + (size_t)i * tr->length, f);
                add_scaled(c, tr->form->ones, f, nq);
            }
            for (int l = 1; l < LANES; l++) /* an empty lane repeats the first one's points */
                for (int q = 0; !has_triangle(data->mesh, batch * LANES + l) && q < nq; q++)
                    c[q].at[l] = c[q].at[0];
        }
        TRY(sample_batch(data, &force, how, batch, f));
        integrate_points(tr->form, batch, f, v);
        add_functional(tr->form, batch, v, data->load);
    }
    return SDG_OK;
}

/* Pseudo-time slows the flow too if it has convection. Any other follows the scalars safely. */
static real flow_damping(const sdg_transport *tr)
{
    return has_convection(tr->flow) ? tr->damping : 0;
}

/* Makes u conserve mass, and brings the flow's preconditioner up to date with it. */
PRIVATE sdg_status linearise_flow(sdg_transport *tr, bool afresh)
{
    sdg_solver *flow = tr->flow;
    const real inertia = flow->data.model.inertia;

    if (flow->now.conserves) { /* as after a small update, which calls for Newton's matrix */
        flow->now.moved = flow->form.model->nonlinear;
        flow->now.steps = 1;
        flow->now.error = 0;
    }
    if (afresh && flow->form.model->nonlinear)
        expire(&flow->M);
    set_inertia(&flow->data, inertia + flow_damping(tr));

    const sdg_status status = freeze(flow);
    set_inertia(&flow->data, inertia);
    return status;
}

/* z = Z M^-1 Z^T z, a velocity that conserves mass. It uses the solver's scratch. */
static void precondition_flow(const sdg_solver *flow, real *z)
{
    real *y = krylov_solution(flow), *b = y + flow->n;

    stream_Zt(&flow->stream, z, b);
    apply_preconditioner(&flow->M, b, y);
    stream_Z(&flow->stream, y, z);
}

/* z = the change of u that its residual calls for, as far as M knows it. The residual has the term
 * -(damping rho lag, v), unless lag is NULL. */
PRIVATE void flow_correction(const sdg_transport *tr, const real *lag, real *z)
{
    const forms *form = tr->form;
    const int nq = POINTS(form->k);

    residual(form, tr->flow->data.load, tr->flow->u, z);
    for (int batch = 0; lag && flow_damping(tr) > 0 && batch < form->mesh->batches; batch++) {
        lanes v[2 * MAX_MODES], f[2 * MAX_POINTS];

        velocity_of(form, batch, lag, v);
        values_at_points(form, v, f);
        for (int i = 0; i < 2 * nq; i++) {
            const lanes *rho = value_of(&form->model->rho, batch, 0, i % nq);
            EACH_LANE (l)
                f[i].at[l] *= -tr->damping * rho->at[l];
        }
        integrate_points(form, batch, f, v);
        add_functional(form, batch, v, z);
    }
    precondition_flow(tr->flow, z);
}

/* A force that is all gradient, as in a fluid at rest, drives only rounding errors, and no error
 * relative to those can be met. So find the flow that the last places of the load and of the scalars
 * drive. The load is left as it is for the scalars. spare has the length tr->n. */
PRIVATE sdg_status measure_least_flow(sdg_transport *tr, real *spare)
{
    const size_t scalars = (size_t)tr->scalars * tr->length;
    const real *load = tr->flow->data.load, part = SQRT(ROUNDING), margin = 30;
    real *r = spare + scalars;
    uint32_t seed = 1;

    clear_vector(spare, scalars);
    axpy(scalars, part, tr->scalar[0].c, spare);
    TRY(load_buoyancy(tr, spare));
    copy_vector(r, load, tr->form->length);
    TRY(load_buoyancy(tr, NULL));
    for (size_t i = 0; i < tr->form->length; i++)
        r[i] = ROUNDING * random_real(&seed) * (ABS(load[i]) + ABS(r[i] - load[i]) / part);
    precondition_flow(tr->flow, r);
    tr->least_flow = margin * norm_of(r, tr->form->length) / MIN(tr->flow->options.tolerance, part);
    return SDG_OK;
}
