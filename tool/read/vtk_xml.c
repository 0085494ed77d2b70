/* VTK's XML files, .vtu and .vtp: text, base64 and appended data, in any number of pieces.
 * Only as much XML is understood as these files use. */
#include "../base/escape.h"
#include "vtk.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    token name, attributes;
    bool opens, closes; /* <a/> does both */
} xml_tag;

typedef struct {
    draft *d;
    scanner *s;
    vtk_encoding encoding;
    token compressor, appended;
    bool raw;        /* the appended data is not base64 */
    xml_tag opening; /* of the piece that is being read */
    int pieces;
    vtk_piece *piece, field;
    token parent; /* of the next DataArray */
} xml;

/* Reads the next tag, passing text, comments and declarations. */
static bool next_tag(scanner *s, xml_tag *tag)
{
    *tag = (xml_tag){{"", 0}, {"", 0}, false, false};
    for (;;) {
        if (!draft_skip_to(s, "<"))
            return scan_fail(s, "the file ends before </VTKFile>; is it cut short?");
        if (s->end - s->at >= 3 && memcmp(s->at, "!--", 3) == 0) {
            if (!draft_skip_to(s, "-->"))
                return scan_fail(s, "a comment has no end");
        } else if (s->at < s->end && *s->at != '?' && *s->at != '!') {
            break;
        }
    }
    tag->opens = *s->at != '/';
    const char *first = s->at + !tag->opens, *at = first;
    while (at < s->end && (unsigned char)*at > ' ' && *at != '>' && *at != '/')
        at++;
    tag->name = (token){first, (size_t)(at - first)};
    first = at;
    for (int quote = 0; at < s->end && (quote || *at != '>'); at++) {
        s->line += *at == '\n';
        if (quote ? *at == quote : *at == '"' || *at == '\'')
            quote = quote ? 0 : (unsigned char)*at;
    }
    if (at == s->end)
        return scan_fail(s, "the file ends inside a tag; is it cut short?");
    tag->attributes = (token){first, (size_t)(at - first)};
    tag->closes = !tag->opens || at[-1] == '/';
    s->at = at + 1;
    return true;
}

static token attribute(const xml_tag *tag, const char *name, const char *otherwise)
{
    const char *at = tag->attributes.at, *end = at + tag->attributes.length;

    for (const char *equals; (equals = memchr(at, '=', (size_t)(end - at))) != NULL;) {
        const token rest = token_trim((token){equals + 1, (size_t)(end - equals - 1)});
        const char *close = rest.length ? memchr(rest.at + 1, rest.at[0], rest.length - 1) : NULL;
        if (!close)
            break;
        if (token_is(token_trim((token){at, (size_t)(equals - at)}), name))
            return token_trim((token){rest.at + 1, (size_t)(close - rest.at - 1)});
        at = close + 1;
    }
    return token_of(otherwise);
}

static int count_attribute(xml *x, const xml_tag *tag, const char *name, const char *otherwise)
{
    long long value;

    if (!token_integer(attribute(tag, name, otherwise), &value) || value < 0 || value > INT_MAX)
        return scan_fail(x->s, "%s=\"%.*s\" is not a count", name,
                         TOKEN_SHOWN(attribute(tag, name, otherwise)));
    return (int)value;
}

static const char *const cell_counts[VTK_LISTS] = {
    "NumberOfCells", "NumberOfVerts", "NumberOfLines", "NumberOfPolys", "NumberOfStrips"};

/* The most values that this array can have, by the piece's counts and by the limits. */
static double most_values(xml *x, const vtk_array *array)
{
    double cells = 0;

    if (token_is(x->parent, "FieldData"))
        return POLYGONS_MAX_CORNERS;
    if (token_is(x->parent, "Points"))
        return 3 *
               fmin(count_attribute(x, &x->opening, "NumberOfPoints", "0"), POLYGONS_MAX_VERTICES);
    for (int list = 0; list < VTK_LISTS; list++)
        cells += count_attribute(x, &x->opening, cell_counts[list], "0");
    cells = fmin(cells, 2.0 * POLYGONS_MAX_CELLS); /* lines count too */
    for (int list = 0; list < VTK_LISTS; list++)
        if (array == &x->piece[x->pieces - 1].connectivity[list]) /* a strip may be of any length */
            return fmin(cells * POLYGONS_MAX_SIDES +
                            6.0 * count_attribute(x, &x->opening, "NumberOfPoints", "0"),
                        POLYGONS_MAX_CORNERS);
    return fmin(cells * fmax(array->components, 1), POLYGONS_MAX_CORNERS);
}

