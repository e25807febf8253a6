#include "src/query/approximate/seed_search.hpp"

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/query/exact/occurrences.hpp"

namespace calzone {

SeedSearch::SeedSearch(Verifier& verifier, uint64_t most, const unsigned& threads)
    : verifier_(verifier), threads_(threads) {
  const PlanCosts costs(corpus_, verifier.before_ + verifier.after_,
                        PlanCosts::kApproximateMatching);
  if (Seeds seeds = verifier.seeds(costs); seeds.cost < costs.scan()) {
    seeds_ = std::move(seeds);
    scanned_ = costs.head_start(seeds_.occurrences, most);
  } else {
    scanned_ = corpus_.length();
    if (most == UINT64_MAX) corpus_.foresee({.extracted_bytes = corpus_.length()});
  }
  if (scanned_ > 0) starts_ = {{0, scanned_}};
}

void SeedSearch::find_starts() {
  const Seeds seeds = std::exchange(seeds_, {});
  const int64_t slack = verifier_.slack_;
  const auto clipped = [&](int64_t value) {
    return std::clamp<uint64_t>(std::max<int64_t>(value, 0), scanned_, corpus_.length());
  };
  const auto add = [&](size_t seed, std::span<const uint64_t> positions) {
    for (const uint64_t position : positions) {
      const int64_t start = static_cast<int64_t>(position) + seeds.shifts[seed];
      const Range starts = {clipped(start - slack), clipped(start + slack + 1)};
      if (!starts.empty()) starts_.push_back(starts);
    }
  };
  if (!seeds.strings.empty()) locate_seeds(corpus_, seeds.strings, threads_, add);
  std::vector<uint64_t> positions;
  for (const Range rows : seeds.rows) {
    if (rows.end > corpus_.length() + 1) fail_damaged();
    for (uint64_t row = rows.begin; row < rows.end; ++row) positions.push_back(row);
  }
  if (!positions.empty()) corpus_.to_positions(positions, threads_);
  for (size_t seed = 0, first = 0; seed < seeds.rows.size(); first += seeds.rows[seed++].size())
    add(seed, std::span(positions).subspan(first, seeds.rows[seed].size()));
  merge_ranges(starts_);
  std::ranges::reverse(starts_);
}

void SeedSearch::compare_next_windows() {
  check_cancelled();
  // The first batches are small, in case the caller stops early.
  const uint64_t at_once = std::max(bytes_at_once_, verifier_.after_);
  bytes_at_once_ = std::min(2 * bytes_at_once_, 256 * kKiB * threads_);
  std::vector<Range> starts;
  std::vector<Range> windows;
  for (uint64_t size = 0; !starts_.empty() && size < at_once; size += windows.back().size()) {
    Range& rest = starts_.back();
    starts.push_back({rest.begin, std::min(rest.end, rest.begin + at_once)});
    rest.begin = starts.back().end;
    if (rest.empty()) starts_.pop_back();
    windows.push_back(verifier_.window_of(starts.back()));
  }
  const std::string text = corpus_.bytes(windows, threads_);
  Bytes unread = bytes_of(text);
  for (size_t at = 0; at < starts.size(); ++at) {
    verifier_.compare(starts[at], unread.first(windows[at].size()), found_);
    unread = unread.subspan(windows[at].size());
  }
}

std::optional<Match> SeedSearch::next() {
  while (taken_ == found_.size()) {
    if (starts_.empty() && !seeds_.shifts.empty()) find_starts();
    if (starts_.empty()) return std::nullopt;
    found_.clear();
    taken_ = 0;
    compare_next_windows();
  }
  return found_[taken_++];
}

}  // namespace calzone
