/* One solve of a case, among the several that an error bar takes. */
#ifndef TOOL_TRIAL_H
#define TOOL_TRIAL_H

#include "../accuracy/numbers.h"
#include "../accuracy/transfer.h"
#include "simulation.h"

enum { MOST_FIELDS = 1 + MAX_SCALARS };

/* Call the functions below in their order, and stop at the first failure. */
typedef struct {
    simulation m;
    const case_file *file;
    setup_request request;
    int top_degree; /* of its ladder */

    transfer *guess; /* until it is solved */
    sdg_scalar guessing[MAX_SCALARS];

    /* Without request.survey a run has no numbers, and nothing has snapshots. */
    numbers numbers;
    int fields; /* the flow and the scalars, or a permeability's two flows */
    snapshot field[MOST_FIELDS];
} trial;

/* Free *t after a failure too. */
bool trial_prepare(trial **t, const case_file *file, setup_request request, fault *f);

/* The case of another trial, with its degree and tolerance, on another sample. It prints no warning. */
bool trial_vary(trial **t, const trial *like, const polygons *sample, int time_level, fault *f);

void trial_set_degree(trial *t, int degree);

/* `start` may be NULL. If not, it is a steady solve's first guess, and must last until that is done. */
bool trial_build(trial *t, const trial *start, fault *f);
bool trial_solve(trial *t, results *r, bool resume, fault *f);

/* Prints the warnings that were held back, and one about the numbers that have no bar. */
void trial_warn(trial *t);

void trial_free(trial *t); /* t may be NULL */

#endif
