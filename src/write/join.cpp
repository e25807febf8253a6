// Joins indexes into a sharded index, without rebuilding them.
#include <fcntl.h>
#include <unistd.h>

#include <set>
#include <unordered_map>

#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/file/input_sets.hpp"
#include "src/write/shard_builder.hpp"
#include "src/write/writers.hpp"

namespace calzone {
namespace {

constexpr uint64_t kLeastJoinedShardSize = 64 * kMiB;
constexpr OptionSpec kJoinOptions[] = {kShardSizeOption, flag_option("link")};

// Checks every input before anything is copied. Returns the permissions that all of them give.
mode_t survey_inputs(std::span<const std::string> inputs) {
  uint64_t shards = 0;
  mode_t allowed = ACCESSPERMS;
  for (const std::string& input : inputs) {
    if (is_folder(input)) {
      const Manifest manifest = Manifest::read(input);
      check_shard_count(shards += manifest.shards.size() + manifest.removals.size());
      allowed &= shared_permissions(input) & manifest.permissions(input);
    } else {
      if (!FileVersion::at(input)) fail_io("open", input);
      check_shard_count(++shards);
      allowed &= shared_permissions(input);
    }
  }
  return allowed;
}

class Joiner {
 public:
  Joiner(const std::string& path, const Options& options, mode_t allowed, bool has_several)
      : folder_(ShardFolder::create(path, allowed)),
        links_(options.flag("link")),
        has_several_(has_several) {}

  void add(const std::string& input) {
    const std::unique_ptr<Index> index = Index::open(input, {kOnDemand});
    input_permissions_ = shared_permissions(input);
    const uint64_t shift = manifest_.documents;
    manifest_.documents += index->documents().size();
    for (const Member& member : index->members()) add_member(*index, member, input, shift);
    for (size_t at = 0; at < index->removals().size(); ++at)
      manifest_.removals.push_back(
          copy_shard(*index->removals()[at], index->shards()->manifest().removals[at], shift));
    if (manifest_.options.empty()) manifest_.options = index->options();
    for (Source& source : trimmed_sources(*index)) {
      if (trimmed_places_.insert(source.place()).second) trimmed_.add(std::move(source), 0);
    }
    add_notes(*index, input);
    for_each_part(*index, [&](const SourcePart& part) {
      if (part.member != nullptr) list_names(part, shift);
    });
  }

  void commit(std::optional<uint64_t> shard_size) {
    manifest_.shard_size = shard_size.value_or(largest_);
    manifest_.trimmed = std::move(trimmed_).finish();
    if (!sets_.empty()) set_note(manifest_.notes, kInputSetsNote, encoded(sets_));
    set_note(manifest_.notes, kHomeNote, home_of(folder_->path()));
    repeats_.report([&] { return folder_->open_uncommitted(manifest_); });
    folder_->commit(manifest_);
  }

 private:
  void add_member(const Index& index, const Member& member, const std::string& input,
                  uint64_t shift) {
    const Corpus& corpus = member.corpus();
    Manifest::Entry entry = member.entry();
    entry.moves.append(index.moves());
    if (index.shards() == nullptr) {
      entry.id = member.shard()->header_checksum();
      entry.numbering.append({0, corpus.documents().size()});
    }
    if (entry.numbering.size() == 0 && has_several_) {
      make_document(entry, corpus, input);
      ++manifest_.documents;
    }
    manifest_.shards.push_back(copy_shard(*member.shard(), std::move(entry), shift));
    largest_ = std::max(largest_, corpus.length());
    if (has_samples_) return;
    has_samples_ = corpus.can_extract();
    if (has_samples_ || manifest_.options.empty()) manifest_.options = member.shard()->options();
  }

