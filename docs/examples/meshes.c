/* Lesson 1: cuts three polygons into sub-triangles, and pairs those into kites. */
#include "lesson.h"

/* Prints a cell's interior point and sub-triangles, and returns their area. */
static sdg_real show_cell(const sdg_mesh *mesh, int cell)
{
    const int first = mesh->start[cell], end = mesh->start[cell + 1];
    sdg_real c[2], sum = 0;

    expect(sdg_interior_point(mesh->xy, mesh->vertex + first, end - first, c) > 0,
           "the cell is star-shaped");
    printf("cell %d, with the interior point (%.3f, %.3f)\n", cell, c[0], c[1]);
    for (int j = first; j < end; j++) {
        const sdg_real *a = mesh->xy + 2 * mesh->vertex[j];
        const sdg_real *b = mesh->xy + 2 * mesh->vertex[next_corner(mesh, j)];
        const sdg_real area = ((a[0] - c[0]) * (b[1] - c[1]) - (a[1] - c[1]) * (b[0] - c[0])) / 2;

        printf("  triangle %2d has the area %.3f", j, area);
        if (twin_of(mesh, j) >= 0)
            printf(" and the twin %d", twin_of(mesh, j));
        printf("\n");
        sum += area;
    }
    return sum;
}

int main(void)
{
    const sdg_mesh mesh = three_cells();
    const int triangles = mesh.start[mesh.cells];
    sdg_real area = 0;
    int kites = 0;

    for (int cell = 0; cell < mesh.cells; cell++)
        area += show_cell(&mesh, cell);
    for (int j = 0; j < triangles; j++)
        kites += twin_of(&mesh, j) < j;
    printf("%d cells, %d sub-triangles, %d kites\n", mesh.cells, triangles, kites);
    expect(fabs(area - 3.5) < 1e-12, "the sub-triangles tile the domain");
    expect(mesh.vertices - kites + mesh.cells == 1, "there is a kite for each of Euler's edges");
}
