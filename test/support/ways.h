/* The ways in which the library can solve one problem. */
#ifndef TEST_WAYS_H
#define TEST_WAYS_H

#include "../../sdg.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

typedef struct {
    sdg_method method; /* SDG_STREAM where it is not given */
    sdg_preconditioner preconditioner;
    sdg_krylov_method krylov;
    sdg_nonlinear nonlinear;
} way;

/* The first has the defaults. */
static const way every_way[] = {
    {.preconditioner = SDG_PATCHES, .krylov = SDG_MINRES, .nonlinear = SDG_PICARD},
    {.preconditioner = SDG_POINTS, .krylov = SDG_MINRES, .nonlinear = SDG_PICARD},
    {.preconditioner = SDG_FACTOR, .krylov = SDG_MINRES, .nonlinear = SDG_PICARD},
    {.method = SDG_SADDLE, .krylov = SDG_MINRES, .nonlinear = SDG_PICARD},
    {.preconditioner = SDG_PATCHES, .krylov = SDG_GMRES, .nonlinear = SDG_PICARD},
    {.preconditioner = SDG_POINTS, .krylov = SDG_GMRES, .nonlinear = SDG_PICARD},
    {.preconditioner = SDG_FACTOR, .krylov = SDG_GMRES, .nonlinear = SDG_PICARD},
    {.method = SDG_SADDLE, .krylov = SDG_GMRES, .nonlinear = SDG_PICARD},
    {.preconditioner = SDG_PATCHES, .krylov = SDG_MINRES, .nonlinear = SDG_NEWTON},
    {.preconditioner = SDG_POINTS, .krylov = SDG_MINRES, .nonlinear = SDG_NEWTON},
    {.preconditioner = SDG_FACTOR, .krylov = SDG_MINRES, .nonlinear = SDG_NEWTON},
    {.method = SDG_SADDLE, .krylov = SDG_MINRES, .nonlinear = SDG_NEWTON},
    {.preconditioner = SDG_PATCHES, .krylov = SDG_GMRES, .nonlinear = SDG_NEWTON},
    {.preconditioner = SDG_POINTS, .krylov = SDG_GMRES, .nonlinear = SDG_NEWTON},
    {.preconditioner = SDG_FACTOR, .krylov = SDG_GMRES, .nonlinear = SDG_NEWTON},
    {.method = SDG_SADDLE, .krylov = SDG_GMRES, .nonlinear = SDG_NEWTON},
};

static const way each_preconditioner[] = {
    {.preconditioner = SDG_PATCHES},
    {.preconditioner = SDG_POINTS},
    {.preconditioner = SDG_FACTOR},
    {.method = SDG_SADDLE},
};

/* Four ways that between them use every choice. */
static const way each_choice[] = {
    {.preconditioner = SDG_PATCHES, .krylov = SDG_MINRES, .nonlinear = SDG_PICARD},
    {.preconditioner = SDG_POINTS, .krylov = SDG_GMRES, .nonlinear = SDG_PICARD},
    {.preconditioner = SDG_FACTOR, .krylov = SDG_MINRES, .nonlinear = SDG_NEWTON},
    {.method = SDG_SADDLE, .krylov = SDG_GMRES, .nonlinear = SDG_NEWTON},
};

static inline void choose_way(sdg_options *options, way w)
{
    options->method = w.method, options->preconditioner = w.preconditioner;
    options->krylov = w.krylov, options->nonlinear = w.nonlinear;
}

#endif
