/* Meshes that are beyond the precision, in ways that no residual would show.
 *
 * Where viscosity rules, a triangle's stiffness across is that along it times the fourth power of
 * its flatness. Past some flatness the soft direction is lost in rounding, in M first, which then
 * misjudges the error. The limits are measured: below them u and p keep about three digits. */
#include "solve.h"

/* A lone thin triangle is held by its neighbours, and may be thinner than those in a stack. */
static bool is_too_thin(const forms *form, int slot)
{
    const triangle near = triangle_at(form->mesh, slot),
                   far = triangle_at(form->mesh, twin_of(slot));
    const real most_stacked = SINGLE ? 64 : 10000, most_alone = SINGLE ? 200 : 200000;
    const bool stacked =
        far.det > 0 && inner(near.e, near.e) > most_stacked * MAX(near.det, far.det);

    return stacked || flatness(form->mesh, slot) > most_alone;
}

PRIVATE sdg_status check_thinness(const forms *form, sdg_error *error)
{
    for (int slot = 0; form->model->eps.present && slot < form->mesh->slots; slot++) {
        const real flat = flatness(form->mesh, slot);
        if (!is_too_thin(form, slot))
            continue;

        const real *c = form->mesh->centre + 2 * form->mesh->cell[slot];
        const lanes drag = mean_drag(form, slot / LANES);
        if (eps_of(form, slot) * flat > drag.at[slot % LANES] * triangle_at(form->mesh, slot).det)
            return report(error, SDG_NOT_CONVERGED, SDG_ABOUT_MESH, form->mesh->cell[slot],
                          "the cell at (%g, %g) is too thin for %s: it has a sub-triangle %g times "
                          "as long as wide",
                          c, c + 1, SINGLE ? "float" : "double", &flat);
    }
    return SDG_OK;
}

PRIVATE sdg_status beyond_precision(sdg_error *error)
{
    return report(error, SDG_NOT_CONVERGED, SDG_ABOUT_MESH, -1,
                  "the mesh is too fine for %s, with these coefficients",
                  SINGLE ? "float" : "double");
}

/* The stream system is of fourth order, so on a fine mesh the slowest eddies drown in the rounding
 * of its factor. How far the energy of u cancels among its terms measures that fineness, with the
 * drag's help counted. No mesh that fits in memory takes double so far. */
PRIVATE sdg_status check_fineness(const forms *form, const real *u, real size, sdg_error *error)
{
    const int k = degree_of(form);
    const real most_rounding = (real)0.11; /* of the energy; measured, like the limits above */
    real terms = 0;

    for (int batch = 0; SINGLE && batch < form->mesh->batches; batch++) {
        const lanes R = resistances(form, batch);
        for (int l = 0; l < LANES; l++) {
            const real flux = u[u_entry(k, batch * LANES + l, FLUX_E(k))] * inverse_or_zero(size);
            terms += R.at[l] * flux * flux;
        }
    }
    if (ROUNDING * (real)(EDGE(k) * EDGE(k)) * terms > most_rounding)
        return beyond_precision(error);
    return SDG_OK;
}