  // Copies or links a shard. Returns its new entry, with `shift` added to its document numbers.
  Manifest::Entry copy_shard(const Shard& shard, Manifest::Entry entry, uint64_t shift) {
    const std::string path = folder_->shard_path(entry.id);
    const auto [copied, is_new] = copied_.try_emplace(entry.id);
    if (is_new) {
      std::optional<uint64_t> there = folder_->finished_shard(entry.id, shard.corpus().length());
      if (!there && links_ && folder_->admits(shard.path()) &&
          (shared_permissions(shard.path()) & ~input_permissions_) == 0 &&
          linkat(AT_FDCWD, shard.path().c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0) {
        there = folder_->finished_shard(entry.id, shard.corpus().length());
        if (!there) unlink(path.c_str());
      }
      // Saving verifies the shard, so it is what reports a damaged input.
      copied->second = there ? *there : folder_->save(shard.container(), entry.id);
    }
    entry.header_checksum = copied->second;
    Numbering shifted;
    for (const Range run : entry.numbering.runs())
      shifted.append({run.begin + shift, run.end + shift});
    entry.numbering = std::move(shifted);
    return entry;
  }

  // The first input that has a note decides, except that the input sets accumulate.
  void add_notes(const Index& index, const std::string& input) {
    const std::optional<std::string_view> text = index.note(kTextNote);
    const std::optional<std::string_view> first_text = find_note(manifest_.notes, kTextNote);
    const auto are_sequences = [](std::string_view name) {
      return is_sequence(text_kind_named(name).value_or(TextKind::kBytes));
    };
    const bool differs = text && first_text && *text != *first_text && index.length() > 0;
    if (differs && are_sequences(*text) && are_sequences(*first_text))
      fail(CALZONE_ERROR_ARGUMENT, in_quotes(input), " contains ", *text,
           ", but the indexes before it contain ", *first_text,
           ". If it is too short to tell, build it with the option text_kind=", *first_text);
    if (differs)
      warn(in_quotes(input), " contains ", *text, " text, but later additions are read as ",
           *first_text, " text, like the first input");
    for_each_note(index.notes(), [&](std::string_view key, std::string_view value) {
      if (!find_note(manifest_.notes, key)) append_note(manifest_.notes, key, value);
    });
    for (InputSet& set : input_sets_in(index.note(kInputSetsNote).value_or(""))) {
      // The parts may have been built from one list, which was rewritten for each.
      set.obeys_list = set.obeys_list && !has_several_;
      if (known_sets_.insert(encoded({set})).second) sets_.push_back(std::move(set));
    }
  }

  void list_names(const SourcePart& part, uint64_t shift) {
    const std::string identity = part.source.is_loose() ? "" : part.source.identity();
    for (uint64_t own = part.own.begin; own < part.own.end; ++own) {
      if (part.member->is_removed(own)) continue;
      for (const uint64_t number = shift + part.member->number_of(own); listed_ <= number;
           ++listed_)
        repeats_.add(listed_ == number ? part.member->name(own) : "", part.source.kind, identity);
    }
  }

  std::unique_ptr<ShardFolder> folder_;
  bool links_;
  bool has_several_;
  mode_t input_permissions_ = 0;  // a link must not take a file out of a private folder
  Manifest manifest_;
  uint64_t largest_ = kLeastJoinedShardSize;
  bool has_samples_ = false;
  std::unordered_map<uint64_t, uint64_t> copied_;  // the header checksum of each id
  SourceTable::Builder trimmed_;
  std::set<std::string> trimmed_places_;
  std::vector<InputSet> sets_;
  std::set<std::string> known_sets_;
  RepeatedNames repeats_;
  uint64_t listed_ = 0;  // the documents that `repeats_` has
};

}  // namespace

void join_indexes(std::span<const std::string> inputs, const std::string& path,
                  std::string_view options, ProgressCallback progress) {
  const Options given = Options::all_known(options, kJoinOptions, "calzone_join");
  if (inputs.empty()) fail(CALZONE_ERROR_ARGUMENT, "there are no indexes to join");
  check_shard_count(inputs.size());
  const Job job(1, progress.receive, progress.context);
  Joiner joiner(path, given, survey_inputs(inputs), inputs.size() > 1);
  for (const std::string& input : inputs) {
    job.report("copying", &input - inputs.data(), inputs.size());
    joiner.add(input);
  }
  joiner.commit(given.has(kShardSizeOption.name)
                    ? std::optional(given.number(kShardSizeOption.name, 0))
                    : std::nullopt);
}

}  // namespace calzone
