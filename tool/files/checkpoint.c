#include "checkpoint.h"

#include "../base/bytes.h"
#include "../base/file.h"
#include "../base/platform.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char signature[8] = {'s', 'd', 'g', ' ', 'c', 'k', 'p', 't'};
enum { HEADER_BYTES = 12, CHECKSUM_BYTES = 4 };

/* A reader of version 1 would pass over the scalars in silence, so they make a version of their own. */
enum { FLOW_VERSION = 1, SCALAR_VERSION = 2 };

/* How the solver's state begins, and the scalars'. */
enum { AT_TIME, AT_LAST_STEP, AT_COUNT, CLOCK };

static uint32_t connectivity_of(const polygons *mesh)
{
    byte_buffer b = {NULL, 0, 0};
    for (int c = 0; c <= mesh->cells; c++)
        bytes_integer(&b, (uint64_t)mesh->start[c], 4);
    for (int j = 0; j < mesh->start[mesh->cells]; j++)
        bytes_integer(&b, (uint64_t)mesh->vertex[j], 4);
    const uint32_t crc = bytes_crc(b.at, b.size);
    free(b.at);
    return crc;
}

/* ---- Writing ------------------------------------------------------------------------------ */

static void put_reals(byte_buffer *b, const double *value, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bytes_real(b, value[i]);
}

static void put_name(byte_buffer *b, const char *name)
{
    bytes_integer(b, strlen(name), 8);
    bytes_add(b, name, strlen(name));
}

static void begin_section(byte_buffer *b, const char *name, size_t size)
{
    bytes_add(b, name, 4);
    bytes_integer(b, size, 8);
}

static void put_mesh(byte_buffer *b, const results_domain *domain)
{
    const polygons *mesh = domain->mesh;
    begin_section(b, "MESH", 32 + 16 * (size_t)mesh->vertices);
    bytes_integer(b, (uint64_t)domain->degree, 8);
    bytes_integer(b, (uint64_t)mesh->cells, 8);
    bytes_integer(b, (uint64_t)mesh->vertices, 8);
    bytes_integer(b, connectivity_of(mesh), 8);
    put_reals(b, mesh->xy, 2 * (size_t)mesh->vertices);
}

static void put_ledger(byte_buffer *b, const char *name, const ledger *l)
{
    size_t size = 8;
    for (size_t c = 0; c < l->columns; c++)
        size += 8 + strlen(l->column[c].name) + 8 * l->rows;
    begin_section(b, name, size);
    bytes_integer(b, l->rows, 8);
    for (size_t c = 0; c < l->columns; c++) {
        put_name(b, l->column[c].name);
        put_reals(b, l->column[c].value, l->rows);
    }
}

/* A flow that was solved once holds at every time, and is stored as that of the present one. */
static bool put_state(byte_buffer *b, const solved_flow *flow, fault *f)
{
    const size_t length = sdg_state_length(flow->solver);
    const sdg_statistics now = flow_statistics(flow);
    double *state = allocate(length, sizeof *state);
    sdg_error error;
    const bool ok = flow_succeeded(sdg_get_state(flow->solver, state, &error), &error, f);
    state[AT_TIME] = now.time;
    state[AT_COUNT] = now.steps;
    begin_section(b, "STAT", 8 * length);
    put_reals(b, state, length);
    free(state);
    return ok;
}

static bool put_scalars(byte_buffer *b, const solved_flow *flow, fault *f)
{
    const results_domain *domain = flow->domain;
    const size_t length = sdg_transport_state_length(flow->transport);
    double *state = allocate(length, sizeof *state);
    sdg_error error;
    const bool ok =
        flow_succeeded(sdg_transport_get_state(flow->transport, state, &error), &error, f);
    size_t size = 8 + 8 * length;
    for (int j = 0; j < domain->scalars; j++)
        size += 8 + strlen(domain->scalar[j].name);
    begin_section(b, "SCAL", size);
    bytes_integer(b, (uint64_t)domain->scalars, 8);
    for (int j = 0; j < domain->scalars; j++)
        put_name(b, domain->scalar[j].name);
    put_reals(b, state, length);
    free(state);
    return ok;
}

