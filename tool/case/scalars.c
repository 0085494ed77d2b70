#include "scalars.h"

#include "../base/text.h"
#include "coupling.h"
#include "exact.h"
#include "regions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* ---- Names ---------------------------------------------------------------------------------- */

/* Results stand side by side with the flow's, under the scalar's name. */
static bool names_a_result(const char *name)
{
    return value_place("speed, vorticity, distance, velocity_x, velocity_y", name) >= 0 ||
           strcmp(name, "u") == 0 || strcmp(name, "L") == 0 || strcmp(name, "p") == 0;
}

static void check_name(setup_parts *p, const case_section *s)
{
    const case_section *constants = case_first(p->file, SECTION_CONSTANTS);
    const case_section *field = case_named(p->file, SECTION_FIELD, s->name);
    const char *owner = names_a_result(s->name)                      ? "one of the flow's results"
                        : field && strcmp(field->name, s->name) == 0 ? "a [field]"
                                                                     : NULL;
    for (int i = 0; constants && i < constants->entries; i++)
        if (strcmp(constants->entry[i].name, s->name) == 0)
            owner = "a constant";
    if (owner)
        parts_fail(p, s->origin, "[scalar %s] has the name of %s: rename the scalar", s->name,
                   owner);

    formula_graph *empty = formula_new_graph();
    fault why;
    if (!formula_define(empty, s->name, FORMULA_ZERO, &why))
        parts_fail(p, s->origin, "[scalar %s] cannot stand in formulas: %s", s->name, why.message);
    formula_free_graph(empty);
}

void scalars_name(setup_parts *p)
{
    const case_file *c = p->file;
    for (const case_section *s = case_first(c, SECTION_SCALAR); s; s = case_next(c, s)) {
        check_name(p, s);
        p->scalar[p->scalars++] =
            (case_scalar){.section = s, .exact = -1, .data = {HUGE_VAL, -HUGE_VAL}};
    }
}

/* ---- The range of the data ------------------------------------------------------------------ */

typedef struct {
    sdg_field field;
    double *range;
} watched_field;

static void widen(double range[2], double value)
{
    range[0] = fmin(range[0], value);
    range[1] = fmax(range[1], value);
}

static void read_watched(void *context, const sdg_points *at, double *value)
{
    const watched_field *w = context;
    w->field.function(w->field.context, at, value);
    for (int i = 0; i < at->count; i++)
        widen(w->range, value[i]);
}

/* A gain of sign * f lifts the upper limit of the scalar, and a loss the lower. */
static void note_supply(const setup_parts *p, case_scalar *c, formula f, double sign)
{
    const bool varies = formula_depends(p->g, f);
    const double gain = varies ? 0 : sign * formula_value(p->g, f);
    c->unlimited[0] |= varies || gain < 0;
    c->unlimited[1] |= varies || gain > 0;
}

/* A field of values of the scalar. Those that the library asks for widen the scalar's `data`. */
static sdg_field datum(setup_parts *p, case_scalar *c, formula f)
{
    sdg_field field = parts_field(p, &f, 1, false);
    if (!field.function) {
        widen(c->data, field.value[0]);
        return field;
    }
    watched_field *w = parts_allocate(p, 1, sizeof *w);
    *w = (watched_field){field, c->data};
    field.function = read_watched;
    field.context = w;
    return field;
}

/* ---- Coefficients --------------------------------------------------------------------------- */

/* What region r says. For the whole mesh, [scalar] and [model] may each speak, and an override of
 * either wins. */
static const case_entry *setting(const setup_parts *p, int scalar, case_key key, int r)
{
    const case_entry *e = case_find_for(p->region[r].section, key, scalar);
    const case_entry *own = r == 0 ? case_find(p->scalar[scalar].section, key) : NULL;
    return own && (!e || e->origin.line > 0) ? own : e;
}

