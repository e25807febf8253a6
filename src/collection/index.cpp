#include "src/collection/index.hpp"

#include "src/base/cancel.hpp"
#include "src/base/error.hpp"
#include "src/base/job.hpp"
#include "src/base/warnings.hpp"
#include "src/collection/lines.hpp"

namespace calzone {

void check_pattern(Bytes pattern) {
  if (pattern.empty()) fail(CALZONE_ERROR_ARGUMENT, "the pattern is empty");
  if (pattern.data() == nullptr) fail(CALZONE_ERROR_ARGUMENT, "the pattern is NULL");
}

template <class Visit>
void Index::for_each_shard(Visit visit) const {
  for (const Member& member : members()) visit(*member.shard());
  for (const std::shared_ptr<Shard>& removal : removals()) visit(*removal);
}

Index::Index(std::shared_ptr<Shard> shard, unsigned threads)
    : single_file_(std::move(shard)), threads_(threads) {}

Index::Index(std::unique_ptr<ShardSet> shards, unsigned threads)
    : set_(std::move(shards)), threads_(threads) {
  for (const Member& member : members())
    shard_indexes_.push_back(std::make_unique<Index>(member.shard(), threads));
  for_each_shard([&](const Shard& shard) {
    has_guards_ = has_guards_ || shard.file_in_use();
    for (const Shard::Part& part : shard.parts()) {
      const auto same = std::ranges::find(parts_, part.name, &Shard::Part::name);
      same == parts_.end() ? parts_.push_back(part) : void(same->size += part.size);
    }
  });
}

std::unique_ptr<Index> Index::open(const std::string& path, const OpenSettings& settings) {
  if (!is_folder(path) && settings.only_shard > 0)
    fail(CALZONE_ERROR_ARGUMENT, "there is no shard ", settings.only_shard.value_or(0),
         " in a single-file index");
  const unsigned threads = settings.reading.threads;
  auto index = is_folder(path)
                   ? std::make_unique<Index>(ShardSet::open(path, settings), threads)
                   : std::make_unique<Index>(Shard::open(path, settings.reading), threads);
  index->path_ = path_from(working_folder(), path);
  index->given_root_ = settings.root;
  index->warn_of_old_files(path);
  return index;
}

void Index::warn_of_old_files(const std::string& path) const {
  constexpr uint64_t kLeastNoticed = 256 * kMiB;
  uint64_t size = 0;
  for_each_shard([&](const Shard& shard) {
    if (const IndexFile* file = shard.file_in_use(); file && !file->layout().has_block_sums())
      size += file->layout().front_size;
  });
  if (size < kLeastNoticed) return;
  warn(in_quotes(path), " is from an earlier release, so opening it reads all of it; run ",
       "`calzone upgrade` on it once");
}

std::span<const std::shared_ptr<Shard>> Index::removals() const {
  if (!set_) return {};
  return set_->removals();
}

Shard& Index::single_file_shard(const char* what) const {
  if (set_) {
    fail(CALZONE_ERROR_UNSUPPORTED, what,
         " cannot work across shards. Open a single shard; `calzone info` lists their files");
  }
  return *single_file_->shard();
}

const Corpus& Index::only_corpus(const char* what) const {
  const bool is_whole = members().size() == 1 && members()[0].removed_documents() == 0 &&
                        members()[0].corpus().length() == length();
  if (!is_whole && set_ && members().size() <= 1) {
    fail(CALZONE_ERROR_UNSUPPORTED, what,
         " cannot work on this folder after its changes. Build the index again as a single file");
  }
  return is_whole ? members()[0].corpus() : single_file_shard(what).corpus();
}

const char* Index::backend_name() const {
  if (members().empty()) return "none";
  const Backend& first = members()[0].corpus().backend();
  const auto is_same = [&](const Member& member) { return &member.corpus().backend() == &first; };
  return std::ranges::all_of(members(), is_same) ? first.name : "mixed";
}

const std::string& Index::options() const {
  return members().empty() ? set_->manifest().options : members()[0].shard()->options();
}

uint64_t Index::file_size() const {
  uint64_t size = 0;
  for_each_shard([&](const Shard& shard) { size += shard.file_size(); });
  return size;
}

uint64_t Index::pages_read() const {
  uint64_t pages = 0;
  for_each_shard([&](const Shard& shard) { pages += shard.pages_read(); });
  return pages;
}

void Index::check(uint64_t steps) const {
  for_each_shard([](const Shard& shard) {
    if (shard.file_in_use()) shard.file_in_use()->require_unchanged();
  });
  steps == UINT64_MAX ? verify() : foresee(steps);
}

void Index::verify() const {
  std::vector<const IndexFile*> files;
  for_each_shard([&](const Shard& shard) {
    if (shard.file_in_use()) files.push_back(shard.file_in_use());
  });
  Job(threads_).for_each(files.size(), [&](size_t at) { files[at]->verify(); });
}

void Index::expect(uint64_t steps) const {
  for_each_shard([&](const Shard& shard) { shard.corpus().expect({steps}); });
}

void Index::foresee(uint64_t steps) const {
  for_each_shard([&](const Shard& shard) { shard.corpus().foresee({steps}); });
}

unsigned Index::readers() const {
  unsigned cold = 0;
  if (has_guards_) for_each_shard([&](const Shard& shard) { cold += shard.is_cold() ? 1 : 0; });
  return std::clamp(cold, 1U, kMostShardReaders);
}

Range Index::document_around(uint64_t position) const {
  if (!set_) return single_file_->corpus().document_around(position);
  if (set_->size() == 0) return {0, length()};
  if (position >= length()) fail_damaged();
  const Range document = set_->positions(set_->document_at(position));
  if (position < document.begin || position > document.end || document.end >= length())
    fail_damaged();
  return document;
}

uint64_t Index::line_at(uint64_t position) const {
  const Member& member = set_ ? set_->member_at(position) : *single_file_;
  member.corpus().require_text("number lines");
  return LineCounter(member.corpus(), threads_)
      .number_at(member.own_positions_from(position).begin);
}

bool Index::holds(char byte) const {
  const auto value = static_cast<uint8_t>(byte);
  if (held_[value] == 0) held_[value] = count({&value, 1}) > 0 ? 2 : 1;
  return held_[value] == 2;
}

bool Index::holds_mostly_bases() const {
  if (held_.back() == 0) {
    uint64_t bases = documents().size() - documents().removed();  // for the separators
    for (const uint8_t letter : bytes_of("ACGTUN")) bases += count({&letter, 1});
    held_.back() = 10 * bases >= 9 * length() ? 2 : 1;
  }
  return held_.back() == 2;
}

uint64_t Index::count(Bytes pattern) const {
  check_pattern(pattern);
  if (!set_) return single_file_->corpus().count(pattern);
  uint64_t found = 0;
  if (lacks_removals()) {
    const Member& only = members()[0];
    only.corpus().for_each_within(pattern,
                                  [&](uint64_t own) { found += only.position_of(own) ? 1 : 0; });
    return found;
  }
  for_each_member([&](size_t at) {
    if (const uint64_t own = members()[at].corpus().count(pattern)) std::atomic_ref(found) += own;
  });
  for (const std::shared_ptr<Shard>& removal : removals())
    found -= std::min(found, removal->corpus().count(pattern));
  return found;
}

void Index::extract(std::span<const Piece> pieces, unsigned threads) const {
  require_text("extract");
  for (const Piece& piece : pieces) check_piece(piece);
  if (!set_) return single_file_->corpus().extract(pieces, threads);
  std::vector<std::vector<Piece>> own(members().size());
  for (auto [positions, out] : pieces) {
    while (!positions.empty()) {
      const Member& member = set_->member_at(positions.begin);
      Range stretch = member.own_positions_from(positions.begin);
      stretch.end = std::min(stretch.end, stretch.begin + positions.size());
      const Range held = overlap(stretch, {0, member.corpus().length()});
      if (held.size() < stretch.size()) out[held.size()] = 0;  // the separator after a single text
      if (!held.empty()) own[&member - members().data()].push_back({held, out});
      positions.begin += stretch.size();
      out += stretch.size();
    }
  }
  const auto extract_from = [&](size_t at, unsigned own_threads) {
    if (!own[at].empty()) members()[at].corpus().extract(own[at], own_threads);
  };
  const auto is_needed = [](const std::vector<Piece>& some) { return !some.empty(); };
  if (readers() > threads && std::ranges::count_if(own, is_needed) > threads)
    return for_each_member([&](size_t at) { extract_from(at, 1); });
  for (size_t at = 0; at < own.size(); ++at) extract_from(at, threads);
}

Shard& Index::changing_shard(const char* change) {
  if (set_) {
    fail(CALZONE_ERROR_UNSUPPORTED, "cannot ", change,
         " a document of an open sharded index; change its folder with calzone_writer_open");
  }
  if (single_file_->corpus().collection() == nullptr) {
    fail(CALZONE_ERROR_UNSUPPORTED, "cannot ", change,
         " a document: only a dyn index can be changed, and this index is ", backend_name());
  }
  for (auto& answer : held_) answer = 0;
  spelling_ = 0;
  return *single_file_->shard();
}

uint64_t Index::add(std::string_view name, Bytes bytes, std::string_view notes) {
  return changing_shard("add").add(name, bytes, notes);
}

void Index::remove(uint64_t document) {
  Shard& shard = changing_shard("remove");
  check_not_removed(document);
  shard.remove(document);
}

void Index::require_text(const char* query) const {
  for (const Member& member : members()) member.corpus().require_text(query);
}

void Index::require_documents() const {
  if (documents().size() == 0 && length() > 0)
    fail(CALZONE_ERROR_UNSUPPORTED,
         "this index was built from a single text, and has no documents");
}

void Index::check_document(uint64_t document) const {
  if (document >= documents().size())
    fail(CALZONE_ERROR_ARGUMENT, "there is no document ", document, " among ", documents().size());
}

void Index::check_not_removed(uint64_t document) const {
  check_document(document);
  if (documents().is_removed(document))
    fail(CALZONE_ERROR_ARGUMENT, "document ", document, " has been removed already");
}

void Index::check_piece(const Piece& piece) const {
  const auto [from, to] = piece.positions;
  if (from > to || to > length()) {
    fail(CALZONE_ERROR_ARGUMENT, "the range [", from, ", ", to, ") does not lie within the text's ",
         length(), " bytes");
  }
  if (piece.out == nullptr && from < to) fail(CALZONE_ERROR_ARGUMENT, "buffer is NULL");
}

}  // namespace calzone
