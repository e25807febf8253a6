#include <algorithm>

#include "src/base/bytes.hpp"
#include "src/base/error.hpp"
#include "src/input/record_parser.hpp"
#include "src/input/typed_text.hpp"

namespace calzone {
namespace {

class ReadParser final : public RecordParser {
 public:
  ReadParser(std::string name, Take take) : file_(std::move(name)), take_(std::move(take)) {}

  void take_line(std::string_view line, uint64_t number) override {
    line_ = number;
    if ((line = trimmed(line)).empty()) return;
    if (next_ == Part::kQualities) return add_qualities(line);
    if ((line[0] == ';' || line == "//") && mark_ != '@') return;
    if (mark_ == 0 && (line[0] == '>' || line[0] == '@')) mark_ = line[0];
    if (line[0] == mark_ && (mark_ == '>' || next_ == Part::kHeader))
      return begin_record(line.substr(1));
    if (next_ == Part::kHeader) {
      refuse(mark_ == 0 ? "starts with neither > nor @, so the file is not FASTA or FASTQ. Read a "
                          "file with one sequence per line as `patterns`, and not as `reads`"
                        : "should be the header of a read, and does not start with @");
    }
    if (mark_ == '>' || line[0] != '+') return add_bases(line);
    next_ = Part::kQualities;
    add_qualities({});
  }

  void finish() override {
    if (next_ == Part::kHeader) return;
    if (mark_ == '@')
      refuse(
          concat("ends the file within the read ", in_quotes(name_), ", before all its qualities"));
    end_record();
  }

 private:
  enum class Part { kHeader, kBases, kQualities };

  [[noreturn]] void refuse(std::string_view cause) const {
    fail(CALZONE_ERROR_ARGUMENT, file_, ", line ", line_, ", ", cause);
  }

  void begin_record(std::string_view header) {
    if (next_ != Part::kHeader) end_record();
    header = trimmed(header);
    name_ = header.substr(0, header.find_first_of(" \t"));
    bases_.clear();
    qualities_.clear();
    first_line_ = line_;
    next_ = Part::kBases;
  }

  void add_bases(std::string_view line) {
    if (bases_.size() + line.size() > kLongestPattern) {
      fail(CALZONE_ERROR_LIMIT, file_, ", line ", first_line_,
           ", starts a read that is longer than ", size_text(kLongestPattern));
    }
    const auto is_letter = [](char byte) { return static_cast<uint8_t>((byte | 0x20) - 'a') < 26; };
    uint8_t others = 0;
    for (const char byte : line) others |= static_cast<uint8_t>(!is_letter(byte));
    if (others == 0) return void(bases_ += line);
    for (const char byte : line) {
      // GenBank numbers its lines. In FASTQ, a digit shows that the qualities have begun.
      if (byte == ' ' || byte == '\t' || (mark_ == '>' && byte >= '0' && byte <= '9')) continue;
      if (!is_letter(byte) && byte != '.' && byte != '-' && byte != '*') {
        refuse(concat("has ", in_quotes({&byte, 1}), " within the sequence of ", in_quotes(name_),
                      byte == '@' && mark_ == '@' ? "; is its + line missing?" : ""));
      }
      bases_ += byte;
    }
  }

  // A line of qualities may start with @, so only their number shows where they end.
  void add_qualities(std::string_view line) {
    qualities_ += line;
    uint8_t bad = 0;
    for (const char byte : line) bad |= static_cast<uint8_t>(byte - '!') <= '~' - '!' ? 0 : 1;
    if (bad != 0 || qualities_.size() > bases_.size()) {
      refuse(concat("does not give the read ", in_quotes(name_), " of line ", first_line_,
                    " one quality from ! to ~ for each of its ", bases_.size(), " bases"));
    }
    if (qualities_.size() == bases_.size()) end_record();
  }

  void end_record() {
    next_ = Part::kHeader;
    take_({bases_, first_line_, name_,
           mark_ == '@' ? std::optional<std::string_view>(qualities_) : std::nullopt});
  }

  std::string file_;
  Take take_;
  char mark_ = 0;  // '>' or '@', once the first header has been seen
  Part next_ = Part::kHeader;
  uint64_t line_ = 0;
  uint64_t first_line_ = 0;
  std::string name_;
  std::string bases_;
  std::string qualities_;
};

}  // namespace

std::unique_ptr<RecordParser> make_read_parser(std::string name, RecordParser::Take take) {
  return std::make_unique<ReadParser>(std::move(name), std::move(take));
}

}  // namespace calzone
