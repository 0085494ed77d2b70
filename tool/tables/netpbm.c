/* Netpbm's bitmaps (P1, P4) and grey maps (P2, P5). */
#include "formats.h"

enum { PLAIN_BITS = 1, PLAIN_GREY, PLAIN_COLOUR, RAW_BITS, RAW_GREY, RAW_COLOUR };

int netpbm_kind(scanner s)
{
    long long width;

    s.comment = '#';
    const token magic = scan_word(&s);

    if (magic.length != 2 || magic.at[0] != 'P' || magic.at[1] < '1' || magic.at[1] > '6' ||
        !token_integer(scan_word(&s), &width))
        return 0;
    return magic.at[1] - '0';
}

static size_t raw_row_bytes(int kind, int columns, long long white)
{
    return kind == RAW_BITS ? ((size_t)columns + 7) / 8 : (size_t)columns * (white > 255 ? 2 : 1);
}

/* One blank ends the header; so does CRLF, where the size shows that the LF is no pixel. */
static void enter_raster(scanner *s, size_t bytes)
{
    if (s->at < s->end && *s->at == '#')
        (void)scan_more_on_line(s);
    if ((size_t)(s->end - s->at) == bytes + 2 && s->at[0] == '\r' && s->at[1] == '\n')
        s->at++;
    s->at += s->at < s->end;
    s->line = 0;
    if ((size_t)(s->end - s->at) < bytes)
        scan_fail(s, "the picture needs %lu bytes, but only %lu follow; is it cut short?",
                  (unsigned long)bytes, (unsigned long)(s->end - s->at));
}

/* In a bitmap 1 is black. The digits of a plain one need no blanks between them. */
static long long brightness(scanner *s, int kind, int column, long long white)
{
    const unsigned char *row = (const unsigned char *)s->at;

    if (kind == RAW_BITS)
        return !(row[column / 8] >> (7 - column % 8) & 1);
    if (kind == RAW_GREY)
        return white > 255 ? row[2 * column] << 8 | row[2 * column + 1] : row[column];
    if (kind == PLAIN_GREY)
        return scan_integer(s, "a grey value");
    if (scan_more(s) && (*s->at == '0' || *s->at == '1'))
        return *s->at++ == '0';
    return scan_unexpected(s, "0 or 1", scan_word(s));
}

bool netpbm_read(table *t, scanner *s)
{
    const int kind = netpbm_kind(*s);
    const bool raw = kind >= RAW_BITS;

    s->comment = '#';
    (void)scan_word(s);
    if (kind == PLAIN_COLOUR || kind == RAW_COLOUR)
        return scan_fail(s, "this is a colour PPM picture, which is not read; make it a PNG, with "
                            "ImageMagick's `convert IN OUT.png`");
    t->columns = scan_claim(s, scan_integer(s, "the width"), "columns", TABLE_MAX_VALUES, 0);
    t->rows = scan_claim(s, scan_integer(s, "the height"), "rows", TABLE_MAX_VALUES, 0);
    const long long white = kind % 3 == 1 ? 1 : scan_integer(s, "the largest grey value");
    if (white < 1 || white > 65535)
        return scan_fail(s, "the largest grey value is %lld; it must be from 1 to 65535", white);
    const int pixels =
        scan_claim(s, (long long)t->columns * t->rows, "pixels", TABLE_MAX_VALUES, !raw);
    if (pixels == 0)
        return scan_fail(s, "the picture has no pixels");
    const size_t row_bytes = raw ? raw_row_bytes(kind, t->columns, white) : 0;
    if (raw)
        enter_raster(s, row_bytes * (size_t)t->rows);
    if (s->failed)
        return false;

    t->value = allocate((size_t)pixels, sizeof *t->value);
    t->label = allocate((size_t)pixels, sizeof *t->label);
    for (int row = t->rows - 1; row >= 0; row--, s->at += row_bytes)
        for (int column = 0; column < t->columns; column++) {
            const long long level = brightness(s, kind, column, white);
            if (s->failed || level < 0 || level > white)
                return scan_fail(s, "the grey value %lld is not from 0 to %lld", level, white);
            t->value[row * t->columns + column] = (double)level / (double)white;
            t->label[row * t->columns + column] = (double)level;
        }
    return !scan_more(s) ||
           scan_fail(s, "there is more in the file than its %d by %d pixels", t->columns, t->rows);
}
