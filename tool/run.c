/* The commands that take one case as it stands: run, size and permeability. */
#include "commands.h"
#include "out/file.h"
#include "out/json.h"
#include "platform.h"
#include "simulation.h"

#include <stdlib.h>

#define MIB 1048576.0

typedef struct {
    sdg_statistics statistics;
    sdg_flow_result flow;
    sdg_stream_result stream;
    sdg_errors errors;
    sdg_boundary_result *boundary; /* [problem.boundaries] */
    sdg_values *probe;             /* [plan.probes] */
    double seconds;
} summary;

static bool summarise(simulation *m, summary *out, fault *f)
{
    const setup *s = &m->setup;
    sdg_error error;
    out->boundary = allocate((size_t)s->problem.boundaries, sizeof *out->boundary);
    out->probe = allocate((size_t)s->plan.probes, sizeof *out->probe);
    sdg_status status = sdg_measure_flow(m->solver, &out->flow, &error);
    if (status == SDG_OK)
        status = sdg_measure_stream(m->solver, &out->stream, &error);
    for (int i = 0; status == SDG_OK && i < s->problem.boundaries; i++)
        status = sdg_measure_boundary(m->solver, i, &out->boundary[i], &error);
    for (int i = 0; status == SDG_OK && i < s->plan.probes; i++)
        status = sdg_sample(m->solver, s->plan.probe[i].at[0], s->plan.probe[i].at[1],
                            &out->probe[i], &error);
    const bool ok = simulation_check(m, status, &error, f) &&
                    (!s->has_exact || simulation_errors(m, &out->errors, f));
    out->statistics = sdg_get_statistics(m->solver);
    return ok;
}

static void json_effort(json *j, const simulation *m, const sdg_statistics *n, double seconds)
{
    json_integer(j, "cells", n->cells);
    json_integer(j, "unknowns", n->unknowns);
    json_integer(j, "steps", m->setup.steps ? n->steps : 0);
    json_integer(j, "nonlinear_iterations", n->nonlinear_iterations);
    json_integer(j, "linear_iterations", n->linear_iterations);
    json_integer(j, "pool_bytes", (long long)m->reserved);
    json_number(j, "seconds", seconds);
}

static void json_places(json *j, const results_plan *plan, const summary *r)
{
    json_open(j, "boundaries", '{');
    for (int i = 0; i < plan->domain.boundaries; i++) {
        if (!plan->domain.boundary_name[i])
            continue;
        json_open(j, plan->domain.boundary_name[i], '{');
        json_number(j, "flux", r->boundary[i].flux);
        json_number(j, "mean_pressure", r->boundary[i].mean_pressure);
        json_numbers(j, "force", r->boundary[i].force, 2);
        json_number(j, "length", r->boundary[i].length);
        json_close(j, '}');
    }
    json_close(j, '}');
    json_open(j, "probes", '{');
    for (int i = 0; i < plan->probes; i++) {
        json_open(j, plan->probe[i].name, '{');
        json_numbers(j, "velocity", r->probe[i].u, 2);
        json_number(j, "pressure", r->probe[i].p);
        json_close(j, '}');
    }
    json_close(j, '}');
}

static void print_json(const simulation *m, const summary *r)
{
    json j = {stdout, 0, false};
    json_open(&j, NULL, '{');
    json_effort(&j, m, &r->statistics, r->seconds);
    json_number(&j, "time", r->statistics.time);
    json_number(&j, "max_divergence", r->flow.max_divergence);
    json_number(&j, "kinetic_energy", r->flow.kinetic_energy);
    json_numbers(&j, "mean_velocity", r->flow.mean_velocity, 2);
    if (m->setup.has_exact) {
        json_open(&j, "error", '{');
        json_number(&j, "u", r->errors.u);
        json_number(&j, "L", r->errors.L);
        json_number(&j, "p", r->errors.p);
        json_close(&j, '}');
    }
    json_places(&j, &m->setup.plan, r);
    if (r->stream.single_valued) {
        json_open(&j, "stream_function", '{');
        json_number(&j, "min", r->stream.min);
        json_number(&j, "max", r->stream.max);
        json_close(&j, '}');
    }
    json_close(&j, '}');
}

