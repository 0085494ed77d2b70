/* p, L and psi are computed when first asked for, in the scratch that the solve has left. */
#include "internal.h"

PRIVATE size_t results_scratch(sdg_solver *s)
{
    const arena start = beyond_results(s, pool_over(NULL, 0));
    arena pressure = start, gradient = start, operators = start;

    pressure_scratch(s, &pressure);
    gradient_scratch(s, &gradient);
    BORROW(&operators, 2 * MAX(s->length, s->n), real);
    return MAX(MAX(pressure.peak, gradient.peak), operators.peak);
}

/* Computes what is wanted and not yet known. */
PRIVATE sdg_status prepare_results(sdg_solver *s, int want, sdg_error *error)
{
    if (!want)
        return SDG_OK;
    TRY(require_idle(s, error));
    s->error = error;
    if (s->velocity != KNOWN)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "there is no solution yet");
    if ((want & SDG_WANT_P && s->pressure == UNKNOWN) ||
        (want & SDG_WANT_L && s->gradient == UNKNOWN))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1,
                      "only the velocity outlasts a step that failed or was cancelled");
    if (want & SDG_WANT_P && s->pressure == COMPUTABLE) {
        recover_pressure(s);
        s->pressure = KNOWN;
    }
    if (want & SDG_WANT_L && s->gradient == COMPUTABLE) {
        TRY(converge_gradient(s));
        s->gradient = KNOWN;
    }
    if (want & SDG_WANT_PSI && s->psi == COMPUTABLE) {
        integrate_psi(s);
        s->psi = KNOWN;
    }
    return SDG_OK;
}
