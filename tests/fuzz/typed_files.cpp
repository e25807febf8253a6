// Options, regular expressions, regions, globs, FASTA, FASTQ, JSON Lines, and the files of paths,
// patterns and queries.
#include <calzone_genome.h>
#include <calzone_input.h>
#include <interface.h>

#include <filesystem>

#include "src/input/fasta.hpp"
#include "src/input/file_walk.hpp"
#include "src/input/pattern_reader.hpp"
#include "src/input/query_files.hpp"
#include "src/input/typed_text.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/texts.hpp"
#include "tools/common/handle.hpp"

namespace calzone::fuzz {
namespace {

using namespace std::string_literals;

const tools::Handle& small_index() {
  static const tools::Handle index = tools::build_borrowing(
      bytes_of(test::prose(500) + "\nZo\xC3\xAB caf\xC3\xA9 \xFF\0 x_1\n\naaaaaaaaaaaaaaaaaaaab"s),
      "samplerate=4 bidirectional");
  return index;
}

int go_on(void* /*context*/, const calzone_match* /*match*/) { return CALZONE_GO_ON; }

void use_options(Bytes input) {
  const std::string options(chars_of(input));
  // These two would write where the fuzzer says.
  if (options.find("filename") != std::string::npos || options.find("tmpdir") != std::string::npos)
    return;
  const Bytes pattern = bytes_of("aaab");
  const calzone_index* const index = small_index().get();
  calzone_locate_approximate(index, pattern.data(), pattern.size(), options.c_str(), go_on,
                             nullptr);
  calzone_locate_regex(index, pattern.data(), pattern.size(), options.c_str(), go_on, nullptr);
  calzone_index* opened = nullptr;
  calzone_open(file_with({}).c_str(), options.c_str(), &opened);
  std::string classic = "free_text=0 " + options;
  void* built = nullptr;
  build_index(const_cast<uchar*>(pattern.data()), pattern.size(), classic.data(), &built);
  free_index(built);
  tools::build_borrowing(bytes_of("abracadabra"), options);
}

// The first byte chooses the options.
void use_expression(Bytes input) {
  if (input.empty()) return;
  std::string options;
  unsigned bits = input[0];
  for (const char* flag : {" ignore_case", " words", " fixed", " bytes"})
    options += std::exchange(bits, bits / 2) % 2 != 0 ? flag : "";
  const Bytes expression = input.subspan(1);
  const calzone_index* const index = small_index().get();
  if (bits % 2 != 0) {
    options += " numbers matches";
    tools::check(calzone_grep(
        index, expression.data(), expression.size(), options.c_str(),
        [](void*, const calzone_line*) -> int { return CALZONE_GO_ON; }, nullptr));
    return;
  }
  options += bits / 2 % 2 != 0 ? " all" : "";
  tools::check(calzone_locate_regex(index, expression.data(), expression.size(), options.c_str(),
                                    go_on, nullptr));
}

// However it is cut into pieces, it gives the same records or the same error.
void use_fasta(Bytes input) {
  const auto read = [&](size_t piece) {
    std::string all;
    FastaReader reader(
        "", [&](std::string_view name) { all += concat("\n>", name, "\n"); },
        [&](std::string_view residues) { all += residues; });
    try {
      for (size_t at = 0; at < input.size(); at += piece)
        reader.read(chars_of(input).substr(at, piece));
      reader.finish();
    } catch (const Error& error) {
      return std::string(error.what());
    }
    return all;
  };
  if (read(input.size()) != read(7)) fail(CALZONE_ERROR_INTERNAL, "the pieces changed the records");
}

void read_patterns(Bytes input, const char* form) {
  static constexpr OptionSpec kForms[] = {flag_option("queries"), flag_option("hex"),
                                          flag_option("reads"), flag_option("jsonl")};
  PatternReader reader(file_with(input), Options(form, kForms));
  do {
    reader.read();
  } while (!reader.patterns().starts.empty());
}

void use_patterns(Bytes input) {
  read_patterns(input, std::array{"", "hex", "queries"}[input.size() % 3]);
}

void use_reads(Bytes input) { read_patterns(input, "reads"); }

void read_inputs(const std::string& path, const std::string& options) {
  const calzone_receiver receiver = {sizeof receiver,
                                     nullptr,
                                     [](void*, const char*, size_t) { return 0; },
                                     [](void*, const uint8_t*, size_t) { return 0; },
                                     nullptr,
                                     [](void*, const char*, const uint8_t*, size_t) { return 0; }};
  const char* const name = path.c_str();
  no_fault(calzone_read_inputs(&name, 1, options.c_str(), &receiver));
}

void use_json_lines(Bytes input) {
  for (const char* options : {"jsonl", "jsonl keep_going text_field=a.b name_field=id"})
    read_inputs(file_with(input), options);
  read_patterns(input, "jsonl");
}

// FASTA records whose names look like regions, with soft-masking.
const tools::Handle& genome_index() {
  static const tools::Handle index = [] {
    const std::string fasta = scratch_path("genome.fa");
    const std::string path = scratch_path("genome");
    put_file(fasta, ">a x\nACgtnNNAC\n>a:1-2\nGGcc\n>{b}\n>chr1\n" + test::genome(300));
    const char* const input = fasta.c_str();
    calzone_writer* writer = nullptr;
    tools::check(calzone_writer_create(path.c_str(), "names=records", nullptr, nullptr, &writer));
    tools::check(calzone_write_inputs(writer, &input, 1, "fasta"));
    tools::check(calzone_writer_commit(writer));
    calzone_writer_close(writer);
    return tools::make_handle([&](auto made) { return calzone_open(path.c_str(), nullptr, made); });
  }();
  return index;
}

void use_region(Bytes input) {
  const char* const region = chars_of(input).data();
  const size_t length = input.size();
  for (const char* options : {"", "reverse width=7"}) {
    no_fault(calzone_write_regions(
        genome_index().get(), &region, &length, 1, options,
        [](void*, const char*, size_t) { return 0; }, nullptr, nullptr));
  }
}

// The input is the options that choose files, and also a list of paths. Git itself reads the files
// named .gitignore.
void use_file_rules(Bytes input) {
  static const std::string tree = [] {
    std::string top = scratch_path("tree");
    std::filesystem::create_directories(top + "/src/a b/[x]");
    for (const char* name : {"/a.c", "/src/.b.h", "/src/a b/[x]/*\xFF"}) put_file(top + name, "x");
    return top;
  }();
  const std::string text(chars_of(input));
  const FileRules rules(Options(text, FileRules::kOptions));
  rules.takes_file(text);
  rules.takes_folders_of(text);
  // Those two would read where the fuzzer says.
  if (text.find("files_from") == std::string::npos && text.find("root") == std::string::npos)
    read_inputs(tree, text);
  no_fault(calzone_select_documents(
      genome_index().get(), text.c_str(), [](void*, size_t, uint64_t) { return 0; }, nullptr));
  InputSettings settings;
  settings.files_from = {file_with(input)};
  settings.list_has_zeros = input.size() % 2 == 0;
  read_file_list(settings);
}

void use_queries(Bytes input) {
  const std::string text = decode_typed(chars_of(input), "");
  if (input.size() % 3 == 0) forbidden_bytes(text);
  if (input.size() % 3 == 1) parse_pattern_file(text, "");
  if (input.size() % 3 == 2) parse_interval_file(text, "");
}

Target target(const char* name, void (*run)(Bytes), const std::vector<std::string>& seeds) {
  return {name, run, [=] { return seeds; }};
}

}  // namespace

std::vector<Target> text_targets() {
  const std::vector<std::string> queries = {
      "# number=2 length=3 file=text forbidden=\\n\\c032\nabcdef",
      "\xEF\xBB\xBF# number=2 length=3 file=text\r\n1,3\r\n5,7\r\n",
      "\xFF\xFE"
      "a\0\n\0b\0"s,
      "one\r\n\r\ntwo \n", "00 ff\n6162\n"};
  return {
      target("options", use_options,
             {"index=ssa arity=8;samplerate=3,threads=2 lcp bidirectional",
              "-a 2 -B 4 -b 64 -f 0.1", "index=auto prefer=size memory=1.5G", "index=gn page=8K",
              "preset=code store=ebds order=2", "index=\"fmlz\" shifts=2", "index=csa samplepsi=5",
              "index=rlfm sampling=runs", "edits=2 both_strands", "map cache=1M direct",
              "all ignore_case words threads=2"}),
      target("regex", use_expression,
             {"\0(a|b)*a{2,5}[^[:space:]x-z]+$"s, "\x11\\<caf.\\>|\\w\\B\\d?",
              "\x20^[a-f]*.{3}\n\\s"}),
      target("fasta", use_fasta,
             {">one x\nACGT\nn-*\n;note\n>two\r\n\r\nac gt", "\xEF\xBB\xBF>a\rA\r"}),
      target("patterns", use_patterns, queries),
      target("queries", use_queries, queries),
      target("fastq", use_reads,
             {"@a b\nACGT\n+\nII@I\n@c\r\nAC\r\nGT\r\n+c\r\n@I\r\n+I\r\n", ">a\nAC\nGT\n",
              "\xFF\xFE@\0a\0\n\0A\0\n\0+\0\n\0I\0"s}),
      target(
          "jsonl", use_json_lines,
          {R"({"text":"a\ud800\n","n":[1e5,{"b":null}]})",
           "\xEF\xBB\xBF{\"id\":7,\"a\":{\"b\":\"\\u00e9\"},\"text\":\"\"}\r\n\n{\"id\":\"x\"}"}),
      target("regions", use_region, {"a", "chr1:1,0-2,00", "{a:1-2}:2", "a:1-2", "a:-5", "a:7-"}),
      target("rules", use_file_rules,
             {"include=*.[ch] exclude=\"src/a b/*\" exclude_dir=[!a-c]?\\* max_filesize=1K",
              "path=./x/../genome.fa with=AC any=G+ without=TTT regex", "a.c\r\n\r\nsrc/\n"}),
  };
}

}  // namespace calzone::fuzz
