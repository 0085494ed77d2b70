#include "casefile.h"

#include "../base/spelling.h"
#include "words.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* ---- Pieces of a line --------------------------------------------------------------------- */

static token trimmed(const char *from, const char *to)
{
    while (from < to && isspace((unsigned char)*from))
        from++;
    while (to > from && isspace((unsigned char)to[-1]))
        to--;
    return (token){from, (size_t)(to - from)};
}

static const char *end_of(token t)
{
    return t.at + t.length;
}

static bool starts(token t, const char *prefix)
{
    return t.length >= strlen(prefix) && memcmp(t.at, prefix, strlen(prefix)) == 0;
}

static bool is_comment(token t)
{
    return t.length == 0 || starts(t, "#") || starts(t, ";") || starts(t, "//");
}

/* If t starts with a quoted text, finds that text and what follows it. Word processors' curly
 * quotes count too. */
static bool unquote(token t, token *inside, token *rest)
{
    static const char *const pair[][2] = {{"\"", "\""},
                                          {"'", "'"},
                                          {"\342\200\234", "\342\200\235"},
                                          {"\342\200\230", "\342\200\231"}};
    for (int q = 0; q < 4; q++) {
        const size_t width = strlen(pair[q][0]);
        for (size_t i = width; starts(t, pair[q][0]) && i < t.length; i++)
            if (starts((token){t.at + i, t.length - i}, pair[q][1])) {
                *inside = (token){t.at + width, i - width};
                *rest = trimmed(t.at + i + width, end_of(t));
                return true;
            }
    }
    return false;
}

/* Whether the text after a semicolon is more of a list, as in `0,5; 1,5`, and not a comment. */
static bool continues_list(const char *at, const char *end)
{
    bool digits = false;
    for (; at < end && *at != '#'; at++) {
        if (!strchr("0123456789.,;+-eEdD \t", *at))
            return false;
        digits |= isdigit((unsigned char)*at) != 0;
    }
    return digits;
}

static bool has_tight_comma(const char *at, const char *end)
{
    for (; end - at >= 3; at++)
        if (isdigit((unsigned char)at[0]) && at[1] == ',' && isdigit((unsigned char)at[2]))
            return true;
    return false;
}

/* In a path, a comment must follow a blank. `16 ; 32` has a comment, and `0,5; 1,5` is a list;
 * `0,5 ; 1,5` could be either, and is kept whole, to be refused. */
static token without_comment(token t, bool path)
{
    const char *at = t.at, *end = end_of(t);
    for (bool list = false; at < end; at++) {
        const bool apart = at == t.at || isspace((unsigned char)at[-1]);
        if (*at == ';' && !path && !list)
            list = continues_list(at + 1, end) && (!apart || has_tight_comma(t.at, at));
        if ((apart || !path) && is_comment((token){at, (size_t)(end - at)}) &&
            !(list && *at == ';'))
            break;
    }
    return trimmed(t.at, at);
}

static bool is_path(case_key key)
{
    return key == KEY_FILE || key == KEY_VTU || key == KEY_PICTURE || key == KEY_CSV ||
           key == KEY_FLUXES || key == KEY_CHECKPOINT || key == KEY_PERIODIC;
}

static token value_of(token text, case_key key, bool comments)
{
    token inside, rest;
    if (unquote(text, &inside, &rest) && is_comment(rest))
        return inside;
    return comments ? without_comment(text, is_path(key)) : text;
}

/* ---- Sections and entries ----------------------------------------------------------------- */

static bool exactly(token t, const char *text)
{
    return strlen(text) == t.length && memcmp(t.at, text, t.length) == 0;
}

static int find_section(const case_file *c, section_kind kind, token name, bool loosely)
{
    int found = -1;
    for (int i = 0; i < c->sections; i++) {
        if (c->section[i].kind == kind && exactly(name, c->section[i].name))
            return i;
        if (loosely && c->section[i].kind == kind && token_is(name, c->section[i].name))
            found = i;
    }
    return found;
}

