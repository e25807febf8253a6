#include "indexes/gn/paged_text.hpp"

#include <numeric>

namespace calzone {
namespace {

constexpr size_t kBytes = UINT8_MAX + 1;
// Decoding begins at the start of a piece, so longer pieces would slow down random access.
constexpr size_t kPieceLength = 768;
constexpr uint64_t kLeastTextRoom = 16;
// The rarer bytes share the last class.
constexpr unsigned kMostClassBits = 6;
// The minimum text length per context, which keeps the model small relative to the text.
constexpr uint64_t kLengthPerContext = 16 * kKiB;

uint64_t most_contexts(uint64_t length, unsigned most_bits) {
  return std::clamp<uint64_t>(length / kLengthPerContext, 1, uint64_t{1} << most_bits);
}

}  // namespace

uint64_t PagedText::memory_to_build(uint64_t length) {
  // A context's counts, its words, and its code while that is copied.
  constexpr uint64_t kPerContext = kBytes * (sizeof(uint32_t) + sizeof(PrefixCodes::Word) + 3);
  return most_contexts(length, kMostContextBits) * kPerContext;
}

PagedText::PagedText(const TextSource& text, const Counts& counts, uint64_t page_size,
                     const Job& job) {
  Pages::Writer pages(PagesOf::kText, page_size, 0, job.workspace().folder);
  choose_contexts(counts, text.length);
  const std::vector<PrefixCodes::Words> words = make_codes(text, job);
  uint64_t context = 0;
  text.scan({0, text.length}, [&](uint64_t position, Bytes rest) {
    job.report("coding the text", position, text.length);
    while (!rest.empty()) {
      const Bytes taken = rest.first(add_piece(rest, context, words, pages));
      for (const uint8_t byte : taken.last(std::min<size_t>(taken.size(), kMostContextBits)))
        context = context_after(context, byte);
      rest = rest.subspan(taken.size());
    }
  });
  pages_ = std::move(pages).finish();
}

void PagedText::choose_contexts(const Counts& counts, uint64_t length) {
  const std::vector<uint32_t> order = by_falling_count(std::span(counts).subspan(1));
  const std::vector<uint8_t> by_count(order.begin(), order.end());
  // The fewest classes that tell nearly all of the text apart.
  class_bits_ = 1;
  const auto in_last_class = [&] {
    uint64_t bytes = 0;
    for (const uint8_t byte : std::span(by_count).subspan(size_t{1} << class_bits_))
      bytes += counts[symbol_of(byte)];
    return bytes;
  };
  while (class_bits_ < kMostClassBits && in_last_class() > length / 128) ++class_bits_;
  const uint64_t most_bits = bits_for(most_contexts(length, kMostContextBits)) - 1;
  context_bits_ = most_bits / class_bits_ * class_bits_;

  Buffer<uint8_t> classes(kBytes);
  for (uint64_t rank = 0; rank < kBytes; ++rank)
    classes[by_count[rank]] = static_cast<uint8_t>(std::min(rank, low_bits(class_bits_)));
  classes_ = Array<uint8_t>(std::move(classes));
}

std::vector<PrefixCodes::Words> PagedText::make_codes(const TextSource& text, const Job& job) {
  const Buffer<std::array<uint32_t, kBytes>> counts(size_t{1} << context_bits_);
  uint64_t context = 0;
  text.scan({0, text.length}, [&](uint64_t position, Bytes piece) {
    job.report("modelling the text", position, text.length);
    for (const uint8_t byte : piece) {
      uint32_t& count = counts[context][byte];
      count += count < UINT32_MAX ? 1 : 0;
      context = context_after(context, byte);
    }
  });
  PrefixCodes::Builder codes;
  std::vector<PrefixCodes::Words> words;
  words.reserve(counts.size());
  for (const auto& one : counts)
    words.push_back(codes.add(std::vector<uint64_t>(one.begin(), one.end())));
  codes_ = codes.finish();
  return words;
}

// Returns how many bytes it consumed.
size_t PagedText::add_piece(Bytes rest, uint64_t context, std::span<const PrefixCodes::Words> words,
                            Pages::Writer& pages) const {
  if (pages.room() < kLeastTextRoom) pages.begin_page();
  rest = rest.first(std::min(rest.size(), kPieceLength));
  BitWriter out;
  out.put(context, static_cast<unsigned>(context_bits_));
  size_t coded = 0;
  for (const uint64_t most_bits = 8 * pages.room(); coded < rest.size(); ++coded) {
    const PrefixCodes::Word word = words[context][rest[coded]];
    if (out.size() + word.length > most_bits) break;
    out.put(word.bits, word.length);
    context = context_after(context, rest[coded]);
  }
  const bool is_smaller = out.bytes().size() < coded;
  const size_t taken = is_smaller ? coded : std::min(rest.size(), pages.room());
  pages.add(is_smaller ? out.bytes() : rest.first(taken), taken);
  return taken;
}

void PagedText::decode(const Page& page, const Pages::Piece& piece, Range wanted,
                       uint8_t* out) const {
  const uint64_t skipped = wanted.begin - piece.units.begin;
  if (piece.bytes.size() == piece.units.size()) {
    std::ranges::copy(page.slice(piece.bytes.begin + skipped, wanted.size()), out);
    return;
  }
  BitReader in(page, 8 * piece.bytes.begin);
  uint64_t context = in.get(static_cast<unsigned>(context_bits_));
  for (uint64_t at = 0; at < skipped + wanted.size(); ++at) {
    const uint8_t byte = codes_.decode(context, in);
    if (at >= skipped) out[at - skipped] = byte;
    context = context_after(context, byte);
  }
}

void PagedText::extract(std::span<const Piece> pieces, const PageCache& cache) const {
  std::vector<Range> ranges(pieces.size());
  std::ranges::transform(pieces, ranges.begin(), &Piece::positions);
  Pages::Reader(pages_, cache)
      .for_each_page(ranges, [&](size_t which, const Page& page, uint64_t number) {
        const Range all = ranges[which];
        pages_.for_each_piece(page, number, all.end, [&](const Pages::Piece& piece) {
          const Range wanted = overlap(all, piece.units);
          if (!wanted.empty())
            decode(page, piece, wanted, pieces[which].out + (wanted.begin - all.begin));
        });
      });
}

void PagedText::fields(Fields& field) {
  field.needed_for(Use::kExtract);
  field("classes", classes_);
  field("class_bits", class_bits_);
  field("context_bits", context_bits_);
  field("codes", codes_);
  pages_.fields(field);
  field.require(class_bits_ <= kMostClassBits, "class_bits");
  field.require(context_bits_ <= kMostContextBits, "context_bits");
}

}  // namespace calzone
