/* The binary data of an array in VTK's XML files. It is raw or in base64, and starts with a header
 * of 4-byte or 8-byte integers:
 *
 *     plain         size, data
 *     compressed    n, size of a block, size of the last (0 if it is full), n compressed sizes,
 *                   n zlib streams */
#include "../base/inflate.h"
#include "vtk.h"

#include <stdlib.h>

/* Bytes, stored as they are or in base64, where padding may come in the middle. */
typedef struct {
    const char *at, *end;
    bool raw;
    unsigned bits, held;
} byte_stream;

static int sextet(char c)
{
    return c >= 'A' && c <= 'Z'   ? c - 'A'
           : c >= 'a' && c <= 'z' ? c - 'a' + 26
           : c >= '0' && c <= '9' ? c - '0' + 52
           : c == '+'             ? 62
           : c == '/'             ? 63
                                  : -1;
}

static int next_byte(byte_stream *in)
{
    while (in->at < in->end) {
        const char c = *in->at++;
        if (in->raw)
            return (unsigned char)c;
        if (c == '=')
            in->held = 0;
        if (c == '=' || (unsigned char)c <= ' ')
            continue;
        if (sextet(c) < 0)
            break;
        in->bits = (in->bits & 0xFF) << 6 | (unsigned)sextet(c);
        in->held += 6;
        if (in->held >= 8) {
            in->held -= 8;
            return (int)(in->bits >> in->held & 0xFF);
        }
    }
    return -1;
}

static bool next_bytes(draft *d, byte_stream *in, unsigned char *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const int byte = next_byte(in);
        if (byte < 0)
            return scan_fail(&d->s, "this array's binary data is damaged or cut short");
        bytes[i] = (unsigned char)byte;
    }
    return !d->s.failed;
}

static double next_value(draft *d, byte_stream *in, number_type type)
{
    unsigned char bytes[8] = {0};
    return next_bytes(d, in, bytes, (size_t)type.bytes) ? draft_decode(bytes, type, d->big_endian)
                                                        : 0;
}

/* Checks that so many more bytes can be in the file. */
static bool claim_bytes(draft *d, vtk_encoding *how, const byte_stream *in, double bytes)
{
    how->stored_left -= bytes;
    if (bytes > (double)(in->end - in->at) || how->stored_left < 0)
        scan_fail(&d->s, "an array claims %.0f bytes, more than the file holds; is it cut short?",
                  bytes);
    return !d->s.failed;
}

/* Returns the array's bytes, or NULL. No memory is reserved until the sizes are known to be within
 * the limits, and within what the compressed bytes could hold. */
static unsigned char *inflate_blocks(draft *d, vtk_encoding *how, byte_stream in, double most,
                                     size_t *size)
{
    const double blocks = next_value(d, &in, how->header);
    const double full = next_value(d, &in, how->header), last = next_value(d, &in, how->header);
    const double total = blocks > 0 ? (blocks - 1) * full + (last > 0 ? last : full) : 0;
    byte_stream sizes = in;
    double packed = 0;

    if (!claim_bytes(d, how, &in, blocks * how->header.bytes))
        return NULL;
    for (int b = 0; b < (int)blocks && !d->s.failed; b++)
        packed += next_value(d, &in, how->header);
    if (!claim_bytes(d, how, &in, packed))
        return NULL;
    const double limit = fmin(fmin(most, how->inflated_left), INFLATE_MAX_RATIO * packed);
    if (total > limit) {
        scan_fail(&d->s, "a compressed array claims %.0f bytes; the limit for it is %.0f", total,
                  limit);
        return NULL;
    }
    how->inflated_left -= total;
    *size = (size_t)total;

    unsigned char *bytes = allocate(*size, 1), *block = allocate((size_t)packed, 1);
    for (int b = 0; b < (int)blocks && !d->s.failed; b++) {
        const size_t stored = (size_t)next_value(d, &sizes, how->header), done = (size_t)(b * full);
        const size_t wanted = b + 1 < (int)blocks ? (size_t)full : *size - done;
        const char *why = next_bytes(d, &in, block, stored)
                              ? inflate_zlib(block, stored, bytes + done, wanted)
                              : NULL;
        if (why)
            scan_fail(&d->s, "in this array, %s", why);
    }
    free(block);
    return bytes;
}

void vtk_read_binary(draft *d, vtk_encoding *how, token data, bool raw, number_type type,
                     double most, vtk_array *out)
{
    byte_stream in = {data.at, data.at + data.length, raw, 0, 0};

    if (how->compressed) {
        size_t size = 0;
        unsigned char *inflated =
            inflate_blocks(d, how, in, (most - out->count) * type.bytes, &size);
        for (size_t i = 0; i + (size_t)type.bytes <= size && !d->s.failed; i += (size_t)type.bytes)
            vtk_push(out, draft_decode(inflated + i, type, d->big_endian));
        free(inflated);
        return;
    }
    const double bytes = next_value(d, &in, how->header);
    if (claim_bytes(d, how, &in, bytes))
        for (int i = (int)(bytes / type.bytes); i > 0 && !d->s.failed; i--)
            vtk_push(out, next_value(d, &in, type));
}
