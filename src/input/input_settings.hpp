// The parsed options of calzone_read_inputs. calzone_input.h describes them.
#pragma once

#include "src/input/json_records.hpp"
#include "src/store/file_rules.hpp"

namespace calzone {

struct InputSettings {
  // kWhereApplicable is a preset's choice, which is ignored for inputs that it does not suit.
  enum Use { kNever, kWhereApplicable, kAlways };

  InputSettings() = default;
  explicit InputSettings(const Options& options);

  static Options parse(std::string_view options, std::string_view whose);

  bool documents = false;
  bool fasta = false;
  Use jsonl = kNever;
  JsonFields fields = {};
  bool unpack = false;
  bool raw = false;
  bool keep_going = false;
  std::string output = {};
  uint64_t memory = UINT64_MAX;

  std::string files_from = {};
  bool list_has_zeros = false;
  FileRules rules = {};
  uint64_t most_file_size = UINT64_MAX;
  bool skip_binary = false;
  Use gitignore = kNever;

  std::string root = {};  // see path_from
  // Whether the paths are a subset of the result of calzone_list_inputs, and whether that call
  // found them in folders.
  bool is_part = false;
  bool are_found = false;
  // Whether to store a stamp for each file, so that the index can be updated.
  bool stamps = false;
};

}  // namespace calzone
