/* The times at which a case's data change suddenly. A solver that chooses its steps closes in on a
 * jump, but it would never see a pulse that lies between two of them. */
#ifndef TOOL_ACCURACY_MOMENTS_H
#define TOOL_ACCURACY_MOMENTS_H

#include "solution.h"

typedef struct {
    int count;
    double *time; /* [count], ascending; the caller frees it */
} moments;

moments moments_find(const setup *s);

#endif