static void print_places(const results_plan *plan, const summary *r)
{
    out_print(stdout, "\n%-16s %14s %14s %14s %14s\n", "boundary", "outward flux", "mean pressure",
              "force x", "force y");
    for (int i = 0; i < plan->domain.boundaries; i++) {
        const sdg_boundary_result *b = &r->boundary[i];
        if (plan->domain.boundary_name[i])
            out_print(stdout, "%-16s %14.7g %14.7g %14.7g %14.7g\n", plan->domain.boundary_name[i],
                      b->flux, b->mean_pressure, b->force[0], b->force[1]);
    }
    if (plan->probes > 0)
        out_print(stdout, "\n%-16s %14s %14s %14s\n", "probe", "velocity x", "velocity y",
                  "pressure");
    for (int i = 0; i < plan->probes; i++)
        out_print(stdout, "%-16s %14.7g %14.7g %14.7g\n", plan->probe[i].name, r->probe[i].u[0],
                  r->probe[i].u[1], r->probe[i].p);
}

static void print_files(const results_plan *plan)
{
    const bool series = plan->every > 0 && !plan->steady;
    const char *const path[] = {plan->vtu, plan->picture, plan->csv, plan->edge_fluxes,
                                plan->checkpoint};
    int written = 0;
    for (int i = 0; i < 5 + plan->lines; i++) {
        const char *name = i < 5 ? path[i] : plan->line[i - 5].file;
        if (name)
            out_print(stdout, "%s%s%s", written++ ? ", " : "\nwrote ", name,
                      i == 0 && series ? " (as a series with a .pvd)" : "");
    }
    if (written)
        out_print(stdout, "\n");
}

static void print_text(const simulation *m, const summary *r)
{
    const setup *s = &m->setup;
    const sdg_statistics *n = &r->statistics;
    out_print(stdout, "%d cells, degree %d, %d unknowns, pool %.1f MiB\n", n->cells,
              s->options.degree, n->unknowns, (double)m->reserved / MIB);
    if (s->steps > 0)
        out_print(stdout, "%d steps to t = %g: ", n->steps, n->time);
    else
        out_print(stdout, "steady: ");
    out_print(stdout, "%ld nonlinear and %ld linear iterations, %.3g s\n", n->nonlinear_iterations,
              n->linear_iterations, r->seconds);
    out_print(stdout, "largest divergence error %.1e\n", r->flow.max_divergence);
    if (r->stream.single_valued)
        out_print(stdout, "stream function from %.7g to %.7g\n", r->stream.min, r->stream.max);
    if (s->has_exact) {
        out_print(stdout, "L2 errors: u %.4e, L %.4e", r->errors.u, r->errors.L);
        out_print(stdout, s->has_exact_pressure ? ", p %.4e\n" : "\n", r->errors.p);
    }
    print_places(&s->plan, r);
    print_files(&s->plan);
}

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
    summary report = {.boundary = NULL};
    results *files = NULL;
    bool ok = simulation_prepare(&m, &call->file, (setup_request){.quiet = call->quiet}, f) &&
              check_resume(call, &m.setup, f) && results_check(&m.setup.plan, f) &&
              simulation_create(&m, f) && setup_check_probes(&m.setup, m.solver, f);
    if (ok) {
        platform_catch_interrupt();
        files = results_open(&m.setup.plan, m.solver);
        ok = simulation_solve(&m, files, call->resume, f) && results_finish(files, f);
    }
    if (ok && (call->json || !call->quiet)) {
        ok = summarise(&m, &report, f);
        report.seconds = platform_seconds() - call->started;
        if (ok)
            (call->json ? print_json : print_text)(&m, &report);
    }
    free(report.boundary);
    free(report.probe);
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
    json_effort(&j, m, &statistics, platform_seconds() - call->started);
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
        results *files = results_open(&m.setup.plan, m.solver);
        ok = results_step(files, f) && results_finish(files, f);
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
