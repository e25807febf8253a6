// Finds matching lines on several threads. Each thread fills a LineSheet with the results for its
// share of the text or of the candidates. The calling thread reads the sheets in order, and matches
// the lines that cross from one share into another.
#pragma once

#include "src/query/regex/line_sheet.hpp"
#include "src/query/regex/matching/expression.hpp"

namespace calzone {

struct FoundLine {
  Line line;
  uint64_t number;
  // The line's matches, if LineSettings::matches is set and the line is not long.
  std::optional<std::span<const Range>> matches;
  // Text that is already extracted. It may contain the context lines.
  Line nearby;
};

class LineSearch {
 public:
  // Returns a calzone_answer.
  using Visit = std::function<int(const FoundLine& found)>;

  // After settings.most_lines lines of a document, `visit` must not ask for more.
  LineSearch(const Corpus& corpus, const Expression& expression, LineSettings settings,
             unsigned threads, Visit visit);

  // Visits at least the lines that start before `end`. Returns the position from which lines are
  // wanted next.
  uint64_t scan(uint64_t end);
  // Visits the lines that contain the positions, which ascend.
  void visit_at(std::span<const uint64_t> positions);

 private:
  using Entry = LineSheet::Entry;

  // Calls write(task, writer) on any thread, and take(task, sheet) in order until it returns false.
  void run(size_t tasks, const std::function<void(size_t, SheetWriter&)>& write,
           const std::function<bool(size_t, const LineSheet&)>& take);
  void report(const FoundLine& found);
  void report(const LineSheet& sheet, const Entry& entry, uint64_t number);
  // Matches a line on the calling thread. If `number` is 0, the line number is computed on demand.
  void match_here(const Line& line, uint64_t number);

  const Corpus& corpus_;
  const Expression& expression_;
  LineSettings settings_;
  unsigned threads_;
  Visit visit_;
  LineCounter counter_;
  // The start of the next document that is wanted; UINT64_MAX once the search is stopped.
  std::atomic<uint64_t> wanted_ = 0;
  uint64_t done_ = 0;  // the lines before it have been matched
};

}  // namespace calzone
