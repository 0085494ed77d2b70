#include "json.h"

#include "escape.h"
#include "file.h"

static void begin_member(json *j, const char *key)
{
    if (j->depth > 0)
        out_print(j->stream, "%s\n%*s", j->filled ? "," : "", 2 * j->depth, "");
    if (key) {
        escape_json(j->stream, key);
        out_print(j->stream, ": ");
    }
    j->filled = true;
}

void json_open(json *j, const char *key, char bracket)
{
    begin_member(j, key);
    out_print(j->stream, "%c", bracket);
    j->depth++;
    j->filled = false;
}

void json_close(json *j, char bracket)
{
    j->depth--;
    if (j->filled)
        out_print(j->stream, "\n%*s", 2 * j->depth, "");
    out_print(j->stream, "%c%s", bracket, j->depth == 0 ? "\n" : "");
    j->filled = true;
}

void json_string(json *j, const char *key, const char *text)
{
    begin_member(j, key);
    escape_json(j->stream, text);
}

void json_integer(json *j, const char *key, long long value)
{
    begin_member(j, key);
    out_print(j->stream, "%lld", value);
}

void json_boolean(json *j, const char *key, bool value)
{
    begin_member(j, key);
    out_print(j->stream, "%s", value ? "true" : "false");
}

void json_number(json *j, const char *key, double value)
{
    begin_member(j, key);
    escape_number(j->stream, value, "null");
}

void json_numbers(json *j, const char *key, const double *value, int count)
{
    begin_member(j, key);
    out_print(j->stream, "[");
    for (int i = 0; i < count; i++) {
        out_print(j->stream, "%s", i > 0 ? ", " : "");
        escape_number(j->stream, value[i], "null");
    }
    out_print(j->stream, "]");
}
