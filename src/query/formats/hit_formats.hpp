// Formats hits as SAM or BED, and regions as FASTA. calzone_genome.h describes the formats.
#pragma once

#include "src/query/query.hpp"

namespace calzone {

// Returns false to stop.
using ReceiveText = std::function<bool(std::string_view text)>;

struct Reads {
  Batch sequences;
  Batch names;
  const uint8_t* const* qualities;
};

void write_sam_header(const Index& index, std::string_view command_line,
                      const ReceiveText& receive);
void write_hits(const Index& index, Reads reads, Query query, bool as_bed,
                const ReceiveText& receive, size_t& done);

struct RegionSettings {
  uint64_t width;
  bool is_reverse;
  std::vector<std::string> sources;
};

void write_regions(const Index& index, std::span<const std::string_view> regions,
                   RegionSettings settings, const ReceiveText& receive, size_t& done);
// With a width of 0, each record has the lines that it had in its file.
void write_records(const Index& index, std::span<const uint64_t> documents, uint64_t width,
                   const ReceiveText& receive);

}  // namespace calzone
