#include "describe.h"

#include "../base/file.h"
#include "../base/json.h"
#include "../files/c_header.h"
#include "../files/export.h"
#include "../mesh/surgery.h"

#include <stdlib.h>

typedef struct {
    double area;
    int loops, pieces, untagged, non_convex, fewest_sides, most_sides;
    double shortest_edge, longest_edge;
    double stretch; /* the largest longest edge^2 / (2 area) of a sub-triangle */
    int stretched_cell;
    int warnings;
    char warning[2][512];
} description;

static void measure_cell(const polygons *mesh, int c, description *about)
{
    const int sides = mesh->start[c + 1] - mesh->start[c];
    const double stretch = polygons_stretch(mesh, c);

    for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
        const double length =
            plane_distance(corner_xy(mesh, j), corner_xy(mesh, corner_after(mesh, c, j)));
        about->shortest_edge = fmin(about->shortest_edge, length);
        about->longest_edge = fmax(about->longest_edge, length);
    }
    if (stretch > about->stretch)
        about->stretch = stretch, about->stretched_cell = polygons_origin(mesh, c);
    about->area += polygons_area(mesh, c);
    about->non_convex += !polygons_is_convex(mesh, c);
    about->fewest_sides = sides < about->fewest_sides ? sides : about->fewest_sides;
    about->most_sides = sides > about->most_sides ? sides : about->most_sides;
}

/* Cells that share only a corner are not joined. So a loop of the boundary finds its next edge by
 * turning about the vertex, through the cells that share edges there. */
static void count_loops_and_pieces(const polygons *mesh, description *about)
{
    const int corners = mesh->start[mesh->cells];
    int *twin = polygons_twins(mesh), *cell = allocate((size_t)corners, sizeof *cell);
    int *piece = sets_create(mesh->cells);
    bool *walked = allocate((size_t)corners, sizeof *walked);

    about->pieces = mesh->cells;
    for (int c = 0; c < mesh->cells; c++)
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            cell[j] = c;
            if (twin[j] >= 0 && twin[j] < j)
                about->pieces -= sets_join(piece, cell[twin[j]], c);
        }
    for (int e = 0; e < mesh->boundary_edges; e++) {
        int j = mesh->boundary_edge[e];
        about->loops += !walked[j];
        while (!walked[j]) {
            walked[j] = true;
            for (j = corner_after(mesh, cell[j], j); twin[j] >= 0;)
                j = corner_after(mesh, cell[twin[j]], twin[j]);
        }
    }
    free(walked);
    free(piece);
    free(cell);
    free(twin);
}

static description describe(const polygons *mesh)
{
    description about = {.shortest_edge = HUGE_VAL,
                         .fewest_sides = POLYGONS_MAX_SIDES,
                         .untagged = mesh->boundary_edges};
    bool *tagged = allocate((size_t)mesh->start[mesh->cells], sizeof *tagged);

    for (int c = 0; c < mesh->cells; c++)
        measure_cell(mesh, c, &about);
    count_loops_and_pieces(mesh, &about);
    for (int g = 0; g < mesh->boundaries.count; g++)
        for (int m = 0; m < mesh->boundaries.group[g].count; m++) {
            about.untagged -= !tagged[mesh->boundaries.group[g].member[m]];
            tagged[mesh->boundaries.group[g].member[m]] = true;
        }
    free(tagged);
    return about;
}

/* The parts of a split cell count once. */
static int size_of(const polygons *mesh, const polygon_groups *groups, int g)
{
    const polygon_group *group = &groups->group[g];
    int count = group->count;

    for (int m = 1; groups == &mesh->regions && m < group->count; m++)
        count -=
            polygons_origin(mesh, group->member[m]) == polygons_origin(mesh, group->member[m - 1]);
    return count;
}

static void print_groups(const polygons *mesh, const polygon_groups *groups, const char *title,
                         const char *unit)
{
    for (int g = 0; g < groups->count; g++) {
        const polygon_groups one = {1, &groups->group[g]};
        char name[256];
        polygons_list(&one, name, sizeof name);
        out_print(stdout, "%-12s%s: %d %s", g ? "" : title, name, size_of(mesh, groups, g), unit);
        out_print(stdout, "%s\n", size_of(mesh, groups, g) == 1 ? "" : "s");
    }
}

static void print_text(const char *file, const polygons *mesh, const description *about)
{
    out_print(stdout, "file        %s (%s)\n", file, mesh->format);
    out_print(stdout, "cells       %d", mesh->input_cells);
    if (mesh->cells != mesh->input_cells)
        out_print(stdout, " (%d after %s)", mesh->cells,
                  mesh->cells > mesh->input_cells ? "splitting" : "repairs");
    out_print(stdout, ", with %d", about->fewest_sides);
    if (about->most_sides > about->fewest_sides)
        out_print(stdout, " to %d", about->most_sides);
    out_print(stdout, " sides; %d not convex\n", about->non_convex);
    out_print(stdout, "vertices    %d\n", mesh->vertices);
    out_print(stdout, "box         x from %.9g to %.9g, y from %.9g to %.9g\n", mesh->box[0],
              mesh->box[1], mesh->box[2], mesh->box[3]);
    out_print(stdout, "area        %.12g, in %d piece%s\n", about->area, COUNTED(about->pieces));
    out_print(stdout, "edges       %.3g to %.3g long\n", about->shortest_edge, about->longest_edge);
    out_print(stdout, "stretch     at most %.3g, in input cell %d (a square has 2)\n",
              about->stretch, about->stretched_cell);
    out_print(stdout, "outline     %d loop%s of %d edges, %d untagged\n", COUNTED(about->loops),
              mesh->boundary_edges, about->untagged);
    print_groups(mesh, &mesh->boundaries, "boundaries", "edge");
    print_groups(mesh, &mesh->lines, "lines", "interior edge");
    print_groups(mesh, &mesh->regions, "regions", "cell");
    for (int a = 0; a < mesh->arrays; a++)
        out_print(stdout, "%-12s%s\n", a ? "" : "arrays", mesh->array[a].name);
    if (mesh->unread)
        out_print(stdout, "not read    %s: only numbers on cells are\n", mesh->unread);
    for (int r = 0; r < mesh->repairs; r++)
        out_print(stdout, "%-12s%s\n", r ? "" : "repairs", mesh->repair[r]);
    if (mesh->repairs == 0)
        out_print(stdout, "repairs     none\n");
}

