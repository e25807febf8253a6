// The subcommands of `calzone`. Each gives its exit status.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace calzone::tools {

// Nothing found; for `validate`, a difference.
constexpr int kNegative = 1;

struct BuildRequest {
  std::string input;
  std::string output;
  std::string index;
  std::vector<std::string> options;
  std::optional<std::string> memory;
  std::optional<std::string> scratch_folder;
};

struct IndexFile {
  std::string path;
  bool load = false;
  // For an index that lives on disk.
  std::optional<std::string> cache = {};
  bool direct = false;
  bool shows_pages = false;
};

struct PatternSource {
  std::optional<std::string> pattern;
  std::optional<std::string> file;
  bool hex = false;
};

struct SearchRequest {
  IndexFile index;
  PatternSource patterns;
  uint64_t most = UINT64_MAX;
  uint64_t context = 30;
};

struct ExtractRequest {
  IndexFile index;
  uint64_t from = 0;
  uint64_t to = 0;  // inclusive
};

struct ValidateRequest {
  std::string text;
  std::vector<std::string> indexes;
  std::vector<std::string> options;
  uint64_t seed = 1;
  uint64_t queries = 1000;
  std::optional<uint64_t> only;
};

int build_command(const BuildRequest& request);
int count_command(const SearchRequest& request);
int locate_command(const SearchRequest& request);
int display_command(const SearchRequest& request);
int extract_command(const ExtractRequest& request);
int info_command(const std::string& path);
int verify_command(const std::string& path);
int stats_command(const std::string& path);
int validate_command(const ValidateRequest& request);

}  // namespace calzone::tools
