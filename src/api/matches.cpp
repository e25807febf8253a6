// The C calls for approximate search, expressions and batches, and those of calzone_genome.h and
// calzone_spans.h.
#pragma GCC visibility push(default)
#include <calzone_genome.h>
#include <calzone_spans.h>
#pragma GCC visibility pop

#include "src/api/handles.hpp"
#include "src/base/resources.hpp"
#include "src/collection/names.hpp"
#include "src/file/file_rules.hpp"
#include "src/query/approximate/bases.hpp"
#include "src/query/batch.hpp"
#include "src/query/exact/next_words.hpp"
#include "src/query/formats/hit_formats.hpp"
#include "src/query/selection.hpp"
#include "src/query/spans/duplicates.hpp"
#include "src/query/spans/spans.hpp"
#include "src/write/plan/build.hpp"

using namespace calzone;

namespace {

using Specs = std::span<const OptionSpec>;

constexpr OptionSpec kApproximateOptions[] = {
    number_option("mismatches", 0, Tolerance::kMostErrors),
    number_option("edits", 0, Tolerance::kMostEdits), flag_option("both_strands")};
constexpr OptionSpec kSyntaxOptions[] = {flag_option("ignore_case"), flag_option("bytes"),
                                         flag_option("fixed"),       flag_option("words"),
                                         flag_option("whole_lines"), flag_option("smart_case")};
constexpr OptionSpec kPathOptions[] = {list_option("path"), kSourceOption, list_option("documents"),
                                       flag_option("keep_going")};
constexpr OptionSpec kHoldingOptions[] = {list_option("with"), list_option("any"),
                                          list_option("without"), flag_option("regex")};
constexpr OptionSpec kPairsOption[] = {flag_option("all")};
constexpr OptionSpec kLineOptions[] = {
    flag_option("numbers"), flag_option("matches"),  number_option("matches_at_once", 1),
    flag_option("binary"),  number_option("before"), number_option("after"),
    number_option("max"),   flag_option("invert"),   flag_option("null_data")};
constexpr OptionSpec kBatchOptions[] = {flag_option("regex"), number_option("max"),
                                        number_option("skip"), number_option("sample", 1),
                                        number_option("seed")};

constexpr OptionSpec kSequenceOptions[] = {
    flag_option("reads"), flag_option("iupac"),  list_option("pam"), list_option("pam5"),
    flag_option("best"),  flag_option("unique"), flag_option("loci")};
constexpr OptionSpec kReadsOption[] = {flag_option("reads")};
constexpr OptionSpec kSpanOptions[] = {number_option("min_length", 1), flag_option("words"),
                                       number_option("ngram", 1), number_option("places")};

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
    fail(CALZONE_ERROR_OPTION, "give mismatches or edits, not both");
  const TextKind text =
      kind == Query::kApproximate ? index_of(index).spelling().kind : TextKind::kBytes;
  for (const char* name : {"both_strands", "iupac", "pam", "pam5"}) {
    if (text == TextKind::kProteins && (given.flag(name) || !given.list(name).empty()))
      fail(CALZONE_ERROR_OPTION, "the option ", name,
           " is for nucleotides, and this index contains proteins");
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
          UINT64_MAX,
          {},
          given.number("sample", 0),
          given.number("seed", 1)};
}

std::vector<std::string> motifs_in(const Options& given, const char* name) {
  constexpr size_t kLongest = 64;
  std::vector<std::string> motifs = given.list(name);
  for (const std::string& motif : motifs) {
    if (motif.size() > kLongest || !std::ranges::all_of(bytes_of(motif), [](uint8_t letter) {
          return kIupacBases[letter] != 0;
        }))
      fail(CALZONE_ERROR_OPTION, "the option ", name, " takes up to ", kLongest,
           " IUPAC letters such as NGG, not ", in_quotes(motif));
  }
  return motifs;
}

Options batch_options(const char* text, std::string_view whose, Specs more = {}) {
  return options_of(
      text,
      {kBatchOptions, kApproximateOptions, kSequenceOptions, kSyntaxOptions, kPairsOption, more},
      whose);
}

