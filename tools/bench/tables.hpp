// Tables in Markdown.
#pragma once

#include <string>

#include "tools/common/program.hpp"

namespace calzone::bench {

// About three digits.
inline std::string rounded(double value) {
  return tools::fixed(value, value < 1 ? 3 : value < 10 ? 2 : value < 100 ? 1 : 0);
}

// A figure beside its target, such as "1.20× (≤ 1.3)".
inline std::string against(double value, std::string_view unit, double bound,
                           bool at_least = false) {
  std::string target = tools::fixed(bound, 3);
  target.erase(target.find_last_not_of('0') + 1);
  if (target.ends_with('.')) target.pop_back();
  const bool met = at_least ? value >= bound : value <= bound;
  return concat(rounded(value), unit, at_least ? " (≥ " : " (≤ ", target, ")",
                met ? "" : " **missed**");
}

template <class Cells>
std::string table_row(std::string_view label, const Cells& cells) {
  return concat("| ", label, " | ", join(cells, " | "), " |\n");
}

template <class Names>
std::string table_head(std::string_view label, const Names& names) {
  std::string head = table_row(label, names) + "|---|";
  for (size_t column = 0; column < names.size(); ++column) head += "--:|";
  return head + "\n";
}

}  // namespace calzone::bench
