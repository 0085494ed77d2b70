/* The sdg command: reads its arguments, and hands over to one of commands.h. */
#include "../sdg.h"
#include "base/platform.h"
#include "base/spelling.h"
#include "commands/commands.h"
#include "commands/describe.h"

#include <stdlib.h>
#include <string.h>

static const char help[] =
    "sdg solves 2D Darcy-Forchheimer-Brinkman flow on polygonal meshes:\n"
    "    rho u_t - div(eps grad u) + alpha u + beta |u| u + grad p = f,   div u = s\n"
    "\n"
    "usage:\n"
    "  sdg run CASE [--resume]      solve a case; --resume goes on from its checkpoint\n"
    "  sdg study CASE [--levels N]  errors and orders over N meshes (4); without [exact],\n"
    "                               the reported numbers, their orders and their limits\n"
    "      [--time | --both]        halve the time step instead, or as well\n"
    "      [--plot FILE.svg]        draw the log-log plot\n"
    "  sdg permeability CASE        effective permeability tensor of a periodic cell\n"
    "  sdg size CASE                bytes of pool that the case needs, without solving\n"
    "      [--firmware]             the same in float, on a 32-bit microcontroller\n"
    "  sdg paper [1-4]              recompute the paper's tables, beside the printed values\n"
    "  sdg mesh FILE [-o OUT]       check and describe a mesh; write .vtu, .off, .svg or .h\n"
    "      [--slits]                keep coincident edges apart, as thin walls\n"
    "\n"
    "After a CASE, section.key=value and section.name.key=value override the file:\n"
    "  sdg run case.ini solver.degree=3 boundary.inlet.velocity=1,0 output.vtu=flow.vtu\n"
    "\n"
    "  --check     estimate the error of each number that run or permeability reports;\n"
    "              solver.accuracy=0.01 refines the mesh until they are within 1%\n"
    "  --json      print one JSON object\n"
    "  --quiet     no progress, warnings or summary of a run\n"
    "  --help      this text; `man sdg` and docs/case-files.md list every key\n"
    "  --version\n"
    "\n"
    "A small case:\n"
    "  [mesh]\n"
    "  grid = 32, 32\n"
    "  [model]\n"
    "  alpha = 100\n"
    "  [boundary left]\n"
    "  velocity = 4*y*(1-y), 0\n"
    "  [boundary right]\n"
    "  pressure = 0\n"
    "  [output]\n"
    "  picture = flow.svg\n"
    "\n"
    "Exit codes: 0 done, 1 not converged or not as accurate as asked, 2 bad input or usage,\n"
    "3 not enough pool, 4 a result could not be written, 130 interrupted.\n";

static bool command_mesh(const invocation *call, fault *f)
{
    const describe_request request = {call->operand, call->output, call->slits, call->json,
                                      call->quiet};
    return describe_mesh(&request, f);
}

enum { RUN, STUDY, PERMEABILITY, SIZE, PAPER, MESH, COMMANDS, ANY = -1 };

static const struct {
    const char *name;
    bool (*act)(const invocation *, fault *);
} commands[COMMANDS] = {
    {"run", command_run},   {"study", command_study}, {"permeability", command_permeability},
    {"size", command_size}, {"paper", command_paper}, {"mesh", command_mesh}};

typedef struct {
    invocation call;
    int command; /* or ANY, before one is named */
    const char *levels;
    bool help, version;
} arguments;

/* Reads the option at argv[*i], and its value, which follows = or is the next argument. */
static bool read_option(arguments *a, char **argv, int *i, fault *f)
{
    const struct {
        const char *name;
        int command;
        bool *flag;
        const char **value;
    } option[] = {
        {"--json", ANY, &a->call.json, NULL},
        {"--quiet", ANY, &a->call.quiet, NULL},
        {"-q", ANY, &a->call.quiet, NULL},
        {"--help", ANY, &a->help, NULL},
        {"-h", ANY, &a->help, NULL},
        {"--version", ANY, &a->version, NULL},
        {"--resume", RUN, &a->call.resume, NULL},
        {"--check", a->command == PERMEABILITY ? PERMEABILITY : RUN, &a->call.check, NULL},
        {"--levels", STUDY, NULL, &a->levels},
        {"--time", STUDY, &a->call.time, NULL},
        {"--both", STUDY, &a->call.both, NULL},
        {"--plot", STUDY, NULL, &a->call.plot},
        {"--firmware", SIZE, &a->call.firmware, NULL},
        {"-o", MESH, NULL, &a->call.output},
        {"--output", MESH, NULL, &a->call.output},
        {"--slits", MESH, &a->call.slits, NULL}};
    const token word = {argv[*i], strcspn(argv[*i], "=")};
    const char *attached = word.at[word.length] ? word.at + word.length + 1 : NULL;
    spelling guess = spelling_of(word);
    for (size_t k = 0; k < sizeof option / sizeof *option; k++) {
        spelling_offer(&guess, option[k].name);
        if (!token_is(word, option[k].name))
            continue;
        if (option[k].command != ANY && option[k].command != a->command)
            return FAIL(f, NULL, 0, "%s goes after `sdg %s`", option[k].name,
                        commands[option[k].command].name);
        if (option[k].flag) {
            *option[k].flag = true;
            return !attached || FAIL(f, NULL, 0, "%s takes no value", option[k].name);
        }
        *option[k].value = attached ? attached : argv[++*i];
        return *option[k].value || FAIL(f, NULL, 0, "%s needs a value", option[k].name);
    }
    return FAIL(f, NULL, 0, "unknown option %s; the nearest is %s", word.at, guess.nearest);
}

