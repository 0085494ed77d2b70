#include "streamlines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Points are in the raster's coordinates, which are whole at the centres of pixels. */
static void add_point(streamlines *s, const raster *r, double i, double j)
{
    svg_point(&s->lines, (i + 0.5) * r->dx, (j + 0.5) * r->dy);
}

static void add_arrow(svg_path *arrows, const double from[2], const double to[2])
{
    const double length = hypot(to[0] - from[0], to[1] - from[1]);
    const double tx = (to[0] - from[0]) / length, ty = (to[1] - from[1]) / length;
    static const double outline[4][2] = {{3.2, 0}, {-3.2, 2.4}, {-1.8, 0}, {-3.2, -2.4}};
    for (int n = 0; n < 4; n++)
        svg_point(arrows, to[0] + outline[n][0] * tx - outline[n][1] * ty,
                  to[1] + outline[n][0] * ty + outline[n][1] * tx);
    svg_end_line(arrows, true);
}

/* Ends a line that runs with the flow. Its arrows are staggered against its neighbours'. */
static void end_streamline(streamlines *s)
{
    const double spacing = 380;
    double ahead = spacing * (0.1 + 0.9 * fmod(0.618034 * s->count++, 1));
    for (size_t n = 1; n + 8 < s->lines.points; n++) {
        const double *p = s->lines.point[n - 1], *q = s->lines.point[n];
        ahead -= hypot(q[0] - p[0], q[1] - p[1]);
        if (ahead < 0) {
            add_arrow(&s->arrows, p, q);
            ahead = spacing;
        }
    }
    svg_end_line(&s->lines, false);
}

/* ---- Contours of psi, by marching squares --------------------------------------------------- */

/* Square (i, j) has these corners; side k runs from corner k to corner k + 1. */
static const int corner_i[5] = {0, 1, 1, 0, 0}, corner_j[5] = {0, 0, 1, 1, 0};
static const int across_i[4] = {0, 1, 0, -1}, across_j[4] = {-1, 0, 1, 0};

typedef struct {
    const raster *raster;
    double level;
    unsigned char *entered; /* for each square, a bit for each side */
} contour;

static double height(const contour *c, int i, int j, int k)
{
    return c->raster->psi[(j + corner_j[k]) * c->raster->nx + i + corner_i[k]] - c->level;
}

static bool is_square(const contour *c, int i, int j)
{
    return i >= 0 && j >= 0 && i + 1 < c->raster->nx && j + 1 < c->raster->ny &&
           !isnan(height(c, i, j, 0) + height(c, i, j, 1) + height(c, i, j, 2) +
                  height(c, i, j, 3));
}

/* With greater psi on its left, the flow enters by sides along which psi rises through the level */
static bool is_new_entry(const contour *c, int i, int j, int k)
{
    return height(c, i, j, k) < 0 && height(c, i, j, k + 1) >= 0 &&
           !(c->entered[j * c->raster->nx + i] >> k & 1);
}

static void add_crossing(streamlines *s, const contour *c, int i, int j, int k)
{
    const double t = height(c, i, j, k) / (height(c, i, j, k) - height(c, i, j, k + 1));
    add_point(s, c->raster, i + corner_i[k] + t * (corner_i[k + 1] - corner_i[k]),
              j + corner_j[k] + t * (corner_j[k + 1] - corner_j[k]));
}

static void follow_contour(streamlines *s, const contour *c, int i, int j, int k)
{
    add_crossing(s, c, i, j, k);
    while (is_square(c, i, j) && is_new_entry(c, i, j, k)) {
        c->entered[j * c->raster->nx + i] |= (unsigned char)(1 << k);
        do
            k = (k + 1) % 4;
        while (height(c, i, j, k + 1) >= 0);
        add_crossing(s, c, i, j, k);
        i += across_i[k];
        j += across_j[k];
        k = (k + 2) % 4;
    }
    end_streamline(s);
}

/* Lines that come in from the rim go first; all that is left then is closed loops. */
static void add_contour(streamlines *s, const contour *c)
{
    const int nx = c->raster->nx, ny = c->raster->ny;
    int *crossed = NULL;
    size_t count = 0;
    for (int at = 0; at < nx * (ny - 1) - 1; at++) {
        const double *psi = c->raster->psi + at, level = c->level;
        const int below =
            (psi[0] < level) + (psi[1] < level) + (psi[nx] < level) + (psi[nx + 1] < level);
        if (below % 4 != 0 && is_square(c, at % nx, at / nx)) {
            crossed = grow(crossed, count, sizeof *crossed);
            crossed[count++] = at;
            c->entered[at] = 0;
        }
    }
    for (int loops = 0; loops < 2; loops++)
        for (size_t n = 0; n < 4 * count; n++) {
            const int i = crossed[n / 4] % nx, j = crossed[n / 4] / nx, k = (int)(n % 4);
            if (is_new_entry(c, i, j, k) &&
                (loops || !is_square(c, i + across_i[k], j + across_j[k])))
                follow_contour(s, c, i, j, k);
        }
    free(crossed);
}

