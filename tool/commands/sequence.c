/* `sdg study` of a case with no exact solution: the reported numbers level by level, the order at
 * which each settles, and its limit by Richardson's extrapolation. */
#include "../base/file.h"
#include "../pictures/plot.h"
#include "study.h"
#include "trial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int levels; /* done so far */
    simulation_outcome outcome[STUDY_MAX_LEVELS];
    numbers result[STUDY_MAX_LEVELS];
    double noise;          /* a relative change that the tolerance can explain */
    double *order, *limit; /* of each number of the last level; NaN where there is none */
} sequence;

static const numbers *finest(const sequence *s)
{
    return &s->result[s->levels - 1];
}

/* The change in a number from the level before; 0 if it is only noise. */
static double change_at(const sequence *s, int level, const number *n)
{
    if (level < 1)
        return NAN;
    const double change =
        numbers_value(&s->result[level], n->name) - numbers_value(&s->result[level - 1], n->name);
    return fabs(change) <= s->noise * fmax(n->scale, n->typical) ? 0 : change;
}

/* If each change is 2^-order times the one before, those still to come are a geometric series. */
static void extrapolate(sequence *s)
{
    const numbers *list = finest(s);

    s->order = allocate((size_t)list->count, sizeof *s->order);
    s->limit = allocate((size_t)list->count, sizeof *s->limit);
    for (int i = 0; i < list->count; i++) {
        const number *n = &list->item[i];
        const double last = change_at(s, s->levels - 1, n);
        const double ratio = last == 0 ? NAN : change_at(s, s->levels - 2, n) / last;

        s->order[i] = ratio > 0 ? log2(ratio) : NAN;
        s->limit[i] = last == 0 ? n->value : ratio > 1.1 ? n->value + last / (ratio - 1) : NAN;
    }
}

static bool solve_levels(const invocation *call, sequence *s, fault *f)
{
    trial *last = NULL;
    bool ok = true;

    for (int level = 0; ok && level < call->levels; level++) {
        setup_request request = study_request(call, level);
        trial *t;
        request.survey = true;
        ok = trial_prepare(&t, &call->file, request, f) && trial_build(t, last, f) &&
             trial_solve(t, NULL, false, f);
        trial_free(last);
        last = t;
        if (ok) {
            simulation_describe(&t->m, &s->outcome[level]);
            s->result[s->levels++] = numbers_copy(&t->numbers);
            s->noise = 3 * t->m.setup.options.tolerance;
        }
    }
    trial_free(last);
    return ok;
}

/* ---- Showing it ----------------------------------------------------------------------------- */

/* Numbers that are 0 at every level are left out. */
static void print_table(const sequence *s, bool in_time)
{
    const numbers *list = finest(s);
    int width = 0;

    for (int i = 0; i < list->count; i++)
        width = (int)fmax(width, (double)strlen(list->item[i].name));
    for (int row = 0; row <= in_time; row++) {
        out_print(stdout, "%-*s", width, row ? "steps" : "cells");
        for (int level = 0; level < s->levels; level++)
            out_print(stdout, " %14d",
                      row ? s->outcome[level].steps : s->outcome[level].statistics.cells);
        out_print(stdout, row == in_time ? "  order   extrapolated\n" : "\n");
    }
    for (int i = 0; i < list->count; i++) {
        const number *n = &list->item[i];
        if (fabs(n->value) <= s->noise * n->typical && change_at(s, s->levels - 1, n) == 0)
            continue;
        out_print(stdout, "%-*s", width, n->name);
        for (int level = 0; level < s->levels; level++)
            out_print(stdout, " %14.7g", numbers_value(&s->result[level], n->name));
        out_print(stdout, isfinite(s->order[i]) ? " %6.2f" : "      -", s->order[i]);
        out_print(stdout, isfinite(s->limit[i]) ? " %14.7g\n" : "              -\n", s->limit[i]);
    }
}

static void print_json(const sequence *s, const setup *coarsest)
{
    json j = {stdout, 0, false};

    json_open(&j, NULL, '{');
    json_open(&j, "levels", '[');
    for (int level = 0; level < s->levels; level++) {
        const numbers *list = &s->result[level];
        double *value = allocate((size_t)list->count, sizeof *value);
        for (int i = 0; i < list->count; i++)
            value[i] = list->item[i].value;
        json_open(&j, NULL, '{');
        study_json_level(&j, &s->outcome[level]);
        numbers_json(&j, list, value);
        json_close(&j, '}');
        free(value);
    }
    json_close(&j, ']');
    for (int k = 0; k < 2; k++) {
        json_open(&j, k ? "extrapolated" : "order", '{');
        numbers_json(&j, finest(s), k ? s->limit : s->order);
        json_close(&j, '}');
    }
    summary_warnings(&j, coarsest);
    json_close(&j, '}');
}

/* The one curve is the greatest relative change that the next level makes in a number with a limit. */
static bool draw(const invocation *call, const sequence *s, fault *f)
{
    const numbers *list = finest(s);
    double size[STUDY_MAX_LEVELS], change[STUDY_MAX_LEVELS] = {0};
    const plot_curve curve = {"change", change};

    for (int level = 0; level + 1 < s->levels; level++) {
        size[level] = call->time ? s->outcome[level].dt : s->outcome[level].h;
        for (int i = 0; i < list->count; i++)
            if (isfinite(s->limit[i]) || s->levels < 3)
                change[level] = fmax(change[level], fabs(change_at(s, level + 1, &list->item[i])) /
                                                        list->item[i].scale);
    }
    const plot p = {"The greatest relative change",
                    call->time ? "time step" : "mesh size h",
                    s->levels - 1,
                    1,
                    size,
                    &curve,
                    study_order(call, &s->outcome[0])};
    return plot_write(&p, call->plot, f);
}

bool study_limits(const invocation *call, const setup *coarsest, fault *f)
{
    sequence s = {0};

    if (call->plot && call->levels < 2)
        return FAIL(f, call->operand, 0, "without [exact], --plot needs at least 2 levels");
    bool ok = solve_levels(call, &s, f);
    if (ok) {
        extrapolate(&s);
        ok = !call->plot || draw(call, &s, f);
    }
    if (ok && call->json)
        print_json(&s, coarsest);
    else if (ok)
        print_table(&s, coarsest->steps > 0);
    for (int level = 0; level < s.levels; level++)
        numbers_free(&s.result[level]);
    free(s.order);
    free(s.limit);
    return ok;
}
