// Builds an index in a single file.
#include "src/base/error.hpp"
#include "src/base/warnings.hpp"
#include "src/file/atomic_file.hpp"
#include "src/file/lock.hpp"
#include "src/write/plan/text_builder.hpp"
#include "src/write/writers.hpp"

namespace calzone {
namespace {

// The output's extension does not select a backend, which may surprise a user who names none.
void warn_of_extension(const std::string& path, const Options& options) {
  const auto backends = linked_backends();
  for (const Backend* other : backends.subspan(1)) {
    if (!path.ends_with(other->extension) || options.has("index") || options.has("preset"))
      continue;
    warn(in_quotes(path), " will use the default backend, ", backends[0]->name,
         ", whatever its extension; use `index=", other->name, "` to choose ", other->name);
  }
}

class FileBuild final : public Writer {
 public:
  FileBuild(const std::string& path, const BuildPlan& plan, ProgressCallback progress)
      : Writer(path, plan.options(),
               RepeatedNames(plan.most_list_held() / 8, plan.scratch_folder())),
        plan_(plan),
        progress_(progress) {
    AtomicFile::check(path);
    Lock::check(path);
    refuse_other_file();
    warn_of_extension(path, plan.options());
  }

  // If this file turns out to be the whole text, the build reads it in place without copying it.
  void append_file(const std::string& path) override {
    if (text_ || only_file_) return Writer::append_file(path);
    only_file_ = path;
  }

 private:
  void add_bytes(Bytes bytes) override { text().append(bytes); }
  void start_document(std::string_view name, const Source& /*source*/) override {
    text().begin_document(name);
  }
  void set_source(const SharedSource& source) override { text().set_source(source); }
  void add_notes(std::string_view notes) override { text().add_notes(notes); }

  void finish() override {
    if (!notes().empty()) text().describe_index(notes(), empty_sources());
    const auto index = std::make_shared<const Index>(
        only_file_ ? build_from_file(plan_, *only_file_, progress_.receive, progress_.context)
                   : text().finish(progress_.receive, progress_.context));
    repeats().report([&] { return std::shared_ptr(index); });
    Job(1, progress_.receive, progress_.context).report("saving", 0, 1);
    // Without the lock, a concurrent change could overwrite the new index with the old documents.
    const std::optional<Lock> lock = Lock::if_present(path());
    refuse_other_file();
    index->single_file_shard("saving").save(path());
  }

  void refuse_other_file() const {
    const std::optional<FileVersion> old = FileVersion::at(path());
    if (!old || old->size == 0 || plan_.options().flag("force") || is_index_file(path())) return;
    fail(CALZONE_ERROR_IO, "cannot write the index to ", in_quotes(path()),
         ": that file exists and is not an index. Choose another name, or use `force` to replace "
         "the file");
  }

  TextBuilder& text() {
    if (!text_) text_.emplace(plan_, "the text");
    if (const auto path = std::exchange(only_file_, std::nullopt)) Writer::append_file(*path);
    return *text_;
  }

  BuildPlan plan_;
  ProgressCallback progress_;
  std::optional<TextBuilder> text_;
  std::optional<std::string> only_file_;
};

}  // namespace

std::unique_ptr<Writer> build_file(const std::string& path, const BuildPlan& plan,
                                   ProgressCallback progress) {
  return std::make_unique<FileBuild>(path, plan, progress);
}

}  // namespace calzone
