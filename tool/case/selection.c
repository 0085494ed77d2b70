/* A condition picks whole cells, or whole boundary edges, by one point of each. Many more points
 * then show how much those cells or edges differ from the shape that the user wrote. */
#include "parts.h"

#include <math.h>
#include <stdlib.h>

/* A staircase round a disc that is more than four cells in radius stays within these. */
#define MOST_ERROR 0.1      /* of the area or length */
#define MOST_MISPLACED 0.5  /* the area that is on the wrong side, over the shape's area */
enum { MOST_STRANDED = 3 }; /* cells; the tip of a sharp corner may strand a few */

/* Points in a sub-triangle or on an edge. A large mesh gets fewer, to stay near the total. */
enum { MOST_POINTS = 64, TOTAL_POINTS = 1 << 20 };

bool *parts_sites_where(setup_parts *p, const case_entry *condition, sample_sites sites)
{
    const formula f = value_condition(p, condition);
    if (!condition || p->failed)
        return NULL;

    const polygons *mesh = &p->s->mesh;
    const int count = sites == AT_CELLS ? mesh->cells : mesh->boundary_edges;
    double *value = parts_sample(p, f, sites);
    bool *chosen = allocate((size_t)count, sizeof *chosen);
    for (int i = 0; i < count && !p->failed; i++) {
        chosen[i] = value[i] != 0;
        if (isnan(value[i])) {
            point_batch site = {0};
            batch_add_site(&site, mesh, sites, i);
            parts_fail(p, condition->origin, "%s gives NaN at (%g, %g)", condition->name, site.x[0],
                       site.y[0]);
        }
    }
    free(value);
    if (!p->failed)
        return chosen;
    free(chosen);
    return NULL;
}

/* The share of a batch's points at which the condition is the opposite of `chosen`. */
static double share_opposed(point_batch *batch, formula_program *condition, bool chosen)
{
    double value[BATCH_POINTS];
    const int count = batch->count;
    int opposed = 0;
    batch_run(batch, condition, 0, value);
    for (int i = 0; i < count; i++)
        opposed += !isnan(value[i]) && (value[i] != 0) != chosen;
    return (double)opposed / count;
}

/* ---- Cells ---------------------------------------------------------------------------------- */

typedef struct {
    double area[2];  /* of the cells that are left out [0] and chosen [1] */
    double wrong[2]; /* the part of each where the condition says the opposite */
    int stranded;    /* cells with such a part, though all their neighbours are of their own kind */
    double stranded_at[2];
} cell_survey;

/* Whether each cell shares a vertex with a cell of the other kind. The caller frees it. */
static bool *find_border(const polygons *mesh, const bool *chosen, int *triangles)
{
    int *kinds = allocate((size_t)mesh->vertices, sizeof *kinds);
    bool *border = allocate((size_t)mesh->cells, sizeof *border);
    for (int c = 0; c < mesh->cells; c++)
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            kinds[mesh->vertex[j]] |= chosen[c] ? 2 : 1;
    *triangles = 0;
    for (int c = 0; c < mesh->cells; c++) {
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            border[c] |= kinds[mesh->vertex[j]] == 3;
        *triangles += border[c] ? mesh->start[c + 1] - mesh->start[c] : 0;
    }
    free(kinds);
    return border;
}

static int points_for_each(int triangles)
{
    return triangles < TOTAL_POINTS / MOST_POINTS ? MOST_POINTS : 1 + TOTAL_POINTS / triangles;
}

static cell_survey survey_cells(const polygons *mesh, formula_program *condition,
                                const bool *chosen)
{
    cell_survey survey = {{0, 0}, {0, 0}, 0, {0, 0}};
    point_batch batch = {0};
    int border_triangles;
    bool *border = find_border(mesh, chosen, &border_triangles);
    double k = 0;
    for (int c = 0; c < mesh->cells; c++) {
        const int points = points_for_each(border[c] ? border_triangles : mesh->start[mesh->cells]);
        double centre[2], wrong = 0;
        polygons_centre(mesh, c, centre);
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            const mesh_edge e = parts_edge(mesh, j);
            const double height =
                (e.A[0] - centre[0]) * e.normal[0] + (e.A[1] - centre[1]) * e.normal[1];
            for (int i = 0; i < points && i < MOST_POINTS; i++)
                batch_add_scattered(&batch, &e, centre, ++k);
            wrong += e.length * height / 2 * share_opposed(&batch, condition, chosen[c]);
        }
        survey.area[chosen[c]] += polygons_area(mesh, c);
        survey.wrong[chosen[c]] += wrong;
        if (wrong > 0 && !border[c] && survey.stranded++ == 0) {
            survey.stranded_at[0] = centre[0];
            survey.stranded_at[1] = centre[1];
        }
    }
    free(border);
    return survey;
}

