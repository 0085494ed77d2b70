/* One more copy of the library, in float and without batches, and the function that asks it for a
 * size. The file that includes this one defines OWN, which gives the copy names of its own. */
#include "../base/fault.h"
#include "firmware.h"

#include <stdlib.h>

/* The copy only plans small meshes. So it is compiled quickly, and with each product rounded as the
 * firmware rounds it, for the plan follows the geometry. */
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#pragma clang optimize off
#elif defined(__GNUC__)
#pragma GCC optimize("O0")
#endif

#undef SDG_BATCH
#define SDG_BATCH 1
#define SDG_FLOAT
#define PRIVATE static inline

#define sdg_grid_f OWN(grid)
#define sdg_interior_point_f OWN(interior_point)
#define sdg_default_problem_f OWN(default_problem)
#define sdg_convert_f OWN(convert)
#define sdg_default_options_f OWN(default_options)
#define sdg_size_f OWN(size)
#define sdg_create_f OWN(create)
#define sdg_minres_f OWN(minres)
#define sdg_gmres_f OWN(gmres)
#define sdg_solve OWN(solve)
#define sdg_start OWN(start)
#define sdg_step OWN(step)
#define sdg_step_towards OWN(step_towards)
#define sdg_guess OWN(guess)
#define sdg_cancel OWN(cancel)
#define sdg_update OWN(update)
#define sdg_permeability OWN(permeability)
#define sdg_get_statistics OWN(get_statistics)
#define sdg_locate OWN(locate)
#define sdg_evaluate OWN(evaluate)
#define sdg_sample OWN(sample)
#define sdg_edge_flux OWN(edge_flux)
#define sdg_measure_boundary OWN(measure_boundary)
#define sdg_measure_flow OWN(measure_flow)
#define sdg_measure_stream OWN(measure_stream)
#define sdg_measure_errors OWN(measure_errors)
#define sdg_state_length OWN(state_length)
#define sdg_get_state OWN(get_state)
#define sdg_set_state OWN(set_state)
#define sdg_dimension OWN(dimension)
#define sdg_spaces_of OWN(spaces_of)
#define sdg_apply OWN(apply)
#define sdg_linearise OWN(linearise)
#define sdg_get_velocity OWN(get_velocity)
#define sdg_set_velocity OWN(set_velocity)
#define sdg_krylov_work OWN(krylov_work)

/* NOLINTBEGIN(bugprone-suspicious-include) */
#include "../../core/create.c"
#include "../../core/rooms.c"
#include "../../mesh.c"
#include "../../sdg.c"
#include "../../solve.c"
/* NOLINTEND(bugprone-suspicious-include) */

/* Stands for every field that varies. Planning asks for no values. */
static void any_function(void *context, const sdg_points *at, sdg_real *value)
{
    (void)context;
    clear_vector(value, (size_t)at->count);
}

static sdg_options outlined_options(const problem_outline *o)
{
    sdg_options options = sdg_default_options();

    options.degree = o->degree;
    options.scheme = (sdg_scheme)o->scheme;
    options.method = (sdg_method)o->method;
    options.krylov = (sdg_krylov_method)o->krylov;
    options.nonlinear = (sdg_nonlinear)o->nonlinear;
    options.restart = o->restart;
    options.extrapolation = o->extrapolation;
    if (o->preconditioner)
        options.preconditioner = (sdg_preconditioner)o->preconditioner;
    return options;
}

static void outline_fields(const problem_outline *o, sdg_problem *p)
{
    sdg_field *const field[OUTLINED_FIELDS] = {&p->epsilon, &p->rho,        &p->alpha,
                                               &p->beta,    &p->convection, &p->source};

    for (int i = 0; i < OUTLINED_FIELDS; i++) {
        field[i]->value[0] = o->field[i].nonzero ? 1 : 0;
        field[i]->function = o->field[i].function ? any_function : NULL;
        field[i]->cellwise = o->field[i].cellwise;
    }
}

static firmware_pool ask_for_size(const sdg_problem *problem, const sdg_options *options)
{
    firmware_pool pool = {0, ""};
    sdg_status status = SDG_POOL_FULL;
    sdg_error error;

    while (status == SDG_POOL_FULL) {
        void *scratch = allocate(pool.bytes + 1, 1);
        status = sdg_size(problem, options, scratch, pool.bytes, &pool.bytes, &error);
        free(scratch);
    }
    if (status != SDG_OK) {
        pool.bytes = 0;
        memcpy(pool.refusal, error.message, sizeof pool.refusal);
    }
    return pool;
}

firmware_pool OWN(pool)(const problem_outline *o)
{
    const sdg_options options = outlined_options(o);
    sdg_problem problem = sdg_default_problem();
    float *xy = allocate(2 * (size_t)o->vertices, sizeof *xy);
    sdg_boundary *boundary = allocate((size_t)o->boundaries, sizeof *boundary);
    sdg_screen *screen = allocate((size_t)o->screens, sizeof *screen);
    sdg_well *well = allocate((size_t)o->wells, sizeof *well);

    for (int i = 0; i < 2 * o->vertices; i++)
        xy[i] = (float)o->xy[i];
    for (int i = 0; i < o->boundaries; i++) {
        const boundary_outline *b = &o->boundary[i];
        boundary[i] = (sdg_boundary){.condition = (sdg_condition)b->condition,
                                     .partner = b->partner,
                                     .shift = {(float)b->shift[0], (float)b->shift[1]}};
    }
    for (int i = 0; i < o->screens; i++)
        screen[i] = (sdg_screen){.edges = o->screen[i].edges, .edge = o->screen[i].edge};
    problem.mesh = (sdg_mesh){o->vertices, o->cells, xy, o->start, o->vertex, o->tag};
    problem.tensor = o->tensor;
    problem.boundaries = o->boundaries;
    problem.boundary = boundary;
    problem.screens = o->screens;
    problem.screen = screen;
    problem.wells = o->wells;
    problem.well = well;
    outline_fields(o, &problem);

    const firmware_pool pool = ask_for_size(&problem, &options);
    free(xy);
    free(boundary);
    free(screen);
    free(well);
    return pool;
}
