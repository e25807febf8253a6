#include "src/api/text_builder.hpp"

#include "src/base/error.hpp"

namespace calzone {

TextBuilder::TextBuilder(BuildPlan plan, std::string name)
    : plan_(std::move(plan)),
      text_(std::in_place, std::move(name), plan_.most_text_held(), plan_.scratch_folder()) {}

void TextBuilder::require_usable() const {
  if (!text_)
    fail(CALZONE_ERROR_ARGUMENT, "the builder has finished or failed, and can only be closed");
}

void TextBuilder::append(Bytes bytes) {
  require_usable();
  try {
    text_.value().append(bytes);
  } catch (...) {
    text_.reset();
    throw;
  }
}

std::unique_ptr<Index> TextBuilder::finish(calzone_progress progress, void* context) {
  require_usable();
  Collector gathered = std::exchange(text_, std::nullopt).value();
  return plan_.build(
      gathered.is_held() ? Text(std::move(gathered).held()) : Text(std::move(gathered).spooled()),
      progress, context);
}

std::unique_ptr<Index> build_from_file(BuildPlan plan, const std::string& path,
                                       calzone_progress progress, void* context) {
  const auto file = std::make_shared<const File>(File::open(path));
  if (file->is_at(plan.own_file())) {
    fail(CALZONE_ERROR_ARGUMENT, "the option filename names the input ", in_quotes(path),
         "; name another file");
  }
  // The small files of /proc and /sys do not have the size that they give.
  const uint64_t size = file->size().value_or(0);
  if (size <= 64 * kKiB) {
    TextBuilder builder(std::move(plan), path);
    read_pieces(*file, [&](Bytes piece) { builder.append(piece); });
    return builder.finish(progress, context);
  }
  check_text_length(size, path);
  return plan.build(Text(Extent{file, 0, size}), progress, context);
}

}  // namespace calzone
