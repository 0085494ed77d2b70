/* A first guess from the caller, such as the solution on a coarser mesh or of a lower degree.
 *
 * The field is projected onto the polynomials of each triangle, and its rows are read off there. A
 * spoke takes the mean of its two sides. Nothing is solved: the next solve restores the balance of
 * mass in any case. */
#include "solve.h"

/* along[j] = x u_1[j] + y u_2[j] */
static void component_of(int np, const lanes *u, const lanes *x, const lanes *y, lanes *along)
{
    clear(along, np);
    add_scaled(along, x, u, np);
    add_scaled(along, y, u + np, np);
}

/* Sets the rows of u from w, its Piola transform. The bubbles are orthonormal, and take what the
 * other rows leave. */
static void rows_of_transform(const forms *form, lanes *w, lanes *d)
{
    const reference *ref = &form->ref;
    const int k = form->k, np = MODES(k);
    const matrix bubbles = {ref->velocity + BUBBLE(k), BUBBLES(k), 2 * np, 1, HAT_A(k)};
    lanes moment[MAX_EDGE];

    multiply(d + FLUX_B(k), SET, by_rows(ref->spoke_trace[1], EDGE(k), np), w);
    multiply(d + FLUX_A(k), NEGATE, by_rows(ref->spoke_trace[0], EDGE(k), np), w + np);
    for (int r = 0; r < 2; r++) {
        trace_on_edge(k, ref, w + r * np, moment);
        add_scaled(d + FLUX_E(k), form->ones, moment, EDGE(k));
        multiply(d + DIVERGENCE(k), ADD, by_rows(ref->derivative[r] + np, LOW(k) - 1, np),
                 w + r * np);
    }
    multiply(w, SUBTRACT, by_rows(ref->velocity, 2 * np, HAT_A(k)), d);
    multiply(d + BUBBLE(k), SET, bubbles, w);
}

/* d = the rows of the u with the given factors of phi_j, halved on the spokes. */
static void rows_of_velocity(const forms *form, int batch, const lanes *u, lanes *d)
{
    const int k = form->k, np = MODES(k);
    const lanes *s = spokes_in(form->mesh, batch);
    lanes w[2 * MAX_MODES], along[MAX_MODES], minus[2];

    EACH_LANE (l) {
        minus[0].at[l] = -s[2].at[l];
        minus[1].at[l] = -s[1].at[l];
    }
    clear(d, ROWS(k));
    component_of(np, u, &s[3], &minus[0], w);      /* u x s_b */
    component_of(np, u, &minus[1], &s[0], w + np); /* s_a x u */
    rows_of_transform(form, w, d);
    for (int r = 0; r < 2; r++) {
        component_of(np, u, &s[2 * r], &s[2 * r + 1], along);
        multiply(d + (r ? HAT_B(k) : HAT_A(k)), SET, by_rows(form->ref.spoke_trace[r], EDGE(k), np),
                 along);
    }
    for (int row = 0; row < ROWS(k); row++)
        EACH_LANE (l)
            d[row].at[l] *= row < FLUX_E(k) || row >= HAT_A(k) ? (real)0.5 : 1;
}

static sdg_status interpolate(sdg_solver *s, const sdg_field *velocity)
{
    const forms *form = &s->form;
    const int np = MODES(form->k), nq = POINTS(form->k);
    const sampling how = {SDG_ABOUT_INITIAL, 2, nq, false, false};

    for (int batch = 0; batch < s->mesh.batches; batch++) {
        lanes value[2 * MAX_POINTS], u[2 * MAX_MODES], d[MAX_ROWS];

        TRY(sample_batch(&s->data, velocity, how, batch, value));
        for (int i = 0; i < 2 * nq; i++)
            EACH_LANE (l)
                value[i].at[l] *= form->ref.weight[i % nq];
        for (int i = 0; i < 2; i++)
            multiply(u + i * np, SET, transposed(by_rows(form->ref.phi, nq, np)), value + i * nq);
        rows_of_velocity(form, batch, u, d);
        scatter(form, batch, 1, d, s->u);
    }
    return SDG_OK;
}

sdg_status sdg_guess(sdg_solver *s, const sdg_field *velocity, sdg_error *error)
{
    REQUIRE(s && velocity, error);
    TRY(require_idle(s, error));
    report_to(&s->data, error);
    forget_solution(s);

    const sdg_status status = interpolate(s, velocity);
    if (status != SDG_OK)
        forget_solution(s);
    return status;
}
