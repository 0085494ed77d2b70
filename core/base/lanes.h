/* Arithmetic on a batch of sub-triangles at once.
 *
 * A batch is KITES kites. Lanes 0 to KITES - 1 hold one triangle of each, and the next KITES lanes
 * the other. Every kernel is written for one triangle inside a loop over lanes, which is the loop
 * that the compiler turns into vector instructions. */
#ifndef SDG_LANES_H
#define SDG_LANES_H

#include "../../sdg.h"
#include "threads.h"

#include <float.h>
#include <math.h>
#include <stdint.h>

typedef sdg_real real;

#ifdef SDG_FLOAT
#define ROUNDING FLT_EPSILON
#define UNDERFLOW_ROOT 1e-17F /* below this, squares lose their digits */
#define SQRT sqrtf
#define ABS fabsf
#define POW rough_power /* powf is 2 kB of code */
#else
#define ROUNDING DBL_EPSILON
#define UNDERFLOW_ROOT 1e-150
#define SQRT sqrt
#define ABS fabs
#define POW pow
#endif
enum { SINGLE = sizeof(real) < sizeof(double) };
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

enum { KITES = SDG_BATCH, LANES = 2 * KITES };
enum { NEAR = 4096, FAR = 16384 }; /* distances for read_ahead; FAR covers most neighbours too */

#if defined(__SANITIZE_ADDRESS__) /* merged kernels would then take minutes to compile */
#define SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SANITIZED
#endif
#endif

/* Hints only: without them the code is the same C99, and slower. In a build for speed, functions of
 * all three kinds are merged into their callers. Where gcc builds one degree for size, they differ:
 *
 *     PRIMITIVE    a few operations on lanes     merged
 *     KERNEL       the innermost loops           stands once, with its loops unrolled
 *     ROUTINE      the rest                      as small as can be */
#if defined(__GNUC__) && defined(__OPTIMIZE__) && !defined(__OPTIMIZE_SIZE__) && !defined(SANITIZED)
#define PRIMITIVE static inline __attribute__((always_inline))
#define KERNEL PRIMITIVE
#define ROUTINE PRIMITIVE
#define OUT_OF_LINE static __attribute__((noinline, unused))
#define IS_LITERAL(n) __builtin_constant_p(n)
#define PREFETCH(address) __builtin_prefetch(address)
#define SPECIALISE 1
#elif defined(__OPTIMIZE_SIZE__) && __GNUC__ >= 12 && SDG_BATCH == 1 &&                            \
    SDG_MIN_DEGREE == SDG_MAX_DEGREE
#define LEAN "fp-contract=fast,no-ipa-cp-clone,no-tree-loop-distribute-patterns"
#define PRIMITIVE static inline __attribute__((always_inline))
#define KERNEL static __attribute__((noinline, unused, optimize("O3", LEAN)))
#define ROUTINE static inline
#define OUT_OF_LINE static __attribute__((noinline, unused, optimize("O2", LEAN)))
#define IS_LITERAL(n) __builtin_constant_p(n)
#define PREFETCH(address) (void)(address)
#define SPECIALISE 0
#else
#define PRIMITIVE static inline
#define KERNEL static inline
#define ROUTINE static inline
#define OUT_OF_LINE static inline
#define IS_LITERAL(n) 0
#define PREFETCH(address) (void)(address)
#define SPECIALISE 0
#endif
#if SPECIALISE && __GNUC__ >= 8 && !defined(__clang__)
#define INDEPENDENT _Pragma("GCC ivdep") _Pragma("GCC unroll 4")
#else
#define INDEPENDENT
#endif
#if SPECIALISE && defined(__AVX__) && SDG_BATCH >= 8 && !defined(_WIN32)
#define CACHE_ALIGNED __attribute__((aligned(64)))
#else
#define CACHE_ALIGNED
#endif

/* NOLINTBEGIN(bugprone-macro-parentheses): l is declared */
#define EACH_LANE(l) INDEPENDENT for (int l = 0; (l) < LANES; (l)++)
#define EACH_KITE(l) INDEPENDENT for (int l = 0; (l) < KITES; (l)++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* One number for each triangle of a batch. */
typedef struct {
    real at[LANES];
} CACHE_ALIGNED lanes;

/* The same in half the memory, for the preconditioner. */
typedef struct {
    float at[LANES];
} CACHE_ALIGNED short_lanes;

