/* Scalars for a trial, posed by formulas:
 *
 *     cargo *c = CARRY(POSE(member(SQUARES, 4), ...), .diffusivity = "1", .value[SDG_LEFT] = "y");
 *
 * The cargo owns the trial. Its pool has the stated size, and starts full of NaN. */
#ifndef TEST_CARRIED_H
#define TEST_CARRIED_H

#include "trial.h"

typedef struct {
    const char *capacity, *advection, *diffusivity, *dispersivity, *decay;
    const char *source, *initial, *injected;
    const char *value[4], *flux[4], *transfer[4]; /* by side; a transfer is towards `value` */

    /* An exact solution C, in the velocity u1, u2 of the trial's exact solution. It gives the
     * source and the initial value; Fx and Fy name its diffusive flux. */
    const char *exact;
} lading;

typedef struct {
    trial *t;
    sdg_scalar scalar[2]; /* the second is there for a test to fill in */
    sdg_scalar_boundary side[TAGS];
    sdg_field exact;
    sdg_transport_problem problem;
    double buoyancy[2]; /* for `lifted` */
    void *pool;
    sdg_transport *transport;
} cargo;

/* The force that is the first scalar times a constant vector. */
static inline void lifted(void *context, const sdg_points *at, const double *c, double *force)
{
    const double *per_unit = context;

    for (int i = 0; i < 2 * at->count; i++)
        force[i] = per_unit[i / at->count] * c[i % at->count];
}

static inline void name_as(trial *t, const char *symbol, const char *formulas, formula variable)
{
    formula list[4];

    parse(t, formulas, list);
    name(t, symbol, variable ? formula_derivative(t->graph, list[0], variable) : list[0]);
}

static inline void manufacture_scalar(cargo *c, const lading *l)
{
    trial *t = c->t;
    formula D[4];
    const bool tensor = parse(t, l->diffusivity ? l->diffusivity : "0", D) == 3;

    name(t, "D11", D[0]), name(t, "D22", D[tensor ? 2 : 0]);
    name(t, "D12", tensor ? D[1] : FORMULA_ZERO);
    parse(t, l->dispersivity ? l->dispersivity : "0, 0", D);
    name(t, "along", D[0]), name(t, "across", D[1]);
    name_as(t, "ADV", l->advection ? l->advection : "1", 0);
    name_as(t, "CAP", l->capacity ? l->capacity : "1", 0);
    name_as(t, "DEC", l->decay ? l->decay : "0", 0);
    name_as(t, "C", l->exact, 0), name_as(t, "Ct", "C", FORMULA_T);
    name_as(t, "Cx", "C", FORMULA_X), name_as(t, "Cy", "C", FORMULA_Y);
    name_as(t, "U", "sqrt(u1^2+u2^2+1e-300)", 0);
    name_as(t, "along_u", "ADV*(along-across)*(u1*Cx+u2*Cy)/U", 0);
    name_as(t, "Fx", "-(D11+ADV*across*U)*Cx - D12*Cy - along_u*u1", 0);
    name_as(t, "Fy", "-(D22+ADV*across*U)*Cy - D12*Cx - along_u*u2", 0);
    name_as(t, "Fxx", "Fx", FORMULA_X), name_as(t, "Fyy", "Fy", FORMULA_Y);
    c->scalar[0].source = field_of(t, "CAP*Ct + ADV*(u1*Cx+u2*Cy) + Fxx + Fyy + DEC*C");
    c->scalar[0].initial = c->scalar[0].injected = c->exact = field_of(t, "C");
}

static inline cargo *carry(trial *t, lading l)
{
    cargo *c = allocate(1, sizeof *c);
    sdg_scalar *s = c->scalar;
    const char *const given[] = {l.capacity, l.advection, l.diffusivity, l.dispersivity,
                                 l.decay,    l.source,    l.initial,     l.injected};
    sdg_field *const field[] = {&s->capacity, &s->advection, &s->diffusivity, &s->dispersivity,
                                &s->decay,    &s->source,    &s->initial,     &s->injected};
    formula D[4];

    c->t = t, s[0] = s[1] = sdg_default_scalar();
    s->name = "T", s->boundary = c->side;
    s->tensor = l.diffusivity && parse(t, l.diffusivity, D) == 3;
    if (l.exact)
        manufacture_scalar(c, &l);
    for (size_t i = 0; i < sizeof given / sizeof *given; i++)
        if (given[i])
            *field[i] = field_of(t, given[i]), describe(t, "scalar", given[i]);
    for (int i = 0; i < 4; i++) {
        if (l.value[i] || l.flux[i])
            c->side[i].data = field_of(t, l.flux[i] ? l.flux[i] : l.value[i]);
        if (l.transfer[i])
            c->side[i].transfer = field_of(t, l.transfer[i]);
        c->side[i].condition = l.transfer[i] ? SDG_TRANSFER
                               : l.flux[i]   ? SDG_GIVEN_FLUX
                               : l.value[i]  ? SDG_GIVEN_VALUE
                                             : SDG_NO_DIFFUSION;
    }
    c->problem.scalars = 1, c->problem.scalar = s, c->problem.context = c->buoyancy;
    return c;
}

