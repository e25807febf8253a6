#include "src/api/query_options.hpp"

#include "src/query/approximate/bases.hpp"
#include "src/write/plan/build.hpp"

namespace calzone {
namespace {

constexpr OptionSpec kBatchOptions[] = {flag_option("regex"), number_option("sample", 1),
                                        number_option("seed")};
constexpr OptionSpec kPageOptions[] = {number_option("max"), number_option("skip")};
constexpr OptionSpec kSequenceOptions[] = {
    flag_option("reads"), flag_option("iupac"),  list_option("pam"), list_option("pam5"),
    flag_option("best"),  flag_option("unique"), flag_option("loci")};

std::vector<std::string> motifs_in(const Options& given, const char* name) {
  constexpr size_t kLongest = 64;
  std::vector<std::string> motifs = given.list(name);
  for (const std::string& motif : motifs) {
    if (motif.size() > kLongest || !std::ranges::all_of(bytes_of(motif), [](uint8_t letter) {
          return kIupacBases[letter] != 0;
        }))
      fail(CALZONE_ERROR_OPTION, "the option `", name, "` takes up to ", kLongest,
           " IUPAC letters such as NGG, not ", in_quotes(motif));
  }
  return motifs;
}

}  // namespace

Options options_of(const char* text, std::initializer_list<Specs> lists, std::string_view whose) {
  std::vector<OptionSpec> specs = {kThreadsOption};
  for (const Specs list : lists) specs.insert(specs.end(), list.begin(), list.end());
  return Options::all_known(or_empty(text), specs, whose);
}

unsigned threads_for(const calzone_index* index, const Options& given) {
  return threads_in(given, index_of(index).threads());
}

Query query_of(const calzone_index* index, const Options& given, Query::Kind kind) {
  if (given.has("edits") && given.has("mismatches"))
    fail(CALZONE_ERROR_OPTION, "give `mismatches` or `edits`, not both");
  const TextKind text =
      kind == Query::kApproximate ? index_of(index).spelling().kind : TextKind::kBytes;
  for (const char* name : {"both_strands", "iupac", "pam", "pam5"}) {
    if (text == TextKind::kProteins && (given.flag(name) || !given.list(name).empty()))
      fail(CALZONE_ERROR_OPTION, "the option `", name,
           "` is for nucleotides, and this index contains proteins");
  }
  const bool has_errors = given.has("edits") || given.has("mismatches");
  return {kind,
          {static_cast<unsigned>(given.number("edits", given.number("mismatches", 0))),
           given.has("edits"), text == TextKind::kNucleotides && has_errors, is_sequence(text)},
          given.flag("both_strands"),
          {given.flag("ignore_case"), given.flag("bytes"), given.flag("fixed"), given.flag("words"),
           given.flag("whole_lines"), given.flag("smart_case"), given.flag("invert"),
           given.flag("null_data")},
          given.flag("all"),
          {given.number("skip", 0), given.number("max", UINT64_MAX)},
          threads_for(index, given),
          {},
          given.number("sample", 0),
          given.number("seed", 1)};
}

Options batch_options(const char* text, std::string_view whose, Specs more) {
  return options_of(text,
                    {kBatchOptions, kPageOptions, kApproximateOptions, kSequenceOptions,
                     kSyntaxOptions, kPairsOption, more},
                    whose);
}

Query batch_query(const calzone_index* index, const Options& given) {
  // Returns the first of these options that is set.
  const auto first_of = [&](std::initializer_list<Specs> lists) -> std::string_view {
    for (const Specs specs : lists) {
      for (const OptionSpec& spec : specs) {
        if (spec.kind == OptionSpec::kFlag ? given.flag(spec.name) : given.has(spec.name))
          return spec.name;
      }
    }
    return {};
  };
  const auto refuse_with = [&](const char* name, std::initializer_list<Specs> lists) {
    if (const std::string_view other = first_of(lists); !other.empty())
      fail(CALZONE_ERROR_OPTION, "`", name, "` cannot be used with `", other, "`");
  };
  if (given.has("sample")) refuse_with("sample", {kPageOptions, kSequenceOptions});
  if (given.flag("regex") || given.flag("ignore_case")) {
    refuse_with(given.flag("regex") ? "regex" : "ignore_case",
                {kApproximateOptions, kSequenceOptions});
    Query query = query_of(index, given, Query::kRegex);
    if (!given.flag("regex")) query.is_plain = query.every_pair = query.syntax.fixed = true;
    return query;
  }
  if (const std::string_view name = first_of({kSyntaxOptions, kPairsOption}); !name.empty())
    fail(CALZONE_ERROR_OPTION, "`", name, "` needs `regex` or `ignore_case`");
  const bool are_peptides =
      given.flag("reads") && index_of(index).spelling().kind == TextKind::kProteins;
  const SequenceRules sequence = {given.flag("reads") && !are_peptides,
                                  given.flag("iupac"),
                                  motifs_in(given, "pam5"),
                                  motifs_in(given, "pam"),
                                  given.flag("best"),
                                  given.flag("unique"),
                                  given.flag("loci"),
                                  are_peptides};
  Query query = query_of(index, given,
                         !first_of({kApproximateOptions}).empty() || sequence.reads_bases()
                             ? Query::kApproximate
                             : Query::kExact);
  query.sequence = sequence;
  if (sequence.reads_bases()) query.tolerance.only_bases = query.tolerance.avoids_gaps = true;
  if (sequence.are_reads && !given.has("both_strands")) query.both_strands = true;
  return query;
}

}  // namespace calzone
