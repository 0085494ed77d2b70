#include "bytes.h"

#include <string.h>

static unsigned char *extend(byte_buffer *b, size_t size)
{
    if (!b->at || size > b->room - b->size) {
        b->at = reallocate(b->at, b->size + size + 64, 2);
        b->room = 2 * (b->size + size + 64);
    }
    b->size += size;
    return b->at + (b->size - size);
}

void bytes_add(byte_buffer *b, const void *data, size_t size)
{
    if (size > 0)
        memcpy(extend(b, size), data, size);
}

void bytes_integer(byte_buffer *b, uint64_t value, int width)
{
    unsigned char *to = extend(b, (size_t)width);
    for (int i = 0; i < width; i++)
        to[i] = (unsigned char)(value >> 8 * i);
}

void bytes_real(byte_buffer *b, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    bytes_integer(b, bits, 8);
}

uint32_t bytes_crc(const unsigned char *data, size_t size)
{
    uint32_t of_byte[256], crc = 0xFFFFFFFF;
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t rest = byte;
        for (int bit = 0; bit < 8; bit++)
            rest = rest >> 1 ^ (rest & 1 ? 0xEDB88320 : 0);
        of_byte[byte] = rest;
    }
    for (size_t i = 0; i < size; i++)
        crc = crc >> 8 ^ of_byte[(crc ^ data[i]) & 0xFF];
    return ~crc;
}

void bytes_base64(byte_buffer *b, bool last, FILE *stream)
{
    static const char digit[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    const size_t end = last ? b->size : b->size - b->size % 3;
    char text[4096];
    size_t used = 0;

    for (size_t i = 0; i < end; i += 3) {
        const size_t have = end - i < 3 ? end - i : 3;
        uint32_t group = 0;
        for (size_t n = 0; n < have; n++)
            group |= (uint32_t)b->at[i + n] << (16 - 8 * n);
        for (size_t n = 0; n < 4; n++)
            text[used++] = digit[n > have ? 64 : group >> (18 - 6 * n) & 63];
        if (used == sizeof text || i + 3 >= end) {
            (void)fwrite(text, 1, used, stream);
            used = 0;
        }
    }
    b->size -= end;
    if (b->size > 0)
        memmove(b->at, b->at + end, b->size);
}
