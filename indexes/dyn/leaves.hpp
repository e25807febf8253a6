// The leaves of a collection's BWT all at once: from its text, and to and from a file.
#pragma once

#include "indexes/dyn/catalogue.hpp"
#include "src/construct/text.hpp"
#include "src/dynamic/sequence.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

// `text` holds the catalogue's documents, of which none is removed. It is released.
std::vector<Leaf::Owned> sort_into_leaves(Text& text, const Catalogue& catalogue, const Job& job);

struct SavedLeaves {
  Array<uint8_t> bytes;
  // For each sample, in the order of the rows.
  Packed rows;
  Packed numbers;

  SavedLeaves() = default;
  SavedLeaves(const Sequence& sequence, const Catalogue& catalogue);

  // Fails unless they are sound, with each sample on one row.
  std::vector<Leaf::Owned> load(const Fields& field) const;

  void fields(Fields& field) {
    field("bytes", bytes);
    field("rows", rows);
    field("numbers", numbers);
  }
};

}  // namespace calzone
