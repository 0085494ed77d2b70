/* Reads formulas by recursive descent. From the loosest binding to the tightest:
 *
 *     ? :     ||     &&     == !=     < <= > >=     + -     * /     unary - + !     ^ **
 *
 * The first error sticks, and moves the parser to the end of its text. */
#include "../base/spelling.h"
#include "graph.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define PI 3.14159265358979323846

typedef struct {
    formula_graph *g;
    const char *at, *end;
    const formula *argument; /* the meanings of a and b in a rule; NULL in a user's formula */
    int depth;
    bool failed;
    fault *why;
} parser;

/* Bytes above 127 are letters, so that names may be Greek. */
static bool is_letter(char c)
{
    return isalpha((unsigned char)c) || c == '_' || (unsigned char)c > 127;
}

static size_t name_length(const char *text)
{
    size_t n = 0;
    while (is_letter(text[n]) || (n > 0 && isdigit((unsigned char)text[n])))
        n++;
    return n;
}

static bool spelled(token name, const char *text)
{
    return strncmp(name.at, text, name.length) == 0 && text[name.length] == '\0';
}

static formula stop(parser *p)
{
    p->failed = true;
    p->at = p->end;
    return FORMULA_ZERO;
}

#define REFUSE(p, ...)                                                                             \
    ((p)->failed ? FORMULA_ZERO                                                                    \
                 : (fault_set((p)->why, EXIT_BAD_INPUT, NULL, 0, __VA_ARGS__), stop(p)))

static formula expected(parser *p, const char *what)
{
    const token rest = {p->at, (size_t)(p->end - p->at)};
    return rest.length ? REFUSE(p, "expected %s at '%.*s'", what, TOKEN_SHOWN(rest))
                       : REFUSE(p, "expected %s at the end", what);
}

static bool accept(parser *p, const char *symbol)
{
    p->at += strspn(p->at, " \t");
    if (strncmp(p->at, symbol, strlen(symbol)) != 0)
        return false;
    p->at += strlen(symbol);
    return true;
}

/* ---- Names -------------------------------------------------------------------------------- */

static formula exactly(formula_graph *g, token name)
{
    static const char *const variable[] = {"x", "y", "t"};
    for (int i = 0; i < 3; i++)
        if (spelled(name, variable[i]))
            return FORMULA_X + i;
    if (spelled(name, "pi") || spelled(name, "inf"))
        return formula_number(g, name.length == 2 ? PI : HUGE_VAL);
    for (int i = g->names - 1; i >= 0; i--)
        if (spelled(name, g->name[i].text))
            return g->name[i].meaning;
    return -1;
}

/* Another letter case will do where only one name fits. T is not t: it often means an end time. */
static formula loosely(formula_graph *g, token name)
{
    static const char *const built_in[] = {"x", "y", "pi", "inf"};
    formula found = -1;
    int matches = 0;
    for (int i = 0; i < 4 + g->names; i++) {
        const char *known = i < 4 ? built_in[i] : g->name[i - 4].text;
        if (token_is(name, known) && matches++ == 0)
            found = exactly(g, token_of(known));
    }
    return matches == 1 ? found : -1;
}

static formula meaning(parser *p, token name)
{
    if (p->argument && name.length == 1)
        return p->argument[name.at[0] == 'b'];
    formula f = exactly(p->g, name);
    if (f < 0)
        f = loosely(p->g, name);
    if (f >= 0)
        return f;
    for (int d = 0; d < 2; d++)
        if (p->g->normal_is_named[d] && token_is(name, d ? "ny" : "nx"))
            return formula_normal(p->g, d);

    spelling guess = spelling_of(name);
    for (int i = 0; i < p->g->names; i++)
        spelling_offer(&guess, p->g->name[i].text);
    if (guess.nearest && guess.distance <= 2 && (size_t)guess.distance < name.length)
        return REFUSE(p, "unknown name '%.*s'; did you mean %s?", TOKEN_SHOWN(name), guess.nearest);
    return REFUSE(p, "unknown name '%.*s'; formulas know x, y, t, pi, fields and earlier constants",
                  TOKEN_SHOWN(name));
}

