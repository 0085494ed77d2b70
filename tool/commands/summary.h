/* What a run prints when it is done, as text or as JSON. */
#ifndef TOOL_SUMMARY_H
#define TOOL_SUMMARY_H

#include "../accuracy/measured.h"
#include "../base/json.h"
#include "simulation.h"

#define MIB 1048576.0

/* Measures the solved flow. The uncertainty may be NULL. `started` is by platform_seconds. */
bool summary_print(simulation *m, const run_numbers *uncertainty, bool as_json, double started,
                   fault *f);

/* The members that count cells, iterations, bytes and seconds. */
void summary_effort(json *j, const simulation *m, const sdg_statistics *n, double seconds);

/* Prints a value and, unless `margin` is NULL, its uncertainty. */
void summary_value(const char *before, int width, double value, const double *margin);

/* The line on what [solver] accuracy came to, if the case has one. */
void summary_accuracy(const simulation *m);

/* What the case came to on the mesh: its regions, screens and fields, and the total source. */
void summary_case_json(json *j, const setup *s, double source);
void summary_case_text(const setup *s, double source);

void summary_warnings(json *j, const setup *s);

#endif
