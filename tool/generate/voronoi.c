/* Smoothed Voronoi meshes. Sites start at random, one to each slot of a brick pattern; a few of
 * Lloyd's steps move them to their cells' centroids; then short edges shrink to points.
 * Lengths are in units of the mean cell's, until the end. */
#include "../mesh/surgery.h"

#include <stdlib.h>

enum { LLOYD_STEPS = 5, MOST_SIDES = 64 };

static const double short_edge = 0.2;

typedef struct {
    int count;
    double *xy;
    double size[2], pitch[2]; /* of the box, and of a bin */
    int bins[2];
    buckets bin;
} sites;

/* A convex polygon about its site. across[i] is the site beyond the edge from corner i to the
 * next, or a negative number for a side of the box. */
typedef struct {
    int sides;
    double xy[MOST_SIDES][2];
    int across[MOST_SIDES];
    double radius2;
} tile;

/* A 64-bit linear congruential generator, with Knuth's constants. */
static double uniform(uint64_t *state)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return ((double)(*state >> 24) + 0.5) * 0x1p-40;
}

static int clamp(double value, int low, int high)
{
    return value < low ? low : value > high ? high : (int)value;
}

static void scatter(sites *s, uint32_t seed)
{
    const int rows = s->bins[1];
    uint64_t state = seed;

    (void)uniform(&state);
    for (int row = 0, first = 0; row < rows; row++) {
        const int count = (int)((int64_t)s->count * (row + 1) / rows) - first;
        for (int i = 0; i < count; i++) {
            s->xy[2 * (first + i)] = s->size[0] * (i + uniform(&state)) / count;
            s->xy[2 * (first + i) + 1] = s->size[1] * (first + count * uniform(&state)) / s->count;
        }
        first += count;
    }
}

static int bin_of(const sites *s, int site, int axis)
{
    return clamp(s->xy[2 * site + axis] / s->pitch[axis], 0, s->bins[axis] - 1);
}

static void sort_into_bins(sites *s)
{
    int *key = allocate((size_t)s->count, sizeof *key);

    for (int i = 0; i < s->count; i++)
        key[i] = bin_of(s, i, 1) * s->bins[0] + bin_of(s, i, 0);
    buckets_free(&s->bin);
    s->bin = buckets_sort(key, s->count, s->bins[0] * s->bins[1]);
    free(key);
}

static void add_side(tile *t, double x, double y, int across)
{
    t->xy[t->sides][0] = x;
    t->xy[t->sides][1] = y;
    t->across[t->sides++] = across;
    t->radius2 = x * x + y * y > t->radius2 ? x * x + y * y : t->radius2;
}

/* Writes to `out` the part of t that is nearer to its own site than to the one at (dx, dy).
 * Returns false instead if that is all of it. */
static bool clip(const tile *t, double dx, double dy, int other, tile *out)
{
    const double half = (dx * dx + dy * dy) / 2;
    double beyond[MOST_SIDES], most = 0;

    if (half >= 2 * t->radius2 || t->sides >= MOST_SIDES / 2)
        return false;
    for (int i = 0; i < t->sides; i++) {
        beyond[i] = t->xy[i][0] * dx + t->xy[i][1] * dy - half;
        most = beyond[i] > most ? beyond[i] : most;
    }
    if (most <= 0)
        return false;
    out->sides = 0;
    out->radius2 = 0;
    for (int i = t->sides - 1, j = 0; j < t->sides; i = j++) {
        const double *a = t->xy[i], *b = t->xy[j];
        if (beyond[i] <= 0)
            add_side(out, a[0], a[1], t->across[i]);
        if ((beyond[i] <= 0) != (beyond[j] <= 0)) {
            const double w = beyond[i] / (beyond[i] - beyond[j]);
            add_side(out, a[0] + w * (b[0] - a[0]), a[1] + w * (b[1] - a[1]),
                     beyond[i] <= 0 ? other : t->across[i]);
        }
    }
    return true;
}

