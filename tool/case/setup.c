/* Builds a setup step by step, and reads the sections that need little thought. */
#include "../base/file.h"
#include "../base/text.h"
#include "boundaries.h"
#include "materials.h"
#include "misfit.h"
#include "regions.h"
#include "scalars.h"
#include "screens.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_STEPS = 1000000000, MAX_LINE_POINTS = 10000000, DEFAULT_MAX_CELLS = 100000 };

/* ---- Time, solver, output and wells --------------------------------------------------------- */

static double read_accuracy(setup_parts *p, const case_section *s)
{
    const case_entry *e = case_find(s, KEY_ACCURACY);
    const double accuracy = value_positive(p, e, 0);
    if (e && !(accuracy >= 1e-10 && accuracy < 1))
        parts_fail(p, e->origin, "accuracy is relative: it must be below 1, and at least 1e-10");
    return accuracy;
}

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
    /* Steps of half the length have half of Euler's error, and a quarter of BDF2's. */
    s->time_accuracy = ldexp(read_accuracy(p, time),
                             -p->request.time_level * (s->options.scheme == SDG_EULER ? 1 : 2));
    s->steps_are_wanted =
        s->time_accuracy == 0 || ((dt || case_find(time, KEY_STEPS)) &&
                                  case_find(case_first(p->file, SECTION_OUTPUT), KEY_CSV));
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
    /* Under a cap on the pool, the quickest preconditioner might not fit. */
    o->preconditioner = (sdg_preconditioner)value_choice(
        p, case_find(s, KEY_PRECONDITIONER), "patches, points, factor, auto",
        case_find(s, KEY_POOL) ? SDG_PATCHES : SDG_AUTOMATIC);
    o->nonlinear = (sdg_nonlinear)value_choice(p, case_find(s, KEY_NONLINEAR), "picard, newton",
                                               (int)o->nonlinear);
    if (p->s->time_accuracy > 0) /* a step's own error must stand out from the solver's */
        o->tolerance = fmax(fmin(o->tolerance, pow(p->s->time_accuracy, 1.5) / 60), 1e-13);
    o->tolerance = value_positive(p, tolerance, o->tolerance);
    if (tolerance && o->tolerance >= 1)
        parts_fail(p, tolerance->origin, "tolerance is relative, and must be below 1");
    o->max_linear = value_integer(p, case_find(s, KEY_MAX_LINEAR), 1, INT_MAX, o->max_linear);
    o->max_nonlinear =
        value_integer(p, case_find(s, KEY_MAX_NONLINEAR), 1, INT_MAX, o->max_nonlinear);
    o->restart = value_integer(p, case_find(s, KEY_RESTART), 1, 1000, o->restart);
    o->extrapolation = value_integer(p, case_find(s, KEY_EXTRAPOLATION), 1, 8, o->extrapolation);
    o->line_search = value_switch(p, case_find(s, KEY_LINE_SEARCH), o->line_search);
    p->s->accuracy = read_accuracy(p, s);
    p->s->max_cells =
        value_integer(p, case_find(s, KEY_MAX_CELLS), 1, POLYGONS_MAX_CELLS, DEFAULT_MAX_CELLS);
    if (p->s->accuracy > 0 && p->s->steps > 0)
        parts_fail(p, case_find(s, KEY_ACCURACY)->origin,
                   "accuracy in [solver] refines the mesh of a steady case; an unsteady one has "
                   "accuracy in [time] for its steps, and --check for its mesh");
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

/* Without `show`, a picture shows the first scalar, or else the speed. */
static picture_field read_shown(setup_parts *p, const case_entry *e)
{
    const int scalars = p->request.periodic_cell ? 0 : p->scalars;
    char words[64 * (MAX_SCALARS + 1)] = "speed, pressure, vorticity";
    for (int j = 0; j < p->scalars; j++)
        (void)snprintf(words + strlen(words), 64, ", %s", p->scalar[j].section->name);
    const int show = value_choice(p, e, words, SHOW_SCALAR);
    return show < SHOW_SCALAR + scalars ? show : SHOW_SPEED;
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
    plan->style.show = read_shown(p, case_find(s, KEY_SHOW));
    if (case_find(s, KEY_MESH))
        plan->style.mesh = value_switch(p, case_find(s, KEY_MESH), false) ? MESH_WHOLE : MESH_NONE;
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

static void read_wells(setup_parts *p)
{
    sdg_well *well = parts_allocate(p, (size_t)p->file->sections, sizeof *well);
    p->s->problem.well = well;
    for (const case_section *s = case_first(p->file, SECTION_WELL); s; s = case_next(p->file, s)) {
        formula rate = FORMULA_ZERO;
        if (!value_numbers(p, case_find(s, KEY_AT), 2, 2, well->at) ||
            !value_formulas(p, case_find(s, KEY_RATE), 1, 1, &rate))
            parts_fail(p, s->origin, "[well %s] needs at = x, y and a rate", s->name);
        well->rate = parts_field(p, &rate, 1, false);
        well++, p->s->problem.wells++;
    }
}

/* ---- The whole ------------------------------------------------------------------------------ */

/* Whether the case has a constant or a field of this name, in any letter case. */
static bool defines(const case_file *c, const char *name)
{
    const case_section *constants = case_first(c, SECTION_CONSTANTS);
    for (int i = 0; constants && i < constants->entries; i++)
        if (token_is(token_of(constants->entry[i].name), name))
            return true;
    return case_named(c, SECTION_FIELD, name) != NULL;
}

bool setup_build(setup *s, const case_file *c, setup_request request, fault *f)
{
    static void (*const stage[])(setup_parts *) = {
        scalars_name,  setup_domain,  read_time,    read_solver,     read_output,
        read_samples,  read_wells,    regions_read, setup_materials, setup_boundaries,
        setup_screens, setup_scalars, misfit_finish};
    setup_parts *p = allocate(1, sizeof *p);
    *s = (setup){.problem = sdg_default_problem(), .options = sdg_default_options(), .parts = p};
    p->s = s;
    p->file = c;
    p->request = request;
    p->own_normal[0] = defines(c, "nx");
    p->own_normal[1] = defines(c, "ny");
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
    for (int i = 0; i < p->owned_count; i++)
        p->owned[i].release(p->owned[i].block);
    for (int i = 0; i < s->warnings; i++)
        free(s->warning[i].text);
    free(s->warning);
    formula_free_graph(p->g);
    polygons_free(&s->mesh);
    polygons_free(&s->sample);
    free(p->owned);
    free(p->inputs);
    free(p);
    s->parts = NULL;
}

void setup_release_warnings(setup *s)
{
    s->parts->request.warned = false;
    for (int i = 0; i < s->warnings; i++)
        parts_warn(s->parts, (case_origin){NULL, 0}, "%s", s->warning[i].text);
}

double setup_time(const setup *s, int step)
{
    return parts_time(s->parts, step);
}

double setup_area(const setup *s)
{
    double area = 0;
    for (int c = 0; c < s->mesh.cells; c++)
        area += polygons_area(&s->mesh, c);
    return area;
}

double setup_porosity(const setup *s)
{
    double *phi = parts_sample(s->parts, s->parts->material[KEY_POROSITY].value[0], AT_CELLS);
    double pores = 0;
    for (int c = 0; c < s->mesh.cells; c++)
        pores += phi[c] * polygons_area(&s->mesh, c);
    free(phi);
    return pores / setup_area(s);
}
