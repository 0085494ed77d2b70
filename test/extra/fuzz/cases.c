/* Formulas and case files. */
#include "../../../tool/case/setup.h"
#include "target.h"

static void try_formula(const char *text)
{
    const double x[] = {0.25, -3}, y[] = {0, 1e9};
    const sdg_points at = {.count = 2, .x = x, .y = y, .cell = (const int[]){0, 1}, .t = 0.5};
    formula_graph *g = formula_new_graph();
    formula list[2];
    double value[4];
    int count;
    fault f;

    if (formula_parse(g, text, list, 1, &count, &f) && count > 0) {
        list[1] = formula_derivative(g, list[0], FORMULA_X);
        formula_program *program = formula_compile(g, list, list[1] < 0 ? 1 : 2, true);
        formula_run(program, &at, value);
        formula_run(program, &at, value);
        formula_free_program(program);
    }
    formula_free_graph(g);
}

/* The case gets a small mesh, and is set up only if it names no other file. */
static void try_case(const char *bytes, size_t size)
{
    static const char *const small[] = {
        "mesh.file=", "mesh.triangles=", "mesh.voronoi=", "mesh.refine=", "mesh.grid=3,2"};
    case_file c;
    fault f;

    if (case_parse(&c, "case", bytes, size, &f) && case_override(&c, 5, small, &f) &&
        !case_first(&c, SECTION_FIELD)) {
        setup s;
        (void)setup_build(&s, &c, (setup_request){.quiet = true}, &f);
        setup_free(&s);
    }
    case_free(&c);
}

static void try_override(const char *text)
{
    case_file c;
    fault f;

    if (case_parse(&c, "case", "[mesh]\n", 7, &f))
        (void)case_override(&c, 1, &text, &f);
    case_free(&c);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = copy_text((const char *)data, size);

    try_formula(text);
    try_override(text);
    try_case((const char *)data, size);
    free(text);
    return 0;
}
