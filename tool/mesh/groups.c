/* Named and numbered groups of edges or cells. */
#include "../base/text.h"
#include "surgery.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

polygon_group *groups_add(polygon_groups *groups, const char *name, size_t length)
{
    groups->group = grow(groups->group, (size_t)groups->count, sizeof *groups->group);
    groups->group[groups->count] = (polygon_group){.name = copy_text(name, length)};
    return &groups->group[groups->count++];
}

void group_add_member(polygon_group *group, int member)
{
    group->member = grow(group->member, (size_t)group->count, sizeof *group->member);
    group->member[group->count++] = member;
}

static int ascending(const void *a, const void *b)
{
    const int i = *(const int *)a, j = *(const int *)b;
    return (i > j) - (i < j);
}

void group_sort(polygon_group *group)
{
    int *member = group->member, kept = 1;

    while (kept < group->count && member[kept - 1] < member[kept])
        kept++;
    if (kept >= group->count)
        return;
    qsort(member, (size_t)group->count, sizeof *member, ascending);
    kept = 1;
    for (int i = 1; i < group->count; i++)
        if (member[i] != member[kept - 1])
            member[kept++] = member[i];
    group->count = kept;
}

void groups_free(polygon_groups *groups)
{
    for (int g = 0; g < groups->count; g++) {
        free(groups->group[g].name);
        free(groups->group[g].member);
    }
    free(groups->group);
    *groups = (polygon_groups){0};
}

const polygon_group *polygons_find(const polygon_groups *groups, const char *tag)
{
    const polygon_group *best = NULL;
    long long number;
    const bool numeric = token_integer(token_of(tag), &number);
    int best_rank = 0;

    for (int g = 0; g < groups->count; g++) {
        const polygon_group *group = &groups->group[g];
        const int rank = strcmp(group->name, tag) == 0 ? 3
                         : token_is(token_of(tag), group->name)
                             ? 2
                             : numeric && group->numbered && group->number == number;
        if (rank > best_rank)
            best = group, best_rank = rank;
    }
    return best;
}

void polygons_list(const polygon_groups *groups, char *text, size_t size)
{
    size_t used = 0;

    (void)snprintf(text, size, "none");
    for (int g = 0; g < groups->count; g++) {
        const polygon_group *group = &groups->group[g];
        const char *quote = strpbrk(group->name, " ,") ? "\"" : "";
        char number[16], suffix[24] = "";

        (void)snprintf(number, sizeof number, "%d", group->number);
        if (group->numbered && strcmp(number, group->name) != 0)
            (void)snprintf(suffix, sizeof suffix, " (%s)", number);
        if (used + strlen(group->name) + strlen(suffix) + sizeof ", \"\", ..." > size) {
            (void)snprintf(text + used, size - used, "%s...", g ? ", " : "");
            return;
        }
        used += (size_t)snprintf(text + used, size - used, "%s%s%s%s%s", g ? ", " : "", quote,
                                 group->name, quote, suffix);
    }
}
