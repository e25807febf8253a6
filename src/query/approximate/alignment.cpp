#include "src/query/approximate/alignment.hpp"

#include "src/base/error.hpp"
#include "src/query/approximate/gaps.hpp"

namespace calzone {

void align(std::string_view read, std::string_view text, const BaseTable& sets, Tolerance tolerance,
           Alignment& out) {
  out.cigar.clear();
  out.differences.clear();
  out.edits = 0;
  uint64_t same = 0;
  const auto take_run = [&](char operation, size_t size) {
    if (size == 0) return;
    append_part(out.cigar, size);
    out.cigar += operation;
    if (operation == 'D') {
      append_part(out.differences, std::exchange(same, 0));
      (out.differences += '^') += text.substr(0, size);
    }
    for (size_t at = 0; operation == 'M' && at < size; ++at) {
      if (read[at] == text[at] && read[at] != 'N') {
        ++same;
        continue;
      }
      append_part(out.differences, std::exchange(same, 0));
      out.differences += text[at];
      ++out.edits;
    }
    out.edits += operation == 'M' ? 0 : size;
    read.remove_prefix(operation == 'D' ? 0 : size);
    text.remove_prefix(operation == 'I' ? 0 : size);
  };
  if (tolerance.edits) {
    GapSearch search(read.size(), tolerance.errors, [&](uint64_t in_read, uint64_t in_text) {
      const auto letter = static_cast<uint8_t>(read[in_read]);
      const auto base = static_cast<uint8_t>(text[in_text]);
      return letter == base || (sets[letter] & kTextBases[base]) != 0;
    });
    search.try_length(text.size());
    const std::optional<GappedAlignment> best = search.best();
    if (!best) fail_damaged();
    for (size_t at = best->gap_count; at-- > 0;) {
      const GappedAlignment::Gap gap = best->gaps[at];
      take_run('M', gap.in_text - (best->text_length - text.size()));
      take_run(gap.is_deletion ? 'D' : 'I', gap.size);
    }
  }
  take_run('M', std::min(read.size(), text.size()));
  append_part(out.differences, same);
}

}  // namespace calzone
