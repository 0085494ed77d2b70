/* The library as a small firmware has it. Messages and further degrees take no room in the pool. */
#define SDG_SMALL 1
#define SDG_WITH_MESSAGES 1
#define SDG_MIN_DEGREE 0
#define SDG_MAX_DEGREE 6
#define OWN(name) name##_of_small_build
#include "firmware_library.h"