Query batch_query(const calzone_index* index, const Options& given) {
  const auto has_any = [&](Specs specs) {
    return std::ranges::any_of(specs, [&](const OptionSpec& spec) {
      return spec.kind == OptionSpec::kFlag ? given.flag(spec.name) : given.has(spec.name);
    });
  };
  if (given.has("sample") && (given.has("max") || given.has("skip") || has_any(kSequenceOptions)))
    fail(CALZONE_ERROR_OPTION, "sample cannot be used with max, skip or the options for sequences");
  if (given.flag("regex") || given.flag("ignore_case")) {
    if (has_any(kApproximateOptions) || has_any(kSequenceOptions))
      fail(CALZONE_ERROR_OPTION, given.flag("regex") ? "regex" : "ignore_case",
           " cannot be used with mismatches, edits, both_strands or the options for sequences");
    Query query = query_of(index, given, Query::kRegex);
    if (!given.flag("regex")) query.is_plain = query.every_pair = query.syntax.fixed = true;
    return query;
  }
  if (has_any(kSyntaxOptions) || has_any(kPairsOption))
    fail(CALZONE_ERROR_OPTION,
         "all, words, whole_lines, smart_case, fixed and bytes need the option regex");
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
  Query query = query_of(
      index, given,
      has_any(kApproximateOptions) || sequence.reads_bases() ? Query::kApproximate : Query::kExact);
  query.sequence = sequence;
  if (sequence.reads_bases()) query.tolerance.only_bases = query.tolerance.avoids_gaps = true;
  if (sequence.are_reads && !given.has("both_strands")) query.both_strands = true;
  return query;
}

SpanSettings span_settings(const calzone_index* index, const Options& given) {
  const uint64_t words = given.number("ngram", given.flag("words") ? 1 : 0);
  if (words > 0 && given.flag("reads"))
    fail(CALZONE_ERROR_OPTION, "the options words and ngram cannot be used with reads");
  const TextKind text = index_of(index).spelling().kind;
  return {given.number("min_length", 1), words,
          given.number("places", 0),     given.flag("reads") && text != TextKind::kProteins,
          threads_for(index, given),     !given.flag("reads"),
          text == TextKind::kUtf8};
}

ReceiveText text_receiver(calzone_on_text receive, void* context) {
  return [receive = required(receive, "receive"), context](std::string_view text) {
    return receive(context, text.data(), text.size()) == CALZONE_GO_ON;
  };
}

// Runs call(finished), where `finished` counts the finished patterns. It is *done unless that is
// null.
template <class Call>
int with_done(size_t* done, Call call) {
  clear_results(done);
  size_t unwanted = 0;
  return guarded([&] { call(done != nullptr ? *done : unwanted); });
}

VisitMatch visitor_of(calzone_on_match receive, void* context) {
  return [receive = required(receive, "receive"), context](const Match& found) {
    const calzone_match match = {found.positions.begin, found.positions.end, found.distance,
                                 found.is_reverse ? 1 : 0};
    return receive(context, &match) == CALZONE_GO_ON;
  };
}

}  // namespace

int calzone_locate_approximate(const calzone_index* index, const uint8_t* pattern, size_t length,
                               const char* options, calzone_on_match receive, void* context) {
  return guarded([&] {
    const Options given = options_of(options, {kApproximateOptions}, "calzone_locate_approximate");
    find_approximate(index_of(index), Spelled(index_of(index), Bytes(pattern, length))[0],
                     query_of(index, given, Query::kApproximate), visitor_of(receive, context));
  });
}

int calzone_locate_regex(const calzone_index* index, const uint8_t* expression, size_t length,
                         const char* options, calzone_on_match receive, void* context) {
  return guarded([&] {
    const Options given =
        options_of(options, {kSyntaxOptions, kPairsOption}, "calzone_locate_regex");
    const Query query = query_of(index, given, Query::kRegex);
    find_regex(index_of(index),
               Spelled(index_of(index), span_of(expression, length, "expression"), query.form())[0],
               query, visitor_of(receive, context));
  });
}

int calzone_grep(const calzone_index* index, const uint8_t* expression, size_t length,
                 const char* options, calzone_on_line receive, void* context) {
  return guarded([&] {
    const Options given = options_of(
        options, {kSyntaxOptions, kLineOptions, kPathOptions, FileRules::kOptions}, "calzone_grep");
    required(receive, "receive");
    StaleFileWatch watch(index_of(index));
    const Query query = query_of(index, given, Query::kRegex);
    find_lines(index_of(index),
               Spelled(index_of(index), span_of(expression, length, "expression"), query.form())[0],
               query,
               {given.flag("numbers"), given.flag("binary"), given.flag("matches"),
                given.number("matches_at_once", UINT64_MAX), given.number("max", UINT64_MAX),
                given.number("before", 0), given.number("after", 0)},
               choose_by_path(index_of(index), given), [&](const calzone_line& line) {
                 watch.look_at(line.document);
                 return receive(context, &line);
               });
  });
}

