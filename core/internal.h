/* What the library's files share. Data flows one way through them, in the order of this header:
 * mesh, operators, problem data, stream space, preconditioner, solve, results. */
#ifndef SDG_INTERNAL_H
#define SDG_INTERNAL_H

#include "lanes.h"

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifndef PRIVATE /* static when the library is compiled as one unit */
#define PRIVATE
#endif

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
            kernel(k, __VA_ARGS__);                                                                \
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

    model model, resting; /* the latter keeps the real one aside during sdg_start */
    lanes *zero, *ones;   /* [1], [2] */
    int components;       /* of the frozen drag: 1 or 3 */
    lanes *frozen;        /* [batches][components][PAIRS(MODES)] */
    real *rim_data;       /* [rims][2][EDGE]: moments of the velocity, or of the pressure */
    lanes *source;        /* [batches][P_ROWS]: (s, q) */
    bool aside, sampled,
        checked; /* the last two: coefficients are current, and give one solution */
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

/* ---- Addressing ----------------------------------------------------------------------------- */

static inline int twin_of(int slot)
{
    return slot ^ KITES;
}

static inline int side_of(int slot)
{
    return (slot & KITES) != 0;
}

static inline int kite_of(int slot)
{
    return (int)((unsigned)slot / LANES * KITES + (unsigned)slot % KITES);
}

static inline int slot_of(int kite) /* its first triangle */
{
    return (int)((unsigned)kite / KITES * LANES + (unsigned)kite % KITES);
}

static inline edge_kind kind_of(const sdg_solver *s, int slot)
{
    return (edge_kind)s->mesh.kind[kite_of(slot)];
}

static inline bool has_twin(const sdg_solver *s, int slot)
{
    return kind_of(s, slot) <= JOINED;
}

static inline bool is_closed(const sdg_solver *s, int slot) /* u.n is prescribed */
{
    return kind_of(s, slot) == FIXED_VELOCITY || kind_of(s, slot) == SLIPPING;
}

/* Where a slot's row lies in a vector that has `rows` rows a batch. */
static inline size_t entry(int slot, int rows, int row)
{
    return (size_t)((unsigned)slot / LANES * (unsigned)rows + (unsigned)row) * LANES +
           (unsigned)slot % LANES;
}

static inline size_t u_entry(int k, int slot, int row) /* FLUX_A <= row < HAT_B */
{
    return entry(slot, STORED(k), row - FLUX_A(k));
}

static inline size_t psi_edge_entry(const sdg_solver *s, int slot, int mode) /* 1 <= mode <= k */
{
    const int batch = (int)((unsigned)slot / LANES), l = (int)((unsigned)slot % KITES);
    return (size_t)s->stream.edges + (size_t)((batch * s->k + mode - 1) * KITES + l);
}

/* Seen from the other side, an edge runs backwards, and P_m changes by this sign. */
static inline real parity(int mode)
{
    return mode % 2 ? (real)-1 : (real)1;
}

static inline const lanes *value_of(const coefficient *c, int batch, int component, int point)
{
    return c->value + (size_t)batch * c->stride + component * c->points +
           (c->points > 1 ? point : 0);
}

static inline real eps_of(const sdg_solver *s, int slot)
{
    return value_of(&s->model.eps, slot / LANES, 0, 0)->at[slot % LANES];
}

/* One triangle's spokes, primal edge b - a, and twice its area. */
typedef struct {
    real a[2], b[2], e[2], det;
} triangle;

static inline triangle triangle_at(const sdg_solver *s, int slot)
{
    const real *spoke = (const real *)s->mesh.spoke + entry(slot, 4, 0);
    const real ax = spoke[0], ay = spoke[LANES], bx = spoke[2 * LANES], by = spoke[3 * LANES];
    const triangle t = {{ax, ay}, {bx, by}, {bx - ax, by - ay}, ax * by - ay * bx};
    return t;
}

static inline real inner(const real a[2], const real b[2])
{
    return a[0] * b[0] + a[1] * b[1];
}

/* Sets the primal edge's outward normal, and returns its length. */
static inline real unit_normal(const sdg_solver *s, int slot, real n[2])
{
    const triangle t = triangle_at(s, slot);
    const real length = SQRT(inner(t.e, t.e));

    n[0] = t.e[1] / length, n[1] = -t.e[0] / length;
    return length;
}

