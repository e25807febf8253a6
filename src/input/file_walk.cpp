#include "src/input/file_walk.hpp"

#include <unistd.h>

#include "src/base/cancel.hpp"
#include "src/file/folder.hpp"
#include "src/file/layout.hpp"
#include "src/input/file_kinds.hpp"

namespace calzone {
namespace {

struct stat status_of_input(const std::string& path) {
  struct stat status {};
  if ((path == "-" ? fstat(STDIN_FILENO, &status) : stat(path.c_str(), &status)) != 0)
    fail_io("open", path);
  return status;
}

bool is_same(const struct stat& status, const std::optional<FileVersion>& other) {
  return other && other->is_same_file({status.st_dev, status.st_ino});
}

bool has_own_repository(const std::string& folder) {
  return FileVersion::at(path_within(folder, ".git")).has_value();
}

std::string files_and_folders(std::array<uint64_t, 2> numbers) {
  const auto [files, folders] = numbers;
  return concat(files > 0 ? concat(files, files == 1 ? " file" : " files") : "",
                files > 0 && folders > 0 ? " and " : "",
                folders > 0 ? concat(folders, folders == 1 ? " folder" : " folders") : "");
}

void add_listed_paths(const std::string& list, const InputSettings& settings,
                      std::vector<std::string>& paths) {
  constexpr uint64_t kLongestList = 1024 * kMiB;
  Content content(path_from(settings.root, list));
  const std::string& name = content.name();
  content.unpack(list);
  std::string text;
  for (std::string_view piece; !(piece = content.next()).empty();) {
    if (text.size() + piece.size() > kLongestList)
      fail(CALZONE_ERROR_LIMIT, "the list ", name, " is longer than ", size_text(kLongestList));
    text += piece;
  }
  const auto add = [&](std::string_view path) {
    if (!path.empty()) paths.emplace_back(path == "-" ? "./-" : path);
  };
  if (settings.list_has_zeros) {
    for (size_t start = 0; start < text.size();
         start = std::min(text.find('\0', start), text.size()) + 1)
      add(&text[start]);
    return;
  }
  refuse_unusable(text, name, "a list of files");
  text = decode_typed(text, name);
  for (const TypedLine& line : nonempty_lines(text)) {
    refuse_zero_bytes(line.text, name, line.number,
                      "; for paths that end in zero bytes, use `null`");
    // Trailing blanks are taken for an editor's and dropped, unless a file has exactly that name.
    const std::string_view shortened = line.text.substr(0, line.text.find_last_not_of(" \t") + 1);
    add(shortened != line.text && FileVersion::at(path_from(settings.root, line.text)) ? line.text
                                                                                       : shortened);
  }
}

}  // namespace

void refuse_same_file(const std::string& input, const std::string& output) {
  const struct stat status = status_of_input(input);
  if ((S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)) &&
      is_same(status, FileVersion::at(output)))
    fail(CALZONE_ERROR_ARGUMENT, "the output ", in_quotes(output),
         " is the input; choose another file");
}

bool is_stream_name(std::string_view name) {
  return name == "-" || name == "/dev/stdin" || name.starts_with("/dev/fd/") ||
         name.starts_with("/proc/");
}

std::shared_ptr<Content> open_content(const InputFile& file, const InputSettings& settings) {
  std::shared_ptr<Content> content = file.open ? file.open() : std::make_shared<Content>(file.path);
  if (!settings.raw) content->unpack(file.name, settings.memory);
  return content;
}

std::vector<std::string> read_file_list(const InputSettings& settings) {
  std::vector<std::string> paths;
  for (const std::string& list : settings.files_from) add_listed_paths(list, settings, paths);
  return paths;
}

Inputs::Inputs(std::span<const std::string> paths, InputSettings& settings) : named(paths) {
  for (const std::string& name : paths) {
    const std::string path = name == "-" ? name : path_from(settings.root, name);
    settings.documents = settings.documents || paths.size() > 1 || (path != "-" && is_folder(path));
    refuse_same_file(path, settings.output);
  }
  if (!settings.files_from.empty()) listed = read_file_list(settings);
}

template <class Step>
bool FileWalk::succeeds(const std::string& name, bool may_skip, Step step) {
  std::optional<std::string> trouble;
  may_skip || skips_named_ ? void(trouble = trouble_in(settings_, step)) : step();
  if (!trouble) return true;
  warn(*trouble, "; it is left out");
  troubles_.emplace_back(name, std::move(*trouble));
  return false;
}

void FileWalk::walk_all(bool skips_named) {
  skips_named_ = skips_named;
  for (const std::string& name : inputs_.named) walk(name, false);
  for (const std::string& name : inputs_.listed) walk(name, true);
}

bool FileWalk::is_first_visit(const InputFile& file) {
  return inputs_.named.size() + inputs_.listed.size() < 2 || is_stream(file) ||
         seen_.insert(real_(path_from(here_, file.path))).second;
}

