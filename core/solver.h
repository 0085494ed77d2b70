/* The solver's state, and the layout of its vectors. */
#ifndef SDG_SOLVER_H
#define SDG_SOLVER_H

#include "lanes.h"

#include <limits.h>
#include <stdbool.h>
#include <string.h>

/* Build options; docs/porting.md describes them. */
#ifndef SDG_MAX_DEGREE
#define SDG_MAX_DEGREE 6
#endif
#ifndef SDG_WITH_SADDLE
#define SDG_WITH_SADDLE 1
#endif
#ifndef SDG_WITH_GMRES
#define SDG_WITH_GMRES 1
#endif
#ifndef SDG_WITH_PATCHES
#define SDG_WITH_PATCHES 1
#endif

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const sdg_status failure = (call);                                                         \
        if (failure != SDG_OK)                                                                     \
            return failure;                                                                        \
    } while (0)

/* Calls kernel(k, ...) with a literal k for the common degrees, so that its loops unroll. */
#define WITH_DEGREE(k, kernel, ...)                                                                \
    do {                                                                                           \
        if (SPECIALISE && SDG_MAX_DEGREE >= 1 && (k) == 1)                                         \
            kernel(1, __VA_ARGS__);                                                                \
        else if (SPECIALISE && SDG_MAX_DEGREE >= 2 && (k) == 2)                                    \
            kernel(2, __VA_ARGS__);                                                                \
        else if (SPECIALISE && SDG_MAX_DEGREE >= 3 && (k) == 3)                                    \
            kernel(3, __VA_ARGS__);                                                                \
        else                                                                                       \
            kernel(SDG_MAX_DEGREE > 0 ? (k) : 0, __VA_ARGS__);                                     \
    } while (0)

/* ---- Sizes, for degree k -------------------------------------------------------------------- */

#define EDGE(k) ((k) + 1)                    /* dim P^k(e) */
#define MODES(k) (((k) + 1) * ((k) + 2) / 2) /* dim P^k(tau) */
#define LOW(k) (MODES((k)-1) + ((k) == 0))   /* dim P^(k-1)(tau), but at least the constant */
#define BUBBLES(k) ((k) * ((k)-1) / 2)       /* of psi, which has degree k + 1 */
#define POINTS(k) (((k) + 3) * ((k) + 3))    /* of the triangle's rule, of degree 2 k + 5 */
#define EDGE_POINTS(k) ((k) + 4)             /* of the edge's rule */
#define PAIRS(n) ((n) * ((n) + 1) / 2)       /* entries of a packed symmetric matrix */

/* The rows of a triangle's (u, uhat), which sdg.c explains. A vector stores the rows from FLUX_A
 * up to HAT_B for every batch; those of spoke b are the next triangle's rows of spoke a. */
#define FLUX_B(k) 0
#define FLUX_A(k) EDGE(k)
#define FLUX_E(k) (2 * EDGE(k))
#define BUBBLE(k) (3 * EDGE(k))
#define DIVERGENCE(k) (BUBBLE(k) + BUBBLES(k))
#define HAT_A(k) (DIVERGENCE(k) + LOW(k) - 1)
#define HAT_B(k) (HAT_A(k) + EDGE(k))
#define ROWS(k) (HAT_B(k) + EDGE(k))
#define STORED(k) (HAT_B(k) - FLUX_A(k))

/* The rows of a triangle's p: moments on the primal edge, then the mean and moments inside. */
#define P_MEAN(k) EDGE(k)
#define P_ROWS(k) (EDGE(k) + LOW(k))

/* A triangle's rows of a stream vector: uhat and psi's modes on spoke a, then bubbles. After all
 * batches come psi's modes on the primal edges, then its values at centres and corners. */
#define PSI_SPOKE(k) EDGE(k)
#define PSI_BUBBLE(k) (EDGE(k) + (k))
#define PSI_ROWS(k) (PSI_BUBBLE(k) + BUBBLES(k))

enum {
    MAX_EDGE = EDGE(SDG_MAX_DEGREE),
    MAX_MODES = MODES(SDG_MAX_DEGREE),
    MAX_POINTS = POINTS(SDG_MAX_DEGREE),
    MAX_EDGE_POINTS = EDGE_POINTS(SDG_MAX_DEGREE),
    MAX_ROWS = ROWS(SDG_MAX_DEGREE),
    MAX_EXTRAPOLATION = 8
};

/* ---- Types ---------------------------------------------------------------------------------- */

/* The caller's block. What lasts is taken from the bottom, what is temporary from the top. */
typedef struct {
    unsigned char *base;
    size_t capacity, bottom, top, peak;
    bool full;
} arena;

