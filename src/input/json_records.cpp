#include "src/input/json_records.hpp"

#include <simdjson.h>

#include "src/base/memory.hpp"
#include "src/base/warnings.hpp"
#include "util/error.hpp"

namespace calzone {
namespace {

// simdjson sets itself up on first use, and ends the program if an allocation fails then. This
// makes it do so when the program starts.
[[maybe_unused]] const bool kSimdjsonIsReady =
    !simdjson::get_active_implementation()->name().empty();

namespace dom = simdjson::dom;

constexpr uint64_t kLongestJsonLine = 1024 * kMiB;
constexpr uint64_t kMostLinesReported = 100;

// If `name` starts with `key` and a dot, returns the rest of the name.
std::optional<std::string_view> name_within(std::string_view name, std::string_view key) {
  if (name.size() <= key.size() || !name.starts_with(key) || name[key.size()] != '.')
    return std::nullopt;
  return name.substr(key.size() + 1);
}

// Of repeated keys the last counts, as in Python and jq.
std::optional<dom::element> field_of(dom::object object, std::string_view name) {
  std::optional<dom::element> found;
  for (const auto [key, value] : object) {
    dom::object inner;
    if (key == name) {
      found = value;
    } else if (const auto rest = name_within(name, key);
               rest && value.get(inner) == simdjson::SUCCESS) {
      if (const auto own = field_of(inner, *rest)) found = own;
    }
  }
  return found;
}

void append_all_but(std::string& out, dom::object object, std::string_view name) {
  out += '{';
  for (const dom::key_value_pair member : object) {
    if (member.key == name) continue;
    if (!out.ends_with('{')) out += ',';
    dom::object inner;
    if (const auto rest = name_within(name, member.key);
        rest && member.value.get(inner) == simdjson::SUCCESS) {
      out += concat(quoted_option(member.key), ":");
      append_all_but(out, inner, *rest);
    } else {
      out += simdjson::to_string(member);
    }
  }
  out += '}';
}

// Returns 1 if the text starts with an escaped high surrogate, 2 for a low surrogate, and else 0.
int surrogate_at(std::string_view text) {
  if (text.size() < 6 || !text.starts_with("\\u") || (text[2] | 0x20) != 'd') return 0;
  const auto is_among = [&](std::string_view digits) {
    return digits.find(text[3]) != std::string_view::npos;
  };
  return is_among("89abAB") ? 1 : is_among("cdefCDEF") ? 2 : 0;
}

// JSON allows two things that simdjson refuses. Half a surrogate pair becomes U+FFFD, and a whole
// number beyond 64 bits becomes a string.
std::string within_simdjsons_limits(std::string_view line) {
  constexpr size_t kSafeDigits = 18;
  std::string out;
  for (bool is_in_string = false; !line.empty();) {
    size_t size = 1;
    if (is_in_string && line[0] == '\\') {
      const bool is_pair = surrogate_at(line) == 1 && surrogate_at(line.substr(6)) == 2;
      size = is_pair ? 12 : surrogate_at(line) > 0 ? 6 : std::min<size_t>(2, line.size());
      out += size == 6 ? "\\ufffd" : line.substr(0, size);
    } else if (is_in_string || line[0] == '"') {
      is_in_string = is_in_string != (line[0] == '"');
      out += line[0];
    } else {
      const std::string_view token =
          line.substr(0, std::max<size_t>(1, line.find_first_not_of("+-.eE0123456789")));
      const bool is_long = token.size() > kSafeDigits + 1 &&
                           token.find_first_not_of("0123456789", 1) == std::string_view::npos;
      out += is_long ? concat("\"", token, "\"") : std::string(token);
      size = token.size();
    }
    line.remove_prefix(size);
  }
  return out;
}

}  // namespace

struct JsonParser::State {
  dom::parser parser;
  std::string padded;

