/* The mesh as the kernels see it: kites in batches. mesh.c, at the top level, explains the kites
 * and builds them. Nothing changes a kite_mesh after that. */
#ifndef SDG_MESH_H
#define SDG_MESH_H

#include "../base/base.h"

/* A JOINED edge is a periodic pair; an OPEN one has a given pressure. */
typedef enum { INNER, JOINED, FIXED_VELOCITY, SLIPPING, OPEN } edge_kind;

/* A connected part of the domain. */
typedef struct {
    real area;
    int root; /* a cell of the piece, or -1 if it has an open edge */
} piece;

/* A slot is a triangle's place, batch * LANES + lane. A slot with no triangle has zero geometry. */
typedef struct {
    sdg_mesh primal;
    int triangles, kites, batches, slots;
    real *centre;        /* [2 cells] */
    lanes *spoke;        /* [batches][4]: a - c and b - c; a small build works them out instead */
    table_index *corner; /* [slots]: the triangle's number j in sdg_mesh, or -1 */
    table_index *cell;   /* [slots] */
    table_index *next;   /* [slots]: the triangle across spoke b */
    table_index *slot;   /* [triangles] */
    unsigned char *kind; /* [batches * KITES]: an edge_kind */
    int rims;            /* kites on the boundary; their one triangle is in the first lanes */
    table_index *rim;    /* [rims]: its slot, ascending */
    table_index *first_rim; /* [batches + 1] */
    real box[4];            /* x0, x1, y0, y1 */

    int pieces; /* each has a tree of its cells, rooted outside if the piece is open */
    piece *piece;
    table_index *piece_of; /* [cells] */
    table_index *order;    /* [cells]: parents first */
    table_index *exit;     /* [cells]: the slot whose edge leads to the parent, or -1 */
} kite_mesh;

/* ---- From one slot to another --------------------------------------------------------------- */

static inline int twin_of(int slot) /* the other triangle of the kite */
{
    return slot ^ KITES;
}

static inline int side_of(int slot) /* 0 for the kite's first triangle, 1 for its second */
{
    return (slot & KITES) != 0;
}

static inline int kite_of(int slot)
{
    return (int)((unsigned)slot / LANES * KITES + (unsigned)slot % KITES);
}

static inline int slot_of(int kite) /* of its first triangle */
{
    return (int)((unsigned)kite / KITES * LANES + (unsigned)kite % KITES);
}

static inline int previous_of(const kite_mesh *m, int slot) /* the triangle across spoke a */
{
    const int *start = m->primal.start + m->cell[slot], j = m->corner[slot];
    return m->slot[(j > start[0] ? j : start[1]) - 1];
}

/* Where a slot's row lies in a vector that has `rows` rows a batch. */
static inline size_t entry(int slot, int rows, int row)
{
    return (size_t)((unsigned)slot / LANES * (unsigned)rows + (unsigned)row) * LANES +
           (unsigned)slot % LANES;
}

/* ---- What a slot holds ---------------------------------------------------------------------- */

static inline bool has_triangle(const kite_mesh *m, int slot)
{
    return m->corner[slot] >= 0;
}

static inline edge_kind kind_of(const kite_mesh *m, int slot)
{
    return (edge_kind)m->kind[kite_of(slot)];
}

static inline bool has_twin(const kite_mesh *m, int slot)
{
    return kind_of(m, slot) <= JOINED;
}

static inline bool is_closed(const kite_mesh *m, int slot) /* u.n is prescribed on its edge */
{
    return kind_of(m, slot) == FIXED_VELOCITY || kind_of(m, slot) == SLIPPING;
}

static inline int piece_at(const kite_mesh *m, int slot)
{
    return m->piece_of[m->cell[slot]];
}

/* ---- Geometry ------------------------------------------------------------------------------- */

static inline int next_corner(const sdg_mesh *mesh, int cell, int j)
{
    return j + 1 < mesh->start[cell + 1] ? j + 1 : mesh->start[cell];
}

static inline const real *corner_point(const sdg_mesh *mesh, int j)
{
    return mesh->xy + 2 * (size_t)mesh->vertex[j];
}

/* One triangle's spokes, its primal edge b - a, and twice its area. */
typedef struct {
    real a[2], b[2], e[2], det;
} triangle;

typedef struct {
    lanes of[4]; /* ax, ay, bx, by */
} batch_spokes;

