/* From what the file holds to what the solver needs: the order of the checks and repairs, and the
 * checks that look at one cell at a time. */
#include "draft.h"

#include <float.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

long long draft_label(const draft *d, int cell)
{
    return d->source[polygons_origin(d->mesh, cell)].label;
}

bool draft_refuse_cell(draft *d, int cell, const char *format, ...)
{
    const polygons *mesh = d->mesh;
    const int corners = mesh->start[cell + 1] - mesh->start[cell];
    double middle[2] = {0, 0};
    char cause[300], place[64] = "";
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    for (int j = mesh->start[cell]; j < mesh->start[cell + 1]; j++)
        for (int k = 0; k < 2; k++)
            middle[k] += corner_xy(mesh, j)[k] / corners;
    if (corners > 0)
        (void)snprintf(place, sizeof place, ", near (%.7g, %.7g),", middle[0], middle[1]);
    return FAIL(d->s.fault, d->s.file, d->source[polygons_origin(mesh, cell)].line,
                "cell %lld%s %s", draft_label(d, cell), place, cause);
}

/* The length below which a cell's shape is lost in rounding. */
static double blur_of(const polygons *mesh, int c, double *perimeter)
{
    const double *first = corner_xy(mesh, mesh->start[c]);

    *perimeter = polygons_perimeter(mesh, c);
    return 1e-13 * *perimeter + 4 * DBL_EPSILON * (fabs(first[0]) + fabs(first[1]));
}

/* Whether the outline goes once round the mean of its corners, never turning back. That proves it
 * simple, in linear time, for nearly every cell. */
static bool circles_its_middle(const polygons *mesh, int c, double sense, double blur)
{
    const int corners = mesh->start[c + 1] - mesh->start[c];
    double middle[2] = {0, 0};
    int laps = 0;

    for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
        for (int k = 0; k < 2; k++)
            middle[k] += corner_xy(mesh, j)[k] / corners;
    for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
        const double *a = corner_xy(mesh, j), *b = corner_xy(mesh, corner_after(mesh, c, j));
        if (sense * plane_turn(middle, a, b) <= blur)
            return false;
        laps += a[1] <= middle[1] && b[1] > middle[1];
    }
    return laps == 1;
}

/* Returns 2 if two edges cross, else 1 if a corner lies on an edge other than its own, else 0. */
static int self_contact(const polygons *mesh, int c, double blur)
{
    int touches = 0;

    for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
        const int next = corner_after(mesh, c, j);
        const double *a = corner_xy(mesh, j), *b = corner_xy(mesh, next);
        const double length = plane_distance(a, b);
        for (int i = mesh->start[c]; i < mesh->start[c + 1]; i++) {
            const double *p = corner_xy(mesh, i);
            if (i > j && plane_crossing(a, b, p, corner_xy(mesh, corner_after(mesh, c, i)), blur))
                return 2;
            touches |= i != j && i != next && fabs(plane_turn(a, b, p)) <= blur * length &&
                       plane_dot(a, b, p) >= 0 && plane_dot(b, a, p) >= 0;
        }
    }
    return touches;
}

static void reverse(polygons *mesh, int c)
{
    for (int i = mesh->start[c] + 1, j = mesh->start[c + 1] - 1; i < j; i++, j--) {
        const int held = mesh->vertex[i];
        mesh->vertex[i] = mesh->vertex[j];
        mesh->vertex[j] = held;
    }
}

/* Every cell is a simple polygon, and is left counter-clockwise. */
static bool check_cells(draft *d)
{
    polygons *mesh = d->mesh;
    int clockwise = 0;

    for (int c = 0; c < mesh->cells; c++) {
        if (mesh->start[c + 1] - mesh->start[c] < 3)
            return draft_refuse_cell(d, c,
                                     "has zero area: it has fewer than three distinct corners");
        double perimeter;
        const double area = polygons_area(mesh, c), blur = blur_of(mesh, c, &perimeter);
        const bool plain = circles_its_middle(mesh, c, area > 0 ? 1 : -1, blur * perimeter);
        const int contact = plain ? 0 : self_contact(mesh, c, blur);
        if (contact < 2 && fabs(area) <= blur * perimeter)
            return draft_refuse_cell(d, c, "has zero area");
        if (contact)
            return draft_refuse_cell(d, c, "%s itself",
                                     contact == 2 ? "crosses" : "touches or crosses");
        if (area < 0) {
            reverse(mesh, c);
            clockwise++;
        }
    }
    if (clockwise)
        polygons_note(mesh, "reversed %d clockwise cell%s", COUNTED(clockwise));
    return true;
}

