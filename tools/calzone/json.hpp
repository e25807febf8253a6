// Builds one JSON object on one line. The output is valid JSON for any input bytes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "tools/calzone/client.hpp"

namespace calzone::tools {

class JsonLine {
 public:
  JsonLine() { members_.reserve(512); }

  JsonLine& number(std::string_view key, uint64_t value) { return raw(key, std::to_string(value)); }
  // Adds a string. Invalid UTF-8 becomes U+FFFD, and the member "<key>_hex" then has the exact
  // bytes.
  JsonLine& text(std::string_view key, std::string_view bytes);
  JsonLine& raw(std::string_view key, std::string_view json);

  // Adds a document's number, name, source and JSON fields. Adds nothing for a single text.
  JsonLine& document(const Handle& index, const Document& document);

  // Returns the object as text, for use as a value in another object.
  std::string object() const { return members_.empty() ? "{}" : members_ + "}"; }

  // Prints the object. A caller that passes another `end` must print the rest of the object.
  void print(std::string_view end = "}\n") const;

 private:
  std::string members_;
};

}  // namespace calzone::tools