static inline const lanes *spokes_in(const sdg_solver *s, int batch) /* ax, ay, bx, by */
{
    return s->mesh.spoke + 4 * (size_t)batch;
}

KERNEL lanes determinants(const sdg_solver *s, int batch)
{
    const lanes *spoke = spokes_in(s, batch);
    lanes det;

    EACH_LANE (l)
        det.at[l] = spoke[0].at[l] * spoke[3].at[l] - spoke[1].at[l] * spoke[2].at[l];
    return det;
}

static inline void clear_vector(real *x, size_t n)
{
    memset(x, 0, n * sizeof *x);
}

static inline int next_corner(const sdg_mesh *mesh, int cell, int j)
{
    return j + 1 < mesh->start[cell + 1] ? j + 1 : mesh->start[cell];
}

static inline const real *corner_point(const sdg_mesh *mesh, int j)
{
    return mesh->xy + 2 * (size_t)mesh->vertex[j];
}

static inline bool has_triangle(const sdg_solver *s, int slot)
{
    return s->mesh.corner[slot] >= 0;
}

static inline int piece_at(const sdg_solver *s, int slot)
{
    return s->mesh.piece_of[s->mesh.cell[slot]];
}

static inline bool uses_saddle(const sdg_solver *s)
{
    return SDG_WITH_SADDLE && s->options.method == SDG_SADDLE;
}

static inline real *rim_data_of(const sdg_solver *s, int rim)
{
    return s->rim_data + (size_t)rim * 2 * (size_t)EDGE(s->k);
}

static inline const lanes *frozen_in(const sdg_solver *s, int batch)
{
    return s->frozen + (size_t)batch * (size_t)(s->components * PAIRS(MODES(s->k)));
}

static inline lanes *source_in(const sdg_solver *s, int batch)
{
    return s->source + (size_t)batch * (size_t)P_ROWS(s->k);
}

static inline real *source_at(const sdg_solver *s, int slot, int row)
{
    return (real *)s->source + entry(slot, P_ROWS(s->k), row);
}

static inline real source_integral(const sdg_solver *s, int slot) /* 1 has two rows of p */
{
    return *source_at(s, slot, 0) + *source_at(s, slot, P_MEAN(s->k));
}

/* What the through-flows of core/topology.c add to psi at a triangle's corner a. */
static inline real cuts_at(const stream_space *z, int slot, const real *x)
{
    real sum = 0;

    for (int i = z->first_cut[slot]; i < z->first_cut[slot + 1]; i++)
        sum += x[z->cut[i]];
    return sum;
}

static inline void add_to_cuts(const stream_space *z, int slot, real value, real *y)
{
    for (int i = z->first_cut[slot]; i < z->first_cut[slot + 1]; i++)
        y[z->cut[i]] += value;
}

static inline real psi_of_corner(const stream_space *z, int slot, const real *x)
{
    return x[z->psi[slot]] + (z->cut ? cuts_at(z, slot, x) : 0);
}

static inline void add_to_corner(const stream_space *z, int slot, real value, real *y)
{
    y[z->psi[slot]] += value;
    if (z->cut)
        add_to_cuts(z, slot, value, y);
}

static inline real *past_of(const sdg_solver *s, int difference)
{
    return s->past + (size_t)difference * s->length;
}

static inline arena scratch_of(const sdg_solver *s)
{
    const arena scratch = {s->scratch, s->scratch_bytes, 0, 0, 0, false};
    return scratch;
}

static inline real *pressure_rows(const sdg_solver *s)
{
    return (real *)(void *)s->scratch;
}

static inline real *centre_psi(const sdg_solver *s)
{
    return pressure_rows(s) + (size_t)s->mesh.slots * (size_t)P_ROWS(s->k);
}

/* A symmetric matrix's lower triangle, in panels of LANES rows that are stored column by column. */
static inline size_t panel_start(int panel)
{
    return (size_t)panel * (size_t)(panel + 1) / 2 * LANES;
}

static inline real *dense_entry(lanes *A, int row, int column)
{
    return &A[panel_start((int)((unsigned)row / LANES)) + (size_t)column].at[(unsigned)row % LANES];
}

/* The entries of the matrix that a front leaves to its parent. */
static inline size_t left_over(const front *t)
{
    return (size_t)(t->size - t->pivots) * (size_t)(t->size - t->pivots + 1) / 2;
}

static inline int panels_for(int rows)
{
    return (rows + LANES - 1) / LANES;
}

