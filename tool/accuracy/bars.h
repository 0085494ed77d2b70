/* Error bars, from the same case solved at two or three successive degrees on one mesh. */
#ifndef TOOL_ACCURACY_BARS_H
#define TOOL_ACCURACY_BARS_H

#include "numbers.h"

enum { MOST_RUNGS = 3 };

/* One more solve, which differs from a rung in one respect. Its list is empty if there was none. */
typedef struct {
    numbers numbers;
    int rung;
    double gain; /* the error from that respect, over the change that this solve made */
} variant;

typedef struct {
    int lowest, rungs;             /* the first degree, and how many there are */
    numbers rung[MOST_RUNGS];      /* the results at each */
    double change[MOST_RUNGS - 1]; /* the relative energy of the difference from each to the next */
    double least_tolerance, tolerance; /* the tightest and the loosest of the rungs */
    double unseen, thinness; /* of wall layers, as in the top rung's snapshot, but relative */
    double noticed;          /* a relative change below this is no sign of divergence */

    /* For the permeability of Stokes flow between walls: the least share of a direction's change
     * that lies at re-entrant corners. It is negative for any other problem. */
    double corner_share;

    variant shape, time; /* a mesh that fits the case better; steps of half the length */
} evidence;

/* Gives the numbers of one rung their bars. */
void bars_set(const evidence *e, numbers *rung);

/* The part of a number's bar that a variant shows. */
double bars_of_variant(const evidence *e, const variant *v, const char *name);

/* With a corner_share and two rungs: moves the top rung's permeability to the middle of the range
 * that the limit lies in, and narrows its bars to that range. The porosity keeps the bar of bars_set. */
void bars_extrapolate(const evidence *e, numbers *top);

void evidence_free(evidence *e);

#endif
