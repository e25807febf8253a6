// The commands of `calzone`, and their arguments.
#include <calzone_input.h>

#include "tools/calzone/client.hpp"
#include "tools/calzone/completion.hpp"
#include "tools/calzone/flags.hpp"

namespace calzone::tools {
namespace {

constexpr const char* kTextHelp = "A file, which may be compressed, or - for standard input";
constexpr const char* kInputHelp = "Files, compressed files, folders, or - for standard input";

void add_unpacking(Command& command, InputRequest& input) {
  add(command, {flag("--unpack", input.unpack, "Unpack all compressed content, whatever its name"),
                flag("--raw", input.raw, "Take every file's bytes as they are, with no warning")});
}

void add_records(Command& command, RecordRequest& records, const char* help) {
  add(command,
      {flag("--jsonl", records.jsonl, help),
       text("--text-field", "NAME", records.text_field,
            "The field with the text (default text); dots lead into inner objects"),
       text("--name-field", "NAME", records.name_field, "The field with the record's name")});
}

void add_choice_of_files(Command& command, InputRequest& input) {
  command.deciding = "--files-from";
  add(command,
      {text("--files-from", "FILE", input.files_from,
            "A file with a path a line; - for standard input"),
       flag("-0,--null", input.list_has_zeros, "The paths in that file end in zero bytes")});
  add_globs(command, input.rules);
  add(command,
      {passed_on("--max-filesize", "SIZE", "max_filesize", input.rules, "Leave out larger files"),
       flag("--skip-binary", input.skip_binary, "Leave out files that hold a zero byte"),
       flag("--gitignore", input.gitignore, "Leave out the files that git ignores"),
       {"--no-gitignore", "", "Take them, even with --preset code",
        [&input](const std::string& given) {
          input.gitignore = !flag_argument("--no-gitignore", given);
        }}});
}

void add_inputs(Command& command, InputRequest& input) {
  add(command, {list("INPUT", "", input.paths, kInputHelp),
                flag("--fasta", input.fasta, "Make each FASTA record a document"),
                flag("--keep-going", input.keep_going,
                     "Leave out bad JSON lines, and files of a folder that cannot be read")});
  add_records(command, input.records, "Make the text of each JSON Lines record a document");
  add_choice_of_files(command, input);
  add_unpacking(command, input);
}

void add_text_input(Command& command, InputRequest& input) {
  add(command, {required({"TEXT", "", kTextHelp,
                          [&input](const std::string& path) { input.paths = {path}; }})});
  add_unpacking(command, input);
}

Argument by_number(NameRequest& names) {
  return flag("--number", names.are_numbers,
              "NAME is a document's number, as list --json prints it");
}

void add_trials(Command& command, TrialRequest& request) {
  constexpr uint64_t kMostQueries = 10'000'000;
  add_text_input(command, request.input);
  add(command,
      {list("--index", "NAME", request.indexes,
            "A backend in all its modes, or one mode such as 'ssa arity=8' (default: all)"),
       list("--options", "STRING", request.options, "Further options for every build"),
       number("--seed", request.seed, concat("Chooses the queries (default ", request.seed, ")")),
       number("--queries", request.queries,
              concat("The number of queries (default ", request.queries, ")"), kMostQueries)});
}

std::string backend_names() {
  std::vector<const char*> names;
  while (const char* name = calzone_backend_at(names.size())) names.push_back(name);
  return join(names, ", ");
}

class CommandLine {
 public:
  explicit CommandLine(std::span<char* const> words) {
    search_.command_line = "calzone";
    for (const char* word : words) (search_.command_line += " ") += shell_word(word);
    add_build();
    add_searches();
    add_grep_arguments(
        command("grep", "Print the lines that match, as grep -rE does", grep_command, grep_),
        grep_);
    add_document_commands();
    add_changes();
    add_updates();
    add_repeats();
    add_span_commands();
    add_sequence_commands();
    add_extract();
    add_file_commands();
    add_experiments();
    add(program_.commands.emplace_back(Command{
            "completion", "Print a script with which a shell completes commands and options",
            [this] {
              print(completion_script(program_, shell_));
              return 0;
            }}),
        {required(text("SHELL", "", shell_, "bash, zsh or fish"))});
  }

  const Program& program() const { return program_; }

 private:
  template <class Request>
  Command& command(const char* name, const char* help, int (*run)(const Request&),
                   const Request& request) {
    return program_.commands.emplace_back(
        Command{name, help, [run, &request] { return run(request); }});
  }

