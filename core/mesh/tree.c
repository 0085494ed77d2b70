/* The pieces of the domain, and a spanning tree of their cells. Any imbalance of mass can be
 * passed along the tree to an open edge or, in a closed piece, to one cell. */
#include "mesh.h"

/* Breadth-first search from the cells order[first..count); returns the new count. */
static int spread_tree(kite_mesh *m, int first, int count)
{
    const int *start = m->primal.start;

    for (int i = first; i < count; i++)
        for (int j = start[m->order[i]]; j < start[m->order[i] + 1]; j++) {
            const int twin = twin_of(m->slot[j]), cell = m->cell[twin];
            if (has_twin(m, twin) && m->piece_of[cell] < 0) {
                m->piece_of[cell] = (table_index)m->pieces;
                m->exit[cell] = (table_index)twin;
                m->order[count++] = (table_index)cell;
            }
        }
    return count;
}

static int open_edge_of(const kite_mesh *m, int cell)
{
    for (int j = m->primal.start[cell]; j < m->primal.start[cell + 1]; j++)
        if (kind_of(m, m->slot[j]) == OPEN)
            return m->slot[j];
    return -1;
}

/* If the piece order[first..end) has open edges, grows its tree anew from all of them at once. */
static void root_outside(kite_mesh *m, int first, int end)
{
    bool open = false;
    int count = first;

    for (int i = first; i < end && !open; i++)
        open = open_edge_of(m, m->order[i]) >= 0;
    if (!open)
        return;
    for (int i = first; i < end; i++) {
        const int cell = m->order[i];
        m->exit[cell] = (table_index)open_edge_of(m, cell);
        if (m->exit[cell] >= 0)
            m->order[count++] = (table_index)cell;
        else
            m->piece_of[cell] = -1;
    }
    spread_tree(m, first, count);
}

static void describe_pieces(kite_mesh *m)
{
    for (int p = 0; p < m->pieces; p++) {
        m->piece[p].area = 0;
        m->piece[p].root = -1;
    }
    for (int cell = 0; cell < m->primal.cells; cell++)
        if (m->exit[cell] < 0)
            m->piece[m->piece_of[cell]].root = cell;
    for (int slot = 0; slot < m->slots; slot++)
        m->piece[piece_at(m, slot)].area += triangle_at(m, slot).det / 2;
}

PRIVATE sdg_status build_tree(kite_mesh *m, arena *pool)
{
    const int cells = m->primal.cells;

    m->piece_of = KEEP(pool, cells, table_index);
    m->order = KEEP(pool, cells, table_index);
    m->exit = KEEP(pool, cells, table_index);
    if (pool->full)
        return SDG_POOL_FULL;
    fill_indices(m->piece_of, cells, -1);
    for (int cell = 0, count = 0; cell < cells; cell++)
        if (m->piece_of[cell] < 0) {
            const int first = count;
            m->piece_of[cell] = (table_index)m->pieces;
            m->exit[cell] = -1;
            m->order[first] = (table_index)cell;
            count = spread_tree(m, first, first + 1);
            root_outside(m, first, count);
            m->pieces++;
        }
    m->piece = KEEP(pool, m->pieces, piece);
    if (pool->full)
        return SDG_POOL_FULL;
    describe_pieces(m);
    return SDG_OK;
}
