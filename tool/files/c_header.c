#include "c_header.h"

#include "../base/escape.h"
#include "../base/file.h"
#include "../base/platform.h"
#include "../mesh/keymap.h"
#include "../mesh/surgery.h"

#include <ctype.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { STEM = 20, NAME = 28 }; /* with these, identifiers stay within C99's 63 characters */

typedef struct {
    FILE *stream;
    char lower[STEM + 8], upper[STEM + 8]; /* the start of every identifier */
} c_header;

/* Keeps ASCII letters and digits, and puts one underscore for each run of anything else. */
static void make_identifier(char *out, size_t most, const char *text, size_t length,
                            int (*letter)(int))
{
    size_t used = 0;

    for (size_t i = 0; i < length && used < most; i++) {
        const unsigned char c = (unsigned char)text[i];
        if (c < 0x80 && isalnum(c))
            out[used++] = (char)letter(c);
        else if (used > 0 && out[used - 1] != '_')
            out[used++] = '_';
    }
    out[used - (used > 0 && out[used - 1] == '_')] = '\0';
}

static c_header begin_header(FILE *stream, const char *path)
{
    const char *name = platform_base_name(path);
    c_header h = {.stream = stream};
    char stem[STEM + 1];

    make_identifier(stem, STEM, name, strlen(name) - strlen(".h"), tolower);
    const bool usable = isalpha((unsigned char)stem[0]) && strncmp(stem, "sdg", 3) != 0;
    (void)snprintf(h.lower, sizeof h.lower, "%s%s%s", usable ? "" : "mesh",
                   usable || !*stem ? "" : "_", stem);
    make_identifier(h.upper, sizeof h.upper - 1, h.lower, strlen(h.lower), toupper);
    return h;
}

/* The index of each item's group, or -1. Of several groups, it takes the smallest. */
static int *indices_of(const polygon_groups *groups, int items, bool *overlap)
{
    int *index = allocate((size_t)items, sizeof *index);

    for (int i = 0; i < items; i++)
        index[i] = -1;
    for (int g = 0; g < groups->count; g++)
        for (int m = 0; m < groups->group[g].count; m++) {
            int *held = &index[groups->group[g].member[m]];
            *overlap = *overlap || *held >= 0;
            if (*held < 0 || groups->group[g].count < groups->group[*held].count)
                *held = g;
        }
    return index;
}

static void put_array(const c_header *h, const char *name, const int *value, int count)
{
    out_print(h->stream, "static const int %s_%s[%d] = {", h->lower, name, count);
    for (int i = 0; i < count; i++)
        out_print(h->stream, "%s%d,", i % 12 ? " " : "\n    ", value[i]);
    out_print(h->stream, "\n};\n\n");
}

/* Names that would give the same identifier are told apart by two underscores and their index. */
static void put_enumerators(const c_header *h, const polygon_groups *groups, const char *kind,
                            const char *total)
{
    keymap taken = {0};

    out_print(h->stream, "enum {\n");
    for (int g = 0; g < groups->count; g++) {
        const char *text = groups->group[g].name;
        char name[NAME + 1];
        make_identifier(name, NAME, text, strlen(text), toupper);
        out_print(h->stream, "    %s_%s_%s", h->upper, kind, name);
        if (!*name || keymap_add(&taken, keymap_hash(name, strlen(name)), g) != g)
            out_print(h->stream, "__%d", g);
        out_print(h->stream, ",\n");
    }
    out_print(h->stream, "    %s_%s\n};\n\n", h->upper, total);
    keymap_free(&taken);
}

static void put_tags(const c_header *h, const polygon_groups *groups, const char *name, int items)
{
    bool overlap = false;
    int *index = indices_of(groups, items, &overlap);

    put_array(h, name, index, items);
    free(index);
}

/* Whether rounding to float moves no vertex by more than a hundredth of an edge. */
static bool fits_float(const polygons *mesh)
{
    for (int c = 0; c < mesh->cells; c++)
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            const double *a = corner_xy(mesh, j), size = fmax(fabs(a[0]), fabs(a[1]));
            const double length = plane_distance(a, corner_xy(mesh, corner_after(mesh, c, j)));
            if (size > FLT_MAX || length < 100 * fmax(size * FLT_EPSILON / 2, FLT_MIN))
                return false;
        }
    return true;
}

static void put_coordinates(const c_header *h, const polygons *mesh)
{
    if (!fits_float(mesh))
        out_print(h->stream, "#ifdef SDG_FLOAT\n#error \"float has too few digits for these "
                             "coordinates: move the mesh to the origin\"\n#endif\n\n");
    out_print(h->stream, "static const sdg_real %s_xy[%d] = {\n", h->lower, 2 * mesh->vertices);
    for (int i = 0; i < 2 * mesh->vertices; i++) {
        out_print(h->stream, "%s(sdg_real)", i % 2 ? " " : "    ");
        escape_number(h->stream, mesh->xy[i], "0");
        out_print(h->stream, "%s", i % 2 ? ",\n" : ",");
    }
    out_print(h->stream, "};\n\n");
}

void c_header_put_mesh(FILE *stream, const polygons *mesh, const char *path)
{
    const c_header h = begin_header(stream, path);
    const char *upper = h.upper, *lower = h.lower;
    const int corners = mesh->start[mesh->cells];

    out_print(stream,
              "/* A mesh for sdg.h, written by `sdg mesh`. Use it as\n *\n"
              " *     problem.mesh = (sdg_mesh)%s_INITIALISER;\n */\n"
              "#ifndef %s_WRITTEN_BY_SDG\n#define %s_WRITTEN_BY_SDG\n\n#include \"sdg.h\"\n\n",
              upper, upper, upper);
    out_print(stream, "#define %s_VERTICES %d\n#define %s_CELLS %d\n#define %s_CORNERS %d\n\n",
              upper, mesh->vertices, upper, mesh->cells, upper, corners);
    out_print(stream, "/* The indices into problem.boundary, and their count. */\n");
    put_enumerators(&h, &mesh->boundaries, "BOUNDARY", "BOUNDARIES");
    put_enumerators(&h, &mesh->regions, "REGION", "REGIONS");
    put_enumerators(&h, &mesh->lines, "LINE", "LINES");
    put_coordinates(&h, mesh);
    put_array(&h, "start", mesh->start, mesh->cells + 1);
    put_array(&h, "vertex", mesh->vertex, corners);
    out_print(stream,
              "/* The boundary of each edge. With -1, a boundary edge is a no-slip wall. */\n");
    put_tags(&h, &mesh->boundaries, "tag", corners);
    out_print(stream, "/* The region of each cell, or -1. */\n");
    put_tags(&h, &mesh->regions, "region", mesh->cells);
    if (mesh->lines.count > 0) {
        out_print(stream,
                  "/* The interior line of each edge, given on one of its sides, or -1. */\n");
        put_tags(&h, &mesh->lines, "line", corners);
    }
    out_print(stream,
              "#define %s_INITIALISER \\\n    {%s_VERTICES, %s_CELLS, %s_xy, %s_start, %s_vertex, "
              "%s_tag}\n\n#endif\n",
              upper, upper, upper, lower, lower, lower, lower);
}

bool c_header_loses_tags(const polygons *mesh)
{
    bool overlap = false;

    free(indices_of(&mesh->boundaries, mesh->start[mesh->cells], &overlap));
    free(indices_of(&mesh->lines, mesh->start[mesh->cells], &overlap));
    free(indices_of(&mesh->regions, mesh->cells, &overlap));
    return overlap;
}
