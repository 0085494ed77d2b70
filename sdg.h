/* sdg: two-dimensional Darcy-Forchheimer-Brinkman flow on polygonal meshes,
 *
 *     rho u_t - div(eps grad u) + alpha u + beta |u| u + grad p = f,     div u = s,
 *
 * by the staggered DG method of Lina Zhao, Ming Fai Lam and Eric Chung, "A uniformly robust
 * staggered DG method for the unsteady Darcy-Forchheimer-Brinkman problem". Convection, and scalars
 * that the flow carries, can be added.
 *
 * The library has no heap, no stdio and no global state: a solver lives in the pool it is given,
 * and is gone when the caller reuses that pool. Start sdg_problem and sdg_options from their
 * defaults functions, and every other struct from zero: later releases add members at the end. */
#ifndef SDG_H
#define SDG_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SDG_VERSION "1.1.0"

#ifdef SDG_FLOAT /* define it for the library and for its callers alike */
typedef float sdg_real;
#else
typedef double sdg_real;
#endif

/* A float library has symbols of its own, so a caller of the other precision fails to link. */
#ifdef SDG_FLOAT
#define sdg_grid sdg_grid_f
#define sdg_interior_point sdg_interior_point_f
#define sdg_default_problem sdg_default_problem_f
#define sdg_convert sdg_convert_f
#define sdg_default_options sdg_default_options_f
#define sdg_size sdg_size_f
#define sdg_create sdg_create_f
#define sdg_minres sdg_minres_f
#define sdg_gmres sdg_gmres_f
#define sdg_default_scalar sdg_default_scalar_f
#define sdg_transport_size sdg_transport_size_f
#define sdg_transport_create sdg_transport_create_f
#endif

/* ---- Failure ------------------------------------------------------------------------------ */

typedef enum {
    SDG_OK = 0,
    SDG_NOT_CONVERGED, /* the tolerance was missed */
    SDG_BAD_INPUT,     /* mesh, data or options; also a problem with no unique solution */
    SDG_POOL_FULL,
    SDG_BUSY,     /* options.budget is spent: repeat the call to carry on */
    SDG_CANCELLED /* the monitor asked to stop */
} sdg_status;

/* The part of a problem that a failure is about. */
typedef enum {
    SDG_ABOUT_NOTHING = 0,
    SDG_ABOUT_MESH,
    SDG_ABOUT_OPTIONS,
    SDG_ABOUT_EPSILON,
    SDG_ABOUT_RHO,
    SDG_ABOUT_ALPHA,
    SDG_ABOUT_BETA,
    SDG_ABOUT_FORCE,
    SDG_ABOUT_SOURCE,
    SDG_ABOUT_INITIAL,
    SDG_ABOUT_BOUNDARY,
    SDG_ABOUT_EXACT,
    SDG_ABOUT_BEAVERS_JOSEPH,
    SDG_ABOUT_WELL,
    SDG_ABOUT_SCREEN,
    SDG_ABOUT_CONVECTION,
    /* The rest are about a transported scalar, whose index is sdg_error.item. */
    SDG_ABOUT_SCALAR,
    SDG_ABOUT_CAPACITY,
    SDG_ABOUT_ADVECTION,
    SDG_ABOUT_DIFFUSIVITY,
    SDG_ABOUT_DISPERSIVITY,
    SDG_ABOUT_DECAY,
    SDG_ABOUT_SCALAR_SOURCE,
    SDG_ABOUT_SCALAR_INITIAL,
    SDG_ABOUT_SCALAR_BOUNDARY, /* sdg_error.boundary says which */
    SDG_ABOUT_INJECTED,        /* sdg_error.boundary is the well's index, or -1 for the source */
    SDG_ABOUT_BOUNDS,
    SDG_ABOUT_SCALAR_EXACT
} sdg_subject;

/* Filled in by a call that fails. Every sdg_error argument may be NULL, and NULL options mean the
 * defaults. Any other NULL that a call cannot do without gives SDG_BAD_INPUT, or a result of 0. */
