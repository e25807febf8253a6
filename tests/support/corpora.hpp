// Indexes of documents, and the matches in them.
#pragma once

#include <tuple>

#include "tests/support/indexes.hpp"

namespace calzone::test {

using Texts = std::vector<std::string>;

// Document i is named "doc i".
Handle build_documents(const Texts& texts, const std::string& options = "");

// Where each starts in the text.
std::vector<uint64_t> starts_of(const Texts& texts);

// From a scan of each.
std::vector<uint64_t> scan_each(const Texts& texts, std::string_view pattern);

// From, to and distance.
using Matches = std::vector<std::tuple<uint64_t, uint64_t, unsigned>>;

// In the order in which calzone_locate_approximate or calzone_locate_regex gives them.
Matches matches_of(decltype(calzone_locate_regex)* call, const Handle& index,
                   std::string_view pattern, const std::string& options);

// What calzone_grep gives: for each line its document, number and position, its bytes, and its
// matches.
std::string lines_of(const Handle& index, std::string_view expression, const std::string& options);

}  // namespace calzone::test
