/* Error messages, without stdio. */
#include "base.h"

#include <stdarg.h>

typedef struct {
    char *at;
    const char *end;
} message_cursor;

static void put_char(message_cursor *out, int c)
{
    if (out->at < out->end)
        *out->at++ = (char)c;
}

static void put_text(message_cursor *out, const char *text)
{
    while (*text)
        put_char(out, *text++);
}

static void put_int(message_cursor *out, int value)
{
    const unsigned size = value < 0 ? 0U - (unsigned)value : (unsigned)value;
    unsigned power = 1;

    if (value < 0)
        put_char(out, '-');
    while (size / power >= 10)
        power *= 10;
    for (; power > 0; power /= 10)
        put_char(out, '0' + (int)(size / power % 10));
}

/* Finite x > 0 to four digits, as printf's %.4g would have it. */
static void put_digits(message_cursor *out, real x)
{
    int exponent = 3;

    for (; x >= (real)9999.5; exponent++)
        x /= 10;
    for (; x < (real)999.95; exponent--)
        x *= 10;

    const bool plain = exponent >= -4 && exponent < 4;
    int digits = (int)(x + (real)0.5), position = plain ? exponent : 0;

    if (position < 0)
        put_text(out, "0.");
    for (int zero = position + 1; zero < 0; zero++)
        put_char(out, '0');
    for (; digits > 0 || position >= 0; position--) {
        put_char(out, '0' + digits / 1000);
        digits = digits % 1000 * 10;
        if (position == 0 && digits > 0)
            put_char(out, '.');
    }
    if (!plain) {
        put_char(out, 'e');
        put_int(out, exponent);
    }
}

static void put_real(message_cursor *out, real x)
{
    if (x < 0)
        put_char(out, '-');
    if (!isfinite(x))
        put_text(out, isnan(x) ? "NaN" : "infinity");
    else if (x == 0)
        put_char(out, '0');
    else
        put_digits(out, ABS(x));
}

PRIVATE sdg_status report_briefly(sdg_error *error, sdg_status status, sdg_subject subject,
                                  int cell)
{
    static const char stand_in[] = "this build has no messages";

    if (error) {
        memcpy(error->message, stand_in, sizeof stand_in);
        error->subject = subject;
        error->cell = cell;
        error->boundary = error->item = -1;
    }
    return status;
}

PRIVATE sdg_status report_in_words(sdg_error *error, sdg_status status, sdg_subject subject,
                                   int cell, const char *format, ...)
{
    if (!error)
        return status;
    report_briefly(error, status, subject, cell);

    message_cursor out = {error->message, error->message + sizeof error->message - 1};
    va_list arguments;

    va_start(arguments, format);
    for (const char *c = format; *c; c++) {
        if (*c != '%')
            put_char(&out, *c);
        else if (*++c == 's')
            put_text(&out, va_arg(arguments, const char *));
        else if (*c == 'd')
            put_int(&out, va_arg(arguments, int));
        else
            put_real(&out, *va_arg(arguments, const real *));
    }
    va_end(arguments);
    *out.at = '\0';
    return status;
}

PRIVATE sdg_status report_null(sdg_error *error)
{
    report(error, SDG_BAD_INPUT, SDG_ABOUT_NOTHING, -1, "an argument that is needed is NULL");
    return SDG_BAD_INPUT;
}

/* Adds the index of the boundary, well or screen at fault to a failure that has been reported. */
PRIVATE sdg_status blame(sdg_error *error, sdg_status status, int index)
{
    if (error && status == SDG_BAD_INPUT)
        *(error->subject == SDG_ABOUT_BOUNDARY ? &error->boundary : &error->item) = index;
    return status;
}
