/* Asking the caller's fields for their values, and refusing those that cannot be. */
#include "internal.h"

static const char *subject_name(sdg_subject subject)
{
    static const char name[][20] = {"",
                                    "",
                                    "",
                                    "epsilon",
                                    "rho",
                                    "alpha",
                                    "beta",
                                    "the force",
                                    "the source",
                                    "the initial value",
                                    "the boundary value",
                                    "the exact solution"};
    return name[subject];
}

PRIVATE bool is_zero(const sdg_field *field)
{
    return !field->function && field->value[0] == 0 && field->value[1] == 0;
}

PRIVATE void evaluate_field(const sdg_field *field, int components, const sdg_points *at,
                            real *value)
{
    if (field->function)
        field->function(field->context, at, value);
    else
        for (int c = 0; c < components; c++)
            for (int i = 0; i < at->count; i++)
                value[c * at->count + i] = field->value[c];
}

PRIVATE sdg_status bad_value(const sdg_solver *s, sdg_subject subject, const sdg_points *at, int i,
                             real value)
{
    return report(s->error, SDG_BAD_INPUT, subject, at->cell[i],
                  "%s is %g at x = %g, y = %g, t = %g%s", subject_name(subject), &value, &at->x[i],
                  &at->y[i], &at->t, isfinite(value) ? ", and must not be negative" : "");
}

/* A batch's quadrature points or, if there is one point to a lane, its cells' interior points. */
typedef struct {
    lanes x[MAX_POINTS], y[MAX_POINTS];
    int cell[MAX_POINTS * LANES];
    sdg_points at;
} batch_points;

static void locate_points(const sdg_solver *s, int batch, int points, batch_points *p)
{
    const lanes *spoke = spokes_in(s, batch);
    const int *cell = s->mesh.cell + batch * LANES;
    const sdg_points at = {points * LANES, p->x[0].at, p->y[0].at, p->cell,
                           s->t,           batch,      NULL,       NULL};
    lanes cx, cy;

    for (int l = 0; l < LANES; l++) {
        cx.at[l] = s->mesh.centre[2 * cell[l]];
        cy.at[l] = s->mesh.centre[2 * cell[l] + 1];
    }
    for (int q = 0; q < points; q++) {
        const real xi = points > 1 ? s->ref.xi[q] : 0, eta = points > 1 ? s->ref.eta[q] : 0;
        EACH_LANE (l) {
            p->x[q].at[l] = cx.at[l] + (xi * spoke[0].at[l] + eta * spoke[2].at[l]);
            p->y[q].at[l] = cy.at[l] + (xi * spoke[1].at[l] + eta * spoke[3].at[l]);
        }
        memcpy(p->cell + q * LANES, cell, LANES * sizeof *cell);
    }
    p->at = at;
}

/* Is every value finite and, for a coefficient, not negative? */
static bool all_in_range(const lanes *value, int count, bool coefficient_values)
{
    lanes flag = {{0}};

    for (int i = 0; i < count; i++)
        EACH_LANE (l)
            flag.at[l] += value[i].at[l] * 0; /* NaN, unless it is finite */
    for (int i = 0; coefficient_values && i < count; i++)
        EACH_LANE (l)
            flag.at[l] += value[i].at[l] < 0 ? (real)1 : (real)0;
    return sum_of_lanes(&flag) == 0;
}

/* A tensor must not be negative in any direction: xy^2 <= xx yy. */
static sdg_status check_tensor(const sdg_solver *s, int batch, const sdg_points *at,
                               const real *value)
{
    for (int i = 0; i < at->count; i++) {
        const real *xx = value + i, *xy = xx + at->count, *yy = xy + at->count;
        if (ABS(*xy) > SQRT(*xx) * SQRT(*yy) * (1 + 8 * ROUNDING) &&
            has_triangle(s, batch * LANES + i % LANES))
            return report(s->error, SDG_BAD_INPUT, SDG_ABOUT_ALPHA, at->cell[i],
                          "alpha is (%g, %g, %g) at x = %g, y = %g, t = %g, which is negative in "
                          "one direction: xy^2 must not exceed xx yy",
                          xx, xy, yy, &at->x[i], &at->y[i], &at->t);
    }
    return SDG_OK;
}

/* Sets value[component][point] for a batch, and refuses what the subject may not be. */
PRIVATE sdg_status sample_batch(const sdg_solver *s, const sdg_field *field, sdg_subject subject,
                                int components, int points, int batch, lanes *value)
{
    const bool is_coefficient = subject >= SDG_ABOUT_EPSILON && subject <= SDG_ABOUT_BETA;
    real *flat = (real *)value;
    batch_points p;

    locate_points(s, batch, points, &p);
    if (subject == SDG_ABOUT_INITIAL || subject == SDG_ABOUT_EXACT)
        p.at.set = -1; /* seldom asked for twice */
    evaluate_field(field, components, &p.at, flat);
    if (!all_in_range(value, components * points, is_coefficient))
        for (int i = 0; i < components * p.at.count; i++) {
            const bool signless = is_coefficient && i / p.at.count != 1;
            if (!has_triangle(s, batch * LANES + i % LANES))
                flat[i] = 0;
            else if (!isfinite(flat[i]) || (signless && flat[i] < 0))
                return bad_value(s, subject, &p.at, i % p.at.count, flat[i]);
        }
    return is_coefficient && components == 3 ? check_tensor(s, batch, &p.at, flat) : SDG_OK;
}
