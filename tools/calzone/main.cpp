// The command line of `calzone`.
#include <CLI/CLI.hpp>

#include "tools/calzone/commands.hpp"
#include "tools/common/program.hpp"

namespace calzone::tools {
namespace {

constexpr const char* kTextHelp = "A file, a .gz file, or - for standard input";

constexpr const char* kInputHelp = "Files, folders, .gz files, or - for standard input";
constexpr const char* kFastaHelp = "Make each FASTA record a document";
constexpr const char* kJsonHelp = "Print a JSON object a line";

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", concat("calzone ", calzone_version()));
    app_.require_subcommand(0, 1);
    app_.footer(
        "Results go to standard output, all else to standard error. The exit status is 0, 1 where\n"
        "nothing was found or validate found a difference, and 2 for trouble. Put -- before a\n"
        "pattern that starts with a dash.");
    add_build();
    add_searches();
    add_grep();
    add_document_commands();
    add_changes();
    add_repeats();
    add_extract();
    add_file_commands();
    add_validate();
  }

  int run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::Success& request) {
      return app_.exit(request);
    } catch (const CLI::ParseError& error) {
      const auto chosen = app_.get_subcommands();
      fail(CALZONE_ERROR_ARGUMENT, escaped(error.what()), "\nTry 'calzone ",
           chosen.empty() ? "" : chosen[0]->get_name() + " ", "--help'.");
    }
    if (action_) return action_();
    tell(app_.help());
    return kTrouble;
  }

 private:
  CLI::App* subcommand(const char* name, const char* help, const std::function<int()>& action) {
    return app_.add_subcommand(name, help)->callback([this, action] { action_ = action; });
  }

  // CLI11's own conversion would take "-1" and read "010" as octal.
  template <class Number>
  static CLI::Option* add_number(CLI::App* command, const std::string& name, Number& number,
                                 const std::string& help, uint64_t most = UINT64_MAX) {
    const auto set = [name, &number, most](const std::string& text) {
      number = number_argument(name.substr(name.rfind(',') + 1), text, 0, most);
    };
    return command->add_option_function<std::string>(name, set, help)->type_name("N");
  }

  static void add_text(CLI::App* command, const std::string& name, std::optional<std::string>& text,
                       const char* help) {
    command->add_option_function<std::string>(
        name, [&text](const std::string& given) { text = given; }, help);
  }

  // An option that may be repeated, with one value each time.
  static void add_list(CLI::App* command, const std::string& name, std::vector<std::string>& values,
                       const std::string& help) {
    command
        ->add_option_function<std::string>(
            name, [](const std::string&) {}, help)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
        ->each([&values](const std::string& value) { values.push_back(value); });
  }

  static void add_index_file(CLI::App* command, IndexFile& file) {
    command->add_option("FILE", file.path, "The index")->required();
    command->add_flag("--load", file.load,
                      "Read and check the whole index first; faster for millions of queries");
    add_text(command, "--cache", file.cache, "gn: the size of the page cache, such as 0 or 256M");
    command->add_flag("--direct", file.direct, "gn: read past the system's cache");
    command->add_flag("--pages", file.shows_pages,
                      "gn: print the number of pages read to standard error");
  }

  static std::string backend_names() {
    std::vector<const char*> names;
    while (const char* name = calzone_backend_at(names.size())) names.push_back(name);
    return join(names, ", ");
  }

  void add_build() {
    auto* command = subcommand("build", "Index a text, or many files",
                               [this] { return build_command(build_); });
    command->add_option("INPUT", build_.inputs, kInputHelp)->required();
    command->add_flag("--documents", build_.documents,
                      "Keep names and line numbers, even for one file");
    command->add_flag("--fasta", build_.fasta, kFastaHelp);
    command->add_option("-o,--output", build_.output, "The index file to write")->required();
    command->add_option("--index", build_.index,
                        concat("The backend: ", backend_names(), ", or auto"));
    add_list(command, "--options", build_.options, "Such as 'samplerate=32 arity=8 threads=4'");
    add_text(command, "--memory", build_.memory, "The most memory to take, such as 500M or 1.5G");
    add_text(command, "--tmpdir", build_.scratch_folder, "The folder for scratch files");
  }

  CLI::App* add_search(const char* name, const char* help, int (*action)(const SearchRequest&)) {
    auto* command = subcommand(name, help, [this, action] { return action(search_); });
    add_index_file(command, search_.index);
    add_text(command, "PATTERN", search_.patterns.pattern, "The bytes to find");
    add_text(command, "--patterns", search_.patterns.file,
             "A file with a pattern a line, or from genpatterns; - for standard input");
    command->add_flag("--hex", search_.patterns.hex, "Patterns are in hexadecimal, such as 00ff");
    command->add_flag("--json", search_.json, kJsonHelp);
    return command;
  }

  static void add_syntax(CLI::App* command, SyntaxRequest& syntax) {
    command->add_flag("-i,--ignore-case", syntax.ignore_case, "Letters match in either case");
    command->add_flag("-w,--word-regexp", syntax.words, "A match has no word character beside it");
    command->add_flag("--bytes", syntax.bytes, "Read bytes, not UTF-8 characters");
  }

  void add_grep() {
    auto* command = subcommand("grep", "Print the lines that match, as grep -rE does",
                               [this] { return grep_command(grep_); });
    add_index_file(command, grep_.index);
    command->add_option("PATTERN", grep_.pattern, "An extended regular expression")->required();
    command->add_flag("-F,--fixed-strings", grep_.syntax.fixed, "PATTERN is a plain string");
    add_syntax(command, grep_.syntax);
    command->add_flag("-n,--line-number", grep_.numbers, "Print line numbers");
    command->add_flag("-c,--count", grep_.counts, "Print each document's number of matching lines");
    command->add_flag("-l,--files-with-matches", grep_.names,
                      "Print the names of the documents that match");
    command->add_flag("-o,--only-matching", grep_.only_matching, "Print only the matches");
    command->add_flag("-a,--text", grep_.as_text,
                      "Print lines of documents that hold a zero byte too");
    add_number(command, "-m,--max-count", grep_.most, "Stop at N lines in each document");
    add_number(command, "-A,--after-context", grep_.after, "Lines after each match");
    add_number(command, "-B,--before-context", grep_.before, "Lines before each match");
    add_number(command, "-C,--context", grep_.around, "Lines on each side");
    command
        ->add_flag("--color{auto},--colour{auto}", grep_.colour,
                   "=always, =never, or by default on a terminal")
        ->check(CLI::IsMember({"auto", "always", "never"}));
    command->add_flag("--json", grep_.json, kJsonHelp);
    // Accepted and ignored: expressions are always extended, and every document is searched.
    command->add_flag("-E,-r")->group("");
  }

  void add_document_commands() {
    auto* list = subcommand("list", "Print the documents, or those that hold a pattern",
                            [this] { return list_command(list_); });
    add_index_file(list, list_.index);
    add_text(list, "PATTERN", list_.pattern.pattern, "The bytes to count in each");
    list->add_flag("--hex", list_.pattern.hex, "PATTERN is in hexadecimal");
    add_number(list, "--top", list_.most, "Only the N with the most occurrences");
    list->add_flag("--json", list_.json, kJsonHelp);

    auto* cat = subcommand("cat", "Print documents, or the whole text",
                           [this] { return cat_command(cat_); });
    add_index_file(cat, cat_.index);
    cat->add_option("NAME", cat_.names, "The documents (default: all)");
  }

  void add_changes() {
    auto* add =
        subcommand("add", "Add documents to a dyn index", [this] { return add_command(add_); });
    add->add_option("FILE", add_.index, "The index")->required();
    add->add_option("INPUT", add_.inputs, kInputHelp)->required();
    add->add_flag("--fasta", add_.fasta, kFastaHelp);
    add->add_flag("--replace", add_.replace, "Remove older documents of the same names");

    auto* remove = subcommand("remove", "Remove documents from a dyn index",
                              [this] { return remove_command(remove_); });
    remove->add_option("FILE", remove_.index, "The index")->required();
    remove->add_option("NAME", remove_.names, "Documents, or folders of them")->required();
    remove->add_flag("--fasta", remove_.fasta, "Name records by the first words of their headers");
  }

  void add_repeats() {
    auto* command = subcommand("repeats", "Print the repeated passages; needs the option lcp",
                               [this] { return repeats_command(repeats_); });
    add_index_file(command, repeats_.index);
    add_number(command, "--min-length", repeats_.least_length, "The fewest bytes in a passage")
        ->required();
    add_number(command, "-m,--max", repeats_.most, "Only the N longest");
    add_number(command, "--places", repeats_.most_places, "At most N places of each");
    add_number(command, "--show", repeats_.shown,
               concat("The bytes to print of each (default ", repeats_.shown, ")"));
    command->add_flag("--json", repeats_.json, kJsonHelp);
  }

  void add_searches() {
    add_search("count", "Print the number of occurrences", count_command);
    auto* locate = add_search("locate", "Print the positions of the occurrences", locate_command);
    auto* display = add_search("display", "Print each occurrence in its context", display_command);
    for (CLI::App* command : {locate, display}) {
      add_number(command, "-m,--max", search_.most, "Stop at any N occurrences of each pattern");
      add_number(command, "--mismatches", search_.mismatches,
                 "Allow up to N other bytes, at most 3", 3);
      add_number(command, "--edits", search_.edits,
                 "Allow up to N other, added or missing bytes, at most 3", 3);
      command->add_flag("--both-strands", search_.both_strands, "Find the reverse complement too");
      command->add_flag("-E,--regex", search_.regex, "Patterns are extended regular expressions");
      command->add_flag("--all", search_.all,
                        "Every start and end of a match, not the leftmost-longest");
      add_syntax(command, search_.syntax);
    }
    for (CLI::App* command :
         {add_search("extensions", "Print the bytes that come before a pattern, with counts",
                     extensions_command),
          add_search("longest", "Print the longest end of a pattern that occurs, with its count",
                     longest_command)}) {
      command->add_flag("--right", search_.right,
                        "Grow to the right instead; needs the option bidirectional");
    }
    add_number(display, "-C,--context", search_.context,
               concat("Bytes on each side (default ", search_.context, ")"));
  }

  void add_extract() {
    auto* command = subcommand("extract", "Print a stretch of the text",
                               [this] { return extract_command(extract_); });
    add_index_file(command, extract_.index);
    add_number(command, "FROM", extract_.from, "The first position, counted from 0")->required();
    add_number(command, "TO", extract_.to, "The last position; clipped to the text")->required();
  }

  void add_file_commands() {
    subcommand("info", "Describe an index and its parts", [this] { return info_command(path_); })
        ->add_option("FILE", path_, "The index")
        ->required();
    subcommand("verify", "Check every checksum of an index",
               [this] { return verify_command(path_); })
        ->add_option("FILE", path_, "The index")
        ->required();
    subcommand("stats", "Print a text's entropies and other statistics",
               [this] { return stats_command(path_); })
        ->add_option("TEXT", path_, kTextHelp)
        ->required();
  }

  void add_validate() {
    constexpr uint64_t kMostQueries = 10'000'000;
    auto* command = subcommand("validate", "Check the backends' answers on a text",
                               [this] { return validate_command(validate_); });
    command->add_option("TEXT", validate_.text, kTextHelp)->required();
    add_list(command, "--index", validate_.indexes,
             "A backend in all its modes, or one mode such as 'ssa arity=8' (default: all)");
    add_list(command, "--options", validate_.options, "Further options for every build");
    add_number(command, "--seed", validate_.seed,
               concat("Chooses the queries (default ", validate_.seed, ")"));
    add_number(command, "--queries", validate_.queries,
               concat("How many (default ", validate_.queries, ")"), kMostQueries);
    add_number(command, "--only", validate_.only, "Put only query number N");
  }

  CLI::App app_{"Compressed full-text indexes: count, locate and extract any substring.",
                "calzone"};
  std::function<int()> action_;
  BuildRequest build_;
  SearchRequest search_;
  GrepRequest grep_;
  ListRequest list_;
  CatRequest cat_;
  AddRequest add_;
  RemoveRequest remove_;
  RepeatsRequest repeats_;
  ExtractRequest extract_;
  ValidateRequest validate_;
  std::string path_;
};

}  // namespace
}  // namespace calzone::tools

int main(int argc, char** argv) {
  return calzone::tools::run_program("calzone",
                                     [&] { return calzone::tools::CommandLine().run(argc, argv); });
}
