/* When to build the preconditioner again. It only steers, so it may be older than the frozen drag.
 * But a stale one costs iterations, and a very stale one would misjudge the error. */
#include "solve.h"

/* The drag that the slowest eddy feels, viscosity included. Its square root fits a float. */
static lanes felt_drag(const forms *form, int batch)
{
    const real *box = form->mesh->box;
    const real eddy = 40 / ((box[1] - box[0]) * (box[3] - box[2])); /* about (2 pi)^2 / area */
    const lanes *eps = value_of(&form->model->eps, batch, 0, 0);
    lanes felt = mean_drag(form, batch);

    EACH_LANE (l)
        felt.at[l] = SQRT(felt.at[l] + eddy * eps->at[l]);
    return felt;
}

PRIVATE void record_drag(const preconditioner *M, int batch)
{
    const lanes felt = felt_drag(M->form, batch);

    EACH_LANE (l)
        M->drag_then[batch * LANES + l] = (rough_float)to_rough(felt.at[l]);
}

/* Finds the largest factor by which the drag has changed since the last refresh, up to a million. */
PRIVATE void measure_drift(preconditioner *M)
{
    lanes most = {{0}};

    for (int batch = 0; is_built(M) && batch < M->form->mesh->batches; batch++) {
        const lanes felt = felt_drag(M->form, batch);
        const rough_float *then = M->drag_then + batch * LANES;
        EACH_LANE (l) {
            const real high = MAX(felt.at[l], from_rough(then[l])),
                       low = MIN(felt.at[l], from_rough(then[l]));
            const real ratio = high * inverse_or_zero(MAX(low, high / 1000));
            most.at[l] = MAX(most.at[l], ratio);
        }
    }
    M->drift = largest_of_lanes(&most);
    M->drift = MAX(M->drift * M->drift, 1);
}

/* With convection M depends on u itself. Where eps = 0, the rows of uhat are proportional to it. */
PRIVATE void measure_flow_drift(preconditioner *M, const real *u)
{
    const real flow = SQRT(dot(M->form->length, u, u));
    const real high = MAX(flow, M->flow_then), low = MIN(flow, M->flow_then);

    M->drift = MAX(M->drift, high * inverse_or_zero(MAX(low, high / 1000)));
    if (is_stale(M))
        M->flow_then = flow;
}

PRIVATE void expire(preconditioner *M)
{
    M->waste = REFRESH_COST;
}

/* Books the iterations that a fresh preconditioner would have saved. A whole factor needs only one.
 * For the others the count grows like the square root of the drift, at worst; half of that is usual. */
PRIVATE void count_waste(preconditioner *M, int iterations)
{
    const real noticeable = (real)1.01;

    if (M->kind == SDG_FACTOR && !M->saddle && (M->drift > noticeable || M->form->further))
        M->waste += (real)(iterations - 1);
    else
        M->waste += (real)iterations * (1 - 1 / SQRT(M->drift)) / 2;
}

PRIVATE bool is_stale(const preconditioner *M)
{
    const real most_drift = 4; /* keeps the estimate of the error within a factor of 2 */

    return !is_built(M) || !(M->drift < most_drift) || M->waste >= REFRESH_COST;
}
