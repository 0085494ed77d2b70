/* Finding the sub-triangle that holds a point. */
#include "mesh.h"

/* Sets the place's coordinates in a triangle, and says if they are inside but for rounding. */
PRIVATE bool is_inside(const kite_mesh *m, int slot, real x, real y, sdg_place *place)
{
    const triangle t = triangle_at(m, slot);
    const real *c = m->centre + 2 * m->cell[slot], dx = x - c[0], dy = y - c[1];
    const real width = ABS(t.a[0]) + ABS(t.a[1]) + ABS(t.b[0]) + ABS(t.b[1]);
    const real slack = (real)1e-9 + 8 * ROUNDING * (ABS(c[0]) + ABS(c[1]) + width) * width / t.det;

    place->triangle = m->corner[slot];
    place->a = (dx * t.b[1] - dy * t.b[0]) / t.det;
    place->b = (dy * t.a[0] - dx * t.a[1]) / t.det;
    return place->a >= -slack && place->b >= -slack && place->a + place->b <= 1 + slack;
}

/* Turns round each cell until it faces the point, then crosses the primal edge. */
static bool walk_to(const kite_mesh *m, int slot, real x, real y, sdg_place *place)
{
    const int most = 100 + 16 * (int)SQRT((real)m->triangles);

    for (int step = 0; step < most; step++) {
        if (is_inside(m, slot, x, y, place))
            return true;
        if (place->a < 0 || place->b < 0)
            slot = m->next[slot];
        else if (kind_of(m, slot) == INNER)
            slot = twin_of(slot);
        else
            return false;
    }
    return false;
}

/* As sdg_locate. If the walk meets a boundary, every triangle is tried. */
PRIVATE bool locate(const kite_mesh *m, real x, real y, sdg_place *place)
{
    const bool hint = place->triangle >= 0 && place->triangle < m->triangles;
    sdg_place trial;
    bool found = walk_to(m, m->slot[hint ? place->triangle : 0], x, y, &trial);

    for (int slot = 0; !found && slot < m->slots; slot++)
        found = has_triangle(m, slot) && is_inside(m, slot, x, y, &trial);
    if (found)
        *place = trial;
    return found;
}
