// simdjson checks a record and decodes its strings. The fields that are kept, and all numbers, are
// copied from the record's own text.
#include "src/input/json_records.hpp"

#include <simdjson.h>

#include "src/base/error.hpp"
#include "src/input/json_scanner.hpp"

namespace calzone {

// A value, and its text without blanks.
struct JsonValue {
  simdjson::dom::element parsed;
  std::string_view written;

  // Python writes a missing value as NaN.
  bool is_missing() const { return parsed.is_null() || written == "NaN"; }
};

namespace {

// simdjson sets itself up on first use, and ends the program if an allocation fails then. This
// makes it do so when the program starts.
[[maybe_unused]] const bool kSimdjsonIsReady =
    !simdjson::get_active_implementation()->name().empty();

namespace dom = simdjson::dom;

// The limit on the nesting of the lists and objects that a field's path passes through.
constexpr size_t kDeepestPath = 100;

std::string_view take_written(std::string_view& rest) {
  const std::string_view value = rest.substr(0, JsonScanner().size_in(rest));
  rest.remove_prefix(std::min(value.size() + 1, rest.size()));
  return value;
}

// Calls visit(key, the key as written, value) for each member of an object.
template <class Visit>
void for_each_member(JsonValue object, Visit visit) {
  std::string_view rest = object.written.substr(1);
  for (const dom::key_value_pair member : dom::object(object.parsed)) {
    const std::string_view key = take_written(rest);
    visit(member.key, key, JsonValue{member.value, take_written(rest)});
  }
}

template <class Visit>
void for_each_item(JsonValue list, Visit visit) {
  std::string_view rest = list.written.substr(1);
  for (const dom::element item : dom::array(list.parsed))
    visit(JsonValue{item, take_written(rest)});
}

// If `path` starts with `key` and a dot, returns the rest of the path.
std::optional<std::string_view> path_below(std::string_view path, std::string_view key) {
  if (path.size() <= key.size() || !path.starts_with(key) || path[key.size()] != '.')
    return std::nullopt;
  return path.substr(key.size() + 1);
}

void check_depth(size_t depth) {
  if (depth > kDeepestPath)
    fail(CALZONE_ERROR_ARGUMENT, "has a text or a name that is nested over ", kDeepestPath,
         " deep");
}

// Appends the values at a path, or `value` itself if there is no path. A list stands for its items,
// unless it is empty. Of repeated keys the last counts, as in Python and jq.
void find_values(JsonValue value, std::optional<std::string_view> path, size_t depth,
                 std::vector<JsonValue>& found) {
  check_depth(depth);
  if (value.parsed.is_array() && value.written != "[]")
    return for_each_item(value, [&](JsonValue item) { find_values(item, path, depth + 1, found); });
  if (!path || value.parsed.is_array()) return found.push_back(value);
  if (!value.parsed.is_object()) return;
  const ptrdiff_t first = std::ssize(found);
  for_each_member(value, [&](std::string_view key, std::string_view, JsonValue member) {
    const std::optional<std::string_view> rest = path_below(*path, key);
    if (!rest && key != *path) return;
    const ptrdiff_t older = std::ssize(found);
    find_values(member, rest, depth + 1, found);
    if (std::ssize(found) > older) found.erase(found.begin() + first, found.begin() + older);
  });
}

// Appends a value without the members at these paths.
void append_all_but(std::string& out, JsonValue value, std::span<const std::string_view> paths,
                    size_t depth) {
  check_depth(depth);
  const bool is_list = value.parsed.is_array();
  if (paths.empty() || (!is_list && !value.parsed.is_object())) return void(out += value.written);
  const size_t start = (out += value.written.front()).size();
  if (is_list) {
    for_each_item(value, [&](JsonValue item) {
      append_all_but(out.append(out.size() > start ? "," : ""), item, paths, depth + 1);
    });
  } else {
    for_each_member(value, [&](std::string_view key, std::string_view written, JsonValue member) {
      std::vector<std::string_view> below;
      for (const std::string_view path : paths) {
        if (const auto rest = path_below(path, key)) below.push_back(*rest);
      }
      if (std::ranges::count(paths, key) > 0 && (below.empty() || member.parsed.is_string()))
        return;
      out.append(out.size() > start ? "," : "").append(written) += ':';
      append_all_but(out, member, below, depth + 1);
    });
  }
  out += value.written.back();
}

// Returns 1 if the text starts with an escaped high surrogate, 2 for a low surrogate, and else 0.
int surrogate_at(std::string_view text) {
  if (text.size() < 6 || !text.starts_with("\\u") || (text[2] | 0x20) != 'd' ||
      text.substr(4, 2).find_first_not_of("0123456789abcdefABCDEF") != std::string_view::npos)
    return 0;
  const auto is_among = [&](std::string_view digits) {
    return digits.find(text[3]) != std::string_view::npos;
  };
  return is_among("89abAB") ? 1 : is_among("cdefCDEF") ? 2 : 0;
}

// Whether the token is a number of JSON, of any size, or one of the three that Python adds.
bool is_number_token(std::string_view token) {
  const auto take = [&](std::string_view letters, size_t most) {
    const size_t size = std::min({token.find_first_not_of(letters), token.size(), most});
    token.remove_prefix(size);
    return size > 0;
  };
  const auto take_digits = [&] { return take("0123456789", SIZE_MAX); };
  if (token == "NaN" || token == "Infinity" || token == "-Infinity") return true;
  take("-", 1);
  if (!(take("0", 1) || take_digits()) || (take(".", 1) && !take_digits())) return false;
  if (!take("eE", 1)) return token.empty();
  take("+-", 1);
  return take_digits() && token.empty();
}

// Replaces what simdjson refuses. Half a surrogate pair becomes U+FFFD, and each number becomes 0.
std::string within_simdjsons_limits(std::string_view json) {
  std::string out;
  for (bool is_in_string = false; !json.empty();) {
    size_t size = 1;
    if (is_in_string && json[0] == '\\') {
      const bool is_pair = surrogate_at(json) == 1 && surrogate_at(json.substr(6)) == 2;
      size = is_pair ? 12 : surrogate_at(json) > 0 ? 6 : std::min<size_t>(2, json.size());
      out += size == 6 ? "\\ufffd" : json.substr(0, size);
    } else if (is_in_string || json[0] == '"') {
      is_in_string = is_in_string != (json[0] == '"');
      out += json.substr(
          0, size = std::max<size_t>(
                 1, json[0] == '"' ? 1 : std::min(json.find_first_of("\"\\"), json.size())));
    } else {
      const std::string_view token =
          json.substr(0, std::max<size_t>(1, json.find_first_of("\"{}[]:, \t\r\n")));
      out += is_number_token(token) ? "0" : token;
      size = token.size();
    }
    json.remove_prefix(size);
  }
  return out;
}

}  // namespace

class JsonParser::State {
 public:
  explicit State(JsonFields fields)
      : fields_(std::move(fields)),
        paths_(fields_.texts.begin(), fields_.texts.end()),
        is_used_(paths_.size()) {}

