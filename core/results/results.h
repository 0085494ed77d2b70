/* What is computed from a solution on demand: p, L and psi, their values at points, and integrals.
 * The functions of sdg.h that read a solver are here. */
#ifndef SDG_RESULTS_H
#define SDG_RESULTS_H

#include "../solve/solve.h"

typedef struct results {
    sparse_factor cells; /* for the pressure's constants */
    unsigned edition;    /* of the solver, when `ready` was last true */
    int ready;           /* a sum of SDG_WANT_ flags */
    bool single_valued;  /* of psi */
} results;

/* Between solves the scratch begins with the rows of p, and psi at the cells' centres. */
static inline real *pressure_rows(const sdg_solver *s)
{
    return (real *)(void *)s->scratch;
}

static inline size_t pressure_length(const sdg_solver *s)
{
    return (size_t)s->mesh.slots * (size_t)P_ROWS(degree_of(&s->form));
}

static inline real *centre_psi(const sdg_solver *s)
{
    return pressure_rows(s) + pressure_length(s);
}

static inline arena beyond_results(const sdg_solver *s, arena scratch)
{
    KEEP(&scratch, pressure_length(s) + (size_t)s->mesh.primal.cells, real);
    return scratch;
}

/* ---- pressure.c ----------------------------------------------------------------------------- */

PRIVATE sdg_status plan_pressure(results *out, const kite_mesh *m, arena *pool);
PRIVATE void pressure_scratch(const sdg_solver *s, arena *scratch);
PRIVATE void recover_pressure(const sdg_solver *s);

/* ---- streamline.c --------------------------------------------------------------------------- */

PRIVATE void integrate_psi(const sdg_solver *s);
PRIVATE real psi_at(const sdg_solver *s, int slot, const lanes *u, real xi, real eta);
PRIVATE real extreme_psi(const sdg_solver *s, real sign);

/* ---- results.c and sample.c ----------------------------------------------------------------- */

enum { FIELD_U = 0, FIELD_L = 2, FIELD_P = 6, FIELDS = 7 }; /* the components in fields_of */

PRIVATE size_t results_scratch(const sdg_solver *s);
PRIVATE results *current_results(const sdg_solver *s);
PRIVATE bool has_pressure(const sdg_solver *s);
PRIVATE sdg_status prepare_results(const sdg_solver *s, int want, sdg_error *error);
PRIVATE sdg_status prepare_with_psi(const sdg_solver *s, int want, sdg_error *error);
PRIVATE void fields_of(const sdg_solver *s, int batch, int want, lanes *field);

#endif
