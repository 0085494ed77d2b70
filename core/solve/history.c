/* Earlier steps, as u^n and its backward differences. Their sum is the polynomial extrapolation of
 * u to the next step: a first guess that is often within a few times the tolerance. */
#include "solve.h"

/* Is the new step, omega times the last, of the same length but for rounding? */
static bool is_even(real omega)
{
    return ABS(omega - 1) < 10 * SQRT(ROUNDING);
}

/* omega: a new step's length over the last one's. It is 0, so that the past is not used, if there
 * is no last step or if that was far shorter. Beyond the ratio 1 + sqrt(2), BDF2 is not stable: it
 * would carry the short step's rate of change across the long one. */
PRIVATE real step_ratio(const history *past, real dt)
{
    return past->differences > 0 && dt <= (real)2.4143 * past->dt ? dt / past->dt : 0;
}

PRIVATE void first_guess(const history *past, real omega, real *u)
{
    const int order = is_even(omega) ? past->guess_order : MIN(past->differences, 1);

    for (int j = 1; j <= order; j++)
        axpy(past->length, j == 1 ? omega : 1, past_of(past, j), u);
}

/* Makes u the only step that is known. If dt > 0, the caller has put u's change over a last step of
 * that length in the table. */
PRIVATE void restart_history(history *past, const real *u, real dt)
{
    if (past->table)
        copy_vector(past_of(past, 0), u, past->length);
    past->dt = dt;
    past->differences = past->guess_order = past->table && dt > 0;
}

/* Adds u to the table. The next guess uses differences for as long as they shrink: past that
 * point they hold only the solver's error, or a jump in the data. */
PRIVATE void remember_step(history *past, const real *u, real dt)
{
    const bool even = past->differences > 0 && is_even(dt / past->dt);
    const int depth = even ? MIN(past->differences + 1, past->most) : 1;
    lanes norm[MAX_EXTRAPOLATION + 1];

    if (depth > past->differences)
        clear_vector(past_of(past, depth), past->length);
    clear(norm, MAX_EXTRAPOLATION + 1);
    for (size_t i = 0; i < past->length / LANES; i++) {
        lanes difference = ((const lanes *)u)[i];
        for (int j = 0; j <= depth; j++) {
            lanes *kept = (lanes *)past_of(past, j) + i;
            EACH_LANE (l) {
                const real old = kept->at[l];
                kept->at[l] = difference.at[l];
                norm[j].at[l] += difference.at[l] * difference.at[l];
                difference.at[l] -= old;
            }
        }
    }
    past->differences = depth;
    past->dt = dt;
    past->guess_order = 1;
    while (past->guess_order < depth &&
           sum_of_lanes(&norm[past->guess_order + 1]) < sum_of_lanes(&norm[past->guess_order]))
        past->guess_order++;
}
