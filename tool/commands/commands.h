/* The commands of sdg. Each prints its result on standard output. */
#ifndef TOOL_COMMANDS_H
#define TOOL_COMMANDS_H

#include "../case/casefile.h"

enum { STUDY_MAX_LEVELS = 16 };

typedef struct {
    const char *operand; /* the case, the mesh, or the number of a table */
    case_file file;      /* the case, with its overrides */
    int overrides;
    const char **override;
    const char *output, *plot;
    int levels;
    bool json, quiet, resume, check, time, both, slits, firmware;
    double started; /* by platform_seconds */
} invocation;

bool command_run(const invocation *call, fault *f);
bool command_size(const invocation *call, fault *f);
bool command_firmware_size(const invocation *call, fault *f);
bool command_permeability(const invocation *call, fault *f);
bool command_study(const invocation *call, fault *f);
bool command_paper(const invocation *call, fault *f);

#endif
