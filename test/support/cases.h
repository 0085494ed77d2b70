/* Builds the setup of a case that a test spells out. */
#ifndef TEST_CASES_H
#define TEST_CASES_H

#include "../../tool/case/setup.h"
#include "check.h"

#define MESH "[mesh]\ngrid = 4, 2\n"

static case_file file;
static setup s;
static fault why;

static inline bool build_bytes(const char *text, size_t size, const char *override)
{
    setup_free(&s);
    case_free(&file);
    why.message[0] = '\0';
    return case_parse(&file, "c.ini", text, size, &why) &&
           case_override(&file, override != NULL, &override, &why) &&
           setup_build(&s, &file, (setup_request){.quiet = true}, &why);
}

static inline bool builds(const char *text, const char *override)
{
    const bool ok = CHECK(build_bytes(text, strlen(text), override));
    if (!ok)
        printf("    %s\n", why.message);
    return ok;
}

static inline const char *refusal(const char *text, const char *override)
{
    return build_bytes(text, strlen(text), override) ? "accepted" : why.message;
}

/* On the 4 by 2 grid of the unit square. */
static inline double at(const sdg_field *field, int component, double x, double y, double t)
{
    const int cell = (int)(4 * x) + 4 * (int)(2 * y);
    double value[4];
    if (!field->function)
        return field->value[component];
    field->function(field->context, &(sdg_points){1, &x, &y, &cell, t, -1, NULL, NULL}, value);
    return value[component];
}

#endif
