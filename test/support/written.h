/* For tests of the writers: files in the scratch folder, and what they hold. */
#ifndef TEST_WRITTEN_H
#define TEST_WRITTEN_H

#include <stdio.h>
#include <stdlib.h>

/* The path is good until the next call. */
static inline const char *scratch_path(const char *name)
{
    static char path[1024];
    const char *folder = getenv("SCRATCH");
    (void)snprintf(path, sizeof path, "%s/%s", folder ? folder : "build", name);
    return path;
}

/* The start of a file, or "" if it cannot be read. Good until the next call. */
static inline const char *contents(const char *path)
{
    static char text[65536];
    FILE *stream = fopen(path, "rb");
    text[stream ? fread(text, 1, sizeof text - 1, stream) : 0] = '\0';
    if (stream)
        (void)fclose(stream);
    return text;
}

#endif
