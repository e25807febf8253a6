// interface.h, for C clients and for C++ clients with our header.
#include "src/api/classic/classic.hpp"

#pragma GCC visibility push(default)
#include <interface.h>

#include "src/api/classic/classic_names.inc"
#pragma GCC visibility pop
