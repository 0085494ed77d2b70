/* Each scalar's operator on whole vectors, and its LU factor. The factor is exact but for float's
 * rounding, so the iterations depend neither on the mesh nor on the Peclet number. It only steers,
 * and is kept until it is stale. */
#include "transport.h"

/* z = (L U)^-1 (load - A c - damping capacity lag), where lag may be NULL. Without `data`, the load
 * and the boundary data count as zero. */
PRIVATE void scalar_correction(const sdg_transport *tr, const tracer *s, const real *c, bool data,
                               const real *lag, real *z)
{
    const int np = MODES(tr->form->k);

    clear_vector(z, tr->length);
    for (int batch = 0; batch < tr->form->mesh->batches; batch++) {
        local_equation E;
        lanes d[MAX_C_ROWS], out[MAX_C_ROWS], load[MAX_MODES], flux;

        localise(tr, s, tr->inertia, batch, &E);
        if (lag && tr->damping > 0) {
            copy(load, E.load, np);
            add_capacity(tr->form, s, batch, -tr->damping, lag, load);
            E.load = load;
        }
        gather_scalar(tr->form, batch, c, d);
        scalar_batch(tr->form, &E, data, d, out, &flux);
        scatter_scalar(tr->form, batch, -1, out, z);
    }
    join_scalar_edges(tr->form, z);
    factor_solve(&s->lu, z);
    copy_scalar_edges(tr->form, z);
}

/* ---- Factoring ------------------------------------------------------------------------------ */

typedef struct {
    lanes *columns; /* [C_ROWS][C_ROWS]: the kernel on each unit vector, for a batch */
    real *K;        /* [2 C_ROWS][2 C_ROWS]: one kite's matrix on its rows */
    element e;      /* and on its unknowns */
    amount *hold;   /* [pieces]: (A 1, 1), and the size of the fluxes that cancel in it */
} factoring_room;

static factoring_room borrow_factoring(const sdg_transport *tr, sparse_factor *lu, arena *scratch)
{
    const int rows = C_ROWS(tr->form->k);
    factoring_room room;

    room.columns = BORROW(scratch, rows * rows, lanes);
    room.K = BORROW(scratch, 4 * rows * rows, real);
    room.e = element_borrow(scratch, lu->n, 2 * rows, 2 * rows, 2 * rows);
    room.hold = BORROW(scratch, tr->form->mesh->pieces, amount);
    factor_borrow(lu, &room.e, scratch);
    return room;
}

PRIVATE size_t factors_scratch(const sdg_transport *tr)
{
    arena scratch = pool_over(NULL, 0);
    sparse_factor plan = tr->scalar[0].lu;

    borrow_factoring(tr, &plan, &scratch);
    return scratch.peak;
}

/* Adds a batch's part of (A 1, 1). It is zero if nothing sets the level of c. */
static void add_hold(const forms *form, int batch, const local_equation *E, amount *hold)
{
    const int k = form->k;
    lanes d[MAX_C_ROWS], out[MAX_C_ROWS], flux;

    clear(d, C_ROWS(k));
    d[0] = d[P_MEAN(k)] = d[C_HAT_A(k)] = d[C_HAT_B(k)] = form->ones[0];
    scalar_batch(form, E, false, d, out, &flux);
    for (int l = 0; l < LANES; l++) {
        amount *sum = &hold[piece_at(form->mesh, batch * LANES + l)];
        sum->net += out[0].at[l] + (k > 0 ? out[P_MEAN(k)].at[l] : 0);
        sum->gross += ABS(flux.at[l]);
    }
}

/* The kernel does not couple a kite's triangles, so one unit vector serves both. */
static void factor_batch(const sdg_transport *tr, tracer *s, int batch, factoring_room *room)
{
    const forms *form = tr->form;
    const int rows = C_ROWS(form->k), first = batch * KITES;
    local_equation E;
    lanes d[MAX_C_ROWS], flux;

    localise(tr, s, tr->inertia + tr->damping, batch, &E);
    add_hold(form, batch, &E, room->hold);
    clear(d, rows);
    for (int column = 0; column < rows; column++) {
        d[column] = form->ones[0];
        scalar_batch(form, &E, false, d, room->columns + column * rows, &flux);
        d[column] = form->zero;
    }
    for (int kite = first; kite < MIN(first + KITES, form->mesh->kites); kite++) {
        for (int column = 0; column < 2 * rows; column++)
            for (int side = column / rows, row = 0; row < rows; row++)
                room->K[(2 * column + side) * rows + row] =
                    room->columns[(column - side * rows) * rows + row]
                        .at[side * KITES + kite - first];
        element_clear(&room->e);
        list_scalar(form, kite, &room->e);
        element_matrix(&room->e, room->K, 2 * rows, false);
        factor_add(&s->lu, kite, &room->e);
    }
}

static sdg_status factor_scalar(sdg_transport *tr, tracer *s)
{
    const kite_mesh *m = tr->form->mesh;
    const size_t rows = 2 * (size_t)C_ROWS(tr->form->k);
    arena scratch = transport_scratch(tr);
    factoring_room room = borrow_factoring(tr, &s->lu, &scratch);

    s->drift = 0;
    clear_vector(room.K, rows * rows);
    memset(room.hold, 0, (size_t)m->pieces * sizeof *room.hold);
    factor_begin(&s->lu);
    for (int batch = 0; batch < m->batches; batch++)
        factor_batch(tr, s, batch, &room);
    tr->statistics.refreshes++;
    for (int p = 0; p < m->pieces; p++)
        if (ABS(room.hold[p].net) <= 8 * ROUNDING * room.hold[p].gross) {
            report(tr->error, SDG_BAD_INPUT, SDG_ABOUT_SCALAR,
                   m->pieces > 1 ? m->piece[p].root : -1,
                   "nothing sets the level of %s%s: it needs %san inflow, decay, or diffusion to a "
                   "boundary with a value or a transfer coefficient",
                   name_of_scalar(s), m->pieces > 1 ? " in one piece of the domain" : "",
                   tr->inertia > 0 ? "capacity, " : "time steps, ");
            return scalar_failure(s, tr->error, SDG_BAD_INPUT);
        }
    s->drift = 1;
    return SDG_OK;
}

static bool is_far_from(real now, real then, real factor)
{
    return now > factor * then || then > factor * now;
}

/* Builds the factors again if they have cost as many iterations as that would, or if the equation
 * has changed so much that they might misjudge the error. */
PRIVATE sdg_status update_factors(sdg_transport *tr)
{
    const real most_drift = 2, inertia = tr->inertia + tr->damping;
    const real speed = norm_of(tr->flow->u, tr->form->length) + tr->least_flow;
    const bool all = tr->waste >= FACTOR_COST ||
                     is_far_from(inertia, tr->inertia_then, most_drift) ||
                     is_far_from(speed, tr->speed_then, most_drift);

    for (tracer *s = tr->scalar; all && s < tr->scalar + tr->scalars; s++)
        s->drift = 0;
    if (all || !tr->statistics.refreshes) {
        tr->inertia_then = inertia;
        tr->speed_then = speed;
        tr->waste = 0;
    }
    for (tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++)
        if (s->drift == 0 || s->drift > most_drift)
            TRY(factor_scalar(tr, s));
    return SDG_OK;
}
