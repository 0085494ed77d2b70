/* The error of a number at degree k is modelled as
 *
 *     C (k + 1)^-q.
 *
 * That is how it falls beside a singularity r^lambda, with q = 4 lambda for an energy or a flux and
 * half of that for a force beside it. A smooth solution does far better. Three degrees give q, and q
 * gives what is still to come. */
#include "bars.h"

#include <math.h>

#define SAFETY 1.25
#define CRACK 2.0      /* the q of a crack, or of a change in the kind of boundary */
#define FASTEST 1.2    /* the greatest q that is believed: a smooth part may hide a slower one */
#define UNMEASURED 1.5 /* the q that is taken where there are only two degrees */
#define SLOWEST 0.2    /* a number that converges more slowly may have no limit */

/* The change from degree k to k + 1, over C. */
static double model_change(int k, double q)
{
    return pow(k + 1, -q) - pow(k + 2, -q);
}

/* The error of the top rung, over the change that led to it. */
static double tail_factor(const evidence *e, double q)
{
    const int top = e->lowest + e->rungs - 1;
    return pow(top + 1, -q) / model_change(top - 1, q);
}

/* The q at which the second change is `ratio` times the first; from nearly 0 up to 2 CRACK. */
static double observed_exponent(const evidence *e, double ratio)
{
    double low = 0, high = 2 * CRACK;

    while (high - low > 1e-3) {
        const double q = (low + high) / 2;
        *(ratio * model_change(e->lowest, q) < model_change(e->lowest + 1, q) ? &low : &high) = q;
    }
    return high;
}

/* The q of the energy. Differences that the tolerance, a thin layer or the snapshots' rounding explain say nothing of it. */
static double energy_exponent(const evidence *e)
{
    const bool explained = e->change[1] <= 100 * pow(e->tolerance, 2) + e->unseen + 1e-13;
    return explained ? 2 * CRACK : observed_exponent(e, e->change[1] / e->change[0]);
}

/* What is still to come after the changes `first` and `last`, or NaN.
 *
 * A change may be small by chance. So a small last change is not believed, and a large ratio is
 * taken for divergence only if the change is large too, or if the energy fails to converge. Otherwise
 * an integral converges at least as fast as the energy norm, and so do most points. */
static double tail_of_three(const evidence *e, const number *n, double first, double last)
{
    const double of_energy = energy_exponent(e), relative = fabs(last) / fmax(n->scale, n->typical);
    const double observed = first * last > 0 ? observed_exponent(e, last / first) : FASTEST;
    const bool growing = of_energy < SLOWEST && e->change[1] > e->change[0];
    const bool suspect = growing || (of_energy < 2 * SLOWEST && relative > e->noticed) ||
                         (n->kind == NUMBER_POINT && relative > 0.02);

    if (observed < SLOWEST && suspect)
        return NAN;
    const double q = fmin(fmax(observed, fmax(of_energy / 2, SLOWEST)), FASTEST);
    return SAFETY * tail_factor(e, q) * fmax(fabs(last), 0.08 * fabs(first));
}

static double tail_of_two(const evidence *e, const number *n, double last)
{
    if (n->kind == NUMBER_POINT && fabs(last) > 0.2 * fmax(n->scale, n->typical))
        return NAN;
    return SAFETY * tail_factor(e, e->corner_share < 0 ? UNMEASURED : CRACK) * fabs(last);
}

/* The error that a tolerance leaves in a number. On a permeability's diagonal it is of second order. */
static double noise_in(const number *n, double tolerance)
{
    const bool diagonal = n->kind == NUMBER_PERMEABILITY && n->key[1][0] == n->key[2][0];
    const double relative = n->kind != NUMBER_PERMEABILITY
                                ? 3 * tolerance
                                : tolerance * (5 * tolerance + (diagonal ? 0 : 0.2));
    return (relative + 1e-13) * fmax(n->typical, n->scale);
}

/* The error of a roughly solved rung shows in the changes, and that of the best solved does not. A
 * number that never changes at all is one that the case prescribes. */
static double solver_error(const evidence *e, const number *n, double change)
{
    return change == 0 ? 0
                       : fmin(noise_in(n, e->tolerance), noise_in(n, e->least_tolerance) + change);
}

/* An unseen layer changes a number by about its share of the energy. But it is no more than its
 * thinness times the part that the method does see, and a degree changes that part by a third. */
static double layer_error(const evidence *e, const number *n, double change)
{
    return 1.5 * fmin(e->unseen * fmax(n->typical, n->scale), 3 * e->thinness * change);
}

double bars_of_variant(const evidence *e, const variant *v, const char *name)
{
    if (v->numbers.count == 0)
        return 0;
    return v->gain *
           fabs(numbers_value(&v->numbers, name) - numbers_value(&e->rung[v->rung], name));
}

static double bar_of(const evidence *e, const number *n)
{
    const int top = e->rungs - 1;
    const double best = numbers_value(&e->rung[top], n->name);
    const double before = numbers_value(&e->rung[top - 1], n->name), last = best - before;
    const double first = before - numbers_value(&e->rung[0], n->name);
    const double change = fmax(fabs(first), fabs(last));
    const double floor = solver_error(e, n, change) + layer_error(e, n, change);
    const double tail = fabs(last) <= floor ? fabs(last)
                        : e->rungs == 2     ? tail_of_two(e, n, last)
                                            : tail_of_three(e, n, first, last);

    return fabs(best - n->value) + tail + floor + bars_of_variant(e, &e->shape, n->name) +
           bars_of_variant(e, &e->time, n->name);
}

void bars_set(const evidence *e, numbers *rung)
{
    for (int i = 0; i < rung->count; i++)
        rung->item[i].bar = e->rungs < 2 ? NAN : bar_of(e, &rung->item[i]);
}

/* In Stokes flow no corner between walls is worse than a crack, and one of 270 degrees is nearly as
 * bad: q = 2 and 2.18. The permeability is an energy, so each part of the change has the same sign.
 * The corners' part is followed by about the model's tail, and the rest by anything less. */
void bars_extrapolate(const evidence *e, numbers *top)
{
    const number *low = e->rung[0].item, *high = e->rung[1].item;
    const double tail = tail_factor(e, CRACK), share = e->corner_share;
    const double least = 0.8 * tail * share - 0.1 * (1 - share), most = SAFETY * tail;
    const double diagonal[2] = {high[0].value - low[0].value, high[3].value - low[3].value};

    for (int i = 0; i < 4; i++) {
        const double size = sqrt(fabs(diagonal[i / 2] * diagonal[i % 2]));
        top->item[i].bar = (most - least) / 2 * size + noise_in(&high[i], e->tolerance) +
                           bars_of_variant(e, &e->shape, high[i].name);
        top->item[i].value = high[i].value + (most + least) / 2 * (high[i].value - low[i].value);
    }
}

void evidence_free(evidence *e)
{
    for (int i = 0; i < MOST_RUNGS; i++)
        numbers_free(&e->rung[i]);
    numbers_free(&e->shape.numbers);
    numbers_free(&e->time.numbers);
}
