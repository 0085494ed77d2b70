/* Legacy VTK files up to version 5.1: unstructured grids and polydata, in text and binary. */
#include "vtk.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    draft *d;
    scanner *s;
    vtk_piece piece;
    int tuples;    /* of each attribute in this CELL_DATA or POINT_DATA */
    bool on_cells; /* which of the two */
} legacy;

/* Passes a METADATA block. An empty line ends it, unless that line is a component's missing name. */
static void skip_metadata(legacy *v, int components)
{
    if (!scan_accept(v->s, "METADATA"))
        return;
    (void)scan_line(v->s);
    for (token line; (line = scan_line(v->s)).length;)
        for (int k = 0; token_is(line, "COMPONENT_NAMES") && k < components && v->s->at < v->s->end;
             k++)
            (void)scan_line(v->s);
}

static void skip_bytes(legacy *v, double count)
{
    v->s->line = 0;
    if (count > (double)(v->s->end - v->s->at))
        scan_fail(v->s, "an array runs past the end of the file; is it cut short?");
    else
        v->s->at += (size_t)count;
}

/* In text a string is a line. In binary its length comes first, in 8, 4, 2 or 1 bytes as the two
 * leading bits say. */
static void skip_string(legacy *v)
{
    if (!v->d->binary) {
        (void)scan_line(v->s);
        return;
    }
    const int lead = (int)draft_value(v->d, (number_type){'u', 1}, "a string");
    double length = lead & 0x3F;
    for (int i = 1; i < 8 >> (lead >> 6); i++)
        length = 256 * length + draft_value(v->d, (number_type){'u', 1}, "a string");
    skip_bytes(v, length);
}

static bool is_text(token type)
{
    return token_is(type, "string") || token_is(type, "utf8_string");
}

/* Reads the values that follow the present line into `out`, which may be NULL. */
static void read_values(legacy *v, token type_name, int tuples, int components, vtk_array *out)
{
    const bool bits = token_is(type_name, "bit"), packed = bits && v->d->binary;
    number_type type = {'u', 1};

    if (!bits && !is_text(type_name) && !vtk_number_type(type_name, &type))
        scan_unexpected(v->s, "a type such as float or int", type_name);
    const size_t least = packed ? 0 : v->d->binary || is_text(type_name) ? (size_t)type.bytes : 2;
    const int count =
        scan_claim(v->s, (long long)tuples * components, "values", INT_MAX / 2, least);
    if (v->d->binary || is_text(type_name))
        (void)scan_line(v->s);
    for (int i = 0, byte = 0; i < count && !v->s->failed; i++) {
        if (is_text(type_name)) {
            skip_string(v);
            continue;
        }
        if (packed && i % 8 == 0)
            byte = (int)draft_value(v->d, type, "a number");
        const double value = packed ? byte >> (7 - i % 8) & 1 : draft_value(v->d, type, "a number");
        if (out)
            vtk_push(out, value);
    }
    skip_metadata(v, components);
}

/* Names have their blanks, and more, written as %20. */
static void unescape(char *name)
{
    char *out = name;

    for (const char *at = name; *at; at++) {
        const bool escape = *at == '%' && at[1] >= '2' && at[2];
        const char digits[3] = {at[escape], at[2 * escape], '\0'};
        char *end;
        const long code = strtol(digits, &end, 16);
        if (escape && !*end) {
            *out++ = (char)code;
            at += 2;
        } else {
            *out++ = *at;
        }
    }
    *out = '\0';
}

static void read_data(legacy *v, token name, token type, int tuples, int components)
{
    const bool wanted = v->on_cells && tuples == v->tuples && !is_text(type);
    char *plain = copy_text(name.at, name.length);

    unescape(plain);
    if (!wanted && v->tuples > 0)
        draft_unread_array(v->d, token_of(plain));
    read_values(v, type, tuples, components,
                wanted ? vtk_add_array(&v->piece, token_of(plain), components) : NULL);
    free(plain);
}

static void read_field(legacy *v)
{
    (void)scan_word(v->s);
    for (int a = draft_count(v->d, "arrays", INT_MAX, 4); a > 0 && !v->s->failed; a--) {
        const token name = scan_word(v->s);
        if (token_is(name, "NULL_ARRAY"))
            continue;
        const int components = draft_count(v->d, "components", INT_MAX, 0);
        const int tuples = draft_count(v->d, "tuples", INT_MAX, 0);
        read_data(v, name, scan_word(v->s), tuples, components);
    }
}

/* VTK writes scalars of the type unsigned char as colours, which in text are divided by 255. */
static void read_colours(legacy *v, token name, token type)
{
    const int before = v->piece.arrays;

    read_data(v, name, type, v->tuples, draft_count(v->d, "components", INT_MAX, 0));
    if (v->piece.arrays == before || v->d->binary)
        return;
    const vtk_array *array = &v->piece.array[before];
    for (int i = 0; i < array->count; i++)
        array->value[i] = round(255 * array->value[i]);
}

