#include "fault.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void fault_set(fault *f, exit_code code, const char *file, long line, const char *format, ...)
{
    char cause[sizeof f->message]; /* an argument may be f->message itself */
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

    f->code = code;
    f->message[0] = '\0';
    if (file && line > 0)
        (void)snprintf(f->message, sizeof f->message, "%.400s:%ld: ", file, line);
    else if (file)
        (void)snprintf(f->message, sizeof f->message, "%.400s: ", file);
    const size_t used = strlen(f->message), room = sizeof f->message - 1 - used;
    const size_t length = strlen(cause) < room ? strlen(cause) : room;
    memcpy(f->message + used, cause, length);
    f->message[used + length] = '\0';
}

static void *checked(void *block)
{
    if (!block) {
        (void)fputs("sdg: out of memory\n", stderr);
        exit(EXIT_NO_MEMORY);
    }
    return block;
}

void *allocate(size_t count, size_t size)
{
    return checked(calloc(count ? count : 1, size));
}

void *reallocate(void *block, size_t count, size_t size)
{
    return checked(count > SIZE_MAX / size ? NULL : realloc(block, count ? count * size : 1));
}

/* The capacity is the next power of two, so it need not be stored. */
void *grow(void *block, size_t count, size_t size)
{
    return count & (count - 1) ? block : reallocate(block, count ? 2 * count : 1, size);
}

char *copy_text(const char *text, size_t length)
{
    return memcpy(allocate(length + 1, 1), text, length);
}
