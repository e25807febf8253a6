// Reading a corpus by lines. A line ends at a newline or at the end of its document.
#pragma once

#include "src/search/corpus.hpp"

namespace calzone {

struct Line {
  uint64_t position;
  std::string_view text;  // without its newline
};

// Gives the position from which the caller wants lines: UINT64_MAX to stop, or any that is not past
// this line to go on.
using LineVisit = std::function<uint64_t(const Line& line)>;

// Every line, in order. The text is extracted on the job's threads.
void scan_lines(const Corpus& corpus, const Job& job, const LineVisit& visit);

// The lines that hold the positions, which ascend. Each is visited once.
void visit_lines_at(const Corpus& corpus, std::span<const uint64_t> positions,
                    const LineVisit& visit);

// Numbers lines from 1 in each document. It is quickest for positions that ascend.
class LineCounter {
 public:
  explicit LineCounter(const Corpus& corpus) : corpus_(corpus) {}

  uint64_t number_at(uint64_t position);
  // For a line that has been read. The next one then costs no extracting.
  uint64_t number_of(const Line& line);

 private:
  const Corpus& corpus_;
  // A position, and the newlines that its document has before it.
  uint64_t known_ = 0;
  uint64_t newlines_ = 0;
};

}  // namespace calzone