/* Each group's size, or else its number, under its name. */
static void json_groups(json *j, const polygons *mesh, bool numbers)
{
    static const char *const keys[] = {"boundaries", "interior_lines", "regions"};
    const polygon_groups *const lists[] = {&mesh->boundaries, &mesh->lines, &mesh->regions};

    for (int k = 0; k < 3; k++) {
        json_open(j, keys[k], '{');
        for (int g = 0; g < lists[k]->count; g++) {
            const polygon_group *group = &lists[k]->group[g];
            if (!numbers || group->numbered)
                json_integer(j, group->name, numbers ? group->number : size_of(mesh, lists[k], g));
        }
        json_close(j, '}');
    }
}

static void print_json(const polygons *mesh, const description *about)
{
    json j = {stdout, 0, false};

    json_open(&j, NULL, '{');
    json_string(&j, "format", mesh->format);
    json_integer(&j, "cells", mesh->input_cells);
    json_integer(&j, "solver_cells", mesh->cells);
    json_integer(&j, "vertices", mesh->vertices);
    json_numbers(&j, "box", mesh->box, 4);
    json_number(&j, "area", about->area);
    json_integer(&j, "pieces", about->pieces);
    json_integer(&j, "boundary_loops", about->loops);
    json_integer(&j, "boundary_edges", mesh->boundary_edges);
    json_integer(&j, "untagged_boundary_edges", about->untagged);
    json_groups(&j, mesh, false);
    json_open(&j, "tag_numbers", '{');
    json_groups(&j, mesh, true);
    json_close(&j, '}');
    json_open(&j, "quality", '{');
    json_number(&j, "shortest_edge", about->shortest_edge);
    json_number(&j, "longest_edge", about->longest_edge);
    json_number(&j, "stretch", about->stretch);
    json_integer(&j, "non_convex", about->non_convex);
    json_close(&j, '}');
    json_open(&j, "arrays", '[');
    for (int a = 0; a < mesh->arrays; a++)
        json_string(&j, NULL, mesh->array[a].name);
    json_close(&j, ']');
    if (mesh->unread)
        json_string(&j, "unread_arrays", mesh->unread);
    json_open(&j, "warnings", '[');
    for (int w = 0; w < about->warnings; w++)
        json_string(&j, NULL, about->warning[w]);
    json_close(&j, ']');
    json_open(&j, "repairs", '[');
    for (int r = 0; r < mesh->repairs; r++)
        json_string(&j, NULL, mesh->repair[r]);
    json_close(&j, ']');
    json_close(&j, '}');
}

static void find_warnings(const polygons *mesh, const char *output, description *about)
{
    const size_t room = sizeof *about->warning;
    const int tags = mesh->boundaries.count + mesh->lines.count + mesh->regions.count;

    if (about->stretch > POLYGONS_SLIVER)
        (void)snprintf(about->warning[about->warnings++], room,
                       "input cell %d has a stretch of %.3g; above %d, a viscous flow may converge "
                       "slowly or not at all",
                       about->stretched_cell, about->stretch, POLYGONS_SLIVER);
    if (output && out_has_extension(output, ".off") && tags > 0)
        (void)snprintf(about->warning[about->warnings++], room,
                       "%.300s does not keep all the tags; write a .vtu, or select its edges and "
                       "cells with `where`",
                       output);
    else if (output && out_has_extension(output, ".h") && c_header_loses_tags(mesh))
        (void)snprintf(about->warning[about->warnings++], room,
                       "%.300s does not keep all the tags: an edge or cell with several has the "
                       "one with the fewest members",
                       output);
}

static void report(const describe_request *request, const polygons *mesh)
{
    description about = describe(mesh);

    find_warnings(mesh, request->output, &about);
    for (int w = 0; !request->quiet && w < about.warnings; w++)
        (void)fprintf(stderr, "sdg: warning: %s\n", about.warning[w]);
    if (request->json)
        print_json(mesh, &about);
    else
        print_text(request->file, mesh, &about);
}

bool describe_mesh(const describe_request *request, fault *f)
{
    polygons mesh;

    if (!polygons_read(&mesh, request->file, request->slits, f))
        return false;
    const char *const inputs[] = {request->file, mesh.sibling};
    const bool done =
        !request->output || (out_check(request->output, inputs, mesh.sibling ? 2 : 1, f) &&
                             export_mesh(&mesh, request->output, f));
    if (done && (request->json || !request->quiet))
        report(request, &mesh);
    polygons_free(&mesh);
    return done;
}
