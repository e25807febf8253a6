// Turns an archive into a shared library, which `validate` can load.
#pragma once

#include <span>

#include "tools/common/scratch_file.hpp"

namespace calzone::tools {

// Links the members that define any of `symbols`. It runs $CXX or c++, with $LDFLAGS and $LDLIBS.
ScratchFile shared_library_from(const std::string& archive, std::span<const std::string> symbols);

}  // namespace calzone::tools
