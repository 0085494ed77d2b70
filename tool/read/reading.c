/* What every reader needs: values, points, elements, groups and arrays, each within its limit. */
#include "reading.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

double draft_decode(const unsigned char *bytes, number_type type, bool big_endian)
{
    const bool negative = type.kind == 'i' && bytes[big_endian ? 0 : type.bytes - 1] >= 0x80;
    uint64_t bits = negative ? UINT64_MAX : 0;

    for (int i = 0; i < type.bytes; i++)
        bits = bits << 8 | bytes[big_endian ? i : type.bytes - 1 - i];
    if (type.kind != 'f')
        return negative ? -(double)(~bits + 1) : (double)bits;
    const uint32_t narrow = (uint32_t)bits;
    float single;
    double value;
    memcpy(&single, &narrow, sizeof single);
    memcpy(&value, &bits, sizeof value);
    return type.bytes == 4 ? (double)single : value;
}

double draft_value(draft *d, number_type type, const char *what)
{
    scanner *s = &d->s;
    double value;

    if (d->binary) {
        s->line = 0;
        if (s->end - s->at < type.bytes) {
            s->at = s->end;
            return scan_unexpected(s, what, token_of(""));
        }
        s->at += type.bytes;
        return draft_decode((const unsigned char *)s->at - type.bytes, type, d->big_endian);
    }
    const token word = scan_word(s);
    if (token_number(word, &value) || token_comma_number(word, &value))
        return value;
    if (token_is(word, "nan") || token_is(word, "-nan"))
        return NAN;
    if (token_is(word, "inf") || token_is(word, "-inf"))
        return word.at[0] == '-' ? -HUGE_VAL : HUGE_VAL;
    return scan_unexpected(s, what, word);
}

long long draft_whole(draft *d, double value, const char *what)
{
    if (fabs(value) < 0x1p53 && value == (double)(long long)value)
        return (long long)value;
    return scan_fail(&d->s, "expected %s, found %g", what, value);
}

int draft_count(draft *d, const char *things, int limit, size_t bytes)
{
    char what[64];

    (void)snprintf(what, sizeof what, "the number of %s", things);
    return scan_claim(&d->s, scan_integer(&d->s, what), things, limit, bytes);
}

bool draft_skip_to(scanner *s, const char *text)
{
    const size_t length = strlen(text);
    long line = s->line;

    for (const char *at = s->at; (size_t)(s->end - at) >= length; at++) {
        if (*at == *text && memcmp(at, text, length) == 0) {
            s->at = at + length;
            s->line = line;
            return true;
        }
        line += line > 0 && *at == '\n';
    }
    return false;
}

bool draft_starts_with(token word, const char *prefixes)
{
    for (const char *at = prefixes; *at; at += strspn(at, " ")) {
        char prefix[32] = "";
        const size_t length = strcspn(at, " ");
        memcpy(prefix, at, length);
        if (word.length >= length && token_is((token){word.at, length}, prefix))
            return true;
        at += length;
    }
    return false;
}

int draft_words_on_line(scanner *s)
{
    int words = 0;

    for (bool more = scan_more(s); more; more = scan_more_on_line(s), words++)
        (void)scan_word(s);
    return words;
}

bool draft_has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && token_is(token_of(dot), extension);
}

void draft_point(draft *d, const double xyz[3])
{
    for (int k = 0; k < 3; k++)
        if (!(fabs(xyz[k]) <= 1e50))
            scan_fail(&d->s, "a vertex has the coordinate %g; the limit is 1e50", xyz[k]);
    if (d->points == POLYGONS_MAX_VERTICES)
        scan_fail(&d->s, "the limit is %d vertices", POLYGONS_MAX_VERTICES);
    if (d->s.failed)
        return;
    d->xyz = grow(d->xyz, (size_t)d->points, 3 * sizeof *d->xyz);
    memcpy(&d->xyz[3 * d->points++], xyz, 3 * sizeof *xyz);
}

