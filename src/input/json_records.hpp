// Takes the text, the name and the other fields from one JSON record.
#pragma once

#include <memory>

#include "src/base/options.hpp"

namespace calzone {

// Paths of fields. A dot selects a field of an object, or of each object in a list.
struct JsonFields {
  static constexpr OptionSpec kOptions[] = {list_option("text_field"), list_option("name_field")};

  JsonFields() = default;
  explicit JsonFields(const Options& options) : names(options.list("name_field")) {
    if (options.has("text_field")) texts = options.list("text_field");
  }

  std::vector<std::string> texts = {"text"};
  std::vector<std::string> names;  // empty if records have none
};

struct JsonRecord {
  std::string_view text;
  std::string name;
  std::string others;  // an object of all its fields but the texts, as they were written
};

class JsonParser {
 public:
  explicit JsonParser(JsonFields fields);
  ~JsonParser();

  // The record is valid until the next call. The message of an error starts with where().
  const JsonRecord& parse(std::string_view json, const std::function<std::string()>& where);

  // Returns the text fields that no record has had.
  std::vector<std::string> unused_fields() const;

 private:
  class State;

  std::unique_ptr<State> state_;
};

}  // namespace calzone
