#include "indexes/lz/phrase_search.hpp"

namespace calzone {
namespace {

// Buffers numbers and passes them on in batches, so that their cache misses overlap.
template <class Take>
class Gathered {
 public:
  explicit Gathered(Take take) : take_(take) {}

  bool add(uint64_t number) {
    numbers_[size_++] = number;
    return size_ < numbers_.size() || flush();
  }
  bool flush() { return take_(std::span(numbers_).first(std::exchange(size_, 0))); }

 private:
  Take take_;
  size_t size_ = 0;
  std::array<uint64_t, Phrases::kMostAtOnce> numbers_;
};

// Knuth, Morris and Pratt (1977), since the candidates in a periodic text overlap many times over.
class Matcher {
 public:
  explicit Matcher(Bytes pattern) : pattern_(pattern), borders_(pattern.size() + 1) {
    for (size_t length = 2; length <= pattern.size(); ++length)
      borders_[length] = after(borders_[length - 1], pattern[length - 1]);
  }

  // Returns the length of the match after one more byte of the text.
  size_t after(size_t matched, uint8_t byte) const {
    while (matched > 0 && (matched == pattern_.size() || pattern_[matched] != byte))
      matched = borders_[matched];
    return matched + (pattern_[matched] == byte ? 1 : 0);
  }

