/* The coefficients: their room in the pool, and their values at one time. */
#include "problem.h"

enum { COEFFICIENTS = SDG_WITH_CONVECTION ? 5 : 4 };

static sdg_subject coefficient_subject(int i)
{
    return i < 4 ? (sdg_subject)(SDG_ABOUT_EPSILON + i) : SDG_ABOUT_CONVECTION;
}

static const sdg_field *coefficient_field(const sdg_problem *p, int i)
{
    return i == 0   ? &p->epsilon
           : i == 1 ? &p->rho
           : i == 2 ? &p->alpha
           : i == 3 ? &p->beta
                    : &p->convection;
}

static coefficient *coefficient_in(model *m, int i)
{
    return i == 0   ? &m->eps
           : i == 1 ? &m->rho
           : i == 2 ? &m->alpha
           : i == 3 ? &m->beta
                    : &m->convection;
}

/* How a field's values are laid out; `room` is the number of lanes that this takes. */
static coefficient layout_for(const problem_data *data, const sdg_problem *problem, int i)
{
    const sdg_field *field = coefficient_field(problem, i);
    const bool pointwise = field->function && !field->cellwise && field != &problem->epsilon;
    coefficient c = {NULL, 1, 1, 0, 0, 0, false};

    c.components = SDG_WITH_TENSORS && field == &problem->alpha && problem->tensor ? 3 : 1;
    c.points = pointwise ? POINTS(degree_of(data->form)) : 1;
    c.stride = field->function ? (size_t)(c.components * c.points) : 0;
    c.room = field->function ? c.stride * (size_t)data->mesh->batches : (size_t)c.components;
    return c;
}

PRIVATE sdg_status plan_problem(problem_data *data, const sdg_problem *problem, const forms *form,
                                arena *pool, sdg_error *error)
{
    data->problem = *problem;
    data->mesh = form->mesh;
    data->form = form;
    data->t = problem->start_time;
    return SDG_WITH_INTERFACES && problem->screens > 0 ? plan_screens(data, pool, error) : SDG_OK;
}

/* Takes the room of all that is sampled. It must be zeroed before it is used. */
PRIVATE void reserve_problem(problem_data *data, arena *pool)
{
    const kite_mesh *m = data->mesh;
    const int k = degree_of(data->form);

    for (int i = 0; i < COEFFICIENTS; i++) {
        coefficient *c = coefficient_in(&data->model, i);
        *c = layout_for(data, &data->problem, i);
        c->value = KEEP(pool, c->room, lanes);
    }
    if (SDG_WITH_INTERFACES && (data->problem.epsilon.function || data->problem.alpha.function))
        data->model.friction = KEEP(pool, m->batches, lanes);
    data->given.boundary = KEEP(pool, m->rims * 2 * EDGE(k), real);
    data->given.source = KEEP(pool, (SDG_WITH_SOURCES ? m->batches : 1) * P_ROWS(k), lanes);
    data->load = KEEP(pool, data->form->length, real);
    data->piece = KEEP(pool, m->pieces, piece_data);
}

/* Can another problem take the place of the present one? */
PRIVATE sdg_status check_room(problem_data *data, const sdg_problem *problem, sdg_error *error)
{
    for (int i = 0; i < COEFFICIENTS; i++)
        if (layout_for(data, problem, i).room > coefficient_in(&data->model, i)->room)
            return report(error, SDG_BAD_INPUT, coefficient_subject(i), -1,
                          "a coefficient varies more than it did at sdg_create, and has no room");
    return SDG_WITH_INTERFACES ? check_screens(data, problem, error) : SDG_OK;
}

PRIVATE void replace_problem(problem_data *data, const sdg_problem *problem, bool unit_force)
{
    data->problem = *problem;
    data->unit_force = unit_force;
    data->sampled = false;
}

/* ---- Sampling ------------------------------------------------------------------------------- */

