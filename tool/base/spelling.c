#include "spelling.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST = 40 }; /* letters that are compared */

static bool same(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

/* d[i][j] is the distance between the first i letters of a and the first j of b. */
static int distance(const char *a, int m, const char *b, int n)
{
    int d[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            d[i][j] = smaller(smaller(d[i - 1][j], d[i][j - 1]) + 1,
                              d[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                d[i][j] = smaller(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[m][n];
}

spelling spelling_of(token word)
{
    return (spelling){word, NULL, 0};
}

void spelling_offer(spelling *s, const char *known)
{
    const size_t length = strlen(known);
    const int m = s->word.length < LONGEST ? (int)s->word.length : LONGEST;
    const int n = length < LONGEST ? (int)length : LONGEST;
    int d = distance(s->word.at, m, known, n);
    if (m >= 3 && d > 1 && distance(s->word.at, m, known, smaller(m, n)) == 0)
        d = 1; /* an abbreviation, such as eps */
    if (!s->nearest || d < s->distance) {
        s->nearest = known;
        s->distance = d;
    }
}
