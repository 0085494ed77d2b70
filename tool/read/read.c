/* Tells a mesh file's format from its content, and reads it. */
#include "../repair/draft.h"

#include <stdlib.h>
#include <string.h>

typedef void (*reader)(draft *d);

static const char other_formats[] =
    "sdg reads Gmsh 2.2 and 4.1, VTK, VTU, OFF, OBJ, FVCA typ2, FreeFEM, text Medit and Triangle "
    "files; convert others with `meshio convert --ascii IN OUT.vtu`";

static bool is_any_of(token word, const char *words)
{
    scanner list = scan_start(NULL, words, strlen(words), NULL);

    while (scan_more(&list)) {
        const token one = scan_word(&list);
        char known[24] = "";
        memcpy(known, one.at, one.length);
        if (token_is(word, known))
            return true;
    }
    return false;
}

/* The three formats that may hold raw bytes. Sets *raw if this file does. */
static reader mixed_format(scanner s, bool *raw)
{
    const token first = scan_peek(&s);

    *raw = false;
    if (first.length && first.at[0] == '$') {
        *raw = draft_skip_to(&s, "$MeshFormat") && scan_word(&s).length && scan_accept(&s, "1");
        return read_gmsh;
    }
    if (first.length && first.at[0] == '<') {
        *raw = draft_skip_to(&s, "<AppendedData");
        return read_vtu;
    }
    if (!scan_accept(&s, "#vtk") &&
        !(scan_accept(&s, "#") && scan_accept(&s, "vtk") && scan_accept(&s, "DataFile")))
        return NULL;
    (void)scan_line(&s);
    *raw = scan_accept(&s, "BINARY") || (scan_line(&s).length && scan_accept(&s, "BINARY"));
    return read_vtk;
}

static int words_on_line(scanner *s)
{
    int words = 0;

    for (bool more = scan_more(s); more; more = scan_more_on_line(s), words++)
        (void)scan_word(s);
    return words;
}

/* These have no keyword, only counts:  FreeFEM: vertices triangles edges / x y label
 *                                      .node:   vertices 2 attributes markers
 *                                      .ele:    triangles 3 attributes / number a b c */
static reader bare_format(scanner s)
{
    scanner header = s;
    long long second;
    const int first_line = words_on_line(&s), second_line = words_on_line(&s);

    if (draft_has_extension(s.file, ".off"))
        return read_off;
    if (draft_has_extension(s.file, ".poly") || draft_has_extension(s.file, ".edge"))
        return read_triangle;
    (void)scan_word(&header);
    if (!token_integer(scan_word(&header), &second))
        return NULL;
    if (first_line == 3 && second_line == 3 && !draft_has_extension(s.file, ".node"))
        return read_freefem;
    if (second == 2 || second == 3 || second == 6 || draft_has_extension(s.file, ".ele"))
        return read_triangle;
    return first_line == 3 ? read_freefem : NULL;
}

static reader text_format(scanner *s)
{
    s->comment = '#';
    const token first = scan_peek(s);
    scanner word = scan_start(NULL, first.at, first.length < 9 ? first.length : 9, NULL);
    long long count;

    if (draft_skip_to(&word, "OFF") || token_is(first, "off"))
        return read_off;
    if (is_any_of(first, "MeshVersionFormatted Dimension"))
        return read_medit;
    if (token_is(first, "Vertices"))
        return read_fvca;
    if (is_any_of(first, "v vt vn f l o g s mtllib usemtl"))
        return read_obj;
    return token_integer(first, &count) ? bare_format(*s) : NULL;
}

static void read_text(draft *d)
{
    bool raw;
    reader read = mixed_format(d->s, &raw);

    if (!read)
        read = text_format(&d->s);
    if (read)
        read(d);
    else if (!scan_more(&d->s))
        scan_fail(&d->s, "the file is empty");
    else if (draft_has_extension(d->s.file, ".geo"))
        scan_fail(&d->s, "this is a geometry, not a mesh; mesh it with `gmsh -2`");
    else
        scan_fail(&d->s, "no mesh format that sdg knows starts with \"%.*s\"; %s",
                  TOKEN_SHOWN(scan_peek(&d->s)), other_formats);
}

static void read_any(draft *d, const char *path, const char *bytes, size_t size, fault *f)
{
    char *text;
    size_t length;
    bool raw;

    d->s = scan_start(path, bytes, size, f);
    if (size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0)
        d->s.at += 3;
    const reader read = mixed_format(d->s, &raw);
    if (!raw && text_decode(path, bytes, size, &text, &length, f)) {
        d->s = scan_start(path, text, length, f);
        read_text(d);
        free(text);
        d->s.at = d->s.end = NULL;
    } else if (read) {
        read(d);
    } else if (size >= 2 && memcmp(bytes, "\x1F\x8B", 2) == 0) {
        d->s.failed = !FAIL(f, path, 0, "the file is compressed; unpack it with gunzip");
    } else {
        d->s.failed = !FAIL(f, path, 0, "this binary format is not known; %s", other_formats);
    }
}

bool polygons_parse(polygons *mesh, const char *path, const char *bytes, size_t size, bool slits,
                    fault *f)
{
    draft d = {.mesh = mesh, .slits = slits, .node = allocate(POLYGONS_MAX_SIDES, sizeof(int))};

    *mesh = (polygons){.start = allocate(1, sizeof(int))};
    read_any(&d, path, bytes, size, f);
    const bool made = !d.s.failed && draft_finish(&d);
    draft_free(&d);
    if (!made)
        polygons_free(mesh);
    return made;
}

bool polygons_read(polygons *mesh, const char *path, bool slits, fault *f)
{
    char *bytes;
    size_t size;

    *mesh = (polygons){0};
    const bool made =
        text_load(path, &bytes, &size, f) && polygons_parse(mesh, path, bytes, size, slits, f);
    free(bytes);
    return made;
}
