/* The caller's problem as numbers. This room asks the caller's fields for their values, refuses
 * those that cannot be, and owns the result: the coefficients, the boundary data, the sources and
 * the load, all at one time. */
#ifndef SDG_PROBLEM_H
#define SDG_PROBLEM_H

#include "../forms/forms.h"

/* What enters and leaves one piece of the domain. */
typedef struct {
    real net, gross;   /* the sum of the given inflows, and of their sizes */
    real scale;        /* of the data behind them */
    real doubt;        /* how far the quadrature on its boundary may be out */
    real source_error; /* the same for its source, where that has been measured */
    real pressure;     /* has been taken from all its given pressures, to keep their digits */
} piece_data;

typedef struct {
    const kite_mesh *mesh;
    const forms *form;
    sdg_error *error; /* of the call under way */
    real t;

    given_data given;
    real *load;                                        /* [length] */
    piece_data *piece;                                 /* [pieces] */
    real imbalance, source, source_size, source_doubt; /* as in sdg_statistics */

    bool sampled;    /* the coefficients are those of `problem` */
    bool complete;   /* so is everything else */
    bool checked;    /* the coefficients are known to give one solution */
    bool unit_force; /* for a permeability: no boundary data, and no beta on screens */

    model model;
    lanes zero, one;
    model mass; /* rho alone, for projecting the initial velocity */
    sdg_problem problem;
} problem_data;

/* Says where the failures of the call under way are to be reported. */
static inline void report_to(problem_data *data, sdg_error *error)
{
    data->error = error;
}

/* ---- fields.c ------------------------------------------------------------------------------- */

/* How a field is sampled in a batch. */
typedef struct {
    sdg_subject subject;
    int components;
    int points;    /* in each triangle: POINTS(k), or 1 for the cell's interior point */
    bool repeated; /* the caller may keep what it works out for these points */
    bool turned;   /* the rule has two of its corners exchanged */
} sampling;

/* Are the values that were sampled from this field still right? */
static inline bool is_current(const problem_data *data, const sdg_field *field)
{
    return data->sampled && (!field->function || field->steady);
}

PRIVATE bool is_zero(const sdg_field *field);
PRIVATE void evaluate_field(const sdg_field *field, int components, const sdg_points *at,
                            real *value);
PRIVATE sdg_status check_values(const problem_data *data, sdg_subject subject, int components,
                                const sdg_points *at, const real *value);
PRIVATE sdg_status sample_point(const problem_data *data, const sdg_field *field,
                                sdg_subject subject, int slot, const real x[2], real *value);
PRIVATE sdg_status sample_batch(const problem_data *data, const sdg_field *field, sampling how,
                                int batch, lanes *value);

/* ---- options.c ------------------------------------------------------------------------------ */

PRIVATE sdg_status check_options(const sdg_options *options, sdg_error *error);
PRIVATE sdg_status check_problem(const sdg_problem *problem, sdg_error *error);

/* ---- boundary.c, sources.c and balance.c ---------------------------------------------------- */

static inline piece_data *piece_data_at(const problem_data *data, int slot)
{
    return &data->piece[piece_at(data->mesh, slot)];
}

PRIVATE const sdg_field *field_on(const problem_data *data, int slot);
PRIVATE real size_inside(const problem_data *data, int slot);
PRIVATE void add_normal_flux(const problem_data *data, int rim, real flux);
PRIVATE sdg_status sample_boundary(const problem_data *data);
PRIVATE sdg_status sample_sources(problem_data *data);
PRIVATE sdg_status measure_source_error(const problem_data *data);
PRIVATE sdg_status balance_mass(problem_data *data);

/* ---- interfaces.c --------------------------------------------------------------------------- */

PRIVATE sdg_status plan_screens(problem_data *data, arena *pool, sdg_error *error);
PRIVATE sdg_status check_screens(const problem_data *data, const sdg_problem *problem,
                                 sdg_error *error);
PRIVATE sdg_status sample_screens(problem_data *data);
PRIVATE sdg_status sample_friction(problem_data *data);

/* ---- uniqueness.c --------------------------------------------------------------------------- */

PRIVATE sdg_status check_uniqueness(problem_data *data, arena scratch);

/* ---- coefficients.c ------------------------------------------------------------------------- */

PRIVATE sdg_status plan_problem(problem_data *data, const sdg_problem *problem, const forms *form,
                                arena *pool, sdg_error *error);
PRIVATE void reserve_problem(problem_data *data, arena *pool);
PRIVATE sdg_status check_room(problem_data *data, const sdg_problem *problem, sdg_error *error);
PRIVATE void replace_problem(problem_data *data, const sdg_problem *problem, bool unit_force);
PRIVATE sdg_status sample_data(problem_data *data, real t, sdg_error *error);
PRIVATE void set_inertia(problem_data *data, real inertia);
PRIVATE const model *mass_model(problem_data *data);

/* ---- load.c --------------------------------------------------------------------------------- */

PRIVATE sdg_status add_load(const problem_data *data, int batch, const real *earlier);
PRIVATE sdg_status add_initial_load(const problem_data *data, int batch);
PRIVATE bool is_undriven(const problem_data *data);

#endif
