#include "src/engine/lz/parse.hpp"

#include <array>
#include <vector>

#include "src/base/cancel.hpp"
#include "src/base/sort.hpp"

namespace calzone {
namespace {

uint64_t extended(uint64_t hash, uint8_t byte) {
  return (std::rotl(hash, 23) + byte + 1) * 0x9E3779B97F4A7C15;
}

// Under 2^25 phrases are shorter than four bytes.
uint64_t most_phrases(uint64_t length) {
  return std::min(length, (uint64_t{1} << 25) + length / 4) + 1;
}

// Parses with a hash table of the trie's edges. An edge is hashed by the bytes of its child phrase,
// and not by its parent's number. The slots for all lengths of the next phrase can therefore be
// prefetched before any is read. A slot contains the parent, the byte and the child, or zero if it
// is empty.
template <class Slot>
class Parser {
 public:
  static constexpr unsigned kNumberBits = (8 * sizeof(Slot) - 8) / 2;

  Parser(Bytes text, const Job& job)
      : text_(text), job_(job), phrases_(most_phrases(text.size())) {}

  Lz78Parse parse() && {
    uint64_t at = 0;
    uint64_t phrase = 0;
    while (at < text_.size()) {
      if (4 * count_ >= 3 * slots_.size()) grow(at);
      phrase = add_phrase(at);
      if (count_ % (uint64_t{1} << 16) != 0) continue;
      check_cancelled();
      job_.report("parsing", at, text_.size());
    }
    phrases_.shrink(count_);
    return {std::move(phrases_), phrase};
  }

 private:
  static Slot key_of(uint64_t parent, uint8_t byte) { return Slot{parent} << 8 | byte; }

  Slot* home(uint64_t hash) const { return &slots_[scaled(hash, slots_.size())]; }

  // The edge's slot, or the empty one that it would take.
  Slot* find(Slot* slot, Slot key) const {
    while (*slot != 0 && *slot >> kNumberBits != key)
      slot = slot + 1 == slots_.end() ? slots_.begin() : slot + 1;
    return slot;
  }

  // Moves `at` past the next phrase. If the text ends first, returns the phrase that its rest
  // repeats.
  uint64_t add_phrase(uint64_t& at) {
    constexpr size_t kAhead = 20;
    uint64_t hash = 0;
    uint64_t ahead = 0;
    const auto fetch = [&](uint64_t position) {
      if (position >= text_.size()) return;
      const Slot* const slot = home(ahead = extended(ahead, text_[position]));
      prefetch(slot);
      prefetch(slot + 3);
    };
    for (size_t step = 0; step < kAhead; ++step) fetch(at + step);
    uint64_t phrase = 0;
    for (const uint64_t start = at; at < text_.size();) {
      // Most phrases end earlier.
      if (at == start + kAhead / 2)
        for (size_t step = kAhead / 2; step < kAhead; ++step) fetch(at + step);
      if (at >= start + kAhead / 2) fetch(at + kAhead);
      const uint8_t byte = text_[at++];
      const Slot key = key_of(phrase, byte);
      Slot* const slot = find(home(hash = extended(hash, byte)), key);
      if (*slot == 0) {
        *slot = key << kNumberBits | count_;
        phrases_[count_++] = {Uint40(at), Uint40(phrase)};
        return 0;
      }
      phrase = static_cast<uint64_t>(*slot) & low_bits(kNumberBits);
    }
    return phrase;
  }

  // Sizes the table by extrapolating the number of phrases before `at` to the whole text.
  void grow(uint64_t at) {
    const double expected = static_cast<double>(count_) * static_cast<double>(text_.size()) /
                            static_cast<double>(std::max<uint64_t>(at, 1));
    const uint64_t aim = std::max(static_cast<uint64_t>(expected), count_ * 5 / 4);
    slots_ = {};
    slots_ = Buffer<Slot>(2 * (aim <= 6 * count_ ? aim : std::min(4 * count_, aim / 4)) + 64);
    constexpr uint64_t kPhrasesAtOnce = 128;
    for (uint64_t first = 1; first < count_; first += kPhrasesAtOnce) {
      const uint64_t size = std::min(kPhrasesAtOnce, count_ - first);
      std::array<Slot*, kPhrasesAtOnce> homes;
      for (uint64_t index = 0; index < size; ++index) {
        uint64_t hash = 0;
        for (uint64_t from = phrases_[first + index - 1].end; from < phrases_[first + index].end;
             ++from)
          hash = extended(hash, text_[from]);
        prefetch(homes[index] = home(hash));
      }
      for (uint64_t index = 0; index < size; ++index) {
        const auto [end, parent] = phrases_[first + index];
        const Slot key = key_of(parent, text_[end - 1]);
        *find(homes[index], key) = key << kNumberBits | (first + index);
      }
    }
  }

