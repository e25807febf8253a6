// A streaming FASTA parser. docs/search.md describes how it normalises the records.
#pragma once

#include <functional>
#include <string>

#include "src/base/bytes.hpp"
#include "src/base/run_log.hpp"

namespace calzone {

class FastaReader {
 public:
  using Take = std::function<void(std::string_view)>;
  using TakeNote = std::function<void(const char* key, std::string_view value)>;

  // `name` is the file's name in error messages, already quoted. `take_note` receives a record's
  // notes at its end.
  FastaReader(
      std::string name, Take begin_record, Take add_residues,
      TakeNote take_note = [](const char*, std::string_view) {})
      : name_(std::move(name)),
        begin_record_(std::move(begin_record)),
        add_residues_(std::move(add_residues)),
        take_note_(std::move(take_note)) {}

  void read(std::string_view piece);
  void finish();

 private:
  enum class Within { kLineStart, kHeader, kComment, kResidues };

  void take(char byte);
  void end_line();
  void end_record();
  [[noreturn]] void refuse(std::string_view cause) const;

  std::string name_;
  Take begin_record_;
  Take add_residues_;
  TakeNote take_note_;
  Within within_ = Within::kLineStart;
  uint64_t line_ = 1;
  char previous_ = 0;
  bool has_record_ = false;
  std::string header_;
  std::string residues_;
  RunLog lower_case_;
  uint64_t length_ = 0;  // of the record so far
  uint64_t width_ = 0;   // of its first line of residues
};

}  // namespace calzone
