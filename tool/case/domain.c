/* The mesh of a case, and the names that formulas may use: fields, cell arrays and constants. */
#include "../tables/table.h"
#include "parts.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_REFINE = 12 };

/* Blames a fault of the mesh or table module on an entry, unless it names a file of its own. */
static void adopt(setup_parts *p, const case_entry *e, const fault *why)
{
    const bool first = !p->failed;
    parts_fail(p, e ? e->origin : (case_origin){NULL, 0}, "%s", why->message);
    if (first)
        p->fault.code = why->code;
}

/* ---- Constants ------------------------------------------------------------------------------ */

static void define(setup_parts *p, const char *name, formula f, case_origin origin)
{
    fault why;
    if (!p->failed && !formula_define(p->g, name, f, &why))
        parts_fail(p, origin, "%s", why.message);
}

static void define_constant(setup_parts *p, const case_entry *e)
{
    formula f;
    if (value_formulas(p, e, 1, 1, &f))
        define(p, e->name, f, e->origin);
}

/* Those from overrides come first, as the file's own may have been overridden to use them. With
 * `lenient`, a constant that cannot be read yet, as it may need a field, is left out. */
static void define_constants(setup_parts *p, bool lenient)
{
    const case_section *s = case_first(p->file, SECTION_CONSTANTS);
    if (!s || p->failed)
        return;
    bool *done = allocate((size_t)s->entries, sizeof *done);
    const bool quiet = p->request.quiet;
    p->request.quiet |= lenient;
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < s->entries; i++) {
            if (done[i] || (pass == 0 && !s->entry[i].added))
                continue;
            define_constant(p, &s->entry[i]);
            done[i] = !p->failed;
            p->failed &= pass == 1 && !lenient;
        }
    p->request.quiet = quiet;
    free(done);
}

/* If the fault is that a constant is unknown, the constant's own fault says more. */
static void blame_constant(setup_parts *p)
{
    const case_section *s = case_first(p->file, SECTION_CONSTANTS);
    const char *marker = "unknown name '", *name = strstr(p->fault.message, marker);
    for (int i = s ? s->entries - 1 : -1; name && i >= 0; i--) {
        const size_t length = strlen(s->entry[i].name);
        if (strncmp(name + strlen(marker), s->entry[i].name, length) != 0 ||
            name[strlen(marker) + length] != '\'')
            continue;
        p->failed = false;
        define_constant(p, &s->entry[i]);
        p->failed = true;
        name = strstr(p->fault.message, marker);
    }
}

/* ---- The mesh ------------------------------------------------------------------------------- */

static void generate(setup_parts *p, const case_section *s, const case_entry *kind)
{
    const case_entry *extent = case_find(s, KEY_BOX);
    const bool voronoi = kind->key == KEY_VORONOI;
    const int seed = value_integer(p, case_find(s, KEY_SEED), 0, INT32_MAX, 1);
    double box[4] = {0, 1, 0, 1}, n[2] = {1, 1};
    if (value_numbers(p, extent, 4, 4, box) && !(box[0] < box[1] && box[2] < box[3]))
        parts_fail(p, extent->origin, "box is x0, x1, y0, y1, with x0 < x1 and y0 < y1");
    if (value_numbers(p, kind, 1, voronoi ? 1 : 2, n) == 1 && !voronoi)
        n[1] = n[0];
    for (int d = 0; d < 2; d++)
        n[d] = ldexp(value_whole(p, kind, n[d], 1, POLYGONS_MAX_CELLS), p->request.mesh_level);
    if (n[0] * n[1] > POLYGONS_MAX_CELLS)
        parts_fail(p, kind->origin, "%.0f cells are more than the limit of %d", n[0] * n[1],
                   POLYGONS_MAX_CELLS);
    if (p->failed)
        return;

    polygons *mesh = &p->s->mesh;
    fault why;
    if (voronoi ? !polygons_voronoi(mesh, (int)(n[0] * n[1]), (uint32_t)seed, box, &why)
        : kind->key == KEY_GRID ? !polygons_grid(mesh, (int)n[0], (int)n[1], box, &why)
                                : !polygons_triangles(mesh, (int)n[0], (int)n[1], box, &why))
        adopt(p, kind, &why);
}

