// Choosing documents by their paths and by the patterns that they hold. See
// calzone_select_documents.
#pragma once

#include "src/index/matches.hpp"

namespace calzone {

// For each document, whether the options path, include, exclude and exclude_dir choose it. Empty if
// there are no such options.
std::vector<bool> choose_by_path(const Index& index, const Options& options);

// The same for all the options, and never empty. `query` is for the patterns.
std::vector<bool> select_documents(const Index& index, const Options& options, const Query& query);

}  // namespace calzone
