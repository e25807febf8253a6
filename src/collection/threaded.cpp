#include "src/collection/threaded.hpp"

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/job.hpp"
#include "src/engine/hits.hpp"

namespace calzone {
namespace {

bool runs_unsplit(unsigned threads) { return threads == 1 && !can_be_cancelled(); }

// An engine that can skip occurrences first reports how many there are. If there are many, this
// class locates them in parallel: each thread repeats the search and skips to its own share.
class SharedHits final : public Hits {
 public:
  SharedHits(const Engine& engine, Bytes pattern, Hits& hits, unsigned threads)
      : engine_(engine), pattern_(pattern), hits_(hits), threads_(threads) {}

  uint64_t skip(uint64_t available) override {
    // An engine that finds positions one by one offers fewer than a share at a time.
    const uint64_t share = std::max<uint64_t>(2048, pattern_.size());
    uint64_t done = hits_.skip(available);
    if (threads_ == 1 || available - done < 2 * share) return done;
    const Job job(threads_);
    while (done < available) {
      const std::span<uint64_t> out = hits_.room(std::min(available - done, 32 * share * threads_));
      if (out.empty()) break;
      job.for_chunks("locating", out.size(), share, [&](uint64_t begin, uint64_t end) {
        CappedHits part(out.subspan(begin, end - begin));
        PagedHits page(part, {done + begin, end - begin});
        engine_.locate(pattern_, page);
        if (part.size() != end - begin) fail_damaged();
      });
      hits_.filled(out);
      done += out.size();
    }
    return available;
  }

  std::span<uint64_t> room(uint64_t wanted) override {
    check_cancelled();
    return hits_.room(std::min<uint64_t>(wanted, 16 * kKiB));
  }

  void filled(std::span<const uint64_t> positions) override { hits_.filled(positions); }

 private:
  const Engine& engine_;
  Bytes pattern_;
  Hits& hits_;
  unsigned threads_;
};

}  // namespace

void count_on_threads(const Batch& batch, std::span<uint64_t> counts, unsigned threads,
                      const std::function<void(const Batch&, std::span<uint64_t>)>& count) {
  constexpr uint64_t kLeastShare = 128;
  if (batch.size() <= kLeastShare || runs_unsplit(threads)) return count(batch, counts);
  const uint64_t share =
      std::clamp<uint64_t>(batch.size() / (8 * uint64_t{threads}), kLeastShare, 1024);
  Job(threads).for_chunks("counting", batch.size(), share, [&](uint64_t begin, uint64_t end) {
    count(batch.part({begin, end}), counts.subspan(begin, end - begin));
  });
}

void locate_on_threads(const Engine& engine, Bytes pattern, Hits& hits, unsigned threads) {
  if (runs_unsplit(threads)) return engine.locate(pattern, hits);
  SharedHits shared(engine, pattern, hits, threads);
  engine.locate(pattern, shared);
}

void extract_on_threads(const Extractor& text, std::span<const Piece> pieces, uint64_t stride,
                        unsigned threads) {
  constexpr uint64_t kLeastShare = 16 * kKiB;
  if (runs_unsplit(threads)) return text.extract(pieces);
  std::vector<uint64_t> starts = {0};
  for (const Piece& piece : pieces) starts.push_back(starts.back() + piece.positions.size());
  // Each split may cost a whole stride of extra steps.
  const uint64_t share =
      std::max(std::clamp(starts.back() / (4 * uint64_t{threads}), kLeastShare, 128 * kKiB),
               std::min(stride, kMaxTextLength));
  if (starts.back() <= share) {
    check_cancelled();
    return text.extract(pieces);
  }
  Job(threads).for_chunks("extracting", starts.back(), share, [&](uint64_t begin, uint64_t end) {
    std::vector<Piece> own;
    for (size_t at = std::ranges::upper_bound(starts, begin) - starts.begin() - 1; starts[at] < end;
         ++at) {
      const Range part = overlap({begin, end}, {starts[at], starts[at + 1]});
      const uint64_t from = pieces[at].positions.begin + part.begin - starts[at];
      if (!part.empty())
        own.push_back({{from, from + part.size()}, pieces[at].out + part.begin - starts[at]});
    }
    text.extract(own);
  });
}

}  // namespace calzone
