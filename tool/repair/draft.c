/* What every step of the repair needs: to name a cell as its file does, and to refuse it. */
#include "draft.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

long long draft_label(const draft *d, int cell)
{
    return d->source[polygons_origin(d->mesh, cell)].label;
}

bool draft_refuse_cell(draft *d, int cell, const char *format, ...)
{
    const polygons *mesh = d->mesh;
    const int corners = mesh->start[cell + 1] - mesh->start[cell];
    double middle[2] = {0, 0};
    char cause[300], place[64] = "";
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    for (int j = mesh->start[cell]; j < mesh->start[cell + 1]; j++)
        for (int k = 0; k < 2; k++)
            middle[k] += corner_xy(mesh, j)[k] / corners;
    if (corners > 0)
        (void)snprintf(place, sizeof place, ", near (%.7g, %.7g),", middle[0], middle[1]);
    return FAIL(d->s.fault, d->s.file, d->source[polygons_origin(mesh, cell)].line,
                "cell %lld%s %s", draft_label(d, cell), place, cause);
}

void draft_rename(polygons *mesh, const char *kind, char **name, int number)
{
    const size_t size = strlen(*name) + 16;
    char *longer = allocate(size, 1);

    (void)snprintf(longer, size, "%s (%d)", *name, number);
    polygons_note(mesh, "renamed one %s to \"%.150s\", since another is called \"%.150s\" too",
                  kind, longer, *name);
    free(*name);
    *name = longer;
}

void draft_free(draft *d)
{
    free(d->xyz);
    free(d->source);
    free(d->segment);
    free(d->arc);
    free(d->node);
    keymap_free(&d->arrays);
    groups_free(&d->curves);
    keymap_free(&d->groups[CURVES]);
    keymap_free(&d->groups[SURFACES]);
}
