/* Writes one JSON object, indented. A key is NULL inside an array, and for the outermost object.
 *
 *     json j = {stdout, 0, false};
 *     json_open(&j, NULL, '{');  json_integer(&j, "cells", 4);  json_close(&j, '}');
 *
 * The caller checks the stream for errors at its end. */
#ifndef TOOL_OUT_JSON_H
#define TOOL_OUT_JSON_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *stream;
    int depth;
    bool filled; /* the innermost open bracket has a member */
} json;

void json_open(json *j, const char *key, char bracket); /* '{' or '[' */
void json_close(json *j, char bracket);                 /* '}' or ']' */

void json_string(json *j, const char *key, const char *text);
void json_integer(json *j, const char *key, long long value);
void json_boolean(json *j, const char *key, bool value);

/* Numbers read back exactly; one that is not finite is null. */
void json_number(json *j, const char *key, double value);
void json_numbers(json *j, const char *key, const double *value, int count);

#endif