  void add_build() {
    Command& build = command("build", "Index a text, or many files", build_command, build_);
    add_inputs(build, build_.input);
    add(build, {required(text("-o,--output", "FILE", build_.output, "The index to write")),
                flag("--documents", build_.input.documents,
                     "Keep names and line numbers, even for one file"),
                text("--index", "NAME", build_.index,
                     concat("The backend: ", backend_names(), ", or auto")),
                text("--preset", "NAME", build_.input.preset,
                     "Choose the options for a kind of work: code, corpus or genome"),
                list("--options", "STRING", build_.options, "Such as 'samplerate=32 arity=8'"),
                shard_size(build_.resources,
                           "Write a folder of shards, each of that much text, such as 64M")});
    add_resources(build, build_.resources);

    add(command("join", "Make a sharded index from indexes, without rebuilding", join_command,
                join_),
        {required(list("INDEX", "", join_.indexes, "Index files, or sharded indexes")),
         required(text("-o,--output", "FOLDER", join_.output, "The index to write")),
         flag("--link", join_.links,
              "Make hard links to the shards, where possible, and not copies"),
         shard_size(join_.resources, "The text in each shard that later changes build")});
  }

  Command& add_search(const char* name, const char* help, int (*run)(const SearchRequest&)) {
    Command& search = command(name, help, run, search_);
    add_index_file(search, search_.index);
    add(search, {text("PATTERN", "", search_.patterns.pattern, "The bytes to find"),
                 text("--patterns", "FILE", search_.patterns.file,
                      "A file with a pattern a line, or from genpatterns; - for standard input"),
                 flag("--hex", search_.patterns.hex, "Patterns are in hexadecimal, such as 00ff"),
                 flag("--json", search_.json, kJsonHelp)});
    return search;
  }

  void add_matching(Command& search) {
    add(search,
        {flag("-E,--regex", search_.regex, "Patterns are extended regular expressions"),
         flag("--all", search_.all, "Every start and end of a match, not the leftmost-longest")});
    add_syntax(search, search_.syntax);
    add(search,
        {text("--reads", "FILE", search_.patterns.reads,
              "Search for the reads of a FASTA or FASTQ file, on both strands; - for standard "
              "input"),
         number("--mismatches", search_.mismatches, "Allow up to N other bytes, at most 6", 6),
         number("--edits", search_.edits, "Allow up to N other, added or missing bytes, at most 3",
                3),
         flag("--both-strands", search_.both_strands, "Find the reverse complement too"),
         flag("--iupac", search_.iupac, "A code such as R or N matches each of its bases"),
         text("--pam", "MOTIF", search_.pam,
              "These letters, such as NGG, must follow a match exactly"),
         text("--pam5", "MOTIF", search_.pam5,
              "These letters, such as TTTV, must come before a match"),
         flag("--best", search_.best, "Keep only a pattern's matches of the least distance"),
         flag("--unique", search_.unique, "Keep a best match only if the pattern has no other"),
         flag("--loci", search_.loci,
              "Of overlapping matches on a strand, keep the nearest, then the leftmost")});
  }

  void add_sequence_commands() {
    Command& mems =
        command("mems", "Print the super-maximal exact matches of reads", mems_command, mems_);
    add_index_file(mems, mems_.index);
    add(mems, {required(text("--reads", "FILE", mems_.queries.reads,
                             "A FASTA or FASTQ file; - for standard input")),
               number("--min-length", mems_.least_length,
                      concat("The fewest bases in a match (default ", *mems_.least_length, ")")),
               number("--places", mems_.places,
                      concat("Print at most N places of each (default ", mems_.places, ")")),
               flag("--json", mems_.json, kJsonHelp)});

    Command& faidx =
        command("faidx", "Print regions as FASTA, as samtools faidx does", faidx_command, faidx_);
    add_index_file(faidx, faidx_.index);
    add(faidx,
        {list("REGION", "", faidx_.regions, "NAME, NAME:FROM or NAME:FROM-TO, counted from 1"),
         text("-r,--region-file", "FILE", faidx_.file,
              "A file with a region a line; - for standard input"),
         flag("-i,--reverse-complement", faidx_.is_reverse, "Print the reverse complement"),
         number("-n,--length", faidx_.width,
                concat("The letters on a line (default ", faidx_.width, ")"))});
  }

