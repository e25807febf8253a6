// The original header has no extern "C", so C++ clients that keep it ask for mangled names.
#include <sys/types.h>

#include "src/api/classic/classic.hpp"

using uchar = unsigned char;

#pragma GCC visibility push(default)
#include "src/api/classic/classic_names.inc"
#pragma GCC visibility pop
