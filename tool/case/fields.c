#include "fields.h"

#include "../formula/substitute.h"
#include "parts.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A table on the mesh. Its cells are those of the sample: the mesh before it is mirrored. */
typedef struct {
    const struct case_fields *all;
    const case_section *section;
    table table;     /* with the box that it lies in; its values are freed if by_cell serves */
    double *by_cell; /* [cells], if no cell covers entries that differ; else NULL */
    bool *no_data;   /* [cells]: the cell reaches an entry with no data, or beyond the table */
    field_summary summary;
} field;

struct case_fields {
    int tables, count; /* the [field] sections come first, then the labels of their pictures */
    field *field;
    bool *unknown; /* [cells], while `keep` is evaluated: it has asked for data that is missing */
    bool mirrored;
    double mirror[2]; /* the x and the y of the two mirrors */
};

static void release_fields(void *block)
{
    struct case_fields *all = block;
    for (int i = 0; i < all->count; i++) {
        table_free(&all->field[i].table);
        free(all->field[i].by_cell);
        free(all->field[i].no_data);
    }
    free(all->field);
    free(all);
}

const field_summary *fields_summary(const setup_parts *p, int index)
{
    return p->fields && index < p->fields->tables ? &p->fields->field[index].summary : NULL;
}

/* Whether any value in the case holds this text. */
static bool case_mentions(const case_file *file, const char *text)
{
    for (int i = 0; i < file->sections; i++)
        for (int k = 0; k < file->section[i].entries; k++)
            if (strstr(file->section[i].entry[k].value, text))
                return true;
    return false;
}

/* ---- A table's values on the mesh ----------------------------------------------------------- */

static double in_sample(const struct case_fields *all, int d, double x)
{
    return all->mirrored ? fmin(x, 2 * all->mirror[d] - x) : x;
}

static void read_field(void *context, const sdg_points *at, double *value)
{
    const field *f = context;
    const struct case_fields *all = f->all;

    for (int i = 0; i < at->count; i++) {
        const int cell = all->mirrored ? at->cell[i] / 4 : at->cell[i];
        if (f->no_data[cell] && all->unknown) {
            all->unknown[cell] = true;
            value[i] = isnan(f->summary.max) ? 1 : f->summary.max; /* any will do */
        } else if (f->no_data[cell]) {
            value[i] = NAN;
        } else if (f->by_cell) {
            value[i] = f->by_cell[cell];
        } else {
            value[i] = table_at(&f->table, f->table.box, in_sample(all, 0, at->x[i]),
                                in_sample(all, 1, at->y[i]));
        }
    }
}

/* The columns (d = 0) or rows (d = 1) that a cell reaches into by more than rounding, which is
 * coarse where a file gives the table's place. Returns whether the cell stays within the table. */
static bool reach(const polygons *mesh, int cell, const table *t, int d, int range[2])
{
    const double *box = &t->box[2 * d], rounding = t->placed ? 0.02 : 1e-6;
    const int count = d ? t->rows : t->columns;
    double low = HUGE_VAL, high = -HUGE_VAL;

    for (int j = mesh->start[cell]; j < mesh->start[cell + 1]; j++) {
        const double at = count * (mesh->xy[2 * mesh->vertex[j] + d] - box[0]) / (box[1] - box[0]);
        low = fmin(low, at);
        high = fmax(high, at);
    }
    const double slack = fmin(rounding, (high - low) / 4);
    range[0] = (int)fmin(fmax(low + slack, 0), count - 1);
    range[1] = (int)fmin(fmax(high - slack, range[0]), count - 1);
    return !t->placed || (low >= -rounding && high <= count + rounding);
}

/* The least and the greatest of the entries under a cell. Returns false if some have no data. */
static bool values_under(const polygons *mesh, int cell, const table *t, double range[2])
{
    int column[2], row[2];

    range[0] = range[1] = NAN;
    if (!reach(mesh, cell, t, 0, column) || !reach(mesh, cell, t, 1, row))
        return false;
    for (int j = row[0]; j <= row[1]; j++)
        for (int i = column[0]; i <= column[1]; i++) {
            const double value = t->value[j * t->columns + i];
            if (isnan(value))
                return false;
            range[0] = fmin(range[0], value);
            range[1] = fmax(range[1], value);
        }
    return true;
}

