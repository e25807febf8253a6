#include "src/search/regex_search.hpp"

#include "src/search/regex_plan.hpp"

namespace calzone {

RegexSearch::RegexSearch(const Corpus& corpus, std::string_view pattern, RegexFlags flags,
                         unsigned threads)
    : corpus_(corpus), regex_(pattern, flags), matcher_(regex_), job_(threads) {
  corpus.require_samples("search for an expression");
}

std::optional<std::vector<uint64_t>> RegexSearch::candidates() const {
  const auto strings = required_strings(corpus_, regex_);
  if (!strings) return std::nullopt;
  std::vector<uint64_t> positions;
  for (const std::string& string : *strings) corpus_.add_positions(bytes_of(string), positions);
  std::ranges::sort(positions);
  return positions;
}

void RegexSearch::for_each_line(LineSettings settings,
                                const std::function<uint64_t(const Line&, uint64_t)>& visit) {
  LineCounter counter(corpus_);
  const auto positions = candidates();
  const auto try_line = [&](const Line& line) -> uint64_t {
    // A scan counts all lines as they go by.
    uint64_t number = settings.numbers && !positions ? counter.number_of(line) : 0;
    for (size_t start = 0, end = 0; start <= line.text.size(); start = end + 1) {
      end = std::min(settings.zero_ends_line ? line.text.find('\0', start) : SIZE_MAX,
                     line.text.size());
      const Line part = {line.position + start, line.text.substr(start, end - start)};
      if (start > 0 && part.position == corpus_.document_around(line.position).end) break;
      if (!matcher_.matches(part.text)) continue;
      if (settings.numbers && number == 0) number = counter.number_of(line);
      if (const uint64_t wanted = visit(part, number); wanted > line.position + line.text.size())
        return wanted;
    }
    return 0;
  };
  positions ? visit_lines_at(corpus_, *positions, try_line) : scan_lines(corpus_, job_, try_line);
}

std::vector<Range> RegexSearch::matches_in(std::string_view line) {
  std::vector<Range> matches;
  matcher_.for_each_longest(line, {0, line.size()}, [&](Range match) {
    matches.push_back(match);
    return true;
  });
  return matches;
}

// Every match lies within `reach` of one of the positions. Reading just that spares the rest of a
// long line, such as a chromosome.
void RegexSearch::match_around(std::span<const uint64_t> positions, uint64_t reach,
                               const std::function<bool(const Line&, Range)>& match) const {
  // A character on each side, and the rest of one that the edge cuts.
  constexpr uint64_t kMargin = 8;
  constexpr size_t kAtOnce = 128;
  std::vector<Range> stretches;
  stretches.reserve(positions.size());
  for (const uint64_t position : positions)
    stretches.push_back(overlap(corpus_.document_around(position),
                                widened({position, position}, reach, corpus_.length())));
  merge_ranges(stretches);
  for (size_t first = 0; first < stretches.size(); first += kAtOnce) {
    const auto some =
        std::span(stretches).subspan(first, std::min(kAtOnce, stretches.size() - first));
    std::vector<Range> windows;
    for (const Range stretch : some)
      windows.push_back(overlap(corpus_.document_around(stretch.begin),
                                widened(stretch, kMargin, corpus_.length())));
    const std::string bytes = corpus_.bytes(windows);
    for (size_t at = 0, offset = 0; at < some.size(); offset += windows[at++].size()) {
      const Line window = {windows[at].begin,
                           std::string_view(bytes).substr(offset, windows[at].size())};
      if (!match(window, {some[at].begin - window.position, some[at].end - window.position}))
        return;
    }
  }
}

void RegexSearch::for_each_match(bool every_pair, const Matcher::Visit& visit) {
  constexpr uint64_t kMostReach = Corpus::kStepsPerCandidate;
  // To the matcher a newline is the edge of a line, so the text may have several.
  const auto match = [&](const Line& line, Range within) {
    const auto report = [&](Range found) {
      return visit({line.position + found.begin, line.position + found.end});
    };
    return every_pair ? matcher_.for_each_pair(line.text, within, report)
                      : matcher_.for_each_longest(line.text, within, report);
  };
  const auto match_line = [&](const Line& line) {
    return !matcher_.matches(line.text) || match(line, {0, line.text.size()}) ? 0 : UINT64_MAX;
  };
  const auto positions = candidates();
  if (!positions) return scan_lines(corpus_, job_, match_line);
  const uint64_t reach = regex_.longest_match();
  reach <= kMostReach ? match_around(*positions, reach, match)
                      : visit_lines_at(corpus_, *positions, match_line);
}

}  // namespace calzone
