/* Decoding, numbers and the scanner. */
#include "../../tool/base/text.h"
#include "../support/check.h"

#include <float.h>
#include <stdlib.h>

#define DECODES(bytes, expected) CHECK(decodes(bytes, sizeof(bytes) - 1, expected))

static bool decodes(const char *bytes, size_t size, const char *expected)
{
    char *text;
    size_t length;
    fault f;

    if (!text_decode("t", bytes, size, &text, &length, &f))
        return !expected && strstr(f.message, "binary");
    const bool same = expected && length == strlen(expected) && strcmp(text, expected) == 0;
    free(text);
    return same;
}

static void every_encoding_gives_utf8(void)
{
    DECODES("", "");
    DECODES("\357\273\277caf\303\251", "caf\303\251");
    DECODES("caf\351 \200", "caf\303\251 \342\202\254");
    DECODES("\377\376a\0\351\0\r\0\n\0", "a\303\251\n");
    DECODES("\376\377\0a\330\075\336\0", "a\360\237\230\200");
    DECODES("a\0b\0", "ab");
    DECODES("\0a\0b", "ab");
}

static void line_ends_and_signs_are_made_plain(void)
{
    DECODES("a\r\nb\rc\n\r\nd\032", "a\nb\nc\n\nd");
    DECODES("\342\210\2221\302\2402\342\200\2573", "-1 2 3");
}

static void binary_data_is_not_text(void)
{
    DECODES("abc\0def", NULL);
    DECODES("\377\376a\0b", NULL);
    DECODES("\377\376\0\334", NULL);
}

static double number(const char *text)
{
    double value;
    return token_number(token_of(text), &value) ? value : NAN;
}

static void numbers_in_c_and_fortran(void)
{
    static const char *const not_numbers[] = {"",    "-",     ".",    "e5",  "1e",  "1e+",
                                              "1,5", "1.2.3", "0x10", "nan", "inf", "1 "};

    CHECK(number("-.5") == -0.5 && number("+12.") == 12 && number("2.5D-1") == 0.25);
    CHECK(number("1.25e+002") == 125 && number("1e-99999999999999999999") == 0);
    CHECK(isinf(number("1e999")));
    CHECK_NEAR(number("123456789012345678901234567890d-29"), 1.2345678901234568, DBL_EPSILON);
    for (size_t i = 0; i < sizeof not_numbers / sizeof *not_numbers; i++)
        CHECK(isnan(number(not_numbers[i])));
}

static void numbers_round_as_strtod_does(void)
{
    for (int i = 1; i < 3000; i++) {
        char text[64];
        (void)snprintf(text, sizeof text, "%.*e", i % 19, sin(i) * pow(10, i % 61 - 30));
        const volatile double ours = number(text), theirs = strtod(text, NULL);
        CHECK(ours == theirs);
    }
}

static void the_scanner_counts_lines_and_its_fault_sticks(void)
{
    const char *text = "Name \"two words\" # note\n\n 3.0e0\t0,5#tight\n oops 7";
    fault f;
    scanner s = scan_start("file", text, strlen(text), &f);

    s.comment = '#';
    CHECK(!scan_accept(&s, "nam") && scan_expect(&s, "NAME"));
    CHECK(token_is(scan_word(&s), "two words") && !scan_more_on_line(&s));
    CHECK(scan_integer(&s, "a count") == 3 && scan_real(&s, "x") == 0.5 && s.line == 3);
    CHECK(scan_real(&s, "y") == 0 && s.failed && scan_integer(&s, "z") == 0);
    CHECK_SAYS(f.message, "file:4: expected y, found \"oops\"");
}

static void a_missing_file_or_a_folder_is_named(void)
{
    char *bytes;
    size_t size;
    fault f;

    CHECK(!text_load("test/absent", &bytes, &size, &f) && !bytes);
    CHECK_SAYS(f.message, "test/absent: cannot open");
    CHECK(!text_load("test", &bytes, &size, &f) && !bytes);
    CHECK_SAYS(f.message, "test: cannot");
}

int main(void)
{
    RUN(every_encoding_gives_utf8);
    RUN(line_ends_and_signs_are_made_plain);
    RUN(binary_data_is_not_text);
    RUN(numbers_in_c_and_fortran);
    RUN(numbers_round_as_strtod_does);
    RUN(the_scanner_counts_lines_and_its_fault_sticks);
    RUN(a_missing_file_or_a_folder_is_named);
    return check_status();
}
