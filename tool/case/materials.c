/* [model] and the regions. Each key becomes one formula for the whole mesh, which looks up the
 * layer that gives the key in a cell: [model], or the last region that has both key and cell. */
#include "../base/text.h"
#include "parts.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    int count, *cell;
} cell_list;

static cell_list region_cells(setup_parts *p, const case_section *s)
{
    const polygons *mesh = &p->s->mesh;
    const case_entry *where = case_find(s, KEY_WHERE);
    const polygon_group *group = where ? NULL : polygons_find(&mesh->regions, s->name);
    bool *inside = parts_select(p, where, AT_CELLS);
    cell_list list = {0, NULL};
    for (int i = 0; i < (inside ? mesh->cells : group ? group->count : 0); i++)
        if (!inside || inside[i]) {
            list.cell = grow(list.cell, (size_t)list.count, sizeof *list.cell);
            list.cell[list.count++] = inside ? i : group->member[i];
        }
    free(inside);
    if (list.count == 0) {
        char tags[600];
        polygons_list(&mesh->regions, tags, sizeof tags);
        parts_fail(p, where ? where->origin : s->origin,
                   "[region %s] matches no cell%s; the mesh's regions are: %s", s->name,
                   where ? ": `where` is false at every cell's interior point" : "", tags);
    }
    return list;
}

/* The entry by which a section sets a key. A key of the porous medium takes alpha or beta back
 * from an earlier section that gave it directly, and a permeability switches Ergun's law off. */
static const case_entry *setting(const case_section *s, case_key key)
{
    const case_entry *e = case_find(s, key);
    if (!e && (key == KEY_ALPHA || key == KEY_PARTICLE_DIAMETER))
        e = case_find(s, KEY_PERMEABILITY);
    if (!e && key == KEY_BETA)
        e = case_find(s, KEY_FORCHHEIMER);
    if (!e && (key == KEY_ALPHA || key == KEY_BETA))
        e = case_find(s, KEY_PARTICLE_DIAMETER);
    return e;
}

const case_entry *material_entry(const setup_parts *p, case_key key, int cell)
{
    const int *layer = p->material[key].layer;
    if (layer && cell >= 0)
        return setting(p->layer[layer[cell]], key);
    const case_entry *e = NULL;
    for (int r = 0; r < p->layers && !e; r++)
        e = setting(p->layer[r], key);
    return e;
}

static bool is_tensor_key(case_key key)
{
    return key == KEY_ALPHA || key == KEY_PERMEABILITY;
}

static int components_of(case_key key)
{
    return is_tensor_key(key) ? 3 : key == KEY_FORCE || key == KEY_INITIAL ? 2 : 1;
}

static void read_components(setup_parts *p, const case_entry *e, formula value[3])
{
    const int count = components_of(e->key);
    if (e->key == KEY_PERMEABILITY && token_is(token_of(e->value), "none"))
        return;
    if (value_formulas(p, e, count == 3 ? 1 : count, count, value) == 1 && count == 3) {
        value[1] = FORMULA_ZERO;
        value[2] = value[0];
    }
}

/* Constants go into one table; any other formula is chosen where its layer is the cell's. */
static formula by_layer(setup_parts *p, const int *layer, formula (*value)[3], int component)
{
    double *constant = parts_allocate(p, 2 * (size_t)p->layers, sizeof *constant);
    double *number = constant + p->layers;
    bool uniform = true;
    for (int r = 0; r < p->layers; r++) {
        const formula f = value[r][component];
        number[r] = r;
        constant[r] = f >= 0 && !formula_depends(p->g, f) ? formula_value(p->g, f) : 0;
        uniform &= f < 0 || f == value[0][component];
    }
    if (uniform)
        return value[0][component];
    const formula here = parts_lookup(p, number, layer);
    formula result = parts_lookup(p, constant, layer);
    for (int r = 0; r < p->layers; r++) {
        const formula f = value[r][component];
        if (f >= 0 && formula_depends(p->g, f))
            result =
                formula_choose(p->g, formula_equal(p->g, here, formula_number(p->g, r)), f, result);
    }
    return result;
}

