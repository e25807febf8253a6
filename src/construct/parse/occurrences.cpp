#include "src/construct/parse/occurrences.hpp"

#include <numeric>

#include "src/base/ahead.hpp"

namespace calzone {
namespace {

// The phrases in lexicographic order.
std::vector<uint32_t> sorted_phrases(const SuffixArray& suffixes, const Bitmap& starts,
                                     const Job& job) {
  std::vector<uint32_t> sorted;
  suffixes.visit([&](auto positions) {
    with_cpu(job.cpu(), [&] {
      for (const uint64_t position : positions.subspan(1)) {
        if (starts[position]) sorted.push_back(static_cast<uint32_t>(starts.rank(position)));
      }
    });
  });
  return sorted;
}

}  // namespace

PhraseOccurrences::PhraseOccurrences(Parse& parse, const SuffixArray& suffixes,
                                     const Bitmap& starts, uint64_t rate, const Job& job)
    : firsts(uint64_t{parse.phrases()} + 1) {
  std::vector<uint32_t> sequence = std::move(parse.sequence);
  const uint64_t size = sequence.size();
  const std::vector<uint32_t> sorted = sorted_phrases(suffixes, starts, job);
  std::vector<uint32_t> ranks(sorted.size());
  std::vector<uint8_t> last_bytes(sorted.size());
  for (uint32_t rank = 0; rank < sorted.size(); ++rank) {
    ranks[sorted[rank]] = rank;
    last_bytes[rank] = parse.phrase(sorted[rank])[parse.owned(sorted[rank]) - 1];
  }
  const Buffer<Uint40> text_ends(size);
  for (uint64_t at = 0, end = 0; at < size; ++at) {
    text_ends[at] = Uint40(end += parse.owned(sequence[at]));
    ++firsts[sequence[at] + 1];
    sequence[at] = ranks[sequence[at]];
  }
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());

  // Row 0 is the empty suffix, which follows the last phrase.
  const Buffer<uint32_t> rows(size + 1);
  rows[0] = static_cast<uint32_t>(size);
  induced_sort(sequence, sorted.size(), rows.span().subspan(1), job);

  orders = Buffer<uint32_t>(size);
  ends = Buffer<Uint40>(size);
  residues = Buffer<uint8_t>(size);
  befores = Buffer<uint8_t>(size);
  std::vector<uint32_t> next = firsts;
  for (uint64_t first = 0; first <= size; first += kMiB) {
    job.report("listing phrases", first, size + 1);
    const auto previous = [&](size_t at) { return std::max(rows[first + at], 1U) - 1; };
    for_each_ahead(
        std::min(kMiB, size + 1 - first),
        [&](size_t at) {
          prefetch(&sequence[previous(at)]);
          prefetch(&text_ends[previous(at)]);
        },
        [&](size_t at) {
          if (rows[first + at] == 0) return;
          const uint32_t own = previous(at);
          const uint32_t slot = next[sorted[sequence[own]]]++;
          orders[slot] = static_cast<uint32_t>(first + at);
          ends[slot] = text_ends[own];
          residues[slot] = static_cast<uint8_t>(rate == 0 ? 0 : text_ends[own] % rate);
          befores[slot] = own == 0 ? 0 : last_bytes[sequence[own - 1]];
        });
  }
}

}  // namespace calzone
