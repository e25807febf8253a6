// Guessing from a file's first bytes that it is not the plain text that it was given as.
#pragma once

#include <string_view>

namespace calzone {

// Enough for all of these.
constexpr size_t kBytesToGuessFrom = 8192;

bool looks_like_fasta(std::string_view start);
bool looks_like_fastq(std::string_view start);
// Whether the name ends in .jsonl or .ndjson, before any extension of a compressed format.
bool is_named_jsonl(std::string_view path);
// The number of lines that could be JSON objects, or 0 if any could not.
size_t json_objects_in(std::string_view start);
// UTF-16 or UTF-32.
bool looks_like_wide_text(std::string_view start);

}  // namespace calzone