bool checkpoint_save(const char *path, const solved_flow *flow, const run_record *record, fault *f)
{
    byte_buffer b = {NULL, 0, 0};
    out_file file;

    bytes_add(&b, signature, sizeof signature);
    bytes_integer(&b, flow->transport ? SCALAR_VERSION : FLOW_VERSION, 4);
    put_mesh(&b, flow->domain);
    put_ledger(&b, "HIST", &record->history);
    put_ledger(&b, "FRAM", &record->frames);
    const bool ok = put_state(&b, flow, f) && (!flow->transport || put_scalars(&b, flow, f)) &&
                    out_open(&file, path, f);
    if (ok) {
        bytes_integer(&b, bytes_crc(b.at, b.size), CHECKSUM_BYTES);
        (void)fwrite(b.at, 1, b.size, file.stream);
    }
    free(b.at);
    return ok && out_commit(&file, f);
}

/* ---- Reading ------------------------------------------------------------------------------ */

/* Asking for more than is left empties the reader and marks it as overrun. */
typedef struct {
    const char *at;
    size_t left;
    bool overrun;
} reader;

static reader take(reader *r, uint64_t count, size_t size)
{
    if (r->overrun || count > r->left / size) {
        *r = (reader){r->at, 0, true};
        return *r;
    }
    const reader part = {r->at, (size_t)count * size, false};
    r->at += part.left;
    r->left -= part.left;
    return part;
}

static uint64_t take_integer(reader *r, size_t width)
{
    const reader part = take(r, 1, width);
    uint64_t value = 0;
    for (size_t i = 0; i < part.left; i++)
        value |= (uint64_t)(unsigned char)part.at[i] << 8 * i;
    return value;
}

static void take_reals(reader *r, double *value, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const uint64_t bits = take_integer(r, 8);
        memcpy(&value[i], &bits, sizeof bits);
    }
}

/* All that is left, as reals. */
static double *take_rest(reader *r, size_t *count)
{
    *count = r->left / 8;
    double *value = allocate(*count, sizeof *value);
    take_reals(r, value, *count);
    return value;
}

static bool take_mesh(reader *r, checkpoint *c)
{
    size_t count;
    c->degree = take_integer(r, 8);
    c->cells = take_integer(r, 8);
    c->vertices = take_integer(r, 8);
    c->connectivity = take_integer(r, 8);
    c->xy = take_rest(r, &count);
    return count % 2 == 0 && count / 2 == c->vertices;
}

static bool take_ledger(reader *r, ledger *l)
{
    const uint64_t rows = take_integer(r, 8);
    if (l->columns > 0 || rows > r->left / 8)
        return false;
    l->rows = (size_t)rows;
    while (r->left > 0) {
        const reader name = take(r, take_integer(r, 8), 1);
        reader values = take(r, rows, 8);
        if (r->overrun)
            return false;
        take_reals(&values, ledger_add_column(l, name.at, name.left)->value, l->rows);
    }
    return true;
}

static bool take_scalars(reader *r, checkpoint *c)
{
    const uint64_t count = take_integer(r, 8);
    if (count == 0 || count > MAX_SCALARS)
        return false;
    while (c->scalars < (int)count) {
        const reader name = take(r, take_integer(r, 8), 1);
        c->scalar_name[c->scalars++] = copy_text(name.at, name.left);
    }
    c->scalar_state = take_rest(r, &c->scalar_length);
    return c->scalar_length > CLOCK && (c->scalar_length - CLOCK) % count == 0;
}

static bool frames_are_sound(const ledger *frames)
{
    if (frames->columns == 0)
        return true;
    bool sound = frames->columns == 2 && strcmp(frames->column[0].name, "step") == 0 &&
                 strcmp(frames->column[1].name, "time") == 0;
    for (size_t i = 0; sound && i < frames->rows; i++)
        sound = frames->column[0].value[i] >= 0 && frames->column[0].value[i] <= INT_MAX;
    return sound;
}

static bool take_section(checkpoint *c, const char *name, reader *r)
{
    bool sound = true;
    if (memcmp(name, "MESH", 4) == 0)
        sound = !c->xy && take_mesh(r, c);
    else if (memcmp(name, "HIST", 4) == 0)
        sound = take_ledger(r, &c->record.history);
    else if (memcmp(name, "FRAM", 4) == 0)
        sound = take_ledger(r, &c->record.frames) && frames_are_sound(&c->record.frames);
    else if (memcmp(name, "SCAL", 4) == 0)
        sound = c->scalars == 0 && take_scalars(r, c);
    else if (memcmp(name, "STAT", 4) != 0)
        r->left = 0; /* from a later release */
    else if (!c->state)
        c->state = take_rest(r, &c->state_length);
    return sound && !r->overrun && r->left == 0;
}

