#include "src/base/options.hpp"

#include <algorithm>
#include <bit>

#include "src/base/error.hpp"

namespace calzone {
namespace {

constexpr std::string_view kSeparators = " \t\r\n=;,";

std::string unquoted(std::string_view raw) {
  if (!raw.starts_with('"')) return std::string(raw);
  std::string value;
  for (size_t i = 1; i < raw.size(); ++i) {
    if (raw[i] == '"') return value;
    if (raw[i] == '\\' && i + 1 < raw.size()) ++i;
    value += raw[i];
  }
  fail(CALZONE_ERROR_OPTION, "the option value ", in_quotes(raw), " has no closing quote");
}

bool is_choice(std::string_view choices, std::string_view value) {
  return std::ranges::count(split(choices, '|'), value) > 0;
}

// Returns a description of the values that the option accepts, or "" if `value` is valid.
std::string expected_values(const OptionSpec& spec, std::string_view value) {
  switch (spec.kind) {
    case OptionSpec::kFlag: return flag_value(value) ? "" : "no value, or 0 or 1";
    case OptionSpec::kChoice:
      return std::string(is_choice(spec.choices, value) ? "" : spec.choices);
    case OptionSpec::kList:
    case OptionSpec::kText: return value.empty() ? "a value" : "";
    case OptionSpec::kSize:
      if (!parse_size(value)) return "a size such as 500M or 1.5G";
      return parse_size(value) < spec.least ? concat("a size of at least ", size_text(spec.least))
                                            : "";
    case OptionSpec::kPowerOfTwo: {
      const uint64_t size = parse_size(value).value_or(0);
      if (std::has_single_bit(size) && size >= spec.least && size <= spec.most) return "";
      return concat("a power of two from ", size_text(spec.least), " to ", size_text(spec.most));
    }
    case OptionSpec::kNumber: break;
  }
  const auto number = parse_number(value);
  if (number && *number >= spec.least && *number <= spec.most) return "";
  if (spec.most == UINT64_MAX)
    return spec.least == 0 ? "a whole number" : concat("a whole number of at least ", spec.least);
  return concat("a whole number from ", spec.least, " to ", spec.most);
}

}  // namespace

OptionToken take_option_token(std::string_view& text) {
  const size_t start = std::min(text.find_first_not_of(kSeparators), text.size());
  const bool after_equals = text.substr(0, start).find('=') != std::string_view::npos;
  text.remove_prefix(start);
  size_t end = text.find_first_of(kSeparators);
  if (text.starts_with('"')) {
    for (end = 1; end < text.size() && text[end] != '"';) end += text[end] == '\\' ? 2 : 1;
    ++end;
  }
  const std::string_view raw = text.substr(0, end);
  text.remove_prefix(raw.size());
  return {raw, after_equals};
}

Options::Options(std::string_view text, std::span<const OptionSpec> specs) {
  const auto spec_of = [&](std::string_view name) {
    return std::ranges::find(specs, name, &OptionSpec::name);
  };
  for (std::string_view name; !(name = take_option_token(text).raw).empty();) {
    const auto spec = spec_of(name);
    std::string_view rest = text;
    const OptionToken next = take_option_token(rest);
    if (spec == specs.end()) {
      unknown_.emplace_back(name);
      // Skips its value, which may look like the name of a known option.
      if (next.after_equals) text = rest;
      continue;
    }
    std::string value = "1";
    if (spec->kind != OptionSpec::kFlag ||
        (next.after_equals && !next.raw.empty() && spec_of(next.raw) == specs.end())) {
      value = unquoted(next.raw);
      text = rest;
    }
    if (const std::string wanted = expected_values(*spec, value); !wanted.empty()) {
      fail(CALZONE_ERROR_OPTION, "the option `", name, "` takes ", wanted,
           value.empty() ? ", but none was given" : concat(", not ", in_quotes(value)));
    }
    if (spec->kind == OptionSpec::kList) {
      listed_.emplace_back(name, std::move(value));
    } else {
      values_[std::string(name)] = std::move(value);
    }
  }
}

Options Options::all_known(std::string_view text, std::span<const OptionSpec> specs,
                           std::string_view whose) {
  Options options(text, specs);
  options.refuse_unknown(specs, whose);
  return options;
}

void Options::refuse_unknown(std::span<const OptionSpec> listed, std::string_view whose) const {
  if (unknown_.empty()) return;
  std::vector<std::string_view> names;
  for (const OptionSpec& spec : listed) names.push_back(spec.name);
  fail(CALZONE_ERROR_OPTION, "unknown option ", in_quotes(unknown_.front()), "; ", whose,
       " takes: ", join(names, ", "));
}

bool Options::has(std::string_view name) const {
  return values_.contains(name) ||
         std::ranges::any_of(listed_, [&](const auto& one) { return one.first == name; });
}

void Options::erase(const std::string& name) {
  values_.erase(name);
  std::erase_if(listed_, [&](const auto& one) { return one.first == name; });
}

uint64_t Options::number(std::string_view name, uint64_t otherwise) const {
  return parse_size(text(name)).value_or(otherwise);
}

std::string_view Options::text(std::string_view name, std::string_view otherwise) const {
  const auto found = values_.find(name);
  return found == values_.end() ? otherwise : found->second;
}

std::vector<std::string> Options::list(std::string_view name) const {
  std::vector<std::string> values;
  for (const auto& [own, value] : listed_) {
    if (own == name) values.push_back(value);
  }
  return values;
}

std::string Options::as_text() const {
  std::string text;
  for (const auto& [name, value] : values_) {
    const bool is_plain =
        !value.empty() &&
        value.find_first_not_of("0123456789abcdefghijklmnopqrstuvwxyz") == std::string::npos;
    text += concat(" ", name, "=", is_plain ? value : quoted_option(value));
  }
  for (const auto& [name, value] : listed_) text += concat(" ", name, "=", quoted_option(value));
  return text;
}

}  // namespace calzone
