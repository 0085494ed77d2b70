#include "results.h"

#include "../base/file.h"
#include "../base/platform.h"
#include "../pictures/flow_picture.h"
#include "checkpoint.h"
#include "csv.h"
#include "vtu_writer.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Left to itself, a run saves its progress this often, but spends at most this share on it. */
#define SECONDS_BETWEEN_SAVES 5.0
#define SHARE_OF_TIME_SAVING 0.05

struct results {
    const results_plan *plan;
    solved_flow flow;
    run_record record;
    sdg_statistics before; /* at the end of the last step */
    double next_save;      /* by platform_seconds */
    bool begun;            /* there is a state to save */
};

static bool is_device(const char *path)
{
    return platform_kind_of(path) == PLATFORM_DEVICE;
}

static bool has_series(const results_plan *plan)
{
    return plan->vtu && plan->every > 0 && !plan->steady && !is_device(plan->vtu);
}

/* ---- Before the solve ----------------------------------------------------------------------- */

/* Whether the series would come to write `path`, going by the number at the end of its name. */
static bool is_frame(const char *series, const char *path)
{
    const char *mark = path ? strrchr(path, '_') : NULL;
    const long step = mark ? strtol(mark + 1, NULL, 10) : -1;
    if (step < 0 || step >= INT_MAX)
        return false;
    char *frame = vtu_frame_path(series, (int)step);
    const bool same = platform_same_file(frame, path);
    free(frame);
    return same;
}

static bool spares(const char *series, const char *const *path, int count, fault *f)
{
    for (int i = 0; i < count; i++)
        if (is_frame(series, path[i]))
            return FAIL(f, path[i], 0, "a frame of the series %s would overwrite this file",
                        series);
    return true;
}

static bool check_paths(const results_plan *plan, const char *const *path, int count, fault *f)
{
    for (int i = 0; i < count; i++) {
        if (!path[i])
            continue;
        if (!out_check(path[i], plan->inputs, plan->input_count, f))
            return false;
        for (int earlier = 0; earlier < i && !is_device(path[i]); earlier++)
            if (path[earlier] && platform_same_file(path[i], path[earlier]))
                return FAIL(f, path[i], 0, "two outputs would be written to this one file");
    }
    return true;
}

bool results_check(const results_plan *plan, fault *f)
{
    const bool series = has_series(plan);
    char *index = series ? vtu_index_path(plan->vtu) : NULL;
    const char *const fixed[] = {series ? index : plan->vtu, plan->picture, plan->csv,
                                 plan->edge_fluxes, plan->checkpoint};
    const int first_line = (int)(sizeof fixed / sizeof *fixed), count = first_line + plan->lines;
    const char **path = allocate((size_t)count, sizeof *path);
    for (int i = 0; i < count; i++)
        path[i] = i < first_line ? fixed[i] : plan->line[i - first_line].file;

    const bool ok = check_paths(plan, path, count, f) &&
                    (!series || (spares(plan->vtu, plan->inputs, plan->input_count, f) &&
                                 spares(plan->vtu, path, count, f)));
    free(path);
    free(index);
    return ok;
}

/* ---- During it ------------------------------------------------------------------------------ */

results *results_open(const results_plan *plan, sdg_solver *solver, sdg_transport *transport)
{
    results *r = allocate(1, sizeof *r);
    r->plan = plan;
    r->flow = (solved_flow){solver, &plan->domain, transport};
    r->before = flow_statistics(&r->flow);
    r->next_save = platform_seconds() + SECONDS_BETWEEN_SAVES;
    return r;
}

/* Adds the present state to the series, unless it is there. */
static bool add_frame(results *r, fault *f)
{
    const sdg_statistics now = flow_statistics(&r->flow);
    ledger *frames = &r->record.frames;
    if (frames->rows > 0 && frames->column[0].value[frames->rows - 1] == now.steps)
        return true;

    char *path = vtu_frame_path(r->plan->vtu, now.steps);
    const bool ok = out_check(path, r->plan->inputs, r->plan->input_count, f) &&
                    vtu_write_frame(&r->flow, path, f);
    free(path);
    if (ok) {
        ledger_add_row(frames);
        ledger_enter(frames, NULL, "step", now.steps);
        ledger_enter(frames, NULL, "time", now.time);
    }
    return ok;
}

/* A device cannot take back what it was sent, so it gets only the last version. */
static bool due(const char *path, bool last)
{
    return path && (last || !is_device(path));
}

static bool save(results *r, bool last, fault *f)
{
    const results_plan *plan = r->plan;
    const double start = platform_seconds();
    const bool ok = (!due(plan->csv, last) || r->record.history.rows == 0 ||
                     ledger_write(&r->record.history, plan->csv, f)) &&
                    (!has_series(plan) || vtu_write_index(plan->vtu, &r->record.frames, f)) &&
                    (!due(plan->checkpoint, last) ||
                     checkpoint_save(plan->checkpoint, &r->flow, &r->record, f));
    const double end = platform_seconds();
    r->next_save = end + fmax(SECONDS_BETWEEN_SAVES, (end - start) / SHARE_OF_TIME_SAVING);
    return ok;
}

bool results_resume(results *r, fault *f)
{
    if (!r->plan->checkpoint)
        return FAIL(f, NULL, 0, "there is nothing to resume from: [output] names no checkpoint");
    r->begun = checkpoint_restore(r->plan->checkpoint, &r->flow, &r->record, f);
    r->before = flow_statistics(&r->flow);
    return r->begun;
}

bool results_start(results *r, fault *f)
{
    r->begun = true;
    r->before = flow_statistics(&r->flow);
    return !has_series(r->plan) || add_frame(r, f);
}

bool results_step(results *r, int mark, fault *f)
{
    const results_plan *plan = r->plan;
    r->begun = true;
    if (plan->csv && !csv_record_step(&r->record.history, &r->flow, plan, &r->before, f))
        return false;
    r->before = flow_statistics(&r->flow);
    if (plan->steady)
        return true;

    const bool frame = mark > 0 && has_series(plan) && mark % plan->every == 0;
    if (frame && !add_frame(r, f))
        return false;
    const bool saving = plan->checkpoint_every > 0
                            ? mark > 0 && mark % plan->checkpoint_every == 0
                            : (frame && plan->checkpoint) || platform_seconds() >= r->next_save;
    return !saving || save(r, false, f);
}

/* ---- After it ------------------------------------------------------------------------------- */

bool results_stop(results *r, fault *f)
{
    return !r->begun || save(r, true, f);
}

/* The checkpoint goes before the large files, so that a failure there does not cost the solve. */
bool results_finish(results *r, fault *f)
{
    const results_plan *plan = r->plan;
    const bool series = has_series(plan);
    bool ok = (!series || add_frame(r, f)) && save(r, true, f) &&
              (series || !plan->vtu || vtu_write_flow(&r->flow, plan->vtu, f));
    for (int i = 0; ok && i < plan->lines; i++)
        ok = csv_write_line(&r->flow, &plan->line[i], f);
    return ok && (!plan->edge_fluxes || csv_write_edge_fluxes(&r->flow, plan->edge_fluxes, f)) &&
           (!plan->picture ||
            flow_picture_write(&r->flow, &plan->style, plan->steady, plan->picture, f));
}

void results_free(results *r)
{
    if (!r)
        return;
    ledger_free(&r->record.history);
    ledger_free(&r->record.frames);
    free(r);
}
