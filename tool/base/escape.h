/* Users' text and numbers, written so that every reader gets them back. The output is always valid
 * UTF-8: a byte that is not part of a UTF-8 character is taken as Latin-1. */
#ifndef TOOL_BASE_ESCAPE_H
#define TOOL_BASE_ESCAPE_H

#include <stdio.h>

void escape_xml(FILE *stream, const char *text);  /* for content and for quoted attributes */
void escape_json(FILE *stream, const char *text); /* with its quotes */

void unescape_xml(char *text); /* replaces each entity by its character, in place */

/* One field. Text that a spreadsheet would run as a formula gets an apostrophe in front. */
void escape_csv(FILE *stream, const char *text);

/* 15 digits where they read back exactly, else 17; `otherwise` for NaN and the infinities. */
void escape_number(FILE *stream, double value, const char *otherwise);

#endif
