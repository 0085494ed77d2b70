/* Meshes that are beyond the precision, in ways that no residual would show.
 *
 * Where viscosity rules, a triangle's stiffness across is that along it times the fourth power of
 * its flatness. Past some flatness the soft direction drowns in rounding, in M first, which then
 * misjudges the error. The limits are measured: below them u and p keep about three digits. */
#include "internal.h"

/* A lone thin triangle is held by its neighbours, and may be thinner than those in a stack. */
static bool is_too_thin(const sdg_solver *s, int slot)
{
    const triangle near = triangle_at(s, slot), far = triangle_at(s, twin_of(slot));
    const real most = SINGLE ? 64 : 10000;
    const bool stacked = far.det > 0 && inner(near.e, near.e) > most * MAX(near.det, far.det);

    return stacked || flatness(s, slot) > (SINGLE ? 200 : 200000);
}

PRIVATE sdg_status check_thinness(const sdg_solver *s)
{
    for (int slot = 0; s->model.eps.present && slot < s->mesh.slots; slot++) {
        const real flat = flatness(s, slot);
        if (flat < 64 || !is_too_thin(s, slot))
            continue;

        const real *c = s->mesh.centre + 2 * s->mesh.cell[slot];
        const lanes drag = mean_drag(s, slot / LANES);
        if (eps_of(s, slot) * flat > drag.at[slot % LANES] * triangle_at(s, slot).det)
            return report(s->error, SDG_NOT_CONVERGED, SDG_ABOUT_MESH, s->mesh.cell[slot],
                          "the cell at (%g, %g) is too thin for %s: it has a sub-triangle %g times "
                          "as long as wide",
                          c, c + 1, SINGLE ? "float" : "double", &flat);
    }
    return SDG_OK;
}

PRIVATE sdg_status beyond_precision(const sdg_solver *s)
{
    return report(s->error, SDG_NOT_CONVERGED, SDG_ABOUT_MESH, -1,
                  "the mesh is too fine for %s, with these coefficients",
                  SINGLE ? "float" : "double");
}

/* The stream system is of fourth order, so on a fine mesh the slowest eddies drown in the rounding
 * of its factor. How far the energy of u cancels among its terms measures that fineness, with the
 * drag's help counted. No mesh that fits in memory takes double so far. */
PRIVATE sdg_status check_fineness(const sdg_solver *s)
{
    const int k = s->k;
    real terms = 0;

    for (int batch = 0; SINGLE && batch < s->mesh.batches; batch++) {
        const lanes R = resistances(s, batch);
        for (int l = 0; l < LANES; l++) {
            const real flux =
                s->u[u_entry(k, batch * LANES + l, FLUX_E(k))] * inverse_or_zero(s->now.size);
            terms += R.at[l] * flux * flux;
        }
    }
    if (ROUNDING * (real)(EDGE(k) * EDGE(k)) * terms > (real)0.11)
        return beyond_precision(s);
    return SDG_OK;
}
