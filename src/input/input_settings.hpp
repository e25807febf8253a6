// The parsed options of calzone_read_inputs. calzone_input.h describes them.
#pragma once

#include "src/file/file_rules.hpp"
#include "src/input/json_records.hpp"

namespace calzone {

// The rules that leave files out.
struct FileChoice {
  FileRules rules = {};
  uint64_t most_size = UINT64_MAX;
  bool skips_binary = false;
};

struct InputSettings {
  // kWhereApplicable is a preset's choice, which is ignored for inputs that it does not suit.
  enum Use : uint8_t { kNever, kWhereApplicable, kAlways };

  InputSettings() = default;
  explicit InputSettings(const Options& options);

  static Options parse(std::string_view options, std::string_view whose);

  std::string format = {};  // the options behind the next four members
  JsonFields fields = {};
  bool fasta = false;
  Use jsonl = kNever;
  bool raw = false;

  bool documents = false;
  bool is_format_unknown = false;  // then a plain file that looks like records is an error
  bool keep_going = false;
  std::string output = {};
  uint64_t memory = UINT64_MAX;
  std::string scratch_folder = {};

  std::vector<std::string> files_from = {};
  FileChoice choice = {};
  FileChoice named = {};  // for a file that is named directly
  bool list_has_zeros = false;
  Use gitignore = kNever;

  std::string root = {};  // see path_from
  // Whether the paths are a subset of the result of calzone_list_inputs, and whether that call
  // found them in folders.
  bool is_part = false;
  bool are_found = false;
};

}  // namespace calzone