const case_entry *scalars_entry(const setup_parts *p, int scalar, case_key key, int cell)
{
    const case_entry *found = NULL;
    for (int r = 0; r < p->regions && !(found && cell < 0); r++) {
        const case_entry *e = setting(p, scalar, key, r);
        bool inside = r == 0 || cell < 0;
        for (int i = 0; e && i < p->region[r].cells; i++)
            inside |= p->region[r].cell[i] == cell;
        if (e && inside)
            found = e;
    }
    return found;
}

static void refuse_repeats(setup_parts *p, int scalar)
{
    const case_section *own = p->scalar[scalar].section;
    for (int i = 0; i < own->entries; i++) {
        const case_entry *first = &own->entry[i];
        const case_entry *again = case_find_for(p->region[0].section, first->key, scalar);
        if (again && again->origin.line > 0 && first->origin.line > 0)
            parts_fail(p, again->origin, "%s is given twice: also as %s on line %ld", again->name,
                       first->name, first->origin.line);
    }
}

/* Writes the key's components over the whole mesh. Each is `otherwise` where no section gives it,
 * but for a tensor's xy, which is 0. */
static void build_key(setup_parts *p, int scalar, case_key key, formula otherwise, formula *joined)
{
    const int count = key == KEY_DIFFUSIVITY ? 3 : key == KEY_DISPERSIVITY ? 2 : 1;
    formula(*value)[3] = allocate((size_t)p->regions, sizeof *value);
    int *region = NULL;
    for (int r = 0; r < p->regions; r++) {
        const case_entry *e = setting(p, scalar, key, r);
        for (int i = 0; i < 3; i++)
            value[r][i] = e || r == 0 ? otherwise : -1;
        if (e)
            regions_claim(p, r, &region);
        value_components(p, e, count, value[r]);
    }
    regions_join(p, region, value, count, joined);
    free(value);
}

static sdg_field read_coefficient(setup_parts *p, int scalar, case_key key, formula otherwise,
                                  formula *value)
{
    build_key(p, scalar, key, otherwise, value);
    const bool tensor = key == KEY_DIFFUSIVITY && regions_is_tensor(value);
    return parts_coefficient(p, value, tensor ? 3 : key == KEY_DISPERSIVITY ? 2 : 1);
}

/* The default capacity suits a solute. With the advection of heat it would be out by millions. */
static void check_capacity(setup_parts *p, int j)
{
    const case_entry *advection = scalars_entry(p, j, KEY_ADVECTION, -1);
    const formula given = p->scalar[j].advection;
    const bool plain = given == FORMULA_ONE || given == FORMULA_ZERO;
    if (advection && !plain && p->s->steps && !scalars_entry(p, j, KEY_CAPACITY, -1))
        parts_warn(p, advection->origin,
                   "`advection` is given but `capacity` is not, so it is 1, or the porosity; "
                   "give it too, since a front moves at advection / capacity times the velocity");
}

static void read_equation(setup_parts *p, int j, sdg_scalar *out)
{
    case_scalar *c = &p->scalar[j];
    const formula porosity = p->material[KEY_POROSITY].value[0]; /* 1 without a [fluid] */
    const formula known = c->exact >= 0 ? c->exact : FORMULA_ZERO;
    formula source, initial, injected;

    out->capacity = read_coefficient(p, j, KEY_CAPACITY, porosity, &c->capacity);
    out->advection = read_coefficient(p, j, KEY_ADVECTION, FORMULA_ONE, &c->advection);
    out->diffusivity = read_coefficient(p, j, KEY_DIFFUSIVITY, FORMULA_ZERO, c->diffusivity);
    out->tensor = regions_is_tensor(c->diffusivity);
    out->dispersivity = read_coefficient(p, j, KEY_DISPERSIVITY, FORMULA_ZERO, c->dispersivity);
    out->decay = read_coefficient(p, j, KEY_DECAY, FORMULA_ZERO, &c->decay);
    check_capacity(p, j);

    const bool derived = c->exact >= 0 && !setting(p, j, KEY_SCALAR_SOURCE, 0) &&
                         (p->s->has_exact_velocity || coupling_is_at_rest(p));
    build_key(p, j, KEY_SCALAR_SOURCE, derived ? exact_scalar_source(p, c) : FORMULA_ZERO, &source);
    build_key(p, j, KEY_SCALAR_INITIAL, known, &initial);
    build_key(p, j, KEY_INJECTED, known, &injected);
    out->source = parts_field(p, &source, 1, true);
    out->initial = p->s->steps ? datum(p, c, initial) : parts_field(p, &initial, 1, false);
    if (p->material[KEY_SOURCE].value[0] != FORMULA_ZERO)
        out->injected = datum(p, c, injected);
    else if (scalars_entry(p, j, KEY_INJECTED, -1))
        parts_warn(p, scalars_entry(p, j, KEY_INJECTED, -1)->origin,
                   "nothing is injected, since the flow has no `source` and no region a `rate`; a "
                   "[well] takes %s = ...",
                   out->name);
    note_supply(p, c, source, 1);
    if (c->decay != FORMULA_ZERO)
        widen(c->data, 0);
}

