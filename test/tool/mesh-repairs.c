/* What is repaired, what is left alone and what is refused. Most meshes here are FVCA text:
 * the vertices, then each cell's count of corners and its corners, from 1. */
#include "../support/mesh_checks.h"

/* Six digits move a point here by up to 7e-6, so an outline of 4 bounds an area of 1 to 3e-5. */
static void check_repair(const char *text, bool slits, double area, double outline,
                         const char *note)
{
    polygons mesh = mesh_from_text(text, slits);

    if (!has_shape(&mesh, area, outline, 3e-5) ||
        !CHECK(note ? was_repaired(&mesh, note) : mesh.repairs == 0))
        printf("    in %.200s\n", text);
    polygons_free(&mesh);
}

#define TWO_SQUARES(x)                                                                             \
    "Vertices 8  0 0 1 0 1 1 0 1  " x " 0 2 0 2 1 " x " 1  cells 2  4 1 2 3 4  4 5 6 7 8"

static void duplicated_vertices_are_merged_unless_a_slit_is_meant(void)
{
    check_repair(TWO_SQUARES("1"), false, 2, 6, "merged 2 duplicated vertices");
    check_repair(TWO_SQUARES("1.0000001"), false, 2, 6, "merged 2");
    check_repair(TWO_SQUARES("0.9999999"), false, 2, 6, "merged 2");
    check_repair(TWO_SQUARES("1"), true, 2, 8, "left 2 edges as walls of a slit");
    check_repair(TWO_SQUARES("0.9999999"), true, 2, 8, "left 2 edges");
    check_repair(TWO_SQUARES("1.001"), false, 1.999, 7.998, "narrow gap");
    check_repair(TWO_SQUARES("1.5"), false, 1.5, 7, NULL);
}

static void a_thin_layer_is_not_mistaken_for_rounding(void)
{
    check_repair("Vertices 6  0 0 1 0 1 1e-7 0 1e-7 1 1 0 1  cells 2  4 1 2 3 4  4 4 3 5 6", false,
                 1, 4, NULL);
}

static void hanging_nodes_are_inserted(void)
{
    /* On a slant, rounded to six digits; then bricks, which share no vertex at all. */
    check_repair(
        "Vertices 5  0 0 2 0 2 1 0 1 0.666667 0.333333  cells 3  3 1 2 3  3 1 5 4  3 5 3 4", false,
        2, 6, "inserted 1 hanging node");
    check_repair("Vertices 8  0 0 2 0 2 1 0 1  1 1 3 1 3 2 1 2  cells 2  4 1 2 3 4  4 5 6 7 8",
                 false, 4, 10, "inserted 2 hanging nodes");

    polygons mesh = mesh_from_text("v 0 0\nv 2 0\nv 2 1\nv 0 1\nv 1 1\nv 1 2\nv 0 2\n"
                                   "f 1 2 3 4\nf 4 5 6 7\ng lid\nl 3 4\nl 1 6",
                                   false);
    CHECK(extent_of(&mesh, &mesh.boundaries, "lid") == 1 &&
          extent_of(&mesh, &mesh.lines, "lid") == 1);
    CHECK(was_repaired(&mesh, "ignored 1 tagged line"));
    polygons_free(&mesh);
}

static void islands_corners_and_repeated_corners_are_fine(void)
{
    check_repair("Vertices 7  0 0 1 0 1 1 0 1 2 1 2 2 1 2  cells 2  4 1 2 3 4  4 3 5 6 7", false, 2,
                 8, NULL);
    check_repair("Vertices 12  0 0 5 0 5 5 0 5  1 1 4 1 4 4 1 4  2 2 3 2 3 3 2 3  cells 5 "
                 "4 1 2 6 5  4 2 3 7 6  4 3 4 8 7  4 4 1 5 8  4 9 10 11 12",
                 false, 17, 36, NULL);
    check_repair("Vertices 4  0 0 4 0 0 3 0 3  cells 1  5 1 2 3 4 1", false, 6, 12,
                 "2 edges of zero length");
}

