/* The command `sdg paper`: recomputes the four tables of Zhao, Lam and Chung. */
#include "../base/file.h"
#include "../base/json.h"
#include "commands.h"
#include "simulation.h"

#include <string.h>

enum { TABLES = 4, BLOCKS = 4, MESHES = 4, ROWS = BLOCKS * MESHES };

/* The problem of data/paper.ini. */
static const char problem[] = "[mesh]\ngrid = %d\n"
                              "[model]\nepsilon = %g\nalpha = 1\nbeta = %g\n"
                              "[boundary all]\nvelocity = 0, 0\n"
                              "[time]\nend = 0.1\nsteps = %d\nscheme = %s\n"
                              "[exact]\n"
                              "velocity = pi*x^2*(1-x)^2*sin(2*pi*y)*sin(2*pi*t),"
                              " -2*x*(1-x)*(1-2*x)*sin(pi*y)^2*sin(2*pi*t)\n"
                              "pressure = (sin(x)*cos(y) + sin(1)*(cos(1) - 1))*cos(2*pi*t)\n";

/* The errors in u, L and p as the paper prints them, in the order of data/paper-tables.tsv. */
static const double printed[TABLES * ROWS][3] = {
    {2.45e-02, 1.35e-01, 6.63e-02}, {6.13e-03, 5.65e-02, 2.37e-02}, {1.54e-03, 1.51e-02, 5.83e-03},
    {3.85e-04, 3.90e-03, 1.35e-03}, {2.22e-02, 1.45e-02, 6.07e-03}, {5.62e-03, 5.27e-03, 1.29e-03},
    {1.48e-03, 1.42e-03, 2.68e-04}, {3.82e-04, 3.75e-04, 6.22e-05}, {2.22e-02, 1.51e-03, 5.93e-03},
    {5.62e-03, 6.04e-04, 1.26e-03}, {1.46e-03, 2.24e-04, 2.59e-04}, {3.69e-04, 9.63e-05, 6.05e-05},
    {2.22e-02, 1.51e-05, 5.93e-03}, {5.62e-03, 6.05e-06, 1.26e-03}, {1.46e-03, 2.26e-06, 2.59e-04},
    {3.69e-04, 9.98e-07, 6.05e-05}, {2.45e-02, 1.35e-01, 6.63e-02}, {6.13e-03, 5.65e-02, 2.37e-02},
    {1.54e-03, 1.51e-02, 5.83e-03}, {3.85e-04, 3.90e-03, 1.35e-03}, {2.41e-02, 1.33e-01, 6.97e-02},
    {6.10e-03, 5.56e-02, 2.33e-02}, {1.54e-03, 1.51e-02, 5.82e-03}, {3.85e-04, 3.89e-03, 1.35e-03},
    {2.27e-02, 1.42e-01, 1.12e-01}, {5.92e-03, 5.15e-02, 2.23e-02}, {1.53e-03, 1.46e-02, 5.85e-03},
    {3.89e-04, 3.87e-03, 1.37e-03}, {2.34e-02, 1.88e-01, 4.75e-01}, {5.84e-03, 6.64e-02, 8.76e-02},
    {1.50e-03, 1.57e-02, 1.19e-02}, {3.89e-04, 3.88e-03, 2.15e-03}, {2.51e-02, 1.46e-01, 6.05e-02},
    {6.17e-03, 5.79e-02, 2.45e-02}, {1.54e-03, 1.52e-02, 5.87e-03}, {3.85e-04, 3.91e-03, 1.35e-03},
    {2.22e-02, 1.39e-02, 6.12e-03}, {5.64e-03, 5.29e-03, 1.26e-03}, {1.49e-03, 1.49e-03, 2.69e-04},
    {3.82e-04, 3.85e-04, 6.22e-05}, {2.22e-02, 1.44e-03, 5.98e-03}, {5.59e-03, 5.88e-04, 1.22e-03},
    {1.46e-03, 2.22e-04, 2.59e-04}, {3.69e-04, 9.61e-05, 6.06e-05}, {2.22e-02, 1.44e-05, 5.98e-03},
    {5.59e-03, 5.88e-06, 1.22e-03}, {1.46e-03, 2.23e-06, 2.59e-04}, {3.69e-04, 9.95e-07, 6.05e-05},
    {2.51e-02, 1.46e-01, 6.05e-02}, {6.17e-03, 5.79e-02, 2.45e-02}, {1.54e-03, 1.52e-02, 5.87e-03},
    {3.85e-04, 3.91e-03, 1.35e-03}, {2.48e-02, 1.44e-01, 6.19e-02}, {6.14e-03, 5.73e-02, 2.45e-02},
    {1.54e-03, 1.52e-02, 5.89e-03}, {3.85e-04, 3.90e-03, 1.35e-03}, {2.36e-02, 1.40e-01, 8.64e-02},
    {5.98e-03, 5.38e-02, 2.64e-02}, {1.53e-03, 1.48e-02, 6.13e-03}, {3.86e-04, 3.89e-03, 1.38e-03},
    {2.29e-02, 1.47e-01, 4.63e-01}, {5.73e-03, 5.58e-02, 1.10e-01}, {1.49e-03, 1.48e-02, 1.43e-02},
    {3.82e-04, 3.85e-03, 2.26e-03},
};

