/* The order of the kites: recursive bisection.
 *
 * The list is halved by a straight cut, each half again, and so on. Neighbours then lie close in
 * memory, and the same halves are the nested dissection of every sparse factor. A cut may
 * be along an axis or a diagonal, whichever crosses the fewest kites. */
#include "mesh.h"

enum { DIRECTIONS = 4 };

static real along(int direction, real x, real y)
{
    static const signed char axis[DIRECTIONS][2] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};
    return (real)axis[direction][0] * x + (real)axis[direction][1] * y;
}

/* corners: the point a, then the other three corners measured from it, b first. */
PRIVATE kite_outline outline_kite(const real corners[8], int corner)
{
    kite_outline kite = {corners[0] + corners[2] / 2, corners[1] + corners[3] / 2, {0}, corner};

    for (int d = 0; d < DIRECTIONS; d++) {
        real low = 0, high = 0;
        for (int i = 2; i < 8; i += 2) {
            const real at = along(d, corners[i], corners[i + 1]);
            low = MIN(low, at);
            high = MAX(high, at);
        }
        kite.reach[d] = (float)((high - low) / 2);
    }
    return kite;
}

/* The direction in which the line through the kites' mean crosses the fewest. A kite counts for
 * more the nearer its middle is, so that the count does not jump as the line moves. */
static int best_direction(const kite_outline *kite, int count, float diagonal_cost)
{
    real x = 0, y = 0;
    float crossed[DIRECTIONS] = {0};
    int best = 0;

    for (int i = 0; i < count; i++) {
        x += kite[i].x - kite[0].x;
        y += kite[i].y - kite[0].y;
    }
    x = kite[0].x + x / (real)count;
    y = kite[0].y + y / (real)count;
    for (int i = 0; i < count; i++) {
        const float dx = (float)(kite[i].x - x), dy = (float)(kite[i].y - y);
        const float offset[DIRECTIONS] = {dx, dy, dx + dy, dx - dy};
        for (int d = 0; d < DIRECTIONS; d++) {
            const float nearness = 2 - fabsf(offset[d]) / kite[i].reach[d];
            crossed[d] += MAX(nearness, 0);
        }
    }
    crossed[2] *= diagonal_cost;
    crossed[3] *= diagonal_cost;
    for (int d = 1; d < DIRECTIONS; d++)
        if (crossed[d] < crossed[best])
            best = d;
    return best;
}

/* Moves the `half` kites that lie lowest along the direction to the front (Hoare's selection). The
 * cut is tilted a little, so that a row of kites on it is divided once, not at random. */
static void halve(kite_outline *kite, int count, int half, int direction, uint32_t *seed)
{
    const real nx = along(direction, 1, (real)-1e-5), ny = along(direction, (real)1e-5, 1);

    for (int low = 0, high = count - 1; low < high;) {
        const kite_outline *pick =
            &kite[low + (int)((random_bits(seed) >> 4) % (uint32_t)(high - low + 1))];
        const real x = pick->x, y = pick->y;
        int i = low, j = high;

        while (i <= j) {
            while (i < high && nx * (kite[i].x - x) < ny * (y - kite[i].y))
                i++;
            while (j > low && nx * (kite[j].x - x) > ny * (y - kite[j].y))
                j--;
            if (i <= j) {
                const kite_outline swap = kite[i];
                kite[i++] = kite[j];
                kite[j--] = swap;
            }
        }
        if (j < half)
            low = i;
        if (half < i)
            high = j;
    }
}

/* A diagonal cut through a grid runs along spokes, which suits a factor of all unknowns. For the
 * coarse space it is dearer, since it also takes the other corners of each cell that it cuts. */
PRIVATE void order_kites(kite_outline *kite, int kites, bool all_unknowns)
{
    uint32_t seed = 1;

    for (int depth = 0; kites >> depth > 2; depth++)
        for (int part = 0; part < 1 << depth; part++) {
            const int first = start_of_part(kites, depth, part);
            const int count = start_of_part(kites, depth, part + 1) - first;
            const int half = start_of_part(kites, depth + 1, 2 * part + 1) - first;
            halve(kite + first, count, half,
                  best_direction(kite + first, count, all_unknowns ? 0.8F : 1.3F), &seed);
        }
}