typedef struct {
    char message[240];
    sdg_subject subject;
    int cell;     /* the cell at fault, or -1 */
    int boundary; /* the index into problem.boundary, or -1 */
    int item;     /* the index of the well, screen or scalar that is the subject, or -1 */
} sdg_error;

/* ---- The mesh ----------------------------------------------------------------------------- */

/* Star-shaped polygons, each listed counter-clockwise. A hanging node is a corner of the cells on
 * both of its sides. Position j of `vertex` names three things at once: a corner of a cell, the
 * edge from that corner to the cell's next, and the sub-triangle on that edge.
 * The arrays stay the caller's and must outlive the solver; they may be in read-only memory. */
typedef struct {
    int vertices, cells;
    const sdg_real *xy; /* [2 vertices] */
    const int *start;   /* [cells + 1]: cell c has the corners start[c] <= j < start[c + 1] */
    const int *vertex;  /* [start[cells]] */
    const int *tag;     /* [start[cells]]: for a boundary edge, its index into problem.boundary;
                           any other value, or tag == NULL, makes it a no-slip wall */
} sdg_mesh;

enum { SDG_LEFT, SDG_RIGHT, SDG_BOTTOM, SDG_TOP }; /* the tags of a grid's sides */

#define SDG_GRID_REALS(nx, ny) (2 * ((nx) + 1) * ((ny) + 1))
#define SDG_GRID_INTS(nx, ny) (9 * (nx) * (ny) + 1)

/* nx by ny rectangles on (0, width) x (0, height), row by row from the bottom, built in
 * reals[SDG_GRID_REALS(nx, ny)] and ints[SDG_GRID_INTS(nx, ny)]. */
sdg_mesh sdg_grid(int nx, int ny, sdg_real width, sdg_real height, sdg_real *reals, int *ints);

/* The point that the solver joins to the corners of the polygon vertex[0..corners). Returns its
 * least distance from the line of an edge, over the polygon's 2 area / perimeter: 1 for a regular
 * polygon, and 0 or less if the polygon is not counter-clockwise and star-shaped. */
sdg_real sdg_interior_point(const sdg_real *xy, const int *vertex, int corners, sdg_real point[2]);

/* ---- The problem -------------------------------------------------------------------------- */

typedef struct {
    int count;
    const sdg_real *x, *y; /* [count] */
    const int *cell;       /* [count]: the cell that holds each point */
    sdg_real t;
    int set; /* for one field of one solver, calls with the same set >= 0 have the same points, so
                what does not depend on t may be kept; sets count from 0; -1 promises nothing */
    const sdg_real *nx, *ny; /* [count]: the outward unit normal for boundary data, else NULL */
} sdg_points;

/* Writes component c of a field at point i to value[c * at->count + i]. */
typedef void (*sdg_function)(void *context, const sdg_points *at, sdg_real *value);

typedef struct {
    sdg_real value[4];     /* the components, where there is no function */
    sdg_function function; /* or NULL */
    void *context;
    int cellwise; /* for a coefficient: the function is constant in each cell, so ask for less */
    int steady;   /* for a coefficient: the function ignores t, so ask only once */
} sdg_field;

typedef enum {
    SDG_VELOCITY = 0, /* u = data (2 components); zero data is a no-slip wall */
    SDG_PRESSURE,     /* p - eps du_n/dn = data (1 component), and no shear */
    SDG_SLIP,         /* u.n = 0, and no shear */
    SDG_PERIODIC,     /* joined to the boundary `partner` */
    SDG_FLUX /* the total outward flux is data (1 component, asked for at one point), as a uniform
                normal velocity with no slip */
} sdg_condition;

/* One boundary of a periodic pair is SDG_PERIODIC; its partner's condition is then ignored. Edges
 * must match one to one after the shift. An edge that faces no edge at all is a no-slip wall. */
typedef struct {
    sdg_condition condition;
    int partner;
    sdg_field data;
    sdg_real shift[2]; /* from here to the partner; 0, 0 takes it from their bounding boxes */
} sdg_boundary;

/* A point source, per unit depth. On an edge or a corner it is shared between the cells that meet
 * there; so on the domain's boundary, too, the whole rate enters. */
