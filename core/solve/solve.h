/* Finding the velocity. solve.c, at the top level, has the paper's part: the Krylov methods,
 * Picard's loop and the time step. This room has what they lean on. It owns the velocity, its past,
 * the preconditioner, and the state of a solve that is under way. */
#ifndef SDG_SOLVE_H
#define SDG_SOLVE_H

#include "../convection/convection.h"
#include "../problem/problem.h"
#include "../stream/stream.h"

/* The work that one call may do, and has done, in units of about one Krylov iteration. */
typedef struct {
    int limit, spent;
} work_budget;

/* Books some work. The first piece of work in a call is never refused. */
static inline sdg_status spend(work_budget *budget, int work, sdg_error *error)
{
    if (budget->limit > 0 && budget->spent > 0 && budget->spent + work > budget->limit)
        return report(error, SDG_BUSY, SDG_ABOUT_NOTHING, -1, "the call's budget is spent");
    budget->spent += budget->limit > 0 ? work : 0;
    return SDG_OK;
}

/* ---- precision.c ---------------------------------------------------------------------------- */

PRIVATE sdg_status beyond_precision(sdg_error *error);
PRIVATE sdg_status check_thinness(const forms *form, sdg_error *error);
PRIVATE sdg_status check_fineness(const forms *form, const real *u, real size, sdg_error *error);

/* ---- saddle.c ------------------------------------------------------------------------------- */

PRIVATE void list_saddle(const void *context, int kite, element *e);
PRIVATE void saddle_augment(const forms *form, int batch, const lanes *d, lanes *out);
PRIVATE void saddle_apply(const forms *form, const real *x, real *y);
PRIVATE void saddle_weigh(const forms *form, real *p);
PRIVATE void saddle_precondition(const forms *form, const sparse_factor *f, const real *r, real *z);

/* ---- precondition.c builds M and applies it; ageing.c says when to build it again ------------ */

/* A refresh costs about 32 Krylov iterations, and can pause as often. */
enum { REFRESH_HALVINGS = 5, REFRESH_COST = 1 << REFRESH_HALVINGS };

typedef struct {
    const forms *form;
    const stream_space *stream;
    bool saddle;
    sdg_preconditioner kind;
    smoother smoother;             /* for SDG_PATCHES */
    rough_real *diagonal;          /* inverted; for SDG_POINTS */
    sparse_factor coarse;          /* of P^T A P */
    int most_unknowns, most_terms; /* in an element */

    const model *built_for; /* or NULL */
    unsigned edition;       /* of that model */
    rough_float *drag_then; /* [slots]: the drag at the last refresh */
    real drift;             /* the largest factor by which it has changed since */
    real flow_then;         /* the size of the velocity then, if there is convection */
    real waste;             /* iterations that a fresh M would have saved */

    int progress; /* of a refresh under way, out of REFRESH_COST */
    real shift;   /* the part by which the factored diagonal is raised */
    real trust;   /* the least ratio of the error estimate to the error */
    long refreshes;
} preconditioner;

static inline bool is_built(const preconditioner *M)
{
    return M->built_for == M->form->model && M->edition == M->built_for->edition;
}

PRIVATE void record_drag(const preconditioner *M, int batch);
PRIVATE void measure_drift(preconditioner *M);
PRIVATE void measure_flow_drift(preconditioner *M, const real *u);
PRIVATE void expire(preconditioner *M);
PRIVATE void count_waste(preconditioner *M, int iterations);
PRIVATE bool is_stale(const preconditioner *M);

PRIVATE sdg_status plan_preconditioner(preconditioner *M, const stream_space *z,
                                       const sdg_options *options, bool symmetric, arena *pool);
PRIVATE size_t reserve_preconditioner(preconditioner *M, arena *pool);
PRIVATE void coarse_correction(const preconditioner *M, const real *r, real *z);
PRIVATE void apply_preconditioner(const preconditioner *M, const real *r, real *z);
PRIVATE sdg_status refresh(preconditioner *M, arena scratch, work_budget *budget, sdg_error *error);
PRIVATE void abandon_refresh(preconditioner *M);

/* ---- automatic.c ---------------------------------------------------------------------------- */

PRIVATE bool prefers_factor(const sdg_mesh *mesh, int degree);
PRIVATE void enlarge_coarse_space(sdg_solver *s);

/* ---- history.c ------------------------------------------------------------------------------ */

