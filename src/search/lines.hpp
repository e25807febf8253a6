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

// Extracts the text ahead of a reader that moves forwards.
class TextScanner {
 public:
  TextScanner(const Corpus& corpus, unsigned threads) : corpus_(corpus), threads_(threads) {}

  // The text from `start` to at least `least_end`, and to at most `most_end`. It lasts until the
  // next call, whose start is no earlier.
  std::string_view read(uint64_t start, uint64_t least_end, uint64_t most_end);

 private:
  const Corpus& corpus_;
  unsigned threads_;
  std::string held_;  // the text just before `end_`
  uint64_t end_ = 0;
  uint64_t chunks_ = 1;
};

// The lines that start before `end`, in order. Gives the position from which lines are wanted next.
uint64_t scan_lines(const Corpus& corpus, unsigned threads, uint64_t end, const LineVisit& visit);

// The lines that hold the positions, which ascend. Each is visited once.
void visit_lines_at(const Corpus& corpus, unsigned threads, std::span<const uint64_t> positions,
                    const LineVisit& visit);

// Numbers lines from 1 in each document. It is quickest for positions that ascend.
class LineCounter {
 public:
  LineCounter(const Corpus& corpus, unsigned threads) : corpus_(corpus), threads_(threads) {}

  uint64_t number_at(uint64_t position);
  // For a line that has been read. The next one then costs no extracting.
  uint64_t number_of(const Line& line);

 private:
  const Corpus& corpus_;
  unsigned threads_;
  // A position, and the newlines that its document has before it.
  uint64_t known_ = 0;
  uint64_t newlines_ = 0;
};

}  // namespace calzone
