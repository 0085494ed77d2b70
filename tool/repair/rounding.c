/* How precise a file's coordinates are, judged by the digits that they have. Round numbers such as
 * 500200.05 are exact, however few their digits; it is a variety of values which all stop at the
 * same digit that shows rounding. */
#include "draft.h"

#include <float.h>

enum {
    DEFAULT_DIGITS = 6, /* of C's %g and C++'s streams */
    FLOAT_DIGITS = 9,   /* that tell a float from the doubles near it */
    MOST_DIGITS = 14,   /* more cannot be told from the error of the tests below */
    VARIETY = 5
};

typedef struct {
    int digits; /* the most significant digits that a coordinate needs */
    int values; /* how many different coordinates need them all, up to VARIETY */
    double value[VARIETY];
    double unit;               /* the largest last place of those that need them all */
    double largest, off_float; /* the largest relative distance from a float */
} digit_census;

/* The value of the last of so many significant digits of x > 0. */
static double last_place(double x, int digits)
{
    return pow(10, floor(log10(x)) + 1 - digits);
}

static bool is_multiple(double x, double unit)
{
    return fabs(x / unit - round(x / unit)) <= 4 * DBL_EPSILON * x / unit;
}

static void count_digits(digit_census *census, double x)
{
    double unit = last_place(x, census->digits);
    int exponent, known = 0;
    const double mantissa = ldexp(frexp(x, &exponent), FLT_MANT_DIG);

    while (census->digits < MOST_DIGITS && !is_multiple(x, unit)) {
        unit = last_place(x, ++census->digits);
        census->values = 0;
        census->unit = 0;
    }
    census->largest = fmax(census->largest, x);
    census->off_float = fmax(census->off_float, fabs(mantissa - round(mantissa)) / mantissa);
    if (is_multiple(x, 10 * unit))
        return;
    census->unit = fmax(census->unit, unit);
    while (known < census->values && census->value[known] != x)
        known++;
    if (known == census->values && known < VARIETY)
        census->value[census->values++] = x;
}

double draft_rounding(const draft *d, int flat)
{
    digit_census census = {.digits = 1};

    for (int i = 0; i < 3 * d->points; i++)
        if (i % 3 != flat && fabs(d->xyz[i]) > 1e-100)
            count_digits(&census, fabs(d->xyz[i]));

    const bool varied = census.values == VARIETY;
    if (varied && census.digits >= FLOAT_DIGITS &&
        census.off_float <= 0.51 * last_place(5, census.digits))
        return 2 * FLT_EPSILON * census.largest;
    if (!varied && census.digits != DEFAULT_DIGITS)
        return 16 * DBL_EPSILON * census.largest;

    /* Two points may each be half a unit out, in both coordinates. But fewer digits than six are
     * taken as meant, and so are whole numbers unless the mesh is far larger than their unit. */
    return fmin(1.5 * census.unit, 1e-5 * (census.unit < 1 ? census.largest : d->size));
}
