/* The answer belongs to the problem, and not to the way in which it is described.
 * The two solves agree to their tolerance, 1e-11 in the energy norm. The slack allows for a
 * single point's value, and for contrasts of 1e4 between the cells. */
#include "../support/view.h"

#define SLACK 1e-7

static bool with_convection; /* whose factor is then rho */

static staging *staged(const scenario *s, view v)
{
    if (with_convection) /* the two coefficients must have the same unit */
        v.decades.time = v.decades.length - v.decades.speed;

    staging *g = stage(s, v);
    if (with_convection) {
        g->problem.convection = g->problem.rho;
        free(g->pool);
        g->pool = new_pool(&g->problem, &g->options, &g->bytes);
    }
    return g;
}

static answer solved(staging *g)
{
    const sdg_status status = create_solver(g);
    const answer a = answer_of(g, status == SDG_OK ? advance(g, g->scenario->steps) : status);

    strike(g);
    return a;
}

static bool is_the_same_from(const scenario *s, view v)
{
    const answer own = solved(staged(s, (view){0})), seen = solved(staged(s, v));

    check_agree(&own, &seen, SLACK);
    return own.status == SDG_OK;
}

static bool mirrored(scenario *s)
{
    return is_the_same_from(s, (view){.mirrored = true});
}

static bool rotated(scenario *s)
{
    return is_the_same_from(s, (view){.angle = pick(4) ? PI * noise() : PI / 2});
}

static bool shifted(scenario *s)
{
    view v = {0};

    v.shift[0] = 100 * noise(), v.shift[1] = 100 * noise();
    return is_the_same_from(s, v);
}

/* From microns to kilometres, and from the speed in rock to that in a nozzle. */
static bool in_other_units(scenario *s)
{
    view v = {0};

    v.decades.length = pick(10) - 6, v.decades.speed = pick(12) - 9;
    v.decades.pressure = pick(14) - 5, v.decades.time = pick(14) - 6;
    return is_the_same_from(s, v);
}

static bool renumbered(scenario *s)
{
    return is_the_same_from(s, (view){.renumbered = true});
}

static bool with_constants_as_cellwise_functions(scenario *s)
{
    return is_the_same_from(s, (view){.least_form = CELLWISE});
}

static bool with_all_data_as_pointwise_functions(scenario *s)
{
    return is_the_same_from(s, (view){.least_form = POINTWISE});
}

/* Here not even the rounding may differ. */
static bool in_a_used_pool(scenario *s)
{
    staging *clean = staged(s, (view){0}), *garbage = staged(s, (view){0});

    memset(clean->pool, 0, clean->bytes);
    for (size_t i = 0; i < garbage->bytes; i++)
        ((unsigned char *)garbage->pool)[i] = (unsigned char)pick(256);

    const answer expected = solved(clean), after_garbage = solved(garbage);
    const answer after_nan = solved(staged(s, (view){0}));
    check_agree(&expected, &after_garbage, 0), check_agree(&expected, &after_nan, 0);
    return expected.status == SDG_OK;
}

static void the_answer_follows_a_mirror(void)
{
    check_scenarios(mirrored);
}

static void the_answer_follows_a_rotation(void)
{
    check_scenarios(rotated);
}

static void the_answer_follows_a_shift(void)
{
    check_scenarios(shifted);
}

static void the_answer_follows_a_change_of_units(void)
{
    check_scenarios(in_other_units);
}

static void the_answer_follows_a_renumbering(void)
{
    check_scenarios(renumbered);
}

static void a_constant_equals_the_same_value_as_a_function(void)
{
    check_scenarios(with_constants_as_cellwise_functions);
    check_scenarios(with_all_data_as_pointwise_functions);
}

static void what_the_pool_held_cannot_reach_the_answer(void)
{
    check_scenarios(in_a_used_pool);
}

static void all_this_holds_with_convection(void)
{
    bool (*const properties[])(scenario *) = {mirrored,      rotated,
                                              shifted,       in_other_units,
                                              renumbered,    with_all_data_as_pointwise_functions,
                                              in_a_used_pool};

    with_convection = true;
    for (int i = 0; i < COUNT(properties); i++)
        check_scenarios(properties[i]);
    with_convection = false;
}

int main(int argc, char **argv)
{
    choose_scenarios(argc, argv);
    RUN(the_answer_follows_a_mirror);
    RUN(the_answer_follows_a_rotation);
    RUN(the_answer_follows_a_shift);
    RUN(the_answer_follows_a_change_of_units);
    RUN(the_answer_follows_a_renumbering);
    RUN(a_constant_equals_the_same_value_as_a_function);
    RUN(what_the_pool_held_cannot_reach_the_answer);
    RUN(all_this_holds_with_convection);
    return check_status();
}
