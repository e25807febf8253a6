// A LineSheet has the lines that one thread finds in its share of a search.
#pragma once

#include <atomic>

#include "src/collection/lines.hpp"
#include "src/query/regex/matching/matcher.hpp"

namespace calzone {

struct LineSettings {
  bool numbers = false;
  bool matches = false;
  // Whether a zero byte also ends a line. Line numbers still count only newlines.
  bool zero_ends_line = false;
  uint64_t most_lines = UINT64_MAX;  // the limit per document
  Range within = {0, UINT64_MAX};    // no document outside these positions is wanted
  // Whether zero bytes end the lines. The text is then scanned with its line ends swapped.
  bool null_data = false;
};

// Exchanges newlines and zero bytes.
inline void swap_line_ends(std::span<char> text) {
  for (char& byte : text) byte = byte == '\n' ? '\0' : byte == '\0' ? '\n' : byte;
}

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
    // The line number, or 0 if it is unknown. In a document that starts before a scanned share,
    // lines are numbered from 1 at the start of the share.
    uint64_t number = 0;
    Range matches = {};  // its range in LineSheet::matches
  };

  std::vector<Entry> entries;
  std::vector<Range> matches;  // as offsets in their lines
  // The text that a scan has read, if the scan skipped nothing.
  Line scanned = {};

  // The storage that the entries point into.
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
  // Lines before the position `wanted` are no longer needed. Another thread may raise it at any
  // time.
  SheetWriter(const Corpus& corpus, Matcher& matcher, LineSettings settings,
              const std::atomic<uint64_t>& wanted, LineSheet& sheet)
      : corpus_(corpus), matcher_(matcher), settings_(settings), wanted_(wanted), sheet_(sheet) {
    sheet.clear();
  }

  // Searches a range of the text, and extracts only as much of it as necessary.
  void scan(Range share);
  // Searches the lines that contain the positions, which must be in ascending order.
  void read_at(std::span<const uint64_t> positions);
  // Searches one whole line, without numbering it. The line must outlive the sheet's entries.
  void take_line(const Line& line);

 private:
  using Entry = LineSheet::Entry;

  void scan_document(Range share);
  // Extracts the share from `from` to at least `end`. Returns the end of the extracted text.
  uint64_t read(Range share, uint64_t from, uint64_t end);
  void enter_document(uint64_t position);
  // Searches whole lines. `number_` is the first line's number on entry, and the last line's on
  // return.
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
