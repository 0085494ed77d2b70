/* The unknowns of the stream function, on any domain.
 *
 * The flux through the edge from a to b is psi(b) - psi(a). So a chain of edges with no flux
 * through them (a wall, an obstacle) has one unknown for all of its corners, and one such unknown
 * in each piece is pinned to zero. Corners are one vertex only if edges connect them: cells that
 * touch at a point share nothing, and the two sides of a periodic pair share everything.
 *
 * Periodic pairs, and open edges on several loops, let through flows that no single-valued psi
 * has. Take away the edges of the cells' tree, and then a spanning tree of the vertices: each edge
 * that is left closes one such flow along the cells' tree. Its strength is one more unknown, a
 * "cut", which adds to psi at the corners on one side of that path. */
#include "stream.h"

enum { OUTSIDE = -1 };

/* Sets of slots whose corner a is the same vertex, for disjoint_find. */
PRIVATE void find_fans(const kite_mesh *m, int *fan)
{
    disjoint_begin(fan, m->slots);
    for (int slot = 0; slot < m->slots; slot++)
        if (has_triangle(m, slot) && has_twin(m, slot))
            disjoint_join(fan, slot, m->next[twin_of(slot)]);
}

/* Numbers the centres in the order of the kites, so that neighbours lie close in memory. A build
 * without batches has no cache to please, and saves the room. */
static void number_centres(stream_space *z, int *number)
{
    fill_ints(number, z->mesh->primal.cells, -1);
    for (int slot = 0, count = 0; KITES > 1 && slot < z->mesh->slots; slot++) {
        int *own = &number[z->mesh->cell[slot]];
        *own = *own < 0 ? count++ : *own;
        z->centre[slot] = (table_index)*own;
    }
}

/* Numbers the vertices and chains; returns the end of their unknowns. An empty slot takes its
 * twin's corner b, as a triangle would; in an empty kite, any unknown. */
static int number_corners(stream_space *z, int *set)
{
    int count = z->corners;

    find_fans(z->mesh, set);
    for (int r = 0; r < z->mesh->rims; r++)
        if (is_closed(z->mesh, z->mesh->rim[r]))
            disjoint_join(set, z->mesh->rim[r], z->mesh->next[z->mesh->rim[r]]);
    for (int slot = 0; slot < z->mesh->slots; slot++) {
        const int first = disjoint_find(set, slot);
        if (!has_triangle(z->mesh, slot))
            z->psi[slot] = (table_index)centre_unknown(z, slot);
        else
            z->psi[slot] = (table_index)(first == slot ? count++ : z->psi[first]);
    }
    for (int r = 0; r < z->mesh->rims; r++)
        z->psi[twin_of(z->mesh->rim[r])] = z->psi[z->mesh->next[z->mesh->rim[r]]];
    return count;
}

static bool in_tree(const stream_space *z, int slot)
{
    const kite_mesh *m = z->mesh;
    return m->exit[m->cell[slot]] == slot || m->exit[m->cell[twin_of(slot)]] == twin_of(slot);
}

/* Lists the edges that are in neither tree; returns their number. */
static int find_cuts(const stream_space *z, int *set, int *edge)
{
    int count = 0;

    disjoint_begin(set, z->cuts - z->corners);
    for (int kite = 0; kite < z->mesh->kites; kite++) {
        const int slot = slot_of(kite);
        if (!is_closed(z->mesh, slot) && !in_tree(z, slot) &&
            !disjoint_join(set, z->psi[slot] - z->corners,
                           z->psi[z->mesh->next[slot]] - z->corners))
            edge[count++] = slot;
    }
    return count;
}

static int cell_beyond(const stream_space *z, int slot)
{
    return has_twin(z->mesh, slot) ? z->mesh->cell[twin_of(slot)] : OUTSIDE;
}

/* A unit flow enters a cell by one edge and leaves by another: psi is 1 from the way out round to
 * the way in. Before there is a list, this only counts. */
static void cross_cell(const stream_space *z, int in, int out, int cut)
{
    for (int slot = out; slot != in;) {
        slot = z->mesh->next[slot];
        if (z->cut)
            z->cut[--z->first_cut[slot]] = cut;
        else
            z->first_cut[slot]++;
    }
}

/* Follows the flow that leaves by `edge`, forwards and backwards up the tree until the ends meet. */
static void trace_cut(const stream_space *z, const int *depth, int edge, int cut)
{
    int ahead = cell_beyond(z, edge), in = twin_of(edge), behind = z->mesh->cell[edge], out = edge;

    while (ahead != behind) {
        if (behind == OUTSIDE || (ahead != OUTSIDE && depth[ahead] >= depth[behind])) {
            const int exit = z->mesh->exit[ahead];
            cross_cell(z, in, exit, cut);
            in = twin_of(exit);
            ahead = cell_beyond(z, exit);
        } else {
            const int exit = z->mesh->exit[behind];
            cross_cell(z, exit, out, cut);
            out = twin_of(exit);
            behind = cell_beyond(z, exit);
        }
    }
    if (ahead != OUTSIDE)
        cross_cell(z, in, out, cut);
}

