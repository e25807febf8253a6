#include "src/query/regex/record_grep.hpp"

#include <deque>

#include "src/base/cancel.hpp"

namespace calzone {
namespace {

// Matches and reports the zero-terminated records of one document.
class RecordReporter {
 public:
  RecordReporter(const Expression& expression, const GrepSettings& settings, uint64_t document,
                 const ReceiveLine& receive)
      : expression_(expression), settings_(settings), document_(document), receive_(receive) {}

  bool is_stopped() const { return is_stopped_; }
  bool wants_more() const { return !is_stopped_ && (lines_left_ > 0 || after_left_ > 0); }

  void take(const Line& record) {
    ++number_;
    swapped_ = record.text;
    std::ranges::replace(swapped_, '\n', '\0');
    if (lines_left_ > 0 && expression_.with_matcher([&](Matcher& matcher) {
          return matcher.first_line(swapped_).has_value();
        })) {
      for (; !before_.empty() && wants_more(); before_.pop_front())
        give_context({before_.front().first, before_.front().second}, number_ - before_.size());
      if (lines_left_ == 0 || is_stopped_) return;
      --lines_left_;
      after_left_ = settings_.after;
      obey(give_matching_line(expression_, settings_,
                              {{record.position, swapped_}, number_, std::nullopt, {}},
                              described(record, number_), receive_));
    } else if (after_left_ > 0) {
      --after_left_;
      give_context(record, number_);
    } else if (settings_.before > 0) {
      if (before_.size() == settings_.before) before_.pop_front();
      before_.emplace_back(record.position, record.text);
    }
  }

 private:
  calzone_line described(const Line& record, uint64_t number) const {
    return {document_, settings_.numbers ? number : 0, record.position,
            bytes_of(record.text).data(), record.text.size()};
  }

  void give_context(const Line& record, uint64_t number) {
    calzone_line line = described(record, number);
    line.is_context = 1;
    obey(receive_(line));
  }

  void obey(int answer) {
    if (answer == CALZONE_NEXT_DOCUMENT) lines_left_ = 0;
    is_stopped_ = answer != CALZONE_GO_ON && answer != CALZONE_NEXT_DOCUMENT;
  }

  const Expression& expression_;
  const GrepSettings& settings_;
  uint64_t document_;
  const ReceiveLine& receive_;
  bool is_stopped_ = false;
  uint64_t number_ = 0;
  uint64_t lines_left_ = settings_.most_lines;
  uint64_t after_left_ = 0;
  std::deque<std::pair<uint64_t, std::string>> before_;
  std::string swapped_;
};

}  // namespace

void grep_records(const Index& index, const Expression& expression, const GrepSettings& settings,
                  const std::vector<bool>& is_chosen, unsigned threads,
                  const ReceiveLine& receive) {
  index.require_text("search for an expression");
  index.check(is_chosen.empty() ? UINT64_MAX : 0);
  const Documents& documents = index.documents();
  std::string read;  // the text from `read_start` on
  uint64_t read_start = 0;
  for (uint64_t document = 0; document < std::max<uint64_t>(1, documents.size()); ++document) {
    if (documents.size() > 0 &&
        (documents.is_removed(document) || (!is_chosen.empty() && !is_chosen[document])))
      continue;
    const Range whole =
        documents.size() > 0 ? documents.positions(document) : Range{0, index.length()};
    RecordReporter reporter(expression, settings, document, receive);
    std::string record;
    for (uint64_t at = whole.begin; at < whole.end && reporter.wants_more();) {
      if (at < read_start || at >= read_start + read.size()) {
        check_cancelled();
        read.resize(std::min(threads * kMiB / 2, index.length() - (read_start = at)));
        index.extract({{Piece{{at, at + read.size()}, reinterpret_cast<uint8_t*>(read.data())}}},
                      threads);
      }
      const std::string_view rest = std::string_view(read).substr(at - read_start, whole.end - at);
      const std::string_view part = rest.substr(0, rest.find('\0'));
      record += part;
      at += part.size();
      if (part.size() == rest.size() && at < whole.end) continue;
      reporter.take({at++ - record.size(), record});
      record.clear();
    }
    if (reporter.is_stopped()) return;
  }
}

}  // namespace calzone