/* Returns how many cells cover entries that differ by more than a tenth, of their own size or of
 * the table's range. */
static int lay_on_mesh(field *f, const polygons *mesh)
{
    const double spread = f->summary.max - f->summary.min;
    bool cellwise = true;
    int rough = 0;

    f->by_cell = allocate((size_t)mesh->cells, sizeof *f->by_cell);
    f->no_data = allocate((size_t)mesh->cells, sizeof *f->no_data);
    for (int c = 0; c < mesh->cells; c++) {
        double v[2];
        f->no_data[c] = !values_under(mesh, c, &f->table, v);
        if (f->no_data[c])
            continue;
        f->by_cell[c] = v[0];
        cellwise &= v[0] == v[1];
        rough += v[1] - v[0] > 0.1 * fmin(spread, fmax(fabs(v[0]), fabs(v[1])));
    }
    double **unused = cellwise ? &f->table.value : &f->by_cell;
    free(*unused);
    *unused = NULL;
    return rough;
}

static formula field_formula(setup_parts *p, field *f)
{
    return formula_input(p->g, read_field, f, f->by_cell ? ON_CELL : ON_POINT);
}

/* ---- The [field] sections ------------------------------------------------------------------- */

bool fields_read_table(setup_parts *p, const case_entry *file, table_request wanted, table *t)
{
    const char *path = value_input(p, file);
    fault why;

    *t = (table){0};
    if (!p->failed && !table_read(t, path, wanted, &why))
        parts_fail(p, (case_origin){NULL, 0}, "%s", why.message);
    if (t->note[0])
        parts_warn(p, (case_origin){path, 0}, "%s", t->note);
    return !p->failed;
}

static table_request request_of(setup_parts *p, const case_section *s)
{
    const case_entry *size = case_find(s, KEY_SIZE);
    table_request wanted = {s->name, 0, 0};
    double n[2];

    if (!value_numbers(p, size, 2, 2, n))
        return wanted;
    wanted.columns = value_whole(p, size, n[0], 1, TABLE_MAX_VALUES);
    wanted.rows = value_whole(p, size, n[1], 1, TABLE_MAX_VALUES);
    if ((double)wanted.columns * wanted.rows > TABLE_MAX_VALUES)
        parts_fail(p, size->origin, "a table has at most %d entries", TABLE_MAX_VALUES);
    return wanted;
}

static void warn_of_distortion(const setup_parts *p, const field *f, int rough)
{
    const table *t = &f->table;
    const double width = t->box[1] - t->box[0], height = t->box[3] - t->box[2];
    const double stretch = (width / t->columns) / (height / t->rows);
    const int cells = p->s->mesh.cells;

    if (rough > 0)
        parts_warn(p, f->section->origin,
                   "[field %s] is resampled: %d of the %d cells cover entries that "
                   "differ, which moves its features. To follow it, use `grid = %d, %d` or a "
                   "multiple%s",
                   f->section->name, rough, cells, t->columns, t->rows,
                   t->placed  ? ", on the table's own box"
                   : t->label ? ", or `picture` under [mesh]"
                              : "");
    if (t->label && t->columns > 1 && t->rows > 1 && fabs(stretch - 1) > 0.01)
        parts_warn(p, f->section->origin,
                   "[field %s] is stretched: on the mesh its pixels are %.3g times as wide as they "
                   "are high. To keep them square, make the box's sides as %d to %d",
                   f->section->name, stretch, t->columns, t->rows);
}

static void summarise(field *f)
{
    double range[2];
    table_range(&f->table, range);
    f->summary =
        (field_summary){f->section->name, f->table.columns, f->table.rows, range[0], range[1]};
}

static void define_table(setup_parts *p, const case_section *s)
{
    const case_entry *file = case_find(s, KEY_FILE);
    field *f = &p->fields->field[p->fields->count++];
    fault why;

    *f = (field){.all = p->fields, .section = s};
    if (!file)
        parts_fail(p, s->origin, "[field %s] needs a file", s->name);
    if (!file || !fields_read_table(p, file, request_of(p, s), &f->table))
        return;
    if (!f->table.placed)
        memcpy(f->table.box, p->s->mesh.box, sizeof f->table.box);
    summarise(f);
    warn_of_distortion(p, f, lay_on_mesh(f, &p->s->mesh));
    if (!formula_define(p->g, s->name, field_formula(p, f), &why))
        parts_fail(p, s->origin, "%s", why.message);
}

