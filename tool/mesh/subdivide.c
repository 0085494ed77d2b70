/* Local refinement. A cell's sides run between its true corners, and may have hanging nodes on
 * them. The cell is cut through the middle of each side:
 *
 *     +                 +-----+-----+       Any other polygon becomes one quadrilateral for each
 *     | \               |     |     |       true corner, and these meet at its interior point.
 *     +---+             +-----+-----+
 *     | \ | \           |     |     |       A new vertex on an old edge is always its midpoint,
 *     +---+---+         +-----+-----+       so the cells on its two sides agree about it.
 *
 * A triangle's parts are similar to it. A quadrilateral's parts meet in the middle of a diagonal,
 * so two are similar to it and two are parallelograms. Hence no new shapes arise after the second
 * level, however deep the refinement goes. */
#include "surgery.h"

#include <stdlib.h>

static const double straight = 1e-3;    /* a corner that turns by less, in radians, is hanging */
static const double off_centre = 0.2;   /* of a side's length: a node this near its middle serves */
static const double deep_bulge = 0.1;   /* of a cell's width: too deep a dent for a hanging node */
static const double least_depth = 0.02; /* of sdg_interior_point's measure, beside a curve */

/* A corner of a new cell, and the edge that leaves it. */
typedef struct {
    int vertex, old_edge;
    bool hanging;
    double bulge[2];
} new_corner;

/* A side of the cell in hand: the places of its first corner and of its middle in the outline. */
typedef struct {
    int first, middle;
    double bulge[2];
} cell_side;

typedef struct {
    polygons *mesh;
    int *twin, *cell; /* [corners] */
    bool *split;      /* [cells] */
    bool *cautious;   /* [cells]: the usual cut spoilt a part, so cut from the interior point */
    bool *is_true;    /* [corners] */
    bool *is_middle;  /* [corners]: this hanging node is the middle of its side */
    bool *halved;     /* [corners]: this edge's midpoint is the middle of its side */
    int *midpoint;    /* [corners]: the new vertex on each edge, or -1 */

    new_corner *outline; /* of the cell in hand, with the midpoints */
    cell_side *side;
    int points, sides;

    recut parts;
    new_corner *made; /* [parts.corners] */
} subdivision;

static const double no_bulge[2] = {0, 0};

static const double *bulge_of(const polygons *mesh, int edge)
{
    return mesh->bulge ? &mesh->bulge[2 * edge] : no_bulge;
}

static double bulge_depth(const polygons *mesh, int edge)
{
    return plane_distance(no_bulge, bulge_of(mesh, edge));
}

static double length_of_edge(const polygons *mesh, int c, int j)
{
    return plane_distance(corner_xy(mesh, j), corner_xy(mesh, corner_after(mesh, c, j)));
}

/* ---- Which cells and edges are cut ---------------------------------------------------------- */

static bool must_follow(const polygons *mesh, int c, int edge, int neighbour)
{
    const double depth = bulge_depth(mesh, edge);

    return polygons_level(mesh, neighbour) < polygons_level(mesh, c) ||
           (depth > 0 && depth > deep_bulge * polygons_width(mesh, neighbour));
}

/* A cell that is cut takes with it its coarser neighbours, and those that a curve would dent. */
static void spread_marks(subdivision *s, const bool *marked)
{
    const polygons *mesh = s->mesh;
    int *waiting = allocate((size_t)mesh->cells, sizeof *waiting), count = 0;

    for (int c = 0; c < mesh->cells; c++) {
        s->split[c] = marked[c];
        if (marked[c])
            waiting[count++] = c;
    }
    while (count > 0) {
        const int c = waiting[--count];
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++) {
            const int neighbour = s->twin[j] < 0 ? c : s->cell[s->twin[j]];
            if (!s->split[neighbour] && must_follow(mesh, c, j, neighbour)) {
                s->split[neighbour] = true;
                waiting[count++] = neighbour;
            }
        }
    }
    free(waiting);
}

