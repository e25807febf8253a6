#include "src/input/tracking.hpp"

#include <filesystem>
#include <unordered_map>

#include "src/input/stamps.hpp"
#include "src/store/folder.hpp"

namespace calzone {
namespace {

// The keys of the index's notes. In "inputs", each path starts with 'd' for a folder or 'f' for a
// file, and ends in a zero byte.
constexpr const char* kRootNote = "root";
constexpr const char* kInputsNote = "inputs";
constexpr const char* kRulesNote = "rules";
// Every query reads the manifest, so it lists at most this many files. If more were named, they are
// recognised by their stamps instead.
constexpr size_t kMostNamedFiles = 256;

void check_status(int status) {
  if (status != CALZONE_OK) fail(static_cast<calzone_error>(status), calzone_error_message());
}

Receiver receiver_for(calzone_writer* writer) {
  return {[=](std::string_view name) {
            check_status(calzone_writer_begin_document(writer, name.data(), name.size()));
          },
          [=](std::string_view bytes) {
            if (!bytes.empty())
              check_status(calzone_writer_append(writer, bytes_of(bytes).data(), bytes.size()));
          },
          [=](const std::string& path) {
            check_status(calzone_writer_append_file(writer, path.c_str()));
          },
          [=](const char* key, std::string_view value) {
            check_status(calzone_writer_note(writer, key, bytes_of(value).data(), value.size()));
          }};
}

void set_note(calzone_writer* writer, const char* key, std::string_view value) {
  check_status(calzone_writer_index_note(writer, key, bytes_of(value).data(), value.size()));
}

std::string_view index_note(const calzone_index* index, const char* key) {
  const uint8_t* value = nullptr;
  size_t length = 0;
  check_status(calzone_index_note(index, key, &value, &length));
  return chars_of({value, length});
}

std::string real_folder(const std::string& path) {
  std::error_code error;
  std::string real = std::filesystem::canonical(path, error);
  if (error) fail(CALZONE_ERROR_IO, "cannot open ", in_quotes(path), ": ", error.message());
  return real;
}

std::string_view without_dot(std::string_view name) {
  while (name.starts_with("./")) name.remove_prefix(2);
  return name;
}

// The differences between an index and its files.
class Comparison {
 public:
  struct Change {
    calzone_change kind;
    InputFile file;
    std::vector<uint64_t> documents;
  };

  Comparison(const calzone_index* index, const std::string& path, const Options& options) {
    if (index_note(index, kRootNote).empty() || calzone_documents(index) == 0) {
      fail(CALZONE_ERROR_UNSUPPORTED, in_quotes(path),
           " does not record the files that it was built from. Only a sharded index of files "
           "does. Build one at a new path, with --shard-size or with --preset code or corpus");
    }
    settings_ =
        InputSettings(InputSettings::parse(index_note(index, kRulesNote), "the index's rules"));
    settings_.root = options.has("root") ? real_folder(std::string(options.text("root")))
                                         : std::string(index_note(index, kRootNote));
    settings_.output = path;
    settings_.memory = options.number("memory", UINT64_MAX);
    settings_.documents = settings_.stamps = true;
    for (std::string_view inputs = index_note(index, kInputsNote); inputs.size() > 1;) {
      const std::string_view one = inputs.substr(0, inputs.find('\0', 1));
      (one[0] == 'd' ? folders_ : files_).emplace_back(one.substr(1));
      inputs.remove_prefix(std::min(one.size() + 1, inputs.size()));
    }
    list_known(index);
    walk();
    for (auto& [key, known] : known_) {
      if (!known.is_seen && (!known.stamp.empty() || lies_in_folders(known.name)))
        changes_.push_back(
            {CALZONE_FILE_DELETED, {std::string(known.name)}, std::move(known.documents)});
    }
    std::ranges::sort(changes_, {},
                      [](const Change& one) -> const std::string& { return one.file.name; });
  }

  const InputSettings& settings() const { return settings_; }
  const std::vector<Change>& changes() const { return changes_; }

 private:
  struct Known {
    std::string_view name;
    std::string_view stamp;  // empty if it was added by other means
    std::vector<uint64_t> documents;
    bool is_seen = false;
  };

  void list_known(const calzone_index* index) {
    known_.reserve(std::min<uint64_t>(calzone_documents(index), kMiB));
    for (uint64_t number = 0; number < calzone_documents(index); ++number) {
      calzone_document document{};
      check_status(calzone_document_info(index, number, &document));
      if (document.is_removed != 0) continue;
      const auto note = [&](const char* key) {
        const uint8_t* value = nullptr;
        size_t length = 0;
        check_status(calzone_document_note(index, number, key, &value, &length));
        return chars_of({value, length});
      };
      const std::string_view name = note("file").empty()
                                        ? std::string_view(document.name, document.name_length)
                                        : note("file");
      Known& known = known_[without_dot(name)];
      known.name = name;
      known.stamp = note(kStampNote);
      known.documents.push_back(number);
    }
  }

  bool lies_in_folders(std::string_view name) const {
    return std::ranges::any_of(folders_, [&](const std::string& folder) {
      return name.starts_with(path_within(folder, ""));
    });
  }

  bool exists(const std::string& name) const {
    const std::string path = path_from(settings_.root, name);
    if (FileVersion::at(path)) return true;
    if (errno != ENOENT && errno != ENOTDIR) fail_io("examine", path);
    return false;
  }

