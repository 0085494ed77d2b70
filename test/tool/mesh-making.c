/* Generated meshes, and the changes that a case can ask for. */
#include "../../tool/generate/generate.h"
#include "../support/mesh_checks.h"

static const double box[4] = {-1, 2, 0.5, 2.5};

static void check_fills_box(const polygons *mesh, int cells)
{
    CHECK(mesh->cells == cells);
    has_shape(mesh, 6, 10, 1e-12);
    CHECK_NEAR(extent_of(mesh, &mesh->boundaries, "left"), 2, 1e-12);
    CHECK_NEAR(extent_of(mesh, &mesh->boundaries, "right"), 2, 1e-12);
    CHECK_NEAR(extent_of(mesh, &mesh->boundaries, "Bottom"), 3, 1e-12);
    CHECK_NEAR(extent_of(mesh, &mesh->boundaries, "top"), 3, 1e-12);
}

static void grids_and_triangles_fill_their_box(void)
{
    polygons mesh;
    double centre[2];
    fault f;

    CHECK(polygons_grid(&mesh, 3, 4, box, &f));
    check_fills_box(&mesh, 12);
    polygons_centre(&mesh, 4, centre);
    CHECK_NEAR(hypot(centre[0] - 0.5, centre[1] - 1.25), 0, 1e-14);
    polygons_free(&mesh);
    CHECK(polygons_triangles(&mesh, 7, 1, box, &f));
    check_fills_box(&mesh, 14);
    CHECK(polygons_refine(&mesh, &f));
    check_fills_box(&mesh, 56);
    polygons_free(&mesh);

    CHECK(!polygons_grid(&mesh, 100000, 100000, box, &f));
    CHECK_SAYS(f.message, "the limit is");
    CHECK(!polygons_voronoi(&mesh, 0, 1, box, &f));
    CHECK(!polygons_voronoi(&mesh, 9, 1, (const double[]){1, 0, 0, 1}, &f));
    CHECK_SAYS(f.message, "x0 < x1");
}

static void voronoi_meshes_fill_their_box_with_no_tiny_edge(void)
{
    for (int cells = 1; cells < 3000; cells += 1 + cells / 3) {
        polygons mesh;
        fault f;
        double shortest = HUGE_VAL;
        CHECK(polygons_voronoi(&mesh, cells, (uint32_t)cells, box, &f));
        check_fills_box(&mesh, cells);
        for (int j = 0; j < mesh.start[cells]; j++)
            shortest = fmin(shortest, edge_length(&mesh, j));
        CHECK_RANGE(shortest / sqrt(6.0 / cells), 0.1, 1.5);
        polygons_free(&mesh);
    }
}

static void the_seed_decides_a_voronoi_mesh(void)
{
    polygons mesh[3];
    fault f;

    for (uint32_t i = 0; i < 3; i++)
        CHECK(polygons_voronoi(&mesh[i], 40, i / 2, (const double[]){0, 100, 0, 1}, &f));
    CHECK(polygons_area(&mesh[0], 20) == polygons_area(&mesh[1], 20));
    CHECK(polygons_area(&mesh[0], 20) != polygons_area(&mesh[2], 20));
    for (int i = 0; i < 3; i++) {
        has_shape(&mesh[i], 100, 202, 1e-12);
        polygons_free(&mesh[i]);
    }
}

static void groups_arrays_and_origins_follow_every_change(void)
{
    polygons mesh = mesh_from_file("plate-22.msh");
    bool keep[12];
    fault f;

    CHECK(polygons_refine(&mesh, &f) && mesh.cells == 12);
    polygons_scale(&mesh, 2);
    has_shape(&mesh, 8, 12, 1e-14);
    CHECK_NEAR(extent_of(&mesh, &mesh.lines, "seam"), 2, 1e-14);
    for (int c = 0; c < 12; c++) {
        double centre[2];
        polygons_centre(&mesh, c, centre);
        CHECK(mesh.array[0].value[c] == (centre[0] < 2 ? 0.25 : 0.5));
        CHECK(polygons_origin(&mesh, c) == c / 4);
        keep[c] = centre[0] > 2 || centre[1] < 1;
    }
    CHECK(polygons_keep(&mesh, keep, &f) && mesh.cells == 10 && mesh.input_cells == 3);
    has_shape(&mesh, 6, 12, 1e-14);
    CHECK(mesh.box[1] == 4 && mesh.box[3] == 2 && mesh.vertices == 13);
    CHECK_NEAR(extent_of(&mesh, &mesh.boundaries, "inlet"), 1, 1e-14);
    CHECK_NEAR(extent_of(&mesh, &mesh.boundaries, "side walls"), 6, 1e-14);
    CHECK_NEAR(extent_of(&mesh, &mesh.lines, "seam"), 1, 1e-14);
    CHECK_NEAR(extent_of(&mesh, &mesh.regions, "clear"), 2, 1e-14);
    CHECK(!polygons_keep(&mesh, (const bool[10]){false}, &f));
    polygons_free(&mesh);
}

