/* The numbers that a command reports, as one list, so that the same arithmetic serves them all. */
#ifndef TOOL_ACCURACY_NUMBERS_H
#define TOOL_ACCURACY_NUMBERS_H

#include "../base/json.h"
#include "measured.h"
#include "snapshot.h"

typedef enum {
    NUMBER_BOUNDED,    /* it has a finite limit in any problem, as a flux has */
    NUMBER_INTEGRAL,   /* it has none at some singularities: the force on a cavity's lid */
    NUMBER_POINT,      /* a probe's */
    NUMBER_INCIDENTAL, /* a length, or a field's extreme: it need not reach the accuracy */
    NUMBER_PERMEABILITY
} number_kind;

enum { NUMBER_DEPTH = 5 };

typedef struct {
    char *key[NUMBER_DEPTH]; /* its place in the JSON; an index in a list is written in digits */
    int keys, named;         /* the keys after the first `named` are indices */
    char *name;              /* the keys joined by dots */
    number_kind kind;
    int cell;     /* that holds a probe, or -1 */
    double *home; /* its place in the list's `measured`, or NULL */

    double value;
    double typical; /* the size of numbers of its kind in this problem */
    double scale;   /* what its accuracy is relative to */
    double bar;     /* its estimated error; NaN where that cannot be told */
    int doubts;     /* on how many meshes in a row it has shown no limit */
} number;

typedef struct {
    int count;
    number *item;
    run_numbers *measured; /* or NULL */
} numbers;

/* Adds the numbers of a run. field[0] is the flow's snapshot, and the scalars' follow it. */
sdg_status numbers_of_run(const solution *m, const snapshot *field, numbers *list,
                          sdg_error *error);

/* Adds the entries of K in the order xx, xy, yx, yy, and then the porosity. */
void numbers_of_permeability(const double K[4], double porosity, numbers *list);

/* Turns a run's `measured` into its uncertainty, by putting each bar in the place of its value. */
const run_numbers *numbers_uncertainty(numbers *list);

numbers numbers_copy(const numbers *list); /* without `measured` */
void numbers_free(numbers *list);

/* The number of this name, or NULL. Another mesh may have other boundaries. */
const number *numbers_find(const numbers *list, const char *name);
double numbers_value(const numbers *list, const char *name); /* NaN if there is none */

/* Writes members in the shape of the results, which hold value[count] in their place. */
void numbers_json(json *j, const numbers *list, const double *value);

#endif
