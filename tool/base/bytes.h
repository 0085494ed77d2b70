/* Bytes on their way to a file: a buffer that grows, in the same byte order on every machine. */
#ifndef TOOL_OUT_BYTES_H
#define TOOL_OUT_BYTES_H

#include "fault.h"

#include <stdint.h>
#include <stdio.h>

typedef struct {
    unsigned char *at; /* start from zero; free this */
    size_t size, room;
} byte_buffer;

void bytes_add(byte_buffer *b, const void *data, size_t size);
void bytes_integer(byte_buffer *b, uint64_t value, int width); /* lowest byte first */
void bytes_real(byte_buffer *b, double value);                 /* IEEE 754 binary64, likewise */

/* The CRC-32 of PNG and zip. */
uint32_t bytes_crc(const unsigned char *data, size_t size);

/* Writes the buffer as base64 and empties it. Unless this is the last of the data, up to two bytes
 * stay behind for the next call. */
void bytes_base64(byte_buffer *b, bool last, FILE *stream);

#endif
