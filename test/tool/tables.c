/* Tables of numbers and pictures. */
#include "../../tool/base/inflate.h"
#include "../../tool/base/text.h"
#include "../support/check.h"
#include "../support/soundness.h"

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

static const table_request no_size = {"k", 0, 0}, three_by_two = {"permx", 3, 2};
static const double greys[6] = {0, 0.5, 1, 1, 0.25, 0}, bits[6] = {0, 1, 1, 1, 0, 0};

static void tables_start_at_the_bottom_and_pictures_at_the_top(void)
{
    static const char *const path[] = {"test/data/fields/plain.txt", "test/data/fields/sheet.csv",
                                       "test/data/fields/plain.pgm", "test/data/fields/raw.pgm",
                                       "test/data/fields/plain.pbm", "test/data/fields/raw.pbm"};
    table t;
    fault f;

    for (int i = 0; i < 6; i++) {
        CHECK(table_read(&t, path[i], no_size, &f) && (t.label != NULL) == (i >= 2));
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
        "P1 P2 P3\n0 0.5 1\n1 0.25 0\n",
        "########\n## 1 2 3\n0 0.5 1 ### first\n# 7 7 7\n1 0.25 0\n",
        "\t0\t\t0.5\t1\n\t1\t\t0.25\t0\t\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,0.5,1\n\"2\",1,0.25,0\n", /* R */
        "\"\";\"V1\";\"V2\";\"V3\"\n\"1\";0;0,5;1\n\"2\";1;0,25;0\n",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 0 0.5 1\n\"2\" 1 0.25 0\n",
        "V1 V2 V3\n1 0 0.5 1\n2 1 0.25 0\n",
        ",a,b,c\n7,0,0.5,1\n9,1,0.25,0\n", /* pandas */
        "\t0\t1\t2\n0\t0\t0.5\t1\n1\t1\t0.25\t0\n",
        "0,1,2\n0.0,0.5,1.0\n1.0,0.25,0.0\n",
        "index,a,b,c\n0,0,0.5,1\n1,1,0.25,0\n",
        "index,0,1,2\n0,0,0.5,1\n1,1,0.25,0\n",
        ",a,b,c\nunit,mD,mD,mD\n0,0,0.5,1\n1,1,0.25,0\n",
        "bed,a,b,c\nlower,0,0.5,1\nupper,1,0.25,0\n",
        "# x y k\n2 11.5 0\n-2 10.5 0\n2 10.5 1\n0 11.5 .25\n0 10.5 .5\n-2 11.5 1\n",
        "NCOLS 3\nNROWS 2\nXLLCENTER 0\nYLLCENTER 0\nCELLSIZE 1\n1 0.25\n0 0 0.5 1\n"};
    table t;
    fault f;

    for (size_t i = 0; i < sizeof text / sizeof *text; i++) {
        if (!CHECK(table_parse(&t, "t", text[i], strlen(text[i]), no_size, &f)))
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
        {"P6 1 1 255 abc", "colour"},
        {"1,1,1\n########,2,3\n1,1,1\n", "t:2: \"########\" in column 1"},
        {"1,1,###\n1,1,###\n", "t:1: \"###\" in column 3"},
        {"#### 2 3\n4 5 6\n", "t:1: \"####\" in column 1"},
        {"-nan -nan\n1 1\n", "t:1: \"-nan\" in column 1"},
        {"two three 4\n4 5 6\n", "t:1: column 1 is not a number"},
        {"\t1\t100\n1\t100\t\n", "t:1: column 1 is empty"},
        {"1\t2\t3\n1\t\t3\n", "t:2: column 2 is empty"},
        {"a,b,c\n1,100,\n1,100,\n", "t:2: column 3 is empty"},
        {"a\tb\n1\t\n2\t\n", "t:2: column 2 is empty"},
        {"a,b\n1,\n2,\n", "t:2: column 2 is empty"},
        {"1,2,\n1,2,3\n", "t:1: column 3 is empty"},
        {"0,1\n100,100\n100,100\n", "t:1: this row may number the columns"},
        {"0 0 5\n1 0 6\n0 1 7\n1 1 8\n", "may be a list of points"},
        {"x y k\n0 0 5\n1 0 6\n0 0 7\n", "point 3, (0, 0), is in the list twice"},
        {"x y k\n0 0 5\n1 0 6\n3 0 7\n", "point 2, (1, 0), is off the even grid"},
        {"x y k phi\n0 0 5 1\n", "2 columns beside x and y"},
        {"ncols 2\nxllcorner 0\n1 2\n", "header needs"},
        {"ncols 9000 nrows 9000\nxllcorner 0 yllcorner 0 cellsize 1\n1\n", "claims 81000000"},
        {"PERMX\n2*100 2*100 /\n", "4 numbers but no shape"},
        {"PERMX\n2*100\n2* /\n", "t:3: expected a number or count*number, found \"2*\""},
        {"PERMX\n2*100\n", "cut short"},
        {"PERMX\n999999999*1 /\n", "the limit is"},
        {"PERMX\n1 /\nPERMY\n2 /\n", "as in [field PERMY]"},
        {"\1\2\2\1", "size = nx, ny"},
        {"\377\330\377\340\1\20JFIF", "JPEG"},
        {"\37\213\10\10", "gzip"}};
    table t;
    fault f;

    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        if (CHECK(!table_parse(&t, "t", bad[i][0], strlen(bad[i][0]), no_size, &f)))
            CHECK_SAYS(f.message, bad[i][1]);
}

static table sample(const char *name, table_request wanted)
{
    char path[100];
    table t;
    fault f;

    (void)snprintf(path, sizeof path, "test/data/fields/%s", name);
    if (!CHECK(table_read(&t, path, wanted, &f)))
        printf("    %s\n", f.message);
    return t;
}

