/* Asking the caller's fields for their values, and refusing those that cannot be. */
#include "problem.h"

static const char *subject_name(sdg_subject subject)
{
    static const char name[][20] = {[SDG_ABOUT_EPSILON] = "epsilon",
                                    "rho",
                                    "alpha",
                                    "beta",
                                    "the force",
                                    "the source",
                                    "the initial value",
                                    "the boundary value",
                                    "the exact solution",
                                    "beavers_joseph",
                                    "a well's rate",
                                    "a screen's drag",
                                    "convection"};
    return name[subject];
}

static bool is_never_negative(sdg_subject subject)
{
    return subject <= SDG_ABOUT_BETA || subject == SDG_ABOUT_BEAVERS_JOSEPH ||
           subject == SDG_ABOUT_SCREEN || subject == SDG_ABOUT_CONVECTION;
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

/* Refuses a value that is not finite, or a negative coefficient. Of a tensor, only xy may be
 * negative. */
PRIVATE sdg_status check_values(const problem_data *data, sdg_subject subject, int components,
                                const sdg_points *at, const real *value)
{
    for (int c = 0; c < components; c++)
        for (int i = 0; i < at->count; i++, value++)
            if (!isfinite(*value) || (*value < 0 && c != 1 && is_never_negative(subject)))
                return report(data->error, SDG_BAD_INPUT, subject, at->cell[i],
                              "%s is %g at x = %g, y = %g, t = %g%s", subject_name(subject), value,
                              &at->x[i], &at->y[i], &at->t,
                              isfinite(*value) ? ", and must not be negative" : "");
    return SDG_OK;
}

/* A field of one component, at a point of the slot's triangle. */
PRIVATE sdg_status sample_point(const problem_data *data, const sdg_field *field,
                                sdg_subject subject, int slot, const real x[2], real *value)
{
    const int cell = data->mesh->cell[slot];
    const sdg_points at = {1, x, x + 1, &cell, data->t, -1, NULL, NULL};

    evaluate_field(field, 1, &at, value);
    return check_values(data, subject, 1, &at, value);
}

/* ---- A batch at a time ---------------------------------------------------------------------- */

typedef struct {
    lanes x[MAX_POINTS], y[MAX_POINTS];
    int cell[MAX_POINTS * LANES];
} batch_points;

/* A lane with no triangle repeats the batch's first, which always has one. So every value in a
 * batch is a true value, and no later code has to tell the lanes apart. */
static void place_points(const problem_data *data, int batch, sampling how, batch_points *p)
{
    const kite_mesh *m = data->mesh;
    const reference *ref = &data->form->ref;
    const lanes *own_spoke = spokes_in(m, batch);
    lanes c[2], spoke[4];

    for (int l = 0; l < LANES; l++) {
        const int own = has_triangle(m, batch * LANES + l) ? l : 0;
        p->cell[l] = m->cell[batch * LANES + own];
        c[0].at[l] = m->centre[2 * p->cell[l]];
        c[1].at[l] = m->centre[2 * p->cell[l] + 1];
        for (int i = 0; i < 4; i++)
            spoke[i].at[l] = own_spoke[i].at[own];
    }
    for (int q = 0; q < how.points; q++) {
        const real eta = how.points > 1 ? ref->eta[q] : 0;
        const real xi = how.points == 1                  ? 0
                        : SDG_WITH_SOURCES && how.turned ? 1 - ref->xi[q] - eta
                                                         : ref->xi[q];
        EACH_LANE (l) {
            p->x[q].at[l] = c[0].at[l] + (xi * spoke[0].at[l] + eta * spoke[2].at[l]);
            p->y[q].at[l] = c[1].at[l] + (xi * spoke[1].at[l] + eta * spoke[3].at[l]);
        }
        if (q > 0)
            memcpy(p->cell + q * LANES, p->cell, LANES * sizeof *p->cell);
    }
}

/* A quick look at all the values, which spares most batches the closer one of check_values. */
static bool all_in_range(const lanes *value, int count, bool never_negative)
{
    lanes flag = {{0}};

    for (int i = 0; i < count; i++)
        EACH_LANE (l)
            flag.at[l] += value[i].at[l] * 0; /* NaN, unless it is finite */
    for (int i = 0; never_negative && i < count; i++)
        EACH_LANE (l)
            flag.at[l] += value[i].at[l] < 0 ? (real)1 : (real)0;
    return sum_of_lanes(&flag) == 0;
}

/* A tensor must not be negative in any direction: xy^2 <= xx yy. */
static sdg_status check_tensor(const problem_data *data, const sdg_points *at, const real *value)
{
    for (int i = 0; i < at->count; i++) {
        const real *xx = value + i, *xy = xx + at->count, *yy = xy + at->count;
        if (ABS(*xy) > SQRT(*xx) * SQRT(*yy) * (1 + 8 * ROUNDING))
            return report(data->error, SDG_BAD_INPUT, SDG_ABOUT_ALPHA, at->cell[i],
                          "alpha is (%g, %g, %g) at x = %g, y = %g, t = %g, which is negative in "
                          "one direction: xy^2 must not exceed xx yy",
                          xx, xy, yy, &at->x[i], &at->y[i], &at->t);
    }
    return SDG_OK;
}

/* Sets value[component][point] for a batch, and refuses what the subject may not be. */
PRIVATE sdg_status sample_batch(const problem_data *data, const sdg_field *field, sampling how,
                                int batch, lanes *value)
{
    batch_points p;
    const int count = how.points * LANES, set = how.repeated ? batch : -1;
    const sdg_points at = {count, p.x[0].at, p.y[0].at, p.cell, data->t, set, NULL, NULL};

    place_points(data, batch, how, &p);
    evaluate_field(field, how.components, &at, (real *)value);
    if (SDG_SMALL ||
        !all_in_range(value, how.components * how.points, is_never_negative(how.subject)))
        TRY(check_values(data, how.subject, how.components, &at, (const real *)value));
    return SDG_WITH_TENSORS && how.components == 3 ? check_tensor(data, &at, (const real *)value)
                                                   : SDG_OK;
}
