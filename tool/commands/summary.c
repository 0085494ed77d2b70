#include "summary.h"

#include "../base/file.h"
#include "../base/platform.h"
#include "../case/fields.h"

#include <stdlib.h>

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

void summary_effort(json *j, const simulation *m, const sdg_statistics *n, double seconds)
{
    json_integer(j, "cells", n->cells);
    json_integer(j, "unknowns", n->unknowns);
    json_integer(j, "steps", m->setup.steps ? n->steps : 0);
    json_integer(j, "nonlinear_iterations", n->nonlinear_iterations);
    json_integer(j, "linear_iterations", n->linear_iterations);
    json_integer(j, "pool_bytes", (long long)m->reserved);
    json_number(j, "seconds", seconds);
}

/* ---- What the case came to ------------------------------------------------------------------ */

typedef struct {
    const char *kind, *group, *count, *size;
} extent_words;

static const extent_words region_words = {"region", "regions", "cells", "area"};
static const extent_words screen_words = {"screen", "screens", "edges", "length"};

static void json_extents(json *j, const extent_words *words, const setup_extent *extent, int count)
{
    json_open(j, words->group, '{');
    for (int i = 0; i < count; i++) {
        json_open(j, extent[i].name, '{');
        json_integer(j, words->count, extent[i].count);
        json_number(j, words->size, extent[i].size);
        json_close(j, '}');
    }
    json_close(j, '}');
}

void summary_case_json(json *j, const setup *s, double source)
{
    const field_summary *field;
    json_extents(j, &region_words, s->region, s->regions);
    json_extents(j, &screen_words, s->screen, s->problem.screens);
    json_open(j, "fields", '{');
    for (int i = 0; (field = fields_summary(s->parts, i)) != NULL; i++) {
        json_open(j, field->name, '{');
        json_integer(j, "columns", field->columns);
        json_integer(j, "rows", field->rows);
        json_number(j, "min", field->min);
        json_number(j, "max", field->max);
        json_close(j, '}');
    }
    json_close(j, '}');
    json_number(j, "source", source);
}

static void print_extents(const extent_words *words, const setup_extent *extent, int count)
{
    for (int i = 0; i < count; i++)
        out_print(stdout, "%s %s: %d %s, %s %.7g\n", words->kind, extent[i].name, extent[i].count,
                  words->count, words->size, extent[i].size);
}

void summary_case_text(const setup *s, double source)
{
    const field_summary *field;
    print_extents(&region_words, s->region, s->regions);
    print_extents(&screen_words, s->screen, s->problem.screens);
    for (int i = 0; (field = fields_summary(s->parts, i)) != NULL; i++)
        out_print(stdout, "field %s: %d columns by %d rows, from %.7g to %.7g\n", field->name,
                  field->columns, field->rows, field->min, field->max);
    if (source != 0 || s->problem.source.function || s->problem.wells > 0)
        out_print(stdout, "total source %.7g\n", source);
}

void summary_warnings(json *j, const setup *s)
{
    json_open(j, "warnings", '[');
    for (int i = 0; i < s->warnings; i++)
        json_string(j, NULL, s->warning[i].text);
    json_close(j, ']');
}

/* ---- The flow ------------------------------------------------------------------------------- */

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
        json_number(j, "torque", r->boundary[i].torque);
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
    summary_effort(&j, m, &r->statistics, r->seconds);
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
    summary_case_json(&j, &m->setup, r->statistics.source);
    summary_warnings(&j, &m->setup);
    json_close(&j, '}');
}

static void print_places(const results_plan *plan, const summary *r)
{
    out_print(stdout, "\n%-16s %14s %14s %14s %14s %14s\n", "boundary", "outward flux",
              "mean pressure", "force x", "force y", "torque");
    for (int i = 0; i < plan->domain.boundaries; i++) {
        const sdg_boundary_result *b = &r->boundary[i];
        if (plan->domain.boundary_name[i])
            out_print(stdout, "%-16s %14.7g %14.7g %14.7g %14.7g %14.7g\n",
                      plan->domain.boundary_name[i], b->flux, b->mean_pressure, b->force[0],
                      b->force[1], b->torque);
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
    summary_case_text(s, n->source);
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

bool summary_print(simulation *m, bool as_json, double started, fault *f)
{
    summary report = {.boundary = NULL};
    const bool ok = summarise(m, &report, f);
    report.seconds = platform_seconds() - started;
    if (ok)
        (as_json ? print_json : print_text)(m, &report);
    free(report.boundary);
    free(report.probe);
    return ok;
}
