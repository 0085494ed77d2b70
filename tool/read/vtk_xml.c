/* VTK's XML files, .vtu and .vtp: text, base64 and appended data, uncompressed, in any number of
 * pieces. Only as much XML is understood as these files use. */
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
    number_type header;   /* of the byte count before binary data */
    bool compressed, raw; /* raw: the appended data is not base64 */
    token appended;
    double budget; /* bytes that arrays may still claim; appended ones could overlap */
    int pieces;
    vtk_piece *piece;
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

/* Bytes, stored as they are or in base64, where padding may come in the middle. */
typedef struct {
    const char *at, *end;
    bool raw;
    unsigned bits, held;
} byte_stream;

static int sextet(char c)
{
    return c >= 'A' && c <= 'Z'   ? c - 'A'
           : c >= 'a' && c <= 'z' ? c - 'a' + 26
           : c >= '0' && c <= '9' ? c - '0' + 52
           : c == '+'             ? 62
           : c == '/'             ? 63
                                  : -1;
}

static int next_byte(byte_stream *in)
{
    while (in->at < in->end) {
        const char c = *in->at++;
        if (in->raw)
            return (unsigned char)c;
        if (c == '=')
            in->held = 0;
        if (c == '=' || (unsigned char)c <= ' ')
            continue;
        if (sextet(c) < 0)
            break;
        in->bits = (in->bits & 0xFF) << 6 | (unsigned)sextet(c);
        in->held += 6;
        if (in->held >= 8) {
            in->held -= 8;
            return (int)(in->bits >> in->held & 0xFF);
        }
    }
    return -1;
}

static double next_value(xml *x, byte_stream *in, number_type type)
{
    unsigned char bytes[8] = {0};

    for (int i = 0; i < type.bytes; i++) {
        const int byte = next_byte(in);
        if (byte < 0)
            return scan_fail(x->s, "this array's binary data is damaged or cut short");
        bytes[i] = (unsigned char)byte;
    }
    return draft_decode(bytes, type, x->d->big_endian);
}

static void read_binary(xml *x, byte_stream in, number_type type, vtk_array *out)
{
    if (x->compressed)
        scan_fail(x->s,
                  "compressed data is not read; rewrite the file with `meshio ascii FILE`, or "
                  "save it from ParaView with Compressor Type set to None");
    const double bytes = next_value(x, &in, x->header);
    x->budget -= bytes;
    if (bytes > (double)(in.end - in.at) || x->budget < 0)
        scan_fail(x->s, "an array claims %.0f bytes, more than the file holds; is it cut short?",
                  bytes);
    if (x->s->failed)
        return;
    for (int i = (int)(bytes / type.bytes); i > 0 && !x->s->failed; i--)
        vtk_push(out, next_value(x, &in, type));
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
        read_binary(x, (byte_stream){.at = s->at, .end = s->end}, type, out);
    while (ascii && scan_more(s))
        vtk_push(out, draft_value(x->d, type, "a number"));
    s->end = end;
    s->at = s->failed ? end : at; /* next_tag counts the lines */
    s->line = line;
}

static token unescape_name(token name, char plain[128])
{
    static const char *const entities[] = {"&amp;&", "&lt;<", "&gt;>", "&quot;\"", "&apos;'"};
    size_t length = 0;

    for (size_t i = 0; i < name.length && length < 128; i++, length++) {
        plain[length] = name.at[i];
        for (int e = 0; e < 5; e++) {
            const size_t n = strlen(entities[e]) - 1;
            if (name.length - i >= n && memcmp(&name.at[i], entities[e], n) == 0) {
                plain[length] = entities[e][n];
                i += n - 1;
                break;
            }
        }
    }
    return (token){plain, length};
}

/* Where this array belongs, or NULL if it is of no use. */
static vtk_array *destination(xml *x, const xml_tag *tag)
{
    static const char *const lists[VTK_LISTS] = {"Cells", "Verts", "Lines", "Polys", "Strips"};
    vtk_piece *piece = &x->piece[x->pieces - 1];
    const token name = attribute(tag, "Name", "data");
    const int components = count_attribute(x, tag, "NumberOfComponents", "1");
    char plain[128];

    if (token_is(x->parent, "Points")) {
        piece->points.components = count_attribute(x, tag, "NumberOfComponents", "3");
        return &piece->points;
    }
    if (token_is(x->parent, "CellData"))
        return vtk_add_array(piece, unescape_name(name, plain), components);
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
    const token format = attribute(tag, "format", "ascii");
    const bool appended = token_is(format, "appended");
    number_type type = {'u', 1};
    vtk_array *out = x->pieces && vtk_number_type(attribute(tag, "type", ""), &type)
                         ? destination(x, tag)
                         : NULL;
    xml_tag inner;

    if (out && appended) {
        const size_t offset = (size_t)count_attribute(x, tag, "offset", "");
        const char *end = x->appended.at + x->appended.length;
        read_binary(x,
                    (byte_stream){offset < x->appended.length ? x->appended.at + offset : end, end,
                                  x->raw, 0, 0},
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
        scan_fail(
            x->s,
            "this XML is not a VTK file; convert it with `meshio convert --ascii IN OUT.vtu`");
    else if (!token_is(type, "UnstructuredGrid") && !token_is(type, "PolyData"))
        scan_fail(x->s,
                  "a VTK file of type \"%.*s\" is not read; in ParaView, apply Merge Blocks or "
                  "Append Datasets and save an uncompressed .vtu",
                  TOKEN_SHOWN(type));
    x->d->mesh->format = token_is(type, "PolyData") ? "VTP" : "VTU";
    x->d->big_endian = token_is(attribute(tag, "byte_order", ""), "BigEndian");
    x->header = (number_type){'u', token_is(attribute(tag, "header_type", ""), "UInt64") ? 8 : 4};
    x->compressed = attribute(tag, "compressor", "").length > 0;
}

static void close_piece(xml *x, const xml_tag *opening)
{
    static const char *const counts[VTK_LISTS] = {"NumberOfCells", "NumberOfVerts", "NumberOfLines",
                                                  "NumberOfPolys", "NumberOfStrips"};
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
        const int cells = count_attribute(x, opening, counts[list], "0");
        if (cells != piece->ends[list].count)
            scan_fail(x->s, "the piece claims %d cells, but holds %d offsets", cells,
                      piece->ends[list].count);
    }
}

void read_vtu(draft *d)
{
    xml x = {.d = d, .s = &d->s, .budget = (double)(d->s.end - d->s.at)};
    xml_tag tag, piece = {0};

    find_appended(&x);
    if (next_tag(x.s, &tag))
        read_root(&x, &tag);
    while (next_tag(x.s, &tag) && !token_is(tag.name, "VTKFile") &&
           !token_is(tag.name, "AppendedData")) {
        if (token_is(tag.name, "DataArray") || token_is(tag.name, "Array")) {
            read_array(&x, &tag);
        } else if (!token_is(tag.name, "Piece")) {
            x.parent = tag.closes || !piece.opens ? token_of("") : tag.name;
        } else if (tag.opens == piece.opens) {
            scan_fail(x.s, "<Piece> and </Piece> do not pair up");
        } else {
            if (tag.opens) {
                x.piece = grow(x.piece, (size_t)x.pieces, sizeof *x.piece);
                x.piece[x.pieces++] = (vtk_piece){0};
                piece = tag;
            }
            if (tag.closes) {
                close_piece(&x, &piece);
                piece.opens = false;
            }
        }
    }
    if (piece.opens)
        scan_fail(x.s, "a <Piece> has no end");
    vtk_build(d, x.piece, x.pieces);
    free(x.piece);
}
