/* The numbers that a run reports in tables. docs/results.md lists the columns. */
#ifndef TOOL_OUT_CSV_H
#define TOOL_OUT_CSV_H

#include "ledger.h"
#include "results.h"

/* Adds the row of the step that has just ended; `before` is from the end of the one before. */
bool csv_record_step(ledger *history, const solved_flow *flow, const results_plan *plan,
                     const sdg_statistics *before, fault *f);

bool csv_write_line(const solved_flow *flow, const results_line *line, fault *f);
bool csv_write_edge_fluxes(const solved_flow *flow, const char *path, fault *f);

#endif
