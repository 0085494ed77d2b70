/* Formulas on the mesh: as fields for the library, and sampled at points of cells and edges. */
#include "parts.h"

#include <math.h>
#include <stdlib.h>

static void release_program(void *program)
{
    formula_free_program(program);
}

sdg_field parts_field(setup_parts *p, const formula *component, int count, bool repeated)
{
    sdg_field field = {{0}, NULL, NULL, 0, 0};
    int depends = 0;
    for (int i = 0; i < count; i++)
        depends |= formula_depends(p->g, component[i]);
    if (depends == 0) {
        for (int i = 0; i < count; i++)
            field.value[i] = formula_value(p->g, component[i]);
        return field;
    }
    field.function = formula_run;
    field.context = formula_compile(p->g, component, count, repeated && p->s->steps > 1);
    field.cellwise = !(depends & ON_POINT);
    field.steady = !(depends & ON_TIME);
    parts_own(p, field.context, release_program);
    return field;
}

sdg_field parts_coefficient(setup_parts *p, const formula *component, int count)
{
    int depends = 0;
    for (int i = 0; i < count; i++)
        depends |= formula_depends(p->g, component[i]);
    return parts_field(p, component, count, (depends & ON_TIME) && (depends & ON_POINT));
}

typedef struct {
    const double *value;
    const int *index;
} lookup;

static void read_lookup(void *context, const sdg_points *at, double *value)
{
    const lookup *l = context;
    for (int i = 0; i < at->count; i++)
        value[i] = l->value[l->index ? l->index[at->cell[i]] : at->cell[i]];
}

formula parts_lookup(setup_parts *p, const double *value, const int *index)
{
    lookup *l = parts_allocate(p, 1, sizeof *l);
    *l = (lookup){value, index};
    return formula_input(p->g, read_lookup, l, ON_CELL);
}

/* ---- Points --------------------------------------------------------------------------------- */

mesh_edge parts_edge(const polygons *mesh, int edge)
{
    mesh_edge e = {.cell = polygons_cell_of(mesh, edge)};
    polygons_ends(mesh, edge, e.vertex);
    e.A = &mesh->xy[2 * e.vertex[0]];
    e.B = &mesh->xy[2 * e.vertex[1]];
    e.length = hypot(e.B[0] - e.A[0], e.B[1] - e.A[1]);
    e.normal[0] = (e.B[1] - e.A[1]) / e.length;
    e.normal[1] = (e.A[0] - e.B[0]) / e.length;
    return e;
}

void batch_add(point_batch *b, int cell, double x, double y)
{
    const int i = b->count++;
    b->cell[i] = cell;
    b->x[i] = x;
    b->y[i] = y;
    b->nx[i] = b->ny[i] = 0;
}

void batch_add_on_edge(point_batch *b, const mesh_edge *e, double along)
{
    batch_add(b, e->cell, e->A[0] + along * (e->B[0] - e->A[0]),
              e->A[1] + along * (e->B[1] - e->A[1]));
    b->nx[b->count - 1] = e->normal[0];
    b->ny[b->count - 1] = e->normal[1];
}

/* Multiples of (1/g, 1/g^2), where g^3 = g + 1, fill the unit square evenly modulo 1. The half of
 * the square with u + v > 1 is folded onto the other. */
void batch_add_scattered(point_batch *b, const mesh_edge *e, const double centre[2], double k)
{
    double u = 0.5 + k * 0.7548776662466927, v = 0.5 + k * 0.5698402909980532;
    u -= floor(u);
    v -= floor(v);
    if (u + v > 1) {
        u = 1 - u;
        v = 1 - v;
    }
    batch_add(b, e->cell, centre[0] + u * (e->A[0] - centre[0]) + v * (e->B[0] - centre[0]),
              centre[1] + u * (e->A[1] - centre[1]) + v * (e->B[1] - centre[1]));
}

void batch_add_site(point_batch *b, const polygons *mesh, sample_sites sites, int i)
{
    if (sites == AT_CELLS) {
        double centre[2];
        polygons_centre(mesh, i, centre);
        batch_add(b, i, centre[0], centre[1]);
    } else {
        const mesh_edge e = parts_edge(mesh, mesh->boundary_edge[i]);
        batch_add_on_edge(b, &e, 0.5);
    }
}

void batch_run(point_batch *b, formula_program *program, double t, double *value)
{
    formula_run(program, &(sdg_points){b->count, b->x, b->y, b->cell, t, -1, b->nx, b->ny}, value);
    b->count = 0;
}

/* ---- Samples -------------------------------------------------------------------------------- */

double *parts_sample(const setup_parts *p, formula f, sample_sites sites)
{
    const polygons *mesh = &p->s->mesh;
    const int count = sites == AT_CELLS ? mesh->cells : mesh->boundary_edges;
    double *value = allocate((size_t)count, sizeof *value);
    formula_program *program = formula_compile(p->g, &f, 1, false);
    point_batch batch = {0};
    for (int first = 0; first < count; first += BATCH_POINTS) {
        for (int i = first; i < count && i < first + BATCH_POINTS; i++)
            batch_add_site(&batch, mesh, sites, i);
        batch_run(&batch, program, p->s->problem.start_time, value + first);
    }
    formula_free_program(program);
    return value;
}

/* Adds point k of a sequence that visits the cells in turn, and their sub-triangles in turn. */
static void add_roving_point(point_batch *b, const polygons *mesh, long k)
{
    const int cell = (int)(k % mesh->cells), corners = mesh->start[cell + 1] - mesh->start[cell];
    const mesh_edge e = parts_edge(mesh, mesh->start[cell] + (int)(k / mesh->cells % corners));
    double centre[2];
    polygons_centre(mesh, cell, centre);
    batch_add_scattered(b, &e, centre, (double)(k + 1));
}

/* Each batch of points is taken at another time. Once every cell has been visited, small batches
 * cover the remaining times. */
bool parts_cancel(const setup_parts *p, formula a, formula b)
{
    enum { MOST_TIMES = 1024, SMALL_BATCH = 16 };
    const setup *s = p->s;
    const int times = s->steps < MOST_TIMES ? s->steps + 1 : MOST_TIMES;
    const int batches = (s->steps ? 3 : 1) * (s->mesh.cells / BATCH_POINTS + 1);
    formula_program *program = formula_compile(p->g, (formula[]){a, b}, 2, false);
    double value[2 * BATCH_POINTS], sum = 0, size = 0;
    point_batch batch = {0};
    for (int k = 0; k < batches || k < times; k++) {
        const int n = k < batches ? BATCH_POINTS : SMALL_BATCH;
        const int step = times > 1 ? (int)((double)s->steps * (k % times) / (times - 1)) : 0;
        for (int i = 0; i < n; i++)
            add_roving_point(&batch, &s->mesh, (long)k * BATCH_POINTS + i);
        batch_run(&batch, program, parts_time(p, s->steps - step), value);
        for (int i = 0; i < n; i++) {
            sum += fabs(value[i] + value[n + i]);
            size += fabs(value[i]) + fabs(value[n + i]);
        }
    }
    formula_free_program(program);
    return sum <= 1e-13 * size;
}
