#include "src/query/exact/next_words.hpp"

#include <unordered_map>

#include "src/query/exact/occurrences.hpp"
#include "src/query/exact/position_set.hpp"
#include "src/query/words.hpp"

namespace calzone {
namespace {

class WordCounter {
 public:
  WordCounter(const Index& index, Bytes phrase, unsigned threads)
      : index_(index), phrase_(phrase), threads_(threads) {}

  void add(uint64_t position) {
    constexpr size_t kAtOnce = 16 * kKiB;
    if (position < document_.begin || position >= document_.end)
      document_ = index_.document_around(position);
    waiting_.push_back({position, document_});
    if (waiting_.size() == kAtOnce) flush();
  }

  std::unordered_map<std::string, uint64_t> finish() && {
    flush();
    return std::move(counts_);
  }

 private:
  static constexpr uint64_t kLookBack = 8;  // a letter and a mark
  static constexpr uint64_t kFirstReach = 16;
  static constexpr uint64_t kLastReach = 1024;

  struct Occurrence {
    uint64_t position;
    Range document;
  };

  // Counts the word after the phrase, which starts at `start`. Returns false if more text is needed
  // to find the word's end.
  bool count(std::string_view text, size_t start, bool is_all) {
    if (is_within_word(text, start) || is_within_word(text, start + phrase_.size())) return true;
    text.remove_suffix(cut_end_of(text.substr(start + phrase_.size())));
    const Range word = next_word(text, start + phrase_.size());
    if (word.end == text.size() && !is_all) return false;
    if (!word.empty()) ++counts_[std::string(text.substr(word.begin, word.size()))];
    return true;
  }

  void flush() {
    for (uint64_t reach = kFirstReach; !waiting_.empty(); reach *= 4) {
      std::vector<uint8_t> text(waiting_.size() * (kLookBack + phrase_.size() + reach));
      std::vector<Piece> pieces;
      for (const auto [position, document] : waiting_) {
        pieces.push_back({overlap(document, {position - std::min(position, kLookBack),
                                             position + phrase_.size() + reach}),
                          &text[pieces.size() * (kLookBack + phrase_.size() + reach)]});
      }
      index_.extract(pieces, threads_);
      size_t kept = 0;
      for (size_t at = 0; at < pieces.size(); ++at) {
        const auto [positions, out] = pieces[at];
        const uint64_t before = waiting_[at].position - positions.begin;
        if (positions.size() < before + phrase_.size()) fail_damaged();
        if (!count(chars_of({out, positions.size()}), before,
                   reach == kLastReach || positions.end == waiting_[at].document.end))
          waiting_[kept++] = waiting_[at];
      }
      waiting_.resize(kept);
    }
  }

  const Index& index_;
  Bytes phrase_;
  unsigned threads_;
  Range document_;
  std::vector<Occurrence> waiting_;
  std::unordered_map<std::string, uint64_t> counts_;
};

}  // namespace

std::vector<std::pair<std::string, uint64_t>> next_words(const Index& index, Bytes phrase,
                                                         unsigned threads) {
  PositionSet positions(index.length());
  Hits hits([&](std::span<const uint64_t> some) {
    positions.add(some);
    return true;
  });
  locate_exact(index, phrase, hits, threads);
  WordCounter counter(index, phrase, threads);
  positions.for_each([&](uint64_t position) {
    counter.add(position);
    return true;
  });
  const auto counts = std::move(counter).finish();
  std::vector<std::pair<std::string, uint64_t>> words(counts.begin(), counts.end());
  std::ranges::sort(words, [](const auto& one, const auto& other) {
    return std::tie(other.second, one.first) < std::tie(one.second, other.first);
  });
  return words;
}

}  // namespace calzone
