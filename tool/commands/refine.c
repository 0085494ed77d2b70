/* Each mesh is solved at two degrees, and is split where they differ most. When that difference
 * promises the accuracy, the ladder is completed, and its bars decide. */
#include "refine.h"

#include "../accuracy/marking.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_MESHES = 200 };

/* What a ladder says of its top rung. Errors are over what the accuracy allows, so 1 is enough. */
typedef struct {
    double worst, of_shape, of_degree; /* the greatest bar, and the greatest of each part */
    const number *culprit;             /* whose bar is the worst */
    bool complete;                     /* the bars are final */
    bool stuck;                        /* most of the change is in cells that cannot be split */
} verdict;

typedef struct {
    ladder best;
    verdict verdict;
    double accuracy;
    double promise;  /* about how a complete ladder's worst bar compares with that of two rungs */
    numbers doubted; /* those of the last complete ladder */
    double record;   /* the worst bar when it last fell markedly, and the cells at that time */
    int record_cells;
} search;

/* ---- Judging -------------------------------------------------------------------------------- */

/* A number that has been seen to have no limit cannot hold up the others. For a probe that takes
 * several meshes. A force or a flux of heat is given up only when the cells can get no smaller. */
static bool is_excused(const number *n, bool stuck)
{
    return (n->kind == NUMBER_POINT && n->doubts >= 3) ||
           (n->kind == NUMBER_INTEGRAL && n->doubts >= 1 && stuck);
}

static double over_allowed(const search *s, const number *n, double bar)
{
    return bar == 0 ? 0 : isnan(bar) ? HUGE_VAL : bar / (s->accuracy * n->scale);
}

static void weigh_number(search *s, number *n)
{
    const evidence *e = &s->best.evidence;
    const number *before = numbers_find(&s->doubted, n->name);
    verdict *v = &s->verdict;

    n->doubts = before ? before->doubts : 0;
    if (v->complete)
        n->doubts = isnan(n->bar) ? n->doubts + 1 : 0;
    if (is_excused(n, v->stuck))
        n->bar = NAN;
    if (is_excused(n, v->stuck) || n->kind == NUMBER_INCIDENTAL)
        return;

    const double error = over_allowed(s, n, n->bar), shape = bars_of_variant(e, &e->shape, n->name);
    v->of_shape = fmax(v->of_shape, over_allowed(s, n, shape));
    v->of_degree = fmax(v->of_degree, over_allowed(s, n, n->bar - shape));
    if (error > v->worst) {
        v->worst = error;
        v->culprit = n;
    }
}

static void judge(search *s, bool complete)
{
    trial *top = s->best.top;
    evidence *e = &s->best.evidence;

    s->verdict =
        (verdict){.culprit = top->numbers.item,
                  .complete = complete,
                  .stuck = e->rungs > 1 && marking_stuck_share(&top->m.setup, s->best.share) > 0.3};
    e->noticed = fmin(s->accuracy / 10, 3e-3);
    bars_set(e, &top->numbers);
    if (e->rungs > 1 && e->corner_share >= 0)
        bars_extrapolate(e, &top->numbers);
    for (int i = 0; i < top->numbers.count; i++)
        weigh_number(s, &top->numbers.item[i]);
    top->m.reached = s->verdict.worst * s->accuracy;
}

static bool complete_ladder(search *s, fault *f)
{
    ladder *l = &s->best;
    const double of_two = s->verdict.worst;
    bool ok = ladder_is_complete(l) || ladder_climb(l, l->top->m.setup.options.tolerance, f);

    ok = ok && ladder_try_shape(l, 1, f);
    judge(s, ok);
    if (ok && isfinite(of_two) && of_two > 0)
        s->promise = fmin(s->verdict.of_degree / of_two, 1);
    numbers_free(&s->doubted);
    s->doubted = numbers_copy(&l->top->numbers);
    return ok;
}

/* Only a complete ladder can show that a number has no limit, so it is also due when one stalls. */
static bool is_time_to_complete(const search *s, double last_worst)
{
    const verdict *v = &s->verdict;
    const bool stalled = !(v->worst < 0.8 * last_worst);

    return s->promise * v->worst <= 1 ||
           (stalled && (v->stuck || v->culprit->kind == NUMBER_POINT));
}

/* ---- The next mesh -------------------------------------------------------------------------- */

/* A mesh that is far from good enough is solved more roughly. A tolerance that the case gives is an
 * upper limit. */
static void set_tolerance(trial *t, double worst, double given)
{
    const double sought = t->m.setup.accuracy * fmin(fmax(worst / 30, 1), 30);
    const double slack = t->top_degree == t->m.setup.options.degree + 1 ? 1.5 : 0.3;
    const double enough =
        t->request.periodic_cell ? slack * fmin(sought, sqrt(sought) / 10) : sought / 1000;

    t->m.setup.options.tolerance = fmin(enough, given);
}

static double given_tolerance(const trial *t)
{
    const bool given = case_find(case_first(t->file, SECTION_SOLVER), KEY_TOLERANCE) != NULL;
    return given ? t->m.setup.options.tolerance : 0.03;
}

void refine_begin(trial *t)
{
    const int degree = t->m.setup.options.degree;

    trial_set_degree(t, ladder_plan(t, degree < 1 ? 1 : degree));
    set_tolerance(t, 1, given_tolerance(t));
    t->m.meshes = 1;
    t->m.reached = HUGE_VAL;
}

