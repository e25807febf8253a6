// One text's results, for people and for gnuplot.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "tools/bench/figures.hpp"

namespace calzone::bench {

// A table of the figures, and one of each ratio beside its target.
std::string markdown_report(std::string_view text_name, uint64_t length,
                            std::span<const Figures> all);

// Tab-separated, with a line of column names.
std::string plot_data(std::span<const Figures> all);

}  // namespace calzone::bench
