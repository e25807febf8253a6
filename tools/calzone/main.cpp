// The commands of `calzone`, and their arguments.
#include "tools/calzone/client.hpp"
#include "tools/calzone/completion.hpp"
#include "tools/calzone/flags.hpp"

namespace calzone::tools {
namespace {

constexpr const char* kTextHelp =
    "The text: a file, which may be compressed, or - for standard input";

void add_text_input(Command& command, InputRequest& input) {
  add(command, {required({"TEXT", "", kTextHelp,
                          [&input](const std::string& path) { input.paths = {path}; }})});
  add_unpacking(command, input);
}

void add_trials(Command& command, TrialRequest& request) {
  constexpr uint64_t kMostQueries = 10'000'000;
  add_text_input(command, request.input);
  add(command,
      {list("--index", "NAME", request.indexes,
            "Test this backend in all its modes, or one mode such as 'ssa arity=8'; may be "
            "repeated (default: every backend)"),
       list("--options", "STRING", request.options, "Additional options for every build"),
       number("--seed", request.seed,
              concat("The random seed for the queries (default ", request.seed, ")")),
       number("--queries", request.queries,
              concat("The number of queries (default ", request.queries, ")"), kMostQueries)});
}

class CommandLine {
 public:
  explicit CommandLine(std::span<char* const> words) {
    search_.command_line = "calzone";
    for (const char* word : words) (search_.command_line += " ") += shell_word(word);
    add_build_commands(program_, writing_);
    add_searches();
    add_grep_arguments(
        command(program_, "grep", "Print the lines that match a pattern, like grep -rE",
                grep_command, grep_),
        grep_);
    add_document_commands();
    add_change_commands(program_, writing_);
    add_repeats();
    add_span_commands();
    add_sequence_commands();
    add_extract();
    add_file_commands();
    add_experiments();
    add(program_.commands.emplace_back(Command{"completion", "Print a shell completion script",
                                               [this] {
                                                 print(completion_script(program_, shell_));
                                                 return 0;
                                               }}),
        {required(text("SHELL", "", shell_, "bash, zsh or fish"))});
  }

  const Program& program() const { return program_; }

 private:
  Command& add_search(const char* name, const char* help, int (*run)(const SearchRequest&)) {
    Command& search = command(program_, name, help, run, search_);
    add_index_file(search, search_.index);
    add(search,
        {text("PATTERN", "", search_.patterns.pattern, "The string to search for"),
         list("--patterns", "FILE", search_.patterns.files,
              "Read the patterns from FILE (- for standard input), which has one per line or was "
              "written by genpatterns"),
         flag("--hex", search_.patterns.hex, "Read patterns as hexadecimal bytes, such as 00ff"),
         flag("--json", search_.json, kJsonHelp)});
    return search;
  }

  void add_matching(Command& search) {
    add(search,
        {flag("-E,--regex", search_.regex, "Treat patterns as extended regular expressions"),
         flag("--all", search_.all,
              "Report every start and end at which the expression matches, instead of only the "
              "leftmost-longest matches")});
    add_syntax(search, search_.syntax);
    add(search,
        {list("--reads", "FILE", search_.patterns.reads,
              "Search for each read or peptide in a FASTA or FASTQ file (- for standard input); "
              "reads match on both strands"),
         number("--mismatches", search_.mismatches, "Allow up to N substitutions (at most 6)", 6),
         number("--edits", search_.edits,
                "Allow up to N substitutions, insertions and deletions (at most 3)", 3),
         flag("--both-strands", search_.both_strands, "Also search for the reverse complement"),
         flag("--iupac", search_.iupac,
              "Let an IUPAC code such as R or N match any base that it stands for"),
         list("--pam", "MOTIF", search_.pam,
              "Require this motif, such as NGG, directly after each match. Leave it out of the "
              "pattern, and add --both-strands to search the reverse strand too"),
         list("--pam5", "MOTIF", search_.pam5,
              "Require this motif, such as TTTV, directly before each match"),
         flag("--best", search_.best,
              "For each pattern, report only the matches with the fewest errors"),
         flag("--unique", search_.unique,
              "Report a pattern's best match only if no other match is as good"),
         flag("--loci", search_.loci,
              "Where matches overlap on a strand, report the one with the fewest errors, then the "
              "fewest gaps, then the leftmost")});
  }