static void build_key(setup_parts *p, const cell_list *region, case_key key,
                      const formula otherwise[3])
{
    material_key *m = &p->material[key];
    formula(*value)[3] = allocate((size_t)p->layers, sizeof *value);
    bool isotropic = true;
    for (int r = 0; r < p->layers; r++) {
        const case_entry *e = setting(p->layer[r], key);
        for (int i = 0; i < 3; i++)
            value[r][i] = e || r == 0 ? otherwise[i] : -1;
        if (e && e->key == key)
            read_components(p, e, value[r]);
        if (e && r > 0 && !m->layer)
            m->layer = parts_allocate(p, (size_t)p->s->mesh.cells, sizeof *m->layer);
        for (int i = 0; e && i < region[r].count; i++)
            m->layer[region[r].cell[i]] = r;
        isotropic &= value[r][0] == value[r][2];
    }
    for (int i = 0; i < components_of(key); i++)
        m->value[i] = i == 2 && isotropic ? m->value[0] : by_layer(p, m->layer, value, i);
    free(value);
}

static void build_keys(setup_parts *p, const cell_list *region, int first, int last,
                       formula otherwise[][3])
{
    for (int key = first; key <= last; key++)
        build_key(p, region, (case_key)key, otherwise[key]);
}

/* The library asks only once for a coefficient that ignores t. */
static sdg_field coefficient(setup_parts *p, case_key key, int count)
{
    const formula *value = p->material[key].value;
    int depends = 0;
    for (int i = 0; i < count; i++)
        depends |= formula_depends(p->g, value[i]);
    return parts_field(p, value, count, (depends & ON_TIME) && (depends & ON_POINT));
}

static void fill_problem(setup_parts *p)
{
    sdg_problem *problem = &p->s->problem;
    const formula *alpha = p->material[KEY_ALPHA].value;
    problem->tensor = alpha[1] != FORMULA_ZERO || alpha[0] != alpha[2];
    problem->epsilon = coefficient(p, KEY_EPSILON, 1);
    problem->rho = coefficient(p, KEY_RHO, 1);
    problem->alpha = coefficient(p, KEY_ALPHA, problem->tensor ? 3 : 1);
    problem->beta = coefficient(p, KEY_BETA, 1);
    problem->force = parts_field(p, p->material[KEY_FORCE].value, 2, true);
    problem->source = parts_field(p, p->material[KEY_SOURCE].value, 1, true);
    problem->initial = parts_field(p, p->material[KEY_INITIAL].value, 2, false);
}

void setup_materials(setup_parts *p)
{
    const size_t room = (size_t)p->file->sections + 1;
    cell_list *region = allocate(room, sizeof *region);
    p->layer = parts_allocate(p, room, sizeof(const case_section *));
    p->layer[p->layers++] = case_first(p->file, SECTION_MODEL);
    for (const case_section *s = case_first(p->file, SECTION_REGION); s;
         s = case_next(p->file, s)) {
        region[p->layers] = region_cells(p, s);
        p->layer[p->layers++] = s;
    }

    formula otherwise[MATERIAL_KEYS][3] = {{FORMULA_ZERO}};
    otherwise[KEY_EPSILON][0] = otherwise[KEY_RHO][0] = otherwise[KEY_POROSITY][0] = FORMULA_ONE;
    otherwise[KEY_PERMEABILITY][0] = otherwise[KEY_PERMEABILITY][2] =
        formula_number(p->g, HUGE_VAL);
    build_keys(p, region, KEY_POROSITY, KEY_PARTICLE_DIAMETER, otherwise);
    fluid_convert(p, otherwise);
    build_keys(p, region, KEY_EPSILON, KEY_BETA, otherwise);
    exact_derive(p, otherwise);
    build_keys(p, region, KEY_FORCE, KEY_INITIAL, otherwise);
    fill_problem(p);

    for (int r = 0; r < p->layers; r++)
        free(region[r].cell);
    free(region);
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
