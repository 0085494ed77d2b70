/* Gmsh's MSH 2 and 4.1, in text and binary. Tags are the physical ones. */
#include "reading.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    draft *d;
    scanner *s;
    bool version_4;
    int size_bytes;         /* of version 4's counts and numbers */
    keymap nodes, cells;    /* from the file's numbers */
    keymap entities;        /* from dimension and tag to a place in `physical` */
    polygon_group physical; /* for each entity, a count and then that many tags */
} gmsh;

typedef struct {
    int corners, nodes;
} shape;

static long long get_int(gmsh *g, const char *what)
{
    return draft_whole(g->d, draft_value(g->d, (number_type){'i', 4}, what), what);
}

/* Reads a count or a number, which is a size_t in version 4 and an int before it. */
static long long get_size(gmsh *g, const char *what)
{
    const number_type type = {'u', g->version_4 ? g->size_bytes : 4};
    return draft_whole(g->d, draft_value(g->d, type, what), what);
}

static double get_real(gmsh *g, const char *what)
{
    return draft_value(g->d, (number_type){'f', 8}, what);
}

static int get_count(gmsh *g, const char *things, int limit, size_t bytes)
{
    return scan_claim(g->s, get_size(g, "a count"), things, limit, bytes);
}

static void skip(gmsh *g, number_type type, long long count)
{
    for (long long i = 0; i < count && !g->s->failed; i++)
        (void)draft_value(g->d, type, "a number");
}

/* Binary data starts on the line after the text. */
static void enter_data(gmsh *g)
{
    if (g->d->binary)
        (void)scan_line(g->s);
}

static void read_format(gmsh *g)
{
    const double version = scan_real(g->s, "the format's version");

    g->d->binary = scan_integer(g->s, "0 or 1, for text or binary") != 0;
    g->size_bytes = scan_integer(g->s, "the data size") == 4 ? 4 : 8;
    g->version_4 = version > 4.05 && version < 5;
    if (!g->version_4 && (version < 2 || version >= 3))
        scan_fail(g->s,
                  "version %g of Gmsh's format is not read; convert the file with "
                  "`gmsh IN -save -format msh41 -o OUT.msh`",
                  version);
    g->d->mesh->format = g->version_4 ? "Gmsh 4.1" : "Gmsh 2.2";
    if (g->d->binary) {
        enter_data(g);
        const long long one = get_int(g, "the number 1");
        g->d->big_endian = one == 1 << 24;
        if (one != 1 && one != 1 << 24)
            scan_fail(g->s, "the binary data is damaged; was the file copied as text?");
    }
}

static void name_group(gmsh *g, int dimension, long long number, token name)
{
    polygon_group *group = draft_group(g->d, dimension, llabs(number));

    if (name.length >= 2 && name.at[0] == '"' && name.at[name.length - 1] == '"')
        name = (token){name.at + 1, name.length - 2};
    if (group) {
        free(group->name);
        group->name = draft_name(token_trim(name));
    }
}

/* A line is: dimension, tag, name. Version 2.0 has no dimension, so there a name serves for all. */
static void read_names(gmsh *g)
{
    const int count = draft_count(g->d, "physical names", INT_MAX, 4);

    for (int i = 0; i < count && !g->s->failed; i++) {
        const long long first = scan_integer(g->s, "a dimension");
        const bool any = !g->version_4 && scan_more_on_line(g->s) && *g->s->at == '"';
        const long long number = any ? first : scan_integer(g->s, "a physical tag");
        const token name = scan_line(g->s);
        for (int dimension = CURVES; dimension <= SURFACES; dimension++)
            if (any || dimension == first)
                name_group(g, dimension, number, name);
    }
}

static uint64_t entity_key(long long dimension, long long tag)
{
    return (uint64_t)tag * 4 + (uint64_t)dimension;
}