/* In a walk through memory that now reads `bytes` at `now`, asks for as many `ahead` bytes further
 * on. Kernels read in bursts, which processors do not foresee. A hint beyond the end is harmless. */
PRIMITIVE void read_ahead(const void *now, size_t bytes, size_t ahead)
{
    for (size_t i = 0; SPECIALISE && i < bytes; i += 64)
        PREFETCH(
            (const void *)((uintptr_t)now + ahead + i)); /* NOLINT(performance-no-int-to-ptr) */
}

/* 1 / x, or 0 for x = 0: an empty lane or an absent term then simply contributes nothing. */
PRIMITIVE real inverse_or_zero(real x)
{
    if (KITES == 1)
        return x > 0 ? 1 / x : 0;
    return (x > 0 ? (real)1 : (real)0) / (x > 0 ? x : (real)1);
}

#ifdef SDG_FLOAT
/* x^e for 0 <= e <= 2, to about four digits. Each binary digit of e takes one more square root. */
static inline real rough_power(real x, real e)
{
    real power = 1;

    for (int digit = 0; digit < 20; digit++, e *= 2, x = SQRT(x))
        if (e >= 1) {
            power *= x;
            e -= 1;
        }
    return power;
}
#endif

/* The analyser cannot tell that every size is at least 1, and so sees unset arrays.
 * NOLINTBEGIN(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */
PRIMITIVE void clear(lanes *y, int count)
{
    for (int i = 0; i < count; i++)
        EACH_LANE (l)
            y[i].at[l] = 0;
}

PRIMITIVE void copy(lanes *restrict y, const lanes *restrict x, int count)
{
    for (int i = 0; i < count; i++)
        EACH_LANE (l)
            y[i].at[l] = x[i].at[l];
}

/* y[i] += a x[i], with a factor for each lane. */
ROUTINE void add_scaled(lanes *restrict y, const lanes *a, const lanes *restrict x, int count)
{
    for (int i = 0; i < count; i++)
        EACH_LANE (l)
            y[i].at[l] += a->at[l] * x[i].at[l];
}

/* Folded in halves, which is quicker than one by one. */
PRIMITIVE real sum_of_lanes(const lanes *x)
{
    real half[KITES];

    EACH_KITE (l)
        half[l] = x->at[l] + x->at[KITES + l];
    for (int width = KITES / 2; width > 0; width /= 2)
        for (int l = 0; l < width; l++)
            half[l] += half[width + l];
    return half[0];
}

ROUTINE real largest_of_lanes(const lanes *x)
{
    real most = x->at[0];
    for (int l = 1; l < LANES; l++)
        most = MAX(most, x->at[l]);
    return most;
}

/* NOLINTEND(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

/* A small matrix that all lanes share: entry (i, j) is entry[i * down + j * across]. */
typedef struct {
    const real *entry;
    int rows, columns, down, across;
} matrix;

PRIMITIVE matrix by_rows(const real *entry, int rows, int columns)
{
    const matrix A = {entry, rows, columns, columns, 1};
    return A;
}

PRIMITIVE matrix transposed(matrix A)
{
    const matrix T = {A.entry, A.columns, A.rows, A.across, A.down};
    return T;
}

typedef enum { SET, NEGATE, ADD, SUBTRACT } assignment;

/* Rows first to first + count - 1 of A x; count <= 4, so that the sums stay in registers. */
PRIMITIVE void multiply_rows(lanes *restrict y, assignment how, matrix A, const lanes *restrict x,
                             int first, int count)
{
    const real *a = A.entry + first * A.down;
    const int second = count > 1 ? A.down : 0, third = count > 2 ? 2 * A.down : 0;
    const int fourth = count > 3 ? 3 * A.down : 0;
    const real sign = how == NEGATE || how == SUBTRACT ? -1 : 1;
    lanes sum[4];

    EACH_LANE (l)
        sum[0].at[l] = sum[1].at[l] = sum[2].at[l] = sum[3].at[l] = 0;
    for (int j = 0; j < A.columns; j++) {
        const real *column = a + j * A.across;
        const real a0 = column[0], a1 = column[second], a2 = column[third], a3 = column[fourth];
        EACH_LANE (l) {
            sum[0].at[l] += a0 * x[j].at[l];
            sum[1].at[l] += a1 * x[j].at[l];
            sum[2].at[l] += a2 * x[j].at[l];
            sum[3].at[l] += a3 * x[j].at[l];
        }
    }
    for (int i = 0; i < count; i++)
        if (how >= ADD)
            EACH_LANE (l)
                y[first + i].at[l] += sign * sum[i].at[l];
        else
            EACH_LANE (l)
                y[first + i].at[l] = sign * sum[i].at[l];
}