#define FOUR_CELLS                                                                                 \
    "v 0 0\nv 1 0\nv 2 0\nv 0 1\nv 1 1\nv 2 1\nv 0 2\nv 1 2\nv 2 2\nv 1.00001 1.00001\n"           \
    "f 1 2 5 4\nf 2 3 6 10 5\nf 4 5 10 8 7\n"

static void tiny_edges_collapse_unless_a_corner_or_a_tag_would_move(void)
{
    check_repair(FOUR_CELLS "f 10 6 9 8", false, 4, 8, "collapsed 1 edge");
    check_repair("Vertices 7  0 0 1e-5 0 2e-5 0 3e-5 0 1 0 1 1 0 1  cells 1  7 1 2 3 4 5 6 7",
                 false, 1, 4, "collapsed 3 edges");
    check_repair("Vertices 5  0 1e-5 1e-5 0 1 0 1 1 0 1  cells 1  5 1 2 3 4 5", false, 1, 4, NULL);
    check_repair("v 0 0\nv 1e-5 0\nv 1 0\nv 0 1\nf 1 2 3 4\ng well\nl 1 2", false, 0.5, 2 + sqrt(2),
                 NULL);

    polygons mesh = mesh_from_text(FOUR_CELLS "g rock\nf 10 6 9 8", false);
    CHECK(mesh.vertices == 9);
    CHECK_NEAR(extent_of(&mesh, &mesh.regions, "rock"), 1 - 1e-5, 1e-14);
    polygons_free(&mesh);
}

static void other_planes_are_laid_flat(void)
{
    check_repair("OFF 3 1 0\n0 7 0\n4 7 0\n0 7 3\n3 0 1 2", false, 6, 12, "x-z plane");
    check_repair("OFF 3 1 0\n7 0 0\n7 4 0\n7 0 3\n3 0 1 2", false, 6, 12, "y-z plane");
    check_repair("OFF 4 1 0\n0 0 0\n3 0 4\n3 2 4\n0 2 0\n4 0 1 2 3", false, 10, 14,
                 "(0.6, 0, 0.8)");
    check_repair("OFF 3 1 0\n0 0 5\n4 0 5\n0 3 5.000000001\n3 0 1 2", false, 6, 12, NULL);
}

static void cells_are_split_until_star_shaped_and_keep_their_order(void)
{
    polygons mesh = mesh_from_file("ragged.off");
    double area[3] = {0, 0, 0};

    has_shape(&mesh, 9, 12, 1e-14);
    CHECK(mesh.input_cells == 3 && was_repaired(&mesh, "split 1 cell"));
    for (int c = 0; c < mesh.cells; c++)
        area[polygons_origin(&mesh, c)] += polygons_area(&mesh, c);
    CHECK(area[0] == 1 && area[1] == 7 && area[2] == 1);
    polygons_free(&mesh);

    /* An L whose centroid is outside it needs no cut; a Z whose kernel is a segment does. */
    check_repair("Vertices 6  0 0 9 0 9 1 1 1 1 9 0 9  cells 1  6 1 2 3 4 5 6", false, 17, 36,
                 NULL);
    check_repair("Vertices 8  0 0 2 0 2 1 3 1 3 2 1 2 1 1 0 1  cells 1  8 1 2 3 4 5 6 7 8", false,
                 4, 10, "split 1");
}

enum { ROOM = 200000 };

static char *append(char *at, double a, double b)
{
    return at + snprintf(at, 60, "%.6g %.6g\n", a, b);
}

static void a_comb_of_many_teeth_is_split(void)
{
    enum { TEETH = 100 };
    static char text[ROOM];
    char *at = text + snprintf(text, ROOM, "Vertices %d\n", 4 * TEETH);

    for (int i = 0; i < TEETH; i++) {
        at = append(append(at, 2 * i, i ? 1 : 0), 2 * i, 4);
        at = append(append(at, 2 * i + 1, 4), 2 * i + 1, i + 1 < TEETH ? 1 : 0);
    }
    at += snprintf(at, 60, "cells 1 %d\n", 4 * TEETH);
    for (int v = 1; v < 4 * TEETH; v += 2)
        at = append(at, v, v + 1);
    check_repair(text, false, 5 * TEETH - 1, 10 * TEETH, "split 1 cell");
}

