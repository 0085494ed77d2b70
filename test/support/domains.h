/* Every kind of domain that the library takes. */
#ifndef TEST_DOMAINS_H
#define TEST_DOMAINS_H

#include "trial.h"

static const posing stirred = {.alpha = "1",
                               .beta = "3",
                               .force = "20*sin(3*y+x), 20*cos(4*x*y)",
                               .pressure = "3*x+y*y",
                               .initial = "y, x*x"};

typedef struct {
    const char *picture; /* or NULL for the wheel */
    posing problem;
} domain;

static const domain domains[] = {
    {"###/###/###/", {.like = &stirred, .top = VELOCITY, .velocity = "1, 0"}},
    {"###/###/###/",
     {.like = &stirred,
      .left = VELOCITY,
      .right = PRESSURE,
      .top = SLIP,
      .velocity = "y*(1-y)*(1+t), 0"}},
    {"###/###/###/",
     {.like = &stirred, .left = PRESSURE, .right = PRESSURE, .bottom = PRESSURE, .top = PRESSURE}},
    {"###/###/###/",
     {.like = &stirred, .left = SLIP, .right = SLIP, .bottom = SLIP, .top = SLIP, .alpha = "0"}},
    /* holes; net inflow through one; open boundaries on several loops */
    {"#####/#.#4#/#####/", {.like = &stirred, .hole = {SLIP}}},
    {"###/#4#/###/",
     {.like = &stirred, .right = PRESSURE, .hole = {VELOCITY}, .velocity = "x-0.5, y-0.5"}},
    {"#####/#4#5#/#####/",
     {.like = &stirred,
      .hole = {VELOCITY, VELOCITY},
      .velocity = "(x<0.5)*(x-0.3) + (x>0.5)*(0.7-x), 0"}},
    {"#####/#4#5#/#####/", {.like = &stirred, .hole = {PRESSURE, PRESSURE}}},
    {"#######/#4#5#6#/#######/",
     {.like = &stirred,
      .left = PRESSURE,
      .bottom = SLIP,
      .top = PRESSURE,
      .hole = {PRESSURE, WALL, PRESSURE}}},
    /* several pieces; cells that touch at a corner */
    {"####/..../##.#/##.#/",
     {.like = &stirred, .left = VELOCITY, .right = PRESSURE, .velocity = "(y>0.6), 0"}},
    {"#####/#...#/#.#.#/#...#/#####/", {.like = &stirred, .left = PRESSURE, .right = PRESSURE}},
    {"#.#/.#./#.#/", {.like = &stirred, .left = PRESSURE, .right = PRESSURE}},
    {"###./#.##/##.#/####/", {.like = &stirred, .left = PRESSURE, .right = PRESSURE, .top = SLIP}},
    {"###/#4#/##./", {.like = &stirred, .bottom = PRESSURE, .hole = {PRESSURE}}},
    /* periodic */
    {"###/###/###/", {.like = &stirred, .left = PERIODIC, .top = VELOCITY, .velocity = "1, 0"}},
    {"###/###/###/", {.like = &stirred, .left = PERIODIC, .bottom = PRESSURE, .top = PRESSURE}},
    {"###/###/###/", {.like = &stirred, .left = PERIODIC, .bottom = PERIODIC}},
    {"###/#.#/###/", {.like = &stirred, .left = PERIODIC, .bottom = PERIODIC, .alpha = "0"}},
    {"#####/#4#5#/#####/",
     {.like = &stirred,
      .left = PERIODIC,
      .bottom = PERIODIC,
      .hole = {PRESSURE, VELOCITY},
      .velocity = "x-0.7, 0"}},
    {"##../.##./..##/#..#/", {.like = &stirred, .left = PERIODIC, .bottom = PERIODIC}},
    {"#/#/#/", {.like = &stirred, .left = PERIODIC, .top = SLIP}},
    {"#/", {.like = &stirred, .left = PERIODIC, .bottom = PERIODIC}},
    {"##/", {.like = &stirred, .left = PERIODIC, .bottom = PERIODIC}},
    /* sources */
    {"###/#.#/###/", {.like = &stirred, .source = "x-0.5"}},
    {"###/###/###/",
     {.like = &stirred, .left = PERIODIC, .bottom = SLIP, .top = PRESSURE, .source = "1+x*y+t"}},
    /* materials */
    {"###/#.#/###/",
     {.like = &stirred,
      .left = VELOCITY,
      .right = PRESSURE,
      .top = SLIP,
      .velocity = "1, y",
      .eps = "0"}},
    {"####/####/####/",
     {.like = &stirred,
      .left = PRESSURE,
      .right = PRESSURE,
      .eps = "x<0.5",
      .alpha = "10*(x>0.5)"}},
    {"####/####/####/####/",
     {.like = &stirred, .left = PERIODIC, .bottom = PERIODIC, .eps = "(x<0.5)==(y<0.5)"}},
    {"###/###/###/",
     {.like = &stirred,
      .left = PRESSURE,
      .right = PRESSURE,
      .bottom = SLIP,
      .eps = "1e-8",
      .alpha = "5+x, 2*y, 1"}},
    {"####/####/####/",
     {.like = &stirred, .left = PRESSURE, .right = PRESSURE, .alpha = "1+1e12*(x>0.5)*(y<1/3)"}},
    {"###/###/###/",
     {.like = &stirred, .left = PRESSURE, .right = PRESSURE, .eps = "1e-12+(x>1/3)*(y>1/3)"}},
    {"###/###/###/",
     {.like = &stirred,
      .left = VELOCITY,
      .right = PRESSURE,
      .velocity = "1, 0",
      .eps = "0",
      .alpha = "0",
      .rho = "x>1/3"}},
    {NULL,
     {.like = &stirred, .left = VELOCITY, .right = PRESSURE, .top = SLIP, .velocity = "1, 0"}},
};

static inline trial *pose_domain(int index, int n)
{
    const domain *d = &domains[index];

    return pose(d->picture ? drawn(d->picture, n) : wheel(12 * n, n % 2), d->problem);
}

/* Each way gives the answer of the first. */
static inline void check_ways_agree(trial *t, const way *ways, int count, int steps)
{
    sdg_values *first = NULL;

    t->options.tolerance = 1e-10;
    for (int i = 0; i < count; i++) {
        choose_way(&t->options, ways[i]);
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