static bool add_section(case_file *c, section_kind kind, token name, case_origin origin, fault *f)
{
    if (c->sections == CASE_MAX_SECTIONS)
        return FAIL(f, AT(origin), "more than %d sections", CASE_MAX_SECTIONS);
    if (kind == SECTION_SCALAR && !words_check_scalar(c, name, origin, f))
        return false;
    c->section = grow(c->section, (size_t)c->sections, sizeof *c->section);
    c->section[c->sections++] =
        (case_section){kind, copy_text(name.at, name.length), origin, 0, NULL};
    return true;
}

static bool add_entry(case_section *s, const spelt_key *key, token name, token value,
                      case_origin origin, fault *f)
{
    if (s->entries == CASE_MAX_CONSTANTS)
        return FAIL(f, AT(origin), "more than %d constants", CASE_MAX_CONSTANTS);
    if (key->key != KEY_CONSTANT)
        name = token_of(key->name);
    s->entry = reallocate(s->entry, (size_t)s->entries + 1, sizeof *s->entry);
    s->entry[s->entries++] = (case_entry){key->key,
                                          copy_text(name.at, name.length),
                                          copy_text(value.at, value.length),
                                          origin,
                                          origin.line == 0,
                                          key->scalar};
    return true;
}

static void remove_entry(case_section *s, int i)
{
    free(s->entry[i].name);
    free(s->entry[i].value);
    s->entries--;
    memmove(&s->entry[i], &s->entry[i + 1], (size_t)(s->entries - i) * sizeof *s->entry);
}

static bool rivals(const case_section *s, const case_entry *a, const spelt_key *b)
{
    return s->kind != SECTION_EXACT && a->scalar == b->scalar && words_are_rivals(a->key, b->key);
}

/* ---- The file ----------------------------------------------------------------------------- */

static bool read_header(case_file *c, token line, case_origin origin, fault *f)
{
    const char *close = memchr(line.at, ']', line.length);
    if (!close || !is_comment(trimmed(close + 1, end_of(line))))
        return FAIL(f, AT(origin), "expected [section] or [section name] alone on its line");
    token word = trimmed(line.at + 1, close), inside, rest;
    word.length = strcspn(word.at, " \t.:]");
    token name = trimmed(end_of(word) + (*end_of(word) != ']'), close);
    if (unquote(name, &inside, &rest) && rest.length == 0)
        name = inside;

    section_kind kind;
    if (!words_find_kind(word, name.length > 0, origin, &kind, f))
        return false;
    const int twin = find_section(c, kind, name, false);
    if (twin >= 0)
        return FAIL(f, AT(origin), "this section is given twice: first on line %ld",
                    c->section[twin].origin.line);
    return add_section(c, kind, name, origin, f);
}

/* The line belongs to the last of the first `sections` sections. */
static bool read_entry(case_file *c, int sections, token line, case_origin origin, fault *f)
{
    const char *equals = memchr(line.at, '=', line.length);
    if (!equals || equals == line.at)
        return FAIL(f, AT(origin), "expected 'key = value' or '[section]', found '%.*s'",
                    TOKEN_SHOWN(line));
    const token name = trimmed(line.at, equals);
    if (sections == 0)
        return FAIL(f, AT(origin), "'%.*s' stands before any [section]", TOKEN_SHOWN(name));

    case_section *s = &c->section[sections - 1];
    spelt_key key;
    if (!words_find_key(c, s->kind, name, origin, &key, f))
        return false;
    for (int i = 0; i < s->entries; i++) {
        const case_entry *e = &s->entry[i];
        if (e->key == key.key && e->scalar == key.scalar &&
            (key.key != KEY_CONSTANT || exactly(name, e->name)))
            return FAIL(f, AT(origin), "%s is given twice: first on line %ld", e->name,
                        e->origin.line);
        if (rivals(s, e, &key))
            return FAIL(f, AT(origin), "%s conflicts with %s on line %ld: give one of them",
                        key.name, e->name, e->origin.line);
    }
    const token value = value_of(trimmed(equals + 1, end_of(line)), key.key, true);
    if (value.length == 0)
        return FAIL(f, AT(origin), "%.*s has no value", TOKEN_SHOWN(name));
    return add_entry(s, &key, name, value, origin, f);
}

