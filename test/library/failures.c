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
    for (int way = 0; way < 4; way++) {
        trial *t = pose(drawn("###/#4#/###/", 1), STIRRED "sides=XWPVP; g=1, 0; beta=0");
        choose_way(&t->options, way == 2 ? 14 : way);
        t->options.degree = way == 0, t->options.restart = 4, t->options.scheme = SDG_STEADY;
        WORKS(t, solve(t));

        sdg_values *expected = snapshot(t, WANT_UPL);
        const size_t stated = sdg_get_statistics(t->solver).pool_bytes;
        for (size_t offset = 0; offset < 64; offset += way == 2 ? 1 : 21)
            CHECK(solve_within(t, stated, offset, (int)(offset * 85 % 256), expected) == SDG_OK);
        for (size_t bytes = 0; bytes < stated; bytes += way == 1 ? 8 : 200)
            solve_within(t, bytes, bytes % 61, 0xff, expected);
        free(expected), end(t);
    }
}

static void sizing_needs_no_particular_scratch(void)
{
    trial *t = pose(member(VORONOI, 3), "alpha=x");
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
        const char *text;
        sdg_subject subject;
        const char *cause;
    } bad[] = {{"eps=-1", SDG_ABOUT_EPSILON, "negative"},
               {"eps=sqrt(x-0.5)", SDG_ABOUT_EPSILON, "NaN"},
               {"rho=y-0.5", SDG_ABOUT_RHO, "negative"},
               {"alpha=0.9-x", SDG_ABOUT_ALPHA, "negative"},
               {"alpha=1, 2*x, 1", SDG_ABOUT_ALPHA, "negative"},
               {"alpha=exp(1000*x)", SDG_ABOUT_ALPHA, "inf"},
               {"beta=-1e-30", SDG_ABOUT_BETA, "negative"},
               {"beta=0.6-t", SDG_ABOUT_BETA, "t = 1"},
               {"f=0, log(x-0.5)", SDG_ABOUT_FORCE, "NaN"},
               {"s=sqrt(-x)", SDG_ABOUT_SOURCE, "NaN"},
               {"u0=sqrt(-x), 0", SDG_ABOUT_INITIAL, "NaN"},
               {"sides=WWWV; g=sqrt(-x), 0", SDG_ABOUT_BOUNDARY, "NaN"},
               {"sides=WP; p0=sqrt(-y)", SDG_ABOUT_BOUNDARY, "NaN"},
               {"sides=V; g=2.5, 0", SDG_ABOUT_BOUNDARY, "imbalance of 2.5"},
               {"sides=VV; g=1+1e-4*x, 0", SDG_ABOUT_BOUNDARY, "imbalance"},
               {"sides=VV; g=1e-20*(1+x*t), 0", SDG_ABOUT_BOUNDARY, "imbalance"},
               {"sides=WXW", SDG_ABOUT_BOUNDARY, "periodic"},
               {"rho=0; eps=0", SDG_ABOUT_ALPHA, "unique"},
               {"rho=0; eps=x>0.5; alpha=x>0.2", SDG_ABOUT_ALPHA, "unique"},
               {"rho=0; eps=0; alpha=1, 1, 1", SDG_ABOUT_ALPHA, "unique"},
               {"rho=0; sides=XWXW", SDG_ABOUT_ALPHA, "unique"},
               {"rho=0; sides=PPPP", SDG_ABOUT_ALPHA, "unique"},
               {"rho=0; sides=PPSS; alpha=0, 0, 1", SDG_ABOUT_ALPHA, "unique"},
               {"rho=t<0.7; sides=XWSS", SDG_ABOUT_ALPHA, "unique"}};

    for (int i = 0; i < 2 * COUNT(bad); i++) {
        trial *t = pose(member(SQUARES, 4), "%s", bad[i / 2].text);
        t->options.method = (sdg_method)(i % 2);
        check_refusal(t, march(t, 1, 2), bad[i / 2].subject, bad[i / 2].cause);
        end(t);
    }
}

