/* Tables of numbers, as programs and spreadsheets write them. */
#include "table.h"

#include "../base/text.h"
#include "netpbm.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

/* Takes the next entry off a row: what stands before the next separator, without blanks or quotes
 * around it. */
static token next_entry(token *row, const char *separators)
{
    bool quoted = false;
    size_t n = 0;

    *row = token_trim(*row);
    for (; n < row->length && (quoted || !is_one_of(row->at[n], separators)); n++)
        quoted ^= row->at[n] == '"';
    token entry = token_trim((token){row->at, n});
    n += n < row->length;
    *row = (token){row->at + n, row->length - n};
    if (entry.length >= 2 && entry.at[0] == '"' && entry.at[entry.length - 1] == '"')
        entry = token_trim((token){entry.at + 1, entry.length - 2});
    return entry;
}

/* What a spreadsheet writes for a cell with no value: #N/A, #DIV/0!, #NAME? and their translations.
 */
static bool is_error_value(token rest)
{
    const token word = next_entry(&rest, " \t,;");
    return token_is(word, "#N/A") || token_is(word, "#NV") ||
           (word.length > 3 && is_one_of(word.at[word.length - 1], "!?"));
}

/* A # straight after a point is how Windows prints 1.#INF. */
static token without_comment(token row)
{
    for (size_t n = 0; n < row.length; n++)
        if (row.at[n] == '#') {
            const bool value = (n > 0 && row.at[n - 1] == '.') ||
                               is_error_value((token){row.at + n, row.length - n});
            return value ? row : (token){row.at, n};
        }
    return row;
}

/* The next row that holds anything, without the separators that a spreadsheet pads it with. */
static bool next_row(scanner *s, token *row, long *line)
{
    while (scan_more(s)) {
        *line = s->line;
        *row = without_comment(scan_line(s));
        while (row->length && is_one_of(row->at[row->length - 1], ",; \t"))
            row->length--;
        if (row->length)
            return true;
    }
    return false;
}

typedef struct {
    int words, numbers;
    int attempts; /* words that were probably meant as numbers: 1.5, 1.O, nan */
    bool first_is_attempt;
} census;

static census take_census(token row)
{
    census c = {0};

    while (row.length) {
        const token word = next_entry(&row, " \t,;");
        double value;
        if (!word.length)
            continue;
        const bool attempt = text_number(word.at, word.at + word.length, &value) > word.at ||
                             token_is(word, "nan") || token_is(word, "inf") ||
                             token_is(word, "NA") || word.at[0] == '#';
        c.first_is_attempt |= attempt && c.words == 0;
        c.words++;
        c.attempts += attempt;
        c.numbers += token_number(word, &value) || token_comma_number(word, &value);
    }
    return c;
}

/* Moves past the title and header rows, and returns the last of them. A row that is mostly numbers
 * and about as long as the next is data with a mistake in it, and is not passed. */
static token skip_headings(scanner *s)
{
    token heading = {"", 0}, row, next;
    long line;

    for (scanner ahead = *s; next_row(&ahead, &row, &line); *s = ahead) {
        scanner further = ahead;
        const census c = take_census(row);
        const int below = next_row(&further, &next, &line) ? take_census(next).words : c.words;
        if (c.numbers == c.words ||
            (2 * c.attempts + c.first_is_attempt > c.words && 2 * c.words > below))
            break;
        heading = row;
    }
    return heading;
}

/* Whether a blank is all that stands between two entries of the row. */
static bool has_bare_blank(token row)
{
    while (row.length) {
        const token entry = next_entry(&row, ",");
        if (memchr(entry.at, ' ', entry.length) || memchr(entry.at, '\t', entry.length))
            return true;
    }
    return false;
}

/* Whether tabs separate the entries, and one of them has a space between thousands: 12 500. */
static bool has_spaced_thousands(token row)
{
    for (bool tabs = memchr(row.at, '\t', row.length); tabs && row.length;) {
        token entry = next_entry(&row, "\t");
        const token lead = next_entry(&entry, " ");
        const token group = next_entry(&entry, " ,.");
        long long value;
        if (lead.length <= 3 && token_integer(lead, &value) && group.length == 3 &&
            token_integer(group, &value))
            return true;
    }
    return false;
}

/* Semicolons if there are any; else commas, unless blanks do the separating. Rows that all look
 * like 1,5 could be one column or two. */
static const char *choose_separators(scanner *s, token heading)
{
    bool commas = false, blanks = false, ambiguous = !memchr(heading.at, ',', heading.length);
    token row, example = {"", 0};
    long line;
    double value;

    for (scanner ahead = *s; next_row(&ahead, &row, &line);) {
        if (memchr(row.at, ';', row.length))
            return ";";
        if (!commas && memchr(row.at, ',', row.length))
            commas = true, example = row;
        blanks = blanks || has_bare_blank(row);
        ambiguous = ambiguous && token_comma_number(row, &value);
    }
    if (commas && ambiguous && scan_more(s))
        scan_fail(s,
                  "\"%.*s\" may be one number with a decimal comma, or two numbers; write a "
                  "decimal point, or a blank after the comma",
                  TOKEN_SHOWN(example));
    return commas && !blanks ? "," : " \t";
}