/* The distance from a site to the bins beyond this ring around its own. */
static double beyond_ring(const sites *s, int site, const int home[2], int ring)
{
    double least = HUGE_VAL;

    for (int k = 0; k < 2; k++) {
        const double below = s->xy[2 * site + k] - (home[k] - ring) * s->pitch[k];
        const double above = (home[k] + ring + 1) * s->pitch[k] - s->xy[2 * site + k];
        if (home[k] - ring > 0 && below < least)
            least = below;
        if (home[k] + ring + 1 < s->bins[k] && above < least)
            least = above;
    }
    return least;
}

/* The box, clipped by ring after ring of bins until no other site can reach it. */
static const tile *tile_of(const sites *s, int site, tile work[2])
{
    const double x = s->xy[2 * site], y = s->xy[2 * site + 1];
    const int home[2] = {bin_of(s, site, 0), bin_of(s, site, 1)};
    int now = 0;

    work[0].sides = 0;
    work[0].radius2 = 0;
    add_side(work, -x, -y, -1 - SDG_BOTTOM);
    add_side(work, s->size[0] - x, -y, -1 - SDG_RIGHT);
    add_side(work, s->size[0] - x, s->size[1] - y, -1 - SDG_TOP);
    add_side(work, -x, s->size[1] - y, -1 - SDG_LEFT);
    for (int ring = 1;; ring++) {
        for (int j = home[1] - ring; j <= home[1] + ring; j++) {
            const int stride = ring == 1 || abs(j - home[1]) == ring ? 1 : 2 * ring;
            for (int i = home[0] - ring; i <= home[0] + ring; i += stride) {
                if (i < 0 || j < 0 || i >= s->bins[0] || j >= s->bins[1])
                    continue;
                const int *first = &s->bin.first[j * s->bins[0] + i];
                for (int n = first[0]; n < first[1]; n++) {
                    const int o = s->bin.item[n];
                    now ^= o != site &&
                           clip(&work[now], s->xy[2 * o] - x, s->xy[2 * o + 1] - y, o, &work[!now]);
                }
            }
        }
        const double clear = beyond_ring(s, site, home, ring);
        if (clear * clear >= 4 * work[now].radius2)
            return &work[now];
    }
}

static void lloyd_step(sites *s)
{
    double *moved = allocate(2 * (size_t)s->count, sizeof *moved);
    tile work[2];

    for (int site = 0; site < s->count; site++) {
        const tile *t = tile_of(s, site, work);
        double area = 0, moment[2] = {0, 0};
        for (int i = t->sides - 1, j = 0; j < t->sides; i = j++) {
            const double part = t->xy[i][0] * t->xy[j][1] - t->xy[i][1] * t->xy[j][0];
            area += part;
            for (int k = 0; k < 2; k++)
                moment[k] += part * (t->xy[i][k] + t->xy[j][k]);
        }
        for (int k = 0; k < 2; k++)
            moved[2 * site + k] = s->xy[2 * site + k] + moment[k] / (3 * area);
    }
    free(s->xy);
    s->xy = moved;
    sort_into_bins(s);
}

/* The vertex that an earlier cell has at the start, or else the end, of its edge against `site`. */
static int shared_vertex(const polygons *mesh, const int *across, int earlier, int site, bool end)
{
    if (earlier >= 0 && earlier < site)
        for (int j = mesh->start[earlier]; j < mesh->start[earlier + 1]; j++)
            if (across[j] == site)
                return mesh->vertex[end ? corner_after(mesh, earlier, j) : j];
    return -1;
}

/* Joins the tiles up. Returns, for each vertex, a bit for each side of the box that it is on.
 * By Euler's formula there are 2 n + 2 vertices and at most 6 n corners; the rest is slack. */
static unsigned char *assemble(const sites *s, polygons *mesh)
{
    const size_t room = 7 * (size_t)s->count + MOST_SIDES;
    int *across = allocate(room, sizeof *across);
    unsigned char *walls = allocate(room, 1);
    tile work[2];

    mesh->cells = s->count;
    mesh->start = allocate((size_t)s->count + 1, sizeof *mesh->start);
    mesh->vertex = allocate(room, sizeof *mesh->vertex);
    for (int site = 0, j = 0; site < s->count; mesh->start[++site] = j) {
        const tile *t = tile_of(s, site, work);
        for (int i = 0; i < t->sides; i++, j++) {
            const int before = t->across[i ? i - 1 : t->sides - 1], after = t->across[i];
            int v = shared_vertex(mesh, across, before, site, false);
            if (v < 0)
                v = shared_vertex(mesh, across, after, site, true);
            if (v < 0) {
                v = mesh->vertices++;
                mesh->xy = grow(mesh->xy, (size_t)v, 2 * sizeof *mesh->xy);
                mesh->xy[2 * v] = s->xy[2 * site] + t->xy[i][0];
                mesh->xy[2 * v + 1] = s->xy[2 * site + 1] + t->xy[i][1];
                walls[v] = (unsigned char)((before < 0 ? 1 << (-1 - before) : 0) |
                                           (after < 0 ? 1 << (-1 - after) : 0));
            }
            across[j] = after;
            mesh->vertex[j] = v;
        }
    }
    free(across);
    return walls;
}