/* ---- Names that give way to the case's own -------------------------------------------------- */

static bool define_if_free(setup_parts *p, const char *name, formula f)
{
    const case_section *s = case_first(p->file, SECTION_CONSTANTS);
    fault unused;

    for (int i = 0; s && i < s->entries; i++)
        if (strcmp(s->entry[i].name, name) == 0)
            return false;
    return formula_define(p->g, name, f, &unused);
}

/* NAME_label is the whole number that a picture's pixel is stored as. */
static void define_labels(setup_parts *p, field *picture)
{
    const size_t size = strlen(picture->section->name) + sizeof "_label";
    char *name = allocate(size, 1);
    field *f = &p->fields->field[p->fields->count++];

    (void)snprintf(name, size, "%s_label", picture->section->name);
    *f = (field){.all = p->fields, .section = picture->section, .table = picture->table};
    f->table.value = picture->table.label;
    f->table.label = picture->table.label = NULL;
    summarise(f);
    (void)lay_on_mesh(f, &p->s->mesh);
    if (define_if_free(p, name, field_formula(p, f)) && picture->summary.max > 0 &&
        picture->summary.max < 0.04 && !case_mentions(p->file, name))
        parts_warn(p, f->section->origin,
                   "[field %s] is nearly black, at most %.3g; if its pixels are the labels %g to "
                   "%g, write %s for them",
                   f->section->name, picture->summary.max, f->summary.min, f->summary.max, name);
    free(name);
}

static void read_array(void *context, const sdg_points *at, double *value)
{
    const polygon_array *array = context;
    for (int i = 0; i < at->count; i++)
        value[i] = array->value[at->cell[i]];
}

/* What cannot stand in a name becomes _, and while the name is taken another _ is added. */
static void rename_array(setup_parts *p, const char *given, formula f)
{
    char *name = allocate(strlen(given) + 2, 1);
    size_t length = 0;

    if (!*given || isdigit((unsigned char)*given))
        name[length++] = '_';
    for (const char *c = given; *c; c++)
        name[length++] = (char)(isalnum((unsigned char)*c) || (unsigned char)*c > 127 ? *c : '_');
    const int plain = (int)length;
    while (!define_if_free(p, name, f)) {
        name = reallocate(name, length + 2, 1);
        memcpy(&name[length++], "_", 2);
    }
    if ((int)length > plain)
        parts_warn(p, case_first(p->file, SECTION_MESH)->origin,
                   "the mesh's array \"%s\" is %s in formulas, as %.*s has another meaning", given,
                   name, plain, name);
    free(name);
}

/* Arrays that can keep their names exactly choose first. */
static void define_arrays(setup_parts *p)
{
    polygons *mesh = &p->s->mesh;
    formula *waiting = allocate((size_t)mesh->arrays, sizeof *waiting);

    for (int a = 0; a < mesh->arrays; a++) {
        const formula f = formula_input(p->g, read_array, &mesh->array[a], ON_CELL);
        waiting[a] = define_if_free(p, mesh->array[a].name, f) ? -1 : f;
    }
    for (int a = 0; a < mesh->arrays; a++)
        if (waiting[a] >= 0)
            rename_array(p, mesh->array[a].name, waiting[a]);
    free(waiting);
}

void fields_define(setup_parts *p)
{
    struct case_fields *all = p->fields = parts_own(p, allocate(1, sizeof *all), release_fields);

    all->field = allocate(2 * (size_t)p->file->sections, sizeof *all->field);
    for (const case_section *s = case_first(p->file, SECTION_FIELD); s; s = case_next(p->file, s))
        define_table(p, s);
    all->tables = all->count;
    define_arrays(p);
    for (int i = 0; i < all->tables && !p->failed; i++)
        if (all->field[i].table.label)
            define_labels(p, &all->field[i]);
}

/* ---- Cutting, and cells without data -------------------------------------------------------- */