static sdg_status sample_coefficient(problem_data *data, int i, bool *changed)
{
    const sdg_field *field = coefficient_field(&data->problem, i);
    const coefficient layout = layout_for(data, &data->problem, i);
    coefficient *c = coefficient_in(&data->model, i);
    /* The sets of points keep their numbers only in the layout that the solver began with. */
    const sampling how = {coefficient_subject(i), layout.components, layout.points,
                          layout.room == c->room, false};

    *changed = c->stride != layout.stride;
    if (is_current(data, field))
        return SDG_OK;
    c->points = layout.points;
    c->stride = layout.stride;
    c->present = false;
    for (int batch = 0; batch < (field->function ? data->mesh->batches : 1); batch++) {
        lanes value[3 * MAX_POINTS], *kept = c->value + (size_t)batch * c->stride;

        TRY(sample_batch(data, field, how, batch, value));
        for (int j = 0; j < how.components * how.points; j++)
            for (int l = 0; l < LANES; l++) {
                *changed = *changed || kept[j].at[l] != value[j].at[l];
                c->least = batch + j + l == 0 ? value[j].at[l] : MIN(c->least, value[j].at[l]);
                c->present = c->present || value[j].at[l] > 0;
                kept[j].at[l] = value[j].at[l];
            }
    }
    return SDG_OK;
}

static sdg_status sample_model(problem_data *data)
{
    model *m = &data->model;
    bool any_changed = false;

    for (int i = 0; i < COEFFICIENTS; i++) {
        const coefficient *c = coefficient_in(m, i);
        bool changed = false;

        TRY(sample_coefficient(data, i, &changed));
        m->edition += changed && (c == &m->eps || c == &m->convection || c->components == 3);
        any_changed = any_changed || changed;
    }
    m->revision += any_changed;
    data->checked = data->checked && !any_changed;
    m->nonlinear = m->beta.present || m->convection.present;
    if (SDG_WITH_INTERFACES && m->screens > 0)
        TRY(sample_screens(data));
    if (SDG_WITH_INTERFACES && m->friction &&
        (any_changed || !is_current(data, &data->problem.beavers_joseph)))
        TRY(sample_friction(data));
    m->nonlinear = m->nonlinear || m->lagging;
    return SDG_OK;
}

/* Samples the coefficients, the sources and the boundary values at time t. */
PRIVATE sdg_status sample_data(problem_data *data, real t, sdg_error *error)
{
    data->t = t;
    data->error = error;
    data->complete = false;

    const sdg_status status = sample_model(data);
    data->sampled = status == SDG_OK;
    if (status != SDG_OK) { /* some values may be new and some old */
        data->model.edition++;
        data->model.revision++;
        data->checked = false;
        return status;
    }
    for (int p = 0; p < data->mesh->pieces; p++) {
        /* Data that pass through zero leave rounding errors of the size that they had before. */
        const piece_data empty = {0, 0, data->piece[p].scale * SQRT(ROUNDING), 0, 0, 0};
        data->piece[p] = empty;
    }
    if (SDG_WITH_SOURCES)
        TRY(sample_sources(data));
    TRY(sample_boundary(data));
    TRY(balance_mass(data));
    data->complete = true;
    return SDG_OK;
}

PRIVATE void set_inertia(problem_data *data, real inertia)
{
    data->checked = data->checked && (inertia > 0) == (data->model.inertia > 0);
    data->model.inertia = inertia;
}

/* The model whose only term is (rho u, v). If rho is 0 anywhere, 1 takes its place everywhere. */
PRIVATE const model *mass_model(problem_data *data)
{
    const coefficient zero = {&data->zero, 1, 1, 0, 0, 0, false};
    const coefficient one = {&data->one, 1, 1, 0, 0, 1, true};
    model *mass = &data->mass;

    EACH_LANE (l)
        data->one.at[l] = 1;
    mass->eps = mass->alpha = mass->beta = mass->convection = zero;
    mass->rho = data->model.rho.least > 0 ? data->model.rho : one;
    mass->inertia = 1;
    mass->edition++;
    return mass;
}