static void load(setup_parts *p, const case_section *s, const case_entry *file)
{
    const case_entry *box = case_find(s, KEY_BOX);
    const bool slits = value_switch(p, case_find(s, KEY_SLITS), false);
    if (box && (box->origin.line == 0 || file->origin.line > 0))
        parts_fail(p, box->origin, "box is for generated meshes; a file's is changed by scale");
    const char *path = value_input(p, file);
    polygons *mesh = &p->s->mesh;
    fault why;
    if (!p->failed && !polygons_read(mesh, path, slits, &why))
        adopt(p, NULL, &why);
    for (int i = 0; i < mesh->repairs; i++)
        parts_warn(p, (case_origin){path, 0}, "%s", mesh->repair[i]);
    if (mesh->sibling)
        parts_add_input(p, parts_own(p, copy_text(mesh->sibling, strlen(mesh->sibling)), free));
}

static void make_mesh(setup_parts *p)
{
    const case_section *s = case_first(p->file, SECTION_MESH);
    const case_entry *kind = NULL, *refine = case_find(s, KEY_REFINE);
    for (int key = KEY_GRID; key <= KEY_FILE && !kind; key++)
        kind = case_find(s, (case_key)key);
    if (!kind) {
        parts_fail(p, s ? s->origin : (case_origin){p->file->path, 0},
                   "the case needs a [mesh] with one of grid, triangles, voronoi and file");
        return;
    }
    const double scale = value_positive(p, case_find(s, KEY_SCALE), 1);
    const int halvings = value_integer(p, refine, 0, MAX_REFINE, 0) +
                         (kind->key == KEY_FILE ? p->request.mesh_level : 0);
    (kind->key == KEY_FILE ? load : generate)(p, s, kind);

    polygons *mesh = &p->s->mesh;
    fault why;
    if (ldexp(mesh->cells, 2 * halvings) > POLYGONS_MAX_CELLS)
        parts_fail(p, (refine ? refine : kind)->origin, "%d refinements give more than %d cells",
                   halvings, POLYGONS_MAX_CELLS);
    for (int i = 0; i < halvings && !p->failed; i++)
        if (!polygons_refine(mesh, &why))
            adopt(p, refine ? refine : kind, &why);
    if (!p->failed && scale != 1)
        polygons_scale(mesh, scale);
}

/* ---- Fields --------------------------------------------------------------------------------- */

typedef struct {
    const polygons *mesh;
    table table;
    double *by_cell; /* [cells] in place of the table, where no cell sees two values */
    int array;       /* or, if >= 0, one of the mesh's arrays */
} field_data;

static void release_field(void *block)
{
    field_data *field = block;
    table_free(&field->table);
    free(field->by_cell);
    free(field);
}

static void read_field(void *context, const sdg_points *at, double *value)
{
    const field_data *f = context;
    const double *by_cell = f->array >= 0 ? f->mesh->array[f->array].value : f->by_cell;
    for (int i = 0; i < at->count; i++)
        value[i] =
            by_cell ? by_cell[at->cell[i]] : table_at(&f->table, f->mesh->box, at->x[i], at->y[i]);
}

/* The columns (d = 0) or rows (d = 1) that a cell reaches into by more than rounding. */
static void reach(const polygons *mesh, int cell, int d, int count, int range[2])
{
    const double *box = &mesh->box[2 * d], slack = 1e-6;
    double low = count, high = 0;
    for (int j = mesh->start[cell]; j < mesh->start[cell + 1]; j++) {
        const double at = count * (mesh->xy[2 * mesh->vertex[j] + d] - box[0]) / (box[1] - box[0]);
        low = fmin(low, at);
        high = fmax(high, at);
    }
    range[0] = (int)fmin(fmax(low + slack, 0), count - 1);
    range[1] = (int)fmin(fmax(high - slack, range[0]), count - 1);
}

