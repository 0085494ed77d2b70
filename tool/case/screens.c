/* A `where` describes a sheet as a line, such as x == 2.5, or as a thin band round one. No sample
 * would hit a line, so the tests here use the distance from the places where it holds. */
#include "screens.h"

#include <math.h>
#include <stdlib.h>

/* As parts of an edge's length: */
#define END_SLACK 1e-3 /* how far its ends may be from the sheet; files round their coordinates */
#define MOST_SAG 0.15 /* how far its middle may be; this allows a chord of 60 degrees of a circle */

#define LEAST_ALIGNMENT 0.9 /* the cosine of the angle between an edge and the sheet */

typedef struct {
    const polygons *mesh;
    formula_program *program; /* gives the condition and its distance */
    point_batch *batch;
    int edges, *edge;
    int *meeting; /* [vertices]: how many of those edges end at each */
} sheet;

/* The distance from the sheet of the point A + along (B - A) + across |B - A| n, over |B - A|. */
static double distance(const sheet *s, const mesh_edge *e, double along, double across)
{
    double value[2];
    batch_add_on_edge(s->batch, e, along);
    s->batch->x[0] += across * e->length * e->normal[0];
    s->batch->y[0] += across * e->length * e->normal[1];
    batch_run(s->batch, s->program, 0, value);
    if (isnan(value[1]))
        return value[0] == 1 ? 0 : HUGE_VAL;
    return value[1] / e->length;
}

/* Off an edge that runs along the sheet, the distance changes as fast as one moves. A nearby end of
 * the sheet, or a second sheet, can hide this, so it is tried near and far on both sides. */
static bool is_aligned(const sheet *s, const mesh_edge *e)
{
    static const double across[] = {0.01, -0.01, 0.9, -0.9};
    for (size_t i = 0; i < sizeof across / sizeof *across; i++) {
        const double step = across[i] / 10;
        const double change =
            distance(s, e, 0.5, across[i] + step) - distance(s, e, 0.5, across[i]);
        if (!(fabs(change / step) < LEAST_ALIGNMENT))
            return true;
    }
    return false;
}

static bool has_both_ends_on(const sheet *s, const mesh_edge *e)
{
    return distance(s, e, 0, 0) <= END_SLACK && distance(s, e, 1, 0) <= END_SLACK;
}

/* Whether a band holds a whole cell. It would then be followed by two rows of edges, or more. */
static bool swallows(const sheet *s, int cell)
{
    double centre[2], value[2];
    for (int j = s->mesh->start[cell]; j < s->mesh->start[cell + 1]; j++) {
        const mesh_edge e = parts_edge(s->mesh, j);
        if (!has_both_ends_on(s, &e))
            return false;
    }
    polygons_centre(s->mesh, cell, centre);
    batch_add(s->batch, cell, centre[0], centre[1]);
    batch_run(s->batch, s->program, 0, value);
    return value[0] != 0 && value[1] < 0;
}

/* Nothing crosses a wall, and the flow through an edge with a given velocity is fixed. */
static bool is_open(const sdg_problem *problem, int edge)
{
    const int tag = problem->mesh.tag[edge];
    for (int i = 0; tag >= 0 && i < problem->boundaries; i++)
        if (problem->boundary[i].condition == SDG_PERIODIC &&
            (i == tag || problem->boundary[i].partner == tag))
            return true;
    return tag < 0 || problem->boundary[tag].condition == SDG_PRESSURE;
}

static void pick_edges(sheet *s, const sdg_problem *problem)
{
    int *twin = polygons_twins(s->mesh);
    for (int j = 0; j < s->mesh->start[s->mesh->cells]; j++) {
        const mesh_edge e = parts_edge(s->mesh, j);
        if (twin[j] > j || !is_open(problem, j) || !has_both_ends_on(s, &e) ||
            distance(s, &e, 0.5, 0) > MOST_SAG || !is_aligned(s, &e))
            continue;
        s->edge = grow(s->edge, (size_t)s->edges, sizeof *s->edge);
        s->edge[s->edges++] = j;
        s->meeting[e.vertex[0]]++;
        s->meeting[e.vertex[1]]++;
    }
    for (int i = 0; i < s->mesh->boundary_edges; i++) { /* a row of edges may end at the boundary */
        const mesh_edge e = parts_edge(s->mesh, s->mesh->boundary_edge[i]);
        s->meeting[e.vertex[0]] *= 2;
    }
    free(twin);
}

/* ---- Gaps ----------------------------------------------------------------------------------- */

typedef struct {
    int count;
    double at[2]; /* the first */
} gap_list;

static void add_gap(gap_list *gaps, const mesh_edge *e, double along)
{
    if (gaps->count++ == 0)
        for (int d = 0; d < 2; d++)
            gaps->at[d] = e->A[d] + along * (e->B[d] - e->A[d]);
}

/* Places where a row of edges stops, but the sheet goes on for another quarter of an edge. */
static void find_loose_ends(const sheet *s, gap_list *gaps)
{
    for (int i = 0; i < s->edges; i++) {
        const mesh_edge e = parts_edge(s->mesh, s->edge[i]);
        for (int end = 0; end < 2; end++)
            if (s->meeting[e.vertex[end]] == 1 && distance(s, &e, end ? 1.3 : -0.3, 0) < 0.1)
                add_gap(gaps, &e, end);
    }
}

