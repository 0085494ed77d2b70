/* Local refinement: counts, levels, shapes, and what follows the cells. */
#include "../support/mesh_checks.h"

static const double unit_box[4] = {0, 1, 0, 1};

static int sides_of(const polygons *mesh, int c)
{
    return mesh->start[c + 1] - mesh->start[c];
}

/* Neighbours are within one level, and each cell's parts have its origin and lie one level down. */
static void check_family(const polygons *before, const polygons *after, const bool *marked)
{
    int *twin = polygons_twins(after), faults = 0;
    double *area = allocate((size_t)before->cells, sizeof *area);

    for (int c = 0; c < after->cells; c++) {
        const int parent = after->parent[c], level = polygons_level(after, c);
        const int step = level - polygons_level(before, parent);
        faults += step < marked[parent] || step > 1 ||
                  polygons_origin(after, c) != polygons_origin(before, parent);
        area[parent] += polygons_area(after, c);
        for (int j = after->start[c]; j < after->start[c + 1]; j++)
            faults +=
                twin[j] >= 0 && polygons_level(after, polygons_cell_of(after, twin[j])) > level + 1;
    }
    for (int c = 0; !before->bulge && c < before->cells; c++)
        faults += fabs(area[c] / polygons_area(before, c) - 1) > 1e-7;
    CHECK(faults == 0 && mesh_is_sound(after));
    free(area);
    free(twin);
}

/* Splits the cells at a vertex, or all cells if it is -1, so many times. */
static void split_at(polygons *mesh, int vertex, int times)
{
    for (; times > 0; times--) {
        polygons before = polygons_copy(mesh);
        bool *marked = allocate((size_t)mesh->cells, sizeof *marked);
        fault f;
        for (int j = 0; j < mesh->start[mesh->cells]; j++)
            if (vertex < 0 || mesh->vertex[j] == vertex)
                marked[polygons_cell_of(mesh, j)] = true;
        if (CHECK(polygons_split(mesh, marked, &f)))
            check_family(&before, mesh, marked);
        free(marked);
        polygons_free(&before);
    }
}

static double worst_stretch(const polygons *mesh)
{
    double most = 0;

    for (int c = 0; c < mesh->cells; c++)
        most = fmax(most, polygons_stretch(mesh, c));
    return most;
}

static void a_square_reuses_its_hanging_nodes(void)
{
    polygons mesh;
    fault f;

    CHECK(polygons_grid(&mesh, 2, 1, (const double[]){0, 2, 0, 1}, &f));
    split_at(&mesh, 0, 1);
    CHECK(mesh.cells == 5 && mesh.vertices == 11 && sides_of(&mesh, 4) == 5);
    split_at(&mesh, 2, 1);
    CHECK(mesh.cells == 8 && mesh.vertices == 15 && mesh.start[8] == 32 &&
          worst_stretch(&mesh) < 2.001);
    polygons_free(&mesh);

    mesh = mesh_from_text("Vertices 5  0 0 2 0 2 1 2 2 0 2  cells 1  5 3 4 5 1 2", false);
    split_at(&mesh, -1, 1);
    CHECK(mesh.cells == 4 && mesh.vertices == 9 && worst_stretch(&mesh) < 2.001);
    polygons_free(&mesh);
}

/* A hanging node halves a sub-triangle, so it may double the stretch, and nothing more may. */
static void shapes_hold_over_twenty_levels(void)
{
    static const char *const text[] = {
        "Vertices 4  0 0 1 0 1 1 0 1  cells 2  3 1 2 3  3 1 3 4",
        "Vertices 5  0.3 0.3 0 0 1 0 1 1 0 1  cells 2  4 2 3 1 5  4 1 3 4 5",
        "Vertices 4  1 -0.02 2 0 1 1 0 0  cells 1  4 1 2 3 4",
        "Vertices 8  1 1 3 1 3 2 1 2  0 0 2.9 0 2.9 1 0 1  cells 2  4 1 2 3 4  4 5 6 7 8",
        "Vertices 6  1 1 1 2 0 2 0 0 2 0 2 1  cells 1  6 1 2 3 4 5 6"};

    for (int i = 0; i < 6; i++) {
        polygons mesh;
        fault f;
        if (i < 5)
            mesh = mesh_from_text(text[i], false);
        else
            CHECK(polygons_voronoi(&mesh, 12, 1, unit_box, &f));
        const int vertices = mesh.vertices;
        split_at(&mesh, -1, 2);
        const double early = worst_stretch(&mesh);
        for (int v = 0; v < vertices && v < 4; v++)
            split_at(&mesh, v, 18);
        CHECK_RANGE(worst_stretch(&mesh), 2, 2.001 * early);
        CHECK(mesh.cells < 3000);
        polygons_free(&mesh);
    }
}

