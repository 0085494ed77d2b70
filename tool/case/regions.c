#include "regions.h"

#include <stdlib.h>

/* A rate is exact whatever the cells, so a region that gives nothing else may have any shape. */
static bool shape_matters(const case_section *s)
{
    int others = s->entries;
    for (int i = 0; i < s->entries; i++)
        others -= s->entry[i].key == KEY_INJECTED;
    return !case_find(s, KEY_RATE) || others > 2;
}

static region_cells cells_of(setup_parts *p, const case_section *s)
{
    const polygons *mesh = &p->s->mesh;
    const case_entry *where = case_find(s, KEY_WHERE);
    const polygon_group *group = where ? NULL : polygons_find(&mesh->regions, s->name);
    bool *inside = (shape_matters(s) ? parts_select : parts_sites_where)(p, where, AT_CELLS);
    region_cells list = {s, 0, NULL};
    for (int i = 0; i < (inside ? mesh->cells : group ? group->count : 0); i++)
        if (!inside || inside[i]) {
            list.cell = grow(list.cell, (size_t)list.cells, sizeof *list.cell);
            list.cell[list.cells++] = inside ? i : group->member[i];
        }
    free(inside);
    parts_own(p, list.cell, free);
    if (list.cells == 0) {
        char tags[600];
        polygons_list(&mesh->regions, tags, sizeof tags);
        parts_fail(p, where ? where->origin : s->origin,
                   "[region %s] matches no cell%s; the mesh's regions are: %s", s->name,
                   where ? ": `where` is false at every cell's interior point (a point source is a "
                           "[well], and a thin sheet a [screen])"
                         : "",
                   tags);
    }
    return list;
}

void regions_read(setup_parts *p)
{
    const case_file *c = p->file;
    setup_extent *extent = parts_allocate(p, (size_t)c->sections, sizeof *extent);
    p->s->region = extent;
    p->region = parts_allocate(p, (size_t)c->sections + 1, sizeof *p->region);
    p->region[p->regions++].section = case_first(c, SECTION_MODEL);
    for (const case_section *s = case_first(c, SECTION_REGION); s; s = case_next(c, s)) {
        const region_cells list = p->region[p->regions++] = cells_of(p, s);
        double area = 0;
        for (int i = 0; i < list.cells; i++)
            area += polygons_area(&p->s->mesh, list.cell[i]);
        extent[p->s->regions++] = (setup_extent){s->name, list.cells, area};
    }
}

/* A key of the porous medium takes alpha or beta back from an earlier section that gave it
 * directly, and a permeability switches Ergun's law off. */
const case_entry *regions_setting(const case_section *s, case_key key)
{
    const case_entry *e = case_find(s, key);
    if (!e && key == KEY_SOURCE)
        e = case_find(s, KEY_RATE);
    if (!e && (key == KEY_ALPHA || key == KEY_PARTICLE_DIAMETER))
        e = case_find(s, KEY_PERMEABILITY);
    if (!e && key == KEY_BETA)
        e = case_find(s, KEY_FORCHHEIMER);
    if (!e && (key == KEY_ALPHA || key == KEY_BETA))
        e = case_find(s, KEY_PARTICLE_DIAMETER);
    return e;
}

void regions_claim(setup_parts *p, int r, int **region)
{
    if (r > 0 && !*region)
        *region = parts_allocate(p, (size_t)p->s->mesh.cells, sizeof **region);
    for (int i = 0; r > 0 && i < p->region[r].cells; i++)
        (*region)[p->region[r].cell[i]] = r;
}

void regions_assign(setup_parts *p, case_key key)
{
    for (int r = 1; r < p->regions; r++)
        if (regions_setting(p->region[r].section, key))
            regions_claim(p, r, &p->material[key].region);
}

const case_entry *regions_entry(const setup_parts *p, case_key key, int cell)
{
    const int *region = p->material[key].region;
    if (region && cell >= 0)
        return regions_setting(p->region[region[cell]].section, key);
    const case_entry *e = NULL;
    for (int r = 0; r < p->regions && !e; r++)
        e = regions_setting(p->region[r].section, key);
    return e;
}

/* The constants go into one table; any other formula is chosen in the cells of its region. */
static formula by_region(setup_parts *p, const int *region, formula (*value)[3], int component)
{
    double *constant = parts_allocate(p, 2 * (size_t)p->regions, sizeof *constant);
    double *number = constant + p->regions;
    bool uniform = true;
    for (int r = 0; r < p->regions; r++) {
        const formula f = value[r][component];
        number[r] = r;
        constant[r] = f >= 0 && !formula_depends(p->g, f) ? formula_value(p->g, f) : 0;
        uniform &= f < 0 || f == value[0][component];
    }
    if (uniform)
        return value[0][component];
    const formula here = parts_lookup(p, number, region);
    formula result = parts_lookup(p, constant, region);
    for (int r = 0; r < p->regions; r++) {
        const formula f = value[r][component];
        if (f >= 0 && formula_depends(p->g, f))
            result =
                formula_choose(p->g, formula_equal(p->g, here, formula_number(p->g, r)), f, result);
    }
    return result;
}

void regions_join(setup_parts *p, const int *region, formula (*value)[3], int count,
                  formula *joined)
{
    bool isotropic = true;
    for (int r = 0; r < p->regions; r++)
        isotropic &= value[r][0] == value[r][2];
    for (int i = 0; i < count; i++)
        joined[i] = i == 2 && isotropic ? joined[0] : by_region(p, region, value, i);
}

bool regions_is_tensor(const formula joined[3])
{
    return joined[1] != FORMULA_ZERO || joined[0] != joined[2];
}
