#include "escape.h"

#include "file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The bytes in the character of several bytes at `at`; 0 if it is not one that XML allows. */
static int sequence_length(const unsigned char *at)
{
    static const unsigned long least[] = {0, 0, 0x80, 0x800, 0x10000};
    const int length = *at >= 0xF8 ? 0 : *at >= 0xF0 ? 4 : *at >= 0xE0 ? 3 : *at >= 0xC0 ? 2 : 0;
    unsigned long code = *at & (0x7FU >> length);
    for (int i = 1; i < length; i++) {
        if ((at[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3FU);
    }
    const bool barred = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF;
    return code < least[length] || code > 0x10FFFF || barred ? 0 : length;
}

/* Copies text, leaving each ASCII character to `put`. */
static void transcribe(FILE *stream, const char *text, void (*put)(FILE *, int))
{
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        const int length = sequence_length(at);
        if (*at < 0x80)
            put(stream, *at);
        else if (length > 0)
            (void)fwrite(at, 1, (size_t)length, stream);
        else
            out_print(stream, "%c%c", 0xC0 | *at >> 6, 0x80 | (*at & 0x3F));
        at += length > 0 ? length : 1;
    }
}

static void put_xml(FILE *stream, int c)
{
    if (strchr("&<>\"'\t\n\r", c))
        out_print(stream, "&#%d;", c);
    else if (c < ' ')
        out_print(stream, "&#xFFFD;"); /* XML has no way to write these */
    else
        (void)putc(c, stream);
}

static void put_json(FILE *stream, int c)
{
    if (c < ' ')
        out_print(stream, "\\u%04x", (unsigned)c);
    else
        out_print(stream, "%s%c", c == '"' || c == '\\' ? "\\" : "", c);
}

static void put_csv(FILE *stream, int c)
{
    out_print(stream, "%s%c", c == '"' ? "\"" : "", c);
}

void escape_xml(FILE *stream, const char *text)
{
    transcribe(stream, text, put_xml);
}

/* The character of the entity that starts at text[0] and ends at its first ';', or 0. */
static unsigned long entity_code(const char *text)
{
    static const char *const named[] = {"&amp;&", "&lt;<", "&gt;>", "&quot;\"", "&apos;'"};

    for (size_t e = 0; e < sizeof named / sizeof *named; e++)
        if (strncmp(text, named[e], strlen(named[e]) - 1) == 0)
            return (unsigned char)named[e][strlen(named[e]) - 1];
    if (strncmp(text, "&#", 2) != 0)
        return 0;
    const bool hexadecimal = text[2] == 'x';
    char *end;
    const unsigned long code = strtoul(text + 2 + hexadecimal, &end, hexadecimal ? 16 : 10);
    return *end == ';' && code <= 0x10FFFF ? code : 0;
}

void unescape_xml(char *text)
{
    char *out = text;

    for (const char *at = text; *at; at++) {
        const unsigned long code = *at == '&' ? entity_code(at) : 0;
        if (!code) {
            *out++ = *at;
            continue;
        }
        at = strchr(at, ';');
        const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000); /* bytes of UTF-8 */
        *out++ = (char)(more ? (0xFF80U >> more | code >> 6 * more) & 0xFF : code);
        for (int i = more - 1; i >= 0; i--)
            *out++ = (char)(0x80 | (code >> 6 * i & 0x3F));
    }
    *out = '\0';
}

void escape_json(FILE *stream, const char *text)
{
    out_print(stream, "\"");
    transcribe(stream, text, put_json);
    out_print(stream, "\"");
}

void escape_csv(FILE *stream, const char *text)
{
    const char first = text[strspn(text, " ")];
    const bool formula = first && strchr("=+-@\t\r\n", first);
    const char *quote = strpbrk(text, ",;\"\t\r\n") ? "\"" : "";
    out_print(stream, "%s%s", quote, formula ? "'" : "");
    transcribe(stream, text, put_csv);
    out_print(stream, "%s", quote);
}

void escape_number(FILE *stream, double value, const char *otherwise)
{
    char digits[32];
    (void)snprintf(digits, sizeof digits, "%.15g", value == 0 ? 0 : value);
    if (strtod(digits, NULL) != value)
        (void)snprintf(digits, sizeof digits, "%.17g", value);
    (void)fputs(isfinite(value) ? digits : otherwise, stream);
}
