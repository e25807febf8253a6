// A list of the notes of documents, compressed in blocks. Each block is a zstd frame of whole
// entries. Format version 2 stores the entries uncompressed.
#pragma once

#include <unordered_map>

#include "src/base/locked.hpp"
#include "src/file/fields.hpp"
#include "src/file/number_log.hpp"
#include "src/succinct/packed.hpp"

struct ZSTD_CCtx_s;
struct ZSTD_DCtx_s;

namespace calzone {

// It is created at first use, and then serves every block.
using NoteContext = std::shared_ptr<ZSTD_DCtx_s>;

// The last block that one reader has decoded.
struct NoteBlock {
  uint64_t number = UINT64_MAX;
  std::string bytes = {};
  NoteContext context = {};
};

class PackedNotes {
 public:
  class Builder;

  bool empty() const { return bytes_.empty(); }

  // The entry is valid as long as this object, which keeps each block that it decodes for this
  // call. It is thread-safe.
  std::string_view operator[](uint64_t entry) const;
  // Keeps nothing. The entry is valid until `block` is used again.
  std::string_view read(uint64_t entry, NoteBlock& block) const;

  void fields(Fields& field);

 private:
  struct Kept {
    std::unordered_map<uint64_t, std::string> blocks;
    NoteContext context;
  };

  // decoded(number) returns a block's bytes.
  template <class Decoded>
  std::string_view find(uint64_t entry, Decoded decoded) const;
  std::string decode(uint64_t block, NoteContext& context) const;

  Array<uint8_t> bytes_;
  Packed ends_;        // of the entries, uncompressed
  Packed block_ends_;  // uncompressed
  Packed frame_ends_;  // in `bytes_`
  std::shared_ptr<Locked<Kept>> kept_ = std::make_shared<Locked<Kept>>();
};

class PackedNotes::Builder {
 public:
  static constexpr uint64_t kLists = 4;

  // Each list uses at most `most_memory` bytes, and then a scratch file in `folder`.
  explicit Builder(uint64_t most_memory = UINT64_MAX, const std::string& folder = {});

  uint64_t size() const { return ends_.size(); }
  void add(std::string_view entry);

  // The memory that the result of `finish` takes.
  uint64_t memory_needed() const;
  PackedNotes finish() &&;

 private:
  void end_block();

  std::string block_;
  uint64_t length_ = 0;
  std::shared_ptr<ZSTD_CCtx_s> context_;
  Collector frames_;
  NumberLog ends_;
  NumberLog block_ends_;
  NumberLog frame_ends_;
};

}  // namespace calzone
