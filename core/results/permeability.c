/* The effective permeability of a periodic cell: two linear solves, one for each unit force. */
#include "results.h"

/* How far a step across the slot's edge moves the far cell from where the mesh has it. */
static void jump_across(const sdg_solver *s, int slot, real jump[2])
{
    const real *here = corner_point(&s->mesh.primal, s->mesh.corner[slot]);
    const real *there = corner_point(&s->mesh.primal, s->mesh.corner[s->mesh.next[twin_of(slot)]]);

    jump[0] = here[0] - there[0];
    jump[1] = here[1] - there[1];
}

/* Unfolds the cells along their tree: shift[cell] takes each to its place beside its parent. */
static void unfold_cells(const sdg_solver *s, real *shift)
{
    for (int i = 0; i < s->mesh.primal.cells; i++) {
        const int cell = s->mesh.order[i], exit = s->mesh.exit[cell];
        shift[2 * cell] = shift[2 * cell + 1] = 0;
        if (exit >= 0 && has_twin(&s->mesh, exit)) {
            jump_across(s, twin_of(exit), shift + 2 * cell);
            axpy(2, 1, shift + 2 * s->mesh.cell[twin_of(exit)], shift + 2 * cell);
        }
    }
}

/* The projector Q onto the directions in which fluid can pass from cell to cell of the lattice.
 * Each edge outside the tree closes a loop, and the unfolded loop's ends differ by a period. */
static void ways_through(const sdg_solver *s, real Q[4])
{
    const real *box = s->mesh.box, tiny = MIN(box[1] - box[0], box[3] - box[2]) / 100;
    arena scratch = beyond_results(s, scratch_of(s));
    real *shift = BORROW(&scratch, 2 * s->mesh.primal.cells, real), way[2] = {0, 0};
    bool both = false;

    unfold_cells(s, shift);
    for (int kite = 0; kite < s->mesh.kites; kite++) {
        const int slot = slot_of(kite), near = s->mesh.cell[slot],
                  far = s->mesh.cell[twin_of(slot)];
        real period[2];

        both = both || kind_of(&s->mesh, slot) == OPEN;
        if (!has_twin(&s->mesh, slot))
            continue;
        jump_across(s, slot, period);
        for (int i = 0; i < 2; i++) {
            period[i] += shift[2 * near + i] - shift[2 * far + i];
            period[i] = ABS(period[i]) > tiny ? period[i] : 0;
        }
        if (inner(way, way) == 0) {
            way[0] = period[0];
            way[1] = period[1];
        }
        both = both || ABS(way[0] * period[1] - way[1] * period[0]) > tiny * SQRT(inner(way, way));
    }
    for (int i = 0; i < 4; i++)
        Q[i] =
            both ? (real)(i % 3 == 0) : way[i / 2] * way[i % 2] * inverse_or_zero(inner(way, way));
}

/* mean = the integral of u for a unit force along the axis. */
static sdg_status drive(sdg_solver *s, int axis, real mean[2], real *area, sdg_error *error)
{
    sdg_flow_result flow;
    sdg_status status;
    sdg_problem unit = s->data.problem;
    const sdg_field zero = sdg_default_problem().beta;

    unit.beta = unit.convection = unit.force = unit.source = zero;
    unit.wells = 0;
    unit.force.value[axis] = 1;
    replace_problem(&s->data, &unit, true);
    forget_solution(s);
    do
        status = sdg_solve(s, error);
    while (status == SDG_BUSY);
    TRY(status);
    TRY(sdg_measure_flow(s, &flow, error));
    mean[0] = flow.mean_velocity[0] * flow.area;
    mean[1] = flow.mean_velocity[1] * flow.area;
    *area = flow.area;
    return SDG_OK;
}

static sdg_status drive_both_ways(sdg_solver *s, real mean[2][2], real *area, sdg_error *error)
{
    const sdg_problem given = s->data.problem;

    sdg_status status = drive(s, 1, mean[1], area, error);
    if (status == SDG_OK)
        status = drive(s, 0, mean[0], area, error);
    replace_problem(&s->data, &given, false);
    return status;
}

sdg_status sdg_permeability(sdg_solver *s, sdg_real permeability[4], sdg_real *fraction,
                            sdg_error *error)
{
    REQUIRE(s && permeability, error);

    const real *box = s->mesh.box, box_area = (box[1] - box[0]) * (box[3] - box[2]);
    real mean[2][2], Q[4], area = 0;
    bool periodic = false;

    TRY(require_idle(s, error));
    for (int i = 0; i < s->data.problem.boundaries; i++)
        periodic = periodic || s->data.problem.boundary[i].condition == SDG_PERIODIC;
    if (!periodic)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY, -1,
                      "an effective permeability needs a periodic pair of boundaries");
    TRY(drive_both_ways(s, mean, &area, error));
    ways_through(s, Q);
    for (int i = 0; i < 2; i++) /* Q K Q: a blocked direction gives 0, and not rounding */
        for (int j = 0; j < 2; j++) {
            const real row[2] = {inner(Q + 2 * i, mean[0]), inner(Q + 2 * i, mean[1])};
            permeability[2 * i + j] = inner(row, Q + 2 * j) / box_area + 0;
        }
    if (fraction)
        *fraction = area / box_area;
    return SDG_OK;
}