typedef struct {
    sdg_real at[2];
    sdg_field rate; /* positive injects; asked for at the well's point */
} sdg_well;

/* A sheet with no thickness: across it the pressure drops by alpha u_n + beta |u_n| u_n. It lies on
 * inner, periodic or pressure edges, each named from one or both of its sides (see sdg_mesh).
 * Screens that share an edge add up. */
typedef struct {
    int edges;
    const int *edge;       /* [edges] */
    sdg_field alpha, beta; /* >= 0; one value an edge, taken at its midpoint */
} sdg_screen;

/* Regions are fields whose function looks at sdg_points.cell. */
typedef struct {
    sdg_mesh mesh;
    sdg_field epsilon; /* >= 0, default 1; one value a cell, taken at its interior point */
    sdg_field rho;     /* >= 0, default 1 */
    sdg_field alpha;   /* >= 0, default 0; with `tensor`, the components xx, xy, yy */
    sdg_field beta;    /* >= 0, default 0 */
    int tensor;
    sdg_field force;   /* f, 2 components */
    sdg_field source;  /* s */
    sdg_field initial; /* u at start_time, 2 components */
    sdg_real start_time;
    int boundaries;
    const sdg_boundary *boundary; /* [boundaries]; must outlive the solver */

    /* Where clear fluid meets a porous medium, slip is resisted by the friction sqrt(eps alpha)
     * times this factor: >= 0, default 1; one value a cell, that of the tighter side counts. */
    sdg_field beavers_joseph;
    int wells, screens;
    const sdg_well *well;     /* [wells]; must outlive the solver */
    const sdg_screen *screen; /* [screens]; likewise */

    /* The factor c of the term c (u . grad) u: >= 0, default 0; usually rho. It cannot be
     * turned on after sdg_create. */
    sdg_field convection;
} sdg_problem;

sdg_problem sdg_default_problem(void);

/* ---- Physical units ----------------------------------------------------------------------- */

typedef struct {
    sdg_real viscosity, density; /* of the fluid: mu > 0, rho_f >= 0 */
    sdg_real porosity;           /* phi, in (0, 1] */
    sdg_real permeability[3];    /* K: xx, xy, yy; all zero for clear fluid */
    sdg_real forchheimer;        /* c_F */
    sdg_real particle_diameter;  /* if > 0, Ergun's law gives K and c_F */
} sdg_medium;

typedef struct {
    sdg_real epsilon, rho, alpha[3], beta;
} sdg_coefficients;

/* For the superficial velocity: rho = rho_f / phi, eps = mu / phi, alpha = mu K^-1 and
 * beta = rho_f c_F / sqrt(K), where a tensor's K is sqrt(det K). */
sdg_status sdg_convert(const sdg_medium *medium, sdg_coefficients *out, sdg_error *error);

/* ---- Options ------------------------------------------------------------------------------ */

typedef enum { SDG_BDF2 = 0, SDG_EULER, SDG_STEADY } sdg_scheme;
typedef enum { SDG_STREAM = 0, SDG_SADDLE } sdg_method;
typedef enum { SDG_MINRES = 0, SDG_GMRES } sdg_krylov_method;
typedef enum {
    SDG_PATCHES = 0, /* with convection, this means SDG_FACTOR */
    SDG_POINTS,      /* the least memory */
    SDG_FACTOR,      /* the most */
    SDG_AUTOMATIC /* the quickest for the problem; sdg_size and sdg_create may sample its tensor */
} sdg_preconditioner;
typedef enum { SDG_PICARD = 0, SDG_NEWTON } sdg_nonlinear;

typedef struct {
    int cells, triangles, unknowns, pieces;
    size_t pool_bytes; /* what sdg_size states */
    int steps;
    sdg_real time;
    long nonlinear_iterations, linear_iterations, refreshes; /* totals */
    sdg_real residual;  /* the latest estimate of the relative error, in the energy norm */
    sdg_real imbalance; /* the net flux of quadrature size that was last absorbed */

    /* Of the data that were sampled last: */
    sdg_real source;       /* the integral of s, wells included */
    sdg_real source_size;  /* the integral of |s|, without the wells */
    sdg_real source_doubt; /* about how far the quadrature may have missed the integral of s */
} sdg_statistics;

