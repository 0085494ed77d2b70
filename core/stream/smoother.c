/* The patches of the smoother, which inverts each patch's block of Z^T K Z:
 *
 *   a cell's patch      its centre; psi and uhat on its spokes; its bubbles
 *   a vertex's patch    psi there and on the primal edges that meet there; psi and uhat on the
 *                       spokes that meet there; the bubbles of the triangles that touch it */
#include "stream.h"

enum { MOST_SPOKES = 24 }; /* in a patch; a cell or a vertex with more gets several patches */

typedef enum { CELL_PATCH, CORNER_A, CORNER_B } patch_role;

static int patch_for(const smoother *S, const kite_mesh *m, int slot, patch_role role)
{
    const int owner = role == CORNER_B ? m->next[slot] : slot;
    return S->patch_of[2 * owner + (role != CELL_PATCH)];
}

typedef struct {
    const smoother *S;
    const stream_space *z;
    int count;
    int *middle; /* [count]: the unknown of psi at the centre or the vertex */
    int *spokes; /* [count] */
} patch_names;

/* Numbers the patches in the order of the kites. `open` is the latest patch of each cell or fan. */
static void name_patches(patch_names *names, int *fan, int *open)
{
    const stream_space *z = names->z;
    const kite_mesh *m = z->mesh;

    find_fans(m, fan);
    fill_ints(open, m->primal.cells + m->slots, -1);
    for (int slot = 0; slot < m->slots; slot++)
        for (int corner = 0; corner < 2 && has_triangle(m, slot); corner++) {
            int *patch = &open[corner ? m->primal.cells + disjoint_find(fan, slot) : m->cell[slot]];
            if (*patch < 0 || names->spokes[*patch] == MOST_SPOKES) {
                *patch = names->count++;
                names->middle[*patch] = corner ? z->psi[slot] : centre_unknown(z, slot);
                names->spokes[*patch] = 0;
            }
            names->spokes[*patch]++;
            names->S->patch_of[2 * slot + corner] = *patch;
        }
}

static void enlist(const stream_space *z, const patch_set *p, int patch, size_t unknown)
{
    if (z->role[unknown] & SMOOTHED)
        patches_enlist(p, patch, (int)unknown);
}

static void list_patches(const void *context, const patch_set *p)
{
    const patch_names *names = context;
    const stream_space *z = names->z;
    const kite_mesh *m = z->mesh;
    const int k = degree_of(z->form);

    for (int patch = 0; patch < names->count; patch++)
        enlist(z, p, patch, (size_t)names->middle[patch]);
    for (int slot = 0; slot < m->slots; slot++)
        for (int role = CELL_PATCH; role <= CORNER_B && has_triangle(m, slot); role++) {
            const int patch = patch_for(names->S, m, slot, (patch_role)role);
            if (role == CORNER_B && patch == patch_for(names->S, m, slot, CORNER_A))
                continue; /* a periodic edge from a vertex to itself */
            for (int row = role == CORNER_B ? PSI_BUBBLE(k) : 0; row < PSI_ROWS(k); row++)
                enlist(z, p, patch, entry(slot, PSI_ROWS(k), row));
            for (int mode = 1; mode <= k && role != CELL_PATCH && !side_of(slot); mode++)
                enlist(z, p, patch, psi_edge_entry(z, slot, mode));
        }
}

PRIVATE sdg_status plan_smoother(smoother *S, const stream_space *z, arena *pool)
{
    const kite_mesh *m = z->mesh;
    const size_t top = pool->top;
    const int most = m->primal.cells + m->slots + m->slots / MOST_SPOKES;
    int *fan = BORROW(pool, m->slots, int), *number = BORROW(pool, most, int);
    patch_names names = {S, z, 0, NULL, NULL};

    names.middle = BORROW(pool, most, int);
    names.spokes = BORROW(pool, most, int);
    S->patch_of = KEEP(pool, 2 * m->slots, int);
    if (pool->full)
        return SDG_POOL_FULL;
    name_patches(&names, fan, number);
    TRY(patches_plan(&S->patches, names.count, list_patches, &names, z->n - 1, number, pool));
    for (int i = 0; i < 2 * m->slots; i++)
        S->patch_of[i] = has_triangle(m, i / 2) ? number[S->patch_of[i]] : -1;
    pool->top = top;
    return SDG_OK;
}

/* Adds a kite's matrix to each patch that it touches, once. */
PRIVATE void add_to_smoother(const smoother *S, const kite_mesh *m, int kite, const element *e)
{
    int patch[6], count = 0;

    for (int i = 0; i < (has_twin(m, slot_of(kite)) ? 6 : 3); i++) {
        int seen = 0;
        patch[count] = patch_for(S, m, slot_of(kite) + i / 3 * KITES, (patch_role)(i % 3));
        while (patch[seen] != patch[count])
            seen++;
        if (seen == count)
            patches_add(&S->patches, patch[count++], e);
    }
}
