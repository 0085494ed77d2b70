/* Rows of numbers, as programs and spreadsheets write them. Headings stand above the data, and a
 * column of row names may stand to its left. Every other entry must be a number. */
#include "formats.h"
#include "rows.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    row_reader data;  /* at the first row of data */
    text_row heading; /* the last above it; empty if there is none */
    text_row upper;   /* the heading above that, which has the names if that has their units */
    text_row first;   /* of data */
    const char *separators;
    int names, width; /* the entries of the heading, and of the first row */
    bool named_rows;  /* the first column is not data */
} sheet;

/* ---- Headings ------------------------------------------------------------------------------- */

/* How many entries the row has if they are first, first + 1 and so on in plain digits; else 0. */
static int counts_from(token row, long long first)
{
    int count = 0;
    for (long long number; row.length; count++) {
        const token entry = next_entry(&row, ",;\t");
        if (token_has(entry, '.') || !token_integer(entry, &number) || number != first + count)
            return 0;
    }
    return count;
}

/* What holds for the first entry of every row. */
typedef struct {
    int rows;
    bool counts; /* they are 0, 1, 2 ... or 1, 2, 3 ... */
    bool words;  /* none is a value */
    bool quoted; /* they have quotes, and the entries next to them do not */
} first_column;

static first_column survey_first_column(row_reader r, const char *separators)
{
    first_column c = {0, true, true, true};
    long long start = 0;

    for (text_row row; (c.counts || c.words || c.quoted) && rows_next(&r, &row); c.rows++) {
        const bool opens = token_trim(row.text).at[0] == '"';
        const token entry = next_entry(&row.text, separators);
        start = c.rows == 0 ? token_is(entry, "1") : start;
        c.counts &= counts_from(entry, start + c.rows) == 1;
        c.words &= entry.length && !is_value(entry);
        c.quoted &= opens && !token_has(row.text, '"') && !token_has(entry, ',');
    }
    return c;
}

static bool heads_row_numbers(token name)
{
    static const char *const usual[] = {"index", "idx", "id", "row",       "rowid",
                                        "no",    "no.", "nr", "Unnamed: 0"};
    for (size_t i = 0; i < sizeof usual / sizeof *usual; i++)
        if (token_is(name, usual[i]))
            return true;
    return false;
}

/* An empty corner and numbered columns, over numbered rows: pandas writes ",0,1,2". */
static bool numbers_columns_and_rows(token row, row_reader below)
{
    const token corner = next_entry(&row, ",;\t");
    if (corner.length && !heads_row_numbers(corner))
        return false;
    const first_column c = survey_first_column(below, ",;\t");
    return (counts_from(row, 0) > 0 || counts_from(row, 1) > 1) && c.rows > 0 &&
           (c.counts || c.words || c.quoted || counts_from(row, 0) > 2);
}

/* The data start at the first row that is all numbers, or is mostly values and more than half as
 * long as the table is wide. So a row with a mistake in it is refused, and not passed over. */
static bool starts_data(token row, row_reader below)
{
    const census c = take_census(row);
    token rest = row;

    if (numbers_columns_and_rows(row, below))
        return false;
    return c.numbers == c.words ||
           (2 * c.values + is_value(next_entry(&rest, ANY_SEPARATOR)) > c.words &&
            2 * c.words > below.width);
}

/* Finds the first row of data, which is left empty if there is none. */
static void pass_headings(sheet *h)
{
    row_reader ahead = h->data;

    for (text_row row; rows_next(&ahead, &row);)
        if (!starts_data(row.text, ahead)) {
            h->upper = h->heading;
            h->heading = row;
        } else {
            h->first = row;
            h->data.comment = ahead.comment;
            h->data.s.at = row.text.at;
            h->data.s.line = row.line;
            h->data.in_data = true;
            return;
        }
}

/* Without its row numbers, pandas heads a table "0,1,2", which could be data. It is, if the next
 * row is like it: counting too, or a few small whole numbers. It is a heading if it is too long for
 * chance or the next row has decimals. A size settles the matter. */
