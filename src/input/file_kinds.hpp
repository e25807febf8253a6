// Tells from a file's name and first bytes what it contains.
#pragma once

#include <span>
#include <string>

namespace calzone {

// This many bytes are enough for all the guesses.
constexpr size_t kBytesToGuessFrom = 8192;

bool looks_like_fasta(std::string_view start);
bool looks_like_fastq(std::string_view start);

// Whether the name ends in .jsonl or .ndjson, before any extension of a compressed format.
bool is_named_jsonl(std::string_view path);
// Whether the file is JSON Lines, a JSON array of records, several JSON objects in a row, or one
// object with a text field. This is the rule for corpora and for queries. `start` must be UTF-8.
bool has_json_records(std::string_view path, std::string_view start,
                      std::span<const std::string> text_fields);
// Whether the file is named .json, and starts with an object on several lines.
bool is_json_document(std::string_view path, std::string_view start);

// Whether the text looks like UTF-16 or UTF-32.
bool looks_like_wide_text(std::string_view start);

// A binary format whose text a search of its bytes cannot find.
struct UnusableFormat {
  std::string_view signature;
  const char* description;  // such as "a BAM file"
  const char* remedy;
};

// Returns null for any other content.
const UnusableFormat* unusable_format(std::string_view start);
// Fails if the content has such a format. `name` is already quoted, and `wanted` says what the file
// should be.
void refuse_unusable(std::string_view start, std::string_view name, std::string_view wanted);

// Whether the name is one that macOS gives to the files in which it keeps metadata.
bool is_named_as_metadata(std::string_view path);

// Fails if a line has a zero byte, and says whether the file is UTF-16 or binary.
void refuse_zero_bytes(std::string_view line, std::string_view name, uint64_t number,
                       std::string_view advice);

}  // namespace calzone