static void one_table_in_every_format(void)
{
    static const char *const name[] = {"grid.asc",    "points.csv", "frame.csv",
                                       "columns.npy", "halves.npy", "keywords.inc"};

    for (int i = 0; i < 6; i++) {
        table t = sample(name[i], i < 5 ? no_size : three_by_two);
        CHECK(t.placed == (i < 2) && !t.note[0]);
        CHECK(!t.placed || (t.box[0] == -3 && t.box[1] == 3 && t.box[2] == 10 && t.box[3] == 12));
        check_table(&t, greys);
    }
}

static void a_size_shapes_what_has_no_shape(void)
{
    static const char *const text[] = {"0 0.5 1 1\n0.25 0\n", "0\n0.5\n1\n1\n0.25\n0\n"};
    table t = sample("signed.npy", three_by_two);
    fault f;

    check_table(&t, (const double[]){-3, 0, 1, 2, -32768, 300});
    CHECK(table_parse(&t, "t", "\0\1\2\377\n#", 6, three_by_two, &f));
    check_table(&t, (const double[]){0, 1, 2, 255, 10, 35});
    for (int i = 0; i < 2; i++) {
        CHECK(table_parse(&t, "t", text[i], strlen(text[i]), three_by_two, &f));
        check_table(&t, greys);
    }
    CHECK(!table_parse(&t, "t", "1 2 3\n", 6, three_by_two, &f));
    CHECK_SAYS(f.message, "has 3 numbers, but size = 3, 2 needs 6");
    CHECK(!table_parse(&t, "t", "1 2\n3 4\n5 6\n", 12, three_by_two, &f));
    CHECK_SAYS(f.message, "has 2 columns and 3 rows");
}

static void pictures_give_brightness_and_labels(void)
{
    static const double labels[6] = {0, 1, 2, 2, 1, 0};
    table t = sample("bits.png", no_size);

    check_table(&t, bits);
    t = sample("labels.png", no_size);
    for (int i = 0; t.label && i < 6; i++)
        CHECK(t.label[i] == labels[i] && fabs(255 * t.value[i] - labels[i]) < 1e-14);
    table_free(&t);
    t = sample("palette.png", no_size); /* black, red, and transparent */
    CHECK_SAYS(t.note, "2 of the 6 pixels are not opaque");
    for (int i = 0; t.label && i < 6; i++)
        CHECK(t.label[i] == labels[i] &&
              fabs(t.value[i] - (labels[i] == 1 ? 0.299 : labels[i] / 2)) < 1e-14);
    table_free(&t);
}

/* The pictures hold these formulas in the column i and the row j from the top. */
static void interlaced_and_filtered_pictures(void)
{
    table grey = sample("ramp.png", no_size), colour = sample("colour.png", no_size);

    for (int n = 0; grey.label && n < 9 * 9; n++) {
        const int i = n % 9, j = 8 - n / 9;
        CHECK(grey.label[n] == 5000 * i + 300 * j * j);
    }
    for (int n = 0; colour.label && n < 24 * 24; n++) {
        const int i = n % 24, j = 23 - n / 24;
        CHECK(colour.label[n] == i * j % 256 * 65536 + (i * i + 3 * j) % 256 * 256 + 10 * i);
    }
    table_free(&grey);
    table_free(&colour);
}

/* A stored block, and a block of fixed codes with a copy that overlaps itself. */
static void a_zlib_stream_is_whole_or_refused(void)
{
    unsigned char stored[] = "\x78\x01\x01\x02\x00\xFD\xFF\x61\x62\x01\x26\x00\xC4", out[10];
    const unsigned char coded[] = "\x78\x9C\x4B\x4C\x84\x01\x00\x14\xE1\x03\xCB";

    CHECK(!inflate_zlib(stored, 13, out, 2) && memcmp(out, "ab", 2) == 0);
    CHECK(!inflate_zlib(coded, 11, out, 10) && memcmp(out, "aaaaaaaaaa", 10) == 0);
    CHECK(inflate_zlib(coded, 11, out, 9) && inflate_zlib(stored, 13, out, 3));
    for (size_t size = 0; size < 11; size++)
        CHECK(inflate_zlib(coded, size, out, 10));
    stored[8]++;
    CHECK(inflate_zlib(stored, 13, out, 2));
}

static void files_cut_short_are_sound_or_refused(void)
{
    static const char *const name[] = {"grid.asc",    "points.csv",   "frame.csv",
                                       "columns.npy", "keywords.inc", "palette.png"};
    char path[100], *bytes;
    size_t size;
    fault f;

    for (int i = 0; i < 6; i++) {
        (void)snprintf(path, sizeof path, "test/data/fields/%s", name[i]);
        CHECK(text_load(path, &bytes, &size, &f));
        while (size-- > 1) {
            bytes = reallocate(bytes, size, 1); /* so that a sanitizer sees any overrun */
            CHECK(table_input_is_handled(bytes, size));
        }
        free(bytes);
    }
}

int main(void)
{
    RUN(tables_start_at_the_bottom_and_pictures_at_the_top);
    RUN(a_table_however_it_was_saved);
    RUN(what_is_doubtful_is_refused_with_its_cause);
    RUN(one_table_in_every_format);
    RUN(a_size_shapes_what_has_no_shape);
    RUN(pictures_give_brightness_and_labels);
    RUN(interlaced_and_filtered_pictures);
    RUN(a_zlib_stream_is_whole_or_refused);
    RUN(files_cut_short_are_sound_or_refused);
    return check_status();
}
