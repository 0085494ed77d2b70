/* Pools that are too small, and problems that must be refused with their cause. */
#include "../support/domains.h"

enum { GUARD = 64 };

/* Solves in `bytes` at the given offset, between guards. Any answer must be the expected one. */
static sdg_status solve_within(trial *t, size_t bytes, size_t offset, int filler,
                               const sdg_values *expected)
{
    const size_t before = GUARD + offset, all = before + bytes + GUARD;
    unsigned char *block = memset(allocate(all, 1), filler, all);
    sdg_status status =
        sdg_create(&t->solver, &t->problem, &t->options, block + before, bytes, &t->error);
    size_t touched = 0;

    if (status == SDG_OK && WORKS(t, sdg_solve(t->solver, &t->error))) {
        const sdg_errors e = change(t, expected, WANT_UPL | SDG_WANT_PSI, 0);
        BELOW(t, e.u + e.L + e.p, 1e-12);
    } else if (CHECK(status == SDG_POOL_FULL && !t->solver)) {
        CHECK_SAYS(t->error.message, "pool");
    }
    for (size_t i = 0; i < before + GUARD; i++)
        touched += block[i < before ? i : i + bytes] != filler;
    CHECK(touched == 0);
    free(block);
    return status;
}

static void the_stated_pool_suffices_and_a_smaller_one_fails_cleanly(void)
{
    static const struct {
        way way;
        int degree;
        size_t offset_step, size_step; /* between the alignments and the sizes that are tried */
    } runs[] = {
        {{.preconditioner = SDG_PATCHES}, 1, 21, 200},
        {{.preconditioner = SDG_POINTS}, 0, 21, 8},
        {{.preconditioner = SDG_FACTOR, .krylov = SDG_GMRES, .nonlinear = SDG_NEWTON}, 0, 1, 200},
        {{.method = SDG_SADDLE}, 0, 21, 200}};

    for (int i = 0; i < COUNT(runs); i++) {
        trial *t =
            POSE(drawn("###/#4#/###/", 1), .like = &stirred, .left = PERIODIC, .bottom = PRESSURE,
                 .top = VELOCITY, .hole = {PRESSURE}, .velocity = "1, 0", .beta = "0");
        choose_way(&t->options, runs[i].way);
        t->options.degree = runs[i].degree, t->options.restart = 4, t->options.scheme = SDG_STEADY;
        WORKS(t, solve(t));

        sdg_values *expected = snapshot(t, WANT_UPL);
        const size_t stated = sdg_get_statistics(t->solver).pool_bytes;
        for (size_t offset = 0; offset < 64; offset += runs[i].offset_step)
            CHECK(solve_within(t, stated, offset, (int)(offset * 85 % 256), expected) == SDG_OK);
        for (size_t bytes = 0; bytes < stated; bytes += runs[i].size_step)
            solve_within(t, bytes, bytes % 61, 0xff, expected);
        free(expected), end(t);
    }
}

static void sizing_needs_no_particular_scratch(void)
{
    trial *t = POSE(member(VORONOI, 3), .alpha = "x");
    size_t bytes = 0;

    WORKS(t, create(t));

    const size_t stated = sdg_get_statistics(t->solver).pool_bytes;
    for (size_t room = 0; room < stated; room += 1 + room / 16) {
        const sdg_status status =
            sdg_size(&t->problem, &t->options, (char *)t->pool + stated - room, room, &bytes, NULL);
        CHECK(status == SDG_OK ? bytes == stated : status == SDG_POOL_FULL && bytes > room);
    }
    CHECK(bytes == stated);
    CHECK(sdg_create(&t->solver, &t->problem, &t->options, NULL, stated, NULL) == SDG_POOL_FULL);
    end(t);
}

static void check_refusal(trial *t, sdg_status status, sdg_subject subject, const char *cause)
{
    about(t, CHECK(status == SDG_BAD_INPUT) && CHECK(t->error.subject == subject) &&
                 CHECK_SAYS(t->error.message, cause));
}

