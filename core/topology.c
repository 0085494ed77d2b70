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
#include "internal.h"

enum { OUTSIDE = -1 };

/* Sets of slots whose corner a is the same vertex, for disjoint_find. */
PRIVATE void find_fans(const sdg_solver *s, int *fan)
{
    disjoint_begin(fan, s->mesh.slots);
    for (int slot = 0; slot < s->mesh.slots; slot++)
        if (has_triangle(s, slot) && has_twin(s, slot))
            disjoint_join(fan, slot, s->mesh.next[twin_of(slot)]);
}

/* Numbers the centres in the order of the kites, so that neighbours lie close in memory. A build
 * without batches has no cache to please, and saves the room. */
static void number_centres(sdg_solver *s, int *number)
{
    fill_ints(number, s->problem.mesh.cells, -1);
    for (int slot = 0, count = 0; KITES > 1 && slot < s->mesh.slots; slot++) {
        int *own = &number[s->mesh.cell[slot]];
        *own = *own < 0 ? count++ : *own;
        s->stream.centre[slot] = *own;
    }
}

/* Numbers the vertices and chains; returns the end of their unknowns. An empty slot takes its
 * twin's corner b, as a triangle would; in an empty kite, any unknown. */
static int number_corners(sdg_solver *s, int *set)
{
    stream_space *z = &s->stream;
    int count = z->corners;

    find_fans(s, set);
    for (int r = 0; r < s->mesh.rims; r++)
        if (is_closed(s, s->mesh.rim[r]))
            disjoint_join(set, s->mesh.rim[r], s->mesh.next[s->mesh.rim[r]]);
    for (int slot = 0; slot < s->mesh.slots; slot++) {
        const int first = disjoint_find(set, slot);
        if (!has_triangle(s, slot))
            z->psi[slot] = centre_unknown(s, slot);
        else
            z->psi[slot] = first == slot ? count++ : z->psi[first];
    }
    for (int r = 0; r < s->mesh.rims; r++)
        z->psi[twin_of(s->mesh.rim[r])] = z->psi[s->mesh.next[s->mesh.rim[r]]];
    return count;
}

static bool in_tree(const sdg_solver *s, int slot)
{
    const kite_mesh *m = &s->mesh;
    return m->exit[m->cell[slot]] == slot || m->exit[m->cell[twin_of(slot)]] == twin_of(slot);
}

/* Lists the edges that are in neither tree; returns their number. */
static int find_cuts(const sdg_solver *s, int *set, int *edge)
{
    const stream_space *z = &s->stream;
    int count = 0;

    disjoint_begin(set, z->cuts - z->corners);
    for (int kite = 0; kite < s->mesh.kites; kite++) {
        const int slot = slot_of(kite);
        if (!is_closed(s, slot) && !in_tree(s, slot) &&
            !disjoint_join(set, z->psi[slot] - z->corners, z->psi[s->mesh.next[slot]] - z->corners))
            edge[count++] = slot;
    }
    return count;
}

static int cell_beyond(const sdg_solver *s, int slot)
{
    return has_twin(s, slot) ? s->mesh.cell[twin_of(slot)] : OUTSIDE;
}

/* A unit flow enters a cell by one edge and leaves by another: psi is 1 from the way out round to
 * the way in. Before there is a list, this only counts. */
static void cross_cell(const sdg_solver *s, int in, int out, int cut)
{
    const stream_space *z = &s->stream;

    for (int slot = out; slot != in;) {
        slot = s->mesh.next[slot];
        if (z->cut)
            z->cut[--z->first_cut[slot]] = cut;
        else
            z->first_cut[slot]++;
    }
}

/* Follows the flow that leaves by `edge`, forwards and backwards up the tree until the ends meet.
 */
static void trace_cut(const sdg_solver *s, const int *depth, int edge, int cut)
{
    int ahead = cell_beyond(s, edge), in = twin_of(edge), behind = s->mesh.cell[edge], out = edge;

    while (ahead != behind) {
        if (behind == OUTSIDE || (ahead != OUTSIDE && depth[ahead] >= depth[behind])) {
            const int exit = s->mesh.exit[ahead];
            cross_cell(s, in, exit, cut);
            in = twin_of(exit);
            ahead = cell_beyond(s, exit);
        } else {
            const int exit = s->mesh.exit[behind];
            cross_cell(s, exit, out, cut);
            out = twin_of(exit);
            behind = cell_beyond(s, exit);
        }
    }
    if (ahead != OUTSIDE)
        cross_cell(s, in, out, cut);
}

