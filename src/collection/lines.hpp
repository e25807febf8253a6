// Reading a corpus by lines. A line ends at a newline or at the end of its document.
#pragma once

#include "src/base/newlines.hpp"
#include "src/collection/corpus.hpp"

namespace calzone {

struct Line {
  uint64_t position;
  std::string_view text;  // without its newline

  uint64_t end() const { return position + text.size(); }
};

// A window of text around a position. It grows until it contains the position's whole line.
class LineWindow {
 public:
  explicit LineWindow(uint64_t position) : position_(position), range_{position, position} {}

  // Returns the part of the line that has been read.
  Line line() const;
  bool has_whole_line(const Corpus& corpus) const;

  // Extends every window whose line is incomplete, in one batch. Returns false if all are complete.
  static bool grow(const Corpus& corpus, std::span<LineWindow> windows, unsigned threads);

 private:
  // The stretches to read next, on the right and on the left.
  std::array<Range, 2> missing(const Corpus& corpus) const;

  uint64_t position_;
  Range range_;
  std::string bytes_;
};

// Computes line numbers, from 1 in each document. It is fastest for ascending positions.
class LineCounter {
 public:
  LineCounter(const Corpus& corpus, unsigned threads) : corpus_(corpus), threads_(threads) {}

  uint64_t number_at(uint64_t position);
  // Returns the number of a line that has been read. Numbering the next line then extracts nothing.
  uint64_t number_of(const Line& line);

 private:
  const Corpus& corpus_;
  unsigned threads_;
  // A position, and the newlines that its document has before it.
  uint64_t known_ = 0;
  uint64_t newlines_ = 0;
};

}  // namespace calzone