/* Without vectors, the two sums of one row are all that is worth keeping in registers. */
PRIMITIVE void multiply_pair(lanes *restrict y, assignment how, matrix A, const lanes *restrict x)
{
    const real sign = how == NEGATE || how == SUBTRACT ? -1 : 1;

    for (int i = 0; i < A.rows; i++) {
        const real *a = A.entry + i * A.down;
        real near = *a * x->at[0], far = *a * x->at[1];

        for (int j = 1; j < A.columns; j++) {
            a += A.across;
            near += *a * x[j].at[0];
            far += *a * x[j].at[1];
        }
        y[i].at[0] = how >= ADD ? y[i].at[0] + sign * near : sign * near;
        y[i].at[1] = how >= ADD ? y[i].at[1] + sign * far : sign * far;
    }
}

PRIMITIVE void multiply_inline(lanes *restrict y, assignment how, matrix A, const lanes *restrict x)
{
    if (LANES == 2) {
        multiply_pair(y, how, A, x);
        return;
    }

    const int whole = A.rows - A.rows % 4;
    for (int i = 0; i < whole; i += 4)
        multiply_rows(y, how, A, x, i, 4);
    if (A.rows % 4 == 3)
        multiply_rows(y, how, A, x, whole, 3);
    else if (A.rows % 4 == 2)
        multiply_rows(y, how, A, x, whole, 2);
    else if (A.rows % 4 == 1)
        multiply_rows(y, how, A, x, whole, 1);
}

OUT_OF_LINE void multiply_any(lanes *restrict y, assignment how, const matrix *A,
                              const lanes *restrict x)
{
    multiply_inline(y, how, *A, x);
}

/* y = A x, y = -A x, y += A x or y -= A x in every lane. Only a product whose size the compiler
 * knows is worth a copy of the code. */
PRIMITIVE void multiply(lanes *restrict y, assignment how, matrix A, const lanes *restrict x)
{
    if (IS_LITERAL(A.rows) && IS_LITERAL(A.columns))
        multiply_inline(y, how, A, x);
    else
        multiply_any(y, how, &A, x);
}

/* The analyser cannot tell that every size is at least 1, and so sees unset arrays.
 * NOLINTBEGIN(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

/* x . y on one thread. C forbids reordering a sum, so the partial sums are spelt out. */
static inline real short_dot(size_t n, const real *x, const real *y)
{
    lanes partial;
    real rest = 0;
    const size_t whole = n - n % LANES;

    clear(&partial, 1);
    for (size_t i = 0; i < whole; i += LANES)
        EACH_LANE (l)
            partial.at[l] += (x + i)[l] * (y + i)[l];
    for (size_t i = 0; i < n % LANES; i++)
        rest += x[whole + i] * y[whole + i];
    return rest + sum_of_lanes(&partial);
}

/* The shared loops stand apart, so that the short ones can still be merged into their callers. */
OUT_OF_LINE real shared_dot(size_t n, const real *x, const real *y)
{
    const size_t each = n / PARTS;
    real sum[PARTS], whole = 0;

    IN_PARALLEL(1)
    for (size_t part = 0; part < PARTS; part++)
        sum[part] =
            short_dot(part + 1 < PARTS ? each : n - part * each, x + part * each, y + part * each);
    for (int part = 0; part < PARTS; part++)
        whole += sum[part];
    return whole;
}

OUT_OF_LINE void shared_axpy(size_t n, real a, const real *restrict x, real *restrict y)
{
    IN_PARALLEL(1)
    for (size_t i = 0; i < n; i++)
        y[i] += a * x[i];
}

/* x . y */
static inline real dot(size_t n, const real *x, const real *y)
{
    return PARTS > 1 && n >= SHORT_VECTOR ? shared_dot(n, x, y) : short_dot(n, x, y);
}

/* y += a x */
static inline void axpy(size_t n, real a, const real *restrict x, real *restrict y)
{
    if (PARTS > 1 && n >= SHORT_VECTOR)
        shared_axpy(n, a, x, y);
    else
        for (size_t i = 0; i < n; i++)
            y[i] += a * x[i];
}

/* NOLINTEND(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

#endif
