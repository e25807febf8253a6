// The files that `calzone build` or `calzone add` was given, as documents.
#pragma once

#include "tools/calzone/commands.hpp"
#include "tools/calzone/fasta.hpp"

namespace calzone::tools {

// Otherwise the one input is a single text.
bool has_documents(const BuildRequest& request);

// Calls begin(name) for each document, and append(bytes) for its pieces.
void read_inputs(const BuildRequest& request, const FastaReader::Take& begin,
                 const FastaReader::Take& append);

void warn_of_file(std::string_view path, std::string_view what);

// Says why searches will miss a text with these first bytes, if they are UTF-16 or UTF-32.
void warn_of_wide_text(std::string_view start, std::string_view path);

}  // namespace calzone::tools