#define KEEP(pool, count, type) ((type *)pool_keep(pool, (size_t)(count), sizeof(type)))
#define BORROW(pool, count, type) ((type *)pool_borrow(pool, (size_t)(count), sizeof(type)))

/* ---- Each file's functions, from the bottom up ------------------------------------------------ */

/* core/pool.c */
PRIVATE arena pool_over(void *block, size_t bytes);
PRIVATE void *pool_keep(arena *pool, size_t count, size_t size);
PRIVATE void *pool_borrow(arena *pool, size_t count, size_t size);
PRIVATE size_t pool_room(const arena *pool);
PRIVATE size_t pool_need(const arena *pool);

/* core/message.c */
PRIVATE sdg_status report(sdg_error *error, sdg_status status, sdg_subject subject, int cell,
                          const char *format, ...);
PRIVATE sdg_status blame_boundary(sdg_error *error, sdg_status status, int boundary);

/* core/sets.c */
PRIVATE void sort_keyed(keyed *list, int count);
PRIVATE void fill_ints(int *list, int count, int value);
PRIVATE void disjoint_begin(int *parent, int count);
PRIVATE int disjoint_find(int *parent, int item);
PRIVATE bool disjoint_join(int *parent, int first, int second);
PRIVATE real random_sign(uint32_t *seed);

/* core/periodic.c */
PRIVATE int boundary_of(const sdg_problem *problem, int j);
PRIVATE const sdg_boundary *condition_on(const sdg_problem *problem, int j);
PRIVATE edge_kind kind_for(const sdg_problem *problem, int j);
PRIVATE sdg_status join_periodic(const sdg_solver *s, arena *pool, const int *cell_of, int *twin);

/* core/ordering.c */
PRIVATE kite_outline outline_kite(const real corners[8], int corner);
PRIVATE int first_kite(int kites, int depth, int part);
PRIVATE void order_kites(kite_outline *kite, int kites, bool all_unknowns);

/* mesh.c */
PRIVATE sdg_status build_mesh(sdg_solver *s, arena *pool);

/* core/tree.c */
PRIVATE sdg_status build_tree(sdg_solver *s, arena *pool);

/* core/basis.c */
PRIVATE void triangle_basis(int k, real xi, real eta, real *phi);
PRIVATE sdg_status build_reference(reference *ref, int k, arena *pool);

/* core/conditions.c */
PRIVATE bool has_conditions(const sdg_solver *s, int batch);
PRIVATE void impose_conditions(const sdg_solver *s, int batch, const lanes *d, bool data,
                               lanes *lambda);
PRIVATE void add_normal_traction(const sdg_solver *s, int batch, const lanes *sigma, lanes *flux);

/* sdg.c */
PRIVATE void gather(const sdg_solver *s, int batch, const real *x, lanes *d);
PRIVATE void scatter(const sdg_solver *s, int batch, real factor, const lanes *out, real *y);
PRIVATE void join_edge_rows(const sdg_solver *s, int batch, lanes *q);
PRIVATE void bh(const sdg_solver *s, int batch, const lanes *d, lanes *q);
PRIVATE void bh_star(const sdg_solver *s, int batch, const lanes *q, lanes *out);
PRIVATE void K_batch(const sdg_solver *s, int batch, int parts, const lanes *d, lanes *out,
                     energy *sum);
PRIVATE energy subtract_K(const sdg_solver *s, int parts, const real *x, real *r);
PRIVATE energy energy_of(const sdg_solver *s, const real *x);
PRIVATE energy residual(const sdg_solver *s, real *r);
PRIVATE void velocity_of(const sdg_solver *s, int batch, const real *x, lanes *u);
PRIVATE void add_functional(const sdg_solver *s, int batch, lanes *v, real *y);
PRIVATE void stress_of(const sdg_solver *s, int batch, lanes *S, lanes *sigma);
PRIVATE void apply_stages(const sdg_solver *s, int batch, int stages, const lanes *d, lanes *S,
                          lanes *out);

/* core/drag.c */
PRIVATE void values_at_points(const sdg_solver *s, const lanes *u, lanes *value);
PRIVATE void integrate_points(const sdg_solver *s, int batch, lanes *f, lanes *v);
PRIVATE void true_drag(const sdg_solver *s, int batch, const lanes *u, lanes *v, energy *sum);
PRIVATE void freeze_drag(sdg_solver *s);
PRIVATE lanes mean_drag(const sdg_solver *s, int batch);
PRIVATE lanes resistances(const sdg_solver *s, int batch);
PRIVATE void drag_along(const sdg_solver *s, const real *delta, real theta, real g[2]);

