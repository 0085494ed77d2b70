/* The solver takes each of these formulas at one point of a cell or an edge. They are compared here
 * with their values at other points, which crowd towards the rim so as to find a thin sliver. */
#include "misfit.h"

#include "../mesh/surgery.h"
#include "parts.h"

#include <stdlib.h>

/* Shells round the site, by the share of the whole that lies outside each. */
static const double beyond[] = {1, 0.8, 0.6, 0.45, 0.3, 0.2, 0.1, 0.03, 0.01, 3e-3, 1e-3, 1e-4, 0};
enum { SHELLS = sizeof beyond / sizeof *beyond - 1, RAYS = 2 };

/* The share of the shell that lies inside its middle. */
static double middle_of(int shell)
{
    return 1 - (beyond[shell] + beyond[shell + 1]) / 2;
}

/* The batch holds the site, and then the shells of each ray. Returns the mean relative difference
 * from the site, which for a condition is the share of the whole where it says the opposite. */
static double mean_difference(point_batch *batch, formula_program *program, double t)
{
    double value[1 + RAYS * SHELLS], sum = 0;

    batch_run(batch, program, t, value);
    for (int i = 0; i < RAYS * SHELLS; i++) {
        const double other = value[1 + i], difference = fabs(other - value[0]);
        if (difference > 0 && isfinite(difference))
            sum += (beyond[i % SHELLS] - beyond[i % SHELLS + 1]) * difference /
                   (fabs(other) + fabs(value[0]));
    }
    return sum / RAYS;
}

static double misfit_of_cell(const polygons *mesh, int c, formula_program *program, double t)
{
    static const double along[RAYS] = {0.02, 0.55}; /* the edge, where each ray ends */
    double centre[2], misfit = 0;
    point_batch batch;

    batch.count = 0;
    polygons_centre(mesh, c, centre);
    for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
        const double *A = corner_xy(mesh, j), *B = corner_xy(mesh, corner_after(mesh, c, j));
        batch_add(&batch, c, centre[0], centre[1]);
        for (int i = 0; i < RAYS * SHELLS; i++) {
            const double out = sqrt(middle_of(i % SHELLS)), s = along[i / SHELLS];
            batch_add(&batch, c, centre[0] + out * (A[0] + s * (B[0] - A[0]) - centre[0]),
                      centre[1] + out * (A[1] + s * (B[1] - A[1]) - centre[1]));
        }
        misfit += plane_turn(centre, A, B) / 2 * mean_difference(&batch, program, t);
    }
    return misfit;
}

/* A length of boundary counts as a strip of this depth, in parts of the root of the box's area. */
static double misfit_of_edge(const polygons *mesh, int j, formula_program *program, double t)
{
    const double *box = mesh->box, depth = 0.05 * sqrt((box[1] - box[0]) * (box[3] - box[2]));
    const mesh_edge e = parts_edge(mesh, j);
    point_batch batch;

    batch.count = 0;
    batch_add_on_edge(&batch, &e, 0.5);
    for (int i = 0; i < RAYS * SHELLS; i++)
        batch_add_on_edge(&batch, &e, 0.5 + (i < SHELLS ? -0.5 : 0.5) * middle_of(i % SHELLS));
    return depth * e.length * mean_difference(&batch, program, t);
}

static void add_misfit(setup_parts *p, formula f, sample_sites sites)
{
    const polygons *mesh = &p->s->mesh;
    const double t = p->s->problem.start_time;
    double *misfit = p->s->misfit;

    if (p->failed || !(formula_depends(p->g, f) & ON_POINT))
        return;
    formula_program *program = formula_compile(p->g, &f, 1, false);
    for (int c = 0; sites == AT_CELLS && c < mesh->cells; c++)
        misfit[mesh->parent[c]] += misfit_of_cell(mesh, c, program, t);
    for (int i = 0; sites == AT_BOUNDARY_EDGES && i < mesh->boundary_edges; i++) {
        const int j = mesh->boundary_edge[i];
        misfit[mesh->parent[polygons_cell_of(mesh, j)]] += misfit_of_edge(mesh, j, program, t);
    }
    formula_free_program(program);
}

static void add_condition(setup_parts *p, const case_entry *e, sample_sites sites)
{
    add_misfit(p, formula_equal(p->g, value_condition(p, e), FORMULA_ZERO), sites);
}

/* The area between a parabola and its chord is 2/3 of the chord times the bulge across it. An edge
 * with the same region on both sides may as well be straight. */
static void add_curves(const polygons *mesh, double *misfit)
{
    int *twin = polygons_twins(mesh), *region = allocate((size_t)mesh->cells, sizeof *region);

    for (int g = 0; g < mesh->regions.count; g++)
        for (int i = 0; i < mesh->regions.group[g].count; i++)
            region[mesh->regions.group[g].member[i]] += g + 1;
    for (int j = 0; j < mesh->start[mesh->cells]; j++) {
        const mesh_edge e = parts_edge(mesh, j);
        const double across =
            e.normal[0] * mesh->bulge[2 * j] + e.normal[1] * mesh->bulge[2 * j + 1];
        if (twin[j] < 0 || region[e.cell] != region[polygons_cell_of(mesh, twin[j])])
            misfit[e.cell] += fabs(across) * e.length * 2 / 3;
    }
    free(twin);
    free(region);
}

void misfit_begin(setup_parts *p, const case_entry *keep)
{
    setup *s = p->s;

    if (!p->request.survey || p->failed)
        return;
    s->sample = polygons_copy(&s->mesh);
    s->misfit = parts_allocate(p, (size_t)s->mesh.cells, sizeof *s->misfit);
    free(s->mesh.parent);
    s->mesh.parent = sets_create(s->mesh.cells); /* each cell's own number */
    if (s->mesh.bulge)
        add_curves(&s->mesh, s->misfit);
    add_condition(p, keep, AT_CELLS);
}

void misfit_finish(setup_parts *p)
{
    if (!p->request.survey)
        return;
    for (int r = 1; r < p->regions; r++)
        add_condition(p, case_find(p->region[r].section, KEY_WHERE), AT_CELLS);
    for (int k = 0; k < p->s->problem.boundaries; k++)
        add_condition(p, case_find(p->boundary[k].section, KEY_WHERE), AT_BOUNDARY_EDGES);
    add_misfit(p, p->material[KEY_EPSILON].value[0], AT_CELLS);
}
