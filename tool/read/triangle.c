/* The files of Shewchuk's Triangle: .node and .ele, and the markers of an .edge or .poly beside
 * them. Whichever was named, the others are found by changing its extension. */
#include "reading.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NODE, ELE, EDGE, POLY, PARTS };

static const char *const extensions[2][PARTS] = {{".node", ".ele", ".edge", ".poly"},
                                                 {".NODE", ".ELE", ".EDGE", ".POLY"}};

/* The last counts of a header may be left out. */
static int optional_count(draft *d, const char *things, int limit, int otherwise)
{
    return scan_more_on_line(&d->s) ? draft_count(d, things, limit, 0) : otherwise;
}

/* Returns the number of the first vertex. */
static long long read_nodes(draft *d)
{
    const int count = draft_count(d, "vertices", POLYGONS_MAX_VERTICES, 6);
    long long base = 0;

    if (optional_count(d, "dimensions", 3, 2) == 3)
        draft_refuse_3d(d, "TetGen's");
    for (int v = 0; v < count && !d->s.failed; v++) {
        (void)scan_line(&d->s); /* attributes and markers */
        const long long number = scan_integer(&d->s, "a vertex's number");
        base = v == 0 ? number : base;
        if (number != base + v)
            scan_fail(&d->s, "vertex %lld stands where %lld should", number, base + v);
        draft_text_point(d, 2);
    }
    return base;
}

/* Attributes become arrays, and the first one regions too, if it is whole numbers. */
static void read_triangles(draft *d, long long base)
{
    scanner *s = &d->s;
    const int count = draft_count(d, "triangles", POLYGONS_MAX_CELLS, 8);
    const int nodes = optional_count(d, "nodes of one triangle", 10, 3);
    const int attributes = optional_count(d, "attributes", POLYGONS_MAX_ARRAYS, 0);
    double *value = NULL;
    size_t values = 0;
    bool whole = attributes > 0;

    if (nodes != 3 && nodes != 6)
        scan_fail(s, "a triangle has 3 or 6 nodes, not %d", nodes);
    for (int c = 0; c < count && !s->failed; c++) {
        const long long label = scan_integer(s, "a triangle's number");
        draft_text_nodes(d, nodes, base);
        (void)draft_element(d, 3, label);
        for (int a = 0; a < attributes; a++, values++) {
            value = grow(value, values, sizeof *value);
            value[values] = scan_real(s, "an attribute");
            whole &= a > 0 || (fabs(value[values]) < 2e9 && value[values] == floor(value[values]));
        }
        (void)scan_line(s);
    }
    if (scan_more(s))
        scan_fail(s, "the file goes on after the %d triangles that its header counts", count);
    for (int a = 0; a < attributes && value && !s->failed; a++) {
        double *array = draft_array(d, token_of("attribute"), a, attributes, 0);
        for (int c = 0; c < count; c++) {
            array[c] = value[(size_t)c * (size_t)attributes + (size_t)a];
            if (a == 0 && whole)
                draft_tag(d, SURFACES, (long long)array[c], c);
        }
    }
    free(value);
}

static void read_segments(draft *d, long long base, bool poly)
{
    if (poly && scan_integer(&d->s, "the number of vertices") != 0)
        return; /* it has vertices of its own, so it is Triangle's input and not its output */
    if (poly)
        (void)scan_line(&d->s);
    const int count = draft_count(d, "edges", POLYGONS_MAX_CORNERS, 6);
    const bool marked = optional_count(d, "markers", 1, 0);
    for (int e = 0; marked && e < count && !d->s.failed; e++) {
        const long long label = scan_integer(&d->s, "an edge's number");
        draft_text_nodes(d, 2, base);
        const int segment = draft_element(d, 2, label);
        const long long marker = scan_integer(&d->s, "a marker");
        if (marker != 0)
            draft_tag(d, CURVES, marker, segment);
    }
}

static int part_of(scanner s)
{
    for (int part = 0; part < PARTS; part++)
        if (draft_has_extension(s.file, extensions[0][part]))
            return part;
    (void)scan_word(&s);
    return scan_accept(&s, "2") ? NODE : ELE;
}

static char *path_of(const char *named, int part)
{
    const char *dot = strrchr(named, '.');
    const size_t stem = dot && !strpbrk(dot, "/\\") ? (size_t)(dot - named) : strlen(named);
    const char *extension = extensions[dot && dot[1] >= 'A' && dot[1] <= 'Z'][part];
    char *path = allocate(stem + 6, 1);

    (void)snprintf(path, stem + 6, "%.*s%s", (int)stem, named, extension);
    return path;
}

/* Points the scanner at another of the files. Returns false if it is not there to be read. */
static bool open_part(draft *d, const char *path, bool needed, char **text)
{
    fault *f = d->s.fault;
    char *bytes;
    size_t size, length;

    if (!text_load(path, &bytes, &size, f)) {
        if (needed)
            d->s.failed = !FAIL(f, d->s.file, 0, "a Triangle mesh is a .node and an .ele file; %s",
                                f->message);
        return false;
    }
    d->s.failed = !text_decode(path, bytes, size, text, &length, f);
    free(bytes);
    if (d->s.failed)
        return false;
    d->s = scan_start(path, *text, length, f);
    d->s.comment = '#';
    return true;
}

void read_triangle(draft *d)
{
    const scanner named = d->s;
    const int named_part = part_of(named);
    long long base = 0;

    d->mesh->format = "Triangle";
    d->straight = true;
    for (int part = 0; part < PARTS && !d->s.failed; part++) {
        char *path = path_of(named.file, part), *text = NULL;
        if (part == named_part || open_part(d, path, part <= ELE, &text)) {
            if (part == NODE)
                base = read_nodes(d);
            else if (part == ELE)
                read_triangles(d, base);
            else
                read_segments(d, base, part == POLY);
        }
        const bool failed = d->s.failed;
        d->s = named;
        d->s.failed = failed;
        free(text);
        if (part != named_part && !d->mesh->sibling)
            d->mesh->sibling = path;
        else
            free(path);
    }
    for (int c = 0; named_part != ELE && c < d->mesh->cells; c++)
        d->source[c].line = 0; /* a line of another file than the one that faults will name */
}
