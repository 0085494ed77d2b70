/* Formulas on the mesh: as fields for the library, and sampled to pick out cells and edges. */
#include "parts.h"

#include <math.h>
#include <stdlib.h>

enum { BATCH = 256 };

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

static int site_count(const polygons *mesh, sample_sites sites)
{
    return sites == AT_CELLS ? mesh->cells : mesh->boundary_edges;
}

/* Finds site i, and returns its cell. */
static int site(const polygons *mesh, sample_sites sites, int i, double point[2])
{
    if (sites == AT_CELLS) {
        polygons_centre(mesh, i, point);
        return i;
    }
    int ends[2];
    polygons_ends(mesh, mesh->boundary_edge[i], ends);
    for (int d = 0; d < 2; d++)
        point[d] = (mesh->xy[2 * ends[0] + d] + mesh->xy[2 * ends[1] + d]) / 2;
    return polygons_cell_of(mesh, mesh->boundary_edge[i]);
}

double *parts_sample(const setup_parts *p, formula f, sample_sites sites)
{
    const int count = site_count(&p->s->mesh, sites);
    double *value = allocate((size_t)count, sizeof *value), x[BATCH], y[BATCH], point[2];
    int cell[BATCH];
    formula_program *program = formula_compile(p->g, &f, 1, false);
    for (int first = 0; first < count; first += BATCH) {
        const int n = count - first < BATCH ? count - first : BATCH;
        for (int i = 0; i < n; i++) {
            cell[i] = site(&p->s->mesh, sites, first + i, point);
            x[i] = point[0];
            y[i] = point[1];
        }
        formula_run(program, &(sdg_points){n, x, y, cell, p->s->problem.start_time, -1},
                    value + first);
    }
    formula_free_program(program);
    return value;
}

bool *parts_select(setup_parts *p, const case_entry *condition, sample_sites sites)
{
    formula f;
    if (value_formulas(p, condition, 1, 1, &f) == 0)
        return NULL;
    if (formula_depends(p->g, f) & ON_TIME)
        parts_fail(p, condition->origin, "%s cannot depend on t", condition->name);

    const int count = site_count(&p->s->mesh, sites);
    double *value = parts_sample(p, f, sites), point[2];
    bool *chosen = allocate((size_t)count, sizeof *chosen);
    for (int i = 0; i < count && !p->failed; i++) {
        chosen[i] = value[i] != 0;
        if (isnan(value[i])) {
            site(&p->s->mesh, sites, i, point);
            parts_fail(p, condition->origin, "%s gives NaN at (%g, %g)", condition->name, point[0],
                       point[1]);
        }
    }
    free(value);
    if (!p->failed)
        return chosen;
    free(chosen);
    return NULL;
}

/* Point k of a sequence that visits the cells in turn, at places with no symmetry. */
static int scattered_point(const polygons *mesh, long k, double *x, double *y)
{
    const int cell = (int)(k % mesh->cells), corners = mesh->start[cell + 1] - mesh->start[cell];
    const double golden = 0.6180339887498949 * (double)(k + 1), share = golden - floor(golden);
    double centre[2];
    int ends[2];
    polygons_centre(mesh, cell, centre);
    polygons_ends(mesh, mesh->start[cell] + (int)(k / mesh->cells % corners), ends);
    const double *A = &mesh->xy[2 * ends[0]], *B = &mesh->xy[2 * ends[1]];
    *x = centre[0] + share * (0.63 * A[0] + 0.31 * B[0] - 0.94 * centre[0]);
    *y = centre[1] + share * (0.63 * A[1] + 0.31 * B[1] - 0.94 * centre[1]);
    return cell;
}

bool parts_cancel(const setup_parts *p, formula a, formula b)
{
    enum { MOST_TIMES = 1024 };
    const setup *s = p->s;
    const int times = s->steps < MOST_TIMES ? s->steps + 1 : MOST_TIMES;
    const int batches = (s->steps ? 3 : 1) * (s->mesh.cells / BATCH + 1);
    formula_program *program = formula_compile(p->g, (formula[]){a, b}, 2, false);
    double x[BATCH], y[BATCH], value[2 * BATCH], sum = 0, size = 0;
    int cell[BATCH];
    for (int k = 0; k < batches || k < times; k++) {
        const int n = k < batches ? BATCH : 16;
        const int step = times > 1 ? (int)((double)s->steps * (k % times) / (times - 1)) : 0;
        for (int i = 0; i < n; i++)
            cell[i] = scattered_point(&s->mesh, (long)k * BATCH + i, &x[i], &y[i]);
        formula_run(program, &(sdg_points){n, x, y, cell, setup_time(s, s->steps - step), -1},
                    value);
        for (int i = 0; i < n; i++) {
            sum += fabs(value[i] + value[n + i]);
            size += fabs(value[i]) + fabs(value[n + i]);
        }
    }
    formula_free_program(program);
    return sum <= 1e-13 * size;
}
