/* The lifting: a change to u after which b_h(u, q) has the value that sources and boundary
 * velocities ask for, to rounding. Every later update is a curl, and keeps it so.
 *
 * Higher moments are set directly. The fluxes that a cell lacks are passed along the cells' tree,
 * and then round each cell from spoke to spoke. */
#include "stream.h"

/* q = b_h(u) less its required value, which without `data` is zero. */
PRIVATE void mass_defect(const forms *form, int batch, const real *u, bool data, lanes *q)
{
    const int k = degree_of(form);
    lanes d[MAX_ROWS];

    gather(form, batch, u, d);
    bh(form, batch, d, q);
    if (SDG_WITH_SOURCES && data && form->given->has_source) {
        lanes source[MAX_P_ROWS];
        copy(source, source_in(form, batch), P_ROWS(k));
        join_edge_rows(form, batch, source);
        axpy((size_t)P_ROWS(k) * LANES, 1, (const real *)source, (real *)q);
    }
    for (int rim = form->mesh->first_rim[batch]; data && rim < form->mesh->first_rim[batch + 1];
         rim++)
        for (int m = 0; m <= k; m++)
            q[m].at[form->mesh->rim[rim] % LANES] -= given_flux(form, rim, m);
}

typedef struct {
    real *missing;  /* [slots]: the outflow that a triangle still needs through its spokes */
    real *in_cell;  /* [cells]: the sum of that */
    real *in_piece; /* [pieces] */
} shortfall;

static shortfall borrow_shortfall(const stream_space *z, arena *scratch)
{
    shortfall d;

    d.missing = BORROW(scratch, z->mesh->slots, real);
    d.in_cell = BORROW(scratch, z->mesh->primal.cells, real);
    d.in_piece = BORROW(scratch, z->mesh->pieces, real);
    return d;
}

PRIVATE void lifting_scratch(const stream_space *z, arena *scratch)
{
    borrow_shortfall(z, scratch);
}

static void set_moments(const stream_space *z, const real *u, bool data, real *lift, real *missing)
{
    const int k = degree_of(z->form);

    for (int batch = 0; batch < z->mesh->batches; batch++) {
        lanes q[MAX_P_ROWS], d[MAX_ROWS];

        mass_defect(z->form, batch, u, data, q);
        clear(d, ROWS(k));
        for (int m = 0; m <= k; m++)
            EACH_LANE (l)
                d[FLUX_E(k) + m].at[l] = -q[m].at[l];
        copy(d + DIVERGENCE(k), q + P_MEAN(k) + 1, LOW(k) - 1);
        copy((lanes *)lift + (size_t)batch * (size_t)STORED(k), d + FLUX_A(k), STORED(k));
        EACH_LANE (l)
            missing[batch * LANES + l] = q[P_MEAN(k)].at[l] + q[0].at[l];
    }
}

/* In a closed piece the missing fluxes sum to zero, but for rounding, which is shared out by area. */
static void sum_shortfall(const stream_space *z, const shortfall *d)
{
    clear_vector(d->in_piece, (size_t)z->mesh->pieces);
    clear_vector(d->in_cell, (size_t)z->mesh->primal.cells);
    for (int slot = 0; slot < z->mesh->slots; slot++)
        d->in_piece[piece_at(z->mesh, slot)] += d->missing[slot];
    for (int p = 0; p < z->mesh->pieces; p++)
        d->in_piece[p] = z->mesh->piece[p].root >= 0 ? d->in_piece[p] / z->mesh->piece[p].area : 0;
    for (int slot = 0; slot < z->mesh->slots; slot++) {
        d->missing[slot] -=
            d->in_piece[piece_at(z->mesh, slot)] * triangle_at(z->mesh, slot).det / 2;
        d->in_cell[z->mesh->cell[slot]] += d->missing[slot];
    }
}

static void pass_along_tree(const stream_space *z, const shortfall *d, real *lift)
{
    const int k = degree_of(z->form);

    for (int i = z->mesh->primal.cells - 1; i >= 0; i--) {
        const int cell = z->mesh->order[i], exit = z->mesh->exit[cell];
        const real flux = d->in_cell[cell];

        if (exit < 0)
            continue;
        lift[u_entry(k, exit, FLUX_E(k))] += flux;
        d->missing[exit] -= flux;
        if (has_twin(z->mesh, exit)) {
            lift[u_entry(k, twin_of(exit), FLUX_E(k))] -= flux;
            d->missing[twin_of(exit)] += flux;
            d->in_cell[z->mesh->cell[twin_of(exit)]] += flux;
        }
    }
}

/* F_a - F_b = missing in each triangle fixes the spokes' fluxes up to a circulation. That, and uhat,
 * are chosen as in the coarse space, so that one coarse solve can smooth the lifting. */
static void pass_round_cell(const stream_space *z, int cell, const real *missing, real *lift)
{
    const int k = degree_of(z->form), *start = z->mesh->primal.start + cell;
    real flux = 0, centre = 0;

    for (int j = start[0]; j < start[1]; j++) {
        const int slot = z->mesh->slot[j];
        lift[u_entry(k, slot, FLUX_A(k))] = flux;
        centre += z->weight[slot] * flux;
        flux -= missing[slot];
    }
    for (int j = start[0]; j < start[1]; j++)
        lift[u_entry(k, z->mesh->slot[j], FLUX_A(k))] -= centre;
}

/* Sets `lift` to the change that u needs. Without `data`, sources and velocities count as zero. */
PRIVATE void lifting(const stream_space *z, const real *u, bool data, real *lift, arena scratch)
{
    const int k = degree_of(z->form);
    const shortfall d = borrow_shortfall(z, &scratch);

    set_moments(z, u, data, lift, d.missing);
    sum_shortfall(z, &d);
    pass_along_tree(z, &d, lift);
    for (int cell = 0; cell < z->mesh->primal.cells; cell++)
        pass_round_cell(z, cell, d.missing, lift);
    for (int batch = 0; batch < z->mesh->batches; batch++) {
        lanes rows[MAX_ROWS];
        gather(z->form, batch, lift, rows);
        add_mean_tangents(z->mesh, batch, &rows[FLUX_A(k)], &rows[FLUX_B(k)], lift, STORED(k),
                          HAT_A(k) - FLUX_A(k));
    }
}
