/* `sdg size --firmware`: the pool that a case needs in float, on a 32-bit processor. */
#include "../base/file.h"
#include "../base/json.h"
#include "commands.h"
#include "firmware.h"
#include "summary.h"

#include <stdlib.h>

static field_outline outline_field(const sdg_field *field)
{
    return (field_outline){field->value[0] != 0, field->function != NULL, field->cellwise != 0};
}

/* The caller frees its boundaries and screens. */
static problem_outline outline_problem(const sdg_problem *p, const sdg_options *options)
{
    const bool chosen =
        options->preconditioner == SDG_POINTS || options->preconditioner == SDG_FACTOR;
    const problem_outline o = {.vertices = p->mesh.vertices,
                               .cells = p->mesh.cells,
                               .boundaries = p->boundaries,
                               .screens = p->screens,
                               .wells = p->wells,
                               .tensor = p->tensor,
                               .xy = p->mesh.xy,
                               .start = p->mesh.start,
                               .vertex = p->mesh.vertex,
                               .tag = p->mesh.tag,
                               .boundary =
                                   allocate((size_t)p->boundaries, sizeof(boundary_outline)),
                               .screen = allocate((size_t)p->screens, sizeof(screen_outline)),
                               .field = {outline_field(&p->epsilon), outline_field(&p->rho),
                                         outline_field(&p->alpha), outline_field(&p->beta),
                                         outline_field(&p->convection), outline_field(&p->source)},
                               .degree = options->degree,
                               .scheme = (int)options->scheme,
                               .method = (int)options->method,
                               .krylov = (int)options->krylov,
                               .nonlinear = (int)options->nonlinear,
                               .restart = options->restart,
                               .extrapolation = options->extrapolation,
                               .preconditioner = chosen ? (int)options->preconditioner : 0};

    for (int i = 0; i < p->boundaries; i++) {
        const sdg_boundary *b = &p->boundary[i];
        o.boundary[i] =
            (boundary_outline){(int)b->condition, b->partner, {b->shift[0], b->shift[1]}};
    }
    for (int i = 0; i < p->screens; i++)
        o.screen[i] = (screen_outline){p->screen[i].edges, p->screen[i].edge};
    return o;
}

static void print_pool(const firmware_pool *pool, const char *flags)
{
    if (pool->bytes > 0)
        out_print(stdout, "%.0f bytes of pool with %s\n", (double)pool->bytes, flags);
    else
        out_print(stdout, "not with %s: %s\n", flags, pool->refusal);
}

static void print_pools(const invocation *call, const setup *s, const firmware_pool *small,
                        const firmware_pool *whole)
{
    json j = {stdout, 0, false};

    if (!call->json) {
        print_pool(small, "-DSDG_FLOAT -DSDG_SMALL");
        print_pool(whole, "-DSDG_FLOAT -DSDG_BATCH=1");
        return;
    }
    json_open(&j, NULL, '{');
    json_integer(&j, "pool_bytes", (long long)whole->bytes);
    if (small->bytes > 0)
        json_integer(&j, "small_pool_bytes", (long long)small->bytes);
    json_integer(&j, "cells", s->mesh.cells);
    summary_warnings(&j, s);
    json_close(&j, '}');
}

static bool size_for_firmware(const invocation *call, const setup *s, fault *f)
{
    if (s->transport.scalars > 0)
        return FAIL(f, call->operand, 0,
                    "--firmware sizes the flow alone, and this case has scalars");

    const problem_outline outline = outline_problem(&s->problem, &s->options);
    const firmware_pool small = pool_of_small_build(&outline),
                        whole = pool_of_whole_build(&outline);

    free(outline.boundary);
    free(outline.screen);
    if (whole.bytes == 0)
        return FAIL(f, call->operand, 0, "in float, %s", whole.refusal);
    print_pools(call, s, &small, &whole);
    return true;
}

bool command_firmware_size(const invocation *call, fault *f)
{
    setup s = {0};
    const bool ok = setup_build(&s, &call->file, (setup_request){.quiet = call->quiet}, f) &&
                    size_for_firmware(call, &s, f);

    setup_free(&s);
    return ok;
}
