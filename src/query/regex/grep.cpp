#include "src/query/regex/grep.hpp"

namespace calzone {
namespace {

constexpr uint64_t kFirstRead = 128;

// Extracts text from the corpus, unless `at_hand` already contains it.
struct ContextReader {
  const Corpus& corpus;
  bool null_data;
  Line at_hand = {};

  std::string bytes(Range range) const {
    if (range.begin >= at_hand.position && range.end <= at_hand.end())
      return std::string(at_hand.text.substr(range.begin - at_hand.position, range.size()));
    std::string text = corpus.bytes(range);
    if (null_data) swap_line_ends(text);
    return text;
  }
};

// Up to `number` lines at the start of a range.
std::string first_lines(const ContextReader& reader, Range range, uint64_t number) {
  std::string text;
  size_t end = 0;
  while (number > 0 && end < range.size()) {
    if (end == text.size())
      text += reader.bytes(
          {range.begin + end, std::min(range.end, range.begin + 2 * end + kFirstRead)});
    number -= text[end++] == '\n' ? 1 : 0;
  }
  return text.erase(end);
}

// Up to `number` lines at the end of a range.
std::string last_lines(const ContextReader& reader, Range range, uint64_t number) {
  std::string text;
  size_t size = 0;
  for (; number > 0 && size < range.size(); ++size) {
    if (size == text.size())
      text.insert(0, reader.bytes({range.end - std::min(range.size(), 2 * size + kFirstRead),
                                   range.end - size}));
    if (size > 0 && text[text.size() - 1 - size] == '\n' && --number == 0) break;
  }
  return text.substr(text.size() - size);
}

// Passes a line to the receiver, in several calls if it has many matches. Returns the last answer.
int give_matching_line(const Expression& expression, const GrepSettings& settings,
                       const FoundLine& found, calzone_line given, const ReceiveLine& receive) {
  const Line& line = found.line;
  std::vector<calzone_match> matches;
  int answer = CALZONE_GO_ON;
  const auto deliver = [&](bool has_more) {
    given.matches = matches.data();
    given.match_count = matches.size();
    given.has_more_matches = has_more ? 1 : 0;
    answer = receive(given);
    matches.clear();
    return answer == CALZONE_GO_ON;
  };
  const auto add = [&](Range match) {
    if (matches.size() == settings.matches_at_once && !deliver(true)) return false;
    matches.push_back({line.position + match.begin, line.position + match.end, 0, 0});
    return true;
  };
  const auto find_and_add = [&](Matcher& matcher) {
    return matcher.for_each_longest(line.text, {0, line.text.size()}, add);
  };
  if (!settings.matches || (found.matches ? std::ranges::all_of(*found.matches, add)
                                          : expression.with_matcher(find_and_add)))
    deliver(false);
  return answer;
}

class LineReporter {
 public:
  LineReporter(const Corpus& corpus, const Expression& expression, const GrepSettings& settings,
               const ReceiveLine& receive)
      : corpus_(corpus), expression_(expression), settings_(settings), receive_(receive) {}

  // Returns a calzone_answer.
  int report(const FoundLine& found) {
    const Line& line = found.line;
    const uint64_t number = found.number;
    const ContextReader reader = {corpus_, settings_.null_data, found.nearby};
    if (line.position >= positions_.end) enter_document(line.position, reader);
    if (has_context_) {
      report_after(line.position, reader);
      const std::string before =
          last_lines(reader, {reported_end_, line.position}, settings_.before);
      next_number_ = number - std::ranges::count(before, '\n');
      report_context(line.position - before.size(), before);
    }
    if (answer_ == CALZONE_GO_ON) {
      answer_ =
          give_matching_line(expression_, settings_, found, described(line, number), receive_);
      reported_end_ = line.position + line.text.size() + 1;
      next_number_ = number + 1;
      after_left_ = has_context_ ? settings_.after : 0;
      if (--lines_left_ == 0 && answer_ == CALZONE_GO_ON) answer_ = CALZONE_NEXT_DOCUMENT;
    }
    return answer_;
  }

  // Reports the document's last context lines. Returns false if the receiver has stopped.
  bool leave_document(const ContextReader& reader) {
    if (answer_ == CALZONE_NEXT_DOCUMENT) answer_ = CALZONE_GO_ON;
    report_after(positions_.end, reader);
    if (answer_ == CALZONE_NEXT_DOCUMENT) answer_ = CALZONE_GO_ON;
    return answer_ == CALZONE_GO_ON;
  }

 private:
  void enter_document(uint64_t position, const ContextReader& reader) {
    leave_document(reader);
    const Documents& documents = corpus_.documents();
    document_ = documents.size() == 0 ? 0 : documents.document_at(position);
    positions_ = corpus_.document_around(position);
    reported_end_ = positions_.begin;
    lines_left_ = settings_.most_lines;
    const bool has_zero_byte =
        documents.size() > 0 ? documents.has_zero_byte(document_) : settings_.text_has_zero_byte;
    has_context_ =
        (settings_.before > 0 || settings_.after > 0) && !(settings_.binary && has_zero_byte);
  }

  calzone_line described(const Line& line, uint64_t number) const {
    return {document_, settings_.numbers ? number : 0, line.position, bytes_of(line.text).data(),
            line.text.size()};
  }

  void report_after(uint64_t limit, const ContextReader& reader) {
    const uint64_t lines = std::exchange(after_left_, 0);
    if (lines == 0 || answer_ != CALZONE_GO_ON) return;
    const std::string after = first_lines(reader, {reported_end_, limit}, lines);
    report_context(std::exchange(reported_end_, reported_end_ + after.size()), after);
  }

  void report_context(uint64_t position, std::string_view lines) {
    for (size_t start = 0; start < lines.size() && answer_ == CALZONE_GO_ON;) {
      const std::string_view text = lines.substr(start, lines.find('\n', start) - start);
      calzone_line line = described({position + start, text}, next_number_++);
      line.is_context = 1;
      answer_ = receive_(line);
      start += text.size() + 1;
    }
  }

  const Corpus& corpus_;
  const Expression& expression_;
  const GrepSettings& settings_;
  const ReceiveLine& receive_;
  int answer_ = CALZONE_GO_ON;
  uint64_t document_ = 0;
  Range positions_;
  bool has_context_ = false;
  uint64_t reported_end_ = 0;
  uint64_t next_number_ = 0;
  uint64_t lines_left_ = 0;
  uint64_t after_left_ = 0;
};

}  // namespace

bool grep(const Corpus& corpus, const RegexSearch& search, const GrepSettings& settings,
          const ReceiveLine& receive) {
  if (settings.most_lines == 0) return true;
  const ReceiveLine swap_back = [&](calzone_line line) {
    std::string text(chars_of({line.bytes, line.length}));
    swap_line_ends(text);
    line.bytes = bytes_of(text).data();
    return receive(line);
  };
  LineReporter reporter(corpus, search.expression(), settings,
                        settings.null_data ? swap_back : receive);
  search.for_each_line({settings.numbers, settings.matches, settings.binary, settings.most_lines,
                        settings.within, settings.null_data},
                       [&](const FoundLine& found) { return reporter.report(found); });
  return reporter.leave_document({corpus, settings.null_data});
}

}  // namespace calzone
