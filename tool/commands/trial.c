#include "trial.h"

#include "../accuracy/permeability.h"
#include "../case/parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool trial_prepare(trial **t, const case_file *file, setup_request request, fault *f)
{
    *t = allocate(1, sizeof **t);
    (*t)->file = file;
    (*t)->request = request;
    return simulation_prepare(&(*t)->m, file, request, f);
}

bool trial_vary(trial **t, const trial *like, const polygons *sample, int time_level, fault *f)
{
    setup_request request = like->request;

    request.sample = sample;
    request.time_level = time_level;
    request.warned = true;
    const bool ok = trial_prepare(t, like->file, request, f);
    trial_set_degree(*t, like->m.setup.options.degree);
    if (time_level == 0) /* shorter steps may have asked for a tighter one */
        (*t)->m.setup.options.tolerance = like->m.setup.options.tolerance;
    (*t)->top_degree = like->top_degree;
    (*t)->m.meshes = like->m.meshes;
    (*t)->m.reached = like->m.reached;
    (*t)->m.shown_at = like->m.shown_at;
    return ok;
}

void trial_set_degree(trial *t, int degree)
{
    t->m.setup.options.degree = t->m.setup.plan.domain.degree = degree;
}

static void name_stage(simulation *m)
{
    char so_far[32] = "";

    if (m->meshes > 0 && isfinite(m->reached))
        (void)snprintf(so_far, sizeof so_far, "accuracy %.1e, ", m->reached);
    (void)snprintf(m->stage, sizeof m->stage, "%s%d cells, degree %d: ", so_far,
                   m->setup.mesh.cells, m->setup.options.degree);
}

bool trial_build(trial *t, const trial *start, fault *f)
{
    setup *s = &t->m.setup;
    sdg_error error;

    if (t->request.survey)
        name_stage(&t->m);
    if (t->request.survey && t->request.periodic_cell)
        permeability_pose(s);
    if (!start || s->steps > 0 || t->request.periodic_cell)
        return simulation_create(&t->m, f);

    const solution known = simulation_solution(&start->m);
    t->guess = transfer_open(&known, &s->mesh);
    for (int j = 0; j < s->transport.scalars; j++) {
        t->guessing[j] = s->transport.scalar[j];
        t->guessing[j].initial = transfer_field(t->guess, j);
    }
    s->transport.scalar = t->guessing;
    const sdg_field velocity = transfer_field(t->guess, -1);
    return simulation_create(&t->m, f) &&
           simulation_check(&t->m, sdg_guess(t->m.solver, &velocity, &error), &error, f);
}

static sdg_status measure_run(trial *t, const solution *solved, sdg_error *error)
{
    t->fields = 1 + t->m.setup.transport.scalars;
    PASS_ON(snapshot_flow(solved, true, &t->field[0], error));
    for (int j = 1; j < t->fields; j++)
        PASS_ON(snapshot_scalar(solved, j - 1, &t->field[j], error));
    return numbers_of_run(solved, t->field, &t->numbers, error);
}

bool trial_solve(trial *t, results *r, bool resume, fault *f)
{
    const solution solved = {&t->m.setup, t->m.solver, t->m.transport, t->top_degree};
    sdg_error error;

    if (t->request.periodic_cell) {
        t->fields = t->request.survey ? 2 : 0;
        return simulation_check(
            &t->m, permeability_solve(&solved, t->fields ? t->field : NULL, &t->numbers, &error),
            &error, f);
    }
    const bool ok = simulation_solve(&t->m, r, resume, f);
    transfer_free(t->guess);
    t->guess = NULL;
    return ok && (!t->request.survey ||
                  simulation_check(&t->m, measure_run(t, &solved, &error), &error, f));
}

void trial_warn(trial *t)
{
    enum { MOST_NAMED = 4, LONGEST_NAME = 100 };
    char names[MOST_NAMED * (LONGEST_NAME + 2) + 32] = "";
    int count = 0;

    setup_release_warnings(&t->m.setup);
    for (int i = 0; i < t->numbers.count; i++)
        if (isnan(t->numbers.item[i].bar) && count++ < MOST_NAMED)
            (void)snprintf(names + strlen(names), LONGEST_NAME + 2, "%s%s", count > 1 ? ", " : "",
                           t->numbers.item[i].name);
    if (count > MOST_NAMED)
        (void)snprintf(names + strlen(names), 32, " and %d more", count - MOST_NAMED);
    if (count > 0)
        parts_warn(t->m.setup.parts, (case_origin){t->file->path, 0},
                   "cannot tell the error of %s: a number that does not settle as the degree rises "
                   "lies at a singularity, or needs a much finer mesh",
                   names);
}

void trial_free(trial *t)
{
    if (!t)
        return;
    for (int i = 0; i < t->fields; i++)
        snapshot_free(&t->field[i]);
    numbers_free(&t->numbers);
    transfer_free(t->guess);
    simulation_free(&t->m);
    free(t);
}
