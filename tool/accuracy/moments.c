/* A formula makes a short pulse out of parts that are not short: exp(-((t - 2) / 1e-6)^2) out of
 * t - 2, and a < t && t < b out of two steps. So every part that depends on t alone is scanned for
 * changes of its sign, or from 0 to a value. The times so found join the scan, which then sees the
 * pulses themselves, and finds where they rise out of nothing. */
#include "moments.h"

#include "../case/parts.h"
#include "../formula/graph.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { SCANNED_TIMES = 1 << 15, PASSES = 2 };

/* A part is at rest where it is below this share of its greatest size. */
#define AT_REST 1e-6

typedef struct {
    formula_program *program;
    double rest;
} signal_in_time;

static double value_at(const signal_in_time *s, double t)
{
    const double origin = 0;
    const int cell = 0;
    double value;

    formula_run(s->program, &(sdg_points){1, &origin, &origin, &cell, t, -1, NULL, NULL}, &value);
    return value;
}

static int state_of(const signal_in_time *s, double value)
{
    return (value > s->rest) - (value < -s->rest);
}

static void add_moment(moments *list, double t)
{
    list->time = grow(list->time, (size_t)list->count, sizeof *list->time);
    list->time[list->count++] = t;
}

/* The last time before `late` that is in the same state as `early`. A step that ends there has the
 * old data, and the next has the new. */
static double close_in(const signal_in_time *s, double early, double late)
{
    const int state = state_of(s, value_at(s, early));

    for (int i = 0; i < DBL_MANT_DIG; i++) {
        const double middle = (early + late) / 2;
        *(state_of(s, value_at(s, middle)) == state ? &early : &late) = middle;
    }
    return early;
}

/* Only a part that rests for some of the time has a state of rest; any other just crosses zero. */
static void scan(signal_in_time *s, const moments *grid, moments *found)
{
    double *value = allocate((size_t)grid->count, sizeof *value), greatest = 0;
    int resting = 0;

    for (int i = 0; i < grid->count; i++) {
        value[i] = value_at(s, grid->time[i]);
        greatest = isfinite(value[i]) ? fmax(greatest, fabs(value[i])) : greatest;
    }
    for (int i = 0; i < grid->count; i++)
        resting += fabs(value[i]) <= AT_REST * greatest;
    s->rest = resting > grid->count / 50 ? AT_REST * greatest : 0;
    for (int i = 1; i < grid->count; i++)
        if (state_of(s, value[i - 1]) != state_of(s, value[i]))
            add_moment(found, close_in(s, grid->time[i - 1], grid->time[i]));
    free(value);
}

static int ascending(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

moments moments_find(const setup *s)
{
    formula_graph *g = s->parts->g;
    const double start = s->problem.start_time;
    const int nodes = g->nodes;
    moments found = {0, NULL};

    for (int pass = 0; pass < PASSES; pass++) {
        moments grid = found;
        for (int i = 0; i <= SCANNED_TIMES; i++)
            add_moment(&grid, start + (s->end_time - start) * i / SCANNED_TIMES);
        qsort(grid.time, (size_t)grid.count, sizeof *grid.time, ascending);
        found = (moments){0, NULL};
        for (formula part = FORMULA_T; part < nodes; part++) {
            if (formula_depends(g, part) != ON_TIME)
                continue;
            signal_in_time signal = {formula_compile(g, &part, 1, false), 0};
            scan(&signal, &grid, &found);
            formula_free_program(signal.program);
        }
        free(grid.time);
    }
    if (found.count > 0)
        qsort(found.time, (size_t)found.count, sizeof *found.time, ascending);
    return found;
}