typedef struct {
    int table, n, steps;
    const char *scheme;
    double epsilon, beta;
    sdg_errors ours;
} paper_row;

/* Tables 1 and 3 vary epsilon, and 2 and 4 beta; 1 and 2 use backward Euler, and 3 and 4 BDF2. */
static paper_row describe(int index)
{
    static const double epsilon[BLOCKS] = {1, 1e-2, 1e-4, 1e-8}, beta[BLOCKS] = {1, 1e2, 1e3, 1e4};
    const int table = index / ROWS + 1, block = index % ROWS / MESHES, n = 2 << index % MESHES;
    return (paper_row){.table = table,
                       .n = n,
                       .steps = table <= 2 ? n * n : n,
                       .scheme = table <= 2 ? "euler" : "bdf2",
                       .epsilon = table % 2 ? epsilon[block] : 1,
                       .beta = table % 2 ? 1 : beta[block]};
}

static bool compute(const invocation *call, paper_row *row, fault *f)
{
    char text[sizeof problem + 100];
    case_file file;
    simulation_outcome outcome;
    (void)snprintf(text, sizeof text, problem, row->n, row->epsilon, row->beta, row->steps,
                   row->scheme);
    const bool ok = case_parse(&file, "the paper's problem", text, strlen(text), f) &&
                    case_override(&file, call->overrides, call->override, f) &&
                    simulation_measure(&file, (setup_request){.quiet = call->quiet}, &outcome, f);
    if (ok)
        row->ours = outcome.errors;
    case_free(&file);
    return ok;
}

static void print_row(int index, const paper_row *row)
{
    const double *theirs = printed[index];
    if (index % ROWS == 0)
        out_print(stdout,
                  "Table %d: %s, alpha = 1, L2 errors at T = 0.1\n"
                  "                             ------- u ------   ------- L ------   "
                  "------- p ------\n"
                  "epsilon   beta   n  steps       ours  printed      ours  printed      "
                  "ours  printed\n",
                  row->table, row->table <= 2 ? "backward Euler" : "BDF2");
    out_print(stdout, "%7g %6g %3d %6d  %9.3e %8.2e %9.3e %8.2e %9.3e %8.2e\n%s", row->epsilon,
              row->beta, row->n, row->steps, row->ours.u, theirs[0], row->ours.L, theirs[1],
              row->ours.p, theirs[2], index % MESHES == MESHES - 1 ? "\n" : "");
    (void)fflush(stdout);
}

static void json_errors(json *j, const char *key, const double value[3])
{
    json_open(j, key, '{');
    json_number(j, "u", value[0]);
    json_number(j, "L", value[1]);
    json_number(j, "p", value[2]);
    json_close(j, '}');
}

static void print_json(const paper_row *row, int first, int end)
{
    json j = {stdout, 0, false};
    json_open(&j, NULL, '{');
    json_open(&j, "rows", '[');
    for (int i = first; i < end; i++) {
        json_open(&j, NULL, '{');
        json_integer(&j, "table", row[i].table);
        json_string(&j, "scheme", row[i].scheme);
        json_number(&j, "epsilon", row[i].epsilon);
        json_number(&j, "beta", row[i].beta);
        json_integer(&j, "n", row[i].n);
        json_integer(&j, "steps", row[i].steps);
        json_errors(&j, "error", (double[]){row[i].ours.u, row[i].ours.L, row[i].ours.p});
        json_errors(&j, "printed", printed[i]);
        json_close(&j, '}');
    }
    json_close(&j, ']');
    json_close(&j, '}');
}

bool command_paper(const invocation *call, fault *f)
{
    const char *table = call->operand;
    if (table && (table[0] < '1' || table[0] > '0' + TABLES || table[1]))
        return FAIL(f, NULL, 0, "the paper has tables 1 to %d, not '%s'", TABLES, table);
    const int first = table ? (table[0] - '1') * ROWS : 0;
    const int end = table ? first + ROWS : TABLES * ROWS;
    paper_row row[TABLES * ROWS];
    for (int i = first; i < end; i++) {
        row[i] = describe(i);
        if (!compute(call, &row[i], f))
            return false;
        if (!call->json)
            print_row(i, &row[i]);
    }
    if (call->json)
        print_json(row, first, end);
    else
        out_print(
            stdout,
            "Our errors differ from the printed ones: u is 3 to 10%% lower, L is within 17%%\n"
            "and p within 32%%. The cause is not known; the paper does not state its\n"
            "quadrature or its interior points. An independent implementation with a direct\n"
            "solver (the direct_ columns of data/paper-tables.tsv) agrees with ours.\n");
    return true;
}