  void add_sequence_commands() {
    Command& mems = command(program_, "mems", "Print the super-maximal exact matches of reads",
                            mems_command, mems_);
    add_index_file(mems, mems_.index);
    add(mems,
        {required(list("--reads", "FILE", mems_.queries.reads,
                       "The reads: a FASTA or FASTQ file, or - for standard input")),
         number(
             "--min-length", mems_.least_length,
             concat("The minimum length of a match, in bases (default ", *mems_.least_length, ")")),
         number("--places", mems_.places,
                concat("Print at most N occurrences of each match (default ", mems_.places, ")")),
         flag("--json", mems_.json, kJsonHelp)});

    Command& faidx = command(program_, "faidx", "Print regions as FASTA, like samtools faidx",
                             faidx_command, faidx_);
    add_index_file(faidx, faidx_.index);
    add(faidx, {list("REGION", "", faidx_.regions,
                     "NAME, NAME:FROM or NAME:FROM-TO; positions start at 1"),
                list("-r,--region-file", "FILE", faidx_.files,
                     "Read regions from FILE, one per line (- for standard input)"),
                source(faidx_.sources, "Look for the records only in this source"),
                flag("-i,--reverse-complement", faidx_.is_reverse, "Print the reverse complement"),
                number("-n,--length", faidx_.width,
                       concat("Print N letters per line (default ", faidx_.width, ")"))});
  }

  void add_searches() {
    add_matching(
        add_search("count", "Print the number of occurrences of a pattern", count_command));
    Command& locate =
        add_search("locate", "Print the position of each occurrence of a pattern", locate_command);
    Command& display = add_search(
        "display", "Print each occurrence of a pattern with the text around it", display_command);
    for (Command* search : {&locate, &display}) {
      add(*search,
          {number("-m,--max", search_.most,
                  "Print at most N occurrences of each pattern, not necessarily the first"),
           number("--sample", search_.sample,
                  "Print a uniform random sample of N occurrences of each pattern"),
           number("--seed", search_.seed, "The random seed for --sample (default 1)")});
      add_matching(*search);
    }
    add(locate,
        {text("--format", "NAME", search_.format, "Print the matches in this format: sam or bed")});
    add(display,
        {number("-C,--context", search_.context,
                concat("Print N bytes of context on each side (default ", search_.context, ")"))});
    Command& extensions =
        add_search("extensions", "Print each byte that precedes a pattern, with its count",
                   extensions_command);
    add(extensions,
        {flag("--words", search_.next_words,
              "Print the words that follow the pattern, instead of bytes"),
         number("--top", search_.top, "Print only the N most frequent bytes or words")});
    for (Command* search :
         {&extensions,
          &add_search("longest",
                      "Print the longest suffix of a pattern that occurs, with its count",
                      longest_command)}) {
      add(*search, {flag("--right", search_.right,
                         "Extend to the right instead of the left; the index must be built with "
                         "the option bidirectional")});
    }
  }

  void add_document_commands() {
    Command& listing =
        add_search("list", "List all documents, or those that contain a pattern", list_command);
    add(listing,
        {number("--top", search_.top, "List only the N documents with the most occurrences"),
         flag("--by-file", search_.by_file,
              "Print a table with a row for each pattern, and a column of counts for each source"),
         source(search_.sources, "List only the documents of this source; may be repeated"),
         passed_on("--with", "PATTERN", "with", search_.holding,
                   "List only documents that contain every --with pattern"),
         passed_on("--any", "PATTERN", "any", search_.holding,
                   "List only documents that contain at least one --any pattern"),
         passed_on("--without", "PATTERN", "without", search_.holding,
                   "List only documents that contain no --without pattern")});
    add_matching(listing);

    Command& cat =
        command(program_, "cat", "Print documents, or the whole text", cat_command, cat_);
    add_index_file(cat, cat_.index);
    add(cat,
        {list("NAME", "", cat_.documents.names, "The documents to print (default: all)"),
         source(cat_.documents.sources, "Print only documents of this source; may be repeated"),
         flag("--fasta", cat_.fasta,
              "Print FASTA records as they were read, with their headers and masking"),
         by_number(cat_.documents)});

    add(command(program_, "sources", "List the files that the documents were read from",
                sources_command, sources_),
        {index_path(sources_.index), flag("--json", sources_.json, kJsonHelp)});
  }

  void add_span_commands() {
    Command& spans = command(
        program_, "spans", "Print the maximal substrings (spans) of queries that occur in the text",
        spans_command, spans_);
    Command& overlap =
        command(program_, "overlap", "Print the fraction of each query that its spans cover",
                overlap_command, overlap_);
    for (auto [one, request] : {std::pair(&spans, &spans_), std::pair(&overlap, &overlap_)}) {
      add_index_file(*one, request->index);
      add(*one,
          {text("QUERY", "", request->queries.pattern,
                "The text whose substrings are searched for"),
           list("--query-file", "FILE", request->files,
                "Read queries from FILE, one per line (- for standard input); may be repeated"),
           flag("--whole", request->whole, "Treat each query file as a single query")});
      add_records(*one, request->records,
                  "Treat each JSON record as a query (the default for a file of records)");
      add(*one,
          {number("--min-length", request->least_length, "The minimum length of a span, in bytes"),
           flag("--words", request->words, "Trim each span to whole words"),
           number("--ngram", request->ngram,
                  "Trim each span to whole words, and require at least N words"),
           flag("--json", request->json, kJsonHelp)});
    }
    add(spans,
        {number("--places", spans_.places,
                concat("Print at most N occurrences of each span (default ", spans_.places, ")"))});
  }

