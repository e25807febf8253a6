// The commands spans, overlap and mems, which use calzone_spans.h.
#include <calzone_spans.h>

#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

// Calls show(batch, span) for each span, and returns the exit status.
template <class Show>
int for_each_span(const Handle& index, const PatternSource& queries, const std::string& options,
                  Show show) {
  bool found = false;
  for_each_batch(index, queries, [&](const PatternBatch& batch) {
    size_t done = 0;
    const int status = with_callback<calzone_span>(
        [&](const calzone_span& span) {
          found = true;
          show(batch, span);
          return CALZONE_GO_ON;
        },
        [&](auto receive, void* context) {
          return calzone_find_spans(index.get(), batch.starts, batch.lengths, batch.size,
                                    options.c_str(), receive, context, &done);
        });
    batch.check_at(done, status);
  });
  return found ? 0 : kNegative;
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

std::vector<PatternSource> query_sources(const SpanRequest& request) {
  if (request.queries.pattern.has_value() != request.files.empty())
    fail(CALZONE_ERROR_ARGUMENT, "give either a QUERY or --query-file FILE");
  if (request.queries.pattern && (request.whole || !request.records.options().empty()))
    fail(CALZONE_ERROR_ARGUMENT,
         "--whole, --jsonl, --text-field and --name-field need --query-file");
  if (request.queries.pattern) return {request.queries};
  std::vector<PatternSource> sources;
  sources.reserve(request.files.size());
  for (const std::string& file : request.files)
    sources.push_back(
        {.files = {file},
         .form = concat(" queries", request.records.options(), request.whole ? " whole" : "")});
  return sources;
}

// With several query files, a query's name starts with the name of its file.
std::string query_name(const SpanRequest& request, const PatternSource& source,
                       const PatternBatch& batch, size_t which) {
  if (batch.names == nullptr) return "1";
  return concat(request.files.size() > 1 && !request.whole && request.records.name_fields.empty()
                    ? source.files[0] + ":"
                    : "",
                batch.label(which));
}

std::string span_options(const SpanRequest& request) {
  if (!request.least_length && !request.ngram)
    fail(CALZONE_ERROR_ARGUMENT, "--min-length or --ngram is required");
  return concat(number_option("min_length", request.least_length),
                number_option("ngram", request.ngram), request.words ? " words" : "",
                " places=", request.places);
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

}  // namespace

int spans_command(const SpanRequest& request) {
  const std::string options = span_options(request);
  const std::vector<PatternSource> sources = query_sources(request);
  return with_index(request.index, [&](const Handle& index) {
    int status = kNegative;
    for (const PatternSource& source : sources) {
      status = std::min(status,
                        for_each_span(index, source, options,
                                      [&](const PatternBatch& batch, const calzone_span& span) {
                                        print_span(index, request.json,
                                                   query_name(request, source, batch, span.query),
                                                   batch[span.query], span);
                                      }));
    }
    return status;
  });
}

int overlap_command(const SpanRequest& request) {
  const std::string options = span_options(request);
  const std::vector<PatternSource> sources = query_sources(request);
  return with_index(request.index, [&](const Handle& index) {
    uint64_t queries = 0;
    uint64_t overlapping = 0;
    uint64_t all_covered = 0;
    uint64_t all_bytes = 0;
    for (const PatternSource& source : sources) {
      for_each_batch(index, source, [&](const PatternBatch& batch) {
        std::vector<uint64_t> covered(batch.size);
        check(calzone_measure_overlap(index.get(), batch.starts, batch.lengths, batch.size,
                                      options.c_str(), covered.data()));
        for (size_t at = 0; at < batch.size; ++at, ++queries) {
          const std::string name = query_name(request, source, batch, at);
          const std::string share = share_of(covered[at], batch.lengths[at]);
          request.json ? JsonLine()
                             .text("query", name)
                             .number("covered", covered[at])
                             .number("bytes", batch.lengths[at])
                             .raw("share", share)
                             .print()
                       : print(concat(escaped(name), "\t", covered[at], "\t", batch.lengths[at],
                                      "\t", share, "\n"));
          overlapping += covered[at] > 0 ? 1 : 0;
          all_covered += covered[at];
          all_bytes += batch.lengths[at];
        }
      });
    }
    const std::string share = share_of(all_covered, all_bytes);
    request.json
        ? JsonLine()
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

int mems_command(const SpanRequest& request) {
  const std::string options =
      concat("reads places=", request.places, number_option("min_length", request.least_length));
  return with_index(request.index, [&](const Handle& index) {
    return for_each_span(index, request.queries, options,
                         [&](const PatternBatch& batch, const calzone_span& span) {
                           print_mem(index, request.json, batch.label(span.query), span);
                         });
  });
}

}  // namespace calzone::tools
