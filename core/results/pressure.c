/* The pressure, from b_h^*(p, v) = residual(v).
 *
 * U^h is local to a cell, so this gives p in each cell up to a constant, with no solve. The
 * constants make p continuous across primal edges. That holds exactly only for the exact u, and
 * following a tree of cells would add up the errors along it; so they are fitted by least squares,
 * with each edge weighted by its conductance. A tight rock then cannot spoil p in open water. */
#include "results.h"

typedef struct {
    real *r;          /* [length]: the residual */
    real *resistance; /* [slots] */
    real *constant;   /* [cells] */
    element e;
} pressure_room;

static pressure_room borrow_pressure_room(const sdg_solver *s, arena *scratch)
{
    sparse_factor *f = &s->results->cells;
    pressure_room room;

    room.r = BORROW(scratch, s->form.length, real);
    room.resistance = BORROW(scratch, s->mesh.slots, real);
    room.constant = BORROW(scratch, f->n, real);
    room.e = element_borrow(scratch, f->n, 2, 2, 1);
    factor_reserve(f, scratch);
    factor_borrow(f, &room.e, scratch);
    return room;
}

PRIVATE void pressure_scratch(const sdg_solver *s, arena *scratch)
{
    borrow_pressure_room(s, scratch);
}

static bool is_pinned(const kite_mesh *m, int cell)
{
    return m->exit[cell] < 0;
}

/* The jump across a kite's edge is the difference of its cells' constants. */
static void list_cells(const void *mesh, int kite, element *e)
{
    const kite_mesh *m = mesh;
    const int slot = slot_of(kite), sides = has_twin(m, slot) ? 2 : kind_of(m, slot) == OPEN;

    for (int side = 0; side < sides; side++)
        if (!is_pinned(m, m->cell[slot + side * KITES]))
            element_add(e, m->cell[slot + side * KITES], 0, parity(side));
}

PRIVATE sdg_status plan_pressure(results *out, const kite_mesh *m, arena *pool)
{
    const element_sum sum = {list_cells,          m,   m->kites, m->primal.cells, 2,
                             SDG_SMALL ? 48 : 24, true};
    return factor_plan(&out->cells, &sum, pool);
}

static real *p_at(const sdg_solver *s, int slot, int row)
{
    return pressure_rows(s) + entry(slot, P_ROWS(degree_of(&s->form)), row);
}

/* Reads p off the rows of b_h^*. Going round the cell, a spoke's row is the step in the mean; the
 * steps' sum is the solver's error, and is shared out. */
static void pressure_in_cell(const sdg_solver *s, int cell, const real *r)
{
    const int k = degree_of(&s->form), *start = s->mesh.primal.start + cell;
    real error = 0, mean = 0;

    for (int j = start[0]; j < start[1]; j++)
        error += r[u_entry(k, s->mesh.slot[j], FLUX_A(k))] / (real)(start[1] - start[0]);
    for (int j = start[0]; j < start[1]; j++) {
        const int slot = s->mesh.slot[j];
        mean -= r[u_entry(k, slot, FLUX_A(k))] - error;
        *p_at(s, slot, P_MEAN(k)) = mean;
        for (int m = 0; m <= k; m++)
            *p_at(s, slot, m) = r[u_entry(k, slot, FLUX_E(k) + m)] + (m == 0 ? mean : 0);
        for (int i = 1; i < LOW(k); i++)
            *p_at(s, slot, P_MEAN(k) + i) = -r[u_entry(k, slot, DIVERGENCE(k) + i - 1)];
    }
}

/* Resistances from 1 up, over a range that the factor can bear. */
static void find_resistances(const sdg_solver *s, real *R)
{
    real least = 0;

    for (int batch = 0; batch < s->mesh.batches; batch++)
        ((lanes *)R)[batch] = resistances(&s->form, batch);
    for (int slot = 0; slot < s->mesh.slots; slot++)
        if (R[slot] > 0 && (R[slot] < least || least == 0))
            least = R[slot];
    for (int slot = 0; slot < s->mesh.slots; slot++)
        R[slot] = MIN(R[slot] * inverse_or_zero(least), 1 / SQRT(ROUNDING));
}

static real conductance(const real *R, int slot)
{
    return inverse_or_zero(R[slot] + R[twin_of(slot)]);
}

static void shift_pressure(const sdg_solver *s, int slot, real constant)
{
    *p_at(s, slot, 0) += constant;
    *p_at(s, slot, P_MEAN(degree_of(&s->form))) += constant;
}

/* One least-squares correction of the constants. On an open edge the mean is to be zero, because
 * p0 is in the load. */
