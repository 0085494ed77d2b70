/* A case file as text: sections of `key = value`, with overrides applied and the keys checked.
 * What the values mean is the business of setup.h. */
#ifndef TOOL_CASE_CASEFILE_H
#define TOOL_CASE_CASEFILE_H

#include "../base/fault.h"
#include "../files/results.h"
#include "keys.h"

enum { CASE_MAX_BYTES = 16000000, CASE_MAX_SECTIONS = 4096, CASE_MAX_CONSTANTS = 4096 };

/* Where something was said: a line of the file, or an argument of the command. */
typedef struct {
    const char *file; /* the file's path, or the argument */
    long line;        /* 0 for an argument */
} case_origin;

typedef struct {
    case_key key;
    char *name, *value; /* the value without its comment or quotes; never empty */
    case_origin origin;
    bool added; /* by an override that replaced nothing */
    int scalar; /* for a key such as T_flux: which [scalar] it is about, counted from 0; else -1 */
} case_entry;

typedef struct {
    section_kind kind;
    char *name; /* "" if the kind has none */
    case_origin origin;
    int entries;
    case_entry *entry;
} case_section;

typedef struct {
    const char *path;
    int sections;
    case_section *section;
} case_file;

/* Paths and override arguments must outlive the case. Free it after a failure too. */
bool case_read(case_file *c, const char *path, fault *f);
bool case_parse(case_file *c, const char *path, const char *bytes, size_t size, fault *f);
void case_free(case_file *c);

/* Applies arguments of the form section.key=value or section.name.key=value. An empty value
 * removes the key. */
bool case_override(case_file *c, int count, const char *const *argument, fault *f);

/* The first section of a kind, and the next of the same kind; NULL if there is none. */
const case_section *case_first(const case_file *c, section_kind kind);
const case_section *case_next(const case_file *c, const case_section *s);

/* The section of this name, else of this name in another letter case; or NULL. */
const case_section *case_named(const case_file *c, section_kind kind, const char *name);

/* NULL if the key is not given. The section may be NULL. */
const case_entry *case_find(const case_section *s, case_key key);

/* The same, for a key such as T_flux; and whichever of T, T_flux and T_transfer a boundary gives. */
const case_entry *case_find_for(const case_section *s, case_key key, int scalar);
const case_entry *case_scalar_condition(const case_section *s, int scalar);

#endif