bool formula_define(formula_graph *g, const char *name, formula f, fault *why)
{
    const token word = token_of(name);
    if (word.length == 0 || name_length(name) != word.length)
        return FAIL(why, NULL, 0, "'%.*s' is not a name: use letters, digits and _, a letter first",
                    TOKEN_SHOWN(word));
    if (exactly(g, word) >= 0)
        return FAIL(why, NULL, 0, "the name '%.*s' already has a meaning", TOKEN_SHOWN(word));
    formula_redefine(g, name, f);
    return true;
}

void formula_redefine(formula_graph *g, const char *name, formula f)
{
    g->name = grow(g->name, (size_t)g->names, sizeof *g->name);
    g->name[g->names++] = (formula_name){copy_text(name, strlen(name)), f};
}

formula formula_named(formula_graph *g, const char *name)
{
    return exactly(g, token_of(name));
}

void formula_name_normal(formula_graph *g, int component, bool named)
{
    g->normal_is_named[component] = named;
}

/* ---- The grammar -------------------------------------------------------------------------- */

static formula negation(formula_graph *g, formula a)
{
    return formula_equal(g, a, FORMULA_ZERO);
}

static formula both(formula_graph *g, formula a, formula b)
{
    return formula_choose(g, a, negation(g, negation(g, b)), FORMULA_ZERO);
}

enum { OR, AND, EQUALITY, ORDER, SUM, PRODUCT, UNARY }; /* levels of binding */

static const struct {
    const char *symbol;
    int level, op;
} operators[] = {
    {"||", OR, OP_CHOOSE},      {"&&", AND, OP_CHOOSE},      {"==", EQUALITY, OP_EQUAL},
    {"!=", EQUALITY, OP_EQUAL}, {"<=", ORDER, OP_AT_MOST},   {">=", ORDER, OP_AT_MOST},
    {"<", ORDER, OP_LESS},      {">", ORDER, OP_LESS},       {"+", SUM, OP_ADD},
    {"-", SUM, OP_SUBTRACT},    {"*", PRODUCT, OP_MULTIPLY}, {"/", PRODUCT, OP_DIVIDE}};

static int next_operator(parser *p, int level)
{
    for (int i = 0; i < (int)(sizeof operators / sizeof *operators); i++)
        if (operators[i].level == level && accept(p, operators[i].symbol))
            return i;
    return -1;
}

static formula join(formula_graph *g, int i, formula a, formula b)
{
    switch (operators[i].symbol[0]) {
    case '|':
        return formula_choose(g, a, FORMULA_ONE, negation(g, negation(g, b)));
    case '&':
        return both(g, a, b);
    case '!':
        return negation(g, formula_equal(g, a, b));
    case '>':
        return formula_make(g, operators[i].op, b, a, -1);
    default:
        return formula_make(g, operators[i].op, a, b, -1);
    }
}

/* NOLINTBEGIN(misc-no-recursion): `deeper` bounds every cycle by FORMULA_MAX_NESTING */
static formula conditional(parser *p);

static formula deeper(parser *p, formula (*rule)(parser *))
{
    if (p->depth == FORMULA_MAX_NESTING)
        return REFUSE(p, "the formula is nested more than %d deep", FORMULA_MAX_NESTING);
    p->depth++;
    const formula f = rule(p);
    p->depth--;
    return f;
}

static formula closed(parser *p, formula f)
{
    return accept(p, ")") ? f : expected(p, "')'");
}

