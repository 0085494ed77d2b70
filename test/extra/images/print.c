/* print FILE: a table as sdg reads it, from the lowest row; then its labels, if it is a picture. */
#include "../../../tool/tables/table.h"

#include <stdio.h>

static void print_rows(const table *t, const double *value)
{
    for (int i = 0; value && i < t->columns * t->rows; i++)
        printf("%.17g%c", value[i], (i + 1) % t->columns ? ' ' : '\n');
}

int main(int count, char **argument)
{
    table t;
    fault f = {EXIT_BAD_INPUT, "usage: print FILE"};

    if (count != 2 || !table_read(&t, argument[1], (table_request){"k", 0, 0}, &f)) {
        (void)fprintf(stderr, "%s\n", f.message);
        return (int)f.code;
    }
    print_rows(&t, t.value);
    print_rows(&t, t.label);
    table_free(&t);
    return 0;
}
