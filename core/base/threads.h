/* Loops that several threads can share, in a build with SDG_THREADS and OpenMP. In any other build
 * each of them is a plain loop.
 *
 * A loop's items are cut into PARTS runs, however many threads there are, and each part has a sum
 * of its own. So every addition has its fixed place, and no result depends on the threads. */
#ifndef SDG_THREADS_H
#define SDG_THREADS_H

#include "build.h"

enum { LEVELS = SDG_THREADS ? 4 : 0, PARTS = 1 << LEVELS };

/* Below these, threads cost more than they gain. */
enum { FEW_BATCHES = 64, SHORT_VECTOR = 1 << 15 };

/* NOLINTBEGIN(bugprone-macro-parentheses): names are declared */
#if SDG_THREADS

#define PRAGMA(text) _Pragma(#text)
#define IN_PARALLEL(worth_it) PRAGMA(omp parallel for schedule(static) if (worth_it))

/* For items that write nothing in common. The body may use `part` to index its sums. */
#define EACH_ITEM(i, count)                                                                        \
    IN_PARALLEL(count >= FEW_BATCHES)                                                              \
    for (int part = 0; part < PARTS; part++)                                                       \
        for (int i = start_of_part(count, LEVELS, part);                                           \
             i < start_of_part(count, LEVELS, part + 1); i++)

/* For items that add to common unknowns. The parts are joined in pairs, and those in pairs again. An
 * item waits for the first level at which all that it writes belongs to its own part (sets.c). */
#define EACH_SHARING_ITEM(i, count, levels)                                                        \
    for (int level = 0; level <= LEVELS; level++)                                                  \
        IN_PARALLEL(count >= FEW_BATCHES)                                                          \
    for (int part = 0; part < PARTS >> level; part++)                                              \
        for (int i = start_of_part(count, LEVELS - level, part);                                   \
             i < start_of_part(count, LEVELS - level, part + 1); i++)                              \
            if (levels[i] == level)

#else

#define IN_PARALLEL(worth_it)
#define EACH_ITEM(i, count) for (int part = 0, i = part; i < count; i++)
#define EACH_SHARING_ITEM(i, count, levels) EACH_ITEM (i, count)

#endif
/* NOLINTEND(bugprone-macro-parentheses) */

#endif
