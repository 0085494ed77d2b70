/* A pool of exactly the size that the library states. */
#ifndef TEST_POOL_H
#define TEST_POOL_H

#include "../../sdg.h"

#include <stdlib.h>
#include <string.h>

/* It is full of NaN, and the caller frees it. */
static inline void *new_pool(const sdg_problem *problem, const sdg_options *options, size_t *bytes)
{
    sdg_status status = SDG_POOL_FULL;
    void *pool = NULL;

    for (*bytes = 0; status == SDG_POOL_FULL;) {
        status = sdg_size(problem, options, pool, *bytes, bytes, NULL);
        free(pool);
        pool = malloc(*bytes + !*bytes);
        if (!pool)
            abort();
        memset(pool, 0xff, *bytes);
    }
    return pool;
}

#endif
