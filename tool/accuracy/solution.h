/* A solved case, as the files of this folder look at it. docs/accuracy.md explains the method.
 *
 *     measured.c       the numbers that a run reports
 *     numbers.c        the same, or a permeability, as one list
 *     snapshot.c       the fields, in a form whose distances are those of the energy norm
 *     bars.c           error bars, from the numbers at successive degrees
 *     marking.c        which cells to split
 *     transfer.c       one solution as the first guess for the next
 *     permeability.c   the two flows of a periodic cell
 *     moments.c        the times at which the data change suddenly */
#ifndef TOOL_ACCURACY_SOLUTION_H
#define TOOL_ACCURACY_SOLUTION_H

#include "../case/setup.h"

typedef struct {
    const setup *setup;
    sdg_solver *solver;
    sdg_transport *transport; /* or NULL */
    int top_degree;           /* the highest of those that it will be compared with */
} solution;

/* In a function that returns an sdg_status: hands on any but SDG_OK. */
#define PASS_ON(call)                                                                              \
    do {                                                                                           \
        const sdg_status passed = (call);                                                          \
        if (passed != SDG_OK)                                                                      \
            return passed;                                                                         \
    } while (0)

#endif
