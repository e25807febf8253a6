// The open shards of a sharded index, and their documents as one list.
#pragma once

#include "src/collection/member.hpp"

namespace calzone {

struct OpenSettings {
  ReadSettings reading = {};
  std::optional<uint64_t> only_shard = {};
  std::string root = {};  // see find_whereabouts
};

// A thread that waits for the disk needs no processor. So shards that are not in memory are served
// by up to this many threads, and their reads overlap.
constexpr unsigned kMostShardReaders = 32;

class ShardSet final : public Documents {
 public:
  // Opens a consistent version of the index: from before a concurrent change, or from after it.
  static std::unique_ptr<ShardSet> open(const std::string& folder, const OpenSettings& settings);

  // For a writer, whose manifest is not yet in the folder. It shares the shards that `earlier` has
  // open.
  static std::unique_ptr<ShardSet> open(const std::string& folder, Manifest manifest,
                                        const OpenSettings& settings,
                                        const ShardSet* earlier = nullptr);

  // `shards` are those of the manifest's two lists, in order. The removal shards may all be left
  // out.
  ShardSet(Manifest manifest, std::span<const std::shared_ptr<Shard>> shards);

  const Manifest& manifest() const { return manifest_; }
  const std::vector<Member>& members() const { return members_; }
  const std::vector<std::shared_ptr<Shard>>& removals() const { return removals_; }

  uint64_t length() const { return length_; }
  // Returns the member that contains a position, which must be below length().
  const Member& member_at(uint64_t position) const;

  // A member, and a document's local number in it.
  struct Home {
    const Member* member = nullptr;
    uint64_t document = 0;
  };
  // Finds the document with that number, or else the next document that is in a shard. The member
  // is null if there is none.
  Home home_from(uint64_t number) const;

  uint64_t size() const override { return manifest_.documents; }
  uint64_t removed() const override { return removed_; }
  bool is_removed(uint64_t document) const override {
    return home_if_kept(document).member == nullptr;
  }
  Range positions(uint64_t document) const override;
  uint64_t document_at(uint64_t position) const override;
  std::string_view name(uint64_t document) const override;
  bool has_zero_byte(uint64_t document) const override;
  std::string_view notes(uint64_t document) const override {
    const auto [member, own] = home_if_kept(document);
    return member == nullptr ? "" : member->notes(own);
  }
  LineMark line_mark(uint64_t position) const override;

 private:
  // The member is null if the document is removed.
  Home home_if_kept(uint64_t number) const;

  Manifest manifest_;
  std::vector<Member> members_;
  std::vector<std::shared_ptr<Shard>> removals_;
  uint64_t length_ = 0;
  uint64_t removed_ = 0;
};

}  // namespace calzone
