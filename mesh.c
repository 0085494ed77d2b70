/* The three meshes of the paper's section 3.
 *
 *   primal mesh T_u     the caller's polygons S(nu), whose edges are the primal edges F_u
 *   submesh T_h         each polygon's interior point nu, joined to its corners by the dual edges
 *                       F_p, here called spokes
 *   dual mesh T_d       the two sub-triangles D(e) on a primal edge, here called a kite; on the
 *                       boundary a kite is one triangle
 *
 *              b
 *            / | \            Each triangle runs c, a, b counter-clockwise, where c is the paper's
 *           c  |  c'          nu. Its twin across the primal edge has a and b exchanged. Its spoke
 *            \ | /            b is spoke a of the next triangle in the same cell.
 *              a
 *
 * L and p live inside kites, and kites meet only across spokes. So the kite is our element, and
 * it has one shape whatever the polygons are. Kites are worked in batches (core/base/lanes.h); a `slot`
 * is a triangle's place in them, and a `rim` is a kite on the boundary. */
#include "core/mesh/mesh.h"

enum { MOST_TRIANGLES = MOST_INDEX / 8 + 1 };

/* ---- The primal mesh ------------------------------------------------------------------------ */

static sdg_status check_vertices(kite_mesh *m, sdg_error *error)
{
    const sdg_mesh *mesh = &m->primal;
    real *box = m->box;

    if (mesh->cells < 1 || mesh->vertices < 3 || !mesh->xy || !mesh->start || !mesh->vertex)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, -1, "the mesh has no cells");
    box[0] = box[1] = mesh->xy[0];
    box[2] = box[3] = mesh->xy[1];
    for (int v = 0; v < mesh->vertices; v++) {
        const real x = mesh->xy[2 * (size_t)v], y = mesh->xy[2 * (size_t)v + 1];
        if (!isfinite(x) || !isfinite(y))
            return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, -1, "vertex %d is at (%g, %g)", v,
                          &x, &y);
        box[0] = MIN(box[0], x);
        box[1] = MAX(box[1], x);
        box[2] = MIN(box[2], y);
        box[3] = MAX(box[3], y);
    }
    return SDG_OK;
}

static sdg_status check_cells(const kite_mesh *m, sdg_error *error)
{
    const sdg_mesh *mesh = &m->primal;

    if (mesh->start[0] != 0)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, 0, "mesh.start must begin with 0");
    for (int c = 0; c < mesh->cells; c++) {
        if (mesh->start[c + 1] < mesh->start[c] + 3)
            return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, c,
                          "a cell has fewer than 3 corners");
        if (mesh->start[c + 1] > MOST_TRIANGLES)
            return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, -1,
                          "the mesh has more than %d corners", MOST_TRIANGLES);
        for (int j = mesh->start[c]; j < mesh->start[c + 1]; j++)
            if (mesh->vertex[j] < 0 || mesh->vertex[j] >= mesh->vertices)
                return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, c,
                              "a cell names vertex %d, but the vertices are 0 to %d",
                              mesh->vertex[j], mesh->vertices - 1);
    }
    return SDG_OK;
}

/* ---- The submesh ---------------------------------------------------------------------------- */

/* Do the sub-triangles all have area, once the interior point is rounded? */
static bool tiles_cell(const sdg_mesh *mesh, int cell, const real c[2])
{
    for (int j = mesh->start[cell]; j < mesh->start[cell + 1]; j++) {
        const real *a = corner_point(mesh, j), *b = corner_point(mesh, next_corner(mesh, cell, j));
        if (!((a[0] - c[0]) * (b[1] - c[1]) > (a[1] - c[1]) * (b[0] - c[0])))
            return false;
    }
    return true;
}

