/* The moments of the boundary data on each edge.
 *
 * Data may have features that are finer than the mesh, such as a step or a slot, and the flux that
 * they carry must not depend on where the quadrature points fall. So an edge is cut into panels,
 * and a panel is halved for as long as the data on it are not smooth. */
#include "problem.h"

enum {
    PANELS_ACROSS = 256,  /* the domain's width; then no slot wider than 0.1% of it goes unseen */
    FINEST = 1 << 30,     /* parts into which a panel can be halved */
    MOST_HALVINGS = 2000, /* on one edge, which is enough for some sixty steps in the data */
    PANEL_POINTS = MAX_EDGE_POINTS + 2
};

/* The data of a boundary edge, or NULL if they are zero. */
PRIVATE const sdg_field *field_on(const problem_data *data, int slot)
{
    const sdg_boundary *boundary = condition_on(&data->problem, data->mesh->corner[slot]);
    const bool none = !boundary || data->unit_force || boundary->condition == SDG_SLIP;
    return none || is_zero(&boundary->data) ? NULL : &boundary->data;
}

static bool has_total_flux(const problem_data *data, int slot)
{
    const sdg_boundary *boundary = condition_on(&data->problem, data->mesh->corner[slot]);
    return boundary && boundary->condition == SDG_FLUX;
}

static int components_on(const problem_data *data, int slot)
{
    return kind_of(data->mesh, slot) == OPEN || has_total_flux(data, slot) ? 1 : 2;
}

static real *moments_on(const problem_data *data, int rim)
{
    return data->given.boundary + (size_t)rim * 2 * (size_t)EDGE(degree_of(data->form));
}

/* ---- Asking for values ---------------------------------------------------------------------- */

/* A few points on or near one boundary edge, and the data there. */
typedef struct {
    real x[PANEL_POINTS], y[PANEL_POINTS], nx[PANEL_POINTS], ny[PANEL_POINTS];
    int cell[PANEL_POINTS];
    real value[2 * PANEL_POINTS];
    int components;
    sdg_points at;
} edge_samples;

/* Sets all but x and y. */
static void prepare_samples(const problem_data *data, int slot, int count, edge_samples *e)
{
    const sdg_points at = {count, e->x, e->y, e->cell, data->t, -1, e->nx, e->ny};
    real n[2];

    unit_normal(data->mesh, slot, n);
    memset(e->value, 0, sizeof e->value);
    for (int i = 0; i < count; i++) {
        e->nx[i] = n[0];
        e->ny[i] = n[1];
        e->cell[i] = data->mesh->cell[slot];
    }
    e->components = components_on(data, slot);
    e->at = at;
}

static sdg_status check_samples(const problem_data *data, int slot, const edge_samples *e)
{
    return blame(data->error,
                 check_values(data, SDG_ABOUT_BOUNDARY, e->components, &e->at, e->value),
                 boundary_of(&data->problem, data->mesh->corner[slot]));
}

/* The data at the edge's first quadrature point. */
static sdg_status value_on(const problem_data *data, int slot, real value[2])
{
    const sdg_field *field = field_on(data, slot);
    edge_samples e;

    prepare_samples(data, slot, 1, &e);
    edge_point(data->mesh, slot, data->form->ref.edge_at[0], e.x, e.y);
    if (field)
        evaluate_field(field, e.components, &e.at, e.value);
    copy_vector(value, e.value, 2);
    return check_samples(data, slot, &e);
}

/* A formula that vanishes on the boundary leaves only rounding errors there. They are judged by
 * the formula's size just inside, at the cell's interior point. */
PRIVATE real size_inside(const problem_data *data, int slot)
{
    const sdg_field *field = field_on(data, slot);
    edge_samples e;

    if (!field || has_total_flux(data, slot))
        return 0;
    prepare_samples(data, slot, 1, &e);
    e.x[0] = data->mesh->centre[2 * e.cell[0]];
    e.y[0] = data->mesh->centre[2 * e.cell[0] + 1];
    evaluate_field(field, e.components, &e.at, e.value);

    const real size = ABS(e.value[0]) + ABS(e.value[1]);
    return isfinite(size) ? size : 0;
}

