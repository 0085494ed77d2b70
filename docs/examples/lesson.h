/* What the lessons' programs share: a pool, a small mesh, and two ways to fail loudly. */
#ifndef LESSON_H
#define LESSON_H

#include <math.h>
#include <sdg.h>
#include <stdio.h>
#include <stdlib.h>

static sdg_error error;

/* Stops with the library's message, unless the call that was given &error went well. */
static inline void must(sdg_status status)
{
    if (status != SDG_OK) {
        (void)fprintf(stderr, "status %d: %s\n", (int)status, error.message);
        exit(EXIT_FAILURE);
    }
}

static inline void expect(int holds, const char *claim)
{
    if (!holds) {
        (void)fprintf(stderr, "it is not so that %s\n", claim);
        exit(EXIT_FAILURE);
    }
}

/* There is one pool, so each solver takes the place of the one before. */
static inline sdg_solver *create(const sdg_problem *problem, const sdg_options *options)
{
    static sdg_real pool[1 << 22];
    sdg_solver *solver = NULL;

    must(sdg_create(&solver, problem, options, pool, sizeof pool, &error));
    return solver;
}

/* A pentagon with a hanging node, a square and a triangle. */
static inline sdg_mesh three_cells(void)
{
    static const sdg_real xy[] = {0, 0, 1, 0, 2, 0, 1, 1, 2, 1, 0, 2, 1, 2};
    static const int start[] = {0, 5, 9, 12};
    static const int vertex[] = {0, 1, 3, 6, 5, 1, 2, 4, 3, 3, 4, 6};
    const sdg_mesh mesh = {.vertices = 7, .cells = 3, .xy = xy, .start = start, .vertex = vertex};

    return mesh;
}

/* n by n squares on the unit square, in the place of the grid before. */
static inline sdg_mesh squares(int n)
{
    enum { MOST = 64 };
    static sdg_real xy[SDG_GRID_REALS(MOST, MOST)];
    static int ints[SDG_GRID_INTS(MOST, MOST)];

    expect(n <= MOST, "the grid fits its arrays");
    return sdg_grid(n, n, 1, 1, xy, ints);
}

/* The corner that follows corner j in its cell. */
static inline int next_corner(const sdg_mesh *mesh, int j)
{
    int cell = 0;

    while (mesh->start[cell + 1] <= j)
        cell++;
    return j + 1 < mesh->start[cell + 1] ? j + 1 : mesh->start[cell];
}

/* The other half of triangle j's kite, whose edge runs the other way; -1 on the boundary. */
static inline int twin_of(const sdg_mesh *mesh, int j)
{
    const int a = mesh->vertex[j], b = mesh->vertex[next_corner(mesh, j)];

    for (int i = 0; i < mesh->start[mesh->cells]; i++)
        if (mesh->vertex[i] == b && mesh->vertex[next_corner(mesh, i)] == a)
            return i;
    return -1;
}

/* A space's dimension, which must fit the caller's vectors. */
static inline size_t dimension(const sdg_solver *solver, sdg_space space, size_t room)
{
    const size_t n = sdg_dimension(solver, space);

    expect(n <= room, "the vectors are long enough");
    return n;
}

/* Numbers in (-1, 1), the same on every machine. */
static inline void fill_at_random(size_t n, sdg_real *x)
{
    static unsigned long long state = 1;

    for (size_t i = 0; i < n; i++) {
        state = state * 48271 % 2147483647;
        x[i] = 2 * (sdg_real)state / 2147483647 - 1;
    }
}

static inline sdg_real dot(size_t n, const sdg_real *x, const sdg_real *y)
{
    sdg_real sum = 0;

    for (size_t i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

#endif
