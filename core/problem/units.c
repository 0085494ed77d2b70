/* From a fluid and a porous medium to the coefficients of the equation. */
#include "problem.h"

static sdg_status refuse(sdg_error *error, sdg_subject subject, const char *name, real value,
                         const char *range)
{
    return report(error, SDG_BAD_INPUT, subject, -1, "the %s is %g, but must be %s", name, &value,
                  range);
}

static sdg_status check_medium(const sdg_medium *m, sdg_error *error)
{
    if (!(m->viscosity > 0) || !isfinite(m->viscosity))
        return refuse(error, SDG_ABOUT_EPSILON, "viscosity", m->viscosity, "positive");
    if (!(m->density >= 0) || !isfinite(m->density))
        return refuse(error, SDG_ABOUT_RHO, "density", m->density, "0 or more");
    if (!(m->porosity > 0 && m->porosity <= 1))
        return refuse(error, SDG_ABOUT_EPSILON, "porosity", m->porosity, "above 0 and at most 1");
    if (!(m->forchheimer >= 0) || !isfinite(m->forchheimer))
        return refuse(error, SDG_ABOUT_BETA, "Forchheimer constant", m->forchheimer, "0 or more");
    if (!(m->particle_diameter >= 0) || !isfinite(m->particle_diameter))
        return refuse(error, SDG_ABOUT_ALPHA, "particle diameter", m->particle_diameter,
                      "positive");
    return SDG_OK;
}

/* Ergun: -grad p = 150 mu (1 - phi)^2 / (phi^3 d^2) u + 1.75 rho_f (1 - phi) / (phi^3 d) |u| u */
static void ergun(const sdg_medium *m, sdg_coefficients *out)
{
    const real phi = m->porosity, surface = (1 - phi) / m->particle_diameter;

    out->alpha[0] = out->alpha[2] = 150 * m->viscosity * surface * surface / (phi * phi * phi);
    out->beta = (real)1.75 * m->density * surface / (phi * phi * phi);
}

/* K is scaled by its trace first: in SI units its determinant would underflow a float. */
static sdg_status darcy_forchheimer(const sdg_medium *m, sdg_coefficients *out, sdg_error *error)
{
    const real *K = m->permeability, trace = K[0] + K[2];
    const real xx = K[0] / trace, xy = K[1] / trace, yy = K[2] / trace, det = xx * yy - xy * xy;

    if (!(K[0] > 0 && K[2] > 0) || !isfinite(trace))
        return refuse(error, SDG_ABOUT_ALPHA, "permeability",
                      K[0] > 0 && isfinite(K[0]) ? K[2] : K[0], "positive");
    if (!(det > 0))
        return refuse(error, SDG_ABOUT_ALPHA, "permeability's xy", K[1],
                      "smaller than sqrt(xx yy)");

    const real scale = m->viscosity / (trace * det);
    out->alpha[0] = scale * yy;
    out->alpha[1] = scale * (0 - xy);
    out->alpha[2] = scale * xx;
    out->beta = m->density * m->forchheimer / SQRT(trace * SQRT(det));
    return SDG_OK;
}

sdg_status sdg_convert(const sdg_medium *medium, sdg_coefficients *out, sdg_error *error)
{
    REQUIRE(medium && out, error);
    TRY(check_medium(medium, error));

    const real *K = medium->permeability;
    memset(out, 0, sizeof *out);
    out->epsilon = medium->viscosity / medium->porosity;
    out->rho = medium->density / medium->porosity;
    if (medium->particle_diameter > 0)
        ergun(medium, out);
    else if (K[0] != 0 || K[1] != 0 || K[2] != 0)
        return darcy_forchheimer(medium, out, error);
    return SDG_OK;
}
