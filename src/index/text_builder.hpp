// Builds an index of a text that is not yet in memory: a file, or pieces as they arrive.
#pragma once

#include "src/index/build.hpp"
#include "src/store/collector.hpp"

namespace calzone {

// The object behind a calzone_builder.
class TextBuilder {
 public:
  // `name` is the text's name in error messages.
  TextBuilder(BuildPlan plan, std::string name);

  void begin_document(std::string_view name);
  void append(Bytes bytes);
  // Adds notes to the current document.
  void add_notes(std::string_view notes);
  void limit(unsigned threads, std::optional<uint64_t> memory) { plan_.limit(threads, memory); }
  std::unique_ptr<Shard> finish(calzone_on_progress progress, void* context);

 private:
  // Runs step(text). If that throws, the builder becomes unusable.
  template <class Step>
  void advance(Step step);
  void end_document(Collector& text);

  BuildPlan plan_;
  std::optional<Collector> text_;  // none after a failure, or once it is finished
  std::optional<PackedDocuments::Builder> documents_;  // none for a single text
};

std::unique_ptr<Shard> build_from_file(BuildPlan plan, const std::string& path,
                                       calzone_on_progress progress, void* context);

}  // namespace calzone