static void errors_point_to_the_cell_or_boundary(void)
{
    trial *t = pose(member(SQUARES, 2), "alpha=1-2*(x>0.5)*(y>0.5)");

    CHECK(solve(t) == SDG_BAD_INPUT && t->error.cell == 3 && t->error.boundary == -1);
    end(t);
    t = pose(member(SQUARES, 2), "sides=WWVV; g=sqrt(0.5-y), 0");
    CHECK(solve(t) == SDG_BAD_INPUT && t->error.boundary == SDG_TOP);
    CHECK(sdg_solve(t->solver, NULL) == SDG_BAD_INPUT);
    end(t);
    t = pose(drawn("#/./#/", 2), "sides=VV; g=(y>0.5)*x+(y<0.5)*(1-x), 0");
    check_refusal(t, solve(t), SDG_ABOUT_BOUNDARY, "imbalance"); /* though the total is zero */
    end(t);
}

static void a_mismatch_of_quadrature_size_is_absorbed(void)
{
    static const char *const text[] = {"sides=VV; g=(1-x)*pi/2*sin(pi*y)+x, 0",
                                       "sides=VV; g=(1-x)*1.5*sqrt(y)+x, 0",
                                       "sides=VV; g=(1-x)*(y<0.37)/0.37+x, 0",
                                       "s=exp(3*x)-(exp(3)-1)/3",
                                       "s=(x<0.3)/0.3-1",
                                       "sides=VVVV; psi=sin(9*x)*exp(3*y)"};

    for (int i = 0; i < 3 * COUNT(text); i++) {
        trial *t = pose(member(i % 3 == 1 ? VORONOI : SQUARES, 4), "%s", text[i / 3]);
        t->options.degree = i % 3;
        if (WORKS(t, solve(t)))
            BELOW(t, flow(t).max_divergence, 1e-10);
        end(t);
    }
}

static void bad_meshes_are_named(void)
{
    static const char *const cause[] = {"no cells",  "vertex",      "fewer than 3", "vertex 99",
                                        "vertex -1", "star-shaped", "star-shaped",  "overlap"};

    for (int i = 0; i < COUNT(cause); i++) {
        trial *t = pose(drawn("##/", 1), "eps=1");
        const shape *m = &t->mesh;
        t->problem.mesh.cells = i == 0 ? 0 : 2;
        m->xy[2] = i == 1 ? NAN : i == 5 ? -1 : m->xy[2];
        m->start[1] = i == 2 ? 2 : 4;
        m->vertex[5] = i == 3 ? 99 : i == 4 ? -1 : i == 6 ? m->vertex[4] : m->vertex[5];
        if (i == 7)
            memcpy(m->vertex + 4, m->vertex, 4 * sizeof *m->vertex);
        check_refusal(t, create(t), SDG_ABOUT_MESH, cause[i]);
        end(t);
    }
}

static void bad_options_are_named(void)
{
    static const char *const names[] = {"degree",  "max_linear",    "max_nonlinear",
                                        "restart", "extrapolation", "budget"};
    trial *t = pose(member(SQUARES, 1), "eps=1");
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
    static const char *const cause[] = {"3 linear", "2 nonlinear", "rounding"};

    for (int i = 0; i < 12; i++) {
        trial *t = pose(member(SQUARES, 4), STIRRED "beta=1000");
        sdg_values v;
        choose_way(&t->options, i / 3 * 5 % 16);
        t->options.max_linear = i % 3 == 0 ? 3 : 20000;
        t->options.max_nonlinear = i % 3 == 1 ? 2 : 200;
        t->options.tolerance = i % 3 == 2 ? 1e-25 : 1e-8;
        about(t,
              CHECK(solve(t) == SDG_NOT_CONVERGED) && CHECK_SAYS(t->error.message, cause[i % 3]));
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
