/* The sources of the transport room as one translation unit. A program without scalars refers to
 * none of it, and a small build leaves it out. */
#include "base/base.h"

#if !SDG_SMALL
/* NOLINTBEGIN(bugprone-suspicious-include) */
#include "transport/account.c"
#include "transport/advance.c"
#include "transport/bounds.c"
#include "transport/buoyancy.c"
#include "transport/create.c"
#include "transport/damping.c"
#include "transport/data.c"
#include "transport/factors.c"
#include "transport/kernel.c"
#include "transport/measure.c"
#include "transport/newton.c"
#include "transport/rows.c"
#include "transport/state.c"
#include "transport/wells.c"
/* NOLINTEND(bugprone-suspicious-include) */
#endif