static formula application(parser *p, token name)
{
    spelling guess = spelling_of(name);
    int i = 0;
    for (; formula_functions[i].name && !token_is(name, formula_functions[i].name); i++)
        if (!p->argument)
            spelling_offer(&guess, formula_functions[i].name);
    const formula_function *f = &formula_functions[i];
    if (!f->name)
        return REFUSE(p, "unknown function '%.*s'; the nearest is %s", TOKEN_SHOWN(name),
                      guess.nearest);

    formula argument[2] = {-1, -1};
    int count = 0;
    do
        argument[count++ > 0] = deeper(p, conditional);
    while (accept(p, ","));
    if (count != (f->unary ? 1 : 2))
        return REFUSE(p, "%s takes %s, not %d", f->name,
                      f->unary ? "one argument" : "two arguments", count);
    return closed(p, formula_make(p->g, OP_MIN + i, argument[0], argument[1], -1));
}

static formula atom(parser *p)
{
    if (accept(p, "("))
        return closed(p, deeper(p, conditional));

    token word = {p->at, name_length(p->at)};
    if (word.length > 0) {
        p->at += word.length;
        return accept(p, "(") ? application(p, word) : meaning(p, word);
    }
    double value = 0;
    word.length = (size_t)(text_number(p->at, p->end, &value) - p->at);
    if (word.length == 0)
        return expected(p, "a number, a name or '('");
    p->at += word.length;
    return isfinite(value) ? formula_number(p->g, value)
                           : REFUSE(p, "the number %.*s is too large", TOKEN_SHOWN(word));
}

static formula unary(parser *p)
{
    if (accept(p, "-"))
        return formula_subtract(p->g, FORMULA_ZERO, deeper(p, unary));
    if (accept(p, "+"))
        return deeper(p, unary);
    if (accept(p, "!"))
        return negation(p->g, deeper(p, unary));
    const formula base = atom(p);
    if (accept(p, "^") || accept(p, "**"))
        return formula_make(p->g, OP_POW, base, deeper(p, unary), -1);
    return base;
}

/* As in mathematics, a < b < c means a < b && b < c. */
static formula binary(parser *p, int level)
{
    if (level == UNARY)
        return unary(p);
    formula result = binary(p, level + 1), previous = -1;
    for (int i; (i = next_operator(p, level)) >= 0;) {
        const formula next = binary(p, level + 1);
        result = previous < 0 ? join(p->g, i, result, next)
                              : both(p->g, result, join(p->g, i, previous, next));
        previous = level == ORDER ? next : -1;
    }
    return result;
}

static formula conditional(parser *p)
{
    const formula condition = binary(p, OR);
    if (!accept(p, "?"))
        return condition;
    const formula yes = deeper(p, conditional);
    if (!accept(p, ":"))
        return expected(p, "':'");
    return formula_choose(p->g, condition, yes, deeper(p, conditional));
}
/* NOLINTEND(misc-no-recursion) */

/* What someone used to another language meant by the text that stopped the parser. */
static const char *likely_operator(const char *at)
{
    const token word = {at, name_length(at)};
    return *at == '='                            ? "'==' (to compare)"
           : *at == '&' || token_is(word, "and") ? "'&&'"
           : *at == '|' || token_is(word, "or")  ? "'||'"
           : *at == '%' ? "0.01 in place of 1%, or fmod(a, b) in place of a % b,"
                        : "an operator such as *, or a comma,";
}

bool formula_parse(formula_graph *g, const char *text, formula *list, int room, int *count,
                   fault *why)
{
    parser p = {g, text, text + strlen(text), NULL, 0, false, why};
    *count = 0;
    if (p.end - text > FORMULA_MAX_LENGTH)
        return FAIL(why, NULL, 0, "the formula is longer than %d characters", FORMULA_MAX_LENGTH);
    do {
        const formula f = conditional(&p);
        if (*count < room)
            list[*count] = f;
        ++*count;
    } while (accept(&p, ","));
    if (p.at < p.end)
        expected(&p, likely_operator(p.at));
    return !p.failed;
}

formula formula_parse_rule(formula_graph *g, const char *rule, formula a, formula b)
{
    const formula argument[2] = {a, b};
    fault unused;
    parser p = {g, rule, rule + strlen(rule), argument, 0, false, &unused};
    return conditional(&p);
}
