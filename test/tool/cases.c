/* Case files, from their text to the sdg_problem, without solving. */
#include "../support/cases.h"

static void text_is_read_as_people_save_it(void)
{
    const char *text =
        "\357\273\277; a comment\r\n[ Mesh ]  # another\r\n\tGRID\t=\t4,2 ; cells\r\r"
        "[MODEL]\nAlpha = 1.5D3#drag\nforce = 0, \342\210\2229.81;\n"
        "[Probe \"far corner\"]\nat = 1; 0.5\n[solver]\nmethod = \"Saddle\"\n"
        "pool = 1.5 MiB\n[output]\ncsv = a#1.csv // history\n"
        "vtu = \342\200\234caf\303\251 #2.vtu\342\200\235";
    if (!builds(text, NULL))
        return;
    CHECK(s.mesh.cells == 8 && s.options.method == SDG_SADDLE && s.pool_cap == 1572864);
    CHECK(s.problem.alpha.value[0] == 1500 && s.problem.force.value[1] == (double)-9.81);
    CHECK(strcmp(s.plan.probe[0].name, "far corner") == 0 && s.plan.probe[0].at[1] == 0.5);
    CHECK(strcmp(s.plan.csv, "a#1.csv") == 0 && strcmp(s.plan.vtu, "caf\303\251 #2.vtu") == 0);

    char wide[64] = "\377\376";
    for (size_t i = 0; i < strlen(MESH); i++)
        wide[2 + 2 * i] = MESH[i];
    CHECK(build_bytes(wide, 2 + 2 * strlen(MESH), NULL) && s.mesh.cells == 8);
}

static void a_decimal_comma_is_read_or_named(void)
{
    CHECK(builds(MESH, "model.alpha=1,5") && s.problem.alpha.value[0] == 1.5 && !s.problem.tensor);
    CHECK(builds(MESH, "model.beta=2,5e-3") && s.problem.beta.value[0] == (double)2.5e-3);
    CHECK(builds(MESH, "model.beta=0,125") && s.problem.beta.value[0] == 0.125);
    CHECK(builds(MESH, "model.force=0, -9,81") && s.problem.force.value[1] == (double)-9.81);
    CHECK(builds(MESH "[model]\nforce = 0,5; 1,5", NULL) && s.problem.force.value[0] == 0.5);
    CHECK(builds("[mesh]\ngrid = 3 ; 5", NULL) && s.mesh.cells == 9);
    CHECK_SAYS(refusal(MESH "[model]\nforce = 0,5 ; 1,5", NULL), "decimal comma");
    CHECK(builds(MESH, "model.force=1,0") && s.problem.force.value[0] == 1);
    CHECK(builds(MESH, "model.alpha=2,1,3") && s.problem.tensor);
    CHECK(builds(MESH, "model.beta=max(1,5)") && s.problem.beta.value[0] == 5);
    const char *const unclear[] = {"model.alpha=1,500",     "model.alpha=1,000,000",
                                   "model.force=0,05",      "model.force=0,-9,8,1",
                                   "model.beta=exp(0,5*x)", "model.beta=1.500,5"};
    for (size_t i = 0; i < sizeof unclear / sizeof *unclear; i++)
        CHECK_SAYS(refusal(MESH, unclear[i]), "decimal comma");
}

