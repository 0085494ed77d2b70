#include "rows.h"

#include <string.h>

static bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

token next_entry(token *row, const char *separators)
{
    bool quoted = false;
    size_t n = 0;

    if (separators[0] == ' ')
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

int count_entries(token row, const char *separators)
{
    int count = 0;
    for (; row.length; count++)
        (void)next_entry(&row, separators);
    return count;
}

/* ---- Values and words ----------------------------------------------------------------------- */

static bool begins(token word, const char *start)
{
    return word.length >= strlen(start) && token_is((token){word.at, strlen(start)}, start);
}

static bool is_run_of(token word, char c)
{
    size_t n = 0;
    while (n < word.length && word.at[n] == c)
        n++;
    return n == word.length && n > 1;
}

/* A spreadsheet's #N/A, #DIV/0!, #NAME? and their translations. */
static bool is_error_value(token word)
{
    return begins(word, "#N/") || token_is(word, "#NV") ||
           (word.length > 3 && word.at[0] == '#' && is_one_of(word.at[word.length - 1], "!?"));
}

/* A number too wide for its column is #### in a spreadsheet, and **** from Fortran. */
bool is_value(token word)
{
    static const char *const missing[] = {"nan",  "inf",  "infinity", "NA",    "N/A", "<NA>",
                                          "null", "none", "true",     "false", "?",   "."};
    double number;

    if (text_number(word.at, word.at + word.length, &number) > word.at)
        return true;
    if (word.length && is_one_of(word.at[0], "+-"))
        word = (token){word.at + 1, word.length - 1};
    for (size_t i = 0; i < sizeof missing / sizeof *missing; i++)
        if (token_is(word, missing[i]))
            return true;
    return begins(word, "nan(") || begins(word, "Err:") || is_error_value(word) ||
           is_run_of(word, '#') || is_run_of(word, '*');
}

census take_census(token row)
{
    census c = {0};

    while (row.length) {
        const token word = next_entry(&row, ANY_SEPARATOR);
        double number;
        c.words += word.length > 0;
        c.values += is_value(word);
        c.numbers += token_number(word, &number) || token_comma_number(word, &number);
    }
    return c;
}

/* ---- Rows and comments ---------------------------------------------------------------------- */

/* Whether the # at line.at[n] belongs to an entry. A run of them does if the line holds only
 * values, and either has the separators of a spreadsheet or is as wide as the table. */
static bool hash_is_entry(const row_reader *r, token line, size_t n)
{
    token rest = {line.at + n, line.length - n};
    const token word = next_entry(&rest, ANY_SEPARATOR);

    if (is_error_value(word) || (n > 0 && line.at[n - 1] == '.')) /* Windows prints 1.#INF */
        return true;
    if (!is_run_of(word, '#'))
        return false;
    const census c = take_census(line);
    const bool separated = token_has(line, ',') || token_has(line, ';') || token_has(line, '\t');
    return c.values == c.words &&
           (c.words > 1 ? separated || c.words == r->width : r->width == 1 && r->in_data);
}

bool rows_next(row_reader *r, text_row *row)
{
    while (r->s.at < r->s.end) {
        const char *start = r->s.at;
        *row = (text_row){{start, 0}, r->s.line, false};
        (void)scan_line(&r->s);
        const token line = {start, (size_t)(r->s.at - start)};
        const char *hash = memchr(start, '#', line.length);
        size_t n = hash ? (size_t)(hash - start) : line.length;
        if (hash && hash_is_entry(r, token_trim(line), n - (size_t)(token_trim(line).at - start)))
            n = line.length;
        for (; n > 0 && is_one_of(start[n - 1], ",; \t\n\v\f"); n--)
            row->padded |= is_one_of(start[n - 1], ",;\t");
        row->text.length = n;
        if (n > 0)
            return true;
        if (hash)
            r->comment = token_trim((token){hash + 1, (size_t)(r->s.at - hash - 1)});
    }
    return false;
}

row_reader rows_start(scanner s)
{
    row_reader r = {s, 0, false, {"", 0}}, ahead = r;
    token last = {"", 0};

    for (text_row row; rows_next(&ahead, &row);)
        last = row.text;
    r.width = take_census(last).words;
    return r;
}

/* ---- Separators ----------------------------------------------------------------------------- */

/* Whether a blank is all that stands between two entries of the row. */
static bool has_bare_blank(token row, const char *separator)
{
    while (row.length) {
        const token entry = next_entry(&row, separator);
        if (token_has(entry, ' ') || token_has(entry, '\t'))
            return true;
    }
    return false;
}

bool has_spaced_thousands(token row)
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

/* A number that stands for the places of a row's empty entries between tabs; 0 if it has none. */
static unsigned long gaps_of(token row)
{
    unsigned long gaps = 0;
    for (unsigned long column = 1; row.length; column++)
        if (!next_entry(&row, "\t").length)
            gaps = 1000003 * gaps + column;
    return gaps;
}

/* Semicolons if there are any; else commas or tabs, unless blanks do the separating. Tabs that
 * leave the same gaps in every row, and in the heading, only indent or align the columns. */
const char *choose_separators(row_reader r, token heading)
{
    bool commas = false, blanks = false, spaces = false, aligned = true;
    unsigned long gaps = gaps_of(heading);
    bool gaps_known = token_has(heading, '\t');

    for (text_row row; rows_next(&r, &row); gaps_known = true) {
        if (token_has(row.text, ';'))
            return ";";
        commas |= token_has(row.text, ',');
        blanks = blanks || has_bare_blank(row.text, ",");
        spaces = spaces || has_bare_blank(row.text, "\t");
        gaps = gaps_known ? gaps : gaps_of(row.text);
        aligned = aligned && gaps && gaps == gaps_of(row.text);
    }
    if (!commas && !blanks &&
        !aligned) /* one column: only the heading can show that others are empty */
        return token_has(heading, ';') ? ";" : token_has(heading, ',') ? "," : "\t";
    return commas && !blanks ? "," : spaces || aligned ? " \t" : "\t";
}
