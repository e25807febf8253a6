// A compressed copy of the text, which is much faster to extract from than an index. The text is
// cut into blocks of equal length. Each block is stored coded, or uncoded if coding does not shrink
// it, and is followed by a checksum.
#pragma once

#include "src/base/lazy.hpp"
#include "src/engine/stored_text/codec.hpp"
#include "src/file/spool.hpp"
#include "src/succinct/packed.hpp"

namespace calzone {

constexpr OptionSpec kStoreOption = choice_option("store", "none|zstd|ebds|packed");

class TextStore final : public Extractor {
 public:
  // For loading the fields.
  explicit TextStore(uint64_t length) : length_(length) {}
  // The blocks of a streamed text go to a scratch file.
  TextStore(const Text& text, const Options& options, const Job& job);

  static bool is_wanted(const Options& options);
  static MemoryNeed memory_needed(uint64_t length, const Options& options);

  const Codec& codec() const;

  // Fails if the model, or a block that it reads, does not match its checksum.
  void extract(std::span<const Piece> pieces) const override;

  std::string options() const;
  void fields(Fields& field);

 private:
  Range bytes_of_block(uint64_t number) const {
    return {number == 0 ? 0 : ends_[number - 1], ends_[number]};
  }
  void decode(std::span<const Piece> pieces) const;
  CodedBlock checked_block(uint64_t number, Room& room) const;
  const Decoder& decoder() const;

  uint64_t length_;
  uint64_t kind_ = 0;
  uint64_t order_ = 0;
  uint64_t model_checksum_ = 0;
  Array<uint8_t> model_;
  Packed ends_;
  Array<uint8_t> blocks_;
  MappedExtent spooled_;

  // It is made at the first read, so that a search that reads no text does not touch the model.
  Lazy<std::unique_ptr<Decoder>> decoder_;
};

}  // namespace calzone
