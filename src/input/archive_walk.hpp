// Reads an archive as a folder. Each member is a file whose path starts with the archive's path.
#pragma once

#include "src/input/file_walk.hpp"

namespace calzone {

// Whether the file is a tar or zip archive that is read as a folder. A stream stays open in `file`.
bool opens_as_archive(InputFile& file, const InputSettings& settings);

// Visits the members that the settings choose, in the archive's order. A member can be opened only
// during its visit. Unless it is `reread`, only one of its readers may go past its first 64 KiB.
void walk_archive(const InputFile& file, const InputSettings& settings, bool reread,
                  const FileWalk::Visit& visit, LeftOut& left_out);

}  // namespace calzone
