/* The paper's BDF2 case on GRID x GRID squares, solved a slice at a time as in a control loop, and
 * checked against the errors of a direct solve. The build defines GRID and POOL_BYTES, and may
 * set limits in millions of instructions: MOST_A_STEP, on average, and MOST_A_CALL. */
#include "board.h"
#include "paper_flow.h"

#include <stdbool.h>
#include <string.h>

typedef struct {
    int n, steps;
    sdg_real epsilon;
    sdg_errors errors;
} table_row;

static const table_row table[] = {
#include "paper-table.inc" /* the two rows for GRID */
};

enum { BUDGET = 2 };

static sdg_real grid_reals[SDG_GRID_REALS(GRID, GRID)];
static int grid_ints[5 * GRID * GRID + 1]; /* start and vertex */
static union {
    SDG_POOL(POOL_BYTES) solver;
    int tagged_grid[SDG_GRID_INTS(GRID, GRID)];
} pool;
static sdg_error error;

/* What the control loop has seen of the solver's calls. */
typedef struct {
    long calls;
    uint32_t longest;      /* in nanoseconds */
    uint32_t microseconds; /* of all */
} duty;

static bool succeeds(sdg_status status)
{
    if (status != SDG_OK)
        board_print_figure(error.message, (long)status, " is the status");
    return status == SDG_OK;
}

static bool within(const char *name, sdg_real ours, sdg_real direct, int percent)
{
    const sdg_real excess = 100 * (ours / direct - 1);

    board_print_figure(name, (long)(10000 * excess), " ppm from the direct solve's");
    return excess >= (sdg_real)-percent && excess <= (sdg_real)percent;
}

static sdg_options small_options(void)
{
    sdg_options options = sdg_default_options();

    options.preconditioner = SDG_POINTS;
    options.extrapolation = 1;
    options.budget = BUDGET;
    return options;
}

static sdg_status advance(sdg_solver *solver, sdg_real t, duty *seen)
{
    sdg_status status = SDG_BUSY;

    while (status == SDG_BUSY) {
        const uint32_t start = board_clock();
        status = sdg_step(solver, t, &error);

        const uint32_t spent = board_clock() - start;
        seen->calls++, seen->microseconds += spent / 1000;
        seen->longest = spent > seen->longest ? spent : seen->longest;
        /* Here a controller would read its sensors and feed its watchdog. */
    }
    return status;
}

/* Gives up a step to time t in mid-iteration. It must leave no trace in the final errors. */
static bool abandon(sdg_solver *solver, sdg_real t)
{
    const sdg_statistics before = sdg_get_statistics(solver);
    sdg_status status = SDG_BUSY;

    while (status == SDG_BUSY &&
           sdg_get_statistics(solver).linear_iterations < before.linear_iterations + BUDGET)
        status = sdg_step(solver, t, &error);
    sdg_cancel(solver);
    return status == SDG_BUSY && sdg_get_statistics(solver).steps == before.steps;
}

static bool agrees(const sdg_errors *ours, const sdg_errors *direct)
{
    const bool single = sizeof(sdg_real) < sizeof(double);
    const bool u = within("error of u", ours->u, direct->u, single ? 2 : 1);
    const bool L = within("error of L", ours->L, direct->L, 1);
    const bool p = within("error of p", ours->p, direct->p, 1);

    return u && (single || (L && p));
}

/* All four sides are walls, so the grid's tags need no room of their own. */
static sdg_mesh walled_grid(void)
{
    sdg_mesh mesh = sdg_grid(GRID, GRID, 1, 1, grid_reals, pool.tagged_grid);
    int *vertex = grid_ints + mesh.cells + 1;

    mesh.start = memcpy(grid_ints, mesh.start, (size_t)(mesh.cells + 1) * sizeof(int));
    mesh.vertex = memcpy(vertex, mesh.vertex, (size_t)(4 * mesh.cells) * sizeof(int));
    mesh.tag = NULL;
    return mesh;
}

static int solve(const table_row *row)
{
    paper_flow flow = {row->epsilon, 1, 1, 0};
    const sdg_problem problem = paper_problem(&flow, walled_grid());
    const sdg_exact exact = paper_solution(&flow);
    const sdg_options options = small_options();
    sdg_solver *solver = NULL;
    sdg_errors errors = {0, 0, 0};
    duty seen = {0, 0, 0};
    int good = succeeds(sdg_create(&solver, &problem, &options, &pool, sizeof pool, &error));
    bool cancelled = false;

    for (int step = 1; good && step <= row->steps; step++) {
        const sdg_real t = (sdg_real)step / (sdg_real)(10 * row->steps);
        if (step == row->steps - 1)
            cancelled = abandon(solver, 3 * t);
        good = succeeds(advance(solver, t, &seen));
    }
    if (!good || !succeeds(sdg_measure_errors(solver, &exact, &errors, &error)))
        return board_verdict(false, "the solver runs");

    board_print_figure("pool", (long)sdg_get_statistics(solver).pool_bytes, " bytes");
    board_print_figure("iterations", sdg_get_statistics(solver).linear_iterations, "");
    board_print_figure("calls", seen.calls, "");
    board_print_figure("all calls", (long)(seen.microseconds / 1000), " million instructions");
    board_print_figure("longest call", (long)(seen.longest / 1000), " thousand instructions");
    good = board_verdict(agrees(&errors, &row->errors), "the errors are the direct solve's");
    good &= board_verdict(cancelled, "a step can be cancelled");
    good &= board_verdict(seen.longest / 1000 < seen.microseconds / (uint32_t)(2 * row->steps),
                          "no call takes half of a step's time");
#ifdef MOST_A_STEP
    good &= board_verdict(seen.microseconds <= 1000U * MOST_A_STEP * (uint32_t)row->steps &&
                              seen.longest <= 1000000U * MOST_A_CALL,
                          "it is fast enough");
#endif
    return good;
}

int firmware(void)
{
    int good = true;
    int solved = 0;

    for (size_t i = 0; i < sizeof table / sizeof *table; i++)
        if (table[i].n == GRID) {
            board_print(table[i].epsilon < 1 ? "eps = 1e-8\n" : "eps = 1\n");
            good &= solve(&table[i]);
            solved++;
        }
    good &= board_verdict(solved == 2, "the table has both rows");
    return !good;
}
