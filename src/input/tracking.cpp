#include "src/input/tracking.hpp"

#include "src/input/archive_walk.hpp"
#include "src/input/comparison.hpp"

namespace calzone {
namespace {

constexpr const char* kAdviceOnLoss =
    ". If a disk is not mounted, mount it. If the folder in which the index was built has moved, "
    "give its new location with `root`. To remove the files from the index, update with `force`";

void report_changes(const Comparison& comparison, const ReceiveChange& receive) {
  for (const Comparison::Change& change : comparison.changes()) {
    if (!receive(change.kind, change.file.name)) return;
  }
}

// Reads the new and changed files. Each archive is read once, for all its members.
void read_changes(const Comparison& comparison, calzone_writer* writer) {
  const InputSettings* settings = nullptr;
  const InputSettings none;
  FileReader reader(none, [&](const InputFile&) -> const InputSettings& { return *settings; });
  const auto read = [&](const Comparison::Change& change, const InputFile& file) {
    settings = change.settings;
    reader.read(file, receiver_for(writer, change.is_followed));
  };
  std::map<std::string_view, const Comparison::Change*> members;
  for (const Comparison::Change& change : comparison.changes()) {
    if (change.archive) members.emplace(change.file.path, &change);
  }
  for (const Comparison::Change& change : comparison.changes()) {
    if (change.settings != nullptr && !change.archive) read(change, change.file);
    if (!change.archive || !members.contains(change.file.path)) continue;
    LeftOut unused;
    walk_archive(
        *change.archive, *change.settings, false,
        [&](const InputFile& member) {
          if (const auto wanted = members.extract(member.path)) read(*wanted.mapped(), member);
        },
        unused);
    if (members.contains(change.file.path))
      fail(CALZONE_ERROR_IO, in_quotes(change.archive->name), " changed during the update");
  }
  reader.finish();
}

}  // namespace

void find_changes(const std::string& path, const Options& options, const ReceiveChange& receive) {
  const std::string root =
      options.has("root") ? " root=" + quoted_option(options.text("root")) : "";
  calzone_index* index = nullptr;
  check_status(calzone_open(path.c_str(), ("load_if_busy" + root).c_str(), &index));
  const std::unique_ptr<calzone_index, void (*)(calzone_index*)> owner(index, calzone_close);
  const Comparison comparison(index, path, options);
  if (comparison.lacks_a_folder()) fail(CALZONE_ERROR_IO, comparison.loss(), kAdviceOnLoss);
  if (!comparison.loss().empty()) warn(comparison.loss(), kAdviceOnLoss);
  report_changes(comparison, receive);
}

void update(const std::string& path, const Options& options, calzone_on_progress progress,
            void* context, const ReceiveChange& receive) {
  Options for_writer = options;
  for_writer.erase("force");
  for_writer.erase("keep_going");
  calzone_writer* writer = nullptr;
  check_status(calzone_writer_open(path.c_str(), concat("replace", for_writer.as_text()).c_str(),
                                   progress, context, &writer));
  const std::unique_ptr<calzone_writer, void (*)(calzone_writer*)> owner(writer,
                                                                         calzone_writer_close);
  const Comparison comparison(calzone_writer_index(writer), path, options);
  if (!comparison.loss().empty() && !options.flag("force"))
    fail(CALZONE_ERROR_IO, comparison.loss(), kAdviceOnLoss);
  if (comparison.changes().empty() && !options.has("root")) return;
  for (const std::string& place : comparison.forgotten())
    check_status(calzone_writer_forget_source(writer, place.c_str()));
  for (const Comparison::Change& change : comparison.changes()) {
    if (change.kind == CALZONE_FILE_DELETED)
      check_status(calzone_writer_forget_source(writer, change.file.path.c_str()));
  }
  read_changes(comparison, writer);
  check_status(calzone_writer_commit(writer));
  report_changes(comparison, receive);
}

}  // namespace calzone
