// A static hash table from strings to numbers. It does not store the strings, so a lookup returns a
// few candidates, which the caller checks. It takes 1.25 times the bits of the numbers.
#pragma once

#include <functional>
#include <string_view>

#include "src/succinct/packed.hpp"

namespace calzone {

class KeyTable {
 public:
  using Put = std::function<void(std::string_view key, uint64_t number)>;

  KeyTable() = default;
  // `list` is called twice, and must pass the same entries to `put`. There should be about
  // `expected` entries.
  KeyTable(uint64_t expected, const std::function<void(const Put& put)>& list);

  bool empty() const { return ends_.size() == 0; }

  // Returns the numbers that may have the key, in the order in which they were put.
  std::vector<uint64_t> candidates(std::string_view key) const;

  void fields(Fields& field) {
    field("ends", ends_);
    field("numbers", numbers_);
  }

 private:
  Packed ends_;  // of each bucket, in `numbers_`
  Packed numbers_;
};

}  // namespace calzone
