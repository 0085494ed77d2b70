#include "ladder.h"

#include "../accuracy/marking.h"
#include "../accuracy/permeability.h"

#include <math.h>
#include <stdlib.h>

/* Whether the permeability's own law says how the error falls with the degree. */
static bool has_corner_law(const trial *t, int lowest)
{
    return t->request.periodic_cell && lowest > 0 && permeability_is_stokes(&t->m.setup);
}

/* Two rungs then do. They have to for an unsteady run, where a third is too dear. */
int ladder_plan(trial *t, int lowest)
{
    const int above = t->m.setup.steps > 0 || has_corner_law(t, lowest) ? 1 : MOST_RUNGS - 1;

    t->top_degree = lowest + above < HIGHEST_DEGREE ? lowest + above : HIGHEST_DEGREE;
    return t->top_degree - above;
}

/* Fills `share`, and what the evidence says of the change from the top rung to the next. */
static void compare_rungs(ladder *l, const trial *next)
{
    const setup *s = &next->m.setup;
    const bool known = has_corner_law(next, l->evidence.lowest);
    evidence *e = &l->evidence;

    free(l->share);
    l->share = allocate((size_t)s->mesh.cells, sizeof *l->share);
    e->corner_share = known ? 1 : -1;
    e->unseen = e->thinness = 0;
    for (int i = 0; i < next->fields; i++) {
        const snapshot *field = &next->field[i];
        double *share = allocate((size_t)s->mesh.cells, sizeof *share);
        const double change = snapshot_compare(&s->mesh, &l->top->field[i], field, share);

        e->change[e->rungs - 1] += change;
        if (known && change > 0)
            e->corner_share = fmin(e->corner_share, permeability_corner_share(&s->mesh, share));
        e->thinness = fmax(e->thinness, field->thinness);
        for (int c = 0; c < s->mesh.cells; c++) {
            const double unseen =
                field->thinness > 0 && field->energy > 0 ? field->unseen[c] / field->energy : 0;
            l->share[c] += share[c] + unseen;
            e->unseen += unseen;
        }
        free(share);
    }
}

void ladder_add(ladder *l, trial *solved)
{
    const double tolerance = solved->m.setup.options.tolerance;
    evidence *e = &l->evidence;

    if (e->rungs == 0)
        e->lowest = solved->m.setup.options.degree;
    else
        compare_rungs(l, solved);
    e->least_tolerance = e->rungs == 0 ? tolerance : fmin(e->least_tolerance, tolerance);
    e->tolerance = fmax(e->tolerance, tolerance);
    e->rung[e->rungs++] = numbers_copy(&solved->numbers);
    if (l->top != l->borrowed)
        trial_free(l->top);
    l->top = solved;
}

/* Builds and solves a trial that is beside the one that the user asked for. */
static bool solve_extra(trial *t, const trial *start, fault *f)
{
    if (trial_build(t, start, f) && trial_solve(t, NULL, false, f))
        return true;
    if (f->code != EXIT_INTERRUPTED)
        fault_set(f, f->code, NULL, 0, "%s (in the solve at degree %d, for the error bars)",
                  f->message, t->m.setup.options.degree);
    return false;
}

static bool add_rung(ladder *l, const trial *like, int degree, double tolerance, fault *f)
{
    trial *t;
    bool ok = trial_vary(&t, like, &like->m.setup.sample, 0, f);

    trial_set_degree(t, degree);
    t->m.setup.options.tolerance = tolerance;
    ok = ok && solve_extra(t, like, f);
    if (ok)
        ladder_add(l, t);
    else
        trial_free(t);
    return ok;
}

bool ladder_climb(ladder *l, double tolerance, fault *f)
{
    return add_rung(l, l->top, l->evidence.lowest + l->evidence.rungs, tolerance, f);
}

bool ladder_is_complete(const ladder *l)
{
    return l->evidence.lowest + l->evidence.rungs > l->top->top_degree;
}

