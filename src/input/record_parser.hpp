// Makes patterns with names out of the lines of a file.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "src/input/json_records.hpp"

namespace calzone {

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

  // For a line that is not empty.
  virtual void take_line(std::string_view line, uint64_t number) = 0;
  virtual void finish() {}
};

// FASTA or FASTQ, wrapped or not. Errors call the file `name`, which is ready to print.
std::unique_ptr<RecordParser> make_read_parser(std::string name, RecordParser::Take take);

// Queries are named by their places in the file, from 1, unless `fields` gives them a name. Without
// `fields`, each line is one.
std::unique_ptr<RecordParser> make_query_parser(const std::string& name,
                                                const std::optional<JsonFields>& fields,
                                                RecordParser::Take take);

}  // namespace calzone