/* The reference triangle c = (0, 0), a = (1, 0), b = (0, 1), with an orthonormal basis phi. */
typedef struct {
    real *xi, *eta, *weight;     /* [POINTS] */
    real *phi;                   /* [POINTS][MODES] */
    real *products;              /* [PAIRS(MODES)][POINTS]: phi_i phi_j */
    real *tail;                  /* [2][POINTS]: the highest polynomials that the rule can see */
    real *edge_at, *edge_weight; /* [EDGE_POINTS] */
    real *edge_legendre;         /* [EDGE_POINTS][EDGE_POINTS]: P_m at each */
    real *spoke_trace[2];        /* [EDGE][MODES]: (P_m, phi_j) on the spokes to a and to b */
    real *edge_trace;            /* [EDGE]: the one moment of phi_j on the primal edge, by degree */
    real *edge_inverse;          /* [EDGE]: 1 / the sum of their squares, by mode */
    real *derivative[2];         /* [LOW][MODES]: (phi_i, d phi_j / d xi), and by eta */
    real *velocity;              /* [2 MODES][HAT_A]: rows of u -> coefficients of phi */
    real *pressure;              /* [MODES][MODES]: rows of p -> coefficients of phi */
} reference;

/* A JOINED edge is a periodic pair; an OPEN one has a given pressure. */
typedef enum { INNER, JOINED, FIXED_VELOCITY, SLIPPING, OPEN } edge_kind;

typedef struct {
    real net, gross; /* the sum of the given inflows, and of their sizes */
    real scale;      /* of the data behind them */
    real doubt;      /* how far quadrature may be out */
} mass_balance;

typedef struct {
    mass_balance balance;
    real area;
    int root; /* a cell of the piece, or -1 if it has an open edge */
} piece;

/* The three meshes. A slot is batch * LANES + lane; one with no triangle has zero geometry. */
typedef struct {
    int triangles, kites, batches, slots;
    real *centre;        /* [2 cells] */
    lanes *spoke;        /* [batches][4]: a - c and b - c */
    int *corner;         /* [slots]: the triangle's number j in sdg_mesh, or -1 */
    int *cell;           /* [slots] */
    int *next;           /* [slots]: the triangle across spoke b */
    int *slot;           /* [triangles] */
    unsigned char *kind; /* [batches * KITES]: an edge_kind */
    int rims;            /* kites on the boundary; their one triangle is in the first lanes */
    int *rim;            /* [rims]: its slot, ascending */
    int *first_rim;      /* [batches + 1] */
    real box[4];         /* x0, x1, y0, y1 */

    int pieces; /* core/topology.c: a tree of cells, rooted outside where a piece is open */
    piece *piece;
    int *piece_of; /* [cells] */
    int *order;    /* [cells]: parents first */
    int *exit;     /* [cells]: the slot whose edge leads to the parent, or -1 */
} kite_mesh;

/* A coefficient's values: the same in all batches, one a triangle, or one a quadrature point. */
typedef struct {
    lanes *value;
    int components, points; /* 1 or 3; 1 or POINTS */
    size_t stride, room;    /* from batch to batch; in all */
    real least;             /* its smallest value */
    bool present;           /* it is positive somewhere */
} coefficient;

typedef struct {
    coefficient eps, rho, alpha, beta;
    real inertia;    /* the factor of rho u^n in the time derivative */
    bool degenerate; /* only beta |u| u makes the solution unique */
} model;

enum { SMOOTHED = 1, COARSE = 2 }; /* the roles of an unknown; one with neither stays zero */

typedef struct {
    int n, edges, centres, corners, cuts; /* length; where these kinds of unknown begin */
    int cut_count;
    int *centre;         /* [slots]: the unknown at c, counted from `centres` */
    int *psi;            /* [slots]: the unknown at corner a */
    int *first_cut;      /* [slots + 1], if there are cuts */
    int *cut;            /* the through-flows that add to psi at corner a */
    unsigned char *role; /* [n] */
    real *weight;        /* [slots]: of corner a in the coarse space's centre value */
} stream_space;

/* The unknowns of one kite and, outside planning, their matrix. */
typedef struct {
    int row, place; /* row of the kite (side * ROWS + row), place in the element */
    real weight;
} term;

typedef struct {
    int count, terms;
    int *unknown; /* [count] */
    int *place;   /* [all unknowns]: the place in `unknown`, if it is there */
    term *term;   /* rows of the kite = sum of weight * unknown; NULL in planning */
    real *A;      /* [count][count], the lower triangle */
    real *work;
} element;

typedef struct {
    lanes *columns; /* [2 ROWS][ROWS]: K on each unit vector of the kites of a batch */
    real *K;        /* [2 ROWS][2 ROWS]: one kite's */
    element e;
} workshop;

