/* The build options; docs/porting.md describes them. */
#ifndef SDG_BUILD_H
#define SDG_BUILD_H

/* A small build is for microcontrollers. It works a little more to keep less in the pool. It has no
 * transported scalars, and none of the parts below unless they are asked for. */
#ifndef SDG_SMALL
#define SDG_SMALL 0
#endif

#ifndef SDG_THREADS /* needs OpenMP */
#define SDG_THREADS 0
#endif
#ifndef SDG_BATCH
#define SDG_BATCH (SDG_SMALL ? 1 : 8) /* a power of two; 1 suits a processor without vectors */
#endif
#ifndef SDG_MAX_DEGREE
#define SDG_MAX_DEGREE (SDG_SMALL ? 1 : 6)
#endif
#ifndef SDG_MIN_DEGREE
#define SDG_MIN_DEGREE (SDG_SMALL ? SDG_MAX_DEGREE : 0)
#endif

#ifndef SDG_WITH_MESSAGES
#define SDG_WITH_MESSAGES (!SDG_SMALL)
#endif
#ifndef SDG_WITH_SADDLE
#define SDG_WITH_SADDLE (!SDG_SMALL)
#endif
#ifndef SDG_WITH_GMRES
#define SDG_WITH_GMRES (!SDG_SMALL)
#endif
#ifndef SDG_WITH_PATCHES
#define SDG_WITH_PATCHES (!SDG_SMALL)
#endif
#ifndef SDG_WITH_PERIODIC /* and pressures on several loops of the boundary */
#define SDG_WITH_PERIODIC (!SDG_SMALL)
#endif
#ifndef SDG_WITH_SOURCES
#define SDG_WITH_SOURCES (!SDG_SMALL)
#endif
#ifndef SDG_WITH_WELLS
#define SDG_WITH_WELLS SDG_WITH_SOURCES
#endif
#ifndef SDG_WITH_INTERFACES /* screens, and the friction between two media */
#define SDG_WITH_INTERFACES (!SDG_SMALL)
#endif
#ifndef SDG_WITH_TENSORS /* in the drag: a tensor alpha, and Newton's method */
#define SDG_WITH_TENSORS (!SDG_SMALL)
#endif
#ifndef SDG_WITH_CONVECTION
#define SDG_WITH_CONVECTION (SDG_WITH_GMRES && SDG_WITH_TENSORS)
#endif

#if SDG_WITH_WELLS && !SDG_WITH_SOURCES
#error "SDG_WITH_WELLS needs SDG_WITH_SOURCES"
#endif
#if SDG_WITH_CONVECTION && !(SDG_WITH_GMRES && SDG_WITH_TENSORS)
#error "SDG_WITH_CONVECTION needs SDG_WITH_GMRES and SDG_WITH_TENSORS"
#endif

#endif
