// The words that follow a phrase. See calzone_next_words.
#pragma once

#include "src/collection/index.hpp"

namespace calzone {

// Returns the words with their counts, sorted by descending count and then by their bytes.
std::vector<std::pair<std::string, uint64_t>> next_words(const Index& index, Bytes phrase,
                                                         unsigned threads);

}  // namespace calzone
