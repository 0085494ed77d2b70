/* From a file to clean UTF-8. */
#include "text.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Leaves the stream at its start. A pipe has no size, and gives 0. */
static long size_of(FILE *file)
{
    if (fseek(file, 0, SEEK_END) != 0)
        return 0;
    const long size = ftell(file);
    return fseek(file, 0, SEEK_SET) == 0 && size > 0 ? size : 0;
}

static bool load_stream(FILE *file, const char *path, char **bytes, size_t *size, fault *f)
{
    const long expected = size_of(file);
    size_t room = 4096;

    for (;;) {
        *bytes = reallocate(*bytes, room + 1, 1);
        *size += fread(*bytes + *size, 1, room - *size, file);
        (*bytes)[*size] = '\0';
        if (ferror(file))
            return FAIL(f, path, 0, "cannot read it: %s", strerror(errno));
        if (*size > TEXT_MAX_BYTES || expected > TEXT_MAX_BYTES)
            return FAIL(f, path, 0, "the file is larger than the limit of %d bytes",
                        TEXT_MAX_BYTES);
        if (*size < room)
            return true;
        room = (size_t)expected >= room ? (size_t)expected + 1 : room + room / 2;
    }
}

bool text_load(const char *path, char **bytes, size_t *size, fault *f)
{
    *bytes = NULL;
    *size = 0;
    FILE *file = fopen(path, "rb");
    if (!file)
        return FAIL(f, path, 0, "cannot open it: %s", strerror(errno));
    const bool loaded = load_stream(file, path, bytes, size, f);
    (void)fclose(file);
    if (!loaded) {
        free(*bytes);
        *bytes = NULL;
    }
    return loaded;
}

typedef enum { UTF8, UTF16_LITTLE, UTF16_BIG, WINDOWS_1252 } encoding;

enum { NOT_A_CHARACTER = 0x110000 };

static uint32_t next_utf8(const unsigned char **at, const unsigned char *end)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    uint32_t c = *(*at)++;
    if (c < 0x80)
        return c;
    const int more = c >= 0xF0 ? 3 : c >= 0xE0 ? 2 : 1;
    if (c < 0xC0 || c > 0xF4 || end - *at < more)
        return NOT_A_CHARACTER;
    c &= 0x3FU >> more;
    for (int i = 0; i < more; i++, (*at)++) {
        if ((**at & 0xC0) != 0x80)
            return NOT_A_CHARACTER;
        c = c << 6 | (**at & 0x3FU);
    }
    return c < least[more] || c >> 11 == 0xD800 >> 11 ? NOT_A_CHARACTER : c;
}

static uint32_t next_unit(const unsigned char **at, const unsigned char *end, bool big)
{
    if (end - *at < 2)
        return NOT_A_CHARACTER;
    *at += 2;
    return (uint32_t)(*at)[big ? -2 : -1] << 8 | (*at)[big ? -1 : -2];
}

static uint32_t next_utf16(const unsigned char **at, const unsigned char *end, bool big)
{
    const uint32_t high = next_unit(at, end, big);
    if (high < 0xD800 || high > 0xDFFF)
        return high;
    const uint32_t low = next_unit(at, end, big);
    if (high > 0xDBFF || low < 0xDC00 || low > 0xDFFF)
        return NOT_A_CHARACTER;
    return 0x10000 + ((high - 0xD800) << 10 | (low - 0xDC00));
}

static uint32_t next_character(const unsigned char **at, const unsigned char *end, encoding from)
{
    static const uint16_t windows[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};

    if (from == UTF8)
        return next_utf8(at, end);
    if (from != WINDOWS_1252)
        return next_utf16(at, end, from == UTF16_BIG);
    const uint32_t c = *(*at)++;
    return c >= 0x80 && c < 0xA0 ? windows[c - 0x80] : c;
}

/* UTF-16 without a mark shows itself by the zero half of its first, ASCII, character. */
static encoding encoding_of(const unsigned char *at, const unsigned char *end)
{
    if (end - at >= 2 && ((at[0] == 0xFF && at[1] == 0xFE) || (at[0] && !at[1])))
        return UTF16_LITTLE;
    if (end - at >= 2 && ((at[0] == 0xFE && at[1] == 0xFF) || (!at[0] && at[1])))
        return UTF16_BIG;
    while (at < end)
        if (next_utf8(&at, end) >= NOT_A_CHARACTER)
            return WINDOWS_1252;
    return UTF8;
}

static char *put_clean(char *out, uint32_t c)
{
    if (c == 0xFEFF || c == 0x200B || c == 0x1A) /* marks, zero-width spaces, DOS's end of file */
        return out;
    if (c == 0x2212)
        c = '-';
    else if (c == 0xA0 || c == 0x202F || (c >= 0x2000 && c <= 0x200A))
        c = ' ';
    else if (c == '\r')
        c = '\n';

    const int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
    *out++ = (char)(more ? (0xFF80U >> more | c >> 6 * more) & 0xFF : c);
    for (int i = more - 1; i >= 0; i--)
        *out++ = (char)(0x80 | (c >> 6 * i & 0x3F));
    return out;
}

bool text_decode(const char *file, const char *bytes, size_t size, char **text, size_t *length,
                 fault *f)
{
    const unsigned char *at = (const unsigned char *)bytes, *end = at + size;
    const encoding from = encoding_of(at, end);
    char *out = *text = reallocate(NULL, size + 1, from == UTF8 ? 1 : 3);
    uint32_t before = 0;
    long line = 1;

    if (from == WINDOWS_1252 && size >= 3 && memcmp(at, "\xEF\xBB\xBF", 3) == 0)
        at += 3;
    while (at < end) {
        if (from == UTF8 && *at >= ' ' && *at < 0x80) {
            before = *at++;
            *out++ = (char)before;
            continue;
        }
        const uint32_t c = next_character(&at, end, from);
        if (c == 0 || c >= NOT_A_CHARACTER) {
            free(*text);
            *text = NULL;
            return FAIL(f, file, line, "this is binary data, not text; save the file as UTF-8");
        }
        if (c != '\n' || before != '\r') {
            out = put_clean(out, c);
            line += c == '\n' || c == '\r';
        }
        before = c;
    }
    *out = '\0';
    *length = (size_t)(out - *text);
    return true;
}