static void read_bounds(setup_parts *p, const case_entry *e, sdg_scalar *out)
{
    formula bound[2];
    if (!value_formulas(p, e, 2, 2, bound))
        return;
    out->bounded = true;
    for (int i = 0; i < 2; i++) {
        if (formula_depends(p->g, bound[i]))
            parts_fail(p, e->origin, "bounds cannot depend on x, y, t or a field");
        out->bounds[i] = formula_value(p->g, bound[i]);
    }
    if (!(out->bounds[0] < out->bounds[1]))
        parts_fail(p, e->origin, "bounds are low, high with low < high; one may be -inf or inf");
}

/* ---- Boundaries and wells ------------------------------------------------------------------- */

static sdg_scalar_boundary read_flux(setup_parts *p, case_scalar *c, const case_entry *e)
{
    formula flux = FORMULA_ZERO;
    if (token_is(token_of(e->value), "exact"))
        flux = exact_scalar_flux(p, c, e);
    else
        value_formulas(p, e, 1, 1, &flux);
    note_supply(p, c, flux, -1);
    return (sdg_scalar_boundary){.condition = SDG_GIVEN_FLUX,
                                 .data = parts_field(p, &flux, 1, false)};
}

static sdg_scalar_boundary read_boundary(setup_parts *p, int j, int k)
{
    case_scalar *c = &p->scalar[j];
    const case_entry *e = case_scalar_condition(p->boundary[k].section, j);
    const bool periodic = coupling_is_periodic(&p->s->problem, k);
    formula item[2] = {c->exact, FORMULA_ZERO};
    if (e && periodic)
        parts_fail(p, e->origin, "%s has no effect, since [boundary %s] is periodic", e->name,
                   p->boundary[k].name);
    if (periodic || (!e && c->exact < 0))
        return (sdg_scalar_boundary){.condition = SDG_NO_DIFFUSION};
    if (e && e->key == KEY_SCALAR_FLUX)
        return read_flux(p, c, e);
    const int count = e && e->key == KEY_TRANSFER ? 2 : 1;
    if (e && !value_formulas(p, e, count, count, item))
        return (sdg_scalar_boundary){.condition = SDG_NO_DIFFUSION};
    if (count == 1)
        return (sdg_scalar_boundary){.condition = SDG_GIVEN_VALUE, .data = datum(p, c, item[0])};
    return (sdg_scalar_boundary){SDG_TRANSFER, datum(p, c, item[1]),
                                 parts_field(p, item, 1, false)};
}

