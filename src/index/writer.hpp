// What a calzone_writer points to: it builds or changes the index at a path.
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
  // For the current document.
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
  // `documents` must outlast it.
  NameGuard(const Documents& documents, const Options& options);

  // For a new document, which gets the number `document`: gives those that it replaces.
  // Fails if there are any, and replacing was not asked for.
  std::vector<uint64_t> admit(std::string_view name, uint64_t document,
                              const std::function<bool(uint64_t)>& is_removed);

  bool may_repeat() const { return naming_ == Naming::kRecords; }
  // After the change.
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
