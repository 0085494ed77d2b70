/* The lowest room: what every other room uses, and nothing about flow. It has the build options,
 * arithmetic on batches, memory from the caller's pool, error messages and lists of integers. */
#ifndef SDG_BASE_H
#define SDG_BASE_H

#include "lanes.h"

#include <limits.h>
#include <stdbool.h>
#include <string.h>

#if INT_MAX < 2147483647
#error "sdg needs an int of at least 32 bits"
#endif

#ifndef PRIVATE /* marks what the rooms share; it is static when the library is one unit */
#define PRIVATE
#endif

/* Passes a failure on to the caller. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const sdg_status failure = (call);                                                         \
        if (failure != SDG_OK)                                                                     \
            return failure;                                                                        \
    } while (0)

/* Opens a function of sdg.h, with the pointers that it cannot do without. */
#define REQUIRE(pointers, error)                                                                   \
    do {                                                                                           \
        if (!(pointers))                                                                           \
            return report_null(error);                                                             \
    } while (0)

/* The number of a cell, a slot or an unknown, as the tables in the pool hold it. */
#if SDG_SMALL
typedef int16_t table_index;
enum { MOST_INDEX = INT16_MAX };
#else
typedef int table_index;
enum { MOST_INDEX = INT_MAX };
#endif

/* The upper 16 bits of a float, for a number of which two digits will do. */
typedef uint16_t half_float;

typedef union {
    float value;
    uint32_t bits;
} float_bits;

static inline half_float to_half(real x)
{
    const float_bits number = {.value = (float)x};
    return (half_float)((number.bits + 0x8000) >> 16);
}

PRIMITIVE real from_half(half_float x)
{
    const float_bits number = {.bits = (uint32_t)x << 16};
    return (real)number.value;
}

/* Numbers that only steer the iteration. A small float build keeps them in halves. */
#if SDG_SMALL && defined(SDG_FLOAT)
typedef half_float rough_real, rough_float;
#define to_rough(x) to_half(x)
#define from_rough(x) from_half(x)
#else
typedef real rough_real;
typedef float rough_float;
#define to_rough(x) (x)
#define from_rough(x) ((real)(x))
#endif

#define PAIRS(n) ((n) * ((n) + 1) / 2) /* the entries of a symmetric matrix's lower triangle */

/* ---- pool.c --------------------------------------------------------------------------------- */

/* The caller's block. What lasts is taken from the bottom, what is temporary from the top. */
typedef struct {
    unsigned char *base;
    size_t capacity, bottom, top, peak;
    bool full;
} arena;

#define KEEP(pool, count, type) ((type *)pool_keep(pool, (size_t)(count), sizeof(type)))
#define BORROW(pool, count, type) ((type *)pool_borrow(pool, (size_t)(count), sizeof(type)))

PRIVATE arena pool_over(void *block, size_t bytes);
PRIVATE void *pool_keep(arena *pool, size_t count, size_t size);
PRIVATE void *pool_borrow(arena *pool, size_t count, size_t size);
PRIVATE size_t pool_room(const arena *pool);
PRIVATE size_t pool_need(const arena *pool);

/* ---- message.c ------------------------------------------------------------------------------ */

/* Fills in *error and returns the status. The format knows %s, %d and %g; the last takes a pointer
 * to a real, because a float passed by value would become a double. */
#define report(error, status, subject, cell, ...)                                                  \
    (SDG_WITH_MESSAGES ? report_in_words(error, status, subject, cell, __VA_ARGS__)                \
                       : report_briefly(error, status, subject, cell))

PRIVATE sdg_status report_briefly(sdg_error *error, sdg_status status, sdg_subject subject,
                                  int cell);
PRIVATE sdg_status report_in_words(sdg_error *error, sdg_status status, sdg_subject subject,
                                   int cell, const char *format, ...);
PRIVATE sdg_status report_null(sdg_error *error);
PRIVATE sdg_status blame(sdg_error *error, sdg_status status, int index);

/* ---- sets.c --------------------------------------------------------------------------------- */

typedef struct {
    real key;
    int item;
} keyed;

PRIVATE void sort_keyed(keyed *list, int count);
PRIVATE void fill_ints(int *list, int count, int value);
PRIVATE void fill_indices(table_index *list, int count, int value);
PRIVATE void disjoint_begin(int *parent, int count);
PRIVATE int disjoint_find(int *parent, int item);
PRIVATE bool disjoint_join(int *parent, int first, int second);

/* Finds the levels for EACH_SHARING_ITEM. Tell it of each unknown that each item writes, in the
 * order of the items. */
typedef struct {
    int items;
    unsigned char *level; /* [items] */
    unsigned char *owner; /* [unknowns]: the first part that writes it, or PARTS */
} sharing;

PRIVATE sharing begin_sharing(int items, int unknowns, arena *pool);
PRIVATE void note_write(const sharing *S, int item, int unknown);

PRIVATE uint32_t random_bits(uint32_t *seed);
PRIVATE real random_real(uint32_t *seed);

/* A list of `count` items is halved `depth` times. Part number `part` begins at this item. */
static inline int start_of_part(int count, int depth, int part)
{
    return SDG_SMALL ? count * part >> depth : (int)(((int64_t)count * part) >> depth);
}

/* ---- Vectors -------------------------------------------------------------------------------- */

static inline real inner(const real a[2], const real b[2])
{
    return a[0] * b[0] + a[1] * b[1];
}

/* The first touch of a new pool costs much, so that too is shared among the threads. */
OUT_OF_LINE void shared_clear(char *block, size_t bytes)
{
    const size_t each = bytes / PARTS;

    IN_PARALLEL(1)
    for (size_t part = 0; part < PARTS; part++)
        memset(block + part * each, 0, part + 1 < PARTS ? each : bytes - part * each);
}

static inline void clear_bytes(void *block, size_t bytes)
{
    if (PARTS > 1 && bytes >= SHORT_VECTOR * sizeof(real))
        shared_clear(block, bytes);
    else
        memset(block, 0, bytes);
}

static inline void clear_vector(real *x, size_t n)
{
    clear_bytes(x, n * sizeof *x);
}

static inline void copy_vector(real *y, const real *x, size_t n)
{
    memcpy(y, x, n * sizeof *y);
}

/* How many groups of LANES hold this many items. */
static inline int groups_for(int count)
{
    return (count + LANES - 1) / LANES;
}

#endif
