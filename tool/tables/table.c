/* Tells a table's format from its content, and gives it the shape that the case asks for. */
#include "formats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool table_reserve(table *t, scanner *s, long long columns, long long rows, size_t bytes)
{
    t->columns = scan_claim(s, columns, "columns", TABLE_MAX_VALUES, 0);
    t->rows = scan_claim(s, rows, "rows", TABLE_MAX_VALUES, 0);
    const int count =
        scan_claim(s, (long long)t->columns * t->rows, "entries", TABLE_MAX_VALUES, bytes);
    if (count == 0)
        return scan_fail(s, "the table has no entries");
    t->value = allocate((size_t)count, sizeof *t->value);
    return true;
}

/* ---- Formats that are not read -------------------------------------------------------------- */

#define TO_PNG "make it a PNG, with ImageMagick's `convert IN OUT.png`"
#define TIFF_ADVICE                                                                                \
    TO_PNG "; or, to keep real values, in Python: "                                                \
           "numpy.save('OUT.npy', numpy.flipud(PIL.Image.open('IN')))"
#define MARK(text) text, sizeof(text) - 1

static const struct {
    const char *mark; /* the file's first bytes */
    size_t length;
    const char *format, *advice;
} unread[] = {{MARK("II*\0"), "a TIFF picture", TIFF_ADVICE},
              {MARK("MM\0*"), "a TIFF picture", TIFF_ADVICE},
              {MARK("II+\0"), "a BigTIFF picture", TIFF_ADVICE},
              {MARK("MM\0+"), "a BigTIFF picture", TIFF_ADVICE},
              {MARK("\xFF\xD8\xFF"), "a JPEG picture", TO_PNG},
              {MARK("BM"), "a BMP picture", TO_PNG},
              {MARK("GIF8"), "a GIF picture", TO_PNG},
              {MARK("RIFF"), "a WebP picture or another RIFF file", TO_PNG},
              {MARK("P7\n"), "a PAM picture", TO_PNG},
              {MARK("PK\3\4"), "a zip archive, such as an xlsx or ods workbook or NumPy's npz",
               "save a sheet as CSV, or unpack the arrays with `python3 -m zipfile -e IN .`"},
              {MARK("\xD0\xCF\x11\xE0"), "an xls workbook", "save the sheet as CSV"},
              {MARK("\x1F\x8B"), "compressed by gzip", "unpack it with `gzip -dc IN >OUT`"},
              {MARK("BZh"), "compressed by bzip2", "unpack it with `bzip2 -dc IN >OUT`"},
              {MARK("\xFD\x37zXZ"), "compressed by xz", "unpack it with `xz -dc IN >OUT`"},
              {MARK("\x89HDF"), "an HDF5 or NetCDF-4 file",
               "in Python: numpy.save('OUT.npy', h5py.File('IN')['NAME'])"},
              {MARK("CDF"), "a NetCDF file",
               "in Python: numpy.save('OUT.npy', scipy.io.netcdf_file('IN', "
               "mmap=False).variables['NAME'].data)"},
              {MARK("MATLAB "), "a MATLAB file",
               "in Python: numpy.save('OUT.npy', scipy.io.loadmat('IN')['NAME'])"},
              {MARK("%PDF"), "a PDF document", "export the picture as PNG"},
              {MARK("<?xml"), "XML, such as SVG or VTK",
               "export a drawing as PNG; a mesh belongs under [mesh]"},
              {MARK("DSAA"), "a Surfer grid", "export it as an ESRI ASCII grid"}};

static bool starts_with(const scanner *s, const char *mark, size_t length)
{
    return (size_t)(s->end - s->at) >= length && memcmp(s->at, mark, length) == 0;
}

/* A title may begin like a format's mark, so the marks are looked at only after reading fails. */
static void name_format(const scanner *file, bool binary, table_request wanted)
{
    const unsigned long size = (unsigned long)(file->end - file->at);

    for (size_t i = 0; i < sizeof unread / sizeof *unread; i++)
        if (starts_with(file, unread[i].mark, unread[i].length) &&
            (binary || strchr("%<D", unread[i].mark[0]))) {
            fault_set(file->fault, EXIT_BAD_INPUT, file->file, 0,
                      "this is %s, which is not read; %s", unread[i].format, unread[i].advice);
            return;
        }
    if (binary)
        fault_set(
            file->fault, EXIT_BAD_INPUT, file->file, 0,
            "these %lu bytes are binary data of no known format. Raw data of one byte an "
            "entry needs %s`size = nx, ny` under [field], with nx * ny = %lu; for other types, "
            "in Python: numpy.save('OUT.npy', numpy.fromfile('IN', TYPE))",
            size, wanted.columns ? "another " : "", size);
}

