/* Does the problem have one solution?
 *
 * It has, unless some flow costs no energy. Where eps = 0, any eddy is such a flow unless there is
 * drag in every direction. Where eps > 0, only a uniform flow U over a whole connected viscous part
 * can be. Walls, slip edges, drag, screens and Darcy neighbours each add a matrix to the energy
 * U . (C U) of that flow, and the sum must be positive definite. */
#include "problem.h"

typedef struct {
    real xx, xy, yy;
} tensor2;

static bool is_definite_matrix(tensor2 C)
{
    const real scale = inverse_or_zero(C.xx + C.yy);
    const real xx = C.xx * scale, xy = C.xy * scale, yy = C.yy * scale;
    return xx * yy - xy * xy > 16 * ROUNDING * xx * yy;
}

/* Only directions matter, so each term is scaled to a trace of 1. */
static void add_direction(tensor2 *sum, tensor2 C)
{
    const real scale = inverse_or_zero(C.xx + C.yy);
    sum->xx += C.xx * scale;
    sum->xy += C.xy * scale;
    sum->yy += C.yy * scale;
}

/* The directions that the drag resists at a quadrature point, for a flow of this speed. */
static tensor2 drag_at(const drag_terms *N, int l, real speed)
{
    const tensor2 all = {1, 0, 1}, linear = {N->xx.at[l], N->xy.at[l], N->yy.at[l]};

    return drag_law(N->beta.at[l], speed).F > 0 ? all : linear;
}

/* The direction of an edge's normal. An edge that is straight but for rounding is straight. */
static tensor2 across_edge(const kite_mesh *m, int slot)
{
    real n[2];

    unit_normal(m, slot, n);
    for (int i = 0; i < 2; i++)
        n[i] = ABS(n[i]) > SQRT(ROUNDING) ? n[i] : 0;

    const tensor2 normal = {n[0] * n[0], n[0] * n[1], n[1] * n[1]};
    return normal;
}

static bool joins_viscous_cells(const problem_data *data, int slot)
{
    return has_twin(data->mesh, slot) && eps_of(data->form, slot) > 0 &&
           eps_of(data->form, twin_of(slot)) > 0;
}

static void add_edge(const problem_data *data, int slot, tensor2 *sum)
{
    const lanes *friction = data->model.friction;
    const tensor2 all = {1, 0, 1};

    if (kind_of(data->mesh, slot) == OPEN || joins_viscous_cells(data, slot))
        return;

    const bool rubs = friction && friction[slot / LANES].at[twin_of(slot) % LANES] > 0;
    const bool wall = rubs || kind_of(data->mesh, slot) == FIXED_VELOCITY;
    add_direction(sum, wall ? all : across_edge(data->mesh, slot));
}

/* Adds a batch's drag and edges to the sums of its cells' parts. Returns a cell with eps = 0 where
 * some direction is not resisted, or -1. */
static int add_batch_resistance(const problem_data *data, int batch, real speed, int *part,
                                tensor2 *sum)
{
    const model *m = &data->model;
    const int points = MAX(m->rho.points, MAX(m->alpha.points, m->beta.points));

    for (int q = 0; q < points; q++) {
        drag_terms N;
        drag_terms_at(m, batch, q, &N);
        for (int l = 0, slot = batch * LANES; l < LANES; l++, slot++) {
            if (!has_triangle(data->mesh, slot))
                continue;

            const tensor2 C = drag_at(&N, l, speed);
            tensor2 *own = &sum[disjoint_find(part, data->mesh->cell[slot])];
            if (eps_of(data->form, slot) == 0 && !is_definite_matrix(C))
                return data->mesh->cell[slot];
            add_direction(own, C);
            if (q == 0)
                add_edge(data, slot, own);
        }
    }
    return -1;
}

/* A cell where some flow of this speed is free, or -1. The scratch has room for these arrays, which
 * are smaller than the Krylov vectors. */
static int free_cell(const problem_data *data, real speed, arena scratch)
{
    const kite_mesh *m = data->mesh;
    int *part = BORROW(&scratch, m->primal.cells, int), found = -1;
    tensor2 *sum = BORROW(&scratch, m->primal.cells, tensor2);

    disjoint_begin(part, m->primal.cells);
    memset(sum, 0, (size_t)m->primal.cells * sizeof *sum);
    for (int kite = 0; kite < m->kites; kite++)
        if (joins_viscous_cells(data, slot_of(kite)))
            disjoint_join(part, m->cell[slot_of(kite)], m->cell[twin_of(slot_of(kite))]);
    for (int batch = 0; batch < m->batches && found < 0; batch++)
        found = add_batch_resistance(data, batch, speed, part, sum);
    for (int i = 0; has_screens(data->form) && i < data->model.screens; i++) {
        const screen_edge *screen = &data->model.screen[i];
        if (screen->alpha + drag_law(screen->beta, speed).F > 0)
            add_direction(&sum[disjoint_find(part, m->cell[screen->slot])],
                          across_edge(m, screen->slot));
    }
    for (int cell = 0; cell < m->primal.cells && found < 0; cell++)
        found = part[cell] == cell && !is_definite_matrix(sum[cell]) ? cell : -1;
    return found;
}

PRIVATE sdg_status check_uniqueness(problem_data *data, arena scratch)
{
    const kite_mesh *m = data->mesh;

    if (data->checked)
        return SDG_OK;
    data->model.degenerate = free_cell(data, 0, scratch) >= 0;

    const int cell = data->model.degenerate ? free_cell(data, 1, scratch) : -1;
    data->checked = cell < 0;
    if (data->checked)
        return SDG_OK;
    return report(
        data->error, SDG_BAD_INPUT, SDG_ABOUT_ALPHA, cell,
        "the problem has no unique solution: near x = %g, y = %g, %s", &m->centre[2 * cell],
        &m->centre[2 * cell + 1],
        eps_of(data->form, m->slot[m->primal.start[cell]]) == 0
            ? "epsilon is 0, and neither alpha nor beta resists the flow in every direction"
            : "no wall and no alpha or beta holds the fluid, so a uniform flow could be added");
}
