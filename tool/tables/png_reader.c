/* PNG pictures of every colour type and depth, interlaced or not (ISO/IEC 15948). */
#include "../base/bytes.h"
#include "../base/inflate.h"
#include "formats.h"

#include <stdlib.h>
#include <string.h>

enum { INDEXED = 1, COLOURED = 2, WITH_ALPHA = 4 }; /* the bits of a colour type */

typedef struct {
    const unsigned char *at;
    size_t size;
} chunk;

typedef struct {
    int width, height, depth, type, channels;
    bool interlaced;
    chunk palette, transparency;
    byte_buffer packed; /* the IDAT chunks, end to end */
    bool any_colour;    /* some pixel is not grey */
    int translucent;    /* how many pixels are not opaque */
} png_file;

static uint32_t big_endian(const unsigned char *at, int bytes)
{
    uint32_t value = 0;
    for (int i = 0; i < bytes; i++)
        value = value << 8 | at[i];
    return value;
}

/* ---- Chunks --------------------------------------------------------------------------------- */

static void read_header(png_file *png, scanner *s, chunk c)
{
    const int depth = png->depth = c.at[8], type = png->type = c.at[9];
    const bool known_type =
        type == 0 || type == (INDEXED | COLOURED)
            ? depth == 1 || depth == 2 || depth == 4 || depth == 8 || (depth == 16 && type == 0)
            : type <= 6 && type % 2 == 0 && (depth == 8 || depth == 16);

    png->width = scan_claim(s, big_endian(c.at, 4), "columns", TABLE_MAX_VALUES, 0);
    png->height = scan_claim(s, big_endian(c.at + 4, 4), "rows", TABLE_MAX_VALUES, 0);
    png->channels = type & INDEXED ? 1 : (type & COLOURED ? 3 : 1) + (type & WITH_ALPHA ? 1 : 0);
    png->interlaced = c.at[12];
    if (!scan_claim(s, (long long)png->width * png->height, "pixels", TABLE_MAX_VALUES, 0))
        scan_fail(s, "the picture has no pixels");
    if (!known_type || c.at[10] || c.at[11] || c.at[12] > 1)
        scan_fail(s, "the PNG header is not valid (colour type %d, depth %d)", type, depth);
}

/* A chunk is its size, a name of four letters, its data, and the CRC of the name and data. A name
 * that starts with a capital marks a chunk that the picture cannot be shown without. */
static bool read_chunks(png_file *png, scanner *s)
{
    if (s->end - s->at < 8 || memcmp(s->at + 4, "\r\n\x1A\n", 4) != 0)
        return scan_fail(s, "the PNG signature is damaged; was the file copied as text?");
    for (s->at += 8; !s->failed;) {
        const unsigned char *at = (const unsigned char *)s->at, *name = at + 4;
        if (s->end - s->at < 12 || big_endian(at, 4) > (size_t)(s->end - s->at) - 12)
            return scan_fail(s, "the PNG picture is cut short");
        const chunk c = {at + 8, big_endian(at, 4)};
        s->at += c.size + 12;
        if (bytes_crc(name, c.size + 4) != big_endian(c.at + c.size, 4))
            return scan_fail(s, "the PNG picture is damaged: a chunk's checksum is wrong");
        if (!png->width && memcmp(name, "IHDR", 4) == 0 && c.size == 13)
            read_header(png, s, c);
        else if (!png->width)
            scan_fail(s, "the PNG picture does not start with its header");
        else if (memcmp(name, "PLTE", 4) == 0)
            png->palette = c;
        else if (memcmp(name, "tRNS", 4) == 0)
            png->transparency = c;
        else if (memcmp(name, "IDAT", 4) == 0)
            bytes_add(&png->packed, c.at, c.size);
        else if (memcmp(name, "IEND", 4) == 0)
            return true;
        else if (name[0] < 'a')
            scan_fail(s, "the PNG picture needs a chunk that is not known here");
    }
    return false;
}

/* ---- Rows ----------------------------------------------------------------------------------- */

/* The pixels (x + i dx, y + j dy) form a small picture of their own. An interlaced file has seven
 * such passes, and any other has one. */
typedef struct {
    int x, y, dx, dy;
    int columns, rows;
    size_t row_bytes; /* without the byte that names the row's filter */
} pass;

static pass pass_of(const png_file *png, int n)
{
    static const int step[8][4] = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4},
                                   {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}, {0, 0, 1, 1}};
    const int *chosen = step[png->interlaced ? n : 7];
    pass p = {chosen[0], chosen[1], chosen[2], chosen[3], 0, 0, 0};

    p.columns = (png->width - p.x + p.dx - 1) / p.dx;
    p.rows = p.columns && (png->interlaced || n == 0) ? (png->height - p.y + p.dy - 1) / p.dy : 0;
    p.row_bytes = (size_t)(((uint64_t)p.columns * (uint64_t)(png->channels * png->depth) + 7) / 8);
    return p;
}

/* Of the three neighbours, the nearest to left + above - corner. */
static int paeth(int left, int above, int corner)
{
    const int from_left = abs(above - corner), from_above = abs(left - corner);
    const int from_corner = abs(left + above - 2 * corner);
    return from_left <= from_above && from_left <= from_corner ? left
           : from_above <= from_corner                         ? above
                                                               : corner;
}

