#include "permeability.h"

#include "../case/parts.h"
#include "../mesh/surgery.h"

#include <stdlib.h>

static const sdg_field zero;

void permeability_pose(setup *s)
{
    sdg_problem *p = &s->problem;
    sdg_boundary *boundary = parts_allocate(s->parts, (size_t)p->boundaries, sizeof *boundary);
    sdg_screen *screen = parts_allocate(s->parts, (size_t)p->screens, sizeof *screen);

    for (int i = 0; i < p->boundaries; i++) {
        boundary[i] = p->boundary[i];
        boundary[i].data = zero;
    }
    for (int i = 0; i < p->screens; i++) {
        screen[i] = p->screen[i];
        screen[i].beta = zero;
    }
    p->boundary = boundary;
    p->screen = screen;
    p->beta = p->convection = p->source = p->force = zero;
    p->wells = 0;
}

/* A solve from rest has an error in K that is the square of its tolerance, so it takes no guess. */
static sdg_status drive(const solution *s, int axis, double K[4], snapshot *flow, sdg_error *error)
{
    sdg_problem problem = s->setup->problem;
    sdg_flow_result result;

    problem.force.value[axis] = 1;
    PASS_ON(sdg_update(s->solver, &problem, error));
    if (sdg_get_statistics(s->solver).nonlinear_iterations > 0)
        PASS_ON(sdg_guess(s->solver, &zero, error));
    PASS_ON(sdg_solve(s->solver, error));
    PASS_ON(sdg_measure_flow(s->solver, &result, error));
    for (int i = 0; i < 2; i++)
        K[2 * i + axis] = result.mean_velocity[i];
    return snapshot_flow(s, false, flow, error);
}

/* Where a direction is blocked, its entries are rounding errors; sdg_permeability makes them 0. */
static bool is_open_both_ways(const sdg_problem *problem, const double K[4])
{
    bool periodic = false;
    for (int i = 0; i < problem->boundaries; i++)
        periodic |= problem->boundary[i].condition == SDG_PERIODIC;
    return periodic && fmin(K[0], K[3]) > 1e-10 * fmax(K[0], K[3]) &&
           fabs(K[1] - K[2]) < 0.01 * sqrt(K[0] * K[3]);
}

sdg_status permeability_solve(const solution *s, snapshot *flow, numbers *list, sdg_error *error)
{
    const double *box = s->setup->mesh.box;
    const double open = setup_area(s->setup) / ((box[1] - box[0]) * (box[3] - box[2]));
    double K[4] = {0}, fraction = 1; /* K / fraction is the mean velocity over the mesh */

    for (int i = 0; flow && i < 2; i++)
        PASS_ON(drive(s, 1 - i, K, &flow[i], error));
    if (!is_open_both_ways(&s->setup->problem, K))
        PASS_ON(sdg_permeability(s->solver, K, &fraction, error));
    for (int i = 0; i < 4; i++)
        K[i] *= open / fraction * s->setup->viscosity;
    numbers_of_permeability(K, open * setup_porosity(s->setup), list);
    return SDG_OK;
}

bool permeability_is_stokes(const setup *s)
{
    const sdg_problem *p = &s->problem;
    bool stokes = !p->epsilon.function && !p->alpha.function && !p->tensor &&
                  p->alpha.value[0] == 0 && p->screens == 0;

    for (int i = 0; i < p->boundaries; i++)
        stokes &= p->boundary[i].condition != SDG_PRESSURE && p->boundary[i].condition != SDG_SLIP;
    return stokes;
}

double permeability_corner_share(const polygons *mesh, const double *share)
{
    const double pi = acos(-1);
    double *angle = allocate((size_t)mesh->vertices, sizeof *angle), at_corners = 0, total = 0;

    for (int c = 0; c < mesh->cells; c++)
        for (int j = mesh->start[c], before = mesh->start[c + 1] - 1; j < mesh->start[c + 1];
             before = j++)
            angle[mesh->vertex[j]] += pi - plane_angle(corner_xy(mesh, before), corner_xy(mesh, j),
                                                       corner_xy(mesh, corner_after(mesh, c, j)));
    for (int c = 0; c < mesh->cells; c++) {
        bool touches = false;
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            touches |= angle[mesh->vertex[j]] > 1.45 * pi && angle[mesh->vertex[j]] < 1.99 * pi;
        at_corners += touches ? share[c] : 0;
        total += share[c];
    }
    free(angle);
    return total > 0 ? at_corners / total : 0;
}
