#include "src/search/grep.hpp"

namespace calzone {
namespace {

constexpr uint64_t kFirstRead = 128;

// Up to `number` lines at the start of a range.
std::string first_lines(const Corpus& corpus, Range range, uint64_t number) {
  std::string text;
  size_t end = 0;
  while (number > 0 && end < range.size()) {
    if (end == text.size())
      text += corpus.bytes(
          {range.begin + end, std::min(range.end, range.begin + 2 * end + kFirstRead)});
    number -= text[end++] == '\n' ? 1 : 0;
  }
  return text.erase(end);
}

// Up to `number` lines at the end of a range.
std::string last_lines(const Corpus& corpus, Range range, uint64_t number) {
  std::string text;
  size_t size = 0;
  for (; number > 0 && size < range.size(); ++size) {
    if (size == text.size())
      text.insert(0, corpus.bytes({range.end - std::min(range.size(), 2 * size + kFirstRead),
                                   range.end - size}));
    if (size > 0 && text[text.size() - 1 - size] == '\n' && --number == 0) break;
  }
  return text.substr(text.size() - size);
}

class LineReporter {
 public:
  LineReporter(const Corpus& corpus, Matcher& matcher, const GrepSettings& settings,
               const ReceiveLine& receive)
      : corpus_(corpus), matcher_(matcher), settings_(settings), receive_(receive) {}

  // As a LineVisit.
  uint64_t report(const Line& line, uint64_t number) {
    if (line.position >= positions_.end) enter_document(line.position);
    if (has_context_) {
      report_after(line.position);
      const std::string before =
          last_lines(corpus_, {reported_end_, line.position}, settings_.before);
      next_number_ = number - std::ranges::count(before, '\n');
      report_context(line.position - before.size(), before);
    }
    if (answer_ == CALZONE_GO_ON) {
      report_matches(line, number);
      reported_end_ = line.position + line.text.size() + 1;
      next_number_ = number + 1;
      after_left_ = has_context_ ? settings_.after : 0;
      if (--lines_left_ == 0 && answer_ == CALZONE_GO_ON) answer_ = CALZONE_NEXT_DOCUMENT;
    }
    if (answer_ == CALZONE_NEXT_DOCUMENT) return positions_.end + 1;
    return answer_ == CALZONE_GO_ON ? 0 : UINT64_MAX;
  }

  // False if the receiver has stopped.
  bool leave_document() {
    if (answer_ == CALZONE_NEXT_DOCUMENT) answer_ = CALZONE_GO_ON;
    report_after(positions_.end);
    if (answer_ == CALZONE_NEXT_DOCUMENT) answer_ = CALZONE_GO_ON;
    return answer_ == CALZONE_GO_ON;
  }

 private:
  void enter_document(uint64_t position) {
    leave_document();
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

  void report_matches(const Line& line, uint64_t number) {
    matches_.clear();
    const auto deliver = [&](bool has_more) {
      calzone_line found = described(line, number);
      found.matches = matches_.data();
      found.match_count = matches_.size();
      found.has_more_matches = has_more ? 1 : 0;
      answer_ = receive_(found);
      matches_.clear();
      return answer_ == CALZONE_GO_ON;
    };
    const auto add = [&](Range match) {
      if (matches_.size() == settings_.matches_at_once && !deliver(true)) return false;
      matches_.push_back({line.position + match.begin, line.position + match.end, 0, 0});
      return true;
    };
    if (!settings_.matches || matcher_.for_each_longest(line.text, {0, line.text.size()}, add))
      deliver(false);
  }

  void report_after(uint64_t limit) {
    const uint64_t lines = std::exchange(after_left_, 0);
    if (lines == 0 || answer_ != CALZONE_GO_ON) return;
    const std::string after = first_lines(corpus_, {reported_end_, limit}, lines);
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
  Matcher& matcher_;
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
  std::vector<calzone_match> matches_;
};

}  // namespace

bool grep(const Corpus& corpus, RegexSearch& search, const GrepSettings& settings,
          const ReceiveLine& receive) {
  if (settings.most_lines == 0) return true;
  LineReporter reporter(corpus, search.matcher(), settings, receive);
  search.for_each_line({settings.numbers, settings.binary}, [&](const Line& line, uint64_t number) {
    return reporter.report(line, number);
  });
  return reporter.leave_document();
}

}  // namespace calzone
