#include "src/query/exact/counting.hpp"

#include "src/base/in_order.hpp"
#include "src/base/job.hpp"
#include "src/base/lanes.hpp"
#include "src/query/spelled.hpp"

namespace calzone {
namespace {

void count_in_shard(const Corpus& corpus, const Batch& batch, std::span<uint64_t> counts,
                    unsigned threads) {
  constexpr uint64_t kLeastShare = 128;
  if (batch.size() <= kLeastShare || (threads == 1 && !can_be_cancelled()))
    return corpus.count_batch(batch, counts);
  corpus.foresee({batch.bytes()});
  const uint64_t share =
      std::clamp<uint64_t>(batch.size() / (8 * uint64_t{threads}), kLeastShare, 1024);
  Job(threads).for_chunks("counting", batch.size(), share, [&](uint64_t begin, uint64_t end) {
    corpus.count_batch(batch.part({begin, end}), counts.subspan(begin, end - begin));
  });
}

// With many shards, each thread counts in some shards. With few, the threads divide the patterns.
void count_in_shards(const Index& index, const Batch& batch, std::span<uint64_t> counts,
                     unsigned threads) {
  const size_t kept = index.members().size();
  const size_t shards = kept + index.removals().size();
  // A small batch has too few lanes to keep a disk busy.
  const unsigned readers = batch.size() < kMostLanes ? index.readers() : 1;
  const bool by_shards = shards >= 4 * size_t{threads} || readers > threads;
  const auto count_in = [&](size_t at) {
    std::vector<uint64_t> own(batch.size());
    count_in_shard(at < kept ? index.members()[at].corpus() : index.removals()[at - kept]->corpus(),
                   batch, own, by_shards ? 1 : threads);
    return own;
  };
  std::ranges::fill(counts, 0);
  map_in_order(shards, by_shards ? std::max(threads, readers) : 1, count_in,
               [&](size_t at, const std::vector<uint64_t>& own) {
                 for (size_t i = 0; i < own.size(); ++i)
                   counts[i] += at < kept ? own[i] : -std::min(counts[i], own[i]);
                 return true;
               });
}

}  // namespace

void count_batch(const Index& index, const Batch& batch, std::span<uint64_t> counts,
                 unsigned threads) {
  constexpr uint64_t kAtOnce = 64 * kKiB;
  for (size_t i = 0; i < batch.size(); ++i) {
    if (batch.lengths[i] == 0 || batch.patterns[i] == nullptr) {
      fail(CALZONE_ERROR_ARGUMENT, "patterns[", i, "] is ",
           batch.lengths[i] == 0 ? "empty" : "NULL");
    }
  }
  if (index.shards() == nullptr)
    return count_in_shard(index.members()[0].corpus(), batch, counts, threads);
  if (index.lacks_removals()) {
    for (size_t i = 0; i < batch.size(); ++i) counts[i] = index.count(batch[i]);
    return;
  }
  for (size_t first = 0; first < batch.size(); first += kAtOnce) {
    const Range part = {first, std::min(first + kAtOnce, batch.size())};
    count_in_shards(index, batch.part(part), counts.subspan(first, part.size()), threads);
  }
}

// A pattern that needs spelling does not occur as it is, so the others need no look.
uint64_t count_spelled(const Index& index, Bytes pattern) {
  const uint64_t count = index.count(pattern);
  if (count > 0 || !is_sequence(index.spelling().kind)) return count;
  const Spelled spelled(index, pattern);
  return spelled[0].data() == pattern.data() ? 0 : index.count(spelled[0]);
}

void count_spelled(const Index& index, const Batch& batch, std::span<uint64_t> counts,
                   unsigned threads) {
  count_batch(index, batch, counts, threads);
  std::vector<size_t> places;
  std::vector<const uint8_t*> starts;
  std::vector<size_t> lengths;
  std::optional<Spelling> spelling;
  for (size_t at = 0; at < batch.size(); ++at) {
    if (counts[at] > 0) continue;
    if (!spelling && !is_sequence(spelling.emplace(index.spelling()).kind)) return;
    if (spelling->is_spelled(batch[at])) continue;
    places.push_back(at);
    starts.push_back(batch.patterns[at]);
    lengths.push_back(batch.lengths[at]);
  }
  if (places.empty()) return;
  std::vector<uint64_t> again(places.size());
  count_batch(index, Spelled(index, Batch{starts, lengths}).batch(), again, threads);
  for (size_t at = 0; at < places.size(); ++at) counts[places[at]] = again[at];
}

}  // namespace calzone