/* ---- Integrating along one edge ------------------------------------------------------------- */

typedef struct {
    const problem_data *data;
    const sdg_field *field;
    int rim, slot, halvings;
    real largest;    /* of the values so far */
    edge_samples on; /* the present panel's quadrature points, and then its two ends */
} edge_integral;

/* Samples a panel. Its roughness is how far the values at its ends are from the polynomial through
 * its quadrature points. An end may be singular, and then does not count. */
static sdg_status sample_panel(edge_integral *I, real from, real width, real *roughness)
{
    const reference *ref = &I->data->form->ref;
    const int n = EDGE_POINTS(degree_of(I->data->form));
    edge_samples *e = &I->on;

    for (int q = 0; q < n + 2; q++)
        edge_point(I->data->mesh, I->slot, from + width * (q < n ? ref->edge_at[q] : (real)(q - n)),
                   e->x + q, e->y + q);
    evaluate_field(I->field, e->components, &e->at, e->value);
    *roughness = 0;
    for (real *f = e->value; f < e->value + e->components * (n + 2); f += n + 2)
        for (int end = 0; end < 2; end++) {
            real expected = 0;
            for (int q = 0; q < n; q++) {
                expected += ref->edge_start[end ? n - 1 - q : q] * f[q];
                I->largest = MAX(I->largest, ABS(f[q]));
            }
            f[n + end] = isfinite(f[n + end]) || !isfinite(expected) ? f[n + end] : expected;
            *roughness += ABS(f[n + end] - expected);
        }
    return isfinite(*roughness) ? SDG_OK : check_samples(I->data, I->slot, e);
}

static void add_panel(const edge_integral *I, real from, real width, real roughness)
{
    const problem_data *data = I->data;
    const int k = degree_of(data->form), n = EDGE_POINTS(k);
    const bool is_pressure = I->on.components == 1;
    piece_data *sums = piece_data_at(data, I->slot);
    real *g = moments_on(data, I->rim), normal[2], P[MAX_EDGE];
    const real length = is_pressure ? 0 : unit_normal(data->mesh, I->slot, normal);

    for (int q = 0; q < n; q++) {
        const real w = width * data->form->ref.edge_weight[q];
        const real x = I->on.value[q] - (is_pressure ? sums->pressure : 0);
        const real y = I->on.value[n + 2 + q];

        legendre(k, from + width * data->form->ref.edge_at[q], P);
        axpy((size_t)EDGE(k), w * x, P, g);
        axpy((size_t)EDGE(k), w * y, P, g + EDGE(k));
        sums->scale += w * length * (ABS(x) + ABS(y));
    }
    sums->doubt += width * length * roughness;
}

static bool is_too_rough(edge_integral *I, real width, real roughness)
{
    const real tolerance = SINGLE ? (real)1e-5 : (real)1e-10; /* of the edge's largest value */

    if (width * roughness > tolerance * I->largest && I->halvings == 0) {
        const real inside = size_inside(I->data, I->slot);
        I->largest = MAX(I->largest, inside);
    }
    return width * roughness > tolerance * I->largest && I->halvings < MOST_HALVINGS;
}

/* Walks along one of the edge's equal panels, in parts whose sizes are powers of two. */
static sdg_status integrate_panel(edge_integral *I, int panel, int panels)
{
    for (int32_t done = 0, part = FINEST; done < FINEST;) {
        const real from = ((real)panel + (real)done / (real)FINEST) / (real)panels;
        const real width = (real)part / (real)FINEST / (real)panels;
        real roughness = 0;

        TRY(sample_panel(I, from, width, &roughness));
        if (part > 1 && is_too_rough(I, width, roughness)) {
            part /= 2;
            I->halvings++;
        } else {
            add_panel(I, from, width, roughness);
            done += part;
            part = done & -done; /* the largest part that can begin here */
        }
    }
    return SDG_OK;
}

