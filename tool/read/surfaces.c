/* OFF and Wavefront OBJ, the formats of geometry processing. Both go line by line. */
#include "../repair/draft.h"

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

/* [ST][C][N][4][n]OFF, which may be left out, or run into the first count. */
static void read_off_keyword(scanner *s)
{
    (void)scan_more(s); /* past the comments, which may say OFF too */
    const token keyword = scan_peek(s);
    long long count;

    if (token_integer(keyword, &count) || scan_accept(s, "off") || !draft_skip_to(s, "OFF"))
        return;
    const size_t prefix = (size_t)(s->at - keyword.at) - 3;
    if (prefix && keyword.at[prefix - 1] == 'n' && scan_integer(s, "the dimension") > 3)
        scan_fail(s, "only OFF files in two or three dimensions are read");
    if (memchr(keyword.at, '4', prefix))
        scan_fail(s, "homogeneous coordinates are not read; save the mesh as plain OFF");
}

void read_off(draft *d)
{
    scanner *s = &d->s;

    d->mesh->format = "OFF";
    read_off_keyword(s);
    const int vertices = draft_count(d, "vertices", POLYGONS_MAX_VERTICES, 4);
    const int faces = draft_count(d, "faces", POLYGONS_MAX_CELLS, 4);
    const long long edges = scan_more_on_line(s) ? scan_integer(s, "the number of edges") : 0;
    for (int v = 0; v < vertices && !s->failed; v++)
        read_vertex_line(d);
    for (int face = 0; face < faces && !s->failed; face++) {
        const int corners = draft_count(d, "corners of one face", POLYGONS_MAX_SIDES, 2);
        for (int k = 0; k < corners && !s->failed; k++) {
            if (!scan_more_on_line(s))
                scan_fail(s, "face %d has %d of its %d corners on its line", face, k, corners);
            draft_text_nodes(d, 1, 0);
        }
        (void)draft_element(d, corners, face);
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
    token word;

    do {
        if (!scan_more_on_line(&d->s))
            return false;
        word = scan_word(&d->s);
        if (word.length && word.at[word.length - 1] == '\\') { /* continued on the next line */
            word.length--;
            (void)scan_line(&d->s);
        }
    } while (!word.length);
    const char *slash = memchr(word.at, '/', word.length);
    if (!token_integer((token){word.at, slash ? (size_t)(slash - word.at) : word.length}, number))
        return scan_unexpected(&d->s, "a vertex number", word);
    if (*number < 0 && *number >= -d->points)
        *number += d->points + 1;
    return true;
}

static void join(draft *d, int dimension, token name, int element)
{
    polygon_group *group =
        name.length && element >= 0 ? draft_named_group(d, dimension, name) : NULL;
    if (group)
        group_add_member(group, element);
}

static void read_obj_face(draft *d, token group, token material)
{
    for (long long number; next_obj_vertex(d, &number);)
        draft_node(d, number, 1);
    const int cell = draft_element(d, d->nodes < 3 ? 3 : d->nodes, d->mesh->cells + 1);
    join(d, SURFACES, group, cell);
    join(d, SURFACES, material, cell);
}

static void read_obj_line(draft *d, token group)
{
    for (long long before = 0, number; next_obj_vertex(d, &number); before = number)
        if (before) {
            draft_node(d, before, 1);
            draft_node(d, number, 1);
            join(d, CURVES, group, draft_element(d, 2, 0));
        }
}

void read_obj(draft *d)
{
    scanner *s = &d->s;
    token group = {"", 0}, material = group;

    d->mesh->format = "OBJ";
    while (scan_more(s)) {
        const token keyword = scan_word(s);
        double number;
        if (token_is(keyword, "v"))
            read_vertex_line(d);
        else if (token_is(keyword, "f"))
            read_obj_face(d, group, material);
        else if (token_is(keyword, "l"))
            read_obj_line(d, group);
        else if (token_is(keyword, "g") || token_is(keyword, "o"))
            group = scan_line(s);
        else if (token_is(keyword, "usemtl"))
            material = scan_line(s);
        else if (token_number(keyword, &number))
            scan_unexpected(s, "a statement such as v or f", keyword);
        else
            (void)scan_line(s);
        if (group.length > 200 || material.length > 200)
            scan_fail(s, "a name is longer than the limit of 200 bytes");
    }
    /* Exporters give everything a default name; one that all faces share marks no region. */
    for (int g = 0; g < d->mesh->regions.count; g++)
        if (d->mesh->regions.group[g].count == d->mesh->cells)
            d->mesh->regions.group[g].count = 0;
}
