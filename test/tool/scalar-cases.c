/* Convection and scalars in case files, from their text to the library's structs, without solving. */
#include "../support/cases.h"

#include <math.h>

#define SCALAR MESH "[scalar T]\ndiffusivity = 1\n"

static void convection_is_rho_or_a_formula(void)
{
    if (builds(MESH "[model]\nrho = 3\n", NULL))
        CHECK(at(&s.problem.convection, 0, 0.1, 0.1, 0) == 0);
    if (builds(MESH "[model]\nrho = 3\nconvection = Yes\n[region a]\nwhere = x > 0.5\nrho = 5\n"
                    "[region b]\nwhere = x > 0.75\nconvection = no\n",
               NULL))
        CHECK(at(&s.problem.convection, 0, 0.1, 0.1, 0) == 3 &&
              at(&s.problem.convection, 0, 0.6, 0.1, 0) == 5 &&
              at(&s.problem.convection, 0, 0.9, 0.1, 0) == 0);
    if (builds(MESH "[fluid]\ndensity = 1000\n[model]\nconvection = yes\n[region a]\n"
                    "where = x > 0.5\nporosity = 0.5\n",
               NULL))
        CHECK(at(&s.problem.convection, 0, 0.1, 0.1, 0) == 1000 &&
              at(&s.problem.convection, 0, 0.6, 0.1, 0) == 4000);
    if (builds(MESH, "model.convection=2*x"))
        CHECK(at(&s.problem.convection, 0, 0.25, 0.1, 0) == 0.5);
}

/* For u = (x, -y), (u . grad) u = (x, y). */
static void exact_derives_the_convective_term(void)
{
    if (builds(MESH "[model]\nconvection = 2\n[exact]\nvelocity = x, -y\n", NULL))
        CHECK(at(&s.problem.force, 0, 0.25, 0.75, 0) == 0.5 &&
              at(&s.problem.force, 1, 0.25, 0.75, 0) == 1.5);
}

static void each_scalar_has_keys_of_its_own(void)
{
    if (!builds(MESH "[boundary left]\nT = 3\nsalt_flux = nx\nflux = -1\n"
                     "[boundary right]\npressure = 0\nt_TRANSFER = 5, 20\n"
                     "[region a]\nwhere = x > 0.5\nT_diffusivity = 4, 1, 2\nsalt_source = 7\n"
                     "[well w]\nat = 0.1, 0.1\nrate = 1\nsalt = 9\n"
                     "[scalar T]\ndiffusivity = 3\n[scalar salt]\nbounds = 0, inf\n",
                "model.salt_decay=2"))
        return;
    const sdg_scalar *T = &s.transport.scalar[0], *salt = &s.transport.scalar[1];
    const int left = s.problem.boundaries - 2, right = left + 1;
    CHECK(s.transport.scalars == 2 && strcmp(salt->name, "salt") == 0 && !s.transport.buoyancy);
    CHECK(T->tensor && !salt->tensor && at(&T->diffusivity, 2, 0.1, 0.1, 0) == 3);
    CHECK(at(&T->diffusivity, 1, 0.1, 0.1, 0) == 0 && at(&T->diffusivity, 1, 0.9, 0.1, 0) == 1);
    CHECK(at(&salt->source, 0, 0.9, 0.1, 0) == 7 && at(&T->source, 0, 0.9, 0.1, 0) == 0);
    CHECK(s.problem.source.value[0] == 0 && salt->decay.value[0] == 2 && T->decay.value[0] == 0);
    CHECK(T->boundary[left].condition == SDG_GIVEN_VALUE && T->boundary[left].data.value[0] == 3);
    CHECK(T->boundary[right].transfer.value[0] == 5 && T->boundary[right].data.value[0] == 20);
    CHECK(salt->boundary[left].condition == SDG_GIVEN_FLUX);
    CHECK(salt->boundary[right].condition == SDG_NO_DIFFUSION);
    CHECK(salt->well[0].value[0] == 9 && T->well[0].value[0] == 0);
    CHECK(salt->bounded && isinf(salt->bounds[1]) && !T->bounded);
}

static void overrides_reach_scalars(void)
{
    if (builds(SCALAR "[boundary left]\nT = 1\n", "boundary.left.T_flux=2"))
        CHECK(s.transport.scalar[0].boundary[s.problem.boundaries - 1].condition == SDG_GIVEN_FLUX);
    if (builds(SCALAR, "model.T_diffusivity=2"))
        CHECK(s.transport.scalar[0].diffusivity.value[0] == 2);
    if (builds(MESH "[scalar T]\n[model]\nT_decay = 1\n", "scalar.T.decay=2"))
        CHECK(s.transport.scalar[0].decay.value[0] == 2);
    if (builds(MESH "[fluid]\n[model]\nporosity = 0.25\n", "scalar.c.decay=1"))
        CHECK(s.transport.scalar[0].capacity.value[0] == 0.25);
}

static void a_scalar_may_stand_in_the_force(void)
{
    enum { POINTS = 300 }; /* more than one block of a formula's program */
    double x[POINTS], c[2 * POINTS], force[2 * POINTS];
    const int cell[POINTS] = {0};
    if (!builds("[constants]\nweight = 1000 + 25 * c\n" SCALAR
                "[scalar c]\n[model]\nforce = T * x, -weight\n",
                NULL))
        return;
    for (int i = 0; i < POINTS; i++) {
        x[i] = 0.125;
        c[i] = i;
        c[POINTS + i] = -i;
    }
    s.transport.buoyancy(s.transport.context, &(sdg_points){POINTS, x, x, cell, 0, 0, NULL, NULL},
                         c, force);
    for (int i = 0; i < POINTS; i++)
        CHECK(force[i] == i / 8.0 && force[POINTS + i] == 25 * i - 1000);
    CHECK(!s.problem.force.function && s.problem.force.value[1] == 0);
    CHECK(s.options.preconditioner == SDG_FACTOR && s.options.nonlinear == SDG_NEWTON);
    if (builds(SCALAR "[model]\nforce = 0, T\n", "solver.preconditioner=patches"))
        CHECK(s.options.preconditioner == SDG_PATCHES);
}