static sdg_status list_cuts(stream_space *z, arena *pool, const int *edge, int *depth,
                            sdg_error *error)
{
    const kite_mesh *m = z->mesh;
    size_t total = 0;

    for (int i = 0; i < z->mesh->primal.cells; i++) {
        const int cell = m->order[i];
        const int parent = m->exit[cell] >= 0 ? cell_beyond(z, m->exit[cell]) : OUTSIDE;
        depth[cell] = parent == OUTSIDE ? 0 : depth[parent] + 1;
    }
    z->first_cut = KEEP(pool, m->slots + 1, int);
    if (pool->full)
        return SDG_POOL_FULL;
    fill_ints(z->first_cut, m->slots + 1, 0);
    for (int i = 0; i < z->cut_count; i++)
        trace_cut(z, depth, edge[i], z->cuts + i);
    for (int slot = 0; slot <= m->slots; slot++) {
        total += (size_t)z->first_cut[slot];
        if (total > INT_MAX)
            return report(error, SDG_BAD_INPUT, SDG_ABOUT_MESH, -1,
                          "too many separate loops of the boundary are open");
        z->first_cut[slot] = (int)total;
    }
    z->cut = KEEP(pool, total, int);
    if (pool->full)
        return SDG_POOL_FULL;
    for (int i = 0; i < z->cut_count; i++)
        trace_cut(z, depth, edge[i], z->cuts + i);
    return SDG_OK;
}

/* Every free unknown is smoothed, but for chains and cuts: they reach too far for a patch, and are
 * left to the coarse space. */
static void assign_roles(const stream_space *z)
{
    const int k = degree_of(z->form);

    memset(z->role, 0, (size_t)z->n);
    memset(z->role + z->centres, SMOOTHED, (size_t)(z->corners - z->centres));
    memset(z->role + z->corners, SMOOTHED | COARSE, (size_t)(z->cuts - z->corners));
    memset(z->role + z->cuts, COARSE, (size_t)z->cut_count);
    for (int slot = 0; slot < z->mesh->slots; slot++) {
        if (!has_triangle(z->mesh, slot))
            continue;
        for (int row = 0; row < PSI_ROWS(k); row++)
            z->role[entry(slot, PSI_ROWS(k), row)] = SMOOTHED;
        if (is_closed(z->mesh, slot))
            z->role[z->psi[slot]] = z->role[z->psi[z->mesh->next[slot]]] = COARSE;
        else
            for (int mode = 1; mode <= k; mode++)
                z->role[psi_edge_entry(z, slot, mode)] = SMOOTHED;
    }
}

/* Pins the unknown with the most corners in each piece: its row would be the densest. */
static void pin_pieces(const stream_space *z, int *members, int *best)
{
    fill_ints(members, z->cuts - z->corners, 0);
    fill_ints(best, z->mesh->pieces, -1);
    for (int j = 0; j < z->mesh->triangles; j++) {
        const int slot = z->mesh->slot[j], corner = z->psi[slot] - z->corners;
        int *leader = &best[piece_at(z->mesh, slot)];
        members[corner]++;
        if (*leader < 0 || members[corner] > members[*leader])
            *leader = corner;
    }
    for (int p = 0; p < z->mesh->pieces; p++)
        z->role[z->corners + best[p]] = 0;
}

/* The part of a zeroed stream_space that a lifting needs, even without a stream function. */
PRIVATE sdg_status prepare_lifting(stream_space *z, const forms *form, arena *pool)
{
    z->mesh = form->mesh;
    z->form = form;
    z->weight = KEEP(pool, z->mesh->slots, real);
    if (pool->full)
        return SDG_POOL_FULL;
    clear_vector(z->weight, (size_t)z->mesh->slots);
    return SDG_OK;
}

PRIVATE sdg_status build_stream_space(stream_space *z, arena *pool, sdg_error *error)
{
    const size_t top = pool->top;
    int *set = BORROW(pool, z->mesh->slots, int), *edge = BORROW(pool, z->mesh->kites, int);

    z->centre = KITES > 1 ? KEEP(pool, z->mesh->slots, table_index) : z->mesh->cell;
    z->psi = KEEP(pool, z->mesh->slots, table_index);
    if (pool->full)
        return SDG_POOL_FULL;
    z->edges = z->mesh->slots * PSI_ROWS(degree_of(z->form));
    z->centres = z->edges + z->mesh->batches * KITES * degree_of(z->form);
    z->corners = z->centres + z->mesh->primal.cells;
    number_centres(z, set);
    z->cuts = number_corners(z, set);
    z->cut_count = find_cuts(z, set, edge);
    z->n = groups_for(z->cuts + z->cut_count + 1) * LANES; /* at least one spare */
    if (z->cut_count > 0 && !SDG_WITH_PERIODIC)
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY, -1,
                      "pressures on several loops of the boundary need SDG_WITH_PERIODIC");
    if (z->cut_count > 0)
        TRY(list_cuts(z, pool, edge, set, error));
    z->role = KEEP(pool, z->n, unsigned char);
    if (pool->full)
        return SDG_POOL_FULL;
    assign_roles(z);
    pin_pieces(z, set, edge);
    pool->top = top;
    return SDG_OK;
}

/* The levels at which threads may take the batches; NULL if the pool is full. A batch adds to its
 * cells' spokes and centres and, if there is a stream function, to their corners and cuts. */
PRIVATE const unsigned char *share_batches(const stream_space *z, arena *pool)
{
    const kite_mesh *m = z->mesh;
    const size_t top = pool->top;
    const sharing S = begin_sharing(m->batches, m->primal.cells + z->n - z->corners, pool);
    const int first = m->primal.cells - z->corners; /* the corners and cuts follow the cells */

    for (int slot = 0; !pool->full && slot < m->slots; slot++) {
        note_write(&S, slot / LANES, m->cell[slot]);
        for (int end = 0; end < 2 && z->n > 0 && has_triangle(m, slot); end++) {
            const int corner = end ? m->next[slot] : slot;
            note_write(&S, slot / LANES, first + z->psi[corner]);
            for (int i = 0; z->cut && i < z->first_cut[corner + 1] - z->first_cut[corner]; i++)
                note_write(&S, slot / LANES, first + z->cut[z->first_cut[corner] + i]);
        }
    }
    pool->top = top;
    return S.level;
}
