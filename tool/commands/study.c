/* The command `sdg study`: errors and their orders as the mesh or the time step is halved. */
#include "study.h"

#include "../base/file.h"
#include "../pictures/plot.h"

#include <math.h>

enum { FLOW_NORMS = 3, MOST_NORMS = FLOW_NORMS + MAX_SCALARS };

typedef struct {
    int levels; /* done so far */
    simulation_outcome outcome[STUDY_MAX_LEVELS];
    double size[STUDY_MAX_LEVELS]; /* h, or with --time the step */
    int norms;                     /* the flow's, then one for each scalar */
    const char *name[MOST_NORMS];
    double error[MOST_NORMS][STUDY_MAX_LEVELS];
} study;

setup_request study_request(const invocation *call, int level)
{
    return (setup_request){.mesh_level = call->time ? 0 : level,
                           .time_level = call->time || call->both ? level : 0,
                           .quiet = call->quiet,
                           .warned = true};
}

int study_order(const invocation *call, const simulation_outcome *o)
{
    return !call->time ? o->degree + 1 : o->scheme == SDG_EULER ? 1 : 2;
}

void study_json_level(json *j, const simulation_outcome *o)
{
    json_integer(j, "cells", o->statistics.cells);
    json_integer(j, "unknowns", o->statistics.unknowns);
    json_number(j, "h", o->h);
    json_integer(j, "steps", o->steps);
    json_number(j, "dt", o->dt);
    json_integer(j, "linear_iterations", o->statistics.linear_iterations);
}

/* log(e0 / e1) / log(h0 / h1); not finite where there is none */
static double order(const study *s, int norm, int level)
{
    const double *e = s->error[norm];
    return level == 0 ? NAN
                      : log(e[level - 1] / e[level]) / log(s->size[level - 1] / s->size[level]);
}

static void print_heading(const study *s)
{
    out_print(stdout, "   cells          h  steps");
    for (int k = 0; k < s->norms; k++) {
        char heading[64];
        (void)snprintf(heading, sizeof heading, "error %s", s->name[k]);
        out_print(stdout, " %10s order", heading);
    }
    out_print(stdout, "  iterations\n");
}

static void print_row(const study *s, int level)
{
    const simulation_outcome *o = &s->outcome[level];
    if (level == 0)
        print_heading(s);
    out_print(stdout, "%8d %10.4g %6d", o->statistics.cells, o->h, o->steps);
    for (int k = 0; k < s->norms; k++) {
        const double e = s->error[k][level], rate = order(s, k, level);
        out_print(stdout, isfinite(e) ? " %10.3e" : "          -", e);
        out_print(stdout, isfinite(rate) ? " %5.2f" : "     -", rate);
    }
    out_print(stdout, " %11ld\n", o->statistics.linear_iterations);
    (void)fflush(stdout);
}

static void print_json(const study *s, const setup *coarsest)
{
    json j = {stdout, 0, false};
    json_open(&j, NULL, '{');
    json_open(&j, "levels", '[');
    for (int level = 0; level < s->levels; level++) {
        const simulation_outcome *o = &s->outcome[level];
        json_open(&j, NULL, '{');
        study_json_level(&j, o);
        for (int orders = 0; orders < 2; orders++) {
            json_open(&j, orders ? "order" : "error", '{');
            for (int k = 0; k < s->norms; k++)
                json_number(&j, s->name[k], orders ? order(s, k, level) : s->error[k][level]);
            json_close(&j, '}');
        }
        json_close(&j, '}');
    }
    json_close(&j, ']');
    summary_warnings(&j, coarsest);
    json_close(&j, '}');
}

static bool draw(const invocation *call, const study *s, fault *f)
{
    const simulation_outcome *o = &s->outcome[0];
    plot_curve curve[MOST_NORMS];
    char title[64];
    for (int k = 0; k < s->norms; k++)
        curve[k] = (plot_curve){s->name[k], s->error[k]};
    (void)snprintf(title, sizeof title, "Errors at degree %d", o->degree);
    const plot p = {title,
                    call->time ? "time step" : "mesh size h",
                    s->levels,
                    s->norms,
                    s->size,
                    curve,
                    study_order(call, o)};
    return plot_write(&p, call->plot, f);
}

/* Everything that can be refused before the first solve. */
static bool check(const invocation *call, const setup *coarsest, fault *f)
{
    if ((call->time || call->both) && coarsest->steps == 0)
        return FAIL(f, call->operand, 0, "%s needs an unsteady case, with a [time] section",
                    call->time ? "--time" : "--both");
    return !call->plot ||
           out_check(call->plot, coarsest->plan.inputs, coarsest->plan.input_count, f);
}

static bool run_levels(const invocation *call, const setup *coarsest, fault *f)
{
    const int scalars = coarsest->transport.scalars;
    study s = {.norms = FLOW_NORMS + scalars, .name = {"u", "L", "p"}};
    for (int j = 0; j < scalars; j++)
        s.name[FLOW_NORMS + j] = coarsest->transport.scalar[j].name;
    for (int level = 0; level < call->levels; level++) {
        simulation_outcome *o = &s.outcome[level];
        if (!simulation_measure(&call->file, study_request(call, level), o, f))
            return false;
        s.size[level] = call->time ? o->dt : o->h;
        s.error[0][level] = o->errors.u;
        s.error[1][level] = o->errors.L;
        s.error[2][level] = o->errors.p;
        for (int j = 0; j < scalars; j++)
            s.error[FLOW_NORMS + j][level] = o->scalar_error[j];
        s.levels++;
        if (!call->json)
            print_row(&s, level);
    }
    if (call->plot && !draw(call, &s, f))
        return false;
    if (call->json)
        print_json(&s, coarsest);
    return true;
}

/* The warnings are those of the coarsest level's setup. */
bool command_study(const invocation *call, fault *f)
{
    setup coarsest;
    const bool ok = setup_build(&coarsest, &call->file, (setup_request){.quiet = call->quiet}, f) &&
                    check(call, &coarsest, f) &&
                    (coarsest.has_exact ? run_levels : study_limits)(call, &coarsest, f);
    setup_free(&coarsest);
    return ok;
}
