/* Tables of numbers and pictures. */
#include "../../tool/tables/table.h"
#include "../support/check.h"

/* Three by two, with the first three values along the bottom. */
static void check_table(table *t, const double expected[6])
{
    const double box[4] = {-3, 3, 10, 12};

    if (CHECK(t->columns == 3 && t->rows == 2)) {
        for (int row = 0; row < 2; row++)
            for (int column = 0; column < 3; column++)
                CHECK(table_at(t, box, 2 * column - 2, 10.5 + row) == expected[3 * row + column]);
        CHECK(table_at(t, box, -9, 10) == expected[0] && table_at(t, box, 3, 99) == expected[5]);
    }
    table_free(t);
}

static const double greys[6] = {0, 0.5, 1, 1, 0.25, 0}, bits[6] = {0, 1, 1, 1, 0, 0};

static void tables_start_at_the_bottom_and_pictures_at_the_top(void)
{
    static const char *const path[] = {"test/data/fields/plain.txt", "test/data/fields/sheet.csv",
                                       "test/data/fields/plain.pgm", "test/data/fields/raw.pgm",
                                       "test/data/fields/plain.pbm", "test/data/fields/raw.pbm"};
    table t;
    fault f;

    for (int i = 0; i < 6; i++) {
        CHECK(table_read(&t, path[i], &f) && t.picture == (i >= 2));
        check_table(&t, i < 4 ? greys : bits);
    }
}

static void a_table_however_it_was_saved(void)
{
    static const char *const text[] = {
        "0,0.5,1\r\n1,0.25,0",
        "\357\273\2770, 0.5, 1,\r\r1, 0.25, 0,\r",
        "0 0,5 1\n1 0,25 0\n",
        "0\t0,5\t1\n1\t2,5E-1\t0\n",
        "\"0\",\"0,5\",\"1\"\n\"1\",\"0,25\",\"0\"\n",
        "sep=;\nLayer 85;;\n;;\nx1;x2;x3\n0; 0.5 ;1\n;;\n1;0.25;0 # last\n",
        "2024 survey of the bed\n\nP1 P2 P3\n0 0.5 1\n1 0.25 0\n",
        "P1 P2 P3\n0 0.5 1\n1 0.25 0\n"};
    table t;
    fault f;

    for (size_t i = 0; i < sizeof text / sizeof *text; i++) {
        if (!CHECK(table_parse(&t, "t", text[i], strlen(text[i]), &f)))
            printf("    %s\n", f.message);
        check_table(&t, greys);
    }
}

static void what_is_doubtful_is_refused_with_its_cause(void)
{
    static const char *const bad[][2] = {
        {"1,5\n2,5\n", "t:1: \"1,5\" may be one number with a decimal comma"},
        {"1 2\n1,234 5,678\n", "t:2: the comma in \"1,234\""},
        {"1.5;2,5\n", "decimal comma or a thousands separator"},
        {"1.234,5;2\n", "thousands separators"},
        {"1,2,3\n1,5,2,3\n",
         "t:2: this row has 4 numbers, but the rows above have 3; is there a decimal comma"},
        {"1 2 x\n4 5 6\n", "t:1: \"x\" in column 3"},
        {"nan 2 3\n4 5 6\n", "t:1: \"nan\" in column 1"},
        {"1;;3\n4;5;6\n", "t:1: column 2 is empty"},
        {"1 2\n3 4\ntotal 10\n", "t:3: \"total\""},
        {"#DIV/0!,2,3\n4,5,6\n", "t:1: \"#DIV/0!\" in column 1"},
        {"1 2\n#N/A 4\n", "t:2: \"#N/A\""},
        {"1 2\n3 1.#INF\n", "t:2: \"1.#INF\""},
        {"12 500\t7\n13 000\t8\n", "t:1: a space in this row may be a thousands separator"},
        {"1 1e999\n", "too large"},
        {"only words\n", "no row of numbers"},
        {"P2 2 1 9 3 10", "grey value 10"},
        {"P1 2 1 011", "more in the file"},
        {"P2 9000 9000 9 1", "claims 81000000 pixels"},
        {"P5 9000 9000 255 abc", "cut short"},
        {"P4 99999 99999 a", "the limit is"},
        {"P6 1 1 255 abc", "colour"}};
    table t;
    fault f;

    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        if (CHECK(!table_parse(&t, "t", bad[i][0], strlen(bad[i][0]), &f)))
            CHECK_SAYS(f.message, bad[i][1]);
}

int main(void)
{
    RUN(tables_start_at_the_bottom_and_pictures_at_the_top);
    RUN(a_table_however_it_was_saved);
    RUN(what_is_doubtful_is_refused_with_its_cause);
    return check_status();
}
