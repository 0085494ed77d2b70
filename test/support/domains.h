/* Every kind of domain that the library takes, and the ways of solving on them. */
#ifndef TEST_DOMAINS_H
#define TEST_DOMAINS_H

#include "trial.h"

#define STIRRED "alpha=1; beta=3; f=20*sin(3*y+x), 20*cos(4*x*y); p0=3*x+y*y; u0=y, x*x; "

typedef struct {
    const char *picture; /* or NULL for the wheel */
    const char *text;
} domain;

static const domain domains[] = {
    {"###/###/###/", "sides=WWWV; g=1, 0"},
    {"###/###/###/", "sides=VPWS; g=y*(1-y)*(1+t), 0"},
    {"###/###/###/", "sides=PPPP"},
    {"###/###/###/", "sides=SSSS; alpha=0"},
    /* holes; net inflow through one; open boundaries on several loops */
    {"#####/#.#4#/#####/", "sides=WWWWS"},
    {"###/#4#/###/", "sides=WPWWV; g=x-0.5, y-0.5"},
    {"#####/#4#5#/#####/", "sides=WWWWVV; g=(x<0.5)*(x-0.3) + (x>0.5)*(0.7-x), 0"},
    {"#####/#4#5#/#####/", "sides=WWWWPP"},
    {"#######/#4#5#6#/#######/", "sides=PWSPPWP"},
    /* several pieces; cells that touch at a corner */
    {"####/..../##.#/##.#/", "sides=VPWW; g=(y>0.6), 0"},
    {"#####/#...#/#.#.#/#...#/#####/", "sides=PPWW"},
    {"#.#/.#./#.#/", "sides=PPWW"},
    {"###./#.##/##.#/####/", "sides=PPWS"},
    {"###/#4#/##./", "sides=WWPWP"},
    /* periodic */
    {"###/###/###/", "sides=XWWV; g=1, 0"},
    {"###/###/###/", "sides=XWPP"},
    {"###/###/###/", "sides=XWXW"},
    {"###/#.#/###/", "sides=XWXW; alpha=0"},
    {"#####/#4#5#/#####/", "sides=XWXWPV; g=x-0.7, 0"},
    {"##../.##./..##/#..#/", "sides=XWXW"},
    {"#/#/#/", "sides=XWWS"},
    {"#/", "sides=XWXW"},
    {"##/", "sides=XWXW"},
    /* sources */
    {"###/#.#/###/", "sides=WWWW; s=x-0.5"},
    {"###/###/###/", "sides=XWSP; s=1+x*y+t"},
    /* materials */
    {"###/#.#/###/", "sides=VPWS; g=1, y; eps=0"},
    {"####/####/####/", "sides=PPWW; eps=x<0.5; alpha=10*(x>0.5)"},
    {"####/####/####/####/", "sides=XWXW; eps=(x<0.5)==(y<0.5)"},
    {"###/###/###/", "sides=PPSW; eps=1e-8; alpha=5+x, 2*y, 1"},
    {"####/####/####/", "sides=PPWW; alpha=1+1e12*(x>0.5)*(y<1/3)"},
    {"###/###/###/", "sides=PPWW; eps=1e-12+(x>1/3)*(y>1/3)"},
    {"###/###/###/", "sides=VPWW; g=1, 0; eps=0; alpha=0; rho=x>1/3"},
    {NULL, "sides=VPWS; g=1, 0"},
};

enum { WAYS = 16 };

/* Way 0 has the defaults. */
static inline void choose_way(sdg_options *o, int way)
{
    o->method = way % 4 == 3 ? SDG_SADDLE : SDG_STREAM;
    o->preconditioner = (sdg_preconditioner)(way % 4 % 3);
    o->krylov = (sdg_krylov_method)(way / 4 % 2);
    o->nonlinear = (sdg_nonlinear)(way / 8);
}

static inline trial *pose_domain(int index, int n)
{
    const domain *d = &domains[index];

    return pose(d->picture ? drawn(d->picture, n) : wheel(12 * n, n % 2), STIRRED "%s", d->text);
}

/* Each of `ways` ways gives the answer of the first. */
static inline void check_ways_agree(trial *t, int ways, int steps)
{
    sdg_values *first = NULL;

    t->options.tolerance = 1e-10;
    for (int way = 0; way < ways; way++) {
        choose_way(&t->options, way);
        if (!WORKS(t, steps ? march(t, 0.1, steps) : solve(t)))
            continue;
        if (first)
            check_same(t, first, 1e-6);
        else
            first = snapshot(t, WANT_UPL);
    }
    free(first);
}

#endif