static void read_attribute(legacy *v, token keyword)
{
    static const struct {
        const char *keyword;
        int components;
    } fixed[] = {{"VECTORS", 3},    {"NORMALS", 3},      {"TENSORS", 9},   {"TENSORS6", 6},
                 {"GLOBAL_IDS", 1}, {"PEDIGREE_IDS", 1}, {"EDGE_FLAGS", 1}};
    const token colour = token_of(v->d->binary ? "unsigned_char" : "float");
    const long line = v->s->line;
    const token name = scan_word(v->s);

    if (token_is(keyword, "SCALARS")) {
        const token type = scan_word(v->s);
        const int components =
            scan_more_on_line(v->s) ? draft_count(v->d, "components", INT_MAX, 0) : 1;
        if (scan_accept(v->s, "LOOKUP_TABLE"))
            (void)scan_word(v->s);
        read_data(v, name, type, v->tuples, components);
    } else if (token_is(keyword, "TEXTURE_COORDINATES")) {
        const int components = draft_count(v->d, "components", INT_MAX, 0);
        read_data(v, name, scan_word(v->s), v->tuples, components);
    } else if (token_is(keyword, "COLOR_SCALARS")) {
        read_colours(v, name, colour);
    } else if (token_is(keyword, "LOOKUP_TABLE")) {
        read_values(v, colour, draft_count(v->d, "colours", INT_MAX, 4), 4, NULL);
    } else {
        for (size_t i = 0; i < sizeof fixed / sizeof *fixed; i++)
            if (token_is(keyword, fixed[i].keyword)) {
                read_data(v, name, scan_word(v->s), v->tuples, fixed[i].components);
                return;
            }
        v->s->line = line;
        scan_unexpected(v->s, "a keyword such as CELLS or CELL_DATA", keyword);
    }
}

/* Version 5 has offsets and connectivity; before it, each cell's nodes follow their count. */
static void read_cells(legacy *v, int list)
{
    vtk_array *ends = &v->piece.ends[list], *nodes = &v->piece.connectivity[list];
    const int count = draft_count(v->d, "cells", POLYGONS_MAX_CORNERS, 2);
    const int size = draft_count(v->d, "vertex numbers", INT_MAX / 2, 1);

    if (ends->count || nodes->count)
        scan_fail(v->s, "the cells are listed twice");
    if (scan_accept(v->s, "OFFSETS")) {
        read_values(v, scan_word(v->s), count, 1, ends);
        if (ends->count > 0)
            memmove(ends->value, ends->value + 1, (size_t)--ends->count * sizeof *ends->value);
        (void)scan_expect(v->s, "CONNECTIVITY");
        read_values(v, scan_word(v->s), size, 1, nodes);
        return;
    }
    read_values(v, token_of("int"), size, 1, nodes);
    int from = 0, to = 0;
    while (from < nodes->count && nodes->value[from] >= 0 &&
           nodes->value[from] < nodes->count - from) {
        for (int n = (int)nodes->value[from++]; n > 0; n--)
            nodes->value[to++] = nodes->value[from++];
        vtk_push(ends, to);
    }
    if (from != size || ends->count != count)
        scan_fail(v->s, "the list above does not hold %d cells in %d numbers", count, size);
    nodes->count = to;
}

static void read_keyword(legacy *v, token keyword)
{
    static const char *const lists[VTK_LISTS] = {"CELLS", "VERTICES", "LINES", "POLYGONS",
                                                 "TRIANGLE_STRIPS"};

    for (int list = 0; list < VTK_LISTS; list++)
        if (token_is(keyword, lists[list])) {
            read_cells(v, list);
            return;
        }
    if (token_is(keyword, "POINTS")) {
        const int count = draft_count(v->d, "points", POLYGONS_MAX_VERTICES, 3);
        read_values(v, scan_word(v->s), count, 3, &v->piece.points);
    } else if (token_is(keyword, "CELL_TYPES")) {
        const int count = draft_count(v->d, "cell types", POLYGONS_MAX_CORNERS, 2);
        read_values(v, token_of("int"), count, 1, &v->piece.types);
    } else if (token_is(keyword, "CELL_DATA") || token_is(keyword, "POINT_DATA")) {
        v->on_cells = token_is(keyword, "CELL_DATA");
        v->tuples = draft_count(v->d, "values", INT_MAX, 0);
    } else if (token_is(keyword, "FIELD")) {
        read_field(v);
    } else {
        read_attribute(v, keyword);
    }
}

void read_vtk(draft *d)
{
    legacy v = {.d = d, .s = &d->s};

    d->mesh->format = "legacy VTK";
    d->big_endian = true;
    (void)scan_more(v.s);
    (void)scan_line(v.s);
    for (int line = 0; line == 0 || (line == 1 && !token_is(scan_peek(v.s), "DATASET")); line++) {
        (void)scan_more(v.s); /* the title, which may be empty, and then ASCII or BINARY */
        d->binary = token_is(scan_line(v.s), "BINARY");
    }
    if (scan_expect(v.s, "DATASET") && !scan_accept(v.s, "UNSTRUCTURED_GRID") &&
        !scan_accept(v.s, "POLYDATA"))
        scan_fail(v.s,
                  "the dataset \"%.*s\" is not read; in ParaView, apply Append Datasets and save a "
                  ".vtu, or convert a file from before version 5 with `meshio convert IN OUT.vtu`",
                  TOKEN_SHOWN(scan_peek(v.s)));
    while (scan_more(v.s))
        read_keyword(&v, scan_word(v.s));
    vtk_build(d, &v.piece, 1, &(vtk_piece){0});
}