/* The shape is whichever is smaller: where the condition is true, or where it is false. */
static void check_cells(const setup_parts *p, const case_entry *e, formula_program *condition,
                        const bool *chosen)
{
    const char *remedy = "refine the mesh, or put its edges on the outline";
    const cell_survey s = survey_cells(&p->s->mesh, condition, chosen);
    const double gain = s.wrong[0] - s.wrong[1], meant[2] = {s.area[0] - gain, s.area[1] + gain};
    const int shape = meant[1] <= meant[0];
    const double misplaced = (s.wrong[0] + s.wrong[1]) / meant[shape];
    if (s.area[1] == 0) /* the caller refuses this */
        return;
    if (fabs(gain) > MOST_ERROR * meant[shape])
        parts_warn(p, e->origin,
                   "`%s` is %s on an area of about %.2g, but the cells that stand for it have "
                   "%.3g, which is %.2g times as much: %s%s",
                   e->name, shape ? "true" : "false", meant[shape], s.area[shape],
                   s.area[shape] / meant[shape], remedy,
                   e->key == KEY_WHERE ? "; a thin sheet can be a [screen]" : "");
    else if (misplaced > MOST_MISPLACED)
        parts_warn(p, e->origin,
                   "the cells follow `%s` badly: an area of %.0f%% of its shape is on the wrong "
                   "side; %s",
                   e->name, 100 * misplaced, remedy);
    else if (s.stranded > MOST_STRANDED)
        parts_warn(p, e->origin,
                   "`%s` has a part that is thinner than the cells, and is lost in %d of them, as "
                   "near (%.4g, %.4g): %s",
                   e->name, s.stranded, s.stranded_at[0], s.stranded_at[1], remedy);
}

/* ---- Boundary edges ------------------------------------------------------------------------- */

/* For each vertex, the sum of the normals of the chosen edges there. The caller frees it. */
static double *normals_of_chosen(const polygons *mesh, const bool *chosen)
{
    double *normal = allocate(2 * (size_t)mesh->vertices, sizeof *normal);
    for (int i = 0; i < mesh->boundary_edges; i++) {
        const mesh_edge e = parts_edge(mesh, mesh->boundary_edge[i]);
        for (int n = 0; chosen[i] && n < 4; n++)
            normal[2 * e.vertex[n / 2] + n % 2] += e.normal[n % 2];
    }
    return normal;
}

/* Whether the boundary turns by more than 45 degrees between this edge and a chosen one. */
static bool is_round_a_corner(const mesh_edge *e, const double *normal)
{
    for (int end = 0; end < 2; end++) {
        const double *n = &normal[2 * e->vertex[end]];
        if (n[0] * e->normal[0] + n[1] * e->normal[1] < sqrt(0.5) * hypot(n[0], n[1]))
            return true;
    }
    return false;
}

/* A margin such as that of x < 0.01 reaches a little way round the corners of the side that it
 * means. Those bits do not count. */
static void check_edges(const setup_parts *p, const case_entry *where, formula_program *condition,
                        const bool *chosen)
{
    const polygons *mesh = &p->s->mesh;
    double *normal = normals_of_chosen(mesh, chosen), length = 0, meant = 0, misplaced = 0;
    point_batch batch = {0};
    for (int i = 0; i < mesh->boundary_edges; i++) {
        const mesh_edge e = parts_edge(mesh, mesh->boundary_edge[i]);
        if (!chosen[i] && is_round_a_corner(&e, normal))
            continue;
        for (int k = 0; k < BATCH_POINTS; k++)
            batch_add_on_edge(&batch, &e, (k + 0.5) / BATCH_POINTS);
        const double wrong = e.length * share_opposed(&batch, condition, chosen[i]);
        length += chosen[i] ? e.length : 0;
        meant += chosen[i] ? e.length - wrong : wrong;
        misplaced += wrong;
    }
    if (length > 0 &&
        (fabs(length - meant) > MOST_ERROR * meant || misplaced > MOST_MISPLACED * meant))
        parts_warn(
            p, where->origin,
            "`where` is true on a length of about %.2g, but the edges that stand for it have "
            "%.3g, and %.2g is misplaced: refine the mesh, or put vertices at its ends; "
            "`flux` gives an exact total on any mesh",
            meant, length, misplaced);
    free(normal);
}

bool *parts_select(setup_parts *p, const case_entry *condition, sample_sites sites)
{
    bool *chosen = parts_sites_where(p, condition, sites);
    const formula f = value_condition(p, condition);
    if (chosen && (formula_depends(p->g, f) & ON_POINT)) {
        formula_program *program = formula_compile(p->g, &f, 1, false);
        (sites == AT_CELLS ? check_cells : check_edges)(p, condition, program, chosen);
        formula_free_program(program);
    }
    return chosen;
}
