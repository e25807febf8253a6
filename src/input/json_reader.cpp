#include "src/input/json_reader.hpp"

#include "src/base/bytes.hpp"
#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/input/file_kinds.hpp"
#include "src/input/typed_text.hpp"

namespace calzone {
namespace {

constexpr uint64_t kLongestRecord = 1024 * kMiB;
constexpr uint64_t kMostRecordsReported = 100;

}  // namespace

void JsonReader::skip_or_rethrow(const std::exception& error) {
  if (!keeps_going_) throw;
  if (++bad_records_ <= kMostRecordsReported) warn(error.what(), "; it is left out");
}

void JsonReader::take_record(std::string_view json) {
  ++records_;
  const JsonRecord* record = nullptr;
  try {
    refuse_zero_bytes(json, name_, line_, "");
    record = &parser_.parse(json, [&] {
      return concat(name_, layout_ == Layout::kLines ? "," : concat(", record ", records_, " on"),
                    " line ", line_, ",");
    });
  } catch (const Error& error) {
    return skip_or_rethrow(error);
  }
  take_(*record, line_, layout_ == Layout::kLines ? line_ : records_);
}

// A line may end in LF, CRLF or CR, so a last CR waits for the next byte.
size_t JsonReader::take_lines(size_t from) {
  const std::string_view text = text_;
  const bool has_return = text.find('\r', from) != std::string_view::npos;
  size_t start = 0;
  for (; start < text.size(); start = from, ++line_) {
    const size_t end = std::min(
        has_return ? text.find_first_of("\r\n", from) : text.find('\n', from), text.size());
    if (!has_ended_ && (end == text.size() || text.substr(end) == "\r")) break;
    std::string_view line = text.substr(start, end - start);
    // Concatenated files may each start with a byte-order mark.
    if (line.starts_with(kUtf8Mark)) line.remove_prefix(kUtf8Mark.size());
    if (!trimmed(line).empty()) take_record(line);
    from = end + (text.substr(end).starts_with("\r\n") ? 2 : 1);
  }
  return std::min(start, text.size());
}

size_t JsonReader::take_values() {
  std::string_view rest = text_;
  for (size_t size = 1; !rest.empty(); rest.remove_prefix(size)) {
    size = 1;
    if (rest[0] == (is_in_array_ ? ']' : '[')) {
      is_in_array_ = !is_in_array_;
    } else if (std::string_view(", \t\r\n\xEF\xBB\xBF").find(rest[0]) == std::string_view::npos) {
      if ((size = scanner_.size_in(rest)) == 0) break;
      scanner_ = {};
      take_record(rest.substr(0, size));
    }
    line_ += std::ranges::count(rest.substr(0, size), '\n');
  }
  return text_.size() - rest.size();
}

void JsonReader::choose_layout() {
  const size_t first = text_.find_first_not_of(" \t\r\n");
  const size_t second =
      first == std::string::npos ? first : text_.find_first_not_of(" \t", first + 1);
  if (second == std::string::npos && !has_ended_ && text_.size() < kMiB) return;
  const bool has_values =
      first != std::string::npos &&
      (text_[first] == '[' || (text_[first] == '{' && second != std::string::npos &&
                               (text_[second] == '\r' || text_[second] == '\n')));
  layout_ = has_values ? Layout::kValues : Layout::kLines;
}

void JsonReader::read(std::string_view text) {
  const size_t searched = layout_ == Layout::kUnknown || text_.empty() ? 0 : text_.size() - 1;
  text_ += text;
  if (layout_ == Layout::kUnknown) choose_layout();
  if (layout_ == Layout::kUnknown) return;
  text_.erase(0, layout_ == Layout::kLines ? take_lines(searched) : take_values());
  if (text_.size() > kLongestRecord)
    fail(CALZONE_ERROR_LIMIT, name_, ", line ", line_, ", is longer than ",
         size_text(kLongestRecord));
}

void JsonReader::finish() {
  has_ended_ = true;
  read({});
  try {
    if (is_in_array_ || !text_.empty())
      fail(CALZONE_ERROR_ARGUMENT, name_, " is cut short: the ", text_.empty() ? "array" : "record",
           " on line ", line_, " is not closed");
  } catch (const Error& error) {
    skip_or_rethrow(error);
  }
  if (bad_records_ > kMostRecordsReported)
    warn(name_, " has ", bad_records_, " bad lines in all, which are left out");
  if (records_ <= bad_records_) return;
  for (const std::string& field : parser_.unused_fields())
    warn("no record of ", name_, " has the field ", in_quotes(field));
}

}  // namespace calzone