static void read_entity(gmsh *g, int dimension, bool partitioned)
{
    const long long tag = get_int(g, "an entity's tag");
    bool own_tags = true; /* the seam between two partitions has the tags of its surface */

    if (partitioned) {
        own_tags = get_int(g, "a dimension") == dimension;
        (void)get_int(g, "an entity's tag");
        skip(g, (number_type){'i', 4}, get_count(g, "partitions", INT_MAX, 2));
    }
    skip(g, (number_type){'f', 8}, dimension ? 6 : 3);
    const int tags = get_count(g, "physical tags of one entity", 1000, 2);
    if (own_tags)
        (void)keymap_add(&g->entities, entity_key(dimension, tag), g->physical.count);
    group_add_member(&g->physical, tags);
    for (int i = 0; i < tags; i++) {
        const long long number = llabs(get_int(g, "a physical tag")); /* the sign is a direction */
        if (number > INT_MAX)
            scan_fail(g->s, "the tag %lld is too large", number);
        group_add_member(&g->physical, (int)(number & INT_MAX));
    }
    if (dimension > 0)
        skip(g, (number_type){'i', 4}, get_count(g, "bounding entities", INT_MAX, 2));
}

static void read_entities(gmsh *g, bool partitioned)
{
    int count[4];

    enter_data(g);
    if (partitioned) {
        (void)get_size(g, "the number of partitions");
        skip(g, (number_type){'i', 4}, 2LL * get_count(g, "ghost entities", INT_MAX, 4));
    }
    for (int dimension = 0; dimension < 4; dimension++)
        count[dimension] = get_count(g, "entities", POLYGONS_MAX_CELLS, 8);
    for (int dimension = 0; dimension < 4; dimension++)
        for (int i = 0; i < count[dimension] && !g->s->failed; i++)
            read_entity(g, dimension, partitioned);
}

static void read_node_number(gmsh *g, int index)
{
    const long long number = get_size(g, "a node's number");
    if (keymap_add(&g->nodes, (uint64_t)number, index) != index)
        scan_fail(g->s, "node %lld is defined twice", number);
}

static void read_position(gmsh *g)
{
    double xyz[3];

    for (int k = 0; k < 3; k++)
        xyz[k] = get_real(g, "a coordinate");
    draft_point(g->d, xyz);
}

static void read_nodes_2(gmsh *g, bool parametric)
{
    const int count = draft_count(g->d, "nodes", POLYGONS_MAX_VERTICES, 8);

    enter_data(g);
    for (int i = 0; i < count && !g->s->failed; i++) {
        read_node_number(g, g->d->points);
        read_position(g);
        if (parametric) {
            const long long dimension = get_int(g, "a dimension");
            (void)get_int(g, "an entity's tag");
            skip(g, (number_type){'f', 8}, dimension % 3);
        }
    }
}

/* Returns the number of blocks. */
static int read_header_4(gmsh *g, const char *things, int limit, int *total)
{
    enter_data(g);
    const int blocks = get_count(g, "blocks", INT_MAX, 8);
    *total = get_count(g, things, limit, 4);
    skip(g, (number_type){'u', g->size_bytes}, 2);
    return blocks;
}

static void read_nodes_4(gmsh *g)
{
    int left;
    const int blocks = read_header_4(g, "nodes", POLYGONS_MAX_VERTICES, &left);

    for (int b = 0; b < blocks && !g->s->failed; b++) {
        const long long dimension = get_int(g, "a dimension");
        (void)get_int(g, "an entity's tag");
        const bool parametric = get_int(g, "0 or 1, for parametric") != 0;
        const int count = get_count(g, "nodes in a block", left, 8);
        for (int i = 0; i < count && !g->s->failed; i++)
            read_node_number(g, g->d->points + i);
        for (int i = 0; i < count && !g->s->failed; i++) {
            read_position(g);
            skip(g, (number_type){'f', 8}, parametric ? dimension : 0);
        }
        left -= count;
    }
    if (left > 0)
        scan_fail(g->s, "the header claims %d more nodes than the blocks hold", left);
}

