/* A case being solved: its setup, the pool, the solver in it, and the progress line. */
#ifndef TOOL_SIMULATION_H
#define TOOL_SIMULATION_H

#include "../accuracy/solution.h"
#include "../case/review.h"

/* It must not be moved once it is prepared. Call the functions below in their order, and stop at
 * the first failure; simulation_free may be called at any point. */
typedef struct {
    setup setup;
    size_t needed, reserved; /* bytes of pool, for the flow and the scalars together */
    void *pool, *scalar_pool;
    sdg_solver *solver;
    sdg_transport *transport; /* NULL if there are no scalars */
    review review;
    int meshes;     /* that [solver] accuracy has come through; 0 without it */
    double reached; /* the relative accuracy that it has come to */
    char stage[64]; /* begins the progress line */
    bool show_progress;
    int step, shown_width;
    double shown_at;
} simulation;

bool simulation_prepare(simulation *m, const case_file *c, setup_request request, fault *f);
bool simulation_size(simulation *m, fault *f);   /* sets `needed`; or else: */
bool simulation_create(simulation *m, fault *f); /* sizes, reserves the pool, builds the solver */

/* Solves the steady problem, or steps to the end. The results may be NULL. */
bool simulation_solve(simulation *m, results *r, bool resume, fault *f);

void simulation_free(simulation *m);

solution simulation_solution(const simulation *m);

/* The time, steps and iterations of the flow and the scalars together. */
sdg_statistics simulation_statistics(const simulation *m);

/* True for SDG_OK. Otherwise explains the failure in the terms of the case. */
bool simulation_check(simulation *m, sdg_status status, const sdg_error *error, fault *f);

typedef struct {
    sdg_statistics statistics;
    sdg_errors errors;
    double scalar_error[MAX_SCALARS];
    int degree, steps;
    sdg_scheme scheme;
    double h, dt; /* h is the square root of the cells' mean area */
} simulation_outcome;

/* Fills in all but the errors. */
void simulation_describe(const simulation *m, simulation_outcome *outcome);

/* The errors of a solved case that has an [exact]. Each is NaN where the case does not say what the
 * solution should be. */
bool simulation_errors(simulation *m, sdg_errors *errors, double scalar[MAX_SCALARS], fault *f);

/* All of the above at once, with no files written. */
bool simulation_measure(const case_file *c, setup_request request, simulation_outcome *outcome,
                        fault *f);

#endif
