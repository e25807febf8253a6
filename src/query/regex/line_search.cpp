#include "src/query/regex/line_search.hpp"

#include "src/base/in_order.hpp"

namespace calzone {

LineSearch::LineSearch(const Corpus& corpus, const Expression& expression, LineSettings settings,
                       unsigned threads, Visit visit)
    : corpus_(corpus),
      expression_(expression),
      settings_(settings),
      threads_(threads),
      visit_(std::move(visit)),
      counter_(corpus, threads),
      wanted_(settings.within.begin) {}

void LineSearch::run(size_t tasks, const std::function<void(size_t, SheetWriter&)>& write,
                     const std::function<bool(size_t, const LineSheet&)>& take) {
  std::vector<LineSheet> sheets(threads_ == 1 ? 1 : std::min(tasks, results_ahead(threads_)));
  run_in_order(tasks, threads_, [&](size_t task, Turn& turn) {
    LineSheet& sheet = sheets[task % sheets.size()];
    expression_.with_matcher([&](Matcher& matcher) {
      SheetWriter writer(corpus_, matcher, settings_, wanted_, sheet);
      write(task, writer);
    });
    turn.give([&, task] { return take(task, sheet) && wanted_ < corpus_.length(); });
  });
}

void LineSearch::report(const FoundLine& found) {
  if (found.line.position < std::max(done_, wanted_.load())) return;
  done_ = found.line.end() + 1;
  const int answer = visit_(found);
  if (answer == CALZONE_GO_ON) return;
  wanted_ = answer == CALZONE_NEXT_DOCUMENT ? corpus_.document_around(found.line.position).end + 1
                                            : UINT64_MAX;
}

void LineSearch::report(const LineSheet& sheet, const Entry& entry, uint64_t number) {
  report({entry.line, number,
          std::span(sheet.matches).subspan(entry.matches.begin, entry.matches.size()),
          sheet.scanned});
}

void LineSearch::match_here(const Line& line, uint64_t number) {
  LineSettings settings = settings_;
  settings.matches = false;
  // Zero bytes may split the line into very many lines, which are then matched in batches.
  constexpr size_t kAtOnce = 64 * kKiB;
  LineSheet sheet;
  for (size_t from = 0, end = 0; from <= line.text.size() && wanted_ <= line.position;
       from = end + 1) {
    end = std::min(settings_.zero_ends_line ? line.text.find('\0', from + kAtOnce) : SIZE_MAX,
                   line.text.size());
    expression_.with_matcher([&](Matcher& matcher) {
      SheetWriter(corpus_, matcher, settings, wanted_, sheet)
          .take_line({line.position + from, line.text.substr(from, end - from)});
    });
    if (settings_.numbers && number == 0 && !sheet.entries.empty())
      number = counter_.number_of(line);
    for (const Entry& entry : sheet.entries) report({entry.line, number, std::nullopt, {}});
  }
  done_ = line.end() + 1;
}

uint64_t LineSearch::scan(uint64_t end) {
  if (end == 0) return 0;
  // Large enough to be worth handing over, and small enough to stay in the cache.
  const uint64_t share = std::max(corpus_.overlaps_reads() ? 64 * kKiB : 128 * kKiB,
                                  std::min(corpus_.stride(), corpus_.length()));
  const auto range_of = [&](size_t task) {
    return Range{task * share, std::min(corpus_.length(), (task + 1) * share)};
  };
  // The line that runs past the last share.
  std::string open;
  uint64_t open_start = 0;
  uint64_t open_number = 0;
  const auto take = [&](size_t task, const LineSheet& sheet) {
    const Range range = range_of(task);
    // `before` counts the lines of the share's first document that precede the share.
    const Range document = corpus_.document_around(range.begin);
    const uint64_t before = document.begin < range.begin && open_number > 0 ? open_number - 1 : 0;
    uint64_t finished = range.end;
    for (const Entry& entry : sheet.entries) {
      if (entry.line.position < wanted_) continue;
      const uint64_t number = entry.number + (entry.line.position <= document.end ? before : 0);
      if (entry.kind == Entry::kMatching) {
        report(sheet, entry, number);
        continue;
      }
      if (entry.kind == Entry::kStart) {
        open.clear();
        open_start = entry.line.position;
        open_number = number;
      }
      open += entry.line.text;
      if (entry.kind == Entry::kEnd) {
        match_here({open_start, open}, open_number);
      } else {
        finished = open_start;
      }
    }
    done_ = std::max(done_, finished);
    return done_ < end;
  };
  run(
      divide_up(corpus_.length(), share),
      [&](size_t task, SheetWriter& writer) { writer.scan(range_of(task)); }, take);
  return std::max(done_, wanted_.load());
}

void LineSearch::visit_at(std::span<const uint64_t> positions) {
  constexpr size_t kShare = 128;
  const auto write = [&](size_t task, SheetWriter& writer) {
    writer.read_at(
        positions.subspan(task * kShare, std::min(kShare, positions.size() - task * kShare)));
  };
  run(divide_up(positions.size(), kShare), write, [&](size_t /*task*/, const LineSheet& sheet) {
    for (const Entry& entry : sheet.entries) {
      if (entry.line.position < std::max(done_, wanted_.load())) continue;
      if (entry.kind == Entry::kMatching) {
        const bool lacks_number = settings_.numbers && entry.number == 0;
        report(sheet, entry, lacks_number ? counter_.number_at(entry.line.position) : entry.number);
        continue;
      }
      LineWindow window(entry.line.position);
      while (LineWindow::grow(corpus_, {&window, 1}, threads_)) {
      }
      match_here(window.line(), 0);
    }
    return true;
  });
}

}  // namespace calzone
