#include "summary.h"

#include "../base/file.h"
#include "../base/platform.h"
#include "../case/fields.h"

#include <math.h>

typedef struct {
    sdg_statistics statistics;
    sdg_errors errors;
    double scalar_error[MAX_SCALARS];
    const run_numbers *value, *uncertainty; /* the second may be NULL */
    double seconds;
} summary;

void summary_effort(json *j, const simulation *m, const sdg_statistics *n, double seconds)
{
    json_integer(j, "cells", n->cells);
    json_integer(j, "unknowns", n->unknowns);
    json_integer(j, "steps", m->setup.steps ? n->steps : 0);
    json_integer(j, "nonlinear_iterations", n->nonlinear_iterations);
    json_integer(j, "linear_iterations", n->linear_iterations);
    json_integer(j, "pool_bytes", (long long)m->reserved);
    json_number(j, "seconds", seconds);
    if (m->meshes == 0)
        return;
    json_open(j, "accuracy", '{');
    json_number(j, "asked", m->setup.accuracy);
    json_number(j, "reached", m->reached);
    json_integer(j, "meshes", m->meshes);
    json_integer(j, "degree", m->setup.options.degree);
    json_close(j, '}');
}

void summary_accuracy(const simulation *m)
{
    if (m->meshes == 0)
        return;
    out_print(stdout, isfinite(m->reached) ? "accuracy %.2g" : "accuracy unknown", m->reached);
    out_print(stdout, ", of %g asked, on mesh %d: %d cells at degree %d\n", m->setup.accuracy,
              m->meshes, m->setup.mesh.cells, m->setup.options.degree);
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

/* ---- JSON ----------------------------------------------------------------------------------- */

static void json_boundary(json *j, const results_domain *domain, const boundary_numbers *b)
{
    json_number(j, "flux", b->flow.flux);
    json_number(j, "mean_pressure", b->flow.mean_pressure);
    json_numbers(j, "force", b->flow.force, 2);
    json_number(j, "torque", b->flow.torque);
    json_number(j, "length", b->flow.length);
    if (domain->scalars == 0)
        return;
    json_open(j, "scalars", '{');
    for (int k = 0; k < domain->scalars; k++) {
        json_open(j, domain->scalar[k].name, '{');
        json_number(j, "flux", b->scalar[k].flux);
        json_number(j, "mean", b->scalar[k].mean);
        json_close(j, '}');
    }
    json_close(j, '}');
}

static void json_probe(json *j, const results_domain *domain, const probe_numbers *probe)
{
    json_numbers(j, "velocity", probe->flow.u, 2);
    json_number(j, "pressure", probe->flow.p);
    if (domain->scalars == 0)
        return;
    json_open(j, "scalars", '{');
    for (int k = 0; k < domain->scalars; k++)
        json_number(j, domain->scalar[k].name, probe->scalar[k]);
    json_close(j, '}');
}

static void json_places(json *j, const results_plan *plan, const run_numbers *n)
{
    json_open(j, "boundaries", '{');
    for (int i = 0; i < plan->domain.boundaries; i++) {
        if (!plan->domain.boundary_name[i])
            continue;
        json_open(j, plan->domain.boundary_name[i], '{');
        json_boundary(j, &plan->domain, &n->boundary[i]);
        json_close(j, '}');
    }
    json_close(j, '}');
    json_open(j, "probes", '{');
    for (int i = 0; i < plan->probes; i++) {
        json_open(j, plan->probe[i].name, '{');
        json_probe(j, &plan->domain, &n->probe[i]);
        json_close(j, '}');
    }
    json_close(j, '}');
}

/* The members that the results and their `uncertainty` both have. */
static void json_solution(json *j, const results_plan *plan, const run_numbers *n, bool values)
{
    json_number(j, "kinetic_energy", n->flow.kinetic_energy);
    json_numbers(j, "mean_velocity", n->flow.mean_velocity, 2);
    json_places(j, plan, n);
    if (n->stream.single_valued) {
        json_open(j, "stream_function", '{');
        json_number(j, "min", n->stream.min);
        json_number(j, "max", n->stream.max);
        json_close(j, '}');
    }
    if (plan->domain.scalars == 0)
        return;
    json_open(j, "scalars", '{');
    for (int k = 0; k < plan->domain.scalars; k++) {
        json_open(j, plan->domain.scalar[k].name, '{');
        json_number(j, "min", n->scalar[k].min);
        json_number(j, "max", n->scalar[k].max);
        json_number(j, "total", n->scalar[k].total);
        if (values)
            json_number(j, "imbalance", n->scalar[k].imbalance);
        json_close(j, '}');
    }
    json_close(j, '}');
}

static void json_errors(json *j, const results_domain *domain, const summary *r)
{
    json_open(j, "error", '{');
    json_number(j, "u", r->errors.u);
    json_number(j, "L", r->errors.L);
    json_number(j, "p", r->errors.p);
    for (int k = 0; k < domain->scalars; k++)
        json_number(j, domain->scalar[k].name, r->scalar_error[k]);
    json_close(j, '}');
}

static void print_json(const simulation *m, const summary *r)
{
    const setup *s = &m->setup;
    json j = {stdout, 0, false};
    json_open(&j, NULL, '{');
    summary_effort(&j, m, &r->statistics, r->seconds);
    json_number(&j, "time", r->statistics.time);
    if (s->transport.scalars > 0 && s->steps > 0)
        json_boolean(&j, "steady_flow", s->transport.steady_flow);
    json_number(&j, "max_divergence", r->value->flow.max_divergence);
    if (s->has_exact)
        json_errors(&j, &s->plan.domain, r);
    json_solution(&j, &s->plan, r->value, true);
    if (r->uncertainty) {
        json_open(&j, "uncertainty", '{');
        json_solution(&j, &s->plan, r->uncertainty, false);
        json_close(&j, '}');
    }
    summary_case_json(&j, s, r->statistics.source);
    summary_warnings(&j, s);
    json_close(&j, '}');
}

/* ---- Text ----------------------------------------------------------------------------------- */

enum { COLUMN = 14, MARGIN = 10 }; /* the widths of a value, and of its uncertainty */

/* The uncertainties, or something of their shape that is not printed. */
static const run_numbers *margins(const summary *r)
{
    return r->uncertainty ? r->uncertainty : r->value;
}

void summary_value(const char *before, int width, double value, const double *margin)
{
    out_print(stdout, "%s%*.7g", before, width, value);
    if (margin)
        out_print(stdout, isfinite(*margin) ? " \302\261 %7.1e" : " \302\261 unknown", *margin);
}

static void print_value(const summary *r, const char *before, int width, double value,
                        double margin)
{
    summary_value(before, width, value, r->uncertainty ? &margin : NULL);
}

static void print_heading(const summary *r, const char *first, int count, const char *const *title)
{
    out_print(stdout, "\n%-16s", first);
    for (int i = 0; i < count; i++)
        out_print(stdout, " %*s%*s", COLUMN, title[i], r->uncertainty && i + 1 < count ? MARGIN : 0,
                  "");
    out_print(stdout, "\n");
}

static void print_row(const summary *r, const char *name, int count, const double *value,
                      const double *margin)
{
    if (!name)
        return;
    out_print(stdout, "%-16s", name);
    for (int i = 0; i < count; i++)
        print_value(r, " ", COLUMN, value[i], margin[i]);
    out_print(stdout, "\n");
}

static void print_boundaries(const results_domain *domain, const summary *r)
{
    static const char *const title[] = {"outward flux", "mean pressure", "force x", "force y",
                                        "torque"};
    print_heading(r, "boundary", 5, title);
    for (int i = 0; i < domain->boundaries; i++) {
        const sdg_boundary_result *b = &r->value->boundary[i].flow,
                                  *e = &margins(r)->boundary[i].flow;
        print_row(r, domain->boundary_name[i], 5,
                  (double[]){b->flux, b->mean_pressure, b->force[0], b->force[1], b->torque},
                  (double[]){e->flux, e->mean_pressure, e->force[0], e->force[1], e->torque});
    }
}

static void print_scalar(const results_domain *domain, const summary *r, int k)
{
    static const char *const title[] = {"outward flux", "mean"};
    const sdg_scalar_result *whole = &r->value->scalar[k], *margin = &margins(r)->scalar[k];
    out_print(stdout, "\nscalar %s", domain->scalar[k].name);
    print_value(r, " from ", 0, whole->min, margin->min);
    print_value(r, " to ", 0, whole->max, margin->max);
    print_value(r, ", total ", 0, whole->total, margin->total);
    out_print(stdout, ", imbalance %.1e", whole->imbalance);
    print_heading(r, "boundary", 2, title);
    for (int i = 0; i < domain->boundaries; i++) {
        const sdg_scalar_boundary_result *b = &r->value->boundary[i].scalar[k],
                                         *e = &margins(r)->boundary[i].scalar[k];
        print_row(r, domain->boundary_name[i], 2, (double[]){b->flux, b->mean},
                  (double[]){e->flux, e->mean});
    }
}

enum { PROBE_COLUMNS = 3 + MAX_SCALARS };

static void probe_row(const probe_numbers *probe, double row[PROBE_COLUMNS])
{
    for (int i = 0; i < PROBE_COLUMNS; i++)
        row[i] = i < 2 ? probe->flow.u[i] : i == 2 ? probe->flow.p : probe->scalar[i - 3];
}

static void print_probes(const results_plan *plan, const summary *r)
{
    const char *title[PROBE_COLUMNS] = {"velocity x", "velocity y", "pressure"};
    const int count = 3 + plan->domain.scalars;
    for (int k = 0; k < plan->domain.scalars; k++)
        title[3 + k] = plan->domain.scalar[k].name;
    if (plan->probes > 0)
        print_heading(r, "probe", count, title);
    for (int i = 0; i < plan->probes; i++) {
        double value[PROBE_COLUMNS], margin[PROBE_COLUMNS];
        probe_row(&r->value->probe[i], value);
        probe_row(&margins(r)->probe[i], margin);
        print_row(r, plan->probe[i].name, count, value, margin);
    }
}

static void print_errors(const setup *s, const summary *r)
{
    const char *separator = s->has_exact_velocity ? "," : "";
    out_print(stdout, "L2 errors:");
    if (s->has_exact_velocity)
        out_print(stdout, " u %.4e, L %.4e", r->errors.u, r->errors.L);
    if (s->has_exact_pressure)
        out_print(stdout, ", p %.4e", r->errors.p);
    for (int k = 0; k < s->transport.scalars; k++)
        if (s->has_exact_scalar[k]) {
            out_print(stdout, "%s %s %.4e", separator, s->transport.scalar[k].name,
                      r->scalar_error[k]);
            separator = ",";
        }
    out_print(stdout, "\n");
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
    summary_accuracy(m);
    summary_case_text(s, n->source);
    if (s->steps > 0)
        out_print(stdout, "%d steps to t = %g: ", n->steps, n->time);
    else
        out_print(stdout, "steady: ");
    out_print(stdout, "%ld nonlinear and %ld linear iterations, %.3g s\n", n->nonlinear_iterations,
              n->linear_iterations, r->seconds);
    if (s->transport.steady_flow)
        out_print(stdout, "the flow does not change, and was solved once\n");
    out_print(stdout, "largest divergence error %.1e\n", r->value->flow.max_divergence);
    if (r->value->stream.single_valued) {
        print_value(r, "stream function from ", 0, r->value->stream.min, margins(r)->stream.min);
        print_value(r, " to ", 0, r->value->stream.max, margins(r)->stream.max);
        out_print(stdout, "\n");
    }
    if (s->has_exact)
        print_errors(s, r);
    print_boundaries(&s->plan.domain, r);
    for (int k = 0; k < s->transport.scalars; k++)
        print_scalar(&s->plan.domain, r, k);
    print_probes(&s->plan, r);
    print_files(&s->plan);
}

bool summary_print(simulation *m, const run_numbers *uncertainty, bool as_json, double started,
                   fault *f)
{
    const solution solved = simulation_solution(m);
    run_numbers value;
    sdg_error error;
    summary report = {.value = &value, .uncertainty = uncertainty};
    const bool ok =
        simulation_check(m, measured_take(&solved, &value, &error), &error, f) &&
        (!m->setup.has_exact || simulation_errors(m, &report.errors, report.scalar_error, f));
    report.statistics = simulation_statistics(m);
    report.seconds = platform_seconds() - started;
    if (ok)
        (as_json ? print_json : print_text)(m, &report);
    measured_free(&value);
    return ok;
}