  // The message of an error lacks its subject.
  const JsonRecord& parse(std::string_view json) {
    const JsonValue root = checked(json);
    record_.name.clear();
    record_.others.clear();
    if (root.parsed.is_string() && fields_.names.empty() && fields_.texts == JsonFields().texts) {
      record_ = {std::string_view(root.parsed), "", "{}"};
      is_used_[0] = true;
      return record_;
    }
    if (!root.parsed.is_object()) fail(CALZONE_ERROR_ARGUMENT, "is not a JSON object");
    take_text(root);
    for (const std::string& path : fields_.names) take_name(root, path);
    append_all_but(record_.others, root, paths_, 0);
    return record_;
  }

  std::vector<std::string> unused_fields() const {
    std::vector<std::string> unused;
    for (size_t at = 0; at < paths_.size(); ++at) {
      if (!is_used_[at]) unused.emplace_back(paths_[at]);
    }
    return unused;
  }

 private:
  simdjson::error_code parse_into(std::string_view json, dom::element& root) {
    padded_.reserve(json.size() + simdjson::SIMDJSON_PADDING);
    padded_.assign(json).append(simdjson::SIMDJSON_PADDING, ' ');
    simdjson::error_code error = parser_.parse(padded_.data(), json.size(), false).get(root);
    while (error == simdjson::DEPTH_ERROR &&
           (error = parser_.allocate(json.size(), 8 * parser_.max_depth())) == simdjson::SUCCESS)
      error = parser_.parse(padded_.data(), json.size(), false).get(root);
    if (error == simdjson::MEMALLOC) throw std::bad_alloc();
    return error;
  }

  JsonValue checked(std::string_view json) {
    dom::element root;
    simdjson::error_code error = parse_into(json, root);
    if (error == simdjson::UTF8_ERROR) fail(CALZONE_ERROR_ARGUMENT, "is not UTF-8");
    if (error != simdjson::SUCCESS) error = parse_into(within_simdjsons_limits(json), root);
    size_t size = 0;
    if (compact_.size() < json.size() + simdjson::SIMDJSON_PADDING)
      compact_.resize(json.size() + simdjson::SIMDJSON_PADDING);
    if (error != simdjson::SUCCESS ||
        simdjson::minify(json.data(), json.size(), compact_.data(), size) != simdjson::SUCCESS)
      fail(CALZONE_ERROR_ARGUMENT, "is not valid JSON");
    return {root, {compact_.data(), size}};
  }

