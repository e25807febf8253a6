// Groups documents into shards as they arrive, and passes each full shard to a ShardPool.
//
// A shard's id is a hash of its options, documents and sources. A repeated build therefore finds
// the shards that it had already finished, and builds only the others.
#pragma once

#include "src/write/shard_pool.hpp"

namespace calzone {

constexpr OptionSpec kShardSizeOption = {"shard_size", OptionSpec::kSize, 1};

class ShardBuilder {
 public:
  ShardBuilder(const ShardFolder& folder, BuildPlan plan, uint64_t shard_size,
               ProgressCallback progress);

  // The document numbers must ascend.
  void begin_document(uint64_t number, std::string_view name);
  // Bytes that are appended without any document form a single text.
  void append(Bytes bytes);

  // These two apply to the current document.
  void set_source(const SharedSource& source);
  void add_notes(std::string_view notes);

  // Ends the current shard, so that the next document starts a new one.
  void cut() { end_shard(false); }

  std::vector<Manifest::Entry> finish();

 private:
  // A buffered document that may still turn out too large for this shard, and then starts the next.
  struct Waiting {
    uint64_t number;
    std::string name;
    Collector bytes;
    std::string notes = {};
    SharedSource source = nullptr;
  };

  TextBuilder& text();
  void place_waiting();
  void put(Bytes bytes);
  void put_notes(std::string_view notes);
  void submit(bool is_last);
  void end_shard(bool is_last);

  BuildPlan plan_;
  uint64_t shard_size_;
  uint64_t most_waiting_held_;
  std::optional<Waiting> waiting_;

  // These describe the shard that is being filled.
  std::optional<TextBuilder> text_;
  Numbering numbering_;
  uint64_t length_ = 0;
  RunningChecksum bytes_hash_;
  uint64_t names_hash_ = 0;  // also covers the options, the notes and each document's start

  ShardPool pool_;
};

}  // namespace calzone
