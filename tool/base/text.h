/* Text as people save it: loading, decoding, numbers, and the tokenizer that every reader shares.
 * Nothing here needs a terminator after its input. */
#ifndef TOOL_TEXT_H
#define TOOL_TEXT_H

#include "fault.h"

#define TEXT_MAX_BYTES 2000000000 /* of any input file */

/* Reads a whole file into memory that the caller frees, with a zero byte after it. */
bool text_load(const char *path, char **bytes, size_t *size, fault *f);

/* A clean UTF-8 copy, with a terminator; the caller frees it. The input is UTF-8 or UTF-16, with
 * or without a byte-order mark, or else Windows-1252. CRLF and CR become LF, the Unicode minus
 * becomes '-', and no-break spaces become ' '. Binary data is a fault, reported against `file`. */
bool text_decode(const char *file, const char *bytes, size_t size, char **text, size_t *length,
                 fault *f);

/* Reads the longest decimal number that starts at `at`: 12, -.5, 1e-3, or Fortran's 1.0D-3.
 * Returns where it ends, or `at` if there is none. A number too large gives an infinity. */
const char *text_number(const char *at, const char *end, double *value);

/* A piece of someone else's text. Print it with "%.*s" and TOKEN_SHOWN, which cuts it short. */
typedef struct {
    const char *at;
    size_t length;
} token;

#define TOKEN_SHOWN(t) (int)((t).length < 40 ? (t).length : 40), (t).at

token token_of(const char *text);
bool token_is(token t, const char *word);        /* ignoring the case of ASCII letters */
bool token_number(token t, double *value);       /* the whole token is one number */
bool token_comma_number(token t, double *value); /* the same, with a decimal comma */
bool token_integer(token t, long long *value);
token token_trim(token t);

/* Words are separated by blanks and line ends. The first fault sticks: after it the scanner is at
 * its end and every call returns zero or an empty token, so a reader need only test `failed`
 * in its loops and before it trusts a value. */
typedef struct {
    const char *at, *end;
    const char *file;
    long line;    /* of `at`, from 1; 0 once binary data has been passed */
    char comment; /* starts a comment that runs to the end of the line; 0 for none */
    bool failed;
    fault *fault;
} scanner;

scanner scan_start(const char *file, const char *text, size_t length, fault *f);

/* Records a fault at the current line, unless there is one already. Returns false. */
bool scan_fail(scanner *s, const char *format, ...) PRINTF_LIKE(2, 3);
bool scan_unexpected(scanner *s, const char *what, token found);

bool scan_more(scanner *s);         /* moves to the next word; false at the end of the text */
bool scan_more_on_line(scanner *s); /* the same, but never passes a line end */
token scan_word(scanner *s);        /* empty at the end; "a b" is one word, without its quotes */
token scan_peek(const scanner *s);
token scan_line(scanner *s); /* the rest of this line, trimmed; moves to the start of the next */
bool scan_accept(scanner *s, const char *word); /* takes the next word only if it is this one */
bool scan_expect(scanner *s, const char *word);

/* `what` names the value for the message: "expected a coordinate, found ...". */
double scan_real(scanner *s, const char *what); /* finite; may have a decimal comma */
long long scan_integer(scanner *s, const char *what);

/* Checks a header's claim of `count` things, each of at least `bytes` bytes, against the limit
 * and against what is left of the file. Returns the count, or 0 after a fault. */
int scan_claim(scanner *s, long long count, const char *things, int limit, size_t bytes);

#endif