/* Finds the boundary, and leaves in *twin what is across each edge. */
static bool connect(draft *d, int **twin)
{
    polygons *mesh = d->mesh;
    int clash[3];

    free(*twin);
    *twin = polygons_pair(mesh, clash);
    polygons_find_boundary(mesh, *twin);
    if (clash[0] < 0)
        return true;
    const int cell = polygons_cell_of(mesh, clash[0]), other = polygons_cell_of(mesh, clash[1]);
    const int third = clash[2] < 0 ? -1 : polygons_cell_of(mesh, clash[2]);
    if (third < 0)
        return draft_refuse_cell(d, cell,
                                 "overlaps cell %lld: both lie on the same side of an edge",
                                 draft_label(d, other));
    return draft_refuse_cell(d, cell,
                             "is the third cell on the edge between cells %lld and %lld, so "
                             "it overlaps one of them",
                             draft_label(d, other), draft_label(d, third));
}

/* Closes the seams that would otherwise be walls inside the domain. */
static bool stitch(draft *d, int **twin)
{
    static const char *const unless = "; if a slit is meant, use --slits or mesh.slits = yes";
    const int welded = d->slits ? 0 : draft_weld(d);

    if (welded) {
        polygons_note(d->mesh, "merged %d duplicated vert%s%s", welded, welded == 1 ? "ex" : "ices",
                      unless);
        if (!check_cells(d) || !connect(d, twin))
            return false;
    }
    draft_attach_curves(d);
    const int hung = d->slits ? 0 : draft_hang(d);
    if (hung)
        polygons_note(d->mesh, "inserted %d hanging node%s that the larger cell did not list%s",
                      COUNTED(hung), unless);
    return !hung || (check_cells(d) && connect(d, twin));
}

/* Each pass halves a run of short edges. */
static bool shrink_short_edges(draft *d, int **twin)
{
    int total = 0;

    for (int pass = 0, count; pass < 12 && (count = draft_shrink(d, *twin)) > 0; pass++) {
        total += count;
        if (!check_cells(d) || !connect(d, twin))
            return false;
    }
    if (total)
        polygons_note(d->mesh, "collapsed %d edge%s shorter than a thousandth of the cells' width",
                      COUNTED(total));
    return true;
}

static bool refuse_empty(const draft *d)
{
    const bool gmsh = d->mesh->format && d->mesh->format[0] == 'G';

    if (d->segments == 0 && !(gmsh && d->points > 0))
        return FAIL(d->s.fault, d->s.file, 0, "the file has no 2D cells");
    return FAIL(
        d->s.fault, d->s.file, 0,
        "the file has %s but no 2D cells. Once there is any physical group, Gmsh saves only "
        "the elements in one: add a Physical Surface, and mesh with `gmsh -2`",
        d->segments ? "curves" : "points");
}

static int unused_points(const draft *d)
{
    bool *used = allocate((size_t)d->points, sizeof *used);
    int count = d->points;

    for (int j = 0; j < d->mesh->start[d->mesh->cells]; j++) {
        count -= !used[d->mesh->vertex[j]];
        used[d->mesh->vertex[j]] = true;
    }
    free(used);
    return count;
}

static void note_what_is_left_out(draft *d)
{
    const int unused = d->curved ? 0 : unused_points(d);

    if (d->curved)
        polygons_note(d->mesh,
                      "used only the corners of %d cell%s of second or higher order, so "
                      "all edges are straight",
                      COUNTED(d->curved));
    if (unused)
        polygons_note(d->mesh, "dropped %d unused point%s", COUNTED(unused));
    if (d->arrays_dropped)
        polygons_note(d->mesh, "kept only the first %d cell arrays", POLYGONS_MAX_ARRAYS);
}

static void measure_box(polygons *mesh)
{
    for (int i = 0; i < 2 * mesh->vertices; i++) {
        double *range = &mesh->box[2 * (i % 2)];
        if (i < 2 || mesh->xy[i] < range[0])
            range[0] = mesh->xy[i];
        if (i < 2 || mesh->xy[i] > range[1])
            range[1] = mesh->xy[i];
    }
}

bool draft_finish(draft *d)
{
    polygons *mesh = d->mesh;
    int *twin = NULL;

    if (mesh->cells == 0)
        return refuse_empty(d);
    draft_merge_repeated_cells(d);
    mesh->input_cells = mesh->cells;
    note_what_is_left_out(d);
    if (!draft_flatten(d))
        return false;
    const int repeats = draft_weld_within_cells(d);
    if (repeats)
        polygons_note(mesh, "dropped %d edge%s of zero length", COUNTED(repeats));

    const bool sound = check_cells(d) && connect(d, &twin) && stitch(d, &twin) &&
                       draft_check_overlap(d) && shrink_short_edges(d, &twin) && draft_split(d) &&
                       (mesh->cells == mesh->input_cells || connect(d, &twin));
    if (sound) {
        draft_settle_groups(d, twin);
        (void)polygons_compact(mesh);
        measure_box(mesh);
    }
    free(twin);
    return sound;
}
