#include "src/construct/parse/parse_sort.hpp"

#include "src/base/ahead.hpp"
#include "src/construct/parse/occurrences.hpp"
#include "src/construct/parse/segments.hpp"
#include "src/construct/sort/item_sort.hpp"
#include "src/file/spool.hpp"

namespace calzone {
namespace {

// Writes the rows of some suffixes of the dictionary.
class SuffixRows {
 public:
  SuffixRows(const Parse& parse, std::span<const uint32_t> shared, const Bitmap& starts,
             const PhraseOccurrences& occurrences, uint64_t rate, CpuLevel cpu)
      : parse_(parse),
        shared_(shared),
        starts_(starts),
        occurrences_(occurrences),
        rate_(rate),
        divisor_(std::max<uint64_t>(rate, 1)),
        sort_(4096, cpu) {}

  template <class Position>
  std::vector<uint8_t> write(std::span<Position> positions) && {
    // Of the phrases that end with a suffix, the first stands for all.
    std::vector<Ending> endings;
    endings.reserve(positions.size());
    for_each_ahead(
        positions.size(), [&](size_t at) { starts_.prefetch(positions[at]); },
        [&](size_t at) {
          const auto phrase = static_cast<uint32_t>(starts_.rank(positions[at] + 1) - 1);
          const uint64_t end = parse_.starts[phrase] + parse_.owned(phrase);
          if (end > positions[at] + shared_[phrase])
            endings.push_back({phrase, static_cast<uint32_t>(end - positions[at]),
                               static_cast<uint32_t>(positions[at])});
        });
    for_each_ahead<16, 4>(
        endings.size(), [&](size_t at) { fetch(endings[at]); },
        [&](size_t at) { write(endings[at]); });
    return std::move(writer_).finish();
  }

 private:
  // Beyond this many phrases, merging their occurrences is quicker than searching them.
  static constexpr uint32_t kFewPhrases = 8;

  struct Ending {
    uint32_t phrase;
    uint32_t size;      // in owned positions
    uint32_t position;  // in the dictionary
  };

  void fetch(Ending ending) const {
    const uint32_t first = occurrences_.firsts[ending.phrase];
    const uint32_t last = occurrences_.firsts[ending.phrase + 1] - 1;
    prefetch(parse_.bytes.data() + ending.position);
    for (const uint32_t at : {first, (first + last) / 2, last}) {
      prefetch(&occurrences_.residues[at]);
      prefetch(&occurrences_.ends[at]);
    }
  }

  void write(Ending ending) {
    Range phrases = {ending.phrase, ending.phrase + 1};
    bool is_run = parse_.owned(ending.phrase) > ending.size;
    for (; phrases.end < shared_.size() && shared_[phrases.end] >= ending.size; ++phrases.end)
      is_run &= shared_[phrases.end] > ending.size;
    if (is_run && rate_ != 1 && phrases.size() <= kFewPhrases) {
      write_run(phrases, ending.size,
                static_cast<uint16_t>(symbol_of(parse_.bytes[ending.position - 1])));
    } else {
      write_merged(phrases, ending.size);
    }
  }

  Range slots_of(Range phrases) const {
    return {occurrences_.firsts[phrases.begin], occurrences_.firsts[phrases.end]};
  }

  // How many occurrences of these phrases come before one of them.
  uint64_t rank_among(Range phrases, uint64_t slot) const {
    uint64_t rank = 0;
    for (uint64_t phrase = phrases.begin; phrase < phrases.end; ++phrase) {
      const Range own = slots_of({phrase, phrase + 1});
      const auto is_before = [&](uint64_t at) {
        return occurrences_.orders[at] < occurrences_.orders[slot];
      };
      rank += (slot - own.begin < own.size() ? slot
                                             : partition_index(own.begin, own.size(), is_before)) -
              own.begin;
    }
    return rank;
  }

  void write_run(Range phrases, uint32_t size, uint16_t symbol) {
    const Range slots = slots_of(phrases);
    const auto position_of = [&](uint64_t slot) { return occurrences_.ends[slot] - size; };
    uint64_t first = slots.begin;
    uint64_t last = slots.end - 1;
    for (uint64_t phrase = phrases.begin + 1; phrase < phrases.end; ++phrase) {
      const uint64_t edge = occurrences_.firsts[phrase];
      first = pick(occurrences_.orders[edge] < occurrences_.orders[first], edge, first);
      last = pick(occurrences_.orders[edge - 1] > occurrences_.orders[last], edge - 1, last);
    }
    items_.clear();
    const auto residue = static_cast<uint8_t>(rate_ == 0 ? 0 : size % rate_);
    for (uint64_t from = slots.begin; rate_ > 0 && from < slots.end; from += 64) {
      // A buffer is followed by a readable line.
      const uint8_t* const residues = &occurrences_.residues[from];
      uint64_t bits = true_bits(64, [&](size_t at) { return residues[at] == residue; });
      for (bits &= UINT64_MAX >> (64 - std::min<uint64_t>(slots.end - from, 64)); bits != 0;
           bits &= bits - 1) {
        const uint64_t slot = from + lowest_one(bits);
        if (divisor_.divides(position_of(slot)))
          items_.push_back(rank_among(phrases, slot) << 32 | slot);
      }
    }
    if (phrases.size() > 1 && items_.size() > 1) sort_(items_, UINT32_MAX);
    // Each sample starts a segment.
    uint64_t rank = 0;
    bool is_sample = false;
    for (const uint64_t item : items_) {
      if (item >> 32 > rank)
        writer_.add(symbol, (item >> 32) - rank, position_of(first), Row::kUnknown, is_sample);
      rank = item >> 32;
      first = item & UINT32_MAX;
      is_sample = true;
    }
    writer_.add(symbol, slots.size() - rank, position_of(first), position_of(last), is_sample);
  }

