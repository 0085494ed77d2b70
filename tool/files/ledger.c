#include "ledger.h"

#include "../base/escape.h"
#include "../base/file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void add_blank(ledger_column *column, size_t row)
{
    column->value = grow(column->value, row, sizeof *column->value);
    column->value[row] = NAN;
}

void ledger_add_row(ledger *l)
{
    for (size_t c = 0; c < l->columns; c++)
        add_blank(&l->column[c], l->rows);
    l->rows++;
}

ledger_column *ledger_add_column(ledger *l, const char *name, size_t length)
{
    l->column = grow(l->column, l->columns, sizeof *l->column);
    ledger_column *column = &l->column[l->columns++];
    *column = (ledger_column){copy_text(name, length), NULL};
    for (size_t row = 0; row < l->rows; row++)
        add_blank(column, row);
    return column;
}

static ledger_column *column_named(ledger *l, const char *name)
{
    for (size_t tried = 0; tried < l->columns; tried++) {
        ledger_column *column = &l->column[l->next % l->columns];
        l->next = l->next % l->columns + 1;
        if (strcmp(column->name, name) == 0)
            return column;
    }
    return ledger_add_column(l, name, strlen(name));
}

void ledger_enter(ledger *l, const char *owner, const char *quantity, double value)
{
    const size_t size = (owner ? strlen(owner) : 0) + strlen(quantity) + 2;
    char *name = allocate(size, 1);
    (void)snprintf(name, size, "%s%s%s", owner ? owner : "", owner ? "." : "", quantity);
    ledger_column *column = column_named(l, name);
    if (column->value)
        column->value[l->rows - 1] = value;
    free(name);
}

bool ledger_write(const ledger *l, const char *path, fault *f)
{
    out_file file;
    if (!out_open(&file, path, f))
        return false;
    for (size_t row = 0; row <= l->rows; row++)
        for (size_t c = 0; c < l->columns; c++) {
            if (row == 0)
                escape_csv(file.stream, l->column[c].name);
            else
                escape_number(file.stream, l->column[c].value[row - 1], "");
            (void)putc(c + 1 < l->columns ? ',' : '\n', file.stream);
        }
    return out_commit(&file, f);
}

void ledger_free(ledger *l)
{
    for (size_t c = 0; c < l->columns; c++) {
        free(l->column[c].name);
        free(l->column[c].value);
    }
    free(l->column);
    *l = (ledger){0, 0, NULL, 0};
}
