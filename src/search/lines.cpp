#include "src/search/lines.hpp"

#include "util/error.hpp"

namespace calzone {
namespace {

// Text around a position, which grows until it holds the position's line.
class Window {
 public:
  Range range() const { return range_; }

  void start_at(uint64_t position) { range_ = {position, position}; }

  void add(Range range, std::string_view bytes) {
    bytes_.insert(range.end == range_.begin ? 0 : bytes_.size(), bytes);
    range_ = {std::min(range.begin, range_.begin), std::max(range.end, range_.end)};
  }

  // As far as it is known.
  Range line_at(uint64_t position) const {
    const std::string_view bytes = bytes_;
    const size_t offset = position - range_.begin;
    return {range_.begin + (bytes.substr(0, offset).rfind('\n') + 1),
            range_.begin + std::min(bytes.find('\n', offset), bytes.size())};
  }

  Line line(Range positions) const {
    return {positions.begin,
            std::string_view(bytes_).substr(positions.begin - range_.begin, positions.size())};
  }

 private:
  Range range_;
  std::string bytes_;
};

class LineFetcher {
 public:
  LineFetcher(const Corpus& corpus, unsigned threads)
      : corpus_(corpus),
        threads_(threads),
        unit_(std::clamp<uint64_t>(corpus.basics().sample_rate, 32, 4096)) {}

  // Reads the samples' stretches around the positions, all at once, and then those beside the ones
  // that hold no whole line.
  std::vector<Window> fetch(std::span<const uint64_t> positions) const {
    std::vector<Window> windows(positions.size());
    for (size_t at = 0; at < positions.size(); ++at) windows[at].start_at(positions[at]);
    for (int round = 0; round < 3; ++round) grow(positions, windows);
    return windows;
  }

  // False if they all hold their lines.
  bool grow(std::span<const uint64_t> positions, std::span<Window> windows) const {
    std::vector<Range> ranges;
    std::vector<Window*> owners;
    for (size_t at = 0; at < positions.size(); ++at) {
      const Range document = corpus_.document_around(positions[at]);
      const Range has = windows[at].range();
      const Range line = windows[at].line_at(positions[at]);
      const uint64_t more = std::max<uint64_t>(1, has.size() / 2);
      const Range wanted =
          overlap(document, {(has.begin - std::min(has.begin, more)) / unit_ * unit_,
                             round_up(has.end + more, unit_)});
      // The right first, since that may be taken for the left of a window that is still empty.
      for (const Range range :
           {line.end == has.end ? Range{has.end, wanted.end} : Range{},
            line.begin == has.begin ? Range{wanted.begin, has.begin} : Range{}}) {
        if (range.empty()) continue;
        ranges.push_back(range);
        owners.push_back(&windows[at]);
      }
    }
    const std::string bytes = corpus_.bytes(ranges, threads_);
    for (size_t at = 0, offset = 0; at < ranges.size(); offset += ranges[at++].size())
      owners[at]->add(ranges[at], std::string_view(bytes).substr(offset, ranges[at].size()));
    return !ranges.empty();
  }

 private:
  const Corpus& corpus_;
  unsigned threads_;
  uint64_t unit_;
};

}  // namespace

std::string_view TextScanner::read(uint64_t start, uint64_t least_end, uint64_t most_end) {
  if (start >= end_) {
    held_.clear();
    end_ = start;
  }
  while (end_ < least_end) {
    const uint64_t chunk =
        std::max(64 * kKiB, std::min(corpus_.basics().sample_rate, corpus_.length()));
    // Little at first, in case the caller stops soon.
    const uint64_t size = std::min(corpus_.length() - end_, chunks_ * chunk);
    chunks_ = std::min(2 * chunks_, uint64_t{16} * threads_);
    held_.erase(0, held_.size() - (end_ - start));
    held_.resize(held_.size() + size);
    auto* const out = reinterpret_cast<uint8_t*>(held_.data() + held_.size() - size);
    corpus_.extract({{Piece{{end_, end_ + size}, out}}}, threads_);
    end_ += size;
  }
  return std::string_view(held_).substr(held_.size() - (end_ - start), most_end - start);
}

uint64_t scan_lines(const Corpus& corpus, unsigned threads, uint64_t end, const LineVisit& visit) {
  TextScanner scanner(corpus, threads);
  uint64_t start = 0;
  for (Range document; start < end;) {
    if (start >= document.end) document = corpus.document_around(start);
    if (start == document.end) {
      ++start;
      continue;
    }
    std::string_view text;
    size_t newline = std::string_view::npos;
    while (newline == std::string_view::npos && start + text.size() < document.end) {
      const size_t searched = text.size();
      text = scanner.read(start, start + searched + 1, document.end);
      newline = text.find('\n', searched);
    }
    text = text.substr(0, newline);
    start = std::max(start + text.size() + 1, visit({start, text}));
  }
  return start;
}

void visit_lines_at(const Corpus& corpus, unsigned threads, std::span<const uint64_t> positions,
                    const LineVisit& visit) {
  constexpr size_t kLeastAtOnce = 128;
  size_t at_once = kLeastAtOnce;
  const LineFetcher fetcher(corpus, threads);
  for (uint64_t wanted = 0;;) {
    positions = positions.subspan(std::ranges::lower_bound(positions, wanted) - positions.begin());
    if (positions.empty()) return;
    const auto some = positions.first(std::min(at_once, positions.size()));
    std::vector<Window> windows = fetcher.fetch(some);
    // The threads need many lines to share, but lines that the caller passes over are read in vain.
    const size_t size = at_once;
    at_once = std::min(2 * at_once, threads == 1 ? kLeastAtOnce : 2048 * size_t{threads});
    for (size_t at = 0; at < some.size(); ++at) {
      if (some[at] < wanted) continue;
      // A long line is finished alone, since the positions after this one may lie in it too.
      while (fetcher.grow(some.subspan(at, 1), {&windows[at], 1})) {
      }
      const Range line = windows[at].line_at(some[at]);
      // A separator after a newline, or in an empty document, is on no line.
      const bool is_line = line.begin < corpus.document_around(some[at]).end;
      wanted = std::max(line.end + 1, is_line ? visit(windows[at].line(line)) : 0);
      windows[at] = {};
      if (at < size / 2 && wanted > some.back()) at_once = std::max(kLeastAtOnce, size / 2);
    }
  }
}

uint64_t LineCounter::number_at(uint64_t position) {
  const Documents& documents = corpus_.documents();
  const auto mark = documents.size() == 0 ? Documents::LineMark() : documents.line_mark(position);
  if (known_ > position || known_ <= mark.position) {
    known_ = mark.position;
    newlines_ = mark.newlines;
  }
  while (known_ < position) {
    const std::string bytes =
        corpus_.bytes({known_, std::min(position, known_ + kMiB * threads_)}, threads_);
    newlines_ += std::ranges::count(bytes, '\n');
    known_ += bytes.size();
  }
  return 1 + newlines_;
}

uint64_t LineCounter::number_of(const Line& line) {
  const uint64_t number = number_at(line.position);
  known_ += line.text.size();
  if (known_ < corpus_.document_around(line.position).end) ++known_, ++newlines_;
  return number;
}

}  // namespace calzone
