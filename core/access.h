/* Where things are in the solver's state. */
#ifndef SDG_ACCESS_H
#define SDG_ACCESS_H

#include "solver.h"

static inline int twin_of(int slot)
{
    return slot ^ KITES;
}

static inline int side_of(int slot)
{
    return (slot & KITES) != 0;
}

static inline int kite_of(int slot)
{
    return (int)((unsigned)slot / LANES * KITES + (unsigned)slot % KITES);
}

static inline int slot_of(int kite) /* its first triangle */
{
    return (int)((unsigned)kite / KITES * LANES + (unsigned)kite % KITES);
}

static inline edge_kind kind_of(const sdg_solver *s, int slot)
{
    return (edge_kind)s->mesh.kind[kite_of(slot)];
}

static inline bool has_twin(const sdg_solver *s, int slot)
{
    return kind_of(s, slot) <= JOINED;
}

static inline bool is_closed(const sdg_solver *s, int slot) /* u.n is prescribed */
{
    return kind_of(s, slot) == FIXED_VELOCITY || kind_of(s, slot) == SLIPPING;
}

/* Where a slot's row lies in a vector that has `rows` rows a batch. */
static inline size_t entry(int slot, int rows, int row)
{
    return (size_t)((unsigned)slot / LANES * (unsigned)rows + (unsigned)row) * LANES +
           (unsigned)slot % LANES;
}

static inline size_t u_entry(int k, int slot, int row) /* FLUX_A <= row < HAT_B */
{
    return entry(slot, STORED(k), row - FLUX_A(k));
}

static inline size_t psi_edge_entry(const sdg_solver *s, int slot, int mode) /* 1 <= mode <= k */
{
    const int batch = (int)((unsigned)slot / LANES), l = (int)((unsigned)slot % KITES);
    return (size_t)s->stream.edges + (size_t)((batch * s->k + mode - 1) * KITES + l);
}

/* Seen from the other side, an edge runs backwards, and P_m changes by this sign. */
static inline real parity(int mode)
{
    return mode % 2 ? (real)-1 : (real)1;
}

static inline const lanes *value_of(const coefficient *c, int batch, int component, int point)
{
    return c->value + (size_t)batch * c->stride + component * c->points +
           (c->points > 1 ? point : 0);
}

static inline real eps_of(const sdg_solver *s, int slot)
{
    return value_of(&s->model.eps, slot / LANES, 0, 0)->at[slot % LANES];
}

/* One triangle's spokes, primal edge b - a, and twice its area. */
typedef struct {
    real a[2], b[2], e[2], det;
} triangle;

static inline triangle triangle_at(const sdg_solver *s, int slot)
{
    const real *spoke = (const real *)s->mesh.spoke + entry(slot, 4, 0);
    const real ax = spoke[0], ay = spoke[LANES], bx = spoke[2 * LANES], by = spoke[3 * LANES];
    const triangle t = {{ax, ay}, {bx, by}, {bx - ax, by - ay}, ax * by - ay * bx};
    return t;
}

static inline real inner(const real a[2], const real b[2])
{
    return a[0] * b[0] + a[1] * b[1];
}

/* Sets the primal edge's outward normal, and returns its length. */
static inline real unit_normal(const sdg_solver *s, int slot, real n[2])
{
    const triangle t = triangle_at(s, slot);
    const real length = SQRT(inner(t.e, t.e));

    n[0] = t.e[1] / length;
    n[1] = -t.e[0] / length;
    return length;
}

static inline const lanes *spokes_in(const sdg_solver *s, int batch) /* ax, ay, bx, by */
{
    return s->mesh.spoke + 4 * (size_t)batch;
}

KERNEL lanes determinants(const sdg_solver *s, int batch)
{
    const lanes *spoke = spokes_in(s, batch);
    lanes det;

    EACH_LANE (l)
        det.at[l] = spoke[0].at[l] * spoke[3].at[l] - spoke[1].at[l] * spoke[2].at[l];
    return det;
}

/* The coefficients of the drag at one quadrature point of a batch. */
typedef struct {
    lanes xx, xy, yy, beta;
} drag_law;

KERNEL void law_at(const sdg_solver *s, int batch, int q, drag_law *law)
{
    const model *m = &s->model;
    const int tensor = m->alpha.components / 3;
    const real inertia = m->inertia, off_diagonal = (real)tensor;
    const lanes *rho = value_of(&m->rho, batch, 0, q), *beta = value_of(&m->beta, batch, 0, q);
    const lanes *xx = value_of(&m->alpha, batch, 0, q), *xy = value_of(&m->alpha, batch, tensor, q);
    const lanes *yy = value_of(&m->alpha, batch, 2 * tensor, q);

    EACH_LANE (l) {
        law->xx.at[l] = inertia * rho->at[l] + xx->at[l];
        law->xy.at[l] = off_diagonal * xy->at[l];
        law->yy.at[l] = inertia * rho->at[l] + yy->at[l];
        law->beta.at[l] = beta->at[l];
    }
}

