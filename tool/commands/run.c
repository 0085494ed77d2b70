/* The commands that take one case as it stands: run, size and permeability. */
#include "../base/file.h"
#include "../base/platform.h"
#include "../case/explain.h"
#include "commands.h"
#include "summary.h"

static bool check_resume(const invocation *call, const setup *s, fault *f)
{
    if (call->resume && s->steps == 0)
        return FAIL(f, call->operand, 0, "--resume needs an unsteady case, with a [time] section");
    if (call->resume && !s->plan.checkpoint)
        return FAIL(f, call->operand, 0, "--resume needs [output] checkpoint = FILE");
    return true;
}

bool command_run(const invocation *call, fault *f)
{
    simulation m;
    results *files = NULL;
    bool ok = simulation_prepare(&m, &call->file, (setup_request){.quiet = call->quiet}, f) &&
              check_resume(call, &m.setup, f) && results_check(&m.setup.plan, f) &&
              simulation_create(&m, f) && setup_check_probes(&m.setup, m.solver, f);
    if (ok) {
        platform_catch_interrupt();
        files = results_open(&m.setup.plan, m.solver, m.transport);
        ok = simulation_solve(&m, files, call->resume, f) && results_finish(files, f);
    }
    if (ok && (call->json || !call->quiet))
        ok = summary_print(&m, NULL, call->json, call->started, f);
    results_free(files);
    simulation_free(&m);
    return ok;
}

bool command_size(const invocation *call, fault *f)
{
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

static void print_permeability(const invocation *call, const simulation *m, const double K[4],
                               double porosity)
{
    if (!call->json) {
        out_print(stdout, "permeability  %14.7g %14.7g\n              %14.7g %14.7g\n", K[0], K[1],
                  K[2], K[3]);
        out_print(stdout, "porosity      %14.7g\n", porosity);
        if (!call->quiet)
            summary_case_text(&m->setup, 0);
        return;
    }
    const sdg_statistics statistics = sdg_get_statistics(m->solver);
    json j = {stdout, 0, false};
    json_open(&j, NULL, '{');
    json_open(&j, "permeability", '[');
    json_numbers(&j, NULL, K, 2);
    json_numbers(&j, NULL, K + 2, 2);
    json_close(&j, ']');
    json_number(&j, "porosity", porosity);
    summary_effort(&j, m, &statistics, platform_seconds() - call->started);
    summary_case_json(&j, &m->setup, 0); /* sources play no part */
    summary_warnings(&j, &m->setup);
    json_close(&j, '}');
}

/* The case's outputs show the flow for a force along x. */
bool command_permeability(const invocation *call, fault *f)
{
    const setup_request request = {.periodic_cell = true, .quiet = call->quiet};
    simulation m;
    sdg_error error;
    double K[4], fraction;
    bool ok = simulation_prepare(&m, &call->file, request, f) && results_check(&m.setup.plan, f) &&
              simulation_create(&m, f) && setup_check_probes(&m.setup, m.solver, f) &&
              simulation_check(&m, sdg_permeability(m.solver, K, &fraction, &error), &error, f);
    if (ok) {
        results *files = results_open(&m.setup.plan, m.solver, m.transport);
        ok = results_step(files, 0, f) && results_finish(files, f);
        results_free(files);
    }
    if (ok) {
        /* The library's box is that of the cells it was given; ours is the one before `keep`. */
        const double *box = m.setup.mesh.box;
        const double share =
            setup_area(&m.setup) / ((box[1] - box[0]) * (box[3] - box[2])) / fraction;
        for (int i = 0; i < 4; i++)
            K[i] *= share * m.setup.viscosity;
        print_permeability(call, &m, K, share * fraction * setup_porosity(&m.setup));
    }
    simulation_free(&m);
    return ok;
}
