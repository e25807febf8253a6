// The texts of the pinned indexes. They must never change, so they use no shared generator.
#pragma once

#include "tests/support/indexes.hpp"

namespace calzone::test {

// Letters of equal frequency, and two that are rare.
std::string pinned_letters(std::string_view letters, size_t length);
// Words, long copies of earlier stretches, runs, and every byte value.
std::string pinned_mixture();
// A hundred copies, each with one more change.
std::string pinned_versions();

// Checks the cursors and the LCP values, if `options` has bidirectional or lcp.
void check_pinned_additions(const Handle& index, const std::string& options,
                            const std::string& text);

}  // namespace calzone::test
