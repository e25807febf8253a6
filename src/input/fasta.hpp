// A streaming FASTA parser. docs/search.md describes how it normalises the records.
#pragma once

#include <functional>
#include <string>

#include "util/bytes.hpp"

namespace calzone {

class FastaReader {
 public:
  using Take = std::function<void(std::string_view)>;

  // `name` is the file's name in error messages, already quoted. `take_case` is called at the end
  // of each record that has lower-case letters, with the value of the record's note "lowercase".
  FastaReader(
      std::string name, Take begin_record, Take add_residues,
      Take take_case = [](std::string_view) {})
      : name_(std::move(name)),
        begin_record_(std::move(begin_record)),
        add_residues_(std::move(add_residues)),
        take_case_(std::move(take_case)) {}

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
  Take take_case_;
  Within within_ = Within::kLineStart;
  uint64_t line_ = 1;
  char previous_ = 0;
  bool has_record_ = false;
  std::string header_;
  std::string residues_;
  std::string case_runs_;
  uint64_t run_ = 0;  // the residues since the case last changed
  bool is_lower_ = false;
};

}  // namespace calzone