/* Returns the number of true corners: those that turn by `least` and are not known to hang. */
static int find_true_corners(subdivision *s, int c, double least)
{
    const polygons *mesh = s->mesh;
    int count = 0;

    for (int j = mesh->start[c], before = mesh->start[c + 1] - 1; j < mesh->start[c + 1];
         before = j++) {
        const double angle = plane_angle(corner_xy(mesh, before), corner_xy(mesh, j),
                                         corner_xy(mesh, corner_after(mesh, c, j)));
        s->is_true[j] = !(mesh->hanging && mesh->hanging[j]) && fabs(angle) >= least;
        count += s->is_true[j];
    }
    return count;
}

/* The new vertex at (a + b) / 2 + bulge. */
static int vertex_between(polygons *mesh, int a, int b, const double bulge[2])
{
    const double *p = &mesh->xy[2 * a], *q = &mesh->xy[2 * b];
    return polygons_add_vertex(mesh, (p[0] + q[0]) / 2 + bulge[0], (p[1] + q[1]) / 2 + bulge[1]);
}

/* Chooses the middle of the side that starts at the corner `first`: the nearest hanging node, or
 * else the midpoint of the edge that is there. */
static void choose_middle(subdivision *s, int c, int first)
{
    const polygons *mesh = s->mesh;
    double length = 0, before = 0;
    int j = first;

    do {
        length += length_of_edge(mesh, c, j);
        j = corner_after(mesh, c, j);
    } while (!s->is_true[j]);
    for (j = first; before + length_of_edge(mesh, c, j) < length / 2; j = corner_after(mesh, c, j))
        before += length_of_edge(mesh, c, j);

    const double back = length / 2 - before, on = length_of_edge(mesh, c, j) - back;
    if (fmin(back, on) <= off_centre * length)
        s->is_middle[back <= on ? j : corner_after(mesh, c, j)] = true;
    else
        s->halved[j] = true;
}

/* Puts a vertex on each edge that a cell on either side of it has halved. */
static void place_midpoints(subdivision *s)
{
    polygons *mesh = s->mesh;

    for (int j = 0; j < mesh->start[mesh->cells]; j++) {
        const int k = s->twin[j], end = mesh->vertex[corner_after(mesh, s->cell[j], j)];
        if (k >= 0 && k < j)
            s->midpoint[j] = s->midpoint[k];
        else if (s->halved[j] || (k >= 0 && s->halved[k]))
            s->midpoint[j] = vertex_between(mesh, mesh->vertex[j], end, bulge_of(mesh, j));
        else
            s->midpoint[j] = -1;
    }
}

/* ---- The parts of one cell ------------------------------------------------------------------ */

/* Lists the cell's corners and midpoints from the corner `first`. Half a parabola has a quarter of
 * its bulge. */
static void trace_outline(subdivision *s, int c, int first)
{
    const polygons *mesh = s->mesh;
    int j = first;

    s->points = s->sides = 0;
    do {
        const double *bulge = bulge_of(mesh, j), share = s->midpoint[j] < 0 ? 1 : 0.25;
        new_corner corner = {mesh->vertex[j],
                             j,
                             mesh->hanging && mesh->hanging[j],
                             {share * bulge[0], share * bulge[1]}};
        if (s->is_true[j])
            s->side[s->sides++] = (cell_side){.first = s->points};
        if (s->is_middle[j] || s->halved[j])
            s->side[s->sides - 1].middle = s->points + s->halved[j];
        s->outline[s->points++] = corner;
        if (s->midpoint[j] >= 0) {
            corner.vertex = s->midpoint[j];
            corner.hanging = true;
            s->outline[s->points++] = corner;
        }
        j = corner_after(mesh, c, j);
    } while (j != first);
}

static cell_side *side_at(const subdivision *s, int i)
{
    return &s->side[(i + s->sides) % s->sides];
}

static int corner_vertex(const subdivision *s, int i)
{
    return s->outline[side_at(s, i)->first].vertex;
}

static int middle_vertex(const subdivision *s, int i)
{
    return s->outline[side_at(s, i)->middle].vertex;
}

/* The centre of a quadrilateral is on the diagonal from its widest corner. It moves by half of
 * each curved side's bulge, as in transfinite interpolation. */