/* The types of lines, triangles and quadrangles of orders 1 to 10, with and without inner nodes. */
static shape shape_of(gmsh *g, long long type)
{
    static const char types[5][10] = {{1, 8, 26, 27, 28, 62, 63, 64, 65, 66},
                                      {2, 9, 21, 23, 25, 42, 43, 44, 45, 46},
                                      {3, 10, 36, 37, 38, 47, 48, 49, 50, 51},
                                      {2, 9, 20, 22, 24, 52, 53, 54, 55, 56},
                                      {3, 16, 39, 40, 41, 57, 58, 59, 60, 61}};

    if (type == 15)
        return (shape){1, 1};
    for (int p = 1; p <= 10; p++)
        for (int family = 0; family < 5; family++)
            if (types[family][p - 1] == type) {
                const shape shapes[5] = {{2, p + 1},
                                         {3, (p + 1) * (p + 2) / 2},
                                         {4, (p + 1) * (p + 1)},
                                         {3, 3 * p},
                                         {4, 4 * p}};
                return shapes[family];
            }
    if ((type >= 4 && type <= 33) || (type >= 71 && type <= 132))
        draft_refuse_3d(g->d, type == 4 || type == 11 ? "tetrahedra" : "volume elements");
    scan_fail(g->s, "element type %lld is not known", type);
    return (shape){1, 1};
}

static void read_element(gmsh *g, shape kind, long long label, const int *physical, int tags)
{
    for (int i = 0; i < kind.nodes; i++) {
        const long long number = get_size(g, "a node's number");
        const int node = keymap_get(&g->nodes, (uint64_t)number);
        if (node < 0)
            scan_fail(g->s, "element %lld uses node %lld, which is not defined", label, number);
        draft_node(g->d, node, 0);
    }
    const int element = draft_element(g->d, kind.corners, label);
    for (int i = 0; i < tags; i++)
        if (physical[i] != 0)
            draft_tag(g->d, kind.corners == 2 ? CURVES : SURFACES, physical[i], element);
}

/* In text, each element states its type and its number of tags; in binary, each run of them. */
static void read_elements_2(gmsh *g)
{
    const int count = draft_count(g->d, "elements", POLYGONS_MAX_CORNERS, 8);
    shape kind = {1, 1};
    long long tags = 0;

    enter_data(g);
    for (int i = 0, run = 0; i < count && !g->s->failed; i++, run--) {
        while (g->d->binary && run == 0 && !g->s->failed) {
            kind = shape_of(g, get_int(g, "an element type"));
            run = get_count(g, "elements in a block", count - i, 8);
            tags = get_size(g, "the number of tags");
        }
        const long long label = get_size(g, "an element's number");
        if (!g->d->binary) {
            kind = shape_of(g, get_int(g, "an element type"));
            tags = get_size(g, "the number of tags");
        }
        const long long first = tags > 0 ? llabs(get_int(g, "a physical tag")) : 0;
        const int physical = (int)(first & INT_MAX);
        if (first > INT_MAX)
            scan_fail(g->s, "the tag %lld is too large", first);
        skip(g, (number_type){'i', 4}, tags - 1);
        read_element(g, kind, label, &physical, 1);
    }
}

static void read_elements_4(gmsh *g)
{
    int left;
    const int blocks = read_header_4(g, "elements", POLYGONS_MAX_CORNERS, &left);

    for (int b = 0; b < blocks && !g->s->failed; b++) {
        const long long dimension = get_int(g, "a dimension");
        const int at =
            keymap_get(&g->entities, entity_key(dimension, get_int(g, "an entity's tag")));
        const shape kind = shape_of(g, get_int(g, "an element type"));
        const int count = get_count(g, "elements in a block", left, 4);
        const int *list = at < 0 ? (const int[]){0} : &g->physical.member[at];
        for (int i = 0; i < count && !g->s->failed; i++)
            read_element(g, kind, get_size(g, "an element's number"), list + 1, list[0]);
        left -= count;
    }
    if (left > 0)
        scan_fail(g->s, "the header claims %d more elements than the blocks hold", left);
}

/* String tags (the name), real tags (the time), integer tags (step, components, rows), the rows.
 * A later step replaces an earlier one. */
