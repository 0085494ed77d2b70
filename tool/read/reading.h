/* What the readers share: the calls with which they fill in a draft, each within its limit.
 * Faults stick, as in the scanner: after the first, these calls do nothing. */
#ifndef TOOL_READ_READING_H
#define TOOL_READ_READING_H

#include "../repair/draft.h"

typedef struct {
    char kind; /* 'i' signed, 'u' unsigned, 'f' floating */
    int bytes;
} number_type;

double draft_decode(const unsigned char *bytes, number_type type, bool big_endian);
double draft_value(draft *d, number_type type, const char *what); /* may be NaN or infinite */
long long draft_whole(draft *d, double value, const char *what);
int draft_count(draft *d, const char *things, int limit, size_t bytes); /* scan_claim, of a word */
bool draft_skip_to(scanner *s, const char *text); /* to just after it; false if it never comes */
bool draft_starts_with(token word, const char *prefixes); /* any in a list with blanks; any case */
int draft_words_on_line(scanner *s);                      /* passes the next line that has any */
bool draft_has_extension(const char *path, const char *extension);

void draft_point(draft *d, const double xyz[3]);
void draft_text_point(draft *d, int dimensions);

/* An element is its nodes, which the file counts from `base`, and then draft_element with the
 * number of them that are corners: 1 for a point, 2 for a line. That returns the index of the new
 * segment or cell, or -1. */
void draft_node(draft *d, long long number, long long base);
void draft_text_nodes(draft *d, int count, long long base);
int draft_element(draft *d, int corners, long long label);

/* A group, made on first use; NULL after a fault. The pointer lasts until the next of these. */
polygon_group *draft_group(draft *d, int dimension, long long number);
polygon_group *draft_named_group(draft *d, int dimension, token name);
void draft_tag(draft *d, int dimension, long long number, int element);
char *draft_name(token name); /* as clean UTF-8 */

/* The values of a cell array for all cells so far, NaN at first; NULL past the limit. `repeat`
 * counts the file's earlier arrays of the same name, which are kept apart from this one. */
double *draft_array(draft *d, token name, int component, int components, int repeat);
void draft_unread_array(draft *d, token name); /* lists one that is not numbers on cells */

bool draft_refuse_3d(draft *d, const char *cells);

/* If the scanner is at the start of a format that is known but not read, fails with its name and
 * the way to convert it. */
void refuse_foreign_format(scanner *s);

void read_gmsh(draft *d);
void read_vtk(draft *d);
void read_vtu(draft *d);
void read_off(draft *d);
void read_obj(draft *d);
void read_fvca(draft *d);
void read_freefem(draft *d);
void read_medit(draft *d);
void read_triangle(draft *d);

#endif
