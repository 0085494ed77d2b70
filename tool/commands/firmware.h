/* The pool that a firmware needs. The library is compiled twice more, in float and with a firmware's
 * options, and asked. Its types differ from build to build, so the problem travels in plain ones. */
#ifndef TOOL_FIRMWARE_H
#define TOOL_FIRMWARE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    bool nonzero, function, cellwise;
} field_outline;

typedef struct {
    int condition, partner;
    double shift[2];
} boundary_outline;

typedef struct {
    int edges;
    const int *edge;
} screen_outline;

enum { OUTLINED_FIELDS = 6 }; /* epsilon, rho, alpha, beta, convection and the source */

/* All that the size of the pool depends on. The names are those of sdg.h. */
typedef struct {
    int vertices, cells, boundaries, screens, wells, tensor;
    const double *xy;
    const int *start, *vertex, *tag;
    boundary_outline *boundary;
    screen_outline *screen;
    field_outline field[OUTLINED_FIELDS];
    int degree, scheme, method, krylov, nonlinear, restart, extrapolation;
    int preconditioner; /* 0 for the build's default */
} problem_outline;

typedef struct {
    size_t bytes;      /* 0 if the build refuses the problem, */
    char refusal[240]; /* for this reason */
} firmware_pool;

/* Pointers are the host's, so on a 64-bit host these exceed a 32-bit firmware's need a little. */
firmware_pool pool_of_small_build(const problem_outline *outline); /* -DSDG_FLOAT -DSDG_SMALL */
firmware_pool pool_of_whole_build(const problem_outline *outline); /* -DSDG_FLOAT -DSDG_BATCH=1 */

#endif
