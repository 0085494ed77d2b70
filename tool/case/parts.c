/* The faults, warnings, memory and input files of a setup. */
#include "parts.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void parts_fail(setup_parts *p, case_origin origin, const char *format, ...)
{
    char cause[sizeof p->fault.message];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (!p->failed)
        fault_set(&p->fault, EXIT_BAD_INPUT, origin.file, origin.line, "%s", cause);
    p->failed = true;
}

/* Some keys are read more than once, but a warning is listed and printed only once. */
static setup_warning *listed(setup *s, const char *text)
{
    for (int i = 0; i < s->warnings; i++)
        if (strcmp(s->warning[i].text, text) == 0)
            return &s->warning[i];
    s->warning = grow(s->warning, (size_t)s->warnings, sizeof *s->warning);
    s->warning[s->warnings] = (setup_warning){copy_text(text, strlen(text)), false};
    return &s->warning[s->warnings++];
}

void parts_warn(const setup_parts *p, case_origin origin, const char *format, ...)
{
    fault warning;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning.message, sizeof warning.message, format, arguments);
    va_end(arguments);
    fault_set(&warning, EXIT_DONE, origin.file, origin.line, "%s", warning.message);
    if (p->failed)
        return;
    setup_warning *w = listed(p->s, warning.message);
    if (w->printed || p->request.quiet || p->request.warned)
        return;
    (void)fprintf(stderr, "sdg: warning: %s\n", w->text);
    w->printed = true;
}

void *parts_own(setup_parts *p, void *block, void (*release)(void *))
{
    p->owned = grow(p->owned, (size_t)p->owned_count, sizeof *p->owned);
    p->owned[p->owned_count++] = (owned_block){block, release};
    return block;
}

void *parts_allocate(setup_parts *p, size_t count, size_t size)
{
    return parts_own(p, allocate(count, size), free);
}

void parts_add_input(setup_parts *p, const char *path)
{
    results_plan *plan = &p->s->plan;
    p->inputs = grow(p->inputs, (size_t)plan->input_count, sizeof *p->inputs);
    p->inputs[plan->input_count++] = path;
    plan->inputs = p->inputs;
}

double parts_time(const setup_parts *p, int step)
{
    const setup *s = p->s;
    const double start = s->problem.start_time;
    return step == s->steps ? s->end_time : start + (s->end_time - start) * step / s->steps;
}
