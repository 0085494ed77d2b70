/* Reads the value of a key as formulas, numbers, a word or a path. */
#include "../base/platform.h"
#include "../base/text.h"
#include "fields.h"
#include "parts.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* ---- The scalars' names ----------------------------------------------------------------------- */

/* A formula runs on its points block by block, so `at` is a part of the scalar's points. */
static void read_scalar(void *context, const sdg_points *at, double *value)
{
    const case_scalar *c = context;
    memcpy(value, c->value + (at->x - c->x), (size_t)at->count * sizeof *value);
}

/* It is defined when first needed, since constants may use it. It hides an array of the mesh. */
formula value_scalar(setup_parts *p, int j)
{
    const char *name = p->scalar[j].section->name;
    formula f = formula_named(p->g, name);
    if (f < 0 || !(formula_depends(p->g, f) & ON_SCALAR)) {
        f = formula_input(p->g, read_scalar, &p->scalar[j], ON_POINT | ON_TIME | ON_SCALAR);
        formula_redefine(p->g, name, f);
    }
    return f;
}

/* ---- Lists, and the decimal comma ----------------------------------------------------------- */

/* A comma with a digit on each side may be a decimal comma. */
typedef struct {
    int count;
    bool padded;    /* 1,05: nobody writes a list so */
    bool thousands; /* 1,500 */
    bool enclosed;  /* in brackets, where it may separate a function's arguments */
} tight_commas;

static size_t digits_at(const char *text)
{
    return strspn(text, "0123456789");
}

/* Replaces such commas by points, and semicolons by commas. */
static tight_commas use_points(char *text)
{
    tight_commas found = {0, false, false, false};
    int depth = 0;
    for (char *at = text; *at; at++) {
        depth += (*at == '(') - (*at == ')');
        if (*at == ',' && at > text && isdigit((unsigned char)at[-1]) && digits_at(at + 1) > 0) {
            const char *first = at;
            while (first > text && isdigit((unsigned char)first[-1]))
                first--;
            found.count++;
            found.padded |= at[1] == '0' && digits_at(at + 1) > 1;
            found.thousands |= *first != '0' && at - first <= 3 && digits_at(at + 1) == 3 &&
                               !isalpha((unsigned char)at[4]);
            found.enclosed |= depth > 0;
            *at = '.';
        } else if (*at == ';') {
            *at = ',';
        }
    }
    return found;
}

static bool parse_list(setup_parts *p, const char *text, int count, int or_count, formula *list,
                       int *found, fault *why)
{
    if (!formula_parse(p->g, text, list, count > or_count ? count : or_count, found, why))
        return false;
    if (*found == count || *found == or_count)
        return true;
    if (count != or_count)
        return FAIL(why, NULL, 0, "needs %d or %d values, not %d", count, or_count, *found);
    if (count == 1)
        return FAIL(why, NULL, 0, "needs one value, not %d", *found);
    return FAIL(why, NULL, 0, "needs %d values with commas between, not %d", count, *found);
}

/* A constant may use the normal too, since the key that uses the constant is checked in its turn. */
static bool may_use_normal(const case_file *c, const case_entry *e)
{
    for (const case_section *s = case_first(c, SECTION_BOUNDARY); s; s = case_next(c, s))
        if (case_find_for(s, e->key, e->scalar) == e)
            return true;
    return e->key == KEY_CONSTANT;
}

static void check_formula(setup_parts *p, const case_entry *e, formula f)
{
    const int depends = formula_depends(p->g, f);
    if (!depends && isnan(formula_value(p->g, f)))
        parts_fail(p, e->origin, "%s: the formula gives NaN, not a number", e->name);
    if ((depends & ON_SCALAR) && e->key != KEY_FORCE && e->key != KEY_CONSTANT)
        parts_fail(p, e->origin, "%s cannot depend on a scalar: only `force` can%s", e->name,
                   e->key == KEY_SCALAR_SOURCE ? "; a loss in proportion to it is its `decay`"
                                               : "");
    if ((depends & ON_NORMAL) && !may_use_normal(p->file, e))
        parts_fail(p, e->origin,
                   "%s: nx and ny are the outward normal, which only a [boundary] has; or define "
                   "them in [constants]",
                   e->name);
}

