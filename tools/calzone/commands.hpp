// The subcommands of `calzone`, and their parsed arguments. Each returns its exit status.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace calzone::tools {

// The exit status when nothing is found, or when `validate` or `compare` finds a wrong answer.
constexpr int kNegative = 1;

struct RecordRequest {
  std::optional<bool> jsonl;
  std::vector<std::string> text_fields;
  std::vector<std::string> name_fields;

  std::string options() const;
};

struct InputRequest {
  std::vector<std::string> paths;
  bool documents = false;
  std::optional<bool> fasta;
  std::optional<std::string> preset;
  bool unpack = false;
  bool raw = false;
  bool keep_going = false;
  RecordRequest records = {};
  std::vector<std::string> files_from = {};
  bool list_has_zeros = false;
  std::string rules = {};  // options for the library
  std::optional<bool> skip_binary = {};
  std::optional<bool> gitignore = {};
};

struct NameRequest {
  std::vector<std::string> names;
  bool are_numbers = false;
  std::string sources = {};  // options for the library
};

// The resource limits of a command that writes an index, and the size of its shards.
struct Resources {
  std::optional<uint64_t> threads;
  std::optional<std::string> memory;
  std::optional<std::string> scratch_folder;
  std::optional<std::string> shard_size;
};

struct BuildRequest {
  InputRequest input;
  std::string output;
  std::string index;
  std::vector<std::string> options;
  bool force = false;
  Resources resources;
};

struct JoinRequest {
  std::vector<std::string> indexes;
  std::string output;
  bool links = false;
  Resources resources;
};

struct IndexFile {
  std::string path;
  bool load = false;
  uint64_t threads = 0;  // 0 for one per processor
  // These three apply to a disk-resident index.
  std::optional<std::string> cache = {};
  bool direct = false;
  bool shows_pages = false;
};

struct PatternSource {
  std::optional<std::string> pattern;
  std::vector<std::string> files;
  bool hex = false;
  std::vector<std::string> reads;

  // For spans: further options for calzone_patterns_open.
  std::string form = {};

  // Whether the patterns come from a file. The output then labels each result with its pattern.
  bool is_file() const { return !files.empty() || has_reads(); }
  bool has_reads() const { return !reads.empty(); }
};

struct SyntaxRequest {
  bool fixed = false;
  bool ignore_case = false;
  bool words = false;
  bool bytes = false;
  bool whole_lines = false;
  bool smart_case = false;

  // Returns the corresponding library options.
  std::string options() const;
};

struct SearchRequest {
  IndexFile index;
  PatternSource patterns;
  uint64_t most = UINT64_MAX;
  uint64_t context = 30;
  bool json = false;
  std::optional<uint64_t> mismatches;
  std::optional<uint64_t> edits;
  std::optional<bool> both_strands;
  bool iupac = false;
  std::vector<std::string> pam;
  std::vector<std::string> pam5;
  bool best = false;
  bool unique = false;
  bool loci = false;
  std::optional<std::string> format;
  std::string command_line;
  bool regex = false;
  bool all = false;
  bool right = false;  // extend a cursor to the right, not the left
  bool next_words = false;
  std::optional<uint64_t> sample;
  std::optional<uint64_t> seed;
  SyntaxRequest syntax;
  // For list.
  uint64_t top = UINT64_MAX;
  bool by_file = false;
  std::string holding;  // options for calzone_select_documents
  std::string sources;  // the same

  bool has_strands() const { return both_strands.value_or(patterns.has_reads()); }
  bool is_approximate() const {
    return mismatches || edits || has_strands() || patterns.has_reads();
  }
  // Returns the options for the calls of calzone_batch.h. Fails if the flags conflict.
  std::string options() const;
};

struct SpanRequest {
  IndexFile index;
  PatternSource queries;
  std::optional<uint64_t> least_length;
  uint64_t places;
  bool json = false;
  // For spans and overlap.
  std::vector<std::string> files = {};
  RecordRequest records = {};
  bool whole = false;
  bool words = false;
  std::optional<uint64_t> ngram = {};
};

