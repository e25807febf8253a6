// All the leaves of a dynamic sequence, as one section of a file.
#pragma once

#include <functional>

#include "src/file/fields.hpp"
#include "src/succinct/dynamic/leaf.hpp"

namespace calzone {

void require_sound_leaf(bool sound);

class LeafSection {
 public:
  // Returns the marks of the next leaf, given its size.
  using NextMarks = std::function<std::span<const Mark>(uint64_t size)>;

  LeafSection() = default;
  explicit LeafSection(std::span<Leaf* const> leaves);

  // Returns at least one leaf. Fails unless they are valid.
  std::vector<Leaf::Owned> load(const NextMarks& next_marks) const;

  // Releases 1.0 and 1.1 saved smaller leaves of one tier, in a section named `old_name`.
  void fields(Fields& field, std::string_view old_name) {
    is_old_ = field.loading() && field.has(old_name);
    field(is_old_ ? old_name : "coded", bytes_);
  }

 private:
  std::vector<Leaf::Owned> recode(const NextMarks& next_marks) const;

  Array<uint8_t> bytes_;
  bool is_old_ = false;
};

}  // namespace calzone