static bool pass_column_numbers(sheet *h, table *t, table_request wanted)
{
    const int columns = counts_from(h->first.text, 0);
    row_reader below = h->data;
    text_row next;
    long long start = 0, number;
    int rows = 0;

    if (columns < 2 || h->heading.line || !rows_next(&below, &next))
        return true;
    const row_reader second = below;
    if (!rows_next(&below, &next))
        return true;
    bool small = columns <= 3;
    for (token rest = next.text; rest.length;) {
        const token entry = next_entry(&rest, ANY_SEPARATOR);
        small &= token_integer(entry, &number) && number >= 0 && number < 2 * columns &&
                 !token_has(entry, '.');
        start = number - rows++;
    }
    rows = 1;
    for (text_row row; wanted.columns && rows_next(&below, &row);)
        rows++;
    if (wanted.columns ? wanted.rows != rows || wanted.columns != columns
                       : small || counts_from(next.text, start))
        return true;
    if (!wanted.columns && columns <= 3 && !token_has(next.text, '.'))
        return scan_fail(&h->data.s, "this row may number the columns, or be data; start it with "
                                     "#, or give `size = nx, ny` under [field]");
    if (!wanted.columns)
        (void)snprintf(t->note, sizeof t->note,
                       "the first row, 0 to %d, is read as the numbers of the columns; `size = nx, "
                       "ny` under [field] says whether it is",
                       columns - 1);
    h->heading = h->first;
    h->first = next;
    h->data = second;
    return true;
}

/* A heading that stands right over the data, is as wide, and has a number in it may be data,
 * unless it starts as other languages' comments do. */
static bool check_heading(const sheet *h)
{
    scanner here = h->data.s;
    token rest = h->heading.text;
    double number;
    int first_word = 0, numbers = 0;

    for (int column = 1; rest.length; column++) {
        const token entry = next_entry(&rest, h->separators);
        if (token_number(entry, &number) || token_comma_number(entry, &number))
            numbers++;
        else if (entry.length && !first_word)
            first_word = column;
    }
    if (h->names > h->width && h->first.padded && h->separators[0] != ' ')
        return scan_fail(&here, "column %d is empty", h->width + 1);
    here.line = h->heading.line;
    if (h->names == h->width && numbers && !strchr("%/!", h->heading.text.at[0]) && first_word &&
        here.line + 1 == h->first.line && !numbers_columns_and_rows(h->heading.text, h->data))
        return scan_fail(&here,
                         "column %d is not a number, but others in this row are; if the row is a "
                         "heading, start it with #",
                         first_word);
    return true;
}

/* ---- Names of rows -------------------------------------------------------------------------- */

/* The first column names the rows if the heading gives it no name: pandas and R's write.csv leave
 * that name empty, and R's write.table leaves it out. A column that merely counts is data. */
static bool has_named_rows(const sheet *h, table *t, table_request wanted)
{
    const first_column c = survey_first_column(h->data, h->separators);
    token rest = h->heading.text, first_row = h->first.text;
    const token corner = next_entry(&rest, h->separators);
    const bool full = h->names == h->width, one_short = h->names == h->width - 1;

    if (h->width < 2)
        return false;
    if (((full || one_short) && (c.words || c.quoted)) ||
        (full && !corner.length && next_entry(&rest, h->separators).length))
        return true;
    if (!c.counts || (wanted.columns && wanted.columns != h->width - 1))
        return false;
    if (c.quoted || (full && heads_row_numbers(corner)) || (one_short && token_is(corner, "V1")) ||
        wanted.rows == c.rows)
        return true;
    if (c.rows >= (one_short ? 2 : 3) && !wanted.columns)
        (void)snprintf(t->note, sizeof t->note,
                       "the first column counts from %c and is read as data; give `size = %d, %d` "
                       "if it numbers the rows, or `size = %d, %d` if not",
                       next_entry(&first_row, h->separators).at[0], h->width - 1, c.rows, h->width,
                       c.rows);
    return false;
}

