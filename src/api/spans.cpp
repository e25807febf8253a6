// The calls of calzone_spans.h.
#include "src/query/spans/spans.hpp"
#include "src/api/query_options.hpp"
#include "src/base/resources.hpp"
#include "src/query/convert.hpp"
#include "src/query/spans/duplicates.hpp"

using namespace calzone;

namespace {

constexpr OptionSpec kReadsOption[] = {flag_option("reads")};
constexpr OptionSpec kSpanOptions[] = {number_option("min_length", 1), flag_option("words"),
                                       number_option("ngram", 1), number_option("places")};

SpanSettings span_settings(const calzone_index* index, const Options& given) {
  const uint64_t words = given.number("ngram", given.flag("words") ? 1 : 0);
  if (words > 0 && given.flag("reads"))
    fail(CALZONE_ERROR_OPTION, "the options `words` and `ngram` cannot be used with `reads`");
  const TextKind text = index_of(index).spelling().kind;
  return {given.number("min_length", 1), words,
          given.number("places", 0),     given.flag("reads") && text != TextKind::kProteins,
          threads_for(index, given),     !given.flag("reads"),
          text == TextKind::kUtf8};
}

}  // namespace

int calzone_find_spans(const calzone_index* index, const uint8_t* const* queries,
                       const size_t* lengths, size_t number, const char* options,
                       calzone_on_span receive, void* context, size_t* done) {
  return with_done(done, [&](size_t& finished) {
    find_spans(index_of(index), batch_of(queries, lengths, number),
               span_settings(
                   index, options_of(options, {kSpanOptions, kReadsOption}, "calzone_find_spans")),
               receiver_of(receive, context), finished);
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

int calzone_merge_spans(const calzone_span* const* spans, size_t number, const char* options,
                        calzone_on_span receive, void* context) {
  return guarded([&] {
    const Options given =
        Options::all_known(or_empty(options), {{number_option("places")}}, "calzone_merge_spans");
    std::vector<calzone_span> all;
    for (const calzone_span* span : span_of(spans, number, "spans"))
      all.push_back(read_struct(span, "a span"));
    merge_spans(std::move(all), given.number("places", 0), receiver_of(receive, context));
  });
}

int calzone_find_duplicates(const calzone_index* index, const char* options, calzone_on_hit receive,
                            void* context) {
  static constexpr OptionSpec kOptions[] = {number_option("min_length", 1),
                                            flag_option("keep_first"), size_option("memory")};
  return guarded([&] {
    const auto give = receiver_of(receive, context);
    const Options given = options_of(options, {kOptions}, "calzone_find_duplicates");
    if (!given.has("min_length"))
      fail(CALZONE_ERROR_OPTION, "calzone_find_duplicates needs the option min_length");
    HitMaker hit_of(index_of(index));
    find_duplicates(index_of(index),
                    {given.number("min_length", 0), given.flag("keep_first"),
                     given.number("memory", available_memory() / 2), threads_for(index, given),
                     index_of(index).spelling().kind == TextKind::kUtf8},
                    [&](Range positions) { return give(hit_of(0, {positions})); });
  });
}
