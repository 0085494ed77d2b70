#include "explain.h"

#include "regions.h"
#include "scalars.h"

#include <stdio.h>
#include <string.h>

/* ---- Probes and lines ----------------------------------------------------------------------- */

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
        const case_entry *at = section->kind == SECTION_PROBE ? case_find(section, KEY_AT) : NULL;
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

/* ---- Which line a failure is about ---------------------------------------------------------- */

/* Section number `index` of its kind, or NULL. */
static const case_section *numbered(const case_file *c, section_kind kind, int index)
{
    const case_section *s = index < 0 ? NULL : case_first(c, kind);
    for (int i = 0; s && i < index; i++)
        s = case_next(c, s);
    return s;
}

/* The [well] or [screen] that a failure is about, or NULL. */
static const case_section *item_of(const case_file *c, const sdg_error *error)
{
    if (error->subject != SDG_ABOUT_WELL && error->subject != SDG_ABOUT_SCREEN)
        return NULL;
    return numbered(c, error->subject == SDG_ABOUT_WELL ? SECTION_WELL : SECTION_SCREEN,
                    error->item);
}

typedef struct {
    sdg_subject subject;
    case_key key;
} subject_key;

/* The key of a material or the boundary condition that a failure is about, or NULL. */
static const case_entry *entry_of(const setup_parts *p, const sdg_error *error)
{
    static const subject_key material[] = {
        {SDG_ABOUT_EPSILON, KEY_EPSILON},      {SDG_ABOUT_RHO, KEY_RHO},
        {SDG_ABOUT_ALPHA, KEY_ALPHA},          {SDG_ABOUT_BETA, KEY_BETA},
        {SDG_ABOUT_FORCE, KEY_FORCE},          {SDG_ABOUT_SOURCE, KEY_SOURCE},
        {SDG_ABOUT_INITIAL, KEY_INITIAL},      {SDG_ABOUT_BEAVERS_JOSEPH, KEY_BEAVERS_JOSEPH},
        {SDG_ABOUT_CONVECTION, KEY_CONVECTION}};
    const case_entry *e = NULL;
    for (int key = KEY_VELOCITY; error->boundary >= 0 && key <= KEY_PERIODIC && !e; key++)
        e = case_find(p->boundary[error->boundary].section, (case_key)key);
    for (size_t i = 0; i < sizeof material / sizeof *material && !e; i++)
        if (material[i].subject == error->subject)
            e = regions_entry(p, material[i].key, error->cell);
    return e;
}

static bool is_about_scalar(const setup_parts *p, const sdg_error *error)
{
    return error->subject >= SDG_ABOUT_SCALAR && error->item >= 0 && error->item < p->scalars;
}

static const case_entry *scalar_entry_of(const setup_parts *p, const sdg_error *error)
{
    static const subject_key known[] = {{SDG_ABOUT_CAPACITY, KEY_CAPACITY},
                                        {SDG_ABOUT_ADVECTION, KEY_ADVECTION},
                                        {SDG_ABOUT_DIFFUSIVITY, KEY_DIFFUSIVITY},
                                        {SDG_ABOUT_DISPERSIVITY, KEY_DISPERSIVITY},
                                        {SDG_ABOUT_DECAY, KEY_DECAY},
                                        {SDG_ABOUT_SCALAR_SOURCE, KEY_SCALAR_SOURCE},
                                        {SDG_ABOUT_SCALAR_INITIAL, KEY_SCALAR_INITIAL},
                                        {SDG_ABOUT_INJECTED, KEY_INJECTED},
                                        {SDG_ABOUT_BOUNDS, KEY_BOUNDS}};
    const int j = error->item;
    if (error->subject == SDG_ABOUT_SCALAR_BOUNDARY && error->boundary >= 0)
        return case_scalar_condition(p->boundary[error->boundary].section, j);
    if (error->subject == SDG_ABOUT_INJECTED && error->boundary >= 0)
        return case_scalar_condition(numbered(p->file, SECTION_WELL, error->boundary), j);
    if (error->subject == SDG_ABOUT_SCALAR_EXACT)
        return case_scalar_condition(case_first(p->file, SECTION_EXACT), j);
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (known[i].subject == error->subject)
            return scalars_entry(p, j, known[i].key, error->cell);
    return NULL;
}