/* Called after every Krylov iteration. A result other than 0 cancels the solve. */
typedef int (*sdg_monitor)(void *context, const sdg_statistics *now);

typedef struct {
    int degree;                        /* k, 0 to 6; default 1 */
    sdg_scheme scheme;                 /* SDG_STEADY saves the memory that sdg_step needs */
    sdg_method method;                 /* SDG_SADDLE has one preconditioner of its own */
    sdg_krylov_method krylov;          /* default SDG_MINRES */
    sdg_preconditioner preconditioner; /* default SDG_PATCHES */
    sdg_nonlinear nonlinear;           /* default SDG_PICARD */
    sdg_real tolerance;                /* relative, in the energy norm; 1e-8, or 1e-5 in float */
    int max_linear;                    /* Krylov iterations in one step or steady solve; 20000 */
    int max_nonlinear;                 /* Picard or Newton steps in the same; 200 */
    int restart;                       /* of GMRES; 30 */
    int extrapolation;                 /* a step's first guess has at most this degree, or 3; 5 */
    int line_search;                   /* default 1; 0 gives the paper's plain Picard iteration */
    int budget;                        /* work in one call, in Krylov iterations; 0 = no bound */
    sdg_monitor monitor;               /* or NULL */
    void *monitor_context;
} sdg_options;

sdg_options sdg_default_options(void);

/* ---- Solving ------------------------------------------------------------------------------ */

typedef struct sdg_solver sdg_solver;

/* The type of a pool of at least this many bytes, as in `static SDG_POOL(100000) pool;`. Pass it as
 * `&pool, sizeof pool`. It has a member for each kind of number that the library keeps there. */
#define SDG_POOL(bytes)                                                                            \
    union {                                                                                        \
        unsigned char as_bytes[bytes];                                                             \
        short as_shorts[(bytes) / sizeof(short)];                                                  \
        int as_ints[(bytes) / sizeof(int)];                                                        \
        size_t as_sizes[(bytes) / sizeof(size_t)];                                                 \
        float as_floats[(bytes) / sizeof(float)];                                                  \
        sdg_real as_reals[(bytes) / sizeof(sdg_real)];                                             \
        void *as_pointers[(bytes) / sizeof(void *)];                                               \
    }

/* Sets *bytes to a pool size that always suffices, at any alignment. The answer depends on the
 * mesh's graph, so finding it takes scratch memory; the future pool will do. If the scratch is
 * too small (it may be NULL), the status is SDG_POOL_FULL and *bytes is the size to try next. */
sdg_status sdg_size(const sdg_problem *problem, const sdg_options *options, void *scratch,
                    size_t scratch_bytes, size_t *bytes, sdg_error *error);

/* Builds a solver in the pool, copying *problem and *options. No later call needs more memory. */
sdg_status sdg_create(sdg_solver **solver, const sdg_problem *problem, const sdg_options *options,
                      void *pool, size_t pool_bytes, sdg_error *error);

/* Solves the steady problem at the solver's time, starting from its present velocity. */
sdg_status sdg_solve(sdg_solver *solver, sdg_error *error);

/* Goes to start_time, with the initial velocity projected onto the fields that conserve mass.
 * The first sdg_step does this itself; call it to look at that state or to begin again. */
sdg_status sdg_start(sdg_solver *solver, sdg_error *error);

/* Takes one step, to time t. Steps may differ in length; BDF2 takes its first by backward Euler.
 * After a failure the solver holds the last completed step. */
sdg_status sdg_step(sdg_solver *solver, sdg_real t, sdg_error *error);

/* Takes one step of its own choosing, so that the relative error in time stays about `accuracy`.
 * It never goes past `end`, and the last step lands on it exactly. */
sdg_status sdg_step_towards(sdg_solver *solver, sdg_real end, sdg_real accuracy, sdg_error *error);

