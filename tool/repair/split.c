/* Cells that are not star-shaped, or barely so, are cut along diagonals until every part is.
 * No vertex is added, so the neighbours are untouched. */
#include "draft.h"

#include <stdlib.h>
#include <string.h>

/* Where sdg_interior_point returns less, a cell's sub-triangles are far thinner than the cell. */
static const double usable = 0.05;

/* A stack of the parts still to be looked at. Their lists of vertices and edges lie end to end. */
typedef struct {
    const double *xy;
    int *vertex, *edge, *size;
    int corners, parts;
} pile;

static const double *at(const pile *p, const int *vertex, int n, int i)
{
    return &p->xy[2 * vertex[i < 0 ? i + n : i >= n ? i - n : i]];
}

/* How deep inside the polygon's angle at corner i the direction to q lies: the sine of its angle
 * from the nearer side, 1 past a right angle, and negative outside. */
static double depth_in_corner(const pile *p, const int *vertex, int n, int i, const double *q)
{
    const double *before = at(p, vertex, n, i - 1), *a = at(p, vertex, n, i);
    const double *after = at(p, vertex, n, i + 1), length = plane_distance(a, q);
    const double left = plane_turn(a, after, q) / (length * plane_distance(a, after));
    const double right = plane_turn(before, a, q) / (length * plane_distance(a, before));
    const bool inside =
        plane_turn(before, a, after) > 0 ? left > 0 && right > 0 : left > 0 || right > 0;

    return !inside ? -1
                   : fmin(plane_dot(a, after, q) > 0 ? fabs(left) : 1,
                          plane_dot(a, before, q) > 0 ? fabs(right) : 1);
}

/* A diagonal is good if it is short, keeps clear of every side and corner, and leaves no reflex
 * angle at r. Returns 0 as soon as it cannot beat `best`. */
static double merit(const pile *p, const int *vertex, int n, int r, int j, double best)
{
    const double *a = at(p, vertex, n, r), *b = at(p, vertex, n, j), length = plane_distance(a, b);
    const bool resolves = plane_turn(at(p, vertex, n, r - 1), a, b) >= 0 &&
                          plane_turn(a, at(p, vertex, n, r + 1), b) >= 0;
    const double weight = (resolves ? 3 : 1) / length;

    if (weight <= best)
        return 0;
    double clear = fmin(depth_in_corner(p, vertex, n, r, b), depth_in_corner(p, vertex, n, j, a));
    for (int i = 0; i < n && clear * weight > best; i++) {
        const double *c = at(p, vertex, n, i);
        if (i == r || i == j)
            continue;
        if ((i + 1) % n != r && (i + 1) % n != j &&
            plane_crossing(a, b, c, at(p, vertex, n, i + 1), 0))
            return 0;
        if (plane_dot(a, b, c) > 0 && plane_dot(b, a, c) > 0)
            clear = fmin(clear, fabs(plane_turn(a, b, c)) /
                                    (length * fmin(plane_distance(a, c), plane_distance(b, c))));
    }
    return clear > 1e-12 ? clear * weight : 0;
}

/* The best diagonal from the most reflex corner. Its other end is sought outward from there along
 * the outline, where the short diagonals are. */
static bool choose_diagonal(const pile *p, const int *vertex, int n, int cut[2])
{
    double sharpest = -1e-12, best = 0;
    int r = -1;

    for (int i = 0; i < n; i++) {
        const double *a = at(p, vertex, n, i - 1), *b = at(p, vertex, n, i),
                     *c = at(p, vertex, n, i + 1);
        const double angle = plane_angle(a, b, c);
        if (angle < sharpest)
            sharpest = angle, r = i;
    }
    for (int step = 4; r >= 0 && step <= n; step++) {
        const int j = (step % 2 ? r + n - step / 2 : r + step / 2) % n;
        const double score = merit(p, vertex, n, r, j, best);
        if (score > best) {
            best = score;
            cut[0] = r < j ? r : j;
            cut[1] = r < j ? j : r;
        }
    }
    return best > 0;
}

/* Turns the list 0..i..j..n-1 into 0..i, j..n-1 and then i..j; the two new edges are -1. */
static void cut_list(int *list, int n, const int cut[2], bool edges)
{
    const int inner = cut[1] - cut[0] + 1, outer = n + 2 - inner;
    int held[POLYGONS_MAX_SIDES];

    memcpy(held, &list[cut[0]], (size_t)inner * sizeof *list);
    memmove(&list[cut[0] + 1], &list[cut[1]], (size_t)(n - cut[1]) * sizeof *list);
    memcpy(&list[outer], held, (size_t)inner * sizeof *list);
    if (edges)
        list[cut[0]] = list[n + 1] = -1;
}

static bool split_cell(const polygons *mesh, int c, pile *p, recut *r)
{
    p->corners = p->size[0] = mesh->start[c + 1] - mesh->start[c];
    for (int i = 0; i < p->corners; i++) {
        p->edge[i] = mesh->start[c] + i;
        p->vertex[i] = mesh->vertex[p->edge[i]];
    }
    for (p->parts = 1; p->parts > 0;) {
        const int n = p->size[p->parts - 1], first = p->corners - n;
        double point[2];
        const double quality = sdg_interior_point(p->xy, &p->vertex[first], n, point);
        int cut[2] = {0, 0};

        if (!(quality >= usable) && choose_diagonal(p, &p->vertex[first], n, cut)) {
            cut_list(&p->vertex[first], n, cut, false);
            cut_list(&p->edge[first], n, cut, true);
            p->size[p->parts] = cut[1] - cut[0] + 1;
            p->size[p->parts - 1] = n + 2 - p->size[p->parts];
            p->parts++;
            p->corners += 2;
            continue;
        }
        if (!(quality > 0))
            return false;
        for (int i = first; i < p->corners; i++)
            recut_corner(r, p->vertex[i], p->edge[i]);
        recut_close(r, c);
        p->corners = first;
        p->parts--;
    }
    return true;
}

bool draft_split(draft *d)
{
    polygons *mesh = d->mesh;
    int *room = allocate(7 * (size_t)POLYGONS_MAX_SIDES, sizeof *room);
    pile p = {mesh->xy, room, room + 3 * POLYGONS_MAX_SIDES, room + 6 * POLYGONS_MAX_SIDES, 0, 0};
    recut r = {0};
    int split = 0;
    bool sound = true;

    for (int c = 0; c < mesh->cells && sound; c++) {
        const int before = r.cells;
        if (mesh->start[c + 1] - mesh->start[c] > POLYGONS_MAX_SIDES)
            sound = draft_refuse_cell(d, c,
                                      "has more than the limit of %d corners, with its hanging "
                                      "nodes",
                                      POLYGONS_MAX_SIDES);
        else if (!split_cell(mesh, c, &p, &r))
            sound = draft_refuse_cell(d, c, "is too thin, somewhere, to have a point inside it");
        split += r.cells > before + 1;
    }
    if (sound && split) {
        polygons_note(mesh, "split %d cell%s into %d star-shaped parts", COUNTED(split),
                      r.cells - mesh->cells + split);
        recut_apply(&r, mesh);
    }
    recut_free(&r);
    free(room);
    return sound;
}
