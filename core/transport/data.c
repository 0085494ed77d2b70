/* A scalar's fields as numbers: its coefficients, boundary data and load, and its initial value. */
#include "transport.h"

/* ---- Asking the caller ---------------------------------------------------------------------- */

/* Adds the scalar's index to a failure that has been reported. */
PRIVATE sdg_status scalar_failure(const tracer *s, sdg_error *error, sdg_status status)
{
    if (error)
        error->item = s->index;
    return status;
}

static sdg_status refuse_value(const sdg_transport *tr, const tracer *s, scalar_field f,
                               const sdg_points *at, int i, const real *value, const char *rule)
{
    static const char name[][20] = {"capacity",      "advection",      "diffusivity",
                                    "dispersivity",  "decay",          "source",
                                    "initial value", "boundary value", "injected value",
                                    "bounds",        "exact solution"};

    report(tr->error, SDG_BAD_INPUT, f.subject, at->cell[i],
           "the %s of %s is %g at x = %g, y = %g, t = %g%s", name[f.subject - SDG_ABOUT_CAPACITY],
           name_of_scalar(s), value, &at->x[i], &at->y[i], &at->t, rule);
    if (tr->error)
        tr->error->boundary = f.boundary;
    return scalar_failure(s, tr->error, SDG_BAD_INPUT);
}

/* Evaluates a field at the transport's time, and refuses what it may not be. */
PRIVATE sdg_status ask_scalar_field(const sdg_transport *tr, const tracer *s, scalar_field f,
                                    const sdg_points *at, real *value)
{
    const bool is_transfer = f.subject == SDG_ABOUT_SCALAR_BOUNDARY &&
                             f.field == &s->given.boundary[f.boundary].transfer;
    const bool never_negative = f.subject <= SDG_ABOUT_DECAY || is_transfer;
    const int n = at->count;
    sdg_points now = *at;

    now.t = tr->t;
    evaluate_field(f.field, f.components, &now, value);
    for (int c = 0; c < f.components; c++)
        for (int i = 0; i < n; i++) {
            const real *x = value + c * n + i;
            if (!isfinite(*x))
                return refuse_value(tr, s, f, &now, i, x, "");
            if (*x < 0 && never_negative && !(f.components == 3 && c == 1))
                return refuse_value(tr, s, f, &now, i, x,
                                    is_transfer
                                        ? ", but a transfer coefficient must not be negative"
                                        : ", and must not be negative");
            if (c == 2 && ABS(x[-n]) > SQRT(value[i]) * SQRT(*x) * (1 + 8 * ROUNDING))
                return refuse_value(tr, s, f, &now, i, x - n, " in xy: xy^2 must not exceed xx yy");
        }
    return SDG_OK;
}

typedef struct {
    const sdg_transport *tr;
    const tracer *s;
    scalar_field f;
    sdg_status status;
} scalar_request;

static void answer_request(void *context, const sdg_points *at, real *value)
{
    scalar_request *r = context;

    r->status = ask_scalar_field(r->tr, r->s, r->f, at, value);
    if (r->status != SDG_OK)
        clear_vector(value, (size_t)at->count * (size_t)r->f.components);
}

/* Sets value[component][point] for a batch. core/problem places the points, and the values are
 * checked here, where the message can name the scalar. */
PRIVATE sdg_status sample_scalar_field(const sdg_transport *tr, const tracer *s, scalar_field f,
                                       int points, int batch, lanes *value)
{
    scalar_request request = {tr, s, f, SDG_OK};
    const sdg_field asking = {{0}, answer_request, &request, 0, 0};
    const sampling how = {SDG_ABOUT_SOURCE, f.components, points,
                          f.subject <= SDG_ABOUT_SCALAR_SOURCE, false};

    TRY(sample_batch(&tr->flow->data, &asking, how, batch, value));
    return request.status;
}

/* ---- Coefficients, boundary data and the load ----------------------------------------------- */

static scalar_field coefficient_of(const tracer *s, int i)
{
    const sdg_scalar *g = &s->given;
    const sdg_field *const field[] = {&g->capacity, &g->advection, &g->diffusivity,
                                      &g->dispersivity, &g->decay};
    const int components = i == DISPERSIVITY ? 2 : i == DIFFUSIVITY && g->tensor ? 3 : 1;
    const scalar_field f = {field[i], (sdg_subject)(SDG_ABOUT_CAPACITY + i), components, -1};

    return f;
}