static sdg_status place_centres(const kite_mesh *m, int *cell_of, sdg_error *error)
{
    const sdg_mesh *mesh = &m->primal;

    for (int c = 0; c < mesh->cells; c++) {
        const int first = mesh->start[c], corners = mesh->start[c + 1] - first;
        real *centre = m->centre + 2 * c;
        const real *near = corner_point(mesh, first);

        if (!(sdg_interior_point(mesh->xy, mesh->vertex + first, corners, centre) > 0) ||
            !tiles_cell(mesh, c, centre))
            return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, c,
                          "the cell with a corner at (%g, %g) is not a star-shaped polygon listed "
                          "counter-clockwise",
                          &near[0], &near[1]);
        fill_ints(cell_of + first, corners, c);
    }
    return SDG_OK;
}

/* ---- The dual mesh -------------------------------------------------------------------------- */

/* Finds each edge's twin. An edge waits in a list at its end of lower valence, which in a planar
 * mesh keeps the total length of the searches linear. */
static sdg_status pair_edges(const kite_mesh *m, arena *pool, const half_edges *edges)
{
    const sdg_mesh *mesh = &m->primal;
    const size_t top = pool->top;
    int *valence = BORROW(pool, mesh->vertices, int), *head = BORROW(pool, mesh->vertices, int);
    int *link = BORROW(pool, m->triangles, int);

    if (pool->full)
        return SDG_POOL_FULL;
    fill_ints(valence, mesh->vertices, 0);
    fill_ints(head, mesh->vertices, -1);
    for (int j = 0; j < m->triangles; j++)
        valence[mesh->vertex[j]]++;
    for (int j = 0; j < m->triangles; j++) {
        const int a = mesh->vertex[j], b = mesh->vertex[next_corner(mesh, edges->cell_of[j], j)];
        const int end = valence[a] < valence[b] || (valence[a] == valence[b] && a < b) ? a : b;

        edges->twin[j] = -1;
        for (int i = head[end]; i >= 0; i = link[i]) {
            const int from = mesh->vertex[i];
            const int to = mesh->vertex[next_corner(mesh, edges->cell_of[i], i)];
            if (from == a && to == b)
                return report(edges->error, SDG_BAD_INPUT, SDG_ABOUT_MESH, edges->cell_of[j],
                              "two cells overlap along the edge from (%g, %g)",
                              &corner_point(mesh, j)[0], &corner_point(mesh, j)[1]);
            if (from == b && to == a) {
                edges->twin[i] = j;
                edges->twin[j] = i;
            }
        }
        link[j] = head[end];
        head[end] = j;
    }
    pool->top = top;
    return SDG_OK;
}

static void spokes_of(const kite_mesh *m, int cell, int j, real spoke[4])
{
    const sdg_mesh *mesh = &m->primal;
    const real *a = corner_point(mesh, j), *b = corner_point(mesh, next_corner(mesh, cell, j));

    for (int i = 0; i < 2; i++) {
        spoke[i] = a[i] - m->centre[2 * cell + i];
        spoke[2 + i] = b[i] - m->centre[2 * cell + i];
    }
}

/* The kite on edge j, with its four corners measured from a. */
static kite_outline kite_on(const kite_mesh *m, const half_edges *edges, int j)
{
    const int twin = edges->twin[j];
    real near[4], far[4] = {0, 0, 0, 0};

    spokes_of(m, edges->cell_of[j], j, near);
    if (twin >= 0)
        spokes_of(m, edges->cell_of[twin], twin, far);

    const real *a = corner_point(&m->primal, j);
    const real corners[8] = {a[0],     a[1],     near[2] - near[0], near[3] - near[1],
                             -near[0], -near[1], -far[2],           -far[3]};
    return outline_kite(corners, j);
}

static edge_kind kind_of_edge(const kite_mesh *m, const half_edges *edges, int j)
{
    const sdg_mesh *mesh = &m->primal;
    const int twin = edges->twin[j];

    if (twin < 0)
        return kind_for(edges->problem, j);
    return mesh->vertex[j] == mesh->vertex[next_corner(mesh, edges->cell_of[twin], twin)] ? INNER
                                                                                          : JOINED;
}

/* ---- Kites in batches ----------------------------------------------------------------------- */

