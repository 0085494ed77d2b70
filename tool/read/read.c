/* Tells a mesh file's format from its content, and reads it. */
#include "reading.h"

#include <stdlib.h>
#include <string.h>

typedef void (*reader)(draft *d);

static const char other_formats[] =
    "sdg reads Gmsh 2.2 and 4.1, VTK, VTU, OFF, OBJ, FVCA typ2, FreeFEM, text Medit and Triangle "
    "files; convert others with `meshio convert IN OUT.vtu`";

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

/* The three formats that may hold raw bytes. */
static reader mixed_format(scanner s)
{
    const token first = scan_peek(&s);

    if (draft_starts_with(first, "<"))
        return read_vtu;
    if (draft_starts_with(first, "$")) /* so does a comment of Nastran's */
        return draft_starts_with(first, "$MeshFormat $NOD") || draft_skip_to(&s, "$MeshFormat")
                   ? read_gmsh
                   : NULL;
    if (!scan_accept(&s, "#vtk") &&
        !(scan_accept(&s, "#") && scan_accept(&s, "vtk") && scan_accept(&s, "DataFile")))
        return NULL;
    for (int line = 0; line < 3; line++) { /* past the version, the title, and ASCII or BINARY */
        (void)scan_line(&s);
        if (scan_more(&s) && is_any_of(scan_peek(&s), "ASCII BINARY DATASET"))
            return read_vtk;
    }
    return NULL; /* the first line is a comment that was copied from a VTK file */
}

/* [ST][C][N][4][n]OFF, which may run into the first count. */
static bool is_off_keyword(token word)
{
    while (word.length && *word.at && strchr("STCN4n", *word.at))
        word.at++, word.length--;
    return draft_starts_with(word, "OFF") &&
           (word.length == 3 || (word.at[3] >= '0' && word.at[3] <= '9'));
}

/* These have no keyword, only counts:  FreeFEM: vertices triangles edges / x y label
 *                                      .node:   vertices 2 attributes markers
 *                                      .ele:    triangles 3 attributes / number a b c */
static reader bare_format(scanner s)
{
    scanner header = s;
    long long second;
    const int first_line = draft_words_on_line(&s), second_line = draft_words_on_line(&s);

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
    long long count;

    if (is_off_keyword(first))
        return read_off;
    if (is_any_of(first, "MeshVersionFormatted Dimension"))
        return read_medit;
    if (token_is(first, "Vertices"))
        return read_fvca;
    if (is_any_of(first, "v vt vn vp f l o g s mtllib usemtl"))
        return read_obj;
    return token_integer(first, &count) ? bare_format(*s) : NULL;
}

static void read_text(draft *d)
{
    reader read = mixed_format(d->s);

    if (!read)
        read = text_format(&d->s);
    if (read) {
        read(d);
        return;
    }
    if (!scan_more(&d->s))
        scan_fail(&d->s, "the file is empty");
    refuse_foreign_format(&d->s);
    scan_fail(&d->s, "no mesh format that sdg knows starts with \"%.*s\"; %s",
              TOKEN_SHOWN(scan_peek(&d->s)), other_formats);
}

/* Binary data always has zero bytes. So has UTF-16, but that has one, or a mark, at its start. */
static void read_any(draft *d, const char *path, const char *bytes, size_t size, fault *f)
{
    const bool zeros = size > 2 && bytes[1] && memchr(bytes, 0, size);
    char *text;
    size_t length;

    d->s = scan_start(path, bytes, size, f);
    if (size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0)
        d->s.at += 3;
    const reader read_binary = zeros ? mixed_format(d->s) : NULL;
    if (read_binary) {
        read_binary(d);
    } else if (!draft_starts_with(scan_peek(&d->s), "\x89 \x1F\x8B") &&
               text_decode(path, bytes, size, &text, &length, f)) {
        d->s = scan_start(path, text, length, f);
        read_text(d);
        free(text);
        d->s.at = d->s.end = NULL;
    } else {
        refuse_foreign_format(&d->s);
        scan_fail(&d->s, "this binary format is not known; %s", other_formats);
    }
}

static bool refuse_empty(const draft *d)
{
    const char *format = d->mesh->format ? d->mesh->format : "";

    if (d->segments == 0 && !(format[0] == 'G' && d->points > 0))
        return FAIL(d->s.fault, d->s.file, 0, "the file has no 2D cells");
    if (strcmp(format, "OBJ") == 0)
        return FAIL(d->s.fault, d->s.file, 0,
                    "this OBJ file has lines but no faces. To fill a closed outline, write it as "
                    "one face (`f 1 2 3` for `l 1 2 3 1`), and set mesh.refine");
    return FAIL(
        d->s.fault, d->s.file, 0,
        "the file has %s but no 2D cells. Once there is any physical group, Gmsh saves only "
        "the elements in one: add a Physical Surface, and mesh with `gmsh -2`",
        d->segments ? "curves" : "points");
}

bool polygons_parse(polygons *mesh, const char *path, const char *bytes, size_t size, bool slits,
                    fault *f)
{
    draft d = {.mesh = mesh, .slits = slits, .node = allocate(POLYGONS_MAX_SIDES, sizeof(int))};

    *mesh = (polygons){.start = allocate(1, sizeof(int))};
    read_any(&d, path, bytes, size, f);
    const bool made = !d.s.failed && (mesh->cells > 0 ? draft_finish(&d) : refuse_empty(&d));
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
