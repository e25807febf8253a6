#include "src/collection/shard_set.hpp"

#include <map>

#include "src/base/error.hpp"
#include "src/base/in_order.hpp"

namespace calzone {
namespace {

// By id and header checksum.
using OpenShards = std::map<std::pair<uint64_t, uint64_t>, std::shared_ptr<Shard>>;

std::vector<std::shared_ptr<Shard>> open_shards(const std::string& folder, const Manifest& manifest,
                                                const OpenSettings& settings, OpenShards& open) {
  std::vector<const Manifest::Entry*> listed;
  for (const auto* list : {&manifest.shards, &manifest.removals}) {
    for (const Manifest::Entry& entry : *list) listed.push_back(&entry);
  }
  const auto path_of = [&](size_t at) {
    return path_within(folder, shard_file_name(listed[at]->id));
  };
  const auto key_of = [&](size_t at) {
    return std::pair(listed[at]->id, listed[at]->header_checksum);
  };
  // Each file that is being opened takes a descriptor.
  constexpr unsigned kMostOpeners = kMostShardReaders / 4;
  const bool is_cold = !listed.empty() && IndexFile(path_of(manifest.shards.size() / 2)).is_cold();
  const unsigned threads = std::max(settings.reading.threads, is_cold ? kMostOpeners : 1);
  const auto reading = std::make_shared<const Reading>(settings.reading.suited_to(
      [&] {
        std::atomic<uint64_t> size = 0;
        Job(threads).for_each(
            listed.size(), [&](size_t at) { size += IndexFile(path_of(at)).layout().front_size; });
        return size.load();
      },
      is_cold));
  const OpenShards before = open;
  const auto open_one = [&](size_t at) -> std::shared_ptr<Shard> {
    if (before.contains(key_of(at))) return before.at(key_of(at));
    const SharedIndexFile file = open_index_file(path_of(at), settings.reading.direct);
    listed[at]->require_file(*file);
    return Shard::open(file, reading, listed.size());
  };
  std::vector<std::shared_ptr<Shard>> shards;
  map_in_order(listed.size(), threads, open_one, [&](size_t at, std::shared_ptr<Shard> shard) {
    shards.push_back(open[key_of(at)] = std::move(shard));
    return true;
  });
  return shards;
}

// Opens one shard alone. The other shards' documents count as removed. No removal shard is opened,
// since it may also contain documents of other shards.
std::unique_ptr<ShardSet> open_only(const std::string& folder, Manifest manifest,
                                    const OpenSettings& settings, uint64_t which) {
  if (which >= manifest.shards.size())
    fail(CALZONE_ERROR_ARGUMENT, "there is no shard ", which, " among ", manifest.shards.size());
  manifest.shards = {manifest.shards[which]};
  Numbering own;
  std::vector<uint64_t> removed;
  for (const Manifest::Entry& removal : std::exchange(manifest.removals, {})) {
    removal.numbering.for_each([&](uint64_t number) {
      if (manifest.shards[0].numbering.has(number)) removed.push_back(number);
    });
  }
  std::ranges::sort(removed);
  for (const uint64_t number : removed) own.append({number, number + 1});
  OpenShards none;
  const auto shards = open_shards(folder, manifest, settings, none);
  manifest.removals.emplace_back().numbering = std::move(own);
  return std::make_unique<ShardSet>(std::move(manifest), shards);
}

}  // namespace

// A concurrent change deletes the shards that it replaces. A missing shard is therefore an error
// only if the manifest has not changed; otherwise opening is retried.
std::unique_ptr<ShardSet> ShardSet::open(const std::string& folder, const OpenSettings& settings) {
  const std::string path = path_within(folder, Manifest::kFileName);
  for (OpenShards open;;) {
    const std::optional<FileVersion> version = FileVersion::at(path);
    try {
      Manifest manifest = Manifest::read(folder);
      if (settings.only_shard)
        return open_only(folder, std::move(manifest), settings, *settings.only_shard);
      const auto shards = open_shards(folder, manifest, settings, open);
      return std::make_unique<ShardSet>(std::move(manifest), shards);
    } catch (const Error& error) {
      if (error.code() == CALZONE_ERROR_CANCELLED || FileVersion::at(path) == version) throw;
    }
  }
}

std::unique_ptr<ShardSet> ShardSet::open(const std::string& folder, Manifest manifest,
                                         const OpenSettings& settings, const ShardSet* earlier) {
  OpenShards open;
  if (earlier != nullptr) {
    for (const Member& member : earlier->members_)
      open[{member.entry().id, member.entry().header_checksum}] = member.shard();
    for (size_t at = 0; at < earlier->removals_.size(); ++at) {
      const Manifest::Entry& entry = earlier->manifest_.removals[at];
      open[{entry.id, entry.header_checksum}] = earlier->removals_[at];
    }
  }
  const auto shards = open_shards(folder, manifest, settings, open);
  return std::make_unique<ShardSet>(std::move(manifest), shards);
}

ShardSet::ShardSet(Manifest manifest, std::span<const std::shared_ptr<Shard>> shards)
    : manifest_(std::move(manifest)),
      removals_(shards.begin() + std::ssize(manifest_.shards), shards.end()),
      removed_(manifest_.documents) {
  std::vector<uint64_t> removed;
  for (size_t at = 0; at < manifest_.removals.size(); ++at) {
    // Constructing a Member checks the shard's number of documents.
    if (!removals_.empty()) const Member removal(removals_[at], manifest_.removals[at], 0, {});
    manifest_.removals[at].numbering.for_each([&](uint64_t number) { removed.push_back(number); });
  }
  std::ranges::sort(removed);
  auto next = removed.begin();
  for (const Manifest::Entry& entry : manifest_.shards) {
    std::vector<uint64_t> own;
    for (; next != removed.end() && entry.numbering.has(*next); ++next)
      own.push_back(entry.numbering.rank(*next));
    const Member& member = members_.emplace_back(shards[members_.size()], entry, length_, own);
    length_ += member.length();
    removed_ -= entry.numbering.size() - own.size() - member.corpus().documents().removed();
  }
  if (next != removed.end())
    fail(CALZONE_ERROR_DAMAGED, "the manifest is damaged: it removes a document that no shard has");
}

const Member& ShardSet::member_at(uint64_t position) const {
  return *std::prev(std::ranges::upper_bound(members_, position, {}, &Member::start));
}

ShardSet::Home ShardSet::home_from(uint64_t number) const {
  const auto member = std::ranges::upper_bound(members_, number, {}, [](const Member& one) {
    return one.entry().numbering.runs().back().end;
  });
  if (member == members_.end()) return {};
  return {&*member, member->entry().numbering.rank(number)};
}

ShardSet::Home ShardSet::home_if_kept(uint64_t number) const {
  const auto [member, own] = home_from(number);
  if (member == nullptr || member->number_of(own) != number || member->is_removed(own)) return {};
  return {member, own};
}

Range ShardSet::positions(uint64_t document) const {
  const auto [member, own] = home_from(document);
  if (member == nullptr) return {length_, length_};
  const Range positions = member->positions(own);
  const uint64_t start = member->nearest_position_of(positions.begin);
  const bool is_kept = member->number_of(own) == document && !member->is_removed(own);
  return {start, start + (is_kept ? positions.size() : 0)};
}

uint64_t ShardSet::document_at(uint64_t position) const {
  const Member& member = member_at(position);
  return member.number_of(member.document_at(member.own_positions_from(position).begin));
}

std::string_view ShardSet::name(uint64_t document) const {
  const auto [member, own] = home_if_kept(document);
  return member == nullptr ? "" : member->name(own);
}

bool ShardSet::has_zero_byte(uint64_t document) const {
  const auto [member, own] = home_if_kept(document);
  return member != nullptr && member->has_zero_byte(own);
}

Documents::LineMark ShardSet::line_mark(uint64_t position) const {
  const Member& member = member_at(position);
  const uint64_t own = member.own_positions_from(position).begin;
  const Documents& documents = member.corpus().documents();
  const LineMark mark = documents.size() == 0 ? LineMark() : documents.line_mark(own);
  return {position - (own - mark.position), mark.newlines};
}

}  // namespace calzone
