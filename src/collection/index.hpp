// An open index, which is what a handle of the C interfaces points to. It is a single index file or
// a folder of shards, and presents them as one text. src/query searches it.
#pragma once

#include <atomic>

#include "src/base/cancel.hpp"
#include "src/collection/shard_set.hpp"
#include "src/collection/text_kind.hpp"
#include "src/collection/whereabouts.hpp"

namespace calzone {

class Index {
 public:
  explicit Index(std::shared_ptr<Shard> shard, unsigned threads = 1);
  Index(std::unique_ptr<ShardSet> shards, unsigned threads);

  // Opens a single file or a folder of shards.
  static std::unique_ptr<Index> open(const std::string& path, const OpenSettings& settings = {});

  // Null for a single-file index.
  const ShardSet* shards() const { return set_.get(); }
  std::span<const Member> members() const {
    return set_ ? std::span(set_->members()) : std::span(&*single_file_, 1);
  }
  std::span<const std::shared_ptr<Shard>> removals() const;
  bool hides_documents() const {
    return std::ranges::any_of(members(), &Member::removed_documents);
  }
  // Whether this is one shard that was opened alone and has removed documents. There are then no
  // removal shards whose counts could be subtracted.
  bool lacks_removals() const {
    return removals().empty() && members().size() == 1 && hides_documents();
  }
  // Returns one member as a separate index.
  const Index& shard_index(size_t which) const { return set_ ? *shard_indexes_[which] : *this; }

  // Returns the shard of a single-file index, and fails for a folder. `what` names the operation in
  // the error.
  Shard& single_file_shard(const char* what) const;
  // Like single_file_shard, but also accepts a folder whose only shard is the whole index.
  const Corpus& only_corpus(const char* what) const;

  // The number of threads for queries that do not specify one.
  unsigned threads() const { return threads_; }

  const char* backend_name() const;
  const std::string& options() const;
  const std::vector<Shard::Part>& parts() const {
    return set_ ? parts_ : single_file_->shard()->parts();
  }
  // See calzone_index_note.
  std::optional<std::string_view> note(std::string_view key) const;
  const std::string& notes() const { return whereabouts().notes; }
  // How the index's files have moved since it was written.
  const Moves& moves() const { return whereabouts().moves; }
  uint64_t file_size() const;
  uint64_t pages_read() const;
  // See calzone_check.
  void check(uint64_t steps) const;
  // Checks every byte of the files that are in use.
  void verify() const;
  // These two announce steps in every shard. See Promoted.
  void expect(uint64_t steps) const;
  void foresee(uint64_t steps) const;
  // Returns the number of threads that lets the shards' reads from the disk overlap, or else 1.
  unsigned readers() const;
  // Calls work(number) for each member: in turn, or on that many threads.
  template <class Work>
  void for_each_member(Work work) const {
    if (const unsigned threads = readers(); threads > 1)
      return Job(threads).for_each(members().size(), std::ref(work));
    for (size_t at = 0; at < members().size(); ++at) {
      check_cancelled();
      work(at);
    }
  }

  uint64_t length() const { return set_ ? set_->length() : single_file_->corpus().length(); }
  const Documents& documents() const {
    if (set_) return *set_;
    return single_file_->corpus().documents();
  }
  // Returns the member that has a document, and the document's local number. The document must be
  // in a shard.
  ShardSet::Home home_of(uint64_t document) const;
  // See calzone_document_note.
  std::optional<std::string_view> document_note(uint64_t document, std::string_view key) const;
  // Returns the range of the document that contains a position, or of the whole single text.
  Range document_around(uint64_t position) const;
  uint64_t line_at(uint64_t position) const;
  // Whether any document contains the byte.
  bool holds(char byte) const;
  // Whether at least nine tenths of the text are the letters A, C, G, T, U and N.
  bool holds_mostly_bases() const;
  // Returns the kind of text that new documents have.
  TextKind recorded_kind() const;
  // Returns how patterns are read. An index of sequences that also has plain documents reads them
  // as bytes.
  Spelling spelling() const;

  uint64_t count(Bytes pattern) const;
  void extract(std::span<const Piece> pieces, unsigned threads) const;

  // These two require a single-file dyn index. `add` returns the new document's number.
  uint64_t add(std::string_view name, Bytes bytes, std::string_view notes = {});
  void remove(uint64_t document);

  // Fails unless every shard can extract. `query` is the verb for the error message.
  void require_text(const char* query) const;
  // Fails for an index of a single text, unless that text is empty.
  void require_documents() const;
  // Fails unless the number belongs to a document, which may be removed.
  void check_document(uint64_t document) const;
  // Fails unless the number belongs to a document that is not removed.
  void check_not_removed(uint64_t document) const;
  // Fails unless the piece lies within the text.
  void check_piece(const Piece& piece) const;

 private:
  template <class Visit>
  void for_each_shard(Visit visit) const;
  void warn_of_old_files(const std::string& path) const;
  Shard& changing_shard(const char* change);
  std::string_view recorded_notes() const;
  std::string notes_with_recipe() const;
  const Whereabouts& whereabouts() const;

  std::optional<Member> single_file_;
  std::unique_ptr<ShardSet> set_;
  unsigned threads_;
  bool has_guards_ = false;  // whether a shard of `set_` may be guarded
  std::string path_;         // absolute; empty if it was not opened from a path
  std::string given_root_;
  Lazy<Whereabouts> whereabouts_;
  std::vector<std::unique_ptr<Index>> shard_indexes_;
  std::vector<Shard::Part> parts_;
  // Caches the result of `holds` for each byte: 0 for unknown, 1 for false and 2 for true. The last
  // entry caches holds_mostly_bases.
  mutable std::array<std::atomic<uint8_t>, UINT8_MAX + 2> held_{};
  mutable std::atomic<uint16_t> spelling_ = 0;  // 0 if it is unknown
};

// Fails if the pattern is empty or null.
void check_pattern(Bytes pattern);

}  // namespace calzone