static bool read_command(arguments *a, const char *word, fault *f)
{
    spelling guess = spelling_of(token_of(word));
    for (int k = 0; k < COMMANDS; k++) {
        spelling_offer(&guess, commands[k].name);
        if (strcmp(word, commands[k].name) == 0)
            a->command = k;
    }
    a->help |= strcmp(word, "help") == 0;
    if (a->command != ANY || a->help)
        return true;
    if (platform_kind_of(word) == PLATFORM_FILE)
        return FAIL(f, NULL, 0, "expected a command before the file: try `sdg run %s`", word);
    return FAIL(f, NULL, 0, "unknown command '%s'; the nearest is %s (see sdg --help)", word,
                guess.nearest);
}

static bool read_operand(arguments *a, const char *word, fault *f)
{
    invocation *call = &a->call;
    const bool assignment = strchr(word, '=') != NULL;
    if (!call->operand && !(a->command == PAPER && assignment))
        call->operand = word;
    else if (assignment && a->command != MESH)
        call->override[call->overrides++] = word;
    else
        return FAIL(f, NULL, 0, "unexpected argument '%s'%s", word,
                    a->command == MESH ? "" : "; an override is section.key=value, without blanks");
    return true;
}

static bool read_arguments(arguments *a, int argc, char **argv, fault *f)
{
    bool options = true;
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i];
        if (options && strcmp(word, "--") == 0)
            options = false;
        else if (options && word[0] == '-' ? !read_option(a, argv, &i, f)
                 : a->command == ANY       ? !read_command(a, word, f)
                                           : !read_operand(a, word, f))
            return false;
    }
    return true;
}

static bool act(arguments *a, fault *f)
{
    invocation *call = &a->call;
    double levels = 0;
    if (a->help || a->version) {
        (void)fputs(a->help ? help : "sdg " SDG_VERSION "\n", stdout);
        return true;
    }
    if (a->command == ANY) {
        (void)fputs(help, stderr);
        return FAIL(f, NULL, 0, "no command given");
    }
    if (!call->operand && a->command != PAPER)
        return FAIL(f, NULL, 0, "usage: sdg %s %s (see sdg --help)", commands[a->command].name,
                    a->command == MESH ? "FILE" : "CASE");
    if (!token_number(token_of(a->levels), &levels) ||
        !(levels >= 1 && levels <= STUDY_MAX_LEVELS) || levels != (int)levels)
        return FAIL(f, NULL, 0, "--levels is a whole number from 1 to %d", STUDY_MAX_LEVELS);
    call->levels = (int)levels;
    if (call->time && call->both)
        return FAIL(f, NULL, 0, "give either --time or --both");
    if (a->command < PAPER && !(case_read(&call->file, call->operand, f) &&
                                case_override(&call->file, call->overrides, call->override, f)))
        return false;
    return commands[a->command].act(call, f);
}

int main(int argc, char **argv)
{
    arguments a = {.call.started = platform_seconds(), .command = ANY, .levels = "4"};
    fault f = {EXIT_DONE, ""};
    a.call.override = allocate((size_t)argc, sizeof *a.call.override);
    bool ok = read_arguments(&a, argc, argv, &f) && act(&a, &f);
    if (ok && (fflush(stdout) != 0 || ferror(stdout))) {
        fault_set(&f, EXIT_NOT_WRITTEN, NULL, 0, "standard output could not be written");
        ok = false;
    }
    if (!ok)
        (void)fprintf(stderr, "sdg: %s\n", f.message);
    case_free(&a.call.file);
    free(a.call.override);
    return ok ? EXIT_DONE : (int)f.code;
}
