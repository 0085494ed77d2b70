/* The commands that take one case as it stands: run, size and permeability. */
#include "../base/file.h"
#include "../base/platform.h"
#include "../case/explain.h"
#include "commands.h"
#include "refine.h"
#include "summary.h"

static bool check_resume(const invocation *call, const setup *s, fault *f)
{
    if (call->resume && s->steps == 0)
        return FAIL(f, call->operand, 0, "--resume needs an unsteady case, with a [time] section");
    if (call->resume && !s->plan.checkpoint)
        return FAIL(f, call->operand, 0, "--resume needs [output] checkpoint = FILE");
    return true;
}

bool command_size(const invocation *call, fault *f)
{
    if (call->firmware)
        return command_firmware_size(call, f);

    simulation m;
    const bool ok = simulation_prepare(&m, &call->file, (setup_request){.quiet = call->quiet}, f) &&
                    simulation_size(&m, f);
    if (ok && call->json) {
        json j = {stdout, 0, false};
        json_open(&j, NULL, '{');
        json_integer(&j, "pool_bytes", (long long)m.needed);
        json_integer(&j, "cells", m.setup.mesh.cells);
        summary_warnings(&j, &m.setup);
        json_close(&j, '}');
    } else if (ok) {
        out_print(stdout, "%.0f bytes of pool (%.1f MiB) for %d cells, %.0f a cell\n",
                  (double)m.needed, (double)m.needed / MIB, m.setup.mesh.cells,
                  (double)m.needed / m.setup.mesh.cells);
    }
    simulation_free(&m);
    return ok;
}

/* ---- Run and permeability ------------------------------------------------------------------- */

static bool write_steady(const simulation *m, fault *f)
{
    results *files = results_open(&m->setup.plan, m->solver, m->transport);
    const bool ok = results_step(files, 0, f) && results_finish(files, f);
    results_free(files);
    return ok;
}

/* The outputs of a permeability show the flow for a force along x. */
static bool solve_as_given(const invocation *call, trial *t, fault *f)
{
    if (t->request.periodic_cell)
        return trial_solve(t, NULL, false, f) && write_steady(&t->m, f);
    results *files = results_open(&t->m.setup.plan, t->m.solver, t->m.transport);
    const bool ok = trial_solve(t, files, call->resume, f) && results_finish(files, f);
    results_free(files);
    return ok;
}

/* The list holds the tensor, and then the porosity. */
static void print_permeability(const invocation *call, const simulation *m, const numbers *list,
                               bool with_bars)
{
    static const char *const before[] = {"permeability  ", " ", "\n              ", " ",
                                         "\nporosity      "};
    double value[5], bar[5];
    for (int i = 0; i < 5; i++) {
        value[i] = list->item[i].value;
        bar[i] = list->item[i].bar;
    }
    if (!call->json) {
        for (int i = 0; i < 5; i++)
            summary_value(before[i], 14, value[i], with_bars ? &bar[i] : NULL);
        out_print(stdout, "\n");
        if (!call->quiet) {
            summary_accuracy(m);
            summary_case_text(&m->setup, 0);
        }
        return;
    }
    const sdg_statistics statistics = sdg_get_statistics(m->solver);
    json j = {stdout, 0, false};
    json_open(&j, NULL, '{');
    numbers_json(&j, list, value);
    if (with_bars) {
        json_open(&j, "uncertainty", '{');
        numbers_json(&j, list, bar);
        json_close(&j, '}');
    }
    summary_effort(&j, m, &statistics, platform_seconds() - call->started);
    summary_case_json(&j, &m->setup, 0); /* sources play no part */
    summary_warnings(&j, &m->setup);
    json_close(&j, '}');
}

static bool print_result(const invocation *call, trial *t, fault *f)
{
    const bool with_bars = t->request.survey;
    if (t->request.periodic_cell)
        print_permeability(call, &t->m, &t->numbers, with_bars);
    else if (call->json || !call->quiet)
        return summary_print(&t->m, with_bars ? numbers_uncertainty(&t->numbers) : NULL, call->json,
                             call->started, f);
    return true;
}

/* With an accuracy, only the last mesh's warnings are printed. A result that falls short of it is
 * written like any other, and the command then fails. */
static bool solve_case(const invocation *call, bool periodic_cell, fault *f)
{
    const bool refined = case_find(case_first(&call->file, SECTION_SOLVER), KEY_ACCURACY) != NULL;
    const setup_request request = {.periodic_cell = periodic_cell,
                                   .quiet = call->quiet,
                                   .warned = refined,
                                   .survey = refined || call->check};
    fault shortfall = {EXIT_DONE, ""};
    trial *t;
    bool ok = trial_prepare(&t, &call->file, request, f) && check_resume(call, &t->m.setup, f) &&
              results_check(&t->m.setup.plan, f);

    if (ok && refined)
        refine_begin(t);
    else if (ok && call->check)
        (void)ladder_plan(t, t->m.setup.options.degree);
    ok = ok && trial_build(t, NULL, f) && setup_check_probes(&t->m.setup, t->m.solver, f);
    platform_catch_interrupt();
    if (refined)
        ok = ok && refine_to_accuracy(&t, &shortfall, f) && write_steady(&t->m, f);
    else
        ok = ok && solve_as_given(call, t, f) && (!call->check || ladder_check(t, f));
    if (ok && request.survey)
        trial_warn(t);
    ok = ok && print_result(call, t, f);
    trial_free(t);
    if (ok)
        *f = shortfall;
    return ok && shortfall.code == EXIT_DONE;
}

bool command_run(const invocation *call, fault *f)
{
    return solve_case(call, false, f);
}

bool command_permeability(const invocation *call, fault *f)
{
    return solve_case(call, true, f);
}