/* ---- Numbers -------------------------------------------------------------------------------- */

/* What the entries show about the meaning of a comma inside a number. */
typedef struct {
    token comma;  /* the first entry that has one */
    long line;    /* where that is */
    bool point;   /* some entry has a decimal point */
    bool decimal; /* some comma cannot be a thousands separator */
} evidence;

static bool could_be_thousands(token entry)
{
    if (entry.at[0] == '+' || entry.at[0] == '-')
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

/* Rows that all look like 1,5 could be one column or two. */
static bool check_commas(sheet *h)
{
    row_reader r = h->data;
    double value;

    if (h->separators[0] != ',' || token_has(h->heading.text, ','))
        return true;
    for (text_row row; rows_next(&r, &row);)
        if (!token_comma_number(token_trim(row.text), &value))
            return true;
    return scan_fail(&h->data.s,
                     "\"%.*s\" may be one number with a decimal comma, or two numbers; write a "
                     "decimal point, or a blank after the comma",
                     TOKEN_SHOWN(h->first.text));
}

static bool refuse_length(const sheet *h, const text_row *row, int entries, scanner *here)
{
    const text_row *shorter = entries < h->width ? row : &h->first;

    if (shorter->padded && h->separators[0] != ' ') {
        here->line = shorter->line;
        return scan_fail(here, "column %d is empty", (entries < h->width ? entries : h->width) + 1);
    }
    return scan_fail(here, "this row has %d numbers, but the rows above have %d%s", entries,
                     h->width, h->separators[0] == ',' ? "; is there a decimal comma?" : "");
}

/* With `flowing`, the rows may differ in length, and the table then has no shape. */
static bool read_numbers(table *t, const sheet *h, bool flowing)
{
    row_reader r = h->data;
    scanner here = r.s; /* reports at the row's own line */
    evidence seen = {0};
    bool ragged = false;
    int count = 0;

    for (text_row row; rows_next(&r, &row); t->rows++) {
        int column = h->named_rows;
        here.line = row.line;
        if (has_spaced_thousands(token_trim(row.text)))
            return scan_fail(&here, "a space in this row may be a thousands separator; remove it, "
                                    "or use only tabs between the numbers");
        if (h->named_rows)
            (void)next_entry(&row.text, h->separators);
        while (row.text.length) {
            if (count == TABLE_MAX_VALUES)
                return scan_fail(&here, "the limit is %d numbers", TABLE_MAX_VALUES);
            t->value = grow(t->value, (size_t)count, sizeof *t->value);
            if (!read_entry(&here, next_entry(&row.text, h->separators), ++column, &seen,
                            &t->value[count++]))
                return false;
        }
        if (column != h->width && !flowing)
            return refuse_length(h, &row, column, &here);
        ragged |= column != h->width;
    }
    t->columns = ragged ? count : h->width - h->named_rows;
    t->rows = ragged ? 0 : t->rows;
    here.line = seen.line;
    if (seen.comma.length && (seen.point || !seen.decimal))
        return scan_fail(&here,
                         "the comma in \"%.*s\" may be a decimal comma or a thousands "
                         "separator; use decimal points only",
                         TOKEN_SHOWN(seen.comma));
    return true;
}

/* ---- A grid, or a list of points ------------------------------------------------------------ */

/* 0, 1 or 2 for x, y or z, with or without a unit: "X", "x (m)", "x_m". Otherwise -1. */
static int axis_named(token name)
{
    static const char *const word[] = {"x",   "y",   "z", "easting",   "northing", "",
                                       "lon", "lat", "",  "longitude", "latitude"};
    size_t n = 0;

    while (n < name.length && !strchr(" _([/", name.at[n]))
        n++;
    for (int i = 0; n > 0 && i < (int)(sizeof word / sizeof *word); i++)
        if (token_is((token){name.at, n}, word[i]))
            return i % 3;
    return -1;
}

/* Finds the columns of x, y and the value by the names in a heading, and returns how many columns
 * could be the value; 0 if this is no list of points. z is the value only if nothing else is. */
static int find_point_columns(token heading, int columns, int column[3])
{
    if (heading.length && heading.at[0] == '%')
        heading = token_trim((token){heading.at + 1, heading.length - 1});
    const bool marked =
        token_has(heading, ',') || token_has(heading, ';') || token_has(heading, '\t');
    const char *separators = marked ? ",;\t" : " ";
    int axis[3] = {-1, -1, -1}, others = 0;

    if (count_entries(heading, separators) == columns + 1) /* over the names of the rows */
        (void)next_entry(&heading, separators);
    if (count_entries(heading, separators) != columns)
        return 0;
    for (int i = 0; i < columns; i++) {
        const int d = axis_named(next_entry(&heading, separators));
        if (d >= 0 && axis[d] < 0)
            axis[d] = i;
        else
            column[2] = i, others++;
    }
    if (others == 0 && axis[2] >= 0)
        column[2] = axis[2], others++;
    column[0] = axis[0];
    column[1] = axis[1];
    return axis[0] >= 0 && axis[1] >= 0 ? others : 0;
}

static bool settle_shape(table *t, const sheet *h, table_request wanted)
{
    scanner here = h->data.s;
    int column[3];
    const token heading = h->heading.line ? h->heading.text : h->data.comment;
    const int candidates = t->rows ? find_point_columns(heading, t->columns, column) : 0;

    if (wanted.columns == t->columns && wanted.rows == t->rows)
        return true;
    if (candidates > 1)
        return scan_fail(&here, "this list has %d columns beside x and y; keep one", candidates);
    here.line = 0;
    if (candidates == 1)
        return points_to_grid(t, column, &here);
    if (t->rows && !wanted.columns && looks_like_points(t))
        return scan_fail(&here,
                         "this may be a list of points or a grid of 3 columns; put the heading "
                         "`x y value` above a list, or give `size = 3, %d` for a grid",
                         t->rows);
    /* A size lays the numbers out anew, unless it is the table's own with nx and ny swapped. */
    const bool swapped = wanted.columns == t->rows && t->rows > 1 && t->columns > 1;
    if (t->rows && wanted.columns && !swapped) {
        t->columns *= t->rows;
        t->rows = 0;
    }
    return true;
}

/* Passes over a row of units, if the heading above it names a list's columns or leaves the corner
 * empty. A column that the heading leaves without a name may be row numbers out of place. */
static void choose_names(sheet *h, table *t)
{
    token rest = h->upper.text;
    int column[3];

    if (count_entries(rest, h->separators) == h->width &&
        (find_point_columns(rest, h->width, column) || !next_entry(&rest, h->separators).length) &&
        !find_point_columns(h->heading.text, h->width, column)) {
        h->heading = h->upper;
        h->names = h->width;
    }
    rest = h->heading.text;
    const bool ends_empty = h->heading.padded && h->names > 1 && h->names == h->width - 1;
    for (int n = 1; (h->names == h->width || ends_empty) && n <= h->width; n++)
        if (!next_entry(&rest, h->separators).length && n > 1)
            (void)snprintf(t->note, sizeof t->note,
                           "column %d has no name in the heading, and is read as data", n);
}

bool sheet_read(table *t, scanner *s, table_request wanted)
{
    sheet h = {.data = rows_start(*s), .heading.text = {"", 0}, .upper.text = {"", 0}};

    pass_headings(&h);
    if (!h.first.line)
        return FAIL(s->fault, s->file, 0, "there is no row of numbers in this file");
    if (!pass_column_numbers(&h, t, wanted))
        return false;
    h.separators = choose_separators(h.data, h.heading.text);
    h.names = count_entries(h.heading.text, h.separators);
    h.width = count_entries(h.first.text, h.separators);
    if (!check_commas(&h) || !check_heading(&h))
        return false;
    choose_names(&h, t);
    h.named_rows = has_named_rows(&h, t, wanted);
    return read_numbers(t, &h, wanted.columns && !h.named_rows) && settle_shape(t, &h, wanted);
}
