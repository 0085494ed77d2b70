/* Random domains, conditions and materials. A random way of solving and the defaults must agree
 * with a reference: the factor and Newton's method at a tight tolerance, or the saddle method.
 * `random FIRST COUNT` runs other seeds. */
#include "../../support/domains.h"

static int first = 0, count = 1000;

static shape random_shape(void)
{
    const int width = 1 + pick(6), height = 1 + pick(6), n = 1 + pick(2), solid = pick(5);
    char picture[64] = "";

    if (pick(3) == 0)
        return member((family)pick(FAMILIES), 1 + pick(5));
    for (int i = 0; i < (width + 1) * height; i++)
        picture[i] = "/#.45"[i % (width + 1) == width ? 0 : pick(10) < solid ? 2 + pick(3) : 1];
    picture[pick(width)] = '#';
    return shaken(drawn(picture, n), pick(2) * 0.2 / (n * (width > height ? width : height)));
}

#define ONE_OF(list) (list)[pick(COUNT(list))]

static trial *random_trial(void)
{
    static const char *const eps[] = {"1", "1", "1e-3", "1e-8", "0", "x<0.51", "1e-4+(y>0.4)"};
    static const char *const alpha[] = {"0", "1", "1e4", "1+x*y", "1e4*(y>0.51)", "2, x, 1"};
    static const char *const beta[] = {"0", "0", "1", "1e3", "1e6", "1e3*(x>0.3)"};
    static const char *const force[] = {"0, 0", "sin(5*y+t), x*x", "1e3*y, 1e3", "1e-6*y, 0"};
    static const char *const data[] = {"1, 0", "y*(1+t), x", "1e-3*x, 0"};
    static const char *const source[] = {"0", "0", "0", "x+t"};
    static const side_kind kinds[] = {WALL, WALL, VELOCITY, PRESSURE, PRESSURE, SLIP, PERIODIC};
    posing p = {.pressure = "x-y*y"};
    side_kind *const side[] = {&p.left, &p.right, &p.bottom, &p.top, &p.hole[0], &p.hole[1]};

    for (int tag = 0; tag < COUNT(side); tag++) {
        const bool may_be_periodic = tag == SDG_LEFT || tag == SDG_BOTTOM;
        *side[tag] = kinds[pick(COUNT(kinds) - !may_be_periodic)];
    }
    p.eps = ONE_OF(eps), p.alpha = ONE_OF(alpha), p.beta = ONE_OF(beta);
    p.force = ONE_OF(force), p.velocity = ONE_OF(data), p.source = ONE_OF(source);
    return pose(random_shape(), p);
}

static int agrees(trial *t, int steps)
{
    const int failed = checks_failed;

    choose_way(&t->options, (way){.preconditioner = SDG_FACTOR, .nonlinear = SDG_NEWTON});
    t->options.tolerance = 1e-10;

    const sdg_status status = steps ? march(t, 0.3, steps) : solve(t);
    if (status == SDG_BAD_INPUT || !WORKS(t, status))
        return status == SDG_BAD_INPUT;

    sdg_values *expected = snapshot(t, WANT_UPL);
    for (int i = 0; i < 2; i++) {
        choose_way(&t->options, every_way[i * pick(COUNT(every_way))]), t->options.tolerance = 1e-8;
        if (t->options.method == SDG_SADDLE || t->options.preconditioner == SDG_POINTS)
            t->options.krylov = SDG_MINRES; /* restarts may stall them */
        if (WORKS(t, steps ? march(t, 0.3, steps) : solve(t)))
            check_same(t, expected, 1e-3);
    }
    free(expected);
    return checks_failed == failed;
}

static void random_problems_have_one_answer(void)
{
    for (int i = first; i < first + count; i++) {
        seed = (uint32_t)i * 2654435761U;

        trial *t = random_trial();
        t->options.degree = "0111223"[pick(7)] - '0';

        const int steps = pick(3) ? 0 : 3;
        if (!agrees(t, steps))
            printf("    seed %d, %d steps\n", i, steps);
        end(t);
    }
}

int main(int argc, char **argv)
{
    if (argc == 3)
        first = (int)strtol(argv[1], NULL, 10), count = (int)strtol(argv[2], NULL, 10);
    RUN(random_problems_have_one_answer);
    return check_status();
}