static inline void clear_vector(real *x, size_t n)
{
    memset(x, 0, n * sizeof *x);
}

static inline int next_corner(const sdg_mesh *mesh, int cell, int j)
{
    return j + 1 < mesh->start[cell + 1] ? j + 1 : mesh->start[cell];
}

static inline const real *corner_point(const sdg_mesh *mesh, int j)
{
    return mesh->xy + 2 * (size_t)mesh->vertex[j];
}

static inline bool has_triangle(const sdg_solver *s, int slot)
{
    return s->mesh.corner[slot] >= 0;
}

static inline int piece_at(const sdg_solver *s, int slot)
{
    return s->mesh.piece_of[s->mesh.cell[slot]];
}

static inline bool uses_saddle(const sdg_solver *s)
{
    return SDG_WITH_SADDLE && s->options.method == SDG_SADDLE;
}

static inline real *rim_data_of(const sdg_solver *s, int rim)
{
    return s->rim_data + (size_t)rim * 2 * (size_t)EDGE(s->k);
}

static inline const lanes *frozen_in(const sdg_solver *s, int batch)
{
    return s->frozen + (size_t)batch * (size_t)(s->components * PAIRS(MODES(s->k)));
}

static inline lanes *source_in(const sdg_solver *s, int batch)
{
    return s->source + (size_t)batch * (size_t)P_ROWS(s->k);
}

static inline real *source_at(const sdg_solver *s, int slot, int row)
{
    return (real *)s->source + entry(slot, P_ROWS(s->k), row);
}

static inline real source_integral(const sdg_solver *s, int slot) /* 1 has two rows of p */
{
    return *source_at(s, slot, 0) + *source_at(s, slot, P_MEAN(s->k));
}

static inline int centre_unknown(const sdg_solver *s, int slot)
{
    return s->stream.centres + s->stream.centre[slot];
}

static inline bool has_coarse_centre(const sdg_solver *s, int cell)
{
    return s->stream.role[centre_unknown(s, s->mesh.slot[s->problem.mesh.start[cell]])] & COARSE;
}

/* What the through-flows of core/topology.c add to psi at a triangle's corner a. */
static inline real cuts_at(const stream_space *z, int slot, const real *x)
{
    real sum = 0;

    for (int i = z->first_cut[slot]; i < z->first_cut[slot + 1]; i++)
        sum += x[z->cut[i]];
    return sum;
}

static inline void add_to_cuts(const stream_space *z, int slot, real value, real *y)
{
    for (int i = z->first_cut[slot]; i < z->first_cut[slot + 1]; i++)
        y[z->cut[i]] += value;
}

static inline real psi_of_corner(const stream_space *z, int slot, const real *x)
{
    return x[z->psi[slot]] + (z->cut ? cuts_at(z, slot, x) : 0);
}

static inline void add_to_corner(const stream_space *z, int slot, real value, real *y)
{
    y[z->psi[slot]] += value;
    if (z->cut)
        add_to_cuts(z, slot, value, y);
}

static inline real *past_of(const sdg_solver *s, int difference)
{
    return s->past + (size_t)difference * s->length;
}

static inline arena scratch_of(const sdg_solver *s)
{
    const arena scratch = {s->scratch, s->scratch_bytes, 0, 0, 0, false};
    return scratch;
}

static inline real *pressure_rows(const sdg_solver *s)
{
    return (real *)(void *)s->scratch;
}

static inline real *centre_psi(const sdg_solver *s)
{
    return pressure_rows(s) + (size_t)s->mesh.slots * (size_t)P_ROWS(s->k);
}

/* A symmetric matrix's lower triangle, in panels of LANES rows that are stored column by column. */
static inline size_t panel_start(int panel)
{
    return (size_t)panel * (size_t)(panel + 1) / 2 * LANES;
}

static inline real *dense_entry(lanes *A, int row, int column)
{
    return &A[panel_start((int)((unsigned)row / LANES)) + (size_t)column].at[(unsigned)row % LANES];
}

/* The entries of the matrix that a front leaves to its parent. */
static inline size_t left_over(const front *t)
{
    return (size_t)(t->size - t->pivots) * (size_t)(t->size - t->pivots + 1) / 2;
}

static inline int panels_for(int rows)
{
    return (rows + LANES - 1) / LANES;
}

#endif
