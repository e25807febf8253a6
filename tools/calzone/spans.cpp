// The commands spans, overlap and mems, which use calzone_spans.h.
#include <calzone_spans.h>

#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

const Group kQueries = {
    {"QUERY", "", "The text whose substrings are searched for"},
    {"--query-file", "FILE",
     "Read queries from FILE, one per line (- for standard input); may be repeated"},
    kWhole,
    kJson};
const Group kSpanRules = {
    {"--min-length", "N", "The minimum length of a span, in bytes"},
    {"--words", "", "Trim each span to whole words"},
    {"--ngram", "N", "Trim each span to whole words, and require at least N words"}};
constexpr Argument kSpanPlaces = {"--places", "N", "Print at most N occurrences of each span", "",
                                  "3"};
constexpr Argument kMemReads =
    required({"--reads", "FILE", "The reads: a FASTA or FASTQ file, or - for standard input"});
const Group kMemRules = {{"--min-length", "N", "The minimum length of a match, in bases", "", "17"},
                         {"--places", "N", "Print at most N occurrences of each match", "", "20"}};

// Calls show(batch, span) for each span, and returns the exit status.
template <class Show>
int for_each_span(const Handle& index, const Request& request, const std::string& options,
                  Show show) {
  int status = kNegative;
  for_each_batch(index, request, [&](const PatternBatch& batch) {
    batch.search(calzone_find_spans, index, options, [&](const calzone_span* span) {
      status = 0;
      show(batch, *span);
    });
  });
  return status;
}

void print_mem(const Handle& index, bool as_json, std::string_view read, const calzone_span& span) {
  std::string places;
  for (const calzone_hit& hit : std::span(span.places, span.place_count)) {
    const std::string_view header = document_of(index, hit.document).name;
    const std::string_view name = header.substr(0, header.find_first_of(" \t"));
    const char* const strand = hit.reverse_strand != 0 ? "-" : "+";
    places += as_json ? concat(places.empty() ? "" : ",", JsonLine()
                                                              .number("document", hit.document)
                                                              .text("name", name)
                                                              .number("offset", hit.offset)
                                                              .text("strand", strand)
                                                              .object())
                      : concat("\t", escaped(name), ":", strand, hit.offset);
  }
  if (!as_json)
    return print(
        concat(escaped(read), "\t", span.from, "\t", span.to, "\t", span.count, places, "\n"));
  JsonLine()
      .text("read", read)
      .number("offset", span.from)
      .number("end", span.to)
      .number("count", span.count)
      .raw("places", concat("[", places, "]"))
      .print();
}

// Returns the function that names a query. With several files, a name starts with that of its file.
auto query_namer(const Request& request) {
  const bool has_path = request.list("--query-file").size() > 1 && !request.flag("--whole") &&
                        !request.has("--name-field");
  return [has_path](const PatternBatch& batch, size_t which) -> std::string {
    if (batch.names == nullptr) return "1";
    return concat(has_path ? *batch.path + ":" : "", batch.label(which));
  };
}

std::string span_options(const Request& request) {
  if (!request.has("--min-length") && !request.has("--ngram"))
    fail(CALZONE_ERROR_ARGUMENT, "--min-length or --ngram is required");
  if (!request.has("--query-file") && !request.options({{kWhole}, kRecords}).empty())
    fail(CALZONE_ERROR_ARGUMENT,
         "--whole, --jsonl, --text-field and --name-field need --query-file");
  return request.options({kSpanRules, {kSpanPlaces}});
}

