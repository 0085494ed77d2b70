/* Scalars that the flow carries, and that may drive it:
 *
 *     capacity c_t + advection u . grad c - div(D grad c) + decay c = source.
 *
 * c lies in the pressure's space P^h, so it is continuous across primal edges, and it has a trace
 * chat of degree k on each spoke. kernel.c has the scheme. No other room refers to this one. */
#ifndef SDG_TRANSPORT_H
#define SDG_TRANSPORT_H

#include "../solve/solve.h"

/* A triangle's rows of (c, chat) are those of p (sdg.c), then chat's factors of P_m on the spokes.
 * A vector stores the rows up to C_HAT_B. Both triangles of a kite hold the rows of their edge. */
#define C_HAT_A(k) MODES(k)
#define C_HAT_B(k) (C_HAT_A(k) + EDGE(k))
#define C_ROWS(k) (C_HAT_B(k) + EDGE(k))
#define C_STORED(k) C_HAT_B(k)

/* The points at which a triangle's extremes are sought have this many intervals along a side. */
#define LATTICE(k) ((k) < 2 ? 1 : 2 * (k))

enum { MAX_C_ROWS = C_ROWS(SDG_MAX_DEGREE), MOST_WELL_SHARES = 32 };
enum { CAPACITY, ADVECTION, DIFFUSIVITY, DISPERSIVITY, DECAY, SCALAR_COEFFICIENTS };

/* A sum, and the sum of the sizes of its terms. */
typedef struct {
    real net, gross;
} amount;

static inline void add_amount(amount *sum, real value)
{
    sum->net += value;
    sum->gross += ABS(value);
}

/* The account of a scalar's total. In a steady state the amounts are rates. */
typedef struct {
    real expected; /* the total that the first total and all gains and losses add up to */
    real change;   /* its change in the last step */
    real turnover; /* the sum of the sizes of those amounts */
    real imbalance;
} ledger;

/* One scalar. */
typedef struct {
    sdg_scalar given;
    int index;
    coefficient term[SCALAR_COEFFICIENTS];
    lanes *load;   /* [batches][MODES]: all that is known, tested with phi_j */
    real *on_edge; /* [rims][2][EDGE_POINTS]: a boundary's data and transfer */
    amount supply; /* the integral of the source and of what is injected */

    real *c; /* [length] */
    history past;
    ledger account;
    real *flux;         /* [1 + boundaries]: through the other walls, then through each boundary */
    real *new_flux;     /* the same, for a solution that has not yet been accepted */
    real *outlet;       /* the same, for how fast each flux grows with c */
    amount gain;        /* the rate at which that solution's total grows */
    real peak, seen[2]; /* for choosing steps: the largest norm, and the range of c, so far */

    sparse_factor lu;
    real drift; /* the factor by which coefficients have changed since lu was built; 0 if never */
    real spread, size; /* of c: its most in this solve; the norm that changes are measured by */
} tracer;

/* The triangles that share a well. */
typedef struct {
    real at[2];
    int count, slot[MOST_WELL_SHARES];
} well_site;

struct sdg_transport {
    sdg_solver *flow;
    const forms *form;
    sdg_transport_problem problem;
    sdg_scheme scheme;
    sdg_error *error; /* of the call under way */
    sdg_statistics statistics;

    int scalars;
    tracer *scalar;
    size_t length; /* of one scalar's vector */
    size_t n;      /* of all the scalars' vectors, followed by u's if they drive the flow */
    real *lattice; /* [MODES(LATTICE)][MODES]: phi_j at the points of the lattice */

    real t, inertia;  /* of the equation that was posed last */
    bool sampled;     /* the coefficients have been sampled */
    bool has_values;  /* c is an initial value or a solution */
    unsigned edition; /* of the flow, when its source was sampled */
    step_control control;

    int wells;
    well_site *site;  /* [wells] */
    lanes *exchange;  /* [batches][MODES][MODES], or NULL: see wells.c */
    lanes *at_points; /* [scalars][POINTS]: the scalars, for the buoyancy */
    real *flow_load;  /* the flow's load without the buoyancy */

