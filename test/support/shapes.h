/* Meshes for the library's tests. Edges on the sides of the unit square have sdg_grid's tags. */
#ifndef TEST_SHAPES_H
#define TEST_SHAPES_H

#include "../../tool/mesh/polygons.h"
#include "noise.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.14159265358979323846

typedef struct {
    int cells, corners;
    double *xy; /* one vertex for each corner; of those that coincide, the first is used */
    int *start, *vertex, *tag;
} shape;

/* ---- Building, corner by corner ------------------------------------------------------------- */

static inline void add_corner(shape *m, double x, double y, int tag)
{
    m->xy = grow(m->xy, (size_t)m->corners, 2 * sizeof *m->xy);
    m->tag = grow(m->tag, (size_t)m->corners, sizeof *m->tag);
    m->xy[2 * m->corners] = x, m->xy[2 * m->corners + 1] = y;
    m->tag[m->corners++] = tag;
}

/* Called before each cell, and once after the last. */
static inline void open_cell(shape *m)
{
    m->start = grow(m->start, (size_t)m->cells, sizeof *m->start);
    m->start[m->cells++] = m->corners;
}

static inline int next_corner(const shape *m, int cell, int j)
{
    return j + 1 < m->start[cell + 1] ? j + 1 : m->start[cell];
}

static inline void weld(shape *m)
{
    const uint32_t size = 2 * (uint32_t)m->corners + 1;
    int *table = allocate(size, sizeof *table);

    m->vertex = allocate((size_t)m->corners, sizeof *m->vertex);
    for (int j = 0; j < m->corners; j++) {
        const double *p = m->xy + 2 * j;
        uint32_t at = (uint32_t)((p[0] + 2) * 1e8 + 0.37) * 0x9e3779b9U;
        at = (at + (uint32_t)((p[1] + 2) * 1e8 + 0.37)) * 0x85ebca6bU % size;
        while (table[at] &&
               hypot(m->xy[2 * table[at] - 2] - p[0], m->xy[2 * table[at] - 1] - p[1]) > 1e-11)
            at = (at + 1) % size;
        table[at] = table[at] ? table[at] : j + 1;
        m->vertex[j] = table[at] - 1;
    }
    free(table);
}

static inline shape finished(shape m)
{
    if (m.corners == 0)
        abort();
    open_cell(&m);
    m.cells--;
    weld(&m);
    for (int c = 0; c < m.cells; c++)
        for (int j = m.start[c]; j < m.start[c + 1]; j++)
            for (int side = 0; side < 4; side++)
                if (fabs(m.xy[2 * j + side / 2] - side % 2) < 1e-12 &&
                    fabs(m.xy[2 * next_corner(&m, c, j) + side / 2] - side % 2) < 1e-12)
                    m.tag[j] = side;
    return m;
}

static inline sdg_mesh mesh_of(const shape *m)
{
    return (sdg_mesh){m->corners, m->cells, m->xy, m->start, m->vertex, m->tag};
}

static inline void free_shape(shape m)
{
    free(m.xy), free(m.start), free(m.vertex), free(m.tag);
}

/* ---- Pictures ------------------------------------------------------------------------------- */

/* Rows from the top, each ended by '/'. '#' is fluid; an edge that faces the digit d has tag d, and
 * one that faces '.' has none. Each character becomes n by n cells. */
