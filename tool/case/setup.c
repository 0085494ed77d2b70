#include "../base/file.h"
#include "parts.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_STEPS = 1000000000, MAX_LINE_POINTS = 10000000 };

/* ---- Time, solver and output ---------------------------------------------------------------- */

static void read_time(setup_parts *p)
{
    const case_section *time = case_first(p->file, SECTION_TIME);
    const case_entry *end = case_find(time, KEY_END), *dt = case_find(time, KEY_DT);
    setup *s = p->s;
    const double start = value_number(p, case_find(time, KEY_START), 0);
    s->problem.start_time = start;
    s->end_time = value_number(p, end, start + 1);
    s->options.scheme =
        (sdg_scheme)value_choice(p, case_find(time, KEY_SCHEME), "bdf2, euler, steady", SDG_BDF2);
    double steps = value_integer(p, case_find(time, KEY_STEPS), 1, MAX_STEPS, 100);
    if (dt)
        steps = ceil((s->end_time - start) / value_positive(p, dt, 1) * (1 - 1e-12));
    if (!time || p->request.periodic_cell || s->options.scheme == SDG_STEADY) {
        s->options.scheme = SDG_STEADY;
        s->end_time = start;
        return;
    }
    steps = ldexp(steps, p->request.time_level);
    if (!(s->end_time > start))
        parts_fail(p, end ? end->origin : time->origin, "end must be after the start, %g", start);
    else if (!(steps >= 1 && steps <= MAX_STEPS))
        parts_fail(p, dt ? dt->origin : time->origin, "a run has 1 to %d steps", MAX_STEPS);
    else
        s->steps = (int)steps;
}

static void read_solver(setup_parts *p)
{
    const case_section *s = case_first(p->file, SECTION_SOLVER);
    const case_entry *tolerance = case_find(s, KEY_TOLERANCE);
    sdg_options *o = &p->s->options;
    o->degree = value_integer(p, case_find(s, KEY_DEGREE), 0, 6, o->degree);
    o->method =
        (sdg_method)value_choice(p, case_find(s, KEY_METHOD), "stream, saddle", (int)o->method);
    o->krylov = (sdg_krylov_method)value_choice(p, case_find(s, KEY_KRYLOV), "minres, gmres",
                                                (int)o->krylov);
    o->preconditioner = (sdg_preconditioner)value_choice(
        p, case_find(s, KEY_PRECONDITIONER), "patches, points, factor", (int)o->preconditioner);
    o->nonlinear = (sdg_nonlinear)value_choice(p, case_find(s, KEY_NONLINEAR), "picard, newton",
                                               (int)o->nonlinear);
    o->tolerance = value_positive(p, tolerance, o->tolerance);
    if (tolerance && o->tolerance >= 1)
        parts_fail(p, tolerance->origin, "tolerance is relative, and must be below 1");
    o->max_linear = value_integer(p, case_find(s, KEY_MAX_LINEAR), 1, INT_MAX, o->max_linear);
    o->max_nonlinear =
        value_integer(p, case_find(s, KEY_MAX_NONLINEAR), 1, INT_MAX, o->max_nonlinear);
    o->restart = value_integer(p, case_find(s, KEY_RESTART), 1, 1000, o->restart);
    o->extrapolation = value_integer(p, case_find(s, KEY_EXTRAPOLATION), 1, 8, o->extrapolation);
    o->line_search = value_switch(p, case_find(s, KEY_LINE_SEARCH), o->line_search);
    p->s->pool_cap = value_bytes(p, case_find(s, KEY_POOL));
}

static const char *output_path(const case_section *s, case_key key)
{
    const case_entry *e = case_find(s, key);
    return e ? e->value : NULL;
}

/* A name that promises another format would give a file that its viewer cannot open. */
static const char *formatted_path(setup_parts *p, const case_section *s, case_key key,
                                  const char *extension)
{
    static const char *const known[] = {".vtu", ".vtk", ".svg", ".png", ".jpg", ".jpeg", ".pdf"};
    const case_entry *e = case_find(s, key);
    for (size_t i = 0; e && i < sizeof known / sizeof *known; i++)
        if (out_has_extension(e->value, known[i]) && !out_has_extension(e->value, extension))
            parts_warn(p, e->origin, "%s is written in the format %s, whatever its name", e->value,
                       extension);
    return output_path(s, key);
}