  Bytes text_;
  const Job& job_;
  Buffer<Lz78Parse::Phrase> phrases_;
  uint64_t count_ = 1;
  Buffer<Slot> slots_;
};

struct [[gnu::packed]] Keyed {
  uint64_t key;
  Uint40 phrase;
};

constexpr uint64_t kKeyBytes = 7;

// Returns up to seven bytes of the reversed phrase, after skipping `skipped` bytes. The lowest byte
// of the key is the number of bytes used.
uint64_t reversed_key(const Lz78Parse& parse, Bytes text, uint64_t phrase, uint64_t skipped) {
  const uint64_t end = parse.phrases[phrase].end - skipped;
  const uint64_t bytes = std::min(kKeyBytes, end - parse.start(phrase));
  if (end >= 8)
    return (load_unaligned<uint64_t>(&text[end - 8]) & ~(UINT64_MAX >> 8 * bytes)) | bytes;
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

Lz78Parse parse_lz78(Bytes text, const Job& job, bool wide) {
  if (wide || most_phrases(text.size()) >> Parser<uint64_t>::kNumberBits != 0)
    return Parser<__uint128_t>(text, job).parse();
  return Parser<uint64_t>(text, job).parse();
}

Buffer<Uint40> sort_reversed(const Lz78Parse& parse, Bytes text, const Job& job) {
  const Buffer<Keyed> keyed(parse.phrases.size());
  job.for_chunks("sorting phrases", keyed.size(), 1 << 18, [&](uint64_t begin, uint64_t end) {
    for (uint64_t phrase = begin; phrase < end; ++phrase)
      keyed[phrase] = {reversed_key(parse, text, phrase, 0), Uint40(phrase)};
  });
  sort_by(
      keyed.span(), [](const Keyed& one) { return one.key; }, "sorting phrases", job);

  // Phrases differ, so every tie is broken further back.
  std::vector<std::span<Keyed>> ties;
  for_each_tie(keyed.span(), [&](std::span<Keyed> tie) { ties.push_back(tie); });
  job.for_chunks("sorting phrases", ties.size(), 256, [&](uint64_t begin, uint64_t end) {
    std::vector<std::pair<std::span<Keyed>, uint64_t>> pending;
    for (uint64_t at = begin; at < end; ++at) {
      pending.emplace_back(ties[at], kKeyBytes);
      for (const Keyed& one : ties[at]) prefetch(&parse.phrases[one.phrase]);
    }
    while (!pending.empty()) {
      const std::span<Keyed> tie = pending.back().first;
      const uint64_t skipped = pending.back().second;
      pending.pop_back();
      for (const Keyed& one : tie) prefetch(text.data() + parse.phrases[one.phrase].end - skipped);
      for (Keyed& one : tie) one.key = reversed_key(parse, text, one.phrase, skipped);
      std::ranges::sort(tie, {}, [](const Keyed& one) { return one.key; });
      for_each_tie(
          tie, [&](std::span<Keyed> still) { pending.emplace_back(still, skipped + kKeyBytes); });
    }
  });
  Buffer<Uint40> order(keyed.size());
  std::ranges::transform(keyed, order.begin(), &Keyed::phrase);
  return order;
}

Buffer<Uint40> ranks_in(std::span<const Uint40> order, const Job& job) {
  Buffer<Uint40> ranks(order.size());
  job.for_chunks("ranking phrases", order.size(), 1 << 18, [&](uint64_t begin, uint64_t end) {
    for (uint64_t rank = begin; rank < end; ++rank) {
      prefetch(&ranks[order[std::min(rank + kFetchedAhead, end - 1)]]);
      ranks[order[rank]] = Uint40(rank);
    }
  });
  return ranks;
}

}  // namespace calzone
