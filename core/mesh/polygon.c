/* Polygons on their own: the interior point of one, and a grid of them. */
#include "mesh.h"

/* Coordinates are taken from the first corner, so a small cell far from the origin keeps its
 * digits. */
typedef struct {
    const real *xy;
    const int *vertex;
    int corners;
} polygon;

static void corner_of(const polygon *p, int i, real x[2])
{
    const real *at = p->xy + 2 * (size_t)p->vertex[i < p->corners ? i : 0];
    const real *origin = p->xy + 2 * (size_t)p->vertex[0];

    x[0] = at[0] - origin[0];
    x[1] = at[1] - origin[1];
}

/* The least height of x over the line of an edge, and that edge's inward normal. The kernel,
 * from where all of the polygon is in sight, is where this is positive. */
static real least_height(const polygon *p, const real x[2], real normal[2])
{
    real least = 0, a[2], b[2] = {0, 0};

    for (int i = 0; i < p->corners; i++) {
        a[0] = b[0];
        a[1] = b[1];
        corner_of(p, i + 1, b);
        const real n[2] = {a[1] - b[1], b[0] - a[0]};
        const real scale = inverse_or_zero(SQRT(inner(n, n)));
        const real height = scale * (n[0] * (x[0] - a[0]) + n[1] * (x[1] - a[1]));
        if (i == 0 || height < least) {
            least = height;
            normal[0] = scale * n[0];
            normal[1] = scale * n[1];
        }
    }
    return least;
}

/* Moves `best` to the centre of the largest disc in the kernel, by the ellipsoid method: the least
 * height is concave, so each normal rules out half of the ellipse x + B (unit disc). */
static real deepest_point(const polygon *p, real radius, real best[2])
{
    real x[2] = {best[0], best[1]}, B[2][2] = {{radius, 0}, {0, radius}}, n[2] = {0, 0};
    real depth = least_height(p, best, n);

    for (int cut = 0; cut < 160; cut++) {
        const real height = least_height(p, x, n);
        if (height > depth) {
            depth = height;
            best[0] = x[0];
            best[1] = x[1];
        }

        real g[2] = {B[0][0] * n[0] + B[1][0] * n[1], B[0][1] * n[0] + B[1][1] * n[1]};
        const real scale = inverse_or_zero(SQRT(inner(g, g))), across = 2 / SQRT((real)3);
        g[0] *= scale;
        g[1] *= scale;
        for (int i = 0; i < 2; i++) {
            const real step = inner(B[i], g);
            x[i] += step / 3;
            for (int j = 0; j < 2; j++)
                B[i][j] = across * B[i][j] + ((real)2 / 3 - across) * step * g[j];
        }
    }
    return depth;
}

/* A pentagram has points inside all of its edges too, but goes round them twice. */
static int turns_round(const polygon *p, const real x[2])
{
    real a[2], b[2] = {0, 0};
    int turns = 0;

    for (int i = 0; i < p->corners; i++) {
        a[1] = b[1];
        corner_of(p, i + 1, b);
        turns += a[1] < x[1] && b[1] >= x[1];
    }
    return turns;
}

/* The area centroid, unless it is outside the kernel or near its rim. A convex polygon's centroid
 * has a quality of 1/3 or more, so convex cells always keep it. */
sdg_real sdg_interior_point(const sdg_real *xy, const int *vertex, int corners, sdg_real point[2])
{
    const polygon p = {xy, vertex, corners};
    real twice_area = 0, perimeter = 0, x[2] = {0, 0}, a[2], b[2] = {0, 0}, normal[2];

    if (!xy || !vertex || !point)
        return 0;
    point[0] = point[1] = 0;
    for (int i = 0; i < corners; i++) {
        a[0] = b[0];
        a[1] = b[1];
        corner_of(&p, i + 1, b);
        const real cross = a[0] * b[1] - a[1] * b[0], e[2] = {b[0] - a[0], b[1] - a[1]};
        twice_area += cross;
        perimeter += SQRT(inner(e, e));
        x[0] += cross * (a[0] + b[0]);
        x[1] += cross * (a[1] + b[1]);
    }
    if (corners < 3 || !(twice_area > 0))
        return 0;
    x[0] /= 3 * twice_area;
    x[1] /= 3 * twice_area;

    const real radius = twice_area / perimeter;
    real depth = least_height(&p, x, normal);

    if (depth < radius / 4)
        depth = deepest_point(&p, perimeter / 2, x);
    point[0] = x[0] + xy[2 * (size_t)vertex[0]];
    point[1] = x[1] + xy[2 * (size_t)vertex[0] + 1];
    return depth > 0 && turns_round(&p, x) != 1 ? 0 : depth / radius;
}

sdg_mesh sdg_grid(int nx, int ny, sdg_real width, sdg_real height, sdg_real *reals, int *ints)
{
    const sdg_mesh empty = {0, 0, NULL, NULL, NULL, NULL};

    if (nx < 1 || ny < 1 || !reals || !ints)
        return empty;

    int *vertex = ints + nx * ny + 1, *tag = vertex + 4 * nx * ny;
    const sdg_mesh mesh = {(nx + 1) * (ny + 1), nx * ny, reals, ints, vertex, tag};

    for (int v = 0; v < mesh.vertices; v++) {
        const int i = v % (nx + 1), j = v / (nx + 1);
        reals[2 * v] = width * ((real)i / (real)nx);
        reals[2 * v + 1] = height * ((real)j / (real)ny);
    }
    for (int c = 0; c <= mesh.cells; c++)
        ints[c] = 4 * c;
    for (int c = 0; c < mesh.cells; c++) {
        const int i = c % nx, j = c / nx, v = c + j;
        *vertex++ = v;
        *tag++ = j == 0 ? SDG_BOTTOM : -1;
        *vertex++ = v + 1;
        *tag++ = i == nx - 1 ? SDG_RIGHT : -1;
        *vertex++ = v + nx + 2;
        *tag++ = j == ny - 1 ? SDG_TOP : -1;
        *vertex++ = v + nx + 1;
        *tag++ = i == 0 ? SDG_LEFT : -1;
    }
    return mesh;
}