static sdg_status integrate_edge(const problem_data *data, int rim, const sdg_field *field)
{
    const int slot = data->mesh->rim[rim];
    const real *box = data->mesh->box;
    const triangle t = triangle_at(data->mesh, slot);
    const real share = ABS(t.e[0]) / (box[1] - box[0]) + ABS(t.e[1]) / (box[3] - box[2]);
    const int panels = field->function ? 2 + (int)(PANELS_ACROSS * share) : 1;
    edge_integral I;

    I.data = data;
    I.field = field;
    I.rim = rim;
    I.slot = slot;
    I.halvings = 0;
    I.largest = 0;
    prepare_samples(data, slot, EDGE_POINTS(degree_of(data->form)) + 2, &I.on);
    for (int panel = 0; panel < panels; panel++)
        TRY(integrate_panel(&I, panel, panels));
    return SDG_OK;
}

/* ---- Whole boundaries ----------------------------------------------------------------------- */

/* Adds a uniform normal velocity that carries this outward flux through the edge. */
PRIVATE void add_normal_flux(const problem_data *data, int rim, real flux)
{
    const triangle t = triangle_at(data->mesh, data->mesh->rim[rim]);
    real *g = moments_on(data, rim);

    g[0] += flux * t.e[1] / inner(t.e, t.e);
    g[EDGE(degree_of(data->form))] -= flux * t.e[0] / inner(t.e, t.e);
}

/* The length of a rim's edge if it belongs to this SDG_FLUX boundary, else 0. */
static real flux_length(const problem_data *data, int rim, int index)
{
    const int slot = data->mesh->rim[rim];
    real n[2];

    if (boundary_of(&data->problem, data->mesh->corner[slot]) != index || !field_on(data, slot))
        return 0;
    return unit_normal(data->mesh, slot, n);
}

static sdg_status spread_total_flux(const problem_data *data, int index)
{
    real whole = 0, flux[2] = {0, 0};

    for (int rim = 0; rim < data->mesh->rims; rim++) {
        const real length = flux_length(data, rim, index);
        if (whole == 0 && length > 0)
            TRY(value_on(data, data->mesh->rim[rim], flux));
        whole += length;
    }
    for (int rim = 0; whole > 0 && rim < data->mesh->rims; rim++) {
        const real share = flux[0] * flux_length(data, rim, index) / whole;
        add_normal_flux(data, rim, share);
        piece_data_at(data, data->mesh->rim[rim])->scale += ABS(share);
    }
    return SDG_OK;
}

/* Only differences of pressure move the fluid, and 101326 - 101325 has few digits left if it is
 * formed late. So each piece's given pressures are measured from the one that is nearest to 0. */
static sdg_status choose_pressure_levels(const problem_data *data)
{
    for (int pass = 0; pass < 2; pass++)
        for (int rim = 0; rim < data->mesh->rims; rim++) {
            const int slot = data->mesh->rim[rim];
            real *level = &piece_data_at(data, slot)->pressure, p[2];

            if (kind_of(data->mesh, slot) != OPEN)
                continue;
            TRY(value_on(data, slot, p));
            *level = pass == 0 || ABS(p[0]) < ABS(*level) ? p[0] : *level;
        }
    return SDG_OK;
}

PRIVATE sdg_status sample_boundary(const problem_data *data)
{
    const kite_mesh *m = data->mesh;

    clear_vector(data->given.boundary, (size_t)m->rims * 2 * (size_t)EDGE(degree_of(data->form)));
    TRY(choose_pressure_levels(data));
    for (int rim = 0; rim < m->rims; rim++) {
        const sdg_field *field = field_on(data, m->rim[rim]);
        if (field && !has_total_flux(data, m->rim[rim]))
            TRY(integrate_edge(data, rim, field));
    }
    for (int index = 0; index < data->problem.boundaries; index++)
        if (data->problem.boundary[index].condition == SDG_FLUX)
            TRY(spread_total_flux(data, index));
    return SDG_OK;
}
