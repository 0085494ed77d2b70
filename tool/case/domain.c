/* The mesh of a case, and its constants. */
#include "../generate/generate.h"
#include "fields.h"
#include "misfit.h"
#include "parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_REFINE = 12 };

/* Blames a fault of the mesh module on an entry, unless it names a file of its own. */
static void adopt(setup_parts *p, const case_entry *e, const fault *why)
{
    const bool first = !p->failed;
    parts_fail(p, e ? e->origin : (case_origin){NULL, 0}, "%s", why->message);
    if (first)
        p->fault.code = why->code;
}

/* ---- Constants ------------------------------------------------------------------------------ */

static void define_constant(setup_parts *p, const case_entry *e)
{
    formula f;
    fault why;
    if (value_formulas(p, e, 1, 1, &f) && !formula_define(p->g, e->name, f, &why))
        parts_fail(p, e->origin, "%s", why.message);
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
    const case_entry *grading = voronoi ? NULL : case_find(s, KEY_GRADING);
    const double ratio = value_positive(p, grading, 1);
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
    if (p->failed || p->request.sample)
        return;

    polygons *mesh = &p->s->mesh;
    fault why;
    if (voronoi ? !polygons_voronoi(mesh, (int)(n[0] * n[1]), (uint32_t)seed, box, &why)
        : kind->key == KEY_GRID ? !polygons_grid(mesh, (int)n[0], (int)n[1], box, &why)
                                : !polygons_triangles(mesh, (int)n[0], (int)n[1], box, &why))
        adopt(p, kind, &why);
    if (!p->failed && ratio != 1 && !polygons_grade(mesh, (int)n[0], (int)n[1], ratio, &why))
        adopt(p, grading, &why);
}

/* White is whatever is brighter than halfway between the darkest pixel and the brightest. */
static double choose_threshold(const setup_parts *p, const case_entry *e, const table *picture)
{
    const int pixels = picture->columns * picture->rows;
    double range[2];
    int between = 0;

    table_range(picture, range);
    const double threshold = range[0] < range[1] ? (range[0] + range[1]) / 2 : 0.5;
    for (int i = 0; i < pixels; i++)
        between += range[0] < picture->value[i] && picture->value[i] < range[1];
    if (between > 0)
        parts_warn(p, e->origin,
                   "the picture is not two-valued: %d of its %d pixels lie between %.3g and %.3g, "
                   "and those above %.3g are taken as white. To choose, use `grid = %d, %d` with "
                   "the picture as a [field], and `keep`",
                   between, pixels, range[0], range[1], threshold, picture->columns, picture->rows);
    return threshold;
}

/* A mesh that will be refined as needed starts from blocks, unless a field may vary within them. */
static void trace(setup_parts *p, const case_section *s, const case_entry *e)
{
    const double pixel = value_positive(p, case_find(s, KEY_PIXEL), 1);
    const bool blocks = p->request.survey && !case_first(p->file, SECTION_FIELD) &&
                        case_find(case_first(p->file, SECTION_SOLVER), KEY_ACCURACY);
    table picture;
    fault why;

    if (fields_read_table(p, e, (table_request){"", 0, 0}, &picture)) {
        const double threshold = choose_threshold(p, e, &picture);
        if (!p->request.sample && !(blocks ? polygons_picture_in_blocks : polygons_picture)(
                                      &p->s->mesh, &picture, threshold, pixel, &why))
            adopt(p, e, &why);
    }
    table_free(&picture);
}

static void load(setup_parts *p, const case_section *s, const case_entry *file)
{
    const bool slits = value_switch(p, case_find(s, KEY_SLITS), false);
    const char *path = value_input(p, file);
    polygons *mesh = &p->s->mesh;
    fault why;
    if (!p->failed && !p->request.sample && !polygons_read(mesh, path, slits, &why))
        adopt(p, NULL, &why);
    const bool follows_curves = mesh->bulge && mesh->level; /* it has been split along them */
    for (int i = 0; i < mesh->repairs; i++)
        if (!follows_curves || !strstr(mesh->repair[i], "all edges are straight"))
            parts_warn(p, (case_origin){path, 0}, "%s", mesh->repair[i]);
    if (mesh->sibling)
        parts_add_input(p, parts_own(p, copy_text(mesh->sibling, strlen(mesh->sibling)), free));
}