bool checkpoint_parse_body(checkpoint *c, const char *path, const char *bytes, size_t size,
                           fault *f)
{
    reader r = {bytes, size, false};
    *c = (checkpoint){0};
    while (r.left > 0) {
        const reader name = take(&r, 4, 1);
        reader section = take(&r, take_integer(&r, 8), 1);
        if (r.overrun || !take_section(c, name.at, &section))
            return FAIL(f, path, 0, "the checkpoint is damaged: a section is malformed");
    }
    return (c->xy && c->state_length >= CLOCK) ||
           FAIL(f, path, 0, "the checkpoint is damaged: a section is missing");
}

bool checkpoint_parse(checkpoint *c, const char *path, const char *bytes, size_t size, fault *f)
{
    *c = (checkpoint){0};
    if (size >= sizeof signature && memcmp(bytes, signature, sizeof signature) != 0)
        return FAIL(f, path, 0, "this is not an sdg checkpoint, or its start is damaged");
    if (size < HEADER_BYTES + CHECKSUM_BYTES)
        return FAIL(f, path, 0, "the checkpoint is damaged: it is cut short");

    reader r = {bytes + sizeof signature, size - sizeof signature, false};
    const uint64_t version = take_integer(&r, 4);
    const reader body = take(&r, r.left - CHECKSUM_BYTES, 1);
    if (take_integer(&r, CHECKSUM_BYTES) !=
        bytes_crc((const unsigned char *)bytes, size - CHECKSUM_BYTES))
        return FAIL(f, path, 0, "the checkpoint is damaged or cut short: its checksum is wrong");
    if (version != FLOW_VERSION && version != SCALAR_VERSION)
        return FAIL(f, path, 0,
                    "the checkpoint has version %lu, and this sdg reads versions %d and %d",
                    (unsigned long)version, FLOW_VERSION, SCALAR_VERSION);
    return checkpoint_parse_body(c, path, body.at, body.left, f) &&
           ((version == SCALAR_VERSION) == (c->scalars > 0) ||
            FAIL(f, path, 0, "the checkpoint is damaged: it has version %lu, and %d scalars",
                 (unsigned long)version, c->scalars));
}

void checkpoint_free(checkpoint *c)
{
    free(c->xy);
    free(c->state);
    free(c->scalar_state);
    for (int j = 0; j < c->scalars; j++)
        free(c->scalar_name[j]);
    ledger_free(&c->record.history);
    ledger_free(&c->record.frames);
    *c = (checkpoint){0};
}

/* Another machine may generate or scale the same mesh with other roundings, so coordinates are
 * compared with some slack rather than hashed. */
static bool belongs_to(const checkpoint *c, const results_domain *domain, const char *path,
                       fault *f)
{
    const polygons *mesh = domain->mesh;
    const double extent = hypot(mesh->box[1] - mesh->box[0], mesh->box[3] - mesh->box[2]);
    const char *foreign = "the checkpoint belongs to another mesh";

    if (c->cells != (uint64_t)mesh->cells)
        return FAIL(f, path, 0, "%s: it has %.0f cells, and the case has %d", foreign,
                    (double)c->cells, mesh->cells);
    if (c->vertices != (uint64_t)mesh->vertices || c->connectivity != connectivity_of(mesh))
        return FAIL(f, path, 0, "%s: its cells have other corners", foreign);
    for (int i = 0; i < 2 * mesh->vertices; i++)
        if (!(fabs(c->xy[i] - mesh->xy[i]) <= 1e-9 * extent + 1e-14 * fabs(mesh->xy[i])))
            return FAIL(f, path, 0, "%s: a vertex has %c = %.12g there, and %.12g in the case",
                        foreign, i % 2 ? 'y' : 'x', c->xy[i], mesh->xy[i]);
    if (c->degree != (uint64_t)domain->degree)
        return FAIL(f, path, 0, "the checkpoint is of degree %.0f, and the case is of degree %d",
                    (double)c->degree, domain->degree);
    return true;
}