static void fit_constants(const sdg_solver *s, const pressure_room *room)
{
    const table_index *cell = s->mesh.cell;

    clear_vector(room->constant, (size_t)s->mesh.primal.cells);
    for (int kite = 0; kite < s->mesh.kites; kite++) {
        const int slot = slot_of(kite), twin = twin_of(slot);
        const real jump = *p_at(s, slot, 0) - (has_twin(&s->mesh, slot) ? *p_at(s, twin, 0) : 0);
        const real pull =
            is_closed(&s->mesh, slot) ? 0 : conductance(room->resistance, slot) * jump;
        room->constant[cell[slot]] -= pull;
        room->constant[cell[twin]] += has_twin(&s->mesh, slot) ? pull : 0;
    }
    factor_solve(&s->results->cells, room->constant);
    for (int slot = 0; slot < s->mesh.slots; slot++)
        if (has_triangle(&s->mesh, slot) && !is_pinned(&s->mesh, cell[slot]))
            shift_pressure(s, slot, room->constant[cell[slot]]);
}

/* Gives each kite one trace, trusting the side that resists less. */
static void merge_traces(const sdg_solver *s, const real *R)
{
    for (int kite = 0; kite < s->mesh.kites; kite++) {
        const int slot = slot_of(kite), twin = twin_of(slot);
        for (int m = 0; m <= degree_of(&s->form) && has_twin(&s->mesh, slot); m++) {
            real *near = p_at(s, slot, m), *far = p_at(s, twin, m);
            *near += (parity(m) * *far - *near) * R[slot] * conductance(R, slot);
            *far = parity(m) * *near;
        }
    }
}

/* So far the rows of an edge hold its unknown. On an open edge, and where eps jumps, that is
 * p - n.S n. On a screen it is the pressure beyond the screen. */
static void complete_traces(const sdg_solver *s)
{
    const forms *form = &s->form;

    for (int rim = 0; rim < s->mesh.rims; rim++)
        for (int m = 0; m <= degree_of(form) && kind_of(&s->mesh, s->mesh.rim[rim]) == OPEN; m++)
            *p_at(s, s->mesh.rim[rim], m) = given_on(form, rim)[m];
    for (int batch = 0; batch < s->mesh.batches; batch++) {
        const lanes *flux = (const lanes *)(s->u + u_entry(degree_of(form), batch * LANES,
                                                           FLUX_E(degree_of(form))));
        lanes S[4 * MAX_MODES], sigma[2 * MAX_EDGE], *p = (lanes *)p_at(s, batch * LANES, 0);

        if (has_screens(form))
            add_screens(form, batch, BOUNDARY_DATA | NOT_FROZEN, flux, p, NULL);
        if (has_conditions(form, batch)) {
            stress_of(form, batch, s->u, S, sigma);
            add_normal_traction(form, batch, sigma, p);
            if (has_convection(s))
                add_backflow(&s->convection, batch, p, NULL);
        }
    }
}

/* A closed piece gets a mean of zero. An open one gets back what was taken from its data. */
static void set_levels(const sdg_solver *s, real *mean)
{
    const int row = degree_of(&s->form) > 0 ? P_MEAN(degree_of(&s->form)) : 0;

    clear_vector(mean, (size_t)s->mesh.pieces);
    for (int slot = 0; slot < s->mesh.slots; slot++)
        mean[piece_at(&s->mesh, slot)] += *p_at(s, slot, row) * triangle_at(&s->mesh, slot).det / 2;
    for (int slot = 0; slot < s->mesh.slots; slot++) {
        const int p = piece_at(&s->mesh, slot);
        const bool closed = s->mesh.piece[p].root >= 0;
        if (has_triangle(&s->mesh, slot))
            shift_pressure(s, slot,
                           closed ? -mean[p] / s->mesh.piece[p].area : s->data.piece[p].pressure);
    }
}

PRIVATE void recover_pressure(const sdg_solver *s)
{
    arena scratch = beyond_results(s, scratch_of(s));
    pressure_room room = borrow_pressure_room(s, &scratch);

    residual(&s->form, s->data.load, s->u, room.r);
    clear_vector(pressure_rows(s), pressure_length(s));
    for (int cell = 0; cell < s->mesh.primal.cells; cell++)
        pressure_in_cell(s, cell, room.r);
    find_resistances(s, room.resistance);

    factor_begin(&s->results->cells);
    for (int kite = 0; kite < s->mesh.kites; kite++) {
        const real weight = conductance(room.resistance, slot_of(kite));
        list_cells(&s->mesh, kite, &room.e);
        element_matrix(&room.e, &weight, 1, true);
        factor_add(&s->results->cells, kite, &room.e);
        element_clear(&room.e);
    }
    for (int round = 0; round < 3; round++) /* the later rounds take out the factor's rounding */
        fit_constants(s, &room);
    merge_traces(s, room.resistance);
    complete_traces(s);
    set_levels(s, room.constant);
}
