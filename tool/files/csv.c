#include "csv.h"

#include "../base/escape.h"
#include "../base/file.h"

#include <math.h>
#include <stdlib.h>

/* Enters u, p and the scalars at a point, or blanks outside the mesh. The search starts from *place. */
static bool enter_point(ledger *l, const char *owner, const solved_flow *flow, const double at[2],
                        sdg_place *place, fault *f)
{
    sdg_values v = {.u = {NAN, NAN}, .p = NAN};
    const bool inside = sdg_locate(flow->solver, at[0], at[1], place);
    if (inside && !flow_evaluate(flow, SDG_WANT_U | SDG_WANT_P, 1, place, &v, f))
        return false;
    ledger_enter(l, owner, "velocity_x", v.u[0]);
    ledger_enter(l, owner, "velocity_y", v.u[1]);
    ledger_enter(l, owner, "pressure", v.p);
    for (int j = 0; j < flow->domain->scalars; j++) {
        double c = NAN;
        if (inside && !flow_evaluate_scalar(flow, j, 1, place, &c, f))
            return false;
        ledger_enter(l, owner, flow->domain->scalar[j].name, c);
    }
    return true;
}

/* Enters the column "owner.T.quantity" for the scalar T, or "T.quantity" with no owner. */
static void enter_for(ledger *l, const char *owner, const sdg_scalar *scalar, const char *quantity,
                      double value)
{
    char name[96];
    (void)snprintf(name, sizeof name, "%s.%s", scalar->name, quantity);
    ledger_enter(l, owner, name, value);
}

static bool enter_scalar(ledger *l, const solved_flow *flow, int j, fault *f)
{
    const results_domain *domain = flow->domain;
    const sdg_scalar *scalar = &domain->scalar[j];
    sdg_scalar_result whole;
    sdg_error error;
    if (!flow_succeeded(sdg_transport_measure(flow->transport, j, &whole, &error), &error, f))
        return false;
    enter_for(l, NULL, scalar, "min", whole.min);
    enter_for(l, NULL, scalar, "max", whole.max);
    enter_for(l, NULL, scalar, "total", whole.total);
    enter_for(l, NULL, scalar, "imbalance", whole.imbalance);
    for (int i = 0; i < domain->boundaries; i++) {
        sdg_scalar_boundary_result side;
        if (!domain->boundary_name[i])
            continue;
        if (!flow_succeeded(sdg_transport_measure_boundary(flow->transport, j, i, &side, &error),
                            &error, f))
            return false;
        enter_for(l, domain->boundary_name[i], scalar, "flux", side.flux);
        enter_for(l, domain->boundary_name[i], scalar, "mean", side.mean);
    }
    return true;
}

static bool enter_boundary(ledger *l, const solved_flow *flow, int index, fault *f)
{
    const char *name = flow->domain->boundary_name[index];
    sdg_boundary_result total;
    sdg_error error;
    if (!name)
        return true;
    if (!flow_succeeded(sdg_measure_boundary(flow->solver, index, &total, &error), &error, f))
        return false;
    ledger_enter(l, name, "flux", total.flux);
    ledger_enter(l, name, "mean_pressure", total.mean_pressure);
    ledger_enter(l, name, "force_x", total.force[0]);
    ledger_enter(l, name, "force_y", total.force[1]);
    ledger_enter(l, name, "torque", total.torque);
    return true;
}

bool csv_record_step(ledger *history, const solved_flow *flow, const results_plan *plan,
                     const sdg_statistics *before, fault *f)
{
    const sdg_statistics now = flow_statistics(flow);
    sdg_flow_result whole;
    sdg_error error;
    if (!flow_succeeded(sdg_measure_flow(flow->solver, &whole, &error), &error, f))
        return false;

    ledger_add_row(history);
    ledger_enter(history, NULL, "step", now.steps);
    ledger_enter(history, NULL, "time", now.time);
    ledger_enter(history, NULL, "nonlinear_iterations",
                 (double)(now.nonlinear_iterations - before->nonlinear_iterations));
    ledger_enter(history, NULL, "linear_iterations",
                 (double)(now.linear_iterations - before->linear_iterations));
    ledger_enter(history, NULL, "kinetic_energy", whole.kinetic_energy);
    ledger_enter(history, NULL, "max_divergence", whole.max_divergence);

    bool ok = true;
    for (int i = 0; ok && i < flow->domain->boundaries; i++)
        ok = enter_boundary(history, flow, i, f);
    for (int j = 0; ok && j < flow->domain->scalars; j++)
        ok = enter_scalar(history, flow, j, f);
    for (int i = 0; ok && i < plan->probes; i++) {
        sdg_place place = {-1, 0, 0};
        ok = enter_point(history, plan->probe[i].name, flow, plan->probe[i].at, &place, f);
    }
    return ok;
}

bool csv_write_line(const solved_flow *flow, const results_line *line, fault *f)
{
    const double *from = line->from, *to = line->to;
    ledger sample = {0, 0, NULL, 0};
    sdg_place place = {-1, 0, 0};
    bool ok = true;

    for (int i = 0; ok && i < line->points; i++) {
        const double s = (double)i / (line->points - 1);
        const double at[2] = {from[0] + s * (to[0] - from[0]), from[1] + s * (to[1] - from[1])};
        ledger_add_row(&sample);
        ledger_enter(&sample, NULL, "distance", s * hypot(to[0] - from[0], to[1] - from[1]));
        ledger_enter(&sample, NULL, "x", at[0]);
        ledger_enter(&sample, NULL, "y", at[1]);
        ok = enter_point(&sample, NULL, flow, at, &place, f);
    }
    ok = ok && ledger_write(&sample, line->file, f);
    ledger_free(&sample);
    return ok;
}

/* The row of edge j, which lies between `cell` and `neighbour` (-1 on the boundary). */
static void put_edge(FILE *stream, const solved_flow *flow, int j, int cell, int neighbour)
{
    const results_domain *domain = flow->domain;
    const polygons *mesh = domain->mesh;
    int ends[2];
    polygons_ends(mesh, j, ends);

    out_print(stream, "%d,%d,%d,%d,", cell, neighbour, polygons_origin(mesh, cell),
              neighbour < 0 ? -1 : polygons_origin(mesh, neighbour));
    for (int i = 0; i < 4; i++) {
        escape_number(stream, mesh->xy[2 * ends[i / 2] + i % 2], "");
        out_print(stream, ",");
    }
    escape_number(stream, sdg_edge_flux(flow->solver, j), "");
    out_print(stream, ",");
    const int tag = neighbour < 0 && domain->tag ? domain->tag[j] : -1;
    if (tag >= 0 && tag < domain->boundaries && domain->boundary_name[tag])
        escape_csv(stream, domain->boundary_name[tag]);
    out_print(stream, "\n");
}

bool csv_write_edge_fluxes(const solved_flow *flow, const char *path, fault *f)
{
    const polygons *mesh = flow->domain->mesh;
    out_file file;
    if (!out_open(&file, path, f))
        return false;

    int *twin = polygons_twins(mesh);
    out_print(file.stream, "cell,neighbour,input_cell,input_neighbour,x0,y0,x1,y1,flux,boundary\n");
    for (int c = 0; c < mesh->cells; c++)
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            if (twin[j] < 0 || twin[j] > j)
                put_edge(file.stream, flow, j, c,
                         twin[j] < 0 ? -1 : polygons_cell_of(mesh, twin[j]));
    free(twin);
    return out_commit(&file, f);
}
