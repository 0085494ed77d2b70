/* Unpacks a zlib stream (RFC 1950 and 1951), as found in PNG pictures and in VTK's XML files. */
#ifndef TOOL_INFLATE_H
#define TOOL_INFLATE_H

#include <stddef.h>

/* No stream grows by more than this factor, so a header's claim can be checked before memory is
 * reserved for it: the longest copy, 258 bytes, costs at least two bits. */
#define INFLATE_MAX_RATIO 1032

/* Returns NULL if the stream is sound and gives exactly out_size bytes. Otherwise it returns the
 * cause, such as "the compressed data is cut short". Bytes after the stream are ignored. */
const char *inflate_zlib(const unsigned char *in, size_t in_size, unsigned char *out,
                         size_t out_size);

#endif