 private:
  Bytes pattern_;
  std::vector<size_t> borders_;
};

}  // namespace

PhraseSearch::PhraseSearch(const Phrases& phrases, const PhraseText& text, CpuLevel cpu,
                           Bytes pattern, Hits* hits)
    : phrases_(phrases), trie_(phrases.trie()), text_(text), cpu_(cpu), pattern_(pattern) {
  if (hits != nullptr) out_.emplace(*hits, text.length());
}

uint64_t PhraseSearch::run() {
  ending_.reserve(std::min<size_t>(pattern_.size(), 64) + 1);
  for (Range ranks = trie_.all(); !ranks.empty();
       ranks = trie_.extend(ranks, pattern_[ending_.size() - 1])) {
    ending_.push_back(ranks);
    if (ending_.size() > pattern_.size()) break;
  }
  if (within_one() && descend() && note_candidates() && check_candidates() && out_) out_->flush();
  return count_;
}

bool PhraseSearch::within_one() {
  if (ending_.size() <= pattern_.size()) return true;
  const Range ranks = ending_.back();
  if (out_ && phrases_.start_rate() > 1) return walk_within_one(ranks);
  return with_cpu(cpu_, [&] {
    if (out_) return trie_.report_within(ranks, pattern_.size(), *out_);
    Gathered roots([&](std::span<uint64_t> nodes) {
      trie_.to_nodes(nodes);
      for (const uint64_t node : nodes) count_ += phrases_.subtrie(node).size();
      return true;
    });
    for (uint64_t rank = ranks.begin; rank < ranks.end; ++rank) roots.add(rank);
    return roots.flush();
  });
}

// PhraseTrie::report_within for a trie that lacks the starts.
bool PhraseSearch::walk_within_one(Range ranks) {
  std::array<uint64_t, Phrases::kMostAtOnce> depths;
  size_t size = 0;
  Gathered nodes([&](std::span<uint64_t> some) {
    size = 0;
    phrases_.to_starts(some);
    for (size_t at = 0; at < some.size(); ++at) {
      if (!out_->put(some[at] + depths[at] - pattern_.size())) return false;
    }
    return true;
  });
  for (uint64_t rank = ranks.begin; rank < ranks.end; ++rank) {
    const Range subtrie = phrases_.subtrie(trie_.node_of(rank));
    for (uint64_t node = subtrie.begin; node < subtrie.end; ++node) {
      depths[size++] = trie_.depth(subtrie.begin);
      if (!nodes.add(node)) return false;
    }
  }
  return nodes.flush();
}

// Descends the trie from every split of the pattern at once.
bool PhraseSearch::descend() {
  constexpr size_t kWholeAtOnce = 256;
  const SortedSet& edges = trie_.edges();
  std::vector<Descent> descents;
  for (uint64_t split = 1; split < std::min(ending_.size(), pattern_.size()); ++split)
    descents.push_back({split, 0});
  for (uint64_t depth = 0; !descents.empty(); ++depth) {
    const auto key = [&](Descent one) { return trie_.key(one.rank, pattern_[one.split + depth]); };
    for (const Descent one : descents) edges.prefetch_bucket(key(one));
    for (const Descent one : descents) edges.prefetch_rank(edges.bucket(key(one)));
    size_t kept = 0;
    for (Descent one : descents) {
      const Range child = trie_.extend({one.rank, one.rank + 1}, pattern_[one.split + depth]);
      if (child.empty()) continue;
      one.rank = child.begin;
      if (one.split + depth + 1 == pattern_.size()) {
        if (!across_two(one)) return false;
        continue;
      }
      trie_.prefetch_node_of(one.rank);
      whole_.push_back(descents[kept++] = one);
    }
    descents.resize(kept);
    if (whole_.size() >= kWholeAtOnce && !note_candidates()) return false;
  }
  return true;
}

bool PhraseSearch::across_two(Descent right) {
  return with_cpu(cpu_, [&] {
    const Range ranks = ending_[right.split];
    const Range nodes = phrases_.subtrie(trie_.node_of(right.rank));
    if (!out_) {
      uint64_t found = 0;
      const auto count = [&](uint64_t /*place*/) { return ++found > 0; };
      phrases_.for_each_pair(ranks, nodes, count, count);
      count_ += found;
      return true;
    }
    const auto put_all = [&](std::span<const uint64_t> boundaries) {
      return std::ranges::all_of(boundaries,
                                 [&](uint64_t at) { return out_->put(at - right.split); });
    };
    Gathered firsts([&](std::span<uint64_t> some) {
      for (const uint64_t rank : some) trie_.prefetch_node_of(rank);
      trie_.to_nodes(some);
      std::array<uint64_t, Phrases::kMostAtOnce> depths;
      for (size_t at = 0; at < some.size(); ++at) depths[at] = trie_.depth(some[at]);
      phrases_.to_starts(some);
      for (size_t at = 0; at < some.size(); ++at) some[at] += depths[at];
      return put_all(some);
    });
    Gathered seconds([&](std::span<uint64_t> some) {
      phrases_.to_starts(some);
      return put_all(some);
    });
    const auto add_second = [&](uint64_t node) {
      trie_.prefetch_node(node);
      return seconds.add(node);
    };
    return phrases_.for_each_pair(
               ranks, nodes, [&](uint64_t rank) { return firsts.add(rank); }, add_second) &&
           firsts.flush() && seconds.flush();
  });
}

// Records a candidate for each whole phrase whose preceding phrase ends with the pattern's bytes
// before the split.
bool PhraseSearch::note_candidates() {
  constexpr size_t kMostCandidates = size_t{1} << 22;
  for (const Descent one : whole_) phrases_.prefetch_rank_before(trie_.node_of(one.rank));
  for (const Descent one : whole_) {
    const uint64_t node = trie_.node_of(one.rank);
    const Range ranks = ending_[one.split];
    if (phrases_.rank_before(node) - ranks.begin >= ranks.size()) continue;
    const uint64_t position = phrases_.start(node) - one.split;
    if (Range{position, text_.length()}.size() >= pattern_.size()) candidates_.push_back(position);
  }
  whole_.clear();
  return candidates_.size() < kMostCandidates || check_candidates();
}

// Verifies the candidates. Each text byte is extracted once, even if candidates overlap.
bool PhraseSearch::check_candidates() {
  if (candidates_.empty()) return true;
  std::ranges::sort(candidates_);
  const Matcher matcher(pattern_);
  std::vector<uint8_t> bytes(std::min(64 * kKiB, candidates_.size() * pattern_.size()));
  std::vector<Piece> pieces;
  auto unread = candidates_.begin();
  auto unchecked = candidates_.begin();
  uint64_t read = 0;
  uint64_t position = 0;
  size_t matched = 0;
  while (unread != candidates_.end()) {
    pieces.clear();
    for (uint64_t used = 0; unread != candidates_.end() && used < bytes.size();) {
      const uint64_t begin = std::max(read, *unread);
      read = std::min(*unread + pattern_.size(), begin + bytes.size() - used);
      if (pieces.empty() || pieces.back().positions.end != begin)
        pieces.push_back({{begin, begin}, &bytes[used]});
      pieces.back().positions.end = read;
      used += read - begin;
      if (read == *unread + pattern_.size()) ++unread;
    }
    text_.extract(phrases_, cpu_, pieces);
    for (const Piece& piece : pieces) {
      if (std::exchange(position, piece.positions.begin) != piece.positions.begin) matched = 0;
      for (const uint8_t byte : Bytes(piece.out, piece.positions.size())) {
        matched = matcher.after(matched, byte);
        ++position;
        if (unchecked == candidates_.end() || *unchecked + pattern_.size() != position) continue;
        if (matched == pattern_.size() && !put(*unchecked)) return false;
        ++unchecked;
      }
    }
  }
  candidates_.clear();
  return true;
}

}  // namespace calzone