  simdjson::error_code parse(std::string_view line, dom::element& root) {
    padded.reserve(line.size() + simdjson::SIMDJSON_PADDING);
    padded.assign(line).append(simdjson::SIMDJSON_PADDING, ' ');
    const simdjson::error_code error = parser.parse(padded.data(), line.size(), false).get(root);
    if (error == simdjson::MEMALLOC) throw std::bad_alloc();
    return error;
  }
};

JsonParser::JsonParser(std::string name, JsonFields fields)
    : name_(std::move(name)), fields_(std::move(fields)), state_(std::make_unique<State>()) {}

JsonParser::~JsonParser() = default;

const JsonRecord* JsonParser::parse(std::string_view line, uint64_t number) {
  if (line.starts_with(kUtf8Mark)) line.remove_prefix(kUtf8Mark.size());
  if (line.find_first_not_of(" \t") == std::string_view::npos) return nullptr;
  const auto refuse = [&](const auto&... cause) {
    fail(CALZONE_ERROR_ARGUMENT, name_, ", line ", number, ", ", cause...);
  };
  dom::element root;
  simdjson::error_code error = state_->parse(line, root);
  if (error == simdjson::STRING_ERROR || error == simdjson::NUMBER_ERROR)
    error = state_->parse(within_simdjsons_limits(line), root);
  if (error != simdjson::SUCCESS) refuse_zero_bytes(line, name_, number, "");
  if (error == simdjson::UTF8_ERROR) refuse("is not UTF-8");
  if (error != simdjson::SUCCESS) refuse("is not valid JSON. Each line must be one whole object");
  dom::object object;
  if (root.get(object) != simdjson::SUCCESS) refuse("is not a JSON object. Each line must be one");

  const auto required_field = [&](const std::string& name, const char* flag) {
    const std::optional<dom::element> found = field_of(object, name);
    if (found) return *found;
    std::vector<std::string> keys;
    for (const dom::key_value_pair member : object) {
      if (keys.size() < 10) keys.push_back(in_quotes(member.key.substr(0, 40)));
    }
    refuse("has no field ", in_quotes(name), ". Use ", flag,
           " to choose one of its fields: ", join(keys, ", "));
    return root;
  };
  if (required_field(fields_.text, "--text-field").get(record_.text) != simdjson::SUCCESS)
    refuse("has a field ", in_quotes(fields_.text), " that is not a string");
  if (!fields_.name.empty()) {
    const dom::element name = required_field(fields_.name, "--name-field");
    if (!name.is_string() && !name.is_number())
      refuse("has a field ", in_quotes(fields_.name), " that is neither a string nor a number");
    record_.name = name.is_string() ? std::string(name.get_string().value_unsafe())
                                    : simdjson::to_string(name);
  }
  record_.others.clear();
  append_all_but(record_.others, object, fields_.text);
  return &record_;
}

void JsonLinesReader::take_line(std::string_view line) {
  const JsonRecord* record = nullptr;
  try {
    record = parser_.parse(line, ++line_);
  } catch (const Error& error) {
    if (!keeps_going_) throw;
    if (++bad_lines_ <= kMostLinesReported) warn(error.what(), "; it is left out");
  }
  if (record != nullptr) take_(*record, line_);
}

void JsonLinesReader::read(std::string_view piece) {
  // A line may end in LF, CRLF or CR, so a last CR waits for the next byte.
  size_t from = text_.size() - (text_.ends_with('\r') ? 1 : 0);
  decoder_.decode(piece, text_);
  const bool has_return = text_.find('\r', from) != std::string::npos;
  size_t start = 0;
  for (size_t end = 0; (end = has_return ? text_.find_first_of("\r\n", from)
                                         : text_.find('\n', from)) != std::string::npos;
       start = from) {
    if (text_[end] == '\r' && end + 1 == text_.size() && !piece.empty()) break;
    take_line(std::string_view(text_).substr(start, end - start));
    from = end + (text_.compare(end, 2, "\r\n") == 0 ? 2 : 1);
  }
  text_.erase(0, start);
  if (text_.size() > kLongestJsonLine)
    fail(CALZONE_ERROR_LIMIT, name_, ", line ", line_ + 1, ", is longer than ",
         size_text(kLongestJsonLine));
  if (!piece.empty()) return;
  take_line(text_);
  if (bad_lines_ > kMostLinesReported)
    warn(name_, " has ", bad_lines_, " bad lines in all, which are left out");
}

}  // namespace calzone
