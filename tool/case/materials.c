/* Each key of [model] and the regions becomes one formula for the whole mesh, which looks up the
 * region that gives the key in each cell. */
#include "materials.h"

#include "../base/text.h"
#include "coupling.h"
#include "exact.h"
#include "fluid.h"
#include "regions.h"

#include <math.h>
#include <stdlib.h>

static bool is_tensor_key(case_key key)
{
    return key == KEY_ALPHA || key == KEY_PERMEABILITY;
}

static int components_of(case_key key)
{
    return is_tensor_key(key) ? 3 : key == KEY_FORCE || key == KEY_INITIAL ? 2 : 1;
}

/* `yes` is rho, and in physical units rho_f / phi^2. */
static void read_convection(setup_parts *p, const case_entry *e, formula *factor)
{
    const case_section *fluid = case_first(p->file, SECTION_FLUID);
    const formula phi = p->material[KEY_POROSITY].value[0];
    const double density = value_number(p, case_find(fluid, KEY_DENSITY), 1);
    const int word = value_place("no, yes, false, true, off, on", e->value);
    if (word < 0)
        value_formulas(p, e, 1, 1, factor);
    else if (word % 2 == 0)
        *factor = FORMULA_ZERO;
    else if (fluid)
        *factor =
            formula_divide(p->g, formula_number(p->g, density), formula_multiply(p->g, phi, phi));
    else
        *factor = p->material[KEY_RHO].value[0];
}

static void read_components(setup_parts *p, const case_entry *e, formula value[3])
{
    if (e->key == KEY_CONVECTION)
        read_convection(p, e, value);
    else if (e->key != KEY_PERMEABILITY || !token_is(token_of(e->value), "none"))
        value_components(p, e, components_of(e->key), value);
}

/* The source that spreads a region's rate evenly over the cells that no later region takes. */
static formula spread_rate(setup_parts *p, const case_entry *rate, int r)
{
    const region_cells *list = &p->region[r];
    double area = 0;
    for (int i = 0; i < list->cells; i++)
        if (p->material[KEY_SOURCE].region[list->cell[i]] == r)
            area += polygons_area(&p->s->mesh, list->cell[i]);
    if (area == 0)
        parts_fail(p, rate->origin,
                   "later regions with a source or a rate take every cell of [region %s], so its "
                   "rate has nowhere to go",
                   list->section->name);
    return formula_divide(p->g, value_total(p, rate), formula_number(p->g, area));
}

static void build_key(setup_parts *p, case_key key, const formula otherwise[3])
{
    material_key *m = &p->material[key];
    formula(*value)[3] = allocate((size_t)p->regions, sizeof *value);
    regions_assign(p, key);
    for (int r = 0; r < p->regions; r++) {
        const case_entry *e = regions_setting(p->region[r].section, key);
        for (int i = 0; i < 3; i++)
            value[r][i] = e || r == 0 ? otherwise[i] : -1;
        if (e && e->key == key)
            read_components(p, e, value[r]);
        if (e && e->key == KEY_RATE)
            value[r][0] = spread_rate(p, e, r);
    }
    regions_join(p, m->region, value, components_of(key), m->value);
    free(value);
}

static void build_keys(setup_parts *p, int first, int last, formula otherwise[][3])
{
    for (int key = first; key <= last; key++)
        build_key(p, (case_key)key, otherwise[key]);
}

static sdg_field coefficient(setup_parts *p, case_key key, int count)
{
    return parts_coefficient(p, p->material[key].value, count);
}

static void fill_problem(setup_parts *p)
{
    sdg_problem *problem = &p->s->problem;
    problem->tensor = regions_is_tensor(p->material[KEY_ALPHA].value);
    problem->epsilon = coefficient(p, KEY_EPSILON, 1);
    problem->rho = coefficient(p, KEY_RHO, 1);
    problem->alpha = coefficient(p, KEY_ALPHA, problem->tensor ? 3 : 1);
    problem->beta = coefficient(p, KEY_BETA, 1);
    problem->beavers_joseph = coefficient(p, KEY_BEAVERS_JOSEPH, 1);
    if (!p->request.periodic_cell)
        problem->convection = coefficient(p, KEY_CONVECTION, 1);
    if (!coupling_is_buoyant(p)) /* else the transport supplies it */
        problem->force = parts_field(p, p->material[KEY_FORCE].value, 2, true);
    problem->source = parts_field(p, p->material[KEY_SOURCE].value, 1, true);
    problem->initial = parts_field(p, p->material[KEY_INITIAL].value, 2, false);
}

/* The keys are built in three groups, since each group gives the defaults of the next. */
void setup_materials(setup_parts *p)
{
    formula otherwise[MATERIAL_KEYS][3] = {{FORMULA_ZERO}};
    otherwise[KEY_EPSILON][0] = otherwise[KEY_RHO][0] = otherwise[KEY_POROSITY][0] = FORMULA_ONE;
    otherwise[KEY_BEAVERS_JOSEPH][0] = FORMULA_ONE;
    otherwise[KEY_PERMEABILITY][0] = otherwise[KEY_PERMEABILITY][2] =
        formula_number(p->g, HUGE_VAL);
    build_keys(p, KEY_POROSITY, KEY_PARTICLE_DIAMETER, otherwise);
    fluid_convert(p, otherwise);
    build_keys(p, KEY_EPSILON, KEY_CONVECTION, otherwise);
    exact_derive(p, otherwise);
    build_keys(p, KEY_FORCE, KEY_INITIAL, otherwise);
    exact_complete_force(p);
    fill_problem(p);
}
