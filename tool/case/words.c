#include "words.h"

#include "../base/spelling.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#define SECTION_ROW(symbol, name, named) {name, named},
#define KEY_ROW(symbol, name, sections, rivalry) {name, sections, rivalry},

static const struct {
    const char *name;
    bool named;
} kinds[] = {CASE_SECTIONS(SECTION_ROW)};

static const struct {
    const char *name;
    int sections, rivalry;
} keys[] = {CASE_KEYS(KEY_ROW){"", IN(CONSTANTS), 0}};

bool words_find_kind(token word, bool has_name, case_origin origin, section_kind *kind, fault *f)
{
    spelling guess = spelling_of(word);
    for (int k = 0; k < SECTION_KINDS; k++) {
        spelling_offer(&guess, kinds[k].name);
        if (!token_is(word, kinds[k].name))
            continue;
        *kind = (section_kind)k;
        if (has_name == kinds[k].named)
            return true;
        return FAIL(f, AT(origin), has_name ? "[%s] takes no name" : "[%s NAME] needs its name",
                    kinds[k].name);
    }
    return FAIL(f, AT(origin), "unknown section [%.*s]; the nearest is [%s]", TOKEN_SHOWN(word),
                guess.nearest);
}

/* What a search for a word has met so far. */
typedef struct {
    token word;
    spelt_key found, nearest;
    int matches, distance;
    int home; /* another kind of section that has the key, or -1 */
} key_search;

static void try_key(key_search *s, section_kind kind, case_key key, int scalar, const char *owner)
{
    spelt_key k = {key, scalar, ""};
    (void)snprintf(k.name, sizeof k.name, "%s%s%s", owner, *owner && *keys[key].name ? "_" : "",
                   keys[key].name);
    int sections = keys[key].sections & ~OF_SCALAR;
    if (keys[key].sections & OF_SCALAR)
        sections &= scalar < 0 ? IN(SCALAR) : ~IN(SCALAR);
    const bool same = token_is(s->word, k.name);
    if (!(sections >> kind & 1)) {
        for (int home = 0; same && s->home < 0 && home < SECTION_KINDS; home++)
            s->home = sections >> home & 1 ? home : -1;
        return;
    }
    if (same && s->matches++ == 0)
        s->found = k;
    spelling guess = spelling_of(s->word);
    spelling_offer(&guess, k.name);
    if (guess.distance < s->distance) {
        s->distance = guess.distance;
        s->nearest = k;
    }
}

static key_search search_keys(const case_file *c, section_kind kind, token word)
{
    key_search s = {.word = word, .distance = INT_MAX, .home = -1};
    int scalar = 0;
    for (int k = 0; k < KEY_CONSTANT; k++)
        try_key(&s, kind, (case_key)k, -1, "");
    for (int i = 0; i < c->sections; i++) {
        if (c->section[i].kind != SECTION_SCALAR)
            continue;
        for (int k = 0; k < KEY_CONSTANT; k++)
            if (keys[k].sections & OF_SCALAR)
                try_key(&s, kind, (case_key)k, scalar, c->section[i].name);
        scalar++;
    }
    return s;
}

/* The name of the scalar that an unknown word seems to be about: T in T_flux, or in T alone. It is
 * empty if there is none. */
static token missing_scalar(section_kind kind, token word)
{
    for (int k = 0; k < KEY_CONSTANT; k++) {
        const size_t tail = *keys[k].name ? strlen(keys[k].name) + 1 : 0;
        if (!(keys[k].sections & OF_SCALAR) || !(keys[k].sections >> kind & 1) ||
            kind == SECTION_SCALAR || word.length <= tail)
            continue;
        const token name = {word.at, word.length - tail};
        if (tail ? name.at[name.length] == '_' &&
                       token_is((token){name.at + name.length + 1, tail - 1}, keys[k].name)
                 : word.length <= 2)
            return name;
    }
    return token_of("");
}

bool words_find_key(const case_file *c, section_kind kind, token word, case_origin origin,
                    spelt_key *key, fault *f)
{
    *key = (spelt_key){KEY_CONSTANT, -1, ""};
    if (kind == SECTION_CONSTANTS)
        return true;
    const key_search s = search_keys(c, kind, word);
    const token scalar = missing_scalar(kind, word);
    char more[128] = "";
    *key = s.found;
    if (s.matches > 0)
        return s.matches == 1 ||
               FAIL(f, AT(origin), "'%.*s' could be a key of two scalars: rename one of them",
                    TOKEN_SHOWN(word));
    if (s.home >= 0)
        (void)snprintf(more, sizeof more, ", and it is a key of [%s]", kinds[s.home].name);
    else if (scalar.length > 0)
        (void)snprintf(more, sizeof more, ", and the case has no [scalar %.*s]",
                       TOKEN_SHOWN(scalar));
    return FAIL(f, AT(origin), "unknown key '%.*s' in [%s]; the nearest is %s%s", TOKEN_SHOWN(word),
                kinds[kind].name, s.nearest.name, more);
}

bool words_check_scalar(const case_file *c, token name, case_origin origin, fault *f)
{
    static const section_kind home[] = {SECTION_BOUNDARY, SECTION_WELL};
    int count = 0;
    for (int i = 0; i < c->sections; i++)
        count += c->section[i].kind == SECTION_SCALAR;
    if (count == MAX_SCALARS)
        return FAIL(f, AT(origin), "more than %d scalars", MAX_SCALARS);
    if (name.length > LONGEST_SCALAR_NAME)
        return FAIL(f, AT(origin), "a scalar's name has at most %d bytes", LONGEST_SCALAR_NAME);
    for (int i = 0; i < 2; i++) {
        const key_search s = search_keys(c, home[i], name);
        if (s.matches > 0)
            return FAIL(f, AT(origin),
                        "[scalar %.*s] has the name of the key %s of [%s]: rename the scalar",
                        TOKEN_SHOWN(name), s.found.name, kinds[home[i]].name);
    }
    return true;
}

bool words_are_rivals(case_key a, case_key b)
{
    return a != b && (keys[a].rivalry & keys[b].rivalry);
}
