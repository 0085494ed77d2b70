/* The defaults of a problem and of the options, and the checks that need no mesh. */
#include "problem.h"

sdg_problem sdg_default_problem(void)
{
    sdg_problem problem;

    memset(&problem, 0, sizeof problem);
    problem.epsilon.value[0] = problem.rho.value[0] = problem.beavers_joseph.value[0] = 1;
    return problem;
}

sdg_options sdg_default_options(void)
{
    sdg_options options;

    memset(&options, 0, sizeof options);
    options.degree = MAX(SDG_MIN_DEGREE, MIN(1, SDG_MAX_DEGREE));
    options.preconditioner = SDG_WITH_PATCHES ? SDG_PATCHES : SDG_POINTS;
    options.tolerance = SINGLE ? (real)1e-5 : (real)1e-8;
    options.max_linear = 20000;
    options.max_nonlinear = 200;
    options.restart = 30;
    options.extrapolation = 5;
    options.line_search = 1;
    return options;
}

static sdg_status check_range(sdg_error *error, const char *name, int value, int low, int high)
{
    if (value >= low && value <= high)
        return SDG_OK;
    return report(error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1,
                  "%s is %d, but this build takes %d to %d", name, value, low, high);
}

PRIVATE sdg_status check_options(const sdg_options *options, sdg_error *error)
{
    TRY(check_range(error, "degree", options->degree, SDG_MIN_DEGREE, SDG_MAX_DEGREE));
    TRY(check_range(error, "scheme", (int)options->scheme, SDG_BDF2, SDG_STEADY));
    TRY(check_range(error, "method", (int)options->method, SDG_STREAM, SDG_WITH_SADDLE));
    TRY(check_range(error, "krylov", (int)options->krylov, SDG_MINRES, SDG_WITH_GMRES));
    TRY(check_range(error, "preconditioner", (int)options->preconditioner, !SDG_WITH_PATCHES,
                    SDG_FACTOR + SDG_WITH_PATCHES));
    TRY(check_range(error, "nonlinear", (int)options->nonlinear, SDG_PICARD, SDG_WITH_TENSORS));
    TRY(check_range(error, "max_linear", options->max_linear, 1, INT_MAX));
    TRY(check_range(error, "max_nonlinear", options->max_nonlinear, 1, INT_MAX));
    TRY(check_range(error, "restart", options->restart, 1, 1000));
    TRY(check_range(error, "extrapolation", options->extrapolation, 1, 8));
    TRY(check_range(error, "budget", options->budget, 0, INT_MAX / 2));
    if (!(options->tolerance > 0 && options->tolerance < 1))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1,
                      "the tolerance is %g, but must lie between 0 and 1", &options->tolerance);
    return SDG_OK;
}

static sdg_status check_list(sdg_error *error, sdg_subject subject, const char *name, int count,
                             const void *list)
{
    if (count == 0 || (count > 0 && list))
        return SDG_OK;
    return report(error, SDG_BAD_INPUT, subject, -1, "there are %d %s, but no array of them", count,
                  name);
}

static bool has_periodic_pair(const sdg_problem *problem)
{
    for (int i = 0; i < problem->boundaries; i++)
        if (problem->boundary[i].condition == SDG_PERIODIC)
            return true;
    return false;
}

/* The first part of the problem that this build leaves out, if any. */
static sdg_subject missing_part(const sdg_problem *p)
{
    return !SDG_WITH_SOURCES && !is_zero(&p->source)          ? SDG_ABOUT_SOURCE
           : !SDG_WITH_WELLS && p->wells > 0                  ? SDG_ABOUT_WELL
           : !SDG_WITH_INTERFACES && p->screens > 0           ? SDG_ABOUT_SCREEN
           : !SDG_WITH_CONVECTION && !is_zero(&p->convection) ? SDG_ABOUT_CONVECTION
           : !SDG_WITH_TENSORS && p->tensor                   ? SDG_ABOUT_ALPHA
           : !SDG_WITH_PERIODIC && has_periodic_pair(p)       ? SDG_ABOUT_BOUNDARY
                                                              : SDG_ABOUT_NOTHING;
}

PRIVATE sdg_status check_problem(const sdg_problem *problem, sdg_error *error)
{
    TRY(check_list(error, SDG_ABOUT_BOUNDARY, "boundaries", problem->boundaries,
                   problem->boundary));
    TRY(check_list(error, SDG_ABOUT_WELL, "wells", problem->wells, problem->well));
    TRY(check_list(error, SDG_ABOUT_SCREEN, "screens", problem->screens, problem->screen));
    if (missing_part(problem) != SDG_ABOUT_NOTHING)
        return report(error, SDG_BAD_INPUT, missing_part(problem), -1,
                      "the problem has a source, wells, screens, convection, a tensor or a "
                      "periodic pair that this build leaves out");
    for (int i = 0; i < problem->boundaries; i++)
        if ((unsigned)problem->boundary[i].condition > SDG_FLUX)
            return blame(error,
                         report(error, SDG_BAD_INPUT, SDG_ABOUT_BOUNDARY, -1,
                                "a boundary's condition is %d, which is no sdg_condition",
                                (int)problem->boundary[i].condition),
                         i);
    if (!isfinite(problem->start_time))
        return report(error, SDG_BAD_INPUT, SDG_ABOUT_OPTIONS, -1, "the start time is %g",
                      &problem->start_time);
    return SDG_OK;
}