enum { MOST_DIFFERENCES = 3 }; /* higher ones cost more to keep than they save in iterations */

/* The last step's u and its differences. */
typedef struct {
    real *table; /* [1 + most][length], or NULL for a solver that takes no steps */
    size_t length;
    int most, differences;      /* that there is room for; that are known */
    int guess_order;            /* how many of them the next first guess uses */
    real dt;                    /* the last step's length */
    real ago[MOST_DIFFERENCES]; /* t_n - t_(n-1), t_n - t_(n-2), ... */
} history;

static inline real *past_of(const history *past, int difference)
{
    return past->table + (size_t)difference * past->length;
}

PRIVATE real step_ratio(const history *past, real dt);
PRIVATE real stretch(const history *past, real dt, int j);
PRIVATE void first_guess(const history *past, real omega, real *u);
PRIVATE void restart_history(history *past, const real *u, real dt);
PRIVATE void remember_step(history *past, const real *u, real dt);

/* ---- steps.c -------------------------------------------------------------------------------- */

typedef struct {
    real start, end;
    real accuracy, tolerance; /* that is wanted in time; that each step is solved to */
    int order;                /* of the scheme */
} step_goal;

typedef struct {
    real next; /* the step to try, or 0 */
    real peak; /* the largest norm of u so far */
} step_control;

typedef enum { STEP_KEPT, STEP_TOO_LONG, STEP_JUMPED } step_verdict;

PRIVATE real step_allowance(const history *past, const real *x, int rows, int counted, real dt,
                            const step_goal *goal, real *peak);
PRIVATE real next_time(const step_control *control, real now, const step_goal *goal);
PRIVATE step_verdict judge_step(step_control *control, real dt, real allowance,
                                const step_goal *goal);

/* ---- The solver ----------------------------------------------------------------------------- */

typedef enum { IDLE, STARTING, STEPPING, SOLVING } task;

/* What u is. Only the solution of the equation that was posed last has a pressure to recover. */
typedef enum { NO_SOLUTION, INITIAL_VALUE, SOLUTION, VELOCITY_ONLY, RELINEARISED } standing;

/* A nonlinear solve under way. */
typedef struct {
    sdg_krylov krylov;
    int steps, iterations;
    int loaded;       /* the parts of the load that are built, */
    bool loading;     /* while it is unfinished */
    bool formed;      /* the residual is in the scratch, and not yet measured */
    energy energy;    /* of u, from that residual */
    bool solved;      /* the Krylov method has found an update, which u still lacks */
    bool conserves;   /* u has been made to conserve mass */
    bool moved;       /* u has changed much since the drag was frozen */
    real size, peak;  /* the energy norm of u: now, and the most since it was made to conserve */
    real share;       /* of the Forchheimer term in that energy */
    real error, fall; /* the latest estimate of the error, and its ratio to the one before */
    real noise;       /* the part of the estimate that is rounding, when last measured */
    real least;       /* the least relative error so far, */
    int least_at;     /* and its step */
} iteration;

struct sdg_solver {
    real *u;
    real *multiplier; /* p, for SDG_SADDLE */
    size_t n;         /* the length of the Krylov method's vectors */
    standing standing;
    unsigned edition; /* changes whenever u or the scratch may have */

    task task;
    work_budget budget;
    sdg_error *error; /* of the call under way */

    unsigned char *scratch; /* shared by the solve, a refresh and the results, in turn */
    size_t scratch_bytes;
    struct results *results; /* of core/results */

    sdg_options options;
    sdg_statistics statistics;
    uint32_t fingerprint;
    iteration now;
    history past;
    step_control control;
    preconditioner M;

    /* The lower rooms; only their own functions write to them. What is large comes last, which
     * gives a microcontroller shorter instructions. */
    forms form;
    kite_mesh mesh;
    stream_space stream;
    convection convection;
    problem_data data;
};

static inline bool uses_saddle(const sdg_solver *s)
{
    return SDG_WITH_SADDLE && s->options.method == SDG_SADDLE;
}

/* Was the solver made for convection? Its systems are then not symmetric. */
static inline bool allows_convection(const sdg_solver *s)
{
    return SDG_WITH_CONVECTION && s->M.coarse.sides == 2;
}

/* Does the equation that is being solved have it? */
static inline bool has_convection(const sdg_solver *s)
{
    return SDG_WITH_CONVECTION && s->form.further;
}

