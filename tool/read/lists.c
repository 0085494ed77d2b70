/* FreeFEM, Medit and FVCA: counted lists of vertices and of elements, numbered from 1. */
#include "reading.h"

#include <string.h>

enum { HIGHEST_ORDER = 10 };

static void read_vertices(draft *d, int count, int dimensions, bool labelled)
{
    for (int v = 0; v < count && !d->s.failed; v++) {
        draft_text_point(d, dimensions);
        if (labelled)
            (void)scan_integer(&d->s, "a vertex's label");
    }
}

static void read_elements(draft *d, int count, int corners, int nodes, bool labelled)
{
    for (int i = 0; i < count && !d->s.failed; i++) {
        draft_text_nodes(d, nodes, 1);
        const int element = draft_element(d, corners, d->mesh->cells + 1);
        if (labelled)
            draft_tag(d, corners == 2 ? CURVES : SURFACES, scan_integer(&d->s, "a label"), element);
    }
}

static bool number_follows(const scanner *s)
{
    double value;
    return token_number(scan_peek(s), &value);
}

static void expect_end_of_list(scanner *s)
{
    if (number_follows(s) && scan_more(s))
        scan_fail(s, "the list goes on past the count that it was given");
}

void read_freefem(draft *d)
{
    const int vertices = draft_count(d, "vertices", POLYGONS_MAX_VERTICES, 6);
    const int triangles = draft_count(d, "triangles", POLYGONS_MAX_CELLS, 8);
    const int edges = draft_count(d, "edges", POLYGONS_MAX_CORNERS, 6);

    d->mesh->format = "FreeFEM";
    read_vertices(d, vertices > 0, 2, true);
    if (scan_more_on_line(&d->s))
        scan_fail(&d->s, "a vertex of a 2D FreeFEM mesh is x, y and a label; a 3D one is not read");
    read_vertices(d, vertices - 1, 2, true);
    read_elements(d, triangles, 3, 3, true);
    read_elements(d, edges, 2, 2, true);
    expect_end_of_list(&d->s);
}

static void read_list(draft *d, int count, int corners, int nodes, bool labelled)
{
    read_elements(d, count, corners, nodes, labelled);
    expect_end_of_list(&d->s);
}

/* The nodes of a line, triangle or quadrilateral of order p, with those inside it. */
static int nodes_of_order(int corners, int p)
{
    return corners == 2 ? p + 1 : corners == 3 ? (p + 1) * (p + 2) / 2 : (p + 1) * (p + 1);
}

/* Gmsh lists elements of high order under the plain keyword. Only the lines' length shows it. */
static int nodes_in_rows(scanner s, int rows, int corners, int usual)
{
    int length = 0;

    for (int row = 0; row < rows; row++) {
        int numbers = 0;
        (void)scan_more(&s);
        for (; scan_more_on_line(&s) && number_follows(&s); numbers++)
            (void)scan_word(&s);
        if (numbers == usual + 1 || (row > 0 && numbers != length))
            return usual;
        length = numbers;
    }
    for (int p = 2; p <= HIGHEST_ORDER; p++)
        if (length - 1 == nodes_of_order(corners, p) || (corners > 2 && length - 1 == corners * p))
            return length - 1;
    return usual;
}

/* Reads the list under Edges, Triangles or Quadrilaterals, which may end in an order such as P2 or
 * Q4. Returns false for any other keyword. */
static bool read_medit_elements(draft *d, token keyword)
{
    static const char *const shapes[] = {"Edges", "Triangles", "Quadrilaterals"};

    for (int corners = 2; corners <= 4; corners++) {
        const char *shape = shapes[corners - 2];
        long long p = 1;
        if (!draft_starts_with(keyword, shape))
            continue;
        const token order = {keyword.at + strlen(shape), keyword.length - strlen(shape)};
        if (order.length && !(draft_starts_with(order, "P Q") &&
                              token_integer((token){order.at + 1, order.length - 1}, &p) &&
                              p >= 1 && p <= HIGHEST_ORDER))
            return false;
        const int count =
            draft_count(d, shape, corners == 2 ? POLYGONS_MAX_CORNERS : POLYGONS_MAX_CELLS, 4);
        read_list(d, count, corners,
                  nodes_in_rows(d->s, count, corners, nodes_of_order(corners, (int)p)), true);
        return true;
    }
    return false;
}