static void read_binary(xml *x, token data, bool raw, number_type type, vtk_array *out)
{
    if (x->encoding.compressed && !token_is(x->compressor, "vtkZLibDataCompressor"))
        scan_fail(x->s,
                  "data compressed with %s is not read; save the file with ZLib, which is "
                  "the Compressor Type in ParaView, and SetCompressorTypeToZLib() on VTK's writer",
                  draft_starts_with(x->compressor, "vtkLZ4")    ? "LZ4"
                  : draft_starts_with(x->compressor, "vtkLZMA") ? "LZMA"
                                                                : "this method");
    vtk_read_binary(x->d, &x->encoding, data, raw, type, most_values(x, out), out);
}

/* Reads the text up to the next tag, as numbers or as base64. */
static void read_inline(xml *x, bool ascii, number_type type, vtk_array *out)
{
    scanner *s = x->s;
    const char *end = s->end, *tag = memchr(s->at, '<', (size_t)(end - s->at));

    s->end = tag ? tag : end;
    const long line = s->line;
    const char *at = s->at;
    if (!ascii && scan_more(s))
        read_binary(x, (token){s->at, (size_t)(s->end - s->at)}, false, type, out);
    while (ascii && scan_more(s))
        vtk_push(out, draft_value(x->d, type, "a number"));
    s->end = end;
    s->at = s->failed ? end : at; /* next_tag counts the lines */
    s->line = line;
}

/* Where the array of this name belongs, or NULL if it is of no use. */
static vtk_array *destination(xml *x, const xml_tag *tag, token name, bool numeric)
{
    static const char *const lists[VTK_LISTS] = {"Cells", "Verts", "Lines", "Polys", "Strips"};
    const int components = count_attribute(x, tag, "NumberOfComponents", "1");

    if (token_is(x->parent, "FieldData"))
        return numeric && draft_starts_with(name, "sdg:")
                   ? vtk_add_array(&x->field, name, components)
                   : NULL;
    if (token_is(x->parent, numeric ? "PointData" : "CellData"))
        draft_unread_array(x->d, name);
    if (!numeric || !x->opening.opens)
        return NULL;
    vtk_piece *piece = &x->piece[x->pieces - 1];
    if (token_is(x->parent, "Points")) {
        piece->points.components = count_attribute(x, tag, "NumberOfComponents", "3");
        return &piece->points;
    }
    if (token_is(x->parent, "CellData"))
        return vtk_add_array(piece, name, components);
    for (int list = 0; list < VTK_LISTS; list++)
        if (token_is(x->parent, lists[list]))
            return token_is(name, "connectivity") ? &piece->connectivity[list]
                   : token_is(name, "offsets")    ? &piece->ends[list]
                   : token_is(name, "types")      ? &piece->types
                                                  : NULL;
    return NULL;
}

static void read_array(xml *x, const xml_tag *tag)
{
    const token format = attribute(tag, "format", "ascii"),
                escaped = attribute(tag, "Name", "data");
    const bool appended = token_is(format, "appended");
    number_type type = {'u', 1};
    char *name = copy_text(escaped.at, escaped.length);
    xml_tag inner;

    unescape_xml(name);
    vtk_array *out =
        destination(x, tag, token_of(name), vtk_number_type(attribute(tag, "type", ""), &type));
    free(name);
    if (out && appended) {
        const size_t offset = (size_t)count_attribute(x, tag, "offset", "");
        const size_t skipped = offset < x->appended.length ? offset : x->appended.length;
        read_binary(x, (token){x->appended.at + skipped, x->appended.length - skipped}, x->raw,
                    type, out);
    }
    for (int depth = !tag->closes; depth > 0; depth += inner.opens - inner.closes) {
        if (out && !appended && depth == 1) /* deeper down is an InformationKey */
            read_inline(x, token_is(format, "ascii"), type, out);
        if (!next_tag(x->s, &inner))
            return;
    }
}