/* Rows of loose bricks of differing widths, turned through an angle and rounded. */
static void a_wall_of_loose_bricks_becomes_one_piece(void)
{
    enum { ROWS = 12, BRICKS = ROWS * (ROWS + 1) / 2 };
    static char text[ROOM];

    for (int turn = 0; turn < 8; turn++) {
        char *at = text + snprintf(text, ROOM, "Vertices %d\n", 4 * BRICKS);
        for (int row = 0; row < ROWS; row++)
            for (int k = 0; k < 4 * (row + 1); k++) {
                const int brick = k / 4, right = k % 4 == 1 || k % 4 == 2, top = k % 4 >= 2;
                const double x = (brick + right) / (row + 1.0), y = (row + top) / (double)ROWS;
                at = append(at, 3 + x * cos(turn) - y * sin(turn), x * sin(turn) + y * cos(turn));
            }
        at += snprintf(at, 60, "cells %d\n", BRICKS);
        for (int v = 1; v < 4 * BRICKS; v += 4)
            at += snprintf(at, 60, "4 %d %d %d %d\n", v, v + 1, v + 2, v + 3);
        check_repair(text, false, 1, 4, "hanging nodes");
        check_repair(text, true, 1, 2 * ROWS + 2.0 * BRICKS / ROWS, "slit");
    }
}

/* Two squares of side 200 with a gap between them. */
static void the_same_place_does_not_depend_on_the_origin(void)
{
    static const double origin[] = {0, 1e3, 512345, -5412345, 3e7}, gap[] = {0.05, 1, 1e-7};

    for (int i = 0; i < 15; i++) {
        const double o = origin[i / 3], g = gap[i % 3];
        char text[600], *at = text + snprintf(text, sizeof text, "Vertices 8\n");
        for (int v = 0; v < 8; v++)
            at += snprintf(at, 60, "%.15g %.15g\n",
                           o + (v >= 4) * (200 + g) + (v % 4 == 1 || v % 4 == 2) * 200,
                           10 * o + (v % 4 >= 2) * 200);
        (void)snprintf(at, 60, "cells 2  4 1 2 3 4  4 5 6 7 8");
        check_repair(text, false, 80000, g < 1e-3 ? 1200 : 1600,
                     g < 1e-3 ? "merged 2" : "narrow gap");
    }
}

/* A slanted side with six nodes on it, in map coordinates rounded to centimetres. */
static void rounded_map_coordinates_are_still_joined(void)
{
    char text[1000], *at = text + snprintf(text, sizeof text, "Vertices 10\n");

    for (int v = 0; v < 10; v++)
        at += snprintf(at, 60, "%.2f %.2f\n",
                       512345.01 + (v < 8    ? 100.0 * v / 7
                                    : v == 8 ? 100
                                             : 0),
                       5412345.01 + (v < 8    ? 80.0 * v / 7
                                     : v == 8 ? 0
                                              : 80));
    (void)snprintf(at, 60, "cells 2  3 1 9 8  9 1 2 3 4 5 6 7 8 10");
    check_repair(text, false, 8000, 360, "inserted 6 hanging nodes");
}

