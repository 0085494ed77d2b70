/* A stream is a series of blocks. Each is stored as it is, or is a series of Huffman codes that
 * stand for a byte or for a copy of earlier output. Section numbers are those of RFC 1951. */
#include "inflate.h"

#include "fault.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_CODE = 15, END_OF_BLOCK = 256, LITERALS = 288, DISTANCES = 32 };

static const char damaged[] = "the compressed data is damaged";
static const char too_long[] = "the compressed data holds more bytes than its header states";

/* The next `width` bits of the input are an index into `entry`. */
typedef struct {
    int width;
    uint16_t entry[1 << LONGEST_CODE]; /* 16 symbol + the length of its code; 0 for no code */
} huffman;

typedef struct {
    const unsigned char *in, *in_end;
    uint32_t bits; /* input that has been fetched but not used, next bit lowest */
    int bit_count;
    unsigned char *out;
    size_t written, out_size;
    const char *cause; /* of the first fault */
    huffman literal, distance;
} stream;

static void stop(stream *z, const char *cause)
{
    if (!z->cause)
        z->cause = cause;
}

/* Past the end of the input the bits are zero: it is a fault only to take them. */
static unsigned peek(stream *z, int count)
{
    for (; z->bit_count < count && z->in < z->in_end; z->bit_count += 8)
        z->bits |= (uint32_t)*z->in++ << z->bit_count;
    return z->bits & ((1U << count) - 1);
}

static unsigned take(stream *z, int count)
{
    const unsigned value = peek(z, count);
    if (z->bit_count < count) {
        stop(z, "the compressed data is cut short");
        return 0;
    }
    z->bits >>= count;
    z->bit_count -= count;
    return value;
}

/* Codes count upwards, in order of length and then of symbol (3.2.2). They arrive highest bit
 * first, so a code's entries are those whose low bits are the code reversed. */
static void build_code(stream *z, huffman *h, const unsigned char *length, int symbols)
{
    unsigned code = 0;

    h->width = 0;
    for (int symbol = 0; symbol < symbols; symbol++)
        h->width = length[symbol] > h->width ? length[symbol] : h->width;
    memset(h->entry, 0, sizeof *h->entry << h->width);
    for (int bits = 1; bits <= h->width; bits++, code *= 2)
        for (int symbol = 0; symbol < symbols; symbol++) {
            if (length[symbol] != bits)
                continue;
            if (code >> bits)
                stop(z, damaged);
            unsigned reversed = 0;
            for (int i = 0; i < bits; i++)
                reversed = reversed << 1 | (code >> i & 1);
            for (unsigned i = reversed; i < 1U << h->width; i += 1U << bits)
                h->entry[i] = (uint16_t)(16 * symbol + bits);
            code++;
        }
}

static int take_symbol(stream *z, const huffman *h)
{
    const int entry = h->entry[peek(z, h->width)];
    if (entry == 0)
        stop(z, damaged);
    (void)take(z, entry % 16);
    return entry / 16;
}

/* 3.2.6 */
static void use_fixed_codes(stream *z)
{
    unsigned char length[LITERALS];

    for (int symbol = 0; symbol < LITERALS; symbol++)
        length[symbol] = symbol < 144 ? 8 : symbol < 256 ? 9 : symbol < 280 ? 7 : 8;
    build_code(z, &z->literal, length, LITERALS);
    memset(length, 5, DISTANCES);
    build_code(z, &z->distance, length, DISTANCES);
}

/* The lengths of the block's two codes are written in a third code, in which the symbol 16 repeats
 * the last length, and 17 and 18 are runs of zeros (3.2.7). */