static bool solves_once(const char *override)
{
    return builds(SCALAR
                  "[fluid]\nviscosity = 1e-3\ndensity = 1000\n[model]\npermeability = 1e-10\n"
                  "[boundary left]\npressure = 1\n[time]\nend = 100\n",
                  override) &&
           s.transport.steady_flow;
}

static void a_flow_that_does_not_change_is_noticed(void)
{
    CHECK(solves_once(NULL) && s.transport.scheme == SDG_BDF2);
    CHECK(solves_once("boundary.left.T=t"));
    CHECK(!solves_once("boundary.left.pressure=t"));
    CHECK(!solves_once("model.force=0,T"));
    CHECK(!solves_once("time.end=1e-3")); /* it settles in rho K / mu = 1e-4 */
    CHECK(!solves_once("model.permeability=none"));
    CHECK(!solves_once("time.flow=unsteady"));
    CHECK(builds(SCALAR "[time]\nflow = steady\n", NULL) && s.transport.steady_flow);
}

static void mistakes_are_named(void)
{
    static const char *const row[][2] = {
        {MESH "[scalar t]\n", "c.ini:3: [scalar t] cannot stand in formulas"},
        {MESH "[scalar 2c]\n", "is not a name"},
        {MESH "[scalar p]\n", "one of the flow's results"},
        {MESH "[scalar Flux]\n", "the key flux of [boundary]"},
        {MESH "[scalar rate]\n", "the key rate of [well]"},
        {MESH "[scalar c]\n[scalar C]\n", "the key c of [boundary]"},
        {MESH "[scalar c]\n[constants]\nc = 1\n", "the name of a constant"},
        {MESH "[scalar k]\n[field k]\nfile = k.txt\n", "the name of a [field]"},
        {MESH "[scalar c_flux]\n[scalar c]\n[boundary top]\nc_flux = 1\n", "two scalars"},
        {SCALAR "[model]\nT_difusivity = 1\n", "the nearest is T_diffusivity"},
        {SCALAR "[model]\ndiffusivity = 1\n", "it is a key of [scalar]"},
        {SCALAR "[model]\nT_flux = 1\n", "it is a key of [boundary]"},
        {MESH "[boundary top]\nT = 1\n", "the case has no [scalar T]"},
        {SCALAR "[boundary top]\nsalt_flux = 1\n", "the case has no [scalar salt]"},
        {SCALAR "[boundary top]\nT = 1\nT_flux = 0\n", "T_flux conflicts with T"},
        {SCALAR "[boundary top]\nT_transfer = 1\n", "needs 2 values"},
        {SCALAR "[boundary top]\nT_flux = exact\n", "needs T in an [exact]"},
        {SCALAR "[boundary top]\nperiodic = bottom\nT = 1\n", "is periodic"},
        {SCALAR "[model]\nT_diffusivity = 2\n", "given twice"},
        {SCALAR "[model]\nepsilon = exp(-T)\n", "epsilon cannot depend on a scalar"},
        {SCALAR "source = -T\n", "its `decay`"},
        {SCALAR "bounds = 1, 0\n", "low < high"},
        {SCALAR "[model]\nforce = 0, T\n[solver]\nmethod = saddle\n", "method = stream"},
        {SCALAR "[model]\nforce = t, 0\n[time]\nflow = steady\n", "its data depend on t"},
        {MESH "[time]\nflow = steady\n", "flow needs a [scalar]"},
        {SCALAR "[output]\nshow = c\n", "speed, pressure, vorticity, T; not 'c'"}};
    for (size_t i = 0; i < sizeof row / sizeof *row; i++)
        CHECK_SAYS(refusal(row[i][0], NULL), row[i][1]);
}

static void values_that_cannot_act_are_warned_of(void)
{
    static const char *const row[][2] = {
        {MESH "[scalar T]\n[boundary top]\nT = 1\n", "has no `diffusivity`"},
        {SCALAR "[well w]\nat = 0, 0\nrate = -1\nT = 1\n", "injects nothing"},
        {SCALAR "injected = 1\n", "nothing is injected"},
        {SCALAR
         "[boundary left]\npressure = 1\n[boundary spot]\nwhere = x < 1e-9 && y < 0.5\nT = 1\n",
         "become a wall"}};
    for (size_t i = 0; i < sizeof row / sizeof *row; i++)
        if (builds(row[i][0], NULL) && CHECK(s.warnings == 1))
            CHECK_SAYS(s.warning[0].text, row[i][1]);
}

int main(void)
{
    RUN(convection_is_rho_or_a_formula);
    RUN(exact_derives_the_convective_term);
    RUN(each_scalar_has_keys_of_its_own);
    RUN(overrides_reach_scalars);
    RUN(a_scalar_may_stand_in_the_force);
    RUN(a_flow_that_does_not_change_is_noticed);
    RUN(mistakes_are_named);
    RUN(values_that_cannot_act_are_warned_of);
    setup_free(&s);
    case_free(&file);
    return check_status();
}