/* Each vertex moves at most once, none leaves its wall, and every cell keeps three sides. */
static void shrink_short_edges(polygons *mesh, const unsigned char *walls, double shortest)
{
    int *twin = polygons_twins(mesh), *into = sets_create(mesh->vertices);
    bool *moved = allocate((size_t)mesh->vertices, sizeof *moved);
    int *sides = allocate((size_t)mesh->cells, sizeof *sides);

    for (int c = 0; c < mesh->cells; c++)
        sides[c] = mesh->start[c + 1] - mesh->start[c];
    for (int c = 0; c < mesh->cells; c++)
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            const int a = mesh->vertex[j], b = mesh->vertex[corner_after(mesh, c, j)];
            const int stays = (walls[a] | walls[b]) == walls[a] ? a : b, goes = a + b - stays;
            double *p = &mesh->xy[2 * stays], *q = &mesh->xy[2 * goes];
            if (plane_distance(p, q) >= shortest || moved[a] || moved[b] ||
                (walls[goes] & ~walls[stays]) || (walls[goes] && twin[j] >= 0))
                continue;
            const int other = twin[j] < 0 ? c : polygons_cell_of(mesh, twin[j]);
            if (sides[c] == 3 || sides[other] == 3)
                continue;
            sides[c]--;
            sides[other] -= other != c;
            moved[a] = moved[b] = true;
            into[goes] = stays;
            if (walls[a] == walls[b])
                p[0] = (p[0] + q[0]) / 2, p[1] = (p[1] + q[1]) / 2;
        }
    free(twin);
    polygons_merge(mesh, into);
    free(sides);
    free(moved);
    free(into);
}

bool polygons_voronoi(polygons *mesh, int cells, uint32_t seed, const double box[4], fault *f)
{
    const double shape = sqrt((box[1] - box[0]) / (box[3] - box[2]));
    sites s = {.count = cells, .size = {sqrt(cells) * shape, sqrt(cells) / shape}};

    *mesh = (polygons){0};
    if (!polygons_can_generate(cells, 1, box, f))
        return false;
    if (!(shape > 1e-3 && shape < 1e3))
        return FAIL(f, NULL, 0,
                    "a Voronoi mesh's box may be at most a million times as long as "
                    "it is wide");
    for (int k = 0; k < 2; k++) {
        s.bins[k] = clamp(s.size[k] + 0.5, 1, cells);
        s.pitch[k] = s.size[k] / s.bins[k];
    }
    s.xy = allocate(2 * (size_t)cells, sizeof *s.xy);
    scatter(&s, seed);
    sort_into_bins(&s);
    for (int step = 0; step < LLOYD_STEPS; step++)
        lloyd_step(&s);
    unsigned char *walls = assemble(&s, mesh);
    buckets_free(&s.bin);
    free(s.xy);

    for (int pass = 1; pass <= 2; pass++) /* the shortest go first */
        shrink_short_edges(mesh, walls,
                           pass * short_edge / 2 * fmin(1, fmin(s.size[0], s.size[1])));
    for (int i = 0; i < 2 * mesh->vertices; i++) {
        const double *range = &box[2 * (i % 2)];
        const int wall = walls[i / 2] >> 2 * (i % 2) & 3;
        mesh->xy[i] = wall ? range[wall == 2]
                           : range[0] + (range[1] - range[0]) * (mesh->xy[i] / s.size[i % 2]);
    }
    free(walls);
    (void)polygons_compact(mesh);
    polygons_frame(mesh, "Voronoi", box);
    return true;
}
