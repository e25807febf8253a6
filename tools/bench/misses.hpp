// Our time for a step, beside what the machine allows.
#pragma once

#include <span>

#include "tools/bench/figures.hpp"

namespace calzone::bench {

std::string steps_report(std::span<const Figures> all);

}  // namespace calzone::bench
