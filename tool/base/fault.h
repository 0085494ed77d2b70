/* How the command fails: a function that can fail returns false and fills in a fault. */
#ifndef TOOL_FAULT_H
#define TOOL_FAULT_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    EXIT_DONE = 0,
    EXIT_NOT_CONVERGED = 1,
    EXIT_BAD_INPUT = 2,
    EXIT_NO_MEMORY = 3,
    EXIT_NOT_WRITTEN = 4,
    EXIT_INTERRUPTED = 130
} exit_code;

typedef struct {
    exit_code code;
    char message[1024]; /* "file:line: cause" */
} fault;

#ifdef __GNUC__
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#else
#define PRINTF_LIKE(string, first)
#endif

/* Records a fault. The file may be NULL, and the line 0, where there is none to name. */
void fault_set(fault *f, exit_code code, const char *file, long line, const char *format, ...)
    PRINTF_LIKE(5, 6);

/* return FAIL(f, file, line, "cause", ...); reports bad input. */
#define FAIL(f, ...) (fault_set(f, EXIT_BAD_INPUT, __VA_ARGS__), false)

/* Zeroed memory, and realloc, for count items. Counts from files are checked before they get here,
 * so running out ends the process, with EXIT_NO_MEMORY. Neither returns NULL. */
void *allocate(size_t count, size_t size);
void *reallocate(void *block, size_t count, size_t size);

/* Makes room for item number `count` in an array that started as NULL and grows one at a time. */
void *grow(void *block, size_t count, size_t size);

/* A copy of text[0..length), with a terminator. */
char *copy_text(const char *text, size_t length);

#endif
