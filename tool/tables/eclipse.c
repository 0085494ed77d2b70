/* Eclipse's grid properties: a keyword such as PERMX, its values with x running fastest, and a
 * slash. 3*100 is 100 three times. A comment follows -- or the slash. */
#include "formats.h"

#include <math.h>
#include <string.h>

/* The next line's words. *closed says whether a slash ends them. */
static scanner next_line(scanner *s, bool *closed)
{
    scanner words = *s;
    const token line = scan_line(s);
    size_t n = 0;

    while (n < line.length && line.at[n] != '/' && line.at[n] != '#' &&
           !(line.at[n] == '-' && n + 1 < line.length && line.at[n + 1] == '-'))
        n++;
    *closed = n < line.length && line.at[n] == '/';
    words.at = line.at;
    words.end = line.at + n;
    return words;
}

/* Reads `value` or `times*value`. */
static bool read_run(token word, long long *times, double *value)
{
    const char *star = memchr(word.at, '*', word.length);
    const size_t before = star ? (size_t)(star - word.at) : 0;

    *times = 1;
    if (star && (!token_integer((token){word.at, before}, times) || *times < 1))
        return false;
    return token_number(star ? (token){star + 1, word.length - before - 1} : word, value) &&
           isfinite(*value);
}

/* The format shows in a line of values that has a repeat, or ends with a slash that is not part of
 * a date or of a // comment. */
bool is_eclipse(scanner s)
{
    const size_t size = (size_t)(s.end - s.at);
    const bool marked = memchr(s.at, '/', size) || memchr(s.at, '*', size);

    while (marked && scan_more(&s)) {
        bool closed, values = true;
        scanner words = next_line(&s, &closed);
        const bool repeats = memchr(words.at, '*', (size_t)(words.end - words.at));
        long long times;
        double value;
        while (values && scan_more(&words))
            values = read_run(scan_word(&words), &times, &value);
        if (values &&
            (repeats || (closed && (words.end + 1 == s.end || strchr(" \t\r\n-", words.end[1])))))
            return true;
    }
    return false;
}

/* Counts the values up to the slash, and keeps those for which the table has room. */
static bool read_values(scanner *s, scanner words, bool closed, double *kept, int room, int *count)
{
    for (*count = 0;; words = next_line(s, &closed)) {
        while (scan_more(&words)) {
            const token word = scan_word(&words);
            long long times;
            double value;
            if (!read_run(word, &times, &value))
                return scan_unexpected(&words, "a number or count*number", word);
            if (times > TABLE_MAX_VALUES - *count)
                return scan_fail(&words, "the limit is %d numbers", TABLE_MAX_VALUES);
            for (int i = *count; i < *count + times && i < room; i++)
                kept[i] = value;
            *count += (int)times;
        }
        if (closed)
            return true;
        if (!scan_more(s))
            return scan_fail(s, "no / ends the Eclipse keyword's values; is the file cut short?");
    }
}

static bool is_keyword(token word)
{
    return word.length && (word.at[0] | 32) >= 'a' && (word.at[0] | 32) <= 'z';
}

/* The field takes the only keyword that has values, or else the one of its own name. */
bool eclipse_read(table *t, scanner *s, table_request wanted)
{
    const int room = wanted.columns * wanted.rows;
    token keyword = {"", 0};
    int lists = 0, namesakes = 0, count;

    t->value = allocate((size_t)room, sizeof *t->value);
    while (scan_more(s)) {
        bool closed;
        scanner words = next_line(s, &closed);
        if (is_keyword(scan_peek(&words)))
            keyword = scan_word(&words);
        if (!scan_more(&words))
            continue;
        const bool namesake = token_is(keyword, wanted.name), keep = namesake || lists == 0;
        if (!read_values(s, words, closed, t->value, keep ? room : 0, &count))
            return false;
        t->columns = keep ? count : t->columns;
        namesakes += namesake;
        lists++;
    }
    return lists == 1 || namesakes == 1 ||
           scan_fail(s,
                     "the file has %d lists of values, and %d under the keyword %s; name the field "
                     "after the one that it should take, as in [field %.*s]",
                     lists, namesakes, wanted.name, TOKEN_SHOWN(keyword));
}
