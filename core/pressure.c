/* The pressure, from b_h^*(p, v) = residual(v).
 *
 * U^h is local to a cell, so this gives p in each cell up to a constant, with no solve. The
 * constants make p continuous across primal edges. That holds exactly only for the exact u, and
 * following a tree of cells would add up the errors along it; so they are fitted by least squares,
 * with each edge weighted by its conductance. A tight rock then cannot spoil p in open water. */
#include "internal.h"

typedef struct {
    real *r;          /* [length]: the residual */
    real *resistance; /* [slots] */
    real *constant;   /* [cells] */
    element e;
} pressure_room;

static pressure_room borrow_pressure_room(sdg_solver *s, arena *scratch)
{
    cholesky *f = &s->cells;
    pressure_room room;

    room.r = BORROW(scratch, s->length, real);
    room.resistance = BORROW(scratch, s->mesh.slots, real);
    room.constant = BORROW(scratch, f->n, real);
    room.e = element_borrow(scratch, f->n, 2, 2, 1);
    f->L = BORROW(scratch, f->entries, short_lanes);
    f->work = BORROW(scratch, panels_for(f->widest), lanes);
    cholesky_borrow(f, &room.e, scratch);
    return room;
}

PRIVATE void pressure_scratch(sdg_solver *s, arena *scratch)
{
    borrow_pressure_room(s, scratch);
}

static bool is_pinned(const sdg_solver *s, int cell)
{
    return s->mesh.exit[cell] < 0;
}

/* The jump across a kite's edge is the difference of its cells' constants. */
static void list_cells(const sdg_solver *s, int kite, element *e)
{
    const int slot = slot_of(kite), sides = has_twin(s, slot) ? 2 : kind_of(s, slot) == OPEN;

    for (int side = 0; side < sides; side++)
        if (!is_pinned(s, s->mesh.cell[slot + side * KITES]))
            element_add(e, s->mesh.cell[slot + side * KITES], 0, parity(side));
}

PRIVATE sdg_status pressure_plan(sdg_solver *s, arena *pool)
{
    return cholesky_plan(&s->cells, s, list_cells, s->problem.mesh.cells, 2, 24, pool);
}

static real *p_at(const sdg_solver *s, int slot, int row)
{
    return pressure_rows(s) + entry(slot, P_ROWS(s->k), row);
}

/* Reads p off the rows of b_h^*. Going round the cell, a spoke's row is the step in the mean; the
 * steps' sum is the solver's error, and is shared out. */
static void pressure_in_cell(const sdg_solver *s, int cell, const real *r)
{
    const int k = s->k, *start = s->problem.mesh.start + cell;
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
        ((lanes *)R)[batch] = resistances(s, batch);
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
    *p_at(s, slot, P_MEAN(s->k)) += constant;
}

/* One least-squares correction of the constants. On an open edge the mean is to be zero, because
 * p0 is in the load. */
static void fit_constants(const sdg_solver *s, const pressure_room *room)
{
    const int *cell = s->mesh.cell;

    clear_vector(room->constant, (size_t)s->cells.n);
    for (int kite = 0; kite < s->mesh.kites; kite++) {
        const int slot = slot_of(kite), twin = twin_of(slot);
        const real jump = *p_at(s, slot, 0) - (has_twin(s, slot) ? *p_at(s, twin, 0) : 0);
        const real pull = is_closed(s, slot) ? 0 : conductance(room->resistance, slot) * jump;
        room->constant[cell[slot]] -= pull;
        room->constant[cell[twin]] += has_twin(s, slot) ? pull : 0;
    }
    cholesky_solve(&s->cells, room->constant);
    for (int slot = 0; slot < s->mesh.slots; slot++)
        if (has_triangle(s, slot) && !is_pinned(s, cell[slot]))
            shift_pressure(s, slot, room->constant[cell[slot]]);
}

/* Gives each kite one trace, trusting the side that resists less. */
static void merge_traces(const sdg_solver *s, const real *R)
{
    for (int kite = 0; kite < s->mesh.kites; kite++) {
        const int slot = slot_of(kite), twin = twin_of(slot);
        for (int m = 0; m <= s->k && has_twin(s, slot); m++) {
            real *near = p_at(s, slot, m), *far = p_at(s, twin, m);
            *near += (parity(m) * *far - *near) * R[slot] * conductance(R, slot);
            *far = parity(m) * *near;
        }
    }
}

/* On an open edge, and where eps jumps, the edge's rows so far hold p - n.S n. */
static void complete_traces(const sdg_solver *s)
{
    for (int rim = 0; rim < s->mesh.rims; rim++)
        for (int m = 0; m <= s->k && kind_of(s, s->mesh.rim[rim]) == OPEN; m++)
            *p_at(s, s->mesh.rim[rim], m) = rim_data_of(s, rim)[m];
    for (int batch = 0; batch < s->mesh.batches; batch++)
        if (has_conditions(s, batch)) {
            lanes S[4 * MAX_MODES], sigma[2 * MAX_EDGE];
            stress_of(s, batch, S, sigma);
            add_normal_traction(s, batch, sigma, (lanes *)p_at(s, batch * LANES, 0));
        }
}

static void remove_means(const sdg_solver *s, real *mean)
{
    const int row = s->k > 0 ? P_MEAN(s->k) : 0;

    clear_vector(mean, (size_t)s->mesh.pieces);
    for (int slot = 0; slot < s->mesh.slots; slot++)
        mean[piece_at(s, slot)] += *p_at(s, slot, row) * triangle_at(s, slot).det / 2;
    for (int slot = 0; slot < s->mesh.slots; slot++) {
        const piece *p = &s->mesh.piece[piece_at(s, slot)];
        if (p->root >= 0 && has_triangle(s, slot))
            shift_pressure(s, slot, -mean[piece_at(s, slot)] / p->area);
    }
}

PRIVATE void recover_pressure(sdg_solver *s)
{
    arena scratch = beyond_results(s, scratch_of(s));
    pressure_room room = borrow_pressure_room(s, &scratch);

    residual(s, room.r);
    clear_vector(pressure_rows(s), (size_t)s->mesh.slots * (size_t)P_ROWS(s->k));
    for (int cell = 0; cell < s->cells.n; cell++)
        pressure_in_cell(s, cell, room.r);
    find_resistances(s, room.resistance);
    fill_ints(room.e.place, s->cells.n, -1);
    cholesky_begin(&s->cells);
    for (int kite = 0; kite < s->mesh.kites; kite++) {
        const real weight = conductance(room.resistance, slot_of(kite));
        list_cells(s, kite, &room.e);
        element_matrix(&room.e, &weight, 1);
        cholesky_add(&s->cells, kite, &room.e);
        element_clear(&room.e);
    }
    for (int round = 0; round < 3; round++) /* the later rounds take out the factor's rounding */
        fit_constants(s, &room);
    merge_traces(s, room.resistance);
    complete_traces(s);
    remove_means(s, room.constant);
}
