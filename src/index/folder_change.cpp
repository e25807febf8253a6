// Changes a sharded index. Added documents go into new shards, and removed documents are copied
// into removal shards. Merges keep the number of both kinds small.
#include <set>

#include "src/base/warnings.hpp"
#include "src/index/folder_writer.hpp"
#include "src/index/merge_plan.hpp"
#include "src/index/shard_builder.hpp"
#include "util/error.hpp"

namespace calzone {
namespace {

// Copies documents of a member to a builder. `documents` are the member's local numbers.
void copy_documents(const Member& member, std::span<const uint64_t> documents, unsigned threads,
                    ShardBuilder& to) {
  constexpr uint64_t kAtOnce = kMiB;
  uint64_t total = 0;
  for (const uint64_t own : documents) total += member.positions(own).size();
  const Index whole(member.shard());
  // Verify first, or damaged data would be saved with valid checksums.
  whole.check(2 * total >= member.corpus().length() ? UINT64_MAX : total);
  for (uint64_t offset = 0; !documents.empty();) {
    std::vector<Range> pieces;
    for (uint64_t room = kAtOnce; room > 0 && pieces.size() < documents.size();
         room -= std::min(room, pieces.back().size() + 32)) {
      const Range positions = member.positions(documents[pieces.size()]);
      const uint64_t begin = positions.begin + (pieces.empty() ? offset : 0);
      if (begin > positions.end || positions.end > whole.length()) fail_damaged();
      pieces.push_back({begin, std::min(positions.end, begin + room)});
    }
    const std::string bytes = member.corpus().bytes(pieces, threads);
    uint64_t used = 0;
    for (const Range piece : pieces) {
      const uint64_t own = documents.front();
      if (offset == 0) {
        to.begin_document(member.number_of(own), member.name(own));
        to.add_notes(member.notes(own));
      }
      to.append(bytes_of(bytes).subspan(std::exchange(used, used + piece.size()), piece.size()));
      offset = piece.end < member.positions(own).end ? offset + piece.size() : 0;
      if (offset == 0) documents = documents.subspan(1);
    }
  }
}

std::vector<Manifest::Entry> from_change(std::vector<Manifest::Entry> entries) {
  for (Manifest::Entry& entry : entries) entry.is_from_change = true;
  return entries;
}

class FolderChange final : public Writer {
 public:
  FolderChange(const std::string& path, const Options& options, ProgressCallback progress)
      : options_(options),
        progress_(progress),
        threads_(threads_in(options, 0)),
        folder_(ShardFolder::open(path)),
        index_(Index::open(path, {Check::kHeader, {}, threads_})),
        manifest_(index_->shards()->manifest()),
        names_(index_->documents(), options) {
    manifest_.shard_size = options.number(kShardSizeOption.name, manifest_.shard_size);
  }

  const Index* index() const override { return index_.get(); }
  Manifest* manifest() override { return &manifest_; }

  void begin_document(std::string_view name) override {
    if (manifest_.documents == 0 && !manifest_.shards.empty()) number_single_text();
    const auto is_removed = [&](uint64_t which) { return removing_.contains(which); };
    for (const uint64_t older : names_.admit(name, manifest_.documents, is_removed))
      removing_.insert(older);
    if (!added_) added_ = builder();
    added_->begin_document(manifest_.documents++, name);
  }

  void append(Bytes bytes) override {
    if (!added_) fail(CALZONE_ERROR_ARGUMENT, "bytes were appended before the first document");
    added_->append(bytes);
  }

  void add_notes(std::string_view notes) override {
    if (!added_) fail(CALZONE_ERROR_ARGUMENT, "a note came before the first document");
    added_->add_notes(notes);
  }

  void remove(uint64_t document) override {
    if (document < index_->documents().size() || document >= manifest_.documents)
      index_->check_not_removed(document);
    if (!removing_.insert(document).second)
      fail(CALZONE_ERROR_ARGUMENT, "document ", document, " has been removed already");
  }

  void commit() override {
    if (added_)
      std::ranges::move(from_change(added_->finish()), std::back_inserter(manifest_.shards));
    if (manifest_.documents > 0) {
      const std::unique_ptr<ShardSet> grown =
          ShardSet::open(folder_->path(), manifest_, {Check::kHeader}, index_->shards());
      const std::vector<bool> is_rebuilt = rebuild_shards(*grown);
      rebuild_removals(*grown, is_rebuilt);
      if (added_ && names_.may_repeat())
        names_.warn_of_repeats(
            *ShardSet::open(folder_->path(), manifest_, {Check::kHeader}, grown.get()));
    }
    folder_->commit(manifest_);
  }

 private:
  std::unique_ptr<ShardBuilder> builder(std::string_view more_options = "") const {
    std::string options = concat(manifest_.options, more_options);
    for (const char* name : {"threads", "memory", "tmpdir", "sorter"}) {
      if (options_.has(name)) options += concat(" ", name, "=", quoted_option(options_.text(name)));
    }
    BuildPlan plan(options, UnknownNames::kRefuse, {}, BuildPlan::kForShards);
    if (plan.options().has(kFilenameOption.name))
      fail(CALZONE_ERROR_DAMAGED, "the manifest is damaged: its options name a file");
    return std::make_unique<ShardBuilder>(*folder_, std::move(plan), manifest_.shard_size,
                                          progress_);
  }

  // As in dyn, a single text becomes document 0 with an empty name. An empty text is dropped.
  void number_single_text() {
    if (index_->length() == 0) return manifest_.shards.clear();
    make_document(manifest_.shards[0], index_->members()[0].corpus(), "");
    manifest_.documents = 1;
  }