static void read_output(setup_parts *p)
{
    const case_section *s = case_first(p->file, SECTION_OUTPUT);
    results_plan *plan = &p->s->plan;
    plan->steady = p->s->steps == 0;
    plan->vtu = formatted_path(p, s, KEY_VTU, ".vtu");
    plan->picture = formatted_path(p, s, KEY_PICTURE, ".svg");
    plan->edge_fluxes = output_path(s, KEY_FLUXES);
    if (!p->request.periodic_cell) { /* these two are the record of a run */
        plan->csv = output_path(s, KEY_CSV);
        plan->checkpoint = output_path(s, KEY_CHECKPOINT);
    }
    plan->every = value_integer(p, case_find(s, KEY_EVERY), 0, INT_MAX, 0);
    plan->checkpoint_every = value_integer(p, case_find(s, KEY_CHECKPOINT_EVERY), 0, INT_MAX, 0);
    plan->style.show =
        (picture_field)value_choice(p, case_find(s, KEY_SHOW), "speed, pressure", SHOW_SPEED);
    plan->style.streamlines = value_integer(p, case_find(s, KEY_STREAMLINES), 0, 200, 20);
    plan->style.physical = case_first(p->file, SECTION_FLUID) != NULL;
}

static void read_samples(setup_parts *p)
{
    results_plan *plan = &p->s->plan;
    results_probe *probe = parts_allocate(p, (size_t)p->file->sections, sizeof *probe);
    results_line *line = parts_allocate(p, (size_t)p->file->sections, sizeof *line);
    plan->probe = probe;
    plan->line = line;
    for (const case_section *s = case_first(p->file, SECTION_PROBE); s; s = case_next(p->file, s)) {
        probe->name = s->name;
        if (!value_numbers(p, case_find(s, KEY_AT), 2, 2, probe->at))
            parts_fail(p, s->origin, "[probe %s] needs at = x, y", s->name);
        probe++, plan->probes++;
    }
    for (const case_section *s = case_first(p->file, SECTION_LINE); s; s = case_next(p->file, s)) {
        line->file = output_path(s, KEY_FILE);
        line->points = value_integer(p, case_find(s, KEY_POINTS), 2, MAX_LINE_POINTS, 101);
        if (!value_numbers(p, case_find(s, KEY_FROM), 2, 2, line->from) ||
            !value_numbers(p, case_find(s, KEY_TO), 2, 2, line->to) || !line->file)
            parts_fail(p, s->origin, "[line %s] needs from = x, y, to = x, y and a file", s->name);
        line++, plan->lines++;
    }
}

bool setup_build(setup *s, const case_file *c, setup_request request, fault *f)
{
    static void (*const stage[])(setup_parts *) = {setup_domain,    read_time,    read_solver,
                                                   read_output,     read_samples, setup_materials,
                                                   setup_boundaries};
    setup_parts *p = allocate(1, sizeof *p);
    *s = (setup){.problem = sdg_default_problem(), .options = sdg_default_options(), .parts = p};
    p->s = s;
    p->file = c;
    p->request = request;
    parts_add_input(p, c->path);
    for (size_t i = 0; i < sizeof stage / sizeof *stage && !p->failed; i++)
        stage[i](p);
    if (p->failed)
        *f = p->fault;
    return !p->failed;
}

void setup_free(setup *s)
{
    setup_parts *p = s->parts;
    if (!p)
        return;
    for (int i = 0; i < p->possessions; i++)
        p->owned[i].release(p->owned[i].block);
    formula_free_graph(p->g);
    polygons_free(&s->mesh);
    free(p->owned);
    free(p->inputs);
    free(p);
    s->parts = NULL;
}

double setup_time(const setup *s, int step)
{
    const double start = s->problem.start_time;
    return step == s->steps ? s->end_time : start + (s->end_time - start) * step / s->steps;
}

/* ---- Faults that show only once there is a solver -------------------------------------------- */

