/* Does the problem have one solution?
 *
 * It has unless some flow costs no energy. Where eps = 0, any eddy is such a flow unless there is
 * drag in every direction. Where eps > 0, only a uniform flow U over a whole connected viscous part
 * can be; walls, slip edges, drag and Darcy neighbours each add to a form U.(C U) that forbids it.
 */
#include "internal.h"

typedef struct {
    real xx, xy, yy;
} hold;

static bool holds_both_ways(hold c)
{
    const real scale = inverse_or_zero(c.xx + c.yy);
    const real xx = c.xx * scale, xy = c.xy * scale, yy = c.yy * scale;
    return xx * yy - xy * xy > 16 * ROUNDING * xx * yy;
}

/* Only directions matter, so each term is scaled to a trace of 1. */
static void add_hold(hold *sum, hold c)
{
    const real scale = inverse_or_zero(c.xx + c.yy);
    sum->xx += c.xx * scale;
    sum->xy += c.xy * scale;
    sum->yy += c.yy * scale;
}

static hold drag_at(const sdg_solver *s, int slot, int q, bool with_beta)
{
    const model *m = &s->model;
    const int batch = slot / LANES, l = slot % LANES, tensor = m->alpha.components / 3;
    const bool even = m->inertia * value_of(&m->rho, batch, 0, q)->at[l] > 0 ||
                      (with_beta && value_of(&m->beta, batch, 0, q)->at[l] > 0);
    const hold all = {1, 0, 1}, alpha = {value_of(&m->alpha, batch, 0, q)->at[l],
                                         tensor ? value_of(&m->alpha, batch, 1, q)->at[l] : 0,
                                         value_of(&m->alpha, batch, 2 * tensor, q)->at[l]};
    return even ? all : alpha;
}

static int points_to_look_at(const model *m)
{
    return MAX(m->rho.points, MAX(m->alpha.points, m->beta.points));
}

static bool resists_everywhere(const sdg_solver *s, int slot, bool with_beta)
{
    for (int q = 0; q < points_to_look_at(&s->model); q++)
        if (!holds_both_ways(drag_at(s, slot, q, with_beta)))
            return false;
    return true;
}

static bool joins_viscous_cells(const sdg_solver *s, int slot)
{
    return has_twin(s, slot) && eps_of(s, slot) > 0 && eps_of(s, twin_of(slot)) > 0;
}

static void add_holds(const sdg_solver *s, int slot, bool with_beta, hold *sum)
{
    real n[2];

    for (int q = 0; q < points_to_look_at(&s->model); q++)
        add_hold(sum, drag_at(s, slot, q, with_beta));
    if (kind_of(s, slot) == OPEN || joins_viscous_cells(s, slot))
        return;
    unit_normal(s, slot, n);
    for (int i = 0; i < 2; i++) /* an edge that is straight but for rounding is straight */
        n[i] = ABS(n[i]) > SQRT(ROUNDING) ? n[i] : 0;

    const hold wall = {1, 0, 1}, normal = {n[0] * n[0], n[0] * n[1], n[1] * n[1]};
    add_hold(sum, kind_of(s, slot) == FIXED_VELOCITY ? wall : normal);
}

/* A cell of a viscous part that nothing holds, or -1. The scratch has room for these arrays, which
 * are smaller than the Krylov vectors. */
static int drifting_cell(const sdg_solver *s, bool with_beta)
{
    const int cells = s->problem.mesh.cells;
    arena scratch = scratch_of(s);
    int *part = BORROW(&scratch, cells, int);
    hold *sum = BORROW(&scratch, cells, hold);

    disjoint_begin(part, cells);
    memset(sum, 0, (size_t)cells * sizeof *sum);
    for (int kite = 0; kite < s->mesh.kites; kite++)
        if (joins_viscous_cells(s, slot_of(kite)))
            disjoint_join(part, s->mesh.cell[slot_of(kite)], s->mesh.cell[twin_of(slot_of(kite))]);
    for (int slot = 0; slot < s->mesh.slots; slot++)
        if (has_triangle(s, slot))
            add_holds(s, slot, with_beta, &sum[disjoint_find(part, s->mesh.cell[slot])]);
    for (int cell = 0; cell < cells; cell++)
        if (part[cell] == cell && !holds_both_ways(sum[cell]))
            return cell;
    return -1;
}

/* A cell where some flow is free, or -1. */
static int free_cell(const sdg_solver *s, bool with_beta)
{
    bool all_resist = true;

    for (int slot = 0; slot < s->mesh.slots; slot++)
        if (has_triangle(s, slot) && !resists_everywhere(s, slot, with_beta)) {
            if (eps_of(s, slot) == 0)
                return s->mesh.cell[slot];
            all_resist = false;
        }
    return all_resist ? -1 : drifting_cell(s, with_beta);
}

PRIVATE sdg_status check_unique(sdg_solver *s)
{
    if (s->checked)
        return SDG_OK;
    s->model.degenerate = free_cell(s, false) >= 0;

    const int cell = s->model.degenerate ? free_cell(s, true) : -1;
    s->checked = cell < 0;
    if (s->checked)
        return SDG_OK;
    return report(
        s->error, SDG_BAD_INPUT, SDG_ABOUT_ALPHA, cell,
        "the problem has no unique solution: near x = %g, y = %g, %s", &s->mesh.centre[2 * cell],
        &s->mesh.centre[2 * cell + 1],
        eps_of(s, s->mesh.slot[s->problem.mesh.start[cell]]) == 0
            ? "epsilon is 0, and neither alpha nor beta resists the flow in every direction"
            : "no wall and no alpha or beta holds the fluid, so a uniform flow could be added");
}
