#include "src/input/pattern_reader.hpp"

#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/input/file_kinds.hpp"

namespace calzone {
namespace {

constexpr size_t kBatchPatterns = 64 * kKiB;
constexpr size_t kBatchBytes = 4 * kMiB;

bool is_utf8(std::string_view text) {
  while (const size_t length = utf8_length(text)) text.remove_prefix(length);
  return text.empty();
}

}  // namespace

void PatternReader::Column::clear() {
  bytes.clear();
  starts.clear();
  lengths.clear();
}

void PatternReader::Column::set_starts() {
  const uint8_t* start = bytes.data();
  for (const size_t length : lengths) starts.push_back(std::exchange(start, start + length));
}

PatternReader::PatternReader(const std::string& path, const Options& options)
    : path_(path),
      content_(path),
      decoder_(name()),
      is_hex_(options.flag("hex")),
      is_whole_(options.flag("whole")),
      fields_(options) {
  const bool has_fields = options.has("text_field") || options.has("name_field");
  if (options.has("jsonl") || has_fields) is_json_ = !options.has("jsonl") || options.flag("jsonl");
  if (has_fields && is_json_ == false)
    fail(CALZONE_ERROR_OPTION, "`text_field` and `name_field` need `jsonl`");
  std::vector<std::string_view> formats;
  for (const char* format : {"hex", "reads", "whole"}) {
    if (options.flag(format)) formats.emplace_back(format);
  }
  if (is_json_ == true)
    formats.emplace_back(options.has("jsonl")        ? "jsonl"
                         : options.has("text_field") ? "text_field"
                                                     : "name_field");
  if (formats.size() > 1)
    fail(CALZONE_ERROR_OPTION, "`", formats[0], "` cannot be used with `", formats[1], "`");
  are_queries_ =
      !is_whole_ && !options.flag("reads") && (is_json_ == true || options.flag("queries"));
  if (!options.flag("reads")) return;
  parser_ = make_read_parser(name(), [this](const PatternRecord& record) {
    add(record.pattern, record.line);
    batch_.names.add(record.name);
    if (record.qualities) batch_.qualities.add(*record.qualities);
  });
}

void PatternReader::fetch() {
  const std::string_view piece = content_.next();
  has_ended_ = piece.empty();
  if (!std::exchange(has_begun_, true))
    refuse_unusable(piece, name(), parser_ ? "FASTA or FASTQ" : "text");
  text_.erase(0, std::exchange(done_, 0));
  const size_t old_size = text_.size();
  decoder_.decode(piece, text_);
  if (start_.size() == kBytesToGuessFrom || has_warned_of_kind_ || !has_plain_lines()) return;
  start_.append(text_, old_size, kBytesToGuessFrom - start_.size());
  const bool is_fasta = looks_like_fasta(start_);
  if (!is_fasta && !looks_like_fastq(start_)) return;
  has_warned_of_kind_ = true;
  warn(name(), " looks like ", is_fasta ? "FASTA" : "FASTQ",
       ", but each of its lines is searched as a pattern. Use `reads` for its records");
}

void PatternReader::choose_form() {
  content_.unpack(path_);
  const auto has_first_line = [&] {
    return text_.find_first_of("\r\n", text_.find_first_not_of(" \t\r\n")) != std::string::npos;
  };
  while (!has_ended_ && text_.size() < kMiB && !has_first_line()) fetch();
  if (are_queries_) return choose_form_of_queries();
  if (!has_plain_lines() || !has_query_header(text_)) return;

  while (!has_ended_ && text_.size() < kMiB) fetch();
  if (const auto plain = has_ended_ ? std::nullopt : unedited_pattern_file(text_, name())) {
    records_ = plain->header;
    text_ = plain->body;
    return;
  }
  while (!has_ended_) fetch();
  PatternFile file = parse_pattern_file(text_, name());
  records_ = {file.header.number, file.header.length};
  text_ = std::move(file.body);
}

void PatternReader::choose_form_of_queries() {
  // On a pipe, a query must be answered before the next arrives. A line of only brackets is no
  // query.
  while (!has_ended_ && text_.size() < kBytesToGuessFrom &&
         (content_.raw().is_ready() || text_.find_first_not_of("[{ \t\r\n") == std::string::npos))
    fetch();
  if (!is_json_.value_or(has_json_records(path_, text_, fields_.texts))) {
    if (is_json_ || !is_json_document(path_, text_)) return;
    fail(CALZONE_ERROR_ARGUMENT, name(),
         " is one JSON object, and not a list of records. Use `text_field` to select its texts, or "
         "`jsonl=false` to search for each of its lines");
  }
  json_ = std::make_unique<JsonReader>(
      name(), fields_, false, [this](const JsonRecord& record, uint64_t line, uint64_t /*number*/) {
        add_query(record.text, line, fields_.names.empty() ? nullptr : &record.name);
      });
}

void PatternReader::add_query(std::string_view query, uint64_t line, const std::string* own_name) {
  add(query, line);
  batch_.names.add(own_name != nullptr ? *own_name : concat(patterns_));
}

void PatternReader::take_json() {
  json_->read(unread());
  done_ = text_.size();
  if (has_ended_ && !std::exchange(has_finished_json_, true)) json_->finish();
}

void PatternReader::add(std::string_view pattern, uint64_t number) {
  batch_.patterns.add(pattern);
  batch_.numbers.push_back(number);
  ++patterns_;
}

// A suspicious line may be intentional, so it is searched unchanged, with a warning.
void PatternReader::warn_once(bool& has_warned, std::string_view doubt) {
  if (!std::exchange(has_warned, true)) warn(name(), ", line ", line_, ", ", doubt);
}

void PatternReader::take_line(std::string_view line, bool is_ascii) {
  // Concatenated files may each start with a byte-order mark.
  if (line.starts_with(kUtf8Mark)) line.remove_prefix(kUtf8Mark.size());
  if (line.empty()) return;
  if (!is_ascii)
    refuse_zero_bytes(line, name(), line_,
                      has_names() ? "" : "; for patterns with zero bytes, use `hex`");
  if (parser_) return parser_->take_line(line, line_);
  if (are_queries_) return trimmed(line).empty() ? void() : add_query(line, line_, nullptr);
  if (is_hex_) {
    const std::string pattern =
        from_hex(line, [&] { return concat(name(), ", line ", line_, ","); });
    if (!pattern.empty()) add(pattern, line_);
    return;
  }
  if (line.ends_with(' ') || line.ends_with('\t'))
    warn_once(has_warned_of_blank_, "ends in a space or a tab, which is part of its pattern");
  if (!is_ascii && !is_utf8(line))
    warn_once(has_warned_of_encoding_, "is not UTF-8; it matches only a text in the same encoding");
  add(line, line_);
}

void PatternReader::take_lines() {
  const std::string_view fresh = unread().substr(searched_);
  const bool has_return = fresh.find('\r') != std::string_view::npos;
  // A zero byte counts as beyond ASCII.
  uint8_t bits = 0;
  for (const uint8_t byte : bytes_of(fresh)) bits |= static_cast<uint8_t>(byte | (byte - 1));
  while (!unread().empty()) {
    const std::string_view rest = unread();
    if (std::exchange(follows_return_, false) && rest[0] == '\n') {
      ++done_;
      continue;
    }
    const size_t end =
        has_return ? rest.find_first_of("\r\n", searched_) : rest.find('\n', searched_);
    if (end == std::string_view::npos && !has_ended_) {
      if (rest.size() > kLongestPattern) {
        fail(CALZONE_ERROR_LIMIT, name(), ", line ", line_, ", is longer than ",
             size_text(kLongestPattern));
      }
      searched_ = rest.size();
      return;
    }
    take_line(rest.substr(0, end), bits < 0x80 && searched_ == 0);
    searched_ = 0;
    follows_return_ = end != std::string_view::npos && rest[end] == '\r';
    done_ += std::min(end, rest.size() - 1) + 1;
    ++line_;
  }
}

void PatternReader::take_records(const QueryHeader& header) {
  const auto refuse = [&](std::string_view cause) {
    fail(CALZONE_ERROR_ARGUMENT, name(), " does not match its header, which promises ",
         header.number, " patterns of ", header.length, " bytes: ", cause);
  };
  const bool forbids_newline = forbidden_bytes(header.forbidden)['\n'];
  for (; patterns_ < header.number && unread().size() >= header.length; done_ += header.length) {
    if (batch_.numbers.size() >= kBatchPatterns) return;
    const std::string_view pattern = unread().substr(0, header.length);
    if (forbids_newline && pattern.find('\n') != std::string_view::npos)
      refuse(concat("pattern ", patterns_ + 1, " has a line end"));
    add(pattern, patterns_ + 1);
  }
  if (patterns_ < header.number) return has_ended_ ? refuse("its body is too short") : void();
  if (unread().find_first_not_of("\r\n") != std::string_view::npos) refuse("its body is too long");
  done_ = text_.size();
}

void PatternReader::take_whole() {
  if (patterns_ > 0) return;
  for (; !has_ended_; fetch()) {
    if (text_.size() > kLongestPattern)
      fail(CALZONE_ERROR_LIMIT, name(), " is longer than ", size_text(kLongestPattern));
  }
  add(std::exchange(text_, {}), 1);
  batch_.names.add(path_);
}

void PatternReader::fill_batch() {
  if (!has_begun_) choose_form();
  if (is_whole_) return take_whole();
  for (;; fetch()) {
    json_ ? take_json() : records_ ? take_records(*records_) : take_lines();
    if (has_ended_ && parser_) parser_->finish();
    if (has_ended_ || batch_.numbers.size() >= kBatchPatterns ||
        batch_.patterns.bytes.size() >= kBatchBytes ||
        (!batch_.numbers.empty() && !content_.raw().is_ready()))
      break;
  }
  if (patterns_ > 0 || records_) return;
  if (!has_names()) fail(CALZONE_ERROR_ARGUMENT, name(), " has no patterns");
  warn(name(), " has no records");
}

void PatternReader::read() {
  if (std::exchange(has_failed_, true))
    fail(CALZONE_ERROR_ARGUMENT, "the reader has failed, and can only be closed");
  if (failure_) std::rethrow_exception(failure_);
  std::swap(batch_, earlier_);
  batch_.first = patterns_;
  batch_.numbers.clear();
  const std::array columns = {&batch_.patterns, &batch_.names, &batch_.qualities};
  for (Column* column : columns) column->clear();
  try {
    fill_batch();
  } catch (const Error&) {
    if (!has_names() || batch_.numbers.empty()) throw;
    failure_ = std::current_exception();
  }
  for (Column* column : columns) column->set_starts();
  has_failed_ = false;
}

const std::string& PatternReader::place(uint64_t which) {
  const Batch& batch = which >= batch_.first ? batch_ : earlier_;
  const uint64_t own = which - batch.first;
  return place_ = own < batch.numbers.size()
                      ? concat(name(), records_ ? ", pattern " : ", line ", batch.numbers[own])
                      : name();
}

}  // namespace calzone
