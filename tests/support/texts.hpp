// Seeded texts, and the answers that a plain scan gives.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/common/random.hpp"

namespace calzone::test {

using tools::Random;

std::string all_bytes();
std::string repeated(std::string_view period, size_t length);
std::string random_text(std::string_view alphabet, size_t length, uint64_t seed = 1);
std::string fibonacci_word(size_t length);
// Shuffled, with the i-th symbol as frequent as the i-th Fibonacci number.
std::string fibonacci_frequencies(size_t symbols);
// Words of a skewed vocabulary, in lines.
std::string prose(size_t length, uint64_t seed = 1);
// Copies of some prose, each with a few changes to the one before.
std::string versions(size_t length, size_t copies);
// ACGT, with a rare newline and rare runs of N.
std::string genome(size_t length);

// Ascending.
std::vector<uint64_t> scan(std::string_view text, std::string_view pattern);

}  // namespace calzone::test
