/* The scalars' part of a checkpoint. Stored files depend on this layout, so it may not change:
 *
 *     the time, the last step's length (0 if none), the count of steps
 *     for each scalar:
 *         its account: the expected total, that total's last change, the turnover, the imbalance
 *         its flux through the other walls, then through each boundary
 *         for each triangle, in the mesh's order: the stored rows of (c, chat), their last change
 */
#include "transport.h"

enum { SCALARS_TIME, SCALARS_STEP, SCALARS_COUNT, SCALARS_HEADER, LEDGER_REALS = 4 };

static size_t scalar_block(const sdg_transport *tr)
{
    return LEDGER_REALS + flux_count(tr) +
           (size_t)tr->form->mesh->triangles * 2 * (size_t)C_STORED(tr->form->k);
}

size_t sdg_transport_state_length(const sdg_transport *tr)
{
    return tr ? SCALARS_HEADER + (size_t)tr->scalars * scalar_block(tr) : 0;
}

/* Where a scalar holds entry i of its block, or NULL for a last change that it does not have. */
static real *block_entry(const sdg_transport *tr, tracer *s, size_t i, bool with_change)
{
    ledger *a = &s->account;
    real *const account[LEDGER_REALS] = {&a->expected, &a->change, &a->turnover, &a->imbalance};
    const size_t rows = (size_t)C_STORED(tr->form->k), first = LEDGER_REALS + flux_count(tr);

    if (i < first)
        return i < LEDGER_REALS ? account[i] : &s->flux[i - LEDGER_REALS];

    const size_t row = (i - first) % (2 * rows);
    const size_t at =
        entry(tr->form->mesh->slot[(i - first) / (2 * rows)], (int)rows, (int)(row % rows));
    return row < rows ? s->c + at : with_change ? past_of(&s->past, 1) + at : NULL;
}

sdg_status sdg_transport_get_state(const sdg_transport *tr, sdg_real *state, sdg_error *error)
{
    REQUIRE(tr && state, error);
    TRY(check_readable(tr, 0, error));

    const bool with_change = tr->scalar[0].past.differences > 0;
    state[SCALARS_TIME] = tr->statistics.time;
    state[SCALARS_STEP] = with_change ? tr->scalar[0].past.dt : 0;
    state[SCALARS_COUNT] = (real)tr->statistics.steps;
    state += SCALARS_HEADER;
    for (tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++)
        for (size_t i = 0; i < scalar_block(tr); i++) {
            const real *held = block_entry(tr, s, i, with_change);
            *state++ = held ? *held : 0;
        }
    return SDG_OK;
}

static sdg_status check_scalar_state(const sdg_transport *tr, const real *state, size_t length,
                                     sdg_error *error)
{
    size_t finite = 0;

    if (length != sdg_transport_state_length(tr))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1,
                      "the scalars' state belongs to another mesh, degree, or number of scalars or "
                      "boundaries");
    while (finite < length && isfinite(state[finite]))
        finite++;
    if (finite < length || state[SCALARS_STEP] < 0 || state[SCALARS_COUNT] < 0 ||
        state[SCALARS_COUNT] > (real)2e9)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "the scalars' state is damaged");
    if (!tr->flow->data.complete || tr->flow->standing == NO_SOLUTION)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1,
                      "the flow must be restored or solved before the scalars' state is set");
    return require_idle(tr->flow, error);
}

sdg_status sdg_transport_set_state(sdg_transport *tr, const sdg_real *state, size_t length,
                                   sdg_error *error)
{
    REQUIRE(tr && state, error);
    TRY(check_scalar_state(tr, state, length, error));

    const bool with_change = tr->scheme != SDG_STEADY && state[SCALARS_STEP] > 0;
    const real *value = state + SCALARS_HEADER;

    tr->error = error;
    tr->has_values = false;
    report_to(&tr->flow->data, error);
    TRY(sample_scalars(tr, state[SCALARS_TIME], 0));
    for (tracer *s = tr->scalar; s < tr->scalar + tr->scalars; s++) {
        clear_vector(s->c, tr->length);
        if (with_change)
            clear_vector(past_of(&s->past, 1), tr->length);
        for (size_t i = 0; i < scalar_block(tr); i++, value++) {
            real *held = block_entry(tr, s, i, with_change);
            if (held)
                *held = *value;
        }
        restart_history(&s->past, s->c, state[SCALARS_STEP]);
        s->peak = 0;
    }
    tr->statistics.time = state[SCALARS_TIME];
    tr->statistics.steps = (int)state[SCALARS_COUNT];
    tr->control.next = state[SCALARS_STEP];
    tr->has_values = true;
    return SDG_OK;
}