static void bad_data_are_named(void)
{
    static const struct {
        posing problem;
        sdg_subject subject;
        const char *cause;
    } bad[] = {
        {{.eps = "-1"}, SDG_ABOUT_EPSILON, "negative"},
        {{.eps = "sqrt(x-0.5)"}, SDG_ABOUT_EPSILON, "NaN"},
        {{.rho = "y-0.5"}, SDG_ABOUT_RHO, "negative"},
        {{.alpha = "0.9-x"}, SDG_ABOUT_ALPHA, "negative"},
        {{.alpha = "1, 2*x, 1"}, SDG_ABOUT_ALPHA, "negative"},
        {{.alpha = "exp(1000*x)"}, SDG_ABOUT_ALPHA, "inf"},
        {{.beta = "-1e-30"}, SDG_ABOUT_BETA, "negative"},
        {{.beta = "0.6-t"}, SDG_ABOUT_BETA, "t = 1"},
        {{.force = "0, log(x-0.5)"}, SDG_ABOUT_FORCE, "NaN"},
        {{.source = "sqrt(-x)"}, SDG_ABOUT_SOURCE, "NaN"},
        {{.initial = "sqrt(-x), 0"}, SDG_ABOUT_INITIAL, "NaN"},
        {{.top = VELOCITY, .velocity = "sqrt(-x), 0"}, SDG_ABOUT_BOUNDARY, "NaN"},
        {{.right = PRESSURE, .pressure = "sqrt(-y)"}, SDG_ABOUT_BOUNDARY, "NaN"},
        {{.left = VELOCITY, .velocity = "2.5, 0"}, SDG_ABOUT_BOUNDARY, "imbalance of 2.5"},
        {{.left = VELOCITY, .right = VELOCITY, .velocity = "1+1e-4*x, 0"},
         SDG_ABOUT_BOUNDARY,
         "imbalance"},
        {{.left = VELOCITY, .right = VELOCITY, .velocity = "1e-20*(1+x*t), 0"},
         SDG_ABOUT_BOUNDARY,
         "imbalance"},
        {{.right = PERIODIC}, SDG_ABOUT_BOUNDARY, "periodic"},
        {{.rho = "0", .eps = "0"}, SDG_ABOUT_ALPHA, "unique"},
        {{.rho = "0", .eps = "x>0.5", .alpha = "x>0.2"}, SDG_ABOUT_ALPHA, "unique"},
        {{.rho = "0", .eps = "0", .alpha = "1, 1, 1"}, SDG_ABOUT_ALPHA, "unique"},
        {{.rho = "0", .left = PERIODIC, .bottom = PERIODIC}, SDG_ABOUT_ALPHA, "unique"},
        {{.rho = "0", .left = PRESSURE, .right = PRESSURE, .bottom = PRESSURE, .top = PRESSURE},
         SDG_ABOUT_ALPHA,
         "unique"},
        {{.rho = "0",
          .left = PRESSURE,
          .right = PRESSURE,
          .bottom = SLIP,
          .top = SLIP,
          .alpha = "0, 0, 1"},
         SDG_ABOUT_ALPHA,
         "unique"},
        {{.rho = "t<0.7", .left = PERIODIC, .bottom = SLIP, .top = SLIP},
         SDG_ABOUT_ALPHA,
         "unique"}};

    for (int i = 0; i < 2 * COUNT(bad); i++) {
        trial *t = POSE(member(SQUARES, 4), .like = &bad[i / 2].problem);
        t->options.method = i % 2 ? SDG_SADDLE : SDG_STREAM;
        check_refusal(t, march(t, 1, 2), bad[i / 2].subject, bad[i / 2].cause);
        end(t);
    }
}

static void errors_point_to_the_cell_or_boundary(void)
{
    trial *t = POSE(member(SQUARES, 2), .alpha = "1-2*(x>0.5)*(y>0.5)");

    CHECK(solve(t) == SDG_BAD_INPUT && t->error.cell == 3 && t->error.boundary == -1);
    end(t);
    t = POSE(member(SQUARES, 2), .bottom = VELOCITY, .top = VELOCITY, .velocity = "sqrt(0.5-y), 0");
    CHECK(solve(t) == SDG_BAD_INPUT && t->error.boundary == SDG_TOP);
    CHECK(sdg_solve(t->solver, NULL) == SDG_BAD_INPUT);
    end(t);
    t = POSE(drawn("#/./#/", 2), .left = VELOCITY, .right = VELOCITY,
             .velocity = "(y>0.5)*x+(y<0.5)*(1-x), 0");
    check_refusal(t, solve(t), SDG_ABOUT_BOUNDARY, "imbalance"); /* though the total is zero */
    end(t);
}

static void a_mismatch_of_quadrature_size_is_absorbed(void)
{
    static const posing problems[] = {
        {.left = VELOCITY, .right = VELOCITY, .velocity = "(1-x)*pi/2*sin(pi*y)+x, 0"},
        {.left = VELOCITY, .right = VELOCITY, .velocity = "(1-x)*1.5*sqrt(y)+x, 0"},
        {.left = VELOCITY, .right = VELOCITY, .velocity = "(1-x)*(y<0.37)/0.37+x, 0"},
        {.source = "exp(3*x)-(exp(3)-1)/3"},
        {.source = "(x<0.3)/0.3-1"},
        {.left = VELOCITY,
         .right = VELOCITY,
         .bottom = VELOCITY,
         .top = VELOCITY,
         .exact_psi = "sin(9*x)*exp(3*y)"}};

    for (int i = 0; i < 3 * COUNT(problems); i++) {
        trial *t = POSE(member(i % 3 == 1 ? VORONOI : SQUARES, 4), .like = &problems[i / 3]);
        t->options.degree = i % 3;
        if (WORKS(t, solve(t)))
            BELOW(t, flow(t).max_divergence, 1e-10);
        end(t);
    }
}

