// Patterns as an index of sequences spells them. Other indexes take patterns as they are.
#pragma once

#include "src/collection/index.hpp"

namespace calzone {

class Spelled {
 public:
  enum Form {
    kPattern,     // digits and blanks are skipped
    kPeptide,     // also the * of a stop codon at its end, unless the index has such
    kSameLength,  // offsets do not change
    kExpression
  };

  // The patterns must outlive it. Invalid patterns are left as they are.
  Spelled(const Index& index, const Batch& batch, Form form = kPattern);
  Spelled(const Index& index, Bytes pattern, Form form = kPattern);
  Spelled(const Spelled&) = delete;
  Spelled& operator=(const Spelled&) = delete;

  const Batch& batch() const { return batch_; }
  Bytes operator[](size_t which) const { return batch_[which]; }

 private:
  void spell(const Index& index, Form form);

  OnePattern only_{Bytes()};
  Batch batch_;
  std::vector<const uint8_t*> starts_;
  std::vector<size_t> lengths_;
  std::vector<std::string> letters_;
};

}  // namespace calzone
