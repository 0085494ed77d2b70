/* One solution as the first guess for another, of another degree or on another mesh. */
#ifndef TOOL_ACCURACY_TRANSFER_H
#define TOOL_ACCURACY_TRANSFER_H

#include "solution.h"

typedef struct transfer transfer;

/* The solution and the new mesh must last for as long as the fields are used. */
transfer *transfer_open(const solution *from, const polygons *to);
void transfer_free(transfer *t); /* t may be NULL */

/* A scalar of the solution, or for index -1 its velocity. Outside the old mesh they are 0. */
sdg_field transfer_field(transfer *t, int index);

#endif
