/* Linear algebra for preconditioners. This room knows graphs and matrices, and no flow.
 *
 * A matrix is a sum of small dense matrices, its elements. They are numbered so that halving their
 * list again and again gives compact parts. The sum is never stored: the elements arrive one at a
 * time, and go straight into a sparse factor or into the blocks of patches. */
#ifndef SDG_LINEAR_H
#define SDG_LINEAR_H

#include "../base/base.h"

enum { HAS_LU = SDG_WITH_CONVECTION || !SDG_SMALL }; /* for convection and transported scalars */

/* ---- element.c ------------------------------------------------------------------------------ */

typedef struct {
    int row, place; /* a row of the element's own matrix; a place in its list of unknowns */
    real weight;
} term;

/* The unknowns of one element and, outside planning, their matrix. */
typedef struct {
    int count, terms;
    int *unknown;       /* [count] */
    table_index *place; /* [all unknowns]: the place in `unknown`, if it is there */
    term *term;         /* row = the sum of weight * unknown; NULL in planning */
    real *A;            /* [count][count]; of a symmetric matrix, only the lower triangle */
    real *work;
    int *found; /* [2 count], for patches_add */
} element;

/* Adds the terms of the element with this index to e. */
typedef void (*element_lister)(const void *context, int index, element *e);

PRIVATE element element_borrow(arena *pool, int n, int most_unknowns, int most_terms, int rows);
PRIVATE void element_clear(element *e);
PRIVATE int element_place(const element *e, int unknown);
PRIVATE void element_add(element *e, int unknown, int row, real weight);
PRIVATE void element_matrix(const element *e, const real *K, int rows, bool symmetric);

/* ---- dense.c -------------------------------------------------------------------------------- */

/* A lower triangle lies in panels of LANES rows, each stored column by column. */
static inline size_t panel_start(int panel)
{
    return (size_t)panel * (size_t)(panel + 1) / 2 * LANES;
}

static inline real *dense_entry(lanes *A, int row, int column)
{
    return &A[panel_start((int)((unsigned)row / LANES)) + (size_t)column].at[(unsigned)row % LANES];
}

PRIVATE int dense_eliminate(lanes *lower, lanes *upper, int size, int pivots, const real *least);
PRIVATE short_lanes *dense_keep(const lanes *A, int size, int pivots, int words, short_lanes *W);

/* ---- symbolic.c and factor.c ---------------------------------------------------------------- */

/* The shape of a sum of elements. */
typedef struct {
    element_lister list;
    const void *context;
    int elements, n;   /* n is the number of unknowns */
    int most_unknowns; /* in one element */
    int leaf;          /* the smallest parts have up to this many elements; at least 2 */
    bool symmetric;
} element_sum;

/* A dense matrix in which some unknowns, the pivots, are eliminated. */
typedef struct {
    int pivots, size;
    size_t list; /* where its unknowns are listed, pivots first */
} front;

/* One triangle of a factor: L, or U transposed. */
typedef struct {
    short_lanes *kept, *next; /* its columns; the end of those found so far */
    lanes *dense;             /* the front being filled */
    real *bottom, *top;       /* the stack of matrices that wait for their parents */
} factor_side;

/* A = L L^T if A is symmetric, else A = L U without exchanges of rows. */
typedef struct {
    int n, elements, depth, fronts, widest;
    bool precise; /* keep two floats for each entry; set it before factor_reserve */
    int sides;    /* 1 for L L^T, 2 for L U */
    front *front; /* in the order of elimination */
    table_index *list;
    size_t entries, stack; /* the sizes of `kept` and of the stack, for one side */
    factor_side side[2];
    lanes *work;                /* [PARTS][groups_for(widest)], for a solve */
    const unsigned char *level; /* [fronts], with threads: as for EACH_SHARING_ITEM */
    size_t *first_kept;         /* [fronts], with threads: the entries before each front's */

    int leaf, at; /* a factorisation under way: the leaf, and the front being filled */
    int lost;     /* the number of pivots that were smaller than their rounding errors */
    table_index *place;
    int *rows;
    half_float *diagonal;
} sparse_factor;

static inline int sides_of(const sparse_factor *f)
{
    return HAS_LU ? f->sides : 1;
}

/* The entries of the triangle that a front leaves to its parent. */
static inline size_t left_over(const front *t)
{
    return (size_t)(t->size - t->pivots) * (size_t)(t->size - t->pivots + 1) / 2;
}

/* In this order: plan once; reserve; borrow; begin, and add every element in turn; then solve. */
PRIVATE sdg_status factor_plan(sparse_factor *f, const element_sum *sum, arena *pool);
PRIVATE void factor_reserve(sparse_factor *f, arena *pool);
PRIVATE void factor_borrow(sparse_factor *f, const element *e, arena *scratch);
PRIVATE void factor_begin(sparse_factor *f);
PRIVATE void factor_add(sparse_factor *f, int index, const element *e);
PRIVATE void factor_solve(const sparse_factor *f, real *x);

/* ---- patches.c ------------------------------------------------------------------------------ */

/* Overlapping sets of unknowns, each with the inverse of its block of a symmetric matrix. */
typedef struct {
    int groups, widest;
    int *size;          /* [groups]: a group is LANES patches of about one size */
    size_t *offset;     /* [groups + 1][2]: into unknown and block */
    int *unknown;       /* [group][size][LANES] */
    short_lanes *block; /* [group][PAIRS(size)]: the inverse of the Cholesky factor */
    real scale;
    lanes *work; /* [PARTS][2 widest] */
    int spare;
    const unsigned char *level; /* [groups], for EACH_SHARING_ITEM; only with threads */
    int *number, *filled; /* [patches], in planning only: group * LANES + lane; members so far */
} patch_set;

/* Calls patches_enlist for each member of each patch. */
typedef void (*patch_lister)(const void *context, const patch_set *p);

PRIVATE void patches_enlist(const patch_set *p, int patch, int unknown);
PRIVATE sdg_status patches_plan(patch_set *p, int count, patch_lister list, const void *context,
                                int spare, int *number, arena *pool);
PRIVATE void patches_reserve(patch_set *p, arena *pool);
PRIVATE void patches_begin(patch_set *p, real size);
PRIVATE void patches_add(const patch_set *p, int number, const element *e);
PRIVATE void patches_invert(const patch_set *p);
PRIVATE void patches_apply(const patch_set *p, real weight, const real *r, real *z);

#endif
