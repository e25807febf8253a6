// calzone.h and calzone_batch.h: approximate matches, expressions and batches.
#pragma GCC visibility push(default)
#include <calzone_batch.h>
#pragma GCC visibility pop

#include "src/api/handles.hpp"
#include "src/index/batch.hpp"
#include "src/index/build.hpp"

using namespace calzone;

namespace {

using Specs = std::span<const OptionSpec>;

constexpr OptionSpec kApproximateOptions[] = {
    number_option("mismatches", 0, Tolerance::kMostErrors),
    number_option("edits", 0, Tolerance::kMostErrors), flag_option("both_strands")};
constexpr OptionSpec kSyntaxOptions[] = {flag_option("ignore_case"), flag_option("bytes"),
                                         flag_option("fixed"), flag_option("words")};
constexpr OptionSpec kPairsOption[] = {flag_option("all")};
constexpr OptionSpec kLineOptions[] = {
    flag_option("numbers"), flag_option("matches"),  number_option("matches_at_once", 1),
    flag_option("binary"),  number_option("before"), number_option("after"),
    number_option("max")};
constexpr OptionSpec kBatchOptions[] = {flag_option("regex"), number_option("max"),
                                        number_option("skip")};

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
  return {
      kind,
      {static_cast<unsigned>(given.number("edits", given.number("mismatches", 0))),
       given.has("edits")},
      given.flag("both_strands"),
      {given.flag("ignore_case"), given.flag("bytes"), given.flag("fixed"), given.flag("words")},
      given.flag("all"),
      {given.number("skip", 0), given.number("max", UINT64_MAX)},
      threads_for(index, given)};
}

Query batch_query(const calzone_index* index, const char* text, std::string_view whose) {
  const Options given =
      options_of(text, {kBatchOptions, kApproximateOptions, kSyntaxOptions, kPairsOption}, whose);
  const auto has_any = [&](Specs specs) {
    return std::ranges::any_of(specs, [&](const OptionSpec& spec) {
      return spec.kind == OptionSpec::kFlag ? given.flag(spec.name) : given.has(spec.name);
    });
  };
  if (given.flag("regex")) {
    if (has_any(kApproximateOptions))
      fail(CALZONE_ERROR_OPTION, "regex does not go with mismatches, edits or both_strands");
    return query_of(index, given, Query::kRegex);
  }
  if (has_any(kSyntaxOptions) || has_any(kPairsOption))
    fail(CALZONE_ERROR_OPTION, "all, ignore_case, words, fixed and bytes need the option regex");
  return query_of(index, given, has_any(kApproximateOptions) ? Query::kApproximate : Query::kExact);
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
    find_approximate(index_of(index), {pattern, length},
                     query_of(index, given, Query::kApproximate), visitor_of(receive, context));
  });
}

int calzone_locate_regex(const calzone_index* index, const uint8_t* expression, size_t length,
                         const char* options, calzone_on_match receive, void* context) {
  return guarded([&] {
    const Options given =
        options_of(options, {kSyntaxOptions, kPairsOption}, "calzone_locate_regex");
    find_regex(index_of(index), span_of(expression, length, "expression"),
               query_of(index, given, Query::kRegex), visitor_of(receive, context));
  });
}

int calzone_grep(const calzone_index* index, const uint8_t* expression, size_t length,
                 const char* options, calzone_on_line receive, void* context) {
  return guarded([&] {
    const Options given = options_of(options, {kSyntaxOptions, kLineOptions}, "calzone_grep");
    required(receive, "receive");
    find_lines(index_of(index), span_of(expression, length, "expression"),
               query_of(index, given, Query::kRegex),
               {given.flag("numbers"), given.flag("binary"), given.flag("matches"),
                given.number("matches_at_once", UINT64_MAX), given.number("max", UINT64_MAX),
                given.number("before", 0), given.number("after", 0)},
               [&](const calzone_line& line) { return receive(context, &line); });
  });
}

int calzone_count_many(const calzone_index* index, const uint8_t* const* patterns,
                       const size_t* lengths, size_t number, const char* options, uint64_t* counts,
                       size_t* done) {
  clear_results(done);
  return guarded([&] {
    size_t unwanted = 0;
    count_many(index_of(index), batch_of(patterns, lengths, number),
               batch_query(index, options, "calzone_count_many"), span_of(counts, number, "counts"),
               done != nullptr ? *done : unwanted);
  });
}

int calzone_locate_many(const calzone_index* index, const uint8_t* const* patterns,
                        const size_t* lengths, size_t number, const char* options,
                        calzone_on_hit receive, void* context, size_t* done) {
  clear_results(done);
  return guarded([&] {
    size_t unwanted = 0;
    required(receive, "receive");
    locate_many(
        index_of(index), batch_of(patterns, lengths, number),
        batch_query(index, options, "calzone_locate_many"),
        [&](const calzone_hit& hit) { return receive(context, &hit) == CALZONE_GO_ON; },
        done != nullptr ? *done : unwanted);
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