static void add_contours(streamlines *s, const raster *r, int count)
{
    contour c = {r, 0, allocate((size_t)r->nx, (size_t)r->ny)};
    double low = INFINITY, high = -INFINITY;
    for (int at = 0; at < r->nx * r->ny; at++) {
        low = r->psi[at] < low ? r->psi[at] : low;
        high = r->psi[at] > high ? r->psi[at] : high;
    }
    for (int n = 0; n < count && low < high; n++) {
        c.level = low + (n + 0.5) / count * (high - low);
        add_contour(s, &c);
    }
    free(c.entered);
}

/* ---- Following the velocity, where there is no psi ------------------------------------------ */

/* A line ends when it comes to a tile that a line has been through, which keeps lines apart. */
typedef struct {
    const raster *raster;
    double stretch, tile;
    int across; /* tiles in a row, with a spare one at each end */
    bool *used;
} tracer;

static int tile_of(const tracer *t, const double at[2])
{
    return ((int)(at[1] / t->tile) + 1) * t->across + (int)(at[0] / t->tile) + 1;
}

/* The flow's direction on the page; false outside the mesh and where nothing moves. */
static bool direction(const tracer *t, const double at[2], double d[2])
{
    const raster *r = t->raster;
    if (!(at[0] >= 0 && at[1] >= 0 && at[0] < r->nx - 1 && at[1] < r->ny - 1))
        return false;
    const double a = at[0] - floor(at[0]), b = at[1] - floor(at[1]);
    for (int c = 0; c < 2; c++) {
        const double *u = r->u[c] + (int)at[1] * r->nx + (int)at[0];
        d[c] = (1 - b) * ((1 - a) * u[0] + a * u[1]) + b * ((1 - a) * u[r->nx] + a * u[r->nx + 1]);
    }
    d[1] *= -t->stretch;
    const double speed = hypot(d[0], d[1]);
    if (!(speed > 0))
        return false;
    d[0] /= speed;
    d[1] /= speed;
    return true;
}

/* Midpoint steps of one pixel, with the flow (way = 1) or against it (way = -1). */
static void trace(streamlines *s, const tracer *t, const double seed[2], double way)
{
    double at[2] = {seed[0], seed[1]}, d[2], e[2];
    int tile = tile_of(t, at), steps_here = 0;
    while (direction(t, at, d) && steps_here++ < 4 * t->tile) {
        const double middle[2] = {at[0] + way * d[0] / 2, at[1] + way * d[1] / 2};
        if (tile_of(t, at) != tile) {
            tile = tile_of(t, at);
            steps_here = 0;
            if (t->used[tile])
                return;
        }
        t->used[tile] = true;
        add_point(s, t->raster, at[0], at[1]);
        if (!direction(t, middle, e) || d[0] * e[0] + d[1] * e[1] < 0)
            return;
        at[0] += way * e[0];
        at[1] += way * e[1];
    }
}

static void reverse(svg_path *path)
{
    for (size_t n = 0; 2 * n + 1 < path->points; n++) {
        double kept[2];
        memcpy(kept, path->point[n], sizeof kept);
        memcpy(path->point[n], path->point[path->points - 1 - n], sizeof kept);
        memcpy(path->point[path->points - 1 - n], kept, sizeof kept);
    }
}

static bool has_room(const tracer *t, const double at[2])
{
    for (int n = 0; n < 9; n++)
        if (t->used[tile_of(t, at) + (n / 3 - 1) * t->across + n % 3 - 1])
            return false;
    return true;
}

static void add_traces(streamlines *s, const raster *r, double stretch, int count)
{
    const double tile = fmax(sqrt((double)r->nx * r->ny) / (2.5 * count), 3);
    const int across = (int)(r->nx / tile) + 3, tiles = across * ((int)(r->ny / tile) + 3);
    const tracer t = {r, stretch, tile, across, allocate((size_t)tiles, sizeof(bool))};

    for (int n = 1; n <= 2 * tiles; n++) { /* seeds that spread evenly, by the plastic number */
        const double seed[2] = {r->nx * fmod(0.7548776662 * n, 1),
                                r->ny * fmod(0.569840291 * n, 1)};
        if (!has_room(&t, seed))
            continue;
        trace(s, &t, seed, -1);
        reverse(&s->lines);
        trace(s, &t, seed, 1);
        if ((double)s->lines.points < 3 * tile) /* a stub */
            s->lines.points = 0;
        end_streamline(s);
    }
    free(t.used);
}

void streamlines_draw(streamlines *s, const raster *r, const svg_view *view, int count)
{
    if (r->psi)
        add_contours(s, r, count);
    else
        add_traces(s, r, view->stretch, count);
}
