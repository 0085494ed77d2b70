/* Checkpoints: what they bring back, and what they refuse. */
#include "../../tool/files/checkpoint.h"
#include "../../tool/base/bytes.h"
#include "../../tool/base/text.h"
#include "../support/check.h"
#include "../support/written.h"

static fault f;

/* Uniform flow between open sides, from rest: u_t + u = 1. Backward Euler with steps of 1/4 gives
 * u = 1 - 0.8^steps. */
typedef struct {
    polygons mesh;
    int *tag;
    void *pool;
    results_domain domain;
    solved_flow flow;
    run_record record;
} rig;

static void build(rig *r, int nx, int ny, double width, int degree)
{
    static const sdg_boundary open = {.condition = SDG_PRESSURE};
    const double box[4] = {0, width, 0, 1};
    const size_t bytes = 1 << 20;
    *r = (rig){.tag = allocate(4 * (size_t)(nx * ny), sizeof(int)), .pool = allocate(bytes, 1)};
    CHECK(polygons_grid(&r->mesh, nx, ny, box, &f));

    sdg_problem problem = sdg_default_problem();
    sdg_options options = sdg_default_options();
    problem.mesh = polygons_view(&r->mesh);
    problem.mesh.tag = r->tag;
    problem.alpha.value[0] = problem.force.value[0] = 1;
    problem.boundaries = 1;
    problem.boundary = &open;
    options.scheme = SDG_EULER;
    options.degree = degree;
    r->domain = (results_domain){.mesh = &r->mesh, .tag = r->tag, .degree = degree};
    r->flow.domain = &r->domain;
    if (!CHECK(sdg_create(&r->flow.solver, &problem, &options, r->pool, bytes, NULL) == SDG_OK))
        exit(1);
}

static void dismantle(rig *r)
{
    polygons_free(&r->mesh);
    free(r->tag);
    free(r->pool);
    ledger_free(&r->record.history);
    ledger_free(&r->record.frames);
}

static const char *saved_after_two_steps(void)
{
    rig r;
    build(&r, 3, 2, 1, 2);
    for (int step = 1; step <= 2; step++) {
        CHECK(sdg_step(r.flow.solver, step / 4.0, NULL) == SDG_OK);
        ledger_add_row(&r.record.history);
        ledger_enter(&r.record.history, NULL, "step", step);
    }
    CHECK(checkpoint_save(scratch_path("two.ckpt"), &r.flow, &r.record, &f));
    dismantle(&r);
    return scratch_path("two.ckpt");
}

/* The width differs in its last bit, as it might on another machine. */
static void a_run_goes_on_from_its_checkpoint(void)
{
    rig r;
    sdg_values v;
    const char *path = saved_after_two_steps();
    build(&r, 3, 2, nextafter(1, 2), 2);
    if (CHECK(checkpoint_restore(path, &r.flow, &r.record, &f))) {
        CHECK(sdg_get_statistics(r.flow.solver).steps == 2);
        CHECK(r.record.history.rows == 2 && r.record.history.column[0].value[1] == 2);
        CHECK(sdg_step(r.flow.solver, 0.75, NULL) == SDG_OK);
        CHECK(sdg_sample(r.flow.solver, 0.4, 0.3, &v, NULL) == SDG_OK);
        CHECK_NEAR(v.u[0], 1 - 0.8 * 0.8 * 0.8, 1e-7);
    }
    dismantle(&r);
}

static void refused(const char *path, int nx, int ny, double width, int degree, const char *cause)
{
    rig r;
    build(&r, nx, ny, width, degree);
    CHECK(!checkpoint_restore(path, &r.flow, &r.record, &f) && f.code == EXIT_BAD_INPUT);
    CHECK_SAYS(f.message, path);
    CHECK_SAYS(f.message, cause);
    dismantle(&r);
}

static void a_foreign_checkpoint_is_refused_by_name(void)
{
    const char *path = saved_after_two_steps();
    refused(path, 3, 3, 1, 2, "another mesh: it has 6 cells, and the case has 9");
    refused(path, 2, 3, 1, 2, "another mesh: its cells have other corners");
    refused(path, 3, 2, 1.000001, 2, "another mesh: a vertex has x");
    refused(path, 3, 2, 1, 1, "of degree 2, and the case is of degree 1");
    refused("data/obstacle.ini", 3, 2, 1, 2, "not an sdg checkpoint");
}

static bool parses(const char *bytes, size_t size)
{
    checkpoint c;
    const bool ok = checkpoint_parse(&c, "x.ckpt", bytes, size, &f);
    checkpoint_free(&c);
    return ok;
}

static void all_damage_is_noticed(void)
{
    char *bytes;
    size_t size;
    if (!CHECK(text_load(saved_after_two_steps(), &bytes, &size, &f)))
        return;
    CHECK(parses(bytes, size));
    for (size_t i = 0; i < size; i += i < 64 ? 1 : 7) {
        CHECK(!parses(bytes, i) && strstr(f.message, "damaged"));
        bytes[i] ^= 4;
        CHECK(!parses(bytes, size) && strstr(f.message, "damaged"));
        bytes[i] ^= 4;
    }
    free(bytes);
}

/* Whether the saved file parses with another version and a further section, under a sound CRC. */
static bool parses_as(unsigned char version, uint64_t claimed_length)
{
    char *bytes;
    size_t size;
    byte_buffer b = {NULL, 0, 0};
    if (!CHECK(text_load(saved_after_two_steps(), &bytes, &size, &f)))
        return false;
    bytes_add(&b, bytes, size - 4);
    b.at[8] = version;
    bytes_add(&b, "MORE", 4);
    bytes_integer(&b, claimed_length, 8);
    bytes_add(&b, "abc", 3);
    bytes_integer(&b, bytes_crc(b.at, b.size), 4);
    const bool ok = parses((const char *)b.at, b.size);
    free(bytes);
    free(b.at);
    return ok;
}

static void the_format_can_grow(void)
{
    CHECK(parses_as(1, 3));
    CHECK(!parses_as(1, UINT64_MAX));
    CHECK_SAYS(f.message, "malformed");
    CHECK(!parses_as(2, 3));
    CHECK_SAYS(f.message, "has version 2");
}

int main(void)
{
    RUN(a_run_goes_on_from_its_checkpoint);
    RUN(a_foreign_checkpoint_is_refused_by_name);
    RUN(all_damage_is_noticed);
    RUN(the_format_can_grow);
    return check_status();
}