static inline arena scratch_of(const sdg_solver *s)
{
    const arena scratch = {s->scratch, s->scratch_bytes, 0, 0, 0, false};
    return scratch;
}

/* ---- progress.c ----------------------------------------------------------------------------- */

PRIVATE sdg_status require_idle(const sdg_solver *s, sdg_error *error);
PRIVATE sdg_status check_step(const sdg_solver *s, real t, sdg_error *error);
PRIVATE sdg_status enter(sdg_solver *s, task what, sdg_error *error, bool *fresh);
PRIVATE void use_equation(sdg_solver *s);

PRIVATE sdg_status leave_on_failure(sdg_solver *s, sdg_status status);
PRIVATE void forget_solution(sdg_solver *s);
PRIVATE void adopt_velocity(sdg_solver *s, standing what, real t, int steps, real dt);

/* ---- system.c ------------------------------------------------------------------------------- */

enum { DEFINITE_WORK = SDG_SMALL ? 3 : 4 }; /* vectors, for MINRES on a definite system */
enum { MOST_VECTORS = 20 };                 /* that GMRES keeps for a system with convection */

PRIVATE real *krylov_solution(const sdg_solver *s);
PRIVATE size_t solve_scratch(const sdg_solver *s);
PRIVATE sdg_status run_krylov(sdg_solver *s, int limit);
PRIVATE void form_residual(sdg_solver *s);
PRIVATE real pose_linear_system(sdg_solver *s);
PRIVATE energy system_residual(const sdg_solver *s, real *b);
PRIVATE void apply_system(const sdg_solver *s, const real *x, real *y);
PRIVATE const real *velocity_update(const sdg_solver *s, const real *y);
PRIVATE bool meet_constraints(const sdg_solver *s);
PRIVATE real rounding_noise(sdg_solver *s);

/* ---- stopping.c ----------------------------------------------------------------------------- */

PRIVATE sdg_status not_converged(const sdg_solver *s, const char *cause, int count,
                                 const char *unit);
PRIVATE sdg_status test_convergence(sdg_solver *s, bool *done);
PRIVATE sdg_status count_iteration(sdg_solver *s);
PRIVATE bool is_surely_done(const sdg_solver *s);

/* ---- newton.c, line_search.c and uhat.c ----------------------------------------------------- */

PRIVATE void choose_linearisation(sdg_solver *s);
PRIVATE real longest_step(const sdg_solver *s);
PRIVATE bool is_cut_short(sdg_solver *s);
PRIVATE sdg_status check_headway(sdg_solver *s);

PRIVATE real step_length(const sdg_solver *s, const real *delta);
PRIVATE void uhat_scratch(const forms *form, arena *scratch);
PRIVATE sdg_status converge_uhat(const sdg_solver *s, arena scratch, sdg_error *error);

/* ---- solve.c, at the top level -------------------------------------------------------------- */

PRIVATE sdg_status minres_definite(sdg_krylov *krylov, const real *b, real *x);
PRIVATE sdg_status attempt_step(sdg_solver *s, real t, sdg_error *error);
PRIVATE sdg_status linearise_steady(sdg_solver *s, sdg_error *error);

/* For a room that solves the flow together with unknowns of its own. The order of the calls is
 *
 *     enter, then pose_steady or pose_step        the data, the load and, in a step, a first guess
 *     add_functional(.., data.load)               any force of its own, which it may later change
 *     freeze                                      mass conserved; drag and M up to date with u
 *     system_residual, apply_system,              the flow's block of its own linear system, on
 *         reduce, apply_preconditioner              vectors of length n; reduce is Z^T
 *     velocity_update                             Z y; add it to u, set now.moved, and freeze again
 *     finish, or leave_on_failure
 *
 * find_velocity does the middle part for the flow alone. The linearisation is Newton's if
 * options.nonlinear says so or there is convection, where linearise_convection may choose after
 * `freeze`. expire(&s->M) makes the next `freeze` build M again. All of these use the scratch. */
PRIVATE sdg_status pose_steady(sdg_solver *s);
PRIVATE sdg_status pose_step(sdg_solver *s, real t);
PRIVATE sdg_status freeze(sdg_solver *s);
PRIVATE sdg_status find_velocity(sdg_solver *s);
PRIVATE void finish(sdg_solver *s);
PRIVATE void reduce(const sdg_solver *s, const real *r, real *b);

#endif
