#include "src/construct/parse/cuts.hpp"

#include <mutex>
#include <unordered_set>

#include "src/file/checksum.hpp"

namespace calzone {

bool repeats_enough_to_parse(const TextSource& text, const Job& job) {
  constexpr uint64_t kTextPerDictionaryByte = 8;
  // The sample has some thousands of phrases. A phrase is in it or not wherever it occurs.
  const uint64_t one_in = std::max<uint64_t>(text.length / kMiB, 1);
  std::unordered_set<uint64_t> seen;
  uint64_t sampled = 0;
  uint64_t distinct = 0;
  uint64_t covered = 0;
  std::mutex mutex;
  job.for_chunks("looking for repeats", text.length, 256 * kKiB, [&](uint64_t begin, uint64_t end) {
    const Buffer<uint8_t> bytes(end - begin);
    text.read(begin, bytes.span());
    std::vector<uint32_t> cuts;
    for_each_cut(bytes.span(), [&](size_t at) { cuts.push_back(static_cast<uint32_t>(at)); });
    std::vector<std::pair<uint64_t, uint64_t>> own;  // hashes and sizes
    for (size_t at = 1; at < cuts.size(); ++at) {
      const Bytes phrase =
          bytes.span().subspan(cuts[at - 1], cuts[at] - cuts[at - 1] + kParseWindow);
      const uint64_t hash = seeded_checksum(phrase, 0);
      if (hash <= UINT64_MAX / one_in) own.emplace_back(hash, phrase.size());
    }
    const std::lock_guard lock(mutex);
    covered += cuts.empty() ? 0 : cuts.back() - cuts.front();
    for (const auto& [hash, size] : own) {
      sampled += size;
      distinct += seen.insert(hash).second ? size : 0;
    }
  });
  if (sampled == 0) return false;
  // What lies in no short phrase counts as distinct.
  const auto in_phrases = static_cast<uint64_t>(__uint128_t{covered} * distinct / sampled);
  return in_phrases + (text.length - covered) <= text.length / kTextPerDictionaryByte;
}

}  // namespace calzone
