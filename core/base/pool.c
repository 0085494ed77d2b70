/* Memory from the caller's block.
 *
 * A request that does not fit returns NULL and marks the pool full, but is still counted. So the
 * code that lays out a solver is also the code that measures one, and the two cannot disagree. */
#include "base.h"

enum { ALIGNMENT = SDG_BATCH >= 8 ? 64 : 8 };

PRIVATE arena pool_over(void *block, size_t bytes)
{
    const size_t skip = (size_t)(-(uintptr_t)block % ALIGNMENT);
    arena pool = {NULL, 0, 0, 0, 0, false};

    if (block && bytes > skip) {
        pool.base = (unsigned char *)block + skip;
        pool.capacity = (bytes - skip) / ALIGNMENT * ALIGNMENT;
    }
    return pool;
}

/* Adds count * size bytes, rounded up, to one end. Sizes stick at a ceiling and never wrap. */
static bool pool_grow(arena *pool, size_t *end, size_t count, size_t size)
{
    const size_t ceiling = SIZE_MAX / 2 - 4 * (size_t)ALIGNMENT;
    const bool huge = *end >= ceiling || count > (ceiling - *end) / size;

    *end = huge ? ceiling : *end + (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    pool->peak = MAX(pool->peak, pool->bottom + pool->top);
    pool->full = pool->full || huge || !pool->base || pool->peak > pool->capacity;
    return !pool->full;
}

PRIVATE void *pool_keep(arena *pool, size_t count, size_t size)
{
    const size_t start = pool->bottom;
    return pool_grow(pool, &pool->bottom, count, size) ? pool->base + start : NULL;
}

/* To give borrowed memory back, restore an earlier value of pool->top. */
PRIVATE void *pool_borrow(arena *pool, size_t count, size_t size)
{
    const bool fits = pool_grow(pool, &pool->top, count, size);
    return fits ? pool->base + pool->capacity - pool->top : NULL;
}

PRIVATE size_t pool_room(const arena *pool)
{
    return pool->full ? 0 : pool->capacity - pool->bottom - pool->top;
}

/* The size of a block, however aligned, that holds all that was asked for. */
PRIVATE size_t pool_need(const arena *pool)
{
    return pool->peak + ALIGNMENT;
}
