// One JSON object on one line, valid whatever bytes it is given.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "tools/calzone/client.hpp"

namespace calzone::tools {

class JsonLine {
 public:
  JsonLine& number(std::string_view key, uint64_t value) { return raw(key, std::to_string(value)); }
  // Bytes that are not UTF-8 become U+FFFD, and all the bytes then follow under "<key>_hex".
  JsonLine& text(std::string_view key, std::string_view bytes);
  JsonLine& raw(std::string_view key, std::string_view json);

  // Its number and name, and the fields of a record. Nothing for a single text.
  JsonLine& document(const Handle& index, const Document& document);

  // For a value within another object.
  std::string object() const { return members_.empty() ? "{}" : members_ + "}"; }

  // With another `end`, the caller prints the rest of the object.
  void print(std::string_view end = "}\n") const;

 private:
  std::string members_;
};

}  // namespace calzone::tools