  // A disk that is not mounted must not empty the index.
  void require_folder(const std::string& name) const {
    if (!exists(name))
      fail(CALZONE_ERROR_IO, "the index's folder ", in_quotes(path_from(settings_.root, name)),
           " is gone. If the folder in which the index was built has moved, give its new location "
           "with --root");
  }

  void walk() {
    for (const std::string& folder : folders_) require_folder(folder);
    std::vector<std::string> listed;
    if (!settings_.files_from.empty() && exists(settings_.files_from)) {
      listed = read_file_list(settings_);
    } else {
      for (const auto& [key, known] : known_) {
        if (!known.stamp.empty() && !lies_in_folders(known.name)) listed.emplace_back(known.name);
      }
    }
    if (folders_.empty() && !listed.empty() && !listed[0].starts_with('/')) require_folder(".");
    const WarningsDiverted muted;
    const FileReader reader(settings_);
    FileWalk walk(settings_, [&](const InputFile& file) { compare(file, reader); });
    for (const std::vector<std::string>* names : {&folders_, &files_, &listed}) {
      for (const std::string& name : *names) {
        if (exists(name)) walk.walk(name, names == &listed);
      }
    }
  }

  void compare(const InputFile& file, const FileReader& reader) {
    const auto found = known_.find(without_dot(file.name));
    Known* const known = found == known_.end() ? nullptr : &found->second;
    if (known != nullptr ? known->is_seen : !new_.emplace(without_dot(file.name)).second) return;
    const bool is_untouched = known != nullptr && Stamper::has_status(known->stamp, file.status);
    if (!is_untouched &&
        (!S_ISREG(file.status.st_mode) || (file.status.st_size == 0 && reader.has_records(file)) ||
         !reader.is_readable(file) || reader.is_binary(file)))
      return;
    if (known == nullptr) return changes_.push_back({CALZONE_FILE_NEW, file, {}});
    known->is_seen = true;
    if (!is_untouched && !Stamper::have_same_content(known->stamp, reader.stamp_of(file)))
      changes_.push_back({CALZONE_FILE_CHANGED, file, std::move(known->documents)});
  }

  InputSettings settings_;
  std::vector<std::string> folders_;
  std::vector<std::string> files_;
  std::unordered_map<std::string_view, Known> known_;
  std::unordered_set<std::string> new_;
  std::vector<Change> changes_;
};

void report_changes(const Comparison& comparison, const ReceiveChange& receive) {
  for (const Comparison::Change& change : comparison.changes()) {
    if (!receive(change.kind, change.file.name)) return;
  }
}

}  // namespace

void write_inputs(calzone_writer* writer, std::span<const std::string> paths, Options options) {
  InputSettings settings(options);
  const bool is_new = calzone_writer_index(writer) == nullptr;
  settings.documents = settings.documents || !is_new;
  settings.stamps = is_new && !settings.is_part && calzone_writer_is_sharded(writer) != 0;
  if (settings.stamps) {
    std::string inputs;
    for (const std::string& path : paths) {
      const bool is_a_folder = is_folder(path_from(settings.root, path));
      if (path != "-" && (is_a_folder || paths.size() <= kMostNamedFiles))
        (inputs += concat(is_a_folder ? "d" : "f", path)) += '\0';
    }
    options.erase("output");
    options.erase("memory");
    // A list on a pipe cannot be read again.
    std::error_code error;
    if (settings.files_from == "-" || settings.files_from.starts_with("/dev/") ||
        !std::filesystem::is_regular_file(path_from(settings.root, settings.files_from), error)) {
      options.erase("files_from");
      options.erase("null");
    }
    const std::string root =
        settings.root.empty() ? std::filesystem::current_path(error).string() : settings.root;
    set_note(writer, kRootNote, root);
    set_note(writer, kInputsNote, inputs);
    set_note(writer, kRulesNote, options.as_text());
  }
  read_inputs(paths, std::move(settings), receiver_for(writer));
}

void find_changes(const std::string& path, const Options& options, const ReceiveChange& receive) {
  calzone_index* index = nullptr;
  check_status(calzone_open(path.c_str(), "map", &index));
  const std::unique_ptr<calzone_index, void (*)(calzone_index*)> owner(index, calzone_close);
  report_changes(Comparison(index, path, options), receive);
}

void update(const std::string& path, const Options& options, calzone_on_progress progress,
            void* context, const ReceiveChange& receive) {
  if (!is_folder(path)) find_changes(path, options, receive);  // it fails with the cause
  Options for_writer = options;
  for_writer.erase("root");
  calzone_writer* writer = nullptr;
  check_status(calzone_writer_open(path.c_str(), concat("names=none", for_writer.as_text()).c_str(),
                                   progress, context, &writer));
  const std::unique_ptr<calzone_writer, void (*)(calzone_writer*)> owner(writer,
                                                                         calzone_writer_close);
  const Comparison comparison(calzone_writer_index(writer), path, options);
  if (comparison.changes().empty() && !options.has("root")) return;
  set_note(writer, kRootNote, comparison.settings().root);
  FileReader reader(comparison.settings());
  for (const Comparison::Change& change : comparison.changes()) {
    for (const uint64_t document : change.documents)
      check_status(calzone_writer_remove(writer, document));
    if (change.kind != CALZONE_FILE_DELETED) reader.read(change.file, receiver_for(writer));
  }
  reader.finish();
  check_status(calzone_writer_commit(writer));
  report_changes(comparison, receive);
}

}  // namespace calzone
