// Which documents a user means by a name.
#pragma once

#include "tools/calzone/client.hpp"

namespace calzone::tools {

struct Named {
  std::vector<Document> documents;
  bool by_word = false;
};

// For each name in turn: the documents that have it, as it is or as `list` prints it; or else those
// within a folder of that name; or else those whose name starts with it as a word, as a FASTA
// header does. A name that means none is an error.
std::vector<Named> documents_named(const Handle& index, std::span<const std::string> names);

}  // namespace calzone::tools
