/* From what the file holds to what the solver needs: the order of the checks and repairs, and the
 * checks that look at one cell at a time. */
#include "draft.h"

#include <float.h>
#include <stdlib.h>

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

/* Refuses a cell that is not a simple polygon, and turns the others counter-clockwise. */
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

/* A vertex moves once in a pass, so a run of short edges takes several passes to collapse. */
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

/* A slice through the nodes of a 3D mesh leaves triangles that are only a line or a point. If there
 * is nothing else, they stay, to be refused. */
static void drop_empty_cells(polygons *mesh)
{
    int empty = 0;
    recut r = {0};

    for (int c = 0; c < mesh->cells; c++)
        empty += mesh->start[c + 1] - mesh->start[c] < 3;
    if (empty == 0 || empty == mesh->cells)
        return;
    for (int c = 0; c < mesh->cells; c++)
        if (mesh->start[c + 1] - mesh->start[c] >= 3)
            recut_copy(&r, mesh, c);
    recut_apply(&r, mesh);
    polygons_note(mesh, "dropped %d empty cell%s, with fewer than three distinct corners",
                  COUNTED(empty));
}

static bool make_star_shaped(draft *d, int **twin)
{
    const int cells = d->mesh->cells;
    return draft_split(d) && (d->mesh->cells == cells || connect(d, twin));
}

/* No cut along diagonals mends a thin dart, because its parts are as thin as it is. */
static void note_darts(const draft *d)
{
    polygons *mesh = d->mesh;
    int count = 0, first = 0;

    for (int c = 0; c < mesh->cells; c++)
        if (!polygons_is_convex(mesh, c) && polygons_stretch(mesh, c) > POLYGONS_SLIVER &&
            count++ == 0)
            first = c;
    if (count)
        polygons_note(
            mesh,
            "left %d non-convex sliver%s with a stretch above %d, the first being cell %lld; "
            "a viscous flow may not converge unless that part is meshed again",
            COUNTED(count), POLYGONS_SLIVER, draft_label(d, first));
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

    draft_merge_repeated_cells(d);
    mesh->input_cells = mesh->cells;
    note_what_is_left_out(d);
    if (!draft_flatten(d))
        return false;
    const int repeats = draft_weld_within_cells(d);
    if (repeats)
        polygons_note(mesh, "dropped %d edge%s of zero length", COUNTED(repeats));
    drop_empty_cells(mesh);

    const bool sound = check_cells(d) && connect(d, &twin) && stitch(d, &twin) &&
                       draft_check_overlap(d) && shrink_short_edges(d, &twin) &&
                       make_star_shaped(d, &twin);
    if (sound) {
        draft_settle_groups(d, twin);
        draft_attach_arcs(d);
        note_darts(d);
        (void)polygons_compact(mesh);
        measure_box(mesh);
    }
    free(twin);
    return sound;
}