/* Makes the projection of a field (2 components) the first guess of the next sdg_solve. */
sdg_status sdg_guess(sdg_solver *solver, const sdg_field *velocity, sdg_error *error);

/* Abandons the work that an SDG_BUSY call left unfinished. */
void sdg_cancel(sdg_solver *solver);

/* Replaces coefficients and data between steps. The mesh, `tensor` and the boundaries' conditions
 * must stay, and a coefficient may not come to need more memory than it had at sdg_create: a
 * constant needs the least, then a cellwise function, then any other function. */
sdg_status sdg_update(sdg_solver *solver, const sdg_problem *problem, sdg_error *error);

/* The effective permeability of a periodic cell (xx, xy, yx, yy): entry ij is the mean of u_i over
 * the mesh's bounding box, per unit force along j; multiply by the viscosity for physical units.
 * beta, the force, sources and boundary data play no part. *fraction is the share of the box that
 * the mesh covers. The solver is left with the flow for a force along x. */
sdg_status sdg_permeability(sdg_solver *solver, sdg_real permeability[4], sdg_real *fraction,
                            sdg_error *error);

/* ---- Results: p, L and psi are computed when first asked for after a solve ------------------ */

sdg_statistics sdg_get_statistics(const sdg_solver *solver);

/* The point c + a (A - c) + b (B - c) of a sub-triangle with interior point c and edge A B. */
typedef struct {
    int triangle;
    sdg_real a, b;
} sdg_place;

enum { SDG_WANT_U = 1, SDG_WANT_P = 2, SDG_WANT_L = 4, SDG_WANT_PSI = 8 };

typedef struct {
    sdg_real x, y; /* always set, as is the cell */
    int cell;
    sdg_real u[2];
    sdg_real p;    /* with mean zero in each piece of the domain that has no pressure boundary */
    sdg_real L[4]; /* sqrt(eps) grad u: du1/dx, du1/dy, du2/dx, du2/dy */
    sdg_real psi;  /* u = (dpsi/dy, -dpsi/dx) */
} sdg_values;

/* Finds the place of (x, y); returns 0 if it is outside the mesh. The search starts from
 * place->triangle if that is a triangle's number, so a row of near points is found quickly. */
int sdg_locate(const sdg_solver *solver, sdg_real x, sdg_real y, sdg_place *place);

/* The fields named in `want`, a sum of SDG_WANT_ flags, at place[0..count). want = 0 gives the
 * geometry alone, even before a solve. Places in one triangle are cheapest side by side. */
sdg_status sdg_evaluate(sdg_solver *solver, int want, int count, const sdg_place *place,
                        sdg_values *values, sdg_error *error);

/* u, p, L and psi at one point: sdg_locate, then sdg_evaluate. */
sdg_status sdg_sample(sdg_solver *solver, sdg_real x, sdg_real y, sdg_values *values,
                      sdg_error *error);

/* The flux out of its cell through edge j (see sdg_mesh). The two sides of an edge agree, and each
 * cell's fluxes sum to its source, to rounding. */
sdg_real sdg_edge_flux(const sdg_solver *solver, int j);

typedef struct {
    sdg_real length, flux; /* outward */
    sdg_real mean_pressure;
    sdg_real force[2]; /* of the fluid on the boundary: the integral of p n - eps (grad u) n */
    sdg_real torque;   /* of the same traction about the origin, counter-clockwise */
} sdg_boundary_result;

/* Totals over the edges of problem.boundary[index]; index -1 takes the remaining walls. */
sdg_status sdg_measure_boundary(sdg_solver *solver, int index, sdg_boundary_result *result,
                                sdg_error *error);

typedef struct {
    sdg_real area, mean_velocity[2];
    sdg_real kinetic_energy; /* the integral of rho |u|^2 / 2 */
    sdg_real max_divergence; /* the largest |div u - projected source| */
} sdg_flow_result;

sdg_status sdg_measure_flow(sdg_solver *solver, sdg_flow_result *result, sdg_error *error);

typedef struct {
    int single_valued; /* if not (sources, net flow from a hole), psi jumps along some edges */
    sdg_real min, max; /* psi is 0 at the leftmost, then lowest, corner of each piece */
} sdg_stream_result;

