/* One element of a matrix.
 *
 * An element has a small matrix K on rows of its own, and each row is a sum of a few unknowns:
 * d = C x. This file lists the terms of C, and turns K into C^T K C on the unknowns. */
#include "linear.h"

/* Room for one element at a time, out of n unknowns. With most_terms = 0 it only lists them. */
PRIVATE element element_borrow(arena *pool, int n, int most_unknowns, int most_terms, int rows)
{
    element e = {0, 0, NULL, NULL, NULL, NULL, NULL, NULL};

    e.unknown = BORROW(pool, most_unknowns, int);
    e.place = BORROW(pool, n, table_index);
    if (most_terms > 0) {
        e.term = BORROW(pool, most_terms, term);
        e.A = BORROW(pool, (size_t)most_unknowns * (size_t)most_unknowns, real);
        e.work = BORROW(pool, most_unknowns * rows, real);
        e.found = BORROW(pool, 2 * most_unknowns, int);
    }
    return e;
}

PRIVATE void element_clear(element *e)
{
    e->count = e->terms = 0;
}

/* The unknown's place, or -1. The table may hold anything for an unknown that is not listed. */
PRIVATE int element_place(const element *e, int unknown)
{
    const int place = e->place[unknown];
    return place >= 0 && place < e->count && e->unknown[place] == unknown ? place : -1;
}

PRIVATE void element_add(element *e, int unknown, int row, real weight)
{
    if (element_place(e, unknown) < 0) {
        e->place[unknown] = (table_index)e->count;
        e->unknown[e->count++] = unknown;
    }
    if (e->term) {
        const term t = {row, e->place[unknown], weight};
        e->term[e->terms++] = t;
    }
}

/* A = C^T K C. Column j of K is K[j * rows ...]. */
PRIVATE void element_matrix(const element *e, const real *K, int rows, bool symmetric)
{
    const int n = e->count;

    clear_vector(e->work, (size_t)n * (size_t)rows);
    clear_vector(e->A, (size_t)n * (size_t)n);
    for (const term *t = e->term; t < e->term + e->terms; t++) /* the columns of K C */
        axpy((size_t)rows, t->weight, K + t->row * rows, e->work + t->place * rows);
    for (const term *t = e->term; t < e->term + e->terms; t++)
        for (int j = 0; j < (symmetric ? t->place + 1 : n); j++)
            e->A[t->place * n + j] += t->weight * e->work[j * rows + t->row];
}
