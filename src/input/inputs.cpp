#include "src/input/inputs.hpp"

#include "src/input/fasta.hpp"
#include "src/input/file_kinds.hpp"
#include "src/input/stamps.hpp"
#include "src/store/folder.hpp"

namespace calzone {
namespace {

// Takes the pieces of a file, and an empty one at its end.
using TakePiece = std::function<void(std::string_view piece)>;

TakePiece fasta_records(const InputFile& file, const std::string& name, const Receiver& to) {
  const auto begin_record = [&](std::string_view header) {
    to.begin_document(header);
    to.note("file", file.name);
  };
  return [reader = FastaReader(name, begin_record, to.append, [&](std::string_view runs) {
            to.note("lowercase", runs);
          })](std::string_view piece) mutable {
    piece.empty() ? reader.finish() : reader.read(piece);
  };
}

TakePiece jsonl_records(const InputFile& file, const std::string& name,
                        const InputSettings& settings, const Receiver& to) {
  const auto take = [&](const JsonRecord& record, uint64_t line) {
    to.begin_document(settings.fields.name.empty() ? concat(file.name, ":", line) : record.name);
    to.note("file", file.name);
    to.note("fields", record.others);
    to.append(record.text);
  };
  return [reader =
              std::make_shared<JsonLinesReader>(name, settings.fields, settings.keep_going, take)](
             std::string_view piece) { reader->read(piece); };
}

// Walks all inputs, and returns the summary of what was skipped.
std::string walk_all(FileWalk& walk, std::span<const std::string> paths,
                     const InputSettings& settings) {
  const std::vector<std::string> listed =
      settings.files_from.empty() ? std::vector<std::string>() : read_file_list(settings);
  for (const std::string& path : paths) walk.walk(path, false);
  for (const std::string& path : listed) walk.walk(path, true);
  return walk.summary();
}

}  // namespace

void FileReader::GroupedWarning::add(std::string what) {
  if (files++ == 0) first = std::move(what);
}

void FileReader::GroupedWarning::report(std::string_view advice) const {
  if (files > 0)
    warn(first,
         files == 1 ? "" : concat(", like ", files - 1, files == 2 ? " more file" : " more files"),
         advice);
}

void FileReader::finish() const {
  compressed_.report(
      ". The compressed bytes are indexed, so searches will miss the text. Use --unpack to index "
      "the text, or --raw to index the bytes without this warning");
  fasta_.report(
      ". Headers and line ends are indexed too, so searches will miss sequences that cross a line. "
      "Use --fasta to index the records, or --raw to index the bytes without this warning");
  jsonl_.report(
      ". Its escapes are indexed as they are, so searches will miss text with quotes or line ends. "
      "Use --jsonl to index the records, or --raw to index the bytes without this warning");
}

Compression FileReader::unpack(const InputFile& file, Content& content,
                               GroupedWarning* noticed) const {
  if (settings_.raw) return Compression::kNone;
  Compression format = compression_ahead(content.raw());
  const bool has_gz_name = file.name.ends_with(".gz");
  if (format == Compression::kNone) {
    if (has_gz_name) format = Compression::kGzip;
  } else if (!settings_.unpack && !settings_.fasta && settings_.jsonl != InputSettings::kAlways &&
             !(format == compression_named(file.name) && (file.is_named || has_gz_name))) {
    if (noticed != nullptr)
      noticed->add(concat(content.raw().name(), " is compressed with ", name_of(format)));
    format = Compression::kNone;
  }
  content.unpack(format, settings_.memory);
  return format;
}

void FileReader::for_each_piece(const InputFile& file,
                                const std::function<bool(std::string_view)>& take) const {
  const WarningsDiverted muted;
  Content content(file.path);
  unpack(file, content);
  for (std::string_view piece; !(piece = content.next()).empty() && take(piece);) {
  }
}

bool FileReader::is_binary(const InputFile& file) const {
  if (!settings_.skip_binary || !settings_.documents || file.path == "-" ||
      !S_ISREG(file.status.st_mode))
    return false;
  bool has_zero = false;
  for_each_piece(file, [&](std::string_view piece) {
    return !(has_zero = piece.find('\0') != std::string_view::npos);
  });
  return has_zero;
}

bool FileReader::has_records(const InputFile& file) const {
  return settings_.fasta || settings_.jsonl == InputSettings::kAlways ||
         (settings_.jsonl == InputSettings::kWhereApplicable && is_named_jsonl(file.name));
}

bool FileReader::is_readable(const InputFile& file) const {
  if (!settings_.keep_going || (file.is_named && !file.is_listed) || !S_ISREG(file.status.st_mode))
    return true;
  return succeeds(settings_, [&] {
    const WarningsDiverted muted;
    const auto ignore = [](std::string_view) {};
    FileReader(settings_).read(file, {ignore, ignore});
  });
}

std::string FileReader::stamp_of(const InputFile& file) const {
  Stamper stamper(file.status);
  for_each_piece(file, [&](std::string_view piece) {
    stamper.add(piece);
    return true;
  });
  return stamper.stamp();
}

void FileReader::warn_of_format(const InputFile& file, std::string_view start,
                                const std::string& name) {
  if (settings_.raw) return;
  if (looks_like_fasta(start)) fasta_.add(name + " looks like FASTA");
  // One object alone may be a plain JSON file, unless it is too long to see its end.
  if (json_objects_in(start) >
      (is_named_jsonl(file.name) || (file.is_named && start.size() == kBytesToGuessFrom) ? 0 : 1))
    jsonl_.add(name + " looks like JSON Lines");
  if (looks_like_wide_text(start)) {
    warn(name,
         " looks like UTF-16 or UTF-32. Its bytes are indexed as they are, with zeros between the "
         "letters, so patterns in UTF-8 will miss it; convert it with iconv");
  }
}

void FileReader::read(const InputFile& file, const Receiver& to) {
  std::optional<Stamper> stamper;
  if (settings_.stamps && file.path != "-" && S_ISREG(file.status.st_mode))
    stamper.emplace(file.status);
  Content content(file.path);
  const std::string& name = content.raw().name();
  const bool is_packed = unpack(file, content, &compressed_) != Compression::kNone;
  if (!settings_.documents && !settings_.fasta && to.take_file && !is_packed && file.path != "-" &&
      content.raw().is_regular_file()) {
    warn_of_format(file, content.raw().peek(kBytesToGuessFrom).substr(0, kBytesToGuessFrom), name);
    return to.take_file(file.path);
  }
  bool has_document = false;
  Receiver own = to;
  own.begin_document = [&](std::string_view document) {
    to.begin_document(document);
    has_document = true;
  };
  std::string start;
  bool has_ended = false;
  while (!has_ended && start.size() < kBytesToGuessFrom) {
    const std::string_view piece = content.next();
    start += piece;
    has_ended = piece.empty();
  }
  const std::string_view seen = std::string_view(start).substr(0, kBytesToGuessFrom);
  TakePiece take = to.append;
  if (settings_.fasta) {
    take = fasta_records(file, name, own);
  } else if (has_records(file) ||
             (settings_.jsonl == InputSettings::kWhereApplicable && json_objects_in(seen) > 0)) {
    take = jsonl_records(file, name, settings_, own);
  } else {
    warn_of_format(file, seen, name);
    if (settings_.documents) own.begin_document(file.name);
  }
  for (std::string_view piece = start; !piece.empty(); piece = has_ended ? "" : content.next()) {
    if (stamper) stamper->add(piece);
    take(piece);
  }
  take({});
  if (!has_document && file.is_named && !settings_.fasta && has_records(file))
    warn(name, " has no records");
  if (stamper && has_document) to.note(kStampNote, stamper->stamp());
}

void list_inputs(std::span<const std::string> paths, const InputSettings& settings,
                 const FileWalk::Visit& visit) {
  FileWalk walk(settings, visit);
  if (const std::string summary = walk_all(walk, paths, settings); !summary.empty()) warn(summary);
}

void read_inputs(std::span<const std::string> paths, InputSettings settings,
                 const Receiver& receiver) {
  // A missing input is found before the others are read.
  for (const std::string& name : paths) {
    const std::string path = name == "-" ? name : path_from(settings.root, name);
    settings.documents = settings.documents || paths.size() > 1 || (path != "-" && is_folder(path));
    refuse_same_file(path, settings.output);
  }
  FileReader reader(settings);
  uint64_t files = 0;
  FileWalk walk(settings, [&](const InputFile& file) {
    if (!reader.is_readable(file)) return;
    if (reader.is_binary(file)) return walk.leave_out("with binary content");
    reader.read(file, receiver);
    ++files;
  });
  const std::string summary = walk_all(walk, paths, settings);
  if (files == 0 && !settings.is_part)
    fail(CALZONE_ERROR_ARGUMENT, "there are no files in ",
         in_quotes(paths.empty() ? settings.files_from : join(paths, " ")),
         summary.empty() ? "" : ": ", summary);
  if (!summary.empty()) warn(summary);
  reader.finish();
}

}  // namespace calzone