  void add_repeats() {
    Command& repeats =
        command(program_, "repeats",
                "Print repeated passages; requires --ranges, or an index built with the option lcp",
                repeats_command, repeats_);
    add_index_file(repeats, repeats_.index);
    add(repeats,
        {required(number("--min-length", repeats_.least_length,
                         "The minimum length of a passage, in bytes")),
         number("-m,--max", repeats_.most,
                "Print only the N longest passages, or the first N ranges"),
         number("--places", repeats_.most_places, "Print at most N occurrences of each passage"),
         number("--show", repeats_.shown,
                concat("Print the first N bytes of each passage (default ", repeats_.shown, ")")),
         flag("--ranges", repeats_.ranges,
              "Instead of passages, print the merged ranges of text that also occur elsewhere"),
         flag("--keep-first", repeats_.keep_first,
              "With --ranges, omit the first copy of each passage"),
         text("--memory", "SIZE", repeats_.memory,
              "With --ranges, the memory budget, not counting the index"),
         flag("--json", repeats_.json, kJsonHelp)});
  }

  void add_extract() {
    Command& extract =
        command(program_, "extract", "Print a range of the text", extract_command, extract_);
    add_index_file(extract, extract_.index);
    add(extract,
        {required(number("FROM", extract_.from, "The first position, counted from 0")),
         required(number("TO", extract_.to,
                         "The last position (inclusive); it may be past the end of the text")),
         list("--document", "NAME", extract_.document.names,
              "Treat FROM and TO as offsets in this document, as printed by locate"),
         source(extract_.document.sources, "Look for the document only in this source"),
         by_number(extract_.document)});
  }

  void add_file_commands() {
    add(command(program_, "info", "Print an index's options and the sizes of its parts",
                info_command, path_),
        {index_path(path_)});
    add(command(program_, "verify", "Check every checksum of an index", verify_command, path_),
        {index_path(path_)});
    add_text_input(command(program_, "stats", "Print a text's entropies and other statistics",
                           stats_command, stats_),
                   stats_);
  }

  void add_experiments() {
    Command& validate =
        command(program_, "validate", "Check that the backends answer queries on a text correctly",
                validate_command, validate_);
    add_trials(validate, validate_);
    add(validate, {number("--only", validate_.only, "Run only query number N"),
                   list("--library", "FILE", validate_.libraries,
                        "Check this Pizza&Chili shared library instead of the built-in backends; "
                        "it runs in a child process")});

    Command& compare =
        command(program_, "compare", "Measure the size and speed of the backends on a text",
                compare_command, compare_);
    add_trials(compare, compare_);
    add(compare, {list("--samplerates", "LIST", compare_.sample_rates,
                       "Measure each mode at these sample rates, such as 16,64,256"),
                  text("--plot", "FILE", compare_.plot,
                       "Write an SVG plot of query time against index size to FILE"),
                  flag("--json", compare_.json, kJsonHelp)});
  }

  Program program_ = {
      "calzone", calzone_version(),
      "Compressed full-text indexes: count, locate and extract any substring.",
      "Results go to standard output, and messages go to standard error. The exit status is 0 on\n"
      "success, 1 if nothing was found or a check found a wrong answer, and 2 after an error.\n"
      "An option that names an input, a field or a motif may be repeated.\n"
      "Put -- before a pattern that starts with a dash."};
  WritingRequests writing_;
  SearchRequest search_;
  GrepRequest grep_;
  SpanRequest mems_ = {.least_length = 17, .places = 20};
  SpanRequest spans_ = {.places = 3};
  SpanRequest overlap_ = {.places = 0};
  std::string shell_;
  RegionRequest faidx_;
  CatRequest cat_;
  SourcesRequest sources_;
  RepeatsRequest repeats_;
  ExtractRequest extract_;
  InputRequest stats_;
  ValidateRequest validate_ = {{.queries = 1000}};
  CompareRequest compare_ = {{.queries = 10'000}};
  std::string path_;
};

int run(std::span<char* const> words) {
  const CommandLine line(words);
  show_warnings_of(line.program());
  try {
    return run_command_line(line.program(), words);
  } catch (const Error& error) {
    fail(error.code(), with_flags(line.program(), error.what()));
  }
}

}  // namespace
}  // namespace calzone::tools

int main(int argc, char** argv) {
  using namespace calzone::tools;
  const std::span<char* const> words(argv + 1, argv + argc);
  return run_program("calzone", [&] { return run(words); });
}
