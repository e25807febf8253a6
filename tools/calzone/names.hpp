// Which documents a user means by a name.
#pragma once

#include "tools/calzone/client.hpp"

namespace calzone::tools {

enum class Naming { kPaths, kRecords, kEither };

// The same for "a/b", "./a//b" and "a/b/".
std::string plain_path(std::string_view path);
// Of a FASTA header.
std::string first_word(std::string_view name);

// For each name in turn, the documents that have it, as it is or as `list` prints it. Or else,
// among paths, those of that path or within that folder; among records, those of that first word. A
// name that means none is an error.
std::vector<std::vector<Document>> documents_named(const Handle& index,
                                                   std::span<const std::string> names,
                                                   Naming naming);

}  // namespace calzone::tools
