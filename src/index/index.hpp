// An open index: what a handle of the C interfaces points to. It is a lone index file or a folder
// of shards, and answers as one text. It checks the arguments of queries.
#pragma once

#include <atomic>

#include "src/index/shard_set.hpp"

namespace calzone {

class Index {
 public:
  explicit Index(std::shared_ptr<Shard> shard, unsigned threads = 1);
  Index(std::unique_ptr<ShardSet> shards, unsigned threads);

  // A file or a folder.
  static std::unique_ptr<Index> open(const std::string& path, const OpenSettings& settings = {});

  // Null for a lone file.
  const ShardSet* shards() const { return set_.get(); }
  std::span<const Member> members() const {
    return set_ ? std::span(set_->members()) : std::span(&*lone_, 1);
  }
  std::span<const std::shared_ptr<Shard>> removals() const;
  bool hides_documents() const {
    return std::ranges::any_of(members(), &Member::removed_documents);
  }
  // Whether it is one shard of several, whose removed documents have no counts to subtract.
  bool lacks_removals() const {
    return removals().empty() && members().size() == 1 && hides_documents();
  }
  // A member as an index of its own.
  const Index& shard_index(size_t which) const { return set_ ? *shard_indexes_[which] : *this; }

  // For what cannot work across shards. `what` names it in the error.
  Shard& lone_shard(const char* what) const;
  // The same, and a folder will do if its one shard is the whole index.
  const Corpus& only_corpus(const char* what) const;

  // For the queries that are not told.
  unsigned threads() const { return threads_; }

  const char* backend_name() const;
  const std::string& options() const;
  const std::vector<Shard::Part>& parts() const { return set_ ? parts_ : lone_->shard()->parts(); }
  // See calzone_index_note.
  std::optional<std::string_view> note(std::string_view key) const {
    return set_ ? find_note(set_->manifest().notes, key) : std::nullopt;
  }
  uint64_t file_size() const;
  uint64_t pages_read() const;
  // See calzone_check.
  void check(uint64_t steps) const;

  uint64_t length() const { return set_ ? set_->length() : lone_->corpus().length(); }
  const Documents& documents() const {
    if (set_) return *set_;
    return lone_->corpus().documents();
  }
  // The document that holds a position, or the whole of a single text.
  Range document_around(uint64_t position) const;
  uint64_t line_at(uint64_t position) const;
  // Whether any document holds the byte.
  bool holds(char byte) const;
  // Whether nine tenths of the text are the letters A, C, G, T, U and N.
  bool holds_mostly_bases() const;
  // Whether its first document is a FASTA record.
  bool is_of_fasta() const;

  uint64_t count(Bytes pattern) const;
  void count_batch(const Batch& batch, std::span<uint64_t> counts, unsigned threads) const;
  void locate(Bytes pattern, Hits& hits, unsigned threads) const;
  void extract(std::span<const Piece> pieces, unsigned threads) const;
  // The most occurrences first, and then by number.
  std::vector<Corpus::DocumentCount> count_in_documents(Bytes pattern) const;

  // Of a lone dyn index. `add` gives the document's number.
  uint64_t add(std::string_view name, Bytes bytes);
  void remove(uint64_t document);

  // Fails, naming the query, unless every shard can extract.
  void require_text(const char* query) const;
  // Fails unless there is a document of that number, or was.
  void check_document(uint64_t document) const;
  // Fails unless it is still there.
  void check_kept(uint64_t document) const;
  // Fails unless the piece lies within the text.
  void check_piece(const Piece& piece) const;

 private:
  template <class Visit>
  void for_each_shard(Visit visit) const;
  Shard& changing_shard(const char* change);

  std::optional<Member> lone_;
  std::unique_ptr<ShardSet> set_;
  unsigned threads_;
  std::vector<std::unique_ptr<Index>> shard_indexes_;
  std::vector<Shard::Part> parts_;
  // For each byte: 0 until `holds` is asked, and then 1 more than its answer.
  // The last entry is for holds_mostly_bases.
  mutable std::array<std::atomic<uint8_t>, UINT8_MAX + 2> held_{};
};

// Fails for an empty or a null one.
void check_pattern(Bytes pattern);

}  // namespace calzone