/* Cuts the appended data, which is not XML, off the scanner's text. */
static void find_appended(xml *x)
{
    scanner ahead = *x->s;
    fault met_again_later;
    xml_tag tag;

    ahead.fault = &met_again_later;
    x->appended = token_of("");
    while (next_tag(&ahead, &tag) && !token_is(tag.name, "AppendedData"))
        continue;
    if (draft_skip_to(&ahead, "_")) {
        x->raw = token_is(attribute(&tag, "encoding", "raw"), "raw");
        x->appended = (token){ahead.at, (size_t)(ahead.end - ahead.at)};
        x->s->end = ahead.at;
    }
}

static void read_root(xml *x, const xml_tag *tag)
{
    const token type = attribute(tag, "type", "");

    if (!token_is(tag->name, "VTKFile"))
        scan_fail(x->s, "this file is %s; convert it with `meshio convert IN OUT.vtu`",
                  token_is(tag->name, "Xdmf")     ? "an XDMF mesh"
                  : token_is(tag->name, "dolfin") ? "a DOLFIN mesh"
                                                  : "XML, but not VTK's");
    else if (!token_is(type, "UnstructuredGrid") && !token_is(type, "PolyData"))
        scan_fail(x->s,
                  "a VTK file of type \"%.*s\" is not read; in ParaView, apply Merge Blocks or "
                  "Append Datasets and save a .vtu",
                  TOKEN_SHOWN(type));
    x->d->mesh->format = token_is(type, "PolyData") ? "VTP" : "VTU";
    x->d->big_endian = token_is(attribute(tag, "byte_order", ""), "BigEndian");
    x->encoding.header =
        (number_type){'u', token_is(attribute(tag, "header_type", ""), "UInt64") ? 8 : 4};
    x->compressor = attribute(tag, "compressor", "");
    x->encoding.compressed = x->compressor.length > 0;
}

static void close_piece(xml *x)
{
    const xml_tag *opening = &x->opening;
    vtk_piece *piece = &x->piece[x->pieces - 1];
    const vtk_array flat = piece->points;
    const int points = count_attribute(x, opening, "NumberOfPoints", "0");

    if (flat.components == 2) {
        piece->points = (vtk_array){0};
        for (int i = 0; i < flat.count / 2 * 3; i++)
            vtk_push(&piece->points, i % 3 == 2 ? 0 : flat.value[i / 3 * 2 + i % 3]);
        free(flat.value);
    }
    if (piece->points.count != 3LL * points)
        scan_fail(x->s, "the piece claims %d points, but holds %d coordinates", points, flat.count);
    for (int list = 0; list < VTK_LISTS; list++) {
        const int cells = count_attribute(x, opening, cell_counts[list], "0");
        if (cells != piece->ends[list].count)
            scan_fail(x->s, "the piece claims %d cells, but holds %d offsets", cells,
                      piece->ends[list].count);
    }
}

void read_vtu(draft *d)
{
    xml x = {
        .d = d,
        .s = &d->s,
        .encoding = {.stored_left = (double)(d->s.end - d->s.at), .inflated_left = TEXT_MAX_BYTES}};
    xml_tag tag;

    find_appended(&x);
    if (next_tag(x.s, &tag))
        read_root(&x, &tag);
    while (next_tag(x.s, &tag) && !token_is(tag.name, "VTKFile") &&
           !token_is(tag.name, "AppendedData")) {
        if (token_is(tag.name, "DataArray") || token_is(tag.name, "Array")) {
            read_array(&x, &tag);
        } else if (!token_is(tag.name, "Piece")) {
            x.parent = tag.closes ? token_of("") : tag.name;
        } else if (tag.opens == x.opening.opens) {
            scan_fail(x.s, "<Piece> and </Piece> do not pair up");
        } else {
            if (tag.opens) {
                x.piece = grow(x.piece, (size_t)x.pieces, sizeof *x.piece);
                x.piece[x.pieces++] = (vtk_piece){0};
                x.opening = tag;
            }
            if (tag.closes) {
                close_piece(&x);
                x.opening.opens = false;
            }
        }
    }
    if (x.opening.opens)
        scan_fail(x.s, "a <Piece> has no end");
    vtk_build(d, x.piece, x.pieces, &x.field);
    free(x.piece);
}
