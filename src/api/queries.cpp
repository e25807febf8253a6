// The calls of calzone_query.h, calzone_batch.h and calzone_search.h.
#include "src/api/query_options.hpp"
#include "src/collection/names.hpp"
#include "src/file/file_rules.hpp"
#include "src/query/batch.hpp"
#include "src/query/exact/counting.hpp"
#include "src/query/exact/next_words.hpp"
#include "src/query/exact/occurrences.hpp"
#include "src/query/regex/regex_find.hpp"
#include "src/query/selection.hpp"

using namespace calzone;

namespace {

constexpr OptionSpec kPathOptions[] = {list_option("path"), kSourceOption, list_option("documents"),
                                       flag_option("keep_going")};
constexpr OptionSpec kHoldingOptions[] = {list_option("with"), list_option("any"),
                                          list_option("without"), flag_option("regex")};
constexpr OptionSpec kLineOptions[] = {
    flag_option("numbers"), flag_option("matches"),  number_option("matches_at_once", 1),
    flag_option("binary"),  number_option("before"), number_option("after"),
    number_option("max"),   flag_option("invert"),   flag_option("null_data")};

void locate_positions(const calzone_index* handle, Bytes pattern, Hits& hits) {
  const Index& index = index_of(handle);
  locate_exact(index, Spelled(index, pattern)[0], hits, index.threads());
}

void locate_matches(const calzone_index* index, Bytes pattern, const Query& query,
                    calzone_on_match receive, void* context) {
  size_t done = 0;
  locate_many(
      index_of(index), OnePattern(pattern), query,
      [give = receiver_of(receive, context)](const calzone_hit& hit) {
        return give(
            {hit.position, hit.position + hit.end - hit.offset, hit.distance, hit.reverse_strand});
      },
      done);
}

}  // namespace

int calzone_count(const calzone_index* index, const uint8_t* pattern, size_t length,
                  uint64_t* count) {
  clear_results(count);
  return guarded([&] {
    *required(count, "count") = count_spelled(index_of(index), {pattern, length});
  });
}

int calzone_count_batch(const calzone_index* index, const uint8_t* const* patterns,
                        const size_t* lengths, size_t number, uint64_t* counts) {
  const int status = guarded([&] {
    count_spelled(index_of(index), batch_of(patterns, lengths, number),
                  span_of(counts, number, "counts"), index_of(index).threads());
  });
  if (status != CALZONE_OK && counts != nullptr) std::fill_n(counts, number, 0);
  return status;
}

int calzone_locate(const calzone_index* index, const uint8_t* pattern, size_t length,
                   uint64_t* positions, size_t capacity, size_t* written) {
  clear_results(written);
  return guarded([&] {
    required(written, "written");
    Hits hits(span_of(positions, capacity, "positions"));
    locate_positions(index, {pattern, length}, hits);
    *written = hits.positions().size();
  });
}

int calzone_locate_each(const calzone_index* index, const uint8_t* pattern, size_t length,
                        calzone_on_positions receive, void* context) {
  return guarded([&] {
    Hits hits = hits_for(receive, context);
    locate_positions(index, {pattern, length}, hits);
  });
}

int calzone_locate_approximate(const calzone_index* index, const uint8_t* pattern, size_t length,
                               const char* options, calzone_on_match receive, void* context) {
  return guarded([&] {
    const Options given = options_of(options, {kApproximateOptions}, "calzone_locate_approximate");
    Query query = query_of(index, given, Query::kApproximate);
    query.parts_strands = true;
    locate_matches(index, {pattern, length}, query, receive, context);
  });
}

int calzone_locate_regex(const calzone_index* index, const uint8_t* expression, size_t length,
                         const char* options, calzone_on_match receive, void* context) {
  return guarded([&] {
    const Options given =
        options_of(options, {kSyntaxOptions, kPairsOption}, "calzone_locate_regex");
    Query query = query_of(index, given, Query::kRegex);
    query.needs_order = false;
    locate_matches(index, span_of(expression, length, "expression"), query, receive, context);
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
    locate_many(index_of(index), batch_of(patterns, lengths, number),
                batch_query(index, batch_options(options, "calzone_locate_many")),
                receiver_of(receive, context), finished);
  });
}

int calzone_tally_many(const calzone_index* index, const uint8_t* const* patterns,
                       const size_t* lengths, size_t number, const char* options,
                       calzone_on_tally receive, void* context, size_t* done) {
  return with_done(done, [&](size_t& finished) {
    const Options given = batch_options(options, "calzone_tally_many", {{flag_option("by_file")}});
    tally_many(index_of(index), batch_of(patterns, lengths, number), batch_query(index, given),
               given.flag("by_file"), receiver_of(receive, context), finished);
  });
}

int calzone_count_documents(const calzone_index* index, const uint8_t* pattern, size_t length,
                            uint64_t* documents, uint64_t* counts, size_t capacity,
                            size_t* written) {
  clear_results(written);
  return guarded([&] {
    required(written, "written");
    size_t size = 0;
    size_t done = 0;
    const auto keep = [&](const calzone_tally& tally) {
      if (size == capacity) return false;
      required(documents, "documents")[size] = tally.document;
      required(counts, "counts")[size++] = tally.count;
      return true;
    };
    tally_many(index_of(index), OnePattern({pattern, length}),
               {.threads = index_of(index).threads()}, false, keep, done);
    *written = size;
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

int calzone_extract(const calzone_index* index, uint64_t from, uint64_t to, uint8_t* buffer) {
  return guarded([&] {
    index_of(index).extract({{Piece{{from, to}, buffer}}}, index_of(index).threads());
  });
}
