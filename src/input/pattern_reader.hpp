// Reads a pattern file in batches. The file has one pattern per line, the format of genpatterns, or
// named records such as reads.
#pragma once

#include <optional>
#include <vector>

#include "src/base/options.hpp"
#include "src/input/content.hpp"
#include "src/input/json_reader.hpp"
#include "src/input/query_files.hpp"
#include "src/input/record_parser.hpp"
#include "src/input/typed_text.hpp"

namespace calzone {

class PatternReader {
 public:
  // Strings as the arrays of pointers and lengths that the C interface returns.
  struct Column {
    std::vector<uint8_t> bytes;  // a short std::string would move when the batches swap
    std::vector<const uint8_t*> starts;
    std::vector<size_t> lengths;

    void add(std::string_view one) {
      bytes.insert(bytes.end(), one.begin(), one.end());
      lengths.push_back(one.size());
    }
    void clear();
    void set_starts();
  };

  // calzone_patterns_open lists the options.
  PatternReader(const std::string& path, const Options& options);

  // Reads the next batch, which is empty at the end of the file. The previous batch stays valid.
  // After a failure, every call fails.
  void read();

  // The columns of the current batch. Names and qualities are empty if the file has none.
  const Column& patterns() const { return batch_.patterns; }
  const Column& names() const { return batch_.names; }
  const Column& qualities() const { return batch_.qualities; }

  // See calzone_patterns_place.
  const std::string& place(uint64_t which);

 private:
  struct Batch {
    uint64_t first = 0;  // the number of patterns in earlier batches
    Column patterns;
    Column names;
    Column qualities;
    std::vector<uint64_t> numbers;  // of lines or of records
  };

  const std::string& name() { return content_.name(); }
  std::string_view unread() const { return std::string_view(text_).substr(done_); }

  bool has_names() const { return are_queries_ || parser_; }
  bool has_plain_lines() const { return !is_hex_ && !is_whole_ && !has_names(); }

  // Appends a piece to `text_`.
  void fetch();
  void choose_form();
  void choose_form_of_queries();
  void add_query(std::string_view query, uint64_t line, const std::string* own_name);
  void take_json();
  void take_whole();
  void fill_batch();
  void take_lines();
  void take_line(std::string_view line, bool is_ascii);
  void take_records(const QueryHeader& header);
  void add(std::string_view pattern, uint64_t number);
  void warn_once(bool& has_warned, std::string_view doubt);

  std::string path_;
  Content content_;
  TypedDecoder decoder_;
  bool is_hex_;
  bool is_whole_;                // the file is one pattern
  std::optional<bool> is_json_;  // unless the file itself decides
  bool are_queries_;
  JsonFields fields_;
  std::unique_ptr<RecordParser> parser_;  // of reads
  std::unique_ptr<JsonReader> json_;
  // The error of a bad record. It is thrown after the patterns before it have been returned.
  std::exception_ptr failure_;
  bool has_begun_ = false;
  bool has_ended_ = false;
  bool has_failed_ = false;
  bool has_finished_json_ = false;
  std::string text_;
  size_t done_ = 0;                     // bytes of `text_` that are consumed
  size_t searched_ = 0;                 // unread bytes that are known to have no line end
  std::optional<QueryHeader> records_;  // for a file from genpatterns
  uint64_t line_ = 1;
  bool follows_return_ = false;
  uint64_t patterns_ = 0;
  std::string start_;  // the first bytes of the file
  bool has_warned_of_blank_ = false;
  bool has_warned_of_encoding_ = false;
  bool has_warned_of_kind_ = false;

  Batch batch_;
  Batch earlier_;
  std::string place_;
};

}  // namespace calzone
