/* Finds the known word that a misspelt one was meant to be. */
#ifndef TOOL_SPELLING_H
#define TOOL_SPELLING_H

#include "text.h"

typedef struct {
    token word;
    const char *nearest; /* NULL until a word has been offered */
    int distance;        /* to it: letters changed, added, dropped or swapped, in any letter case */
} spelling;

spelling spelling_of(token word);
void spelling_offer(spelling *s, const char *known);

#endif
