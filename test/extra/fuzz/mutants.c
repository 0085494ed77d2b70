/* mutants COUNT LAST SAMPLE...
 * Gives a fuzz target each sample, and then COUNT mutations of them, the same on every run.
 * Each input is first written to the file LAST, so that a crash leaves its cause there. */
#include "../../support/noise.h"
#include "target.h"

#include <stdio.h>
#include <string.h>

enum { MOST_BYTES = 8192, MOST_SAMPLES = 512 };

typedef struct {
    int size;
    uint8_t byte[MOST_BYTES];
} input;

/* Puts text[0..added) in place of up to `removed` bytes, if there is room. */
static void splice(input *in, int at, int removed, const void *text, int added)
{
    const int tail = in->size - at > removed ? in->size - at - removed : 0;

    if (at + added + tail > MOST_BYTES)
        return;
    memmove(in->byte + at + added, in->byte + in->size - tail, (size_t)tail);
    memcpy(in->byte + at, text, (size_t)added);
    in->size = at + added + tail;
}

static void mutate(input *in, const input *donor)
{
    static const char *const word[] = {"0",          "-1",  "9",   "1e308",
                                       "1e-320",     "nan", "inf", "2147483647",
                                       "4294967296", " ",   "\n",  ",",
                                       "=",          "\"",  "(",   ")",
                                       "[",          "<",   "*",   "\xff\xff\xff\x7f"};
    enum { FLIP_A_BIT, PUT_A_WORD, DELETE, BORROW, CUT_SHORT };
    const int at = pick(in->size + 1), span = pick(40), from = pick(donor->size + 1);
    const int kind = pick(40) == 0 ? CUT_SHORT : pick(CUT_SHORT);
    const char *text = word[pick((int)(sizeof word / sizeof *word))];

    if (kind == FLIP_A_BIT && at < in->size)
        in->byte[at] ^= (uint8_t)(1 << span % 8);
    else if (kind == PUT_A_WORD)
        splice(in, at, span % 5, text, (int)strlen(text));
    else if (kind == DELETE)
        splice(in, at, span, "", 0);
    else if (kind == BORROW && from + span <= donor->size)
        splice(in, at, span % 2 * span, donor->byte + from, span);
    else if (kind == CUT_SHORT)
        in->size = at;
}

/* The copy has the input's exact size, so that a sanitizer sees any read past its end. */
static void try_input(const input *in, const char *path)
{
    const size_t size = (size_t)in->size;
    FILE *last = fopen(path, "wb");
    uint8_t *copy = malloc(size + !size);

    if (!last || !copy || fwrite(in->byte, 1, size, last) != size || fclose(last) != 0)
        abort();
    LLVMFuzzerTestOneInput(memcpy(copy, in->byte, size), size);
    free(copy);
}

int main(int argc, char **argv)
{
    static input sample[MOST_SAMPLES], mutant;
    const int samples = argc - 3;

    if (samples < 1 || samples > MOST_SAMPLES)
        return 2;
    for (int i = 0; i < samples; i++) {
        FILE *file = fopen(argv[3 + i], "rb");
        if (!file)
            return 2;
        sample[i].size = (int)fread(sample[i].byte, 1, MOST_BYTES, file);
        (void)fclose(file);
        try_input(&sample[i], argv[2]);
    }

    const long count = strtol(argv[1], NULL, 10);
    for (long i = 0; i < count; i++) {
        const input *own = &sample[i % samples];
        mutant = *own;
        for (int changes = 1 + pick(3); changes > 0; changes--)
            mutate(&mutant, pick(4) ? own : &sample[pick(samples)]);
        try_input(&mutant, argv[2]);
    }
    printf("%d samples and %ld mutations of them\n", samples, count);
    return 0;
}