static void mistakes_name_their_line(void)
{
    static const char *const cases[][2] = {
        {"", "c.ini: the case needs a [mesh]"},
        {"grid = 2", "c.ini:1: 'grid' stands before any [section]"},
        {MESH "[modle]", "c.ini:3: unknown section [modle]; the nearest is [model]"},
        {MESH "[model]\nalhpa = 1",
         "c.ini:4: unknown key 'alhpa' in [model]; the nearest is alpha"},
        {MESH "[model]\neps = 1", "the nearest is epsilon"},
        {MESH "degree = 2", "it is a key of [solver]"},
        {MESH "Grid = 2", "c.ini:3: grid is given twice: first on line 2"},
        {MESH "voronoi = 9", "c.ini:3: voronoi conflicts with grid on line 2"},
        {MESH "[mesh]", "c.ini:3: this section is given twice"},
        {MESH "[probe]", "c.ini:3: [probe NAME] needs its name"},
        {MESH "[probe a]", "c.ini:3: [probe a] needs at"},
        {MESH "refine", "c.ini:3: expected 'key = value'"},
        {MESH "refine = # none", "c.ini:3: refine has no value"},
        {MESH "refine = 1.5", "c.ini:3: refine must be a whole number"},
        {MESH "refine = 12", "c.ini:3: 12 refinements give more than"},
        {MESH "box = 0, 0, 1, 1", "c.ini:3: box is x0, x1, y0, y1"},
        {MESH "scale = x", "c.ini:3: scale cannot depend"},
        {MESH "keep = t > 0", "c.ini:3: keep cannot depend on t"},
        {MESH "keep = sqrt(x - 2) > 0", "c.ini:3: keep gives NaN"},
        {"[constants]\nm = 2 *\nn = m\n[mesh]\ngrid = n", "c.ini:2: m: expected a number"},
        {"[constants]\nx = 1\n" MESH, "c.ini:2: the name 'x' already has a meaning"},
        {"[mesh]\nfile = absent.msh", "c.ini:2: there is no file absent.msh"},
        {MESH "[model]\nforce = 1", "c.ini:4: force: needs 2 values"},
        {MESH "[model]\nbeta = 0/0", "c.ini:4: beta: the formula gives NaN"},
        {MESH "[model]\nporosity = 0.4", "c.ini:4: porosity needs a [fluid]"},
        {MESH "[fluid]\n[model]\npermeability = 0", "c.ini:5: permeability is 0"},
        {MESH "[fluid]\n[model]\nporosity = 40", "c.ini:5: "},
        {MESH "[fluid]\n[model]\nforchheimer = 1", "c.ini:5: forchheimer needs a permeability"},
        {MESH "[region bed]", "c.ini:3: [region bed] matches no cell"},
        {MESH "[region a]\nwhere = x > 2", "c.ini:4: [region a] matches no cell"},
        {MESH "[boundary inlet]", "c.ini:3: boundary 'inlet' matches no edge; the mesh's boundary "
                                  "tags are: left"},
        {MESH "[boundary left]\nperiodic = top", "are not copies of each other"},
        {MESH "[boundary left]\nperiodic = right\n[boundary right]\nslip = yes", "of its own"},
        {MESH "[well a]\nrate = 1", "c.ini:3: [well a] needs at = x, y and a rate"},
        {MESH "[region a]\nsource = 1\nrate = 1", "c.ini:5: rate conflicts with source"},
        {MESH "[boundary top]\nflux = 1\nslip = yes", "c.ini:5: slip conflicts with flux"},
        {MESH "[boundary top]\nflux = nx", "c.ini:4: flux is a total"},
        {MESH "[screen a]\nalpha = 1\nwhere = x == t", "c.ini:5: where cannot depend on t"},
        {"[constants]\nnx = 2 *\n[mesh]\ngrid = nx", "c.ini:2: nx: expected a number"},
        {MESH "[time]\nend = 0", "c.ini:4: end must be after the start"},
        {MESH "[solver]\nkrylov = cg", "c.ini:4: krylov is one of minres, gmres; not 'cg'"},
        {MESH "[solver]\npool = 4 X", "c.ini:4: pool is a size"},
        {MESH "[exact]\npressure = tgamma(x)", "c.ini:3: [exact] needs derivatives"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        CHECK_SAYS(refusal(cases[i][0], NULL), cases[i][1]);
}

static void overrides_replace_add_and_remove(void)
{
    const char *text = "[constants]\nn = 2\n[mesh]\ngrid = n, n\n[model]\nbeta = 3\n"
                       "[boundary a.b]\nwhere = x > 0.99\npressure = 0\n";
    CHECK(builds(text, "constants.n=5") && s.mesh.cells == 25);
    CHECK(builds(text, "mesh.triangles=3") && s.mesh.cells == 18);
    CHECK(builds(text, "model.beta=") && s.problem.beta.value[0] == 0);
    CHECK(builds(text, "time.dt=0.1") && s.steps == 10 && setup_time(&s, 10) == 1);
    CHECK(builds(text, "time.scheme=steady") && s.steps == 0 && s.options.scheme == SDG_STEADY);
    CHECK(builds(text, "boundary.a.b.slip=yes") &&
          s.problem.boundary[s.problem.boundaries - 1].condition == SDG_SLIP);
    CHECK(builds("[constants]\nnx = 2\n[mesh]\ngrid = more, 1", "constants.more=nx+1") &&
          s.mesh.cells == 3); /* the case's own nx, though the override is read first */
    CHECK_SAYS(refusal(text, "constants.m=5"), "constants.m=5: the case neither has nor uses");
    CHECK_SAYS(refusal(text, "solver.degre=2"), "solver.degre=2: unknown key");
    CHECK_SAYS(refusal(text, "solver.degree=7"), "solver.degree=7: degree must be");
    CHECK_SAYS(refusal(text, "degree=2.5"), "expected section.key=value");
}

static void later_regions_win_key_by_key(void)
{
    if (!builds(MESH "[model]\nalpha = 1\nbeta = 2\n[region a]\nwhere = x > 0.3\nalpha = 5\n"
                     "beta = y + t\n[region b]\nwhere = x > 0.8\nalpha = 7\n",
                NULL))
        return;
    const sdg_field *alpha = &s.problem.alpha, *beta = &s.problem.beta;
    CHECK(alpha->cellwise && alpha->steady && !s.problem.tensor && !s.problem.epsilon.function);
    CHECK(!beta->cellwise && !beta->steady);
    CHECK(at(alpha, 0, 0.2, 0, 0) == 1 && at(alpha, 0, 0.26, 0, 0) == 5); /* cell by cell */
    CHECK(at(alpha, 0, 0.76, 0, 0) == 7);
    CHECK(at(beta, 0, 0.1, 0.25, 1) == 2 && at(beta, 0, 0.9, 0.25, 1) == 1.25);
}

static void a_fluid_gives_physical_units(void)
{
    const double mu = 1e-3, phi = 0.4, d = 2e-3;
    if (!builds(MESH "[fluid]\nviscosity = 1e-3\ndensity = 1000\n"
                     "[region bed]\nwhere = x > 0.25\nporosity = 0.4\nparticle_diameter = 2e-3\n"
                     "[region foam]\nwhere = x > 0.5\npermeability = 4e-8\nforchheimer = 0.5\n"
                     "[region gap]\nwhere = x > 0.75\npermeability = none\nepsilon = 0\n",
                NULL))
        return;
    const sdg_problem *p = &s.problem;
    CHECK(!p->tensor && p->alpha.cellwise && p->alpha.steady);
    CHECK(at(&p->alpha, 0, 0.1, 0, 0) == 0 && at(&p->epsilon, 0, 0.1, 0, 0) == mu);
    CHECK_NEAR(at(&p->rho, 0, 0.3, 0, 0), 1000 / phi, 1e-9);
    CHECK_NEAR(at(&p->alpha, 0, 0.3, 0, 0), 150 * mu * 0.36 / (d * d * pow(phi, 3)), 1e-6);
    CHECK_NEAR(at(&p->beta, 0, 0.3, 0, 0), 1.75 * 1000 * 0.6 / (d * pow(phi, 3)), 1e-6);
    CHECK_NEAR(at(&p->alpha, 0, 0.6, 0, 0), mu / 4e-8, 1e-6);
    CHECK_NEAR(at(&p->beta, 0, 0.6, 0, 0), 1000 * 0.5 / 2e-4, 1e-6);
    CHECK(at(&p->alpha, 0, 0.9, 0, 0) == 0 && at(&p->beta, 0, 0.9, 0, 0) == 0);
    CHECK(at(&p->epsilon, 0, 0.9, 0, 0) == 0);
}

static void the_force_follows_from_the_exact_solution(void)
{
    const double x = 0.3, y = 0.6, t = 2, u = t * x * x, v = -t * y, speed = hypot(u, v);
    if (!builds(MESH "[time]\n[model]\nrho = 3\nepsilon = 1 + x\nalpha = 4, y, 5\nbeta = 6\n"
                     "[exact]\nvelocity = t*x^2, -t*y\npressure = x*y\n",
                NULL))
        return;
    const sdg_problem *p = &s.problem;
    CHECK_NEAR(at(&p->force, 0, x, y, t),
               3 * x * x - t * (2 + 4 * x) + 4 * u + y * v + 6 * speed * u + y, 1e-13);
    CHECK_NEAR(at(&p->force, 1, x, y, t), -3 * y + y * u + 5 * v + 6 * speed * v + x, 1e-13);
    CHECK_NEAR(at(&p->force, 0, 0, 0, t), -2 * t, 1e-13); /* where u = 0 */
    CHECK_NEAR(at(&p->source, 0, x, y, t), t * (2 * x - 1), 1e-15);
    CHECK_NEAR(at(&p->initial, 1, x, y, t), v, 1e-15);
    CHECK_NEAR(at(&p->boundary[0].data, 0, x, y, t), u, 1e-15);

    /* eps = mu / phi = 2 + 2 y, so -div(eps grad u) = -2 */
    CHECK(builds(MESH "[fluid]\nviscosity = 2\n[model]\nporosity = 1/(1 + y)\n"
                      "[exact]\nvelocity = y, 0\n",
                 NULL) &&
          fabs(at(&p->force, 0, x, y, 0) + 2) < 1e-13);
}

static void the_papers_case_takes_the_fast_path(void)
{
    setup_free(&s);
    case_free(&file);
    if (!CHECK(case_read(&file, "data/paper.ini", &why) &&
               setup_build(&s, &file, (setup_request){0}, &why)))
        return;
    const sdg_problem *p = &s.problem;
    CHECK(!p->source.function && !p->alpha.function && !p->tensor);
    CHECK(p->boundaries == 1 && !p->boundary[0].data.function);
    CHECK(formula_remembered(p->force.context) == 6); /* cos, sin and |sin| sin, for f1 and f2 */
}

/* Every truncation, and seeded mutations: each is built or refused with a message. */
static void damaged_cases_are_survived(void)
{
    const char sample[] =
        "[constants]\nU = 0,5\n[mesh]\nkeep = !(x<.2 && y<.3)\n[fluid]\ndensity = 2\n"
        "[region \"a\"]\nwhere = x > U\npermeability = 2, 1, 3 ; K\n[boundary top]\n"
        "periodic = bottom\n[screen s]\nwhere = x == 1/3\nbeta = 1\n[well w]\nat = 1, 1\nrate = t\n"
        "[time]\nsteps = 4\n[exact]\nvelocity = y^2*sin(t), x<1 ? U : 0\n";
    const char symbols[] = "[]=,;.#\"()^?:-\n 0x";
    char text[sizeof sample];
    unsigned seed = 1;
    CHECK(builds(sample, "mesh.grid=3,2"));
    for (size_t round = 0; round < 2000; round++) {
        memcpy(text, sample, sizeof sample);
        for (int k = 0; round >= sizeof sample && k < 2; k++) {
            seed = seed * 1664525U + 1013904223U;
            text[(seed >> 8) % sizeof sample] = symbols[(seed >> 24) % sizeof symbols];
        }
        const size_t size = round < sizeof sample ? round : sizeof sample - 1;
        CHECK(build_bytes(text, size, "mesh.grid=3,2") || why.message[0]);
    }
}

int main(void)
{
    RUN(text_is_read_as_people_save_it);
    RUN(a_decimal_comma_is_read_or_named);
    RUN(mistakes_name_their_line);
    RUN(overrides_replace_add_and_remove);
    RUN(later_regions_win_key_by_key);
    RUN(a_fluid_gives_physical_units);
    RUN(the_force_follows_from_the_exact_solution);
    RUN(the_papers_case_takes_the_fast_path);
    RUN(damaged_cases_are_survived);
    setup_free(&s);
    case_free(&file);
    return check_status();
}