static int centre_of_quadrilateral(subdivision *s)
{
    const double *xy = s->mesh->xy;
    double shift[2] = {0, 0}, least = HUGE_VAL;
    int widest = 0;

    for (int i = 0; i < 4; i++) {
        const double *a = &xy[2 * corner_vertex(s, i)], *b = &xy[2 * corner_vertex(s, i + 1)];
        const double angle = plane_angle(&xy[2 * corner_vertex(s, i - 1)], a, b);
        const bool curved = plane_distance(no_bulge, s->outline[s->side[i].first].bulge) > 0;
        if (angle < least)
            least = angle, widest = i;
        for (int k = 0; curved && k < 2; k++) {
            s->side[i].bulge[k] = xy[2 * middle_vertex(s, i) + k] - (a[k] + b[k]) / 2;
            shift[k] += s->side[i].bulge[k] / 2;
        }
    }
    return vertex_between(s->mesh, corner_vertex(s, widest), corner_vertex(s, widest + 2), shift);
}

static void add_corner(subdivision *s, new_corner corner)
{
    s->made = grow(s->made, (size_t)s->parts.corners, sizeof *s->made);
    s->made[s->parts.corners] = corner;
    recut_corner(&s->parts, corner.vertex, corner.old_edge);
}

/* Adds the outline from the place `from` up to, and without, the place `to`. */
static void add_stretch(subdivision *s, int from, int to)
{
    s->outline[from].hanging = false;
    for (int i = from; i != to; i = (i + 1) % s->points)
        add_corner(s, s->outline[i]);
}

/* Adds a new edge from `vertex`, along the cut that ends in the middle of side i. The cut is half
 * of a curve that bends by the mean of the two sides beside it. */
static void add_cut(subdivision *s, int vertex, int i)
{
    const double *p = side_at(s, i - 1)->bulge, *q = side_at(s, i + 1)->bulge;
    add_corner(s, (new_corner){vertex, -1, false, {(p[0] + q[0]) / 8, (p[1] + q[1]) / 8}});
}

static void cut_cell(subdivision *s, int c)
{
    int centre = -1;

    if (s->cautious[c] || s->sides > 4) {
        double point[2];
        polygons_centre(s->mesh, c, point);
        centre = polygons_add_vertex(s->mesh, point[0], point[1]);
    } else if (s->sides == 4) {
        centre = centre_of_quadrilateral(s);
    }
    for (int i = 0; i < s->sides; i++) {
        add_stretch(s, s->side[i].first, s->side[i].middle);
        add_cut(s, middle_vertex(s, i), i);
        if (centre >= 0)
            add_cut(s, centre, i - 1);
        add_stretch(s, side_at(s, i - 1)->middle, s->side[i].first);
        recut_close(&s->parts, c);
    }
    if (centre < 0) {
        for (int i = 0; i < s->sides; i++)
            add_cut(s, middle_vertex(s, i), i);
        recut_close(&s->parts, c);
    }
}

/* ---- The whole mesh ------------------------------------------------------------------------- */

static void make_parts(subdivision *s)
{
    const polygons *mesh = s->mesh;

    recut_free(&s->parts);
    s->parts = (recut){0};
    place_midpoints(s);
    for (int c = 0; c < mesh->cells; c++) {
        int first = mesh->start[c];
        while (s->split[c] && !s->is_true[first])
            first++;
        trace_outline(s, c, first);
        if (s->split[c]) {
            cut_cell(s, c);
            continue;
        }
        for (int i = 0; i < s->points; i++)
            add_corner(s, s->outline[i]);
        recut_close(&s->parts, c);
    }
}

/* Returns the number of edges that were curved. */
static int straighten(subdivision *s, int c)
{
    polygons *mesh = s->mesh;
    int count = 0;

    for (int j = mesh->start[c]; mesh->bulge && j < mesh->start[c + 1]; j++) {
        const int k = s->twin[j] < 0 ? j : s->twin[j];
        count += bulge_depth(mesh, j) > 0;
        mesh->bulge[2 * j] = mesh->bulge[2 * j + 1] = 0;
        mesh->bulge[2 * k] = mesh->bulge[2 * k + 1] = 0;
    }
    return count;
}

/* A cell with a part that is not star-shaped gives up its curves, and will be cut from its interior
 * point, which only rounding can spoil. Returns the number of such cells, or -1 if rounding has. */
