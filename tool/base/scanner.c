/* Numbers, words and the scanner of text.h. */
#include "text.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if defined FLT_EVAL_METHOD && FLT_EVAL_METHOD == 0
#define ROUNDS_ONCE true
#else
#define ROUNDS_ONCE false /* x87 arithmetic, or a compiler that does not say */
#endif

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_blank(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

/* Appends digits to *value, which stops growing once it is too large to be exact as a double. */
static const char *read_digits(const char *at, const char *end, uint64_t *value)
{
    for (; at < end && is_digit(*at); at++)
        if (*value < UINT64_C(1) << 59)
            *value = 10 * *value + (uint64_t)(*at - '0');
    return at;
}

static const char *after_sign(const char *at, const char *end)
{
    return at < end && (*at == '-' || *at == '+') ? at + 1 : at;
}

static double by_strtod(const char *at, size_t length)
{
    char small[64];
    char *copy = length < sizeof small ? small : allocate(length + 1, 1);

    for (size_t i = 0; i < length; i++)
        copy[i] = (char)(at[i] == 'd' || at[i] == 'D' ? 'e' : at[i] == ',' ? '.' : at[i]);
    copy[length] = '\0';
    const double value = strtod(copy, NULL);
    if (copy != small)
        free(copy);
    return value;
}

static const char *read_number(const char *at, const char *end, char point, double *value)
{
    static const double ten[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                 1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    uint64_t digits = 0, exponent = 0;
    const char *first = after_sign(at, end), *whole = read_digits(first, end, &digits);
    const char *p = whole < end && *whole == point ? read_digits(whole + 1, end, &digits) : whole;
    int64_t power = p > whole ? whole + 1 - p : 0;

    *value = 0;
    if (whole == first && power == 0)
        return at;
    if (p < end && (*p == 'e' || *p == 'E' || *p == 'd' || *p == 'D')) {
        const char *from = after_sign(p + 1, end), *to = read_digits(from, end, &exponent);
        if (to > from) {
            power += p[1] == '-' ? -(int64_t)exponent : (int64_t)exponent;
            p = to;
        }
    }
    /* With both factors exact, one operation rounds correctly. */
    if (digits < UINT64_C(1) << 53 && power >= -22 && power <= 22 && ROUNDS_ONCE) {
        *value = power < 0 ? (double)digits / ten[-power] : (double)digits * ten[power];
        *value = *at == '-' ? -*value : *value;
    } else {
        *value = by_strtod(at, (size_t)(p - at));
    }
    return p;
}

const char *text_number(const char *at, const char *end, double *value)
{
    return read_number(at, end, '.', value);
}

token token_of(const char *text)
{
    return (token){text, strlen(text)};
}

static int lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool token_is(token t, const char *word)
{
    for (size_t i = 0; i < t.length; i++)
        if (!word[i] || lower(t.at[i]) != lower(word[i]))
            return false;
    return !word[t.length];
}

bool token_number(token t, double *value)
{
    return text_number(t.at, t.at + t.length, value) == t.at + t.length && t.length > 0;
}

bool token_comma_number(token t, double *value)
{
    const char *end = t.at + t.length;
    return read_number(t.at, end, ',', value) == end && t.length > 0 && end[-1] != ',' &&
           t.at[0] != ',';
}

bool token_integer(token t, long long *value)
{
    const char *end = t.at + t.length, *first = after_sign(t.at, end);
    uint64_t digits = 0;
    double real;

    *value = 0;
    if (read_digits(first, end, &digits) == end && first < end && digits < UINT64_C(1) << 53)
        *value = *t.at == '-' ? -(long long)digits : (long long)digits;
    else if (token_number(t, &real) && fabs(real) < 0x1p53 && real == floor(real))
        *value = (long long)real; /* as numpy and MATLAB write them: 3.000e+00 */
    else
        return false;
    return true;
}

scanner scan_start(const char *file, const char *text, size_t length, fault *f)
{
    return (scanner){.at = text, .end = text + length, .file = file, .line = 1, .fault = f};
}

bool scan_fail(scanner *s, const char *format, ...)
{
    char cause[sizeof s->fault->message];
    va_list arguments;

    if (s->failed)
        return false;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    for (char *c = cause; *c; c++) /* a quoted word may come from binary data */
        if ((unsigned char)*c < ' ')
            *c = '?';
    s->failed = true;
    s->at = s->end;
    return FAIL(s->fault, s->file, s->line, "%s", cause);
}

static const char *line_end(const scanner *s)
{
    const char *end = memchr(s->at, '\n', (size_t)(s->end - s->at));
    return end ? end : s->end;
}

bool scan_more_on_line(scanner *s)
{
    while (s->at < s->end && *s->at != '\n' && is_blank(*s->at))
        s->at++;
    if (s->at < s->end && s->comment && *s->at == s->comment)
        s->at = line_end(s);
    return s->at < s->end && *s->at != '\n';
}

bool scan_more(scanner *s)
{
    while (!scan_more_on_line(s)) {
        if (s->at == s->end)
            return false;
        s->at++;
        s->line += s->line > 0 && s->at < s->end;
    }
    return true;
}

token scan_word(scanner *s)
{
    if (!scan_more(s))
        return (token){s->at, 0};
    const char *first = s->at;
    if (*first == '"') {
        const char *close = first + 1;
        while (close < s->end && *close != '"' && *close != '\n')
            close++;
        if (close < s->end && *close == '"') {
            s->at = close + 1;
            return (token){first + 1, (size_t)(close - first - 1)};
        }
    }
    do /* Windows' 1.#INF is one word, not 1. and a comment */
        s->at++;
    while (s->at < s->end && !is_blank(*s->at) &&
           (*s->at != s->comment || !s->comment || s->at[-1] == '.'));
    return (token){first, (size_t)(s->at - first)};
}

token scan_peek(const scanner *s)
{
    scanner ahead = *s;
    return scan_word(&ahead);
}

token token_trim(token t)
{
    while (t.length && is_blank(t.at[0]))
        t.at++, t.length--;
    while (t.length && is_blank(t.at[t.length - 1]))
        t.length--;
    return t;
}

token scan_line(scanner *s)
{
    const char *end = line_end(s);
    const char *note = s->comment ? memchr(s->at, s->comment, (size_t)(end - s->at)) : NULL;
    const token line = {s->at, (size_t)((note ? note : end) - s->at)};

    s->at = end < s->end ? end + 1 : end;
    s->line += s->line > 0 && s->at < s->end;
    return token_trim(line);
}

bool scan_accept(scanner *s, const char *word)
{
    scanner ahead = *s;
    if (!token_is(scan_word(&ahead), word))
        return false;
    *s = ahead;
    return true;
}

bool scan_unexpected(scanner *s, const char *what, token found)
{
    if (!found.length && s->at == s->end)
        return scan_fail(s, "expected %s, but the file ends; is it cut short?", what);
    return scan_fail(s, "expected %s, found \"%.*s\"", what, TOKEN_SHOWN(found));
}

bool scan_expect(scanner *s, const char *word)
{
    const token found = scan_word(s);
    return token_is(found, word) || scan_unexpected(s, word, found);
}

double scan_real(scanner *s, const char *what)
{
    const token word = scan_word(s);
    double value;

    if ((token_number(word, &value) || token_comma_number(word, &value)) && isfinite(value))
        return value;
    scan_unexpected(s, what, word);
    return 0;
}

long long scan_integer(scanner *s, const char *what)
{
    const token word = scan_word(s);
    long long value;

    if (!token_integer(word, &value))
        scan_unexpected(s, what, word);
    return value;
}

int scan_claim(scanner *s, long long count, const char *things, int limit, size_t bytes)
{
    const size_t left = (size_t)(s->end - s->at);

    if (count < 0)
        scan_fail(s, "the number of %s is negative: %lld", things, count);
    else if (count > limit)
        scan_fail(s, "the file claims %lld %s; the limit is %d", count, things, limit);
    else if (bytes && (size_t)count > (left + 1) / bytes)
        scan_fail(s, "the file claims %lld %s, but only %lu bytes follow; is it cut short?", count,
                  things, (unsigned long)left);
    return s->failed ? 0 : (int)count;
}
