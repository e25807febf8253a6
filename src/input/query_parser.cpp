#include "src/base/warnings.hpp"
#include "src/input/file_kinds.hpp"
#include "src/input/record_parser.hpp"

namespace calzone {
namespace {

class QueryParser final : public RecordParser {
 public:
  QueryParser(const std::string& name, const std::optional<JsonFields>& fields, Take take)
      : name_(name), has_names_(fields && !fields->name.empty()), take_(std::move(take)) {
    if (fields) json_.emplace(name, *fields);
  }

  void take_line(std::string_view line, uint64_t number) override {
    if (line.find_first_not_of(" \t") == std::string_view::npos) return;
    const JsonRecord* const record = json_ ? json_->parse(line, number) : nullptr;
    if (++queries_ == 1 && !json_ && json_objects_in(line) > 0)
      warn(name_,
           " looks like JSON Lines, but each whole line is searched as a query. Use --jsonl to "
           "search for the text of its records");
    const std::string place = concat(queries_);
    take_({record != nullptr ? record->text : line, number,
           record != nullptr && has_names_ ? record->name : place});
  }

 private:
  std::string name_;
  bool has_names_;
  Take take_;
  std::optional<JsonParser> json_;
  uint64_t queries_ = 0;
};

}  // namespace

std::unique_ptr<RecordParser> make_query_parser(const std::string& name,
                                                const std::optional<JsonFields>& fields,
                                                RecordParser::Take take) {
  return std::make_unique<QueryParser>(name, fields, std::move(take));
}

}  // namespace calzone