/* Reads either the headers or the entries. */
static bool read_lines(case_file *c, const char *text, size_t length, bool headers, fault *f)
{
    bool ok = true;
    int sections = 0;
    case_origin origin = {c->path, 1};
    for (const char *at = text; ok && at < text + length; origin.line++) {
        const char *end = at + strcspn(at, "\n");
        const token line = trimmed(at, end);
        const bool header = starts(line, "[");
        sections += header;
        if (!is_comment(line) && header == headers)
            ok =
                header ? read_header(c, line, origin, f) : read_entry(c, sections, line, origin, f);
        at = end + 1;
    }
    return ok;
}

bool case_parse(case_file *c, const char *path, const char *bytes, size_t size, fault *f)
{
    char *text;
    size_t length;
    *c = (case_file){path, 0, NULL};
    if (size > CASE_MAX_BYTES)
        return FAIL(f, path, 0, "a case file has at most %d bytes", CASE_MAX_BYTES);
    if (!text_decode(path, bytes, size, &text, &length, f))
        return false;

    /* The headers come first, since a [scalar] brings keys to the sections before it too. */
    const bool ok = read_lines(c, text, length, true, f) && read_lines(c, text, length, false, f);
    free(text);
    return ok;
}

bool case_read(case_file *c, const char *path, fault *f)
{
    char *bytes;
    size_t size;
    *c = (case_file){path, 0, NULL};
    if (!text_load(path, &bytes, &size, f))
        return false;
    const bool ok = case_parse(c, path, bytes, size, f);
    free(bytes);
    return ok;
}

void case_free(case_file *c)
{
    for (int i = 0; i < c->sections; i++) {
        case_section *s = &c->section[i];
        while (s->entries > 0)
            remove_entry(s, s->entries - 1);
        free(s->entry);
        free(s->name);
    }
    free(c->section);
    *c = (case_file){c->path, 0, NULL};
}

/* ---- Overrides ---------------------------------------------------------------------------- */

static bool set_entry(case_section *s, const spelt_key *key, token name, token value,
                      case_origin origin, fault *f)
{
    int found = -1;
    for (int i = s->entries - 1; i >= 0; i--)
        if (value.length > 0 && rivals(s, &s->entry[i], key))
            remove_entry(s, i);
    for (int i = 0; i < s->entries; i++)
        if (exactly(name, s->entry[i].name) || (found < 0 && token_is(name, s->entry[i].name)))
            found = i;
    if (found < 0)
        return value.length == 0 || add_entry(s, key, name, value, origin, f);
    if (value.length == 0) {
        remove_entry(s, found);
        return true;
    }
    free(s->entry[found].value);
    s->entry[found].value = copy_text(value.at, value.length);
    s->entry[found].origin = origin;
    return true;
}

static bool override(case_file *c, const char *text, case_origin origin, fault *f)
{
    const char *equals = strchr(text, '='), *first = strchr(text, '.'), *last = equals;
    if (!equals || !first || first > equals)
        return FAIL(f, AT(origin), "expected section.key=value or section.name.key=value");
    while (*last != '.')
        last--;

    const token name = first < last ? trimmed(first + 1, last) : token_of("");
    const token word = trimmed(last + 1, equals);
    section_kind kind;
    spelt_key key;
    if (!words_find_kind(trimmed(text, first), name.length > 0, origin, &kind, f) ||
        !words_find_key(c, kind, word, origin, &key, f))
        return false;
    const token value = value_of(trimmed(equals + 1, equals + strlen(equals)), key.key, false);
    int i = find_section(c, kind, name, true);
    if (i < 0 && value.length == 0)
        return true;
    if (i < 0 && !add_section(c, kind, name, origin, f))
        return false;
    return set_entry(&c->section[i < 0 ? c->sections - 1 : i], &key, word, value, origin, f);
}

