// Options, regular expressions, FASTA, and the files of patterns and queries.
#include <interface.h>

#include "src/input/fasta.hpp"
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

void use_patterns(Bytes input) {
  static constexpr OptionSpec kForms[] = {flag_option("lines"), flag_option("hex"),
                                          flag_option("reads"), flag_option("jsonl")};
  const size_t form = input.empty()                        ? 0
                      : input[0] == '{'                    ? 3
                      : input[0] == '@' || input[0] == '>' ? 2
                                                           : input.size() % 2;
  PatternReader reader(file_with(input), Options(kForms[form].name, kForms));
  do {
    reader.read();
  } while (!reader.patterns().starts.empty());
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
      "one\r\n\r\ntwo \n",
      "00 ff\n6162\n",
      "@a b\nACGT\n+\nII@I\n",
      ">a\nAC\nGT\n",
      R"({"text":"a\ud800\n","n":[1e5,{"b":null}]})"};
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
  };
}

}  // namespace calzone::fuzz
