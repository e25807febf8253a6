#include "src/query/regex/regex_search.hpp"

#include "src/query/exact/occurrences.hpp"

namespace calzone {
namespace {

// Extra bytes to read on each side: the rest of a character that is cut, and one more character.
constexpr uint64_t kMargin = 8;

// Extracts the text ahead of a reader that moves forwards.
class TextScanner {
 public:
  TextScanner(const Corpus& corpus, const unsigned& threads) : corpus_(corpus), threads_(threads) {}

  // The result is valid until the next call. A range must not start before the previous range.
  std::string_view read(Range range) {
    if (range.begin >= end_) {
      held_.clear();
      end_ = range.begin;
    }
    while (end_ < range.end) {
      const uint64_t chunk = std::max(64 * kKiB, std::min(corpus_.stride(), corpus_.length()));
      // The first reads are small, in case the caller stops early.
      const uint64_t size = std::min(corpus_.length() - end_, chunks_ * chunk);
      chunks_ = std::min(2 * chunks_, uint64_t{16} * threads_);
      held_.erase(0, held_.size() - (end_ - range.begin));
      held_.resize(held_.size() + size);
      auto* const out = reinterpret_cast<uint8_t*>(held_.data() + held_.size() - size);
      corpus_.extract({{Piece{{end_, end_ + size}, out}}}, threads_);
      end_ += size;
    }
    return std::string_view(held_).substr(held_.size() - (end_ - range.begin), range.size());
  }

 private:
  const Corpus& corpus_;
  const unsigned& threads_;
  std::string held_;  // the text just before `end_`
  uint64_t end_ = 0;
  uint64_t chunks_ = 1;
};

}  // namespace

class RegexSearch::MatchReporter {
 public:
  MatchReporter(Matcher& matcher, bool every_pair, const Matcher::Visit& visit)
      : matcher_(matcher), every_pair_(every_pair), visit_(visit) {}

  Matcher& matcher() const { return matcher_; }
  bool is_stopped() const { return is_stopped_; }
  // The earliest position at which the next match can start without overlapping the last one.
  uint64_t next_start() const { return next_start_; }

  // Reports the matches `within` a text that start before `cut`. All three are offsets.
  void report(const Line& lines, Range within, uint64_t cut = UINT64_MAX) {
    for (size_t from = 0; from <= lines.text.size() && !is_stopped_;) {
      const std::optional<Range> found = matcher_.first_line(lines.text.substr(from));
      if (!found) return;
      const uint64_t start = from + found->begin;
      from += found->end + 1;
      const Range part = overlap(within, {start, from - 1});
      if (part.empty()) continue;
      const auto take = [&](Range match) {
        if (start + match.begin >= cut) return every_pair_;
        match = {lines.position + start + match.begin, lines.position + start + match.end};
        if (!every_pair_) next_start_ = match.end;
        is_stopped_ = !visit_(match);
        return !is_stopped_;
      };
      const std::string_view line = lines.text.substr(start, found->size());
      const Range own = {part.begin - start, part.end - start};
      every_pair_ ? matcher_.for_each_pair(line, own, take)
                  : matcher_.for_each_longest(line, own, take);
    }
  }

 private:
  Matcher& matcher_;
  bool every_pair_;
  const Matcher::Visit& visit_;
  bool is_stopped_ = false;
  uint64_t next_start_ = 0;
};

RegexSearch::RegexSearch(const Corpus& corpus, const Expression& expression,
                         std::optional<RequiredStrings> required, const unsigned& threads,
                         uint64_t most)
    : corpus_(corpus),
      expression_(expression),
      threads_(threads),
      most_(most),
      required_(std::move(required)) {
  if (most != UINT64_MAX) return;
  corpus.foresee({0, required_ ? required_->occurrences : 0, required_ ? 0 : corpus.length()});
}

uint64_t RegexSearch::scan_end() const {
  return required_ ? expression_costs(corpus_).head_start(required_->occurrences, most_)
                   : corpus_.length();
}

std::vector<uint64_t> RegexSearch::candidates(uint64_t from) const {
  std::vector<uint64_t> positions;
  if (!required_ || required_->strings.empty() || from >= corpus_.length()) return positions;
  locate_seeds(corpus_, required_->strings, threads_,
               [&](size_t /*string*/, std::span<const uint64_t> some) {
                 std::ranges::copy_if(some, std::back_inserter(positions),
                                      [&](uint64_t position) { return position >= from; });
               });
  std::ranges::sort(positions);
  return positions;
}

void RegexSearch::for_each_line(LineSettings settings, const LineSearch::Visit& visit) const {
  LineSearch search(corpus_, expression_, settings, threads_, visit);
  const uint64_t from = search.scan(std::min(scan_end(), settings.within.end));
  if (from >= settings.within.end) return;
  const std::vector<uint64_t> positions = candidates(from);
  search.visit_at({positions.begin(), std::ranges::upper_bound(positions, settings.within.end)});
}

// No match extends further from a candidate than the expression's longest match. Reading only that
// much avoids reading the rest of a long line, such as a chromosome.
void RegexSearch::match_around(std::span<const uint64_t> positions, uint64_t from,
                               MatchReporter& reporter) const {
  const uint64_t reach = expression_.longest_match();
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
      reporter.report(window, {some[at].begin - window.position, some[at].end - window.position});
      if (reporter.is_stopped()) return;
    }
  }
}

// A long line is matched in pieces, so that neither the memory nor the time to the first match
// grows with the line's length.
uint64_t RegexSearch::scan_matches(uint64_t end, MatchReporter& reporter) const {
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
    const std::string_view text = scanner.read({first, last});
    // Matches that start before `cut` end by `reach`.
    const size_t whole = last == document.end ? text.size() : last_line_start(text);
    Matcher::Settled settled = {whole, whole};
    if (whole <= from - first) {
      settled = reporter.matcher().settle(text, {from - first, from - first + piece});
      if (settled.reach + kMargin > text.size()) {
        piece *= 2;
        continue;
      }
    }
    reporter.report({first, text.substr(0, settled.reach + kMargin)}, {from - first, settled.reach},
                    settled.cut);
    if (reporter.is_stopped()) return UINT64_MAX;
    from = std::max(first + settled.cut, reporter.next_start());
  }
  return from;
}

void RegexSearch::for_each_match(bool every_pair, const Matcher::Visit& visit) const {
  constexpr uint64_t kMostReach = 256;
  expression_.with_matcher([&](Matcher& matcher) {
    MatchReporter reporter(matcher, every_pair, visit);
    const uint64_t from = scan_matches(scan_end(), reporter);
    if (expression_.longest_match() <= kMostReach)
      return match_around(candidates(from), from, reporter);
    LineSearch(corpus_, expression_, {}, threads_, [&](const FoundLine& found) {
      const Line& line = found.line;
      reporter.report(line, {from - std::min(from, line.position), line.text.size()});
      return reporter.is_stopped() ? CALZONE_STOP : CALZONE_GO_ON;
    }).visit_at(candidates(from));
  });
}

}  // namespace calzone