int calzone_select_documents(const calzone_index* index, const char* options,
                             calzone_on_document receive, void* context) {
  return guarded([&] {
    required(receive, "receive");
    const Options given =
        options_of(options, {kPathOptions, FileRules::kOptions, kHoldingOptions, kSyntaxOptions},
                   "calzone_select_documents");
    const std::vector<bool> is_chosen =
        select_documents(index_of(index), given, batch_query(index, given));
    for (uint64_t which = 0; which < is_chosen.size(); ++which) {
      if (is_chosen[which] && receive(context, 0, which) != CALZONE_GO_ON) return;
    }
  });
}

int calzone_next_words(const calzone_index* index, const uint8_t* phrase, size_t length,
                       const char* options, calzone_on_word receive, void* context) {
  return guarded([&] {
    required(receive, "receive");
    const Options given = options_of(options, {{{number_option("max")}}}, "calzone_next_words");
    uint64_t left = given.number("max", UINT64_MAX);
    for (const auto& [word, count] :
         next_words(index_of(index), Spelled(index_of(index), Bytes(phrase, length))[0],
                    threads_for(index, given))) {
      if (left-- == 0 ||
          receive(context, bytes_of(word).data(), word.size(), count) != CALZONE_GO_ON)
        return;
    }
  });
}

int calzone_find_duplicates(const calzone_index* index, const char* options, calzone_on_hit receive,
                            void* context) {
  static constexpr OptionSpec kOptions[] = {number_option("min_length", 1),
                                            flag_option("keep_first"), size_option("memory")};
  return guarded([&] {
    required(receive, "receive");
    const Options given = options_of(options, {kOptions}, "calzone_find_duplicates");
    if (!given.has("min_length"))
      fail(CALZONE_ERROR_OPTION, "calzone_find_duplicates needs the option min_length");
    HitMaker hit_of(index_of(index));
    find_duplicates(index_of(index),
                    {given.number("min_length", 0), given.flag("keep_first"),
                     given.number("memory", available_memory() / 2), threads_for(index, given),
                     index_of(index).spelling().kind == TextKind::kUtf8},
                    [&](Range positions) {
                      const calzone_hit hit = hit_of(0, {positions});
                      return receive(context, &hit) == CALZONE_GO_ON;
                    });
  });
}

int calzone_count_many(const calzone_index* index, const uint8_t* const* patterns,
                       const size_t* lengths, size_t number, const char* options, uint64_t* counts,
                       size_t* done) {
  return with_done(done, [&](size_t& finished) {
    count_many(index_of(index), batch_of(patterns, lengths, number),
               batch_query(index, batch_options(options, "calzone_count_many")),
               span_of(counts, number, "counts"), finished);
  });
}

int calzone_locate_many(const calzone_index* index, const uint8_t* const* patterns,
                        const size_t* lengths, size_t number, const char* options,
                        calzone_on_hit receive, void* context, size_t* done) {
  return with_done(done, [&](size_t& finished) {
    required(receive, "receive");
    locate_many(
        index_of(index), batch_of(patterns, lengths, number),
        batch_query(index, batch_options(options, "calzone_locate_many")),
        [&](const calzone_hit& hit) { return receive(context, &hit) == CALZONE_GO_ON; }, finished);
  });
}

int calzone_tally_many(const calzone_index* index, const uint8_t* const* patterns,
                       const size_t* lengths, size_t number, const char* options,
                       calzone_on_tally receive, void* context, size_t* done) {
  return with_done(done, [&](size_t& finished) {
    required(receive, "receive");
    const Options given = batch_options(options, "calzone_tally_many", {{flag_option("by_file")}});
    tally_many(
        index_of(index), batch_of(patterns, lengths, number), batch_query(index, given),
        given.flag("by_file"),
        [&](const calzone_tally& tally) { return receive(context, &tally) == CALZONE_GO_ON; },
        finished);
  });
}

int calzone_write_sam_header(const calzone_index* index, const char* command_line,
                             calzone_on_text receive, void* context) {
  return guarded([&] {
    write_sam_header(index_of(index), or_empty(command_line), text_receiver(receive, context));
  });
}

