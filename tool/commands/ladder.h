/* A case solved at successive degrees on one mesh, which gives its numbers their error bars. */
#ifndef TOOL_LADDER_H
#define TOOL_LADDER_H

#include "../accuracy/bars.h"
#include "trial.h"

enum { HIGHEST_DEGREE = 6 };

/* Start from zero. After a failure a ladder is as it was. */
typedef struct {
    trial *top;        /* the highest rung so far */
    trial *borrowed;   /* a rung that is the caller's to free, or NULL */
    evidence evidence; /* of all the rungs */
    double *share;     /* [cells]: the relative energy of the last change, and of unseen layers */
} ladder;

/* Sets a trial's top_degree, before it is solved, for a ladder that starts from this degree. Returns
 * the degree to start from, which is lower if there is no room above. */
int ladder_plan(trial *t, int lowest);

void ladder_add(ladder *l, trial *solved); /* as the next rung; the ladder now owns it */
bool ladder_climb(ladder *l, double tolerance, fault *f);

/* Whether the ladder has as many rungs as its bars need. */
bool ladder_is_complete(const ladder *l);

/* If the mesh has a misfit, solves at the degree of this rung on one that fits better. */
bool ladder_try_shape(ladder *l, int rung, fault *f);

/* Replaces a trial that is only prepared by one on a mesh whose misfit is at most `target`, or as
 * near to that as is possible with about `most` cells. */
bool ladder_fit_shape(trial **t, double target, int most, fault *f);

void ladder_free(ladder *l);

/* For --check: gives a solved trial's numbers their bars. */
bool ladder_check(trial *t, fault *f);

#endif
