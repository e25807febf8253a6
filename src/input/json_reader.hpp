// A streaming reader of a file of JSON records. The file has one record per line, or arrays of
// records, or objects that each span several lines.
#pragma once

#include "src/input/json_records.hpp"
#include "src/input/json_scanner.hpp"

namespace calzone {

class JsonReader {
 public:
  // `number` is the record's line in JSON Lines. In the other layouts, it counts records from 1.
  using Take = std::function<void(const JsonRecord& record, uint64_t line, uint64_t number)>;

  // `name` is the file's name in error messages, already quoted. With `keeps_going`, a bad record
  // is a warning.
  JsonReader(std::string name, const JsonFields& fields, bool keeps_going, Take take)
      : name_(std::move(name)),
        parser_(fields),
        keeps_going_(keeps_going),
        take_(std::move(take)) {}

  // The text must be UTF-8.
  void read(std::string_view text);
  void finish();

 private:
  enum class Layout { kUnknown, kLines, kValues };

  void choose_layout();
  // These two return the number of bytes of `text_` that they have consumed.
  size_t take_lines(size_t from);
  size_t take_values();
  void take_record(std::string_view json);
  // Throws the error that is being handled, or reports it as a warning.
  void skip_or_rethrow(const std::exception& error);

  std::string name_;
  JsonParser parser_;
  bool keeps_going_;
  Take take_;
  Layout layout_ = Layout::kUnknown;
  std::string text_;  // the record that is not yet whole
  bool has_ended_ = false;
  JsonScanner scanner_;
  bool is_in_array_ = false;
  uint64_t line_ = 1;
  uint64_t records_ = 0;
  uint64_t bad_records_ = 0;
};

}  // namespace calzone
