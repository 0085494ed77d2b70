/* All that the command needs beyond ISO C: for POSIX, for Windows, and a plain C fallback that
 * -DSDG_PLAIN_C selects. A function that returns false or NULL leaves its cause in errno. */
#ifndef TOOL_PLATFORM_H
#define TOOL_PLATFORM_H

#include <stdbool.h>
#include <stdio.h>

bool platform_is_terminal(FILE *stream);

/* malloc, for a large block that will all be used: where the system has huge pages it is asked for
 * them, which saves most of the time that first touching the block takes. */
void *platform_reserve(size_t bytes);

/* A wall clock that does not go back, from an arbitrary start. */
double platform_seconds(void);

/* After this call, a first Ctrl-C or request to terminate only makes platform_interrupted true.
 * A second ends the process. */
void platform_catch_interrupt(void);
bool platform_interrupted(void);

typedef enum { PLATFORM_ABSENT, PLATFORM_FILE, PLATFORM_FOLDER, PLATFORM_DEVICE } platform_kind;

/* What a path leads to. Pipes, and files that are our own standard streams, count as devices. */
platform_kind platform_kind_of(const char *path);

/* Whether an existing file or device lets us write. It is not opened, for that may disturb it. */
bool platform_may_write(const char *path);

/* Where the last part of a path starts. */
const char *platform_base_name(const char *path);

/* The path that writing to `path` would create or change, with links followed. Free it. */
char *platform_resolve(const char *path);

/* Whether two paths are one file, or would be once written, however they are spelled. */
bool platform_same_file(const char *a, const char *b);

/* Opens a new file that will replace `target`, beside it and with its permissions. On success
 * *name is the new file's path; free it. */
FILE *platform_create_beside(const char *target, char **name);

/* Opens a device for writing. */
FILE *platform_open_device(const char *path);

/* Sends a flushed stream's bytes to the disk. */
bool platform_sync(FILE *stream);

/* Renames `from` over `to`, so that a reader sees the old file or the new one. */
bool platform_replace(const char *from, const char *to);

#endif
