/* Tables, pictures and checkpoints. */
#include "../../../tool/base/bytes.h"
#include "../../../tool/base/inflate.h"
#include "../../../tool/files/checkpoint.h"
#include "../../support/soundness.h"
#include "target.h"

enum { HEADER_BYTES = 12, CHECKSUM_BYTES = 4 }; /* of a checkpoint */

static void add_big_endian(byte_buffer *b, uint32_t value)
{
    for (int shift = 24; shift >= 0; shift -= 8)
        bytes_integer(b, value >> shift, 1);
}

static void add_chunk(byte_buffer *png, const char *name, const void *data, size_t size)
{
    add_big_endian(png, (uint32_t)size);
    bytes_add(png, name, 4);
    bytes_add(png, data, size);
    add_big_endian(png, bytes_crc(png->at + png->size - size - 4, size + 4));
}

/* No mutation gets past a PNG's checksums. So six bytes of the input become a header, and the rest
 * its palette, its transparency and, in a stored block, its rows. */
static bool png_from_input_is_handled(const uint8_t *data, size_t size)
{
    const uint8_t header[13] = {0,       0, 0, data[0] % 16, 0, 0, 0, data[1] % 16, data[2],
                                data[3], 0, 0, data[4] % 2};
    const uint8_t *rows = data + 6;
    const size_t count = size - 6;
    byte_buffer png = {0}, zlib = {0};
    uint32_t low = 1, high = 0;

    bytes_add(&zlib, "\x78\x01\x01", 3);
    bytes_integer(&zlib, count | ~count << 16, 4);
    bytes_add(&zlib, rows, count);
    for (size_t i = 0; i < count; i++) {
        low = (low + rows[i]) % 65521;
        high = (high + low) % 65521;
    }
    add_big_endian(&zlib, high << 16 | low);
    bytes_add(&png, "\x89PNG\r\n\x1A\n", 8);
    add_chunk(&png, "IHDR", header, sizeof header);
    add_chunk(&png, "PLTE", rows, count);
    add_chunk(&png, "tRNS", data, data[5] % 7);
    add_chunk(&png, "IDAT", zlib.at, zlib.size);
    add_chunk(&png, "IEND", "", 0);
    const bool handled = table_input_is_handled((const char *)png.at, png.size);
    free(png.at);
    free(zlib.at);
    return handled;
}

/* The stream of a PNG with no chunk between its header and its data starts at byte 41. */
static void inflate_input(const uint8_t *data, size_t size)
{
    static unsigned char out[4096];
    const size_t start = size > 41 ? 41 : 0;
    (void)inflate_zlib(data + start, size - start, out, sizeof out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *bytes = (const char *)data;
    checkpoint c;
    fault f;

    if (!table_input_is_handled(bytes, size) ||
        (size > 6 && !png_from_input_is_handled(data, size)))
        abort();
    inflate_input(data, size);
    (void)checkpoint_parse(&c, "checkpoint", bytes, size, &f);
    checkpoint_free(&c);

    /* No mutation gets past the checksum, so go round it too. */
    if (size >= HEADER_BYTES + CHECKSUM_BYTES) {
        (void)checkpoint_parse_body(&c, "checkpoint", bytes + HEADER_BYTES,
                                    size - HEADER_BYTES - CHECKSUM_BYTES, &f);
        checkpoint_free(&c);
    }
    return 0;
}