void draft_text_point(draft *d, int dimensions)
{
    double xyz[3] = {0, 0, 0};

    for (int k = 0; k < dimensions; k++)
        xyz[k] = scan_real(&d->s, "a coordinate");
    draft_point(d, xyz);
}

void draft_node(draft *d, long long number, long long base)
{
    if (number < base || number - base >= d->points)
        scan_fail(&d->s, "there is no vertex %lld: the file has %d so far, counted from %lld",
                  number, d->points, base);
    if (d->nodes == POLYGONS_MAX_SIDES)
        scan_fail(&d->s, "a cell has more than the limit of %d corners", POLYGONS_MAX_SIDES);
    if (!d->s.failed)
        d->node[d->nodes++] = (int)(number - base);
}

void draft_text_nodes(draft *d, int count, long long base)
{
    for (int i = 0; i < count && !d->s.failed; i++)
        draft_node(d, scan_integer(&d->s, "a vertex number"), base);
}

/* Gmsh, VTK and Medit all list the middles of a second-order cell's edges after its corners, in the
 * same order, and then perhaps its centre. */
static void add_arcs(draft *d, int corners, int nodes)
{
    if (d->straight || nodes / 2 != corners)
        return;
    for (int i = 0; i < corners; i++) {
        d->arc = grow(d->arc, (size_t)d->arcs, sizeof *d->arc);
        d->arc[d->arcs++] =
            (draft_arc){{d->node[i], d->node[(i + 1) % corners]}, d->node[corners + i]};
    }
}

int draft_element(draft *d, int corners, long long label)
{
    polygons *mesh = d->mesh;
    const int nodes = d->nodes, used = mesh->start[mesh->cells];

    d->nodes = 0;
    if (nodes < corners)
        scan_fail(&d->s, "cell %lld needs %d vertices, but has %d", label, corners, nodes);
    if (mesh->cells == POLYGONS_MAX_CELLS || d->segments == POLYGONS_MAX_CORNERS ||
        used > POLYGONS_MAX_CORNERS - corners)
        scan_fail(&d->s, "the limits are %d cells and %d corners", POLYGONS_MAX_CELLS,
                  POLYGONS_MAX_CORNERS);
    if (d->s.failed || corners < 2)
        return -1;
    if (corners == 2) {
        d->segment = grow(d->segment, (size_t)d->segments, sizeof *d->segment);
        d->segment[d->segments] = (draft_segment){{d->node[0], d->node[1]}};
        return d->segments++;
    }
    for (int j = used; j < used + corners; j++) {
        mesh->vertex = grow(mesh->vertex, (size_t)j, sizeof *mesh->vertex);
        mesh->vertex[j] = d->node[j - used];
    }
    add_arcs(d, corners, nodes);
    d->curved += nodes > corners;
    d->source = grow(d->source, (size_t)mesh->cells, sizeof *d->source);
    d->source[mesh->cells] = (draft_source){label, d->s.line};
    mesh->start = grow(mesh->start, (size_t)mesh->cells + 1, sizeof *mesh->start);
    mesh->start[mesh->cells + 1] = used + corners;
    return mesh->cells++;
}

char *draft_name(token name)
{
    char *text;
    size_t length;
    fault ignored;

    if (!text_decode(NULL, name.at, name.length, &text, &length, &ignored))
        return copy_text("?", 1);
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7F)
            *c = ' ';
    return text;
}

/* Finds the group with this key, or makes one with an empty name. */
static polygon_group *group_with_key(draft *d, int dimension, uint64_t key)
{
    polygon_groups *groups = dimension == CURVES ? &d->curves : &d->mesh->regions;
    const int g = keymap_get(&d->groups[dimension], key);

    if (g < 0 && groups->count == POLYGONS_MAX_GROUPS)
        scan_fail(&d->s, "there are more tags than the limit of %d", POLYGONS_MAX_GROUPS);
    if (d->s.failed)
        return NULL;
    if (g >= 0)
        return &groups->group[g];
    (void)keymap_add(&d->groups[dimension], key, groups->count);
    return groups_add(groups, "", 0);
}

