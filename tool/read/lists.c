/* FreeFEM, Medit and FVCA: counted lists of vertices and of elements, numbered from 1. */
#include "../repair/draft.h"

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

typedef struct {
    const char *keyword;
    int corners, nodes; /* no corners: a 3D cell */
} element_list;

/* Gmsh lists 8- and 9-node quadrilaterals under the plain keyword. Only the lines' length shows it.
 */
static int nodes_in_rows(scanner s, int rows, int usual)
{
    int length = 0;

    for (int row = 0; row < rows; row++) {
        int numbers = 0;
        (void)scan_more(&s);
        for (; scan_more_on_line(&s) && number_follows(&s); numbers++)
            (void)scan_word(&s);
        if (numbers <= usual + 1 || (row > 0 && numbers != length))
            return usual;
        length = numbers;
    }
    return length == 9 || length == 10 ? length - 1 : usual;
}

/* Returns false if the keyword is none of those given. */
static bool read_list(draft *d, token keyword, const element_list *list, bool labelled)
{
    while (list->keyword && !token_is(keyword, list->keyword))
        list++;
    if (!list->keyword)
        return false;
    const int count = draft_count(
        d, list->keyword, list->corners == 2 ? POLYGONS_MAX_CORNERS : POLYGONS_MAX_CELLS, 4);
    if (count > 0 && list->corners == 0)
        draft_refuse_3d(d, list->keyword);
    const int nodes =
        labelled && list->corners == 4 ? nodes_in_rows(d->s, count, list->nodes) : list->nodes;
    read_elements(d, count, list->corners, nodes, labelled);
    expect_end_of_list(&d->s);
    return true;
}

void read_medit(draft *d)
{
    static const element_list lists[] = {{"edges", 2, 2},
                                         {"triangles", 3, 3},
                                         {"quadrilaterals", 4, 4},
                                         {"edgesP2", 2, 3},
                                         {"trianglesP2", 3, 6},
                                         {"quadrilateralsQ2", 4, 9},
                                         {"edgesP3", 2, 4},
                                         {"trianglesP3", 3, 10},
                                         {"quadrilateralsQ3", 4, 16},
                                         {"tetrahedra", 0, 0},
                                         {"tetrahedraP2", 0, 0},
                                         {"hexahedra", 0, 0},
                                         {"hexahedraQ2", 0, 0},
                                         {"prisms", 0, 0},
                                         {"pyramids", 0, 0},
                                         {"pentahedra", 0, 0},
                                         {NULL, 0, 0}};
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
        } else { /* the words and numbers of other sections are passed one by one */
            (void)read_list(d, keyword, lists, true);
        }
    }
}

/* A .typ2 file has one list of polygons; a .typ1 file has one for each number of sides. */
void read_fvca(draft *d)
{
    static const element_list lists[] = {{"triangles", 3, 3},
                                         {"quadrangles", 4, 4},
                                         {"pentagons", 5, 5},
                                         {"hexagons", 6, 6},
                                         {NULL, 0, 0}};
    scanner *s = &d->s;

    d->mesh->format = "FVCA";
    (void)scan_word(s);
    read_vertices(d, draft_count(d, "vertices", POLYGONS_MAX_VERTICES, 4), 2, false);
    expect_end_of_list(s);
    token keyword = scan_word(s);
    if (read_list(d, keyword, lists, false)) {
        while (read_list(d, scan_word(s), lists, false))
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
