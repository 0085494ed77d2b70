/* The claims of test/library/accuracy.c, on meshes too fine for make test. */
#include "../../support/claims.h"

static void squares_take_80_iterations_at_most(void)
{
    for (int n = 64; n <= 256; n *= 2)
        for (int power = 0; power <= 10; power += n == 64 ? 2 : n == 128 ? 5 : 10)
            check_iterations(SQUARES, n, power < 10 ? pow(10, -power) : 0, 80);
}

static void other_families_take_150_at_most(void)
{
    for (int kind = TRIANGLES; kind < FAMILIES; kind++)
        for (int darcy = 0; darcy < 2; darcy++)
            check_iterations((family)kind, 48, darcy ? 1e-8 : 1, 150);
}

static void strong_inertia_takes_30_picard_steps_at_most(void)
{
    check_strong_inertia(32);
}

/* Voronoi meshes are not nested, so their rates scatter unless the span is wide. */
static void orders_settle_at_k_plus_1(void)
{
    for (int kind = SQUARES; kind <= HANGING; kind++)
        for (int k = 1; k <= 3; k++)
            for (int i = 0; i < COUNT(smooth_flows); i++)
                check_orders((family)kind, kind == VORONOI ? 7 : 10, kind == VORONOI ? 28 : 20, k,
                             &smooth_flows[i], 0.15);
}

static void other_degrees_match_the_reference(void)
{
    check_reference(2, 16, 128, 9.755e-6, 8.577e-6);
    check_reference(3, 12, 128, 6.531e-7, 7.917e-7);
    check_reference(4, 6, 128, 4.945e-7, 6.919e-7);
}

int main(void)
{
    RUN(squares_take_80_iterations_at_most);
    RUN(other_families_take_150_at_most);
    RUN(strong_inertia_takes_30_picard_steps_at_most);
    RUN(orders_settle_at_k_plus_1);
    RUN(other_degrees_match_the_reference);
    return check_status();
}