int calzone_write_hits(const calzone_index* index, const calzone_reads* reads, const char* options,
                       calzone_on_text receive, void* context, size_t* done) {
  return with_done(done, [&](size_t& finished) {
    require_size(*required(reads, "reads"), "reads");
    const Options given =
        batch_options(options, "calzone_write_hits", {{choice_option("format", "sam|bed")}});
    const bool as_bed = given.text("format") == "bed";
    if (!as_bed && given.flag("regex"))
      fail(CALZONE_ERROR_OPTION, "SAM needs sequences, so it cannot be used with regex");
    const Batch sequences = batch_of(reads->sequences, reads->lengths, reads->number);
    const Batch names = reads->names == nullptr
                            ? sequences
                            : batch_of(reads->names, reads->name_lengths, reads->number);
    write_hits(index_of(index), {sequences, names, reads->qualities}, batch_query(index, given),
               as_bed, text_receiver(receive, context), finished);
  });
}

int calzone_write_regions(const calzone_index* index, const char* const* regions,
                          const size_t* lengths, size_t number, const char* options,
                          calzone_on_text receive, void* context, size_t* done) {
  static constexpr OptionSpec kOptions[] = {number_option("width", 1), flag_option("reverse"),
                                            kSourceOption};
  return with_done(done, [&](size_t& finished) {
    const Options given = Options::all_known(or_empty(options), kOptions, "calzone_write_regions");
    std::vector<std::string_view> all(number);
    for (size_t at = 0; at < number; ++at)
      all[at] = name_from(required(regions, "regions")[at], required(lengths, "lengths")[at]);
    write_regions(
        index_of(index), all,
        {given.number("width", 60), given.flag("reverse"), given.list(kSourceOption.name)},
        text_receiver(receive, context), finished);
  });
}

int calzone_write_records(const calzone_index* index, const uint64_t* documents, size_t number,
                          const char* options, calzone_on_text receive, void* context) {
  return guarded([&] {
    const Options given = Options::all_known(or_empty(options), {{number_option("width", 1)}},
                                             "calzone_write_records");
    write_records(index_of(index), span_of(documents, number, "documents"),
                  given.number("width", 0), text_receiver(receive, context));
  });
}

int calzone_find_spans(const calzone_index* index, const uint8_t* const* queries,
                       const size_t* lengths, size_t number, const char* options,
                       calzone_on_span receive, void* context, size_t* done) {
  return with_done(done, [&](size_t& finished) {
    required(receive, "receive");
    find_spans(
        index_of(index), batch_of(queries, lengths, number),
        span_settings(index,
                      options_of(options, {kSpanOptions, kReadsOption}, "calzone_find_spans")),
        [&](const calzone_span& span) { return receive(context, &span) == CALZONE_GO_ON; },
        finished);
  });
}

int calzone_measure_overlap(const calzone_index* index, const uint8_t* const* queries,
                            const size_t* lengths, size_t number, const char* options,
                            uint64_t* covered) {
  return guarded([&] {
    measure_overlap(index_of(index), batch_of(queries, lengths, number),
                    span_settings(index, options_of(options, {kSpanOptions, kReadsOption},
                                                    "calzone_measure_overlap")),
                    span_of(covered, number, "covered"));
  });
}

int calzone_matching_statistics(const calzone_index* index, const uint8_t* query, size_t length,
                                const char* options, uint64_t* statistics) {
  return guarded([&] {
    matching_statistics(
        index_of(index), span_of(query, length, "query"),
        span_settings(index, options_of(options, {kReadsOption}, "calzone_matching_statistics")),
        span_of(statistics, length, "statistics"));
  });
}

int calzone_extract_many(const calzone_index* index, const uint64_t* from, const uint64_t* to,
                         size_t number, const char* options, uint8_t* buffer) {
  return guarded([&] {
    const Index& open = index_of(index);
    const unsigned threads =
        options == nullptr ? open.threads()
                           : threads_for(index, options_of(options, {}, "calzone_extract_many"));
    std::vector<Piece> pieces(number);
    for (size_t i = 0; i < number; ++i) {
      pieces[i] = {{required(from, "from")[i], required(to, "to")[i]}, buffer};
      open.check_piece(pieces[i]);
      buffer += pieces[i].positions.size();
    }
    open.extract(pieces, threads);
  });
}

int calzone_extract_batch(const calzone_index* index, const uint64_t* from, const uint64_t* to,
                          size_t number, uint8_t* buffer) {
  return calzone_extract_many(index, from, to, number, nullptr, buffer);
}