sdg_status sdg_measure_stream(sdg_solver *solver, sdg_stream_result *result, sdg_error *error);

typedef struct {
    sdg_field velocity; /* 2 components */
    sdg_field gradient; /* of the velocity: du1/dx, du1/dy, du2/dx, du2/dy */
    sdg_field pressure;
} sdg_exact;

typedef struct {
    sdg_real u, L, p; /* L2 norms; p's mean is removed wherever no boundary fixes it */
} sdg_errors;

sdg_status sdg_measure_errors(sdg_solver *solver, const sdg_exact *exact, sdg_errors *result,
                              sdg_error *error);

/* ---- State, for checkpoints --------------------------------------------------------------- */

/* All that a later solver with the same mesh and degree needs in order to go on: the time, the
 * last step's length, the count of steps, the velocity and its last change. The layout is the
 * same for every other option, and in every release. */
size_t sdg_state_length(const sdg_solver *solver);
sdg_status sdg_get_state(sdg_solver *solver, sdg_real *state, sdg_error *error);
sdg_status sdg_set_state(sdg_solver *solver, const sdg_real *state, size_t length,
                         sdg_error *error);

/* ---- Transported scalars: heat and tracers ------------------------------------------------ */

/* What a scalar c does on a boundary. Fluid that leaves always takes its c along. */
typedef enum {
    SDG_NO_DIFFUSION = 0, /* nothing diffuses through, and fluid that enters carries c = 0 */
    SDG_GIVEN_VALUE,      /* c = data */
    SDG_GIVEN_FLUX,       /* the outward diffusive flux per length is data */
    SDG_TRANSFER          /* the outward diffusive flux per length is transfer (c - data) */
} sdg_scalar_condition;

typedef struct {
    sdg_scalar_condition condition; /* ignored on edges that are joined periodically */
    sdg_field data;
    sdg_field transfer; /* >= 0 */
} sdg_scalar_boundary;

/*     capacity c_t + advection u . grad c - div(D grad c) + decay c
 *         = source + advection max(s, 0) (injected - c),
 *
 *     D = diffusivity + advection (across |u| I + (along - across) u u^T / |u|),
 *
 * where s is the flow's source, wells included. Start from sdg_default_scalar. */
typedef struct {
    const char *name;      /* for messages; may be NULL */
    sdg_field capacity;    /* >= 0, default 1 */
    sdg_field advection;   /* >= 0, default 1; one value a cell, taken at its interior point */
    sdg_field diffusivity; /* >= 0, default 0; with `tensor`, the components xx, xy, yy */
    int tensor;
    sdg_field dispersivity; /* >= 0, default 0; 2 components, along and across the flow */
    sdg_field decay;        /* >= 0, default 0 */
    sdg_field source;
    sdg_field initial;  /* c at start_time; also the first guess of a steady solve */
    sdg_field injected; /* the c that a positive problem.source brings in */
    int bounded;        /* keep c within the bounds, without changing its total */
    sdg_real bounds[2]; /* low < high; one of them may be infinite */

    /* These must outlive the transport. NULL stands for an array of zeros. */
    const sdg_scalar_boundary *boundary; /* [problem.boundaries]; other walls have no diffusion */
    const sdg_field *well;               /* [problem.wells]: the c that each injects */
} sdg_scalar;

sdg_scalar sdg_default_scalar(void);

/* A force that depends on the scalars. Scalar j at point i is c[j * at->count + i]; the two
 * components go to `force` as for an sdg_function. Calls with the same set have the same points,
 * but not the same c. */
typedef void (*sdg_buoyancy)(void *context, const sdg_points *at, const sdg_real *c,
                             sdg_real *force);

typedef struct {
    int scalars;
    const sdg_scalar *scalar; /* [scalars]; is copied */
    sdg_buoyancy buoyancy;    /* or NULL. It is added to problem.force, and needs SDG_STREAM; it is
                                 much the quickest with SDG_FACTOR and SDG_NEWTON */
    void *context;            /* of buoyancy */
    int steady_flow;   /* the flow does not change in time: it is solved once, by sdg_solve, and the
                          solver may have been made with SDG_STEADY. Not with buoyancy */
    sdg_scheme scheme; /* of the scalars with steady_flow; otherwise the solver's scheme counts */
} sdg_transport_problem;