  void add_searches() {
    add_matching(add_search("count", "Print the number of occurrences", count_command));
    Command& locate =
        add_search("locate", "Print the positions of the occurrences", locate_command);
    Command& display =
        add_search("display", "Print each occurrence in its context", display_command);
    for (Command* search : {&locate, &display}) {
      add(*search,
          {number("-m,--max", search_.most, "Stop at any N occurrences of each pattern"),
           number("--sample", search_.sample, "Draw N occurrences of each pattern, uniformly"),
           number("--seed", search_.seed, "Chooses the draw (default 1)")});
      add_matching(*search);
    }
    add(locate, {text("--format", "NAME", search_.format, "Write the hits as sam or as bed")});
    add(display, {number("-C,--context", search_.context,
                         concat("Bytes on each side (default ", search_.context, ")"))});
    Command& extensions =
        add_search("extensions", "Print the bytes that come before a pattern, with counts",
                   extensions_command);
    add(extensions,
        {flag("--words", search_.next_words, "Print the words that follow the pattern instead"),
         number("--top", search_.top, "Only the N most frequent")});
    for (Command* search :
         {&extensions,
          &add_search("longest", "Print the longest end of a pattern that occurs, with its count",
                      longest_command)}) {
      add(*search, {flag("--right", search_.right,
                         "Grow to the right instead; needs the option bidirectional")});
    }
  }

  void add_document_commands() {
    Command& listing =
        add_search("list", "Print the documents, or those that hold a pattern", list_command);
    add(listing,
        {number("--top", search_.top, "Only the N with the most occurrences"),
         flag("--by-file", search_.by_file,
              "Print a table of the patterns' counts in each file of records"),
         passed_on("--with", "PATTERN", "with", search_.holding,
                   "Only documents that hold each of these"),
         passed_on("--any", "PATTERN", "any", search_.holding, "Only those that hold one of these"),
         passed_on("--without", "PATTERN", "without", search_.holding,
                   "Only those that hold none of these")});
    add_matching(listing);

    Command& cat = command("cat", "Print documents, or the whole text", cat_command, cat_);
    add_index_file(cat, cat_.index);
    add(cat, {list("NAME", "", cat_.documents.names, "The documents (default: all)"),
              by_number(cat_.documents)});
  }

  void add_changes() {
    Command& adding = command("add", "Add documents to a sharded or dyn index", add_command, add_);
    add(adding, {index_path(add_.index)});
    add_inputs(adding, add_.input);
    add(adding, {flag("--replace", add_.replace, "Remove older documents of the same names")});
    add_resources(adding, add_.resources);

    Command& removing =
        command("remove", "Remove documents from a sharded or dyn index", remove_command, remove_);
    add(removing,
        {index_path(remove_.index),
         required(list("NAME", "", remove_.documents.names, "Documents, or folders of them")),
         flag("--fasta", remove_.fasta, "Name records by the first words of their headers"),
         by_number(remove_.documents)});
    add_resources(removing, remove_.resources);

    Command& compact = command("compact", "Merge small shards, and drop removed documents",
                               compact_command, compact_);
    add(compact, {index_path(compact_.index),
                  shard_size(compact_.resources, "The text in each shard from now on")});
    add_resources(compact, compact_.resources);
  }

  void add_updates() {
    Command& update =
        command("update", "Bring a sharded index in line with its files", update_command, update_);
    for (Command* one :
         {&update, &command("status", "List the files that update would add, replace or remove",
                            status_command, update_)}) {
      add(*one, {index_path(update_.index),
                 text("--root", "FOLDER", update_.root,
                      "The working folder of the build, if it has moved"),
                 flag("--json", update_.json, kJsonHelp)});
    }
    add_resources(update, update_.resources);
  }

  void add_span_commands() {
    Command& spans = command("spans", "Print the stretches of queries that occur in the text",
                             spans_command, spans_);
    Command& overlap = command("overlap", "Print the share of each query that such stretches cover",
                               overlap_command, overlap_);
    for (auto [one, request] : {std::pair(&spans, &spans_), std::pair(&overlap, &overlap_)}) {
      add_index_file(*one, request->index);
      add(*one, {text("QUERY", "", request->queries.pattern, "A text"),
                 list("--query-file", "FILE", request->files,
                      "A file with a query a line; - for standard input. It may be repeated"),
                 flag("--whole", request->whole, "Each file is one query")});
      add_records(*one, request->records,
                  "Each JSON Lines record is a query; the default for a .jsonl file");
      add(*one, {number("--min-length", request->least_length, "The fewest bytes in a stretch"),
                 flag("--words", request->words, "A stretch starts and ends with a whole word"),
                 number("--ngram", request->ngram, "The same, and it has at least N words"),
                 flag("--json", request->json, kJsonHelp)});
    }
    add(spans, {number("--places", spans_.places,
                       concat("Print at most N places of each (default ", spans_.places, ")"))});
  }

