// Choosing documents by their paths and by the patterns that they contain. See
// calzone_select_documents.
#pragma once

#include "src/query/query.hpp"

namespace calzone {

// Returns for each document whether the options path, include, exclude and exclude_dir select it.
// The result is empty if none of these options is given.
std::vector<bool> choose_by_path(const Index& index, const Options& options);

// Like choose_by_path, but applies all the options and always has an entry per document. `query`
// says how the patterns are matched.
std::vector<bool> select_documents(const Index& index, const Options& options, const Query& query);

}  // namespace calzone