static void read_element_data(gmsh *g)
{
    draft *d = g->d;
    token name = token_of("data");
    long long integer[3] = {0, 0, 0};
    double *array[9];

    for (int i = 0, n = draft_count(d, "string tags", 100, 2); i < n; i++) {
        const token word = scan_word(g->s);
        name = i == 0 && word.length ? word : name;
    }
    for (int i = 0, n = draft_count(d, "real tags", 100, 2); i < n; i++)
        (void)scan_word(g->s);
    for (int i = 0, n = draft_count(d, "integer tags", 100, 2); i < n; i++) {
        const long long value = scan_integer(g->s, "an integer tag");
        if (i < 3)
            integer[i] = value;
    }
    const int components = scan_claim(g->s, integer[1], "components", 9, 0);
    const int rows = scan_claim(g->s, integer[2], "rows of data", INT_MAX, 2);
    for (int k = 0; k < components; k++)
        array[k] = draft_array(d, name, k, components, 0);
    if (g->cells.count == 0)
        for (int c = 0; c < d->mesh->cells; c++)
            (void)keymap_add(&g->cells, (uint64_t)d->source[c].label, c);
    enter_data(g);
    for (int i = 0; i < rows && !g->s->failed; i++) {
        const int cell = keymap_get(&g->cells, (uint64_t)get_int(g, "an element's number"));
        for (int k = 0; k < components; k++) {
            const double value = get_real(g, "a value");
            if (cell >= 0 && array[k])
                array[k][cell] = value;
        }
    }
}

static void note_node_data(gmsh *g)
{
    scanner ahead = *g->s;

    (void)scan_word(&ahead); /* the number of string tags, of which the first is the name */
    draft_unread_array(g->d, scan_word(&ahead));
}

/* Returns false for a section that has no bearing on the mesh. */
static bool read_section(gmsh *g, token name)
{
    const bool parametric = token_is(name, "$ParametricNodes");
    const bool nodes = parametric || token_is(name, "$Nodes");
    const bool partitioned = token_is(name, "$PartitionedEntities");

    if (token_is(name, "$MeshFormat"))
        read_format(g);
    else if (!g->d->mesh->format && (nodes || token_is(name, "$NOD")))
        scan_fail(g->s, "there is no $MeshFormat; convert a file of Gmsh's version 1 with "
                        "`gmsh IN -save -format msh41 -o OUT.msh`");
    else if (token_is(name, "$PhysicalNames"))
        read_names(g);
    else if (g->version_4 && (partitioned || token_is(name, "$Entities")))
        read_entities(g, partitioned);
    else if (nodes)
        g->version_4 ? read_nodes_4(g) : read_nodes_2(g, parametric);
    else if (token_is(name, "$Elements") && g->d->mesh->arrays > 0)
        scan_fail(g->s, "$Elements must come before $ElementData");
    else if (token_is(name, "$Elements"))
        g->version_4 ? read_elements_4(g) : read_elements_2(g);
    else if (token_is(name, "$ElementData"))
        read_element_data(g);
    else
        return false;
    return true;
}

void read_gmsh(draft *d)
{
    gmsh g = {.d = d, .s = &d->s, .size_bytes = 8};

    while (scan_more(g.s)) {
        const token name = scan_word(g.s);
        char end[64];
        if (name.length < 2 || name.length > 40 || name.at[0] != '$') {
            scan_unexpected(g.s, "a section such as $Nodes", name);
            break;
        }
        (void)snprintf(end, sizeof end, "$End%.*s", (int)name.length - 1, name.at + 1);
        if (token_is(name, "$NodeData") || token_is(name, "$ElementNodeData"))
            note_node_data(&g);
        if (read_section(&g, name))
            (void)scan_expect(g.s, end);
        else if (!draft_skip_to(g.s, end))
            scan_fail(g.s, "there is no %s; is the file cut short?", end);
    }
    keymap_free(&g.nodes);
    keymap_free(&g.cells);
    keymap_free(&g.entities);
    free(g.physical.member);
}
