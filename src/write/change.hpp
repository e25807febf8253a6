// What all changes of an index share: they decide which documents a new one replaces, and remember
// the files whose documents the user has removed.
#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "src/write/writer.hpp"

namespace calzone {

class Change : public Writer {
 public:
  const Index* index() const final { return index_.get(); }

  void remove(uint64_t document) final;
  void forget_source(const std::string& place) final;

 protected:
  Change(const std::string& path, const Options& options);

  // Opens the index. The subclass calls this once it has the lock.
  void open_index(unsigned threads);
  const std::shared_ptr<Index>& changing() const { return index_; }
  const Options& options() const { return options_; }

  uint64_t first_added() const { return first_added_; }
  // The documents that the commit must remove. Some may have been added by this change.
  const std::set<uint64_t>& removing() const { return removing_; }
  // Returns the trimmed sources after this change. A trimmed source is a file that lacks some or
  // all of its documents. Its stamp lets an update see that they must not be added again.
  std::vector<Source> trimmed_sources();

  virtual void add_document(uint64_t number, std::string_view name) = 0;

 private:
  void admit_source(Source& source) final;
  void start_document(std::string_view name, const Source& source) final;
  // Returns the documents of the file, and takes its records as outdated.
  std::vector<uint64_t> supersede(const std::string& place, bool& was_followed);
  std::vector<uint64_t> older_named(std::string_view name, NameKind kind);
  void admit_loose_name(std::string_view name, NameKind kind);
  void admit_record(std::string_view name, const Source& source);

  Options options_;
  bool replaces_;
  std::shared_ptr<Index> index_;
  uint64_t first_added_ = 0;
  uint64_t next_number_ = 0;
  std::set<uint64_t> removing_;
  std::map<std::string, Source> trimming_;  // by place
  std::set<std::string> superseded_;        // places
  // The documents that this change has added, by the real place of their file or by their name.
  std::unordered_map<std::string, Range> added_files_;
  std::unordered_map<std::string, uint64_t> added_names_;
  Range* current_file_ = nullptr;
  std::map<NameKind, DocumentFinder> finders_;
  std::optional<bool> has_unknown_names_;
};

}  // namespace calzone
