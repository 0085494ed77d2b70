/* The velocities that conserve mass. One of them is found by a lifting, and all the others differ
 * from it by the curl of a stream function psi. This room owns the unknowns of psi, and says how
 * they are grouped into a coarse space and patches. */
#ifndef SDG_STREAM_H
#define SDG_STREAM_H

#include "../forms/forms.h"
#include "../linear/linear.h"

/* A triangle's rows of a stream vector: uhat and psi's modes on spoke a, then bubbles. After all
 * batches come psi's modes on the primal edges, then its values at centres and corners. */
#define PSI_SPOKE(k) EDGE(k)
#define PSI_BUBBLE(k) (EDGE(k) + (k))
#define PSI_ROWS(k) (PSI_BUBBLE(k) + BUBBLES(k))

enum { SMOOTHED = 1, COARSE = 2 }; /* the roles of an unknown; one with neither stays zero */

typedef struct {
    const kite_mesh *mesh;
    const forms *form;
    int n, edges, centres, corners, cuts; /* the length; where these kinds of unknown begin */
    int cut_count;
    table_index *centre; /* [slots]: the unknown at c, counted from `centres` */
    table_index *psi;    /* [slots]: the unknown at corner a */
    int *first_cut;      /* [slots + 1], if there are cuts */
    int *cut;            /* the through-flows that add to psi at corner a */
    unsigned char *role; /* [n] */
    real *weight;        /* [slots]: of corner a in the coarse space's centre value */
    bool all_coarse;     /* every unknown is in the coarse space, and P = I */
} stream_space;

/* ---- Where the unknowns are ----------------------------------------------------------------- */

static inline size_t psi_edge_entry(const stream_space *z, int slot, int mode) /* 1 <= mode <= k */
{
    const int batch = (int)((unsigned)slot / LANES), l = (int)((unsigned)slot % KITES);
    return (size_t)z->edges + (size_t)((batch * degree_of(z->form) + mode - 1) * KITES + l);
}

static inline int centre_unknown(const stream_space *z, int slot)
{
    return z->centres + z->centre[slot];
}

static inline bool has_coarse_centre(const stream_space *z, int cell)
{
    return z->role[centre_unknown(z, z->mesh->slot[z->mesh->primal.start[cell]])] & COARSE;
}

static inline bool has_cuts(const stream_space *z)
{
    return SDG_WITH_PERIODIC && z->cut;
}

/* What the through-flows of topology.c add to psi at a triangle's corner a. */
static inline real cuts_at(const stream_space *z, int slot, const real *x)
{
    real sum = 0;

    for (int i = z->first_cut[slot]; i < z->first_cut[slot + 1]; i++)
        sum += x[z->cut[i]];
    return sum;
}

static inline void add_to_cuts(const stream_space *z, int slot, real value, real *y)
{
    for (int i = z->first_cut[slot]; i < z->first_cut[slot + 1]; i++)
        y[z->cut[i]] += value;
}

static inline real psi_of_corner(const stream_space *z, int slot, const real *x)
{
    return x[z->psi[slot]] + (has_cuts(z) ? cuts_at(z, slot, x) : 0);
}

static inline void add_to_corner(const stream_space *z, int slot, real value, real *y)
{
    y[z->psi[slot]] += value;
    if (has_cuts(z))
        add_to_cuts(z, slot, value, y);
}

/* ---- The definitions of Z and P, which the kernels and the elements both read ---------------- */

/* Z copies row i of a triangle's stream vector to this row of its (u, uhat). */
static inline int row_from_own(int k, int i)
{
    return i < PSI_SPOKE(k)    ? HAT_A(k) + i
           : i < PSI_BUBBLE(k) ? FLUX_A(k) + 1 + i - PSI_SPOKE(k)
                               : BUBBLE(k) + i - PSI_BUBBLE(k);
}

/* Row i < PSI_BUBBLE of the next triangle belongs to spoke b. */
static inline int row_from_next(int k, int i)
{
    return row_from_own(k, i) + (i < PSI_SPOKE(k) ? HAT_B(k) - HAT_A(k) : FLUX_B(k) - FLUX_A(k));
}

/* Mode m of psi on a primal edge is the first triangle's moment of u.n, and this times the twin's. */
static inline real twin_sign(int mode)
{
    return -parity(mode);
}

/* P gives uhat on a spoke the mean of the tangential velocities on its two sides. In a triangle
 * with the spoke fluxes F_a and F_b, the uniform flow is u = (s_a F_b - s_b F_a) / det. Half its
 * moment u . s_r on spoke r is of[r][0] F_a + of[r][1] F_b. */
typedef struct {
    real of[2][2];
} tangent_weights;

PRIMITIVE tangent_weights half_tangent_weights(real ax, real ay, real bx, real by)
{
    const real half = inverse_or_zero(2 * (ax * by - ay * bx)), ab = half * (ax * bx + ay * by);
    const tangent_weights w = {
        {{-ab, half * (ax * ax + ay * ay)}, {-half * (bx * bx + by * by), ab}}};
    return w;
}

/* ---- topology.c ----------------------------------------------------------------------------- */

PRIVATE void find_fans(const kite_mesh *m, int *fan);
PRIVATE sdg_status prepare_lifting(stream_space *z, const forms *form, arena *pool);
PRIVATE const unsigned char *share_batches(const stream_space *z, arena *pool);
PRIVATE sdg_status build_stream_space(stream_space *z, arena *pool, sdg_error *error);

/* ---- curl.c --------------------------------------------------------------------------------- */

PRIVATE void gather_fluxes(const stream_space *z, int batch, const real *x, lanes *a, lanes *b,
                           lanes *e);
PRIVATE void scatter_corners(const stream_space *z, int batch, const lanes *a, const lanes *b,
                             real *y);
PRIVATE void stream_Z(const stream_space *z, const real *x, real *u);
PRIVATE void stream_Zt(const stream_space *z, const real *r, real *y);
PRIVATE void stream_apply(const stream_space *z, const real *x, real *y);

/* ---- coarse.c ------------------------------------------------------------------------------- */

PRIVATE void make_coarse(const stream_space *z, size_t unknown);
PRIVATE void make_triangle_coarse(const stream_space *z, int slot);
PRIVATE void choose_coarse_space(stream_space *z, bool all_coarse);
PRIVATE void add_mean_tangents(const kite_mesh *m, int batch, lanes *a, lanes *b, real *y, int rows,
                               int row);
PRIVATE void coarse_extend(const stream_space *z, real *x);
PRIVATE void coarse_restrict(const stream_space *z, const real *r, real *x);

/* ---- lift.c --------------------------------------------------------------------------------- */

PRIVATE void mass_defect(const forms *form, int batch, const real *u, bool data, lanes *q);
PRIVATE void lifting_scratch(const stream_space *z, arena *scratch);
PRIVATE void lifting(const stream_space *z, const real *u, bool data, real *lift, arena scratch);

/* ---- elements.c and smoother.c -------------------------------------------------------------- */

PRIVATE void list_fine(const void *space, int kite, element *e);
PRIVATE void list_coarse(const void *space, int kite, element *e);
PRIVATE void bound_elements(const stream_space *z, int *most_unknowns, int *most_terms);

typedef struct {
    patch_set patches;
    int *patch_of; /* [slots][2]: the patch of the cell, and that of corner a */
} smoother;

PRIVATE sdg_status plan_smoother(smoother *S, const stream_space *z, arena *pool);
PRIVATE void add_to_smoother(const smoother *S, const kite_mesh *m, int kite, const element *e);

#endif
