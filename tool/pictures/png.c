#include "png.h"

#include <stdlib.h>

/* ---- Deflate (RFC 1951), with its fixed Huffman code ---------------------------------------- */

enum { LONGEST_MATCH = 258, END_OF_BLOCK = 256 };

typedef struct {
    byte_buffer *to;
    uint32_t bits;
    int count;
} bit_stream;

static void put_bits(bit_stream *s, size_t value, int count)
{
    s->bits |= (uint32_t)value << s->count;
    for (s->count += count; s->count >= 8; s->count -= 8, s->bits >>= 8)
        bytes_integer(s->to, s->bits, 1);
}

static void put_code(bit_stream *s, size_t code, int count) /* highest bit first */
{
    while (count-- > 0)
        put_bits(s, code >> count & 1, 1);
}

/* A literal below 144, the end of the block, or a length symbol. */
static void put_symbol(bit_stream *s, size_t symbol)
{
    if (symbol < 144)
        put_code(s, 0x30 + symbol, 8);
    else if (symbol < 280)
        put_code(s, symbol - 256, 7);
    else
        put_code(s, 0xC0 + symbol - 280, 8);
}

/* Lengths and distances are coded as a symbol for their leading bits, then the other bits. */
static int spare_bits(size_t value, size_t limit)
{
    int spare = 0;
    while (value >> spare >= limit)
        spare++;
    return spare;
}

static void put_match(bit_stream *s, size_t length, size_t distance)
{
    const size_t l = length - 3, d = distance - 1;
    const int l_spare = spare_bits(l, 8), d_spare = spare_bits(d, 4);
    if (length == LONGEST_MATCH) {
        put_symbol(s, 285);
    } else {
        put_symbol(s, 257 + 4 * (size_t)l_spare + (l >> l_spare));
        put_bits(s, l - (l >> l_spare << l_spare), l_spare);
    }
    put_code(s, 2 * (size_t)d_spare + (d >> d_spare), 5);
    put_bits(s, d - (d >> d_spare << d_spare), d_spare);
}

/* A smooth field repeats the pixel before, or a stretch of the row above. */
static size_t best_match(const byte_buffer *data, size_t at, size_t row, size_t *distance)
{
    const size_t candidate[] = {1, row, row - 1, row + 1, row - 2, row + 2, row - 3, row + 3};
    size_t best = 0;
    for (size_t c = 0; c < sizeof candidate / sizeof *candidate; c++) {
        const size_t back = candidate[c];
        size_t length = 0;
        while (back > 0 && back <= at && length < LONGEST_MATCH && at + length < data->size &&
               data->at[at + length] == data->at[at + length - back])
            length++;
        if (length > best && length >= (back == 1 ? 3U : 4U)) { /* else literals are shorter */
            best = length;
            *distance = back;
        }
    }
    return best;
}

static void put_big_endian(byte_buffer *b, size_t value, int width)
{
    while (width-- > 0)
        bytes_integer(b, value >> 8 * width, 1);
}

/* A zlib stream (RFC 1950) of one block. */
static void compress_rows(byte_buffer *to, const byte_buffer *data, size_t row)
{
    bit_stream s = {to, 0, 0};
    size_t low = 1, high = 0; /* Adler's checksum */

    bytes_add(to, "\x78\x01", 2);
    put_bits(&s, 3, 3); /* the last block; fixed code */
    for (size_t at = 0; at < data->size;) {
        size_t distance = 0;
        const size_t length = best_match(data, at, row, &distance);
        if (length > 0)
            put_match(&s, length, distance);
        else
            put_symbol(&s, data->at[at]);
        at += length > 0 ? length : 1;
    }
    put_symbol(&s, END_OF_BLOCK);
    put_bits(&s, 0, 7);
    for (size_t at = 0; at < data->size; at++) {
        low = (low + data->at[at]) % 65521;
        high = (high + low) % 65521;
    }
    put_big_endian(to, high << 16 | low, 4);
}

/* ---- PNG ------------------------------------------------------------------------------------ */

/* Empties `body` into a chunk. */
static void put_chunk(byte_buffer *png, const char *type, byte_buffer *body)
{
    put_big_endian(png, body->size, 4);
    const size_t start = png->size;
    bytes_add(png, type, 4);
    bytes_add(png, body->at, body->size);
    put_big_endian(png, bytes_crc(png->at + start, png->size - start), 4);
    body->size = 0;
}

void png_encode(byte_buffer *png, const unsigned char *pixel, int nx, int ny,
                const unsigned *colour, int colours)
{
    byte_buffer body = {NULL, 0, 0}, rows = {NULL, 0, 0};

    bytes_add(png, "\x89PNG\r\n\x1a\n", 8);
    put_big_endian(&body, (size_t)nx, 4);
    put_big_endian(&body, (size_t)ny, 4);
    bytes_add(&body, "\x08\x03\0\0\0", 5); /* 8 bits a pixel, with a palette */
    put_chunk(png, "IHDR", &body);
    for (int i = 0; i <= colours; i++)
        put_big_endian(&body, colour[i < colours ? i : 0], 3);
    put_chunk(png, "PLTE", &body);
    for (int i = 0; i <= colours; i++)
        bytes_integer(&body, i < colours ? 255 : 0, 1);
    put_chunk(png, "tRNS", &body);

    for (int j = 0; j < ny; j++) {
        bytes_integer(&rows, 0, 1); /* no filter */
        bytes_add(&rows, pixel + j * nx, (size_t)nx);
    }
    compress_rows(&body, &rows, (size_t)nx + 1);
    put_chunk(png, "IDAT", &body);
    put_chunk(png, "IEND", &body);
    free(body.at);
    free(rows.at);
}
