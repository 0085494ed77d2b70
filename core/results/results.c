/* p, L and psi are computed when first asked for, in the scratch that the solve has left. */
#include "results.h"

PRIVATE size_t results_scratch(const sdg_solver *s)
{
    const arena start = beyond_results(s, pool_over(NULL, 0));
    arena pressure = start, gradient = start, operators = start;

    pressure_scratch(s, &pressure);
    uhat_scratch(&s->form, &gradient);
    BORROW(&operators, 2 * MAX(s->form.length, s->n), real);
    return MAX(MAX(pressure.peak, gradient.peak), operators.peak);
}

/* Forgets what was computed for an earlier state of the solver. */
PRIVATE results *current_results(const sdg_solver *s)
{
    results *out = s->results;

    if (out->edition != s->edition)
        out->ready = 0;
    out->edition = s->edition;
    return out;
}

PRIVATE bool has_pressure(const sdg_solver *s)
{
    return s->standing == SOLUTION || s->standing == INITIAL_VALUE ||
           current_results(s)->ready & SDG_WANT_P;
}

static sdg_status check_available(const sdg_solver *s, int want, sdg_error *error)
{
    TRY(require_idle(s, error));
    if (s->standing == NO_SOLUTION)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "there is no solution yet");
    if ((want & SDG_WANT_P && !has_pressure(s)) || (want & SDG_WANT_L && !s->data.complete))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1,
                      s->standing == RELINEARISED
                          ? "sdg_linearise has replaced the equation that gave the pressure: ask "
                            "for the pressure before it"
                          : "only the velocity outlasts a step that failed or was cancelled");
    return SDG_OK;
}

/* Computes the p and L that are wanted and not yet known. The initial value has no pressure, and reports 0. */
PRIVATE sdg_status prepare_results(const sdg_solver *s, int want, sdg_error *error)
{
    if (!want)
        return SDG_OK;
    TRY(check_available(s, want, error));

    results *out = current_results(s);
    const int missing = want & ~out->ready;

    if (missing & SDG_WANT_P && s->standing == INITIAL_VALUE)
        clear_vector(pressure_rows(s), pressure_length(s));
    else if (missing & SDG_WANT_P)
        recover_pressure(s);
    if (missing & SDG_WANT_L)
        TRY(converge_uhat(s, beyond_results(s, scratch_of(s)), error));
    out->ready |= want & ~SDG_WANT_PSI;
    return SDG_OK;
}

/* The same with psi. It is apart, so that a program that never asks for psi does not link it. */
PRIVATE sdg_status prepare_with_psi(const sdg_solver *s, int want, sdg_error *error)
{
    TRY(prepare_results(s, want, error));
    if (want & SDG_WANT_PSI & ~s->results->ready)
        integrate_psi(s);
    s->results->ready |= want;
    return SDG_OK;
}