/* One value a cell, or NULL if some cell covers entries that differ. */
static double *values_by_cell(const polygons *mesh, const table *t)
{
    double *value = allocate((size_t)mesh->cells, sizeof *value);
    for (int c = 0; c < mesh->cells; c++) {
        int column[2], row[2];
        reach(mesh, c, 0, t->columns, column);
        reach(mesh, c, 1, t->rows, row);
        value[c] = t->value[row[0] * t->columns + column[0]];
        for (int j = row[0]; j <= row[1]; j++)
            for (int i = column[0]; i <= column[1]; i++)
                if (t->value[j * t->columns + i] != value[c]) {
                    free(value);
                    return NULL;
                }
    }
    return value;
}

static field_data *new_field(setup_parts *p, int array)
{
    field_data *field = parts_own(p, allocate(1, sizeof *field), release_field);
    field->mesh = &p->s->mesh;
    field->array = array;
    return field;
}

static void define_table(setup_parts *p, const case_section *s)
{
    const case_entry *file = case_find(s, KEY_FILE);
    if (!file) {
        parts_fail(p, s->origin, "[field %s] needs a file", s->name);
        return;
    }
    field_data *field = new_field(p, -1);
    const char *path = value_input(p, file);
    fault why;
    if (!p->failed && !table_read(&field->table, path, &why))
        adopt(p, NULL, &why);
    if (p->failed)
        return;
    field->by_cell = values_by_cell(field->mesh, &field->table);
    if (field->by_cell)
        table_free(&field->table);
    define(p, s->name, formula_input(p->g, read_field, field, field->by_cell ? ON_CELL : ON_POINT),
           s->origin);
}

static bool is_constant_name(const setup_parts *p, const char *name)
{
    const case_section *s = case_first(p->file, SECTION_CONSTANTS);
    for (int i = 0; s && i < s->entries; i++)
        if (strcmp(s->entry[i].name, name) == 0)
            return true;
    return false;
}

/* What cannot stand in a name becomes _. The case's own names hide a mesh's. */
static void define_array(setup_parts *p, int array)
{
    const char *given = p->s->mesh.array[array].name;
    char *name = allocate(strlen(given) + 2, 1), *at = name;
    fault unused;
    if (isdigit((unsigned char)*given))
        *at++ = '_';
    for (; *given; given++)
        *at++ =
            (char)(isalnum((unsigned char)*given) || (unsigned char)*given > 127 ? *given : '_');
    if (!is_constant_name(p, name))
        formula_define(p->g, name, formula_input(p->g, read_field, new_field(p, array), ON_CELL),
                       &unused);
    free(name);
}

static void cut(setup_parts *p, const case_entry *keep)
{
    polygons *mesh = &p->s->mesh;
    bool *kept = parts_select(p, keep, AT_CELLS);
    fault why;
    if (!kept)
        return;
    for (int k = 0; k < p->possessions; k++) {
        double *by_cell = p->owned[k].release == release_field
                              ? ((field_data *)p->owned[k].block)->by_cell
                              : NULL;
        for (int c = 0, n = 0; by_cell && c < mesh->cells; c++)
            if (kept[c])
                by_cell[n++] = by_cell[c];
    }
    if (!polygons_keep(mesh, kept, &why))
        adopt(p, keep, &why);
    free(kept);
}

/* The mesh's keys may use constants, and constants may use the mesh's fields: so the constants
 * are read twice, the first time into a graph that serves the mesh alone. */
void setup_domain(setup_parts *p)
{
    p->g = formula_new_graph();
    define_constants(p, true);
    make_mesh(p);
    if (p->failed) {
        blame_constant(p);
        return;
    }
    formula_free_graph(p->g);
    p->g = formula_new_graph();
    for (const case_section *s = case_first(p->file, SECTION_FIELD); s; s = case_next(p->file, s))
        define_table(p, s);
    for (int i = 0; i < p->s->mesh.arrays; i++)
        define_array(p, i);
    define_constants(p, false);
    cut(p, case_find(case_first(p->file, SECTION_MESH), KEY_KEEP));
}