static void drop_cells(field *f, const bool *kept, int cells)
{
    for (int c = 0, n = 0; c < cells; c++) {
        if (f->by_cell)
            f->by_cell[n] = f->by_cell[c];
        f->no_data[n] = f->no_data[c];
        n += kept[c];
    }
}

bool *fields_select(setup_parts *p, const case_entry *keep)
{
    struct case_fields *all = p->fields;
    const int cells = p->s->mesh.cells;

    all->unknown = allocate((size_t)cells, sizeof *all->unknown);
    bool *kept = parts_select(p, keep, AT_CELLS);
    for (int c = 0; kept && c < cells; c++)
        kept[c] &= !all->unknown[c];
    for (int i = 0; kept && i < all->count; i++)
        drop_cells(&all->field[i], kept, cells);
    free(all->unknown);
    all->unknown = NULL;
    return kept;
}

/* A region or a choice may spare those cells the field. If not, its NaN stops the solver. */
static void check_field(setup_parts *p, const field *f)
{
    const polygons *mesh = &p->s->mesh;
    const double *box = f->table.box;
    double first[2] = {0, 0};
    char cause[512], place[160] = "";
    int count = 0;

    for (int c = 0; c < mesh->cells; c++)
        if (f->no_data[c] && count++ == 0)
            polygons_centre(mesh, c, first);
    if (count == 0)
        return;
    if (f->table.placed)
        (void)snprintf(place, sizeof place, "; its file covers %.9g < x < %.9g, %.9g < y < %.9g",
                       box[0], box[1], box[2], box[3]);
    (void)snprintf(cause, sizeof cause,
                   "[field %s] has no data (NODATA) in %d of the %d cells, the first at (%.9g, "
                   "%.9g)%s. `keep = %s > -inf` under [mesh] cuts such cells out",
                   f->section->name, count, mesh->cells, first[0], first[1], place,
                   f->section->name);
    if (case_first(p->file, SECTION_REGION) || case_mentions(p->file, "?"))
        parts_warn(p, f->section->origin, "%s; a formula that uses it there gives NaN", cause);
    else
        parts_fail(p, f->section->origin, "%s", cause);
}

void fields_check(setup_parts *p)
{
    for (int i = 0; i < p->fields->tables && !p->failed; i++)
        check_field(p, &p->fields->field[i]);
}

/* ---- Mirroring ------------------------------------------------------------------------------ */

void fields_mirror(setup_parts *p)
{
    const double *box = p->s->mesh.box;

    p->fields->mirrored = true;
    for (int d = 0; d < 2; d++)
        p->fields->mirror[d] = (box[2 * d] + box[2 * d + 1]) / 2;
}

/* -1 in the cells that have been reflected once, and 1 in the others. */
static void read_handedness(void *context, const sdg_points *at, double *value)
{
    (void)context;
    for (int i = 0; i < at->count; i++)
        value[i] = at->cell[i] % 4 == 1 || at->cell[i] % 4 == 2 ? -1 : 1;
}

static bool describes_medium(const case_file *file, const case_entry *e)
{
    if (e->key != KEY_WHERE)
        return (int)e->key < MATERIAL_KEYS && e->key != KEY_FORCE && e->key != KEY_SOURCE &&
               e->key != KEY_INITIAL;
    for (const case_section *s = case_first(file, SECTION_BOUNDARY); s; s = case_next(file, s))
        if (e == case_find(s, KEY_WHERE))
            return false;
    return true;
}

/* A point takes the value of its original, min(x, 2 mirror - x). A reflection also changes the sign
 * of a tensor's xy. */
void fields_mirror_formulas(setup_parts *p, const case_entry *e, formula *item, int count)
{
    if (!p->fields || !p->fields->mirrored || !describes_medium(p->file, e))
        return;
    const formula x = formula_fold(p->g, FORMULA_X, p->fields->mirror[0]);
    const formula y = formula_fold(p->g, FORMULA_Y, p->fields->mirror[1]);
    for (int i = 0; i < count; i++)
        item[i] = formula_substitute(p->g, item[i], x, y);
    if (count == 3)
        item[1] =
            formula_multiply(p->g, item[1], formula_input(p->g, read_handedness, NULL, ON_CELL));
}
