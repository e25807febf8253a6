#include "src/collection/lines.hpp"

namespace calzone {

Line LineWindow::line() const {
  const Range line = line_around(bytes_, position_ - range_.begin);
  return {range_.begin + line.begin, std::string_view(bytes_).substr(line.begin, line.size())};
}

std::array<Range, 2> LineWindow::missing(const Corpus& corpus) const {
  const uint64_t unit = std::clamp<uint64_t>(corpus.stride(), 32, 4096);
  const uint64_t more = std::max<uint64_t>(1, range_.size() / 2);
  const Range wanted = overlap(corpus.document_around(position_),
                               {(range_.begin - std::min(range_.begin, more)) / unit * unit,
                                round_up(range_.end + more, unit)});
  const Line known = line();
  return {known.end() == range_.end ? Range{range_.end, wanted.end} : Range{},
          known.position == range_.begin ? Range{wanted.begin, range_.begin} : Range{}};
}

bool LineWindow::has_whole_line(const Corpus& corpus) const {
  return std::ranges::all_of(missing(corpus), &Range::empty);
}

bool LineWindow::grow(const Corpus& corpus, std::span<LineWindow> windows, unsigned threads) {
  std::vector<Range> ranges;
  std::vector<LineWindow*> owners;
  for (LineWindow& window : windows) {
    for (const Range range : window.missing(corpus)) {
      if (range.empty()) continue;
      ranges.push_back(range);
      owners.push_back(&window);
    }
  }
  if (ranges.empty()) return false;
  const std::string bytes = corpus.bytes(ranges, threads);
  for (size_t at = 0, offset = 0; at < ranges.size(); offset += ranges[at++].size()) {
    LineWindow& window = *owners[at];
    const bool is_left = ranges[at].begin < window.range_.begin;
    window.bytes_.insert(is_left ? 0 : window.bytes_.size(), bytes, offset, ranges[at].size());
    window.range_ = is_left ? Range{ranges[at].begin, window.range_.end}
                            : Range{window.range_.begin, ranges[at].end};
  }
  return true;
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
    newlines_ += count_newlines(bytes);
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
