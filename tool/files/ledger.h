/* A table of numbers that grows by a row at a time, such as a run's history. Columns are known by
 * name, so a resumed run may measure other things than it did before. */
#ifndef TOOL_OUT_LEDGER_H
#define TOOL_OUT_LEDGER_H

#include "../base/fault.h"

typedef struct {
    char *name;
    double *value; /* [rows]; NaN where nothing was entered */
} ledger_column;

typedef struct {
    size_t rows, columns; /* start from zero */
    ledger_column *column;
    size_t next; /* the column that is likely to be entered next */
} ledger;

void ledger_add_row(ledger *l);
ledger_column *ledger_add_column(ledger *l, const char *name, size_t length);

/* Enters a value in the last row, in the column "owner.quantity", or "quantity" with no owner. */
void ledger_enter(ledger *l, const char *owner, const char *quantity, double value);

bool ledger_write(const ledger *l, const char *path, fault *f); /* as CSV */
void ledger_free(ledger *l);

#endif