static void read_codes(stream *z)
{
    static const unsigned char order[19] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                            11, 4,  12, 3, 13, 2, 14, 1, 15};
    unsigned char length[LITERALS + DISTANCES] = {0};
    const int literals = 257 + (int)take(z, 5);
    const int distances = 1 + (int)take(z, 5);
    const int given = 4 + (int)take(z, 4);

    for (int i = 0; i < given; i++)
        length[order[i]] = (unsigned char)take(z, 3);
    build_code(z, &z->literal, length, 19);
    for (int n = 0; n < literals + distances && !z->cause;) {
        const int symbol = take_symbol(z, &z->literal);
        const int run = symbol < 16   ? 1
                        : symbol < 18 ? 3 + (int)take(z, symbol - 14)
                                      : 11 + (int)take(z, 7);
        if (n + run > literals + distances || (symbol == 16 && n == 0))
            stop(z, damaged);
        else
            memset(&length[n],
                   symbol < 16    ? symbol
                   : symbol == 16 ? length[n - 1]
                                  : 0,
                   (size_t)run);
        n += run;
    }
    build_code(z, &z->literal, length, literals);
    build_code(z, &z->distance, &length[literals], distances);
}

/* Lengths and distances are like floating-point numbers (3.2.5): after the first 2 `group` symbols,
 * each group of symbols doubles the step, and takes one more extra bit to fill it. */
static size_t take_magnitude(stream *z, int symbol, int group)
{
    if (symbol < 2 * group)
        return (size_t)symbol;
    const int extra = symbol / group - 1;
    return ((size_t)(group + symbol % group) << extra) + take(z, extra);
}

static void put(stream *z, unsigned byte)
{
    if (z->written < z->out_size)
        z->out[z->written++] = (unsigned char)byte;
    else
        stop(z, too_long);
}

static void read_coded_block(stream *z)
{
    for (int symbol; (symbol = take_symbol(z, &z->literal)) != END_OF_BLOCK && !z->cause;) {
        if (symbol < END_OF_BLOCK) {
            put(z, (unsigned)symbol);
            continue;
        }
        const size_t length = symbol == 285 ? 258 : 3 + take_magnitude(z, symbol - 257, 4);
        const size_t back = 1 + take_magnitude(z, take_symbol(z, &z->distance), 2);
        if (symbol > 285 || back > 32768 || back > z->written)
            stop(z, damaged);
        for (size_t i = 0; i < length && !z->cause; i++)
            put(z, z->out[z->written - back]);
    }
}

/* 3.2.4 */
static void read_stored_block(stream *z)
{
    (void)take(z, z->bit_count % 8);
    const unsigned length = take(z, 16);
    if (take(z, 16) != (length ^ 0xFFFF))
        stop(z, damaged);
    for (unsigned i = 0; i < length && !z->cause; i++)
        put(z, take(z, 8));
}

static void read_block(stream *z)
{
    const unsigned kind = take(z, 2);

    if (kind == 0) {
        read_stored_block(z);
    } else if (kind == 3) {
        stop(z, damaged);
    } else {
        (kind == 1 ? use_fixed_codes : read_codes)(z);
        read_coded_block(z);
    }
}

/* The stream ends with the Adler-32 sum of its output, highest byte first. */
static void check_sum(stream *z)
{
    uint32_t low = 1, high = 0, stated = 0;

    for (size_t i = 0; i < z->written; i++) {
        low = (low + z->out[i]) % 65521;
        high = (high + low) % 65521;
    }
    (void)take(z, z->bit_count % 8);
    for (int i = 0; i < 4; i++)
        stated = stated << 8 | take(z, 8);
    if (stated != (high << 16 | low))
        stop(z, "the compressed data is damaged: its checksum is wrong");
}

const char *inflate_zlib(const unsigned char *in, size_t in_size, unsigned char *out,
                         size_t out_size)
{
    stream *z = allocate(1, sizeof *z);

    z->in = in;
    z->in_end = in + in_size;
    z->out = out;
    z->out_size = out_size;
    const unsigned method = take(z, 8), flags = take(z, 8), needs_dictionary = flags & 32;
    if (method % 16 != 8 || method / 16 > 7 || (256 * method + flags) % 31 || needs_dictionary)
        stop(z, "the compressed data is not a zlib stream");
    for (bool last = false; !last && !z->cause;) {
        last = take(z, 1);
        read_block(z);
    }
    check_sum(z);
    if (z->written < out_size)
        stop(z, "the compressed data holds fewer bytes than its header states");
    const char *cause = z->cause;
    free(z);
    return cause;
}
