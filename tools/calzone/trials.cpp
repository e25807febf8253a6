#include "tools/calzone/trials.hpp"

#include <interface.h>

#include <algorithm>
#include <cstring>

#include "tools/common/random.hpp"

namespace calzone::tools {
namespace {

// Of a more frequent pattern, only this many positions are asked for. Some backends find the last
// in another way than the first, so now and then the limit is much higher.
uint64_t most_located(const Trial& trial) { return trial.number % 16 == 0 ? 50'000 : 2000; }

constexpr uint64_t kMostDisplayed = 100;

// Up to `most` positions, ascending.
std::vector<uint64_t> locate_sorted(const Handle& index, std::string_view pattern, uint64_t most) {
  std::vector<uint64_t> positions(most);
  size_t written = 0;
  check(calzone_locate(index.get(), bytes_of(pattern).data(), pattern.size(), positions.data(),
                       most, &written));
  positions.resize(written);
  std::ranges::sort(positions);
  return positions;
}

std::string differs(std::string_view query, uint64_t got, uint64_t expected) {
  return got == expected ? ""
                         : concat(query, " gives ", got, " where the reference has ", expected);
}

// The right number of different positions, each a match in the text, is the one right answer.
std::string check_locate(const Handle& index, std::string_view text, const Trial& trial) {
  const auto positions = locate_sorted(index, trial.pattern, most_located(trial));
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

std::string check_display(const Handle& index, std::string_view text, const Trial& trial) {
  const uint64_t context = trial.number % 24;
  std::string pattern = trial.pattern;
  uchar* snippets = nullptr;
  ulong* lengths = nullptr;
  ulong found = 0;
  check(display(index.get(), reinterpret_cast<uchar*>(pattern.data()), pattern.size(), context,
                &found, &snippets, &lengths));
  const std::unique_ptr<void, void (*)(void*)> owned_snippets(snippets, std::free);
  const std::unique_ptr<void, void (*)(void*)> owned_lengths(lengths, std::free);
  std::vector<std::string_view> got;
  for (ulong i = 0; i < found; ++i) {
    got.push_back(chars_of({snippets + i * (pattern.size() + 2 * context), lengths[i]}));
  }
  std::vector<std::string_view> expected;
  for (const uint64_t position : locate_sorted(index, pattern, kMostDisplayed)) {
    const Range range = widened({position, position + pattern.size()}, context, text.size());
    expected.push_back(text.substr(range.begin, range.size()));
  }
  std::sort(got.begin(), got.end());
  std::sort(expected.begin(), expected.end());
  return got == expected
             ? ""
             : concat("display with ", context, " bytes of context differs from the text");
}

std::string check_extract(const Handle& index, std::string_view text, Range range) {
  const std::string got = extract_all(index, {&range, 1});
  const auto [ours, theirs] = std::ranges::mismatch(got, text.substr(range.begin, range.size()));
  if (ours == got.end()) return "";
  return concat("extract of [", range.begin, ", ", range.end, ") gives ", in_quotes({&*ours, 1}),
                " at ", range.begin + (ours - got.begin()), " where the text has ",
                in_quotes({&*theirs, 1}));
}

std::string check_pattern(const Handle& index, std::string_view text, const Trial& trial,
                          uint64_t batch_count, bool only_counts) {
  std::string what = differs("count", count_one(index, trial.pattern), trial.count);
  if (what.empty()) what = differs("count in a batch", batch_count, trial.count);
  if (what.empty() && !only_counts) what = check_locate(index, text, trial);
  if (what.empty() && !only_counts && trial.count <= kMostDisplayed)
    what = check_display(index, text, trial);
  if (what.empty()) return "";
  constexpr size_t kShown = 80;
  return concat(what, ", for ", in_quotes(trial.pattern.substr(0, kShown)),
                trial.pattern.size() > kShown ? "..." : "");
}

}  // namespace

Trial make_trial(std::string_view text, uint64_t seed, uint64_t number) {
  Random random(seed * 0x9E3779B97F4A7C15 + number);
  // Lengths are spread over the powers of two, and the text's two ends get their share.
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
    case 2: trial.pattern += text.substr(0, 1 + random.below(3)); break;  // no match wraps round
    default: break;
  }
  return trial;
}

uint64_t count_by_scanning(std::string_view text, std::string_view pattern) {
  uint64_t count = 0;
  for (size_t at = 0; (at = text.find(pattern, at)) != std::string_view::npos; ++at) ++count;
  return count;
}

std::optional<Difference> first_difference(const Handle& index, std::string_view text,
                                           std::span<const Trial> trials, bool only_counts) {
  std::vector<std::string> patterns;
  for (const Trial& trial : trials) patterns.push_back(trial.pattern);
  size_t at = 0;
  try {
    const std::vector<uint64_t> counts = count_all(index, patterns);
    for (; at < trials.size(); ++at) {
      std::string what = check_pattern(index, text, trials[at], counts[at], only_counts);
      if (what.empty() && !only_counts) what = check_extract(index, text, trials[at].range);
      if (!what.empty()) return Difference{trials[at].number, what};
    }
  } catch (const Error& error) {
    if (error.code() == CALZONE_ERROR_MEMORY) throw;
    return Difference{trials[at].number, concat("it fails: ", error.what())};
  }
  return std::nullopt;
}

}  // namespace calzone::tools