  void add_repeats() {
    Command& repeats =
        command("repeats", "Print the repeated passages; needs --ranges or the option lcp",
                repeats_command, repeats_);
    add_index_file(repeats, repeats_.index);
    add(repeats,
        {required(number("--min-length", repeats_.least_length, "The fewest bytes in a passage")),
         number("-m,--max", repeats_.most, "Only the N longest"),
         number("--places", repeats_.most_places, "At most N places of each"),
         number("--show", repeats_.shown,
                concat("The bytes to print of each (default ", repeats_.shown, ")")),
         flag("--ranges", repeats_.ranges,
              "Print instead the merged ranges that also occur elsewhere"),
         flag("--keep-first", repeats_.keep_first, "With --ranges, leave out each first copy"),
         text("--memory", "SIZE", repeats_.memory,
              "With --ranges, the most memory to take beside the index"),
         flag("--json", repeats_.json, kJsonHelp)});
  }

  void add_extract() {
    Command& extract = command("extract", "Print a stretch of the text", extract_command, extract_);
    add_index_file(extract, extract_.index);
    add(extract,
        {required(number("FROM", extract_.from, "The first position, counted from 0")),
         required(number("TO", extract_.to, "The last position; clipped to the text")),
         {"--document", "NAME", "FROM and TO are offsets in this document, as locate prints them",
          [this](const std::string& name) { extract_.document.names = {name}; }},
         by_number(extract_.document)});
  }

  void add_file_commands() {
    add(command("info", "Describe an index and its parts", info_command, path_),
        {index_path(path_)});
    add(command("verify", "Check every checksum of an index", verify_command, path_),
        {index_path(path_)});
    add_text_input(
        command("stats", "Print a text's entropies and other statistics", stats_command, stats_),
        stats_);
  }

  void add_experiments() {
    Command& validate =
        command("validate", "Check the backends' answers on a text", validate_command, validate_);
    add_trials(validate, validate_);
    add(validate, {number("--only", validate_.only, "Put only query number N"),
                   text("--library", "FILE", validate_.library,
                        "Check this shared Pizza&Chili library instead, in a child process")});

    Command& compare = command("compare", "Measure the size and speed of the backends on a text",
                               compare_command, compare_);
    add_trials(compare, compare_);
    add(compare, {list("--samplerates", "LIST", compare_.sample_rates,
                       "Measure each mode at these sample rates, such as 16,64,256"),
                  text("--plot", "FILE", compare_.plot, "Draw size against time in an SVG file"),
                  flag("--json", compare_.json, kJsonHelp)});
  }

  Program program_ = {
      "calzone", calzone_version(),
      "Compressed full-text indexes: count, locate and extract any substring.",
      "Results go to standard output, all else to standard error. The exit status is 0, 1 where\n"
      "nothing was found or validate found a difference, and 2 for trouble. Put -- before a\n"
      "pattern that starts with a dash."};
  BuildRequest build_;
  SearchRequest search_;
  GrepRequest grep_;
  SpanRequest mems_ = {.least_length = 17, .places = 20};
  SpanRequest spans_ = {.places = 3};
  SpanRequest overlap_ = {.places = 0};
  UpdateRequest update_;
  std::string shell_;
  RegionRequest faidx_;
  CatRequest cat_;
  AddRequest add_;
  RemoveRequest remove_;
  CompactRequest compact_;
  JoinRequest join_;
  RepeatsRequest repeats_;
  ExtractRequest extract_;
  InputRequest stats_;
  ValidateRequest validate_ = {{.queries = 1000}};
  CompareRequest compare_ = {{.queries = 10'000}};
  std::string path_;
};

}  // namespace
}  // namespace calzone::tools

int main(int argc, char** argv) {
  using namespace calzone::tools;
  calzone_set_warning_callback(show_warning, nullptr);
  calzone_input_set_warning_callback(show_warning, nullptr);
  const std::span<char* const> words(argv + 1, argv + argc);
  return run_program("calzone",
                     [&] { return run_command_line(CommandLine(words).program(), words); });
}
