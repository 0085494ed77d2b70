/* A small PNG encoder, for the coloured field inside an SVG. */
#ifndef TOOL_OUT_PNG_H
#define TOOL_OUT_PNG_H

#include "../base/bytes.h"

/* Appends an image of nx by ny pixels, by rows from the top, with nx < 32000. A pixel is an index
 * into colour[0..colours), or `colours` itself where it is transparent; colours < 144. The result
 * takes at most a byte a pixel, and a byte a row, beyond its headers. */
void png_encode(byte_buffer *png, const unsigned char *pixel, int nx, int ny,
                const unsigned *colour, int colours);

#endif
