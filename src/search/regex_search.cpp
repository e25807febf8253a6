#include "src/search/regex_search.hpp"

namespace calzone {
namespace {

// A character on each side of a stretch of text, and the rest of one that its edge cuts.
constexpr uint64_t kMargin = 8;

}  // namespace

RegexSearch::RegexSearch(const Corpus& corpus, const Regex& regex, Matcher& matcher,
                         std::optional<RequiredStrings> required, unsigned threads, uint64_t most)
    : corpus_(corpus),
      regex_(regex),
      matcher_(matcher),
      threads_(threads),
      most_(most),
      required_(std::move(required)) {
  if (!required_ && most == UINT64_MAX) corpus.verify();
}

uint64_t RegexSearch::scan_end() const {
  return required_ ? corpus_.head_start(required_->occurrences, most_) : corpus_.length();
}

std::vector<uint64_t> RegexSearch::candidates(uint64_t from) const {
  std::vector<uint64_t> positions;
  if (!required_ || from >= corpus_.length()) return positions;
  corpus_.for_each_position(
      required_->strings, threads_, [&](size_t /*string*/, std::span<const uint64_t> some) {
        std::ranges::copy_if(some, std::back_inserter(positions),
                             [&](uint64_t position) { return position >= from; });
      });
  std::ranges::sort(positions);
  return positions;
}

void RegexSearch::for_each_line(LineSettings settings,
                                const std::function<uint64_t(const Line&, uint64_t)>& visit) {
  LineCounter counter(corpus_, threads_);
  bool is_scanning = true;
  const auto try_line = [&](const Line& line) -> uint64_t {
    // A scan counts all lines as they go by.
    uint64_t number = settings.numbers && is_scanning ? counter.number_of(line) : 0;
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
  const uint64_t from = scan_lines(corpus_, threads_, scan_end(), try_line);
  is_scanning = false;
  visit_lines_at(corpus_, threads_, candidates(from), try_line);
}

// Every match lies within the expression's longest match of one of the positions. Reading just that
// spares the rest of a long line, such as a chromosome.
void RegexSearch::match_around(std::span<const uint64_t> positions, uint64_t from,
                               const MatchWithin& match) const {
  const uint64_t reach = regex_.longest_match();
  const size_t at_once = threads_ == 1 ? 128 : 1024 * size_t{threads_};
  std::vector<Range> stretches;
  stretches.reserve(positions.size());
  for (const uint64_t position : positions)
    stretches.push_back(overlap(overlap(corpus_.document_around(position), {from, UINT64_MAX}),
                                widened({position, position}, reach, corpus_.length())));
  merge_ranges(stretches);
  for (size_t first = 0; first < stretches.size(); first += at_once) {
    const auto some =
        std::span(stretches).subspan(first, std::min(at_once, stretches.size() - first));
    std::vector<Range> windows;
    for (const Range stretch : some)
      windows.push_back(overlap(corpus_.document_around(stretch.begin),
                                widened(stretch, kMargin, corpus_.length())));
    const std::string bytes = corpus_.bytes(windows, threads_);
    for (size_t at = 0, offset = 0; at < some.size(); offset += windows[at++].size()) {
      const Line window = {windows[at].begin,
                           std::string_view(bytes).substr(offset, windows[at].size())};
      if (!match(window, {some[at].begin - window.position, some[at].end - window.position}))
        return;
    }
  }
}

// To the matcher a newline is the edge of a line, so the text may have several.
bool RegexSearch::match_within(const Line& line, Range within, bool every_pair,
                               const Matcher::Visit& visit) {
  const auto report = [&](Range found) {
    return visit({line.position + found.begin, line.position + found.end});
  };
  if (!every_pair) return matcher_.for_each_longest(line.text, within, report);
  return !matcher_.matches(line.text) || matcher_.for_each_pair(line.text, within, report);
}

// A long line is taken in pieces, so that neither memory nor the time to the first match follows
// its length.
uint64_t RegexSearch::scan_matches(uint64_t end, bool every_pair, const Matcher::Visit& visit) {
  constexpr uint64_t kLeastPiece = 16 * kKiB;
  TextScanner scanner(corpus_, threads_);
  uint64_t from = 0;
  uint64_t piece = kLeastPiece;
  for (Range document; from < end;) {
    if (from >= document.end) document = corpus_.document_around(from);
    if (from == document.end) {
      ++from;
      continue;
    }
    const uint64_t first = from - std::min(kMargin, from - document.begin);
    const uint64_t last = std::min(document.end, from + 2 * piece);
    const std::string_view text = scanner.read(first, last, last);
    // Matches that start before `cut` end by `reach`.
    Matcher::Settled settled = {text.find('\n', from - first)};
    if (settled.cut != std::string_view::npos || last == document.end) {
      settled.reach = settled.cut = std::min(settled.cut, text.size());
      settled.cut += settled.cut < text.size() ? 1 : 0;
    } else {
      settled = matcher_.settle(text, {from - first, from - first + piece});
      if (settled.reach + kMargin > text.size()) {
        piece *= 2;
        continue;
      }
    }
    const Range within = {from - first, settled.reach};
    from = first + settled.cut;
    bool is_stopped = false;
    match_within({first, text.substr(0, settled.reach + kMargin)}, within, every_pair,
                 [&](Range match) {
                   if (match.begin >= first + settled.cut) return every_pair;
                   if (!every_pair) from = std::max(from, match.end);
                   is_stopped = !visit(match);
                   return !is_stopped;
                 });
    if (is_stopped) return UINT64_MAX;
  }
  return from;
}

void RegexSearch::for_each_match(bool every_pair, const Matcher::Visit& visit) {
  constexpr uint64_t kMostReach = Corpus::kStepsPerCandidate;
  const uint64_t from = scan_matches(scan_end(), every_pair, visit);
  const auto match = [&](const Line& line, Range within) {
    return match_within(line, within, every_pair, visit);
  };
  if (regex_.longest_match() <= kMostReach) return match_around(candidates(from), from, match);
  visit_lines_at(corpus_, threads_, candidates(from), [&](const Line& line) {
    return match(line, {from - std::min(from, line.position), line.text.size()}) ? 0 : UINT64_MAX;
  });
}

}  // namespace calzone