/* Scalars on a solver's mesh, with its degree, tolerance, limits and monitor. The calls below move
 * the flow and the scalars together, so call them in place of sdg_solve, sdg_start and sdg_step,
 * and read the flow from the solver as usual. They ignore options.budget. */
typedef struct sdg_transport sdg_transport;

/* As sdg_size and sdg_create. The pool is the transport's own, and the solver must outlive it. */
sdg_status sdg_transport_size(const sdg_solver *solver, const sdg_transport_problem *problem,
                              void *scratch, size_t scratch_bytes, size_t *bytes, sdg_error *error);
sdg_status sdg_transport_create(sdg_transport **transport, sdg_solver *solver,
                                const sdg_transport_problem *problem, void *pool, size_t pool_bytes,
                                sdg_error *error);

/* As sdg_solve, sdg_start, sdg_step and sdg_step_towards. A steady solve starts from the present
 * scalars, or from `initial` if there are none yet. After a failed step, the flow and the scalars
 * are those of the last completed one. */
sdg_status sdg_transport_solve(sdg_transport *transport, sdg_error *error);
sdg_status sdg_transport_start(sdg_transport *transport, sdg_error *error);
sdg_status sdg_transport_step(sdg_transport *transport, sdg_real t, sdg_error *error);
sdg_status sdg_transport_step_towards(sdg_transport *transport, sdg_real end, sdg_real accuracy,
                                      sdg_error *error);

/* As the solver's, but with the scalars' time, steps, unknowns, pool and residual. Iterations and
 * refreshes are the totals of the flow and the scalars. This is also what the monitor sees while
 * scalars are being solved for. With steady_flow, the solver's own time stands still. */
sdg_statistics sdg_transport_statistics(const sdg_transport *transport);

/* value[i] = the scalar with this index at place[i]. */
sdg_status sdg_transport_evaluate(const sdg_transport *transport, int scalar, int count,
                                  const sdg_place *place, sdg_real *value, sdg_error *error);

typedef struct {
    sdg_real min, max;  /* over a lattice of points in each sub-triangle, its corners included */
    sdg_real total;     /* the integral of capacity c */
    sdg_real imbalance; /* what boundaries, sources, wells and decay do not account for, relative to
                           the amounts involved; in time, over the whole run */
} sdg_scalar_result;

sdg_status sdg_transport_measure(const sdg_transport *transport, int scalar,
                                 sdg_scalar_result *result, sdg_error *error);

typedef struct {
    sdg_real flux; /* outward, advective and diffusive together */
    sdg_real mean; /* of c: weighted by |u.n| if fluid crosses the boundary, else by length */
} sdg_scalar_boundary_result;

/* Over the edges of problem.boundary[index]; index -1 takes the remaining walls. */
sdg_status sdg_transport_measure_boundary(const sdg_transport *transport, int scalar, int index,
                                          sdg_scalar_boundary_result *result, sdg_error *error);

/* *norm = the L2 norm of c - exact. */
sdg_status sdg_transport_measure_error(const sdg_transport *transport, int scalar,
                                       const sdg_field *exact, sdg_real *norm, sdg_error *error);

/* The scalars' part of a checkpoint; restore the solver's part first. The layout depends only on
 * the mesh, the degree and the numbers of boundaries and scalars: three reals (the time, the last
 * step's length, the count of steps), then a block of one length for each scalar in turn. */
size_t sdg_transport_state_length(const sdg_transport *transport);
sdg_status sdg_transport_get_state(const sdg_transport *transport, sdg_real *state,
                                   sdg_error *error);
sdg_status sdg_transport_set_state(sdg_transport *transport, const sdg_real *state, size_t length,
                                   sdg_error *error);

/* ---- The operators on their own, for study ------------------------------------------------ */