/* Commas separate values. Where that reading is impossible and decimal commas fit, they are taken. */
int value_formulas(setup_parts *p, const case_entry *e, int count, int or_count, formula *list)
{
    if (!e || p->failed)
        return 0;
    char *pointed = copy_text(e->value, strlen(e->value));
    const tight_commas commas = use_points(pointed);
    const bool semicolons = strchr(e->value, ';') != NULL;
    formula item[4];
    fault why = {EXIT_BAD_INPUT, "a number after a comma starts with 0"}, unused;
    int found = 0;

    for (int d = 0; d < 2; d++)
        formula_name_normal(p->g, d, !p->own_normal[d]);
    for (int j = 0; j < p->scalars; j++)
        value_scalar(p, j);
    if (strstr(e->value, " ;") || strstr(e->value, "\t;")) {
        parts_fail(p, e->origin,
                   "%s: is that a comment after ';', or a list with decimal commas? Start a "
                   "comment with #, and write numbers as 1.5",
                   e->name);
    } else if (commas.count == 0) {
        if (!parse_list(p, pointed, count, or_count, item, &found, &why))
            parts_fail(p, e->origin, "%s: %s", e->name, why.message);
    } else if (commas.padded || !parse_list(p, e->value, count, or_count, item, &found, &why)) {
        const bool miscounted = formula_parse(p->g, e->value, item, 0, &found, &unused);
        const bool fits =
            parse_list(p, pointed, count, or_count, item, &found, semicolons ? &why : &unused);
        if (fits && !commas.thousands && !commas.enclosed)
            parts_warn(p, e->origin, "decimal comma: read as %s = %.80s", e->name, pointed);
        else if (!fits && !miscounted && !commas.padded && !semicolons)
            parts_fail(p, e->origin, "%s: %s", e->name, why.message);
        else
            parts_fail(p, e->origin, "%s: %s (a decimal comma%s? write numbers as 1.5 and 1500)",
                       e->name, why.message, commas.thousands ? " or thousands separator" : "");
    }
    free(pointed);
    for (int i = 0; !p->failed && i < found; i++)
        check_formula(p, e, item[i]);
    if (p->failed)
        return 0;
    fields_mirror_formulas(p, e, item, found);
    memcpy(list, item, (size_t)found * sizeof *list);
    return found;
}

void value_components(setup_parts *p, const case_entry *e, int count, formula *list)
{
    if (value_formulas(p, e, count == 3 ? 1 : count, count, list) == 1 && count == 3) {
        list[1] = FORMULA_ZERO;
        list[2] = list[0];
    }
}

int value_numbers(setup_parts *p, const case_entry *e, int count, int or_count, double *list)
{
    formula item[4];
    const int found = value_formulas(p, e, count, or_count, item);
    for (int i = 0; i < found; i++) {
        if (formula_depends(p->g, item[i]))
            parts_fail(p, e->origin, "%s cannot depend on x, y, t or a field", e->name);
        else if (isinf(formula_value(p->g, item[i])))
            parts_fail(p, e->origin, "%s must be finite", e->name);
        else
            list[i] = formula_value(p->g, item[i]);
    }
    return p->failed ? 0 : found;
}

/* ---- Single values -------------------------------------------------------------------------- */

formula value_total(setup_parts *p, const case_entry *e)
{
    formula f = FORMULA_ZERO;
    if (value_formulas(p, e, 1, 1, &f) && (formula_depends(p->g, f) & ~ON_TIME))
        parts_fail(p, e->origin, "%s is a total: it may depend on t, but not on x, y or a field",
                   e->name);
    return f;
}

formula value_condition(setup_parts *p, const case_entry *e)
{
    formula f = FORMULA_ZERO;
    if (value_formulas(p, e, 1, 1, &f) && (formula_depends(p->g, f) & ON_TIME))
        parts_fail(p, e->origin, "%s cannot depend on t", e->name);
    return f;
}

