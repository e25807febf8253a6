#include "src/index/next_words.hpp"

#include <unordered_map>

#include "src/backend/hits.hpp"
#include "src/index/position_set.hpp"
#include "src/search/words.hpp"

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
  static constexpr uint64_t kFirstReach = 16;
  static constexpr uint64_t kLastReach = 1024;

  struct Occurrence {
    uint64_t position;
    Range document;
  };

  // Counts the word in `after`. Returns false if more text is needed to find the word's end.
  bool count(Bytes before, Bytes after, bool is_all) {
    const auto cuts_word = [](uint8_t edge, Bytes beside) {
      return !beside.empty() && is_in_word(edge) && is_in_word(beside[0]);
    };
    if (cuts_word(phrase_.front(), before) || cuts_word(phrase_.back(), after)) return true;
    const auto first = std::ranges::find_if(after, is_in_word);
    const auto end = std::find_if_not(first, after.end(), is_in_word);
    if (end == after.end() && !is_all) return false;
    if (first != end) ++counts_[std::string(first, end)];
    return true;
  }

  void flush() {
    for (uint64_t reach = kFirstReach; !waiting_.empty(); reach *= 4) {
      std::vector<uint8_t> text(waiting_.size() * (1 + phrase_.size() + reach));
      std::vector<Piece> pieces;
      for (const auto [position, document] : waiting_) {
        pieces.push_back({overlap(document, {position - (position > 0 ? 1 : 0),
                                             position + phrase_.size() + reach}),
                          &text[pieces.size() * (1 + phrase_.size() + reach)]});
      }
      index_.extract(pieces, threads_);
      size_t kept = 0;
      for (size_t at = 0; at < pieces.size(); ++at) {
        const auto [positions, out] = pieces[at];
        const uint64_t before = waiting_[at].position - positions.begin;
        if (positions.size() < before + phrase_.size()) fail_damaged();
        if (!count({out, before}, Bytes(out, positions.size()).subspan(before + phrase_.size()),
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
  StreamedHits hits(
      [&](std::span<const uint64_t> some) {
        positions.add(some);
        return true;
      },
      threads);
  index.locate(phrase, hits, threads);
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