static inline shape drawn(const char *picture, int n)
{
    static const int corner[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    const int width = (int)strcspn(picture, "/"), height = (int)strlen(picture) / (width + 1);
    const int nx = n * width, ny = n * height;
    shape m = {0};

    for (int cell = 0; cell < nx * ny; cell++) {
        const int i = cell % nx, j = cell / nx;
        if (picture[(height - 1 - j / n) * (width + 1) + i / n] != '#')
            continue;
        open_cell(&m);
        for (int e = 0; e < 4; e++) {
            const int a = i + corner[e + 1][1] - corner[e][1];
            const int b = j - corner[e + 1][0] + corner[e][0];
            const bool inside = a >= 0 && a < nx && b >= 0 && b < ny;
            add_corner(&m, (double)(i + corner[e][0]) / nx, (double)(j + corner[e][1]) / ny,
                       inside ? picture[(height - 1 - b / n) * (width + 1) + a / n] - '0' : -1);
        }
    }
    return finished(m);
}

/* Moves each vertex that is not on the unit square's sides by up to `reach` in x and in y. */
static inline shape shaken(shape m, double reach)
{
    for (double *p = m.xy; p < m.xy + 2 * m.corners; p += 2)
        if (fmin(fmin(p[0], 1 - p[0]), fmin(p[1], 1 - p[1])) > 1e-9)
            p[0] += reach * noise(), p[1] += reach * noise();
    return m;
}

/* ---- Families on the unit square, of about n by n cells ------------------------------------- */

typedef enum {
    SQUARES,
    TRIANGLES,
    VORONOI,
    HANGING,
    SHAKEN_TRIANGLES,
    RAW_VORONOI,
    THREE_TO_ONE,
    TEN_TO_ONE,
    GRADED,
    HEXAGONS,
    KERSHAW,
    FAMILIES
} family;

static inline shape from_tool(family kind, int nx, int ny)
{
    const double box[4] = {0, 1, 0, 1};
    polygons made;
    fault why;
    shape m = {0};

    if (!(kind == VORONOI     ? polygons_voronoi(&made, nx * ny, seed, box, &why)
          : kind == TRIANGLES ? polygons_triangles(&made, nx, ny, box, &why)
                              : polygons_grid(&made, nx, ny, box, &why)))
        abort();
    for (int c = 0; c < made.cells; c++) {
        open_cell(&m);
        for (int j = made.start[c]; j < made.start[c + 1]; j++)
            add_corner(&m, made.xy[2 * made.vertex[j]], made.xy[2 * made.vertex[j] + 1], -1);
    }
    polygons_free(&made);
    return finished(m);
}

/* A chequerboard whose black squares are quartered, so that the white ones have up to 8 corners. */
static inline shape hanging(int n)
{
    static const double ring[8][2] = {{0, 0}, {0.5, 0}, {1, 0}, {1, 0.5},
                                      {1, 1}, {0.5, 1}, {0, 1}, {0, 0.5}};
    shape m = {0};

    for (int cell = 0; cell < n * n; cell++) {
        const int i = cell % n, j = cell / n, black = (i + j) % 2;
        for (int part = 0; part < (black ? 8 : 1); part += 2) {
            open_cell(&m);
            for (int e = 0; e < 8; e += 1 + black)
                add_corner(&m, (i + (ring[part][0] + ring[e][0]) / (1 + black)) / n,
                           (j + (ring[part][1] + ring[e][1]) / (1 + black)) / n, -1);
        }
    }
    return finished(m);
}

/* Courses of bricks, whose joints are bent to make hexagons. */
static inline shape hexagons(int n)
{
    shape m = {0};

    for (int j = 0; j < n; j++)
        for (int i = -(j % 2); i < 2 * n; i += 2) {
            open_cell(&m);
            for (int e = 0; e < 6; e++) {
                const int a = i + (e < 3 ? e : 5 - e), b = j + e / 3;
                const double bend = b % n == 0 ? 0 : (a + b) % 2 ? -1.0 / 6 : 1.0 / 6;
                if (a >= 0 && a <= 2 * n)
                    add_corner(&m, 0.5 * a / n, (b + bend) / n, -1);
            }
        }
    return finished(m);
}

/* Keeps the part of a convex polygon that is nearer to a than to b. */
static inline int clip(double p[32][2], int count, const double *a, const double *b)
{
    double old[32][2], side[32];
    int kept = 0;

    memcpy(old, p, sizeof old);
    for (int i = 0; i < count; i++)
        side[i] = (2 * p[i][0] - a[0] - b[0]) * (b[0] - a[0]) +
                  (2 * p[i][1] - a[1] - b[1]) * (b[1] - a[1]);
    for (int i = 0; i < count; i++) {
        const int j = (i + 1) % count;
        if (side[i] <= 0)
            memcpy(p[kept++], old[i], sizeof old[i]);
        if (side[i] * side[j] < 0) {
            for (int d = 0; d < 2; d++)
                p[kept][d] = old[i][d] + (old[j][d] - old[i][d]) * side[i] / (side[i] - side[j]);
            kept++;
        }
    }
    return kept;
}

static inline shape raw_voronoi(int cells)
{
    double *site = allocate(2 * (size_t)cells, sizeof *site);
    shape m = {0};

    for (int i = 0; i < 2 * cells; i++)
        site[i] = (1 + noise()) / 2;
    for (int c = 0; c < cells; c++) {
        double p[32][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
        int count = 4;
        for (int other = 0; other < cells; other++)
            count = clip(p, count, site + 2 * c, site + 2 * other);
        open_cell(&m);
        for (int i = 0; i < count; i++)
            add_corner(&m, p[i][0], p[i][1], -1);
    }
    free(site);
    return finished(m);
}

static inline shape member(family kind, int n)
{
    if (kind == HANGING || kind == HEXAGONS)
        return kind == HANGING ? hanging(n) : hexagons(n);
    if (kind == RAW_VORONOI)
        return raw_voronoi(n * n);
    if (kind == SHAKEN_TRIANGLES)
        return shaken(from_tool(TRIANGLES, n, n), 0.22 / n);
    if (kind == THREE_TO_ONE || kind == TEN_TO_ONE)
        return from_tool(SQUARES, (n + 1) / 2, (n + 1) / 2 * (kind == TEN_TO_ONE ? 10 : 3));

    const shape m = from_tool(kind, n, n);
    for (int i = 0; kind == GRADED && i < 2 * m.corners; i++)
        m.xy[i] = (1 - cos(PI * m.xy[i])) / 2;
    for (double *p = m.xy; kind == KERSHAW && p < m.xy + 2 * m.corners; p += 2)
        p[1] += 0.7 * fmin(p[1], 1 - p[1]) * (fabs(fmod(8 * p[0], 4) - 2) - 1);
    return m;
}

/* A disc of n sectors inside a ring of n cells, or with `whole` one cell of n corners inside that
 * ring. The rim's four quarters have the tags of the sides that they look towards. */
static inline shape wheel(int n, bool whole)
{
    static const int quarter[4] = {SDG_RIGHT, SDG_TOP, SDG_LEFT, SDG_BOTTOM};
    shape m = {0};

    for (int ring = 0; ring < 2; ring++)
        for (int i = 0; i < n; i++) {
            const bool part = whole && !ring;
            if (!part || i == 0)
                open_cell(&m);
            for (int e = part; e < (part ? 2 : 3 + ring); e++) {
                const double r = 0.3 * ring + (e % 3 ? 0.3 - 0.15 * ring : 0);
                const double angle = 2 * PI * (i + (e > 1)) / n - PI / 4;
                add_corner(&m, 0.5 + r * cos(angle), 0.5 + r * sin(angle), quarter[4 * i / n]);
            }
        }
    return finished(m);
}

#endif