typedef void (*element_lister)(const sdg_solver *s, int kite, element *e);

typedef struct {
    int pivots, size;
    size_t list; /* of its unknowns, pivots first */
} front;

typedef struct {
    int n, kites, depth, fronts, widest;
    front *front; /* in the order of elimination */
    int *list;
    size_t entries, stack; /* of L, and of the waiting matrices */
    short_lanes *L;
    lanes *work; /* [panels_for(widest)], for a solve */

    int leaf, at; /* a factorisation under way: the leaf, and the front being filled */
    int lost;     /* pivots that drowned in rounding */
    int *place, *rows;
    float *diagonal;
    lanes *dense;
    real *bottom, *top;
    short_lanes *next_L;
} cholesky;

typedef struct {
    int groups, widest;
    int *size;          /* [groups]: a group is LANES patches of about one size */
    size_t *offset;     /* [groups + 1][2]: into unknown and block */
    int *unknown;       /* [group][size][LANES] */
    short_lanes *block; /* [group][PAIRS(size)]: the inverse of the Cholesky factor */
    int *of;            /* [slots][2]: the patch of the cell, and of corner a */
    real scale;
    lanes *work;
} patch_set;

typedef struct {
    patch_set patches;
    real *diagonal; /* inverted; for SDG_POINTS */
    cholesky coarse;
    int most_unknowns, most_terms; /* in an element */
    float *drag_then;              /* [slots]: the mean drag at the last refresh */
    real drift, waste;
    real shift; /* the part by which the factored diagonal is raised */
    real trust; /* the least ratio of the error estimate to the error */
    bool valid;
    int progress; /* batches done by a refresh under way */
} preconditioner;

typedef enum { IDLE, STARTING, STEPPING, SOLVING } activity;
typedef enum { UNKNOWN, COMPUTABLE, KNOWN } availability;

/* A nonlinear solve under way. */
typedef struct {
    sdg_krylov krylov;
    int steps, iterations;
    bool lifted, moved;
    real size, peak;  /* the energy norm of u: now, and the most since it was lifted */
    real share;       /* of the Forchheimer term in that energy */
    real error, fall; /* the latest estimate, and its ratio to the one before */
    real noise;       /* the part of it that is rounding, when last measured */
} iteration;

struct sdg_solver {
    sdg_problem problem;
    sdg_options options;
    sdg_statistics statistics;
    sdg_error *error; /* of the call under way */
    int k;
    reference ref;
    kite_mesh mesh;

    model model, resting;  /* the latter keeps the real one aside during sdg_start */
    lanes *zero, *ones;    /* [1], [2] */
    int components;        /* of the frozen drag: 1 or 3 */
    lanes *frozen;         /* [batches][components][PAIRS(MODES)] */
    real most_forchheimer; /* the largest beta |u| in it */
    real *rim_data;        /* [rims][2][EDGE]: moments of the velocity, or of the pressure */
    lanes *source;         /* [batches][P_ROWS]: (s, q) */
    bool aside;            /* the real model is in `resting` */
    bool sampled;          /* the coefficients are current */
    bool checked;          /* and they give one solution */
    bool has_source;
    bool unforced; /* boundary data count as zero */

    size_t length; /* of a vector of (u, uhat) */
    real *u, *load;
    real *past; /* [1 + extrapolation][length]: the last step's u, and its backward differences */
    int differences, guess_order;
    real t, dt; /* the time being solved for; the last step's length */

    stream_space stream;
    real *multiplier; /* the saddle route's p */
    preconditioner M;
    size_t n; /* unknowns of the Krylov method */
    iteration now;
    activity activity;
    int work; /* done in this call */

    cholesky cells; /* for the pressure's constants */
    availability velocity, pressure, gradient, psi;
    int single_valued;

    unsigned char *scratch; /* shared by the solve, a refresh and the results, in turn */
    size_t scratch_bytes, zeroed;
};

typedef struct {
    real key;
    int item;
} keyed;

typedef struct {
    real x, y;      /* the primal edge's midpoint */
    float reach[4]; /* half the kite's width in each direction of cutting */
    int corner;
} kite_outline;

typedef struct {
    real viscous, drag, forchheimer; /* the last is a part of the drag */
} energy;

enum { LINEARISED = 0, BOUNDARY_DATA = 1, TRUE_DRAG = 2 }; /* what K includes */
enum {
    STAGE_B_STAR = 1,
    STAGE_T_STAR = 2,
    STAGE_PROJECT = 4,
    STAGE_DATA = 8,
    STAGE_B = 16,
    STAGE_T = 32
};
enum { FIELD_U = 0, FIELD_L = 2, FIELD_P = 6, FIELDS = 7 };

#endif