double value_number(setup_parts *p, const case_entry *e, double otherwise)
{
    value_numbers(p, e, 1, 1, &otherwise);
    return otherwise;
}

double value_positive(setup_parts *p, const case_entry *e, double otherwise)
{
    const double value = value_number(p, e, otherwise);
    if (e && value <= 0)
        parts_fail(p, e->origin, "%s must be positive, not %g", e->name, value);
    return p->failed ? otherwise : value;
}

/* A quotient such as 0.3 / 0.1 counts as whole. */
int value_whole(setup_parts *p, const case_entry *e, double number, int low, int high)
{
    const double whole = round(number);
    if (fabs(number - whole) <= 1e-12 * fabs(whole) && whole >= low && whole <= high)
        return (int)whole;
    parts_fail(p, e->origin, "%s must be a whole number from %d to %d, not %.12g", e->name, low,
               high, number);
    return low;
}

int value_integer(setup_parts *p, const case_entry *e, int low, int high, int otherwise)
{
    double number = 0;
    return value_numbers(p, e, 1, 1, &number) ? value_whole(p, e, number, low, high) : otherwise;
}

int value_place(const char *words, const char *value)
{
    for (int i = 0; *words; i++) {
        const token word = {words, strcspn(words, ",")};
        if (token_is(word, value))
            return i;
        words += word.length;
        words += strspn(words, ", ");
    }
    return -1;
}

int value_choice(setup_parts *p, const case_entry *e, const char *words, int otherwise)
{
    const int place = e ? value_place(words, e->value) : otherwise;
    if (e && place < 0)
        parts_fail(p, e->origin, "%s is one of %s; not '%.40s'", e->name, words, e->value);
    return place < 0 ? otherwise : place;
}

bool value_switch(setup_parts *p, const case_entry *e, bool otherwise)
{
    return value_choice(p, e, "no, yes, false, true, off, on, 0, 1", otherwise) % 2;
}

size_t value_bytes(setup_parts *p, const case_entry *e)
{
    if (!e)
        return 0;
    double number = 0;
    const char *unit = text_number(e->value, e->value + strlen(e->value), &number);
    unit += strspn(unit, " \t");
    const int place = *unit ? value_place("B, B, B, K, KB, KiB, M, MB, MiB, G, GB, GiB", unit) : 0;
    number = ldexp(number, 10 * (place / 3));
    if (place < 0 || number < 1) {
        parts_fail(p, e->origin, "%s is a size such as 500000, 64K, 64M or 1.5G; not '%.40s'",
                   e->name, e->value);
        return 0;
    }
    return number < (double)SIZE_MAX ? (size_t)number : SIZE_MAX;
}

/* ---- Paths ---------------------------------------------------------------------------------- */

static bool exists(const char *path)
{
    return platform_kind_of(path) != PLATFORM_ABSENT;
}

/* A path is relative to the case file. If an override names no file there, it is tried in the
 * working directory. */
const char *value_input(setup_parts *p, const case_entry *e)
{
    const char *name = e->value, *base = p->file->path;
    const bool absolute = name[0] == '/' || name[0] == '\\' || name[1] == ':';
    size_t folder = absolute ? 0 : strlen(base);
    while (folder > 0 && base[folder - 1] != '/' && base[folder - 1] != '\\')
        folder--;

    const size_t size = folder + strlen(name) + 1;
    char *path = parts_allocate(p, size, 1);
    (void)snprintf(path, size, "%.*s%s", (int)folder, base, name);
    if (!exists(path)) /* a path written on Windows */
        for (char *at = path + folder; (at = strchr(at, '\\')) != NULL;)
            *at = '/';
    if (!exists(path) && e->origin.line == 0 && exists(name))
        path += folder;
    if (!exists(path))
        parts_fail(p, e->origin, "there is no file %s", path);
    parts_add_input(p, path);
    return path;
}