/* What the entries show about the meaning of a comma inside a number. */
typedef struct {
    token comma;  /* the first entry that has one */
    long line;    /* where that is */
    bool point;   /* some entry has a decimal point */
    bool decimal; /* some comma cannot be a thousands separator */
} evidence;

static bool could_be_thousands(token entry)
{
    if (is_one_of(entry.at[0], "+-"))
        entry.at++, entry.length--;
    return entry.length >= 5 && entry.length <= 7 && entry.at[entry.length - 4] == ',' &&
           entry.at[0] != '0' && !memchr(entry.at, 'e', entry.length) &&
           !memchr(entry.at, 'E', entry.length);
}

static bool read_entry(scanner *here, token entry, int column, evidence *seen, double *value)
{
    if (!entry.length)
        return scan_fail(here, "column %d is empty", column);
    if (token_number(entry, value)) {
        seen->point = seen->point || memchr(entry.at, '.', entry.length);
    } else if (token_comma_number(entry, value)) {
        if (!seen->comma.length)
            seen->comma = entry, seen->line = here->line;
        seen->decimal |= !could_be_thousands(entry);
    } else {
        return scan_fail(here, "\"%.*s\" in column %d is not a number%s", TOKEN_SHOWN(entry),
                         column,
                         memchr(entry.at, ',', entry.length)
                             ? "; are separators, decimal commas or thousands separators mixed?"
                             : "");
    }
    return isfinite(*value) ||
           scan_fail(here, "\"%.*s\" in column %d is too large", TOKEN_SHOWN(entry), column);
}

static bool read_numbers(table *t, scanner *s)
{
    const char *separators = choose_separators(s, skip_headings(s));
    scanner here = *s; /* reports at the row's own line */
    evidence seen = {0};
    size_t count = 0;

    for (token row; next_row(s, &row, &here.line); t->rows++) {
        int columns = 0;
        if (has_spaced_thousands(row))
            return scan_fail(&here, "a space in this row may be a thousands separator; remove it, "
                                    "or use only tabs between the numbers");
        while (row.length) {
            if (count == TABLE_MAX_VALUES)
                return scan_fail(&here, "the limit is %d numbers", TABLE_MAX_VALUES);
            t->value = grow(t->value, count, sizeof *t->value);
            if (!read_entry(&here, next_entry(&row, separators), ++columns, &seen,
                            &t->value[count++]))
                return false;
        }
        if (t->rows > 0 && columns != t->columns)
            return scan_fail(&here, "this row has %d numbers, but the rows above have %d%s",
                             columns, t->columns,
                             *separators == ',' ? "; is there a decimal comma?" : "");
        t->columns = columns;
    }
    here.line = seen.line;
    if (seen.comma.length && (seen.point || !seen.decimal))
        return scan_fail(&here,
                         "the comma in \"%.*s\" may be a decimal comma or a thousands "
                         "separator; use decimal points only",
                         TOKEN_SHOWN(seen.comma));
    return t->rows > 0 || scan_fail(&here, "there is no row of numbers in this file");
}

static bool parse_text(table *t, const char *path, const char *bytes, size_t size, fault *f)
{
    char *text;
    size_t length;

    if (!text_decode(path, bytes, size, &text, &length, f)) {
        if (size > 4 && memcmp(bytes, "PK\3\4", 4) == 0)
            return FAIL(f, path, 0, "this is a workbook or a zip archive; save the sheet as CSV");
        return FAIL(f, path, 0,
                    "this is neither a table of numbers nor a PBM or PGM picture; "
                    "convert a picture with, for example, `convert in.png out.pgm`");
    }
    scanner s = scan_start(path, text, length, f);
    const bool read = netpbm_kind(s) ? netpbm_read(t, &s) : read_numbers(t, &s);
    free(text);
    return read;
}

bool table_parse(table *t, const char *path, const char *bytes, size_t size, fault *f)
{
    scanner raw = scan_start(path, bytes, size, f);

    *t = (table){0};
    if (netpbm_kind(raw) >= 4 ? netpbm_read(t, &raw) : parse_text(t, path, bytes, size, f))
        return true;
    table_free(t);
    return false;
}

bool table_read(table *t, const char *path, fault *f)
{
    char *bytes;
    size_t size;

    *t = (table){0};
    const bool read = text_load(path, &bytes, &size, f) && table_parse(t, path, bytes, size, f);
    free(bytes);
    return read;
}

static int slot(double x, const double range[2], int slots)
{
    const double at = (x - range[0]) / (range[1] - range[0]) * slots;
    return at >= slots ? slots - 1 : at > 0 ? (int)at : 0;
}

double table_at(const table *t, const double box[4], double x, double y)
{
    return t->value[slot(y, &box[2], t->rows) * t->columns + slot(x, &box[0], t->columns)];
}

void table_free(table *t)
{
    free(t->value);
    *t = (table){0};
}
