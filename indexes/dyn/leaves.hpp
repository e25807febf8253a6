// Builds, saves and loads all the leaves of a collection's BWT.
#pragma once

#include "indexes/dyn/catalogue.hpp"
#include "src/construct/text.hpp"
#include "src/succinct/dynamic/saved_leaves.hpp"
#include "src/succinct/dynamic/sequence.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

// `text` must contain the catalogue's documents, none of which may be removed. This call releases
// `text`.
std::vector<Leaf::Owned> sort_into_leaves(Text& text, const Catalogue& catalogue, const Job& job);

struct SavedLeaves {
  LeafSection symbols;
  // For each sample, in the order of the rows.
  Packed rows;
  Packed numbers;

  SavedLeaves() = default;
  SavedLeaves(const Sequence& sequence, const Catalogue& catalogue);

  // Fails unless the leaves are valid and each sample marks exactly one row.
  std::vector<Leaf::Owned> load(const Fields& field) const;

  void fields(Fields& field) {
    symbols.fields(field, "bytes");
    field("rows", rows);
    field("numbers", numbers);
  }
};

}  // namespace calzone