static int match_sides(polygons *mesh, int first, int second, double dx, double dy)
{
    const polygon_group *a = &mesh->boundaries.group[first], *b = &mesh->boundaries.group[second];
    return polygons_match(mesh, a->member, a->count, b->member, b->count, (const double[]){dx, dy});
}

static void periodic_sides_are_made_to_match(void)
{
    polygons mesh;
    fault f;

    CHECK(polygons_voronoi(&mesh, 200, 5, box, &f));
    const polygon_group *left = &mesh.boundaries.group[SDG_LEFT], *right = left + 1;
    const int inner_nodes = left->count + right->count - 2;
    CHECK(match_sides(&mesh, SDG_LEFT, SDG_RIGHT, 3, 0) == inner_nodes);
    CHECK(match_sides(&mesh, SDG_TOP, SDG_BOTTOM, 0, -2) > 0);
    check_fills_box(&mesh, 200);
    CHECK(left->count == inner_nodes + 1 && right->count == left->count);
    for (int m = 0; m < left->count; m++) {
        int facing = 0, a[2], b[2];
        polygons_ends(&mesh, left->member[m], a);
        for (int n = 0; n < right->count; n++) {
            polygons_ends(&mesh, right->member[n], b);
            facing += mesh.xy[2 * a[0] + 1] == mesh.xy[2 * b[1] + 1] &&
                      mesh.xy[2 * a[1] + 1] == mesh.xy[2 * b[0] + 1];
        }
        CHECK(facing == 1);
    }
    CHECK(match_sides(&mesh, SDG_LEFT, SDG_RIGHT, 3, 0) == 0);
    polygons_free(&mesh);

    CHECK(polygons_grid(&mesh, 1, 2, box, &f));
    mesh.xy[2 * 3 + 1] += 1e-6; /* as rounding in a file would */
    CHECK(match_sides(&mesh, SDG_LEFT, SDG_RIGHT, 3, 0) == 0 && mesh.xy[2 * 3 + 1] == 1.5);
    polygons_free(&mesh);
}

static void grading_makes_the_middle_cells_larger(void)
{
    polygons mesh;
    fault f;

    for (int n = 3; n <= 8; n++) {
        CHECK(polygons_grid(&mesh, n, 2, box, &f) && polygons_grade(&mesh, n, 2, 5, &f));
        check_fills_box(&mesh, 2 * n);
        CHECK_NEAR(polygons_area(&mesh, n / 2) / polygons_area(&mesh, 0), 5, 1e-12);
        for (int c = 0; c < n; c++)
            CHECK_NEAR(polygons_area(&mesh, c), polygons_area(&mesh, 2 * n - 1 - c), 1e-14);
        polygons_free(&mesh);
    }
}

static void a_mirrored_mesh_fills_four_times_its_box(void)
{
    const double quarter[4] = {-1, 0.5, 0.5, 1.5};
    polygons mesh;
    fault f;

    CHECK(polygons_voronoi(&mesh, 20, 1, quarter, &f) && polygons_mirror(&mesh, &f));
    check_fills_box(&mesh, 80);
    for (int c = 0; c < 80; c++) {
        double original[2], image[2];
        polygons_centre(&mesh, c - c % 4, original);
        polygons_centre(&mesh, c, image);
        CHECK_NEAR(image[0], c & 2 ? 1 - original[0] : original[0], 1e-12);
        CHECK_NEAR(image[1], c & 1 ? 3 - original[1] : original[1], 1e-12);
    }
    polygons_free(&mesh);
}

int main(void)
{
    RUN(grids_and_triangles_fill_their_box);
    RUN(voronoi_meshes_fill_their_box_with_no_tiny_edge);
    RUN(the_seed_decides_a_voronoi_mesh);
    RUN(groups_arrays_and_origins_follow_every_change);
    RUN(periodic_sides_are_made_to_match);
    RUN(grading_makes_the_middle_cells_larger);
    RUN(a_mirrored_mesh_fills_four_times_its_box);
    return check_status();
}
