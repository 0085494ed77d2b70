/* The lifting: a change to u after which b_h(u, q) has the value that sources and boundary
 * velocities ask for, to rounding. Every later update is a curl, and keeps it so.
 *
 * Higher moments are set directly. The fluxes that a cell lacks are passed along the cells' tree,
 * and then round each cell from spoke to spoke. */
#include "internal.h"

/* q = b_h(u) less its required value, which without `data` is zero. */
PRIVATE void mass_defect(const sdg_solver *s, int batch, const real *u, bool data, lanes *q)
{
    const int k = s->k;
    lanes d[MAX_ROWS];

    gather(s, batch, u, d);
    bh(s, batch, d, q);
    if (data && s->has_source) {
        lanes source[P_ROWS(SDG_MAX_DEGREE)];
        copy(source, source_in(s, batch), P_ROWS(k));
        join_edge_rows(s, batch, source);
        axpy((size_t)P_ROWS(k) * LANES, 1, (const real *)source, (real *)q);
    }
    for (int rim = s->mesh.first_rim[batch]; data && rim < s->mesh.first_rim[batch + 1]; rim++)
        for (int m = 0; m <= k; m++)
            q[m].at[s->mesh.rim[rim] % LANES] -= rim_flux(s, rim, m);
}

typedef struct {
    real *owed;   /* [slots]: the outflow that a triangle still needs through its spokes */
    real *excess; /* [cells]: the sum of that */
    real *total;  /* [pieces] */
} debts;

static debts borrow_debts(const sdg_solver *s, arena *scratch)
{
    debts d;

    d.owed = BORROW(scratch, s->mesh.slots, real);
    d.excess = BORROW(scratch, s->problem.mesh.cells, real);
    d.total = BORROW(scratch, s->mesh.pieces, real);
    return d;
}

PRIVATE void lifting_scratch(const sdg_solver *s, arena *scratch)
{
    borrow_debts(s, scratch);
}

static void set_moments(const sdg_solver *s, const real *u, bool data, real *lift, real *owed)
{
    const int k = s->k;

    for (int batch = 0; batch < s->mesh.batches; batch++) {
        lanes q[P_ROWS(SDG_MAX_DEGREE)], d[MAX_ROWS];

        mass_defect(s, batch, u, data, q);
        clear(d, ROWS(k));
        for (int m = 0; m <= k; m++)
            EACH_LANE (l)
                d[FLUX_E(k) + m].at[l] = -q[m].at[l];
        copy(d + DIVERGENCE(k), q + P_MEAN(k) + 1, LOW(k) - 1);
        copy((lanes *)lift + (size_t)batch * (size_t)STORED(k), d + FLUX_A(k), STORED(k));
        EACH_LANE (l)
            owed[batch * LANES + l] = q[P_MEAN(k)].at[l] + q[0].at[l];
    }
}

/* In a closed piece the debts sum to zero but for rounding, which is shared out by area. */
static void sum_debts(const sdg_solver *s, const debts *d)
{
    clear_vector(d->total, (size_t)s->mesh.pieces);
    clear_vector(d->excess, (size_t)s->problem.mesh.cells);
    for (int slot = 0; slot < s->mesh.slots; slot++)
        d->total[piece_at(s, slot)] += d->owed[slot];
    for (int p = 0; p < s->mesh.pieces; p++)
        d->total[p] = s->mesh.piece[p].root >= 0 ? d->total[p] / s->mesh.piece[p].area : 0;
    for (int slot = 0; slot < s->mesh.slots; slot++) {
        d->owed[slot] -= d->total[piece_at(s, slot)] * triangle_at(s, slot).det / 2;
        d->excess[s->mesh.cell[slot]] += d->owed[slot];
    }
}

static void pass_along_tree(const sdg_solver *s, const debts *d, real *lift)
{
    const int k = s->k;

    for (int i = s->problem.mesh.cells - 1; i >= 0; i--) {
        const int cell = s->mesh.order[i], exit = s->mesh.exit[cell];
        const real flux = d->excess[cell];

        if (exit < 0)
            continue;
        lift[u_entry(k, exit, FLUX_E(k))] += flux;
        d->owed[exit] -= flux;
        if (has_twin(s, exit)) {
            lift[u_entry(k, twin_of(exit), FLUX_E(k))] -= flux;
            d->owed[twin_of(exit)] += flux;
            d->excess[s->mesh.cell[twin_of(exit)]] += flux;
        }
    }
}

/* F_a - F_b = owed in each triangle fixes the spokes' fluxes up to a circulation. That, and uhat,
 * are chosen as in the coarse space, so that one coarse solve can smooth the lifting. */
static void pass_round_cell(const sdg_solver *s, int cell, const real *owed, real *lift)
{
    const int k = s->k, *start = s->problem.mesh.start + cell;
    real flux = 0, centre = 0;

    for (int j = start[0]; j < start[1]; j++) {
        const int slot = s->mesh.slot[j];
        lift[u_entry(k, slot, FLUX_A(k))] = flux;
        centre += s->stream.weight[slot] * flux;
        flux -= owed[slot];
    }
    for (int j = start[0]; j < start[1]; j++)
        lift[u_entry(k, s->mesh.slot[j], FLUX_A(k))] -= centre;
}

PRIVATE void lifting(const sdg_solver *s, const real *u, bool data, real *lift, arena scratch)
{
    const int k = s->k;
    const debts d = borrow_debts(s, &scratch);

    set_moments(s, u, data, lift, d.owed);
    sum_debts(s, &d);
    pass_along_tree(s, &d, lift);
    for (int cell = 0; cell < s->problem.mesh.cells; cell++)
        pass_round_cell(s, cell, d.owed, lift);
    for (int batch = 0; batch < s->mesh.batches; batch++) {
        lanes rows[MAX_ROWS];
        gather(s, batch, lift, rows);
        add_mean_tangents(s, batch, &rows[FLUX_A(k)], &rows[FLUX_B(k)], lift, STORED(k),
                          HAT_A(k) - FLUX_A(k));
    }
}
