#include "src/write/plan/text_builder.hpp"

#include "src/base/error.hpp"
#include "src/base/text_length.hpp"

namespace calzone {

TextBuilder::TextBuilder(BuildPlan plan, std::string name)
    : plan_(std::move(plan)),
      text_(std::in_place, std::move(name), plan_.most_text_held(), plan_.scratch_folder()) {}

template <class Step>
void TextBuilder::advance(Step step) {
  if (!text_)
    fail(CALZONE_ERROR_ARGUMENT, "the builder has finished or failed, and can only be closed");
  try {
    step(*text_);
  } catch (...) {
    text_.reset();
    throw;
  }
}

void TextBuilder::end_document(Collector& text) {
  if (!documents_) return;
  if (source_ != nullptr) sources().add(std::exchange(source_, nullptr), 1);
  documents_->end();
  text.append({&PackedDocuments::Builder::kPlaceholder, 1});
}

void TextBuilder::begin_document(std::string_view name) {
  advance([&](Collector& text) {
    if (!documents_ && text.size() > 0)
      fail(CALZONE_ERROR_ARGUMENT, "bytes were appended before the first document");
    end_document(text);
    if (!documents_) documents_.emplace(plan_.most_list_held(), plan_.scratch_folder());
    documents_->begin(name);
  });
}

void TextBuilder::append(Bytes bytes) {
  advance([&](Collector& text) {
    text.append(bytes);
    if (documents_) documents_->append(bytes);
  });
}

void TextBuilder::add_notes(std::string_view notes) {
  advance([&](Collector& /*text*/) {
    if (!documents_) fail(CALZONE_ERROR_ARGUMENT, "a note came before the first document");
    documents_->add_notes(notes);
  });
}

SourceTable::Builder& TextBuilder::sources() {
  return sources_ ? *sources_
                  : sources_.emplace(plan_.most_list_held() / 2, plan_.scratch_folder());
}

void TextBuilder::set_source(SharedSource source) { source_ = std::move(source); }

uint64_t TextBuilder::end_sources() {
  if (source_ != nullptr) sources().add(std::exchange(source_, nullptr), 1);
  return sources_ ? sources_->end_run() : 0;
}

void TextBuilder::describe_index(std::string notes, std::span<const Source> empty_sources) {
  index_notes_ = std::move(notes);
  end_sources();
  for (const Source& source : empty_sources) sources().add(source, 0);
}

std::unique_ptr<Shard> TextBuilder::finish(calzone_on_progress progress, void* context) {
  std::unique_ptr<Shard> index;
  advance([&](Collector& text) {
    end_document(text);
    if (documents_) documents_->put_separators(text);
    index = plan_.build(Text::of(std::move(text)), progress, context, std::move(documents_));
    index->set_labels(sources_ ? std::move(*sources_).finish() : SourceTable(), index_notes_);
  });
  text_.reset();
  return index;
}

std::unique_ptr<Shard> build_from_file(BuildPlan plan, const std::string& path,
                                       calzone_on_progress progress, void* context) {
  const auto file = std::make_shared<const File>(File::open(path));
  if (file->is_at(plan.own_file())) {
    fail(CALZONE_ERROR_ARGUMENT, "the option filename would overwrite the input ", in_quotes(path),
         "; choose another file");
  }
  // The small files in /proc and /sys report wrong sizes, so small files are read to their end.
  const uint64_t size = file->size().value_or(0);
  if (size <= 64 * kKiB) {
    TextBuilder builder(std::move(plan), path);
    read_pieces(*file, [&](Bytes piece) { builder.append(piece); });
    return builder.finish(progress, context);
  }
  check_text_length(size, in_quotes(path));
  return plan.build(Text(Extent{file, 0, size}), progress, context);
}

}  // namespace calzone