static void the_end_of_the_digits_is_a_fault_that_changes_nothing(void)
{
    polygons mesh;
    fault f;
    bool marked[1000] = {true};

    CHECK(polygons_grid(&mesh, 1, 1, (const double[]){1, 2, 1, 2}, &f));
    for (int level = 0; level < 60 && polygons_split(&mesh, marked, &f); level++)
        continue;
    CHECK_SAYS(f.message, "too small");
    CHECK(polygons_level(&mesh, 0) >= 50 && mesh_is_sound(&mesh));
    polygons_free(&mesh);
}

static void tags_and_arrays_follow(void)
{
    polygons mesh = mesh_from_file("plate-22.msh");

    split_at(&mesh, 1, 5);
    has_shape(&mesh, 2, 6, 1e-14);
    CHECK(extent_of(&mesh, &mesh.boundaries, "side walls") == 4 &&
          extent_of(&mesh, &mesh.lines, "seam") == 1);
    const polygon_group *bed = polygons_find(&mesh.regions, "packed bed");
    CHECK(extent_of(&mesh, &mesh.regions, "packed bed") == 1);
    for (int m = 0; m < bed->count; m++)
        CHECK(mesh.array[0].value[bed->member[m]] == 0.5);
    polygons_free(&mesh);
}

/* Two triangles below the curve y = h x (1 - x), and above it a quadrilateral of height `top`. */
static polygons parabolic_mesh(double h, double top)
{
    char text[600];

    (void)snprintf(
        text, sizeof text,
        "Dimension 2 Vertices 14  0 -1 0 1 -1 0 1 0 0 0 0 0  1 %g 0 0 %g 0  0.5 %g 0 0.5 %g 0\n"
        "0.5 -1 0 1 -0.5 0 0 -0.5 0 0.5 -0.5 0  1 %g 0 0 %g 0\n"
        "EdgesP2 2  4 3 7 1  5 6 8 2  TrianglesP2 2  1 2 3 9 10 12 1  1 3 4 12 7 11 1\n"
        "QuadrilateralsQ2 1  4 3 5 6 7 13 8 14 7 2",
        top, top, h / 4, top + h / 4, top / 2, top / 2);
    return mesh_from_text(text, false);
}

static void check_parabola(const polygons *mesh, const polygon_group *curve, double h, double y,
                           double scale)
{
    for (int m = 0; m < curve->count; m++) {
        const double *p = corner_xy(mesh, curve->member[m]), x = p[0] / scale;
        CHECK_NEAR(p[1] / scale, y + h * x * (1 - x), 1e-14);
    }
}

static void new_vertices_follow_curved_edges(void)
{
    for (int i = 0; i < 4; i++) { /* either way, and in a layer far thinner than its bulge */
        const double h = i % 2 ? -0.5 : 0.5, top = i < 2 ? 1 : 0.01;
        polygons mesh = parabolic_mesh(h, top);
        fault f;
        split_at(&mesh, 3, 6);
        polygons_scale(&mesh, 4);
        split_at(&mesh, -1, 2);
        CHECK(mesh.lines.group[0].count >= 28 && !was_repaired(&mesh, "as straight"));
        check_parabola(&mesh, &mesh.lines.group[0], h, 0, 4);
        check_parabola(&mesh, &mesh.boundaries.group[0], h, top, 4);
        polygons_free(&mesh);

        /* Archimedes: n chords miss 1 / n^2 of a parabola's segment, whose area is h / 6. */
        mesh = parabolic_mesh(h, top);
        CHECK(polygons_keep(&mesh, (const bool[]){true, true, false}, &f));
        split_at(&mesh, -1, 3);
        CHECK_NEAR(extent_of(&mesh, &mesh.regions, "1"), 1 + h / 6 * (1 - 1.0 / 64), 1e-14);
        polygons_free(&mesh);
    }
}

static void refine_and_impossible_curves_stay_straight(void)
{
    polygons mesh = parabolic_mesh(0.5, 1);
    fault f;

    CHECK(polygons_refine(&mesh, &f));
    has_shape(&mesh, 2, 6, 1e-14);
    polygons_free(&mesh);
    mesh = parabolic_mesh(-6, 1);
    split_at(&mesh, -1, 3);
    CHECK(was_repaired(&mesh, "as straight"));
    polygons_free(&mesh);
}

int main(void)
{
    RUN(a_square_reuses_its_hanging_nodes);
    RUN(shapes_hold_over_twenty_levels);
    RUN(the_end_of_the_digits_is_a_fault_that_changes_nothing);
    RUN(tags_and_arrays_follow);
    RUN(new_vertices_follow_curved_edges);
    RUN(refine_and_impossible_curves_stay_straight);
    return check_status();
}
