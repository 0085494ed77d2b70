/* Integrals of the solution: fluxes, forces, energy, and errors against an exact solution. */
#include "results.h"

sdg_real sdg_edge_flux(const sdg_solver *s, int j)
{
    if (!s || j < 0 || j >= s->mesh.triangles)
        return 0;
    return s->u[u_entry(degree_of(&s->form), s->mesh.slot[j], FLUX_E(degree_of(&s->form)))] +
           source_at(&s->form, s->mesh.slot[j], 0);
}

/* Adds one edge, from the moments sigma of S n on it. With x = middle + e P_1 / sqrt(12) along the
 * edge, the torque needs only the first two moments of the traction. */
static void add_edge_result(const sdg_solver *s, int slot, const lanes *sigma,
                            sdg_boundary_result *sum)
{
    const int k = degree_of(&s->form);
    const triangle t = triangle_at(&s->mesh, slot);
    const real *p = pressure_rows(s) + entry(slot, P_ROWS(k), 0);
    real n[2], arm[2][2] = {{0, 0}, {t.e[0] / SQRT((real)12), t.e[1] / SQRT((real)12)}};
    const real length = unit_normal(&s->mesh, slot, n);

    edge_point(&s->mesh, slot, (real)0.5, &arm[0][0], &arm[0][1]);
    sum->length += length;
    sum->flux += sdg_edge_flux(s, s->mesh.corner[slot]);
    sum->mean_pressure += length * p[0];
    for (int m = 0; m <= MIN(k, 1); m++) {
        const real force[2] = {length * p[m * LANES] * n[0] - sigma[m].at[slot % LANES],
                               length * p[m * LANES] * n[1] - sigma[EDGE(k) + m].at[slot % LANES]};
        if (m == 0)
            axpy(2, 1, force, sum->force);
        sum->torque += arm[m][0] * force[1] - arm[m][1] * force[0];
    }
}

/* A constant is a test function of the scheme, so with the scheme's own traces of p and S the
 * forces on all boundaries balance the body force, drag and inertia to the solver's tolerance. */
sdg_status sdg_measure_boundary(sdg_solver *s, int index, sdg_boundary_result *result,
                                sdg_error *error)
{
    sdg_boundary_result sum = {0, 0, 0, {0, 0}, 0};
    lanes S[4 * MAX_MODES], sigma[2 * MAX_EDGE];

    REQUIRE(s && result, error);
    if (index < -1 || index >= s->data.problem.boundaries)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY, -1, "there is no boundary %d",
                      index);
    TRY(prepare_results(s, SDG_WANT_P, error));
    if (s->statistics.steps == 0) /* the initial projection leaves uhat out */
        TRY(prepare_results(s, SDG_WANT_L, error));
    for (int slot = 0, batch = -1; slot < s->mesh.slots; slot++) {
        if (kind_of(&s->mesh, slot) == INNER || !has_triangle(&s->mesh, slot) ||
            boundary_of(&s->data.problem, s->mesh.corner[slot]) != index)
            continue;
        if (batch != slot / LANES) {
            stress_of(&s->form, batch = slot / LANES, s->u, S, sigma);
            if (has_convection(s))
                add_backflow(&s->convection, batch, NULL, sigma);
        }
        add_edge_result(s, slot, sigma, &sum);
    }
    sum.mean_pressure *= inverse_or_zero(sum.length);
    *result = sum;
    return SDG_OK;
}

/* The largest |div u - projected source| at a batch's quadrature points. */
static real largest_divergence(const sdg_solver *s, int batch)
{
    const int k = degree_of(&s->form);
    const matrix low_modes = {s->form.ref.phi, POINTS(k), LOW(k), MODES(k), 1};
    const lanes det = determinants(&s->mesh, batch);
    lanes q[MAX_P_ROWS], value[MAX_POINTS], most = {{0}};

    mass_defect(&s->form, batch, s->u, true, q);
    EACH_LANE (l)
        q[P_MEAN(k)].at[l] *= s->form.ref.phi[0];
    multiply(value, SET, low_modes, q + P_MEAN(k));
    for (int i = 0; i < POINTS(k); i++)
        EACH_LANE (l)
            most.at[l] = MAX(most.at[l], ABS(value[i].at[l]));
    EACH_LANE (l)
        most.at[l] *= inverse_or_zero(det.at[l]);
    return largest_of_lanes(&most);
}

sdg_status sdg_measure_flow(sdg_solver *s, sdg_flow_result *result, sdg_error *error)
{
    REQUIRE(s && result, error);
    TRY(prepare_results(s, SDG_WANT_U, error));

    const int np = MODES(degree_of(&s->form)), nq = POINTS(degree_of(&s->form));
    lanes area = {{0}}, momentum[2] = {{{0}}, {{0}}}, kinetic = {{0}};

    result->max_divergence = 0;
    for (int batch = 0; batch < s->mesh.batches; batch++) {
        const lanes det = determinants(&s->mesh, batch);
        const real divergence = largest_divergence(s, batch);
        lanes u[2 * MAX_MODES], at[2 * MAX_POINTS];

        velocity_of(&s->form, batch, s->u, u);
        values_at_points(&s->form, u, at);
        add_scaled(&momentum[0], &det, u, 1);
        add_scaled(&momentum[1], &det, u + np, 1);
        for (int q = 0; q < nq; q++) {
            const lanes *rho = value_of(&s->data.model.rho, batch, 0, q), *x = at + q,
                        *y = at + nq + q;
            EACH_LANE (l)
                kinetic.at[l] += s->form.ref.weight[q] * det.at[l] * rho->at[l] *
                                 (x->at[l] * x->at[l] + y->at[l] * y->at[l]) / 2;
        }
        EACH_LANE (l)
            area.at[l] += det.at[l] / 2;
        result->max_divergence = MAX(result->max_divergence, divergence);
    }
    result->area = sum_of_lanes(&area);
    result->kinetic_energy = sum_of_lanes(&kinetic);
    for (int i = 0; i < 2; i++)
        result->mean_velocity[i] = sum_of_lanes(&momentum[i]) / s->form.ref.phi[0] / result->area;
    return SDG_OK;
}