polygon_group *draft_group(draft *d, int dimension, long long number)
{
    if (number < -INT_MAX || number > INT_MAX)
        scan_fail(&d->s, "the tag %lld is too large", number);
    polygon_group *group = group_with_key(d, dimension, (uint64_t)number);
    if (group) {
        group->numbered = true;
        group->number = (int)number;
    }
    return group;
}

polygon_group *draft_named_group(draft *d, int dimension, token name)
{
    polygon_group *group = group_with_key(d, dimension, keymap_hash(name.at, name.length));
    if (group && !group->name[0]) {
        free(group->name);
        group->name = draft_name(name);
    }
    return group;
}

void draft_tag(draft *d, int dimension, long long number, int element)
{
    polygon_group *group = element < 0 ? NULL : draft_group(d, dimension, number);
    if (group)
        group_add_member(group, element);
}

/* Another array than number `a` that has its name, or -1. */
static int namesake(const polygons *mesh, int a)
{
    for (int other = 0; other < mesh->arrays; other++)
        if (other != a && strcmp(mesh->array[other].name, mesh->array[a].name) == 0)
            return other;
    return -1;
}

/* Names the latest array. If the name is taken, it goes to the array that has it in the file. */
static void name_array(polygons *mesh, token name, int component, int components, int repeat)
{
    const int latest = mesh->arrays - 1;
    char *clean = draft_name(name);
    const size_t size = strlen(clean) + 16;

    mesh->array[latest].name = allocate(size, 1);
    (void)snprintf(mesh->array[latest].name, size, components > 1 ? "%s_%d" : "%s", clean,
                   component + 1);
    free(clean);
    const int loser = components == 1 && repeat == 0 ? namesake(mesh, latest) : latest;
    while (loser >= 0 && namesake(mesh, loser) >= 0)
        draft_rename(mesh, "array", &mesh->array[loser].name, repeat ? repeat + 1 : 2);
}

double *draft_array(draft *d, token name, int component, int components, int repeat)
{
    polygons *mesh = d->mesh;
    const int which[3] = {component, components, repeat};
    const uint64_t key =
        keymap_mix(keymap_hash(name.at, name.length)) + keymap_hash(which, sizeof which);
    const int known = keymap_get(&d->arrays, key);

    if (known >= 0)
        return mesh->array[known].value;
    if (mesh->arrays == POLYGONS_MAX_ARRAYS) {
        d->arrays_dropped = true;
        return NULL;
    }
    double *value = allocate((size_t)mesh->cells, sizeof *value);
    for (int c = 0; c < mesh->cells; c++)
        value[c] = NAN;
    mesh->array = grow(mesh->array, (size_t)mesh->arrays, sizeof *mesh->array);
    mesh->array[keymap_add(&d->arrays, key, mesh->arrays++)].value = value;
    name_array(mesh, name, component, components, repeat);
    return value;
}

void draft_unread_array(draft *d, token name)
{
    enum { ROOM = 300 };
    char *clean = draft_name(name), item[64];

    if (!d->mesh->unread)
        d->mesh->unread = allocate(ROOM, 1);
    char *list = d->mesh->unread;
    const size_t used = strlen(list);
    (void)snprintf(item, sizeof item, "\"%.60s\"", clean);
    if (!strstr(list, item) && (!used || list[used - 1] != '.'))
        (void)snprintf(list + used, ROOM - used, "%s%s", used ? ", " : "",
                       used + sizeof item + 20 < ROOM ? item : "...");
    free(clean);
}

bool draft_refuse_3d(draft *d, const char *cells)
{
    return scan_fail(&d->s,
                     "the mesh has 3D cells (%s), and sdg solves in 2D; mesh a plane surface "
                     "(`gmsh -2`), or cut one out with ParaView's Slice filter",
                     cells);
}