  static std::string keys_of(JsonValue object, std::string_view prefix) {
    std::vector<std::string> keys;
    for (const dom::key_value_pair member : dom::object(object.parsed)) {
      if (keys.size() < 10) keys.push_back(in_quotes(concat(prefix, member.key.substr(0, 40))));
    }
    return join(keys, ", ");
  }

  // Lists the fields of the deepest object on the path.
  [[noreturn]] void refuse_missing(JsonValue root, std::string_view path, const char* flag) {
    std::string keys = keys_of(root, "");
    for (size_t dot = 0; (dot = path.find('.', dot + 1)) != std::string_view::npos;) {
      found_.clear();
      find_values(root, path.substr(0, dot), 0, found_);
      if (!found_.empty() && found_[0].parsed.is_object())
        keys = keys_of(found_[0], path.substr(0, dot + 1));
    }
    fail(CALZONE_ERROR_ARGUMENT, "has no field ", in_quotes(path), ". Use ", flag,
         " to choose one of its fields: ", keys);
  }

  static std::string_view text_of(JsonValue value) {
    return value.parsed.is_string() ? std::string_view(value.parsed) : value.written;
  }

  void take_text(JsonValue root) {
    found_.clear();
    std::string_view unfit;
    for (size_t at = 0; at < paths_.size(); ++at) {
      const size_t first = found_.size();
      find_values(root, paths_[at], 0, found_);
      if (found_.size() == first) continue;
      is_used_[at] = true;
      unfit = paths_[at];
      const auto object = std::find_if(found_.begin() + first, found_.end(),
                                       [](JsonValue one) { return one.parsed.is_object(); });
      if (object != found_.end() && std::ranges::none_of(paths_, [&](std::string_view path) {
            return path_below(path, paths_[at]).has_value();
          })) {
        fail(CALZONE_ERROR_ARGUMENT, "has an object in its field ", in_quotes(paths_[at]),
             ". Add `text_field` for one of that object's fields: ",
             keys_of(*object, concat(paths_[at], ".")));
      }
    }
    if (found_.empty()) refuse_missing(root, paths_[0], "`text_field`");
    if (std::ranges::none_of(
            found_, [](JsonValue one) { return one.parsed.is_string() || one.parsed.is_array(); }))
      fail(CALZONE_ERROR_ARGUMENT, "has a field ", in_quotes(unfit), " that is not a string");
    std::erase_if(found_, [](JsonValue one) {
      return one.is_missing() || one.parsed.is_array() || one.parsed.is_object();
    });
    joined_.clear();
    for (size_t at = 0; at < found_.size() && found_.size() > 1; ++at)
      joined_.append(at > 0 ? "\n" : "") += text_of(found_[at]);
    record_.text = found_.size() == 1 ? text_of(found_[0]) : joined_;
  }

  void take_name(JsonValue root, const std::string& path) {
    found_.clear();
    find_values(root, path, 0, found_);
    if (found_.empty()) refuse_missing(root, path, "`name_field`");
    if (found_.size() > 1 || found_[0].is_missing() ||
        (!found_[0].parsed.is_string() && !found_[0].parsed.is_number())) {
      fail(CALZONE_ERROR_ARGUMENT, "has a field ", in_quotes(path),
           " that is neither a string nor a number");
    }
    record_.name.append(&path == fields_.names.data() ? "" : ":") += text_of(found_[0]);
  }

  JsonFields fields_;
  std::vector<std::string_view> paths_;  // of the texts
  std::vector<bool> is_used_;
  dom::parser parser_;
  std::string padded_;
  std::string compact_;
  std::vector<JsonValue> found_;
  std::string joined_;
  JsonRecord record_;
};

JsonParser::JsonParser(JsonFields fields) : state_(std::make_unique<State>(std::move(fields))) {}

JsonParser::~JsonParser() = default;

const JsonRecord& JsonParser::parse(std::string_view json,
                                    const std::function<std::string()>& where) {
  try {
    return state_->parse(json);
  } catch (const Error& error) {
    fail(error.code(), where(), " ", error.what());
  }
}

std::vector<std::string> JsonParser::unused_fields() const { return state_->unused_fields(); }

}  // namespace calzone
