// Changes a sharded index. Added documents go into new shards, and removed documents are copied
// into removal shards. Merges keep the number of both kinds small.
#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/write/change.hpp"
#include "src/write/merge_plan.hpp"
#include "src/write/shard_builder.hpp"
#include "src/write/writers.hpp"

namespace calzone {
namespace {

// Copies documents of a member to a builder. `documents` are the member's local numbers. The shard
// is loaded for that time if that pays, and if it takes at most `most_memory`.
void copy_documents(const Member& member, std::span<const uint64_t> documents, unsigned threads,
                    uint64_t most_memory, ShardBuilder& to) {
  constexpr uint64_t kAtOnce = kMiB;
  Corpus::Work work;
  for (const uint64_t document : documents)
    work.extracted_bytes += member.positions(document).size();
  const std::unique_ptr<const Corpus> loaded = member.shard()->load_for(work, most_memory, threads);
  const Corpus& corpus = loaded != nullptr ? *loaded : member.corpus();
  SharedSource source;
  uint64_t run = UINT64_MAX;
  NoteBlock block;
  for (uint64_t offset = 0; !documents.empty();) {
    std::vector<Range> pieces;
    for (uint64_t room = kAtOnce; room > 0 && pieces.size() < documents.size();
         room -= std::min(room, pieces.back().size() + 32)) {
      const Range positions = member.positions(documents[pieces.size()]);
      const uint64_t begin = positions.begin + (pieces.empty() ? offset : 0);
      if (begin > positions.end || positions.end > member.corpus().length()) fail_damaged();
      pieces.push_back({begin, std::min(positions.end, begin + room)});
    }
    const std::string bytes = corpus.bytes(pieces, threads);
    uint64_t used = 0;
    for (const Range piece : pieces) {
      const uint64_t own = documents.front();
      if (offset == 0) {
        to.begin_document(member.number_of(own), member.name(own));
        if (const uint64_t own_run = member.sources().run_of(own);
            std::exchange(run, own_run) != own_run) {
          Source moved = own_run < member.sources().size() ? member.sources()[own_run] : Source();
          moved.follow(member.entry().moves);
          source = std::make_shared<const Source>(std::move(moved));
        }
        to.set_source(source);
        to.add_notes(corpus.documents().read_notes(own, block));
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

class FolderChange final : public Change {
 public:
  FolderChange(const std::string& path, const Options& options, ProgressCallback progress)
      : Change(path, options),
        progress_(progress),
        threads_(threads_in(options, 0)),
        folder_(ShardFolder::open(path)) {
    open_index(threads_);
    manifest_ = index()->shards()->manifest();
    manifest_.shard_size = options.number(kShardSizeOption.name, manifest_.shard_size);
    for (Manifest::Entry& entry : manifest_.shards) entry.moves.append(index()->moves());
  }

  uint64_t shard_size() const override { return manifest_.shard_size; }

 private:
  void add_bytes(Bytes bytes) override {
    if (!added_) fail(CALZONE_ERROR_ARGUMENT, "bytes were appended before the first document");
    added_->append(bytes);
  }

  void add_document(uint64_t number, std::string_view name) override {
    if (manifest_.documents == 0 && !manifest_.shards.empty()) number_single_text();
    if (!added_) added_ = builder();
    added_->begin_document(number, name);
    manifest_.documents = number + 1;
  }

  void set_source(const SharedSource& source) override { added_->set_source(source); }

  void add_notes(std::string_view notes) override {
    if (!added_) fail(CALZONE_ERROR_ARGUMENT, "a note came before the first document");
    added_->add_notes(notes);
  }

  void finish() override {
    manifest_.notes = notes();
    manifest_.set_trimmed(trimmed_sources());
    if (added_)
      std::ranges::move(from_change(added_->finish()), std::back_inserter(manifest_.shards));
    if (manifest_.documents > 0) {
      const std::unique_ptr<ShardSet> grown =
          ShardSet::open(folder_->path(), manifest_, {kOnDemand}, index()->shards());
      const std::vector<bool> is_rebuilt = rebuild_shards(*grown);
      rebuild_removals(*grown, is_rebuilt);
      repeats().report([&] { return folder_->open_uncommitted(manifest_); }, first_added());
    }
    if (!removing().empty() || options().flag("compact")) folder_->delete_parts();
    folder_->commit(manifest_);
  }

  std::unique_ptr<ShardBuilder> builder(std::string_view more_options = "") const {
    std::string given = concat(manifest_.options, more_options);
    for (const char* name : {"threads", "memory", "tmpdir", "sorter"}) {
      if (options().has(name)) given += concat(" ", name, "=", quoted_option(options().text(name)));
    }
    BuildPlan plan(given, UnknownNames::kRefuse, {}, BuildPlan::kForShards);
    if (plan.options().has(kFilenameOption.name))
      fail(CALZONE_ERROR_DAMAGED, "the manifest is damaged: its options name a file");
    return std::make_unique<ShardBuilder>(*folder_, std::move(plan), manifest_.shard_size,
                                          progress_);
  }

  uint64_t most_loaded() const { return options().number("memory", UINT64_MAX) / 4; }

  // As in dyn, a single text becomes document 0 with an empty name. An empty text is dropped.
  void number_single_text() {
    if (index()->length() == 0) return manifest_.shards.clear();
    make_document(manifest_.shards[0], index()->members()[0].corpus(), "");
    manifest_.documents = 1;
  }

  std::vector<ShardState> states_of(const ShardSet& shards) const {
    std::vector<ShardState> states;
    for (const Member& member : shards.members()) {
      states.push_back({member.length(), member.removed_bytes(), member.entry().is_from_change,
                        member.corpus().can_extract()});
    }
    for (const uint64_t number : removing()) {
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
    const bool compacts = options().flag("compact");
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
          if (!member.is_removed(own) && !removing().contains(member.number_of(own)))
            kept.push_back(own);
        }
        if (!merged) merged = builder();
        copy_documents(member, kept, threads_, most_loaded(), *merged);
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
    Numbering& latest = removals.emplace_back().numbering;
    for (const uint64_t number : removing()) latest.append({number, number + 1});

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
      copy_documents(member, own, threads_, most_loaded(), *built);
    }
    std::ranges::move(built->finish(), std::back_inserter(manifest_.removals));
  }

  ProgressCallback progress_;
  unsigned threads_;
  std::unique_ptr<ShardFolder> folder_;
  Manifest manifest_;
  std::unique_ptr<ShardBuilder> added_;
};

}  // namespace

std::unique_ptr<Writer> change_folder(const std::string& path, const Options& options,
                                      ProgressCallback progress) {
  return std::make_unique<FolderChange>(path, options, progress);
}

}  // namespace calzone
