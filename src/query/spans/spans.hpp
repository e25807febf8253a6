// Finds spans: substrings of queries that occur in the index, and are maximal over all shards.
// calzone_spans.h describes them.
#pragma once

#include <calzone_spans.h>

#include "src/collection/index.hpp"

namespace calzone {

struct SpanSettings {
  uint64_t least_length = 1;
  uint64_t least_words = 0;  // 0 if a span may cut a word
  uint64_t places = 0;
  bool are_reads = false;
  unsigned threads = 1;
  bool takes_short_queries = false;  // a query below the minimum is a span if it occurs whole
  bool keeps_characters = false;     // a span never splits a UTF-8 character
};

// `receive` returns false to stop. `done` is set to the number of finished queries.
void find_spans(const Index& index, const Batch& given, const SpanSettings& settings,
                const std::function<bool(const calzone_span&)>& receive, size_t& done);

// See calzone_merge_spans.
void merge_spans(std::vector<calzone_span> spans, uint64_t most_places,
                 const std::function<bool(const calzone_span&)>& receive);

void measure_overlap(const Index& index, const Batch& queries, const SpanSettings& settings,
                     std::span<uint64_t> covered);
void matching_statistics(const Index& index, Bytes query, SpanSettings settings,
                         std::span<uint64_t> out);

}  // namespace calzone
