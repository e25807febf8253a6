#include "src/lz/parse.hpp"

#include <array>

#include "src/base/memory.hpp"
#include "src/base/sort.hpp"

namespace calzone {
namespace {

// The trie's edges. A slot is chosen by a hash of the child's bytes rather than of its parent, so
// the slots for all lengths of the next phrase can be fetched before any is read.
class Edges {
 public:
  static uint64_t extended(uint64_t hash, uint8_t byte) {
    return (std::rotl(hash, 23) + byte + 1) * 0x9E3779B97F4A7C15;
  }

  void prefetch_slot(uint64_t hash) const { prefetch(&slots_[home(hash)]); }

  // The child, which is 0 until the caller sets it.
  uint64_t& child(uint64_t hash, uint64_t parent, uint8_t byte) {
    const uint64_t key = parent << 8 | byte;
    uint64_t at = home(hash);
    while (slots_[at].child != 0 && slots_[at].key != key)
      at = at + 1 == slots_.size() ? 0 : at + 1;
    slots_[at].key = key;
    return slots_[at].child;
  }

  void make_room(const Lz78Parse& parse, Bytes text) {
    if (4 * parse.phrases.size() < 3 * slots_.size()) return;
    slots_ = {};
    slots_ = Buffer<Slot>(parse.phrases.size() * 5 / 2);
    constexpr uint64_t kAtOnce = 64;
    for (uint64_t first = 1; first < parse.phrases.size(); first += kAtOnce) {
      const uint64_t count = std::min(kAtOnce, parse.phrases.size() - first);
      std::array<uint64_t, kAtOnce> hashes{};
      for (uint64_t at = 0; at < count; ++at) {
        for (const uint8_t byte : text.subspan(parse.start(first + at), parse.length(first + at)))
          hashes[at] = extended(hashes[at], byte);
      }
      for (uint64_t at = 0; at < count; ++at) prefetch_slot(hashes[at]);
      for (uint64_t at = 0; at < count; ++at) {
        const auto [end, parent] = parse.phrases[first + at];
        child(hashes[at], parent, text[end - 1]) = first + at;
      }
    }
  }

 private:
  struct Slot {
    uint64_t key;
    uint64_t child;
  };

  uint64_t home(uint64_t hash) const { return scaled(hash, slots_.size()); }

  Buffer<Slot> slots_ = Buffer<Slot>(64);
};

struct Keyed {
  uint64_t key;
  uint64_t phrase;
};

constexpr uint64_t kKeyBytes = 7;

// Seven bytes from `skipped` before the phrase's end, backwards, and then how many there were.
uint64_t reversed_key(const Lz78Parse& parse, Bytes text, uint64_t phrase, uint64_t skipped) {
  const uint64_t end = parse.phrases[phrase].end - skipped;
  const uint64_t bytes = std::min(kKeyBytes, end - parse.start(phrase));
  uint64_t key = bytes;
  for (uint64_t at = 0; at < bytes; ++at) key |= uint64_t{text[end - 1 - at]} << (56 - 8 * at);
  return key;
}

// The stretches of two or more equal keys.
template <class Visit>
void for_each_tie(std::span<Keyed> sorted, Visit visit) {
  for (size_t first = 0, end = 1; first < sorted.size(); first = end++) {
    while (end < sorted.size() && sorted[end].key == sorted[first].key) ++end;
    if (end - first > 1) visit(sorted.subspan(first, end - first));
  }
}

}  // namespace

Lz78Parse parse_lz78(Bytes text, const Job& job) {
  constexpr size_t kAhead = 16;
  constexpr uint64_t kPhrasesPerReport = uint64_t{1} << 16;
  Lz78Parse parse;
  Edges edges;
  uint64_t hash = 0;
  uint64_t& phrase = parse.repeated;
  for (uint64_t at = 0, fetched = 0; at < text.size(); ++at) {
    if (at >= fetched) {
      uint64_t ahead = hash;
      for (fetched = at; fetched < std::min(at + kAhead, text.size()); ++fetched) {
        edges.prefetch_slot(ahead = Edges::extended(ahead, text[fetched]));
      }
    }
    hash = Edges::extended(hash, text[at]);
    uint64_t& child = edges.child(hash, phrase, text[at]);
    if (child != 0) {
      phrase = child;
      continue;
    }
    child = parse.phrases.size();
    parse.phrases.push_back({at + 1, phrase});
    phrase = hash = fetched = 0;
    edges.make_room(parse, text);
    if (parse.phrases.size() % kPhrasesPerReport == 0) job.report("parsing", at, text.size());
  }
  parse.phrases.shrink_to_fit();
  return parse;
}

std::vector<uint64_t> sort_reversed(const Lz78Parse& parse, Bytes text, const Job& job) {
  const Buffer<Keyed> keyed(parse.phrases.size());
  for (uint64_t phrase = 0; phrase < keyed.size(); ++phrase)
    keyed[phrase] = {reversed_key(parse, text, phrase, 0), phrase};
  sort_by(keyed.span(), &Keyed::key, "sorting phrases", job);

  // Phrases differ, so every tie is broken further back.
  std::vector<std::span<Keyed>> ties;
  for_each_tie(keyed.span(), [&](std::span<Keyed> tie) { ties.push_back(tie); });
  job.for_chunks("sorting phrases", ties.size(), 1024, [&](uint64_t begin, uint64_t end) {
    std::vector<std::pair<std::span<Keyed>, uint64_t>> pending;
    for (uint64_t at = begin; at < end; ++at) pending.emplace_back(ties[at], kKeyBytes);
    while (!pending.empty()) {
      const std::span<Keyed> tie = pending.back().first;
      const uint64_t skipped = pending.back().second;
      pending.pop_back();
      for (const Keyed& one : tie) prefetch(text.data() + parse.phrases[one.phrase].end - skipped);
      for (Keyed& one : tie) one.key = reversed_key(parse, text, one.phrase, skipped);
      std::ranges::sort(tie, {}, &Keyed::key);
      for_each_tie(
          tie, [&](std::span<Keyed> still) { pending.emplace_back(still, skipped + kKeyBytes); });
    }
  });
  std::vector<uint64_t> order(keyed.size());
  std::ranges::transform(keyed, order.begin(), &Keyed::phrase);
  return order;
}

std::vector<uint64_t> ranks_in(std::span<const uint64_t> order) {
  std::vector<uint64_t> ranks(order.size());
  for (uint64_t rank = 0; rank < order.size(); ++rank) ranks[order[rank]] = rank;
  return ranks;
}

}  // namespace calzone
