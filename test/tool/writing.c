/* Whole-or-nothing files, and the encodings of text, numbers and bytes. */
#include "../../tool/base/bytes.h"
#include "../../tool/base/escape.h"
#include "../../tool/base/file.h"
#include "../../tool/base/json.h"
#include "../../tool/files/ledger.h"
#include "../support/check.h"
#include "../support/written.h"

static out_file file;
static fault f;

static FILE *begin(void)
{
    if (!CHECK(out_open(&file, scratch_path("result"), &f)))
        exit(1);
    return file.stream;
}

static bool ends_as(const char *expected)
{
    return out_commit(&file, &f) && CHECK_SAYS(contents(file.path), expected) &&
           strcmp(contents(file.path), expected) == 0;
}

static bool escapes(void (*escape)(FILE *, const char *), const char *text, const char *expected)
{
    escape(begin(), text);
    return ends_as(expected);
}

static void the_old_file_stands_until_the_new_one_is_whole(void)
{
    out_print(begin(), "old");
    CHECK(ends_as("old"));
    out_print(begin(), "new");
    CHECK(fflush(file.stream) == 0);
    CHECK(strcmp(contents(file.path), "old") == 0);
    out_discard(&file);
    CHECK(strcmp(contents(file.path), "old") == 0);
    CHECK(!*contents(scratch_path(".sdg-0.part")));
}

static void bad_paths_are_found_beforehand(void)
{
    char input[1024];
    const char *const inputs[] = {NULL, input};
    out_print(begin(), "an input");
    CHECK(ends_as("an input"));
    (void)snprintf(input, sizeof input, "%s", file.path);

    CHECK(out_check(scratch_path("other"), inputs, 2, &f));
    CHECK(!out_check(scratch_path("./result"), inputs, 2, &f) && f.code == EXIT_BAD_INPUT);
    CHECK_SAYS(f.message, "would overwrite the input");
    CHECK(!out_check(scratch_path("absent/x"), inputs, 2, &f) && f.code == EXIT_NOT_WRITTEN);
    CHECK_SAYS(f.message, "absent/x: cannot write");
    CHECK(!out_check(scratch_path("."), inputs, 2, &f) && f.code == EXIT_NOT_WRITTEN);
    CHECK_SAYS(f.message, "folder");
}

static void text_stays_text(void)
{
    CHECK(escapes(escape_xml, "<a b=\"c\">&\x01", "&#60;a b=&#34;c&#34;&#62;&#38;&#xFFFD;"));
    CHECK(escapes(escape_json, "a\"b\\c\n", "\"a\\\"b\\\\c\\u000a\""));
    CHECK(escapes(escape_csv, "far wall", "far wall"));
    CHECK(escapes(escape_csv, "a,\"b\"", "\"a,\"\"b\"\"\""));
    CHECK(escapes(escape_csv, "=SUM(A1;A2)", "\"'=SUM(A1;A2)\""));
    CHECK(escapes(escape_csv, " @x", "' @x"));
    CHECK(escapes(escape_csv, "", ""));
}

static void output_is_always_utf8(void)
{
    CHECK(escapes(escape_xml, "\xC3\xA9\xF0\x9F\x8C\x8A", "\xC3\xA9\xF0\x9F\x8C\x8A"));
    CHECK(escapes(escape_xml, "\xE9t\xE9", "\xC3\xA9t\xC3\xA9"));           /* Latin-1 */
    CHECK(escapes(escape_xml, "\xC0\xBC", "\xC3\x80\xC2\xBC"));             /* an overlong < */
    CHECK(escapes(escape_xml, "\xED\xA0\x80", "\xC3\xAD\xC2\xA0\xC2\x80")); /* a surrogate */
}

static void json_nests_and_keeps_every_bit(void)
{
    const double value[] = {0.1, 1.0 / 3, NAN, -0.0};
    json j = {begin(), 0, false};
    json_open(&j, NULL, '{');
    json_numbers(&j, "a", value, 4);
    json_open(&j, "b", '[');
    json_integer(&j, NULL, 5000000000);
    json_boolean(&j, NULL, true);
    json_close(&j, ']');
    json_open(&j, "c", '{');
    json_close(&j, '}');
    json_close(&j, '}');
    CHECK(ends_as("{\n  \"a\": [0.1, 0.33333333333333331, null, 0],\n"
                  "  \"b\": [\n    5000000000,\n    true\n  ],\n  \"c\": {}\n}\n"));
}

/* The vectors of RFC 4648, and CRC-32's standard check value. */
static void bytes_match_the_standards(void)
{
    byte_buffer b = {NULL, 0, 0};
    FILE *stream = begin();
    bytes_add(&b, "foob", 4);
    bytes_base64(&b, false, stream);
    bytes_add(&b, "a", 1);
    bytes_base64(&b, true, stream);
    CHECK(ends_as("Zm9vYmE="));
    CHECK(bytes_crc((const unsigned char *)"123456789", 9) == 0xCBF43926);
    bytes_real(&b, -2.5);
    CHECK(b.size == 8 && memcmp(b.at, "\0\0\0\0\0\0\x04\xC0", 8) == 0);
    free(b.at);
}

static void a_ledger_takes_new_columns_midway(void)
{
    ledger l = {0, 0, NULL, 0};
    for (int step = 1; step <= 3; step++) {
        ledger_add_row(&l);
        ledger_enter(&l, NULL, "step", step);
        ledger_enter(&l, step < 3 ? "in" : "-out", "flux", -0.5 * step);
    }
    CHECK(ledger_write(&l, scratch_path("table"), &f));
    CHECK_SAYS(contents(scratch_path("table")),
               "step,in.flux,'-out.flux\n1,-0.5,\n2,-1,\n3,,-1.5\n");
    ledger_free(&l);
}

int main(void)
{
    RUN(the_old_file_stands_until_the_new_one_is_whole);
    RUN(bad_paths_are_found_beforehand);
    RUN(text_stays_text);
    RUN(output_is_always_utf8);
    RUN(json_nests_and_keeps_every_bit);
    RUN(bytes_match_the_standards);
    RUN(a_ledger_takes_new_columns_midway);
    return check_status();
}
