// Our suffix sorter against libdivsufsort.
#pragma once

#include <string>
#include <vector>

#include "src/construct/sort/induced_sort.hpp"

namespace calzone::test {

void expect_sorted(std::string_view text, const SortRequest& request, unsigned threads, bool wide);

// Random bytes of a random alphabet, among which stand runs, periods and copies of earlier parts.
std::string text_with_repeats(size_t length, uint64_t seed);

// Low and high bytes in turn. Every second suffix is LMS, which leaves the sorter no spare rows.
std::string zigzag(size_t length, unsigned letters);

}  // namespace calzone::test
