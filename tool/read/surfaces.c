/* OFF and Wavefront OBJ, the formats of geometry processing. */
#include "reading.h"

#include <stdlib.h>
#include <string.h>

/* Colours, normals and weights may follow the coordinates. */
static void read_vertex_line(draft *d)
{
    double xyz[3] = {scan_real(&d->s, "a coordinate"), 0, 0};

    if (!scan_more_on_line(&d->s))
        scan_fail(&d->s, "a vertex needs two or three coordinates on its line");
    xyz[1] = scan_real(&d->s, "a coordinate");
    if (scan_more_on_line(&d->s))
        xyz[2] = scan_real(&d->s, "a coordinate");
    draft_point(d, xyz);
    (void)scan_line(&d->s);
}

/* [ST][C][N][4][n]OFF, which may be left out, or run into the first count. Returns the number of
 * coordinates of a vertex, or 0 if other values follow them. */
static int read_off_keyword(scanner *s)
{
    (void)scan_more(s); /* past the comments, which may say OFF too */
    const token keyword = scan_peek(s);
    long long count;

    if (token_integer(keyword, &count) || scan_accept(s, "off") || !draft_skip_to(s, "OFF"))
        return 3;
    const size_t prefix = (size_t)(s->at - keyword.at) - 3;
    const bool stated = prefix && keyword.at[prefix - 1] == 'n';
    const long long dimensions = stated ? scan_integer(s, "the dimension") : 3;
    if (dimensions != 2 && dimensions != 3)
        return scan_fail(s, "only OFF files in two or three dimensions are read");
    if (memchr(keyword.at, '4', prefix))
        scan_fail(s, "homogeneous coordinates are not read; save the mesh as plain OFF");
    return prefix == (size_t)stated ? (int)dimensions : 0;
}

/* How the numbers of an OFF file are spread over its lines. Most files have a line for each vertex
 * and each face, and may add values to either. The format also lets lines break anywhere. */
typedef enum { BY_LINES, FREE_FORM, FREE_FORM_WITH_COLOURS } off_layout;

static bool has_a_line_for_each(scanner s, int vertices, int faces)
{
    (void)scan_line(&s);
    const int words = draft_words_on_line(&s);
    int lines = 1;
    for (int count; (count = draft_words_on_line(&s)) > 0; lines++)
        if (lines < vertices && count != words)
            return false;
    return lines == vertices + faces;
}

/* Whether the file ends just where it should, if it is read in this layout. */
static bool fits_layout(scanner s, long long coordinates, int faces, off_layout layout)
{
    long long corners;

    for (long long i = 0; i <= coordinates; i++) /* and the number of edges */
        (void)scan_word(&s);
    for (int face = 0; face < faces; face++) {
        if (!token_integer(scan_word(&s), &corners) || corners < 1)
            return false;
        while (corners-- > 0)
            if (!scan_word(&s).length)
                return false;
        if (layout == FREE_FORM_WITH_COLOURS)
            (void)scan_line(&s);
    }
    return !scan_more(&s);
}

static off_layout layout_of(scanner s, int dimensions, int vertices, int faces)
{
    const long long coordinates = (long long)dimensions * vertices;

    if (dimensions == 0 || has_a_line_for_each(s, vertices, faces))
        return BY_LINES;
    return fits_layout(s, coordinates, faces, FREE_FORM)                ? FREE_FORM
           : fits_layout(s, coordinates, faces, FREE_FORM_WITH_COLOURS) ? FREE_FORM_WITH_COLOURS
                                                                        : BY_LINES;
}

void read_off(draft *d)
{
    scanner *s = &d->s;

    d->mesh->format = "OFF";
    const int dimensions = read_off_keyword(s);
    const int vertices = draft_count(d, "vertices", POLYGONS_MAX_VERTICES, 4);
    const int faces = draft_count(d, "faces", POLYGONS_MAX_CELLS, 4);
    const off_layout layout = layout_of(*s, dimensions, vertices, faces);
    const long long edges =
        layout != BY_LINES || scan_more_on_line(s) ? scan_integer(s, "the number of edges") : 0;
    for (int v = 0; v < vertices && !s->failed; v++)
        layout == BY_LINES ? read_vertex_line(d) : draft_text_point(d, dimensions);
    for (int face = 0; face < faces && !s->failed; face++) {
        const int corners = draft_count(d, "corners of one face", POLYGONS_MAX_SIDES, 2);
        for (int k = 0; k < corners && !s->failed; k++) {
            if (layout == BY_LINES && !scan_more_on_line(s))
                scan_fail(s, "face %d has %d of its %d corners on its line", face, k, corners);
            draft_text_nodes(d, 1, 0);
        }
        (void)draft_element(d, corners, face);
        if (layout != FREE_FORM)
            (void)scan_line(s);
    }
    for (long long e = 0; e < edges && scan_more(s); e++) { /* seldom listed, and of no use */
        (void)scan_integer(s, "a vertex number");
        (void)scan_integer(s, "a vertex number");
        if (scan_more_on_line(s))
            break;
    }
    if (scan_more(s))
        scan_fail(s, "the file goes on after the %d faces that its header counts", faces);
}