/* core/precision.c */
PRIVATE sdg_status check_thinness(const sdg_solver *s);
PRIVATE sdg_status check_fineness(const sdg_solver *s);

/* core/boundary.c */
PRIVATE real rim_flux(const sdg_solver *s, int rim, int m);
PRIVATE sdg_status sample_boundary(const sdg_solver *s);
PRIVATE sdg_status balance_mass(sdg_solver *s);

/* core/data.c */
PRIVATE bool is_zero(const sdg_field *field);
PRIVATE void evaluate_field(const sdg_field *field, int components, const sdg_points *at,
                            real *value);
PRIVATE sdg_status bad_value(const sdg_solver *s, sdg_subject subject, const sdg_points *at, int i,
                             real value);
PRIVATE sdg_status sample_batch(const sdg_solver *s, const sdg_field *field, sdg_subject subject,
                                int components, int points, int batch, lanes *value);
PRIVATE coefficient layout_for(const sdg_solver *s, const sdg_problem *problem, sdg_subject subject);
PRIVATE const sdg_field *coefficient_field(const sdg_problem *problem, sdg_subject subject);
PRIVATE coefficient *coefficient_of(model *m, sdg_subject subject);
PRIVATE sdg_status sample_data(sdg_solver *s);
PRIVATE sdg_status build_load(sdg_solver *s, const real *history);
PRIVATE sdg_status build_initial_load(sdg_solver *s);
PRIVATE bool is_undriven(const sdg_solver *s);

/* core/unique.c */
PRIVATE sdg_status check_unique(sdg_solver *s);

/* core/topology.c */
PRIVATE void find_fans(const sdg_solver *s, int *fan);
PRIVATE sdg_status build_stream_space(sdg_solver *s, arena *pool);

/* core/stream.c */
PRIVATE void gather_fluxes(const sdg_solver *s, int batch, const real *x, lanes *a, lanes *b,
                           lanes *e);
PRIVATE void scatter_corners(const sdg_solver *s, int batch, const lanes *a, const lanes *b,
                             real *y);
PRIVATE void stream_Z(const sdg_solver *s, const real *x, real *u);
PRIVATE void stream_Zt(const sdg_solver *s, const real *r, real *y);
PRIVATE void stream_apply(void *solver, const real *x, real *y);

/* core/coarse.c */
PRIVATE real flatness(const sdg_solver *s, int slot);
PRIVATE bool interpolates(const sdg_solver *s);
PRIVATE void choose_coarse_space(const sdg_solver *s);
PRIVATE void add_mean_tangents(const sdg_solver *s, int batch, lanes *a, lanes *b, real *y,
                               int rows, int row);
PRIVATE void coarse_extend(const sdg_solver *s, real *z);
PRIVATE void coarse_restrict(const sdg_solver *s, const real *r, real *z);

/* core/lift.c */
PRIVATE void mass_defect(const sdg_solver *s, int batch, const real *u, bool data, lanes *q);
PRIVATE void lifting_scratch(const sdg_solver *s, arena *scratch);
PRIVATE void lifting(const sdg_solver *s, const real *u, bool data, real *lift, arena scratch);

/* core/element.c */
PRIVATE element element_borrow(arena *pool, int n, int most_unknowns, int most_terms, int rows);
PRIVATE void element_clear(element *e);
PRIVATE int element_place(const element *e, int unknown);
PRIVATE void element_add(element *e, int unknown, int row, real weight);
PRIVATE void element_matrix(const element *e, const real *K, int rows);
PRIVATE void list_fine(const sdg_solver *s, int kite, element *e);
PRIVATE void list_coarse(const sdg_solver *s, int kite, element *e);
PRIVATE void list_saddle(const sdg_solver *s, int kite, element *e);
PRIVATE void bound_elements(sdg_solver *s);

/* core/dense.c */
PRIVATE void dense_eliminate(lanes *A, int size, int pivots, const real *least);
PRIVATE short_lanes *dense_keep(const lanes *A, int size, int pivots, short_lanes *W);

/* core/symbolic.c */
PRIVATE sdg_status cholesky_plan(cholesky *f, const sdg_solver *s, element_lister list, int n,
                                 int most, int leaf, arena *pool);

