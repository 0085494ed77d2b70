/* Checkpoint files. docs/results.md gives the format. */
#ifndef TOOL_OUT_CHECKPOINT_H
#define TOOL_OUT_CHECKPOINT_H

#include "ledger.h"
#include "results.h"

#include <stdint.h>

/* What a run has put on record so far. A checkpoint carries it, so resuming needs no other file. */
typedef struct {
    ledger history;
    ledger frames; /* of the VTU series: the columns step and time */
} run_record;

typedef struct {
    uint64_t degree, cells, vertices, connectivity; /* the last is a CRC-32 */
    double *xy;                                     /* [2 vertices] */
    size_t state_length;
    double *state;
    int scalars;
    char *scalar_name[MAX_SCALARS];
    size_t scalar_length;
    double *scalar_state;
    run_record record;
} checkpoint;

bool checkpoint_save(const char *path, const solved_flow *flow, const run_record *record, fault *f);

/* Gives the solver and the scalars their state, and replaces *record. The scalars must have been
 * started: one that the checkpoint lacks keeps its initial values. */
bool checkpoint_restore(const char *path, const solved_flow *flow, run_record *record, fault *f);

/* Read a whole file, or the sections between its header and its checksum. Free *c in either case.
 */
bool checkpoint_parse(checkpoint *c, const char *path, const char *bytes, size_t size, fault *f);
bool checkpoint_parse_body(checkpoint *c, const char *path, const char *bytes, size_t size,
                           fault *f);
void checkpoint_free(checkpoint *c);

#endif