    real damping;    /* one over the step in pseudo-time; see damping.c */
    real least_flow; /* a u of less than this norm is too near rounding to measure by */
    real inertia_then, speed_then; /* at the last refresh of the factors */
    real waste;                    /* iterations that fresh factors would have saved */

    unsigned char *scratch; /* shared by a refresh, the Krylov method and the limiter, in turn */
    size_t scratch_bytes;
};

static inline arena transport_scratch(const sdg_transport *tr)
{
    const arena scratch = {tr->scratch, tr->scratch_bytes, 0, 0, 0, false};
    return scratch;
}

static inline bool is_buoyant(const sdg_transport *tr)
{
    return tr->problem.buoyancy != NULL;
}

static inline const char *name_of_scalar(const tracer *s)
{
    return s->given.name ? s->given.name : "the scalar";
}

/* The place of a boundary edge's or periodic edge's total in tracer.flux. */
static inline int flux_index(const sdg_transport *tr, int slot)
{
    return 1 + boundary_of(&tr->flow->data.problem, tr->flow->mesh.corner[slot]);
}

static inline size_t flux_count(const sdg_transport *tr)
{
    return 1 + (size_t)tr->flow->data.problem.boundaries;
}

static inline real norm_of(const real *x, size_t n)
{
    return SQRT(dot(n, x, x));
}

/* The condition on a boundary edge, or NULL on a wall that has none. */
static inline const sdg_scalar_boundary *scalar_condition(const sdg_transport *tr, const tracer *s,
                                                          int slot)
{
    const int index = flux_index(tr, slot) - 1;
    return index >= 0 && s->given.boundary ? &s->given.boundary[index] : NULL;
}

/* ---- rows.c --------------------------------------------------------------------------------- */

PRIVATE void gather_scalar(const forms *form, int batch, const real *x, lanes *d);
PRIVATE void scatter_scalar(const forms *form, int batch, real factor, const lanes *out, real *y);
PRIVATE void join_scalar_edges(const forms *form, real *r);
PRIVATE void copy_scalar_edges(const forms *form, real *x);
PRIVATE void list_scalar(const void *context, int kite, element *e);
PRIVATE void scalar_modes(const forms *form, int batch, const real *x, lanes *c);
PRIVATE void scalar_at_points(const forms *form, int batch, const real *x, lanes *value);
PRIVATE void add_scalar_moments(const forms *form, int batch, lanes *f, lanes *v);
PRIVATE lanes weighted_integral(const forms *form, int batch, const coefficient *w, const lanes *f);

/* ---- kernel.c ------------------------------------------------------------------------------- */

/* The equation's coefficients on a batch, at the quadrature points of the reference triangle and
 * times their weights. */
typedef struct {
    lanes w[2][MAX_POINTS];            /* half of advection u */
    lanes mass[MAX_POINTS];            /* inertia capacity + decay */
    lanes D[3][MAX_POINTS];            /* or, if it is uniform, one D with no weight */
    lanes outflow[3][MAX_EDGE_POINTS]; /* half of advection u.n: spokes a and b, primal edge */
    lanes tau;                         /* ties chat to c where nothing else does */
    lanes take[MAX_EDGE_POINTS], give[MAX_EDGE_POINTS]; /* the boundary's term: take c - give */
    lanes fixed, value[MAX_EDGE];                       /* 1 where c is given; its moments */
    const lanes *advection, *exchange, *load;
    bool diffuses, uniform;
} local_equation;

PRIVATE void localise(const sdg_transport *tr, const tracer *s, real inertia, int batch,
                      local_equation *E);
PRIVATE void scalar_batch(const forms *form, const local_equation *E, bool data, const lanes *d,
                          lanes *out, lanes *flux);

/* ---- data.c and wells.c --------------------------------------------------------------------- */

/* A field of a scalar, and what is known about it. */
typedef struct {
    const sdg_field *field;
    sdg_subject subject;
    int components;
    int boundary; /* for sdg_error, or -1 */
} scalar_field;