struct RegionRequest {
  IndexFile index;
  std::vector<std::string> regions;
  std::vector<std::string> files;
  uint64_t width = 60;
  bool is_reverse = false;
  std::string sources;  // options for the library
};

struct GrepRequest {
  enum Listing { kLines, kMatching, kOthers };

  IndexFile index;
  std::optional<std::string> pattern;  // the first operand; with -e or -f it is a path
  std::vector<std::string> paths;
  std::vector<std::string> patterns;
  std::vector<std::string> pattern_files;
  SyntaxRequest syntax;
  bool inverts = false;
  bool null_data = false;
  uint64_t most = UINT64_MAX;

  std::string globs;  // options for the library
  std::string binary = "binary";
  bool is_silent = false;

  bool numbers = false;
  bool offsets = false;
  bool columns = false;
  bool vimgrep = false;
  std::optional<bool> shows_names;
  bool relative = false;
  bool null_names = false;
  bool counts = false;
  Listing listing = kLines;
  bool is_quiet = false;
  bool only_matching = false;
  bool flushes = false;
  bool json = false;
  std::string colour = "auto";
  std::optional<std::string> separator = "--";
  std::optional<uint64_t> before;
  std::optional<uint64_t> after;
  std::optional<uint64_t> around;
};

struct UpdateRequest {
  std::string index;
  std::optional<std::string> root;
  bool keep_going = false;
  bool force = false;
  bool json = false;
  Resources resources;
};

struct SourcesRequest {
  std::string index;
  bool json = false;
};

struct CatRequest {
  IndexFile index;
  NameRequest documents;
  bool fasta = false;
};

struct AddRequest {
  std::string index;
  InputRequest input;
  bool replace = false;
  Resources resources;
};

struct RemoveRequest {
  std::string index;
  NameRequest documents;
  bool fasta = false;
  Resources resources;
};

struct CompactRequest {
  std::string index;
  Resources resources;
};

struct RepeatsRequest {
  IndexFile index;
  uint64_t least_length = 0;
  uint64_t most = UINT64_MAX;
  uint64_t most_places = UINT64_MAX;
  uint64_t shown = 60;  // bytes to print of each repeat
  bool ranges = false;
  bool keep_first = false;
  std::optional<std::string> memory;
  bool json = false;
};

struct ExtractRequest {
  IndexFile index;
  uint64_t from = 0;
  uint64_t to = 0;  // inclusive
  NameRequest document;
};

// The text, the modes and the queries of an experiment.
struct TrialRequest {
  InputRequest input;
  std::vector<std::string> indexes;
  std::vector<std::string> options;
  uint64_t seed = 1;
  uint64_t queries;
};

struct ValidateRequest : TrialRequest {
  std::optional<uint64_t> only;
  std::vector<std::string> libraries;
};

struct CompareRequest : TrialRequest {
  std::vector<std::string> sample_rates;
  std::optional<std::string> plot;
  bool json = false;
};

int build_command(const BuildRequest& request);
int count_command(const SearchRequest& request);
int locate_command(const SearchRequest& request);
int display_command(const SearchRequest& request);
int extract_command(const ExtractRequest& request);
int extensions_command(const SearchRequest& request);
int longest_command(const SearchRequest& request);
int grep_command(const GrepRequest& given);
int list_command(const SearchRequest& request);
int mems_command(const SpanRequest& request);
int spans_command(const SpanRequest& request);
int overlap_command(const SpanRequest& request);
int update_command(const UpdateRequest& request);
int status_command(const UpdateRequest& request);
int faidx_command(const RegionRequest& request);
int sources_command(const SourcesRequest& request);
int cat_command(const CatRequest& request);
int add_command(const AddRequest& request);
int remove_command(const RemoveRequest& request);
int compact_command(const CompactRequest& request);
int join_command(const JoinRequest& request);
int repeats_command(const RepeatsRequest& request);
int info_command(const std::string& path);
int verify_command(const std::string& path);
int stats_command(const InputRequest& request);
int validate_command(const ValidateRequest& request);
int compare_command(const CompareRequest& request);

}  // namespace calzone::tools
