// The object behind a calzone_writer. It builds or changes the index at a path.
#pragma once

#include <unordered_map>

#include "src/index/build.hpp"
#include "src/index/index.hpp"
#include "src/index/names.hpp"

namespace calzone {

class Writer {
 public:
  virtual ~Writer() = default;

  static std::unique_ptr<Writer> create(const std::string& path, std::string_view options,
                                        ProgressCallback progress);
  static std::unique_ptr<Writer> open(const std::string& path, std::string_view options,
                                      ProgressCallback progress);

  // The index that is being changed, or null for a new one.
  virtual const Index* index() const { return nullptr; }

  // Null unless the index is sharded.
  virtual Manifest* manifest() { return nullptr; }

  virtual void begin_document(std::string_view name) = 0;
  virtual void append(Bytes bytes) = 0;
  // Adds notes to the current document.
  virtual void add_notes(std::string_view notes) = 0;
  // By default the file's bytes are appended.
  virtual void append_file(const std::string& path);
  // By default it fails.
  virtual void remove(uint64_t document);
  virtual void commit() = 0;
};

// Applies the options names and replace to the documents that a change adds.
class NameGuard {
 public:
  // `documents` must outlive it.
  NameGuard(const Documents& documents, const Options& options);

  // Registers a new document with the number `document`, and returns the documents that it
  // replaces. Fails if there are any and the option replace is not set.
  std::vector<uint64_t> admit(std::string_view name, uint64_t document,
                              const std::function<bool(uint64_t)>& is_removed);

  bool may_repeat() const { return naming_ == Naming::kRecords; }
  // Call this with the documents as they are after the change.
  void warn_of_repeats(const Documents& documents) const;

 private:
  const Documents& documents_;
  Naming naming_;
  bool replaces_;
  uint64_t first_added_ = UINT64_MAX;
  NameKeys keys_;
  std::optional<NameTable> older_;
  std::unordered_map<std::string, uint64_t> added_;
};

}  // namespace calzone
