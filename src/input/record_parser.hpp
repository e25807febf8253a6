// Parses the lines of a file into named patterns.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace calzone {

// The limit on a line of a pattern file, on a read, and on a file that is one pattern.
constexpr uint64_t kLongestPattern = uint64_t{1} << 30;

struct PatternRecord {
  std::string_view pattern;
  uint64_t line;  // where it starts
  std::string_view name;
  std::optional<std::string_view> qualities = {};
};

class RecordParser {
 public:
  using Take = std::function<void(const PatternRecord& record)>;

  virtual ~RecordParser() = default;

  // `line` must not be empty.
  virtual void take_line(std::string_view line, uint64_t number) = 0;
  virtual void finish() {}
};

// Parses FASTA or FASTQ, wrapped or not. `name` is the file's name in error messages, already
// quoted.
std::unique_ptr<RecordParser> make_read_parser(std::string name, RecordParser::Take take);

}  // namespace calzone