static void empty_cells_are_dropped_and_darts_reported(void)
{
    polygons mesh = mesh_from_text(
        "Vertices 6  0 0 1 0 1 1 0 1 1 0 1 0  cells 4  3 2 5 6  3 1 2 3  3 1 5 2  3 1 3 4", false);

    has_shape(&mesh, 1, 4, 1e-14);
    CHECK(was_repaired(&mesh, "dropped 2 empty cells") && polygons_origin(&mesh, 1) == 3);
    polygons_free(&mesh);
    check_repair("# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA POINTS 5 float\n"
                 "0 0 0  0.333333 0 0  0.333334 0 0  0.666667 0 0  0.333333 3 0\n"
                 "POLYGONS 3 12  3 0 1 4  3 1 2 4  3 2 3 4",
                 false, 1, 2 * (1 + sqrt(82)) / 3, "dropped 1 empty cell");
    check_repair("Vertices 6  0 1 0 0 1 0 1 1  0.001 0.001 0.0012 0.0012  cells 3  4 1 2 3 5  4 1 "
                 "5 3 6  4 1 6 3 4",
                 false, 1, 4, "2 non-convex slivers");
}

#define SQUARE "0 0 4 0 4 4 0 4 "

static void broken_cells_are_refused_by_name(void)
{
    static const char *const bad[][2] = {
        {"Vertices 5 " SQUARE "8 0 cells 2\n4 1 2 3 4\n3 1 2 5",
         "m:3: cell 2, near (4, 0), has zero area"},
        {"Vertices 4 " SQUARE "cells 1  3 1 2 2", "has zero area"},
        {"Vertices 4 " SQUARE "cells 1  4 1 2 4 3", "cell 1, near (2, 2), crosses itself"},
        {"Vertices 5  0 10 10 3 6 -8 -6 -8 -10 3 cells 1  5 1 3 5 2 4", "crosses itself"},
        {"Vertices 5 " SQUARE "2 0 cells 1  5 1 2 3 5 4", "touches"},
        {"Vertices 4 " SQUARE "cells 2  4 1 2 3 4  4 4 3 2 1", "overlaps cell 1"},
        {"Vertices 5 " SQUARE "5 1 cells 3  3 1 2 3  3 1 3 4  3 1 5 3",
         "cell 3, near (3, 1.666667), is the third cell"},
        {TWO_SQUARES("0.9"), "overlaps cell"},
        {"Vertices 7 " SQUARE "1 1 2 1 1 2 cells 2  4 1 2 3 4  3 5 6 7", "overlaps cell 1"},
        {"Vertices 6 " SQUARE "2 1 1 2 cells 2  4 1 2 3 4  3 1 5 6", "overlaps cell 1"},
        {"Vertices 8 " SQUARE "2 0 4 2 2 4 0 2 cells 2  4 1 2 3 4  4 5 6 7 8", "overlaps cell 1"},
        {"Vertices 8 " SQUARE "-1 1 9 1 9 1.1 -1 1.1 cells 2  4 1 2 3 4  4 5 6 7 8",
         "overlaps cell 2"},
        {"Vertices 8 " SQUARE SQUARE "cells 2  4 1 2 3 4  4 5 6 7 8", "overlaps cell 1"}};
    const size_t count = sizeof bad / sizeof *bad;

    check_refusals(bad, count);
    for (size_t i = 0; i < count; i++) { /* asking for slits excuses none of them */
        polygons mesh;
        fault f;
        if (!CHECK(!polygons_parse(&mesh, "m", bad[i][0], strlen(bad[i][0]), true, &f)))
            printf("    in %s\n", bad[i][0]);
        polygons_free(&mesh);
    }
}

int main(void)
{
    RUN(duplicated_vertices_are_merged_unless_a_slit_is_meant);
    RUN(a_thin_layer_is_not_mistaken_for_rounding);
    RUN(hanging_nodes_are_inserted);
    RUN(islands_corners_and_repeated_corners_are_fine);
    RUN(tiny_edges_collapse_unless_a_corner_or_a_tag_would_move);
    RUN(other_planes_are_laid_flat);
    RUN(cells_are_split_until_star_shaped_and_keep_their_order);
    RUN(a_comb_of_many_teeth_is_split);
    RUN(a_wall_of_loose_bricks_becomes_one_piece);
    RUN(the_same_place_does_not_depend_on_the_origin);
    RUN(rounded_map_coordinates_are_still_joined);
    RUN(empty_cells_are_dropped_and_darts_reported);
    RUN(broken_cells_are_refused_by_name);
    return check_status();
}
