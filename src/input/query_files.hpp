// The pattern and interval files of the classic tools: a header line, then a body.
//
// The body of a pattern file fits its header, or has one pattern per line. Otherwise the error says
// how they differ. `text` must have passed through decode_typed. `name` is the file's name in error
// messages, already quoted.
#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace calzone {

constexpr uint64_t kMostQueries = INT32_MAX;

struct QueryHeader {
  uint64_t number = 0;
  uint64_t length = 0;
  std::string file;
  std::string forbidden;  // as typed
};

struct PatternFile {
  QueryHeader header;
  std::string body;  // the patterns, with no separator

  std::string_view operator[](uint64_t index) const {
    return std::string_view(body).substr(index * header.length, header.length);
  }
};

struct Interval {
  uint64_t from;
  uint64_t to;  // inclusive
};

struct IntervalFile {
  QueryHeader header;
  std::vector<Interval> intervals;
};

bool has_query_header(std::string_view text);
PatternFile parse_pattern_file(std::string_view text, std::string_view name);
// For reading a long file in pieces. Returns the header and the start of the body, unless the file
// may have one pattern per line.
std::optional<PatternFile> unedited_pattern_file(std::string_view start, std::string_view name);
IntervalFile parse_interval_file(std::string_view text, std::string_view name);

// "# number=... length=... file=...", with no end of line.
std::string header_start(uint64_t number, uint64_t length, std::string_view file);

// The bytes that a FORBIDDEN argument lists.
std::bitset<256> forbidden_bytes(std::string_view typed);

}  // namespace calzone
