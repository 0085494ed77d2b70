/* Earlier steps, as the table of Newton's interpolation. Row 0 is the last step's u. Row j is its
 * divided difference of order j, times (t_n - t_(n-1)) ... (t_n - t_(n-j)); for equal steps, that is
 * the backward difference. The rows add up to the polynomial extrapolation of u to the next step,
 * which is a first guess that is often within a few times the tolerance. */
#include "solve.h"

/* omega: a new step's length over the last one's. It is 0, so that the past is not used, if there
 * is no last step or if that was far shorter. Beyond the ratio 1 + sqrt(2), BDF2 is not stable: it
 * would carry the short step's rate of change across the long one. */
PRIVATE real step_ratio(const history *past, real dt)
{
    return past->differences > 0 && dt <= (real)2.4143 * past->dt ? dt / past->dt : 0;
}

/* The factor of row j in the extrapolation over a step dt. It is 1 for equal steps. */
PRIVATE real stretch(const history *past, real dt, int j)
{
    real factor = 1;

    for (int i = 0; i < j; i++)
        factor *= (dt + (i > 0 ? past->ago[i - 1] : 0)) / past->ago[i];
    return factor;
}

/* Turns u, the last step's, into the first guess for a step omega times as long. */
PRIVATE void first_guess(const history *past, real omega, real *u)
{
    for (int j = 1; omega > 0 && j <= past->guess_order; j++)
        axpy(past->length, stretch(past, omega * past->dt, j), past_of(past, j), u);
}

/* Makes u the only step that is known. If dt > 0, the caller has put u's change over a last step of
 * that length in the table. */
PRIVATE void restart_history(history *past, const real *u, real dt)
{
    if (past->table)
        copy_vector(past_of(past, 0), u, past->length);
    past->dt = past->ago[0] = dt;
    past->differences = past->guess_order = past->table && dt > 0;
}

/* Adds u to the table. The next guess uses rows for as long as they shrink: past that point they
 * hold only the solver's error, or a jump in the data. */
PRIVATE void remember_step(history *past, const real *u, real dt)
{
    const int depth = step_ratio(past, dt) > 0 ? MIN(past->differences + 1, past->most) : 1;
    lanes norm[MOST_DIFFERENCES + 1];
    real factor[MOST_DIFFERENCES + 1];

    if (depth > past->differences)
        clear_vector(past_of(past, depth), past->length);
    clear(norm, MOST_DIFFERENCES + 1);
    for (int j = 0; j <= depth; j++)
        factor[j] = j < depth ? stretch(past, dt, j) : 0;
    for (size_t i = 0; i < past->length / LANES; i++) {
        lanes difference = ((const lanes *)u)[i];
        for (int j = 0; j <= depth; j++) {
            lanes *kept = (lanes *)past_of(past, j) + i;
            EACH_LANE (l) {
                const real old = kept->at[l];
                kept->at[l] = difference.at[l];
                norm[j].at[l] += difference.at[l] * difference.at[l];
                difference.at[l] -= factor[j] * old;
            }
        }
    }
    for (int j = depth - 1; j >= 0; j--)
        past->ago[j] = dt + (j > 0 ? past->ago[j - 1] : 0);
    past->differences = depth;
    past->dt = dt;
    past->guess_order = 1;
    while (past->guess_order < depth &&
           sum_of_lanes(&norm[past->guess_order + 1]) < sum_of_lanes(&norm[past->guess_order]))
        past->guess_order++;
}