/* Data that no key gives come from [exact], if they come from anywhere. */
static case_origin origin_of(const setup_parts *p, const sdg_error *error)
{
    if (is_about_scalar(p, error)) {
        const case_entry *given = scalar_entry_of(p, error);
        return given ? given->origin : p->scalar[error->item].section->origin;
    }
    const case_section *section = item_of(p->file, error);
    const case_entry *e = entry_of(p, error);
    const sdg_subject about = error->subject;
    if (section || e)
        return section ? section->origin : e->origin;
    if (error->boundary >= 0 && !p->s->has_exact)
        return p->boundary[error->boundary].origin;
    section = about == SDG_ABOUT_MESH      ? case_first(p->file, SECTION_MESH)
              : about == SDG_ABOUT_OPTIONS ? case_first(p->file, SECTION_SOLVER)
              : about >= SDG_ABOUT_FORCE && about <= SDG_ABOUT_EXACT
                  ? case_first(p->file, SECTION_EXACT)
                  : NULL;
    return section && section->origin.line > 0 ? section->origin : (case_origin){p->file->path, 0};
}

/* ---- Which key would help ------------------------------------------------------------------- */

static const char *advice_on_imbalance(const setup_parts *p)
{
    for (int r = 0; r < p->regions; r++)
        if (case_find(p->region[r].section, KEY_SOURCE))
            return "a `source` is per unit area, so its total depends on the cells: give the exact "
                   "total as the `rate` of a [region] or a [well], or give a [boundary] a "
                   "`pressure`";
    return p->s->problem.wells > 0 || regions_entry(p, KEY_SOURCE, -1)
               ? "make each `rate` and `flux` add up to what leaves, or give a [boundary] a "
                 "`pressure`"
               : "give a [boundary] a `pressure`, or give each opening its exact total as `flux`";
}

static const char *advice_on_steady_state(const setup_parts *p, const char *message)
{
    if (p->s->steps > 0)
        return "set time.flow=unsteady";
    if (!strstr(message, "the limit of"))
        return "add a [time] section";
    return strstr(message, " linear iterations")
               ? "add a [time] section, or raise solver.max_linear"
               : "add a [time] section, or raise solver.max_nonlinear";
}

/* The library's messages know nothing of keys. The first phrase that a message has decides. */
static const char *advice_on(const setup_parts *p, const char *message)
{
    static const struct {
        const char *phrase, *advice;
    } known[] = {
        {"cannot be kept", "`initial`, and what enters with no value given, are 0 by default; else "
                           "check `bounds` against the sources"},
        {"rounding stopped", "raise solver.tolerance"},
        {"overflowed", "check the sizes of the data, and keep solver.line_search on"},
        {"broke down", "try solver.preconditioner=factor, or solver.krylov=gmres"},
        {"nonlinear iterations", "raise solver.max_nonlinear, or try solver.nonlinear=newton"},
        {"linear iterations", "raise solver.max_linear, or try solver.preconditioner=factor"},
        {"updates", "take shorter steps, or raise solver.max_nonlinear"},
        {"epsilon is 0", "give `alpha` or a `permeability` there, or an `epsilon` above 0"},
        {"uniform flow", "give `alpha` or a `permeability`, or leave some edge a no-slip wall"},
        {"needs a periodic pair", "give a [boundary] the key `periodic`"},
        {"too thin", "mend that cell, or cut it out with `keep`"}};
    if (strstr(message, "imbalance"))
        return advice_on_imbalance(p);
    if (strstr(message, "no steady state"))
        return advice_on_steady_state(p, message);
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (strstr(message, known[i].phrase))
            return known[i].advice;
    return NULL;
}

bool setup_explain(const setup *s, sdg_status status, const sdg_error *error, fault *f)
{
    const setup_parts *p = s->parts;
    if (p->failed) { /* in a field's function, which gave the library NaN */
        *f = p->fault;
        return false;
    }
    const exit_code code = status == SDG_NOT_CONVERGED ? EXIT_NOT_CONVERGED
                           : status == SDG_POOL_FULL   ? EXIT_NO_MEMORY
                                                       : EXIT_BAD_INPUT;
    const case_origin origin = origin_of(p, error);
    const case_section *item = item_of(p->file, error);
    const char *advice = advice_on(p, error->message);
    char name[128] = "", cell[48] = "";
    if (item)
        (void)snprintf(name, sizeof name,
                       "[%s %.100s]: ", item->kind == SECTION_WELL ? "well" : "screen", item->name);
    if (error->cell >= 0 && error->cell < s->mesh.cells)
        (void)snprintf(cell, sizeof cell, " (in cell %d of the input)",
                       polygons_origin(&s->mesh, error->cell));
    fault_set(f, code, origin.file, origin.line, "%s%s%s%s%s", name, error->message, cell,
              advice ? "; " : "", advice ? advice : "");
    return false;
}