  std::vector<ShardState> states_of(const ShardSet& shards) const {
    std::vector<ShardState> states;
    for (const Member& member : shards.members()) {
      states.push_back({member.length(), member.removed_bytes(), member.entry().is_from_change,
                        member.corpus().can_extract()});
    }
    for (const uint64_t number : removing_) {
      const auto [member, own] = shards.home_from(number);
      ShardState& state = states[member - shards.members().data()];
      state.kept_bytes -= member->positions(own).size() + 1;
      state.removed_bytes += member->positions(own).size() + 1;
    }
    return states;
  }

  // Merges shards. Returns for each member whether it was rebuilt, and so has left the manifest.
  std::vector<bool> rebuild_shards(const ShardSet& shards) {
    const std::vector<ShardState> states = states_of(shards);
    for (const ShardState& state : states) {
      if (state.can_extract || state.removed_bytes == 0 || state.kept_bytes == 0) continue;
      fail(CALZONE_ERROR_UNSUPPORTED, "cannot remove a document from ", in_quotes(folder_->path()),
           ": its shard was built with samplerate=0, so the document's text cannot be extracted");
    }
    const bool compacts = options_.flag("compact");
    if (compacts && !std::ranges::all_of(states, &ShardState::can_extract))
      warn(
          "shards that were built with samplerate=0 are not merged, because their text cannot be "
          "extracted");
    std::vector<bool> is_rebuilt(states.size());
    std::unique_ptr<ShardBuilder> merged;
    for (const Range merge :
         (compacts ? merges_to_compact : merges_after_change)(states, manifest_.shard_size)) {
      if (merged) merged->cut();
      for (size_t at = merge.begin; at < merge.end; ++at) {
        is_rebuilt[at] = true;
        if (states[at].kept_bytes == 0) continue;
        const Member& member = shards.members()[at];
        std::vector<uint64_t> kept;
        for (uint64_t own = 0; own < member.entry().numbering.size(); ++own) {
          if (!member.is_removed(own) && !removing_.contains(member.number_of(own)))
            kept.push_back(own);
        }
        if (!merged) merged = builder();
        member.corpus().verify();
        copy_documents(member, kept, threads_, *merged);
      }
    }
    manifest_.shards = merged ? from_change(merged->finish()) : std::vector<Manifest::Entry>();
    for (size_t at = 0; at < states.size(); ++at) {
      if (!is_rebuilt[at]) manifest_.shards.push_back(shards.members()[at].entry());
    }
    std::ranges::sort(manifest_.shards, {},
                      [](const Manifest::Entry& entry) { return entry.numbering[0]; });
    return is_rebuilt;
  }

  // The removal shards must contain exactly the removed documents that are still in ordinary
  // shards.
  void rebuild_removals(const ShardSet& shards, const std::vector<bool>& is_rebuilt) {
    std::vector<Manifest::Entry> removals = std::exchange(manifest_.removals, {});
    // The last entry represents the removals of this change, and has no file yet.
    Numbering& removing = removals.emplace_back().numbering;
    for (const uint64_t number : removing_) removing.append({number, number + 1});

    std::vector<ShardState> states(removals.size(), {.is_from_change = true});
    std::vector<std::vector<uint64_t>> held(removals.size());
    for (size_t at = 0; at < removals.size(); ++at) {
      removals[at].numbering.for_each([&](uint64_t number) {
        const auto [member, own] = shards.home_from(number);
        if (is_rebuilt[member - shards.members().data()]) return;
        held[at].push_back(number);
        states[at].kept_bytes += member->positions(own).size() + 1;
      });
    }
    std::vector<bool> is_merged(removals.size());
    is_merged.back() = true;
    if (!held.back().empty()) {
      for (const Range merge : merges_after_change(states, manifest_.shard_size)) {
        for (size_t at = merge.begin; at < merge.end; ++at) is_merged[at] = true;
      }
    }
    std::vector<uint64_t> numbers;
    for (size_t at = 0; at < removals.size(); ++at) {
      if (is_merged[at] || held[at].size() < removals[at].numbering.size()) {
        numbers.insert(numbers.end(), held[at].begin(), held[at].end());
      } else {
        manifest_.removals.push_back(std::move(removals[at]));
      }
    }
    if (numbers.empty()) return;

    std::ranges::sort(numbers);
    const std::unique_ptr<ShardBuilder> built = builder(" lcp=0");
    for (auto next = numbers.begin(); next != numbers.end();) {
      const Member& member = *shards.home_from(*next).member;
      std::vector<uint64_t> own;
      for (; next != numbers.end() && member.entry().numbering.has(*next); ++next)
        own.push_back(member.entry().numbering.rank(*next));
      copy_documents(member, own, threads_, *built);
    }
    std::ranges::move(built->finish(), std::back_inserter(manifest_.removals));
  }

  Options options_;
  ProgressCallback progress_;
  unsigned threads_;
  std::unique_ptr<ShardFolder> folder_;
  std::unique_ptr<Index> index_;
  Manifest manifest_;
  NameGuard names_;
  std::set<uint64_t> removing_;
  std::unique_ptr<ShardBuilder> added_;
};

}  // namespace

std::unique_ptr<Writer> change_folder(const std::string& path, const Options& options,
                                      ProgressCallback progress) {
  return std::make_unique<FolderChange>(path, options, progress);
}

}  // namespace calzone
