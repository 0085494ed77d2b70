/* The forms of the scheme, applied to a batch of kites. sdg.c, at the top level, has the paper's
 * forms and explains the rows of a field. This room adds the reference triangle, the drag, and the
 * conditions on boundaries and interfaces. It owns the frozen drag, and only reads the coefficients
 * and data, which core/problem samples. */
#ifndef SDG_FORMS_H
#define SDG_FORMS_H

#include "../mesh/mesh.h"

/* Calls kernel(k, ...) with a literal k for the common degrees, so that its loops unroll. */
#define WITH_DEGREE(k, kernel, ...)                                                                \
    do {                                                                                           \
        if (SDG_MIN_DEGREE == SDG_MAX_DEGREE)                                                      \
            kernel(SDG_MAX_DEGREE, __VA_ARGS__);                                                   \
        else if (SPECIALISE && SDG_MAX_DEGREE >= 1 && (k) == 1)                                    \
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

enum {
    MAX_EDGE = EDGE(SDG_MAX_DEGREE),
    MAX_MODES = MODES(SDG_MAX_DEGREE),
    MAX_POINTS = POINTS(SDG_MAX_DEGREE),
    MAX_EDGE_POINTS = EDGE_POINTS(SDG_MAX_DEGREE),
    MAX_COMPONENTS = SDG_WITH_TENSORS ? 3 : 1, /* of the drag */
    MAX_ROWS = ROWS(SDG_MAX_DEGREE),
    MAX_P_ROWS = P_ROWS(SDG_MAX_DEGREE)
};

static inline size_t u_entry(int k, int slot, int row) /* FLUX_A <= row < HAT_B */
{
    return entry(slot, STORED(k), row - FLUX_A(k));
}

/* Seen from the other side, an edge runs backwards, and P_m changes by this sign. */
static inline real parity(int mode)
{
    return mode % 2 ? (real)-1 : (real)1;
}

/* ---- basis.c -------------------------------------------------------------------------------- */

/* The reference triangle c = (0, 0), a = (1, 0), b = (0, 1), with an orthonormal basis phi. */
typedef struct {
    real *xi, *eta, *weight;     /* [POINTS] */
    real *phi;                   /* [POINTS][MODES] */
    real *products;              /* [PAIRS(MODES)][POINTS]: phi_i phi_j */
    real *tail;                  /* [2][POINTS]: the highest polynomials that the rule can see */
    real *edge_at, *edge_weight; /* [EDGE_POINTS] */
    real *edge_legendre;         /* [EDGE_POINTS][EDGE]: P_m at each */
    real *edge_start;     /* [EDGE_POINTS]: extrapolates from the points to the edge's start */
    real *spoke_trace[2]; /* [EDGE][MODES]: (P_m, phi_j) on the spokes to a and to b */
    real *edge_trace;     /* [EDGE]: the one moment of phi_j on the primal edge, by degree */
    real *edge_inverse;   /* [EDGE]: 1 / the sum of their squares, by mode */
    real *derivative[2];  /* [LOW][MODES]: (phi_i, d phi_j / d xi), and by eta */
    real *velocity;       /* [2 MODES][HAT_A]: rows of u -> coefficients of phi */
    real *pressure;       /* [MODES][MODES]: rows of p -> coefficients of phi */
} reference;

PRIVATE void legendre(int degree, real s, real *P);
PRIVATE void triangle_basis(int k, real xi, real eta, real *phi);
PRIVATE sdg_status build_reference(reference *ref, int degree, arena *pool);

/* The analyser cannot tell that every size is at least 1, and so sees unset arrays.
 * NOLINTBEGIN(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

/* moment[m] = the mean of f P_m on the primal edge, for the f with the given factors of phi_j.
 * There each phi_j is a multiple of one P_m. */
KERNEL void trace_on_edge(int k, const reference *ref, const lanes *f, lanes *moment)
{
    clear(moment, EDGE(k));
    for (int degree = 0; degree <= k; degree++)
        for (int m = 0; m <= degree; m++, f++)
            EACH_LANE (l)
                moment[m].at[l] += ref->edge_trace[degree] * f->at[l];
}

/* Its transpose: adds a term on the primal edge to a functional's values v on the phi_j. */
KERNEL void add_from_edge(int k, const reference *ref, const lanes *moment, lanes *v)
{
    for (int degree = 0; degree <= k; degree++)
        for (int m = 0; m <= degree; m++, v++)
            EACH_LANE (l)
                v->at[l] += ref->edge_trace[degree] * moment[m].at[l];
}

/* NOLINTEND(clang-analyzer-core.Undefined*, clang-analyzer-core.uninitialized.*) */

/* ---- What the forms read -------------------------------------------------------------------- */

/* A coefficient's values: the same in all batches, one a triangle, or one a quadrature point. */
typedef struct {
    lanes *value;
    int components, points; /* 1 or 3; 1 or POINTS */
    size_t stride, room;    /* from batch to batch; in all */
    real least;             /* its smallest value */
    bool present;           /* it is positive somewhere */
} coefficient;

static inline const lanes *value_of(const coefficient *c, int batch, int component, int point)
{
    return c->value + (size_t)batch * c->stride + component * c->points +
           (c->points > 1 ? point : 0);
}

/* A primal edge that carries a screen. */
typedef struct {
    int slot;   /* the kite's first triangle */
    int latest; /* the last of the caller's screens that was added to it */
    real alpha, beta;
} screen_edge;

/* The coefficients of the equation. */
typedef struct {
    coefficient eps, rho, alpha, beta, convection;
    real inertia;    /* the factor of rho u^n in the time derivative */
    lanes *friction; /* [batches], or NULL: gamma |e|, on the tighter side */
    int screens;
    screen_edge *screen; /* [screens], by ascending slot */
    int *first_screen;   /* [batches + 1], if there are any */
    bool lagging; /* there is friction on a side with eps = 0, which only the residual sees whole */
    bool nonlinear;    /* there is that, or convection, or beta in a cell or on a screen */
    bool degenerate;   /* only beta |u| u makes the solution unique */
    unsigned edition;  /* counts the changes that the size of the drag does not show */
    unsigned revision; /* counts all changes of the coefficients */
} model;

/* What the constraints and the boundary conditions are given. */
typedef struct {
    real *boundary; /* [rims][2][EDGE]: moments of the velocity, or of the pressure */
    lanes *source;  /* [batches][P_ROWS]: (s, q); without SDG_WITH_SOURCES, one batch of zeros */
    bool has_source;
} given_data;

/* ---- The room's state ----------------------------------------------------------------------- */

/* Which K is meant. Without flags it is the linear operator of the present Picard step. */
enum {
    LINEARISED = 0,
    BOUNDARY_DATA = 1, /* with the given velocities and sources, in place of zeros */
    NOT_FROZEN = 2,    /* with the nonlinear terms as they are */
    SYMMETRIC = 4      /* without the further term */
};

/* A term of K that a higher room supplies. From a batch's rows d and its velocity u, it adds to
 * the functional v and to the rows `out`. */
typedef void (*further_term)(const void *context, int batch, int parts, const lanes *d,
                             const lanes *u, lanes *v, lanes *out);

typedef struct {
    lanes zero, ones[2];
    int k;
    size_t length; /* of a vector of (u, uhat) */
    reference ref;
    const kite_mesh *mesh;
    const model *model;
    const given_data *given;
    further_term further; /* or NULL */
    const void *further_context;
    const unsigned char *level; /* [batches], for EACH_SHARING_ITEM; only with threads */

    int components;        /* of the frozen drag: 1 or 3 */
    bool lumped;           /* it is one number a triangle, not a matrix */
    lanes *frozen;         /* [batches][components][frozen_entries] */
    real *frozen_screen;   /* [screens][EDGE_POINTS] */
    real most_forchheimer; /* bounds beta |u| in the cells, as it was frozen and as last seen */
    struct {
        const model *model;
        unsigned revision;
        real inertia, forchheimer;
    } frozen_at;
    real seen_forchheimer; /* the largest beta |u| at the last residual, or -1 if u has moved on */
} forms;

/* k, which the compiler knows in a build for one degree. */
static inline int degree_of(const forms *form)
{
    return SDG_MIN_DEGREE == SDG_MAX_DEGREE ? SDG_MAX_DEGREE : form->k;
}

/* The parts of u . K(u). The friction between two media counts as viscous. */
typedef struct {
    real viscous, drag, forchheimer; /* the last is a part of the drag */
    real most_forchheimer;           /* the largest beta |u| */
} energy;

static inline real eps_of(const forms *form, int slot)
{
    return value_of(&form->model->eps, slot / LANES, 0, 0)->at[slot % LANES];
}

/* A coefficient's mean in each triangle of a batch. */
static inline lanes mean_of(const forms *form, const coefficient *c, int batch, int component)
{
    lanes mean = *value_of(c, batch, component, 0);

    if (c->points > 1) {
        multiply(&mean, SET, by_rows(form->ref.weight, 1, c->points),
                 value_of(c, batch, component, 0));
        EACH_LANE (l)
            mean.at[l] *= 2; /* the weights add up to the reference triangle's area */
    }
    return mean;
}

static inline bool has_tensor_drag(const forms *form)
{
    return SDG_WITH_TENSORS && form->components == 3;
}

static inline int frozen_entries(const forms *form)
{
    return SDG_SMALL && form->lumped ? 1 : PAIRS(MODES(degree_of(form)));
}

static inline const lanes *frozen_in(const forms *form, int batch)
{
    return form->frozen + (size_t)batch * (size_t)(form->components * frozen_entries(form));
}

static inline const real *given_on(const forms *form, int rim)
{
    return form->given->boundary + (size_t)rim * 2 * (size_t)EDGE(degree_of(form));
}

static inline const lanes *source_in(const forms *form, int batch)
{
    return form->given->source +
           (size_t)(SDG_WITH_SOURCES ? batch : 0) * (size_t)P_ROWS(degree_of(form));
}

static inline real source_at(const forms *form, int slot, int row)
{
    return source_in(form, slot / LANES)[row].at[slot % LANES];
}

static inline real source_integral(const forms *form, int slot) /* q = 1 has two rows of p */
{
    return source_at(form, slot, 0) + source_at(form, slot, P_MEAN(degree_of(form)));
}

/* ---- The drag law --------------------------------------------------------------------------- */

/* The paper's (2.6), together with the new step's share of the time derivative, is
 *
 *     N(u) = (inertia rho + alpha) u + F(|u|) u.
 *
 * This function is the only place that knows F. The residual, the frozen drag, Newton's matrix,
 * the line search and the screens all call it. Another law needs only F >= 0, F(0) = 0 and F' >= 0. */
typedef struct {
    real F, slope; /* F(|u|) and F'(|u|) */
} resistance;

PRIMITIVE resistance drag_law(real beta, real speed)
{
    const resistance forchheimer = {beta * speed, beta};
    return forchheimer;
}

/* The coefficients of N at one quadrature point of a batch: the linear part's matrix, and beta. */
typedef struct {
    lanes xx, xy, yy, beta;
} drag_terms;

ROUTINE void drag_terms_at(const model *m, int batch, int q, drag_terms *N)
{
    const int tensor = SDG_WITH_TENSORS ? m->alpha.components / 3 : 0;
    const real inertia = m->inertia, off_diagonal = (real)tensor;
    const lanes *rho = value_of(&m->rho, batch, 0, q), *beta = value_of(&m->beta, batch, 0, q);
    const lanes *xx = value_of(&m->alpha, batch, 0, q), *xy = value_of(&m->alpha, batch, tensor, q);
    const lanes *yy = value_of(&m->alpha, batch, 2 * tensor, q);

    EACH_LANE (l) {
        N->xx.at[l] = inertia * rho->at[l] + xx->at[l];
        N->xy.at[l] = off_diagonal * xy->at[l];
        N->yy.at[l] = inertia * rho->at[l] + yy->at[l];
        N->beta.at[l] = beta->at[l];
    }
}

static inline bool is_pointwise(const model *m)
{
    return m->rho.points + m->alpha.points + m->beta.points > 3;
}

/* For a loop over a batch's points, in which *N may be left from the point before. */
PRIMITIVE void next_drag_terms(const model *m, int batch, int q, drag_terms *N)
{
    if (q == 0 || is_pointwise(m))
        drag_terms_at(m, batch, q, N);
}

/* ---- conditions.c --------------------------------------------------------------------------- */

PRIVATE real given_flux(const forms *form, int rim, int m);
PRIVATE bool has_conditions(const forms *form, int batch);
PRIVATE void own_normals(const forms *form, int batch, lanes nu[2]);
PRIVATE void impose_conditions(const forms *form, int batch, const lanes *d, bool data,
                               lanes *lambda);
PRIVATE void add_normal_traction(const forms *form, int batch, const lanes *sigma, lanes *flux);

/* ---- friction.c ----------------------------------------------------------------------------- */

static inline bool has_friction(const forms *form, int batch)
{
    return SDG_WITH_INTERFACES && form->model->friction &&
           sum_of_lanes(form->model->friction + batch) > 0;
}

PRIVATE void resist_slip(const forms *form, int batch, const lanes *compliance, const lanes *u,
                         bool data, lanes *lambda, lanes *force);
PRIVATE void add_friction(const forms *form, int batch, lanes *force, lanes *v, energy *sum);

/* ---- screens.c ------------------------------------------------------------------------------ */

static inline bool has_screens(const forms *form)
{
    return SDG_WITH_INTERFACES && form->model->screens > 0;
}

PRIVATE void add_screens(const forms *form, int batch, int parts, const lanes *flux, lanes *drop,
                         energy *sum);
PRIVATE void freeze_screens(const forms *form, const real *u, real least, bool newton);
PRIVATE void add_screens_as_drag(const forms *form, int batch, lanes *drag);
PRIVATE void screens_along(const forms *form, const real *u, const real *delta, real theta,
                           real g[2]);

/* ---- drag.c --------------------------------------------------------------------------------- */

PRIVATE void values_at_points(const forms *form, const lanes *u, lanes *value);
PRIVATE void integrate_points(const forms *form, int batch, lanes *f, lanes *v);
PRIVATE void true_drag(const forms *form, int batch, const lanes *u, lanes *v, energy *sum);

/* ---- sdg.c, at the top level ---------------------------------------------------------------- */

enum { STAGE_B_STAR = 1, STAGE_T_STAR = 2, STAGE_STRESS = 4, STAGE_B = 8, STAGE_T = 16 };

PRIVATE void gather(const forms *form, int batch, const real *x, lanes *d);
PRIVATE void scatter(const forms *form, int batch, real factor, const lanes *out, real *y);
PRIVATE void join_edge_rows(const forms *form, int batch, lanes *q);
PRIVATE void bh(const forms *form, int batch, const lanes *d, lanes *q);
PRIVATE void bh_star(const forms *form, int batch, const lanes *q, lanes *out);
PRIVATE void add_gradient(const forms *form, real factor, const real *p, real *y);
PRIVATE void K_batch(const forms *form, int batch, int parts, const lanes *d, lanes *out,
                     energy *sum);
PRIVATE energy subtract_K(const forms *form, int parts, const real *x, real *r);
PRIVATE energy energy_of(const forms *form, const real *x);
PRIVATE energy residual(const forms *form, const real *load, const real *u, real *r);
PRIVATE void velocity_of(const forms *form, int batch, const real *x, lanes *u);
PRIVATE void add_functional(const forms *form, int batch, lanes *v, real *y);
PRIVATE void apply_stages(const forms *form, int batch, int stages, const lanes *d, lanes *S,
                          lanes *out);
PRIVATE void stress_of(const forms *form, int batch, const real *x, lanes *S, lanes *sigma);

/* ---- freeze.c ------------------------------------------------------------------------------- */

PRIVATE sdg_status plan_forms(forms *form, const kite_mesh *m, int k, arena *pool,
                              sdg_error *error);
PRIVATE void reserve_forms(forms *form, const model *m, const given_data *given, bool newton,
                           arena *pool);
PRIVATE void use_levels(forms *form, const unsigned char *level);
PRIVATE void use_model(forms *form, const model *m, further_term further, const void *context);
PRIVATE void freeze_drag(forms *form, const real *u, bool newton);
PRIVATE void note_forchheimer(forms *form, real most);
PRIVATE bool frozen_drag_serves(forms *form);
PRIVATE lanes mean_drag(const forms *form, int batch);
PRIVATE lanes resistances(const forms *form, int batch);
PRIVATE void drag_along(const forms *form, const real *u, const real *delta, real theta, real g[2]);

#endif
