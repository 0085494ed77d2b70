/* The right side (s, q) of the constraint, for each row of p: from the source and from wells.
 *
 * The rows of the primal edge see only the source's part of degree k, which therefore appears as a
 * jump in u.n. The flux through the edge is u.n plus this share. For k = 0 the flux has an unknown
 * of its own, and the mean's row takes all of the source. */
#include "problem.h"

/* Adds a source, given by its moments (s, phi_j), to a batch's rows. */
static void add_source_moments(const problem_data *data, int batch, const lanes *moment)
{
    const int k = degree_of(data->form), np = MODES(k);
    lanes *rows = data->given.source + (size_t)batch * (size_t)P_ROWS(k);

    multiply(rows + (k == 0), ADD, transposed(by_rows(data->form->ref.pressure, np, np)), moment);
}

/* Sets value[q] to s at a batch's quadrature points, times their weights. */
static sdg_status weighted_source(const problem_data *data, int batch, bool turned, lanes *value)
{
    const sampling how = {SDG_ABOUT_SOURCE, 1, POINTS(degree_of(data->form)), !turned, turned};
    const lanes det = determinants(data->mesh, batch);

    TRY(sample_batch(data, &data->problem.source, how, batch, value));
    for (int q = 0; q < how.points; q++)
        EACH_LANE (l)
            value[q].at[l] *= data->form->ref.weight[q] * det.at[l];
    return SDG_OK;
}

/* The source's highest modes that the rule can see bound how far its integral may be out. */
static sdg_status sample_source(problem_data *data, int batch)
{
    const reference *ref = &data->form->ref;
    const int nq = POINTS(degree_of(data->form));
    lanes value[MAX_POINTS], moment[MAX_MODES], tail[2];

    TRY(weighted_source(data, batch, false, value));
    multiply(moment, SET, transposed(by_rows(ref->phi, nq, MODES(degree_of(data->form)))), value);
    add_source_moments(data, batch, moment);
    multiply(tail, SET, by_rows(ref->tail, 2, nq), value);
    for (int l = 0; l < LANES; l++) {
        real size = 0;
        for (int q = 0; q < nq; q++)
            size += ABS(value[q].at[l]);
        piece_data_at(data, batch * LANES + l)->scale += size;
        data->source_size += size;
        data->source_doubt += ABS(tail[0].at[l]) + ABS(tail[1].at[l]);
    }
    return SDG_OK;
}

/* A closer measure of the quadrature's error in each piece: the rule is applied again with its
 * corners exchanged, which gives other points of the same accuracy. */
PRIVATE sdg_status measure_source_error(const problem_data *data)
{
    for (int batch = 0; data->problem.source.function && batch < data->mesh->batches; batch++) {
        lanes value[MAX_POINTS], difference = {{0}};

        for (int turned = 0; turned < 2; turned++) {
            TRY(weighted_source(data, batch, turned, value));
            for (int q = 0; q < POINTS(degree_of(data->form)); q++)
                axpy(LANES, parity(turned), value[q].at, difference.at);
        }
        for (int l = 0; l < LANES; l++)
            piece_data_at(data, batch * LANES + l)->source_error += ABS(difference.at[l]);
    }
    return SDG_OK;
}

/* ---- Wells: (s, q) = rate q(x) -------------------------------------------------------------- */

enum { MOST_SHARES = 32 }; /* triangles that share one well */

/* Lists the triangles that hold the point, beginning with slot[0]; returns their number. */
static int triangles_round(const kite_mesh *m, const real x[2], int slot[MOST_SHARES])
{
    int count = 1;

    for (int i = 0; i < count; i++) {
        const int across = kind_of(m, slot[i]) == INNER ? twin_of(slot[i]) : slot[i];
        const int neighbour[3] = {m->next[slot[i]], previous_of(m, slot[i]), across};

        for (int n = 0; n < 3 && count < MOST_SHARES; n++) {
            sdg_place place;
            int seen = 0;

            slot[count] = neighbour[n];
            while (slot[seen] != neighbour[n])
                seen++;
            count += seen == count && is_inside(m, neighbour[n], x[0], x[1], &place);
        }
    }
    return count;
}

static sdg_status sample_well(const problem_data *data, const sdg_well *well, sdg_place *place)
{
    const kite_mesh *m = data->mesh;
    const int k = degree_of(data->form);
    int slot[MOST_SHARES] = {0};
    real rate = 0;

    if (!locate(m, well->at[0], well->at[1], place))
        return report(data->error, SDG_BAD_INPUT, SDG_ABOUT_WELL, -1,
                      "the well at (%g, %g) is outside the mesh", &well->at[0], &well->at[1]);
    slot[0] = m->slot[place->triangle];
    TRY(sample_point(data, &well->rate, SDG_ABOUT_WELL, slot[0], well->at, &rate));
    piece_data_at(data, slot[0])->scale += ABS(rate);

    const int shares = triangles_round(m, well->at, slot);
    for (int i = 0; i < shares; i++) {
        lanes moment[MAX_MODES];
        real phi[MAX_MODES];

        is_inside(m, slot[i], well->at[0], well->at[1], place);
        triangle_basis(k, place->a, place->b, phi);
        clear(moment, MODES(k));
        for (int j = 0; j < MODES(k); j++)
            moment[j].at[slot[i] % LANES] = rate / (real)shares * phi[j];
        add_source_moments(data, slot[i] / LANES, moment);
    }
    return SDG_OK;
}

PRIVATE sdg_status sample_sources(problem_data *data)
{
    const sdg_problem *problem = &data->problem;
    const size_t length = (size_t)data->mesh->slots * (size_t)P_ROWS(degree_of(data->form));
    sdg_place place = {0, 0, 0};

    if (data->given.has_source)
        clear_vector((real *)data->given.source, length);
    data->given.has_source = !is_zero(&problem->source) || problem->wells > 0;
    data->source_size = data->source_doubt = 0;
    for (int batch = 0; !is_zero(&problem->source) && batch < data->mesh->batches; batch++)
        TRY(sample_source(data, batch));
    for (int i = 0; SDG_WITH_WELLS && i < problem->wells; i++)
        TRY(blame(data->error, sample_well(data, &problem->well[i], &place), i));
    return SDG_OK;
}