/* Places where the sheet cuts an edge, away from the edges that follow it. If it does so at all, it
 * is at the point that divides the edge in the ratio of its ends' distances. */
static void find_crossings(const sheet *s, gap_list *gaps)
{
    for (int j = 0; j < s->mesh->start[s->mesh->cells]; j++) {
        const mesh_edge e = parts_edge(s->mesh, j);
        if (e.vertex[0] > e.vertex[1] || s->meeting[e.vertex[0]] || s->meeting[e.vertex[1]])
            continue;
        const double a = distance(s, &e, 0, 0), b = a < 1 ? distance(s, &e, 1, 0) : a;
        if (a > END_SLACK && b > END_SLACK && a + b < 1.1 &&
            distance(s, &e, a / (a + b), 0) < 0.1 * fmin(a, b))
            add_gap(gaps, &e, a / (a + b));
    }
}

static void check_sheet(setup_parts *p, const sheet *s, const char *name, case_origin origin)
{
    gap_list gaps = {0, {0, 0}};
    for (int i = 0; i < s->edges && !p->failed; i++)
        if (swallows(s, polygons_cell_of(s->mesh, s->edge[i])))
            parts_fail(p, origin,
                       "[screen %s] is thicker than a cell: write `where` as a line, such as "
                       "x == 2.5, or make it a [region]",
                       name);
    if (s->edges == 0)
        parts_fail(p, origin,
                   "[screen %s] matches no edge: no inner, periodic or pressure edge runs along "
                   "`where`; use a mesh that has edges on the sheet",
                   name);
    if (p->failed)
        return;
    find_loose_ends(s, &gaps);
    find_crossings(s, &gaps);
    if (gaps.count > 0)
        parts_warn(
            p, origin,
            "the mesh's edges do not follow [screen %s] at %d place%s, as near (%.4g, %.4g), "
            "so fluid passes it freely there: use a mesh that has edges all along the sheet",
            name, gaps.count, gaps.count > 1 ? "s" : "", gaps.at[0], gaps.at[1]);
}

/* ---- The sections --------------------------------------------------------------------------- */

static sdg_screen screen_where(setup_parts *p, const char *name, const case_entry *where)
{
    const polygons *mesh = &p->s->mesh;
    const formula condition = value_condition(p, where);
    const formula both[] = {condition, formula_distance(p->g, condition)};
    point_batch batch = {0};
    sheet s = {.mesh = mesh,
               .program = formula_compile(p->g, both, 2, false),
               .batch = &batch,
               .meeting = allocate((size_t)mesh->vertices, sizeof(int))};
    pick_edges(&s, &p->s->problem);
    check_sheet(p, &s, name, where->origin);
    formula_free_program(s.program);
    free(s.meeting);
    return (sdg_screen){.edges = s.edges, .edge = parts_own(p, s.edge, free)};
}

static sdg_screen screen_tagged(setup_parts *p, const case_section *s)
{
    const polygons *mesh = &p->s->mesh;
    const polygon_group *group = polygons_find(&mesh->lines, s->name);
    if (!group)
        group = polygons_find(&mesh->boundaries, s->name);
    for (int i = 0; group && i < group->count; i++)
        if (!is_open(&p->s->problem, group->member[i]))
            parts_fail(p, s->origin,
                       "[screen %s] is on a wall or a given velocity; a screen lies on inner, "
                       "periodic or pressure edges",
                       s->name);
    if (group && group->count > 0)
        return (sdg_screen){.edges = group->count, .edge = group->member};
    char tags[600];
    polygons_list(&mesh->lines, tags, sizeof tags);
    parts_fail(p, s->origin,
               "[screen %s] matches no edge: give `where`, or name it after one of the mesh's "
               "interior lines, which are: %s",
               s->name, tags);
    return (sdg_screen){0};
}

static sdg_field resistance(setup_parts *p, const case_entry *e)
{
    formula f = FORMULA_ZERO;
    value_formulas(p, e, 1, 1, &f);
    return parts_field(p, &f, 1, false);
}

void setup_screens(setup_parts *p)
{
    const case_file *c = p->file;
    sdg_screen *screen = parts_allocate(p, (size_t)c->sections, sizeof *screen);
    setup_extent *extent = parts_allocate(p, (size_t)c->sections, sizeof *extent);
    p->s->problem.screen = screen;
    p->s->screen = extent;
    for (const case_section *s = case_first(c, SECTION_SCREEN); s; s = case_next(c, s)) {
        const case_entry *where = case_find(s, KEY_WHERE);
        const case_entry *alpha = case_find(s, KEY_ALPHA), *beta = case_find(s, KEY_BETA);
        if (!alpha && !beta)
            parts_fail(p, s->origin, "[screen %s] needs alpha or beta", s->name);
        *screen = where ? screen_where(p, s->name, where) : screen_tagged(p, s);
        screen->alpha = resistance(p, alpha);
        screen->beta = resistance(p, beta);
        *extent = (setup_extent){s->name, screen->edges, 0};
        for (int i = 0; i < screen->edges; i++)
            extent->size += parts_edge(&p->s->mesh, screen->edge[i]).length;
        screen++, extent++, p->s->problem.screens++;
    }
}
