#include "src/construct/parse/parse.hpp"

#include <numeric>

#include "src/base/cancel.hpp"
#include "src/file/checksum.hpp"

namespace calzone {
namespace {

constexpr const char* kParsingStage = "parsing";
constexpr uint64_t kParsedAtOnce = 256 * kKiB;

// The numbers of the distinct phrases, by their hashes.
class PhraseTable {
 public:
  static constexpr uint32_t kNew = UINT32_MAX;

  explicit PhraseTable(Parse& parse) : parse_(parse), slots_(1024) {}

  // Threads may call it at once.
  uint32_t find(Bytes phrase, uint64_t hash) const { return slots_[slot_for(phrase, hash)].number; }

  uint32_t find_or_add(Bytes phrase, uint64_t hash) {
    if (2 * uint64_t{parse_.phrases()} >= slots_.size()) grow();
    Slot& slot = slots_[slot_for(phrase, hash)];
    if (slot.number == kNew) slot = {static_cast<uint32_t>(hash), add(phrase)};
    return slot.number;
  }

  uint32_t add(Bytes phrase) {
    parse_.bytes.insert(parse_.bytes.end(), phrase.begin(), phrase.end());
    parse_.starts.push_back(static_cast<uint32_t>(parse_.bytes.size()));
    return parse_.phrases() - 1;
  }

 private:
  struct Slot {
    uint32_t hash = 0;
    uint32_t number = kNew;
  };

  size_t slot_for(Bytes phrase, uint64_t hash) const {
    for (auto at = static_cast<uint32_t>(hash);; ++at) {
      const Slot slot = slots_[at & (slots_.size() - 1)];
      if (slot.number == kNew || (slot.hash == static_cast<uint32_t>(hash) &&
                                  std::ranges::equal(parse_.phrase(slot.number), phrase)))
        return at & (slots_.size() - 1);
    }
  }

  void grow() {
    for (const Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.number == kNew) continue;
      size_t at = slot.hash;
      while (slots_[at & (slots_.size() - 1)].number != kNew) ++at;
      slots_[at & (slots_.size() - 1)] = slot;
    }
  }

  Parse& parse_;
  std::vector<Slot> slots_;
};

// Whether the sort can take a parse with `more` bytes of new phrases, at most one per byte.
bool fits(const Parse& parse, uint64_t more, uint64_t most_memory) {
  constexpr uint64_t kPerByte = 7;
  constexpr uint64_t kPerPhrase = 64;
  constexpr uint64_t kPerOccurrence = 28;
  const uint64_t bytes = parse.bytes.size() + more;
  return (kParseWindow + 1) * more + parse.bytes.size() < INT32_MAX &&
         parse.sequence.size() + more < INT32_MAX &&
         kPerByte * bytes + kPerPhrase * parse.phrases() + kPerOccurrence * parse.sequence.size() <=
             most_memory;
}

uint64_t common_ending(Bytes one, Bytes other) {
  const uint64_t most = std::min(one.size(), other.size());
  uint64_t size = 0;
  while (size + 8 <= most && load_unaligned<uint64_t>(&one[one.size() - size - 8]) ==
                                 load_unaligned<uint64_t>(&other[other.size() - size - 8]))
    size += 8;
  while (size < most && one[one.size() - size - 1] == other[other.size() - size - 1]) ++size;
  return size;
}

}  // namespace

