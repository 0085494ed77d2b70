/* The operations of formulas, as loops that the compiler vectorises. */
#include "graph.h"

#include <math.h>

/* Unlike C's fmin and fmax, these pass NaN on, so that it is reported. */
static double least(double a, double b)
{
    return a < b || isnan(a) ? a : b;
}

static double greatest(double a, double b)
{
    return a > b || isnan(a) ? a : b;
}

static double sign_of(double a)
{
    return a > 0 ? 1 : a < 0 ? -1 : a;
}

const formula_function formula_functions[] = {
    {"min", NULL, least, {"a < b", "a >= b"}}, /* the first eight in the order of formula_op */
    {"max", NULL, greatest, {"a > b", "a <= b"}},
    {"abs", fabs, NULL, {"sign(a)"}},
    {"sqrt", sqrt, NULL, {"0.5 / sqrt(a)"}},
    {"sin", sin, NULL, {"cos(a)"}},
    {"cos", cos, NULL, {"-sin(a)"}},
    {"exp", exp, NULL, {"exp(a)"}},
    {"pow", NULL, pow, {"b * a^(b - 1)", "a == 0 ? 0 : a^b * log(a)"}},
    {"tan", tan, NULL, {"1 + tan(a)^2"}},
    {"asin", asin, NULL, {"1 / sqrt(1 - a^2)"}},
    {"acos", acos, NULL, {"-1 / sqrt(1 - a^2)"}},
    {"atan", atan, NULL, {"1 / (1 + a^2)"}},
    {"atan2", NULL, atan2, {"b / (a^2 + b^2)", "-a / (a^2 + b^2)"}},
    {"sinh", sinh, NULL, {"cosh(a)"}},
    {"cosh", cosh, NULL, {"sinh(a)"}},
    {"tanh", tanh, NULL, {"1 - tanh(a)^2"}},
    {"asinh", asinh, NULL, {"1 / sqrt(a^2 + 1)"}},
    {"acosh", acosh, NULL, {"1 / sqrt(a^2 - 1)"}},
    {"atanh", atanh, NULL, {"1 / (1 - a^2)"}},
    {"exp2", exp2, NULL, {"log(2) * exp2(a)"}},
    {"expm1", expm1, NULL, {"exp(a)"}},
    {"log", log, NULL, {"1 / a"}},
    {"ln", log, NULL, {"1 / a"}},
    {"log2", log2, NULL, {"1 / (log(2) * a)"}},
    {"log10", log10, NULL, {"1 / (log(10) * a)"}},
    {"log1p", log1p, NULL, {"1 / (1 + a)"}},
    {"cbrt", cbrt, NULL, {"1 / (3 * cbrt(a)^2)"}},
    {"hypot", NULL, hypot, {"a / hypot(a, b)", "b / hypot(a, b)"}},
    {"erf", erf, NULL, {"2 / sqrt(pi) * exp(-a^2)"}},
    {"erfc", erfc, NULL, {"-2 / sqrt(pi) * exp(-a^2)"}},
    {"tgamma", tgamma, NULL, {NULL}},
    {"lgamma", lgamma, NULL, {NULL}},
    {"floor", floor, NULL, {"0"}},
    {"ceil", ceil, NULL, {"0"}},
    {"round", round, NULL, {"0"}},
    {"rint", rint, NULL, {"0"}},
    {"trunc", trunc, NULL, {"0"}},
    {"sign", sign_of, NULL, {"0"}},
    {"fabs", fabs, NULL, {"sign(a)"}},
    {"fmin", NULL, least, {"a < b", "a >= b"}},
    {"fmax", NULL, greatest, {"a > b", "a <= b"}},
    {"fdim", NULL, fdim, {"a > b", "-(a > b)"}},
    {"fmod", NULL, fmod, {"1", "-trunc(a / b)"}},
    {"remainder", NULL, remainder, {"1", "-rint(a / b)"}},
    {"copysign", NULL, copysign, {"sign(a) * copysign(1, b)", "0"}},
    {NULL, NULL, NULL, {NULL}}};

static bool all_within(int n, const double *a, double bound)
{
    int outside = 0;
    for (int i = 0; i < n; i++)
        outside |= !(fabs(a[i]) <= bound);
    return !outside;
}

