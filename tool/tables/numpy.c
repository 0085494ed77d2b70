/* NumPy's .npy files: a mark, a version, the length of the header, the header, and the array. The
 * header is a Python dictionary: {'descr': '<f8', 'fortran_order': False, 'shape': (2, 3)}. */
#include "formats.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    bool big_endian, by_columns;
    char kind; /* b, i, u or f: a truth value, a signed or unsigned integer, or a real */
    int bytes;
    int axes;           /* not counting those of length 1, if there are more than two */
    long long shape[2]; /* rows and columns */
} array_header;

static uint64_t bits_at(const char *at, int bytes, bool big_endian)
{
    uint64_t bits = 0;
    for (int i = 0; i < bytes; i++)
        bits = bits << 8 | (unsigned char)at[big_endian ? i : bytes - 1 - i];
    return bits;
}

/* IEEE 754's binary16, binary32 and binary64 differ only in the widths of their parts. */
static double real_of(uint64_t bits, int bytes)
{
    const int digits = bytes == 2 ? 10 : bytes == 4 ? 23 : 52;
    const int top = (1 << (8 * bytes - 1 - digits)) - 1, exponent = (int)(bits >> digits) & top;
    const uint64_t one = UINT64_C(1) << digits, fraction = bits & (one - 1);
    const double size = exponent == top ? (fraction ? NAN : HUGE_VAL)
                        : exponent == 0
                            ? ldexp((double)fraction, 1 - top / 2 - digits)
                            : ldexp((double)(one + fraction), exponent - top / 2 - digits);
    return bits >> (8 * bytes - 1) ? -size : size;
}

static double entry_at(const char *at, const array_header *h)
{
    const uint64_t bits = bits_at(at, h->bytes, h->big_endian);
    const uint64_t sign = UINT64_C(1) << (8 * h->bytes - 1);

    if (h->kind == 'f')
        return real_of(bits, h->bytes);
    return h->kind == 'i' && bits & sign ? -(double)(sign - (bits ^ sign)) : (double)bits;
}

/* What follows a key of the dictionary, without the quote that may open it. */
static const char *value_of(const char *header, const char *key)
{
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static void read_type(array_header *h, const char *type, scanner *s)
{
    if (strspn(type, "<>|") == 1 && strspn(type + 1, "biuf") == 1 &&
        strspn(type + 2, "1248") == 1 && strspn(type + 3, "'\"") &&
        strncmp(type + 1, "f1", 2) != 0) {
        h->big_endian = type[0] == '>';
        h->kind = type[1];
        h->bytes = type[2] == '8' ? 8 : type[2] == '4' ? 4 : type[2] == '2' ? 2 : 1;
        return;
    }
    const token shown = {type, *type == '[' ? strcspn(type, "]") : strcspn(type, "'\"")};
    scan_fail(s, "the array's type is %.*s, which is not read; save a.astype(float) instead",
              TOKEN_SHOWN(shown));
}

static void read_shape(array_header *h, const char *shape, scanner *s)
{
    enum { MOST_AXES = 64 };
    const token whole = {shape, strcspn(shape, ")")};
    long long length[MOST_AXES];
    int given = 0;

    for (const char *at = shape + strspn(shape, "( "); given < MOST_AXES; given++) {
        const token digits = {at, strspn(at, "0123456789")};
        if (!token_integer(digits, &length[given]))
            break;
        at += digits.length + strspn(at + digits.length, "L, ");
    }
    for (int i = 0; i < given; i++)
        if ((length[i] != 1 || given <= 2) && h->axes++ < 2) {
            h->shape[0] = h->shape[1];
            h->shape[1] = length[i];
        }
    if (h->axes > 2 || given == 0)
        scan_fail(s, "the array's shape is %.*s), but a field has two axes; save a slice, a[0]",
                  TOKEN_SHOWN(whole));
}

static bool read_header(array_header *h, scanner *s)
{
    const size_t size = (size_t)(s->end - s->at);
    const size_t start = size > 6 && s->at[6] == 1 ? 10 : 12;

    if (size < start || bits_at(s->at + 8, (int)start - 8, false) > size - start)
        return scan_fail(s, "the NumPy file is cut short");
    if (s->at[6] < 1 || s->at[6] > 3)
        return scan_fail(s, "the NumPy file has version %d; 1 to 3 are read", s->at[6]);
    const size_t length = (size_t)bits_at(s->at + 8, (int)start - 8, false);
    char *header = copy_text(s->at + start, length);
    s->at += start + length;
    read_type(h, value_of(header, "descr"), s);
    read_shape(h, value_of(header, "shape"), s);
    h->by_columns = *value_of(header, "fortran_order") == 'T';
    free(header);
    return !s->failed;
}

bool numpy_read(table *t, scanner *s)
{
    array_header h = {.kind = 'u', .bytes = 1, .shape = {1, 1}};

    s->line = 0;
    if (!read_header(&h, s) || !table_reserve(t, s, h.shape[1], h.shape[0], (size_t)h.bytes))
        return false;
    const int count = t->columns * t->rows;
    if ((size_t)(s->end - s->at) != (size_t)count * (size_t)h.bytes)
        return scan_fail(s, "the array has %d entries of %d bytes, but %lu bytes follow its header",
                         count, h.bytes, (unsigned long)(s->end - s->at));
    for (int n = 0; n < count; n++, s->at += h.bytes) {
        const int row = h.by_columns ? n % t->rows : n / t->columns;
        const int column = h.by_columns ? n / t->rows : n % t->columns;
        const double value = t->value[row * t->columns + column] = entry_at(s->at, &h);
        if (isinf(value))
            return scan_fail(s, "the entry [%d, %d] is infinite", row, column);
    }
    if (h.axes == 1)
        t->rows = 0;
    return true;
}
