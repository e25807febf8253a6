#include "src/query/regex/line_sheet.hpp"

namespace calzone {

void SheetWriter::enter_document(uint64_t position) {
  document_ = corpus_.document_around(position);
  lines_left_ = settings_.most_lines;
}

void SheetWriter::search(const Line& lines) {
  std::string_view searched = lines.text;
  std::string without_zeros;
  if (settings_.zero_ends_line && searched.find('\0') != std::string_view::npos) {
    without_zeros = searched;
    std::ranges::replace(without_zeros, '\0', '\n');
    searched = without_zeros;
  }
  size_t counted = 0;
  const auto count_to = [&](size_t end) {
    if (number_ > 0) number_ += count_newlines(lines.text.substr(counted, end - counted));
    counted = end;
  };
  for (size_t from = 0; from <= searched.size() && lines_left_ > 0; --lines_left_) {
    const std::optional<Range> found = matcher_.first_line(searched.substr(from));
    // No line starts at the end of a document.
    if (!found || lines.position + from + found->begin == document_.end) break;
    count_to(from + found->begin);
    const Line line = {lines.position + counted, lines.text.substr(counted, found->size())};
    const size_t first_match = sheet_.matches.size();
    if (settings_.matches) {
      matcher_.for_each_longest(line.text, {0, line.text.size()}, [&](Range match) {
        sheet_.matches.push_back(match);
        return true;
      });
    }
    sheet_.entries.push_back(
        {Entry::kMatching, line, number_, {first_match, sheet_.matches.size()}});
    from += found->end + 1;
  }
  count_to(searched.size());
}

void SheetWriter::take_line(const Line& line) {
  enter_document(line.position);
  search(line);
}

uint64_t SheetWriter::read(Range share, uint64_t from, uint64_t end) {
  if (read_end_ >= end) return read_end_;
  const Range positions = {
      std::max(from, read_end_),
      std::min(share.end, round_up(end, std::max(Codec::kLargestBlock, corpus_.stride())))};
  auto* const out = reinterpret_cast<uint8_t*>(&sheet_.text[positions.begin - share.begin]);
  corpus_.extract({{Piece{positions, out}}}, 1);
  if (settings_.null_data) swap_line_ends({reinterpret_cast<char*>(out), positions.size()});
  return read_end_ = positions.end;
}

void SheetWriter::scan_document(Range share) {
  const Range part = overlap(document_, share);
  const auto text = [&](uint64_t begin, uint64_t end) {
    return Line{begin, std::string_view(sheet_.text).substr(begin - share.begin, end - begin)};
  };
  number_ = settings_.numbers ? 1 : 0;
  const auto pass_newline = [&](const Line& line) {
    number_ += number_ > 0 ? 1 : 0;
    return line.end() + 1;
  };
  bool is_within_line = part.begin > document_.begin;
  uint64_t start = part.begin;  // of the lines that have not been searched
  for (uint64_t end = part.begin; end < part.end && lines_left_ > 0;) {
    const uint64_t wanted = std::min(part.end, end + 1 + (end - part.begin) / 2);
    const uint64_t seen = std::exchange(end, std::min(part.end, read(share, end, wanted)));
    const size_t whole = last_line_start(text(seen, end).text);
    if (whole == 0) continue;
    if (std::exchange(is_within_line, false)) {
      const Line rest = text(start, seen + text(seen, end).text.find('\n'));
      sheet_.entries.push_back({Entry::kEnd, rest});
      start = pass_newline(rest);
    }
    if (start == seen + whole) continue;
    const Line lines = text(start, seen + whole - 1);
    search(lines);
    start = pass_newline(lines);
  }
  if (lines_left_ == 0) return;
  const Line last = text(start, part.end);
  if (part.end < document_.end) {
    sheet_.entries.push_back({is_within_line ? Entry::kMiddle : Entry::kStart, last, number_});
  } else if (is_within_line) {
    sheet_.entries.push_back({Entry::kEnd, last});
  } else {
    search(last);
  }
}

void SheetWriter::scan(Range share) {
  sheet_.text.resize(share.size());
  const uint64_t first = std::max(share.begin, wanted_.load());
  if (settings_.most_lines == UINT64_MAX && first < share.end) {
    read(share, first, share.end);
    sheet_.scanned = {first, std::string_view(sheet_.text).substr(first - share.begin)};
  }
  for (uint64_t at = first; at < share.end; at = std::max(document_.end + 1, wanted_.load())) {
    enter_document(at);
    if (at < document_.end) scan_document(share);
  }
}

void SheetWriter::read_at(std::span<const uint64_t> positions) {
  // A longer line is left to the caller, since other sheets may have positions in it too.
  constexpr int kMostRounds = 4;
  positions =
      positions.subspan(std::ranges::lower_bound(positions, wanted_.load()) - positions.begin());
  sheet_.windows = std::vector<LineWindow>(positions.begin(), positions.end());
  const auto fetch = [&](std::span<LineWindow> windows) {
    for (int round = 0; round < kMostRounds && LineWindow::grow(corpus_, windows, 1);) ++round;
  };
  if (corpus_.overlaps_reads()) fetch(sheet_.windows);
  LineCounter counter(corpus_, 1);
  for (uint64_t at = 0, done = 0; at < positions.size(); ++at) {
    if (at == 0 || positions[at] > document_.end) enter_document(positions[at]);
    if (positions[at] < done || lines_left_ == 0) continue;
    LineWindow& window = sheet_.windows[at];
    if (!corpus_.overlaps_reads()) fetch({&window, 1});
    if (!window.has_whole_line(corpus_)) {
      sheet_.entries.push_back({Entry::kUnread, {positions[at], {}}});
      continue;
    }
    const Line line = window.line();
    done = line.end() + 1;
    const size_t first = sheet_.entries.size();
    search(line);
    // An index of a single text stores no line numbers, so the caller must count its lines in
    // order.
    if (!settings_.numbers || first == sheet_.entries.size() || corpus_.documents().size() == 0)
      continue;
    const uint64_t number = counter.number_of(line);
    for (Entry& entry : std::span(sheet_.entries).subspan(first)) entry.number = number;
  }
}

}  // namespace calzone