/* Puts triangle j in a slot; j = -1 leaves it empty, with a neighbouring cell's number. */
static void fill_slot(kite_mesh *m, int slot, int j, int cell)
{
    m->corner[slot] = (table_index)j;
    m->cell[slot] = (table_index)cell;
    m->next[slot] = (table_index)slot;
    if (j >= 0)
        m->slot[j] = (table_index)slot;
}

static void fill_batches(kite_mesh *m, const half_edges *edges, const kite_outline *kite)
{
    int rims = 0;

    for (int e = 0; e < m->batches * KITES; e++) {
        const int j = e < m->kites ? kite[e].corner : -1, twin = j >= 0 ? edges->twin[j] : -1;
        const int cell = edges->cell_of[kite[MIN(e, m->kites - 1)].corner], slot = slot_of(e);

        fill_slot(m, slot, j, cell);
        fill_slot(m, twin_of(slot), twin, twin >= 0 ? edges->cell_of[twin] : cell);
        m->kind[e] = (unsigned char)(j >= 0 ? kind_of_edge(m, edges, j) : INNER);
        if (e % KITES == 0)
            m->first_rim[e / KITES] = (table_index)rims;
        if (j >= 0 && twin < 0)
            m->rim[rims++] = (table_index)slot;
    }
    m->first_rim[m->batches] = (table_index)rims;
    for (int j = 0; j < m->triangles; j++)
        m->next[m->slot[j]] = m->slot[next_corner(&m->primal, edges->cell_of[j], j)];
    for (int batch = 0; !SDG_SMALL && batch < m->batches; batch++)
        ((batch_spokes *)m->spoke)[batch] = find_spokes(m, batch);
}

static sdg_status build_kites(kite_mesh *m, arena *pool, const half_edges *edges, bool all_unknowns)
{
    for (int j = 0; j < m->triangles; j++)
        m->rims += edges->twin[j] < 0;
    m->kites = (m->triangles + m->rims) / 2;
    m->batches = (m->kites + KITES - 1) / KITES;
    m->slots = m->batches * LANES;
    m->spoke = SDG_SMALL ? NULL : KEEP(pool, 4 * m->batches, lanes);
    m->corner = KEEP(pool, m->slots, table_index);
    m->cell = KEEP(pool, m->slots, table_index);
    m->next = KEEP(pool, m->slots, table_index);
    m->slot = KEEP(pool, m->triangles, table_index);
    m->kind = KEEP(pool, m->batches * KITES, unsigned char);
    m->rim = KEEP(pool, m->rims, table_index);
    m->first_rim = KEEP(pool, m->batches + 1, table_index);

    kite_outline *kite = BORROW(pool, m->kites, kite_outline);
    if (pool->full)
        return SDG_POOL_FULL;
    for (int j = 0, e = 0; j < m->triangles; j++)
        if (edges->twin[j] < j)
            kite[e++] = kite_on(m, edges, j);
    order_kites(kite, m->kites, all_unknowns);
    fill_batches(m, edges, kite);
    return SDG_OK;
}

/* Fills in a zeroed kite_mesh. `all_unknowns` orders the kites for a factor of every unknown. */
PRIVATE sdg_status build_mesh(kite_mesh *m, const sdg_problem *problem, bool all_unknowns,
                              arena *pool, sdg_error *error)
{
    const size_t top = pool->top;
    half_edges edges = {problem, error, 0, NULL, NULL};

    m->primal = problem->mesh;
    TRY(check_vertices(m, error));
    TRY(check_cells(m, error));
    m->triangles = edges.count = m->primal.start[m->primal.cells];
    m->centre = KEEP(pool, 2 * m->primal.cells, real);
    edges.cell_of = BORROW(pool, m->triangles, int);
    edges.twin = BORROW(pool, m->triangles, int);
    if (pool->full)
        return SDG_POOL_FULL;
    TRY(place_centres(m, edges.cell_of, error));
    TRY(pair_edges(m, pool, &edges));
    if (SDG_WITH_PERIODIC)
        TRY(join_periodic(&edges, pool));
    TRY(build_kites(m, pool, &edges, all_unknowns));
    pool->top = top;
    return build_tree(m, pool);
}
