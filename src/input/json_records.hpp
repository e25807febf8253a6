// Parses JSON Lines. Each line is an object, and one of its fields is the text.
#pragma once

#include <functional>
#include <memory>

#include "src/base/options.hpp"
#include "src/input/typed_text.hpp"

namespace calzone {

// A dot in a field's name selects a field of a nested object.
struct JsonFields {
  JsonFields() = default;
  explicit JsonFields(const Options& options)
      : text(options.text("text_field", "text")), name(options.text("name_field")) {}

  std::string text = "text";
  std::string name;  // empty if records have none
};

struct JsonRecord {
  std::string_view text;
  std::string name;
  std::string others;  // an object of all its fields but the text
};

class JsonParser {
 public:
  // `name` is the file's name in error messages, already quoted.
  JsonParser(std::string name, JsonFields fields);
  ~JsonParser();

  // Returns null for a blank line. The record is valid until the next call.
  const JsonRecord* parse(std::string_view line, uint64_t number);

 private:
  struct State;

  std::string name_;
  JsonFields fields_;
  std::unique_ptr<State> state_;
  JsonRecord record_;
};

// A streaming reader of a JSON Lines file.
class JsonLinesReader {
 public:
  using Take = std::function<void(const JsonRecord& record, uint64_t line)>;

  // With `keeps_going`, a bad line is a warning.
  JsonLinesReader(const std::string& name, const JsonFields& fields, bool keeps_going, Take take)
      : name_(name),
        decoder_(name),
        parser_(name, fields),
        keeps_going_(keeps_going),
        take_(std::move(take)) {}

  // An empty piece is the end of the file.
  void read(std::string_view piece);

 private:
  void take_line(std::string_view line);

  std::string name_;
  TypedDecoder decoder_;
  JsonParser parser_;
  bool keeps_going_;
  Take take_;
  std::string text_;  // the line that is not yet whole
  uint64_t line_ = 0;
  uint64_t bad_lines_ = 0;
};

}  // namespace calzone
