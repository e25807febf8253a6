// The sources of one shard. Each run of consecutive documents has one source. A run may be empty,
// and a source that continues in the next shard has a run there too.
#pragma once

#include "src/collection/key_table.hpp"
#include "src/collection/source.hpp"
#include "src/file/number_log.hpp"

namespace calzone {

class SourceTable {
 public:
  class Builder;

  // The number of runs.
  uint64_t size() const { return ends_.size(); }
  Range documents(uint64_t run) const { return {run == 0 ? 0 : ends_[run - 1], ends_[run]}; }
  // Returns size() for a document after the last run.
  uint64_t run_of(uint64_t document) const {
    return partition_index(0, size(), [&](uint64_t run) { return ends_[run] <= document; });
  }

  Source operator[](uint64_t run) const;
  NameKind kind(uint64_t run) const;
  std::string_view path(uint64_t run) const;
  // Whether any source is loose.
  bool has_loose() const { return has_loose_ != 0; }

  // Returns the runs whose recorded place or target is `place`. With `is_folder`, returns those
  // within that folder instead.
  std::vector<uint64_t> runs_at(const std::string& place, bool is_folder) const;

  void fields(Fields& field);

 private:
  // Returns the place and the target of a file, as they were recorded.
  std::array<std::string, 2> places(uint64_t run) const;
  void list_places(const KeyTable::Put& put) const;

  Packed ends_;
  // Where each run's record starts in `bytes_`. A record has the offset of its kind, root and
  // format, which consecutive runs share. Then it has the rest of the source.
  Packed starts_;
  Array<uint8_t> bytes_;
  // Leads from a file to its run, and from a folder to the first of each row of runs within it.
  KeyTable by_place_;
  uint64_t has_loose_ = 0;
};

class SourceTable::Builder {
 public:
  // Past `most_memory`, the lists go to scratch files in `folder`.
  explicit Builder(uint64_t most_memory = UINT64_MAX, const std::string& folder = {});

  // Adds documents to the current run if it has that very source, and otherwise starts a run.
  void add(const SharedSource& source, uint64_t documents);
  void add(Source source, uint64_t documents) {
    add(std::make_shared<const Source>(std::move(source)), documents);
  }
  // Ends the current run, after which its source is not read again. Returns a hash of all runs.
  uint64_t end_run();
  SourceTable finish() &&;

 private:
  SharedSource source_;
  uint64_t documents_ = 0;
  uint64_t hash_ = 0;
  bool has_loose_ = false;
  std::string shared_;  // the part of a record that was last written
  uint64_t shared_start_ = 0;
  Collector bytes_;
  NumberLog ends_;
  NumberLog starts_;
};

}  // namespace calzone