static int find_spoilt_cells(subdivision *s, int *straightened)
{
    const polygons *mesh = s->mesh;
    const recut *parts = &s->parts;
    int count = 0;

    for (int p = 0, first = 0, latest = -1; p < parts->cells; first = parts->end[p++]) {
        const int c = parts->old_cell[p], corners = parts->end[p] - first;
        const double least = mesh->bulge && !s->cautious[c] ? least_depth : 0;
        double point[2];
        if (c == latest || (!s->split[c] && corners == mesh->start[c + 1] - mesh->start[c]) ||
            sdg_interior_point(mesh->xy, &parts->vertex[first], corners, point) > least)
            continue;
        if (s->cautious[c])
            return -1;
        *straightened += straighten(s, c);
        s->cautious[c] = true;
        latest = c;
        count++;
    }
    return count;
}

static void adopt_parts(subdivision *s)
{
    polygons *mesh = s->mesh;
    const int corners = s->parts.corners;

    if (!mesh->level)
        mesh->level = allocate((size_t)mesh->cells, sizeof *mesh->level);
    for (int c = 0; c < mesh->cells; c++)
        mesh->level[c] += s->split[c];
    free(mesh->parent);
    mesh->parent = sets_create(mesh->cells); /* each cell's own number, which its parts inherit */
    recut_apply(&s->parts, mesh);
    mesh->hanging = reallocate(mesh->hanging, (size_t)corners, sizeof *mesh->hanging);
    for (int j = 0; j < corners; j++) {
        mesh->hanging[j] = s->made[j].hanging;
        for (int k = 0; mesh->bulge && k < 2; k++)
            mesh->bulge[2 * j + k] = s->made[j].bulge[k];
    }
    polygons_update_boundary(mesh);
}

static bool subdivide(subdivision *s, fault *f)
{
    polygons *mesh = s->mesh;
    const int vertices = mesh->vertices;
    int cells = mesh->cells, sides = 0, straightened = 0, spoilt;

    for (int c = 0; c < mesh->cells; c++) {
        if (!s->split[c])
            continue;
        int count = find_true_corners(s, c, straight);
        if (count < 3) /* a sliver, or a smooth outline */
            count = find_true_corners(s, c, 0);
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            if (s->is_true[j])
                choose_middle(s, c, j);
        sides += count;
        cells += count == 3 ? 3 : count - 1;
    }
    if (!polygons_may_have(cells, f))
        return false;
    polygons_reserve_vertices(mesh, sides + sides / 3);
    do {
        mesh->vertices = vertices;
        make_parts(s);
        spoilt = find_spoilt_cells(s, &straightened);
    } while (spoilt > 0);
    if (spoilt < 0) {
        mesh->vertices = vertices;
        return FAIL(f, NULL, 0,
                    "refining would make cells too small for their coordinates' digits");
    }
    if (straightened)
        polygons_note(
            mesh, "refined %d curved edge%s as straight, since the curve cuts too deep into a cell",
            COUNTED(straightened));
    adopt_parts(s);
    return true;
}

bool polygons_split(polygons *mesh, const bool *marked, fault *f)
{
    const size_t cells = (size_t)mesh->cells, corners = (size_t)mesh->start[mesh->cells];
    int *numbers = allocate(corners, 2 * sizeof *numbers), most = 0;
    bool *flags = allocate(2 * cells + 3 * corners, sizeof *flags);
    subdivision s = {.mesh = mesh,
                     .twin = polygons_twins(mesh),
                     .cell = numbers,
                     .midpoint = numbers + corners,
                     .split = flags,
                     .cautious = flags + cells,
                     .is_true = flags + 2 * cells,
                     .is_middle = flags + 2 * cells + corners,
                     .halved = flags + 2 * cells + 2 * corners};

    for (int c = 0; c < mesh->cells; c++) {
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            s.cell[j] = c;
        if (mesh->start[c + 1] - mesh->start[c] > most)
            most = mesh->start[c + 1] - mesh->start[c];
    }
    s.outline = allocate((size_t)most, 2 * sizeof *s.outline);
    s.side = allocate((size_t)most, sizeof *s.side);
    spread_marks(&s, marked);
    const bool done = subdivide(&s, f);
    recut_free(&s.parts);
    free(s.made);
    free(s.side);
    free(s.outline);
    free(s.twin);
    free(flags);
    free(numbers);
    return done;
}