OUT_OF_LINE batch_spokes find_spokes(const kite_mesh *m, int batch)
{
    batch_spokes spoke;

    for (int l = 0, slot = batch * LANES; l < LANES; l++, slot++) {
        const real *c = m->centre + 2 * m->cell[slot], *a = c, *b = c;

        if (has_triangle(m, slot)) {
            a = corner_point(&m->primal, m->corner[slot]);
            b = corner_point(&m->primal, m->corner[m->next[slot]]);
        }
        spoke.of[0].at[l] = a[0] - c[0];
        spoke.of[1].at[l] = a[1] - c[1];
        spoke.of[2].at[l] = b[0] - c[0];
        spoke.of[3].at[l] = b[1] - c[1];
    }
    return spoke;
}

/* A batch's ax, ay, bx and by. In a small build they last until the end of the caller's block. */
#if SDG_SMALL
#define spokes_in(m, batch) ((const lanes *)(batch_spokes[1]){find_spokes(m, batch)})
#else
#define spokes_in(m, batch) ((const lanes *)(m)->spoke + 4 * (size_t)(batch))
#endif

static inline triangle triangle_at(const kite_mesh *m, int slot)
{
    const real *spoke =
        (const real *)spokes_in(m, (int)((unsigned)slot / LANES)) + (unsigned)slot % LANES;
    const real ax = spoke[0], ay = spoke[LANES], bx = spoke[2 * LANES], by = spoke[3 * LANES];
    const triangle t = {{ax, ay}, {bx, by}, {bx - ax, by - ay}, ax * by - ay * bx};
    return t;
}

/* Sets the primal edge's outward normal, and returns the edge's length. */
static inline real unit_normal(const kite_mesh *m, int slot, real n[2])
{
    const triangle t = triangle_at(m, slot);
    const real length = SQRT(inner(t.e, t.e));

    n[0] = t.e[1] / length;
    n[1] = -t.e[0] / length;
    return length;
}

/* The longest side squared, over twice the area. It is 2 for a quarter of a square. */
static inline real flatness(const kite_mesh *m, int slot)
{
    const triangle t = triangle_at(m, slot);
    return MAX(inner(t.e, t.e), MAX(inner(t.a, t.a), inner(t.b, t.b))) * inverse_or_zero(t.det);
}

ROUTINE lanes determinants(const kite_mesh *m, int batch) /* twice each triangle's area */
{
    const lanes *spoke = spokes_in(m, batch);
    lanes det;

    EACH_LANE (l)
        det.at[l] = spoke[0].at[l] * spoke[3].at[l] - spoke[1].at[l] * spoke[2].at[l];
    return det;
}

/* The point a fraction s of the way along a slot's primal edge, from a to b. */
static inline void edge_point(const kite_mesh *m, int slot, real s, real *x, real *y)
{
    const real *a = corner_point(&m->primal, m->corner[slot]);
    const real *b = corner_point(&m->primal, m->corner[m->next[slot]]);

    *x = a[0] + s * (b[0] - a[0]);
    *y = a[1] + s * (b[1] - a[1]);
}

/* ---- periodic.c ----------------------------------------------------------------------------- */

/* What is known of the polygons' edges while the kites are built. */
typedef struct {
    const sdg_problem *problem;
    sdg_error *error;
    int count;
    int *cell_of; /* [count] */
    int *twin;    /* [count]: the same edge in the cell on the other side, or -1 */
} half_edges;

PRIVATE int boundary_of(const sdg_problem *problem, int j);
PRIVATE const sdg_boundary *condition_on(const sdg_problem *problem, int j);
PRIVATE edge_kind kind_for(const sdg_problem *problem, int j);
PRIVATE sdg_status join_periodic(const half_edges *edges, arena *pool);
PRIVATE uint32_t fingerprint(const kite_mesh *m, const sdg_problem *problem);

/* ---- ordering.c ----------------------------------------------------------------------------- */

typedef struct {
    real x, y;      /* the primal edge's midpoint */
    float reach[4]; /* half the kite's width in each direction of cutting */
    int corner;
} kite_outline;

PRIVATE kite_outline outline_kite(const real corners[8], int corner);
PRIVATE void order_kites(kite_outline *kite, int kites, bool all_unknowns);

/* ---- tree.c, locate.c, and mesh.c at the top level ------------------------------------------ */

PRIVATE sdg_status build_tree(kite_mesh *m, arena *pool);
PRIVATE bool is_inside(const kite_mesh *m, int slot, real x, real y, sdg_place *place);
PRIVATE bool locate(const kite_mesh *m, real x, real y, sdg_place *place);
PRIVATE sdg_status build_mesh(kite_mesh *m, const sdg_problem *problem, bool all_unknowns,
                              arena *pool, sdg_error *error);

#endif
