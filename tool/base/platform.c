#if !defined(SDG_PLAIN_C) && defined(_WIN32)
#define ON_WINDOWS
#elif !defined(SDG_PLAIN_C) && (defined(__unix__) || defined(__APPLE__))
#define ON_POSIX
#define _XOPEN_SOURCE 700 /* NOLINT(bugprone-reserved-identifier): POSIX asks us to define it */
#define _DEFAULT_SOURCE   /* NOLINT(bugprone-reserved-identifier): for madvise */
#endif

#include "platform.h"

#include "fault.h"

#include <errno.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#ifdef ON_POSIX
#include <sys/mman.h>
#endif

void *platform_reserve(size_t bytes)
{
    char *block = malloc(bytes);
#if defined(ON_POSIX) && defined(MADV_HUGEPAGE)
    const size_t huge = (size_t)1 << 21, skip = (size_t)(-(uintptr_t)block % huge);
    if (block && bytes > skip + huge)
        (void)madvise(block + skip, bytes - skip, MADV_HUGEPAGE);
#endif
    return block;
}

static volatile sig_atomic_t interrupted;

static void on_interrupt(int number)
{
    interrupted = 1;
    (void)signal(number, SIG_DFL);
}

bool platform_interrupted(void)
{
    return interrupted != 0;
}

const char *platform_base_name(const char *path)
{
    const char *base = path;
    for (; *path; path++) {
#ifdef _WIN32
        if (*path == '\\' || *path == ':')
            base = path + 1;
#endif
        if (*path == '/')
            base = path + 1;
    }
    return base;
}

/* The path of `name` in the folder that holds `path`. */
static char *beside(const char *path, const char *name)
{
    const size_t folder = (size_t)(platform_base_name(path) - path), length = strlen(name);
    char *joined = allocate(folder + length + 1, 1);
    memcpy(joined, path, folder);
    memcpy(joined + folder, name, length + 1);
    return joined;
}

/* Creates a file, or sets *taken if there is one of that name already. */
static FILE *create_new(const char *name, const char *target, bool *taken);

FILE *platform_create_beside(const char *target, char **name)
{
    bool taken = true;
    for (int attempt = 0; taken && attempt < 10000; attempt++) {
        char base[32];
        (void)snprintf(base, sizeof base, ".sdg-%d.part", attempt);
        *name = beside(target, base);
        FILE *stream = create_new(*name, target, &taken);
        if (stream)
            return stream;
        const int cause = errno;
        free(*name);
        errno = cause;
    }
    *name = NULL;
    return NULL;
}

#ifdef ON_POSIX /* ---------------------------------------------------------------------------- */

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

bool platform_is_terminal(FILE *stream)
{
    return isatty(fileno(stream)) != 0;
}

