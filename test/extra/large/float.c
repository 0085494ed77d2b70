/* The claims of test/float/channel.c, on meshes too fine for make test. */
#include "../../support/float_channel.h"

static void a_constant_added_to_all_pressures_changes_nothing(void)
{
    check_ambient_pressure((channel){.along = 128, .across = 128, .alpha = 1});
}

static void the_factor_solves_every_channel_within_the_limit(void)
{
    static const int across[] = {63, 64, 65, 80, 100, 128};

    for (size_t i = 0; i < sizeof across / sizeof *across; i++)
        check_factor(across[i], across[i]);
}

int main(void)
{
    RUN(a_constant_added_to_all_pressures_changes_nothing);
    RUN(the_factor_solves_every_channel_within_the_limit);
    return check_status();
}
