/* Keeping a scalar within its bounds without changing its total.
 *
 * First each kite's mean is clipped, and what that adds or removes is made good in the kites whose
 * means lie between the bounds, which are those of the front. Then each kite's polynomials are
 * shrunk towards its mean until they fit. A smooth c that is within the bounds is not changed. */
#include "transport.h"

/* The analyser cannot tell that every size is at least 1, and so sees unset arrays.
 * NOLINTBEGIN(clang-analyzer-core.Undefined*) */

/* range = the least and the greatest of c on the lattice of each triangle. */
PRIVATE void scalar_extremes(const sdg_transport *tr, int batch, const real *x, lanes range[2])
{
    const int k = tr->form->k, count = MODES(LATTICE(k));
    lanes c[MAX_MODES], value[MODES(LATTICE(SDG_MAX_DEGREE))];

    scalar_modes(tr->form, batch, x, c);
    multiply(value, SET, by_rows(tr->lattice, count, MODES(k)), c);
    range[0] = range[1] = value[0];
    for (int i = 1; i < count; i++)
        EACH_LANE (l) {
            range[0].at[l] = MIN(range[0].at[l], value[i].at[l]);
            range[1].at[l] = MAX(range[1].at[l], value[i].at[l]);
        }
}

/* NOLINTEND(clang-analyzer-core.Undefined*) */

typedef struct {
    real volume;       /* the integral of the capacity */
    real mean, wanted; /* of c, weighted with the capacity: as it is, and as it will be */
} kite_content;

/* Returns what clipping takes from the total. */
static real clip_means(const sdg_transport *tr, const tracer *s, kite_content *kite)
{
    const real *bound = s->given.bounds;
    real excess = 0;

    for (int batch = 0; batch < tr->form->mesh->batches; batch++) {
        lanes c[MAX_POINTS];

        scalar_at_points(tr->form, batch, s->c, c);

        const lanes volume = weighted_integral(tr->form, batch, &s->term[CAPACITY], NULL);
        const lanes total = weighted_integral(tr->form, batch, &s->term[CAPACITY], c);
        for (int l = 0; l < KITES; l++, kite++) {
            kite->volume = volume.at[l] + volume.at[KITES + l];
            kite->mean = kite->volume > 0
                             ? (total.at[l] + total.at[KITES + l]) / kite->volume
                             : s->c[entry(batch * LANES + l, C_STORED(tr->form->k), 0)];
            kite->wanted = MIN(MAX(kite->mean, bound[0]), bound[1]);
            excess += kite->volume * (kite->mean - kite->wanted);
        }
    }
    return excess;
}

/* How far a mean may move: by its distance from the nearer bound, or if that is not enough, all
 * the way to the bound that it moves towards. */
static real leeway(const real bound[2], real mean, real excess, bool all_the_way)
{
    const real down = mean - bound[0], up = bound[1] - mean, towards = excess > 0 ? up : down;
    return !all_the_way ? MIN(down, up) : isfinite(towards) ? towards : ABS(excess) + 1;
}

/* Moves every mean by the same part of its leeway. Returns the excess that did not fit. */
static real share_excess(const real bound[2], kite_content *kite, int kites, real excess,
                         bool all_the_way)
{
    real room = 0;

    for (int i = 0; i < kites; i++)
        room += kite[i].volume * leeway(bound, kite[i].wanted, excess, all_the_way);

    const real part = ABS(excess) < room ? excess / room : excess > 0 ? 1 : -1;
    for (int i = 0; room > 0 && i < kites; i++)
        kite[i].wanted += part * leeway(bound, kite[i].wanted, excess, all_the_way);
    return ABS(excess) < room ? 0 : excess - part * room;
}

/* c = wanted + theta (c - mean), with the largest theta <= 1 that fits. */
static void shrink_batch(const sdg_transport *tr, const tracer *s, int batch,
                         const kite_content *kite)
{
    const int k = tr->form->k;
    const real *bound = s->given.bounds;
    lanes range[2], *row = (lanes *)(s->c + entry(batch * LANES, C_STORED(k), 0));

    scalar_extremes(tr, batch, s->c, range);
    for (int l = 0; l < MIN(KITES, tr->form->mesh->kites - batch * KITES); l++, kite++) {
        const int twin = has_twin(tr->form->mesh, batch * LANES + l) ? KITES + l : l;
        const real below = kite->mean - MIN(range[0].at[l], range[0].at[twin]);
        const real above = MAX(range[1].at[l], range[1].at[twin]) - kite->mean;
        const real down = MAX(kite->wanted - bound[0], 0), up = MAX(bound[1] - kite->wanted, 0);
        const real theta = MIN(below > down ? down / below : 1, above > up ? up / above : 1);

        for (int lane = l; lane <= twin; lane += KITES)
            for (int j = 0; j < MODES(k); j++)
                row[j].at[lane] =
                    theta * row[j].at[lane] +
                    (j == 0 || j == P_MEAN(k) ? kite->wanted - theta * kite->mean : 0);
    }
}

/* Disposes of an excess that fits nowhere, if the scheme can have caused it and not the data. One
 * that has no way out is dropped, and shows as an imbalance. */
static bool is_overshoot(const sdg_transport *tr, tracer *s, real excess)
{
    const real total = scalar_amount(tr, s, CAPACITY).gross;
    const real size = tr->inertia > 0 ? MAX(total, s->account.turnover) : total;

    return ABS(excess) < size / 4 && (let_out(tr, s, excess) || ABS(excess) < size / 1000);
}

PRIVATE sdg_status keep_bounds(const sdg_transport *tr, tracer *s)
{
    const kite_mesh *m = tr->form->mesh;
    const real *bound = s->given.bounds;
    kite_content *kite = (kite_content *)(void *)tr->scratch;

    if (!s->given.bounded)
        return SDG_OK;

    real excess = clip_means(tr, s, kite);
    for (int pass = 0; pass < 2 && excess != 0; pass++)
        excess = share_excess(bound, kite, m->kites, excess, pass == 1);
    if (excess != 0 && !is_overshoot(tr, s, excess)) {
        report(tr->error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDS, -1,
               "at t = %g the mean of %s is %s its bound %g, so its total cannot be kept", &tr->t,
               name_of_scalar(s), excess > 0 ? "above" : "below", &bound[excess > 0]);
        return scalar_failure(s, tr->error, SDG_BAD_INPUT);
    }
    for (int batch = 0; batch < m->batches; batch++)
        shrink_batch(tr, s, batch, kite + batch * KITES);
    return SDG_OK;
}