void print_span(const Handle& index, bool as_json, const std::string& query, std::string_view text,
                const calzone_span& span) {
  std::string places;
  for (const calzone_hit& hit : std::span(span.places, span.place_count)) {
    const Document in = document_of(index, hit.document);
    places += as_json ? concat(places.empty() ? "" : ",",
                               JsonLine().document(index, in).number("offset", hit.offset).object())
                      : concat("\t", escaped(in.name), in.is_listed ? ":" : "", hit.offset);
  }
  text = text.substr(span.from, span.to - span.from);
  if (!as_json)
    return print(concat(escaped(query), "\t", span.from, "\t", span.to, "\t", span.count, "\t",
                        escaped(text), places, "\n"));
  JsonLine()
      .text("query", query)
      .number("offset", span.from)
      .number("end", span.to)
      .number("count", span.count)
      .text("text", text)
      .raw("places", concat("[", places, "]"))
      .print();
}

std::string share_of(uint64_t covered, uint64_t bytes) {
  return fixed(bytes == 0 ? 0 : static_cast<double>(covered) / static_cast<double>(bytes), 4);
}

int spans_command(const Request& request) {
  const std::string options = span_options(request);
  const auto name_of = query_namer(request);
  const bool as_json = request.flag("--json");
  return with_index(request, [&](const Handle& index) {
    return for_each_span(
        index, request, options, [&](const PatternBatch& batch, const calzone_span& span) {
          print_span(index, as_json, name_of(batch, span.query), batch[span.query], span);
        });
  });
}

int overlap_command(const Request& request) {
  const std::string options = span_options(request);
  const auto name_of = query_namer(request);
  const bool as_json = request.flag("--json");
  return with_index(request, [&](const Handle& index) {
    uint64_t queries = 0;
    uint64_t overlapping = 0;
    uint64_t all_covered = 0;
    uint64_t all_bytes = 0;
    for_each_batch(index, request, [&](const PatternBatch& batch) {
      std::vector<uint64_t> covered(batch.size);
      check(calzone_measure_overlap(index.get(), batch.starts, batch.lengths, batch.size,
                                    options.c_str(), covered.data()));
      for (size_t at = 0; at < batch.size; ++at, ++queries) {
        const std::string name = name_of(batch, at);
        const std::string share = share_of(covered[at], batch.lengths[at]);
        as_json ? JsonLine()
                      .text("query", name)
                      .number("covered", covered[at])
                      .number("bytes", batch.lengths[at])
                      .raw("share", share)
                      .print()
                : print(concat(escaped(name), "\t", covered[at], "\t", batch.lengths[at], "\t",
                               share, "\n"));
        overlapping += covered[at] > 0 ? 1 : 0;
        all_covered += covered[at];
        all_bytes += batch.lengths[at];
      }
    });
    const std::string share = share_of(all_covered, all_bytes);
    as_json ? JsonLine()
                  .number("queries", queries)
                  .number("overlapping", overlapping)
                  .number("covered", all_covered)
                  .number("bytes", all_bytes)
                  .raw("share", share)
                  .print()
            : print(concat("# ", overlapping, " of ", queries, " queries overlap; ", all_covered,
                           " of ", all_bytes, " bytes are covered, a share of ", share, "\n"));
    return 0;
  });
}

int mems_command(const Request& request) {
  const std::string options = "reads" + request.options({kMemRules});
  const bool as_json = request.flag("--json");
  return with_index(request, [&](const Handle& index) {
    return for_each_span(index, request, options,
                         [&](const PatternBatch& batch, const calzone_span& span) {
                           print_mem(index, as_json, batch.label(span.query), span);
                         });
  });
}

}  // namespace

Commands span_commands() {
  return {{"spans",
           "Print the maximal substrings (spans) of queries that occur in the text",
           spans_command,
           {kIndexFile, kQueries, kRecords, kSpanRules, {kSpanPlaces}}},
          {"overlap",
           "Print the fraction of each query that its spans cover",
           overlap_command,
           {kIndexFile, kQueries, kRecords, kSpanRules}},
          {"mems",
           "Print the super-maximal exact matches of reads",
           mems_command,
           {kIndexFile, {kMemReads, kJson}, kMemRules}}};
}

}  // namespace calzone::tools