PRIVATE sdg_status scalar_failure(const tracer *s, sdg_error *error, sdg_status status);
PRIVATE sdg_status ask_scalar_field(const sdg_transport *tr, const tracer *s, scalar_field f,
                                    const sdg_points *at, real *value);
PRIVATE sdg_status sample_scalar_field(const sdg_transport *tr, const tracer *s, scalar_field f,
                                       int points, int batch, lanes *value);
PRIVATE void reserve_scalar_data(const forms *form, tracer *s, arena *pool);
PRIVATE sdg_status sample_scalars(sdg_transport *tr, real t, real inertia);
PRIVATE void add_capacity(const forms *form, const tracer *s, int batch, real factor, const real *x,
                          lanes *v);
PRIVATE sdg_status project_initial(const sdg_transport *tr, const tracer *s);
PRIVATE sdg_status sample_exchange(const sdg_transport *tr);
PRIVATE sdg_status add_injection(const sdg_transport *tr, tracer *s);

/* ---- factors.c and buoyancy.c --------------------------------------------------------------- */

enum { FACTOR_COST = 8 }; /* in iterations, about */

PRIVATE void scalar_correction(const sdg_transport *tr, const tracer *s, const real *c, bool data,
                               const real *lag, real *z);
PRIVATE size_t factors_scratch(const sdg_transport *tr);
PRIVATE sdg_status update_factors(sdg_transport *tr);

PRIVATE sdg_status load_buoyancy(const sdg_transport *tr, const real *change);
PRIVATE sdg_status linearise_flow(sdg_transport *tr, bool afresh);
PRIVATE void flow_correction(const sdg_transport *tr, const real *lag, real *z);
PRIVATE sdg_status measure_least_flow(sdg_transport *tr, real *spare);

/* ---- newton.c and damping.c ----------------------------------------------------------------- */

/* A solve under way. Its vectors hold the scalars in turn, and then u if it is solved for too. */
typedef struct {
    sdg_transport *tr;
    bool with_flow;
    size_t scalars, n;      /* the lengths of the scalars' part of a vector, and of the whole */
    real *delta, *work;     /* [n]; GMRES's, beginning with the right side */
    real *base, *G, *nudge; /* [n], with buoyancy: x, G(x), and the step of a difference quotient */
    real flow_size;         /* the norm that changes of u are measured by */
    real error, fall;       /* the relative size of G, and its ratio to the one before */
    int refused;            /* updates in a row that were too large */
    int steps, iterations;
    sdg_status status; /* of the caller's force, within GMRES */
} coupled_solve;

PRIVATE size_t coupled_scratch(const sdg_transport *tr);
PRIVATE void rescale_parts(const coupled_solve *N, real *y, real factor, const real *x,
                           bool by_size);
PRIVATE void move_unknowns(const coupled_solve *N, const real *change);
PRIVATE sdg_status coupled_correction(const coupled_solve *N, const real *lag, real *z);
PRIVATE sdg_status choose_first_damping(const coupled_solve *N);
PRIVATE sdg_status take_damped_update(coupled_solve *N);
PRIVATE sdg_status solve_scalars(sdg_transport *tr, bool with_flow);

/* ---- bounds.c, account.c and measure.c ------------------------------------------------------ */

PRIVATE void scalar_extremes(const sdg_transport *tr, int batch, const real *x, lanes range[2]);
PRIVATE sdg_status keep_bounds(const sdg_transport *tr, tracer *s);

PRIVATE amount scalar_amount(const sdg_transport *tr, const tracer *s, int weight);
PRIVATE sdg_status measure_gain(const sdg_transport *tr, tracer *s, bool steady);
PRIVATE bool let_out(const sdg_transport *tr, tracer *s, real excess);
PRIVATE void open_account(const sdg_transport *tr, tracer *s, bool steady);
PRIVATE void book_step(const sdg_transport *tr, tracer *s, real dt, real omega);

PRIVATE sdg_status check_readable(const sdg_transport *tr, int scalar, sdg_error *error);

#endif
