// One call of each query on batches, spans, genomes, documents and rows, for the fault tests and
// the fuzzer. It allocates nothing itself.
#pragma once

#include <calzone_genome.h>
#include <calzone_spans.h>

#include <array>
#include <string_view>

#include "src/base/bytes.hpp"

namespace calzone::test {

// Hands `judge` the status of each call. `pattern` has 8 to 64 bytes.
template <class Judge>
void put_batch_queries(const calzone_index* index, std::string_view pattern, Judge judge) {
  const auto ignore = [](void*, const auto*) -> int { return CALZONE_GO_ON; };
  const auto ignore_text = [](void*, const char*, size_t) -> int { return CALZONE_GO_ON; };
  const uint8_t* const bytes = bytes_of(pattern).data();
  const size_t length = pattern.size();
  std::array<uint64_t, 64> numbers{};
  for (const char* options : {"max=20", "sample=3", "reads mismatches=1 best", "iupac pam=NGG"})
    judge(calzone_locate_many(index, &bytes, &length, 1, options, ignore, nullptr, nullptr));
  judge(calzone_count_many(index, &bytes, &length, 1, "edits=1 loci", numbers.data(), nullptr));
  judge(calzone_tally_many(index, &bytes, &length, 1, "by_file", ignore, nullptr, nullptr));
  judge(calzone_next_words(
      index, bytes, length, "max=3",
      [](void*, const uint8_t*, size_t, uint64_t) -> int { return CALZONE_GO_ON; }, nullptr));
  judge(calzone_extend_many(index, &bytes, &length, 1, "find=longest", ignore, nullptr, nullptr));
  for (const char* options : {"min_length=7 places=2", "min_length=7 reads"})
    judge(calzone_find_spans(index, &bytes, &length, 1, options, ignore, nullptr, nullptr));
  judge(calzone_measure_overlap(index, &bytes, &length, 1, "ngram=1", numbers.data()));
  judge(calzone_matching_statistics(index, bytes, length, nullptr, numbers.data()));

  const calzone_reads reads = {sizeof reads, 1, &bytes, &length, nullptr, nullptr, nullptr};
  const char* const region = "doc:2-40";
  const size_t region_length = std::string_view(region).size();
  judge(calzone_write_sam_header(index, nullptr, ignore_text, nullptr));
  judge(calzone_write_hits(index, &reads, "reads", ignore_text, nullptr, nullptr));
  judge(calzone_write_regions(index, &region, &region_length, 1, "reverse", ignore_text, nullptr,
                              nullptr));
  judge(calzone_select_documents(
      index, "include=d* without=GATTACAG",
      [](void*, size_t, uint64_t) -> int { return CALZONE_GO_ON; }, nullptr));
  const uint8_t* value = nullptr;
  size_t value_length = 0;
  judge(calzone_document_note(index, 0, "fields", &value, &value_length));

  calzone_node rows{};
  int byte = 0;
  judge(calzone_find_rows(index, bytes, 1, &rows));
  judge(calzone_bwt_at(index, rows.from, &byte));
  judge(calzone_bwt_rank(index, bytes[1], rows.to, numbers.data()));
  judge(calzone_lf(index, rows.from, numbers.data()));
  judge(calzone_psi(index, rows.from, numbers.data()));
  judge(calzone_weiner_link(index, rows, bytes[1], &rows));
}

}  // namespace calzone::test
