/* The pieces of the domain, and a spanning tree of their cells. Any imbalance of mass can be
 * passed along the tree to an open edge or, in a closed piece, to one cell. */
#include "internal.h"

/* Breadth-first search from the cells order[first..count); returns the new count. */
static int spread_tree(sdg_solver *s, int first, int count)
{
    const int *start = s->problem.mesh.start;
    kite_mesh *m = &s->mesh;

    for (int i = first; i < count; i++)
        for (int j = start[m->order[i]]; j < start[m->order[i] + 1]; j++) {
            const int twin = twin_of(m->slot[j]), cell = m->cell[twin];
            if (has_twin(s, twin) && m->piece_of[cell] < 0) {
                m->piece_of[cell] = m->pieces;
                m->exit[cell] = twin;
                m->order[count++] = cell;
            }
        }
    return count;
}

static int open_edge_of(const sdg_solver *s, int cell)
{
    for (int j = s->problem.mesh.start[cell]; j < s->problem.mesh.start[cell + 1]; j++)
        if (kind_of(s, s->mesh.slot[j]) == OPEN)
            return s->mesh.slot[j];
    return -1;
}

/* If the piece order[first..end) has open edges, grows its tree anew from all of them at once. */
static void root_outside(sdg_solver *s, int first, int end)
{
    kite_mesh *m = &s->mesh;
    bool open = false;
    int count = first;

    for (int i = first; i < end && !open; i++)
        open = open_edge_of(s, m->order[i]) >= 0;
    if (!open)
        return;
    for (int i = first; i < end; i++) {
        const int cell = m->order[i];
        m->exit[cell] = open_edge_of(s, cell);
        if (m->exit[cell] >= 0)
            m->order[count++] = cell;
        else
            m->piece_of[cell] = -1;
    }
    spread_tree(s, first, count);
}

static void describe_pieces(sdg_solver *s)
{
    const kite_mesh *m = &s->mesh;

    for (int p = 0; p < m->pieces; p++) {
        memset(&m->piece[p], 0, sizeof m->piece[p]);
        m->piece[p].root = -1;
    }
    for (int cell = 0; cell < s->problem.mesh.cells; cell++)
        if (m->exit[cell] < 0)
            m->piece[m->piece_of[cell]].root = cell;
    for (int slot = 0; slot < m->slots; slot++)
        m->piece[piece_at(s, slot)].area += triangle_at(s, slot).det / 2;
}

PRIVATE sdg_status build_tree(sdg_solver *s, arena *pool)
{
    const int cells = s->problem.mesh.cells;
    kite_mesh *m = &s->mesh;

    m->piece_of = KEEP(pool, cells, int);
    m->order = KEEP(pool, cells, int);
    m->exit = KEEP(pool, cells, int);
    if (pool->full)
        return SDG_POOL_FULL;
    fill_ints(m->piece_of, cells, -1);
    for (int cell = 0, count = 0; cell < cells; cell++)
        if (m->piece_of[cell] < 0) {
            const int first = count;
            m->piece_of[cell] = m->pieces;
            m->exit[cell] = -1;
            m->order[first] = cell;
            count = spread_tree(s, first, first + 1);
            root_outside(s, first, count);
            m->pieces++;
        }
    m->piece = KEEP(pool, m->pieces, piece);
    if (pool->full)
        return SDG_POOL_FULL;
    describe_pieces(s);
    return SDG_OK;
}
