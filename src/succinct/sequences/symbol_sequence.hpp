// The sequences of calzone_succinct.h, implemented with the structures of the backends. The caller
// has checked that positions lie within the sequence.
#pragma once

#include <memory>

#include "src/base/job.hpp"
#include "src/base/options.hpp"
#include "src/base/range.hpp"
#include "src/file/fields.hpp"

namespace calzone {

class SymbolSequence {
 public:
  // A kind's number is stored in its file.
  enum Kind : uint64_t { kPlain, kSparse, kStatic, kDynamic, kEbds, kRrr, kKinds };
  static constexpr std::array<const char*, kKinds> kKindNames = {"plain",   "sparse", "static",
                                                                 "dynamic", "ebds",   "rrr"};

  SymbolSequence(Kind kind, uint64_t length) : length_(length), kind_(kind) {}
  virtual ~SymbolSequence() = default;

  static std::unique_ptr<SymbolSequence> open(
      const std::string& path, bool is_mapped,
      std::unique_ptr<SymbolSequence> (*empty_ebds)(uint64_t length));
  void save(const std::string& path) const;

  const char* kind_name() const { return kKindNames[kind_]; }
  uint64_t length() const { return length_; }
  virtual uint64_t memory() const { return section_bytes(const_cast<SymbolSequence&>(*this)); }

  virtual void access(Range positions, uint8_t* out) const = 0;
  virtual uint8_t at(uint64_t position) const {
    uint8_t symbol = 0;
    access({position, position + 1}, &symbol);
    return symbol;
  }
  virtual uint64_t rank(uint8_t /*symbol*/, uint64_t /*position*/) const { refuse("rank"); }
  // Returns the length if there is no such occurrence.
  virtual uint64_t select(uint8_t /*symbol*/, uint64_t /*rank*/) const { refuse("select"); }
  virtual void insert(uint64_t /*position*/, Bytes /*bytes*/) { refuse("insert"); }
  virtual void erase(Range /*positions*/) { refuse("erase"); }

  // Listing the fields for saving does not modify the sequence.
  virtual void fields(Fields& field) = 0;

 protected:
  [[noreturn]] void refuse(const char* call) const;

  uint64_t length_;
  CpuLevel cpu_ = chosen_cpu_level();

 private:
  Kind kind_;
};

using OwnedSequence = std::unique_ptr<SymbolSequence>;

// `kind` is kPlain, kSparse or kRrr.
OwnedSequence sequence_of_bits(std::span<const uint64_t> words, uint64_t length,
                               SymbolSequence::Kind kind);
OwnedSequence sequence_of_ones(std::span<const uint64_t> positions, uint64_t length,
                               SymbolSequence::Kind kind);
OwnedSequence static_sequence(Bytes bytes, const Job& job);
OwnedSequence dynamic_sequence(Bytes bytes);

// Each returns an empty sequence, whose fields the caller then loads.
OwnedSequence empty_bit_sequence(SymbolSequence::Kind kind, uint64_t length);
OwnedSequence empty_byte_sequence(SymbolSequence::Kind kind, uint64_t length);

}  // namespace calzone
