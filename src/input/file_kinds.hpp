// Guesses from a file's first bytes whether it is FASTA, FASTQ, JSON Lines or wide text.
#pragma once

#include <string_view>

namespace calzone {

// This many bytes are enough for all the guesses.
constexpr size_t kBytesToGuessFrom = 8192;

bool looks_like_fasta(std::string_view start);
bool looks_like_fastq(std::string_view start);
// Whether the name ends in .jsonl or .ndjson, before any extension of a compressed format.
bool is_named_jsonl(std::string_view path);
// Returns the number of lines if all of them could be JSON objects, and otherwise 0.
size_t json_objects_in(std::string_view start);
// Whether the text looks like UTF-16 or UTF-32.
bool looks_like_wide_text(std::string_view start);

}  // namespace calzone