static const sdg_field *read_wells(setup_parts *p, int j)
{
    case_scalar *c = &p->scalar[j];
    sdg_field *value = parts_allocate(p, (size_t)p->s->problem.wells, sizeof *value);
    const case_section *s = case_first(p->file, SECTION_WELL);
    for (int i = 0; s; i++, s = case_next(p->file, s)) {
        const sdg_field *rate = &p->s->problem.well[i].rate;
        const case_entry *e = case_find_for(s, KEY_VALUE, j);
        formula f = c->exact >= 0 ? c->exact : FORMULA_ZERO;
        value_formulas(p, e, 1, 1, &f);
        if (rate->function || rate->value[0] > 0)
            value[i] = datum(p, c, f);
        else if (e)
            parts_warn(p, e->origin, "%s has no effect, since [well %s] injects nothing", e->name,
                       s->name);
    }
    return value;
}

/* A wall acts on a scalar only by diffusion. */
static void warn_of_idle_walls(setup_parts *p, int j)
{
    const case_scalar *c = &p->scalar[j];
    if (c->diffusivity[0] != FORMULA_ZERO || c->diffusivity[2] != FORMULA_ZERO ||
        c->dispersivity[0] != FORMULA_ZERO || c->dispersivity[1] != FORMULA_ZERO)
        return;
    for (int k = 0; k < p->s->problem.boundaries; k++) {
        const case_entry *e = case_find_for(p->boundary[k].section, KEY_VALUE, j);
        if (e && coupling_is_closed(&p->s->problem.boundary[k]))
            parts_warn(p, e->origin,
                       "%s has no effect, since no fluid enters by [boundary %s] and [scalar %s] "
                       "has no `diffusivity`",
                       e->name, p->boundary[k].name, c->section->name);
    }
}

/* A force such as 1 / T has no value at the default first guess, and 0 K is far from any solution. */
static void improve_first_guess(const setup_parts *p, int j, sdg_scalar *out)
{
    const case_scalar *c = &p->scalar[j];
    const bool away_from_zero = c->data[0] <= c->data[1] && (c->data[0] > 0 || c->data[1] < 0);
    if (p->s->steps == 0 && away_from_zero && c->exact < 0 &&
        !scalars_entry(p, j, KEY_SCALAR_INITIAL, -1))
        out->initial.value[0] = (c->data[0] + c->data[1]) / 2;
}

/* ---- The whole ------------------------------------------------------------------------------ */

static sdg_scalar read_scalar(setup_parts *p, int j)
{
    const int boundaries = p->s->problem.boundaries;
    const case_scalar *c = &p->scalar[j];
    sdg_scalar_boundary *boundary = parts_allocate(p, (size_t)boundaries, sizeof *boundary);
    sdg_scalar out = sdg_default_scalar();
    out.name = c->section->name;
    refuse_repeats(p, j);
    read_equation(p, j, &out);
    read_bounds(p, case_find(c->section, KEY_BOUNDS), &out);
    for (int k = 0; k < boundaries; k++)
        boundary[k] = read_boundary(p, j, k);
    out.boundary = boundary;
    out.well = read_wells(p, j);
    improve_first_guess(p, j, &out);
    warn_of_idle_walls(p, j);
    return out;
}

void setup_scalars(setup_parts *p)
{
    setup *s = p->s;
    s->transport.scheme = s->options.scheme;
    const case_entry *flow = case_find(case_first(p->file, SECTION_TIME), KEY_FLOW);
    if (flow && p->scalars == 0)
        parts_fail(p, flow->origin,
                   "flow needs a [scalar]; for a steady flow alone, write scheme = steady");
    if (p->scalars == 0 || p->request.periodic_cell)
        return;
    sdg_scalar *scalar = parts_allocate(p, (size_t)p->scalars, sizeof *scalar);
    s->transport.scalar = s->plan.domain.scalar = scalar;
    s->transport.scalars = s->plan.domain.scalars = p->scalars;
    for (int j = 0; j < p->scalars; j++) {
        scalar[j] = read_scalar(p, j);
        s->has_exact_scalar[j] = p->scalar[j].exact >= 0;
        if (s->has_exact_scalar[j])
            s->exact_scalar[j] = parts_field(p, &p->scalar[j].exact, 1, false);
    }
    coupling_choose(p);
}