static bool line_meets_mesh(const results_line *line, const sdg_solver *solver)
{
    sdg_place place = {-1, 0, 0};
    for (int i = 0; i < line->points; i++) {
        const double s = (double)i / (line->points - 1);
        if (sdg_locate(solver, (1 - s) * line->from[0] + s * line->to[0],
                       (1 - s) * line->from[1] + s * line->to[1], &place))
            return true;
    }
    return false;
}

static bool in_box(const double box[4], const double at[2])
{
    return box[0] <= at[0] && at[0] <= box[1] && box[2] <= at[1] && at[1] <= box[3];
}

bool setup_check_probes(const setup *s, const sdg_solver *solver, fault *f)
{
    const case_file *c = s->parts->file;
    const double *box = s->mesh.box;
    const results_probe *probe = s->plan.probe;
    const results_line *line = s->plan.line;
    sdg_place place = {-1, 0, 0};
    for (int i = 0; i < c->sections; i++) {
        const case_section *section = &c->section[i];
        const case_entry *at = case_find(section, KEY_AT);
        if (at && !sdg_locate(solver, probe->at[0], probe->at[1], &place))
            return FAIL(
                f, at->origin.file, at->origin.line,
                "probe '%s' at (%g, %g) is outside the mesh, %s %g <= x <= %g, %g <= y <= %g",
                probe->name, probe->at[0], probe->at[1],
                in_box(box, probe->at) ? "in a solid part of its box," : "which lies within",
                box[0], box[1], box[2], box[3]);
        probe += at != NULL;
        if (section->kind == SECTION_LINE && !line_meets_mesh(line++, solver))
            return FAIL(f, section->origin.file, section->origin.line,
                        "every point of [line %s] is outside the mesh", section->name);
    }
    return true;
}

static case_origin origin_of(const setup_parts *p, const sdg_error *error)
{
    static const case_key key_of[] = {
        [SDG_ABOUT_EPSILON] = KEY_EPSILON, [SDG_ABOUT_RHO] = KEY_RHO,
        [SDG_ABOUT_ALPHA] = KEY_ALPHA,     [SDG_ABOUT_BETA] = KEY_BETA,
        [SDG_ABOUT_FORCE] = KEY_FORCE,     [SDG_ABOUT_SOURCE] = KEY_SOURCE,
        [SDG_ABOUT_INITIAL] = KEY_INITIAL};
    const sdg_subject about = error->subject;
    const case_section *section = NULL;
    const case_entry *e = NULL;
    if (error->boundary >= 0 && error->boundary < p->s->problem.boundaries) {
        section = p->boundary[error->boundary].section;
        for (int key = KEY_VELOCITY; key <= KEY_PERIODIC && !e; key++)
            e = case_find(section, (case_key)key);
        if (!e && !p->s->has_exact)
            return p->boundary[error->boundary].origin;
    } else if (about >= SDG_ABOUT_EPSILON && about <= SDG_ABOUT_INITIAL) {
        e = material_entry(p, key_of[about], error->cell);
    }
    if (e)
        return e->origin;
    section = about == SDG_ABOUT_MESH      ? case_first(p->file, SECTION_MESH)
              : about == SDG_ABOUT_OPTIONS ? case_first(p->file, SECTION_SOLVER)
              : about >= SDG_ABOUT_FORCE   ? case_first(p->file, SECTION_EXACT)
                                           : NULL;
    return section && section->origin.line > 0 ? section->origin : (case_origin){p->file->path, 0};
}

bool setup_explain(const setup *s, sdg_status status, const sdg_error *error, fault *f)
{
    if (s->parts->failed) { /* in a field's function, which gave the library NaN */
        *f = s->parts->fault;
        return false;
    }
    const case_origin origin = origin_of(s->parts, error);
    const exit_code code = status == SDG_NOT_CONVERGED ? EXIT_NOT_CONVERGED
                           : status == SDG_POOL_FULL   ? EXIT_NO_MEMORY
                                                       : EXIT_BAD_INPUT;
    if (error->cell >= 0 && error->cell < s->mesh.cells)
        fault_set(f, code, origin.file, origin.line, "%s (in cell %d of the input)", error->message,
                  polygons_origin(&s->mesh, error->cell));
    else
        fault_set(f, code, origin.file, origin.line, "%s", error->message);
    return false;
}
