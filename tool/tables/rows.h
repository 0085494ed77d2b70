/* The lines of a text table, and the entries of a line, for sheet.c. */
#ifndef TOOL_TABLES_ROWS_H
#define TOOL_TABLES_ROWS_H

#include "../base/text.h"

#define ANY_SEPARATOR " \t,;"

typedef struct {
    token text; /* without its comment, and without the separators that end it */
    long line;
    bool padded; /* there were such separators */
} text_row;

/* Gives the rows of a text in turn. A copy looks ahead. */
typedef struct {
    scanner s;
    int width;     /* the words of the text's last row */
    bool in_data;  /* the headings have been passed */
    token comment; /* the last comment that had a line to itself, without its # */
} row_reader;

/* How many words a row has, whatever separates them. */
typedef struct {
    int words, numbers, values; /* values include numbers; see is_value */
} census;

row_reader rows_start(scanner s);

/* The next row that holds anything; false at the end. */
bool rows_next(row_reader *r, text_row *row);

/* Takes the next entry off a row: what stands before the next separator, without blanks or quotes
 * around it. If the space is a separator, a run of blanks counts as one. */
token next_entry(token *row, const char *separators);
int count_entries(token row, const char *separators);

/* Whether a word stands where a number was meant: 1.5, but also 1.O, NaN, NA or #DIV/0!. */
bool is_value(token word);
census take_census(token row);

/* What separates the entries of the rows to come: ";", ",", "\t" or " \t". */
const char *choose_separators(row_reader r, token heading);

/* Whether tabs separate the entries, and one of them has a space between thousands: 12 500. */
bool has_spaced_thousands(token row);

static inline bool token_has(token t, char c)
{
    for (size_t i = 0; i < t.length; i++)
        if (t.at[i] == c)
            return true;
    return false;
}

#endif
