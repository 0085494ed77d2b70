/* The inertia of a moving fluid, c (u . grad) u. This is not in the paper. The room adds one term
 * to K, through the forms' `further` hook, and a solver without convection never enters it. */
#ifndef SDG_CONVECTION_H
#define SDG_CONVECTION_H

#include "../forms/forms.h"

typedef struct {
    const forms *form;
    const sdg_problem *problem;
    const real *w;  /* the velocity that the term is linearised at: the solver's own u */
    bool newton;    /* the linearisation has the derivative by w too; else it is Picard's */
    real damping;   /* it also has c (damping u, v), as a step in time of 1 / damping would */
    real *backflow; /* [rims]: theta of open.c */
    real *before, *called_for; /* [rims]: its last value, and the change that w called for then */
    real relaxation;           /* the part of that change that was made */
    bool *has_well;            /* [kites] */
} convection;

/* ---- open.c --------------------------------------------------------------------------------- */

PRIVATE void reserve_convection(convection *C, const forms *form, const sdg_problem *problem,
                                const real *u, arena *pool);
PRIVATE void linearise_convection(convection *C, bool newton);
PRIVATE void damp_convection(convection *C, real damping);
PRIVATE void weigh_backflow(convection *C);
PRIVATE void reweigh_backflow(convection *C);
PRIVATE void add_wells(const convection *C, int batch, const lanes *w_rows, const lanes *u,
                       lanes *v);
PRIVATE void boundary_jumps(const convection *C, int batch, bool data, lanes *jump);

/* ---- upwind.c ------------------------------------------------------------------------------- */

PRIVATE void add_convection(const void *context, int batch, int parts, const lanes *d,
                            const lanes *u, lanes *v, lanes *out);
PRIVATE real sweeping_rate(const convection *C);
PRIVATE void add_convective_resistance(const convection *C, int batch, lanes *R);
PRIVATE void add_backflow(const convection *C, int batch, lanes *p, lanes *sigma);

#endif