static bool mentions(const char *text, const char *name)
{
    for (const char *at = text; *name && (at = strstr(at, name)) != NULL; at++) {
        const unsigned char before = at > text ? (unsigned char)at[-1] : ' ';
        const unsigned char after = (unsigned char)at[strlen(name)];
        if (!isalnum(before) && before != '_' && !isalnum(after) && after != '_')
            return true;
    }
    return false;
}

/* A new constant that nothing uses is a misspelt old one. */
static bool check_new_constant(const case_file *c, const case_entry *e, fault *f)
{
    spelling guess = spelling_of(token_of(e->name));
    for (int i = 0; i < c->sections; i++)
        for (int j = 0; j < c->section[i].entries; j++) {
            const case_entry *other = &c->section[i].entry[j];
            if (mentions(other->value, e->name))
                return true;
            if (other->key == KEY_CONSTANT && !other->added)
                spelling_offer(&guess, other->name);
        }
    return FAIL(f, AT(e->origin), "the case neither has nor uses a constant '%s'%s%s", e->name,
                guess.nearest ? "; the nearest is " : "", guess.nearest ? guess.nearest : "");
}

/* Applies the argument if it is about a [scalar], or else if it is not. */
static bool override_if(case_file *c, const char *argument, bool of_scalar, fault *f)
{
    char *text;
    size_t length;
    if (!text_decode(argument, argument, strlen(argument), &text, &length, f))
        return false;
    const bool ok = token_is(trimmed(text, text + strcspn(text, ".")), "scalar") != of_scalar ||
                    override(c, text, (case_origin){argument, 0}, f);
    free(text);
    return ok;
}

bool case_override(case_file *c, int count, const char *const *argument, fault *f)
{
    for (int pass = 0; pass < 2; pass++) /* scalars first, since they bring keys of their own */
        for (int i = 0; i < count; i++)
            if (!override_if(c, argument[i], pass == 0, f))
                return false;
    const case_section *constants = case_first(c, SECTION_CONSTANTS);
    for (int i = 0; constants && i < constants->entries; i++)
        if (constants->entry[i].added && !check_new_constant(c, &constants->entry[i], f))
            return false;
    return true;
}

/* ---- Looking up --------------------------------------------------------------------------- */

static const case_section *search(const case_file *c, int from, section_kind kind)
{
    for (int i = from; i < c->sections; i++)
        if (c->section[i].kind == kind)
            return &c->section[i];
    return NULL;
}

const case_section *case_first(const case_file *c, section_kind kind)
{
    return search(c, 0, kind);
}

const case_section *case_next(const case_file *c, const case_section *s)
{
    return search(c, (int)(s - c->section) + 1, s->kind);
}

const case_section *case_named(const case_file *c, section_kind kind, const char *name)
{
    const int i = find_section(c, kind, token_of(name), true);
    return i < 0 ? NULL : &c->section[i];
}

const case_entry *case_find(const case_section *s, case_key key)
{
    for (int i = 0; s && i < s->entries; i++)
        if (s->entry[i].key == key)
            return &s->entry[i];
    return NULL;
}

const case_entry *case_find_for(const case_section *s, case_key key, int scalar)
{
    for (int i = 0; s && i < s->entries; i++)
        if (s->entry[i].key == key && s->entry[i].scalar == scalar)
            return &s->entry[i];
    return NULL;
}

const case_entry *case_scalar_condition(const case_section *s, int scalar)
{
    const case_entry *e = NULL;
    for (int key = KEY_VALUE; key <= KEY_TRANSFER && !e; key++)
        e = case_find_for(s, (case_key)key, scalar);
    return e;
}