double platform_seconds(void)
{
    struct timespec now = {0, 0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void platform_catch_interrupt(void)
{
    struct sigaction action;
    memset(&action, 0, sizeof action);
    action.sa_handler = on_interrupt;
    action.sa_flags = SA_RESTART;
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(SIGINT, &action, NULL);
    (void)sigaction(SIGTERM, &action, NULL);
}

static bool same_node(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* The descriptor of our standard output or error if the path leads there, or -1. */
static int own_stream(const char *path)
{
    struct stat node, ours;
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (stat(path, &node) == 0 && fstat(descriptor, &ours) == 0 && same_node(&node, &ours))
            return descriptor;
    return -1;
}

platform_kind platform_kind_of(const char *path)
{
    struct stat node;
    if (stat(path, &node) != 0)
        return PLATFORM_ABSENT;
    if (S_ISDIR(node.st_mode))
        return PLATFORM_FOLDER;
    return S_ISREG(node.st_mode) && own_stream(path) < 0 ? PLATFORM_FILE : PLATFORM_DEVICE;
}

bool platform_may_write(const char *path)
{
    return own_stream(path) >= 0 || access(path, W_OK) == 0;
}

char *platform_resolve(const char *path)
{
    char *now = copy_text(path, strlen(path));
    for (int links = 0; links < 40; links++) {
        char link[4097];
        const ssize_t length = readlink(now, link, sizeof link - 1);
        if (length < 0 && (errno == EINVAL || errno == ENOENT))
            return now;
        if (length < 0)
            break;
        link[length] = '\0';
        char *next = beside(link[0] == '/' ? "" : now, link);
        free(now);
        now = next;
        errno = ELOOP;
    }
    const int cause = errno;
    free(now);
    errno = cause;
    return NULL;
}

static bool same_existing(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && same_node(&first, &second);
}

bool platform_same_file(const char *a, const char *b)
{
    char *first = platform_resolve(a), *second = platform_resolve(b);
    bool same = same_existing(a, b);
    if (!same && first && second &&
        strcmp(platform_base_name(first), platform_base_name(second)) == 0) {
        char *here = beside(first, "."), *there = beside(second, ".");
        same = same_existing(here, there);
        free(here);
        free(there);
    }
    free(first);
    free(second);
    return same;
}

static FILE *create_new(const char *name, const char *target, bool *taken)
{
    struct stat old;
    (void)signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then a write error like any other */
    const int descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL, 0666);
    *taken = descriptor < 0 && errno == EEXIST;
    if (descriptor < 0)
        return NULL;
    if (stat(target, &old) == 0)
        (void)fchmod(descriptor, old.st_mode & 0777);
    return fdopen(descriptor, "wb");
}

FILE *platform_open_device(const char *path)
{
    const int descriptor = own_stream(path);
    (void)fflush(stdout);
    return descriptor < 0 ? fopen(path, "wb") : fdopen(dup(descriptor), "wb");
}

bool platform_sync(FILE *stream)
{
    return fsync(fileno(stream)) == 0 || errno == EINVAL || errno == ENOTSUP;
}

bool platform_replace(const char *from, const char *to)
{
    return rename(from, to) == 0;
}

#else /* ---- what Windows and plain C share ---------------------------------------------------   \
       */

void platform_catch_interrupt(void)
{
    (void)signal(SIGINT, on_interrupt);
    (void)signal(SIGTERM, on_interrupt);
}

FILE *platform_open_device(const char *path)
{
    return fopen(path, "wb");
}

bool platform_may_write(const char *path)
{
    if (platform_kind_of(path) == PLATFORM_DEVICE)
        return true;
    FILE *stream = fopen(path, "r+b");
    return stream && fclose(stream) == 0;
}

#endif
#ifdef ON_WINDOWS /* -------------------------------------------------------------------------- */

#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>
#include <windows.h>

bool platform_is_terminal(FILE *stream)
{
    return _isatty(_fileno(stream)) != 0;
}

double platform_seconds(void)
{
    LARGE_INTEGER count, rate;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&rate);
    return (double)count.QuadPart / (double)rate.QuadPart;
}

platform_kind platform_kind_of(const char *path)
{
    char full[4096] = "";
    if (GetFullPathNameA(path, sizeof full, full, NULL) && strncmp(full, "\\\\.\\", 4) == 0)
        return PLATFORM_DEVICE;
    const DWORD attributes = GetFileAttributesA(path);
    if (attributes == INVALID_FILE_ATTRIBUTES)
        return PLATFORM_ABSENT;
    return attributes & FILE_ATTRIBUTE_DIRECTORY ? PLATFORM_FOLDER : PLATFORM_FILE;
}

static HANDLE look_at(const char *path)
{
    return CreateFileA(path, 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, NULL,
                       OPEN_EXISTING, 0, NULL);
}

char *platform_resolve(const char *path)
{
    char full[4096];
    const HANDLE file = look_at(path);
    DWORD length = 0;
    if (file != INVALID_HANDLE_VALUE) {
        length = GetFinalPathNameByHandleA(file, full, sizeof full, 0);
        CloseHandle(file);
    }
    if (length == 0)
        length = GetFullPathNameA(path, sizeof full, full, NULL);
    errno = EINVAL;
    return length > 0 && length < sizeof full ? copy_text(full, length) : NULL;
}

static bool identify(const char *path, BY_HANDLE_FILE_INFORMATION *node)
{
    const HANDLE file = look_at(path);
    if (file == INVALID_HANDLE_VALUE)
        return false;
    const bool known = GetFileInformationByHandle(file, node) != 0;
    CloseHandle(file);
    return known;
}

bool platform_same_file(const char *a, const char *b)
{
    BY_HANDLE_FILE_INFORMATION p, q;
    if (identify(a, &p) && identify(b, &q))
        return p.dwVolumeSerialNumber == q.dwVolumeSerialNumber &&
               p.nFileIndexHigh == q.nFileIndexHigh && p.nFileIndexLow == q.nFileIndexLow;
    char *first = platform_resolve(a), *second = platform_resolve(b);
    const bool same = first && second && lstrcmpiA(first, second) == 0;
    free(first);
    free(second);
    return same;
}

static FILE *create_new(const char *name, const char *target, bool *taken)
{
    (void)target;
    const int descriptor =
        _open(name, _O_WRONLY | _O_CREAT | _O_EXCL | _O_BINARY, _S_IREAD | _S_IWRITE);
    *taken = descriptor < 0 && errno == EEXIST;
    return descriptor < 0 ? NULL : _fdopen(descriptor, "wb");
}

bool platform_sync(FILE *stream)
{
    return _commit(_fileno(stream)) == 0;
}

bool platform_replace(const char *from, const char *to)
{
    errno = EACCES;
    return MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) != 0;
}

