/* Prints sdg_size's answer for the paper's problem on n x n squares, in bytes a cell. It is built
 * as firmware, because the answer depends on the sizes of int, size_t and pointers. */
#include "board.h"
#include "paper_flow.h"

enum { MOST = 32 };

static sdg_real grid_reals[SDG_GRID_REALS(MOST, MOST)];
static int grid_ints[SDG_GRID_INTS(MOST, MOST)];
static unsigned char scratch[3 << 20];

static int print_row(const char *name, const sdg_options *options)
{
    paper_flow flow = {1, 1, 1, 0};

    board_print(name);
    for (int n = 8; n <= MOST; n *= 2) {
        const sdg_mesh mesh = sdg_grid(n, n, 1, 1, grid_reals, grid_ints);
        const sdg_problem problem = paper_problem(&flow, mesh);
        size_t bytes = 0;

        if (sdg_size(&problem, options, scratch, sizeof scratch, &bytes, NULL) != SDG_OK)
            return 1;
        board_print("\t");
        board_print_number((long)bytes / (n * n));
    }
    board_print("\n");
    return 0;
}

static int is_in_build(int degree, sdg_preconditioner preconditioner)
{
    const int small = sdg_default_options().preconditioner != SDG_PATCHES;
    return !small || (degree == 1 && preconditioner != SDG_PATCHES);
}

int firmware(void)
{
    static const struct {
        const char *name;
        int degree;
        sdg_preconditioner preconditioner;
        int extrapolation; /* 0 for a steady solver */
    } setting[] = {{"k = 1, points, steady           ", 1, SDG_POINTS, 0},
                   {"k = 1, points, extrapolation 1  ", 1, SDG_POINTS, 1},
                   {"k = 1, points, extrapolation 5  ", 1, SDG_POINTS, 5},
                   {"k = 1, patches, extrapolation 1 ", 1, SDG_PATCHES, 1},
                   {"k = 1, factor, extrapolation 1  ", 1, SDG_FACTOR, 1},
                   {"k = 0, points, extrapolation 1  ", 0, SDG_POINTS, 1},
                   {"k = 2, points, extrapolation 1  ", 2, SDG_POINTS, 1},
                   {"k = 3, points, extrapolation 1  ", 3, SDG_POINTS, 1}};
    int failed = 0;

    for (size_t i = 0; i < sizeof setting / sizeof *setting; i++) {
        sdg_options options = sdg_default_options();
        if (!is_in_build(setting[i].degree, setting[i].preconditioner))
            continue;
        options.degree = setting[i].degree, options.preconditioner = setting[i].preconditioner;
        if (setting[i].extrapolation > 0)
            options.extrapolation = setting[i].extrapolation;
        else
            options.scheme = SDG_STEADY;
        failed |= print_row(setting[i].name, &options);
    }
    return failed;
}