static sdg_status list_cuts(sdg_solver *s, arena *pool, const int *edge, int *depth)
{
    stream_space *z = &s->stream;
    const kite_mesh *m = &s->mesh;
    size_t total = 0;

    for (int i = 0; i < s->problem.mesh.cells; i++) {
        const int cell = m->order[i];
        const int parent = m->exit[cell] >= 0 ? cell_beyond(s, m->exit[cell]) : OUTSIDE;
        depth[cell] = parent == OUTSIDE ? 0 : depth[parent] + 1;
    }
    z->first_cut = KEEP(pool, m->slots + 1, int);
    if (pool->full)
        return SDG_POOL_FULL;
    fill_ints(z->first_cut, m->slots + 1, 0);
    for (int i = 0; i < z->cut_count; i++)
        trace_cut(s, depth, edge[i], z->cuts + i);
    for (int slot = 0; slot <= m->slots; slot++) {
        total += (size_t)z->first_cut[slot];
        if (total > INT_MAX)
            return report(s->error, SDG_BAD_INPUT, SDG_ABOUT_MESH, -1,
                          "too many separate loops of the boundary are open");
        z->first_cut[slot] = (int)total;
    }
    z->cut = KEEP(pool, total, int);
    if (pool->full)
        return SDG_POOL_FULL;
    for (int i = 0; i < z->cut_count; i++)
        trace_cut(s, depth, edge[i], z->cuts + i);
    return SDG_OK;
}

/* Every free unknown is smoothed, but for chains and cuts: they reach too far for a patch, and are
 * left to the coarse space. */
static void assign_roles(const sdg_solver *s)
{
    const stream_space *z = &s->stream;
    const int k = s->k;

    memset(z->role, 0, (size_t)z->n);
    memset(z->role + z->centres, SMOOTHED, (size_t)(z->corners - z->centres));
    memset(z->role + z->corners, SMOOTHED | COARSE, (size_t)(z->cuts - z->corners));
    memset(z->role + z->cuts, COARSE, (size_t)z->cut_count);
    for (int slot = 0; slot < s->mesh.slots; slot++) {
        if (!has_triangle(s, slot))
            continue;
        for (int row = 0; row < PSI_ROWS(k); row++)
            z->role[entry(slot, PSI_ROWS(k), row)] = SMOOTHED;
        if (is_closed(s, slot))
            z->role[z->psi[slot]] = z->role[z->psi[s->mesh.next[slot]]] = COARSE;
        else
            for (int mode = 1; mode <= k; mode++)
                z->role[psi_edge_entry(s, slot, mode)] = SMOOTHED;
    }
}

/* Pins the unknown with the most corners in each piece: its row would be the densest. */
static void pin_pieces(const sdg_solver *s, int *members, int *best)
{
    const stream_space *z = &s->stream;

    fill_ints(members, z->cuts - z->corners, 0);
    fill_ints(best, s->mesh.pieces, -1);
    for (int j = 0; j < s->mesh.triangles; j++) {
        const int slot = s->mesh.slot[j], corner = z->psi[slot] - z->corners;
        int *leader = &best[piece_at(s, slot)];
        members[corner]++;
        if (*leader < 0 || members[corner] > members[*leader])
            *leader = corner;
    }
    for (int p = 0; p < s->mesh.pieces; p++)
        z->role[z->corners + best[p]] = 0;
}

PRIVATE sdg_status build_stream_space(sdg_solver *s, arena *pool)
{
    stream_space *z = &s->stream;
    const size_t top = pool->top;
    int *set = BORROW(pool, s->mesh.slots, int), *edge = BORROW(pool, s->mesh.kites, int);

    z->centre = KITES > 1 ? KEEP(pool, s->mesh.slots, int) : s->mesh.cell;
    z->psi = KEEP(pool, s->mesh.slots, int);
    if (pool->full)
        return SDG_POOL_FULL;
    z->edges = s->mesh.slots * PSI_ROWS(s->k);
    z->centres = z->edges + s->mesh.batches * KITES * s->k;
    z->corners = z->centres + s->problem.mesh.cells;
    number_centres(s, set);
    z->cuts = number_corners(s, set);
    z->cut_count = find_cuts(s, set, edge);
    z->n = panels_for(z->cuts + z->cut_count + 1) * LANES; /* at least one spare */
    if (z->cut_count > 0)
        TRY(list_cuts(s, pool, edge, set));
    z->role = KEEP(pool, z->n, unsigned char);
    if (pool->full)
        return SDG_POOL_FULL;
    assign_roles(s);
    pin_pieces(s, set, edge);
    pool->top = top;
    return SDG_OK;
}
