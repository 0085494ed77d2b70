/* The problem's data at one time: coefficients, sources and the load. */
#include "internal.h"

/* ---- Coefficients --------------------------------------------------------------------------- */

static const sdg_field *coefficient_field(const sdg_problem *problem, sdg_subject subject)
{
    return subject == SDG_ABOUT_EPSILON ? &problem->epsilon
           : subject == SDG_ABOUT_RHO   ? &problem->rho
           : subject == SDG_ABOUT_ALPHA ? &problem->alpha
                                        : &problem->beta;
}

/* How a field's values are laid out; `room` is the number of lanes that takes. */
PRIVATE coefficient layout_for(const sdg_solver *s, const sdg_problem *problem, sdg_subject subject)
{
    const sdg_field *field = coefficient_field(problem, subject);
    const bool pointwise = field->function && !field->cellwise && subject != SDG_ABOUT_EPSILON;
    coefficient c = {NULL, 1, 1, 0, 0, 0, false};

    c.components = subject == SDG_ABOUT_ALPHA && problem->tensor ? 3 : 1;
    c.points = pointwise ? POINTS(s->k) : 1;
    c.stride = field->function ? (size_t)(c.components * c.points) : 0;
    c.room = field->function ? c.stride * (size_t)s->mesh.batches : (size_t)c.components;
    return c;
}

PRIVATE coefficient *coefficient_of(model *m, sdg_subject subject)
{
    return subject == SDG_ABOUT_EPSILON ? &m->eps
           : subject == SDG_ABOUT_RHO   ? &m->rho
           : subject == SDG_ABOUT_ALPHA ? &m->alpha
                                        : &m->beta;
}

static sdg_status sample_coefficient(sdg_solver *s, sdg_subject subject)
{
    const sdg_field *field = coefficient_field(&s->problem, subject);
    const coefficient layout = layout_for(s, &s->problem, subject);
    const int count = layout.components * layout.points;
    coefficient *c = coefficient_of(&s->model, subject);
    bool changed = c->stride != layout.stride;

    if (s->sampled && (!field->function || field->steady))
        return SDG_OK;
    c->points = layout.points;
    c->stride = layout.stride;
    c->present = false;
    for (int batch = 0; batch < (field->function ? s->mesh.batches : 1); batch++) {
        lanes value[3 * MAX_POINTS], *kept = c->value + (size_t)batch * c->stride;

        TRY(sample_batch(s, field, subject, c->components, c->points, batch, value));
        for (int i = 0; i < count; i++)
            for (int l = 0; l < LANES; l++) {
                changed = changed || kept[i].at[l] != value[i].at[l];
                c->least = batch + i + l == 0 ? value[i].at[l] : MIN(c->least, value[i].at[l]);
                c->present = c->present || value[i].at[l] > 0;
                kept[i].at[l] = value[i].at[l];
            }
    }
    /* The preconditioner follows the size of the drag by itself, but not these. */
    if (changed && (subject == SDG_ABOUT_EPSILON || c->components == 3))
        s->M.valid = false;
    s->checked = s->checked && !changed;
    return SDG_OK;
}

/* ---- Sources and the load ------------------------------------------------------------------- */

/* (s, q) for each row of p. The rows of the primal edge see only the source's part of degree k,
 * which so appears as a jump in u.n; the flux through the edge is u.n plus this share. For k = 0
 * the flux has an unknown of its own, and the mean's row takes it all. */
static sdg_status sample_source(const sdg_solver *s, int batch)
{
    const int k = s->k, np = MODES(k), nq = POINTS(k);
    const lanes det = determinants(s, batch);
    lanes value[MAX_POINTS], moment[MAX_MODES], tail[2];

    TRY(sample_batch(s, &s->problem.source, SDG_ABOUT_SOURCE, 1, nq, batch, value));
    for (int q = 0; q < nq; q++)
        EACH_LANE (l)
            value[q].at[l] *= s->ref.weight[q] * det.at[l];
    multiply(moment, SET, transposed(by_rows(s->ref.phi, nq, np)), value);
    multiply(source_in(s, batch) + (k == 0), SET, transposed(by_rows(s->ref.pressure, np, np)),
             moment);
    multiply(tail, SET, by_rows(s->ref.tail, 2, nq), value);
    for (int l = 0; l < LANES; l++) {
        mass_balance *balance = &s->mesh.piece[piece_at(s, batch * LANES + l)].balance;
        balance->doubt += ABS(tail[0].at[l]) + ABS(tail[1].at[l]);
        for (int q = 0; q < nq; q++)
            balance->scale += ABS(value[q].at[l]);
    }
    return SDG_OK;
}

