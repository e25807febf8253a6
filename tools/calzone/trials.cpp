#include "tools/calzone/trials.hpp"

#include <algorithm>
#include <cstring>

#include "tools/common/random.hpp"

namespace calzone::tools {
namespace {

// Returns the most positions to request. Some backends find late occurrences by another method than
// early ones, so every sixteenth trial has a much higher limit.
uint64_t most_located(const Trial& trial) { return trial.number % 16 == 0 ? 50'000 : 2000; }

constexpr uint64_t kMostDisplayed = 100;

// For a longer text, the correct counts come from libdivsufsort's suffix array instead of a scan.
constexpr uint64_t kMostScanned = uint64_t{1} << 20;

std::string differs(std::string_view query, uint64_t got, uint64_t expected) {
  return got == expected ? ""
                         : concat(query, " gives ", got, " where the reference has ", expected);
}

// The answer is correct if the positions are distinct, are all matches, and are as many as
// expected.
std::string check_locate(std::span<const uint64_t> positions, std::string_view text,
                         const Trial& trial) {
  if (positions.size() != std::min(trial.count, most_located(trial))) {
    return concat("locate gives ", positions.size(), " positions where the reference has ",
                  trial.count);
  }
  for (const uint64_t position : positions) {
    if (position > text.size() || !text.substr(position).starts_with(trial.pattern)) {
      return concat("locate gives ", position, " where the text has no match");
    }
  }
  const auto twice = std::adjacent_find(positions.begin(), positions.end());
  return twice == positions.end() ? "" : concat("locate gives ", *twice, " twice");
}

std::string check_display(const Subject& index, std::span<const uint64_t> positions,
                          std::string_view text, const Trial& trial) {
  const uint64_t context = trial.number % 24;
  const std::string& pattern = trial.pattern;
  std::vector<std::string> got = index.display(pattern, context);
  std::vector<std::string> expected;
  for (const uint64_t position : positions) {
    const Range range = widened({position, position + pattern.size()}, context, text.size());
    expected.emplace_back(text.substr(range.begin, range.size()));
  }
  std::sort(got.begin(), got.end());
  std::sort(expected.begin(), expected.end());
  return got == expected
             ? ""
             : concat("display with ", context, " bytes of context differs from the text");
}

std::string check_extract(const Subject& index, std::string_view text, Range range) {
  const std::string got = index.extract(range);
  if (got.size() != range.size())
    return concat("extract of [", range.begin, ", ", range.end, ") gives ", got.size(), " bytes");
  const auto [ours, theirs] = std::ranges::mismatch(got, text.substr(range.begin, range.size()));
  if (ours == got.end()) return "";
  return concat("extract of [", range.begin, ", ", range.end, ") gives ", in_quotes({&*ours, 1}),
                " at ", range.begin + (ours - got.begin()), " where the text has ",
                in_quotes({&*theirs, 1}));
}

std::string check_pattern(const Subject& index, std::string_view text, const Trial& trial,
                          uint64_t batch_count) {
  std::string what = differs("count", index.count(trial.pattern), trial.count);
  if (what.empty()) what = differs("count in a batch", batch_count, trial.count);
  if (what.empty() && !index.only_counts()) {
    const auto positions = index.locate(trial.pattern, trial.count, most_located(trial));
    if (positions) what = check_locate(*positions, text, trial);
    if (positions && what.empty() && trial.count <= kMostDisplayed)
      what = check_display(index, *positions, text, trial);
  }
  if (what.empty()) return "";
  constexpr size_t kShown = 80;
  return concat(what, ", for ", in_quotes(trial.pattern.substr(0, kShown)),
                trial.pattern.size() > kShown ? "..." : "");
}

Trial make_trial(std::string_view text, uint64_t seed, uint64_t number) {
  Random random(seed * 0x9E3779B97F4A7C15 + number);
  // Lengths are spread over the powers of two. Some ranges are placed at each end of the text.
  const auto some_range = [&](unsigned length_bits) {
    const uint64_t longest = uint64_t{1} << random.below(length_bits + 1);
    const uint64_t length = std::min<uint64_t>(1 + random.below(longest), text.size());
    const uint64_t last = text.size() - length;
    const uint64_t kind = random.below(16);
    const uint64_t from = kind == 0 ? 0 : kind == 1 ? last : random.below(last + 1);
    return Range{from, from + length};
  };
  const Range source = some_range(9);
  Trial trial{number, std::string(text.substr(source.begin, source.size())), some_range(14)};
  if (text.empty()) trial.pattern += '?';
  char& changed = trial.pattern[random.below(trial.pattern.size())];
  switch (random.below(8)) {
    case 0: changed = static_cast<char>(random.below(256)); break;
    case 1: changed = trial.pattern[random.below(trial.pattern.size())]; break;
    case 2: trial.pattern += text.substr(0, 1 + random.below(3)); break;  // checks wrap-around
    default: break;
  }
  return trial;
}

uint64_t count_by_scanning(std::string_view text, std::string_view pattern) {
  uint64_t count = 0;
  for (size_t at = 0; (at = text.find(pattern, at)) != std::string_view::npos; ++at) ++count;
  return count;
}

}  // namespace

std::vector<Trial> make_trials(std::string_view text, uint64_t seed, Range numbers,
                               ProgressLine& line) {
  Handle reference;
  if (text.size() > kMostScanned && numbers.size() > 1)
    reference = build_borrowing(bytes_of(text), "index=sa sorter=divsufsort",
                                ProgressLine::callback, &line);
  std::vector<Trial> trials;
  for (uint64_t number = numbers.begin; number != numbers.end; ++number) {
    Trial& trial = trials.emplace_back(make_trial(text, seed, number));
    trial.count =
        reference ? count_one(reference, trial.pattern) : count_by_scanning(text, trial.pattern);
  }
  return trials;
}

std::vector<std::string> modes_named(const std::vector<std::string>& names) {
  std::vector<std::string> modes;
  const auto add_backends = [&](std::string_view name) {
    const size_t before = modes.size();
    for (size_t which = 0; const char* const found = calzone_mode_at(which); ++which) {
      const std::string_view mode = found;
      if (name.empty() || name == mode.substr(0, mode.find(' '))) modes.emplace_back(mode);
    }
    return modes.size() > before;
  };
  if (names.empty()) add_backends("");
  for (const std::string& name : names) {
    if (!add_backends(name)) modes.push_back(name);
  }
  return modes;
}

std::optional<Difference> first_difference(const Subject& index, std::string_view text,
                                           std::span<const Trial> trials,
                                           const std::function<void(uint64_t)>& begin) {
  std::vector<std::string> patterns;
  for (const Trial& trial : trials) patterns.push_back(trial.pattern);
  size_t at = 0;
  try {
    const std::vector<uint64_t> counts = index.count_batch(patterns);
    for (; at < trials.size(); ++at) {
      if (begin) begin(trials[at].number);
      std::string what = differs("get_length", index.length(), text.size());
      if (what.empty())
        what =
            check_pattern(index, text, trials[at], counts.empty() ? trials[at].count : counts[at]);
      if (what.empty() && !index.only_counts()) what = check_extract(index, text, trials[at].range);
      if (!what.empty()) return Difference{trials[at].number, what};
    }
  } catch (const Error& error) {
    if (error.code() == CALZONE_ERROR_MEMORY) throw;
    return Difference{trials[at].number, concat("it fails: ", error.what())};
  }
  return std::nullopt;
}

}  // namespace calzone::tools
