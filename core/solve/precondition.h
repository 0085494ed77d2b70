/* The part of solve.h that concerns the preconditioner. */
#define SDG_AUTOMATIC ((sdg_preconditioner)3)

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

enum { REFRESH_COST = 32 }; /* in Krylov iterations, about; a refresh can pause as often */

typedef struct {
    const forms *form;
    const stream_space *stream;
    bool saddle;
    sdg_preconditioner kind;
    smoother smoother;             /* for SDG_PATCHES */
    real *diagonal;                /* inverted; for SDG_POINTS */
    sparse_factor coarse;          /* of P^T A P */
    int most_unknowns, most_terms; /* in an element */

    const model *built_for; /* or NULL */
    unsigned edition;       /* of that model */
    float *drag_then;       /* [slots]: the drag at the last refresh */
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
