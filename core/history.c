/* Earlier steps, as u^n and its backward differences. Their sum is the polynomial extrapolation of
 * u to the next step: a first guess that is often within a few times the tolerance. */
#include "internal.h"

/* Is the new step, omega times the last, of the same length but for rounding? */
static bool is_even(real omega)
{
    return ABS(omega - 1) < 10 * SQRT(ROUNDING);
}

PRIVATE void first_guess(const sdg_solver *s, real omega)
{
    const int order = is_even(omega) ? s->guess_order : MIN(s->differences, 1);

    for (int j = 1; j <= order; j++)
        axpy(s->length, j == 1 ? omega : 1, past_of(s, j), s->u);
}

/* Makes u the only step that is known. */
PRIVATE void restart_history(sdg_solver *s)
{
    if (s->past)
        memcpy(s->past, s->u, s->length * sizeof *s->u);
    s->differences = s->guess_order = 0;
}

/* Adds u to the table. The next guess uses differences for as long as they shrink: past that
 * point they hold only the solver's error, or a jump in the data. */
PRIVATE void remember_step(sdg_solver *s, real dt)
{
    const bool even = s->differences > 0 && is_even(dt / s->dt);
    const int depth = even ? MIN(s->differences + 1, s->options.extrapolation) : 1;
    lanes norm[MAX_EXTRAPOLATION + 1];

    if (depth > s->differences)
        clear_vector(past_of(s, depth), s->length);
    clear(norm, MAX_EXTRAPOLATION + 1);
    for (size_t i = 0; i < s->length / LANES; i++) {
        lanes difference = ((const lanes *)s->u)[i];
        for (int j = 0; j <= depth; j++) {
            lanes *kept = (lanes *)past_of(s, j) + i;
            EACH_LANE (l) {
                const real old = kept->at[l];
                kept->at[l] = difference.at[l];
                norm[j].at[l] += difference.at[l] * difference.at[l];
                difference.at[l] -= old;
            }
        }
    }
    s->differences = depth;
    s->dt = dt;
    s->guess_order = 1;
    while (s->guess_order < depth &&
           sum_of_lanes(&norm[s->guess_order + 1]) < sum_of_lanes(&norm[s->guess_order]))
        s->guess_order++;
}