/* Unlike libm's sin and cos, this loop is vectorised.
 * angle = q pi/2 + r with |r| <= pi/4, where Taylor's series to r^17 are exact to rounding.
 * pi/2 is split in three, so that q times each of the first two parts is exact. */
void formula_sincos(int n, const double *restrict angle, double *restrict sine,
                    double *restrict cosine)
{
    const double largest_angle = 1e5; /* beyond it, q has too many bits for those exact products */
    if (!all_within(n, angle, largest_angle)) {
        for (int i = 0; i < n; i++) {
            sine[i] = sin(angle[i]);
            cosine[i] = cos(angle[i]);
        }
        return;
    }
    for (int i = 0; i < n; i++) {
        const int q = (int)(angle[i] * 0.6366197723675814 + 65536.5) - 65536;
        const double r =
            angle[i] - q * 0x1.921fb544p+0 - q * 0x1.0b4611a6p-34 - q * 0x1.3198a2e037073p-69;
        const double z = r * r;
        double s = 1 / 355687428096000.0, c = 1 / 20922789888000.0;
        s = s * z - 1 / 1307674368000.0, c = c * z - 1 / 87178291200.0;
        s = s * z + 1 / 6227020800.0, c = c * z + 1 / 479001600.0;
        s = s * z - 1 / 39916800.0, c = c * z - 1 / 3628800.0;
        s = s * z + 1 / 362880.0, c = c * z + 1 / 40320.0;
        s = s * z - 1 / 5040.0, c = c * z - 1 / 720.0;
        s = s * z + 1 / 120.0, c = c * z + 1 / 24.0;
        s = s * z - 1 / 6.0, c = c * z - 1 / 2.0;
        s = s * z * r + r, c = c * z + 1;

        const unsigned quadrant = (unsigned)q;
        const double odd = quadrant & 1, sign = 1 - (double)(int)(quadrant & 2);
        sine[i] = sign * (odd * c + (1 - odd) * s);
        cosine[i] = sign * ((1 - odd) * c - odd * s);
    }
}

static double call(int op, double a, double b)
{
    const formula_function *f = &formula_functions[op - OP_MIN];
    return f->unary ? f->unary(a) : f->binary(a, b);
}

#define EACH_POINT(expression)                                                                     \
    for (int i = 0; i < n; i++)                                                                    \
        out[i] = (expression);                                                                     \
    return

void formula_apply_array(int op, int n, const double *restrict a, const double *restrict b,
                         const double *restrict c, double *restrict out)
{
    switch (op) {
    case OP_ADD:
        EACH_POINT(a[i] + b[i]);
    case OP_SUBTRACT:
        EACH_POINT(a[i] - b[i]);
    case OP_MULTIPLY:
        EACH_POINT(a[i] * b[i]);
    case OP_DIVIDE:
        EACH_POINT(a[i] / b[i]);
    case OP_LESS: /* a comparison with NaN is NaN, and so is a choice that rests on it */
        EACH_POINT(a[i] < b[i] ? 1 : a[i] >= b[i] ? 0 : NAN);
    case OP_AT_MOST:
        EACH_POINT(a[i] <= b[i] ? 1 : a[i] > b[i] ? 0 : NAN);
    case OP_EQUAL:
        EACH_POINT(a[i] == b[i] ? 1 : isnan(a[i]) || isnan(b[i]) ? NAN : 0);
    case OP_CHOOSE:
        EACH_POINT(a[i] == 0 ? c[i] : isnan(a[i]) ? a[i] : b[i]);
    case OP_NORM:
        EACH_POINT(sqrt(a[i] * a[i] + b[i] * b[i]));
    case OP_MIN:
        EACH_POINT(least(a[i], b[i]));
    case OP_MAX:
        EACH_POINT(greatest(a[i], b[i]));
    case OP_ABS:
        EACH_POINT(fabs(a[i]));
    case OP_SQRT:
        EACH_POINT(sqrt(a[i]));
    default:
        EACH_POINT(call(op, a[i], b[i]));
    }
}

double formula_apply(int op, double a, double b, double c)
{
    double result;
    if (op >= OP_MIN)
        return call(op, a, b);
    formula_apply_array(op, 1, &a, &b, &c, &result);
    return result;
}
