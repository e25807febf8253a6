// Finding the lines that match, on all threads. Each thread fills a sheet for its share of the text
// or of the candidates. The calling thread takes the sheets in order, and matches the lines that no
// one share holds.
#pragma once

#include "src/regex/expression.hpp"
#include "src/search/line_sheet.hpp"

namespace calzone {

struct FoundLine {
  Line line;
  uint64_t number;
  // With LineSettings::matches, unless the line is long.
  std::optional<std::span<const Range>> matches;
  // Text that has been read anyway. It may hold the lines nearby.
  Line nearby;
};

class LineSearch {
 public:
  // Gives a calzone_answer.
  using Visit = std::function<int(const FoundLine& found)>;

  // After settings.most_lines lines of a document, `visit` must not ask for more.
  LineSearch(const Corpus& corpus, const Expression& expression, LineSettings settings,
             unsigned threads, Visit visit);

  // Visits at least the lines that start before `end`. Gives the position from which lines are
  // wanted next.
  uint64_t scan(uint64_t end);
  // Visits the lines that hold the positions, which ascend.
  void visit_at(std::span<const uint64_t> positions);

 private:
  using Entry = LineSheet::Entry;

  // Calls write(task, writer) on any thread, and take(task, sheet) in order until that gives false.
  void run(size_t tasks, const std::function<void(size_t, SheetWriter&)>& write,
           const std::function<bool(size_t, const LineSheet&)>& take);
  void report(const FoundLine& found);
  void report(const LineSheet& sheet, const Entry& entry, uint64_t number);
  // A number of 0 is found if it is needed.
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
