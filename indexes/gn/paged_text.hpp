// The text on disk, coded by a k-th order model: the entropy-bounded data structure of Gonzalez
// (2008).
//
// Bytes are grouped into classes. A context is the classes of the last k bytes, and has its own
// Huffman code. A piece stores its first context and then its codewords. If coding does not shrink
// a piece, it stores the plain bytes.
#pragma once

#include "indexes/gn/pages.hpp"
#include "src/base/job.hpp"
#include "src/construct/text_source.hpp"
#include "src/engine/engine.hpp"
#include "src/succinct/prefix_codes.hpp"
#include "src/succinct/symbols.hpp"

namespace calzone {

class PagedText {
 public:
  PagedText() = default;
  PagedText(const TextSource& text, const Counts& counts, uint64_t page_size, const Job& job);

  // The result excludes the list of each page's first unit.
  static uint64_t memory_to_build(uint64_t length);

  void extract(std::span<const Piece> pieces, const PageCache& cache) const;

  void fields(Fields& field);

 private:
  static constexpr unsigned kMostContextBits = 12;

  uint64_t context_after(uint64_t context, uint8_t byte) const {
    return (context << class_bits_ | classes_[byte]) & low_bits(context_bits_);
  }

  void choose_contexts(const Counts& counts, uint64_t length);
  std::vector<PrefixCodes::Words> make_codes(const TextSource& text, const Job& job);
  size_t add_piece(Bytes rest, uint64_t context, std::span<const PrefixCodes::Words> words,
                   Pages::Writer& pages) const;
  void decode(const Page& page, const Pages::Piece& piece, Range wanted, uint8_t* out) const;

  Array<uint8_t> classes_;
  uint64_t class_bits_ = 0;
  uint64_t context_bits_ = 0;
  PrefixCodes codes_;
  Pages pages_{PagesOf::kText};
};

}  // namespace calzone