/* Coefficients, sources and boundary values at the time s->t. */
PRIVATE sdg_status sample_data(sdg_solver *s)
{
    sdg_status status = SDG_OK;

    for (int subject = SDG_ABOUT_EPSILON; subject <= SDG_ABOUT_BETA && status == SDG_OK; subject++)
        status = sample_coefficient(s, (sdg_subject)subject);
    s->sampled = status == SDG_OK;
    if (status != SDG_OK) {
        s->M.valid = s->checked = false;
        return status;
    }
    for (int p = 0; p < s->mesh.pieces; p++) { /* the last scale's rounding is still about */
        mass_balance *balance = &s->mesh.piece[p].balance;
        const mass_balance empty = {0, 0, balance->scale * SQRT(ROUNDING), 0};
        *balance = empty;
    }
    if (s->has_source)
        clear_vector((real *)s->source, (size_t)s->mesh.slots * (size_t)P_ROWS(s->k));
    s->has_source = !is_zero(&s->problem.source);
    for (int batch = 0; s->has_source && batch < s->mesh.batches; batch++)
        TRY(sample_source(s, batch));
    TRY(sample_boundary(s));
    return balance_mass(s);
}

static void add_times_rho(const sdg_solver *s, int batch, const lanes *h, lanes *f)
{
    const int nq = POINTS(s->k);

    for (int i = 0; i < 2; i++)
        for (int q = 0; q < nq; q++)
            add_scaled(f + i * nq + q, value_of(&s->model.rho, batch, 0, q), h + i * nq + q, 1);
}

/* load = (f + rho h, v) - (p0, v.n) on pressure edges, where h, if not NULL, is the part of the
 * time derivative that earlier steps give. */
PRIVATE sdg_status build_load(sdg_solver *s, const real *history)
{
    const int k = s->k;

    clear_vector(s->load, s->length);
    for (int batch = 0; batch < s->mesh.batches; batch++) {
        lanes f[2 * MAX_POINTS], h[2 * MAX_POINTS], v[2 * MAX_MODES];
        TRY(sample_batch(s, &s->problem.force, SDG_ABOUT_FORCE, 2, POINTS(k), batch, f));
        if (history) {
            velocity_of(s, batch, history, v);
            values_at_points(s, v, h);
            add_times_rho(s, batch, h, f);
        }
        integrate_points(s, batch, f, v);
        add_functional(s, batch, v, s->load);
    }
    for (int rim = 0; rim < s->mesh.rims; rim++)
        for (int m = 0; m <= k && kind_of(s, s->mesh.rim[rim]) == OPEN; m++)
            s->load[u_entry(k, s->mesh.rim[rim], FLUX_E(k) + m)] -= rim_data_of(s, rim)[m];
    return SDG_OK;
}

/* load = (rho u_0, v) */
PRIVATE sdg_status build_initial_load(sdg_solver *s)
{
    const int nq = POINTS(s->k);

    clear_vector(s->load, s->length);
    for (int batch = 0; !is_zero(&s->problem.initial) && batch < s->mesh.batches; batch++) {
        lanes u[2 * MAX_POINTS], f[2 * MAX_POINTS], v[2 * MAX_MODES];
        TRY(sample_batch(s, &s->problem.initial, SDG_ABOUT_INITIAL, 2, nq, batch, u));
        clear(f, 2 * nq);
        add_times_rho(s, batch, u, f);
        integrate_points(s, batch, f, v);
        add_functional(s, batch, v, s->load);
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
PRIVATE bool is_undriven(const sdg_solver *s)
{
    return all_zero(s->load, s->length) &&
           all_zero(s->rim_data, (size_t)s->mesh.rims * 2 * (size_t)EDGE(s->k)) &&
           all_zero((const real *)s->source, (size_t)s->mesh.slots * (size_t)P_ROWS(s->k));
}