/* ---- Formats that are ----------------------------------------------------------------------- */

static bool has_control_codes(const char *text, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)text[i] < ' ' && (text[i] < '\t' || text[i] > '\r'))
            return true;
    return false;
}

static bool read_text(table *t, const scanner *file, table_request wanted)
{
    char *text;
    size_t length = 0;
    bool read = false, binary = !text_decode(file->file, file->at, (size_t)(file->end - file->at),
                                             &text, &length, file->fault);
    if (!binary) {
        scanner s = scan_start(file->file, text, length, file->fault);
        read = netpbm_kind(s)  ? netpbm_read(t, &s)
               : is_esri(s)    ? esri_read(t, &s)
               : is_eclipse(s) ? eclipse_read(t, &s, wanted)
                               : sheet_read(t, &s, wanted);
        binary = has_control_codes(text, length) || !strpbrk(text, " \t\n,;");
    }
    if (!read)
        name_format(file, binary && file->at < file->end, wanted);
    free(text);
    return read;
}

/* A file is raw if it has one byte for each entry of the size. Text takes at least two, unless it
 * has Eclipse's repeats; so a file of plain digits and blanks is text with the wrong size. */
static bool is_raw(const scanner *s, table_request wanted)
{
    const size_t size = (size_t)(s->end - s->at);
    size_t plain = 0;

    while (plain < size && s->at[plain] && strchr("0123456789.,;+-eE \t\r\n", s->at[plain]))
        plain++;
    return size == (size_t)wanted.columns * (size_t)wanted.rows && plain < size && !is_eclipse(*s);
}

static bool read_raw(table *t, scanner *s, table_request wanted)
{
    if (!table_reserve(t, s, wanted.columns, wanted.rows, 1))
        return false;
    for (int i = 0; i < t->columns * t->rows; i++)
        t->value[i] = (unsigned char)s->at[i];
    return true;
}

static bool apply_size(table *t, const char *path, table_request wanted, fault *f)
{
    if (t->rows > 0)
        return !wanted.columns || (t->columns == wanted.columns && t->rows == wanted.rows) ||
               FAIL(f, path, 0, "the file has %d columns and %d rows, but size is %d, %d",
                    t->columns, t->rows, wanted.columns, wanted.rows);
    if (!wanted.columns)
        return FAIL(f, path, 0,
                    "the file has %d numbers but no shape; give `size = nx, ny` under [field]",
                    t->columns);
    if (t->columns != wanted.columns * wanted.rows)
        return FAIL(f, path, 0, "the file has %d numbers, but size = %d, %d needs %d", t->columns,
                    wanted.columns, wanted.rows, wanted.columns * wanted.rows);
    t->columns = wanted.columns;
    t->rows = wanted.rows;
    return true;
}

bool table_parse(table *t, const char *path, const char *bytes, size_t size, table_request wanted,
                 fault *f)
{
    scanner s = scan_start(path, bytes, size, f);

    *t = (table){0};
    const bool read = starts_with(&s, MARK("\x89PNG"))     ? png_read(t, &s)
                      : starts_with(&s, MARK("\x93NUMPY")) ? numpy_read(t, &s)
                      : netpbm_kind(s) >= 4                ? netpbm_read(t, &s)
                      : is_raw(&s, wanted)                 ? read_raw(t, &s, wanted)
                                                           : read_text(t, &s, wanted);
    if (read && apply_size(t, path, wanted, f))
        return true;
    table_free(t);
    return false;
}

bool table_read(table *t, const char *path, table_request wanted, fault *f)
{
    char *bytes;
    size_t size;

    *t = (table){0};
    const bool read =
        text_load(path, &bytes, &size, f) && table_parse(t, path, bytes, size, wanted, f);
    free(bytes);
    return read;
}

/* ---- Using a table -------------------------------------------------------------------------- */

static int slot(double x, const double range[2], int slots)
{
    const double at = (x - range[0]) / (range[1] - range[0]) * slots;
    return at >= slots ? slots - 1 : at > 0 ? (int)at : 0;
}

double table_at(const table *t, const double box[4], double x, double y)
{
    return t->value[slot(y, &box[2], t->rows) * t->columns + slot(x, &box[0], t->columns)];
}

void table_range(const table *t, double range[2])
{
    range[0] = range[1] = NAN; /* fmin and fmax pass over a NaN */
    for (int i = 0; i < t->columns * t->rows; i++) {
        range[0] = fmin(range[0], t->value[i]);
        range[1] = fmax(range[1], t->value[i]);
    }
}

void table_free(table *t)
{
    free(t->value);
    free(t->label);
    *t = (table){0};
}