  void write_merged(Range phrases, uint32_t size) {
    const Range slots = slots_of(phrases);
    items_.resize(slots.size());
    symbols_.resize(slots.size());
    for (uint64_t phrase = phrases.begin, at = 0; phrase < phrases.end; ++phrase) {
      const auto number = static_cast<uint32_t>(phrase);
      const uint32_t offset = parse_.owned(number) - size;
      const uint8_t inner = offset == 0 ? 0 : parse_.phrase(number)[offset - 1];
      for (const uint64_t end = occurrences_.firsts[phrase + 1] - slots.begin; at < end; ++at) {
        items_[at] = uint64_t{occurrences_.orders[slots.begin + at]} << 32 | at;
        symbols_[at] = offset == 0 ? occurrences_.befores[slots.begin + at] : inner;
      }
    }
    if (phrases.size() > 1) sort_(items_, UINT32_MAX);
    for (const uint64_t item : items_) {
      const uint64_t position = occurrences_.ends[slots.begin + (item & UINT32_MAX)] - size;
      writer_.add(static_cast<uint16_t>(position == 0 ? 0 : symbol_of(symbols_[item & UINT32_MAX])),
                  1, position, position, rate_ > 0 && divisor_.divides(position));
    }
  }

  const Parse& parse_;
  std::span<const uint32_t> shared_;
  const Bitmap& starts_;
  const PhraseOccurrences& occurrences_;
  uint64_t rate_;
  ExactDivisor divisor_;
  ItemSort sort_;
  std::vector<uint64_t> items_;
  std::vector<uint8_t> symbols_;
  SegmentWriter writer_;
};

void write_rows(Parse parse, uint64_t length, uint64_t rate, Spool& spool, const Job& job) {
  const std::vector<uint32_t> shared = order_by_endings(parse, job);
  const SuffixArray suffixes(parse.bytes, job);
  Bitmap::Builder marks(parse.bytes.size() + 1);
  for (const uint32_t start : parse.starts) marks.set(start);
  const Bitmap starts = std::move(marks).finish();
  const PhraseOccurrences occurrences(parse, suffixes, starts, rate, job);
  // A task has about this many rows, or fewer if each is written.
  const uint64_t rows = rate == 1 || rate == 2 ? 64 * kKiB : 512 * kKiB;
  const uint64_t task =
      std::clamp<uint64_t>(rows / divide_up(length, suffixes.rows()), 1, 16 * kKiB);
  std::vector<std::vector<uint8_t>> written(8 * size_t{job.threads()});
  for (uint64_t first = 1; first < suffixes.rows(); first += written.size() * task) {
    job.report("merging phrases", first, suffixes.rows());
    const uint64_t tasks = std::min(written.size(), divide_up(suffixes.rows() - first, task));
    job.for_each(tasks, [&](uint64_t at) {
      const uint64_t begin = first + at * task;
      suffixes.visit([&](auto positions) {
        written[at] = with_cpu(job.cpu(), [&] {
          return SuffixRows(parse, shared, starts, occurrences, rate, job.cpu())
              .write(positions.subspan(begin, std::min(task, positions.size() - begin)));
        });
      });
    });
    for (uint64_t at = 0; at < tasks; ++at) spool.append(written[at]);
  }
}

}  // namespace

std::optional<SortedRows> sort_by_parse(const TextSource& text, uint64_t rate, uint64_t most_memory,
                                        const Job& job) {
  const uint64_t length = text.length;
  std::optional<Parse> parse;
  if (length > 0 && !(parse = parse_text(text, most_memory, job))) return std::nullopt;
  Spool spool(job.workspace().folder);
  SegmentWriter empty_suffix;
  empty_suffix.add(static_cast<uint16_t>(parse ? symbol_of(parse->bytes.back()) : 0), 1, length,
                   length, true);
  spool.append(std::move(empty_suffix).finish());
  if (parse) write_rows(std::move(*parse), length, rate, spool, job);
  return rows_of_segments(spool.cut(), length + 1);
}

}  // namespace calzone