/* Splits where the degrees differ, and round each probe that is not yet good enough. */
static bool split_for_degree(const search *s, polygons *sample, fault *f)
{
    const trial *top = s->best.top;
    bool *also = allocate((size_t)top->m.setup.mesh.cells, sizeof *also);

    for (int i = 0; i < top->numbers.count; i++) {
        const number *n = &top->numbers.item[i];
        if (n->cell >= 0 && !is_excused(n, false) && s->promise * over_allowed(s, n, n->bar) > 1)
            also[n->cell] = true;
    }
    const bool ok = marking_split(&top->m.setup, s->best.share, also, sample, f);
    free(also);
    return ok;
}

/* The shape and the degree each get about half of the error that is allowed. */
static bool prepare_next(const search *s, trial **next, fault *f)
{
    const trial *top = s->best.top;
    const setup *now = &top->m.setup;
    const verdict *v = &s->verdict;
    const bool split = v->of_degree > 0.5;
    polygons sample = {0};
    bool ok = (!split || split_for_degree(s, &sample, f)) &&
              trial_vary(next, top, split ? &sample : &now->sample, 0, f);

    polygons_free(&sample);
    if (ok && v->of_shape > 0.5)
        ok = ladder_fit_shape(next, marking_misfit(now) / fmin(v->of_shape / 0.4, 8),
                              now->max_cells, f);
    if (!ok)
        return false;
    if ((*next)->m.setup.mesh.cells > now->max_cells ||
        (!split && (*next)->m.setup.sample.cells == now->sample.cells))
        return FAIL(f, NULL, 0, "a finer mesh would have more than solver.max_cells = %d",
                    now->max_cells);
    trial_set_degree(*next, s->best.evidence.lowest);
    (*next)->m.meshes++;
    return true;
}

/* Once the cells at a singularity can get no smaller, refining elsewhere may be in vain. */
static bool makes_headway(search *s, fault *f)
{
    const simulation *m = &s->best.top->m;

    if (!s->verdict.stuck || s->verdict.worst < 0.8 * s->record) {
        s->record = s->verdict.worst;
        s->record_cells = m->setup.mesh.cells;
    }
    return (m->setup.mesh.cells <= 3 * s->record_cells && m->meshes < MOST_MESHES) ||
           FAIL(f, NULL, 0, "the cells at a singularity can get no smaller");
}

/* Makes the best ladder one of two rungs on the next mesh. */
static bool advance(search *s, double given, fault *f)
{
    ladder l = {0};
    trial *next = NULL;
    bool ok = makes_headway(s, f) && prepare_next(s, &next, f);

    if (ok)
        set_tolerance(next, s->promise * s->verdict.worst, given);
    if (!ok || !trial_build(next, s->best.top, f) || !trial_solve(next, NULL, false, f)) {
        trial_free(next);
        return false;
    }
    ladder_add(&l, next);
    ok = ladder_climb(&l, next->m.setup.options.tolerance, f);
    ladder_free(ok ? &s->best : &l);
    if (ok)
        s->best = l;
    return ok;
}

/* ---- The whole search ----------------------------------------------------------------------- */

/* False, with the cause, if it meets a limit. The best ladder has been judged either way. */
static bool pursue(search *s, fault *cause)
{
    const double tolerance = s->best.top->m.setup.options.tolerance;
    const double given = given_tolerance(s->best.top);
    double last_worst = HUGE_VAL;
    fault unused;

    judge(s, false);
    if (!ladder_climb(&s->best, tolerance, cause))
        return false;
    do {
        judge(s, false);
        const double worst = s->verdict.worst;
        if (is_time_to_complete(s, last_worst) && !complete_ladder(s, cause))
            return false;
        if (s->verdict.complete && s->verdict.worst <= 1)
            return true;
        last_worst = worst;
    } while (advance(s, given, cause));
    return !s->verdict.complete && cause->code != EXIT_INTERRUPTED && complete_ladder(s, &unused) &&
           s->verdict.worst <= 1;
}

/* For a mesh with a misfit whose effect could not be measured. */
static void withdraw_bars(trial *t)
{
    for (int i = 0; i < t->numbers.count; i++)
        t->numbers.item[i].bar = NAN;
    t->m.reached = HUGE_VAL;
}

static void explain_shortfall(const search *s, fault *cause)
{
    const trial *top = s->best.top;
    char reached[64] = "cannot be told";

    if (isfinite(top->m.reached))
        (void)snprintf(reached, sizeof reached, "is about %.2g", top->m.reached);
    fault_set(cause, cause->code == EXIT_INTERRUPTED ? cause->code : EXIT_NOT_CONVERGED,
              top->file->path, 0,
              "the accuracy %g was not reached: %s. The result is that of %d cells at degree %d, "
              "where the relative error of %s %s",
              s->accuracy, cause->message, top->m.setup.mesh.cells, top->m.setup.options.degree,
              s->verdict.culprit->name, reached);
}

bool refine_to_accuracy(trial **t, fault *shortfall, fault *f)
{
    search s = {.accuracy = (*t)->m.setup.accuracy, .promise = 0.25};
    fault cause;

    if (!trial_solve(*t, NULL, false, f))
        return false;
    ladder_add(&s.best, *t);
    if (!pursue(&s, &cause)) {
        if (!s.verdict.complete && marking_misfit(&s.best.top->m.setup) > 0)
            withdraw_bars(s.best.top);
        explain_shortfall(&s, &cause);
        *shortfall = cause;
    }
    *t = s.best.borrowed = s.best.top;
    ladder_free(&s.best);
    numbers_free(&s.doubted);
    return true;
}