PRIVATE void reserve_scalar_data(const forms *form, tracer *s, arena *pool)
{
    const size_t batches = (size_t)form->mesh->batches;

    for (int i = 0; i < SCALAR_COEFFICIENTS; i++) {
        const scalar_field f = coefficient_of(s, i);
        const bool varies = f.field->function != NULL;
        coefficient *c = &s->term[i];

        c->components = f.components;
        c->points = varies && !f.field->cellwise && i != ADVECTION ? POINTS(form->k) : 1;
        c->stride = varies ? (size_t)(c->components * c->points) : 0;
        c->value = KEEP(pool, varies ? c->stride * batches : (size_t)c->components, lanes);
    }
    s->load = KEEP(pool, batches * (size_t)MODES(form->k), lanes);
    s->on_edge = KEEP(pool, form->mesh->rims * 2 * EDGE_POINTS(form->k), real);
}

/* Also multiplies the drift by the largest factor by which a value changes, up to 1000. */
static sdg_status sample_scalar_coefficient(const sdg_transport *tr, tracer *s, int i)
{
    const scalar_field f = coefficient_of(s, i);
    coefficient *c = &s->term[i];
    real most = 1;

    if (tr->sampled && (!f.field->function || f.field->steady))
        return SDG_OK;
    c->present = false;
    for (int batch = 0; batch < (c->stride ? tr->form->mesh->batches : 1); batch++) {
        real *kept = (real *)(c->value + (size_t)batch * c->stride);
        lanes sampled[3 * MAX_POINTS];
        const real *value = (const real *)sampled;

        TRY(sample_scalar_field(tr, s, f, c->points, batch, sampled));
        for (int j = 0; j < c->components * c->points * LANES; j++) {
            const real now = ABS(value[j]), was = ABS(kept[j]), high = MAX(now, was);
            if (now != was)
                most = MAX(most, high / MAX(MIN(now, was), high / 1000));
            c->present = c->present || value[j] > 0;
            kept[j] = value[j];
        }
    }
    s->drift *= most;
    return SDG_OK;
}

static sdg_status sample_scalar_edge(const sdg_transport *tr, tracer *s, int rim)
{
    const kite_mesh *m = tr->form->mesh;
    const int slot = m->rim[rim], count = EDGE_POINTS(tr->form->k);
    const sdg_scalar_boundary *on = scalar_condition(tr, s, slot);
    real *data = s->on_edge + (size_t)rim * 2 * (size_t)count, normal[2];
    real x[MAX_EDGE_POINTS], y[MAX_EDGE_POINTS], nx[MAX_EDGE_POINTS], ny[MAX_EDGE_POINTS];
    int cell[MAX_EDGE_POINTS];
    const sdg_points at = {count, x, y, cell, tr->t, -1, nx, ny};

    clear_vector(data, (size_t)count);
    if (!on || on->condition == SDG_NO_DIFFUSION)
        return SDG_OK;
    unit_normal(m, slot, normal);
    for (int q = 0; q < count; q++) {
        edge_point(m, slot, tr->form->ref.edge_at[q], &x[q], &y[q]);
        nx[q] = normal[0];
        ny[q] = normal[1];
        cell[q] = m->cell[slot];
    }
    for (int i = 0; i < 1 + (on->condition == SDG_TRANSFER); i++) {
        const scalar_field f = {i ? &on->transfer : &on->data, SDG_ABOUT_SCALAR_BOUNDARY, 1,
                                (int)(on - s->given.boundary)};
        const real was = data[count];

        TRY(ask_scalar_field(tr, s, f, &at, data + i * count));
        if (data[count] > 2 * was || was > 2 * data[count])
            s->drift = 0;
    }
    return SDG_OK;
}

/* load = (source, q) and what is injected. */
static sdg_status sample_scalar_load(const sdg_transport *tr, tracer *s)
{
    const scalar_field source = {&s->given.source, SDG_ABOUT_SCALAR_SOURCE, 1, -1};
    const int k = tr->form->k, batches = tr->form->mesh->batches;

    clear(s->load, batches * MODES(k));
    for (int batch = 0; !is_zero(source.field) && batch < batches; batch++) {
        lanes f[MAX_POINTS];
        TRY(sample_scalar_field(tr, s, source, POINTS(k), batch, f));
        add_scalar_moments(tr->form, batch, f, s->load + batch * MODES(k));
    }
    TRY(add_injection(tr, s));
    s->supply.net = s->supply.gross = 0;
    for (int batch = 0; batch < batches; batch++)
        for (int l = 0; l < LANES; l++)
            add_amount(&s->supply, s->load[batch * MODES(k)].at[l] / tr->form->ref.phi[0]);
    return SDG_OK;
}