/* The next of v, v/t, v//n or v/t/n. Negative numbers count back from the latest vertex. */
static bool next_obj_vertex(draft *d, long long *number)
{
    if (!scan_more_on_line(&d->s))
        return false;
    const token word = scan_word(&d->s);
    const char *slash = memchr(word.at, '/', word.length);
    if (!token_integer((token){word.at, slash ? (size_t)(slash - word.at) : word.length}, number))
        return scan_unexpected(&d->s, "a vertex number", word);
    if (*number < 0 && *number >= -d->points)
        *number += d->points + 1;
    return true;
}

typedef struct {
    token text;
    bool is_list;
} obj_name;

enum { GROUP, MATERIAL };

typedef struct {
    obj_name name[2];
} obj_face;

static void join(draft *d, int dimension, token name, int element)
{
    polygon_group *group =
        name.length && element >= 0 ? draft_named_group(d, dimension, name) : NULL;
    if (group)
        group_add_member(group, element);
}

/* `g sand wet` names two groups. People also mean it as one name, so it is that as well. */
static void join_all(draft *d, int dimension, obj_name name, int element)
{
    scanner words = scan_start(NULL, name.text.at, name.text.length, NULL);

    join(d, dimension, name.text, element);
    while (name.is_list && scan_more(&words)) {
        const token word = scan_word(&words);
        if (word.length < name.text.length)
            join(d, dimension, word, element);
    }
}

/* Exporters give everything a default name; one that all faces share marks no region. */
static void make_regions(draft *d, const obj_face *face)
{
    for (int k = 0; k < 2; k++) {
        bool shared = true;
        for (int c = 1; shared && c < d->mesh->cells; c++) {
            const token a = face[0].name[k].text, b = face[c].name[k].text;
            shared = a.length == b.length && memcmp(a.at, b.at, a.length) == 0;
        }
        for (int c = 0; !shared && c < d->mesh->cells; c++)
            join_all(d, SURFACES, face[c].name[k], c);
    }
}

static void read_obj_face(draft *d, obj_face names, obj_face **face)
{
    for (long long number; next_obj_vertex(d, &number);)
        draft_node(d, number, 1);
    const int cell = draft_element(d, d->nodes < 3 ? 3 : d->nodes, d->mesh->cells + 1);
    if (cell >= 0) {
        *face = grow(*face, (size_t)cell, sizeof **face);
        (*face)[cell] = names;
    }
}

static void read_obj_line(draft *d, obj_name group)
{
    for (long long before = 0, number; next_obj_vertex(d, &number); before = number)
        if (before) {
            draft_node(d, before, 1);
            draft_node(d, number, 1);
            join_all(d, CURVES, group, draft_element(d, 2, 0));
        }
}

/* A copy of the text in which each line that ends in a backslash is joined to the next. The line
 * ends that this removes come after the statement, so that later lines keep their numbers. */
static char *join_continued_lines(scanner *s)
{
    char *text = allocate((size_t)(s->end - s->at), 1), *out = text;
    scanner lines = scan_start(NULL, s->at, (size_t)(s->end - s->at), NULL);

    for (int joined = 0; lines.at < lines.end;) {
        const token line = scan_line(&lines);
        const bool continued =
            line.length && line.at[line.length - 1] == '\\' && !memchr(line.at, '#', line.length);
        memcpy(out, line.at, line.length);
        out += line.length;
        if (continued) {
            out[-1] = ' ';
            joined++;
        }
        for (int n = joined + (lines.at[-1] == '\n'); !continued && n > 0; n--, joined = 0)
            *out++ = '\n';
    }
    s->at = text;
    s->end = out;
    return text;
}

void read_obj(draft *d)
{
    scanner *s = &d->s;
    char *text = join_continued_lines(s);
    obj_face names = {{{{"", 0}, false}, {{"", 0}, false}}}, *face = NULL;

    d->mesh->format = "OBJ";
    while (scan_more(s)) {
        const token keyword = scan_word(s);
        double number;
        if (token_is(keyword, "v"))
            read_vertex_line(d);
        else if (token_is(keyword, "f") || token_is(keyword, "fo"))
            read_obj_face(d, names, &face);
        else if (token_is(keyword, "l"))
            read_obj_line(d, names.name[GROUP]);
        else if (token_is(keyword, "g") || token_is(keyword, "o"))
            names.name[GROUP] = (obj_name){scan_line(s), token_is(keyword, "g")};
        else if (token_is(keyword, "usemtl"))
            names.name[MATERIAL].text = scan_line(s);
        else if (token_is(keyword, "surf"))
            scan_fail(s, "a spline surface is not read; export it as faces");
        else if (token_number(keyword, &number))
            scan_unexpected(s, "a statement such as v or f", keyword);
        else
            (void)scan_line(s);
        if (names.name[GROUP].text.length > 200 || names.name[MATERIAL].text.length > 200)
            scan_fail(s, "a name is longer than the limit of 200 bytes");
    }
    if (face)
        make_regions(d, face);
    free(face);
    free(text);
}