std::optional<Parse> parse_text(const TextSource& text, uint64_t most_memory, const Job& job) {
  struct Found {
    Range bytes;  // in `held`
    uint64_t hash = 0;
    uint32_t number = PhraseTable::kNew;
  };
  Parse parse;
  PhraseTable table(parse);
  // It starts with the phrase that is not yet complete.
  std::vector<uint8_t> held;
  const auto phrase_of = [&](const Found& one) {
    return Bytes(held).subspan(one.bytes.begin, one.bytes.size());
  };
  std::vector<std::vector<uint64_t>> cuts(8 * std::min<size_t>(job.threads(), 8));
  std::vector<Found> found;
  for (uint64_t done = 0, size = 0; done < text.length; done += size) {
    job.report(kParsingStage, done, text.length);
    size = std::min(text.length - done, cuts.size() * kParsedAtOnce);
    const uint64_t kept = held.size();
    if (!fits(parse, kept + size, most_memory + 7 * size)) return std::nullopt;
    held.resize(kept + size);
    const uint64_t chunks = divide_up(size, kParsedAtOnce);
    const auto chunk_at = [&](uint64_t chunk) {
      return Range{kept + chunk * kParsedAtOnce,
                   kept + std::min(size, (chunk + 1) * kParsedAtOnce)};
    };
    job.for_each(chunks, [&](uint64_t chunk) {
      const Range own = chunk_at(chunk);
      text.read(done + own.begin - kept, std::span(held).subspan(own.begin, own.size()));
    });
    job.for_each(chunks, [&](uint64_t chunk) {
      // A chunk has the windows that end in it. No phrase is cut at its own start.
      const Range own = chunk_at(chunk);
      const uint64_t first =
          std::min(std::max(own.begin, kParseWindow) - kParseWindow + 1, own.end);
      std::vector<uint64_t> list = std::move(cuts[chunk]);
      list.clear();
      for_each_cut(Bytes(held).first(own.end).subspan(first),
                   [&](size_t at) { list.push_back(first + at); });
      cuts[chunk] = std::move(list);
    });
    found.clear();
    uint64_t start = 0;
    for (const std::vector<uint64_t>& list : std::span(cuts).first(chunks)) {
      for (const uint64_t cut : list)
        found.push_back({{std::exchange(start, cut), cut + kParseWindow}});
    }
    job.quiet().for_chunks(kParsingStage, found.size(), 2048, [&](uint64_t begin, uint64_t end) {
      for (Found& one : std::span(found).subspan(begin, end - begin)) {
        one.hash = seeded_checksum(phrase_of(one), 0);
        one.number = table.find(phrase_of(one), one.hash);
      }
    });
    for (const Found& one : found) {
      parse.sequence.push_back(one.number != PhraseTable::kNew
                                   ? one.number
                                   : table.find_or_add(phrase_of(one), one.hash));
    }
    held.erase(held.begin(), held.begin() + static_cast<ptrdiff_t>(start));
  }
  if (!fits(parse, held.size(), most_memory)) return std::nullopt;
  parse.sequence.push_back(table.add(held));
  return parse;
}

std::vector<uint32_t> order_by_endings(Parse& parse, const Job& job) {
  job.report("sorting phrases", 0, 1);
  const uint32_t last = parse.phrases() - 1;
  std::vector<uint32_t> order(parse.phrases());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end() - 1, [&](uint32_t first, uint32_t second) {
    const Bytes one = parse.phrase(first);
    const Bytes other = parse.phrase(second);
    const uint64_t common = common_ending(one, other);
    if (common == std::min(one.size(), other.size())) return one.size() < other.size();
    return one[one.size() - common - 1] < other[other.size() - common - 1];
  });
  check_cancelled();
  Parse ordered;
  ordered.bytes.reserve(parse.bytes.size());
  std::vector<uint32_t> numbers(order.size());
  std::vector<uint32_t> shared(order.size());
  for (uint32_t number = 0; number <= last; ++number) {
    const Bytes phrase = parse.phrase(order[number]);
    if (number > 0 && number < last) {
      shared[number] = static_cast<uint32_t>(
          std::max(common_ending(phrase, ordered.phrase(number - 1)), kParseWindow) - kParseWindow);
    }
    ordered.bytes.insert(ordered.bytes.end(), phrase.begin(), phrase.end());
    ordered.starts.push_back(static_cast<uint32_t>(ordered.bytes.size()));
    numbers[order[number]] = number;
  }
  ordered.sequence = std::move(parse.sequence);
  for (uint32_t& number : ordered.sequence) number = numbers[number];
  parse = std::move(ordered);
  return shared;
}

}  // namespace calzone