/* The words and numbers of other sections are passed one by one. A list under a keyword that is not
 * known may be cells, so it is refused. */
static void pass_medit_word(draft *d, token word)
{
    static const char harmless[] =
        "MeshVersion Required Corners Ridges Normal Tangent Sol DSol ISol HOSol Geometr SubDomain "
        "Identifier Time Iterations BoundingBox Cracked Equivalen Periodic Parallel AngleOf "
        "VertexOn "
        "VerticesOn VerticesG EdgeOn EdgesOn EdgesG TrianglesOn TrianglesG QuadrilateralsOn "
        "QuadrilateralsG hVertices Metric MeshSupport Physics Reference Comments History Private "
        "nan inf";
    const bool ordering =
        word.length > 8 && token_is((token){word.at + word.length - 8, 8}, "Ordering");
    const bool quoted = d->s.at[-1] == '"';
    long long count;
    double number;

    if (token_number(word, &number) || token_comma_number(word, &number) || quoted || ordering ||
        draft_starts_with(word, harmless) || !token_integer(scan_peek(&d->s), &count) || count == 0)
        return;
    if (draft_starts_with(word, "Tetrahedra Hexahedra Prisms Pyramids Pentahedra Polyhedra"))
        draft_refuse_3d(d, draft_starts_with(word, "Tet") ? "tetrahedra" : "volume elements");
    scan_fail(
        &d->s,
        "the keyword \"%.*s\" is not known, and its list may be cells; if it is not, delete it",
        TOKEN_SHOWN(word));
}

void read_medit(draft *d)
{
    int dimensions = 2;

    d->mesh->format = "Medit";
    while (scan_more(&d->s) && !scan_accept(&d->s, "End")) {
        const token keyword = scan_word(&d->s);
        if (token_is(keyword, "Dimension")) {
            dimensions = draft_count(d, "dimensions", 3, 0);
        } else if (token_is(keyword, "Vertices")) {
            read_vertices(d, draft_count(d, "vertices", POLYGONS_MAX_VERTICES, 6), dimensions,
                          true);
            expect_end_of_list(&d->s);
        } else if (!read_medit_elements(d, keyword)) {
            pass_medit_word(d, keyword);
        }
    }
}

/* Returns false if the keyword names no list of a .typ1 file. */
static bool read_fvca_list(draft *d, token keyword)
{
    static const char *const shapes[] = {"triangles", "quadrangles", "pentagons", "hexagons"};

    for (int corners = 3; corners <= 6; corners++)
        if (token_is(keyword, shapes[corners - 3])) {
            read_list(d, draft_count(d, shapes[corners - 3], POLYGONS_MAX_CELLS, 4), corners,
                      corners, false);
            return true;
        }
    return false;
}

/* A .typ2 file has one list of polygons; a .typ1 file has one for each number of sides. */
void read_fvca(draft *d)
{
    scanner *s = &d->s;

    d->mesh->format = "FVCA";
    (void)scan_word(s);
    read_vertices(d, draft_count(d, "vertices", POLYGONS_MAX_VERTICES, 4), 2, false);
    expect_end_of_list(s);
    token keyword = scan_word(s);
    if (read_fvca_list(d, keyword)) {
        while (read_fvca_list(d, scan_word(s)))
            continue;
        return;
    }
    if (!token_is(keyword, "cells") && !(token_is(keyword, "Control") && scan_accept(s, "volumes")))
        scan_unexpected(s, "cells or Control volumes", keyword);
    for (int c = draft_count(d, "cells", POLYGONS_MAX_CELLS, 8); c > 0 && !s->failed; c--) {
        const int corners = draft_count(d, "corners of one cell", POLYGONS_MAX_SIDES, 2);
        read_elements(d, 1, corners < 3 ? 3 : corners, corners, false);
    }
    expect_end_of_list(s);
}
