// Formats hits as SAM or BED, and regions as FASTA. calzone_genome.h describes the formats.
#pragma once

#include "src/index/matches.hpp"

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
void write_hits(const Index& index, const Reads& reads, const Query& query, bool as_bed,
                const ReceiveText& receive, size_t& done);

struct RegionSettings {
  uint64_t width;
  bool is_reverse;
  std::vector<std::string> sources;
};

void write_regions(const Index& index, std::span<const std::string_view> regions,
                   RegionSettings settings, const ReceiveText& receive, size_t& done);

}  // namespace calzone
