/* The library in float. test/extra/large/float.c has the same claims on finer meshes. */
#include "../support/float_channel.h"

static void a_constant_added_to_all_pressures_changes_nothing(void)
{
    check_ambient_pressure((channel){.along = 128, .across = 4, .alpha = 1});
    check_ambient_pressure((channel){.along = 16, .across = 16, .alpha = 1});
    check_ambient_pressure((channel){.along = 16, .across = 16, .eps = 1});
}

static void the_factor_solves_a_channel_64_cells_across(void)
{
    check_factor(32, 64);
}

int main(void)
{
    RUN(a_constant_added_to_all_pressures_changes_nothing);
    RUN(the_factor_solves_a_channel_64_cells_across);
    return check_status();
}
