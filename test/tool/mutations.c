/* Every sample file, cut short at every length and changed at random: each result is sound or is
 * a fault. The input is copied to a block of its exact size, so that ASan sees any overrun. */
#include "../../tool/base/text.h"
#include "../support/check.h"
#include "../support/samples.h"
#include "../support/soundness.h"

enum { MUTANTS = 400 };

static size_t random_below(size_t bound)
{
    static uint32_t state = 2024;
    state = state * 1664525U + 1013904223U;
    return (state >> 8) % bound;
}

static void mutate(char *bytes, size_t size)
{
    static const char likely[] = "0123456789012345-.e \n\"<>/$#,\377";
    const size_t at = random_below(size), from = random_below(size);
    const size_t room = size - (at > from ? at : from);

    switch (random_below(4)) {
    case 0:
        bytes[at] = (char)(bytes[at] ^ 1 << random_below(8));
        break;
    case 1:
        memmove(&bytes[at], &bytes[from], 1 + random_below(room < 24 ? room : 24));
        break;
    default:
        bytes[at] = likely[random_below(sizeof likely)];
    }
}

static void abuse(const char *folder, const char *name)
{
    char path[100], *bytes;
    size_t size;
    fault f;

    (void)snprintf(path, sizeof path, "test/data/%s/%s", folder, name);
    CHECK(text_load(path, &bytes, &size, &f) && size > 0);
    for (size_t trial = 0; size > 0 && trial < size + MUTANTS; trial++) {
        const size_t length = trial < size ? trial : size;
        char *copy = memcpy(allocate(length, 1), bytes, length);
        for (size_t n = trial < size ? 0 : 1 + trial % 3; n > 0; n--)
            mutate(copy, length);
        if (!CHECK(*folder == 'm' ? mesh_input_is_handled(path, copy, length, trial % 5 == 0)
                                  : table_input_is_handled(copy, length)))
            printf("    in trial %lu of %s\n", (unsigned long)trial, path);
        free(copy);
    }
    free(bytes);
}

static void damaged_meshes(void)
{
    for (int i = 0; i < SAMPLES; i++)
        abuse("meshes", samples[i].name);
    abuse("meshes", "ragged.off");
}

static void damaged_tables_and_pictures(void)
{
    static const char *const name[] = {"plain.txt", "sheet.csv", "plain.pgm",
                                       "raw.pgm",   "plain.pbm", "raw.pbm"};

    for (int i = 0; i < 6; i++)
        abuse("fields", name[i]);
}

int main(void)
{
    RUN(damaged_meshes);
    RUN(damaged_tables_and_pictures);
    return check_status();
}