/* core/cholesky.c */
PRIVATE void cholesky_borrow(cholesky *f, const element *e, arena *scratch);
PRIVATE void cholesky_begin(cholesky *f);
PRIVATE void cholesky_add(cholesky *f, int kite, const element *e);
PRIVATE void cholesky_solve(const cholesky *f, real *x);

/* core/saddle.c */
PRIVATE void saddle_augment(const sdg_solver *s, int batch, const lanes *d, lanes *out);
PRIVATE void saddle_apply(void *solver, const real *x, real *y);
PRIVATE void saddle_precondition(void *solver, const real *r, real *z);
PRIVATE void add_gradient(const sdg_solver *s, real factor, const real *p, real *y);

/* core/patches.c */
PRIVATE sdg_status patches_plan(sdg_solver *s, arena *pool);
PRIVATE void patches_begin(sdg_solver *s);
PRIVATE void patches_add(const sdg_solver *s, int kite, const element *e);
PRIVATE void patches_invert(const patch_set *p, int group);
PRIVATE void patches_apply(const sdg_solver *s, const real *r, real *z);

/* core/precondition.c */
PRIVATE sdg_status preconditioner_plan(sdg_solver *s, arena *pool);
PRIVATE workshop borrow_workshop(sdg_solver *s, arena *scratch);
PRIVATE void preconditioner_reserve(sdg_solver *s, arena *pool, arena *scratch);
PRIVATE void coarse_correction(const sdg_solver *s, const real *r, real *z);
PRIVATE void stream_precondition(void *solver, const real *r, real *z);
PRIVATE void measure_drift(sdg_solver *s);
PRIVATE void count_waste(sdg_solver *s, int iterations);
PRIVATE void probe_kite(const sdg_solver *s, const workshop *w, int kite);
PRIVATE void kite_element(const sdg_solver *s, workshop *w, element_lister list, int kite);
PRIVATE sdg_status refresh_if_stale(sdg_solver *s);

/* core/route.c */
PRIVATE real *krylov_solution(const sdg_solver *s);
PRIVATE size_t solve_scratch(const sdg_solver *s);
PRIVATE energy pose_linear_problem(sdg_solver *s);
PRIVATE const real *velocity_update(const sdg_solver *s);
PRIVATE bool meet_constraints(const sdg_solver *s);
PRIVATE real rounding_noise(sdg_solver *s);

/* core/history.c */
PRIVATE void first_guess(const sdg_solver *s, real omega);
PRIVATE void restart_history(sdg_solver *s);
PRIVATE void remember_step(sdg_solver *s, real dt);

/* core/activity.c */
PRIVATE sdg_status spend(sdg_solver *s, int work);
PRIVATE sdg_status require_idle(const sdg_solver *s, sdg_error *error);
PRIVATE sdg_status check_step(const sdg_solver *s, real t, sdg_error *error);
PRIVATE sdg_status enter(sdg_solver *s, activity what, sdg_error *error, bool *fresh);
PRIVATE void set_model_aside(sdg_solver *s);
PRIVATE void forget_solution(sdg_solver *s);
PRIVATE void leave(sdg_solver *s);
PRIVATE sdg_status leave_on_failure(sdg_solver *s, sdg_status status);

/* solve.c */
PRIVATE sdg_status pose_steady(sdg_solver *s);

/* core/gradient.c */
PRIVATE void gradient_scratch(const sdg_solver *s, arena *scratch);
PRIVATE sdg_status converge_gradient(sdg_solver *s);

/* core/pressure.c */
PRIVATE void pressure_scratch(sdg_solver *s, arena *scratch);
PRIVATE sdg_status pressure_plan(sdg_solver *s, arena *pool);
PRIVATE void recover_pressure(sdg_solver *s);

/* core/sample.c */
PRIVATE arena beyond_results(const sdg_solver *s, arena scratch);
PRIVATE size_t results_scratch(sdg_solver *s);
PRIVATE sdg_status prepare_results(sdg_solver *s, int want, sdg_error *error);
PRIVATE void fields_of(const sdg_solver *s, int batch, int want, lanes *field);

/* core/streamline.c */
PRIVATE void integrate_psi(sdg_solver *s);
PRIVATE real psi_at(const sdg_solver *s, int slot, const lanes *u, real xi, real eta);

#endif