/* Two squares side by side, with one thing wrong. */
static void bad_meshes_are_named(void)
{
    enum {
        NO_CELLS,
        NAN_CORNER,
        TWO_CORNERS,
        VERTEX_99,
        VERTEX_MINUS_1,
        FOLDED,
        CORNER_TWICE,
        CELL_TWICE
    };
    static const char *const cause[] = {[NO_CELLS] = "no cells",        [NAN_CORNER] = "vertex",
                                        [TWO_CORNERS] = "fewer than 3", [VERTEX_99] = "vertex 99",
                                        [VERTEX_MINUS_1] = "vertex -1", [FOLDED] = "star-shaped",
                                        [CORNER_TWICE] = "star-shaped", [CELL_TWICE] = "overlap"};

    for (int flaw = 0; flaw < COUNT(cause); flaw++) {
        trial *t = POSE(drawn("##/", 1), .eps = "1");
        const shape *m = &t->mesh;
        if (flaw == NO_CELLS)
            t->problem.mesh.cells = 0;
        if (flaw == NAN_CORNER || flaw == FOLDED)
            m->xy[2] = flaw == FOLDED ? -1 : NAN;
        if (flaw == TWO_CORNERS)
            m->start[1] = 2;
        if (flaw == VERTEX_99 || flaw == VERTEX_MINUS_1)
            m->vertex[5] = flaw == VERTEX_99 ? 99 : -1;
        if (flaw == CORNER_TWICE)
            m->vertex[5] = m->vertex[4];
        if (flaw == CELL_TWICE)
            memcpy(m->vertex + 4, m->vertex, 4 * sizeof *m->vertex);
        check_refusal(t, create(t), SDG_ABOUT_MESH, cause[flaw]);
        end(t);
    }
}

static void bad_options_are_named(void)
{
    static const char *const names[] = {"degree",  "max_linear",    "max_nonlinear",
                                        "restart", "extrapolation", "budget"};
    trial *t = POSE(member(SQUARES, 1), .eps = "1");
    sdg_options *o = &t->options;
    int *const option[] = {&o->degree,  &o->max_linear,    &o->max_nonlinear,
                           &o->restart, &o->extrapolation, &o->budget};

    for (int i = 0; i < COUNT(option); i++) {
        *o = sdg_default_options(), *option[i] = -1;
        check_refusal(t, create(t), SDG_ABOUT_OPTIONS, names[i]);
    }
    *o = sdg_default_options(), o->degree = 7;
    check_refusal(t, create(t), SDG_ABOUT_OPTIONS, "degree");
    *o = sdg_default_options(), o->tolerance = NAN;
    check_refusal(t, create(t), SDG_ABOUT_OPTIONS, "tolerance");
    *o = sdg_default_options();
    check_refusal(t, march(t, 0, 1), SDG_ABOUT_OPTIONS, "forward");
    o->scheme = SDG_STEADY;
    check_refusal(t, march(t, 1, 1), SDG_ABOUT_OPTIONS, "SDG_STEADY");
    end(t);
}

static void a_missed_tolerance_is_an_error_and_leaves_no_answer(void)
{
    static const struct {
        int max_linear, max_nonlinear;
        double tolerance;
        const char *cause;
    } limits[] = {{3, 200, 1e-8, "3 linear"},
                  {20000, 2, 1e-8, "2 nonlinear"},
                  {20000, 200, 1e-25, "rounding"}};

    for (int w = 0; w < COUNT(each_choice); w++)
        for (int i = 0; i < COUNT(limits); i++) {
            trial *t = POSE(member(SQUARES, 4), .like = &stirred, .beta = "1000");
            sdg_values v;
            choose_way(&t->options, each_choice[w]);
            t->options.max_linear = limits[i].max_linear;
            t->options.max_nonlinear = limits[i].max_nonlinear;
            t->options.tolerance = limits[i].tolerance;
            about(t, CHECK(solve(t) == SDG_NOT_CONVERGED) &&
                         CHECK_SAYS(t->error.message, limits[i].cause));
            CHECK(sdg_sample(t->solver, 0.5, 0.5, &v, NULL) != SDG_OK);
            end(t);
        }
}

int main(void)
{
    RUN(the_stated_pool_suffices_and_a_smaller_one_fails_cleanly);
    RUN(sizing_needs_no_particular_scratch);
    RUN(bad_data_are_named);
    RUN(errors_point_to_the_cell_or_boundary);
    RUN(a_mismatch_of_quadrature_size_is_absorbed);
    RUN(bad_meshes_are_named);
    RUN(bad_options_are_named);
    RUN(a_missed_tolerance_is_an_error_and_leaves_no_answer);
    return check_status();
}
