/* Which section or key a word names, with the nearest one if it names none. */
#ifndef TOOL_CASE_WORDS_H
#define TOOL_CASE_WORDS_H

#include "../base/text.h"
#include "casefile.h"

#define AT(origin) (origin).file, (origin).line

enum { LONGEST_SCALAR_NAME = 40 };

/* A key as a section may spell it. */
typedef struct {
    case_key key;
    int scalar; /* as in case_entry */
    char name[LONGEST_SCALAR_NAME + 32];
} spelt_key;

bool words_find_kind(token word, bool has_name, case_origin origin, section_kind *kind, fault *f);

/* The keys include those of the scalars that the case has so far. */
bool words_find_key(const case_file *c, section_kind kind, token word, case_origin origin,
                    spelt_key *key, fault *f);

/* A new scalar's name is itself a key, which must differ from all others in any letter case. */
bool words_check_scalar(const case_file *c, token name, case_origin origin, fault *f);

bool words_are_rivals(case_key a, case_key b);

#endif