#elif !defined(ON_POSIX) /* ---- plain C ------------------------------------------------------ */

bool platform_is_terminal(FILE *stream)
{
    (void)stream;
    return false;
}

/* Processor time: the only fine clock in ISO C, and close to wall time for a solver. */
double platform_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

platform_kind platform_kind_of(const char *path)
{
    if (strncmp(path, "/dev/", 5) == 0 && !strchr(path + 5, '/'))
        return PLATFORM_DEVICE;
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return PLATFORM_ABSENT;
    const platform_kind kind = getc(stream) == EOF && ferror(stream) ? PLATFORM_FOLDER
                               : ftell(stream) < 0                   ? PLATFORM_DEVICE
                                                                     : PLATFORM_FILE;
    (void)fclose(stream);
    return kind;
}

char *platform_resolve(const char *path)
{
    return copy_text(path, strlen(path));
}

/* ISO C cannot see links, so two files with the same bytes are taken to be one. */
bool platform_same_file(const char *a, const char *b)
{
    if (strcmp(a, b) == 0)
        return true;
    if (platform_kind_of(a) != PLATFORM_FILE || platform_kind_of(b) != PLATFORM_FILE)
        return false;
    FILE *first = fopen(a, "rb"), *second = fopen(b, "rb");
    bool same = first && second;
    for (int byte = 0; same && byte != EOF;) {
        byte = getc(first);
        same = byte == getc(second);
    }
    if (first)
        (void)fclose(first);
    if (second)
        (void)fclose(second);
    return same;
}

static FILE *create_new(const char *name, const char *target, bool *taken)
{
    (void)target;
    *taken = platform_kind_of(name) != PLATFORM_ABSENT;
    return *taken ? NULL : fopen(name, "wb");
}

bool platform_sync(FILE *stream)
{
    (void)stream;
    return true;
}

/* Where rename will not replace a file, the old one stands aside until the new one is in place. */
bool platform_replace(const char *from, const char *to)
{
    if (rename(from, to) == 0)
        return true;
    char *aside = beside(to, ".sdg-old.part");
    const bool moved = rename(to, aside) == 0, done = moved && rename(from, to) == 0;
    if (moved)
        (void)(done ? remove(aside) : rename(aside, to));
    free(aside);
    return done;
}

#endif
