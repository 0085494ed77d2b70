/* The state that a checkpoint holds. Stored files depend on this layout, and on the meaning of the
 * rows in sdg.c, so neither may change:
 *
 *     the time, the last step's length (0 if none), the count of steps, 1 if p is given, else 0
 *     for each triangle, in the mesh's order: the rows of (u, uhat), their last change, those of p
 */
#include "internal.h"

enum { AT_TIME, AT_STEP, AT_COUNT, AT_HAS_PRESSURE, HEADER };

static int state_rows(const sdg_solver *s)
{
    return 2 * STORED(s->k) + P_ROWS(s->k);
}

size_t sdg_state_length(const sdg_solver *s)
{
    return HEADER + (size_t)s->mesh.triangles * (size_t)state_rows(s);
}

/* There is no last change before a step, and no pressure after one that failed. */
static bool is_held(const sdg_solver *s, int row)
{
    return row < STORED(s->k) ||
           (row < 2 * STORED(s->k) ? s->differences > 0 : s->pressure == KNOWN);
}

/* Where the solver holds a triangle's row of the state. */
static real *state_entry(const sdg_solver *s, int j, int row)
{
    const int slot = s->mesh.slot[j], stored = STORED(s->k);

    if (row < 2 * stored)
        return (row < stored ? s->u : past_of(s, 1)) + entry(slot, stored, row % stored);
    return pressure_rows(s) + entry(slot, P_ROWS(s->k), row - 2 * stored);
}

sdg_status sdg_get_state(sdg_solver *s, sdg_real *state, sdg_error *error)
{
    TRY(prepare_results(s, s->pressure == UNKNOWN ? SDG_WANT_U : SDG_WANT_P, error));
    state[AT_TIME] = s->statistics.time;
    state[AT_STEP] = s->differences > 0 ? s->dt : 0;
    state[AT_COUNT] = (real)s->statistics.steps;
    state[AT_HAS_PRESSURE] = s->pressure == KNOWN ? 1 : 0;
    state += HEADER;
    for (int j = 0; j < s->mesh.triangles; j++)
        for (int row = 0; row < state_rows(s); row++)
            *state++ = is_held(s, row) ? *state_entry(s, j, row) : 0;
    return SDG_OK;
}

static sdg_status check_state(const sdg_solver *s, const real *state, size_t length,
                              sdg_error *error)
{
    bool sound = length == sdg_state_length(s);

    if (!sound)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1,
                      "the state belongs to another mesh or degree");
    for (size_t i = 0; i < length; i++)
        sound = sound && isfinite(state[i]);
    if (!sound || state[AT_STEP] < 0 || state[AT_COUNT] < 0 || state[AT_COUNT] > (real)2e9)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "the state is damaged");
    return require_idle(s, error);
}

sdg_status sdg_set_state(sdg_solver *s, const sdg_real *state, size_t length, sdg_error *error)
{
    TRY(check_state(s, state, length, error));
    forget_solution(s);
    s->t = state[AT_TIME];
    s->error = error;
    TRY(sample_data(s));
    s->statistics.time = s->t;
    s->statistics.steps = (int)state[AT_COUNT];
    s->dt = state[AT_STEP];
    s->differences = s->guess_order = s->past && s->dt > 0;
    s->velocity = KNOWN;
    s->pressure = state[AT_HAS_PRESSURE] > 0 ? KNOWN : UNKNOWN;
    s->gradient = s->psi = COMPUTABLE;
    clear_vector(pressure_rows(s), (size_t)s->mesh.slots * (size_t)P_ROWS(s->k));
    if (s->differences > 0)
        clear_vector(past_of(s, 1), s->length);
    state += HEADER;
    for (int j = 0; j < s->mesh.triangles; j++)
        for (int row = 0; row < state_rows(s); row++, state++)
            if (is_held(s, row))
                *state_entry(s, j, row) = *state;
    if (s->past)
        memcpy(s->past, s->u, s->length * sizeof *s->u);
    return SDG_OK;
}
