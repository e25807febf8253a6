// The queries of calzone.h with C++ containers.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "src/base/range.hpp"
#include "tools/calzone/commands.hpp"
#include "tools/common/handle.hpp"

namespace calzone::tools {

Handle open_index(const IndexFile& file);

// Opens the index for a query, and gives the query's exit status.
int with_index(const IndexFile& file, const std::function<int(const Handle&)>& query);

uint64_t count_one(const Handle& index, std::string_view pattern);
std::vector<uint64_t> count_all(const Handle& index, std::span<const std::string> patterns);

// Up to `most` positions, ascending.
std::vector<uint64_t> locate_sorted(const Handle& index, std::string_view pattern, uint64_t most);

// The bytes of the ranges, end to end.
std::string extract_all(const Handle& index, std::span<const Range> ranges);

}  // namespace calzone::tools
