#include "file.h"

#include "platform.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static bool not_written(const char *path, const char *cause, fault *f)
{
    fault_set(f, EXIT_NOT_WRITTEN, path, 0, "cannot write: %s", cause);
    return false;
}

static const char *last_cause(void)
{
    return errno ? strerror(errno) : "the system refused";
}

static bool permitted(const char *path, platform_kind kind, fault *f)
{
    if (kind == PLATFORM_FOLDER || !*platform_base_name(path))
        return not_written(path, "this is a folder, and a file's name is needed", f);
    return kind == PLATFORM_ABSENT || platform_may_write(path) ||
           not_written(path, last_cause(), f);
}

bool out_check(const char *path, const char *const *inputs, int input_count, fault *f)
{
    for (int i = 0; i < input_count; i++)
        if (inputs[i] && platform_same_file(path, inputs[i]))
            return FAIL(f, path, 0, "this output would overwrite the input %s", inputs[i]);
    if (platform_kind_of(path) == PLATFORM_DEVICE)
        return permitted(path, PLATFORM_DEVICE, f);

    out_file trial;
    if (!out_open(&trial, path, f))
        return false;
    out_discard(&trial);
    return true;
}

bool out_open(out_file *file, const char *path, fault *f)
{
    const platform_kind kind = platform_kind_of(path);
    *file = (out_file){NULL, path, NULL, NULL};
    if (!permitted(path, kind, f))
        return false;

    if (kind == PLATFORM_DEVICE) {
        file->stream = platform_open_device(path);
    } else {
        file->target = platform_resolve(path);
        if (file->target)
            file->stream = platform_create_beside(file->target, &file->temporary);
    }
    if (!file->stream) {
        not_written(path, last_cause(), f);
        out_discard(file);
        return false;
    }
    errno = 0;
    return true;
}

bool out_commit(out_file *file, fault *f)
{
    bool whole = fflush(file->stream) == 0 && !ferror(file->stream) &&
                 (!file->temporary || platform_sync(file->stream));
    if (whole) {
        whole = fclose(file->stream) == 0 &&
                (!file->temporary || platform_replace(file->temporary, file->target));
        file->stream = NULL;
    }
    if (whole) {
        free(file->temporary);
        file->temporary = NULL;
    } else {
        not_written(file->path, last_cause(), f);
    }
    out_discard(file);
    return whole;
}

void out_discard(out_file *file)
{
    if (file->stream)
        (void)fclose(file->stream);
    if (file->temporary)
        (void)remove(file->temporary);
    free(file->temporary);
    free(file->target);
    *file = (out_file){NULL, file->path, NULL, NULL};
}

void out_print(FILE *stream, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(stream, format, arguments);
    va_end(arguments);
}

bool out_has_extension(const char *path, const char *extension)
{
    const size_t length = strlen(path), tail = strlen(extension);
    if (length < tail)
        return false;
    for (size_t i = 0; i < tail; i++)
        if (tolower((unsigned char)path[length - tail + i]) != extension[i])
            return false;
    return true;
}
