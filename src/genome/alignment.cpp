#include "src/genome/alignment.hpp"

#include "util/strings.hpp"

namespace calzone {
namespace {

// Returns one CIGAR operation per column of the alignment. Gaps are placed as far left as possible.
std::string columns_with_edits(std::string_view read, std::string_view text,
                               const BaseTable& sets) {
  constexpr int64_t kSlack = Tolerance::kMostEdits;
  constexpr uint8_t kFar = 100;
  std::vector<std::array<uint8_t, 2 * kSlack + 1>> table(read.size() + 1);
  const auto cell = [&](int64_t row, int64_t column) -> unsigned {
    return row < 0 || column < 0 || std::abs(column - row) > kSlack
               ? kFar
               : table[row][column - row + kSlack];
  };
  const auto by_match = [&](int64_t row, int64_t column) -> unsigned {
    if (row == 0 || column == 0) return kFar;
    const bool is_same = (sets[static_cast<uint8_t>(read[row - 1])] &
                          kTextBases[static_cast<uint8_t>(text[column - 1])]) != 0 ||
                         (read[row - 1] == text[column - 1] && read[row - 1] != 'N');
    return cell(row - 1, column - 1) + (is_same ? 0 : 1);
  };
  for (int64_t row = 0; row <= std::ssize(read); ++row) {
    table[row].fill(kFar);
    for (int64_t column = std::max<int64_t>(0, row - kSlack);
         column <= std::min(row + kSlack, std::ssize(text)); ++column) {
      table[row][column - row + kSlack] = static_cast<uint8_t>(
          row + column == 0 ? 0
                            : std::min({unsigned{kFar}, by_match(row, column),
                                        cell(row - 1, column) + 1, cell(row, column - 1) + 1}));
    }
  }
  std::string columns;
  for (int64_t row = std::ssize(read), column = std::ssize(text); row + column > 0;) {
    const unsigned here = cell(row, column);
    const char operation = row > 0 && column > 0 && here == by_match(row, column)          ? 'M'
                           : column == 0 || (row > 0 && here == cell(row - 1, column) + 1) ? 'I'
                                                                                           : 'D';
    columns += operation;
    row -= operation != 'D' ? 1 : 0;
    column -= operation != 'I' ? 1 : 0;
  }
  std::ranges::reverse(columns);
  return columns;
}

}  // namespace

void align(std::string_view read, std::string_view text, const BaseTable& sets, Tolerance tolerance,
           Alignment& out) {
  out.cigar.clear();
  out.differences.clear();
  out.edits = 0;
  uint64_t same = 0;
  const auto take_run = [&](char operation, size_t size) {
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
    const std::string columns = columns_with_edits(read, text, sets);
    for (size_t first = 0, end = 0; first < columns.size(); first = end) {
      end = std::min(columns.find_first_not_of(columns[first], first), columns.size());
      take_run(columns[first], end - first);
    }
  } else {
    take_run('M', std::min(read.size(), text.size()));
  }
  append_part(out.differences, same);
}

}  // namespace calzone
