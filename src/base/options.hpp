// Option strings such as "samplerate=32; free_text".
//
// Tokens are separated by any run of white space, '=', ';' and ','. A token in double quotes may
// contain those characters. Inside quotes, a backslash escapes the next byte.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "src/base/strings.hpp"

namespace calzone {

struct OptionSpec {
  enum Kind { kFlag, kNumber, kSize, kPowerOfTwo, kChoice, kText, kList };

  std::string_view name;
  Kind kind = kFlag;
  uint64_t least = 0;
  uint64_t most = UINT64_MAX;
  std::string_view choices = {};  // separated by '|'
};

constexpr OptionSpec flag_option(std::string_view name) { return {name}; }
constexpr OptionSpec text_option(std::string_view name) { return {name, OptionSpec::kText}; }
// A string option that may be repeated.
constexpr OptionSpec list_option(std::string_view name) { return {name, OptionSpec::kList}; }
constexpr OptionSpec number_option(std::string_view name, uint64_t least = 0,
                                   uint64_t most = UINT64_MAX) {
  return {name, OptionSpec::kNumber, least, most};
}
constexpr OptionSpec size_option(std::string_view name) { return {name, OptionSpec::kSize}; }
constexpr OptionSpec power_of_two_option(std::string_view name, uint64_t least, uint64_t most) {
  return {name, OptionSpec::kPowerOfTwo, least, most};
}
constexpr OptionSpec choice_option(std::string_view name, std::string_view choices) {
  return {.name = name, .kind = OptionSpec::kChoice, .choices = choices};
}

class Options {
 public:
  Options() = default;

  // An invalid value for a known option is an error. If an option other than a list is repeated,
  // its last value is used. A flag may have a value after '=': see flag_value.
  Options(std::string_view text, std::span<const OptionSpec> specs);

  // Like the constructor, but an unknown option is an error. The message lists the options that
  // `whose` accepts.
  static Options all_known(std::string_view text, std::span<const OptionSpec> specs,
                           std::string_view whose);
  void refuse_unknown(std::span<const OptionSpec> listed, std::string_view whose) const;

  // The names of the unknown options, without their values.
  const std::vector<std::string>& unknown() const { return unknown_; }

  bool has(std::string_view name) const;
  bool flag(std::string_view name) const { return flag_value(text(name)).value_or(false); }
  // Also reads options that are sizes.
  uint64_t number(std::string_view name, uint64_t otherwise) const;
  std::string_view text(std::string_view name, std::string_view otherwise = {}) const;

  // The names and values of all list options, in the order given.
  const std::vector<std::pair<std::string, std::string>>& listed() const { return listed_; }
  std::vector<std::string> list(std::string_view name) const;

  void set(std::string_view name, std::string value) {
    values_[std::string(name)] = std::move(value);
  }
  void add(std::string_view name, std::string value) {
    listed_.emplace_back(name, std::move(value));
  }
  void erase(const std::string& name);
  // The known options as an option string, each with a space before it.
  std::string as_text() const;

 private:
  std::map<std::string, std::string, std::less<>> values_;
  std::vector<std::pair<std::string, std::string>> listed_;
  std::vector<std::string> unknown_;
};

// One token of an option string.
struct OptionToken {
  std::string_view raw;  // with its quotes, if any
  bool after_equals = false;
};

// Removes the next token from `text` and returns it. At the end of the text, `raw` is empty. It
// allocates nothing.
OptionToken take_option_token(std::string_view& text);

}  // namespace calzone
