/* ESRI's ASCII grids: a header of keys and numbers, then the rows from north to south. */
#include "formats.h"

#include <math.h>

enum { NCOLS, NROWS, X_CORNER, Y_CORNER, X_CENTRE, Y_CENTRE, DX, DY, CELLSIZE, NODATA, KEYS };

/* -1 if the word is no key. */
static int key_of(token word)
{
    static const char *const name[KEYS] = {"ncols",     "nrows",       "xllcorner", "yllcorner",
                                           "xllcenter", "yllcenter",   "dx",        "dy",
                                           "cellsize",  "nodata_value"};
    int key = KEYS - 1;
    while (key >= 0 && !token_is(word, name[key]))
        key--;
    return key;
}

static bool is_grass(token word)
{
    return word.length >= 6 && token_is((token){word.at, 6}, "north:");
}

/* A table of another kind may have a title such as "dx 10", but not the corner's coordinates. */
bool is_esri(scanner s)
{
    s.comment = '#';
    for (int line = 0; line < 2 * KEYS && scan_more(&s); line++, (void)scan_line(&s)) {
        const int key = key_of(scan_peek(&s));
        if ((key >= X_CORNER && key <= Y_CENTRE) || key == NODATA || is_grass(scan_peek(&s)))
            return true;
    }
    return false;
}

/* GDAL writes nan where that is the mark of no data. */
static double scan_entry(scanner *s, const char *what)
{
    return scan_accept(s, "nan") || scan_accept(s, "-nan") ? NAN : scan_real(s, what);
}

static bool read_header(table *t, scanner *s, double *no_data)
{
    double given[KEYS], number;

    for (int key = 0; key < KEYS; key++)
        given[key] = key == NODATA ? -9999 : NAN;
    while (scan_more(s) && key_of(scan_peek(s)) < 0 && !token_number(scan_peek(s), &number))
        if (is_grass(scan_line(s))) /* anything else is a title */
            return scan_fail(s, "this is a GRASS grid; export it as an ESRI ASCII grid");
    for (int key; (key = key_of(scan_peek(s))) >= 0;) {
        (void)scan_word(s);
        given[key] = scan_entry(s, "a number of the ESRI grid's header");
    }
    for (int d = 0; d < 2; d++) {
        const double step = isnan(given[DX + d]) ? given[CELLSIZE] : given[DX + d];
        const double count = given[NCOLS + d], corner = given[X_CORNER + d];
        t->box[2 * d] = isnan(corner) ? given[X_CENTRE + d] - step / 2 : corner;
        t->box[2 * d + 1] = t->box[2 * d] + count * step;
        if (!(count >= 1 && count < 1e18 && count == floor(count) &&
              t->box[2 * d] < t->box[2 * d + 1] && isfinite(t->box[2 * d + 1])))
            return scan_fail(s, "an ESRI grid's header needs ncols, nrows, xllcorner, yllcorner "
                                "and a positive cellsize");
    }
    t->placed = true;
    *no_data = given[NODATA];
    return table_reserve(t, s, (long long)given[NCOLS], (long long)given[NROWS], 2);
}

bool esri_read(table *t, scanner *s)
{
    double no_data = 0;

    s->comment = '#';
    if (!read_header(t, s, &no_data))
        return false;
    /* A mark such as -3.4028235e38 is often written to other digits in the header than below. */
    const double slack = fabs(no_data) > 1e30 ? 1e-5 * fabs(no_data) : 0;
    for (int row = t->rows - 1; row >= 0; row--)
        for (int column = 0; column < t->columns && !s->failed; column++) {
            const double value = scan_entry(s, "a value of the grid");
            t->value[row * t->columns + column] = fabs(value - no_data) <= slack ? NAN : value;
        }
    if (scan_more(s))
        scan_fail(s, "there is more in the file than its %d by %d values", t->columns, t->rows);
    return !s->failed;
}
