/* The state that a checkpoint holds. Stored files depend on this layout, and on the meaning of the
 * rows in sdg.c, so neither may change:
 *
 *     the time, the last step's length (0 if none), the count of steps, 1 if p is given, else 0
 *     for each triangle, in the mesh's order: the rows of (u, uhat), their last change, those of p
 */
#include "results.h"

enum { AT_TIME, AT_STEP, AT_COUNT, AT_HAS_PRESSURE, HEADER };

static int state_rows(const sdg_solver *s)
{
    return 2 * STORED(degree_of(&s->form)) + P_ROWS(degree_of(&s->form));
}

size_t sdg_state_length(const sdg_solver *s)
{
    return s ? HEADER + (size_t)s->mesh.triangles * (size_t)state_rows(s) : 0;
}

/* There is no last change before a step, and no pressure after one that failed. */
static bool is_held(const sdg_solver *s, int row, bool with_change, bool with_pressure)
{
    return row < STORED(degree_of(&s->form)) ||
           (row < 2 * STORED(degree_of(&s->form)) ? with_change : with_pressure);
}

/* Where the solver holds a triangle's row of the state. */
static real *state_entry(const sdg_solver *s, int j, int row)
{
    const int slot = s->mesh.slot[j], stored = STORED(degree_of(&s->form));

    if (row < 2 * stored)
        return (row < stored ? s->u : past_of(&s->past, 1)) + entry(slot, stored, row % stored);
    return pressure_rows(s) + entry(slot, P_ROWS(degree_of(&s->form)), row - 2 * stored);
}

sdg_status sdg_get_state(sdg_solver *s, sdg_real *state, sdg_error *error)
{
    REQUIRE(s && state, error);

    const bool with_change = s->past.differences > 0, with_pressure = has_pressure(s);

    TRY(prepare_results(s, with_pressure ? SDG_WANT_P : SDG_WANT_U, error));
    state[AT_TIME] = s->statistics.time;
    state[AT_STEP] = with_change ? s->past.dt : 0;
    state[AT_COUNT] = (real)s->statistics.steps;
    state[AT_HAS_PRESSURE] = with_pressure ? 1 : 0;
    state += HEADER;
    for (int j = 0; j < s->mesh.triangles; j++)
        for (int row = 0; row < state_rows(s); row++)
            *state++ = is_held(s, row, with_change, with_pressure) ? *state_entry(s, j, row) : 0;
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
    REQUIRE(s && state, error);
    TRY(check_state(s, state, length, error));

    const bool with_change = s->past.table && state[AT_STEP] > 0;
    const bool with_pressure = state[AT_HAS_PRESSURE] > 0;
    const real *value = state + HEADER;

    forget_solution(s);
    TRY(sample_data(&s->data, state[AT_TIME], error));
    use_equation(s);
    clear_vector(pressure_rows(s), pressure_length(s));
    if (with_change)
        clear_vector(past_of(&s->past, 1), s->form.length);
    for (int j = 0; j < s->mesh.triangles; j++)
        for (int row = 0; row < state_rows(s); row++, value++)
            if (is_held(s, row, with_change, with_pressure))
                *state_entry(s, j, row) = *value;
    adopt_velocity(s, VELOCITY_ONLY, state[AT_TIME], (int)state[AT_COUNT], state[AT_STEP]);
    current_results(s)->ready = with_pressure ? SDG_WANT_P : 0;
    return SDG_OK;
}
