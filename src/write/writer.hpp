// The object behind a calzone_writer. It builds or changes the index at a path. This class gives
// each document its source, and its subclasses store them.
#pragma once

#include "src/collection/names.hpp"
#include "src/write/intake.hpp"
#include "src/write/plan/build.hpp"
#include "src/write/repeated_names.hpp"

namespace calzone {

// Returns the source of a document whose caller states only the kind of its name.
Source stated_source(Naming naming, std::string_view name);

class Writer {
 public:
  virtual ~Writer() = default;

  static std::unique_ptr<Writer> create(const std::string& path, std::string_view options,
                                        ProgressCallback progress);
  static std::unique_ptr<Writer> open(const std::string& path, std::string_view options,
                                      ProgressCallback progress);

  // The index that is being changed, or null for a new one.
  virtual const Index* index() const { return nullptr; }
  // 0 unless the index is sharded.
  virtual uint64_t shard_size() const { return 0; }

  void set_index_note(std::string_view key, std::string_view value);

  // The documents between these two calls belong to the source. begin_source fills in its target.
  void begin_source(Source source);
  void end_source(std::string_view stamp);

  void begin_document(std::string_view name);
  void append(Bytes bytes) { add_bytes(intake_.take(bytes)); }
  // By default the file's bytes are appended.
  virtual void append_file(const std::string& path);
  void add_note(std::string_view key, std::string_view value);

  // By default these two fail. `place` is absolute.
  virtual void remove(uint64_t document);
  virtual void forget_source(const std::string& place);

  void commit();

 protected:
  Writer(std::string path, const Options& options, RepeatedNames repeats = RepeatedNames());

  const std::string& path() const { return path_; }
  Naming naming() const { return naming_; }
  RealPlaces& real_places() { return real_; }
  // The index's notes. They are final in `finish`.
  std::string& notes() { return notes_; }
  // The files that were read and had no documents.
  const std::vector<Source>& empty_sources() const { return empty_sources_; }
  RepeatedNames& repeats() { return repeats_; }
  Intake& intake() { return intake_; }

  // Called before the first document of a file.
  virtual void admit_source(Source& /*source*/) {}
  virtual void start_document(std::string_view name, const Source& source) = 0;
  // These three apply to the current document.
  virtual void add_bytes(Bytes bytes) = 0;
  virtual void set_source(const SharedSource& source) = 0;
  virtual void add_notes(std::string_view notes) = 0;
  virtual void finish() = 0;

 private:
  void use_source(Source source);
  void end_document();

  std::string path_;
  Naming naming_;
  Intake intake_;
  std::string notes_;
  std::shared_ptr<Source> source_;  // of the current document
  std::string identity_;            // of `source_`
  std::shared_ptr<Source> noted_;   // the source that the last note "file" gave
  bool is_in_source_ = false;
  bool source_has_documents_ = false;
  bool has_files_ = false;
  uint64_t documents_ = 0;
  std::vector<Source> empty_sources_;
  RealPlaces real_;
  RepeatedNames repeats_;
};

}  // namespace calzone
