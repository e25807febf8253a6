#include "src/input/inputs.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include "src/base/warnings.hpp"
#include "src/input/content.hpp"
#include "src/input/fasta.hpp"
#include "src/input/file_kinds.hpp"
#include "src/store/container.hpp"
#include "src/store/folder.hpp"
#include "util/error.hpp"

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

// Files of one kind, which get one warning between them.
class Noticed {
 public:
  void add(std::string what) {
    if (files_++ == 0) first_ = std::move(what);
  }

  void report(std::string_view advice) const {
    if (files_ == 0) return;
    warn(first_,
         files_ == 1 ? ""
                     : concat(", like ", files_ - 1, files_ == 2 ? " more file" : " more files"),
         advice);
  }

 private:
  std::string first_;
  uint64_t files_ = 0;
};

class InputReader {
 public:
  InputReader(const InputSettings& settings, const Receiver& receiver)
      : settings_(settings), receiver_(receiver) {}

  void read(std::span<const std::string> paths) {
    // A missing input is found before the others are read.
    for (const std::string& path : paths) {
      has_documents_ = has_documents_ || paths.size() > 1 || (path != "-" && is_folder(path));
      refuse_same_file(path, settings_.output);
    }
    for (const std::string& path : paths)
      path != "-" && is_folder(path) ? read_folder(path, FolderEntries(path))
                                     : read_file(path, true, receiver_);
    if (files_ == 0)
      fail(CALZONE_ERROR_ARGUMENT, "there are no files in ", in_quotes(join(paths, " ")));
    compressed_.report(
        ". The compressed bytes are indexed, so searches will miss the text. Use --unpack to index "
        "the text, or --raw if the bytes are meant");
    fasta_.report(
        ". Headers and line ends are indexed too, so searches will miss sequences that cross a "
        "line. Use --fasta to index the records, or --raw if the bytes are meant");
  }

 private:
  // As with grep -r, links within a folder are not followed.
  void read_folder(const std::string& folder, const FolderEntries& entries) {
    for (size_t at = 0; at < entries.size(); ++at) {
      const std::string path = path_within(folder, entries[at]);
      struct stat status {};
      if (!succeeds([&] {
            if (lstat(path.c_str(), &status) != 0) fail_io("examine", path);
          }))
        continue;
      if (is_same(status, output_) && (S_ISDIR(status.st_mode) || is_index_file(path))) {
        warn(in_quotes(path), " is the index that is being replaced, and is left out");
      } else if (S_ISDIR(status.st_mode)) {
        std::optional<FolderEntries> inner;
        if (succeeds([&] { inner.emplace(path); }) && inner) read_folder(path, *inner);
      } else if (!S_ISREG(status.st_mode)) {
        warn(in_quotes(path), S_ISLNK(status.st_mode) ? " is a symbolic link, and is left out"
                                                      : " is not a regular file, and is left out");
      } else {
        if (is_same(status, output_)) refuse_same_file(path, settings_.output);
        if (!settings_.keep_going || is_readable(path)) read_file(path, false, receiver_);
      }
    }
  }

  // Under keep_going, a failure is a warning.
  template <class Step>
  bool succeeds(Step step) const {
    try {
      step();
      return true;
    } catch (const Error& error) {
      if (!settings_.keep_going || error.code() == CALZONE_ERROR_MEMORY) throw;
      warn(error.what(), "; it is left out");
      return false;
    }
  }

  // A file is tried to its end first, since half a document cannot be taken back.
  bool is_readable(const std::string& path) const {
    return succeeds([&] {
      const WarningsDiverted muted;
      const auto ignore = [](std::string_view) {};
      InputReader(*this).read_file(path, false, {ignore, ignore});
    });
  }

  Compression format_to_unpack(const std::string& path, bool is_named, RawInput& raw) {
    if (settings_.raw) return Compression::kNone;
    const Compression found = compression_ahead(raw);
    const bool is_promised = path.ends_with(".gz");
    if (found == Compression::kNone) return is_promised ? Compression::kGzip : found;
    if (settings_.unpack || settings_.fasta ||
        (found == compression_named(path) && (is_named || is_promised)))
      return found;
    compressed_.add(concat(raw.name(), " is compressed with ", name_of(found)));
    return Compression::kNone;
  }

  void judge_start(std::string_view start, const std::string& name) {
    if (settings_.raw) return;
    if (looks_like_fasta(start)) fasta_.add(name + " looks like FASTA");
    if (looks_like_wide_text(start)) {
      warn(
          name,
          " looks like UTF-16 or UTF-32. Its bytes are indexed as they are, with zeros between the "
          "letters, so patterns in UTF-8 will miss it; convert it with iconv");
    }
  }

  void read_file(const std::string& path, bool is_named, const Receiver& to) {
    Content content(path);
    const std::string& name = content.raw().name();
    const Compression format = format_to_unpack(path, is_named, content.raw());
    content.unpack(format, settings_.memory);
    ++files_;
    if (settings_.fasta) {
      const auto begin_record = [&](std::string_view header) {
        to.begin_document(header);
        to.note("file", path);
      };
      FastaReader reader(name, begin_record, to.append,
                         [&](std::string_view runs) { to.note("lowercase", runs); });
      for (std::string_view piece; !(piece = content.next()).empty();) reader.read(piece);
      return reader.finish();
    }
    if (has_documents_) to.begin_document(path);
    if (!has_documents_ && to.take_file && format == Compression::kNone && path != "-" &&
        content.raw().is_regular_file()) {
      judge_start(content.raw().peek(kBytesToGuessFrom).substr(0, kBytesToGuessFrom), name);
      return to.take_file(path);
    }
    std::string start;
    for (std::string_view piece; !(piece = content.next()).empty(); to.append(piece))
      start += piece.substr(0, kBytesToGuessFrom - start.size());
    judge_start(start, name);
  }

  const InputSettings& settings_;
  const Receiver& receiver_;
  std::optional<FileVersion> output_ = FileVersion::at(settings_.output);
  bool has_documents_ = settings_.documents;
  uint64_t files_ = 0;
  Noticed compressed_;
  Noticed fasta_;
};

}  // namespace

void read_inputs(std::span<const std::string> paths, const InputSettings& settings,
                 const Receiver& receiver) {
  if (settings.raw && settings.unpack)
    fail(CALZONE_ERROR_OPTION, "--raw does not go with --unpack");
  InputReader(settings, receiver).read(paths);
}

void refuse_same_file(const std::string& input, const std::string& output) {
  const struct stat status = status_of_input(input);
  if ((S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)) &&
      is_same(status, FileVersion::at(output))) {
    fail(CALZONE_ERROR_ARGUMENT, "the output ", in_quotes(output),
         " is the input; name another file");
  }
}

}  // namespace calzone