/* Poses every scalar's equation at time t. The flow's data must have been sampled. */
PRIVATE sdg_status sample_scalars(sdg_transport *tr, real t, real inertia)
{
    const bool new_flow = !tr->sampled || tr->edition != tr->flow->edition;

    tr->t = t;
    tr->inertia = inertia;
    if (new_flow)
        TRY(sample_exchange(tr));
    for (tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++) {
        for (int i = 0; i < SCALAR_COEFFICIENTS; i++)
            TRY(sample_scalar_coefficient(tr, s, i));
        for (int rim = 0; rim < tr->form->mesh->rims; rim++)
            TRY(sample_scalar_edge(tr, s, rim));
        TRY(sample_scalar_load(tr, s));
        s->drift = new_flow && tr->problem.steady_flow ? 0 : s->drift;
    }
    tr->sampled = true;
    tr->edition = tr->flow->edition;
    return SDG_OK;
}

/* v[j] += factor (capacity x, phi_j) on a batch. */
PRIVATE void add_capacity(const forms *form, const tracer *s, int batch, real factor, const real *x,
                          lanes *v)
{
    lanes f[MAX_POINTS];

    scalar_at_points(form, batch, x, f);
    for (int q = 0; q < POINTS(form->k); q++) {
        const lanes *capacity = value_of(&s->term[CAPACITY], batch, 0, q);
        EACH_LANE (l)
            f[q].at[l] *= factor * capacity->at[l];
    }
    add_scalar_moments(form, batch, f, v);
}

/* ---- The initial value ---------------------------------------------------------------------- */

/* Makes c continuous across the primal edges by the least change, weighted with the triangles'
 * capacities so that the total stays. Each P_m on the edge is a problem of its own. */
static void close_scalar_jump(const forms *form, int batch, const coefficient *capacity, lanes *c)
{
    const lanes weight = weighted_integral(form, batch, capacity, NULL);
    lanes jump[MAX_EDGE] = {{{0}}};

    trace_on_edge(form->k, &form->ref, c, jump);
    for (int l = 0; l < KITES; l++) {
        const real both = weight.at[l] + weight.at[KITES + l];
        const real share = both > 0 ? weight.at[KITES + l] / both : (real)0.5;
        const bool inner_edge = has_twin(form->mesh, batch * LANES + l);

        for (int m = 0; m <= form->k; m++) {
            const real gap = parity(m) * jump[m].at[KITES + l] - jump[m].at[l];
            const real change = inner_edge ? form->ref.edge_inverse[m] * gap : 0;
            jump[m].at[l] = share * change;
            jump[m].at[KITES + l] = parity(m) * (share - 1) * change;
        }
    }
    add_from_edge(form->k, &form->ref, jump, c);
}

/* c = the projection of the initial value, and chat = the mean of its two traces. */
PRIVATE sdg_status project_initial(const sdg_transport *tr, const tracer *s)
{
    const forms *form = tr->form;
    const int k = form->k, np = MODES(k);
    const scalar_field initial = {&s->given.initial, SDG_ABOUT_SCALAR_INITIAL, 1, -1};

    clear_vector(s->c, tr->length);
    for (int batch = 0; !is_zero(initial.field) && batch < form->mesh->batches; batch++) {
        const lanes det = determinants(form->mesh, batch);
        lanes f[MAX_POINTS], c[MAX_MODES], d[MAX_C_ROWS] = {{{0}}};

        TRY(sample_scalar_field(tr, s, initial, POINTS(k), batch, f));
        clear(c, np);
        add_scalar_moments(form, batch, f, c);
        for (int j = 0; j < np; j++)
            EACH_LANE (l)
                c[j].at[l] *= inverse_or_zero(det.at[l]);
        close_scalar_jump(form, batch, &s->term[CAPACITY], c);
        trace_on_edge(k, &form->ref, c, d);
        copy(d + P_MEAN(k), c, MODES(k - 1));
        EACH_LANE (l)
            d[P_MEAN(k)].at[l] = form->ref.phi[0] * c[0].at[l];
        for (int r = 0; r < 2; r++)
            multiply(d + C_HAT_A(k) + r * EDGE(k), SET,
                     by_rows(form->ref.spoke_trace[r], EDGE(k), np), c);
        for (int row = C_HAT_A(k); row < C_ROWS(k); row++)
            EACH_LANE (l)
                d[row].at[l] /= 2;
        scatter_scalar(form, batch, 1, d, s->c);
    }
    copy_scalar_edges(form, s->c);
    return SDG_OK;
}