/* Vectors hold the moments that sdg.c describes, triangle by triangle. A form's value on each
 * basis function is held likewise, so that the form's value on a field is a dot product. */
typedef enum {
    SDG_SPACE_U,        /* U^h */
    SDG_SPACE_UHAT,     /* Uhat^h */
    SDG_SPACE_VELOCITY, /* the first, followed by the second */
    SDG_SPACE_W,        /* tensors with no continuity; W^h is the range of SDG_PROJECT */
    SDG_SPACE_P,        /* P^h, with its constants */
    SDG_SPACE_STREAM    /* (psi, uhat); only with SDG_STREAM */
} sdg_space;

typedef enum {
    SDG_BH,            /* B_h      W -> U */
    SDG_BH_STAR,       /* B_h^*    U -> W */
    SDG_TH,            /* T_h      W -> UHAT */
    SDG_TH_STAR,       /* T_h^*    UHAT -> W */
    SDG_SMALL_BH,      /* b_h      U -> P */
    SDG_SMALL_BH_STAR, /* b_h^*    P -> U */
    SDG_Z,             /* the curl, STREAM -> VELOCITY */
    SDG_Z_TRANSPOSED,
    /* The rest depend on the coefficients, and so need sdg_linearise or a solve before them. */
    SDG_PROJECT,  /* from F to the S in W^h with (S, G) = eps F(G) for all G in W^h */
    SDG_K,        /* viscosity and the frozen drag, VELOCITY -> VELOCITY */
    SDG_ZTKZ,     /* Z^T K Z, STREAM -> STREAM */
    SDG_M_INVERSE /* its preconditioner */
} sdg_operator;

size_t sdg_dimension(const sdg_solver *solver, sdg_space space);
void sdg_spaces_of(sdg_operator op, sdg_space *from, sdg_space *to);
sdg_status sdg_apply(sdg_solver *solver, sdg_operator op, const sdg_real *in, sdg_real *out,
                     sdg_error *error);

/* Freezes the steady problem at the solver's velocity, which is zero before any solve, as
 *     K (u, uhat) + b_h^* p = f,     b_h u = g,
 * and writes f[VELOCITY] and g[P] where they are not NULL. */
sdg_status sdg_linearise(sdg_solver *solver, sdg_real *f, sdg_real *g, sdg_error *error);

/* Reads velocity[VELOCITY], or makes it the solution of the steady problem, for measuring. */
sdg_status sdg_get_velocity(sdg_solver *solver, sdg_real *velocity, sdg_error *error);
sdg_status sdg_set_velocity(sdg_solver *solver, const sdg_real *velocity, sdg_error *error);

/* ---- The Krylov methods on their own ------------------------------------------------------ */

typedef void (*sdg_map)(void *context, const sdg_real *x, sdg_real *y); /* y = A x */

/* Solves A x = b from x = 0, until the residual's norm sqrt(r . M^-1 r) is at most
 * max(absolute, relative * initial). Zero the struct, then set the first group. */
typedef struct {
    size_t n;
    sdg_map apply;        /* A; symmetric for MINRES */
    sdg_map precondition; /* M^-1: symmetric, not negative; NULL for none */
    void *context;
    sdg_real absolute, relative;
    int limit;      /* at this many iterations return SDG_BUSY; raise it and call again to go on */
    int restart;    /* GMRES only */
    int definite;   /* MINRES only: A is positive definite, so work[4 n] is enough. A build with
                       SDG_SMALL then returns the iterates of conjugate gradients */
    sdg_real *work; /* [sdg_krylov_work(...)]; b may be its first n entries, and is then lost */

    int iterations;
    sdg_real initial, residual;

    int started; /* the rest is the iteration's own */
    sdg_real state[12];
} sdg_krylov;

size_t sdg_krylov_work(sdg_krylov_method method, size_t n, int restart);
sdg_status sdg_minres(sdg_krylov *krylov, const sdg_real *b, sdg_real *x);
sdg_status sdg_gmres(sdg_krylov *krylov, const sdg_real *b, sdg_real *x);

#ifdef __cplusplus
}
#endif

#endif
