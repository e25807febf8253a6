// What one thread finds in its share of a search for lines.
#pragma once

#include <atomic>

#include "src/regex/matcher.hpp"
#include "src/search/lines.hpp"

namespace calzone {

struct LineSettings {
  bool numbers = false;
  bool matches = false;
  // A zero byte also ends a line, but does not number one.
  bool zero_ends_line = false;
  uint64_t most_lines = UINT64_MAX;  // that are wanted of each document
  Range within = {0, UINT64_MAX};    // no document outside these positions is wanted
};

struct LineSheet {
  struct Entry {
    enum Kind {
      kMatching,  // a whole line with a match
      kStart,     // the start of a line that runs past the share
      kMiddle,
      kEnd,
      kUnread,  // a position in a long line
    };

    Kind kind;
    Line line;
    // 0 if it is not known. In a document that starts before a scanned share, that share's first
    // line has the number 1.
    uint64_t number = 0;
    Range matches = {};  // its part of the sheet's
  };

  std::vector<Entry> entries;
  std::vector<Range> matches;  // as offsets in their lines
  // The text that a scan has read, if it passed over none.
  Line scanned = {};

  // What the entries point into.
  std::string text;
  std::vector<LineWindow> windows;

  void clear() {
    entries.clear();
    matches.clear();
    scanned = {};
    windows.clear();
  }
};

// Fills a sheet.
class SheetWriter {
 public:
  // `wanted` is the position before which no line is needed any more. It may rise at any time.
  SheetWriter(const Corpus& corpus, Matcher& matcher, LineSettings settings,
              const std::atomic<uint64_t>& wanted, LineSheet& sheet)
      : corpus_(corpus), matcher_(matcher), settings_(settings), wanted_(wanted), sheet_(sheet) {
    sheet.clear();
  }

  // Reads no more of the range than it must.
  void scan(Range share);
  // The lines at some positions, which ascend.
  void read_at(std::span<const uint64_t> positions);
  // One whole line, which must outlast the sheet's entries. It is not numbered.
  void take_line(const Line& line);

 private:
  using Entry = LineSheet::Entry;

  void scan_document(Range share);
  // Reads the share from `from` to at least `end`. Gives where the text that is read ends.
  uint64_t read(Range share, uint64_t from, uint64_t end);
  void enter_document(uint64_t position);
  // Whole lines. The first has the number `number_`, and afterwards the last has.
  void search(const Line& lines);

  const Corpus& corpus_;
  Matcher& matcher_;
  LineSettings settings_;
  const std::atomic<uint64_t>& wanted_;
  LineSheet& sheet_;

  Range document_;
  uint64_t lines_left_ = 0;
  uint64_t number_ = 0;
  uint64_t read_end_ = 0;
};

}  // namespace calzone
