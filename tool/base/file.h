/* Files that are written whole or not at all: the bytes go to a new file beside the target, which
 * takes the target's place only once they are all on the disk. A device is written directly. */
#ifndef TOOL_OUT_FILE_H
#define TOOL_OUT_FILE_H

#include "fault.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    const char *path;         /* as the user gave it */
    char *target, *temporary; /* NULL for a device */
} out_file;

/* Before the work starts: `path` is none of the inputs (EXIT_BAD_INPUT) and can be written
 * (EXIT_NOT_WRITTEN). Changes nothing. */
bool out_check(const char *path, const char *const *inputs, int input_count, fault *f);

/* Write to file->stream without checking each call: out_commit finds any failure. After a
 * successful out_open call exactly one of the other two. */
bool out_open(out_file *file, const char *path, fault *f);
bool out_commit(out_file *file, fault *f);
void out_discard(out_file *file);

/* fprintf, for a stream whose errors are checked at its end. */
void out_print(FILE *stream, const char *format, ...) PRINTF_LIKE(2, 3);

/* Whether `path` ends in `extension` (".svg", in lower case), in either letter case. */
bool out_has_extension(const char *path, const char *extension);

#endif