sdg_status sdg_measure_stream(sdg_solver *s, sdg_stream_result *result, sdg_error *error)
{
    REQUIRE(s && result, error);
    TRY(prepare_with_psi(s, SDG_WANT_PSI, error));
    result->single_valued = s->results->single_valued;
    result->min = extreme_psi(s, -1);
    result->max = extreme_psi(s, 1);
    return SDG_OK;
}

/* ---- Errors --------------------------------------------------------------------------------- */

/* difference[i][q] = scale difference[i][q] - the computed field's component i at point q. */
static void subtract_field(const sdg_solver *s, const lanes *field, int components,
                           const lanes *scale, lanes *difference)
{
    const int np = MODES(degree_of(&s->form)), nq = POINTS(degree_of(&s->form));

    for (int i = 0; scale && i < components * nq; i++)
        EACH_LANE (l)
            difference[i].at[l] *= scale->at[l];
    for (int i = 0; i < components; i++)
        multiply(difference + i * nq, SUBTRACT, by_rows(s->form.ref.phi, nq, np), field + i * np);
}

static real integral_of_square(const sdg_solver *s, int batch, const lanes *value, int components)
{
    const lanes det = determinants(&s->mesh, batch);
    lanes sum = {{0}};

    for (int i = 0; i < components; i++)
        for (int q = 0; q < POINTS(degree_of(&s->form)); q++, value++)
            EACH_LANE (l)
                sum.at[l] += s->form.ref.weight[q] * det.at[l] * value->at[l] * value->at[l];
    return sum_of_lanes(&sum);
}

/* The square of p's error, less its mean in each closed piece. Each triangle's mean is merged with
 * that of the piece so far, seen[piece] = (area, mean), so that nothing large is cancelled. */
static real pressure_square(const sdg_solver *s, int batch, lanes *difference, real *seen)
{
    const int nq = POINTS(degree_of(&s->form));
    const lanes det = determinants(&s->mesh, batch);
    lanes mean;
    real sum = 0;

    multiply(&mean, SET, by_rows(s->form.ref.weight, 1, nq), difference);
    for (int q = 0; q < nq; q++)
        EACH_LANE (l)
            difference[q].at[l] -= 2 * mean.at[l];
    for (int l = 0; l < LANES; l++) {
        const int p = piece_at(&s->mesh, batch * LANES + l);
        const real area = det.at[l] / 2, step = 2 * mean.at[l] - seen[2 * p + 1];
        const real share =
            s->mesh.piece[p].root >= 0 ? area * inverse_or_zero(seen[2 * p] + area) : 0;
        sum += area * (1 - share) * step * step;
        seen[2 * p] += area;
        seen[2 * p + 1] += share * step;
    }
    return sum + integral_of_square(s, batch, difference, 1);
}

static sdg_status sample_exact(const sdg_solver *s, const sdg_field *field, int components,
                               int batch, lanes *value)
{
    const sampling how = {SDG_ABOUT_EXACT, components, POINTS(degree_of(&s->form)), false, false};
    return sample_batch(&s->data, field, how, batch, value);
}

static sdg_status add_errors(const sdg_solver *s, const sdg_exact *exact, int batch, real *seen,
                             sdg_errors *square)
{
    const int np = MODES(degree_of(&s->form));
    lanes field[FIELDS * MAX_MODES], value[4 * MAX_POINTS],
        root = *value_of(&s->data.model.eps, batch, 0, 0);

    fields_of(s, batch, SDG_WANT_U | SDG_WANT_L | SDG_WANT_P, field);
    TRY(sample_exact(s, &exact->velocity, 2, batch, value));
    subtract_field(s, field + FIELD_U * np, 2, NULL, value);
    square->u += integral_of_square(s, batch, value, 2);

    EACH_LANE (l)
        root.at[l] = SQRT(root.at[l]);
    TRY(sample_exact(s, &exact->gradient, 4, batch, value));
    subtract_field(s, field + FIELD_L * np, 4, &root, value);
    square->L += integral_of_square(s, batch, value, 4);

    TRY(sample_exact(s, &exact->pressure, 1, batch, value));
    subtract_field(s, field + FIELD_P * np, 1, NULL, value);
    square->p += pressure_square(s, batch, value, seen);
    return SDG_OK;
}

sdg_status sdg_measure_errors(sdg_solver *s, const sdg_exact *exact, sdg_errors *result,
                              sdg_error *error)
{
    REQUIRE(s && exact && result, error);
    report_to(&s->data, error);

    arena scratch = beyond_results(s, scratch_of(s));
    real *seen = BORROW(&scratch, 2 * s->mesh.pieces, real);
    sdg_errors square = {0, 0, 0};

    TRY(prepare_results(s, SDG_WANT_U | SDG_WANT_L | SDG_WANT_P, error));
    clear_vector(seen, 2 * (size_t)s->mesh.pieces);
    for (int batch = 0; batch < s->mesh.batches; batch++)
        TRY(add_errors(s, exact, batch, seen, &square));
    result->u = SQRT(square.u);
    result->L = SQRT(square.L);
    result->p = SQRT(square.p);
    return SDG_OK;
}
