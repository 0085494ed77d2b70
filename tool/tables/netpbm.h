/* Netpbm's bitmaps (P1, P4) and grey maps (P2, P5), for table.c. */
#ifndef TOOL_NETPBM_H
#define TOOL_NETPBM_H

#include "../base/text.h"
#include "table.h"

int netpbm_kind(scanner s); /* the n of a leading "Pn" that a number follows, or 0 */
bool netpbm_read(table *t, scanner *s);

#endif
