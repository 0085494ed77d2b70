/* Grids of rectangles and of triangles, and what all generated meshes share. */
#include "../mesh/surgery.h"
#include "generate.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

static bool resolves(double low, double high, double steps)
{
    const double largest = fmax(fabs(low), fabs(high)), step = (high - low) / steps;
    return largest < 1e100 && step > 1e-100 && step > 1e3 * DBL_EPSILON * largest;
}

bool polygons_can_generate(double nx, double ny, const double box[4], fault *f)
{
    if (nx < 1 || ny < 1)
        return FAIL(f, NULL, 0, "a mesh needs at least one cell in each direction");
    if (nx * ny > POLYGONS_MAX_CELLS)
        return FAIL(f, NULL, 0, "the mesh would have %.0f cells; the limit is %d", nx * ny,
                    POLYGONS_MAX_CELLS);
    if (!(box[0] < box[1] && box[2] < box[3]))
        return FAIL(f, NULL, 0, "the box is x0, x1, y0, y1, with x0 < x1 and y0 < y1");
    if (!resolves(box[0], box[1], nx) || !resolves(box[2], box[3], ny))
        return FAIL(f, NULL, 0,
                    "the box is too small, too large or too far from the origin for "
                    "its cells to be told apart");
    return true;
}

void polygons_frame(polygons *mesh, const char *format, const double box[4])
{
    static const char *const name[] = {"left", "right", "bottom", "top"};
    polygon_group all = {0};

    mesh->format = format;
    mesh->input_cells = mesh->cells;
    memcpy(mesh->box, box, sizeof mesh->box);
    for (int side = 0; side < 4; side++)
        (void)groups_add(&mesh->boundaries, name[side], strlen(name[side]));
    for (int c = 0; c < mesh->cells; c++)
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            for (int side = 0; side < 4; side++)
                if (corner_xy(mesh, j)[side / 2] == box[side] &&
                    corner_xy(mesh, corner_after(mesh, c, j))[side / 2] == box[side]) {
                    group_add_member(&mesh->boundaries.group[side], j);
                    group_add_member(&all, j);
                }
    mesh->boundary_edges = all.count;
    mesh->boundary_edge = all.member;
}

static double station(const double range[2], int i, int n)
{
    return i == n ? range[1] : range[0] + (range[1] - range[0]) * i / n;
}

/* Fills each rectangle with `parts` cells of `sides` corners. In the pattern, a rectangle's corners
 * are 0 and 1 along its bottom, and 2 and 3 along its top. */
static bool lattice(polygons *mesh, int nx, int ny, const double box[4], const int *pattern,
                    int parts, int sides, fault *f)
{
    *mesh = (polygons){0};
    if (!polygons_can_generate((double)parts * nx, ny, box, f))
        return false;
    mesh->vertices = (nx + 1) * (ny + 1);
    mesh->cells = parts * nx * ny;
    double *xy = mesh->xy = allocate(2 * (size_t)mesh->vertices, sizeof *xy);
    int *vertex = mesh->vertex = allocate((size_t)sides * (size_t)mesh->cells, sizeof *vertex);
    mesh->start = allocate((size_t)mesh->cells + 1, sizeof *mesh->start);

    for (int j = 0; j <= ny; j++)
        for (int i = 0; i <= nx; i++) {
            *xy++ = station(&box[0], i, nx);
            *xy++ = station(&box[2], j, ny);
        }
    for (int j = 0; j < ny; j++)
        for (int i = 0; i < nx; i++)
            for (int k = 0; k < parts * sides; k++)
                *vertex++ = (j + pattern[k] / 2) * (nx + 1) + i + pattern[k] % 2;
    for (int c = 0; c <= mesh->cells; c++)
        mesh->start[c] = sides * c;
    polygons_frame(mesh, parts == 1 ? "grid" : "triangles", box);
    return true;
}

bool polygons_grid(polygons *mesh, int nx, int ny, const double box[4], fault *f)
{
    return lattice(mesh, nx, ny, box, (const int[]){0, 1, 3, 2}, 1, 4, f);
}

bool polygons_triangles(polygons *mesh, int nx, int ny, const double box[4], fault *f)
{
    return lattice(mesh, nx, ny, box, (const int[]){0, 1, 3, 0, 3, 2}, 2, 3, f);
}

/* The width of column i of n is in proportion to
 *
 *     grading^s,    s = sin(pi i / (n - 1)) / sin(pi m / (n - 1)),
 *
 * where m is the middle column. So s runs smoothly from 0 at each side to 1 in the middle. */
static double *graded_stations(const double range[2], int n, double grading)
{
    const int middle = (n - 1) / 2;
    const double angle = middle > 0 ? acos(-1) / (n - 1) : 0;
    double *at = allocate((size_t)n + 1, sizeof *at);

    for (int i = 0; i < n; i++)
        at[i + 1] = at[i] + (middle > 0 ? pow(grading, sin(angle * i) / sin(angle * middle)) : 1);
    for (int i = 0; i < n; i++)
        at[i] = range[0] + (range[1] - range[0]) * at[i] / at[n];
    at[n] = range[1];
    return at;
}

bool polygons_grade(polygons *mesh, int nx, int ny, double grading, fault *f)
{
    const double ratio = fmax(grading, 1 / grading);

    if (!resolves(mesh->box[0], mesh->box[1], nx * ratio) ||
        !resolves(mesh->box[2], mesh->box[3], ny * ratio))
        return FAIL(f, NULL, 0, "with this grading the smallest cells cannot be told apart");
    double *x = graded_stations(&mesh->box[0], nx, grading);
    double *y = graded_stations(&mesh->box[2], ny, grading);
    for (int v = 0; v < mesh->vertices; v++) {
        mesh->xy[2 * v] = x[v % (nx + 1)];
        mesh->xy[2 * v + 1] = y[v / (nx + 1)];
    }
    free(x);
    free(y);
    return true;
}
