#include "indexes/dyn/leaves.hpp"

#include "src/succinct/bitmap.hpp"

namespace calzone {
namespace {

// Encodes the documents as one byte string whose suffixes sort in the same order as theirs. A
// terminator becomes the bytes 0 0, and a zero byte becomes 0 1.
class EscapedText {
 public:
  EscapedText(Bytes text, const Catalogue& catalogue)
      : bytes_(text.size() + std::ranges::count(text, 0) + 2 * catalogue.size()) {
    Bitmap::Builder seconds(bytes_.size());
    Bitmap::Builder samples(bytes_.size());
    uint64_t size = 0;
    const auto put_pair = [&](uint8_t second) {
      seconds.set(++size);
      bytes_[size++] = second;
    };
    for (uint64_t document = 0; document < catalogue.size(); ++document) {
      for (Range left = catalogue.positions(document); !left.empty();
           left.begin += catalogue.step()) {
        samples.set(size);
        for (const uint8_t byte : text.subspan(left.begin, std::min(left.size(), catalogue.step())))
          byte == 0 ? put_pair(1) : void(bytes_[size++] = byte);
      }
      samples.set(size);
      put_pair(0);
    }
    bytes_.shrink(size);
    seconds_ = std::move(seconds).finish();
    samples_ = std::move(samples).finish();
  }

  Bytes bytes() const { return bytes_.span(); }

  void prefetch(uint64_t position) const {
    calzone::prefetch(bytes_.data() + position);
    samples_.prefetch(position);
  }

  // Only some positions start a suffix of a document.
  void add_row(uint64_t position, LeafContents& rows) const {
    if (position == bytes_.size() || is_second(position)) return;
    if (samples_[position]) rows.marks.emplace_back(rows.symbols.size(), samples_.rank(position));
    uint64_t symbol = 0;
    if (position > 0)
      symbol = is_second(position - 1) ? bytes_[position - 1] : symbol_of(bytes_[position - 1]);
    rows.symbols.push_back(static_cast<uint16_t>(symbol));
  }

 private:
  bool is_second(uint64_t position) const { return bytes_[position] <= 1 && seconds_[position]; }

  Buffer<uint8_t> bytes_;
  Bitmap seconds_;
  Bitmap samples_;
};

}  // namespace

std::vector<Leaf::Owned> sort_into_leaves(Text& text, const Catalogue& catalogue, const Job& job) {
  constexpr uint64_t kLeavesAtOnce = Mark::kMostOffset / Leaf::kFill;
  constexpr uint64_t kChunk = kLeavesAtOnce * Leaf::kFill;
  constexpr uint64_t kAhead = 32;
  const EscapedText escaped_text(text.bytes(), catalogue);
  text.release();
  const SuffixArray suffixes(escaped_text.bytes(), job);
  std::vector<Leaf::Owned> leaves(divide_up(suffixes.rows(), kChunk) * kLeavesAtOnce);
  job.for_chunks("filling leaves", suffixes.rows(), kChunk, [&](uint64_t begin, uint64_t end) {
    LeafContents rows;
    suffixes.visit([&](auto positions) {
      for (uint64_t row = begin; row < end; ++row) {
        escaped_text.prefetch(positions[std::min(row + kAhead, end - 1)]);
        escaped_text.add_row(positions[row], rows);
      }
    });
    const uint64_t size = rows.symbols.size();
    const uint64_t parts = std::max<uint64_t>(divide_up(size, Leaf::kFill), begin == 0 ? 1 : 0);
    for (uint64_t part = 0; part < parts; ++part)
      leaves[begin / Leaf::kFill + part] =
          Leaf::make(rows, {size * part / parts, size * (part + 1) / parts});
  });
  std::erase(leaves, nullptr);
  return leaves;
}

SavedLeaves::SavedLeaves(const Sequence& sequence, const Catalogue& catalogue) {
  const std::vector<Leaf*> leaves = sequence.leaves();
  const SampleGaps gaps = catalogue.sample_gaps();
  const uint64_t samples = catalogue.samples_numbered() - gaps.total();
  PackedBuilder sample_rows(samples, sequence.size());
  PackedBuilder sample_numbers(samples, samples);
  uint64_t row = 0;
  uint64_t index = 0;
  for (const Leaf* leaf : leaves) {
    for (uint64_t at = 0; at < leaf->marks(); ++at) {
      const Mark mark = leaf->mark(at);
      sample_rows.set(index, row + mark.offset());
      sample_numbers.set(index++, gaps.closed(mark.number()));
    }
    row += leaf->size();
  }
  symbols = LeafSection(leaves);
  rows = std::move(sample_rows).finish();
  numbers = std::move(sample_numbers).finish();
}

std::vector<Leaf::Owned> SavedLeaves::load(const Fields& field) const {
  std::vector<bool> seen(numbers.size());
  std::vector<Mark> marks;
  uint64_t index = 0;
  uint64_t next_row = 0;
  Range own;
  std::vector<Leaf::Owned> leaves = symbols.load([&](uint64_t size) {
    own = {own.end, own.end + size};
    for (marks.clear(); index < numbers.size() && rows[index] < own.end; ++index) {
      const uint64_t number = numbers[index];
      field.require(
          rows[index] >= std::max(next_row, own.begin) && number < seen.size() && !seen[number],
          "bwt.numbers");
      seen[number] = true;
      next_row = rows[index] + 1;
      marks.emplace_back(rows[index] - own.begin, number);
    }
    return std::span<const Mark>(marks);
  });
  field.require(index == numbers.size(), "bwt.rows");
  return leaves;
}

}  // namespace calzone