void FileWalk::walk(const std::string& name, bool is_listed) {
  check_cancelled();
  InputFile file = {name,
                    name == "-" ? name : path_from(settings_.root, name),
                    !settings_.are_found,
                    is_listed,
                    {}};
  if (!succeeds(name, is_listed, [&] { file.status = status_of_input(file.path); })) return;
  if (is_listed && !settings_.choice.rules.takes_folders_of(name))
    return left_out_.add(LeftOut::kByGlob, S_ISDIR(file.status.st_mode));
  if (is_listed &&
      (is_same(file.status, output_) || name.starts_with(path_within(settings_.output, ""))) &&
      output_)
    return left_out_.add("of the index itself");
  if (name != "-" && S_ISDIR(file.status.st_mode)) return walk_folder(name, true, {});
  if (choice_for(file, settings_).rules.excludes_file(name) && name != "-")
    return left_out_.add(LeftOut::kByGlob);
  file.is_archive = is_archive_ && is_archive_(file);
  if (!file.is_archive) return offer(file);
  if (is_first_visit(file)) visit_(file);
}

void FileWalk::offer(const InputFile& file) {
  const FileChoice& choice = choice_for(file, settings_);
  if (file.name != "-" && !choice.rules.takes_file(file.name))
    return left_out_.add(LeftOut::kByGlob);
  if (static_cast<uint64_t>(file.status.st_size) > choice.most_size)
    return left_out_.add(LeftOut::kTooLarge);
  if (is_first_visit(file)) visit_(file);
}

void FileWalk::walk_folder(const std::string& name, bool is_named, Listed git) {
  if (!(is_named ? settings_.named : settings_.choice).rules.takes_folder(name))
    return left_out_.add(LeftOut::kByGlob, true);
  const std::string path = path_from(settings_.root, name);
  // A list may name both a folder and the folders within it.
  if (!inputs_.listed.empty() && !seen_.insert(real_(path_from(here_, path))).second) return;
  std::optional<FolderEntries> entries;
  succeeds(name, !is_named, [&] { entries.emplace(path); });
  if (!entries) return;
  std::optional<GitListing> own;
  if (settings_.gitignore != InputSettings::kNever && git.listing == nullptr) {
    if ((is_named ? is_in_work_tree(path) : has_own_repository(path)) &&
        !succeeds(name, !is_named, [&] { own.emplace(path); }))
      return;
    if (!own && is_named && settings_.gitignore == InputSettings::kAlways)
      fail(CALZONE_ERROR_ARGUMENT, "`gitignore` needs a git work tree, and ", in_quotes(name),
           " is not in one");
    // If the user names a folder that git ignores, its files are included.
    if (own && (!own->empty() || !is_named || settings_.gitignore == InputSettings::kAlways))
      git = {&*own, path_within(name, "").size()};
  }
  for (size_t at = 0; at < entries->size(); ++at) {
    const std::string_view entry = (*entries)[at];
    if (entry != ".git" || settings_.gitignore == InputSettings::kNever)
      walk_entry({path_within(name, entry), path_within(path, entry), false, false, {}}, git);
  }
}

// As with grep -r, links within a folder are not followed.
void FileWalk::walk_entry(InputFile file, Listed git) {
  check_cancelled();
  if (!succeeds(file.name, true, [&] {
        if (lstat(file.path.c_str(), &file.status) != 0) fail_io("examine", file.path);
      }))
    return;
  const bool is_a_folder = S_ISDIR(file.status.st_mode);
  const std::string_view in_git = std::string_view(file.name).substr(git.start);
  if (is_same(file.status, output_) && (is_a_folder || is_index_file(file.path))) {
    warn(in_quotes(file.name), " is the index itself, and is left out");
  } else if (git.listing != nullptr && is_a_folder && git.listing->has_file(in_git) &&
             has_own_repository(file.path)) {
    walk_folder(file.name, false, {});  // a submodule has rules of its own
  } else if (git.listing != nullptr && !(is_a_folder ? git.listing->has_files_within(in_git) ||
                                                           git.listing->could_not_read(in_git)
                                                     : git.listing->has_file(in_git))) {
    left_out_.add("ignored by git", is_a_folder);
  } else if (is_a_folder) {
    walk_folder(file.name, false, git);
  } else if (S_ISREG(file.status.st_mode)) {
    if (is_same(file.status, output_)) refuse_same_file(file.path, settings_.output);
    offer(file);
  } else if (settings_.choice.skips_binary || settings_.gitignore != InputSettings::kNever ||
             !settings_.choice.rules.empty()) {
    left_out_.add(S_ISLNK(file.status.st_mode) ? LeftOut::kBySymbolicLink : LeftOut::kNotRegular);
  } else {
    warn(in_quotes(file.name), S_ISLNK(file.status.st_mode)
                                   ? " is a symbolic link, and is left out"
                                   : " is not a regular file, and is left out");
  }
}

std::string LeftOut::summary() const {
  std::vector<std::string> parts;
  for (const auto& [reason, numbers] : numbers_)
    parts.push_back(concat(files_and_folders(numbers), " ", reason));
  return parts.empty() ? "" : concat("left out ", join(parts, ", "));
}

}  // namespace calzone
