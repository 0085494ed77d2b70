#include "fluid.h"

#include "regions.h"

#include <math.h>

enum { PHI, K_XX, K_XY, K_YY, C_F, DIAMETER, PROPERTIES };
enum { EPSILON, RHO, ALPHA_XX, ALPHA_XY, ALPHA_YY, BETA };
enum { BATCH = 128 };

/* One coefficient, as a function of the medium's properties. */
typedef struct {
    setup_parts *p;
    double viscosity, density;
    sdg_field medium;
    int coefficient;
} conversion;

static void refuse(setup_parts *p, case_key key, int cell, const char *cause)
{
    const case_entry *e = regions_entry(p, key, cell);
    const case_origin origin = e ? e->origin : case_first(p->file, SECTION_FLUID)->origin;
    if (cell < 0)
        parts_fail(p, origin, "%s", cause);
    else
        parts_fail(p, origin, "%s (in cell %d of the input)", cause,
                   polygons_origin(&p->s->mesh, cell));
}

/* After a fault this gives NaN. The library refuses that, and setup_explain then shows our fault in
 * place of the library's. */
static double convert(const conversion *c, const double v[PROPERTIES], int cell)
{
    const bool ergun = v[DIAMETER] != 0, clear = v[K_XX] == HUGE_VAL && v[K_YY] == HUGE_VAL;
    sdg_medium medium = {c->viscosity, c->density, v[PHI], {0, 0, 0}, 0, v[DIAMETER]};
    sdg_coefficients out;
    sdg_error error;
    if (!ergun && !clear) {
        for (int i = 0; i < 3; i++)
            medium.permeability[i] = v[K_XX + i];
        medium.forchheimer = v[C_F];
        if (v[K_XX] == 0 && v[K_YY] == 0) {
            refuse(
                c->p, KEY_PERMEABILITY, cell,
                "permeability is 0: cut solids out with `keep`, or write `none` for clear fluid");
            return NAN;
        }
    }
    if (sdg_convert(&medium, &out, &error) == SDG_OK)
        return (double[]){out.epsilon, out.rho, out.alpha[0], out.alpha[1], out.alpha[2], out.beta}
            [c->coefficient];
    refuse(c->p,
           !(v[PHI] > 0 && v[PHI] <= 1) ? KEY_POROSITY
           : ergun                      ? KEY_PARTICLE_DIAMETER
           : !(v[C_F] >= 0)             ? KEY_FORCHHEIMER
                                        : KEY_PERMEABILITY,
           cell, error.message);
    return NAN;
}

static void read_coefficient(void *context, const sdg_points *at, double *value)
{
    const conversion *c = context;
    for (int first = 0; first < at->count; first += BATCH) {
        const int n = at->count - first < BATCH ? at->count - first : BATCH;
        const sdg_points batch = formula_some_points(at, first, n);
        double property[PROPERTIES * BATCH], v[PROPERTIES];
        c->medium.function(c->medium.context, &batch, property);
        for (int i = 0; i < n; i++) {
            for (int k = 0; k < PROPERTIES; k++)
                v[k] = property[k * n + i];
            value[first + i] = convert(c, v, batch.cell[i]);
        }
    }
}

static formula converted(conversion plan, const formula property[PROPERTIES], int coefficient)
{
    setup_parts *p = plan.p;
    double v[PROPERTIES];
    int depends = 0;
    plan.coefficient = coefficient;
    for (int k = 0; k < PROPERTIES; k++) {
        depends |= formula_depends(p->g, property[k]);
        v[k] = formula_value(p->g, property[k]);
    }
    if (depends == 0)
        return formula_number(p->g, convert(&plan, v, -1));
    conversion *c = parts_allocate(p, 1, sizeof *c);
    *c = plan;
    c->medium = parts_field(p, property, PROPERTIES, false);
    return formula_input(p->g, read_coefficient, c, depends);
}

/* Refuses keys that would have no effect. */
static void check_keys(setup_parts *p, bool has_fluid)
{
    for (int r = 0; r < p->regions; r++) {
        for (int key = KEY_POROSITY; !has_fluid && key <= KEY_PARTICLE_DIAMETER; key++) {
            const case_entry *e = case_find(p->region[r].section, (case_key)key);
            if (e)
                parts_fail(p, e->origin, "%s needs a [fluid] section, with viscosity and density",
                           e->name);
        }
        const case_entry *c_F = case_find(p->region[r].section, KEY_FORCHHEIMER);
        if (c_F && !case_find(p->region[r].section, KEY_PERMEABILITY) &&
            (!regions_entry(p, KEY_PERMEABILITY, -1) ||
             case_find(p->region[0].section, KEY_PARTICLE_DIAMETER)))
            parts_fail(p, c_F->origin, "forchheimer needs a permeability; or give beta itself");
        const case_entry *d = case_find(p->region[r].section, KEY_PARTICLE_DIAMETER);
        if (d && !regions_entry(p, KEY_POROSITY, -1))
            parts_fail(p, d->origin, "particle_diameter needs a porosity below 1");
    }
}

void fluid_convert(setup_parts *p, formula otherwise[][3])
{
    const case_section *fluid = case_first(p->file, SECTION_FLUID);
    check_keys(p, fluid != NULL);
    p->s->viscosity = value_positive(p, case_find(fluid, KEY_VISCOSITY), 1);
    const case_entry *density = case_find(fluid, KEY_DENSITY);
    conversion plan = {p, p->s->viscosity, value_number(p, density, 1), {{0}, NULL, NULL, 0, 0}, 0};
    if (density && plan.density < 0)
        parts_fail(p, density->origin, "density cannot be negative");
    if (!fluid || p->failed)
        return;

    const material_key *m = p->material;
    const formula *K = m[KEY_PERMEABILITY].value, *none = otherwise[KEY_PERMEABILITY];
    const formula phi = m[KEY_POROSITY].value[0], d = m[KEY_PARTICLE_DIAMETER].value[0];
    const formula c_F = m[KEY_FORCHHEIMER].value[0];
    const formula pores[] = {phi, none[0], none[1], none[2], FORMULA_ZERO, FORMULA_ZERO};
    const formula medium[] = {d == FORMULA_ZERO ? FORMULA_ONE : phi, K[0], K[1], K[2], c_F, d};
    const bool isotropic = K[0] == K[2] && K[1] == FORMULA_ZERO;
    formula *alpha = otherwise[KEY_ALPHA];

    otherwise[KEY_EPSILON][0] = converted(plan, pores, EPSILON);
    otherwise[KEY_RHO][0] = converted(plan, pores, RHO);
    alpha[0] = converted(plan, medium, ALPHA_XX);
    alpha[1] = isotropic ? FORMULA_ZERO : converted(plan, medium, ALPHA_XY);
    alpha[2] = isotropic ? alpha[0] : converted(plan, medium, ALPHA_YY);
    if (c_F != FORMULA_ZERO || d != FORMULA_ZERO)
        otherwise[KEY_BETA][0] = converted(plan, medium, BETA);

    /* [exact] differentiates epsilon, and so needs it as a formula. */
    if (case_first(p->file, SECTION_EXACT))
        otherwise[KEY_EPSILON][0] = formula_divide(p->g, formula_number(p->g, plan.viscosity), phi);
}