/* Refuses a key that does not go with the kind of mesh, unless an override has changed the kind. */
static void refuse_key(setup_parts *p, const case_entry *e, const case_entry *kind, const char *why)
{
    if (e && (e->origin.line == 0 || kind->origin.line > 0))
        parts_fail(p, e->origin, "%s", why);
}

static void check_keys(setup_parts *p, const case_section *s, const case_entry *kind)
{
    if (kind->key == KEY_FILE)
        refuse_key(p, case_find(s, KEY_BOX), kind,
                   "box is for generated meshes; a file's is changed by scale");
    if (kind->key == KEY_PICTURE)
        refuse_key(p, case_find(s, KEY_BOX), kind,
                   "box is for generated meshes; a picture's is set by pixel");
    else
        refuse_key(p, case_find(s, KEY_PIXEL), kind, "pixel is for a mesh made from a picture");
    if (kind->key != KEY_GRID && kind->key != KEY_TRIANGLES)
        refuse_key(p, case_find(s, KEY_GRADING), kind, "grading is for grid and triangles");
}

/* The finer levels of a study follow curved edges; `refine` does not. */
static bool halve(polygons *mesh, bool follow_curves, fault *why)
{
    if (!follow_curves || !mesh->bulge)
        return polygons_refine(mesh, why);
    bool *all = allocate((size_t)mesh->cells, sizeof *all);
    for (int c = 0; c < mesh->cells; c++)
        all[c] = true;
    const bool done = polygons_split(mesh, all, why);
    free(all);
    return done;
}

static void refine_and_scale(setup_parts *p, const case_section *s, const case_entry *kind)
{
    const case_entry *refine = case_find(s, KEY_REFINE), *blamed = refine ? refine : kind;
    const double scale = value_positive(p, case_find(s, KEY_SCALE), 1);
    const bool given = kind->key == KEY_FILE || kind->key == KEY_PICTURE;
    const int asked = value_integer(p, refine, 0, MAX_REFINE, 0);
    const int halvings = asked + (given ? p->request.mesh_level : 0);
    polygons *mesh = &p->s->mesh;
    fault why;

    if (ldexp(mesh->cells, 2 * halvings) > POLYGONS_MAX_CELLS)
        parts_fail(p, blamed->origin, "%d refinements give more than %d cells", halvings,
                   POLYGONS_MAX_CELLS);
    for (int i = 0; i < halvings && !p->failed; i++)
        if (!halve(mesh, i >= asked, &why))
            adopt(p, blamed, &why);
    if (!p->failed && scale != 1)
        polygons_scale(mesh, scale);
}

/* With a request.sample the keys are still read, for their warnings and their files. */
static void make_mesh(setup_parts *p)
{
    const case_section *s = case_first(p->file, SECTION_MESH);
    const case_entry *kind = case_find(s, KEY_PICTURE);
    for (int key = KEY_GRID; key <= KEY_FILE && !kind; key++)
        kind = case_find(s, (case_key)key);
    if (!kind) {
        parts_fail(
            p, s ? s->origin : (case_origin){p->file->path, 0},
            "the case needs a [mesh] with one of grid, triangles, voronoi, file and picture");
        return;
    }
    check_keys(p, s, kind);
    if (p->request.sample)
        p->s->mesh = polygons_copy(p->request.sample);
    (kind->key == KEY_FILE ? load : kind->key == KEY_PICTURE ? trace : generate)(p, s, kind);
    if (!p->request.sample)
        refine_and_scale(p, s, kind);
}

static void cut(setup_parts *p, const case_entry *keep)
{
    misfit_begin(p, keep);
    bool *kept = fields_select(p, keep);
    fault why;
    if (kept && !polygons_keep(&p->s->mesh, kept, &why))
        adopt(p, keep, &why);
    free(kept);
}

static void mirror(setup_parts *p, const case_entry *e)
{
    fault why;
    if (!value_switch(p, e, false) || p->failed)
        return;
    if (polygons_mirror(&p->s->mesh, &why))
        fields_mirror(p);
    else
        adopt(p, e, &why);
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
    fields_define(p);
    define_constants(p, false);
    cut(p, case_find(case_first(p->file, SECTION_MESH), KEY_KEEP));
    fields_check(p);
    mirror(p, case_find(case_first(p->file, SECTION_MESH), KEY_MIRROR));
}