void ladder_free(ladder *l)
{
    if (l->top != l->borrowed)
        trial_free(l->top);
    evidence_free(&l->evidence);
    free(l->share);
    *l = (ladder){0};
}

/* ---- What no degree shows ------------------------------------------------------------------- */

bool ladder_fit_shape(trial **t, double target, int most, fault *f)
{
    enum { MOST_SPLITS = 12 };
    bool ok = true;

    for (int i = 0; ok && i < MOST_SPLITS && marking_misfit(&(*t)->m.setup) > target; i++) {
        polygons sample;
        trial *finer = NULL;
        ok = marking_split(&(*t)->m.setup, NULL, NULL, &sample, f) &&
             trial_vary(&finer, *t, &sample, 0, f);
        polygons_free(&sample);
        if (!ok || finer->m.setup.mesh.cells > most) {
            trial_free(finer);
            break;
        }
        trial_free(*t);
        *t = finer;
    }
    return ok;
}

/* Solves a prepared trial at the degree of the variant's rung, and keeps its numbers. */
static bool solve_variant(const ladder *l, trial *t, variant *v, fault *f)
{
    trial_set_degree(t, l->evidence.lowest + v->rung);
    if (!solve_extra(t, l->top, f))
        return false;
    v->numbers = numbers_copy(&t->numbers);
    return true;
}

/* The error is taken to be in proportion to the misfit, with a margin: a staircase is erratic. */
bool ladder_try_shape(ladder *l, int rung, fault *f)
{
    const setup *s = &l->top->m.setup;
    const double misfit = marking_misfit(s);
    variant *v = &l->evidence.shape;
    trial *t;

    if (misfit <= 1e-12 * setup_area(s))
        return true;
    bool ok = trial_vary(&t, l->top, &s->sample, 0, f) &&
              ladder_fit_shape(&t, misfit / 3, 4 * s->mesh.cells + 4000, f);
    if (ok) {
        v->rung = rung;
        v->gain = 1.5 / fmax(1 - marking_misfit(&t->m.setup) / misfit, 0.25);
        ok = solve_variant(l, t, v, f);
    }
    trial_free(t);
    return ok;
}

/* Halving the steps takes away at least half of their error, even after a jump in the data. */
static bool try_time(ladder *l, int rung, fault *f)
{
    variant *v = &l->evidence.time;
    trial *t;

    if (l->top->m.setup.steps == 0)
        return true;
    v->rung = rung;
    v->gain = 2.5;
    const bool ok =
        trial_vary(&t, l->top, &l->top->m.setup.sample, 1, f) && solve_variant(l, t, v, f);
    trial_free(t);
    return ok;
}

/* ---- --check -------------------------------------------------------------------------------- */

/* The third rung need only be solved to well within the first change: a thousandth of its norm. A
 * permeability's rungs start from rest, and its error is of second order. */
static double tolerance_for(const ladder *l, const trial *given)
{
    const double change = l->evidence.rungs < 2 ? 0 : fmin(l->evidence.change[0], 0.01);
    const double enough =
        given->request.periodic_cell ? fmax(0.03 * change, 1e-6) : fmin(1e-3 * sqrt(change), 1e-5);
    return fmax(given->m.setup.options.tolerance, enough);
}

bool ladder_check(trial *t, fault *f)
{
    const int own = t->m.setup.options.degree, lowest = ladder_plan(t, own);
    ladder l = {0};
    bool ok = true;

    for (int degree = lowest; ok && degree <= t->top_degree; degree++)
        if (degree == own)
            ladder_add(&l, l.borrowed = t);
        else
            ok = add_rung(&l, l.top ? l.top : t, degree, tolerance_for(&l, t), f);
    l.evidence.noticed = 3e-3;
    ok = ok && l.top && ladder_try_shape(&l, own - lowest, f) && try_time(&l, own - lowest, f);
    if (ok)
        bars_set(&l.evidence, &t->numbers);
    ladder_free(&l);
    return ok;
}
