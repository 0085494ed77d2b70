/* The library as a firmware has it that leaves nothing out. */
#define OWN(name) name##_of_whole_build
#include "firmware_library.h"
