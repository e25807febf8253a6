// Builds an index of a text that is not yet in memory: a file, or pieces as they arrive.
#pragma once

#include "src/file/collector.hpp"
#include "src/write/plan/build.hpp"

namespace calzone {

class TextBuilder {
 public:
  // `name` is the text's name in error messages.
  TextBuilder(BuildPlan plan, std::string name);

  void begin_document(std::string_view name);
  void append(Bytes bytes);
  // Adds notes to the current document.
  void add_notes(std::string_view notes);
  // Sets the source of the current document. Either all documents get one, or none does.
  void set_source(SharedSource source);
  // Sets the notes of the index, and adds the sources that have no documents. Call it last.
  void describe_index(std::string notes, std::span<const Source> empty_sources);
  // Ends the last document. The sources are not read afterwards. Returns a hash of them.
  uint64_t end_sources();
  void limit(unsigned threads, std::optional<uint64_t> memory, uint64_t set_aside,
             uint64_t longest_text) {
    plan_.limit(threads, memory, set_aside, longest_text);
  }
  std::unique_ptr<Shard> finish(calzone_on_progress progress, void* context);

 private:
  // Runs step(text). If that throws, the builder becomes unusable.
  template <class Step>
  void advance(Step step);
  void end_document(Collector& text);
  SourceTable::Builder& sources();

  BuildPlan plan_;
  std::optional<Collector> text_;  // none after a failure, or once it is finished
  std::optional<PackedDocuments::Builder> documents_;  // none for a single text
  SharedSource source_;  // of the current document, until `sources_` has it
  std::optional<SourceTable::Builder> sources_;
  std::string index_notes_;
};

std::unique_ptr<Shard> build_from_file(BuildPlan plan, const std::string& path,
                                       calzone_on_progress progress, void* context);

}  // namespace calzone