#define CARRY(t, ...) carry(t, (lading){__VA_ARGS__})

static inline void unload(cargo *c)
{
    end(c->t), free(c->pool), free(c);
}

/* A new solver and transport, in place of any earlier ones. */
static inline sdg_status embark(cargo *c)
{
    trial *t = c->t;
    sdg_status status = create(t);
    size_t bytes = 0;

    c->transport = NULL;
    for (status = status == SDG_OK ? SDG_POOL_FULL : status; status == SDG_POOL_FULL;) {
        status = sdg_transport_size(t->solver, &c->problem, c->pool, bytes, &bytes, &t->error);
        free(c->pool);
        c->pool = memset(allocate(bytes + 1, 1), 0xff, bytes);
    }
    if (status != SDG_OK)
        return status;
    t->error.message[0] = '\0';
    return sdg_transport_create(&c->transport, t->solver, &c->problem, c->pool, bytes, &t->error);
}

static inline sdg_status settle_cargo(cargo *c)
{
    const sdg_status status = embark(c);

    return status == SDG_OK ? sdg_transport_solve(c->transport, &c->t->error) : status;
}

/* Equal steps from the present time. */
static inline sdg_status go_on(cargo *c, double until, int steps)
{
    const double from = sdg_transport_statistics(c->transport).time;
    sdg_status status = SDG_OK;

    for (int i = 1; i <= steps && status == SDG_OK; i++)
        status = sdg_transport_step(c->transport, from + (until - from) * i / steps, &c->t->error);
    return status;
}

static inline sdg_status voyage(cargo *c, double until, int steps)
{
    const sdg_status status = embark(c);

    return status == SDG_OK ? go_on(c, until, steps) : status;
}

/* ---- Looking at the first scalar: after a failure these give NaN ---------------------------- */

static inline sdg_scalar_result survey(cargo *c)
{
    sdg_scalar_result r = {NAN, NAN, NAN, NAN};

    WORKS(c->t, sdg_transport_measure(c->transport, 0, &r, NULL));
    return r;
}

static inline sdg_scalar_boundary_result through(cargo *c, int index)
{
    sdg_scalar_boundary_result r = {NAN, NAN};

    WORKS(c->t, sdg_transport_measure_boundary(c->transport, 0, index, &r, NULL));
    return r;
}

static inline double scalar_error(cargo *c)
{
    double norm = NAN;

    WORKS(c->t, sdg_transport_measure_error(c->transport, 0, &c->exact, &norm, NULL));
    return norm;
}

static inline double scalar_at(cargo *c, double x, double y)
{
    sdg_place place = {-1, 0, 0};
    double value = NAN;

    if (sdg_locate(c->t->solver, x, y, &place))
        sdg_transport_evaluate(c->transport, 0, 1, &place, &value, NULL);
    return value;
}

/* ---- The side-heated cavity ----------------------------------------------------------------- */

/* The unit square, with cells that are smaller towards its sides by tanh's grading. */
static inline shape crowded(int n, double grading)
{
    shape m = member(SQUARES, n);

    for (int i = 0; i < 2 * m.corners; i++)
        m.xy[i] = 0.5 + 0.5 * tanh(grading * (2 * m.xy[i] - 1)) / tanh(grading);
    return m;
}

typedef struct {
    double convection, eps, alpha, beta, lift; /* the factors of the terms; lift is that of T e_y */
} cavity;

static inline cargo *heated(shape m, int k, cavity terms)
{
    trial *t =
        POSE(m, .eps = number(terms.eps), .alpha = number(terms.alpha), .beta = number(terms.beta));
    cargo *c = CARRY(t, .diffusivity = "1", .value = {"1", "0"});

    t->problem.convection.value[0] = terms.convection;
    t->options.degree = k, t->options.scheme = SDG_STEADY;
    c->problem.buoyancy = lifted, c->buoyancy[1] = terms.lift;
    return c;
}

/* Nithiarasu's equations for a porous cavity, at a Prandtl number of 1. */
static inline cavity porous_cavity(double darcy, double rayleigh, double phi)
{
    const cavity terms = {1 / (phi * phi), 1 / phi, 1 / darcy,
                          1.75 / sqrt(150 * phi * phi * phi * darcy), rayleigh};
    return terms;
}

#endif