/* With no limit on size, unlike other inputs: whatever we could write, we must read. */
static bool load(const char *path, byte_buffer *b, fault *f)
{
    if (platform_kind_of(path) == PLATFORM_DEVICE)
        return FAIL(f, path, 0, "cannot resume from a device");
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return FAIL(f, path, 0, "cannot open the checkpoint: %s", strerror(errno));
    while (!feof(stream) && !ferror(stream)) {
        char block[8192];
        bytes_add(b, block, fread(block, 1, sizeof block, stream));
    }
    const bool ok =
        !ferror(stream) || FAIL(f, path, 0, "cannot read the checkpoint: %s", strerror(errno));
    (void)fclose(stream);
    return ok;
}

/* Copies into the transport's state the block of each scalar that the checkpoint has, by name. */
static bool copy_blocks(const checkpoint *c, const results_domain *domain, size_t block,
                        double *state, int *copied, const char *path, fault *f)
{
    const char *dropped = NULL;
    for (int i = 0; i < c->scalars; i++) {
        int j = 0;
        while (j < domain->scalars && strcmp(domain->scalar[j].name, c->scalar_name[i]) != 0)
            j++;
        if (j == domain->scalars) {
            dropped = c->scalar_name[i];
            continue;
        }
        if ((c->scalar_length - CLOCK) / (size_t)c->scalars != block)
            return FAIL(
                f, path, 0,
                "the checkpoint's scalars belong to a case with another number of boundaries");
        memcpy(state + CLOCK + (size_t)j * block, c->scalar_state + CLOCK + (size_t)i * block,
               block * sizeof *state);
        ++*copied;
    }
    if (dropped && *copied < domain->scalars)
        return FAIL(f, path, 0,
                    "the checkpoint has a scalar '%.40s', and the case has another in its place: "
                    "give it that name",
                    dropped);
    return true;
}

static bool fits(sdg_status status, const sdg_error *error, const char *path, fault *f)
{
    return status == SDG_OK ||
           FAIL(f, path, 0, "the checkpoint does not fit the case: %s", error->message);
}

static bool restore_flow(const checkpoint *c, const solved_flow *flow, const char *path, fault *f)
{
    sdg_error error;
    return fits(sdg_set_state(flow->solver, c->state, c->state_length, &error), &error, path, f);
}

/* If the flow or a scalar has no last step to go by, all begin anew with backward Euler. A flow that
 * does not change has just been solved again, and is left as it is. */
static bool restore_both(checkpoint *c, const solved_flow *flow, const char *path, fault *f)
{
    const results_domain *domain = flow->domain;
    const size_t length = sdg_transport_state_length(flow->transport);
    double *state = allocate(length, sizeof *state);
    sdg_error error;
    int copied = 0;
    bool ok =
        flow_succeeded(sdg_transport_get_state(flow->transport, state, &error), &error, f) &&
        copy_blocks(c, domain, (length - CLOCK) / (size_t)domain->scalars, state, &copied, path, f);
    memcpy(state, c->scalars ? c->scalar_state : c->state, CLOCK * sizeof *state);
    if (copied < domain->scalars || (!domain->steady_flow && c->state[AT_LAST_STEP] == 0))
        state[AT_LAST_STEP] = c->state[AT_LAST_STEP] = 0;
    ok = ok && (domain->steady_flow || restore_flow(c, flow, path, f)) &&
         fits(sdg_transport_set_state(flow->transport, state, length, &error), &error, path, f);
    free(state);
    return ok;
}

bool checkpoint_restore(const char *path, const solved_flow *flow, run_record *record, fault *f)
{
    byte_buffer b = {NULL, 0, 0};
    checkpoint c = {0};
    bool ok = load(path, &b, f) && checkpoint_parse(&c, path, (const char *)b.at, b.size, f) &&
              belongs_to(&c, flow->domain, path, f);
    free(b.at);
    ok =
        ok && (flow->transport ? restore_both(&c, flow, path, f) : restore_flow(&c, flow, path, f));
    if (ok) {
        const run_record old = *record;
        *record = c.record;
        c.record = old;
    }
    checkpoint_free(&c);
    return ok;
}
