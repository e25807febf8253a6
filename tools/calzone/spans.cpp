// The commands on calzone_spans.h.
#include <calzone_spans.h>

#include "tools/calzone/json.hpp"
#include "tools/calzone/patterns.hpp"

namespace calzone::tools {
namespace {

// Calls show(batch, span) for each, and gives the exit status.
template <class Show>
int for_each_span(const Handle& index, const SpanRequest& request, const std::string& options,
                  Show show) {
  bool found = false;
  for_each_batch(index, request.queries, [&](const PatternBatch& batch) {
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

}  // namespace

int mems_command(const SpanRequest& request) {
  const std::string options =
      concat("reads places=", request.places, number_option("min_length", request.least_length));
  return with_index(request.index, [&](const Handle& index) {
    return for_each_span(index, request, options,
                         [&](const PatternBatch& batch, const calzone_span& span) {
                           print_mem(index, request.json, batch.label(span.query), span);
                         });
  });
}

}  // namespace calzone::tools