/* Each byte is stored less a guess made from the same byte of the pixels to its left and above. */
static void unfilter(unsigned char *row, const unsigned char *upper, size_t size, size_t pixel)
{
    const int filter = row[-1];

    for (size_t i = 0; filter > 0 && i < size; i++) {
        const int left = i >= pixel ? row[i - pixel] : 0, above = upper ? upper[i] : 0;
        const int corner = upper && i >= pixel ? upper[i - pixel] : 0;
        const int guess[] = {0, left, above, (left + above) / 2, paeth(left, above, corner)};
        row[i] = (unsigned char)(row[i] + guess[filter]);
    }
}

/* ---- Pixels --------------------------------------------------------------------------------- */

static uint32_t sample_of(const unsigned char *row, size_t n, int depth)
{
    if (depth >= 8)
        return big_endian(&row[n * (size_t)(depth / 8)], depth / 8);
    const size_t bit = n * (size_t)depth;
    return (uint32_t)row[bit / 8] >> (8 - depth - (int)(bit % 8)) & ((1U << depth) - 1);
}

/* From 0 to 1. Without an alpha channel, tRNS gives one for each index of the palette, or else the
 * one colour that is transparent. */
static double opacity(const png_file *png, const uint32_t *sample, double white)
{
    const chunk *given = &png->transparency;

    if (png->type & WITH_ALPHA)
        return sample[png->channels - 1] / white;
    if (png->type & INDEXED)
        return sample[0] < given->size ? given->at[sample[0]] / white : 1;
    bool clear = given->size == 2 * (size_t)png->channels;
    for (int k = 0; clear && k < png->channels; k++)
        clear = sample[k] == big_endian(&given->at[2 * k], 2);
    return !clear;
}

/* The brightness is the luma 0.299 R + 0.587 G + 0.114 B, as seen on white paper. */
static void read_pixel(png_file *png, const uint32_t *sample, double *value, double *label)
{
    const bool indexed = png->type & INDEXED, coloured = png->type & COLOURED;
    const double white = indexed ? 255 : (1 << png->depth) - 1, alpha = opacity(png, sample, white);
    double rgb[3];

    for (size_t k = 0; k < 3; k++)
        rgb[k] = indexed ? png->palette.at[3 * sample[0] + k] : sample[coloured ? k : 0];
    const double luma = (299 * rgb[0] + 587 * rgb[1] + 114 * rgb[2]) / (1000 * white);
    *value = alpha * luma + (1 - alpha);
    *label = indexed ? sample[0] : (rgb[0] * (white + 1) + rgb[1]) * (white + 1) + rgb[2];
    png->any_colour |= indexed || rgb[0] != rgb[1] || rgb[1] != rgb[2];
    png->translucent += alpha < 1;
}

static bool read_pass(table *t, png_file *png, pass p, unsigned char *data, scanner *s)
{
    const size_t channels = (size_t)png->channels, stride = p.row_bytes + 1;

    for (int j = 0; j < p.rows; j++, data += stride) {
        unsigned char *row = data + 1;
        if (data[0] > 4)
            return scan_fail(s, "the PNG picture is damaged: a row has the filter %d", data[0]);
        unfilter(row, j ? row - stride : NULL, p.row_bytes,
                 (channels * (size_t)png->depth + 7) / 8);
        for (int i = 0; i < p.columns; i++) {
            const int entry = (t->rows - 1 - p.y - j * p.dy) * t->columns + p.x + i * p.dx;
            uint32_t sample[4] = {0};
            for (size_t k = 0; k < channels; k++)
                sample[k] = sample_of(row, (size_t)i * channels + k, png->depth);
            if (png->type & INDEXED && sample[0] >= png->palette.size / 3)
                return scan_fail(s, "the PNG's palette has no colour %d", (int)sample[0]);
            read_pixel(png, sample, &t->value[entry], &t->label[entry]);
        }
    }
    return true;
}

static void read_pixels(table *t, png_file *png, unsigned char *data, scanner *s)
{
    const int pixels = t->columns * t->rows;
    const double base = 1 << png->depth;

    t->label = allocate((size_t)pixels, sizeof *t->label);
    for (int n = 0; n < 7; n++) {
        const pass p = pass_of(png, n);
        if (!read_pass(t, png, p, data, s))
            return;
        data += (size_t)p.rows * (p.row_bytes + 1);
    }
    for (int i = 0; !png->any_colour && i < pixels; i++) /* from R = G = B, packed, to the grey */
        t->label[i] /= (base + 1) * base + 1;
    if (png->translucent)
        (void)snprintf(t->note, sizeof t->note,
                       "%d of the %d pixels are not opaque; they are read as seen on white paper",
                       png->translucent, pixels);
}

static void unpack(table *t, png_file *png, scanner *s)
{
    size_t size = 0;

    for (int n = 0; n < 7; n++) {
        const pass p = pass_of(png, n);
        size += (size_t)p.rows * (p.row_bytes + 1);
    }
    if (size / INFLATE_MAX_RATIO >= png->packed.size) {
        scan_fail(s, "the file claims %d by %d pixels, but has only %lu bytes for them", png->width,
                  png->height, (unsigned long)png->packed.size);
        return;
    }
    unsigned char *data = allocate(size, 1);
    const char *cause = inflate_zlib(png->packed.at, png->packed.size, data, size);
    if (cause)
        scan_fail(s, "in this PNG picture, %s", cause);
    else if (table_reserve(t, s, png->width, png->height, 0))
        read_pixels(t, png, data, s);
    free(data);
}

bool png_read(table *t, scanner *s)
{
    png_file png = {0};

    s->line = 0;
    if (read_chunks(&png, s))
        unpack(t, &png, s);
    free(png.packed.at);
    return !s->failed;
}
